//! The AVX2 and AVX-512 vectors.
//!
//! Their methods run only below `dispatch!`, which picks a type from an [`Isa`](super::Isa),
//! and an `Isa` exists only for instructions that the processor has.

use super::lookup::*;
use super::shuffle::*;
use super::{MAX_LANES, Nodes, Place, Vector};
use bytemuck::{Pod, Zeroable};
use core::arch::x86_64::*;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

cpufeatures::new!(avx2, "avx2", "fma");
cpufeatures::new!(avx512, "avx2", "fma", "avx512f", "avx512bw", "avx512dq", "avx512vl");

pub(super) fn has_avx2() -> bool {
    avx2::get()
}

pub(super) fn has_avx512() -> bool {
    avx512::get()
}

/// Defines methods whose bodies are intrinsics.
macro_rules! methods {
    ($(fn $name:ident($($parameters:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) $(-> $output)? {
            // SAFETY: the processor has the instructions (see the module's note). Loads and
            // stores touch only the lanes that the slice's length allows.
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
    ($v:ident($register:ty): [$t:ty; $lanes:expr], $features:literal,
     [$add:ident $sub:ident $mul:ident $div:ident $xor:ident $set1:ident $fmadd:ident $sqrt:ident
      $min:ident $max:ident $load:ident $store:ident],
     $load_part:ident, $store_part:ident, $transpose:ident, { $($rest:tt)* }) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $v($register);

        // SAFETY: a register of floats has no padding, and every bit pattern is valid.
        unsafe impl Zeroable for $v {}
        // SAFETY: as above.
        unsafe impl Pod for $v {}

        operators!($v: Add add $add, Sub sub $sub, Mul mul $mul, Div div $div);

        impl Neg for $v {
            type Output = Self;
            methods! { fn neg(self) -> Self { Self($xor(self.0, $set1(-0.0))) } }
        }

        impl Vector<$t> for $v {
            const LANES: usize = $lanes;

            #[inline(always)]
            fn enter<R>(body: impl FnOnce() -> R) -> R {
                #[target_feature(enable = $features)]
                #[inline(never)]
                fn inside<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: the processor has the instructions (see the module's note).
                unsafe { inside(body) }
            }

            methods! {
                fn splat(value: $t) -> Self { Self($set1(value)) }
                fn mul_add(self, factor: Self, term: Self) -> Self {
                    Self($fmadd(self.0, factor.0, term.0))
                }
                fn sqrt(self) -> Self { Self($sqrt(self.0)) }
                fn min(self, other: Self) -> Self { Self($min(self.0, other.0)) }
                fn max(self, other: Self) -> Self { Self($max(self.0, other.0)) }
                fn load(source: &[$t]) -> Self {
                    Self(if source.len() >= $lanes { $load(source.as_ptr()) } else { $load_part(source) })
                }
                fn store(self, target: &mut [$t]) {
                    if target.len() >= $lanes {
                        $store(target.as_mut_ptr(), self.0)
                    } else {
                        $store_part(target, self.0)
                    }
                }
                fn transpose(square: &mut [Self; MAX_LANES]) {
                    $transpose(&mut *square.as_mut_ptr().cast::<[$register; $lanes]>())
                }
            }

            $($rest)*
        }
    };
}

/// AVX2 keeps its masks in vectors.
macro_rules! narrow_masks {
    ($compare:ident $blend:ident $bits:ident $floor:ident) => {
        type Mask = Self;
        methods! {
            fn less(self, other: Self) -> Self { Self($compare::<_CMP_LT_OQ>(self.0, other.0)) }
            fn at_most(self, other: Self) -> Self { Self($compare::<_CMP_LE_OQ>(self.0, other.0)) }
            fn select(mask: Self, yes: Self, no: Self) -> Self { Self($blend(no.0, yes.0, mask.0)) }
            fn bits(mask: Self) -> u32 { $bits(mask.0) as u32 }
            fn floor(self) -> Self { Self($floor(self.0)) }
        }
    };
}

/// AVX-512 keeps its masks in integers.
macro_rules! wide_masks {
    ($mask:ident $compare:ident $blend:ident $round:ident) => {
        type Mask = $mask;
        methods! {
            fn less(self, other: Self) -> $mask { $compare::<_CMP_LT_OQ>(self.0, other.0) }
            fn at_most(self, other: Self) -> $mask { $compare::<_CMP_LE_OQ>(self.0, other.0) }
            fn select(mask: $mask, yes: Self, no: Self) -> Self { Self($blend(mask, no.0, yes.0)) }
            fn floor(self) -> Self { Self($round::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(self.0)) }
        }
        #[inline(always)]
        fn bits(mask: $mask) -> u32 {
            mask.into()
        }
    };
}

macro_rules! zips {
    ($even:expr, $odd:expr, $low:ident, $high:ident) => {
        methods! {
            fn unzip(a: Self, b: Self) -> (Self, Self) { (Self($even(a.0, b.0)), Self($odd(a.0, b.0))) }
            fn zip(a: Self, b: Self) -> (Self, Self) { (Self($low(a.0, b.0)), Self($high(a.0, b.0))) }
        }
    };
}

vector!(F32x8(__m256): [f32; 8], "avx2,fma",
    [_mm256_add_ps _mm256_sub_ps _mm256_mul_ps _mm256_div_ps _mm256_xor_ps _mm256_set1_ps
     _mm256_fmadd_ps _mm256_sqrt_ps _mm256_min_ps _mm256_max_ps _mm256_loadu_ps _mm256_storeu_ps],
    load_f32x8, store_f32x8, transpose_f32x8, {
    narrow_masks!(_mm256_cmp_ps _mm256_blendv_ps _mm256_movemask_ps _mm256_floor_ps);
    zips!(_mm256_shuffle_ps::<0x88>, _mm256_shuffle_ps::<0xdd>, _mm256_unpacklo_ps, _mm256_unpackhi_ps);
    methods! {
        fn locate(nodes: Nodes<'_, f32>, cell: [Self; 3]) -> Place<'_, f32> {
            let first = first_nodes(nodes, [cell[0].0, cell[1].0, cell[2].0]);
            Place { nodes, patch: None, first: bytemuck::cast([first, [0; 8]]) }
        }
        fn node_pairs(place: &Place<'_, f32>, y: Self, z: Self) -> [Self; 6] {
            bytemuck::cast(node_pairs_f32x8(place.nodes, &place.first[..8], y.lanes(), z.lanes()))
        }
        fn gather_fours(data: &[f32], indices: &[u32; MAX_LANES], offset: u32) -> [Self; 4] {
            bytemuck::cast(fours_f32x8(&data[offset as usize..], &indices[..8]))
        }
    }
});

vector!(F64x4(__m256d): [f64; 4], "avx2,fma",
    [_mm256_add_pd _mm256_sub_pd _mm256_mul_pd _mm256_div_pd _mm256_xor_pd _mm256_set1_pd
     _mm256_fmadd_pd _mm256_sqrt_pd _mm256_min_pd _mm256_max_pd _mm256_loadu_pd _mm256_storeu_pd],
    load_f64x4, store_f64x4, transpose_f64x4, {
    narrow_masks!(_mm256_cmp_pd _mm256_blendv_pd _mm256_movemask_pd _mm256_floor_pd);
    zips!(_mm256_unpacklo_pd, _mm256_unpackhi_pd, _mm256_unpacklo_pd, _mm256_unpackhi_pd);
});

/// Puts the halves of some vectors together.
#[inline(always)]
fn joined<const N: usize>(low: [__m256; N], high: [__m256; N]) -> [F32x16; N] {
    let mut whole = [F32x16::zero(); N];
    for i in 0..N {
        // SAFETY: the processor has the instructions (see the module's note).
        whole[i].0 = unsafe { _mm512_insertf32x8::<1>(_mm512_castps256_ps512(low[i]), high[i]) };
    }
    whole
}

vector!(F32x16(__m512): [f32; 16], "avx2,fma,avx512f,avx512bw,avx512dq,avx512vl",
    [_mm512_add_ps _mm512_sub_ps _mm512_mul_ps _mm512_div_ps _mm512_xor_ps _mm512_set1_ps
     _mm512_fmadd_ps _mm512_sqrt_ps _mm512_min_ps _mm512_max_ps _mm512_loadu_ps _mm512_storeu_ps],
    load_f32x16, store_f32x16, transpose_f32x16, {
    wide_masks!(u16 _mm512_cmp_ps_mask _mm512_mask_blend_ps _mm512_roundscale_ps);
    zips!(_mm512_shuffle_ps::<0x88>, _mm512_shuffle_ps::<0xdd>, _mm512_unpacklo_ps, _mm512_unpackhi_ps);
    methods! {
        fn locate(nodes: Nodes<'_, f32>, cell: [Self; 3]) -> Place<'_, f32> {
            let (patch, first) = find_patch(nodes, [cell[0].0, cell[1].0, cell[2].0]);
            if patch.is_some() {
                return Place { nodes, patch, first };
            }
            let [[a, b], [c, d], [e, f]]: [[__m256; 2]; 3] = core::mem::transmute(cell);
            let first = [first_nodes(nodes, [a, c, e]), first_nodes(nodes, [b, d, f])];
            Place { nodes, patch, first: bytemuck::cast(first) }
        }
        fn node_pairs(place: &Place<'_, f32>, y: Self, z: Self) -> [Self; 6] {
            if let Some(patch) = place.patch {
                let pairs = patch_pairs(place.nodes, patch as usize, &place.first, y.0, z.0);
                return core::mem::transmute::<[__m512; 6], [Self; 6]>(pairs);
            }
            let (y, z) = (y.lanes(), z.lanes());
            let low = node_pairs_f32x8(place.nodes, &place.first[..8], y, z);
            joined(low, node_pairs_f32x8(place.nodes, &place.first[8..], &y[8..], &z[8..]))
        }
        fn gather_fours(data: &[f32], indices: &[u32; MAX_LANES], offset: u32) -> [Self; 4] {
            let data = &data[offset as usize..];
            joined(fours_f32x8(data, &indices[..8]), fours_f32x8(data, &indices[8..]))
        }
    }
});

vector!(F64x8(__m512d): [f64; 8], "avx2,fma,avx512f,avx512bw,avx512dq,avx512vl",
    [_mm512_add_pd _mm512_sub_pd _mm512_mul_pd _mm512_div_pd _mm512_xor_pd _mm512_set1_pd
     _mm512_fmadd_pd _mm512_sqrt_pd _mm512_min_pd _mm512_max_pd _mm512_loadu_pd _mm512_storeu_pd],
    load_f64x8, store_f64x8, transpose_f64x8, {
    wide_masks!(u8 _mm512_cmp_pd_mask _mm512_mask_blend_pd _mm512_roundscale_pd);
    zips!(_mm512_unpacklo_pd, _mm512_unpackhi_pd, _mm512_unpacklo_pd, _mm512_unpackhi_pd);
});

operators!(F32x8: BitAnd bitand _mm256_and_ps, BitOr bitor _mm256_or_ps);
operators!(F64x4: BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);

impl Not for F32x8 {
    type Output = Self;
    methods! { fn not(self) -> Self { Self(_mm256_xor_ps(self.0, bytemuck::cast([u32::MAX; 8]))) } }
}

impl Not for F64x4 {
    type Output = Self;
    methods! { fn not(self) -> Self { Self(_mm256_xor_pd(self.0, bytemuck::cast([u64::MAX; 4]))) } }
}
