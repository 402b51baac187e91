//! Poisson's equation ∇²u = r on a pixel grid with a closed boundary.
//!
//! The solver returns the slope of `u` along y, never `u` itself: all second derivatives follow
//! from that slope and `r` by one difference, so they stay accurate in `f32`. It takes a cosine
//! transform along x. Each mode's tridiagonal system along y has constant coefficients, so it
//! factors into a rising and a falling recursion with one ratio ρ and needs no table of pivots.
//!
//! Strips of rows are solved apart. Each first sums its own rows; those sums give both recursions'
//! values at its ends, from which it carries them on.

use super::fft::axis::{self, Recipe};
use super::fft::{Direction, Lines};
use super::math::turn;
use super::simd::{Isa, Vector, dispatch, each_vector};
use super::workers::{BAND, MOST_STRIPS, Split, Workers, front};
use super::{Precision, Real};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use core::ops::Range;

/// Supplies a row of `r`: `fill(row, its row of the caller's array, values)`.
pub(crate) type Fill<'a, T> = &'a (dyn Fn(usize, &mut [T], &mut [T]) + Sync);

pub(crate) struct Poisson<'w, T> {
    frame: Frame,
    isa: Isa,
    /// Absent for a single row, where the slope along y is zero.
    recipe: Option<Recipe<'w, T>>,
    scratch: Arena<'w>,
    /// 1 − ρ for each mode.
    loss: &'w [T],
    /// The [`Ends`] of an image that is one strip.
    ends: &'w mut [T],
}

/// What [`Poisson::new`] takes.
pub(crate) const fn need(frame: Frame, precision: Precision) -> Need {
    if frame.rows == 1 {
        return Need::NONE;
    }
    axis::need(frame.columns, frame.rows, false, precision).reals(5, frame.columns, precision)
}

/// What each thread of the workers needs, and each strip.
pub(crate) const fn workers_need(frame: Frame, precision: Precision) -> [Need; 2] {
    [axis::scratch_need(frame.columns, frame.rows), Need::NONE.reals(3, frame.columns, precision)]
}

/// For each mode of a strip of n rows: Σ ρʲ r_j from its first row and from its last, and ρⁿ. The
/// first two then become the starts of its rising and its falling recursion.
struct Ends<'a, T> {
    head: &'a mut [T],
    tail: &'a mut [T],
    weight: &'a mut [T],
}

impl<'a, T> Ends<'a, T> {
    fn take(values: &mut &'a mut [T], columns: usize) -> Self {
        Self {
            head: front(values, columns),
            tail: front(values, columns),
            weight: front(values, columns),
        }
    }
}

impl<'w, T: Real> Poisson<'w, T> {
    /// `aspect` is a pixel's height over its width.
    pub fn new(frame: Frame, aspect: T, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let is_plane = frame.rows > 1;
        let recipe = is_plane.then(|| Recipe::new(frame.columns, frame.rows, false, isa, arena));
        let scratch = arena.part(if is_plane {
            axis::scratch_need(frame.columns, frame.rows)
        } else {
            Need::NONE
        });
        let loss = arena.take::<T>(if is_plane { frame.columns } else { 0 });
        for (k, loss) in loss.iter_mut().enumerate() {
            // ρ + 1/ρ = 2 + 4s², solved without cancellation.
            let s = aspect * turn::<T>(k, 4 * frame.columns).1;
            *loss = T::TWO * s / (s + (T::ONE + s * s).sqrt());
        }
        Self { frame, isa, recipe, scratch, ends: arena.take(3 * loss.len()), loss }
    }

    /// `fill` supplies `r`, whose mean is ignored, and may change its rows of `own`, which is an image or
    /// is empty. `slope` has one row more than the frame, and receives ∂u/∂y on the faces between
    /// rows, in pixel heights.
    pub fn solve(
        &mut self,
        slope: &mut [T],
        mut own: &mut [T],
        fill: Fill<'_, T>,
        workers: &mut Workers<'_>,
    ) {
        let (frame @ Frame { rows, columns }, loss, isa) = (self.frame, self.loss, self.isa);
        let (bottom, modes) = slope[..(rows + 1) * columns].split_at_mut(columns);
        bottom.fill(T::ZERO);
        let Some(recipe) = &self.recipe else {
            fill(0, own, modes);
            return modes.fill(T::ZERO);
        };
        let (mut workers, pitch) = (workers.lend(), own.len() / rows);
        let kept = workers
            .kept(frame)
            .map(|kept| kept.take::<T>(3 * columns * Workers::rows(frame).len()));
        let is_split = kept.is_some();
        let ends = kept.unwrap_or(self.ends);

        let (mut rest, mut sums) = (&mut *modes, &mut *ends);
        workers.run(
            (frame, Split::Fixed, &mut self.scratch),
            |rows| {
                (
                    rows.start,
                    front(&mut rest, rows.len() * columns),
                    front(&mut own, rows.len() * pitch),
                    Ends::take(&mut sums, columns),
                )
            },
            |(first, modes, own, Ends { head, tail, weight }), scratch| {
                let mut axis = recipe.with(scratch);
                head.fill(T::ZERO);
                tail.fill(T::ZERO);
                weight.fill(T::ONE);
                for (band, block) in modes.chunks_mut(BAND * columns).enumerate() {
                    for (values, row) in block.chunks_exact_mut(columns).zip(band * BAND..) {
                        fill(*first + row, &mut own[row * pitch..][..pitch], values);
                    }
                    axis.cosine(
                        Lines::rows(block.len() / columns, columns),
                        block,
                        Direction::Forward,
                    );
                    dispatch!(isa, T, weigh(block, loss, head, tail, weight));
                }
            },
            |_| (),
        );
        let mean = if is_split {
            join::<T, MOST_STRIPS>(loss, ends, Workers::rows(frame))
        } else {
            join::<T, 1>(loss, ends, core::iter::once(0..rows))
        };

        let (mut rest, mut starts) = (&mut *modes, ends);
        workers.run(
            (frame, Split::Fixed, &mut self.scratch),
            |rows| (front(&mut rest, rows.len() * columns), Ends::take(&mut starts, columns)),
            |(modes, Ends { head, tail, .. }), scratch| {
                let mut axis = recipe.with(scratch);
                modes.iter_mut().step_by(columns).for_each(|row_total| *row_total -= mean);
                dispatch!(isa, T, rise(modes, loss, head));
                for block in modes.rchunks_mut(BAND * columns) {
                    dispatch!(isa, T, fall(block, loss, head, tail));
                    axis.cosine(
                        Lines::rows(block.len() / columns, columns),
                        block,
                        Direction::Backward,
                    );
                }
            },
            |_| (),
        );
        modes[(rows - 1) * columns..].fill(T::ZERO);
    }
}

/// Turns up to `N` strips' sums into the starts of their recursions. Returns the mean of a row's total.
///
/// With c the rising sum and d the falling one, the slope between two rows is ρ(c − d)/(1 + ρ).
fn join<T: Real, const N: usize>(
    loss: &[T],
    mut values: &mut [T],
    rows: impl Iterator<Item = Range<usize>>,
) -> T {
    let mut strips: heapless::Vec<_, N> =
        rows.map(|rows| (T::count(rows.len()), Ends::take(&mut values, loss.len()))).collect();
    let (total, rows) = strips.iter().fold((T::ZERO, T::ZERO), |(total, rows), (count, ends)| {
        (total + ends.tail[0], rows + *count)
    });
    let mean = total / rows;
    for (count, ends) in &mut strips {
        ends.head[0] -= *count * mean;
        ends.tail[0] -= *count * mean;
    }
    for (k, &loss) in loss.iter().enumerate() {
        let (mut head, mut tail, mut reach) = (T::ZERO, T::ZERO, T::ONE);
        for (_, ends) in &strips {
            (head, tail, reach) = (
                head + reach * ends.head[k],
                ends.tail[k] + ends.weight[k] * tail,
                reach * ends.weight[k],
            );
            reach = if reach < T::EPSILON * T::EPSILON { T::ZERO } else { reach };
        }
        // The mirror images of the data beyond the first and the last row give the two their starts.
        let mut rising = if k == 0 {
            T::ZERO
        } else {
            (head + reach * tail) / (T::ONE - reach.squared()).max(T::EPSILON)
        };
        let mut below = [T::ZERO; N];
        for ((_, ends), below) in strips.iter().zip(&mut below) {
            (*below, rising) = (rising, ends.tail[k] + ends.weight[k] * rising);
        }
        let mut falling = rising;
        for ((_, ends), &below) in strips.iter_mut().zip(&below).rev() {
            ends.tail[k] = (rising - falling) / (T::TWO - loss);
            (rising, falling) = (below, ends.head[k] + ends.weight[k] * falling);
            ends.head[k] = below;
        }
    }
    mean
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
