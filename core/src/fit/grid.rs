//! The nodes on which the field is held, at each level of detail.
//!
//! Lengths are in the first image's pixels in the object plane, from its centre. The nodes reach
//! a little beyond that image, so that the field may cross its edge.

use crate::array::Frame;
use crate::forward::operator::Level;
use bytemuck::{Pod, Zeroable};

/// The coarsest level has at most this many nodes along a side.
const COARSEST: usize = 64;
/// The margin on each side, over the image's side, and the least margin.
const MARGIN: usize = 20;
const LEAST_MARGIN: usize = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Grid {
    /// The coarsest level's rows and columns, and how often they are doubled.
    coarse: [u32; 2],
    doublings: u32,
    /// A pixel's height over its width.
    pub aspect: f32,
}

/// The next length that the FFT is quick at.
pub(super) const fn smooth_length(mut length: usize) -> usize {
    loop {
        let mut rest = length >> length.trailing_zeros();
        while rest.is_multiple_of(3) {
            rest /= 3;
        }
        while rest.is_multiple_of(5) {
            rest /= 5;
        }
        if rest == 1 || rest == 7 {
            return length;
        }
        length += 1;
    }
}

impl Grid {
    pub fn new(frame: Frame, aspect: f64) -> Self {
        let sides = frame.shape().map(|side| side + 2 * (side / MARGIN).max(LEAST_MARGIN));
        let mut doublings = 0;
        while sides[0].max(sides[1]) > COARSEST << doublings
            && sides[0].min(sides[1]) >= 24 << doublings
        {
            doublings += 1;
        }
        Self {
            coarse: sides.map(|side| smooth_length(side.div_ceil(1 << doublings)) as u32),
            doublings,
            aspect: aspect as f32,
        }
    }

    /// The index of the level whose nodes are a pixel apart.
    pub fn finest(self) -> u32 {
        self.doublings
    }

    pub fn level(self, index: u32) -> Level {
        let index = index.min(self.doublings);
        let [rows, columns] = self.coarse.map(|side| (side as usize) << index);
        Level {
            nodes: Frame { rows, columns },
            pitch: (1 << (self.doublings - index)) as f32,
            aspect: self.aspect,
        }
    }
}
