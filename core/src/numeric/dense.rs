//! Small symmetric positive systems, by Cholesky's factorisation.

/// A matrix factored as L Lᵀ, with L in its lower triangle.
pub(crate) struct Cholesky<'a> {
    factor: &'a [f64],
    size: usize,
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..4).for_each(|i| lanes[i] += a[i] * b[i]);
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl<'a> Cholesky<'a> {
    /// Factors in place, reading only the lower triangle. `None` unless the matrix is positive.
    pub fn new(matrix: &'a mut [f64], size: usize) -> Option<Self> {
        for i in 0..size {
            let (above, row) = matrix.split_at_mut(i * size);
            for j in 0..i {
                let other = &above[j * size..];
                row[j] = (row[j] - dot(&row[..j], other)) / other[j];
            }
            let pivot = row[i] - dot(&row[..i], row);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return None;
            }
            row[i] = libm::sqrt(pivot);
        }
        Some(Self { factor: matrix, size })
    }

    /// A matrix that [`Self::new`] has factored.
    pub fn factored(factor: &'a [f64], size: usize) -> Self {
        Self { factor, size }
    }

    /// Replaces `values` by L⁻¹ times them.
    pub fn forward(&self, values: &mut [f64]) {
        for (i, row) in self.factor.chunks_exact(self.size).take(self.size).enumerate() {
            values[i] = (values[i] - dot(&values[..i], row)) / row[i];
        }
    }

    /// Replaces `values` by L⁻ᵀ times them.
    pub fn backward(&self, values: &mut [f64]) {
        for (i, row) in self.factor.chunks_exact(self.size).take(self.size).enumerate().rev() {
            values[i] /= row[i];
            let own = values[i];
            values[..i].iter_mut().zip(row).for_each(|(value, entry)| *value -= entry * own);
        }
    }

    /// Half of the logarithm of the determinant.
    pub fn ln_root(&self) -> f64 {
        (0..self.size).map(|i| libm::log(self.factor[i * (self.size + 1)])).sum()
    }
}

/// A weighted least-squares fit of `N` terms.
pub(crate) struct LeastSquares<const N: usize> {
    normal: [[f64; N]; N],
    right: [f64; N],
}

/// What [`LeastSquares::solve`] found.
pub(crate) struct Fitted<const N: usize> {
    pub values: [f64; N],
    /// The χ² that each term removes, after those before it.
    pub explained: [f64; N],
}

impl<const N: usize> LeastSquares<N> {
    /// Each coefficient is expected to be within about its `spread` of zero.
    pub fn new(spread: [f64; N]) -> Self {
        let mut normal = [[0.0; N]; N];
        (0..N).for_each(|i| normal[i][i] = 1.0 / (spread[i] * spread[i]));
        Self { normal, right: [0.0; N] }
    }

    #[inline]
    pub fn add(&mut self, terms: [f64; N], value: f64, weight: f64) {
        for i in 0..N {
            let weighted = weight * terms[i];
            self.right[i] += weighted * value;
            (0..N).for_each(|j| self.normal[i][j] += weighted * terms[j]);
        }
    }

    pub fn solve(mut self) -> Option<Fitted<N>> {
        let factor = Cholesky::new(self.normal.as_flattened_mut(), N)?;
        factor.forward(&mut self.right);
        let explained = self.right.map(|part| part * part);
        factor.backward(&mut self.right);
        Some(Fitted { values: self.right, explained })
    }
}

#[cfg(test)]
mod tests {
    use super::LeastSquares;

    #[test]
    fn a_parabola_is_recovered_from_its_points() {
        let mut fit = LeastSquares::new([1e9; 3]);
        for x in (-3..=3).map(f64::from) {
            fit.add([1.0, x, x * x], 2.0 - x + 0.5 * x * x, 1.0);
        }
        let found = fit.solve().unwrap();
        for (value, wanted) in found.values.into_iter().zip([2.0, -1.0, 0.5]) {
            assert!((value - wanted).abs() < 1e-9);
        }
        // The mean of the seven values is 4, and the odd term is orthogonal to it.
        assert!(
            (found.explained[0] - 112.0).abs() < 1e-9 && (found.explained[1] - 28.0).abs() < 1e-9
        );
    }
}
