//! From unknowns of unit variance to a field with no divergence, and the adjoint of that.

use super::lattice::{Lattice, along};
use crate::array::workspace::{Arena, Need};
use crate::numeric::space::{cross, dot, scale};
use crate::numeric::{Precision, Scalar};
use core::f32::consts::PI;

/// The cosines along each side of the cube.
const COSINES: usize = 18;
/// Those across and along an axis of symmetry, and the points of the table that they fill.
const AXIAL_COSINES: [usize; 2] = [11, 22];
const TABLE: [usize; 2] = [65, 129];
/// That table's reach from the centre.
const REACH: f32 = 0.55;
/// The cycles across the cube beyond which the potential's spectrum falls.
const KNEE: f32 = 4.0;
/// A_θ is this times r times its table, which makes it about as large as A_z.
const SWIRL: f32 = 6.0;

/// The unknowns of the toroidal field and then of the poloidal, or those of a general one.
pub(super) const fn count(is_axial: bool) -> usize {
    if is_axial { 2 * AXIAL_COSINES[0] * AXIAL_COSINES[1] } else { 3 * COSINES * COSINES * COSINES }
}

pub(super) const fn need(lattice: Lattice) -> Need {
    let most = if lattice.nodes > TABLE[1] { lattice.nodes } else { TABLE[1] };
    Need::NONE
        .reals(4, most * AXIAL_COSINES[1], Precision::F32)
        .reals(2, count(false), Precision::F32)
        .reals(2, 3 * lattice.count(), Precision::F32)
        .reals(
            2,
            lattice.count() + 2 * TABLE[0] * TABLE[1] + COSINES * COSINES * lattice.nodes,
            Precision::F32,
        )
}

pub(super) struct Potential<'w> {
    lattice: Lattice,
    axis: Option<[f32; 3]>,
    window: &'w [f32],
    /// For the fast axis and for the others: the cosines at each point, and their transpose.
    matrices: [[&'w [f32]; 2]; 2],
    amplitudes: &'w [f32],
    modes: &'w mut [f32],
    between: [&'w mut [f32]; 2],
    /// A and B, each as three components one after the other.
    pub potential: &'w mut [f32],
    pub field: &'w mut [f32],
}

fn amplitude(square: f32) -> f32 {
    (1.0 + square / KNEE.squared()).squared().squared().recip()
}

/// Where a place lies in the table, as its four points and their weights.
fn in_table(place: [f32; 3], axis: [f32; 3]) -> [(usize, f32); 4] {
    let z = dot(place, axis);
    let r = Scalar::sqrt((dot(place, place) - z * z).max(0.0));
    let [x, y] = [(r / REACH, TABLE[0]), (0.5 + 0.5 * z / REACH, TABLE[1])]
        .map(|(share, points)| share.clamp(0.0, 0.9999) * (points - 1) as f32);
    let [column, row] = [x as usize, y as usize];
    let [u, v] = [x - column as f32, y - row as f32];
    let first = row * TABLE[0] + column;
    [
        (first, (1.0 - u) * (1.0 - v)),
        (first + 1, u * (1.0 - v)),
        (first + TABLE[0], (1.0 - u) * v),
        (first + TABLE[0] + 1, u * v),
    ]
}

impl<'w> Potential<'w> {
    /// `sizes` are those of each half of the unknowns. The `window` is the potential's envelope.
    pub fn new(
        lattice: Lattice,
        axis: Option<[f32; 3]>,
        (sizes, window): ([f32; 2], &'w [f32]),
        arena: &mut Arena<'w>,
    ) -> Self {
        let shapes = if axis.is_some() {
            [0, 1].map(|at| [AXIAL_COSINES[at], TABLE[at]])
        } else {
            [[COSINES, lattice.nodes]; 2]
        };
        let matrices = shapes.map(|[cosines, points]| {
            let [forward, backward] = arena.several::<f32, 2>(cosines * points);
            for (at, own) in forward.iter_mut().enumerate() {
                let (point, mode) = (at / cosines, at % cosines);
                *own = libm::cosf(PI * (mode * point) as f32 / (points - 1) as f32)
                    * if mode == 0 { core::f32::consts::FRAC_1_SQRT_2 } else { 1.0 };
                backward[mode * points + point] = *own;
            }
            [&*forward, &*backward]
        });
        let [amplitudes, modes] = arena.several::<f32, 2>(count(axis.is_some()));
        let half = amplitudes.len() / 2;
        for (at, own) in amplitudes.iter_mut().enumerate() {
            let cycles = match axis {
                Some(_) => [
                    (at % AXIAL_COSINES[0]) as f32 / REACH,
                    (at % half / AXIAL_COSINES[0]) as f32 / (2.0 * REACH),
                    0.0,
                ],
                None => [at, at / COSINES, at / (COSINES * COSINES)]
                    .map(|index| (index % COSINES) as f32),
            };
            *own = sizes[at / half] * amplitude(0.25 * dot(cycles, cycles));
        }
        let between = arena
            .several(lattice.count() + 2 * TABLE[0] * TABLE[1] + COSINES * COSINES * lattice.nodes);
        let [potential, field] = arena.several(3 * lattice.count());
        Self { lattice, axis, window, matrices, amplitudes, modes, between, potential, field }
    }

    /// Fills the field.
    pub fn spread(&mut self, unknowns: &[f32]) {
        let (Lattice { nodes }, count) = (self.lattice, self.lattice.count());
        self.modes
            .iter_mut()
            .zip(unknowns.iter().zip(self.amplitudes))
            .for_each(|(own, (value, size))| *own = value * size);
        let ([first, second], [[fast, _], [slow, _]]) = (&mut self.between, self.matrices);
        if let Some(axis) = self.axis {
            let first = &mut first[..2 * AXIAL_COSINES[1] * TABLE[0]];
            along(fast, [AXIAL_COSINES[0], TABLE[0], 1], self.modes, first);
            along(slow, [AXIAL_COSINES[1], TABLE[1], TABLE[0]], first, second);
            self.potential.fill(0.0);
            for (at, place) in
                self.lattice.places().enumerate().filter(|(at, _)| self.window[*at] > 0.0)
            {
                let points = in_table(place, axis);
                let [straight, around] = [0, TABLE[0] * TABLE[1]].map(|start| {
                    points.iter().map(|(at, weight)| weight * second[start + at]).sum::<f32>()
                });
                let swirl = scale(cross(axis, place), SWIRL);
                (0..3).for_each(|own| {
                    self.potential[own * count + at] =
                        self.window[at] * (straight * axis[own] + around * swirl[own])
                });
            }
        } else {
            for (modes, output) in
                self.modes.chunks_exact(COSINES.pow(3)).zip(self.potential.chunks_exact_mut(count))
            {
                along(fast, [COSINES, nodes, 1], modes, first);
                along(slow, [COSINES, nodes, nodes], &first[..COSINES * COSINES * nodes], second);
                along(
                    slow,
                    [COSINES, nodes, nodes * nodes],
                    &second[..COSINES * nodes * nodes],
                    output,
                );
                output.iter_mut().zip(self.window).for_each(|(own, window)| *own *= window);
            }
        }
        self.lattice.curl(self.potential, self.field);
    }

    /// The adjoint of that, from what the field holds.
    pub fn collect(&mut self, gradient: &mut [f32]) {
        let (Lattice { nodes }, count) = (self.lattice, self.lattice.count());
        self.lattice.curl(self.field, self.potential);
        let ([first, second], [[_, fast], [_, slow]]) = (&mut self.between, self.matrices);
        if let Some(axis) = self.axis {
            let tables = &mut second[..2 * TABLE[0] * TABLE[1]];
            tables.fill(0.0);
            for (at, place) in
                self.lattice.places().enumerate().filter(|(at, _)| self.window[*at] > 0.0)
            {
                let pull = [0, 1, 2].map(|own| self.window[at] * self.potential[own * count + at]);
                let [straight, around] = [dot(pull, axis), SWIRL * dot(pull, cross(axis, place))];
                for (at, weight) in in_table(place, axis) {
                    tables[at] += weight * straight;
                    tables[TABLE[0] * TABLE[1] + at] += weight * around;
                }
            }
            along(slow, [TABLE[1], AXIAL_COSINES[1], TABLE[0]], tables, first);
            along(fast, [TABLE[0], AXIAL_COSINES[0], 1], first, gradient);
        } else {
            for (pulls, output) in self
                .potential
                .chunks_exact_mut(count)
                .zip(gradient.chunks_exact_mut(COSINES.pow(3)))
            {
                pulls.iter_mut().zip(self.window).for_each(|(own, window)| *own *= window);
                along(slow, [nodes, COSINES, nodes * nodes], pulls, second);
                along(slow, [nodes, COSINES, nodes], &second[..COSINES * nodes * nodes], first);
                along(fast, [nodes, COSINES, 1], first, output);
            }
        }
        gradient.iter_mut().zip(self.amplitudes).for_each(|(own, size)| *own *= size);
    }
}
