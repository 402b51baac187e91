//! One descent, on one level of detail.

use super::problem::Problem;
use super::state::Header;
use crate::array::workspace::Arena;
use crate::forward::operator::Plate;
use crate::forward::operator::camera::Machine;
use crate::forward::operator::screen::Care;
use crate::numeric::descent::Limits;

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub level: u32,
    pub care: Care,
    pub limits: Limits,
    /// The descent is kept only if it ends under this loss.
    pub worst: f64,
}

impl Stage {
    /// One that only has to find the basin.
    pub fn rough(level: u32, blurs: u8, evaluations: u32) -> Self {
        let care = Care { blurs, most_counts: 500.0, favours_fast: true, ..Care::PLAIN };
        Self { level, care, limits: Limits { evaluations, fall: 3e-3 }, worst: f64::INFINITY }
    }

    pub fn exact(level: u32, evaluations: u32) -> Self {
        Self {
            level,
            care: Care::PLAIN,
            limits: Limits { evaluations, fall: 3e-4 },
            worst: f64::INFINITY,
        }
    }

    pub fn problem<'w>(
        self,
        header: &Header,
        plates: &[Plate<'_>],
        machine: Machine<'w>,
        arena: &mut Arena<'w>,
    ) -> Problem<'w> {
        Problem::new(
            plates,
            (header.grid.level(self.level), header.parts as usize),
            self.care,
            machine,
            arena,
        )
    }

    /// Descends from `values`, which lie on the level `stored`. Returns the loss and the evaluations.
    pub fn run(
        self,
        header: &Header,
        plates: &[Plate<'_>],
        (values, stored): (&mut [f32], u32),
        machine: Machine<'_>,
        arena: &mut Arena<'_>,
    ) -> (f64, u32) {
        let (own, stored, mut arena) =
            (header.unknowns(self.level), header.unknowns(stored), arena.lend());
        let point = arena.take::<f32>(own.count());
        stored.copy(values, own, point);
        let mut problem = self.problem(header, plates, machine, &mut arena);
        let found = problem.descend(point, &header.prior, self.limits, &mut arena);
        if found.0 <= self.worst {
            own.copy(point, stored, values);
        }
        found
    }
}
