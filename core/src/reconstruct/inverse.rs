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
use super::sample::sample;
use super::state::{Arrays, Header, flag};
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::numeric::poisson::Poisson;
use crate::numeric::simd::{Isa, Vector, dispatch, each_vector};
use crate::numeric::{Real, Sum};

/// Shares of the brightest flux over which a pixel fades in, in the reference and in the image.
/// The image's are higher, so that stray counts in the dark do not count. Over the third range a
/// cell's centre comes to speak for all of it.
const FADE: [[f64; 2]; 3] = [[0.03, 0.1], [0.15, 0.4], [0.4, 0.8]];
/// The ∇²u beyond which a cell may reach flux that its centre misses.
const SWOLLEN: f64 = 0.2;

/// Sums over the image that one sweep collects.
struct Totals<T> {
    /// The newest change against each remembered one.
    products: [Sum<T>; DEPTH],
    change: Sum<T>,
    /// The reference's flux inside the image's preimage.
    flux: Sum<T>,
    /// The image's flux.
    counts: Sum<T>,
}

/// Takes one step and returns its residual.
pub(super) fn step<T: Real>(
    header: &mut Header,
    arrays: &mut Arrays<'_, T>,
    poisson: &mut Poisson<'_, T>,
    isa: Isa,
    arena: &mut Arena<'_>,
) -> T {
    let pixels = T::count(arrays.frame.pixels());
    let mixing = header.has(flag::MIXING);
    let remembered = if mixing { header.remembered as usize } else { 0 };
    let (newest, count) = (remembered % DEPTH, remembered.min(DEPTH - 1) + 1);
    let rows = arena.several::<T, 5>(arrays.frame.columns + 1);
    let totals = dispatch!(isa, T, sweep(header, arrays, newest, count, rows));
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
    solve(arrays, poisson, &mut |history, start, unknown| {
        dispatch!(isa, T, mix(history, start, weights, shift, unknown));
    });
    residual
}

type Update<'a, T> = &'a mut dyn FnMut(&[T], usize, &mut [T]);

/// Lets `update(history, start, row)` rewrite each row of ∇²u, and solves for the slope.
fn solve<T: Real>(arrays: &mut Arrays<'_, T>, poisson: &mut Poisson<'_, T>, update: Update<'_, T>) {
    let Frame { rows, columns } = arrays.frame;
    let [left, right, bottom, top] = &arrays.edges;
    poisson.solve(arrays.slope, &mut |row, values| {
        let unknown = &mut arrays.unknown[row * columns..][..columns];
        update(arrays.history, row * columns, unknown);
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
    });
    arrays.slope[..columns].copy_from_slice(bottom);
    arrays.slope[rows * columns..].copy_from_slice(top);
}

/// Shifts ∇²u so that its mean matches the flux through the boundary, and solves for the slope.
pub(super) fn start<T: Real>(arrays: &mut Arrays<'_, T>, poisson: &mut Poisson<'_, T>) {
    let [left, right, bottom, top] =
        [0, 1, 2, 3].map(|side| Sum::over(arrays.edges[side], |slope| slope));
    let excess = Sum::over(arrays.unknown, |value| value) - (right - left + top - bottom);
    let shift = excess / T::count(arrays.frame.pixels());
    solve(arrays, poisson, &mut |_, _, row| row.iter_mut().for_each(|value| *value -= shift));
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

/// u_xy² at the corners along the faces below `row`.
#[inline(always)]
fn corner_shear<T: Real>(arrays: &Arrays<'_, T>, row: usize, shear: &mut [T]) {
    let Frame { rows, columns } = arrays.frame;
    let slope = &arrays.slope[row * columns..][..columns];
    let (aspect, inner) = (*arrays.aspect, shear[1..].iter_mut().zip(&slope[1..]).zip(slope));
    inner.for_each(|((square, &east), &west)| *square = ((east - west) * aspect).squared());
    let inner = row.max(1).min(rows - 1);
    for (side, at) in [(0, 0), (1, columns)] {
        let edge = &arrays.edges[side];
        shear[at] = ((edge[inner] - edge[inner.saturating_sub(1)]) / *arrays.aspect).squared();
    }
}

/// ∂u/∂x on the faces between the pixels of `row`, by summing u_xx = ∇²u − u_yy.
pub(super) fn face_slopes<T: Real>(
    frame: Frame,
    [unknown, slope, left, right]: [&[T]; 4],
    row: usize,
    faces: &mut [T],
) {
    let columns = frame.columns;
    let (below, above) = slope[row * columns..][..2 * columns].split_at(columns);
    let mut total = left[row];
    faces[0] = total;
    for (((face, &sum), &low), &high) in
        faces[1..].iter_mut().zip(&unknown[row * columns..]).zip(below).zip(above)
    {
        total += sum - (high - low);
        *face = total;
    }
    // Rounding is spread evenly, so that the last face lands on the boundary.
    let drift = (total - right[row]) / T::count(columns);
    for (face, i) in faces[..=columns].iter_mut().zip(0i32..) {
        *face -= drift * T::integer(i);
    }
}

/// Samples the reference where each pixel of `row` came from.
///
/// A lit pixel whose centre maps into the dark would swell for ever, since its centre stays put.
/// So under a sharp reference, `reached` receives the flux that such a cell's faces have reached.
#[inline(always)]
fn sample_reference<T: Real, V: Vector<T>>(
    arrays: &Arrays<'_, T>,
    row: usize,
    sharp: bool,
    [faces, sent, reached]: [&mut [T]; 3],
) {
    let columns = arrays.frame.columns;
    face_slopes(
        arrays.frame,
        [arrays.unknown, arrays.slope, arrays.edges[0], arrays.edges[1]],
        row,
        faces,
    );
    let (below, above) = arrays.slope[row * columns..][..2 * columns].split_at(columns);
    let half = V::of(0.5);
    for i in (0..columns).step_by(V::LANES) {
        let x = (V::load(&faces[i..]) + V::load(&faces[i + 1..])).mul_add(half, V::ramp(i));
        let y =
            (V::load(&below[i..]) + V::load(&above[i..])).mul_add(half, V::splat(T::count(row)));
        let source = sample(arrays.reference, arrays.frame, x, y);
        source.store(&mut sent[i..columns]);
        if !sharp {
            continue;
        }
        let swelling = V::load(&arrays.unknown[row * columns..][i..columns]) - V::of(SWOLLEN);
        let share = swelling.max(V::zero())
            * (V::one() - fade(source / V::splat(*arrays.brightest), FADE[2]));
        let mut around = source * V::of(-4.0);
        let swollen = V::any(V::zero().less(share));
        for (dx, dy) in [(-1, 0), (1, 0), (0, -1), (0, 1)].into_iter().filter(|_| swollen) {
            let reach = swelling.mul_add(half, half);
            let (x, y) = (
                reach.mul_add(V::splat(T::integer(dx)), x),
                reach.mul_add(V::splat(T::integer(dy)), y),
            );
            around = around + sample(arrays.reference, arrays.frame, x, y);
        }
        (around * share * V::of(0.25)).store(&mut reached[i..columns]);
    }
}

#[inline(always)]
fn fade<T: Real, V: Vector<T>>(share: V, [from, to]: [f64; 2]) -> V {
    ((share - V::of(from)) * V::of(1.0 / (to - from))).max(V::zero()).min(V::one())
}

/// Computes the new right-hand side, into the history or in place.
#[inline(always)]
fn sweep<T: Real, V: Vector<T>>(
    header: &Header,
    arrays: &mut Arrays<'_, T>,
    newest: usize,
    count: usize,
    [mut lower, mut upper, faces, sent, reached]: [&mut [T]; 5],
) -> Totals<T> {
    let (frame, columns) = (arrays.frame, arrays.frame.columns);
    let [mixing, uneven, sharp] =
        [flag::MIXING, flag::REFERENCE, flag::SHARP].map(|bit| header.has(bit));
    let dimming = V::splat(T::ONE / *arrays.brightest);
    let (balance, two, four) = (V::splat(*arrays.balance), V::of(2.0), V::of(4.0));
    let mut totals = Totals {
        products: [Sum::ZERO; DEPTH],
        change: Sum::ZERO,
        flux: Sum::ZERO,
        counts: Sum::ZERO,
    };
    corner_shear(arrays, 0, upper);
    for row in 0..frame.rows {
        core::mem::swap(&mut lower, &mut upper);
        corner_shear(arrays, row + 1, upper);
        if uneven {
            sample_reference::<T, V>(arrays, row, sharp, [&mut *faces, &mut *sent, &mut *reached]);
        }
        let start = row * columns;
        let image = &arrays.image[start..][..columns];
        let (below, above) = arrays.slope[start..][..2 * columns].split_at(columns);
        let unknown = &mut arrays.unknown[start..][..columns];
        let (mut products, [mut changes, mut flux, mut counts]) =
            ([V::zero(); DEPTH], [V::zero(); 3]);
        let corners =
            [&lower[..columns], &lower[1..=columns], &upper[..columns], &upper[1..=columns]];
        // This row of the newest iterate, and of each remembered change.
        let (mut iterate, mut past): (&mut [T], [&mut [T]; DEPTH]) = Default::default();
        for (slot, values) in arrays.history.chunks_exact_mut(frame.pixels()).enumerate() {
            if slot == newest {
                iterate = &mut values[start..][..columns];
            } else if slot >= DEPTH {
                past[slot - DEPTH] = &mut values[start..][..columns];
            }
        }
        each_vector!(span in columns => {
            let inside = V::ramp(0).less(V::splat(T::count(span().len())));
            let laplacian = V::load(&unknown[span()]);
            let stretch = (V::load(&above[span()]) - V::load(&below[span()])).mul_add(-two, laplacian);
            let twist = (V::load(&corners[0][span()]) + V::load(&corners[1][span()]))
                + (V::load(&corners[2][span()]) + V::load(&corners[3][span()]));
            let shear = stretch.mul_add(stretch, twist);
            let determinant = (laplacian + two).mul_add(laplacian + two, -shear) * V::of(0.25);
            let mut seen = V::load(&image[span()]);
            let mut wanted = seen * balance;
            let mut carried = determinant;
            if uneven {
                let source = V::load(&sent[span()]);
                carried = source * determinant;
                if sharp {
                    let weight =
                        fade(source * dimming, FADE[0]).max(fade(wanted * dimming, FADE[1]));
                    (carried, seen) = ((carried + V::load(&reached[span()])) * weight, seen * weight);
                    wanted = seen
                        .mul_add(balance, -carried)
                        .mul_add(dimming, determinant)
                        .max(V::zero());
                } else {
                    wanted = wanted / source.max(V::of(1e-9));
                }
            }
            // Along a line the equation is linear, and is solved at once.
            let target = if frame.is_lineout() {
                wanted - V::one()
            } else {
                wanted.mul_add(four, shear).sqrt() - two
            };
            let change = (target - laplacian).only(inside);
            (flux, counts) = (flux + carried.only(inside), counts + seen);
            changes = changes + change;
            if mixing {
                target.store(&mut iterate[span()]);
                change.store(&mut past[newest][span()]);
                for (slot, product) in products.iter_mut().enumerate() {
                    if slot < count {
                        *product = change.mul_add(V::load(&past[slot][span()]), *product);
                    }
                }
            } else {
                target.store(&mut unknown[span()]);
                products[0] = change.mul_add(change, products[0]);
            }
        });
        for (total, product) in totals.products.iter_mut().zip(products) {
            total.add(product.sum());
        }
        totals.change.add(changes.sum());
        totals.flux.add(flux.sum());
        totals.counts.add(counts.sum());
    }
    totals
}
