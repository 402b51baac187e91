//! The portable path: plain arrays, which the compiler may vectorise.

use super::{MAX_LANES, Vector};
use crate::numeric::Real;
use bytemuck::{Pod, Zeroable};
use core::ops::{Add, Div, Mul, Neg, Sub};

/// `N` lanes of `T`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Pack<T, const N: usize>(pub [T; N]);

impl<T: Real> Pack<T, 1> {
    #[inline(always)]
    pub fn get(self) -> T {
        self.0[0]
    }
}

impl<T: Real, const N: usize> Pack<T, N> {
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
        impl<T: Real, const N: usize> $name for Pack<T, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(other, T::$method)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Real, const N: usize> Neg for Pack<T, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self, |value, _| -value)
    }
}

impl<T: Real, const N: usize> Vector<T> for Pack<T, N> {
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

/// The square root, by the processor's instruction where `libm` would not use it.
#[inline(always)]
pub(crate) fn sqrt_single(value: f32) -> f32 {
    #[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
    {
        let mut bits = value.to_bits();
        // SAFETY: the hard-float ABI guarantees a single-precision unit, and s15 is declared lost.
        // Rust offers such registers as operands only where there is a double-precision unit too.
        unsafe {
            core::arch::asm!(
                "vmov s15, {0}", "vsqrt.f32 s15, s15", "vmov {0}, s15",
                inout(reg) bits, out("s15") _, options(pure, nomem, nostack),
            );
        }
        f32::from_bits(bits)
    }
    #[cfg(target_arch = "x86_64")]
    {
        use core::arch::x86_64::{_mm_cvtss_f32, _mm_set_ss, _mm_sqrt_ss};
        // SAFETY: SSE is part of x86-64.
        unsafe { _mm_cvtss_f32(_mm_sqrt_ss(_mm_set_ss(value))) }
    }
    #[cfg(not(any(target_arch = "x86_64", all(target_arch = "arm", target_abi = "eabihf"))))]
    libm::sqrtf(value)
}

/// The square root, inlined.
#[inline(always)]
pub(crate) fn sqrt_double(value: f64) -> f64 {
    #[cfg(target_arch = "x86_64")]
    {
        use core::arch::x86_64::{_mm_cvtsd_f64, _mm_set_sd, _mm_sqrt_sd};
        // SAFETY: SSE2 is part of x86-64.
        unsafe { _mm_cvtsd_f64(_mm_sqrt_sd(_mm_set_sd(value), _mm_set_sd(value))) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    libm::sqrt(value)
}
