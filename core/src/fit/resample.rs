//! Error bars: the fit is taken on from its answer, with the counts drawn afresh.

use super::fields::Fields;
use super::options::MAX_IMAGES;
use super::outcome::field;
use super::stage::Stage;
use super::state::{Arrays, Header};
use crate::array::workspace::Arena;
use crate::filter::noise;
use crate::forward::operator::Plate;
use crate::forward::operator::camera::Machine;
use crate::numeric::Scalar;
use heapless::Vec;

const EVALUATIONS: u32 = 60;

/// Draws an image's counts afresh, for one trial of a seed.
pub(super) fn redraw(counts: &[f32], (seed, trial, image): (u64, u32, u64), drawn: &mut [f32]) {
    let first = (u64::from(trial) * MAX_IMAGES as u64 + image + 1) << 32;
    for ((drawn, &count), index) in drawn.iter_mut().zip(counts).zip(first..) {
        *drawn = if count.is_nan() { count } else { noise::draw(seed, index, count.into()) as f32 };
    }
}

/// Adds one resample's squared change of the field to the sums. Returns its evaluations.
pub(super) fn resample(
    header: &Header,
    arrays: &mut Arrays<'_>,
    trial: u32,
    machine: Machine<'_>,
    arena: &mut Arena<'_>,
) -> u32 {
    let mut plates = Vec::<_, MAX_IMAGES>::new();
    for ((record, [counts, reference]), image) in
        header.records().iter().zip(&arrays.images).zip(0..)
    {
        let drawn = arena.take::<f32>(counts.len());
        redraw(counts, (header.seed, trial, image), drawn);
        plates.extend([Plate { record, counts: drawn, reference }]);
    }
    let (finest, change) = (header.grid.finest(), arena.take::<f32>(arrays.best.len()));
    change.copy_from_slice(arrays.best);
    let (_, evaluations) =
        Stage::exact(finest, EVALUATIONS).run(header, &plates, (change, finest), machine, arena);
    change.iter_mut().zip(&*arrays.best).for_each(|(change, best)| *change -= best);
    let mut fields = Fields::new(header.finest(), header.parts as usize, machine.0, arena);
    fields.spread(change);
    for (axis, squares) in arrays.squares.iter_mut().enumerate() {
        for (square, index) in squares.iter_mut().zip(header.records[0].frame().indices()) {
            let moved = field(header, fields.nodes(), index, false, axis) / header.units[0][0];
            *square += moved.squared() as f32 / header.resamples as f32;
        }
    }
    evaluations
}
