//! From the inverse map to the displacement on the object's regular grid.
//!
//! Each detector pixel's corners are mapped back to the object. The object pixels whose centres
//! lie in that cell then get their displacement by inverting its bilinear map.

use super::inverse::face_slopes;
use super::state::Arrays;
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::numeric::Real;

/// Candidates tried for each pixel before a map is given up as hopelessly tangled.
const PATIENCE: usize = 64;

type Point<T> = [T; 2];

/// The displacement being filled in, in pixels.
struct Canvas<'a, T> {
    frame: Frame,
    x: &'a mut [T],
    y: &'a mut [T],
    budget: usize,
}

#[inline(always)]
fn cross<T: Real>(a: Point<T>, b: Point<T>) -> T {
    a[0] * b[1] - a[1] * b[0]
}

impl<T: Real> Canvas<'_, T> {
    /// How far outside a cell a point may lie, so that rounding leaves no gap between cells.
    fn slack() -> T {
        T::of(if T::IS_SINGLE { 1e-3 } else { 1e-9 })
    }

    /// The whole numbers from `low` to `high`, offset by `origin` and clipped to `0..size`.
    #[inline(always)]
    fn span(low: T, high: T, origin: isize, size: usize) -> core::ops::Range<isize> {
        let floor = |value: T| {
            let whole = value.truncated();
            whole as isize - isize::from(T::integer(whole) > value)
        };
        let (first, last) = (floor(low - Self::slack()), floor(high + Self::slack()));
        first.saturating_add(1).max(-origin)..last.saturating_add(1).min(size as isize - origin)
    }

    /// Paints the detector rectangle that starts at the low corner of pixel `origin` moved by
    /// `start`, and has the given `size`. `shifts` is ∇u at its corners, x fastest.
    /// Returns how many pixels it was the first to paint.
    #[inline]
    fn paint(
        &mut self,
        origin: [isize; 2],
        start: Point<T>,
        size: Point<T>,
        shifts: [Point<T>; 4],
    ) -> usize {
        let corner = |i: usize| {
            let reach = [
                if i % 2 == 1 { size[0] } else { T::ZERO },
                if i >= 2 { size[1] } else { T::ZERO },
            ];
            [0, 1].map(|axis| start[axis] - T::HALF + reach[axis] + shifts[i][axis])
        };
        let [a, b, c, d] = [corner(0), corner(1), corner(2), corner(3)];
        let bounds = |axis: usize| {
            (
                a[axis].min(b[axis]).min(c[axis].min(d[axis])),
                a[axis].max(b[axis]).max(c[axis].max(d[axis])),
            )
        };
        let ((left, right), (bottom, top)) = (bounds(0), bounds(1));
        let columns = Self::span(left, right, origin[0], self.frame.columns);
        let rows = Self::span(bottom, top, origin[1], self.frame.rows);
        if columns.is_empty() {
            return 0;
        }
        // A point of the cell is a + s e + t f + s t g.
        let (e, f) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
        let g = [d[0] - c[0] - e[0], d[1] - c[1] - e[1]];
        let (curve, area) = (cross(g, f), cross(e, f));
        let mut fresh = 0;
        for row in rows {
            let y = T::integer(row as i32);
            let mut columns = columns.clone();
            if columns.len() > 4 {
                let (left, right) = crossing([a, b, c, d], y, Self::slack());
                columns = Self::span(left, right, origin[0], self.frame.columns);
            }
            let Some(budget) = self.budget.checked_sub(columns.len() + 1) else { return fresh };
            self.budget = budget;
            for column in columns {
                let x = T::integer(column as i32);
                let p = [x - a[0], y - a[1]];
                let (linear, constant) = (area + cross(p, g), cross(p, e));
                let root = (linear * linear - T::of(4.0) * curve * constant).sqrt();
                // The root at which the map keeps its orientation, in the form that does not cancel.
                let t = if linear > T::ZERO {
                    -T::TWO * constant / (linear + root)
                } else {
                    (root - linear) / (T::TWO * curve)
                };
                let along = [e[0] + t * g[0], e[1] + t * g[1]];
                let s = ((p[0] - t * f[0]) * along[0] + (p[1] - t * f[1]) * along[1])
                    / (along[0].squared() + along[1].squared());
                let reach = T::HALF + Self::slack();
                if (s - T::HALF).abs().at_most(reach) & (t - T::HALF).abs().at_most(reach) {
                    let shift = [
                        start[0] - T::HALF + s * size[0] - x,
                        start[1] - T::HALF + t * size[1] - y,
                    ];
                    let at = (origin[1] + row) as usize * self.frame.columns
                        + (origin[0] + column) as usize;
                    fresh += usize::from(self.x[at].is_nan());
                    // Where noise folds the map, the least displacement wins, whatever the order.
                    let held = self.x[at].squared() + self.y[at].squared();
                    if !held.at_most(shift[0].squared() + shift[1].squared()) {
                        (self.x[at], self.y[at]) = (shift[0], shift[1]);
                    }
                }
            }
        }
        fresh
    }
}

/// The least and greatest x of the corners' convex hull at height `y`.
fn crossing<T: Real>(corners: [Point<T>; 4], y: T, slack: T) -> (T, T) {
    let (mut left, mut right) = (T::HUGE, -T::HUGE);
    for (i, a) in corners.iter().enumerate() {
        let ends = corners[..i].iter().filter(|b| (a[1] < y) != (b[1] < y));
        let cuts = ends.map(|b| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]));
        for x in cuts.chain(((a[1] - y).abs() <= slack).then_some(a[0])) {
            (left, right) = (left.min(x), right.max(x));
        }
    }
    (left, right)
}

/// The mean of the two values beside boundary `i` of `values`, extrapolated at the ends.
#[inline(always)]
fn between<T: Real>(values: &[T], i: usize, extrapolate: bool) -> T {
    let last = values.len() - 1;
    let end =
        |outer: T, inner: T| if extrapolate { outer + T::HALF * (outer - inner) } else { outer };
    match i {
        0 => end(values[0], values[last.min(1)]),
        _ if i > last => end(values[last], values[last.saturating_sub(1)]),
        _ => T::HALF * (values[i - 1] + values[i]),
    }
}

/// Replaces the image and the reference by the displacement along x and y. With `linear`, the
/// map is taken to be too weak to need inverting. Returns how many pixels had to be extrapolated.
#[inline(never)]
pub(super) fn displace<T: Real>(
    arrays: &mut Arrays<'_, T>,
    linear: bool,
    open: bool,
    arena: &mut Arena<'_>,
) -> usize {
    let frame @ Frame { rows, columns } = arrays.frame;
    let [mut faces, mut next] = arena.several::<T, 2>(columns + 1);
    let [mut lower, mut upper] = arena.several::<Point<T>, 2>(columns + 1);
    let solution = [&*arrays.unknown, &*arrays.slope, &*arrays.edges[0], &*arrays.edges[1]];
    let mut canvas = Canvas {
        frame,
        x: arrays.image,
        y: arrays.reference,
        budget: frame.pixels().saturating_mul(PATIENCE),
    };
    canvas.x.fill(T::NAN);
    canvas.y.fill(T::ZERO);
    let mut seen = 0;
    face_slopes(frame, solution, 0, next);
    for boundary in 0..=rows {
        core::mem::swap(&mut lower, &mut upper);
        core::mem::swap(&mut faces, &mut next);
        // At the bottom and the top, `next` is the second row in, for extrapolating.
        let outermost = boundary == 0 || boundary == rows;
        let other =
            if boundary == rows { rows.saturating_sub(2) } else { boundary.max(1).min(rows - 1) };
        face_slopes(frame, solution, other, next);
        let weight = if !outermost {
            T::HALF
        } else if open {
            -T::HALF
        } else {
            T::ZERO
        };
        let slope = &arrays.slope[boundary * columns..][..columns];
        for (i, corner) in upper.iter_mut().enumerate() {
            *corner = [faces[i] + weight * (next[i] - faces[i]), between(slope, i, open)];
        }
        if boundary == 0 {
            core::mem::swap(&mut faces, &mut next);
            continue;
        }
        let row = boundary - 1;
        for (column, (low, high)) in lower.windows(2).zip(upper.windows(2)).enumerate() {
            let shifts = [low[0], low[1], high[0], high[1]];
            if linear {
                let mean = |axis: usize| {
                    shifts.iter().fold(T::ZERO, |sum, shift| sum - T::of(0.25) * shift[axis])
                };
                (canvas.x[row * columns + column], canvas.y[row * columns + column]) =
                    (mean(0), mean(1));
            } else {
                seen += canvas.paint(
                    [column as isize, row as isize],
                    [T::ZERO; 2],
                    [T::ONE; 2],
                    shifts,
                );
            }
        }
        if open && !linear {
            extrude(&mut canvas, row, lower, upper);
        }
    }
    canvas.x.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = T::ZERO);
    if open && !linear { frame.pixels() - seen } else { 0 }
}

/// Continues the displacement outward from the boundary cells of `row`, over the part of the
/// object whose protons missed the detector.
fn extrude<T: Real>(
    canvas: &mut Canvas<'_, T>,
    row: usize,
    lower: &[Point<T>],
    upper: &[Point<T>],
) {
    let Frame { rows, columns } = canvas.frame;
    let far = [columns, rows].map(T::count);
    // Along one axis: the start, the size, and which side of the cell each end copies.
    let piece = |step: isize, far: T| match step {
        0 => (T::ZERO, T::ONE, [0, 1]),
        1 => (T::ONE, far, [1, 1]),
        _ => (-far, far, [0, 0]),
    };
    let leaves = |step: isize, index: usize, size: usize| {
        step == 0 || index == if step < 0 { 0 } else { size - 1 }
    };
    for dy in (-1..=1).filter(|&dy| leaves(dy, row, rows)) {
        for column in 0..columns {
            for dx in (-1..=1).filter(|&dx| leaves(dx, column, columns) && (dx, dy) != (0, 0)) {
                let (x, y) = (piece(dx, far[0]), piece(dy, far[1]));
                let shifts =
                    core::array::from_fn(|i| [lower, upper][y.2[i / 2]][column + x.2[i % 2]]);
                canvas.paint([column as isize, row as isize], [x.0, y.0], [x.1, y.1], shifts);
            }
        }
    }
}
