//! From the currents to the displacement that they make, and the adjoint of that.
//!
//! Each current lies half a node from the nearest displacements, so none sees a singular term. Their
//! sum is a convolution on a padded plane, with x as the real part and y as the imaginary one.

use super::layout::OUTSIDE;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::forward::operator::Level;
use crate::numeric::fft::{Lines, Plane, plane_need};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Scalar};
use core::f32::consts::TAU;

/// The weights that give a cubic's value half way between the middle two of four nodes.
const HALF_WAY: [f32; 4] = [-1.0 / 16.0, 9.0 / 16.0, 9.0 / 16.0, -1.0 / 16.0];

const fn padded(Frame { rows, columns }: Frame) -> Frame {
    Frame { rows: 2 * rows, columns: 2 * columns }
}

pub(super) const fn need(nodes: Frame) -> Need {
    plane_need(padded(nodes), Precision::F32).reals(4, padded(nodes).pixels(), Precision::F32)
}

/// A level with a further node between each two.
pub(super) fn halved(level: Level) -> Level {
    let Frame { rows, columns } = level.nodes;
    Level {
        nodes: Frame { rows: 2 * rows - 1, columns: 2 * columns - 1 },
        pitch: 0.5 * level.pitch,
        ..level
    }
}

/// The displacement at a point by each of the outside terms, in a frame of some `side`.
pub(super) fn outside([x, y]: [f32; 2], side: f32, aspect: f32) -> [[f32; 2]; OUTSIDE] {
    let [x, y] = [2.0 * x / side, 2.0 * y * aspect / side];
    [[1.0, 0.0], [0.0, 1.0 / aspect], [x, -y / aspect], [y, x / aspect]]
}

pub(super) struct Currents<'w> {
    nodes: Frame,
    plane: Plane<'w, f32>,
    kernel: [&'w mut [f32]; 2],
    work: [&'w mut [f32]; 2],
}

/// The nodes that feed the finer one after node `index`, with their weights.
fn neighbours(index: usize, count: usize) -> [(usize, f32); 4] {
    let is_inner = index > 0 && index + 2 < count;
    let weights = if is_inner { HALF_WAY } else { [0.0, 0.5, 0.5, 0.0] };
    core::array::from_fn(|at| ((index + at).saturating_sub(1).min(count - 1), weights[at]))
}

fn add(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

impl<'w> Currents<'w> {
    pub fn new(level: Level, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let frame = padded(level.nodes);
        let mut plane = Plane::new(frame, isa, arena);
        let [along, up] = arena.several::<f32, 2>(frame.pixels());
        let offset = |index: usize, count: usize| {
            ((index + count - 1) % (2 * count)) as f32 + 0.5 - count as f32
        };
        for (at, [row, column]) in frame.indices().enumerate() {
            let [x, y] = [offset(column, level.nodes.columns), offset(row, level.nodes.rows)];
            let square = x.squared() + (level.aspect * y).squared();
            let factor = -level.pitch * level.aspect / (TAU * square * frame.pixels() as f32);
            [along[at], up[at]] = [factor * x, factor * y];
        }
        plane.fourier(along, up);
        Self { nodes: level.nodes, plane, kernel: [along, up], work: arena.several(frame.pixels()) }
    }

    /// Convolves the `inputs`, which are a real and an imaginary part, with the kernel or its adjoint.
    fn convolve(&mut self, inputs: &[&[f32]], sign: f32, outputs: &mut [&mut [f32]]) {
        let Frame { rows, columns } = self.nodes;
        self.work.iter_mut().for_each(|work| work.fill(0.0));
        for (work, input) in self.work.iter_mut().zip(inputs) {
            for (to, from) in work.chunks_exact_mut(2 * columns).zip(input.chunks_exact(columns)) {
                to[..columns].copy_from_slice(from);
            }
        }
        let [re, im] = &mut self.work;
        let (filled, all, half) =
            (Lines::rows(rows, 2 * columns), self.plane.columns(), 2 * rows * columns);
        self.plane.x.split(filled, &mut re[..half], &mut im[..half]);
        self.plane.y.split(all, re, im);
        let factors = self.kernel[0].iter().zip(&*self.kernel[1]);
        for ((re, im), (a, b)) in re.iter_mut().zip(&mut **im).zip(factors) {
            [*re, *im] = [*re * a - *im * sign * b, *re * sign * b + *im * a];
        }
        // With its parts swapped, the forward transform is the backward one.
        self.plane.y.split(all, im, re);
        self.plane.x.split(filled, &mut im[..half], &mut re[..half]);
        for (work, output) in self.work.iter().zip(outputs) {
            for (from, to) in work.chunks_exact(2 * columns).zip(output.chunks_exact_mut(columns)) {
                to.copy_from_slice(&from[..columns]);
            }
        }
    }

    /// The displacement in pixels along x and y.
    pub fn spread(&mut self, current: &[f32], mut shifts: [&mut [f32]; 2]) {
        self.convolve(&[current], 1.0, &mut shifts);
    }

    pub fn collect(&mut self, pulls: [&[f32]; 2], gradient: &mut [f32]) {
        self.convolve(&pulls, -1.0, &mut [gradient]);
    }

    /// Interpolates on to the [`halved`] level.
    pub fn refine(&mut self, coarse: &[f32], fine: &mut [f32]) {
        let Frame { rows, columns } = self.nodes;
        let width = 2 * columns - 1;
        let lines = &mut self.work[0];
        for (from, to) in coarse.chunks_exact(columns).zip(lines.chunks_exact_mut(width)) {
            to[width - 1] = from[columns - 1];
            for (at, pair) in to.chunks_exact_mut(2).enumerate() {
                pair[0] = from[at];
                pair[1] =
                    neighbours(at, columns).iter().map(|&(at, weight)| weight * from[at]).sum();
            }
        }
        for (row, to) in fine.chunks_exact_mut(width).enumerate() {
            if row % 2 == 0 {
                to.copy_from_slice(&lines[row / 2 * width..][..width]);
                continue;
            }
            to.fill(0.0);
            for (at, weight) in neighbours(row / 2, rows) {
                add(to, weight, &lines[at * width..]);
            }
        }
    }

    /// The adjoint of [`Self::refine`].
    pub fn coarsen(&mut self, fine: &[f32], coarse: &mut [f32]) {
        let Frame { rows, columns } = self.nodes;
        let width = 2 * columns - 1;
        let lines = &mut self.work[0][..rows * width];
        lines.fill(0.0);
        for (row, from) in fine.chunks_exact(width).enumerate() {
            if row % 2 == 0 {
                add(&mut lines[row / 2 * width..], 1.0, from);
                continue;
            }
            for (at, weight) in neighbours(row / 2, rows) {
                add(&mut lines[at * width..], weight, from);
            }
        }
        for (to, from) in coarse.chunks_exact_mut(columns).zip(lines.chunks_exact(width)) {
            to.iter_mut().zip(from.iter().step_by(2)).for_each(|(to, from)| *to = *from);
            for (at, pair) in from.chunks_exact(2).enumerate() {
                neighbours(at, columns).iter().for_each(|&(at, weight)| to[at] += weight * pair[1]);
            }
        }
    }
}
