//! Anderson mixing: the next iterate is the mixture of recent ones whose changes cancel best.

use crate::array::Frame;
use crate::numeric::Real;
use crate::numeric::workers::SPLITS;

/// How many iterates are remembered.
pub(super) const DEPTH: usize = 5;

/// How many of them are used. A large image starts from a coarse solution and needs few steps, so
/// where memory is being saved it leaves the last slots untouched.
pub(super) fn depth<T: Real>(frame: Frame) -> usize {
    if SPLITS && T::IS_SINGLE && frame.pixels() > 2048 * 2048 { 3 } else { DEPTH }
}

/// The weights, summing to 1, that minimise the mixture of the first `count` changes.
/// `products` holds their inner products, with a pitch of [`DEPTH`].
pub(super) fn weights<T: Real>(products: &[T], count: usize, newest: usize) -> [T; DEPTH] {
    let mut plain = [T::ZERO; DEPTH];
    plain[newest] = T::ONE;
    // Scaling to a unit diagonal, and a little added to it, keeps the elimination stable.
    let mut scale = [T::ZERO; DEPTH];
    let mut matrix = [[T::ZERO; DEPTH]; DEPTH];
    for i in 0..count {
        scale[i] = T::ONE / products[i * DEPTH + i].sqrt();
        for j in 0..=i {
            matrix[i][j] = products[i * DEPTH + j] * scale[i] * scale[j];
            matrix[j][i] = matrix[i][j];
        }
        matrix[i][i] += T::of(1e-4);
    }
    let mut solution = scale;
    for pivot in 0..count {
        let row = matrix[pivot];
        for other in (0..count).filter(|&other| other != pivot) {
            let factor = matrix[other][pivot] / row[pivot];
            matrix[other].iter_mut().zip(row).for_each(|(entry, above)| *entry -= factor * above);
            solution[other] -= factor * solution[pivot];
        }
    }
    let mut total = T::ZERO;
    for i in 0..count {
        solution[i] *= scale[i] / matrix[i][i];
        total += solution[i];
    }
    let weights = solution.map(|weight| weight / total);
    if weights.iter().all(|weight| weight.abs().at_most(T::of(1e3))) { weights } else { plain }
}
