//! From the inverse map to the displacement on the object's regular grid.
//!
//! Each detector pixel's corners are mapped back to the object, and that cell is painted.

use super::canvas::{Canvas, Faces, paint_row, shifts};
use super::state::Arrays;
use super::sweep::face_slopes;
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::filter::counts::extremes;
use crate::numeric::Real;
use crate::numeric::simd::{HAS_VECTORS, Isa, dispatch};
use crate::numeric::workers::{SPLITS, Split, Workers, front};
use core::ops::Range;

/// Writes the mean of the two values beside each boundary, perhaps extrapolated at the ends.
fn between<T: Real>(values: &[T], extrapolate: bool, means: &mut [T]) {
    let last = values.len() - 1;
    let end =
        |outer: T, inner: T| if extrapolate { outer + T::HALF * (outer - inner) } else { outer };
    for ((mean, &left), &right) in means[1..].iter_mut().zip(values).zip(&values[1..]) {
        *mean = T::HALF * (left + right);
    }
    means[0] = end(values[0], values[last.min(1)]);
    means[last + 1] = end(values[last], values[last.saturating_sub(1)]);
}

/// Replaces the image and the reference by the displacement along x and y. With `linear`, the
/// map is taken to be too weak to need inverting. Returns how many pixels had to be extrapolated.
#[inline(never)]
pub(super) fn displace<T: Real>(
    arrays: &mut Arrays<'_, T>,
    [linear, open]: [bool; 2],
    (isa, workers): (Isa, &mut Workers<'_>),
    arena: &mut Arena<'_>,
) -> usize {
    let frame = arrays.frame;
    let solution = [&*arrays.unknown, &*arrays.slope, &*arrays.edges[0], &*arrays.edges[1]];
    let (mut x, mut y) = (&mut *arrays.image, &mut *arrays.reference);
    let (mut seen, mut tried, mut strips) = (0, 0usize, 0);
    workers.run(
        (frame, Split::ByThread, arena),
        |rows| {
            let length = rows.len() * frame.columns;
            (Canvas::new(frame, rows, front(&mut x, length), front(&mut y, length)), 0)
        },
        |(canvas, extruded), scratch| {
            *extruded = paint(canvas, solution, [linear, open], isa, scratch)
        },
        |(canvas, extruded)| {
            (seen, tried, strips) =
                (seen + canvas.painted - extruded, tried.saturating_add(canvas.tried), strips + 1)
        },
    );
    // What a hopeless map leaves must not depend on the threads either.
    if SPLITS && strips > 1 && tried > Canvas::<T>::budget(frame) {
        return displace(arrays, [linear, open], (isa, &mut Workers::alone()), arena);
    }
    if open && !linear { frame.pixels() - seen } else { 0 }
}

/// The rows of the detector whose cells can reach a canvas.
fn sources<T: Real>(canvas: &Canvas<'_, T>, slope: &[T], linear: bool) -> Range<usize> {
    let (Frame { rows, columns }, own) = (canvas.frame, canvas.rows.clone());
    if !SPLITS || linear || own.len() == rows {
        return own;
    }
    // Bounds on where a boundary between rows goes. Its ends may be extrapolated.
    let bounds = |boundary: usize| {
        let (low, high) = extremes(&slope[boundary * columns..][..columns]);
        let margin = T::HALF * (high - low) + T::TWO;
        (T::count(boundary) + low - margin, T::count(boundary) + high + margin)
    };
    let first = (0..=rows)
        .find(|&boundary| own.start == 0 || T::count(own.start).at_most(bounds(boundary).1));
    let last = (0..=rows)
        .rfind(|&boundary| own.end == rows || bounds(boundary).0.at_most(T::count(own.end)));
    // The outermost rows are continued outward, so one of them stays.
    first.unwrap_or(rows).saturating_sub(1)..(last.unwrap_or(0) + 1).min(rows)
}

/// Fills a canvas, and returns how many of its pixels lie beyond an open boundary.
#[inline(always)]
fn paint<T: Real>(
    canvas: &mut Canvas<'_, T>,
    [unknown, slope, left, right]: [&[T]; 4],
    [linear, open]: [bool; 2],
    isa: Isa,
    arena: &mut Arena<'_>,
) -> usize {
    let frame @ Frame { rows, columns } = canvas.frame;
    let [mut faces, mut next] = arena.several::<T, 2>(columns + 1);
    let [mut lower, mut upper] = [(); 2].map(|()| arena.several::<T, 2>(columns + 1));
    let along = |row: usize, faces: &mut [T]| {
        face_slopes(frame, [&unknown[row * columns..], slope, left, right], row, faces)
    };
    let (sources, mut extruded) = (sources(canvas, slope, linear), 0);
    canvas.clear();
    along(sources.start.saturating_sub(1), next);
    for boundary in sources.start..sources.end + 1 {
        core::mem::swap(&mut lower, &mut upper);
        core::mem::swap(&mut faces, &mut next);
        // At the bottom and the top, `next` is the second row in, for extrapolating.
        let outermost = boundary == 0 || boundary == rows;
        let other =
            if boundary == rows { rows.saturating_sub(2) } else { boundary.max(1).min(rows - 1) };
        along(other, next);
        let weight = if !outermost {
            T::HALF
        } else if open {
            -T::HALF
        } else {
            T::ZERO
        };
        let slope = &slope[boundary * columns..][..columns];
        for ((corner, &face), &other) in upper[0].iter_mut().zip(&*faces).zip(&*next) {
            *corner = face + weight * (other - face);
        }
        between(slope, open, upper[1]);
        if boundary == 0 {
            core::mem::swap(&mut faces, &mut next);
        }
        if boundary == sources.start {
            continue;
        }
        let (row, corners) = (boundary - 1, [[&*lower[0], &*lower[1]], [&*upper[0], &*upper[1]]]);
        if linear {
            for (axis, values) in [&mut *canvas.x, &mut *canvas.y].into_iter().enumerate() {
                let sides = corners[0][axis].windows(2).zip(corners[1][axis].windows(2));
                for (value, (low, high)) in
                    values[(row - canvas.rows.start) * columns..].iter_mut().zip(sides)
                {
                    *value = T::of(-0.25) * (low[0] + low[1] + high[0] + high[1]);
                }
            }
        } else if HAS_VECTORS {
            dispatch!(isa, T, paint_row(canvas, row, corners));
        } else {
            (0..columns).for_each(|column| canvas.paint_pixel([column, row], corners));
        }
        if open && !linear {
            let before = canvas.painted;
            extrude(canvas, row, corners);
            extruded += canvas.painted - before;
        }
    }
    canvas.x.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = T::ZERO);
    extruded
}

/// Continues the displacement outward from the boundary cells of `row`, over the part of the
/// object whose protons missed the detector.
fn extrude<T: Real>(canvas: &mut Canvas<'_, T>, row: usize, faces: Faces<'_, T>) {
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
                let shifts = shifts(faces, x.2.map(|side| column + side), y.2);
                canvas.paint([column as isize, row as isize], [x.0, y.0], [x.1, y.1], shifts);
            }
        }
    }
}
