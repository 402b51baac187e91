//! The paper's four regimes of contrast.

use super::diagnosis::Diagnosis;
use super::doubt::Kind;

/// The paper's contrast regimes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Regime {
    /// The contrast is small, and proportional to the current.
    #[default]
    Linear,
    /// The contrast is large, but the beam does not cross itself.
    NonlinearInjective,
    /// The beam crosses itself on the way to the detector.
    Caustic,
    /// The beam crosses itself inside the field.
    Diffusive,
}

impl Regime {
    /// The regime as it stands beside a verdict: a beam that may have folded is not linear.
    pub(crate) fn beside(self, diagnosis: &Diagnosis) -> Self {
        if diagnosis.find(Kind::Caustics).is_some() {
            self.max(Self::NonlinearInjective)
        } else {
            self
        }
    }

    /// A short name, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::NonlinearInjective => "nonlinear-injective",
            Self::Caustic => "caustic",
            Self::Diffusive => "diffusive",
        }
    }

    /// What finding an image in this regime means for its result.
    pub const fn verdict(self) -> &'static str {
        match self {
            Self::Linear => {
                "The contrast is low and shows no sign of caustics, so it is proportional to the current. A field too fine to resolve could look the same, and so could strong turbulence that fills the frame."
            }
            Self::NonlinearInjective => {
                "The contrast is high but shows no sign of caustics. One image cannot prove that there are none; a second energy can test it."
            }
            Self::Caustic => {
                "The image shows signs of caustics. Many fields could have made it and this is the weakest, so B_rms is under-read and the spectrum is not to be trusted."
            }
            Self::Diffusive => {
                "The beam seems to have been scattered inside the field. B_rms is far under-read, and the maps and the spectrum are not to be trusted; a pinhole or an edge would measure the diffusion."
            }
        }
    }
}
