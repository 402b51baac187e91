//! From files to an image that is ready for the core: its reference, its masks and its film.

mod arrange;
mod film;
mod in_place;
mod oversize;
mod reading;

pub use arrange::Arrangement;
pub use in_place::InPlace;
pub use reading::{DrawnOn, Reading, require, require_for};

use crate::data::Data;
use crate::note::{NO_EFFECT, Note};
use crate::read::Radiograph;
use crate::region::{Region, painted};
use crate::shape::{Lattice, Plane, Shape};
use anyhow::{Context, Result};

/// What places an image's pixels in lengths, in place of what its file states.
#[derive(Clone, Copy, Default)]
pub struct Placing {
    /// The centre of the whole file's image from the axis, on the detector.
    pub centre: Option<[f64; 2]>,
    pub offset: [f64; 2],
    pub source_distance: Option<f64>,
    pub detector_distance: Option<f64>,
}

impl Placing {
    fn lattice(&self, plane: Plane, file: &Radiograph) -> Result<Lattice> {
        if plane == Plane::Pixels {
            return Ok(Lattice { first: [0.0; 2], step: [1.0; 2] });
        }
        let pixel = file.stated.pixel.context("a shape in lengths needs --pixel")?;
        let mut magnification = 1.0;
        if plane == Plane::Object {
            let distances = self
                .source_distance
                .or(file.stated.source_distance)
                .zip(self.detector_distance.or(file.stated.detector_distance));
            let (near, far) = distances
                .context("a shape at the object needs --source-distance and --detector-distance")?;
            magnification += far / near;
        }
        let [centre, step] = [file.centre(pixel, self.centre, self.offset), pixel]
            .map(|pair| pair.map(|part| part / magnification));
        Ok(Lattice::centred(file.image.shape(), centre, step))
    }
}

/// Adds the shapes that lie on the image as it is arranged, and not on its file's pixels.
fn add_shapes(reading: &Reading, placing: &Placing, file: &mut Radiograph) -> Result<()> {
    let mut mask = None;
    let mut free = file.field_free.take();
    let mut analysed = file.analysed.take();
    let kinds = [
        ("--mask", &reading.mask, &mut mask),
        ("--field-free", &reading.field_free, &mut free),
        ("--region", &reading.analysed, &mut analysed),
    ];
    for (flag, regions, marks) in kinds {
        let is_late = |shape: &&Shape| shape.plane != Plane::Pixels || flag == "--region";
        let shapes = regions
            .iter()
            .filter_map(|region: &Region| Some((region, region.shape().filter(is_late)?)));
        for (region, Shape { outline, plane }) in shapes {
            let lattice = placing.lattice(*plane, file).context(flag)?;
            let drawn = painted(std::slice::from_ref(outline), lattice, file.image.shape())?;
            if !drawn.data.contains(&1.0) {
                file.coded_notes.push(Note::new(
                    NO_EFFECT,
                    format!("A shape of {flag} holds no pixel of the image."),
                ));
            }
            region.add(&drawn, marks)?;
        }
    }
    mask.iter().for_each(|mask| file.image.exclude(mask));
    file.field_free = free;
    file.analysed = analysed;
    Ok(())
}

/// The image, with NaN where it is excluded. If it `needs` more flags, nothing has been done to it.
pub fn load(data: &Data, reading: &Reading, placing: &Placing) -> Result<Radiograph> {
    let is_reduced = reading.arrangement.crop.is_some() || reading.arrangement.bin.is_some();
    let mut file = match data.radiograph(&reading.hints) {
        Ok(file) => reading.prepare(data, file)?,
        Err(error) => match error.downcast_ref().filter(|_| is_reduced) {
            Some(size) => oversize::read(reading, data, size)?,
            None => return Err(error),
        },
    };
    if file.needs.is_empty() {
        add_shapes(reading, placing, &mut file)?;
    }
    Ok(file)
}
