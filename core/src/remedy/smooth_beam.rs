//! The beam, as all of an image's structure above a length λ.
//!
//! The beam is w eᵘ, where w is the reference or 1, and u is a spline with knots λ/4 apart.
//! Newton's method minimises Σ(w eᵘ − n u) + ½(λ/2π)⁶ Σ|∇³u|² over the pixels of the image n. So a
//! Gaussian beam costs nothing, and a faint wave of length λ is shared equally with the field.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::descent::dot;
use crate::numeric::math::{exp_of, ln_of};
use crate::numeric::spline::{Knots, SWEEP_ROWS, Spline};
use crate::numeric::{Precision, Scalar, Sum};
use core::f32::consts::TAU;

/// The knots in λ, and the bins in a knot's interval on which the curvature is summed.
const KNOTS: f32 = 4.0;
const BINS: usize = 4;
/// The vectors of coefficients that are kept.
const VECTORS: usize = 7;
/// Newton's method ends once a step changes u by under this rms, or after so many steps.
const SETTLED: f64 = 1e-4;
const MOST_STEPS: usize = 30;
/// Each step is solved to this share of its square, in at most so many rounds.
const SOLVED: f64 = 1e-3;
const MOST_ROUNDS: usize = 100;
/// The most that a step raises u.
const MOST_RISE: f32 = 2.0;
/// The least and the greatest u. The beam is never taken as wholly dark.
const RANGE: [f32; 2] = [-9.0, 20.0];
/// The third differences: how many are along x, and how often each counts in |∇³u|².
const DIFFERENCES: [(usize, f32); 4] = [(3, 1.0), (2, 3.0), (1, 3.0), (0, 1.0)];
const BINOMIALS: [[f32; 4]; 4] =
    [[1.0, 0.0, 0.0, 0.0], [-1.0, 1.0, 0.0, 0.0], [1.0, -2.0, 1.0, 0.0], [-1.0, 3.0, -3.0, 1.0]];

/// Room for a beam with at most so many coefficients.
pub(crate) const fn need(frame: Frame, coefficients: usize) -> Need {
    Need::NONE.reals(VECTORS, coefficients, Precision::F32).reals(
        1,
        SWEEP_ROWS * frame.columns,
        Precision::F32,
    )
}

/// Knots that are `spacing` pixel widths apart or closer.
fn spline(frame: Frame, aspect: f32, spacing: f32) -> Spline {
    let sizes = [f32::count(frame.columns), f32::count(frame.rows) * aspect];
    Spline(sizes.map(|size| {
        let cells = libm::ceilf(size / spacing).max(1.0);
        Knots { cells: cells as usize, span: if size < spacing { size / spacing } else { cells } }
    }))
}

/// The cost of roughness.
struct Penalty {
    frame: Frame,
    /// That of each of the [`DIFFERENCES`].
    weights: [f32; 4],
}

impl Penalty {
    fn new(spline: Spline, frame: Frame, aspect: f32, length: f32) -> Self {
        let [wide, tall] = [
            f32::count(frame.columns) / spline.0[0].span,
            f32::count(frame.rows) / spline.0[1].span,
        ];
        let [across, up] =
            [wide, tall * aspect].map(|spacing| (length / (TAU * spacing)).squared());
        let pixels = f32::count(frame.pixels()) / f32::count(spline.0[0].cells * spline.0[1].cells);
        let weights = DIFFERENCES.map(|(along, times)| {
            (0..3).fold(times * pixels, |weight, i| weight * if i < along { across } else { up })
        });
        Self { frame: spline.coefficients(), weights }
    }

    /// Calls `visit` with each difference's weight, and its terms as places and factors.
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(f32, &[(usize, f32)], usize)) {
        let Frame { rows, columns } = self.frame;
        for ((along, _), weight) in DIFFERENCES.into_iter().zip(self.weights) {
            let stencil = Frame { rows: 4 - along, columns: along + 1 };
            let terms: heapless::Vec<_, 6> = stencil
                .indices()
                .map(|[j, i]| (j * columns + i, BINOMIALS[3 - along][j] * BINOMIALS[along][i]))
                .collect();
            for row in 0..=rows - stencil.rows {
                (0..columns - along)
                    .for_each(|column| visit(weight, &terms, row * columns + column));
            }
        }
    }

    /// Adds its gradient at `values` to `sums`.
    fn add(&self, values: &[f32], sums: &mut [f32]) {
        self.each(|weight, terms, first| {
            let difference: f32 =
                terms.iter().map(|&(at, factor)| factor * values[first + at]).sum();
            terms.iter().for_each(|&(at, factor)| sums[first + at] += weight * factor * difference);
        });
    }

    fn add_diagonal(&self, sums: &mut [f32]) {
        self.each(|weight, terms, first| {
            terms.iter().for_each(|&(at, factor)| sums[first + at] += weight * factor * factor);
        });
    }
}

/// A fitted beam.
pub(crate) struct SmoothBeam<'w> {
    frame: Frame,
    spline: Spline,
    coefficients: &'w mut [f32],
    room: &'w mut [f32],
    spare: &'w mut [f32],
}

/// The curvature of the cost, with the beam summed over bins.
struct Curvature<'a> {
    spline: Spline,
    penalty: &'a Penalty,
    bins: Frame,
    beam: &'a [f32],
    diagonal: &'a [f32],
}

impl Curvature<'_> {
    /// Solves for the `step` by conjugate gradients, and uses up the `descent`. Returns their product.
    fn solve(
        &self,
        descent: &mut [f32],
        step: &mut [f32],
        [heading, pull, room]: [&mut [f32]; 3],
    ) -> f64 {
        let size = |residual: &[f32]| -> f64 {
            residual
                .iter()
                .zip(self.diagonal)
                .map(|(part, weight)| f64::from(part * part / weight))
                .sum()
        };
        step.fill(0.0);
        heading.fill(0.0);
        let first = size(descent);
        let mut left = first;
        let mut kept = 0.0;
        let mut gain = 0.0;
        for _ in 0..MOST_ROUNDS {
            for ((heading, residual), weight) in
                heading.iter_mut().zip(&*descent).zip(self.diagonal)
            {
                *heading = residual / weight + kept * *heading;
            }
            pull.fill(0.0);
            self.spline.sweep(self.bins, heading, pull, room, &mut |row, values| {
                let beam = &self.beam[row * self.bins.columns..];
                values.iter_mut().zip(beam).for_each(|(value, flux)| *value *= flux);
            });
            self.penalty.add(heading, pull);
            let stiffness = dot(heading, pull);
            if left <= SOLVED * first || stiffness <= 1e-6 * left {
                break;
            }
            let length = (left / stiffness) as f32;
            step.iter_mut().zip(&*heading).for_each(|(step, part)| *step += length * part);
            descent.iter_mut().zip(&*pull).for_each(|(residual, part)| *residual -= length * part);
            gain += f64::from(length) * left;
            let next = size(descent);
            kept = (next / left) as f32;
            left = next;
        }
        gain
    }

    /// The most that a step raises u where the beam is.
    fn rise(&self, step: &[f32], spare: &mut [f32], room: &mut [f32]) -> f32 {
        let mut most = 0.0;
        self.spline.sweep(self.bins, step, spare, room, &mut |row, values| {
            let lit = values.iter().zip(&self.beam[row * self.bins.columns..]);
            most =
                lit.filter(|(_, flux)| **flux > 0.0).fold(most, |most, (rise, _)| rise.max(most));
            values.fill(0.0);
        });
        most
    }
}

fn exponentiate(values: &mut [f32]) {
    for value in values {
        *value = exp_of(Scalar::min(Scalar::max(*value, RANGE[0]), RANGE[1]));
    }
}

impl<'w> SmoothBeam<'w> {
    /// Fits an `image` whose mean is about 1, with a `length` in pixel widths. Both the image and
    /// the `weights` are zero where a pixel does not count. The image is used up.
    ///
    /// The knots are further apart if the arena has too little room, as a lean one has for a
    /// length under some 8 pixels.
    pub fn fit(
        (frame, aspect): (Frame, f32),
        length: f32,
        image: &mut [f32],
        weights: &[f32],
        arena: &mut Arena<'w>,
    ) -> Self {
        let mut spacing = length / KNOTS;
        let mut spline = self::spline(frame, aspect, spacing);
        while need(frame, spline.coefficients().pixels()).aligned() > arena.room()
            && spline.coefficients().longest() > 4
        {
            spacing *= 1.25;
            spline = self::spline(frame, aspect, spacing);
        }
        let [coefficients, seen, descent, diagonal, step, heading, pull] =
            arena.several::<f32, VECTORS>(spline.coefficients().pixels());
        let room = arena.take::<f32>(SWEEP_ROWS * frame.columns);
        let penalty = Penalty::new(spline, frame, aspect, length);

        // The start is the image's smoothed ratio to the weights.
        coefficients.fill(0.0);
        for (source, sums) in [(&*image, &mut *seen), (weights, &mut *descent)] {
            sums.fill(0.0);
            spline.sweep(frame, coefficients, sums, room, &mut |row, values| {
                values.copy_from_slice(&source[row * frame.columns..][..frame.columns]);
            });
        }
        let total: f64 = seen.iter().copied().map(f64::from).sum();
        let floor = (1e-6 * total / seen.len() as f64) as f32 + 1e-12;
        for ((value, seen), sent) in coefficients.iter_mut().zip(&*seen).zip(&*descent) {
            *value = ln_of((seen + floor) / (sent + floor)).clamp(RANGE[0], RANGE[1]);
        }

        let bins = Frame {
            rows: frame.rows.min(BINS * spline.0[1].cells),
            columns: frame.columns.min(BINS * spline.0[0].cells),
        };
        let beam = &mut image[..bins.pixels()];
        for _ in 0..MOST_STEPS {
            diagonal.fill(0.0);
            beam.fill(0.0);
            spline.sweep(frame, coefficients, diagonal, room, &mut |row, values| {
                exponentiate(values);
                let weights = &weights[row * frame.columns..];
                values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
                let sums = &mut beam[row * bins.rows / frame.rows * bins.columns..][..bins.columns];
                let mut first = 0;
                for (sum, next) in sums.iter_mut().zip(1..) {
                    let end = (next * frame.columns).div_ceil(bins.columns);
                    *sum += Sum::over(&values[first..end], |value| value);
                    first = end;
                }
            });
            descent.copy_from_slice(diagonal);
            penalty.add(coefficients, descent);
            descent.iter_mut().zip(&*seen).for_each(|(part, seen)| *part = seen - *part);
            penalty.add_diagonal(diagonal);
            let curvature = Curvature { spline, penalty: &penalty, bins, beam, diagonal };
            let gain = curvature.solve(descent, step, [&mut *heading, &mut *pull, &mut *room]);
            let length = MOST_RISE / curvature.rise(step, pull, room).max(MOST_RISE);
            coefficients.iter_mut().zip(&*step).for_each(|(value, step)| *value += length * step);
            if gain < SETTLED * SETTLED * total {
                break;
            }
        }
        Self { frame, spline, coefficients, room, spare: pull }
    }

    /// Calls `visit` with each row of eᵘ.
    pub fn each_row(&mut self, visit: &mut dyn FnMut(usize, &[f32])) {
        self.spline.sweep(
            self.frame,
            self.coefficients,
            self.spare,
            self.room,
            &mut |row, values| {
                exponentiate(values);
                visit(row, values);
                values.fill(0.0);
            },
        );
    }
}
