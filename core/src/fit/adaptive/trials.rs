//! Refits under other priors and with other noise. How far each moves the field is its error.

use super::layout::{Layout, STRENGTH};
use super::prior::blur;
use super::round::Freedom;
use super::schedule::{Aim, Stage, TRIAL};
use super::search::{self, ANY_GROWTH, Search};
use super::shot::Shot;
use crate::array::workspace::{Arena, Need};
use crate::error::Result;
use crate::fit::options::MAX_IMAGES;
use crate::fit::resample::redraw;
use crate::forward::operator::{Level, Plate};
use crate::numeric::{Precision, Scalar};
use crate::verdict::refit::{Move, Moves};
use heapless::Vec;

/// The displacement that currents beyond the frame might add, over the frame's side.
const OUTSIDE: f32 = 0.025;
/// The rms of fine ripples that a beam might have, over that of its usual ones.
const FINE_RIPPLES: f32 = 0.4;
/// The blurs of the map of errors. One refit's own zeros mean nothing.
const BLURS: usize = 8;
/// The refits besides those for noise.
pub(super) const OTHERS: u32 = 3;

pub(super) fn need(shot: &Shot<'_>, layout: Layout) -> Need {
    let records = shot.records[..shot.count()].iter();
    records
        .fold(search::need(shot, layout, TRIAL), |need, own| {
            need.reals(1, own.frame().pixels(), Precision::F32)
        })
        .reals(1, layout.count(), Precision::F32)
        .reals(4, layout.level.nodes.pixels(), Precision::F32)
}

/// Mean squared errors of the magnetic displacement at the searched level's nodes, in pixels' widths.
pub(super) struct Errors<'w> {
    pub level: Level,
    /// From noise, along x and y.
    pub noise: [&'w mut [f32]; 2],
    /// From all the refits.
    pub total: &'w mut [f32],
}

/// How many pixels a node lies within the first image. Outside it, that is negative.
pub(super) fn depth(shot: &Shot<'_>, level: Level, index: [usize; 2]) -> f32 {
    let [x, y] = level.point(index);
    (0.5 * shot.frame().columns as f32 - x.abs()).min(0.5 * shot.frame().rows as f32 - y.abs())
}

struct Trials<'a, 's> {
    search: &'a mut Search<'s>,
    layout: Layout,
    /// The best fit's unknowns, its misfit and its displacement.
    best: &'a [f32],
    misfit: f64,
    shifts: [&'a mut [f32]; 2],
    /// The last refit's unknowns, and the squares by which it moved each node along x and y.
    values: &'a mut [f32],
    squares: [&'a mut [f32]; 2],
}

impl Trials<'_, '_> {
    fn refit(
        &mut self,
        plates: &[Plate<'_>],
        stage: Stage,
        freedom: Freedom,
        arena: &mut Arena<'_>,
    ) -> Result<Move> {
        let level = self.layout.level;
        self.values.copy_from_slice(self.best);
        self.search.run(plates, (self.layout, stage), freedom, self.values, arena)?;
        let mut arena = arena.lend();
        let mut problem = self.search.problem(plates, (self.layout, stage), &mut arena);
        let [moved, _] = problem.displace(self.values, 0);
        let (mut sum, mut count) = (0.0, 0.0);
        for (at, index) in level.nodes.indices().enumerate() {
            for (axis, scale) in [1.0, level.aspect].into_iter().enumerate() {
                self.squares[axis][at] =
                    (scale * (moved[axis][at] - self.shifts[axis][at])).squared();
            }
            if depth(self.search.shot, level, index) >= 0.0 {
                sum += self.squares[0][at] + self.squares[1][at];
                count += 1.0;
            }
        }
        let gain = (1.0 - self.search.misfit / self.misfit.max(1e-9)).max(0.0) as f32;
        Ok(Move { size: Scalar::sqrt(sum / count), gain })
    }

    /// Adds a share of the last refit's move to a map of squared errors.
    fn note(&self, share: f32, total: &mut [f32]) {
        for (sum, (x, y)) in total.iter_mut().zip(self.squares[0].iter().zip(&*self.squares[1])) {
            *sum += share.squared() * (x + y);
        }
    }
}

/// Fills the `errors`, and returns the rms of each kind.
pub(super) fn run(
    search: &mut Search<'_>,
    plates: &[Plate<'_>],
    (layout, best): (Layout, &[f32]),
    errors: &mut Errors<'_>,
    arena: &mut Arena<'_>,
) -> Result<Moves> {
    let (shot, nodes) = (search.shot, layout.level.nodes);
    let mut shifts = arena.several::<f32, 2>(nodes.pixels());
    {
        let mut arena = arena.lend();
        let mut problem = search.problem(plates, (layout, TRIAL), &mut arena);
        let [whole, _] = problem.displace(best, 0);
        shifts.iter_mut().zip(whole).for_each(|(kept, own)| kept.copy_from_slice(own));
    }
    let usual = search.freedom(Aim::Late);
    let any_shift = search.any_shift();
    let (values, squares) = (arena.take(layout.count()), arena.several(nodes.pixels()));
    let mut trials =
        Trials { misfit: search.misfit, search, layout, best, shifts, values, squares };
    let Errors { noise, total, .. } = errors;
    total.fill(0.0);
    let mut moves = Moves { is_alone: shot.is_close(), ..Moves::default() };

    let mut rippled = usual;
    rippled.beams.ripples[1] = FINE_RIPPLES * usual.beams.ripples[0];
    if rippled.beams.ripples[1] > 0.0 {
        moves.beam = trials.refit(plates, TRIAL, rippled, arena)?;
        trials.note(moves.shares()[0], total);
    }

    let reach = OUTSIDE * shot.side();
    let uniform = if shot.choices.applied.is_some() { 0.0 } else { reach };
    moves.edge =
        trials.refit(plates, TRIAL, Freedom { outside: [uniform, reach], ..usual }, arena)?;
    trials.note(moves.shares()[1], total);

    if shot.count() > 1 && !(shot.options.align && shot.choices.is_evolving) {
        let loose = Freedom { shift: any_shift, growth: ANY_GROWTH, ..usual };
        moves.unstated = trials.refit(plates, TRIAL, loose, arena)?;
        trials.note(moves.shares()[2], total);
        for own in (1..shot.count()).map(|image| layout.own(image)) {
            let change = |at: usize| trials.values[own + at] - best[own + at];
            moves.shift = moves.shift.max(libm::hypotf(change(0), change(1)));
            moves.growth = moves.growth.max(change(STRENGTH).abs());
        }
    }

    let draws = shot.options.resamples.max(1);
    let share = (draws as f32).recip();
    let mut drawn: Vec<_, MAX_IMAGES> =
        plates.iter().map(|plate| arena.take::<f32>(plate.counts.len())).collect();
    noise.iter_mut().for_each(|map| map.fill(0.0));
    for trial in 0..draws {
        let mut noisy = Vec::<_, MAX_IMAGES>::new();
        for ((plate, counts), image) in plates.iter().zip(&mut drawn).zip(0..) {
            redraw(plate.counts, (shot.options.seed, trial, image), counts);
            noisy.extend([Plate { counts, ..*plate }]);
        }
        moves.noise += share
            * trials.refit(&noisy, Stage { rounds: 1, ..TRIAL }, usual, arena)?.size.squared();
        trials.note(Scalar::sqrt(share), total);
        for (sums, squares) in noise.iter_mut().zip(&trials.squares) {
            sums.iter_mut().zip(&**squares).for_each(|(sum, square)| *sum += share * square);
        }
    }
    moves.noise = Scalar::sqrt(moves.noise);
    blur(nodes, BLURS, total, trials.squares[0]);
    Ok(moves)
}
