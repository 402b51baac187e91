//! Grids that are not even and Cartesian: where their samples lie, and tables that find them.
//!
//! Coordinates run from 0 to 1 across the samples. A stretched axis has a table of even bins, each
//! narrower than any cell. Blocks have a tree, whose root is an even table too. An entry is four reals.

use super::model::{Field, Grid, Model};
use crate::array::Array;
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::numeric::Real;

/// The most blocks, and the most bins in a table.
pub const MAX_BLOCKS: usize = 1 << 18;
const MOST_BINS: f64 = 262_144.0;
const DEEPEST: f64 = 16.0;
/// The share of its side by which a block may miss its place.
const SLACK: f64 = 0.02;

/// What a grid's coordinates imply.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Each axis's least and greatest coordinate, if it has any.
    ends: [Option<[f64; 2]>; 3],
    /// The bins of each stretched axis, or the largest blocks along each.
    pub counts: [usize; 3],
    /// The tree's root has this many entries along the largest block's side.
    pub fineness: usize,
    /// The finest spacing along each axis, as a share of its span.
    pub finest: [f64; 3],
    pub reals: usize,
}

fn dimensions(grid: &Grid<'_>) -> usize {
    if grid.cylindrical { 2 } else { 3 }
}

fn side(blocks: Array<'_>, block: usize, axis: usize) -> f64 {
    blocks.get(&[block, 3 + axis]) - blocks.get(&[block, axis])
}

impl Layout {
    pub fn new(grid: &Grid<'_>, shape: [usize; 4]) -> Result<Self> {
        let is_centred = grid.cell_centred || grid.blocks.is_some();
        let finest =
            [3, 2, 1].map(|at| 1.0 / (shape[at] + usize::from(is_centred) - 1).max(1) as f64);
        let mut layout = Self { ends: [None; 3], counts: [0; 3], fineness: 1, finest, reals: 4 };
        for (axis, places) in
            grid.axes.iter().enumerate().filter_map(|(axis, places)| Some((axis, (*places)?)))
        {
            ensure(
                !is_centred && axis < dimensions(grid),
                ErrorKind::BadValue,
                "axes",
                "they place the samples themselves, so give no blocks, no cell centring and in (r, z) only two",
            )?;
            layout.stretch(
                axis,
                places.shaped("an axis", &[shape[3 - axis]])?,
                grid.cylindrical && axis == 0,
            )?;
        }
        grid.blocks.map_or(Ok(()), |blocks| {
            layout.refine(blocks.shaped("blocks", &[shape[0], 6])?, dimensions(grid))
        })?;
        ensure(
            !grid.cylindrical || layout.ends[0].is_none_or(|ends| ends[0] >= 0.0),
            ErrorKind::BadValue,
            "grid",
            "a radius cannot be negative",
        )?;
        Ok(layout)
    }

    fn stretch(&mut self, axis: usize, places: Array<'_>, is_radius: bool) -> Result<()> {
        places.peak::<f64>("an axis", 1e6)?;
        let (count, at) = (places.shape()[0], |index: usize| places.get(&[index]));
        // Radii that start within a cell of the axis are carried on to it.
        let low = if is_radius && (0.0..=at(1) - at(0)).contains(&at(0)) { 0.0 } else { at(0) };
        let finest = (1..count).map(|index| at(index) - at(index - 1)).fold(f64::MAX, f64::min)
            / (at(count - 1) - low).abs();
        ensure(
            finest * MOST_BINS >= 1.0 && finest <= 1.0,
            ErrorKind::BadValue,
            "an axis",
            "it must rise, with no cell under 1/262144 of its span",
        )?;
        (self.ends[axis], self.finest[axis], self.counts[axis]) =
            (Some([low, at(count - 1)]), finest, (1.0 / finest) as usize + 1);
        self.reals += 4 * self.counts[axis];
        Ok(())
    }

    fn refine(&mut self, blocks: Array<'_>, dimensions: usize) -> Result<()> {
        let all = 0..blocks.shape()[0];
        ensure(
            (1..=MAX_BLOCKS).contains(&all.end),
            ErrorKind::TooLarge,
            "blocks",
            "give from 1 to 262144",
        )?;
        blocks.peak::<f64>("blocks", 1e6)?;
        let (mut roots, mut depth) = (1.0, 0.0);
        self.counts = [1; 3];
        for axis in 0..dimensions {
            let extremes = |value: &dyn Fn(usize) -> f64| {
                all.clone().map(value).fold([f64::MAX, f64::MIN], |[low, high], value| {
                    [low.min(value), high.max(value)]
                })
            };
            let ends = [
                extremes(&|block| blocks.get(&[block, axis]))[0],
                extremes(&|block| blocks.get(&[block, 3 + axis]))[1],
            ];
            let [least, most] = extremes(&|block| side(blocks, block, axis));
            check::length("a block's side", least)?;
            let count = libm::round((ends[1] - ends[0]) / most);
            (roots, depth) = (roots * count, libm::round(libm::log2(most / least)));
            ensure(
                roots <= MOST_BINS && depth <= DEEPEST,
                ErrorKind::TooLarge,
                "blocks",
                "give at most 262144 on the coarsest level, and 16 finer levels",
            )?;
            (self.ends[axis], self.counts[axis]) = (Some(ends), count as usize);
            self.finest[axis] *= least / (ends[1] - ends[0]);
        }
        let growth = (1 << dimensions) as f64;
        while depth > 0.0 && roots * growth <= MOST_BINS.min(64.0 * all.end as f64) {
            (roots, depth, self.fineness) = (roots * growth, depth - 1.0, 2 * self.fineness);
        }
        self.reals += 4 * roots as usize
            + if depth > 0.0 { 32 * (all.end / 2 + DEEPEST as usize) } else { 0 };
        Ok(())
    }

    /// A cylindrical grid's inner radius over its outer one.
    pub fn bore(&self) -> f64 {
        self.ends[0].map_or(0.0, |[inner, outer]| inner / outer)
    }

    /// Writes the tables. They start with the planes in a block, and the root's fineness.
    pub fn tabulate<T: Real>(&self, grid: &Grid<'_>, planes: usize, table: &mut [T]) -> Result<()> {
        table.fill(T::ZERO);
        let entries = table.as_chunks_mut::<4>().0;
        entries[0] = [planes, self.fineness, 0, 0].map(T::count);
        if let Some(blocks) = grid.blocks {
            return self.plant(blocks, dimensions(grid), entries);
        }
        let mut entries = entries[1..].iter_mut();
        for (axis, (places, [low, high])) in
            (0..3).filter_map(|axis| Some((axis, grid.axes[axis].zip(self.ends[axis])?)))
        {
            let (last, mut node) = (places.shape()[0] - 1, 0);
            let at = |index: usize| (places.get(&[index]) - low) / (high - low);
            // Each bin holds its nearest node's place and index, and the cells' rates on either side.
            for (bin, entry) in entries.by_ref().take(self.counts[axis]).enumerate() {
                while node < last
                    && 0.5 * (at(node) + at(node + 1))
                        < (bin as f64 + 0.5) / self.counts[axis] as f64
                {
                    node += 1;
                }
                let [below, above] = [node.max(1), (node + 1).min(last)]
                    .map(|index| 1.0 / (at(index) - at(index - 1)));
                *entry = [at(node), node as f64, below, above].map(T::of);
            }
        }
        Ok(())
    }

    /// A leaf holds its block counted from 1, and how many such fit along the largest's side. A branch
    /// holds minus the first of its eight children. Zero is empty.
    fn plant<T: Real>(
        &self,
        blocks: Array<'_>,
        dimensions: usize,
        entries: &mut [[T; 4]],
    ) -> Result<()> {
        let roots: [usize; 3] = core::array::from_fn(|axis| {
            if axis < dimensions { self.counts[axis] * self.fineness } else { 1 }
        });
        let mut free = 1 + roots.iter().product::<usize>();
        for block in 0..blocks.shape()[0] {
            let misfit = Error::new(
                ErrorKind::BadValue,
                "the block counted from 0",
                "it overlaps another, or is no leaf of a tree that halves every side",
            )
            .with_value(block as f64);
            let span = |axis: usize| {
                self.ends[axis].map_or(1.0, |[low, high]| high - low) / self.counts[axis] as f64
            };
            let scale = 1usize
                << libm::round(libm::log2(span(0) / side(blocks, block, 0))).clamp(0.0, DEEPEST)
                    as u32;
            let mut place = [0; 3];
            for (axis, place) in place[..dimensions].iter_mut().enumerate() {
                let [low, high] = [axis, 3 + axis].map(|column| {
                    (blocks.get(&[block, column]) - self.ends[axis].unwrap_or_default()[0])
                        / span(axis)
                        * scale as f64
                });
                *place = (low + 0.5) as usize;
                let fits = (low - *place as f64).abs().max((high - low - 1.0).abs()) < SLACK
                    && *place < self.counts[axis] * scale;
                fits.then_some(()).ok_or(misfit)?;
            }
            let (covers, depth) =
                ((self.fineness / scale).max(1), (scale / self.fineness).max(1).ilog2());
            for part in 0..covers.pow(dimensions as u32) {
                let [x, y, z] = [0, 1, 2].map(|axis| {
                    (place[axis] >> depth) * covers + part / covers.pow(axis as u32) % covers
                });
                let mut at = 1 + (z * roots[1] + y) * roots[0] + x;
                for level in (0..depth).rev() {
                    if entries[at][0] == T::ZERO {
                        ensure(
                            free + 8 <= entries.len(),
                            ErrorKind::BadValue,
                            "blocks",
                            "they leave too many gaps; give every leaf",
                        )?;
                        (entries[at][0], free) = (-T::count(free), free + 8);
                    }
                    (entries[at][0] < T::ZERO).then_some(()).ok_or(misfit)?;
                    at = (-entries[at][0]).double() as usize
                        + (0..3).map(|axis| (place[axis] >> level & 1) << axis).sum::<usize>();
                }
                (entries[at][0] == T::ZERO).then_some(()).ok_or(misfit)?;
                entries[at] = [block + 1, scale, 0, 0].map(T::count);
            }
        }
        Ok(())
    }
}

impl<'a> Field<'a> {
    /// A grid in the box that its own axes or blocks span. In any other box it is stretched to fit.
    pub fn placed(grid: Grid<'a>) -> Result<Self> {
        let mut ends = Layout::new(&grid, grid.shape()?)?.ends;
        if grid.cylindrical {
            let across = ends[0].map(|[_, outer]| [-outer, outer]);
            ends = [across, across, ends[1]];
        }
        let [Some(x), Some(y), Some(z)] = ends else {
            return Err(Error::new(
                ErrorKind::BadDistance,
                "field size",
                "give it, unless blocks or all the axes place the grid",
            ));
        };
        let centre = [x, y, z].map(|[low, high]| 0.5 * (low + high));
        Ok(Self { centre, ..Self::new(Model::Grid(grid), [x, y, z].map(|[low, high]| high - low)) })
    }
}
