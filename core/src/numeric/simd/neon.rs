//! The NEON vectors. This module is built only for processors that have them.

use super::{MAX_LANES, Nodes, Place, Vector};
use bytemuck::{Pod, Zeroable};
use core::arch::aarch64::*;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// Defines methods whose bodies are intrinsics.
macro_rules! methods {
    ($(fn $name:ident($($parameters:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) $(-> $output)? {
            // SAFETY: the processor has NEON, and each load or store is of a checked slice.
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($v:ident: $($name:ident $method:ident $intrinsic:ident),*) => {$(
        impl $name for $v {
            type Output = Self;
            methods! { fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    )*};
}

macro_rules! vector {
    ($v:ident($register:ty): [$t:ty; $lanes:expr], $mask:ident($bits:ty): $weights:expr,
     [$add:ident $sub:ident $mul:ident $div:ident $neg:ident $abs:ident $splat:ident $fma:ident $sqrt:ident $floor:ident],
     [$less:ident $at_most:ident $select:ident $and:ident $or:ident $clear:ident $total:ident],
     [$even:ident $odd:ident $low:ident $high:ident], { $($rest:tt)* }) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $v($register);

        #[derive(Clone, Copy)]
        pub(crate) struct $mask($bits);

        // SAFETY: a register of floats has no padding, and every bit pattern is valid.
        unsafe impl Zeroable for $v {}
        // SAFETY: as above.
        unsafe impl Pod for $v {}

        operators!($v: Add add $add, Sub sub $sub, Mul mul $mul, Div div $div);
        operators!($mask: BitAnd bitand $and, BitOr bitor $or);

        impl Neg for $v {
            type Output = Self;
            methods! { fn neg(self) -> Self { Self($neg(self.0)) } }
        }

        impl Not for $mask {
            type Output = Self;
            methods! { fn not(self) -> Self { Self($clear(self.0)) } }
        }

        impl Vector<$t> for $v {
            const LANES: usize = $lanes;
            type Mask = $mask;

            #[inline(never)]
            fn enter<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            #[inline(always)]
            fn load(source: &[$t]) -> Self {
                bytemuck::cast(<super::Pack<$t, $lanes>>::load(source))
            }

            #[inline(always)]
            fn store(self, target: &mut [$t]) {
                bytemuck::cast::<_, super::Pack<$t, $lanes>>(self).store(target);
            }

            // The instructions for these two would keep a NaN, or the number beside it.
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self::select(self.less(other), self, other)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self::select(other.less(self), self, other)
            }

            methods! {
                fn splat(value: $t) -> Self { Self($splat(value)) }
                fn mul_add(self, factor: Self, term: Self) -> Self { Self($fma(term.0, self.0, factor.0)) }
                fn sqrt(self) -> Self { Self($sqrt(self.0)) }
                fn abs(self) -> Self { Self($abs(self.0)) }
                fn floor(self) -> Self { Self($floor(self.0)) }
                fn less(self, other: Self) -> $mask { $mask($less(self.0, other.0)) }
                fn at_most(self, other: Self) -> $mask { $mask($at_most(self.0, other.0)) }
                fn select(mask: $mask, yes: Self, no: Self) -> Self { Self($select(mask.0, yes.0, no.0)) }
                fn bits(mask: $mask) -> u32 { $total($and(mask.0, $weights)) as u32 }
                fn unzip(a: Self, b: Self) -> (Self, Self) { (Self($even(a.0, b.0)), Self($odd(a.0, b.0))) }
                fn zip(a: Self, b: Self) -> (Self, Self) { (Self($low(a.0, b.0)), Self($high(a.0, b.0))) }
            }

            $($rest)*
        }
    };
}

#[inline(always)]
fn transposed([a, b, c, d]: [F32x4; 4]) -> [F32x4; 4] {
    let ((first, second), (third, fourth)) = (F32x4::zip(a, c), F32x4::zip(b, d));
    let ((a, b), (c, d)) = (F32x4::zip(first, third), F32x4::zip(second, fourth));
    [a, b, c, d]
}

/// A cell's two nodes along x, interpolated along y and z: their first four reals, and their last four.
#[inline(always)]
fn node_pair(
    Nodes { data, strides: [row, plane] }: Nodes<'_, f32>,
    first: usize,
    y: f32,
    z: f32,
) -> [F32x4; 2] {
    let (cell, y, z) = (&data[first..][..plane + row + 6], F32x4::splat(y), F32x4::splat(z));
    [0, 2].map(|start| {
        let [a, b, c, d] =
            [0, row, plane, plane + row].map(|offset| F32x4::load(&cell[start + offset..][..4]));
        let (near, far) = ((b - a).mul_add(y, a), (d - c).mul_add(y, c));
        (far - near).mul_add(z, near)
    })
}

vector!(F32x4(float32x4_t): [f32; 4], Mask32(uint32x4_t): vld1q_u32([1, 2, 4, 8].as_ptr()),
    [vaddq_f32 vsubq_f32 vmulq_f32 vdivq_f32 vnegq_f32 vabsq_f32 vdupq_n_f32 vfmaq_f32 vsqrtq_f32 vrndmq_f32],
    [vcltq_f32 vcleq_f32 vbslq_f32 vandq_u32 vorrq_u32 vceqzq_u32 vaddvq_u32],
    [vuzp1q_f32 vuzp2q_f32 vzip1q_f32 vzip2q_f32], {
    #[inline(always)]
    fn transpose(square: &mut [Self; MAX_LANES]) {
        [square[0], square[1], square[2], square[3]] = transposed([square[0], square[1], square[2], square[3]]);
    }

    #[inline(always)]
    fn node_pairs(place: &Place<'_, f32>, y: Self, z: Self) -> [Self; 6] {
        let pairs = [0, 1, 2, 3].map(|lane| node_pair(place.nodes, place.first[lane] as usize, y.lanes()[lane], z.lanes()[lane]));
        let ([a, b, c, d], [_, _, e, f]) = (transposed(pairs.map(|pair| pair[0])), transposed(pairs.map(|pair| pair[1])));
        [a, b, c, d, e, f]
    }
});

vector!(F64x2(float64x2_t): [f64; 2], Mask64(uint64x2_t): vld1q_u64([1, 2].as_ptr()),
    [vaddq_f64 vsubq_f64 vmulq_f64 vdivq_f64 vnegq_f64 vabsq_f64 vdupq_n_f64 vfmaq_f64 vsqrtq_f64 vrndmq_f64],
    [vcltq_f64 vcleq_f64 vbslq_f64 vandq_u64 vorrq_u64 vceqzq_u64 vaddvq_u64],
    [vuzp1q_f64 vuzp2q_f64 vzip1q_f64 vzip2q_f64], {
    #[inline(always)]
    fn transpose(square: &mut [Self; MAX_LANES]) {
        (square[0], square[1]) = Self::zip(square[0], square[1]);
    }
});
