//! What is known at each node, or the gradient with respect to that.

use super::unknowns::Unknowns;
use crate::array::Frame;

/// A row of nodes is several lines, one after the other: the beam's flux in the cell above and to
/// the right, and then each part's displacement along x and along y.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    pub frame: Frame,
    pub parts: usize,
    pub values: &'a [f32],
}

pub(super) const BEAM: usize = 0;

/// The line of a part's displacement along an axis.
pub(super) const fn shift(part: usize, axis: usize) -> usize {
    1 + 2 * part + axis
}

/// The reals in one row of nodes.
pub(super) const fn row_length(Unknowns { modes, parts }: Unknowns) -> usize {
    (1 + 2 * parts) * modes.columns
}

impl<'a> Nodes<'a> {
    #[inline(always)]
    pub fn line(self, row: usize, line: usize) -> &'a [f32] {
        &self.values[(row * (1 + 2 * self.parts) + line) * self.frame.columns..]
            [..self.frame.columns]
    }
}
