//! The call into the core.

use crate::image::{Image, outputs, workspace};
use crate::jobs::shared::anisotropy::Spectrum2d;
use crate::jobs::shared::predictions::lend;
use crate::jobs::watch::{Watcher, watched};
use anyhow::Result;
use pradkit_core::Radiograph;
use pradkit_core::analysis::spectrum;
use pradkit_core::fit::Options;
use pradkit_core::pipeline::fit::{self, Outputs, Request};

pub struct Solution {
    pub options: Options,
    pub has_separate_beams: bool,
    pub is_evolving: bool,
    pub applied_field: Option<[f64; 2]>,
    pub found: fit::Outcome,
    pub field: [Image; 2],
    pub electric: Option<[Image; 2]>,
    pub errors: Option<[Image; 2]>,
    pub beam: Image,
    pub predictions: Vec<Image>,
    /// Each image as it would have been with no field, and the size of the field's whole error. Only a
    /// fit that adapts has them.
    pub beams: Vec<Image>,
    pub error: Option<Image>,
    /// The deflection by the magnetic field of the first image's particles.
    pub deflection: [Image; 2],
    pub spectrum: Option<Image>,
    pub spectrum_2d: Option<Spectrum2d>,
}

pub fn solve(request: &Request<'_>, watcher: &dyn Watcher) -> Result<Solution> {
    let Request { radiographs, options, .. } = request;
    let mut room = workspace(fit::workspace_size(request))?;
    let blank = |radiograph: &Radiograph<'_>| {
        Image::zeros(radiograph.images.image.shape()[0], radiograph.images.image.shape()[1])
    };
    let mut predictions = radiographs.iter().map(blank).collect::<Result<Vec<_>>>()?;
    let [rows, columns] = predictions[0].shape();
    let pair = |is_wanted: bool| is_wanted.then(|| Image::pair(rows, columns)).transpose();
    let mut field = Image::pair(rows, columns)?;
    let mut deflection = Image::pair(rows, columns)?;
    let mut electric = pair(options.electric)?;
    let mut errors = pair(options.resamples > 0)?;
    let mut beam = Image::zeros(rows, columns)?;
    let mut beams =
        radiographs.iter().filter(|_| request.adapts()).map(blank).collect::<Result<Vec<_>>>()?;
    let mut error = request.adapts().then(|| Image::zeros(rows, columns)).transpose()?;
    let has_depth = radiographs[0].exposure.view.setup.depth > 0.0;
    let mut spectrum = has_depth
        .then(|| Image::zeros(spectrum::Options::DEFAULT.bins, spectrum::COLUMNS))
        .transpose()?;
    let setup = &radiographs[0].exposure.view.setup;
    let mut spectrum_2d = has_depth.then(|| Spectrum2d::new(setup, [rows, columns])).transpose()?;

    let mut wanted = Outputs::default();
    wanted.maps.magnetic = outputs(Some(&mut field));
    wanted.maps.deflection = outputs(Some(&mut deflection));
    wanted.maps.electric = outputs(electric.as_mut());
    wanted.maps.magnetic_error = outputs(errors.as_mut());
    wanted.maps.beam = Some(beam.view_mut());
    wanted.tables.spectrum = spectrum.as_mut().map(Image::view_mut);
    wanted.spectrum_2d = spectrum_2d.as_mut().map(|own| own.power.view_mut());
    lend(&mut predictions, &mut wanted.predictions);
    lend(&mut beams, &mut wanted.beams);
    wanted.error = error.as_mut().map(Image::view_mut);
    let found =
        watched(watcher, "fitting", |control| fit::run(request, &wanted, control, &mut room))?;
    Ok(Solution {
        options: *options,
        has_separate_beams: request.separate_beams,
        is_evolving: request.evolving,
        applied_field: request.applied_field,
        beams,
        error,
        found,
        field,
        electric,
        errors,
        beam,
        predictions,
        deflection,
        spectrum,
        spectrum_2d,
    })
}
