//! Look-ups in grids, for the x86 vectors.

use super::Nodes;
use super::shuffle::{functions, mix, transpose_f32x8};
use core::arch::x86_64::*;

functions! {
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
    fn node_pairs_f32x8(nodes: Nodes<'_, f32>, first: &[u32], y: &[f32], z: &[f32]) -> [__m256; 6] {
        let [row, plane] = nodes.strides;
        // From memory, the weights cost loads rather than scarcer shuffles.
        let (first, y, z) = (&first[..8], core::hint::black_box(y.first_chunk::<8>()), core::hint::black_box(z.first_chunk::<8>()));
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

    /// If all the cells lie in one patch of 4 × 2 × 1, its first real, and each cell's place in
    /// two of its rows.
    fn find_patch(nodes: Nodes<'_, f32>, cell: [__m512; 3]) -> (Option<u32>, [u32; 16]) {
        let [row, plane] = nodes.strides;
        // Each lane's x and y share a word, so one reduction finds the least of both.
        let place = _mm512_or_si512(_mm512_cvttps_epi32(cell[0]), _mm512_slli_epi32::<16>(_mm512_cvttps_epi32(cell[1])));
        let mut least = _mm512_min_epu16(place, _mm512_shuffle_i32x4::<0x4e>(place, place));
        least = _mm512_min_epu16(least, _mm512_shuffle_i32x4::<0xb1>(least, least));
        least = _mm512_min_epu16(least, _mm512_shuffle_epi32::<0x4e>(least));
        least = _mm512_min_epu16(least, _mm512_shuffle_epi32::<0xb1>(least));
        let (within, layer) = (_mm512_sub_epi32(place, least), _mm512_castps512_ps128(cell[2]));
        let near = _mm512_testn_epi32_mask(within, _mm512_set1_epi32(!0x1_0003));
        let near = _mm512_mask_cmpeq_ps_mask(near, cell[2], _mm512_broadcastss_ps(layer));
        let corner = _mm512_cvtsi512_si32(least) as u32 as usize;
        let first = 3 * (corner & 0xffff) + row * (corner >> 16) + plane * (_mm_cvttss_si32(layer) as usize & 0xff_ffff);
        let found = (near == u16::MAX) & (first + plane + 2 * row + 16 <= nodes.data.len().min(u32::MAX as usize));
        let index = _mm512_madd_epi16(within, _mm512_set1_epi32(16 << 16 | 3));
        (found.then_some(first as u32), core::mem::transmute::<__m512i, [u32; 16]>(index))
    }

    /// What `node_pairs_f32x8` gives, bit for bit, for a patch that `find_patch` found. Six loads
    /// hold all its nodes, and permutations deal them out.
    fn patch_pairs(nodes: Nodes<'_, f32>, first: usize, index: &[u32; 16], y: __m512, z: __m512) -> [__m512; 6] {
        let ([row, plane], index) = (nodes.strides, _mm512_loadu_epi32(index.as_ptr().cast()));
        let mut planes = [[_mm512_setzero_ps(); 6]; 2];
        for (values, start) in planes.iter_mut().zip([first, first + plane]) {
            let node = nodes.data.as_ptr().add(start);
            let (a, b, c) = (_mm512_loadu_ps(node), _mm512_loadu_ps(node.add(row)), _mm512_loadu_ps(node.add(2 * row)));
            let rises = (_mm512_sub_ps(b, a), _mm512_sub_ps(c, b));
            for (value, i) in values.iter_mut().zip(0..) {
                let index = _mm512_add_epi32(index, _mm512_set1_epi32(i));
                *value = _mm512_fmadd_ps(_mm512_permutex2var_ps(rises.0, index, rises.1), y, _mm512_permutex2var_ps(a, index, b));
            }
        }
        let [mut pairs, far] = planes;
        for i in 0..6 {
            pairs[i] = _mm512_fmadd_ps(_mm512_sub_ps(far[i], pairs[i]), z, pairs[i]);
        }
        pairs
    }

    /// The four reals from each of eight indices on, one vector for each of the four.
    fn fours_f32x8(data: &[f32], indices: &[u32]) -> [__m256; 4] {
        let (last, mut r) = (data[3..].len().checked_sub(1).expect("there are four reals"), [_mm256_setzero_ps(); 4]);
        for (lane, pair) in r.iter_mut().enumerate() {
            let (low, high) = ((indices[lane] as usize).min(last), (indices[lane + 4] as usize).min(last));
            *pair = _mm256_loadu2_m128(data.as_ptr().add(high), data.as_ptr().add(low));
        }
        mix!(r, 2, [0, 1], _mm256_unpacklo_ps, _mm256_unpackhi_ps);
        mix!(r, 1, [0, 2], _mm256_unpacklo_ps, _mm256_unpackhi_ps);
        r
    }
}
