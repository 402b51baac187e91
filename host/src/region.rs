//! Parts of an image, as shapes or as files that mark them.

use crate::data::Data;
use crate::image::Image;
use crate::shape::{Lattice, Outline, Plane, Shape};
use anyhow::Result;

/// What turns a region inside out.
pub const OUTSIDE: &str = "outside:";

#[derive(Clone, Debug, PartialEq)]
pub enum Drawing {
    /// An image in which non-zero marks the region, or ImageJ's regions.
    Marked(Data),
    Shape(Shape),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub drawing: Drawing,
    pub is_outside: bool,
}

/// Whether some text is more than the name of a file.
pub fn is_described(text: &str) -> bool {
    text.starts_with(OUTSIDE) || Shape::is_meant(text)
}

impl Region {
    pub fn marked(data: Data) -> Self {
        Self { drawing: Drawing::Marked(data), is_outside: false }
    }

    /// Lengths are on the detector, unless the text says otherwise.
    pub fn parse(text: &str) -> Result<Self, String> {
        let inner = text.strip_prefix(OUTSIDE);
        let drawing = match inner {
            Some(path) if !Shape::is_meant(path) => Drawing::Marked(Data::File(path.into())),
            _ => Drawing::Shape(Shape::parse(inner.unwrap_or(text), Plane::Detector)?),
        };
        Ok(Self { drawing, is_outside: inner.is_some() })
    }

    pub fn shape(&self) -> Option<&Shape> {
        if let Drawing::Shape(shape) = &self.drawing { Some(shape) } else { None }
    }

    /// Adds itself to `marks`, given the image that is non-zero within its drawing.
    pub fn add(&self, drawn: &Image, marks: &mut Option<Image>) -> Result<()> {
        let marks = match marks {
            Some(marks) => marks,
            None => marks.insert(Image::zeros(drawn.rows, drawn.columns)?),
        };
        for (mark, &own) in marks.data.iter_mut().zip(&drawn.data) {
            *mark = f64::from(*mark != 0.0 || (own != 0.0) != self.is_outside);
        }
        Ok(())
    }
}

/// An image of `[rows, columns]` that is 1 within any of some outlines.
pub fn painted(
    outlines: &[Outline],
    lattice: Lattice,
    [rows, columns]: [usize; 2],
) -> Result<Image> {
    let mut marks = Image::zeros(rows, columns)?;
    outlines.iter().for_each(|outline| outline.paint(lattice, &mut marks));
    Ok(marks)
}

/// The first row and column of the least rectangle that holds all the marks, and how many of each.
pub fn bounds(marks: &Image) -> Option<[usize; 4]> {
    let places = marks.data.iter().enumerate().filter(|(_, mark)| **mark != 0.0);
    let corners = places
        .map(|(at, _)| [at / marks.columns, at % marks.columns])
        .map(|[row, column]| [row, column, row, column]);
    let [bottom, left, top, right] =
        corners.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])?;
    Some([bottom, left, top + 1 - bottom, right + 1 - left])
}
