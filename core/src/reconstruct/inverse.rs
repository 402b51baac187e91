//! The inverse-map scheme.
//!
//! The map from detector to object is x = y + ∇u(y), with det(I + ∇∇u) = f = Ψ(y)/Ψ₀(x). Each
//! step sets ∇²u ← √((u_xx − u_yy)² + 4u_xy² + 4f) − 2, the fixed point of Benamou, Froese and
//! Oberman (2010), which stays on the convex branch and never divides by the image.
//!
//! Where the reference Ψ₀ has a sharp edge or is dark, the quotient f would be wild. So a shadow
//! flux D − Ψ₀ tops the reference up to its brightest value D, and the same shadow, carried by
//! the current map, is added to the image: f = det + (Ψ − Ψ₀ det)/D. It cancels at the fixed
//! point. Pixels that are dim in both images are left out, since they say little of the field.

use super::anderson::{self, DEPTH};
use super::state::{Arrays, Header, flag};
use super::sweep::{Shared, Strip, Totals, sweep};
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::numeric::poisson::Poisson;
use crate::numeric::simd::{Isa, Vector, dispatch, each_vector};
use crate::numeric::workers::{Split, Workers, front};
use crate::numeric::{Real, Sum};

/// Takes one step and returns its residual.
pub(super) fn step<T: Real>(
    header: &mut Header,
    arrays: &mut Arrays<'_, T>,
    poisson: &mut Poisson<'_, T>,
    (isa, workers): (Isa, &mut Workers<'_>),
    arena: &mut Arena<'_>,
) -> T {
    let pixels = T::count(arrays.frame.pixels());
    let mixing = header.has(flag::MIXING);
    let remembered = if mixing { header.remembered as usize } else { 0 };
    let depth = anderson::depth::<T>(arrays.frame);
    let (newest, count) = (remembered % depth, remembered.min(depth - 1) + 1);
    let totals = sweep_all(header, arrays, [newest, count], (isa, workers), arena);
    if header.has(flag::REFERENCE | flag::OPEN) {
        *arrays.balance =
            (totals.flux.get() / totals.counts.get()).max(T::of(1e-3)).min(T::of(1e3));
    }

    let (products, means) = arrays.products.split_at_mut(DEPTH * DEPTH);
    means[newest] = totals.change.get() / pixels;
    for i in 0..count {
        let product = totals.products[i].get() / pixels - means[i] * means[newest];
        (products[newest * DEPTH + i], products[i * DEPTH + newest]) = (product, product);
    }
    let residual = products[newest * (DEPTH + 1)].max(T::ZERO).sqrt();
    // A mixture that made things much worse is forgotten.
    let misled = header.iterations > 0 && residual.single() > 2.0 * header.residual;
    let mut weights = anderson::weights(products, count, newest);
    header.remembered = header.remembered.wrapping_add(1);
    if misled {
        weights = core::array::from_fn(|i| if i == newest { T::ONE } else { T::ZERO });
        header.remembered = 0;
    }
    let shift = (0..count).fold(T::ZERO, |shift, i| shift + weights[i] * means[i]);
    let weights = &weights[..if mixing { count } else { 0 }];
    solve(arrays, poisson, workers, &|history, start, unknown| {
        dispatch!(isa, T, mix(history, start, weights, shift, unknown));
    });
    residual
}

#[inline(always)]
fn sweep_all<T: Real>(
    header: &Header,
    arrays: &mut Arrays<'_, T>,
    [newest, count]: [usize; 2],
    (isa, workers): (Isa, &mut Workers<'_>),
    arena: &mut Arena<'_>,
) -> Totals<T> {
    let (frame, mut totals) = (arrays.frame, Totals::ZERO);
    let shared = Shared {
        header,
        frame,
        aspect: *arrays.aspect,
        balance: *arrays.balance,
        brightest: *arrays.brightest,
        image: arrays.image,
        reference: arrays.reference,
        slope: arrays.slope,
        sides: [arrays.edges[0], arrays.edges[1]],
        newest,
        count,
    };
    // The length of a slot of the history, and of its rows, is zero if there is none.
    let slot = arrays.history.len() / (2 * DEPTH);
    let (iterates, mut changes) = arrays.history.split_at_mut(DEPTH * slot);
    let (mut unknown, mut iterate, pitch) =
        (&mut *arrays.unknown, &mut iterates[newest * slot..], slot / frame.rows);
    let mut past: [_; DEPTH] = core::array::from_fn(|_| front(&mut changes, slot));
    workers.run(
        (frame, Split::Fixed, arena),
        |rows| Strip {
            unknown: front(&mut unknown, rows.len() * frame.columns),
            iterate: front(&mut iterate, rows.len() * pitch),
            past: past.each_mut().map(|values| front(values, rows.len() * pitch)),
            totals: Totals::ZERO,
            rows,
        },
        |strip, scratch| {
            dispatch!(isa, T, sweep(&shared, strip, scratch.several(frame.columns + 1)))
        },
        |strip| totals.add(&strip.totals),
    );
    totals
}

type Update<'a, T> = &'a (dyn Fn(&[T], usize, &mut [T]) + Sync);

/// Lets `update(history, start, row)` rewrite each row of ∇²u, and solves for the slope.
fn solve<T: Real>(
    arrays: &mut Arrays<'_, T>,
    poisson: &mut Poisson<'_, T>,
    workers: &mut Workers<'_>,
    update: Update<'_, T>,
) {
    let Frame { rows, columns } = arrays.frame;
    let [left, right, bottom, top] = &arrays.edges;
    let history = &*arrays.history;
    let fill = |row: usize, unknown: &mut [T], values: &mut [T]| {
        update(history, row * columns, unknown);
        values.copy_from_slice(unknown);
        // Flux through an open boundary acts as a source in the pixel beside it.
        values[0] += left[row];
        values[columns - 1] -= right[row];
        if row == 0 {
            values.iter_mut().zip(&**bottom).for_each(|(value, &slope)| *value += slope);
        }
        if row == rows - 1 {
            values.iter_mut().zip(&**top).for_each(|(value, &slope)| *value -= slope);
        }
    };
    poisson.solve(arrays.slope, arrays.unknown, &fill, workers);
    arrays.slope[..columns].copy_from_slice(bottom);
    arrays.slope[rows * columns..].copy_from_slice(top);
}

/// Shifts ∇²u so that its mean matches the flux through the boundary, and solves for the slope.
pub(super) fn start<T: Real>(
    arrays: &mut Arrays<'_, T>,
    poisson: &mut Poisson<'_, T>,
    workers: &mut Workers<'_>,
) {
    let [left, right, bottom, top] =
        [0, 1, 2, 3].map(|side| Sum::over(arrays.edges[side], |slope| slope));
    let excess = Sum::over(arrays.unknown, |value| value) - (right - left + top - bottom);
    let shift = excess / T::count(arrays.frame.pixels());
    solve(arrays, poisson, workers, &|_, _, row| row.iter_mut().for_each(|value| *value -= shift));
}

/// The linear inversion: ∇²u is the contrast itself.
pub(super) fn contrast<T: Real>(header: &Header, arrays: &mut Arrays<'_, T>) {
    for (at, value) in arrays.unknown.iter_mut().enumerate() {
        let sent = arrays.reference[at];
        let level = if header.has(flag::SHARP) { *arrays.brightest } else { sent };
        *value = (arrays.image[at] - sent) / level;
    }
}

#[inline(always)]
fn mix<T: Real, V: Vector<T>>(
    history: &[T],
    start: usize,
    weights: &[T],
    shift: T,
    unknown: &mut [T],
) {
    let pixels = history.len() / (2 * DEPTH);
    each_vector!(span in unknown.len() => {
        let mut sum = if weights.is_empty() { V::load(&unknown[span()]) } else { V::zero() };
        for (slot, &weight) in weights.iter().enumerate() {
            sum = V::load(&history[slot * pixels + start..][span()]).mul_add(V::splat(weight), sum);
        }
        (sum - V::splat(shift)).store(&mut unknown[span()]);
    });
}
