//! Mapping random protons, a tile of the grid at a time so that its deflection stays in cache.

use super::inputs::{Mapping, Options};
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::forward::tiles::Tiles;
use crate::numeric::random::{Key, Purpose};
use crate::numeric::simd::{Isa, MAX_LANES, Vector, dispatch};
use crate::numeric::{Precision, Real, Scalar};
use crate::setup::Tally;
use core::ops::Range;

/// Cells along a tile's side, and with the border that interpolation needs.
const TILE: usize = 32;
const PATCH: usize = TILE + 2;
/// Protons that are mapped before they are binned.
const CHUNK: usize = 512;

const fn tile_counts(grid: Frame) -> [usize; 2] {
    [grid.columns.div_ceil(TILE), grid.rows.div_ceil(TILE)]
}

pub(super) const fn need(grid: Frame) -> Need {
    let [across, up] = tile_counts(grid);
    let weights =
        Need::NONE.reals(1, across * up + 1, Precision::F64).reals(1, TILE * TILE, Precision::F64);
    weights.reals(4, PATCH * PATCH, Precision::F32).reals(2, CHUNK, Precision::F32)
}

/// The first cell of a tile and its size, along x and y.
fn bounds(grid: Frame, tile: usize) -> [[usize; 2]; 2] {
    let across = tile_counts(grid)[0];
    let first = [tile % across * TILE, tile / across * TILE];
    [first, [(grid.columns - first[0]).min(TILE), (grid.rows - first[1]).min(TILE)]]
}

/// Writes the running total of the reference over a tile's cells, and returns the whole.
fn accumulate(mapping: &Mapping<'_>, tile: usize, totals: &mut [f64]) -> f64 {
    let [[x, y], [width, height]] = bounds(mapping.grid, tile);
    let Some(reference) = mapping.inputs.reference else { return (width * height) as f64 };
    let mut total = 0.0;
    for (row, line) in totals.chunks_exact_mut(width).take(height).enumerate() {
        reference.reader(1.0).line(&[y + row, x], line);
        for value in line {
            total += *value;
            *value = total;
        }
    }
    total
}

/// Where on the image the centres of a tile's cells and their neighbours land, in pixels from the
/// corner. Beyond the grid, the deflection is extrapolated linearly.
fn load_patch(mapping: &Mapping<'_>, [first, size]: [[usize; 2]; 2], patch: &mut [&mut [f32]; 2]) {
    let (cells, corner) = ([mapping.grid.columns, mapping.grid.rows], mapping.corner());
    let held = [0, 1].map(|a| {
        usize::from(first[a] == 0)..size[a] + 1 + usize::from(first[a] + size[a] < cells[a])
    });
    for (axis, values) in patch.iter_mut().enumerate() {
        let reader = mapping.inputs.deflection[axis].reader::<f32>(mapping.shift[axis]);
        for row in held[1].clone() {
            let start = [first[1] + row - 1, first[0] + held[0].start - 1];
            reader.line(&start, &mut values[row * PATCH..][held[0].clone()]);
        }
        for (a, step, other) in [(0, 1, PATCH), (1, PATCH, 1)] {
            let inward = usize::from(held[a].len() > 1);
            let ends = [(0, 1, 1 + inward), (size[a] + 1, size[a], size[a] - inward)];
            for (outer, edge, inner) in ends.into_iter().filter(|end| !held[a].contains(&end.0)) {
                for line in (0..PATCH * other).step_by(other) {
                    values[line + outer * step] =
                        2.0 * values[line + edge * step] - values[line + inner * step];
                }
            }
        }
        let start = (corner[axis] + (first[axis] as f64 - 0.5) * mapping.cell[axis]) as f32;
        for (row, line) in values.chunks_exact_mut(PATCH).enumerate() {
            for (value, column) in line.iter_mut().zip(0i32..) {
                *value += start + [column, row as i32][axis] as f32 * mapping.cell[axis] as f32;
            }
        }
    }
}

/// Draws points of the unit square. Each block of random words serves a pair of protons.
#[inline(always)]
fn draw<T: Real, V: Vector<T>>(key: Key, first_pair: u64, pairs: usize, [x, y]: [&mut [T]; 2]) {
    for i in (0..pairs).step_by(V::LANES) {
        let [a, b, c, d] = key.uniforms::<T, V>(first_pair + i as u64, 0);
        for (values, even, odd) in [(&mut *x, a, c), (&mut *y, b, d)] {
            for (lane, pair) in values[2 * i..][..2 * V::LANES].chunks_exact_mut(2).enumerate() {
                (pair[0], pair[1]) = (even.lanes()[lane], odd.lanes()[lane]);
            }
        }
    }
}

/// Replaces points of the unit square, which `size` cells span, by the column and the row in which
/// they land, with a column of −1 for a miss. `patch` holds x and y in turn. Returns the hits.
#[inline(always)]
fn land<T: Real, V: Vector<T>>(
    patch: &[T],
    [size, limits]: [[T; 2]; 2],
    [x, y]: [&mut [T]; 2],
) -> u64 {
    let mut hits = 0;
    for i in (0..x.len()).step_by(V::LANES) {
        let (mut cell, mut part) = ([V::zero(); 2], [V::load(&x[i..]), V::load(&y[i..])]);
        for axis in 0..2 {
            let index = part[axis].mul_add(V::splat(size[axis]), V::of(0.5));
            cell[axis] = index.floor();
            part[axis] = index - cell[axis];
        }
        let (mut first, at) = ([0; MAX_LANES], cell[1].mul_add(V::of(PATCH as f64), cell[0]));
        first.iter_mut().zip(at.lanes()).for_each(|(index, at)| *index = 2 * at.whole());
        let (lower, upper) =
            (V::gather_fours(patch, &first, 0), V::gather_fours(patch, &first, 2 * PATCH as u32));
        let mut inside = V::ramp(0).less(V::splat(T::count(x.len() - i)));
        for axis in 0..2 {
            let low = (lower[axis + 2] - lower[axis]).mul_add(part[0], lower[axis]);
            let high = (upper[axis + 2] - upper[axis]).mul_add(part[0], upper[axis]);
            cell[axis] = (high - low).mul_add(part[1], low);
            inside =
                inside & V::zero().at_most(cell[axis]) & cell[axis].less(V::splat(limits[axis]));
        }
        hits += u64::from(V::bits(inside).count_ones());
        V::select(inside, cell[0].only(inside).floor(), -V::one()).store(&mut x[i..]);
        cell[1].only(inside).floor().store(&mut y[i..]);
    }
    hits
}

pub(super) fn scatter(
    mapping: &Mapping<'_>,
    options: &Options,
    range: Range<u64>,
    image: ArrayMut<'_>,
    isa: Isa,
    arena: &mut Arena<'_>,
) -> Tally {
    let [across, up] = tile_counts(mapping.grid);
    let (before, totals) = (arena.take::<f64>(across * up + 1), arena.take::<f64>(TILE * TILE));
    let (mut patch, [x, y]) =
        (arena.several::<f32, 2>(PATCH * PATCH), arena.several::<f32, 2>(CHUNK));
    let paired = arena.take::<[f32; 2]>(PATCH * PATCH);
    before[0] = 0.0;
    for tile in 0..across * up {
        before[tile + 1] = before[tile] + accumulate(mapping, tile, totals);
    }
    let (key, limits) = (
        Key(options.seed, Purpose::Sample),
        [mapping.image.columns as f32, mapping.image.rows as f32],
    );
    let mut tally = Tally { launched: range.end - range.start, ..Tally::default() };
    let tiles = Tiles { seed: options.seed, before: &|tile| before[tile], wanted: range };
    tiles.share(0..across * up, 0..options.protons, &mut |tile, protons| {
        let (bounds @ [_, size], total) =
            (bounds(mapping.grid, tile), accumulate(mapping, tile, totals));
        patch.iter_mut().for_each(|values| values.fill(0.0));
        load_patch(mapping, bounds, &mut patch);
        paired
            .iter_mut()
            .zip(patch[0].iter().zip(&*patch[1]))
            .for_each(|(pair, (&x, &y))| *pair = [x, y]);
        let mut first = protons.start & !1;
        while first < protons.end {
            let used = protons.start.saturating_sub(first) as usize
                ..(protons.end - first).min(CHUNK as u64) as usize;
            dispatch!(isa, f32, draw(key, first / 2, used.end.div_ceil(2), [&mut *x, &mut *y]));
            let (x, y) = (&mut x[used.clone()], &mut y[used.clone()]);
            if mapping.inputs.reference.is_some() {
                for ((x, y), index) in x.iter_mut().zip(&mut *y).zip(first + used.start as u64..) {
                    let level = f64::unit(key.words(index, 1)[0]) * total;
                    let cell = totals[..size[0] * size[1] - 1].partition_point(|&sum| sum <= level);
                    (*x, *y) = (
                        (*x + (cell % size[0]) as f32) / size[0] as f32,
                        (*y + (cell / size[0]) as f32) / size[1] as f32,
                    );
                }
            }
            let sizes = [size.map(|n| n as f32), limits];
            tally.detected +=
                dispatch!(isa, f32, land(paired.as_flattened(), sizes, [&mut *x, &mut *y]));
            let hits = x.iter().zip(&*y).filter(|(x, _)| **x >= 0.0);
            tally.saturated +=
                image.increment(hits.map(|(x, y)| [y.whole() as usize, x.whole() as usize]));
            first += CHUNK as u64;
        }
    });
    Tally { missed: tally.launched - tally.detected, ..tally }
}
