//! Caveats that only the finished displacement shows.

use super::state::{Header, flag};
use crate::array::Frame;
use crate::filter::counts::largest;
use crate::forward::gradient::Displacement;
use crate::numeric::{Real, Sum};
use crate::verdict::Caveats;

/// Beyond this angle, in radians, tan θ and θ differ by more than a percent.
const SMALL_ANGLE: f64 = 0.2;
/// A displacement along the edge of this share of the rms suggests one across it too.
const EDGE_SHARE: f64 = 0.5;

/// Records the rms deflection and the caveats in the header.
pub(super) fn assess<T: Real>(
    header: &mut Header,
    displacement: Displacement<'_, T>,
    unseen: usize,
) {
    let Displacement { frame: frame @ Frame { rows, columns }, x, y } = displacement;
    let angle = header.scales.angle;
    let square =
        |sum: T, axis: usize, count: usize| sum.double() * angle[axis] * angle[axis] / count as f64;
    let mean_square =
        square(Sum::over(x, T::squared), 0, x.len()) + square(Sum::over(y, T::squared), 1, y.len());
    header.rms_deflection = libm::sqrt(mean_square);

    let ends =
        Sum::over(&x[..columns], T::squared) + Sum::over(&x[x.len() - columns..], T::squared);
    let sides = y
        .chunks_exact(columns)
        .fold(T::ZERO, |sum, row| sum + row[0].squared() + row[columns - 1].squared());
    let along_edge = square(ends, 0, 2 * (rows + columns)) + square(sides, 1, 2 * (rows + columns));
    let closed = !header.has(flag::OPEN) && !frame.is_lineout();
    // Poisson noise alone displaces by under 1/√counts pixels, at the edge as much as inside.
    let above_noise = along_edge * header.mean_counts.max(1.0) > 4.0 * angle[0] * angle[1];
    let reach = |axis: usize, size: usize, shifts: &[T]| {
        let frame = if header.rays.are_oblique() { 0.0 } else { 0.5 * size as f64 };
        angle[axis] * largest(shifts).double().max(frame)
    };
    let caveats = Caveats::EDGE_FIELD
        .when(closed && above_noise && along_edge > EDGE_SHARE * EDGE_SHARE * mean_square)
        | Caveats::LARGE_ANGLES.when(reach(0, columns, x).max(reach(1, rows, y)) > SMALL_ANGLE)
        | Caveats::UNSEEN_PIXELS.when(unseen > 0);
    header.caveats |= caveats.bits();
}
