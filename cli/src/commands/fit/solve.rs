//! The calls into the core.

use crate::terminal::{Progress, progress};
use anyhow::Result;
use pradkit_core::analysis::spectrum;
use pradkit_core::fit::{self, Exposure, Fit, Maps, Options};
use pradkit_host::image::{Image, workspace};
use pradkit_host::threads::Rayon;

pub struct Solution {
    pub options: Options,
    pub report: fit::Report,
    pub field: [Image; 2],
    pub electric: Option<[Image; 2]>,
    pub errors: Option<[Image; 2]>,
    pub beam: Image,
    pub predictions: Vec<Image>,
    /// The deflection by the magnetic field of the first image's particles.
    pub deflection: [Image; 2],
    pub spectrum: Option<(spectrum::Summary, Image)>,
}

/// It uses the pool of threads that it is called in.
pub fn solve(exposures: &[Exposure<'_>], options: &Options) -> Result<Solution> {
    let shapes: Vec<[usize; 2]> =
        exposures.iter().map(|exposure| [0, 1].map(|axis| exposure.image.shape()[axis])).collect();
    let (setup, [rows, columns]) = (&exposures[0].setup, shapes[0]);
    let bar = progress("fitting", Progress::SHARES);
    let mut room = workspace(fit::workspace_size(&shapes, options))?;
    let mut run = Fit::new(exposures, options, &mut room)?;
    while !run.report().done {
        bar.reach(run.step(&Rayon).progress)?;
    }

    let pair = |wanted: bool| wanted.then(|| Image::pair(rows, columns)).transpose();
    let mut field = Image::pair(rows, columns)?;
    let mut electric = pair(options.electric)?;
    let mut errors = pair(options.resamples > 0)?;
    let mut beam = Image::zeros(rows, columns)?;
    let mut maps = Maps::default();
    [maps.magnetic, maps.electric, maps.magnetic_error] =
        [Some(&mut field), electric.as_mut(), errors.as_mut()].map(|pair| {
            pair.map_or([None; 2], |pair| pair.each_mut().map(|image| Some(image.view_mut())))
        });
    maps.beam = Some(beam.view_mut());
    let mut deflection = Image::pair(rows, columns)?;
    maps.deflection = deflection.each_mut().map(|image| Some(image.view_mut()));
    let report = run.finish(&maps)?;
    let predict = |(index, &[rows, columns]): (usize, &[usize; 2])| {
        let mut image = Image::zeros(rows, columns)?;
        run.predict(index, image.view_mut())?;
        Ok(image)
    };
    let predictions = shapes.iter().enumerate().map(predict).collect::<Result<_>>()?;
    let measure = || {
        let (options, mut outputs) = (spectrum::Options::DEFAULT, spectrum::Outputs::default());
        let mut table = Image::zeros(options.bins, spectrum::COLUMNS)?;
        outputs.spectrum = Some(table.view_mut());
        let mut room = workspace(spectrum::workspace_size(rows, columns, &options))?;
        // The field, as the deflection that it would give on the axis.
        let rigidity = setup.beam.rigidity();
        let axial =
            [field[1].view().scaled(-1.0 / rigidity)?, field[0].view().scaled(1.0 / rigidity)?];
        let summary = spectrum::from_deflection(setup, &options, axial, None, &outputs, &mut room)?;
        anyhow::Ok((summary, table))
    };
    let spectrum = (setup.depth > 0.0).then(measure).transpose()?;
    Ok(Solution {
        options: *options,
        report,
        field,
        electric,
        errors,
        beam,
        predictions,
        deflection,
        spectrum,
    })
}
