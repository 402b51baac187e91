//! What is known at each node, or the gradient with respect to that.

use crate::array::Frame;
use core::ops::Range;

/// A row of nodes is several lines, one after the other: the beam's flux in the cell above and to
/// the right, and then each part's displacement along x and along y.
#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a> {
    pub frame: Frame,
    pub parts: usize,
    pub values: &'a [f32],
}

pub(crate) const BEAM: usize = 0;

/// The line of a part's displacement along an axis.
pub(crate) const fn shift(part: usize, axis: usize) -> usize {
    1 + 2 * part + axis
}

/// The reals in one row of nodes.
pub(crate) const fn row_length(nodes: Frame, parts: usize) -> usize {
    (1 + 2 * parts) * nodes.columns
}

impl<'a> Nodes<'a> {
    #[inline(always)]
    pub fn line(self, row: usize, line: usize) -> &'a [f32] {
        &self.values[(row * (1 + 2 * self.parts) + line) * self.frame.columns..]
            [..self.frame.columns]
    }
}

/// The bands of cells that threads may take.
pub(crate) const BANDS: usize = 4;

/// A band's rows of cells.
pub(crate) fn band(nodes: Frame, index: usize) -> Range<usize> {
    index * (nodes.rows - 1) / BANDS..(index + 1) * (nodes.rows - 1) / BANDS
}

/// Parts a gradient among the bands, each with its rows of cells and its own copy of the row of nodes
/// that it shares with the next. A row has `length` reals, and there are [`BANDS`] spare ones.
pub(crate) fn split_bands(
    nodes: Frame,
    length: usize,
    mut pulls: &mut [f32],
) -> [(Range<usize>, &mut [f32]); BANDS] {
    core::array::from_fn(|index| {
        let rows = band(nodes, index);
        let own = pulls.split_off_mut(..(rows.len() + 1) * length).unwrap_or_default();
        (rows, own)
    })
}

/// Moves each band down to its true place, on to the last row of the one before.
pub(crate) fn join_bands(nodes: Frame, length: usize, pulls: &mut [f32]) {
    for index in 1..BANDS {
        let rows = band(nodes, index);
        let (to, from) = (rows.start * length, (rows.start + index) * length);
        let (done, own) = pulls.split_at_mut(from);
        done[to..to + length].iter_mut().zip(&*own).for_each(|(sum, part)| *sum += part);
        pulls.copy_within(from + length..from + (rows.len() + 1) * length, to + length);
    }
}
