//! What was recorded in one shot.

use crate::array::{Array, Frame};
use crate::error::Result;

/// The inputs of a reconstruction. All have the image's shape.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Images<'a> {
    /// Counts on the detector, `[y][x]`, or a lineout along x. NaN marks a dead pixel.
    pub image: Array<'a>,
    /// The image without the object, on any scale. Uniform if absent.
    pub reference: Option<Array<'a>>,
    /// Non-zero marks a pixel of the image to exclude.
    pub mask: Option<Array<'a>>,
    /// A known deflection along x and y on the object's grid, in radians, which opens the
    /// boundary. Only the outermost pixels are needed; further in, NaN or zero means unknown.
    pub edge_deflection: Option<[Array<'a>; 2]>,
    /// The [`next_start`](crate::reconstruct::Maps::next_start) of a similar image.
    pub warm_start: Option<Array<'a>>,
}

impl<'a> Images<'a> {
    /// An image alone.
    pub const fn new(image: Array<'a>) -> Self {
        Self { image, reference: None, mask: None, edge_deflection: None, warm_start: None }
    }

    /// Refuses an array that lacks the frame's shape.
    pub(crate) fn check(&self, frame: Frame) -> Result<()> {
        let [edge_x, edge_y] = self.edge_deflection.map_or([None; 2], |parts| parts.map(Some));
        let arrays = [
            ("image", Some(self.image)),
            ("reference", self.reference),
            ("mask", self.mask),
            ("edge_deflection_x", edge_x),
            ("edge_deflection_y", edge_y),
        ];
        arrays.into_iter().try_for_each(|(name, array)| {
            array.map_or(Ok(()), |array| array.shaped(name, &frame.shape()).map(drop))
        })
    }
}
