//! Bilinear look-ups in an image, a vector of points at a time.

use crate::array::Frame;
use crate::numeric::Real;
use crate::numeric::simd::{MAX_LANES, Vector};

/// The image at points given in pixel indices; beyond its edge, the nearest value.
#[inline(always)]
pub(super) fn sample<T: Real, V: Vector<T>>(
    image: &[T],
    Frame { rows, columns }: Frame,
    x: V,
    y: V,
) -> V {
    let (mut cell, mut parts) = ([x, y], [x, y]);
    for (axis, size) in [columns, rows].into_iter().enumerate() {
        let clamped = cell[axis].max(V::zero()).min(V::splat(T::count(size - 1)));
        cell[axis] = clamped.floor().min(V::splat(T::count(size.saturating_sub(2))));
        parts[axis] = clamped - cell[axis];
    }
    let mut first = [0; MAX_LANES];
    for (lane, at) in first[..V::LANES].iter_mut().enumerate() {
        *at = cell[1].lanes()[lane].whole() * columns as u32 + cell[0].lanes()[lane].whole();
    }
    let (right, up) = (u32::from(columns > 1), if rows > 1 { columns as u32 } else { 0 });
    let (a, b) = (V::gather(image, &first, 0), V::gather(image, &first, right));
    let (c, d) = (V::gather(image, &first, up), V::gather(image, &first, up + right));
    let (low, high) = ((b - a).mul_add(parts[0], a), (d - c).mul_add(parts[0], c));
    (high - low).mul_add(parts[1], low)
}
