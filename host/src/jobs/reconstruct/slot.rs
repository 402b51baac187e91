//! Room for the maps that the core writes.

use crate::image::{Image, zeros};
use anyhow::Result;
use pradkit_core::{ArrayMut, Precision};
use rayon::prelude::*;

/// A map in the working precision, which is widened once the workspace is gone.
pub enum Slot {
    Unwanted,
    Double(Image),
    Single(Vec<f32>, [usize; 2]),
}

impl Slot {
    pub fn new(
        is_wanted: bool,
        shape @ [rows, columns]: [usize; 2],
        precision: Precision,
    ) -> Result<Self> {
        Ok(match precision {
            _ if !is_wanted => Self::Unwanted,
            Precision::F32 => Self::Single(zeros(rows * columns)?, shape),
            _ => Self::Double(Image::zeros(rows, columns)?),
        })
    }

    /// For values in the given unit.
    pub fn view(&mut self, unit: f64) -> Result<Option<ArrayMut<'_>>> {
        let view = match self {
            Self::Unwanted => return Ok(None),
            Self::Double(image) => image.view_mut(),
            Self::Single(data, shape) => ArrayMut::new(data, shape)?,
        };
        Ok(Some(view.scaled(unit)?))
    }

    pub fn image(self) -> Result<Option<Image>> {
        Ok(match self {
            Self::Unwanted => None,
            Self::Double(image) => Some(image),
            Self::Single(data, [rows, columns]) => {
                let mut image = Image::zeros(rows, columns)?;
                image
                    .data
                    .par_iter_mut()
                    .zip(&data)
                    .for_each(|(wide, &value)| *wide = value.into());
                Some(image)
            }
        })
    }
}

/// The two components of a vector.
pub fn pair([x, y]: [Slot; 2]) -> Result<Option<[Image; 2]>> {
    Ok(x.image()?.zip(y.image()?).map(Into::into))
}

pub fn views([x, y]: &mut [Slot; 2], unit: f64) -> Result<[Option<ArrayMut<'_>>; 2]> {
    Ok([x.view(unit)?, y.view(unit)?])
}
