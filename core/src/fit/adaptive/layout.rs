//! How the unknowns lie in one list.

use super::shot::Shot;
use crate::forward::operator::Level;
use crate::forward::operator::beams::MODES;
use core::ops::Range;

/// What currents beyond the nodes can add: a uniform displacement along x and y, and two strains.
pub(super) const OUTSIDE: usize = 4;
/// An image's own unknowns: its shift along x and y, and then these two logarithms.
const OWN: usize = 4;
pub(super) const STRENGTH: usize = 2;
pub(super) const BRIGHTNESS: usize = 3;

/// The outside terms, each image's own unknowns, the beams' modes, and last the currents.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub level: Level,
    pub parts: usize,
    pub images: usize,
    pub beams: usize,
}

impl Layout {
    pub fn new(shot: &Shot<'_>, pitch: usize) -> Self {
        let beams = if shot.choices.has_separate_beams { shot.count() } else { 1 };
        Self { level: shot.level(pitch), parts: shot.parts(), images: shot.count(), beams }
    }

    pub const fn outside(self, part: usize) -> Range<usize> {
        OUTSIDE * part..OUTSIDE * (part + 1)
    }

    /// Where an image's own unknowns start.
    pub const fn own(self, image: usize) -> usize {
        OUTSIDE * self.parts + OWN * image
    }

    /// The modes of an image's beam.
    pub fn beam(self, image: usize) -> Range<usize> {
        let start = self.own(self.images) + MODES * image.min(self.beams - 1);
        start..start + MODES
    }

    /// The count of all but the currents.
    pub const fn extras(self) -> usize {
        self.own(self.images) + MODES * self.beams
    }

    /// A part's current at each node, as the contrast that it would give the fastest image.
    pub const fn current(self, part: usize) -> Range<usize> {
        let start = self.extras() + part * self.level.nodes.pixels();
        start..start + self.level.nodes.pixels()
    }

    pub const fn count(self) -> usize {
        self.current(self.parts).start
    }
}
