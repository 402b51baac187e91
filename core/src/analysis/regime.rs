//! Which of the paper's four regimes an image is in.
//!
//! A reconstruction always returns a map without caustics, so one image cannot prove that there
//! are none. What it can show is the sharp edge that a fold leaves, or a map that is pressed
//! against the limit in many places. The thresholds are set on simulated Gaussian fields, so that
//! suspicion starts about where B_rms is under-read by 5 %.

use super::counts::Counts;
use super::spectrum::{Patch, Summary};
use crate::array::Frame;
use crate::forward::gradient::Displacement;
use crate::numeric::{Real, Sum};

/// The focusing that counts as disturbed, as focused, and as strongly focused.
const FOCUSING: [f64; 3] = [0.3, 0.5, 0.7];
/// A bright pixel has this times the beam's flux. It is at a cliff if, two pixels away, the flux
/// has fallen by the second factor.
const CLIFF: [f64; 2] = [2.0, 5.0];
/// A region this many correlation lengths wide is taken to hold a random field, whose rare
/// strong gradients fold the beam well before its typical ones do.
const RANDOM_WIDTH: f64 = 6.5;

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
                "The contrast is low and shows no sign of caustics, so it is proportional to the current. A field too fine to resolve could look the same."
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

/// What the verdict rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The rms of δΨ/Ψ₀, less the noise.
    pub contrast: f64,
    /// The strongest focusing in the reconstructed map; a caustic has 1.
    pub focusing: f64,
    /// The share of the region that is focused beyond 0.3.
    pub disturbed_share: f64,
    /// The share of the field's energy that lies where the beam is focused beyond 0.5.
    pub focused_share: f64,
    /// The same beyond 0.7.
    pub strongly_focused_share: f64,
    /// The share of the bright flux that lies at a cliff, as it does along a caustic.
    pub cliff_share: f64,
}

/// [`Evidence::cliff_share`], from the region's contrast and its weights.
pub(super) fn cliff_share<T: Real>(
    Frame { rows, columns }: Frame,
    contrast: &[T],
    weights: &[T],
    variance: f64,
) -> f64 {
    let ([bright, fall], variance) = (CLIFF.map(T::of), T::of(variance));
    let flux = |at: usize| if weights[at] > T::ZERO { T::ONE + contrast[at] } else { T::HUGE };
    let (mut total, mut steep) = (Sum::ZERO, Sum::ZERO);
    for row in 2..rows - 2 {
        for at in (row * columns + 2..(row + 1) * columns - 2)
            .filter(|&at| T::ONE + contrast[at] > bright)
        {
            let (high, low) = (
                flux(at),
                flux(at - 2)
                    .min(flux(at + 2))
                    .min(flux(at - 2 * columns))
                    .min(flux(at + 2 * columns)),
            );
            total.add(high);
            // The fall must stand three standard errors clear of the noise.
            if high - fall * low > T::of(3.0) * (variance * (high + fall * fall * low)).sqrt() {
                steep.add(high);
            }
        }
    }
    (steep.get() / total.get().max(T::TINY)).double()
}

impl Evidence {
    /// All but the cliffs. `displacement` covers the whole image, in pixels along each axis.
    pub(super) fn gather<T: Real>(
        counts: &Counts,
        patch: Patch,
        displacement: Displacement<'_, T>,
        weights: &[T],
    ) -> Self {
        // Differences reach far enough for noise to focus by under about 0.05.
        let reach =
            ((libm::sqrt(counts.variance) / 0.15) as usize).min(patch.frame.longest() / 8) + 1;
        let (mut peak, mut disturbed, mut energies) = (T::ZERO, 0usize, [Sum::ZERO; 3]);
        for (row, weights) in
            (patch.first[0]..).zip(weights.chunks_exact(patch.frame.columns).take(patch.frame.rows))
        {
            let mut sums = [T::ZERO; 3];
            for (column, _) in
                (patch.first[1]..).zip(weights).filter(|(_, weight)| **weight > T::ZERO)
            {
                let (focusing, at) = (
                    displacement.gradient(row, column, reach).focusing(),
                    row * patch.whole.columns + column,
                );
                let energy = displacement.x[at].squared() + displacement.y[at].squared();
                peak = peak.max(focusing);
                disturbed += usize::from(focusing > T::of(FOCUSING[0]));
                sums[0] += energy;
                sums[1] += if focusing > T::of(FOCUSING[1]) { energy } else { T::ZERO };
                sums[2] += if focusing > T::of(FOCUSING[2]) { energy } else { T::ZERO };
            }
            energies.iter_mut().zip(sums).for_each(|(total, sum)| total.add(sum));
        }
        let share =
            |level: usize| (energies[level].get() / energies[0].get().max(T::TINY)).double();
        Self {
            contrast: counts.contrast,
            focusing: peak.double(),
            disturbed_share: disturbed as f64 / (counts.share * patch.frame.pixels() as f64),
            focused_share: share(1),
            strongly_focused_share: share(2),
            cliff_share: 0.0,
        }
    }

    /// `side` is the region's shorter side, in metres.
    pub(super) fn regime(&self, counts: &Counts, summary: &Summary, side: f64) -> Regime {
        let folded = self.cliff_share > 0.08 && self.focused_share > 0.31;
        let random = side > RANDOM_WIDTH * summary.lengths.correlation_length;
        let saturated = random && !counts.is_linear() && summary.mu.max(self.disturbed_share) > 0.3;
        // Many overlapping folds wash each other out, while the disturbance keeps spreading.
        let washed_out =
            self.disturbed_share > 0.5 && self.strongly_focused_share < 0.45 * self.disturbed_share;
        match folded || saturated {
            true if washed_out => Regime::Diffusive,
            true => Regime::Caustic,
            false if counts.is_linear() && self.focusing < FOCUSING[1] => Regime::Linear,
            false => Regime::NonlinearInjective,
        }
    }
}
