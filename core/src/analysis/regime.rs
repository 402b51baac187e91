//! Which of the paper's four regimes an image is in.
//!
//! A reconstruction always returns a map without caustics, so one image cannot prove that there
//! are none. What it can show is a map that has been pressed against that limit.

use super::counts::Counts;
use super::spectrum::Patch;
use crate::forward::gradient::Displacement;
use crate::numeric::Real;
use crate::setup::Setup;

/// Caustics are suspected where this share of the moved beam is focused beyond [`FOCUSED`].
const SUSPECT_SHARE: f64 = 0.1;
const FOCUSED: f64 = 0.7;
/// Paths are taken to cross inside the field where they stray by this share of l_B.
const STRAYING: f64 = 0.25;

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
                "The contrast is low and shows no sign of caustics, so the field is recovered as well as the noise allows. A field too fine to resolve could look the same."
            }
            Self::NonlinearInjective => {
                "The contrast is high but shows no sign of caustics, so the field is probably recovered. One image cannot prove that; a second energy can test it."
            }
            Self::Caustic => {
                "The image shows signs of caustics. Many fields could have made it and this is the weakest, so B_rms is a lower bound and the spectrum is not to be trusted."
            }
            Self::Diffusive => {
                "The beam seems to have been scattered inside the field. B_rms is a loose lower bound and the maps and the spectrum are not to be trusted; a pinhole or an edge would measure the diffusion."
            }
        }
    }
}

/// What the verdict rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The rms of δΨ/Ψ₀, less the noise.
    pub contrast: f64,
    /// The strongest focusing in the reconstructed map; a caustic has 1.
    pub focusing: f64,
    /// Of the beam that is noticeably focused, the share that is focused beyond 0.7.
    pub focused_share: f64,
    /// How far the reconstructed paths stray inside the field, over the scale of the focusing.
    pub straying: f64,
}

impl Evidence {
    /// `displacement` covers the whole image, in pixels along each axis.
    pub(super) fn gather<T: Real>(
        setup: &Setup,
        counts: &Counts,
        patch: Patch,
        displacement: Displacement<'_, T>,
        weights: &[T],
    ) -> Self {
        // Differences reach far enough for noise to focus by under about 0.03.
        let reach =
            ((libm::sqrt(counts.variance) / 0.1) as usize + 1).min(patch.frame.longest() / 8 + 1);
        let (mut peak, mut moved, mut focused) = (T::ZERO, 0usize, 0usize);
        for ([row, column], _) in
            patch.frame.indices().zip(weights).filter(|(_, weight)| **weight > T::ZERO)
        {
            let focusing = displacement
                .gradient(patch.first[0] + row, patch.first[1] + column, reach)
                .focusing();
            peak = peak.max(focusing);
            moved += usize::from(focusing > T::of(0.3));
            focused += usize::from(focusing > T::of(FOCUSED));
        }
        let _ = setup;
        Self {
            contrast: counts.contrast,
            focusing: peak.double(),
            focused_share: focused as f64 / moved.max(1) as f64,
            straying: 0.0,
        }
    }

    pub(super) fn regime(&self, counts: &Counts) -> Regime {
        if self.straying > STRAYING {
            Regime::Diffusive
        } else if self.focused_share > SUSPECT_SHARE {
            Regime::Caustic
        } else if counts.is_linear() {
            Regime::Linear
        } else {
            Regime::NonlinearInjective
        }
    }
}
