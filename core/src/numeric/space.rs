//! Three-vectors, of reals or of lanes.

use core::ops::{Add, Mul, Sub};

#[inline(always)]
pub(crate) fn dot<A: Copy + Add<Output = A> + Mul<Output = A>>(a: [A; 3], b: [A; 3]) -> A {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn cross<A: Copy + Sub<Output = A> + Mul<Output = A>>(a: [A; 3], b: [A; 3]) -> [A; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
pub(crate) fn scale<A: Copy + Mul<Output = A>>(a: [A; 3], factor: A) -> [A; 3] {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// `start + direction × distance`.
#[inline(always)]
pub(crate) fn along<A: Copy + Add<Output = A> + Mul<Output = A>>(
    start: [A; 3],
    direction: [A; 3],
    distance: A,
) -> [A; 3] {
    let step = scale(direction, distance);
    [start[0] + step[0], start[1] + step[1], start[2] + step[2]]
}

pub(crate) fn norm(a: [f64; 3]) -> f64 {
    libm::sqrt(dot(a, a))
}
