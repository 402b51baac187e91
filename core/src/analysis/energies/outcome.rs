//! What the two-energy test says.

use crate::diagnose::Diagnosis;
use crate::remedy::Motion;

/// The outcome of the two-energy test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The contrast is too near the noise to tell.
    #[default]
    Inconclusive,
    /// Each image predicts the other.
    Consistent,
    /// They disagree.
    Inconsistent,
}

impl Verdict {
    /// A short name, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Inconclusive => "inconclusive",
            Self::Consistent => "consistent",
            Self::Inconsistent => "inconsistent",
        }
    }

    /// What it means.
    pub const fn sentence(self) -> &'static str {
        match self {
            Self::Inconclusive => {
                "The contrast is too near the noise for either image to test the other."
            }
            Self::Consistent => {
                "Each image predicts the other, so neither has caustics at the resolved scales."
            }
            Self::Inconsistent => {
                "The images do not predict each other: one has caustics or a flaw, the field changed between them, or it has both electric and magnetic parts."
            }
        }
    }
}

/// The result of [`compare`](super::compare()).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The verdict.
    pub verdict: Verdict,
    /// For each image, the rms error of its prediction over its rms contrast, both less the noise.
    pub misfit: [f64; 2],
    /// The rms difference of the two reconstructed fields, over the rms of the stronger.
    pub field_difference: f64,
    /// Whether both reconstructions converged.
    pub converged: bool,
    /// For each image, the squared error of its prediction over what noise alone would give.
    pub chi_squared: [f64; 2],
    /// Each image's own doubts.
    pub images: [Diagnosis; 2],
    /// The doubts of the pair: those of either image, and those that only the test shows.
    pub diagnosis: Diagnosis,
    /// Where the second image lies against the first, if they have enough in common to tell.
    pub motion: Option<Motion>,
}
