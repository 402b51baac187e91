//! One pass of the inverse-map scheme over a strip of rows: the new right-hand side.

use super::anderson::DEPTH;
use super::sample::sample;
use super::state::{Header, flag};
use crate::array::Frame;
use crate::numeric::simd::{Vector, each_vector};
use crate::numeric::{Real, Sum};
use core::ops::Range;

/// The shares of the brightest flux over which a pixel fades in, in the reference and in the image.
/// The image's are higher, so that stray counts in the dark do not count.
const REFERENCE_FADE: [f64; 2] = [0.03, 0.1];
const IMAGE_FADE: [f64; 2] = [0.15, 0.4];
/// Over these, a cell's centre comes to speak for all of it.
const CENTRE_FADE: [f64; 2] = [0.4, 0.8];
/// The ∇²u beyond which a cell may reach flux that its centre misses.
const SWOLLEN: f64 = 0.2;

/// What every strip reads.
pub(super) struct Shared<'a, T> {
    pub header: &'a Header,
    pub frame: Frame,
    pub aspect: T,
    pub balance: T,
    pub brightest: T,
    pub image: &'a [T],
    pub reference: &'a [T],
    pub slope: &'a [T],
    /// ∂u/∂x on the left and the right faces.
    pub sides: [&'a [T]; 2],
    /// The slot of the history to fill, and the number in use.
    pub newest: usize,
    pub count: usize,
}

/// Sums over pixels.
pub(super) struct Totals<T> {
    /// The newest change against each remembered one.
    pub products: [Sum<T>; DEPTH],
    pub change: Sum<T>,
    /// The reference's flux inside the image's preimage.
    pub flux: Sum<T>,
    /// The image's flux.
    pub counts: Sum<T>,
}

impl<T: Real> Totals<T> {
    pub const ZERO: Self = Self {
        products: [Sum::ZERO; DEPTH],
        change: Sum::ZERO,
        flux: Sum::ZERO,
        counts: Sum::ZERO,
    };

    pub fn add(&mut self, other: &Self) {
        self.products.iter_mut().zip(other.products).for_each(|(sum, more)| sum.add(more.get()));
        self.change.add(other.change.get());
        self.flux.add(other.flux.get());
        self.counts.add(other.counts.get());
    }
}

/// A strip's own rows of ∇²u, of the newest iterate and of each remembered change.
pub(super) struct Strip<'a, T> {
    pub rows: Range<usize>,
    pub unknown: &'a mut [T],
    pub iterate: &'a mut [T],
    pub past: [&'a mut [T]; DEPTH],
    pub totals: Totals<T>,
}

/// u_xy² at the corners along the faces below `row`.
#[inline(always)]
fn corner_shear<T: Real>(arrays: &Shared<'_, T>, row: usize, shear: &mut [T]) {
    let Frame { rows, columns } = arrays.frame;
    let slope = &arrays.slope[row * columns..][..columns];
    let (aspect, inner) = (arrays.aspect, shear[1..].iter_mut().zip(&slope[1..]).zip(slope));
    inner.for_each(|((square, &east), &west)| *square = ((east - west) * aspect).squared());
    let inner = row.max(1).min(rows - 1);
    for (side, at) in [(0, 0), (1, columns)] {
        let edge = arrays.sides[side];
        shear[at] = ((edge[inner] - edge[inner.saturating_sub(1)]) / arrays.aspect).squared();
    }
}

/// ∂u/∂x on the faces between the pixels of `row`, by summing u_xx = ∇²u − u_yy. `unknown` starts at that row.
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
    for (((face, &sum), &low), &high) in faces[1..].iter_mut().zip(unknown).zip(below).zip(above) {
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
    arrays: &Shared<'_, T>,
    (row, unknown): (usize, &[T]),
    sharp: bool,
    [faces, sent, reached]: [&mut [T]; 3],
) {
    let columns = arrays.frame.columns;
    face_slopes(
        arrays.frame,
        [unknown, arrays.slope, arrays.sides[0], arrays.sides[1]],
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
        let swelling = V::load(&unknown[i..columns]) - V::of(SWOLLEN);
        let share = swelling.max(V::zero())
            * (V::one() - fade(source / V::splat(arrays.brightest), CENTRE_FADE));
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
pub(super) fn sweep<T: Real, V: Vector<T>>(
    arrays: &Shared<'_, T>,
    strip: &mut Strip<'_, T>,
    [mut lower, mut upper, faces, sent, reached]: [&mut [T]; 5],
) {
    let (&Shared { header, newest, count, .. }, totals) = (arrays, &mut strip.totals);
    let (frame, columns) = (arrays.frame, arrays.frame.columns);
    let [mixing, uneven, sharp] =
        [flag::MIXING, flag::REFERENCE, flag::SHARP].map(|bit| header.has(bit));
    let dimming = V::splat(T::ONE / arrays.brightest);
    let (balance, two, four) = (V::splat(arrays.balance), V::of(2.0), V::of(4.0));
    corner_shear(arrays, strip.rows.start, upper);
    for row in strip.rows.clone() {
        core::mem::swap(&mut lower, &mut upper);
        corner_shear(arrays, row + 1, upper);
        let own = (row - strip.rows.start) * columns;
        let unknown = &mut strip.unknown[own..][..columns];
        if uneven {
            sample_reference::<T, V>(
                arrays,
                (row, unknown),
                sharp,
                [&mut *faces, &mut *sent, &mut *reached],
            );
        }
        let start = row * columns;
        let image = &arrays.image[start..][..columns];
        let (below, above) = arrays.slope[start..][..2 * columns].split_at(columns);
        let (mut products, [mut changes, mut flux, mut counts]) =
            ([V::zero(); DEPTH], [V::zero(); 3]);
        let corners =
            [&lower[..columns], &lower[1..=columns], &upper[..columns], &upper[1..=columns]];
        let remembered = if mixing { own..own + columns } else { 0..0 };
        let iterate = &mut strip.iterate[remembered.clone()];
        let past = strip.past.each_mut().map(|values| &mut values[remembered.clone()]);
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
                        fade(source * dimming, REFERENCE_FADE).max(fade(wanted * dimming, IMAGE_FADE));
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
}
