//! Poisson's equation ∇²u = r on a pixel grid with a closed boundary.
//!
//! The solver returns the slope of `u` along y, never `u` itself: all second derivatives follow
//! from that slope and `r` by one difference, so they stay accurate in `f32`. It takes a cosine
//! transform along x. Each mode's tridiagonal system along y has constant coefficients, so it
//! factors into a rising and a falling recursion with one ratio ρ and needs no table of pivots.

use super::fft::{Axis, Direction, Lines, axis};
use super::math::{exp_of, ln_of, turn};
use super::simd::{Isa, Vector, dispatch, each_vector};
use super::{Precision, Real};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};

/// Rows that are transformed and swept while they are in cache.
const BAND: usize = 32;

pub(crate) struct Poisson<'w, T> {
    frame: Frame,
    isa: Isa,
    /// Absent for a single row, where the slope along y is zero.
    axis: Option<Axis<'w, T>>,
    /// For each mode: 1 − ρ, then ρⁿ, then three rows of scratch.
    rows: [&'w mut [T]; 5],
}

/// What [`Poisson::new`] takes.
pub(crate) const fn need(frame: Frame, precision: Precision) -> Need {
    if frame.rows == 1 {
        return Need::NONE;
    }
    axis::need(frame.columns, frame.rows, false, precision).reals(5, frame.columns, precision)
}

impl<'w, T: Real> Poisson<'w, T> {
    /// `aspect` is a pixel's height over its width.
    pub fn new(frame: Frame, aspect: T, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let axis =
            (frame.rows > 1).then(|| Axis::new(frame.columns, frame.rows, false, isa, arena));
        let rows = arena.several::<T, 5>(if frame.rows > 1 { frame.columns } else { 0 });
        for k in 0..rows[0].len() {
            // ρ + 1/ρ = 2 + 4s², solved without cancellation.
            let s = aspect * turn::<T>(k, 4 * frame.columns).1;
            let root = T::ONE / (s + (T::ONE + s * s).sqrt());
            rows[0][k] = T::TWO * s * root;
            rows[1][k] = exp_of(T::count(2 * frame.rows) * ln_of(root));
        }
        Self { frame, isa, axis, rows }
    }

    /// `fill(row, values)` supplies `r`, whose mean is ignored. `slope` has one row more than
    /// the frame, and receives ∂u/∂y on the faces between rows, in pixel heights.
    pub fn solve(&mut self, slope: &mut [T], fill: &mut dyn FnMut(usize, &mut [T])) {
        let Frame { rows, columns } = self.frame;
        let (bottom, modes) = slope[..(rows + 1) * columns].split_at_mut(columns);
        bottom.fill(T::ZERO);
        let Some(axis) = &mut self.axis else {
            fill(0, modes);
            return modes.fill(T::ZERO);
        };
        let [loss, reach, head, tail, weight] = &mut self.rows;
        head.fill(T::ZERO);
        tail.fill(T::ZERO);
        weight.fill(T::ONE);
        for (band, block) in modes.chunks_mut(BAND * columns).enumerate() {
            for (row, values) in block.chunks_exact_mut(columns).enumerate() {
                fill(band * BAND + row, values);
            }
            axis.cosine(Lines::rows(block.len() / columns, columns), block, Direction::Forward);
            dispatch!(self.isa, T, weigh(block, loss, head, tail, weight));
        }
        let mean = tail[0] / T::count(rows);
        modes.iter_mut().step_by(columns).for_each(|row_total| *row_total -= mean);
        // The mirror images of the data below row 0 give the rising recursion its start.
        head[0] = T::ZERO;
        for k in 1..columns {
            head[k] =
                (head[k] + reach[k] * tail[k]) / (T::ONE - reach[k].squared()).max(T::EPSILON);
        }
        dispatch!(self.isa, T, rise(modes, loss, head));
        tail.fill(T::ZERO);
        for block in modes.rchunks_mut(BAND * columns) {
            dispatch!(self.isa, T, fall(block, loss, head, tail));
            axis.cosine(Lines::rows(block.len() / columns, columns), block, Direction::Backward);
        }
        modes[(rows - 1) * columns..].fill(T::ZERO);
    }
}

/// Accumulates Σ ρʲ r_j from the first row in `head`, and from the latest row in `tail`.
#[inline(always)]
fn weigh<T: Real, V: Vector<T>>(
    block: &[T],
    loss: &[T],
    head: &mut [T],
    tail: &mut [T],
    weight: &mut [T],
) {
    let negligible = V::splat(T::EPSILON * T::EPSILON);
    for row in block.chunks_exact(loss.len()) {
        each_vector!(span in loss.len() => {
            let (value, loss) = (V::load(&row[span()]), V::load(&loss[span()]));
            let (power, sum) = (V::load(&weight[span()]), V::load(&tail[span()]));
            power.mul_add(value, V::load(&head[span()])).store(&mut head[span()]);
            (sum.mul_add(-loss, value) + sum).store(&mut tail[span()]);
            power.mul_add(-loss, power).only(negligible.less(power)).store(&mut weight[span()]);
        });
    }
}

/// c_j = r_j + ρ c_(j−1), in place. `last` ends as the top row.
#[inline(always)]
fn rise<T: Real, V: Vector<T>>(modes: &mut [T], loss: &[T], last: &mut [T]) {
    for row in modes.chunks_exact_mut(loss.len()) {
        each_vector!(span in loss.len() => {
            let below = V::load(&last[span()]);
            let value = below.mul_add(-V::load(&loss[span()]), V::load(&row[span()])) + below;
            value.store(&mut row[span()]);
            value.store(&mut last[span()]);
        });
    }
}

/// w_j = ρ (w_(j+1) + c_j − c_(j+1)), in place, scaled for the transform back.
#[inline(always)]
fn fall<T: Real, V: Vector<T>>(block: &mut [T], loss: &[T], above: &mut [T], slope: &mut [T]) {
    let scale = V::splat(T::HALF / T::count(loss.len()));
    for row in block.rchunks_exact_mut(loss.len()) {
        each_vector!(span in loss.len() => {
            let value = V::load(&row[span()]);
            let sum = V::load(&slope[span()]) + (value - V::load(&above[span()]));
            let result = sum.mul_add(-V::load(&loss[span()]), sum);
            value.store(&mut above[span()]);
            result.store(&mut slope[span()]);
            (result * scale).store(&mut row[span()]);
        });
    }
}
