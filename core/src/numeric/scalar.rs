//! The two working precisions. Code that is generic over [`Scalar`] does no `f64` arithmetic
//! when it runs in `f32`, since a Cortex-M4F would have to emulate it.

use super::simd::sqrt;
use crate::array::Element;
use bytemuck::{Pod, Zeroable};
use core::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// The precision of the arithmetic and the workspace. Arrays may hold either type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Double precision; needs the `f64` feature.
    F64,
    /// Single precision.
    F32,
}

impl Precision {
    /// `F64`, or `F32` in a build without the `f64` feature.
    pub const DEFAULT: Self = if cfg!(feature = "f64") { Self::F64 } else { Self::F32 };

    /// The size of one real.
    pub const fn bytes(self) -> usize {
        match self {
            Self::F64 => 8,
            Self::F32 => 4,
        }
    }
}

/// Evaluates `$body`, a `Result`, with `$t` naming the real type of `$precision`.
macro_rules! with_precision {
    ($precision:expr, $t:ident => $body:expr) => {
        match $precision {
            $crate::Precision::F32 => {
                type $t = f32;
                $body
            }
            #[cfg(feature = "f64")]
            $crate::Precision::F64 => {
                type $t = f64;
                $body
            }
            #[cfg(not(feature = "f64"))]
            $crate::Precision::F64 => Err($crate::Error::new(
                $crate::ErrorKind::Unsupported,
                "precision",
                "this build has no f64 arithmetic; choose f32",
            )),
        }
    };
}
pub(crate) use with_precision;

/// `f32` or `f64`.
pub(crate) trait Scalar:
    Element
    + Pod
    + Send
    + Sync
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    const IS_SINGLE: bool;
    const PRECISION: Precision;
    const ZERO: Self;
    const HALF: Self;
    const ONE: Self;
    const TWO: Self;
    const EPSILON: Self;
    const NAN: Self;
    /// Large, yet 2²⁸ of them still add up to a finite number.
    const HUGE: Self;
    /// The reciprocal of [`Self::HUGE`].
    const TINY: Self;

    fn count(value: usize) -> Self;
    fn integer(value: i32) -> Self;
    /// Rounds towards zero, saturating; NaN gives 0.
    fn truncated(self) -> i32;
    /// A whole number below 2²³ as an integer; unlike a cast, this vectorises.
    fn whole(self) -> u32;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn is_nan(self) -> bool;
    /// The mantissa in [1, 2) and the exponent of a positive normal number.
    fn split(self) -> (Self, Self);
    /// 2 to the power of a whole number within the range of exponents.
    fn power_of_two(self) -> Self;
    /// A uniform deviate strictly between 0 and 1.
    fn unit(bits: u32) -> Self;

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::from_double(value)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    /// `self <= limit`: false for NaN, so its negation catches NaN too.
    #[inline(always)]
    fn at_most(self, limit: Self) -> bool {
        self <= limit
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }
}

macro_rules! scalar {
    ($t:ident, $bits:ident, $precision:ident, $huge:expr, $sqrt:path) => {
        impl Scalar for $t {
            const IS_SINGLE: bool = size_of::<$t>() == 4;
            const PRECISION: Precision = Precision::$precision;
            const ZERO: Self = 0.0;
            const HALF: Self = 0.5;
            const ONE: Self = 1.0;
            const TWO: Self = 2.0;
            const EPSILON: Self = $t::EPSILON;
            const NAN: Self = $t::NAN;
            const HUGE: Self = $huge;
            const TINY: Self = 1.0 / $huge;

            #[inline(always)]
            fn count(value: usize) -> Self {
                value as isize as $t
            }
            #[inline(always)]
            fn integer(value: i32) -> Self {
                value as $t
            }
            #[inline(always)]
            fn truncated(self) -> i32 {
                self as i32
            }
            #[inline(always)]
            fn whole(self) -> u32 {
                ((self + 1.0 / $t::EPSILON).to_bits() & 0x7f_ffff) as u32
            }
            #[inline(always)]
            fn abs(self) -> Self {
                $t::abs(self)
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                $sqrt(self)
            }
            #[inline(always)]
            fn is_nan(self) -> bool {
                $t::is_nan(self)
            }
            // The next three use only bit operations and sums, so loops over them vectorise.
            // `WHOLE` is the power of two whose last mantissa bit is worth 1.
            #[inline(always)]
            fn split(self) -> (Self, Self) {
                const WHOLE: $t = 1.0 / $t::EPSILON;
                let (bits, shift) = (self.to_bits(), $t::MANTISSA_DIGITS - 1);
                let mantissa = $t::from_bits(bits & ((1 << shift) - 1) | $t::to_bits(1.0));
                let biased = $t::from_bits(bits >> shift | WHOLE.to_bits());
                (mantissa, biased - (WHOLE + ($t::MAX_EXP - 1) as $t))
            }
            #[inline(always)]
            fn power_of_two(self) -> Self {
                const WHOLE: $t = 1.0 / $t::EPSILON;
                let biased = self + (WHOLE + ($t::MAX_EXP - 1) as $t);
                $t::from_bits(biased.to_bits() << ($t::MANTISSA_DIGITS - 1))
            }
            #[inline(always)]
            fn unit(bits: u32) -> Self {
                let shift = $t::MANTISSA_DIGITS - 1;
                let fraction = (u64::from(bits) << 32 >> (64 - shift)) as $bits;
                $t::from_bits(fraction | $t::to_bits(1.0)) - (1.0 - $t::EPSILON / 2.0)
            }
        }
    };
}

scalar!(f32, u32, F32, 1e30, sqrt::sqrt_single);
scalar!(f64, u64, F64, 1e290, sqrt::sqrt_double);

/// A long sum. In `f32` it is Kahan's compensated one, which stays accurate without `f64`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Sum<T>([T; 2]);

impl<T: Scalar> Sum<T> {
    pub const ZERO: Self = Self([T::ZERO; 2]);

    #[inline(always)]
    pub fn add(&mut self, value: T) {
        if !T::IS_SINGLE {
            self.0[0] += value;
            return;
        }
        let [before, lost] = self.0;
        let term = value - lost;
        let total = before + term;
        self.0 = [total, (total - before) - term];
    }

    pub fn get(self) -> T {
        self.0[0]
    }

    /// The sum of `term` over `values`.
    #[inline]
    pub fn over(values: &[T], term: impl Fn(T) -> T) -> T {
        let mut sum = Self::ZERO;
        let (blocks, rest) = values.as_chunks::<8>();
        for group in blocks.chunks(16) {
            let mut lanes = [T::ZERO; 8];
            for block in group {
                lanes.iter_mut().zip(block).for_each(|(lane, &value)| *lane += term(value));
            }
            sum.add(lanes.iter().fold(T::ZERO, |total, &lane| total + lane));
        }
        rest.iter().for_each(|&value| sum.add(term(value)));
        sum.get()
    }
}
