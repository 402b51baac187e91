//! How hard the reconstructed map is pressed against folding.

use super::plate::Plate;
use crate::forward::gradient::Displacement;
use crate::numeric::{Real, Scalar};
use crate::verdict::Kind;

/// The most samples of the displacement along a cell's side.
const SAMPLES: usize = 6;
/// Single samples that focus beyond this are marked.
const MARKED: f32 = 0.6;

/// What the displacement shows where the beam is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Focus {
    /// The rms displacement, in pixel widths.
    pub rms: f32,
    /// The rms focusing, weighted by the field's energy.
    pub pressure: f32,
}

/// Samples the displacement, and leaves its mean in each cell.
pub(super) fn measure<T: Real>(plate: &mut Plate<'_>, displacement: Displacement<'_, T>) -> Focus {
    let (tiling, spans) = (plate.tiling, plate.tiling.spans());
    // Differences reach far enough for noise to focus by under about 0.1.
    let noise = Scalar::sqrt(plate.lit_mean(|cell| plate.variance_in(cell)));
    let reach = ((noise / 0.3) as usize).min(tiling.frame.longest() / 8) + 1;
    let stride = |pixels: usize| pixels.div_ceil(SAMPLES).max(2);
    let (mut samples, mut energy, mut pressed) = (0.0, 0.0, 0.0);
    for (cells, band) in plate.cells.chunks_exact_mut(tiling.cells.columns).zip(0..) {
        let rows = tiling.rows(band);
        for (cell, span) in cells.iter_mut().zip(&spans) {
            let (mut sum, mut count, mut peak) = ([0.0; 2], 0.0, 0.0);
            for row in rows.clone().step_by(stride(rows.len())) {
                for column in span.clone().step_by(stride(span.len())) {
                    let at = row * tiling.frame.columns + column;
                    let [x, y] =
                        [displacement.x[at].single(), displacement.y[at].single() * tiling.aspect];
                    sum = [sum[0] + x, sum[1] + y];
                    count += 1.0;
                    if cell.lit != 0 {
                        let focusing =
                            displacement.gradient(row, column, reach).focusing().single().max(0.0);
                        energy += x * x + y * y;
                        pressed += (x * x + y * y) * focusing.squared();
                        peak = Scalar::max(focusing, peak);
                    }
                }
            }
            cell.shift = sum.map(|sum| sum / count);
            samples += if cell.lit != 0 { count } else { 0.0 };
            cell.doubts |= if peak > MARKED { Kind::Caustics.bit() } else { 0 };
        }
    }
    Focus {
        rms: Scalar::sqrt(energy / Scalar::max(samples, 1.0)),
        pressure: Scalar::sqrt(pressed / Scalar::max(energy, 1e-20)),
    }
}
