//! A working precision, with its vectors.

use super::scalar::Scalar;
use super::simd::{self, Pack, Vector};

/// `f32` or `f64`, with the vectors that hold it. Its arithmetic is [`Scalar`]'s.
pub(crate) trait Real: Scalar {
    /// The vector of the portable path.
    type Portable: Vector<Self>;
    #[cfg(target_arch = "x86_64")]
    type Avx2: Vector<Self>;
    #[cfg(target_arch = "x86_64")]
    type Avx512: Vector<Self>;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    type Neon: Vector<Self>;

    /// The value as a vector of one lane, for the functions in [`super::math`].
    #[inline(always)]
    fn lane(self) -> Pack<Self, 1> {
        Pack([self])
    }
}

macro_rules! real {
    ($t:ident, $avx2:ident, $avx512:ident, $neon:ident) => {
        impl Real for $t {
            type Portable = Pack<$t, { simd::PORTABLE_LANES }>;
            #[cfg(target_arch = "x86_64")]
            type Avx2 = simd::x86::$avx2;
            #[cfg(target_arch = "x86_64")]
            type Avx512 = simd::x86::$avx512;
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            type Neon = simd::neon::$neon;
        }
    };
}

real!(f32, F32x8, F32x16, F32x4);
real!(f64, F64x4, F64x8, F64x2);
