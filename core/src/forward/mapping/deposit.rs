//! Mapping the grid's cells onto the image, each with an even density.

use super::canvas::{Canvas, Point};
use super::inputs::Mapping;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::extremes;
use crate::numeric::{Precision, Scalar};
use core::ops::Range;

/// A cell under this area, in pixels, is a point or a line: its density would swamp the sums.
const SPECK: f64 = 1e-7;
/// The mean number of pixels that a cell's edges may cross, beyond a fixed allowance.
const PATIENCE: u64 = 200;
const ALLOWANCE: u64 = 1 << 28;

/// The scratch of one [`band`].
pub(super) const fn band_need(grid: Frame) -> Need {
    Need::NONE.reals(2, 2 * (grid.columns + 1), Precision::F64).reals(
        4,
        grid.columns + 1,
        Precision::F64,
    )
}

pub(super) const fn need(grid: Frame, image: Frame) -> Need {
    band_need(grid).reals(1, image.pixels() + image.rows, Precision::F64)
}

/// The first of the (up to) four pixels around boundary `i` of `size`, and their weights.
/// The rule is cubic inside, and quadratic or lower near the ends.
#[inline(always)]
fn stencil(i: usize, size: usize) -> (usize, [f64; 4]) {
    match (size, i, size - i) {
        (1, ..) => (0, [1.0, 0.0, 0.0, 0.0]),
        (2, ..) => (0, [1.5 - i as f64, i as f64 - 0.5, 0.0, 0.0]),
        (_, 0, _) => (0, [1.875, -1.25, 0.375, 0.0]),
        (_, 1, _) => (0, [0.375, 0.75, -0.125, 0.0]),
        (.., 0) => (size - 3, [0.375, -1.25, 1.875, 0.0]),
        (.., 1) => (size - 3, [-0.125, 0.75, 0.375, 0.0]),
        _ => (i - 2, [-0.0625, 0.5625, 0.5625, -0.0625]),
    }
}

/// Maps the corners along the boundary below `row`.
fn corners(
    mapping: &Mapping<'_>,
    row: usize,
    points: &mut [Point],
    [line, blend]: [&mut [f64]; 2],
) {
    let Frame { rows, columns } = mapping.grid;
    let (line, blend, start) = (&mut line[..columns], &mut blend[..columns], mapping.corner());
    let (first, weights) = stencil(row, rows);
    for axis in 0..2 {
        let reader = mapping.inputs.deflection[axis].reader::<f64>(mapping.shift[axis]);
        blend.fill(0.0);
        for (source, weight) in (first..rows).zip(weights) {
            reader.line(&[source, 0], line);
            blend.iter_mut().zip(&*line).for_each(|(sum, value)| *sum += weight * value);
        }
        for (column, point) in points.iter_mut().enumerate() {
            let (first, weights) = stencil(column, columns);
            let shift: f64 = match blend[first..].first_chunk::<4>() {
                Some(four) => {
                    (four[0] * weights[0] + four[1] * weights[1])
                        + (four[2] * weights[2] + four[3] * weights[3])
                }
                None => {
                    blend[first..].iter().zip(weights).map(|(value, weight)| value * weight).sum()
                }
            };
            point[axis] =
                start[axis] + f64::count([column, row][axis]) * mapping.cell[axis] + shift;
        }
    }
}

/// Twice the signed area of a triangle.
#[inline(always)]
fn doubled(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// The signed density of a cell whose corners run anticlockwise in the object. A cell that is
/// folded, tiny or within one pixel is deposited here instead, and gives zero.
#[inline(always)]
fn density(canvas: &mut Canvas<'_>, quad @ [a, b, c, d]: [Point; 4], flux: f64) -> f64 {
    let one_pixel = |axis: usize| {
        let least = Scalar::min(Scalar::min(a[axis], b[axis]), Scalar::min(c[axis], d[axis]));
        let most = Scalar::max(Scalar::max(a[axis], b[axis]), Scalar::max(c[axis], d[axis]));
        least >= 0.0 && most <= f64::integer(least.truncated()) + 1.0
    };
    let middle = [0, 1].map(|axis| 0.25 * (a[axis] + b[axis] + c[axis] + d[axis]));
    if one_pixel(0) && one_pixel(1) {
        canvas.point(middle, flux);
        return 0.0;
    }
    let areas = [
        doubled(a, b, middle),
        doubled(b, c, middle),
        doubled(c, d, middle),
        doubled(d, a, middle),
    ];
    let area = 0.5 * ((areas[0] + areas[1]) + (areas[2] + areas[3]));
    if area.abs() > SPECK && areas.iter().all(|part| part * area > 0.0) {
        return flux / area;
    }
    for (side, doubled) in areas.into_iter().enumerate() {
        let (from, to) = (quad[side], quad[(side + 1) % 4]);
        if doubled.abs() > SPECK {
            [(from, to), (to, middle), (middle, from)]
                .into_iter()
                .for_each(|(a, b)| canvas.edge(a, b, 0.5 * flux / doubled));
        } else {
            canvas.point(
                [0, 1].map(|axis| (from[axis] + to[axis] + middle[axis]) / 3.0),
                0.25 * flux,
            );
        }
    }
    0.0
}

/// The rows of the grid whose cells can reach some rows of the image.
fn sources(mapping: &Mapping<'_>, rows: &Range<usize>, line: &mut [f64]) -> Range<usize> {
    let Frame { rows: count, columns } = mapping.grid;
    if rows.len() == mapping.image.rows {
        return 0..count;
    }
    let (reader, line) =
        (mapping.inputs.deflection[1].reader::<f64>(mapping.shift[1]), &mut line[..columns]);
    // Bounds on where the boundary below a row goes. A stencil overshoots by its negative weights.
    let mut bounds = |row: usize| {
        let ((first, weights), mut range) = (stencil(row, count), [0.0; 2]);
        for (source, weight) in (first..count).zip(weights) {
            reader.line(&[source, 0], line);
            let (low, high) = extremes(line);
            range = [
                range[0] + Scalar::min(weight * low, weight * high),
                range[1] + Scalar::max(weight * low, weight * high),
            ];
        }
        let (place, margin) = (
            mapping.corner()[1] + f64::count(row) * mapping.cell[1],
            1.25 * (range[1] - range[0]) + 1.0,
        );
        [place + range[0] - margin, place + range[1] + margin]
    };
    let first = (0..=count).find(|&row| bounds(row)[1] >= f64::count(rows.start));
    let last = (0..=count).rfind(|&row| bounds(row)[0] <= f64::count(rows.end));
    first.unwrap_or(count).saturating_sub(1)..(last.unwrap_or(0) + 1).min(count)
}

/// Refuses a deflection whose cells' edges have crossed so many pixels.
pub(super) fn check_work(mapping: &Mapping<'_>, work: u64) -> Result<()> {
    let budget = ALLOWANCE + PATIENCE * (mapping.grid.pixels() + mapping.image.pixels()) as u64;
    let remedy =
        "it stretches cells over too many pixels to deposit; check its unit, or sample protons";
    ensure(work <= budget, ErrorKind::TooLarge, "deflection", remedy)
}

/// Draws all that lands on a canvas. Its pixels are the same whichever others the canvas holds.
pub(super) fn band(
    mapping: &Mapping<'_>,
    canvas: &mut Canvas<'_>,
    arena: &mut Arena<'_>,
) -> Result<()> {
    let columns = mapping.grid.columns;
    let [mut lower, mut upper] = arena.several::<Point, 2>(columns + 1);
    let [line, blend, flux, below] = arena.several::<f64, 4>(columns + 1);
    let rows = sources(mapping, &canvas.rows, line);
    flux.fill(1.0 / mapping.total);
    below.fill(0.0);
    corners(mapping, rows.start, upper, [line, blend]);
    for row in rows {
        core::mem::swap(&mut lower, &mut upper);
        corners(mapping, row + 1, upper, [line, blend]);
        mapping.inputs.reference.inspect(|array| {
            array.reader(1.0 / mapping.total).line(&[row, 0], &mut flux[..columns])
        });
        let (low, high) =
            lower.iter().chain(&*upper).fold((f64::MAX, f64::MIN), |(low, high), point| {
                (Scalar::min(point[1], low), Scalar::max(point[1], high))
            });
        if high < f64::count(canvas.rows.start) || low > f64::count(canvas.rows.end) {
            continue;
        }
        // Neighbours share an edge, so each edge is drawn once, with the jump across it.
        let mut west = 0.0;
        for column in 0..columns {
            let quad = [lower[column], lower[column + 1], upper[column + 1], upper[column]];
            let own = density(canvas, quad, flux[column]);
            canvas.edge(quad[0], quad[1], own - below[column]);
            canvas.edge(quad[3], quad[0], own - west);
            (west, below[column]) = (own, own);
        }
        canvas.edge(lower[columns], upper[columns], west);
        check_work(mapping, canvas.work)?;
    }
    upper.windows(2).zip(&*below).for_each(|(ends, &own)| canvas.edge(ends[1], ends[0], own));
    Ok(())
}

/// Each pixel's share of the beam.
pub(crate) fn spread<'w>(mapping: &Mapping<'_>, arena: &mut Arena<'w>) -> Result<&'w mut [f64]> {
    let frame = mapping.image;
    let mut canvas = Canvas::new(frame, 0..frame.rows, arena.take(frame.pixels() + frame.rows));
    band(mapping, &mut canvas, arena)?;
    Ok(canvas.develop())
}
