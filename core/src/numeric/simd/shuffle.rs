//! Data movement for the x86 vectors: partial loads and transposes.

use core::arch::x86_64::*;

/// Defines functions that need the instructions which they use, and nothing else of the caller.
macro_rules! functions {
    ($($(#[$doc:meta])* fn $name:ident($($parameters:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(super) unsafe fn $name($($parameters)*) $(-> $output)? {
            // SAFETY: the caller vouches for the instructions. Masked loads and stores touch
            // only the slice's own elements; the look-ups check or cap their indices.
            unsafe { $body }
        }
    )*};
}
pub(super) use functions;

functions! {
    fn mask_32(length: usize) -> __m256i {
        _mm256_cmpgt_epi32(_mm256_set1_epi32(length as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7))
    }
    fn mask_64(length: usize) -> __m256i {
        _mm256_cmpgt_epi64(_mm256_set1_epi64x(length as i64), _mm256_setr_epi64x(0, 1, 2, 3))
    }
    fn load_f32x8(s: &[f32]) -> __m256 { _mm256_maskload_ps(s.as_ptr(), mask_32(s.len())) }
    fn load_f64x4(s: &[f64]) -> __m256d { _mm256_maskload_pd(s.as_ptr(), mask_64(s.len())) }
    fn load_f32x16(s: &[f32]) -> __m512 { _mm512_maskz_loadu_ps((1 << s.len()) - 1, s.as_ptr()) }
    fn load_f64x8(s: &[f64]) -> __m512d { _mm512_maskz_loadu_pd((1 << s.len()) - 1, s.as_ptr()) }
    fn store_f32x8(s: &mut [f32], v: __m256) { _mm256_maskstore_ps(s.as_mut_ptr(), mask_32(s.len()), v) }
    fn store_f64x4(s: &mut [f64], v: __m256d) { _mm256_maskstore_pd(s.as_mut_ptr(), mask_64(s.len()), v) }
    fn store_f32x16(s: &mut [f32], v: __m512) { _mm512_mask_storeu_ps(s.as_mut_ptr(), (1 << s.len()) - 1, v) }
    fn store_f64x8(s: &mut [f64], v: __m512d) { _mm512_mask_storeu_pd(s.as_mut_ptr(), (1 << s.len()) - 1, v) }
}

/// Replaces rows `i` and `i + $gap` with their `$low` and `$high` mixtures, for each listed `i`.
macro_rules! mix {
    ($rows:ident, $gap:expr, [$($i:expr),*], $low:expr, $high:expr) => {$(
        ($rows[$i], $rows[$i + $gap]) =
            ($low($rows[$i], $rows[$i + $gap]), $high($rows[$i], $rows[$i + $gap]));
    )*};
}
pub(super) use mix;

functions! {
    fn transpose_f64x4(r: &mut [__m256d; 4]) {
        mix!(r, 1, [0, 2], _mm256_unpacklo_pd, _mm256_unpackhi_pd);
        mix!(r, 2, [0, 1], _mm256_permute2f128_pd::<0x20>, _mm256_permute2f128_pd::<0x31>);
    }

    fn transpose_f32x8(r: &mut [__m256; 8]) {
        mix!(r, 2, [0, 1, 4, 5], _mm256_unpacklo_ps, _mm256_unpackhi_ps);
        mix!(r, 1, [0, 2, 4, 6], _mm256_unpacklo_ps, _mm256_unpackhi_ps);
        mix!(r, 4, [0, 1, 2, 3], _mm256_permute2f128_ps::<0x20>, _mm256_permute2f128_ps::<0x31>);
    }

    fn transpose_f64x8(r: &mut [__m512d; 8]) {
        mix!(r, 1, [0, 2, 4, 6], _mm512_unpacklo_pd, _mm512_unpackhi_pd);
        mix!(r, 2, [0, 1, 4, 5], _mm512_shuffle_f64x2::<0x88>, _mm512_shuffle_f64x2::<0xdd>);
        mix!(r, 4, [0, 1, 2, 3], _mm512_shuffle_f64x2::<0x88>, _mm512_shuffle_f64x2::<0xdd>);
    }

    fn transpose_f32x16(r: &mut [__m512; 16]) {
        mix!(r, 2, [0, 1, 4, 5, 8, 9, 12, 13], _mm512_unpacklo_ps, _mm512_unpackhi_ps);
        mix!(r, 1, [0, 2, 4, 6, 8, 10, 12, 14], _mm512_unpacklo_ps, _mm512_unpackhi_ps);
        mix!(r, 4, [0, 1, 2, 3, 8, 9, 10, 11], _mm512_shuffle_f32x4::<0x88>, _mm512_shuffle_f32x4::<0xdd>);
        mix!(r, 8, [0, 1, 2, 3, 4, 5, 6, 7], _mm512_shuffle_f32x4::<0x88>, _mm512_shuffle_f32x4::<0xdd>);
    }
}
