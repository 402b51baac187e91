//! The verdict on a model whose values were fitted.

use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Measured, Rough};
use super::limits::MOST_TAKEN;

/// Two values cannot be told apart once the size of their correlation is over this.
pub(crate) const ALIKE: f64 = 0.95;
/// A model fails with an image's χ² over this. Right ones gave up to 1.5, beside a wire's shadow.
const EXPLAINED: f64 = 2.2;
/// It also fails with a mean χ² over the first, if it leaves more than the second share of the
/// squared contrast unexplained.
const NOISY: f64 = 1.2;
const MOST_LEFT: f64 = 0.15;
const MOST_IMAGES: usize = 16;

/// How well a model explains the images.
#[derive(Clone, Copy, Default)]
pub(crate) struct Explained {
    pub count: usize,
    /// The first image's rows and columns, and the rms ∫B dz that would deflect it as the model does.
    pub shape: [usize; 2],
    pub field_rms: f64,
    /// Each image's χ² with the model, and with its beam alone.
    pub chi_squared: [f64; MOST_IMAGES],
    pub without: [f64; MOST_IMAGES],
    /// The share of the deflection that the values' errors leave in doubt.
    pub uncertainty: f64,
    /// Whether some two values cannot be told apart.
    pub is_degenerate: bool,
}

impl Explained {
    pub fn mean(&self) -> f64 {
        self.chi_squared.iter().sum::<f64>() / self.count as f64
    }

    pub fn explains(&self) -> bool {
        let signal = self.without.iter().sum::<f64>() / self.count as f64 - 1.0;
        let leaves_much = self.mean() > NOISY && self.mean() - 1.0 > MOST_LEFT * signal;
        !leaves_much && self.chi_squared.iter().all(|&own| own <= EXPLAINED)
    }

    pub fn verdict(&self) -> Diagnosis {
        let mut findings = Findings::new(self.field_rms);
        findings.is_weakest = false;
        if self.explains() {
            let kind = if self.is_degenerate { Kind::Unseen } else { Kind::Noise };
            findings.add(kind, self.uncertainty.min(1.0) as f32, Measured);
        } else {
            findings.add(Kind::Convergence, MOST_TAKEN, Rough);
        }
        findings.verdict(&|_| [0, 0, self.shape[0], self.shape[1]])
    }
}
