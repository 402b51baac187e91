//! Patches of several fineness, made into one mesh in which the finest counts at each place.
//!
//! In three dimensions they become the leaves of a tree, so memory follows the patches' own size.
//! A flat or cylindrical dump goes on to one grid of its finest cells.

use super::choice::Choice;
use super::lattice;
use super::meshes::Mesh;
use super::samples::{Axis, SLACK, Samples, count};
use crate::image::{reserve, zeros};
use anyhow::{Result, ensure};
use std::ops::Range;

/// The most blocks along a side of the coarsest level, and the fewest cells along a block's.
const MOST_ROOTS: usize = 32;
const FEWEST_CELLS: usize = 4;
/// The core's limits.
const MOST_BLOCKS: usize = 1 << 18;
const DEEPEST: u32 = 16;

/// The box that patches span, in the coarsest one's cells.
struct Domain {
    ends: [[f64; 2]; 3],
    cells: [usize; 3],
    /// The axes that are refined. The rest are absent, or count the cylindrical modes.
    is_spatial: [bool; 3],
}

impl Domain {
    fn new(patches: &[&Samples], is_cylindrical: bool) -> Self {
        let mut domain = Self { ends: [[0.0; 2]; 3], cells: [1; 3], is_spatial: [false; 3] };
        for axis in 0..3 {
            let all = || patches.iter().map(|patch| &patch.axes[axis]);
            let low = all().map(|own| own.ends[0]).fold(f64::MAX, f64::min);
            let high = all().map(|own| own.ends[1]).fold(f64::MIN, f64::max);
            let step = all().map(Axis::step).fold(0.0, f64::max);
            domain.ends[axis] = [low, high];
            domain.is_spatial[axis] = step > 0.0 && !(is_cylindrical && axis == 2);
            if domain.is_spatial[axis] {
                domain.cells[axis] = (((high - low) / step).round() as usize).max(1);
            }
        }
        domain
    }

    fn step(&self, axis: usize, depth: u32) -> f64 {
        (self.ends[axis][1] - self.ends[axis][0]) / self.cells[axis] as f64 / f64::from(1 << depth)
    }

    /// How often the cells must be halved to be as fine as a patch's.
    fn depth(&self, patch: &Samples) -> u32 {
        let spatial = (0..3).filter(|&axis| self.is_spatial[axis]);
        let ratios = spatial.map(|axis| self.step(axis, 0) / patch.axes[axis].step());
        (ratios.fold(1.0, f64::max).log2() - 0.01).ceil() as u32
    }
}

/// The cells of an axis whose centres lie between two places.
fn within(axis: &Axis, [low, high]: [f64; 2]) -> Range<usize> {
    axis.places.partition_point(|&place| place < low)
        ..axis.places.partition_point(|&place| place <= high)
}

/// Writes a patch over the values on some axes, wherever it has any.
fn paint(patch: &Samples, axes: &[Axis; 3], values: &mut [f32]) {
    let spans: [_; 3] = std::array::from_fn(|axis| within(&axes[axis], patch.axes[axis].ends));
    let places = std::array::from_fn(|axis| &axes[axis].places[spans[axis].clone()]);
    patch.rows_at(places, |[row, plane], line| {
        let row = (spans[2].start + plane) * axes[1].len() + spans[1].start + row;
        for (old, &new) in values[row * axes[0].len() + spans[0].start..].iter_mut().zip(line) {
            *old = if new.is_nan() { *old } else { new };
        }
    });
}

/// Whether a patch has any sample of its own within a box.
fn reaches(patch: &Samples, ends: [[f64; 2]; 3]) -> bool {
    let [across, up, deep] = std::array::from_fn(|axis| within(&patch.axes[axis], ends[axis]));
    let [columns, rows, _] = patch.axes.each_ref().map(Axis::len);
    let mut lines = deep.flat_map(|plane| up.clone().map(move |row| plane * rows + row));
    lines.any(|line| patch.values[line * columns..][across.clone()].iter().any(|own| !own.is_nan()))
}

/// The patches from the coarsest to the finest, each with its depth, and their domain.
fn sorted(patches: &[Samples], is_cylindrical: bool) -> Result<(Vec<(u32, &Samples)>, Domain)> {
    let domain = Domain::new(&patches.iter().collect::<Vec<_>>(), is_cylindrical);
    let mut sorted: Vec<_> = patches.iter().map(|patch| (domain.depth(patch), patch)).collect();
    sorted.sort_by_key(|entry| entry.0);
    ensure!(
        sorted.last().is_some_and(|finest| finest.0 <= DEEPEST),
        "its cells must be halved at most {DEEPEST} times"
    );
    count(domain.cells).map(|_| (sorted, domain))
}

/// Each component on one grid of the finest cells. Where no patch has it, it is zero.
pub(super) fn flatten(patches: &[Samples], is_cylindrical: bool) -> Result<Vec<Samples>> {
    let (patches, domain) = sorted(patches, is_cylindrical)?;
    let (depth, finest) = patches[patches.len() - 1];
    let cells = |axis: usize| {
        if domain.is_spatial[axis] { domain.cells[axis] << depth } else { finest.axes[axis].len() }
    };
    let size = count((0..3).map(cells))?;
    let axes: [Axis; 3] = std::array::from_fn(|axis| match domain.is_spatial[axis] {
        true => Axis::even(domain.ends[axis][0], domain.step(axis, depth), cells(axis), 0.5),
        false => finest.axes[axis].clone(),
    });
    let mut parts: Vec<Samples> = Vec::new();
    for (_, patch) in patches {
        if parts.iter().all(|part| part.slot != patch.slot) {
            parts.push(Samples { slot: patch.slot, axes: axes.clone(), values: zeros(size)? });
        }
        for part in parts.iter_mut().filter(|part| part.slot == patch.slot) {
            paint(patch, &axes, &mut part.values);
        }
    }
    Ok(parts)
}

/// [`flatten`] for patches of one level, which must fill their box.
pub(super) fn join(patches: &[Samples], is_cylindrical: bool) -> Result<Vec<Samples>> {
    let (sorted, domain) = sorted(patches, is_cylindrical)?;
    let own = patches.iter().filter(|patch| patch.slot == patches[0].slot);
    let held: usize = own.map(|patch| patch.values.len()).sum();
    ensure!(
        sorted[sorted.len() - 1].0 == 0 && held >= domain.cells.iter().product(),
        "the boxes of its coarsest level do not fill its domain"
    );
    flatten(patches, is_cylindrical)
}

/// The leaves of a tree of blocks, as they are found.
struct Tree {
    domain: Domain,
    /// The cells along each side of a block.
    sides: [usize; 3],
    slots: Vec<usize>,
    mesh: Mesh,
}

impl Tree {
    /// Adds the block at an index of some depth, or its children where a finer patch reaches it.
    fn grow(&mut self, depth: u32, index: [usize; 3], patches: &[(u32, &Samples)]) -> Result<()> {
        let axes: [Axis; 3] = std::array::from_fn(|axis| {
            let step = self.domain.step(axis, depth);
            let low = self.domain.ends[axis][0] + (index[axis] * self.sides[axis]) as f64 * step;
            Axis::even(low, step, self.sides[axis], 0.5)
        });
        let ends = axes.each_ref().map(|axis| axis.ends);
        let overlaps = |(_, patch): &&(u32, &Samples)| {
            patch.axes.iter().zip(ends).all(|(own, [low, high])| {
                own.ends[0].max(low) + SLACK * own.step().min(high - low) < own.ends[1].min(high)
            })
        };
        let patches: Vec<_> = patches.iter().filter(overlaps).copied().collect();
        if patches.iter().any(|&(own, patch)| own > depth && reaches(patch, ends)) {
            return (0..8).try_for_each(|child: usize| {
                let index = std::array::from_fn(|axis| 2 * index[axis] + (child >> axis & 1));
                self.grow(depth + 1, index, &patches)
            });
        }
        let (blocks, size) = (self.mesh.blocks.len() / 6 + 1, self.sides.iter().product::<usize>());
        ensure!(blocks <= MOST_BLOCKS, "its levels make more than the limit of 262144 blocks");
        if blocks.is_power_of_two() {
            count([blocks, size])?;
        }
        self.mesh.blocks.extend([0, 1].into_iter().flat_map(|end| ends.map(|own| own[end])));
        for &slot in &self.slots {
            let values = &mut self.mesh.components[slot];
            reserve(values, size)?;
            values.resize(blocks * size, 0.0);
            // A patch that fills the block hides all that are coarser.
            let own = || patches.iter().map(|entry| entry.1).filter(|patch| patch.slot == slot);
            let block = &mut values[(blocks - 1) * size..];
            block.fill(f32::NAN);
            own().next_back().into_iter().for_each(|finest| paint(finest, &axes, block));
            if block.iter().any(|value| value.is_nan()) {
                block.fill(0.0);
                own().for_each(|patch| paint(patch, &axes, block));
            }
        }
        Ok(())
    }
}

fn tree(patches: &[Samples]) -> Result<Mesh> {
    let (patches, domain) = sorted(patches, false)?;
    let sides = domain.cells.map(|cells| {
        let least = FEWEST_CELLS.max(cells.div_ceil(MOST_ROOTS));
        (least..cells).find(|&side| cells.is_multiple_of(side)).unwrap_or(cells)
    });
    let roots: [usize; 3] = std::array::from_fn(|axis| domain.cells[axis] / sides[axis]);
    let mut slots: Vec<usize> = patches.iter().map(|entry| entry.1.slot).collect();
    slots.sort_unstable();
    slots.dedup();
    let width = domain.step(2, 0) * sides[2] as f64;
    let mut tree = Tree { domain, sides, slots, mesh: Mesh::default() };
    for plane in 0..roots[2] {
        let low = tree.domain.ends[2][0] + plane as f64 * width;
        let mut near = patches.clone();
        near.retain(|(_, patch)| {
            patch.axes[2].ends[1] > low && patch.axes[2].ends[0] < low + width
        });
        for at in 0..roots[0] * roots[1] {
            tree.grow(0, [at % roots[0], at / roots[0], plane], &near)?;
        }
    }
    let [columns, rows, planes] = sides;
    let strides = [planes * rows * columns, rows * columns, columns, 1];
    Ok(Mesh {
        shape: vec![tree.mesh.blocks.len() / 6, planes, rows, columns],
        strides: strides.map(|stride| stride as isize).into(),
        ..tree.mesh
    })
}

/// The meshes of patches, in which NaN marks a cell that a patch does not have.
pub(super) fn meshes(
    patches: &[Samples],
    is_cylindrical: bool,
    choice: &Choice,
) -> Result<Vec<Mesh>> {
    if !is_cylindrical && patches.iter().flat_map(|patch| &patch.axes).all(|axis| !axis.is_absent())
    {
        return Ok(vec![tree(patches)?]);
    }
    lattice::meshes(flatten(patches, is_cylindrical)?, is_cylindrical, choice)
}

/// Refuses a value that would pass for a cell that a patch does not have.
pub(super) fn check_finite(patch: &Samples, name: &str) -> Result<()> {
    let is_finite = patch.values.iter().fold(true, |all, value| all & value.is_finite());
    ensure!(is_finite, "{name} holds a value that is not finite");
    Ok(())
}
