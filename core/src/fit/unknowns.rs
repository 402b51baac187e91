//! What is fitted: the deflection's potential in cosine modes, the beam, and the images' shifts.

use super::options::MAX_IMAGES;
use crate::array::Frame;
use crate::forward::operator::nodes::row_length;

/// The beam's cosines along each axis.
pub(super) const BEAM_MODES: usize = 7;
const BEAM: usize = BEAM_MODES * BEAM_MODES;
const EXTRAS: usize = BEAM + 2 * MAX_IMAGES;

/// How they lie in one list: the beam, the shifts, and then the modes of each part of the field.
/// A potential's mean square is the sum of its modes' squares, on any level.
#[derive(Clone, Copy)]
pub(super) struct Unknowns {
    pub modes: Frame,
    /// 1, or 2 with an electric part.
    pub parts: usize,
}

impl Unknowns {
    pub const BEAM: core::ops::Range<usize> = 0..BEAM;

    pub const fn count(self) -> usize {
        EXTRAS + self.parts * self.modes.pixels()
    }

    /// The reals in one row of nodes.
    pub const fn row_length(self) -> usize {
        row_length(self.modes, self.parts)
    }

    /// Where an image's shift along x is. That along y follows it.
    pub const fn shift(image: usize) -> usize {
        BEAM + 2 * image
    }

    pub const fn part(self, part: usize) -> core::ops::Range<usize> {
        EXTRAS + part * self.modes.pixels()..EXTRAS + (part + 1) * self.modes.pixels()
    }

    /// Copies a list to another level's. Modes that the source lacks are zero.
    pub fn copy(self, values: &[f32], other: Self, copies: &mut [f32]) {
        copies[..other.count()].fill(0.0);
        copies[..EXTRAS].copy_from_slice(&values[..EXTRAS]);
        for part in 0..self.parts {
            let rows = values[self.part(part)].chunks_exact(self.modes.columns);
            for (copy, row) in
                copies[other.part(part)].chunks_exact_mut(other.modes.columns).zip(rows)
            {
                copy.iter_mut().zip(row).for_each(|(copy, value)| *copy = *value);
            }
        }
    }
}
