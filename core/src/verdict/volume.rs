//! The verdict on a field in three dimensions.

use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Measured, Rough};
use super::limits::{MATTERS, MOST_TAKEN};
use bytemuck::{Pod, Zeroable};
use libm::sqrt;

/// A field explains the images up to this χ², or if it leaves under this share of their squared contrast.
const EXPLAINED: f64 = 3.0;
const MOST_LEFT: f64 = 0.01;
/// The error of straight rays through these nodes.
const OWN_ERROR: f32 = 0.02;
/// What a whole part of the field that no view sees is taken to cost.
const BLIND: f32 = 0.5;
/// Images with less squared contrast than this, over their noise's, show no field.
const NOISE_ALONE: f64 = 2.0;
const MOST_IMAGES: usize = 16;

/// The worst of the doubts about the images alone.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Flaws {
    /// For each kind, the sum over the images of the squared field that it could cost, and then of their
    /// whole squared fields.
    costs: [f32; Kind::COUNT],
    whole: f32,
}

impl Flaws {
    pub fn note(&mut self, diagnosis: &Diagnosis) {
        let square = (diagnosis.field_rms * diagnosis.field_rms) as f32;
        self.whole += square;
        // Noise is the fit's own to weigh, and it reads the divergence, which the edge does not change.
        for doubt in diagnosis
            .all()
            .filter(|own| !matches!(own.kind, Kind::Noise | Kind::Edge | Kind::Angles))
        {
            self.costs[doubt.kind as usize] += square * (doubt.cost * doubt.cost) as f32;
        }
    }
}

/// What a volume's fit has measured. Squares are means within the inscribed sphere, in T².
#[derive(Clone, Copy, Default)]
pub(crate) struct Seen {
    pub count: usize,
    pub shape: [usize; 2],
    pub chi_squared: [f64; MOST_IMAGES],
    /// The images' mean χ² with no field.
    pub signal: f64,
    /// The square of the field; of the error in fields that are drawn like it; and of its change as the axis tilts.
    pub square: f64,
    pub unknown: f64,
    pub tilted: f64,
    /// Whether the views' directions miss a whole part of any field.
    pub is_blind: bool,
    pub flaws: Flaws,
}

impl Seen {
    pub fn explains(&self) -> bool {
        let mean = self.chi_squared.iter().sum::<f64>() / self.count as f64;
        mean <= EXPLAINED.max(1.0 + MOST_LEFT * self.signal)
    }

    pub fn verdict(&self) -> Diagnosis {
        let square = self.square.max(1e-60);
        let mut findings = Findings::new(sqrt(square));
        findings.is_weakest = false;
        findings.add_own_error(OWN_ERROR);
        let unknown = sqrt(self.unknown / square) as f32;
        if self.signal < NOISE_ALONE {
            findings.add(Kind::Noise, 1.0, Measured);
        }
        let unseen = if self.is_blind { libm::hypotf(unknown, BLIND) } else { unknown };
        findings.add(Kind::Unseen, unseen, Measured);
        findings.add(
            Kind::Alignment,
            (sqrt(self.tilted / square) as f32).min(MOST_TAKEN),
            Measured,
        );
        if !self.explains() {
            findings.add(Kind::Convergence, MOST_TAKEN, Rough);
        }
        for (kind, cost) in Kind::every().zip(self.flaws.costs) {
            let cost = libm::sqrtf(cost / self.flaws.whole.max(1e-30));
            findings.add(
                kind,
                cost.min(MOST_TAKEN),
                if cost < 2.0 * MATTERS { Measured } else { Rough },
            );
        }
        findings.verdict(&|_| [0, 0, self.shape[0], self.shape[1]])
    }
}
