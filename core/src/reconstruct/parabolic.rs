//! The paper's scheme: ∂φ/∂t = ln(Ψ(x + ∇φ) det(I + ∇∇φ) / Ψ₀(x)), stepped explicitly.

use super::sample::sample;
use super::state::Arrays;
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::numeric::math::ln;
use crate::numeric::simd::{Isa, Vector, dispatch};
use crate::numeric::{Real, Sum};

/// The share of the stability limit that each step takes.
const SAFETY: f64 = 0.8;
/// The logarithm needs flux everywhere; this is the least that it is given.
pub(super) const LEAST_FLUX: f64 = 0.02;
/// The least stretch of a cell, which keeps the logarithm finite should the map fold.
const LEAST_STRETCH: f64 = 1e-3;

/// Takes one step and returns its residual, the rms of the rate about its mean.
pub(super) fn step<T: Real>(arrays: &mut Arrays<'_, T>, isa: Isa, arena: &mut Arena<'_>) -> T {
    let rows = arena.several::<T, 3>(arrays.frame.columns + 2);
    dispatch!(isa, T, advance(arrays, rows))
}

/// Copies a row with one mirrored pixel at each end.
#[inline(always)]
fn pad<T: Real>(potential: &[T], row: usize, padded: &mut [T]) {
    let columns = padded.len() - 2;
    padded[1..=columns].copy_from_slice(&potential[row * columns..][..columns]);
    (padded[0], padded[columns + 1]) = (padded[1], padded[columns]);
}

#[inline(always)]
fn advance<T: Real, V: Vector<T>>(arrays: &mut Arrays<'_, T>, mut lines: [&mut [T]; 3]) -> T {
    let Frame { rows, columns } = arrays.frame;
    let squash = V::splat(T::ONE / arrays.aspect.squared());
    let (half, least) = (V::of(0.5), V::of(LEAST_STRETCH));
    let (mut total, mut squares, mut stiffness) = (Sum::ZERO, Sum::ZERO, V::one());
    pad(arrays.unknown, 0, lines[1]);
    pad(arrays.unknown, 0, lines[2]);
    for row in 0..rows {
        lines.rotate_left(1);
        pad(arrays.unknown, (row + 1).min(rows - 1), lines[2]);
        let [low, mid, high] = &lines;
        let (mut sum, mut square) = (V::zero(), V::zero());
        for i in (0..columns).step_by(V::LANES) {
            let inside = V::ramp(0).less(V::splat(T::count(columns - i)));
            let (west, centre, east) =
                (V::load(&mid[i..]), V::load(&mid[i + 1..]), V::load(&mid[i + 2..]));
            let (south, north) = (V::load(&low[i + 1..]), V::load(&high[i + 1..]));
            let wide = (V::one() + ((east - centre) + (west - centre))).max(least);
            let tall = ((north - centre) + (south - centre)).mul_add(squash, V::one()).max(least);
            let twist = (V::load(&high[i + 2..]) - V::load(&high[i..]))
                - (V::load(&low[i + 2..]) - V::load(&low[i..]));
            let area = wide * tall;
            let determinant =
                (twist * twist).mul_add(squash * V::of(-1.0 / 16.0), area).max(area * V::of(0.01));
            let x = (east - west).mul_add(half, V::ramp(i));
            let y = (north - south).mul_add(half * squash, V::splat(T::count(row)));
            let seen = sample(arrays.image, arrays.frame, x, y);
            let sent = V::load(&arrays.reference[row * columns + i..]);
            let rate = ln(V::select(inside, seen * determinant / sent, V::one()));
            rate.store(&mut arrays.slope[row * columns + i..(row + 1) * columns]);
            (sum, square) = (sum + rate, rate.mul_add(rate, square));
            // The linearised equation diffuses with the inverse of the Jacobian matrix.
            stiffness =
                stiffness.max((wide.mul_add(squash, tall) / determinant + rate.abs()).only(inside));
        }
        total.add(sum.sum());
        squares.add(square.sum());
    }
    let pixels = T::count(rows * columns);
    let mean = total.get() / pixels;
    let stiffest = stiffness.lanes().iter().fold(T::ONE, |most, &lane| most.max(lane));
    let interval = T::of(0.5 * SAFETY) / stiffest;
    for (potential, &rate) in arrays.unknown.iter_mut().zip(&*arrays.slope) {
        *potential += interval * (rate - mean);
    }
    (squares.get() / pixels - mean * mean).max(T::ZERO).sqrt()
}

/// Replaces the image and the reference by ∇φ in pixels, and φ by −∇²φ.
pub(super) fn displace<T: Real>(arrays: &mut Arrays<'_, T>) {
    let Frame { rows, columns } = arrays.frame;
    let squash = T::ONE / arrays.aspect.squared();
    for row in 0..rows {
        for column in 0..columns {
            let at = row * columns + column;
            let rise = |y: usize, x: usize| arrays.unknown[y * columns + x] - arrays.unknown[at];
            let (west, east) =
                (rise(row, column.saturating_sub(1)), rise(row, (column + 1).min(columns - 1)));
            let (south, north) =
                (rise(row.saturating_sub(1), column), rise((row + 1).min(rows - 1), column));
            arrays.image[at] = T::HALF * (east - west);
            arrays.reference[at] = T::HALF * squash * (north - south);
            arrays.slope[at] = -(east + west + squash * (north + south));
        }
    }
    arrays.unknown.copy_from_slice(&arrays.slope[..rows * columns]);
}
