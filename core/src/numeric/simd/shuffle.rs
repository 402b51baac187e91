//! Data movement for the x86 vectors: partial loads, transposes and grid look-ups.

use super::Nodes;
use core::arch::x86_64::*;

/// Defines functions that need the instructions which they use, and nothing else of the caller.
macro_rules! functions {
    ($($(#[$doc:meta])* fn $name:ident($($parameters:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(super) unsafe fn $name($($parameters)*) $(-> $output)? {
            // SAFETY: the caller vouches for the instructions. Masked loads and stores touch
            // only the slice's own elements; `node_pairs_f32x8` states its bounds.
            unsafe { $body }
        }
    )*};
}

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

    /// The index of each cell's first real, capped so that all four loads stay in bounds.
    fn first_nodes(nodes: Nodes<'_, f32>, cell: [__m256; 3]) -> [u32; 8] {
        let [row, plane] = nodes.strides;
        let reach = row.saturating_add(plane).saturating_add(8);
        assert!(reach <= nodes.data.len());
        let last = (nodes.data.len() - reach).min(u32::MAX as usize) as i32;
        let x = _mm256_cvttps_epi32(cell[0]);
        let y = _mm256_mullo_epi32(_mm256_cvttps_epi32(cell[1]), _mm256_set1_epi32(row as i32));
        let z = _mm256_mullo_epi32(_mm256_cvttps_epi32(cell[2]), _mm256_set1_epi32(plane as i32));
        let index = _mm256_add_epi32(_mm256_add_epi32(_mm256_add_epi32(x, x), x), _mm256_add_epi32(y, z));
        bytemuck::cast(_mm256_min_epu32(index, _mm256_set1_epi32(last)))
    }

    /// One load fetches two neighbouring nodes, which beats 24 hardware gathers several times
    /// over. `first` must come from `first_nodes` on the same grid.
    fn node_pairs_f32x8(nodes: Nodes<'_, f32>, first: &[u32; 8], y: &[f32], z: &[f32]) -> [__m256; 6] {
        let [row, plane] = nodes.strides;
        // From memory, indices and weights cost loads rather than scarcer shuffles.
        let (first, y, z) = core::hint::black_box((first, y.first_chunk::<8>(), z.first_chunk::<8>()));
        let mut r = [_mm256_setzero_ps(); 8];
        if let (Some(y), Some(z)) = (y, z) {
            for lane in 0..8 {
                let node = nodes.data.as_ptr().add(first[lane] as usize);
                let (a, b) = (_mm256_loadu_ps(node), _mm256_loadu_ps(node.add(row)));
                let (c, d) = (_mm256_loadu_ps(node.add(plane)), _mm256_loadu_ps(node.add(plane + row)));
                let near = _mm256_fmadd_ps(_mm256_sub_ps(b, a), _mm256_set1_ps(y[lane]), a);
                let far = _mm256_fmadd_ps(_mm256_sub_ps(d, c), _mm256_set1_ps(y[lane]), c);
                r[lane] = _mm256_fmadd_ps(_mm256_sub_ps(far, near), _mm256_set1_ps(z[lane]), near);
            }
        }
        transpose_f32x8(&mut r);
        [r[0], r[1], r[2], r[3], r[4], r[5]]
    }
}
