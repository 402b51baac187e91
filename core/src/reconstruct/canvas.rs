//! Painting mapped detector cells onto the object's grid.
//!
//! The object pixels whose centres lie in a cell get their displacement by inverting its
//! bilinear map.

use crate::array::Frame;
use crate::numeric::Real;
use crate::numeric::simd::{Pack, Vector, set_lanes};
use core::ops::Range;

/// Candidates tried for each pixel before a map is given up as hopelessly tangled.
const PATIENCE: usize = 64;
/// Cells that reach over more pixels than this are painted one at a time.
const SMALL: usize = 10;

pub(super) type Point<T> = [T; 2];

/// Quadrilaterals whose points are a + s e + t f + s t g.
#[derive(Clone, Copy)]
struct Cells<V> {
    a: Point<V>,
    e: Point<V>,
    f: Point<V>,
    g: Point<V>,
}

#[inline(always)]
fn cross<T: Real, V: Vector<T>>(a: Point<V>, b: Point<V>) -> V {
    a[0] * b[1] - a[1] * b[0]
}

#[inline(always)]
fn minus<T: Real, V: Vector<T>>(a: Point<V>, b: Point<V>) -> Point<V> {
    [a[0] - b[0], a[1] - b[1]]
}

/// The root of a x² + b x = c at which the map keeps its orientation, in the form that does not cancel.
#[inline(always)]
fn upright_root<T: Real, V: Vector<T>>([a, b, c]: [V; 3], jacobian: V) -> V {
    let positive = V::zero().less(b);
    V::select(positive, c + c, jacobian - b) / V::select(positive, b + jacobian, a + a)
}

/// The least and the greatest of four corners along an axis.
#[inline(always)]
fn bounds<T: Real, V: Vector<T>>([a, b, c, d]: &[Point<V>; 4], axis: usize) -> (V, V) {
    (a[axis].min(b[axis]).min(c[axis].min(d[axis])), a[axis].max(b[axis]).max(c[axis].max(d[axis])))
}

impl<V> Cells<V> {
    #[inline(always)]
    fn new<T: Real>([a, b, c, d]: [Point<V>; 4]) -> Self
    where
        V: Vector<T>,
    {
        Self { a, e: minus(b, a), f: minus(c, a), g: minus(minus(d, c), minus(b, a)) }
    }

    /// s and t of a point, and whether it lies in the cell.
    #[inline(always)]
    fn locate<T: Real>(&self, point: Point<V>) -> (Point<V>, V::Mask)
    where
        V: Vector<T>,
    {
        let (Self { e, f, g, .. }, p) = (*self, minus(point, self.a));
        // s and t each solve a quadratic, and both discriminants are the Jacobian squared.
        let (area, twist) = (cross(e, f), cross(p, g));
        let along = [cross(e, g), area - twist, cross(p, f)];
        let up = [cross(g, f), area + twist, cross(e, p)];
        let jacobian = (up[0] * V::of(4.0)).mul_add(up[2], up[1] * up[1]).sqrt();
        let (s, t) = (upright_root(along, jacobian), upright_root(up, jacobian));
        let (half, reach) = (V::of(0.5), V::splat(T::HALF + Canvas::<T>::slack()));
        ([s, t], (s - half).abs().at_most(reach) & (t - half).abs().at_most(reach))
    }
}

/// The displacement being filled in, in pixels.
pub(super) struct Canvas<'a, T> {
    pub frame: Frame,
    /// The rows of the frame that it holds.
    pub rows: Range<usize>,
    pub x: &'a mut [T],
    pub y: &'a mut [T],
    /// The pixels that have been painted.
    pub painted: usize,
    /// The candidates that have been tried one at a time.
    pub tried: usize,
}

impl<'a, T: Real> Canvas<'a, T> {
    pub fn new(frame: Frame, rows: Range<usize>, x: &'a mut [T], y: &'a mut [T]) -> Self {
        Self { frame, rows, x, y, painted: 0, tried: 0 }
    }

    /// NaN along x marks a pixel that is still blank.
    pub fn clear(&mut self) {
        self.x.fill(T::NAN);
        self.y.fill(T::ZERO);
    }

    /// The candidates after which painting stops.
    pub fn budget(frame: Frame) -> usize {
        frame.pixels().saturating_mul(PATIENCE)
    }

    /// How far outside a cell a point may lie, so that rounding leaves no gap between cells.
    fn slack() -> T {
        T::of(if T::IS_SINGLE { 1e-3 } else { 1e-9 })
    }

    /// The whole numbers from `low` to `high`, offset by `origin` and clipped to `within`.
    #[inline(always)]
    fn span(low: T, high: T, origin: isize, within: Range<usize>) -> Range<isize> {
        let floor = |value: T| {
            let whole = value.truncated();
            whole as isize - isize::from(T::integer(whole) > value)
        };
        let (first, last) = (floor(low - Self::slack()), floor(high + Self::slack()));
        first.saturating_add(1).max(within.start as isize - origin)
            ..last.saturating_add(1).min(within.end as isize - origin)
    }

    /// Where noise folds the map, the least displacement wins, whatever the order.
    #[inline(always)]
    fn plot(&mut self, at: usize, shift: Point<T>) {
        let (x, y) = (&mut self.x[at], &mut self.y[at]);
        self.painted += usize::from(x.is_nan());
        if !(x.squared() + y.squared()).at_most(shift[0].squared() + shift[1].squared()) {
            (*x, *y) = (shift[0], shift[1]);
        }
    }

    /// Paints the detector rectangle that starts at the low corner of pixel `origin` moved by
    /// `start`, and has the given `size`. `shifts` is ∇u at its corners, x fastest.
    #[inline(never)]
    pub fn paint(
        &mut self,
        origin: [isize; 2],
        start: Point<T>,
        size: Point<T>,
        shifts: [Point<T>; 4],
    ) {
        let corners: [Point<T>; 4] = core::array::from_fn(|i| {
            let reach = [
                if i % 2 == 1 { size[0] } else { T::ZERO },
                if i >= 2 { size[1] } else { T::ZERO },
            ];
            [0, 1].map(|axis| start[axis] - T::HALF + reach[axis] + shifts[i][axis])
        });
        let lanes: [Point<Pack<T, 1>>; 4] = bytemuck::cast(corners);
        let (cell, (left, right), (bottom, top)) =
            (Cells::new(lanes), bounds(&lanes, 0), bounds(&lanes, 1));
        let columns = Self::span(left.get(), right.get(), origin[0], 0..self.frame.columns);
        if columns.is_empty() {
            return;
        }
        for row in Self::span(bottom.get(), top.get(), origin[1], self.rows.clone()) {
            let (y, mut columns) = (T::integer(row as i32), columns.clone());
            if columns.len() > 4 {
                let (left, right) = crossing(corners, y, Self::slack());
                columns = Self::span(left, right, origin[0], 0..self.frame.columns);
            }
            self.tried = self.tried.saturating_add(columns.len() + 1);
            if self.tried > Self::budget(self.frame) {
                return;
            }
            for column in columns {
                let x = T::integer(column as i32);
                if let ([s, t], 1) = cell.locate([x.lane(), y.lane()]) {
                    let at = ((origin[1] + row) as usize - self.rows.start) * self.frame.columns
                        + (origin[0] + column) as usize;
                    self.plot(
                        at,
                        [
                            start[0] - T::HALF + s.get() * size[0] - x,
                            start[1] - T::HALF + t.get() * size[1] - y,
                        ],
                    );
                }
            }
        }
    }

    /// Paints the cell of one detector pixel. `faces` is ∇u along its row's lower and upper corners.
    pub fn paint_pixel(&mut self, [column, row]: [usize; 2], faces: Faces<'_, T>) {
        self.paint(
            [column as isize, row as isize],
            [T::ZERO; 2],
            [T::ONE; 2],
            shifts(faces, [column, column + 1], [0, 1]),
        );
    }
}

/// ∇u along the lower and the upper corners of a row, each as its x and its y.
pub(super) type Faces<'a, T> = [[&'a [T]; 2]; 2];

/// ∇u where two columns of corners meet two of the faces, x fastest.
#[inline(always)]
pub(super) fn shifts<T: Real>(
    faces: Faces<'_, T>,
    columns: [usize; 2],
    sides: [usize; 2],
) -> [Point<T>; 4] {
    core::array::from_fn(|i| faces[sides[i / 2]].map(|part| part[columns[i % 2]]))
}

/// Points that wait to be plotted. Branching on each vector's lanes at once would wait for its
/// divisions, and be mispredicted.
struct Pending<T> {
    /// Their pixels' columns and rows, and their shifts.
    places: [[T; 64]; 2],
    shifts: [[T; 64]; 2],
    /// A bit for each that lies in its cell.
    inside: u64,
    count: usize,
}

impl<T: Real> Pending<T> {
    #[inline(always)]
    fn add<V: Vector<T>>(&mut self, place: Point<V>, shift: Point<V>, inside: V::Mask) {
        let first = self.count % 64 / V::LANES * V::LANES;
        for axis in 0..2 {
            place[axis].store(&mut self.places[axis][first..][..V::LANES]);
            shift[axis].store(&mut self.shifts[axis][first..][..V::LANES]);
        }
        self.inside |= u64::from(V::bits(inside)) << first;
        self.count += V::LANES;
    }

    #[inline(always)]
    fn plot(&mut self, canvas: &mut Canvas<'_, T>) {
        let mut inside = core::mem::take(&mut self.inside);
        while inside != 0 {
            let at = inside.trailing_zeros() as usize % 64;
            let (column, row) =
                (self.places[0][at].whole() as usize, self.places[1][at].whole() as usize);
            canvas.plot(
                (row - canvas.rows.start) * canvas.frame.columns + column,
                [self.shifts[0][at], self.shifts[1][at]],
            );
            inside &= inside - 1;
        }
        self.count = 0;
    }
}

/// Paints a row of cells. Each lane walks over the pixels within its own cell's bounds.
#[inline(always)]
pub(super) fn paint_row<T: Real, V: Vector<T>>(
    canvas: &mut Canvas<'_, T>,
    row: usize,
    faces: Faces<'_, T>,
) {
    let Frame { rows, columns } = canvas.frame;
    let (half, slack) = (V::of(0.5), V::splat(Canvas::<T>::slack()));
    let mut pending =
        Pending { places: [[T::ZERO; 64]; 2], shifts: [[T::ZERO; 64]; 2], inside: 0, count: 0 };
    for i in (0..columns).step_by(V::LANES) {
        let mut corners = [[-half, -half], [half, -half], [-half, half], [half, half]];
        for (n, corner) in corners.iter_mut().enumerate() {
            for (part, face) in corner.iter_mut().zip(faces[n / 2]) {
                *part = *part + V::load(&face[i + n % 2..]);
            }
        }
        let origin = [V::ramp(i), V::splat(T::count(row))];
        let (mut first, mut more) = (origin, origin);
        for (axis, size) in [columns, rows].into_iter().enumerate() {
            let ((low, high), size) = (bounds(&corners, axis), V::splat(T::count(size)));
            first[axis] =
                ((low - slack).max(-size).min(size).floor() + V::one()).max(-origin[axis]);
            more[axis] =
                (high + slack).max(-size).min(size).floor().min(size - V::one() - origin[axis])
                    - first[axis];
        }
        // Whether a cell is small does not depend on which rows the canvas holds.
        let small = more[0].max(more[1]).less(V::of(SMALL as f64));
        let [bottom, top] = [canvas.rows.start, canvas.rows.end].map(T::count);
        let last = (first[1] + more[1]).min(V::splat(top - T::ONE) - origin[1]);
        first[1] = first[1].max(V::splat(bottom) - origin[1]);
        more[1] = last - first[1];
        let live =
            origin[0].less(V::splat(T::count(columns))) & V::zero().at_most(more[0].min(more[1]));
        for lane in set_lanes(V::bits(live & !small)) {
            pending.plot(canvas);
            canvas.paint_pixel([i + lane, row], faces);
        }
        let (cells, mut up) = (Cells::new(corners), V::zero());
        while V::any(live & small & up.at_most(more[1])) {
            let (tall, mut across) = (live & small & up.at_most(more[1]), V::zero());
            while V::any(tall & across.at_most(more[0])) {
                let point = [first[0] + across, first[1] + up];
                let (within, inside) = cells.locate(point);
                let place = [origin[0] + point[0], origin[1] + point[1]];
                pending.add(
                    place,
                    minus(minus(within, [half; 2]), point),
                    tall & across.at_most(more[0]) & inside,
                );
                if pending.count == 64 {
                    pending.plot(canvas);
                }
                across = across + V::one();
            }
            up = up + V::one();
        }
    }
    pending.plot(canvas);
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
