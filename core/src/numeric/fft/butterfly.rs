//! Complex vectors, the small transforms, and one pass of them over a line.

use crate::numeric::Real;
use crate::numeric::simd::Vector;
use core::f64::consts::FRAC_1_SQRT_2;

/// One complex number from each of several lines: real parts, then imaginary parts.
pub(crate) type Pair<V> = [V; 2];

#[inline(always)]
pub(super) fn add<T: Real, V: Vector<T>>(a: Pair<V>, b: Pair<V>) -> Pair<V> {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline(always)]
pub(super) fn sub<T: Real, V: Vector<T>>(a: Pair<V>, b: Pair<V>) -> Pair<V> {
    [a[0] - b[0], a[1] - b[1]]
}

/// `a` times the same complex number in every lane.
#[inline(always)]
pub(super) fn times<T: Real, V: Vector<T>>(a: Pair<V>, w: Pair<T>) -> Pair<V> {
    let (re, im) = (V::splat(w[0]), V::splat(w[1]));
    [a[0].mul_add(re, -(a[1] * im)), a[0].mul_add(im, a[1] * re)]
}

/// `a − i b` and `a + i b`.
#[inline(always)]
pub(super) fn crossed<T: Real, V: Vector<T>>(a: Pair<V>, b: Pair<V>) -> (Pair<V>, Pair<V>) {
    ([a[0] + b[1], a[1] - b[0]], [a[0] - b[1], a[1] + b[0]])
}

/// Exchanges the parts. Doing so before and after a transform reverses its direction.
#[inline(always)]
pub(super) fn swapped<V: Copy>(a: Pair<V>) -> Pair<V> {
    [a[1], a[0]]
}

#[inline(always)]
fn four<T: Real, V: Vector<T>>(x: [Pair<V>; 4]) -> [Pair<V>; 4] {
    let (even, odd) = (add(x[0], x[2]), add(x[1], x[3]));
    let (first, third) = crossed(sub(x[0], x[2]), sub(x[1], x[3]));
    [add(even, odd), first, sub(even, odd), third]
}

#[inline(always)]
fn eight<T: Real, V: Vector<T>>(x: &mut [Pair<V>]) {
    let (e, o) = (four([x[0], x[2], x[4], x[6]]), four([x[1], x[3], x[5], x[7]]));
    let half = V::of(FRAC_1_SQRT_2);
    (x[0], x[4]) = (add(e[0], o[0]), sub(e[0], o[0]));
    (x[2], x[6]) = crossed(e[2], o[2]);
    let one = [o[1][0] + o[1][1], o[1][1] - o[1][0]];
    let three = [o[3][1] - o[3][0], -(o[3][0] + o[3][1])];
    for part in 0..2 {
        x[1][part] = one[part].mul_add(half, e[1][part]);
        x[5][part] = one[part].mul_add(-half, e[1][part]);
        x[3][part] = three[part].mul_add(half, e[3][part]);
        x[7][part] = three[part].mul_add(-half, e[3][part]);
    }
}

/// The cosine and sine of `k / radix` turns, for `0 < k < radix` and radix 3, 5 or 7.
#[inline(always)]
const fn root(k: usize, radix: usize) -> (f64, f64) {
    let mirrored = 2 * k > radix;
    let (cos, sin) = match (radix, if mirrored { radix - k } else { k }) {
        (3, _) => (-0.5, 0.866_025_403_784_438_6),
        (5, 1) => (0.309_016_994_374_947_45, 0.951_056_516_295_153_5),
        (5, _) => (-0.809_016_994_374_947_5, 0.587_785_252_292_473_1),
        (_, 1) => (0.623_489_801_858_733_5, 0.781_831_482_468_029_8),
        (_, 2) => (-0.222_520_933_956_314_4, 0.974_927_912_181_823_6),
        _ => (-0.900_968_867_902_419_1, 0.433_883_739_117_558_1),
    };
    (cos, if mirrored { -sin } else { sin })
}

#[inline(always)]
fn odd<T: Real, V: Vector<T>, const R: usize>(x: &mut [Pair<V>; R]) {
    let mut folded = *x;
    for j in 1..R.div_ceil(2) {
        (folded[j], folded[R - j]) = (add(x[j], x[R - j]), sub(x[j], x[R - j]));
        x[0] = add(x[0], folded[j]);
    }
    // Spelt out, so that the roots are constants at any optimisation level.
    macro_rules! outputs {
        ($($k:literal)*) => {$(if 2 * $k < R {
            let (mut even, mut odd) = (folded[0], [V::zero(); 2]);
            outputs!(@ $k, even, odd, 1 2 3);
            (x[$k], x[R - $k]) = crossed(even, odd);
        })*};
        (@ $k:literal, $even:ident, $odd:ident, $($j:literal)*) => {$(if 2 * $j < R {
            let (cos, sin) = const { root($j * $k % R, R) };
            for part in 0..2 {
                $even[part] = folded[$j][part].mul_add(V::of(cos), $even[part]);
                let term = folded[R - $j][part];
                $odd[part] = if $j == 1 { term * V::of(sin) } else { term.mul_add(V::of(sin), $odd[part]) };
            }
        })*};
    }
    outputs!(1 2 3);
}

#[inline(always)]
fn butterfly<T: Real, V: Vector<T>, const R: usize>(x: &mut [Pair<V>; R]) {
    match R {
        2 => (x[0], x[1]) = (add(x[0], x[1]), sub(x[0], x[1])),
        4 => [x[0], x[1], x[2], x[3]] = four([x[0], x[1], x[2], x[3]]),
        8 => eight(x),
        _ => odd(x),
    }
}

/// Radix-`R` butterflies over each block of `R * gap` points. Twiddles come after the
/// butterfly when `SPLIT` (decimation in frequency), and before it otherwise.
#[inline(always)]
pub(super) fn pass<T: Real, V: Vector<T>, const R: usize, const SPLIT: bool>(
    line: &mut [Pair<V>],
    gap: usize,
    twiddles: &[Pair<T>],
) {
    if gap == 1 {
        for block in line.as_chunks_mut::<R>().0 {
            let mut x = *block;
            butterfly(&mut x);
            *block = x;
        }
        return;
    }
    for block in line.chunks_exact_mut(R * gap) {
        for (j, w) in (0..gap).zip(twiddles.chunks_exact(R - 1)) {
            let mut x = [block[j]; R];
            for q in 1..R {
                x[q] = if SPLIT { block[j + q * gap] } else { times(block[j + q * gap], w[q - 1]) };
            }
            butterfly(&mut x);
            block[j] = x[0];
            for q in 1..R {
                block[j + q * gap] = if SPLIT { times(x[q], w[q - 1]) } else { x[q] };
            }
        }
    }
}
