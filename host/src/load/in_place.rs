//! An image that the core reads where its owner keeps it.

use super::arrange::Arrangement;
use super::reading::Reading;
use crate::data::Data;
use crate::image::{Block, Image};
use crate::lent::Lent;
use crate::read::{Order, Radiograph};
use pradkit_core::reconstruct::Images;
use std::sync::Arc;

/// An image and its reference that the core reads where their owner keeps them.
pub struct InPlace {
    image: Arc<Lent>,
    reference: Option<Arc<Lent>>,
}

impl InPlace {
    /// If the image is lent and needs no change. The radiograph's own arrays then have their
    /// shapes, but no data.
    pub fn new(reading: &Reading, data: &Data) -> Option<(Radiograph, Self)> {
        let Arrangement { crop, bin, order } = reading.arrangement;
        let is_whole = crop.is_none() && bin.is_none() && order == Order::default();
        let is_unmarked = [&reading.mask, &reading.field_free, &reading.analysed]
            .iter()
            .all(|regions| regions.is_empty());
        let lent =
            |data: &Data| if let Data::Array(lent) = data { Some(Arc::clone(lent)) } else { None };
        let image =
            lent(data).filter(|_| is_whole && is_unmarked && reading.calibration.is_none())?;
        let [rows, columns] = Block::frame(image.values.shape()).ok()?;
        // Two columns may be a list of particles.
        let fits = |lent: &Lent| {
            lent.values.shape() == [rows, columns] && lent.scale == 1.0 && columns != 2
        };
        let reference = match &reading.reference {
            Some(data) => Some(lent(data).filter(|lent| fits(lent) && lent.mask.is_none())?),
            None => None,
        };
        let frame = Image { rows, columns, data: Vec::new() };
        let mut file = Radiograph {
            format: "NumPy",
            reference: reference.as_ref().map(|_| frame.clone()),
            image: frame,
            ..Radiograph::default()
        };
        reading.annotate(&mut file);
        let own = Self { image, reference };
        (fits(&own.image) && own.images().is_some()).then_some((file, own))
    }

    pub fn images(&self) -> Option<Images<'_>> {
        let mut images = Images::new(self.image.values.view()?);
        if let Some(mask) = &self.image.mask {
            images.mask = Some(mask.view()?);
        }
        if let Some(reference) = &self.reference {
            images.reference = Some(reference.values.view()?);
        }
        Some(images)
    }
}
