//! Exact area coverage. Each edge of a polygon adds its signed area to the pixels that it crosses,
//! as differences along the row; summing along the rows then fills the polygons.

use crate::array::Frame;
use crate::numeric::Scalar;
use core::ops::Range;

pub(super) type Point = [f64; 2];

pub(super) struct Canvas<'w> {
    columns: usize,
    /// The image's rows that it holds.
    pub rows: Range<usize>,
    /// Differences along each row, with one spare column.
    steps: &'w mut [f64],
    /// The pixels that edges have crossed, as a measure of work.
    pub work: u64,
}

impl<'w> Canvas<'w> {
    pub fn new(frame: Frame, rows: Range<usize>, steps: &'w mut [f64]) -> Self {
        steps.fill(0.0);
        Self { columns: frame.columns, rows, steps, work: 0 }
    }

    /// Adds `flux` to the pixel at a point.
    #[inline(always)]
    pub fn point(&mut self, [x, y]: Point, flux: f64) {
        let (Range { start, end }, columns) = (self.rows.clone(), self.columns);
        if x >= 0.0 && y >= f64::count(start) && x < f64::count(columns) && y < f64::count(end) {
            let at = (y.truncated() as usize - start) * (columns + 1) + x.truncated() as usize;
            self.steps[at] += flux;
            self.steps[at + 1] -= flux;
        }
    }

    /// An edge from `a` to `b`, across which the density rises by `jump` from its right to its left.
    #[inline(always)]
    pub fn edge(&mut self, a: Point, b: Point, jump: f64) {
        let (low, high, jump) = if a[1] < b[1] { (a, b, -jump) } else { (b, a, jump) };
        let (bottom, top) = (
            Scalar::max(low[1], f64::count(self.rows.start)),
            Scalar::min(high[1], f64::count(self.rows.end)),
        );
        if jump == 0.0 || !(bottom + 1e-200).at_most(top) || bottom == top {
            return;
        }
        let slope = (high[0] - low[0]) / (high[1] - low[1]);
        let (mut row, mut y, mut x) =
            (bottom.truncated() as usize, bottom, low[0] + slope * (bottom - low[1]));
        while y < top {
            let next = Scalar::min(f64::count(row + 1), top);
            let reached = low[0] + slope * (next - low[1]);
            self.span(row, Scalar::min(x, reached), Scalar::max(x, reached), jump * (next - y));
            (row, y, x) = (row + 1, next, reached);
        }
    }

    /// Adds `cover` to all of `row` that lies right of a line from `left` to `right`.
    #[inline(always)]
    fn span(&mut self, row: usize, left: f64, right: f64, cover: f64) {
        let columns = self.columns;
        let steps = &mut self.steps[(row - self.rows.start) * (columns + 1)..][..columns + 1];
        self.work += 1;
        if right <= 0.0 {
            steps[0] += cover;
            return;
        } else if left >= f64::count(columns) {
            return;
        }
        let mut add = |column: usize, middle: f64, cover: f64| {
            let behind = cover * (middle - f64::count(column));
            steps[column] += cover - behind;
            steps[column + 1] += behind;
        };
        let (mut x, end) = (Scalar::max(left, 0.0), Scalar::min(right, f64::count(columns)));
        let mut column = x.truncated() as usize;
        if left >= 0.0 && right <= f64::count(column + 1) {
            return add(column, 0.5 * (left + right), cover);
        }
        let rate = cover / (right - left);
        add(0, 0.0, rate * (x - left));
        while x < end {
            let next = Scalar::min(f64::count(column + 1), end);
            add(column, 0.5 * (x + next), rate * (next - x));
            (column, x) = (column + 1, next);
            self.work += 1;
        }
    }

    /// Its finished rows. Sums leave rounding where there is no flux, which is cut off at zero.
    pub fn develop(self) -> &'w mut [f64] {
        let (rows, columns) = (self.rows.len(), self.columns);
        for row in 0..rows {
            let mut total = 0.0;
            for column in 0..columns {
                total += self.steps[row * (columns + 1) + column];
                self.steps[row * columns + column] = Scalar::max(total, 0.0);
            }
        }
        &mut self.steps[..rows * columns]
    }
}
