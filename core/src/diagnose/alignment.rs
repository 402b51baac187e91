//! A displaced reference, which leaves bright and dark arcs at the beam's opposite edges.

use super::plate::Plate;
use super::rim::Outline;
use crate::array::Frame;
use crate::numeric::Scalar;
use crate::numeric::dense::LeastSquares;
use crate::verdict::Kind;

/// The χ² that a shift, a turn and a zoom must remove. Noise alone removes about 4.
const SIGNIFICANT: f64 = 30.0;
/// The share of the rim's misfit that they must remove.
const LEAST_SHARE: f64 = 0.15;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Misalignment {
    /// The rms of the displacement, in pixel widths.
    pub displacement: f32,
    /// The share of the rim's misfit that it explains.
    pub share: f32,
}

/// Fits the difference of the two images along the rim by the reference's own slopes. A tilt of
/// the beam's brightness is fitted first, so that it is not taken for a shift.
pub(super) fn check(plate: &mut Plate<'_>, outline: &Outline) -> Misalignment {
    let (Frame { rows, columns }, pitch) = (plate.tiling.cells, plate.tiling.pitch());
    let radius = 0.5 * plate.tiling.side();
    let mut fit = LeastSquares::new([1.0, 1.0, 1.0, 10.0, 10.0, 1.0, 3.0]);
    let mut misfit = 0.0;
    plate.clear_scratch();
    for (([row, column], place), at) in
        plate.tiling.cells.indices().zip(plate.tiling.centres()).zip(0..)
    {
        let cell = plate.cells[at];
        if cell.live == 0.0 || outline.depth(place) >= 1.0 {
            continue;
        }
        let slope = |index: usize, count: usize, stride: usize, pitch: f32| {
            let (back, on) = (usize::from(index > 0), usize::from(index + 1 < count));
            let [low, high] = [at - back * stride, at + on * stride].map(|at| &plate.cells[at]);
            let known = low.live > 0.0 && high.live > 0.0 && back + on > 0;
            if known { (high.sent - low.sent) / (f32::count(back + on) * pitch) } else { 0.0 }
        };
        let (along, up) =
            (slope(column, columns, 1, pitch[0]), slope(row, rows, columns, pitch[1]));
        let [x, y] = place.map(|place| place / radius);
        let terms = [
            cell.sent,
            cell.sent * x,
            cell.sent * y,
            along,
            up,
            x * up - y * along,
            x * along + y * up,
        ];
        // The second part allows for a model that is only roughly right.
        let variance = (plate.variance + plate.reference_variance)
            * cell.sent.max(cell.seen).max(0.2)
            / cell.live
            + 1e-6;
        let difference = cell.seen - cell.sent;
        fit.add(terms.map(f64::from), difference.into(), (1.0 / variance).into());
        misfit += f64::from(difference.squared() / variance) - 1.0;
        plate.cells[at].scratch = difference.abs();
    }
    let Some(found) = fit.solve() else { return Misalignment::default() };
    let (tilted, moved) = found.explained.split_at(3);
    let (tilted, moved) = (tilted.iter().sum::<f64>(), moved.iter().sum::<f64>());
    if moved < SIGNIFICANT || moved < LEAST_SHARE * (misfit - tilted) {
        return Misalignment::default();
    }
    let [.., x, y, turn, zoom] = found.values.map(|value| value as f32);
    let strongest = plate.cells.iter().fold(0.0, |most, cell| cell.scratch.max(most));
    plate.mark(Kind::Alignment.bit(), |cell| cell.scratch > 0.4 * strongest);
    // The tilt that a shift gives a smooth beam is the shift's own doing.
    let share = (moved + tilted.min(3.0 * moved)) / misfit.max(1.0);
    Misalignment {
        displacement: Scalar::sqrt(x * x + y * y + 0.5 * (turn * turn + zoom * zoom)),
        share: share as f32,
    }
}
