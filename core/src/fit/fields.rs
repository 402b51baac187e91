//! From the unknowns to the displacement and the beam at each node, and the adjoint of that.

use super::unknowns::{BEAM_MODES, Unknowns};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::forward::operator::Level;
use crate::forward::operator::beams::exponentiate;
use crate::forward::operator::nodes::{self, BEAM, Nodes};
use crate::numeric::Precision;
use crate::numeric::descent::dot;
use crate::numeric::fft::{Direction, Plane, plane_need};
use crate::numeric::math::turn;
use crate::numeric::simd::Isa;
use core::f32::consts::FRAC_1_SQRT_2;

/// A slope of the fourth order, from the nodes one and two away.
const STENCIL: [f32; 2] = [8.0 / 12.0, -1.0 / 12.0];

type Cosines = [f32; BEAM_MODES];

pub(super) const fn need(unknowns @ Unknowns { modes, .. }: Unknowns) -> Need {
    let lines = Need::NONE
        .reals(1, modes.columns + 4, Precision::F32)
        .reals(1, BEAM_MODES * modes.columns, Precision::F32)
        .block(modes.rows, size_of::<Cosines>());
    plane_need(modes, Precision::F32)
        .reals(1, modes.pixels(), Precision::F32)
        .reals(1, modes.rows * unknowns.row_length(), Precision::F32)
        .and(lines)
}

pub(super) struct Fields<'w> {
    level: Level,
    unknowns: Unknowns,
    isa: Isa,
    plane: Plane<'w, f32>,
    potential: &'w mut [f32],
    nodes: &'w mut [f32],
    /// A line, with two mirrored values beyond each end.
    padded: &'w mut [f32],
    /// Each of the beam's cosines along a row, and all of them for each row.
    across: &'w mut [f32],
    up: &'w mut [Cosines],
}

/// Copies a line into `padded`, and mirrors it with a `sign`.
fn pad(padded: &mut [f32], line: &[f32], sign: f32) {
    let count = line.len();
    padded[2..count + 2].copy_from_slice(line);
    for beyond in 0..2 {
        padded[1 - beyond] = sign * line[beyond];
        padded[count + 2 + beyond] = sign * line[count - 1 - beyond];
    }
}

/// Adds a slope, from the lines that lie two and one before and one and two after, each with a factor.
fn add_slope(sums: &mut [f32], lines: [(&[f32], f32); 4]) {
    let weights = [-STENCIL[1], -STENCIL[0], STENCIL[0], STENCIL[1]];
    let [(a, p), (b, q), (c, r), (d, s)] =
        core::array::from_fn(|at| (&lines[at].0[..sums.len()], lines[at].1 * weights[at]));
    for (at, sum) in sums.iter_mut().enumerate() {
        *sum += p * a[at] + q * b[at] + r * c[at] + s * d[at];
    }
}

/// The index `offset` from another, mirrored at both ends as the cosines are.
#[inline(always)]
fn mirrored(index: usize, offset: isize, count: usize) -> usize {
    let (at, count) = (index as isize + offset, count as isize);
    (if at < 0 {
        -1 - at
    } else if at >= count {
        2 * count - 1 - at
    } else {
        at
    }) as usize
}

/// Multiplies the first row and column by `first`, and everything by `all`.
fn weigh(values: &mut [f32], columns: usize, first: f32, all: f32) {
    values.iter_mut().for_each(|value| *value *= all);
    values[..columns].iter_mut().for_each(|value| *value *= first);
    values.iter_mut().step_by(columns).for_each(|value| *value *= first);
}

impl<'w> Fields<'w> {
    pub fn new(level: Level, parts: usize, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let frame @ Frame { rows, columns } = level.nodes;
        let unknowns = Unknowns { modes: frame, parts };
        let cosine = |m: usize, at: usize, count: usize| {
            turn::<f32>(m * (at + 1) % (2 * count), 2 * count).0
        };
        let (across, up) = (arena.take::<f32>(BEAM_MODES * columns), arena.take::<Cosines>(rows));
        across
            .iter_mut()
            .enumerate()
            .for_each(|(at, value)| *value = cosine(at / columns, at % columns, columns));
        up.iter_mut()
            .enumerate()
            .for_each(|(at, values)| *values = core::array::from_fn(|n| cosine(n, at, rows)));
        Self {
            level,
            unknowns,
            isa,
            plane: Plane::new(frame, isa, arena),
            potential: arena.take(frame.pixels()),
            nodes: arena.take(rows * unknowns.row_length()),
            padded: arena.take(columns + 4),
            across,
            up,
        }
    }

    /// What was last spread.
    pub fn nodes(&self) -> Nodes<'_> {
        Nodes { frame: self.level.nodes, parts: self.unknowns.parts, values: self.nodes }
    }

    /// The modes of a potential that is given at each node's x and y.
    pub fn analyse(&mut self, potential: impl Fn([f32; 2]) -> f32, modes: &mut [f32]) {
        let (frame, corner) = (self.level.nodes, self.level.corner());
        for (value, [row, column]) in modes.iter_mut().zip(frame.indices()) {
            *value = potential([
                corner[0] + column as f32 * self.level.pitch,
                corner[1] + row as f32 * self.level.pitch,
            ]);
        }
        self.plane.cosine(modes, Direction::Forward);
        weigh(modes, frame.columns, FRAC_1_SQRT_2, 0.5 / frame.pixels() as f32);
    }

    /// What a slope along x and along y is multiplied by.
    fn factors(&self) -> [f32; 2] {
        [1.0 / self.level.pitch, 1.0 / (self.level.pitch * self.level.aspect * self.level.aspect)]
    }

    pub fn spread(&mut self, values: &[f32]) {
        let (Frame { rows, columns }, factors, length) =
            (self.level.nodes, self.factors(), self.unknowns.row_length());
        self.nodes.fill(0.0);
        for part in 0..self.unknowns.parts {
            self.potential.copy_from_slice(&values[self.unknowns.part(part)]);
            weigh(self.potential, columns, 1.0 / FRAC_1_SQRT_2, 0.5);
            self.plane.cosine(self.potential, Direction::Backward);
            for (row, lines) in self.nodes.chunks_exact_mut(length).enumerate() {
                let line = |offset: isize| {
                    &self.potential[mirrored(row, offset, rows) * columns..][..columns]
                };
                let (along, up) =
                    lines[nodes::shift(part, 0) * columns..][..2 * columns].split_at_mut(columns);
                pad(self.padded, line(0), 1.0);
                add_slope(along, [0, 1, 3, 4].map(|first| (&self.padded[first..], factors[0])));
                add_slope(up, [-2, -1, 1, 2].map(|offset| (line(offset), factors[1])));
            }
        }
        for (lines, up) in self.nodes.chunks_exact_mut(length).zip(&*self.up) {
            let beam = &mut lines[BEAM * columns..][..columns];
            for (m, across) in self.across.chunks_exact(columns).enumerate() {
                let mixed: f32 = (0..BEAM_MODES).map(|n| up[n] * values[n * BEAM_MODES + m]).sum();
                beam.iter_mut().zip(across).for_each(|(value, across)| *value += mixed * across);
            }
            exponentiate(self.isa, beam);
        }
    }

    /// The adjoint of [`Self::spread`], at the values that it was last given.
    pub fn collect(&mut self, pulls: &[f32], gradient: &mut [f32]) {
        let (frame @ Frame { rows, columns }, factors, parts) =
            (self.level.nodes, self.factors(), self.unknowns.parts);
        let pulls = Nodes { frame, parts, values: pulls };
        for part in 0..parts {
            let modes = &mut gradient[self.unknowns.part(part)];
            modes.fill(0.0);
            for (row, line) in modes.chunks_exact_mut(columns).enumerate() {
                // Beyond the edge, a displacement across it is mirrored with its sign changed.
                let sign =
                    |offset: isize| if row.wrapping_add_signed(offset) < rows { 1.0 } else { -1.0 };
                pad(self.padded, pulls.line(row, nodes::shift(part, 0)), -1.0);
                add_slope(line, [0, 1, 3, 4].map(|first| (&self.padded[first..], -factors[0])));
                add_slope(
                    line,
                    [-2, -1, 1, 2].map(|offset| {
                        (
                            pulls.line(mirrored(row, offset, rows), nodes::shift(part, 1)),
                            -factors[1] * sign(offset),
                        )
                    }),
                );
            }
            self.plane.cosine(modes, Direction::Forward);
            weigh(modes, columns, FRAC_1_SQRT_2, 0.5);
        }
        let (beam, line) = (&mut gradient[Unknowns::BEAM], &mut self.padded[..columns]);
        beam.fill(0.0);
        for (row, (lines, up)) in
            self.nodes.chunks_exact(self.unknowns.row_length()).zip(&*self.up).enumerate()
        {
            line.iter_mut()
                .zip(lines[BEAM * columns..].iter().zip(pulls.line(row, BEAM)))
                .for_each(|(product, (flux, pull))| *product = flux * pull);
            for (m, across) in self.across.chunks_exact(columns).enumerate() {
                let mixed = dot(line, across) as f32;
                (0..BEAM_MODES).for_each(|n| beam[n * BEAM_MODES + m] += up[n] * mixed);
            }
        }
    }
}
