//! The portable path: plain arrays, which the compiler may vectorise.

use super::{MAX_LANES, Vector};
use crate::numeric::Scalar;
use bytemuck::{Pod, Zeroable};
use core::ops::{Add, Div, Mul, Neg, Sub};

/// `N` lanes of `T`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Pack<T, const N: usize>(pub [T; N]);

impl<T: Scalar> Pack<T, 1> {
    #[inline(always)]
    pub fn get(self) -> T {
        self.0[0]
    }
}

impl<T: Scalar, const N: usize> Pack<T, N> {
    #[inline(always)]
    fn with(mut self, other: Self, operation: impl Fn(T, T) -> T) -> Self {
        for i in 0..N {
            self.0[i] = operation(self.0[i], other.0[i]);
        }
        self
    }

    #[inline(always)]
    fn test(self, other: Self, holds: impl Fn(T, T) -> bool) -> u32 {
        (0..N).fold(0, |bits, i| bits | u32::from(holds(self.0[i], other.0[i])) << i)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Scalar, const N: usize> $name for Pack<T, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(other, T::$method)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Scalar, const N: usize> Neg for Pack<T, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self, |value, _| -value)
    }
}

impl<T: Scalar, const N: usize> Vector<T> for Pack<T, N> {
    const LANES: usize = N;
    type Mask = u32;

    #[inline(never)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn splat(value: T) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    fn load(source: &[T]) -> Self {
        match source.first_chunk() {
            Some(&lanes) => Self(lanes),
            None => Self(core::array::from_fn(|i| source.get(i).copied().unwrap_or(T::ZERO))),
        }
    }

    #[inline(always)]
    fn store(self, target: &mut [T]) {
        match target.first_chunk_mut() {
            Some(lanes) => *lanes = self.0,
            None => target.iter_mut().zip(self.0).for_each(|(slot, lane)| *slot = lane),
        }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.with(self, |value, _| value.sqrt())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.with(other, T::min)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.with(other, T::max)
    }

    #[inline(always)]
    fn floor(self) -> Self {
        self.with(self, |value, _| {
            let whole = T::integer(value.truncated());
            if whole > value { whole - T::ONE } else { whole }
        })
    }

    #[inline(always)]
    fn less(self, other: Self) -> u32 {
        self.test(other, |a, b| a < b)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> u32 {
        self.test(other, |a, b| a <= b)
    }

    #[inline(always)]
    fn select(mask: u32, yes: Self, no: Self) -> Self {
        Self(core::array::from_fn(|i| if mask >> i & 1 == 1 { yes.0[i] } else { no.0[i] }))
    }

    #[inline(always)]
    fn bits(mask: u32) -> u32 {
        mask & ((1 << N) - 1)
    }

    #[inline(always)]
    fn transpose(square: &mut [Self; MAX_LANES]) {
        for i in 0..N {
            for j in 0..i {
                (square[i].0[j], square[j].0[i]) = (square[j].0[i], square[i].0[j]);
            }
        }
    }

    #[inline(always)]
    fn unzip(first: Self, second: Self) -> (Self, Self) {
        let at = |i: usize| if i < N { first.0[i] } else { second.0[i - N] };
        (Self(core::array::from_fn(|i| at(2 * i))), Self(core::array::from_fn(|i| at(2 * i + 1))))
    }

    #[inline(always)]
    fn zip(even: Self, odd: Self) -> (Self, Self) {
        let at = |i: usize| if i.is_multiple_of(2) { even.0[i / 2] } else { odd.0[i / 2] };
        (Self(core::array::from_fn(at)), Self(core::array::from_fn(|i| at(i + N))))
    }
}
