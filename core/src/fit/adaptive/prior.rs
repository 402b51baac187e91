//! Where current and field are expected, as it is learnt from the fit so far.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::forward::operator::Level;
use crate::numeric::descent::dot;
use crate::numeric::{Precision, Scalar};

/// The weight of a current's change from one node to the next, against its own size.
pub(super) const ROUGHNESS: f32 = 1.4;
/// The current that is expected at first, and the least that ever is.
const FIRST_CURRENT: f32 = 0.3;
const LEAST_CURRENT: f32 = 0.01;
/// The least displacement that is expected, in nodes of the searched level.
const LEAST_SHIFT: f32 = 0.015;
/// The factor on the displacement's variance, since neighbouring nodes say nearly the same.
const SLACK: f32 = 10.0;
/// The blurs, each of half a node², over which the current's and the displacement's power are spread.
const BLURS: [usize; 2] = [4, 18];

pub(super) const fn need(nodes: Frame) -> Need {
    Need::NONE.reals(2, nodes.pixels(), Precision::F32)
}

/// The inverse of the variance of one part's current at each node, and of its displacement.
pub(super) struct Prior<'w> {
    level: Level,
    pub current: &'w mut [f32],
    pub shift: &'w mut [f32],
}

/// Gives a quarter of each node to each neighbour along both axes, so many times. Nothing is lost.
pub(super) fn blur(frame: Frame, times: usize, values: &mut [f32], spare: &mut [f32]) {
    let Frame { rows, columns } = frame;
    for _ in 0..times {
        for (from, to) in values.chunks_exact(columns).zip(spare.chunks_exact_mut(columns)) {
            to[0] = 0.75 * from[0] + 0.25 * from[1];
            to[columns - 1] = 0.75 * from[columns - 1] + 0.25 * from[columns - 2];
            for (to, near) in to[1..].iter_mut().zip(from.windows(3)) {
                *to = 0.5 * near[1] + 0.25 * (near[0] + near[2]);
            }
        }
        for (row, to) in values.chunks_exact_mut(columns).enumerate() {
            let [below, own, above] = [row.saturating_sub(1), row, (row + 1).min(rows - 1)]
                .map(|row| &spare[row * columns..][..columns]);
            (0..columns).for_each(|at| to[at] = 0.5 * own[at] + 0.25 * (below[at] + above[at]));
        }
    }
}

impl<'w> Prior<'w> {
    /// It expects current anywhere, and says nothing of the displacement.
    pub fn new(level: Level, arena: &mut Arena<'w>) -> Self {
        let [current, shift] = arena.several::<f32, 2>(level.nodes.pixels());
        current.fill(FIRST_CURRENT.squared().recip());
        shift.fill(0.0);
        Self { level, current, shift }
    }

    /// Calls `visit` with each run of nodes that have a neighbour, and the step to that one.
    fn each_run(&self, mut visit: impl FnMut(core::ops::Range<usize>, usize)) {
        let Frame { rows, columns } = self.level.nodes;
        (0..rows).for_each(|row| visit(row * columns..(row + 1) * columns - 1, 1));
        visit(0..(rows - 1) * columns, columns);
    }

    pub fn learn_current(&mut self, current: &[f32], spare: &mut [f32]) {
        let spare = &mut spare[..current.len()];
        spare.iter_mut().zip(current).for_each(|(power, value)| *power = value.squared());
        self.each_run(|run, step| {
            run.for_each(|at| spare[at] += ROUGHNESS * (current[at + step] - current[at]).squared())
        });
        blur(self.level.nodes, BLURS[0], spare, self.current);
        for (stiffness, power) in self.current.iter_mut().zip(spare) {
            *stiffness = (*power + LEAST_CURRENT.squared()).recip();
        }
    }

    /// `searched` is the pitch of the searched level, so that a finer one holds the field no harder.
    pub fn learn_shift(&mut self, [x, y]: [&[f32]; 2], searched: f32, spare: &mut [f32]) {
        let finer = (searched / self.level.pitch).squared();
        for (power, (x, y)) in self.shift.iter_mut().zip(x.iter().zip(y)) {
            *power = x.squared() + (y * self.level.aspect).squared();
        }
        blur(self.level.nodes, BLURS[1], self.shift, spare);
        for power in &mut *self.shift {
            *power = (SLACK * finer * (*power + (LEAST_SHIFT * searched).squared())).recip();
        }
    }

    /// The cost of a current. Its gradient is added in.
    pub fn weigh_current(&self, current: &[f32], gradient: &mut [f32], spare: &mut [f32]) -> f64 {
        let spare = &mut spare[..current.len()];
        spare
            .iter_mut()
            .zip(current.iter().zip(&*self.current))
            .for_each(|(pull, (value, stiffness))| *pull = value * stiffness);
        self.each_run(|run, step| {
            let [own, next] = [0, step].map(|step| &current[run.start + step..run.end + step]);
            let pulls = || {
                own.iter()
                    .zip(next)
                    .zip(&self.current[run.clone()])
                    .map(|((own, next), stiffness)| ROUGHNESS * stiffness * (next - own))
            };
            spare[run.start..].iter_mut().zip(pulls()).for_each(|(sum, pull)| *sum -= pull);
            spare[run.start + step..].iter_mut().zip(pulls()).for_each(|(sum, pull)| *sum += pull);
        });
        gradient.iter_mut().zip(&*spare).for_each(|(sum, pull)| *sum += pull);
        0.5 * dot(current, spare)
    }

    /// The same of a displacement along an axis.
    pub fn weigh_shift(
        &self,
        shifts: &[f32],
        axis: usize,
        gradient: &mut [f32],
        spare: &mut [f32],
    ) -> f64 {
        let factor = if axis == 0 { 1.0 } else { self.level.aspect.squared() };
        let spare = &mut spare[..shifts.len()];
        spare
            .iter_mut()
            .zip(shifts.iter().zip(&*self.shift))
            .for_each(|(pull, (value, stiffness))| *pull = factor * value * stiffness);
        gradient.iter_mut().zip(&*spare).for_each(|(sum, pull)| *sum += pull);
        0.5 * dot(shifts, spare)
    }
}
