//! The verdict on a random field's strength and scale.

use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Measured, Rough};
use super::folds::LINEAR_CONTRAST;
use super::limits::{MOST_TAKEN, USABLE};
use super::regime::Regime;
use crate::numeric::Scalar;
use libm::{exp, hypot, sqrt};

/// Images are no Gaussian field's if their measures are so many times odder than simulated ones.
const MOST_ODDNESS: f64 = 3.0;
/// An answer within so many standard errors of a bound of the family may lie beyond it.
const NEAR_BOUND: f64 = 1.0;
/// The error of a thin screen on these pixels. Cubes that were traced in three dimensions read about this much low.
const OWN_ERROR: f64 = 0.06;
/// Under an envelope with a σ below this, even a strong field leaves the beam's middle about as bright as its rim.
const FILLS_FRAME: f64 = 1.0;
/// Such a field's images then depend on what lies beyond the frame, once it displaces by this share of one.
const MOST_SHIFT: f64 = 0.25;
/// Its scales beyond the frame cost about this share of B_rms, times l_B over the frame.
const BEYOND_FRAME: f64 = 1.3;
/// The error of a thin screen doubles where particles stray by about twice this many l_B within the field.
const STRAYING: f64 = 2.5;
/// Two images tell a weak field from a diffusing one if one is displaced by under this share of the other.
const TWO_ENERGIES: f64 = 0.8;
/// The μ at the envelope's centre at which the linear relations fail, and at which the beam folds.
const NONLINEAR: f64 = 0.2;
const FOLDED: f64 = 1.0;

/// What a match of the statistics can say. Each discriminant is the C ABI's constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// B_rms and the correlation length, each with its error.
    #[default]
    Both,
    /// Only the product B_rms² l_B.
    Product,
    /// Only that the field is at least so strong.
    LowerBound,
    /// Only that a field of such scales is at most so strong, since noise and the beam hide it.
    UpperBound,
    /// Neither value: very different fields fit, such as a weak one and one that diffuses the beam.
    Neither,
    /// The images are not like any Gaussian field's.
    Unexplained,
}

impl Extent {
    /// A short name, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Both => "both",
            Self::Product => "product",
            Self::LowerBound => "lower-bound",
            Self::UpperBound => "upper-bound",
            Self::Neither => "neither",
            Self::Unexplained => "unexplained",
        }
    }
}

/// What the simulated images say of the true ones. All is in SI.
#[derive(Clone, Copy)]
pub(crate) struct Matched {
    pub depth: f64,
    /// The slowest particles' rms deflection and lever arm, and the rms of ∫B dz.
    pub rms_angle: f64,
    pub lever: f64,
    pub field_rms: f64,
    pub correlation_length: f64,
    /// Of the logarithms of those last two.
    pub variances: [f64; 2],
    pub covariance: f64,
    /// Each with its error.
    pub index: [f64; 2],
    pub envelope: [f64; 2],
    /// By how many errors the answer lies within the weakest, the strongest and the finest of the family.
    pub margins: [f64; 3],
    /// The root of the first frame's area, in the object plane.
    pub frame: f64,
    pub oddness: f64,
    /// The greatest rms contrast of any image.
    pub contrast: f64,
    /// The least displacement of any image, over the greatest.
    pub spread: f64,
    pub shape: [usize; 2],
}

impl Matched {
    /// From P_rms² = B_rms² l_z l_B.
    fn best(&self) -> f64 {
        self.field_rms / sqrt(self.depth * self.correlation_length)
    }

    /// The deflection at the envelope's centre.
    fn central_angle(&self) -> f64 {
        self.rms_angle * crate::field::envelope_factor(self.envelope[0])
    }

    /// How far the slowest particles stray within the field, over the correlation length.
    fn straying(&self) -> f64 {
        self.central_angle() * self.depth / self.correlation_length
    }

    pub fn mu(&self) -> f64 {
        self.lever * self.rms_angle / self.correlation_length
    }

    pub fn regime(&self) -> Regime {
        match self.mu() * self.central_angle() / self.rms_angle {
            _ if self.straying() > 1.0 => Regime::Diffusive,
            mu if mu > FOLDED => Regime::Caustic,
            mu if mu > NONLINEAR => Regime::NonlinearInjective,
            _ => Regime::Linear,
        }
    }

    /// The share of B_rms that the method itself costs.
    fn own_error(&self) -> f64 {
        let beyond = BEYOND_FRAME * self.correlation_length / self.frame * exp(-self.envelope[0]);
        hypot(OWN_ERROR * hypot(1.0, self.straying() / STRAYING), beyond)
    }

    /// The relative errors of B_rms, l_B and B_rms² l_B, and the correlation of the first two.
    pub fn errors(&self) -> [f64; 4] {
        let [field, length] = self.variances;
        let own = self.own_error().squared();
        let strength = field - self.covariance + 0.25 * length + own;
        let crossed = self.covariance - 0.5 * length - 0.5 * own;
        let [strength, length] = [strength, length + own].map(sqrt);
        [strength, length, 2.0 * sqrt(field + 0.75 * own), crossed / (strength * length)]
    }

    /// B_rms two errors below its best value, and two above.
    pub fn range(&self) -> [f64; 2] {
        [-2.0, 2.0].map(|errors| self.best() * exp(errors * self.errors()[0].min(5.0)))
    }

    /// The B_rms that is given: the best value, or else the bound.
    pub fn b_rms(&self) -> f64 {
        if self.extent() == Extent::LowerBound { self.range()[0] } else { self.best() }
    }

    pub fn extent(&self) -> Extent {
        let [weakest, strongest, finest] = self.margins.map(|own| own < NEAR_BOUND);
        let [strength, _, product, _] = self.errors().map(|own| own as f32);
        let fills = self.envelope[0] < FILLS_FRAME;
        let is_linear = self.regime() == Regime::Linear;
        // One image of such a field has little contrast if the field is weak, and again if it is strong.
        let is_alone = fills && self.spread > TWO_ENERGIES && self.contrast < 2.0 * LINEAR_CONTRAST;
        if self.oddness > MOST_ODDNESS {
            Extent::Unexplained
        } else if is_alone && (weakest || self.regime() >= Regime::Caustic || strength >= USABLE) {
            Extent::Neither
        } else if is_alone {
            Extent::LowerBound
        } else if weakest || (is_linear && 0.5 * product >= MOST_TAKEN) {
            Extent::UpperBound
        } else if strongest || (fills && self.lever * self.rms_angle > MOST_SHIFT * self.frame) {
            Extent::LowerBound
        } else if strength < USABLE && !finest {
            Extent::Both
        } else if 0.5 * product < USABLE {
            Extent::Product
        } else if self.regime() == Regime::Diffusive {
            Extent::LowerBound
        } else {
            Extent::Neither
        }
    }

    /// The verdict on B_rms.
    pub fn verdict(&self) -> Diagnosis {
        let mut findings = Findings::new(self.b_rms());
        let own = self.own_error();
        let scatter = sqrt((self.errors()[0].squared() - own.squared()).max(0.0)) as f32;
        findings.add_own_error(own as f32);
        match self.extent() {
            Extent::Both => findings.add(Kind::Noise, scatter, Measured),
            Extent::Product | Extent::Neither => {
                findings.add(Kind::Unseen, scatter.max(USABLE), Rough)
            }
            Extent::LowerBound => {
                findings.add(Kind::Noise, scatter.min(MOST_TAKEN), Measured);
                findings.add(Kind::Caustics, MOST_TAKEN, Rough);
            }
            Extent::UpperBound => findings.add(Kind::Noise, 1.0, Measured),
            Extent::Unexplained => findings.add(Kind::Convergence, MOST_TAKEN, Rough),
        }
        findings.verdict(&|_| [0, 0, self.shape[0], self.shape[1]])
    }
}
