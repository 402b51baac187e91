//! Derivatives of a displacement field, by central differences.

use crate::array::Frame;
use crate::numeric::Real;

/// A displacement on the object's grid, in pixels along each axis.
#[derive(Clone, Copy)]
pub(crate) struct Displacement<'a, T> {
    pub frame: Frame,
    pub x: &'a [T],
    pub y: &'a [T],
}

/// ∂d_x/∂x, ∂d_y/∂y, and the product of the two cross derivatives.
#[derive(Clone, Copy)]
pub(crate) struct Gradient<T> {
    xx: T,
    yy: T,
    cross: T,
}

impl<T: Real> Gradient<T> {
    pub fn divergence(self) -> T {
        self.xx + self.yy
    }

    /// det(I + ∇d).
    pub fn jacobian(self) -> T {
        (T::ONE + self.xx) * (T::ONE + self.yy) - self.cross
    }

    /// Minus the least real eigenvalue of ∇d: a caustic forms where this reaches 1.
    pub fn focusing(self) -> T {
        let spread = (T::HALF * (self.xx - self.yy)).squared() + self.cross;
        if spread < T::ZERO { T::ZERO } else { spread.sqrt() - T::HALF * self.divergence() }
    }
}

impl<T: Real> Displacement<'_, T> {
    /// The gradient over `reach` pixels to each side, one-sided at the edges.
    #[inline(always)]
    pub fn gradient(&self, row: usize, column: usize, reach: usize) -> Gradient<T> {
        let Frame { rows, columns } = self.frame;
        let (west, east) = (column.saturating_sub(reach), (column + reach).min(columns - 1));
        let (south, north) = (row.saturating_sub(reach), (row + reach).min(rows - 1));
        let (wide, tall) = (T::count((east - west).max(1)), T::count((north - south).max(1)));
        let along = |d: &[T]| d[row * columns + east] - d[row * columns + west];
        let up = |d: &[T]| d[north * columns + column] - d[south * columns + column];
        let inverse = T::ONE / (wide * tall);
        Gradient {
            xx: along(self.x) * tall * inverse,
            yy: up(self.y) * wide * inverse,
            cross: along(self.y) * up(self.x) * inverse,
        }
    }

    /// Writes a function of the gradient at every pixel.
    pub fn map(&self, values: &mut [T], function: impl Fn(Gradient<T>) -> T) {
        for (row, line) in
            values.chunks_exact_mut(self.frame.columns).take(self.frame.rows).enumerate()
        {
            for (column, value) in line.iter_mut().enumerate() {
                *value = function(self.gradient(row, column, 1));
            }
        }
    }

    /// The displacement out through a pixel's faces, leaving out those on the frame's edge. It is
    /// the source of the potential whose gradient fits the displacement best.
    pub fn outflow(&self, row: usize, column: usize) -> T {
        let Frame { rows, columns } = self.frame;
        let at = row * columns + column;
        let face =
            |d: &[T], inner: bool, other: usize| if inner { d[at] + d[other] } else { T::ZERO };
        let along = face(self.x, column + 1 < columns, at + 1)
            - face(self.x, column > 0, at.wrapping_sub(1));
        let up = face(self.y, row + 1 < rows, at + columns)
            - face(self.y, row > 0, at.wrapping_sub(columns));
        T::HALF * (along + up)
    }
}
