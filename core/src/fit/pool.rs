//! The candidates: fields that compete to explain the images.

use super::stage::Stage;
use super::state::{Arrays, Header, plates};
use crate::array::workspace::Arena;
use crate::forward::operator::camera::Machine;
use crate::numeric::Scalar;
use crate::numeric::parallel::{Serial, each};
use core::ops::Range;
use heapless::Vec;

/// The most descents that run at once.
const LANES: usize = 8;
/// Fields that differ by under this share are the same one.
const SAME: f32 = 0.15;
/// The loss of a place in the pool that holds no candidate.
pub(super) const VACANT: f64 = f64::MAX;

pub(super) struct Pool<'a, 'w> {
    pub header: &'a mut Header,
    pub arrays: &'a mut Arrays<'w>,
    pub arena: Arena<'a>,
    pub machine: Machine<'a>,
}

impl Pool<'_, '_> {
    /// Takes some candidates through a stage, as many at once as there is room for.
    pub fn descend(&mut self, candidates: Range<usize>, stage: Stage) {
        let (header, machine) = (*self.header, self.machine);
        let plates = plates(header.records(), &self.arrays.images);
        let places = self.arrays.candidates[candidates.clone()]
            .iter_mut()
            .zip(&mut self.header.losses[candidates]);
        let mut waiting = places.filter(|(_, loss)| **loss < VACANT).peekable();
        while waiting.peek().is_some() {
            let arenas = self.arena.parts(header.level_need(stage.level)).take(LANES);
            let count = 1 << arenas.len().ilog2();
            let mut lanes: Vec<_, LANES> =
                arenas.take(count).zip(&mut waiting).map(|(arena, job)| (arena, job, 0)).collect();
            let inner = if lanes.len() > 1 { (machine.0, &Serial as _) } else { machine };
            each(machine.1, &mut lanes, &|(arena, (values, loss), used)| {
                (**loss, *used) =
                    stage.run(&header, &plates, (values, header.searched()), inner, arena);
            });
            self.header.evaluations += lanes.iter().map(|lane| lane.2).sum::<u32>();
        }
    }

    /// The rms of a candidate's displacement, and of its difference from another's, in pixels.
    pub fn sizes(&self, first: usize, second: usize) -> [f32; 2] {
        let (level, unknowns) = (
            self.header.grid.level(self.header.searched()),
            self.header.unknowns(self.header.searched()),
        );
        let [first, second] =
            [first, second].map(|at| &self.arrays.candidates[at][unknowns.part(0)]);
        let terms = level
            .nodes
            .indices()
            .map(|index| level.wavenumber_squared(index))
            .zip(first.iter().zip(second));
        terms
            .fold([0.0; 2], |[own, apart], (square, (a, b))| {
                [own + square * a * a, apart + square * (a - b).squared()]
            })
            .map(Scalar::sqrt)
    }

    fn sort(&mut self) {
        for at in (1..self.header.losses.len()).flat_map(|end| (1..=end).rev()) {
            if self.header.losses[at] < self.header.losses[at - 1] {
                self.header.losses.swap(at, at - 1);
                let [a, b] =
                    self.arrays.candidates.get_disjoint_mut([at, at - 1]).expect("they differ");
                a.swap_with_slice(b);
            }
        }
    }

    pub fn standing(&self) -> usize {
        self.header.losses.iter().filter(|&&loss| loss < VACANT).count()
    }

    /// Keeps the best few, best first, and none that repeats a better one.
    pub fn rank(&mut self, kept: usize) {
        self.sort();
        for at in 1..self.standing() {
            let repeats = |better: usize| {
                let [own, apart] = self.sizes(better, at);
                apart <= SAME * own
            };
            if (0..at).filter(|&better| self.header.losses[better] < VACANT).any(repeats) {
                self.header.losses[at] = VACANT;
            }
        }
        self.sort();
        self.header.losses[kept..].fill(VACANT);
    }
}
