//! An image, with how it was taken.

use crate::api::*;
use crate::boundary::Writes;
use crate::boundary::{Reads, each};
use heapless::Vec;
use pradkit_core::fit::MAX_IMAGES;
use pradkit_core::forward::trace::MAX_FOILS;
use pradkit_core::matter::Foil;
use pradkit_core::{
    ArrayMut, Beam, Emission, Energies, Error, ErrorKind, Exposure, Lines, Radiograph, Result,
    Setup,
};

/// The most foils in all the images of one call. Those that point to one list share it.
const MOST_FOILS: usize = 16;

/// An image, with how it was taken. Lengths are in metres. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_radiograph {
    /// Its sizeof.
    pub size: usize,
    /// Counts on the detector, [y][x]. NaN marks a dead pixel.
    pub image: pradkit_input,
    /// The image without the object, on any scale.
    pub reference: pradkit_optional_input,
    /// Non-zero marks a pixel to exclude.
    pub mask: pradkit_optional_input,
    /// From the source to the object's mid-plane; INFINITY for a collimated beam.
    pub source_distance: f64,
    /// From the object's mid-plane to the detector.
    pub detector_distance: f64,
    /// A pixel's extent along x on the detector.
    pub pixel_width: f64,
    /// The same along y; 0 for square pixels.
    pub pixel_height: f64,
    /// The image's centre from the axis, along x and y on the detector.
    pub centre: [f64; 2],
    /// The beam's axis in the object's frame; zeros for +z.
    pub direction: [f64; 3],
    /// The image's y axis in that frame; zeros for +y.
    pub up: [f64; 3],
    /// The kinetic energy, in joules. With a spectrum it is only a nominal one.
    pub energy: f64,
    /// [n][2]: rising energies in joules, and their shares of the signal.
    pub spectrum: pradkit_optional_input,
    /// The signed charge, in coulombs. With this and the mass both 0, the beam is of protons.
    pub charge: f64,
    /// The rest mass, in kilograms.
    pub mass: f64,
    /// The radius of a spherical source.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian one.
    pub source_fwhm: f64,
    /// Up to 8 foils across the beam.
    pub foils: *const pradkit_layer,
    /// How many.
    pub foil_count: usize,
    /// The image's value for one particle; 0 if unknown.
    pub gain: f64,
    /// The same for a reference that has noise of its own.
    pub reference_gain: f64,
    /// The share of the pixels that were beyond a calibration's range.
    pub clipped_share: f64,
    /// What the image should have been, from a job that predicts it.
    pub prediction: pradkit_optional_output,
    /// Non-zero for a source that emits alike in all directions.
    pub isotropic: i64,
    /// Receives the image as it would have been with no field, from a fit that finds its beam.
    pub fitted_beam: pradkit_optional_output,
}

impl pradkit_radiograph {
    unsafe fn read<'a>(
        &self,
        reads: &Reads<'_>,
        depth: f64,
        foils: &'a [Foil],
    ) -> Result<Radiograph<'a>> {
        let beam = Beam::new(species(self.charge, self.mass), self.energy);
        let mut setup =
            Setup::new(self.source_distance, self.detector_distance, self.pixel_width, beam);
        setup.pixel_height = self.pixel_height;
        setup.centre = self.centre;
        setup.depth = depth;
        let mut exposure = Exposure::new(setup);
        for (axis, given) in
            [(&mut exposure.view.direction, self.direction), (&mut exposure.view.up, self.up)]
        {
            if given != [0.0; 3] {
                *axis = given;
            }
        }
        if let Some(table) = reads.optional("spectrum", &self.spectrum)? {
            exposure.energies = Energies::Lines(Lines::new(table)?);
        }
        exposure.source = source(self.source_radius, self.source_fwhm)?;
        exposure.emission = if self.isotropic != 0 { Emission::Isotropic } else { Emission::Even };
        exposure.foils = foils;
        let mut radiograph = Radiograph::new(exposure, reads.required("image", &self.image)?);
        radiograph.images.reference = reads.optional("reference", &self.reference)?;
        radiograph.images.mask = reads.optional("mask", &self.mask)?;
        radiograph.gain = self.gain;
        radiograph.reference_gain = self.reference_gain;
        radiograph.clipped_share = self.clipped_share;
        Ok(radiograph)
    }
}

/// Copies of a call's radiographs, and room for their foils.
/// cbindgen:ignore
pub(super) struct Given {
    pub list: Vec<pradkit_radiograph, MAX_IMAGES>,
    foils: Vec<Foil, MOST_FOILS>,
}

impl Given {
    pub unsafe fn new(first: *const pradkit_radiograph, count: usize) -> Result<Self> {
        Ok(Self { list: each("radiographs", first, count)?, foils: Vec::new() })
    }

    /// Refuses an array for a prediction, in a job that makes none.
    pub fn unpredicted(self) -> Result<Self> {
        let error = Error::new(ErrorKind::Unsupported, "prediction", "this job makes none");
        let is_unasked = self.list.iter().all(|given| given.prediction.data.is_null());
        is_unasked.then_some(self).ok_or(error)?.unfitted()
    }

    /// Claims each one's prediction.
    pub unsafe fn predictions<'a>(
        &self,
        writes: &mut Writes,
    ) -> Result<[Option<ArrayMut<'a>>; MAX_IMAGES]> {
        let mut arrays = [None; MAX_IMAGES];
        for (array, own) in arrays.iter_mut().zip(&self.list) {
            *array = writes.optional("prediction", &own.prediction)?;
        }
        Ok(arrays)
    }

    /// Refuses an array for a fitted beam, in a job that finds none.
    pub fn unfitted(self) -> Result<Self> {
        let error = Error::new(ErrorKind::Unsupported, "fitted_beam", "this job makes none");
        self.list.iter().all(|given| given.fitted_beam.data.is_null()).then_some(self).ok_or(error)
    }

    /// The radiographs, of a field of this `depth`.
    pub unsafe fn read(
        &mut self,
        reads: &Reads<'_>,
        depth: f64,
    ) -> Result<Vec<Radiograph<'_>, MAX_IMAGES>> {
        let mut starts = [0; MAX_IMAGES];
        for (index, given) in self.list.iter().enumerate() {
            let is_shared = |other: &pradkit_radiograph| {
                (other.foils, other.foil_count) == (given.foils, given.foil_count)
            };
            if let Some(earlier) = self.list[..index].iter().position(is_shared) {
                starts[index] = starts[earlier];
                continue;
            }
            starts[index] = self.foils.len();
            for layer in each::<_, MAX_FOILS>("foils", given.foils, given.foil_count)? {
                layer.uses(layer.kind == PRADKIT_LAYER_FOIL)?;
                let error = Error::new(ErrorKind::TooLarge, "foils", "give at most 16 in one call");
                self.foils.push(layer.foil(reads)?).map_err(|_| error)?;
            }
        }
        let pairs = self.list.iter().zip(starts);
        pairs
            .map(|(given, start)| {
                given.read(reads, depth, &self.foils[start..][..given.foil_count])
            })
            .collect()
    }
}
