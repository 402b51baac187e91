//! One image, and how it lies on the nodes.

use crate::array::Frame;
use crate::filter::kernel::Kernel;
use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Record {
    pub source: Kernel,
    /// The image's value for one count.
    pub gain: f64,
    pub shape: [u32; 2],
    /// Its pixels in one of the grid's, and where the grid's centre lies from its corner.
    pub zoom: [f32; 2],
    pub centre: [f32; 2],
    /// How far each part of the field displaces it.
    pub strengths: [f32; 2],
    /// Its mean counts a pixel, where the reference is 1.
    pub mean: f32,
    pub has_reference: u32,
}

impl Record {
    pub fn frame(&self) -> Frame {
        Frame { rows: self.shape[0] as usize, columns: self.shape[1] as usize }
    }

    /// Whether one of its pixels shows a part of the object that the `first` image does too.
    pub fn is_within(&self, first: &Self, [row, column]: [usize; 2]) -> bool {
        let offset =
            |axis: usize, index: usize| (index as f32 + 0.5 - self.centre[axis]) / self.zoom[axis];
        offset(0, column).abs() < first.centre[0] + 1.0
            && offset(1, row).abs() < first.centre[1] + 1.0
    }

    /// Where a point of the grid lies from the image's corner, in its pixels.
    pub fn pixel_at(&self, point: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|axis| self.centre[axis] + self.zoom[axis] * point[axis])
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plate<'a> {
    pub record: &'a Record,
    /// NaN where a pixel is excluded.
    pub counts: &'a [f32],
    pub reference: &'a [f32],
}
