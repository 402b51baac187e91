//! Measuring the signs of folds in a region: cliffs in its flux, and focusing in its map.

use super::counts::Counts;
use super::spectrum::Patch;
use crate::array::Frame;
use crate::forward::gradient::Displacement;
use crate::numeric::{Real, Sum};
use crate::verdict::Evidence;
use crate::verdict::folds::FOCUSING;

/// A bright pixel has this times the beam's flux. It is at a cliff if, two pixels away, the flux
/// has fallen by the second factor.
const CLIFF: [f64; 2] = [2.0, 5.0];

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
}
