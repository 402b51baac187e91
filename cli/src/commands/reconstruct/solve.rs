//! The calls into the core.

use super::findings::Units;
use super::{Extra, Flags};
use crate::commands::{read_deflection, views};
use crate::flags::input::Exposure;
use crate::image::{Image, workspace};
use anyhow::{Result, ensure};
use pradkit_core::analysis::{self, Assessment, spectrum};
use pradkit_core::reconstruct::{self, FieldKind, Maps};
use pradkit_core::{ArrayMut, Source};

/// The distances at which the autocorrelation is written.
const LAGS: usize = 64;

/// What the depth adds.
pub struct Judged {
    pub assessment: Assessment,
    pub spectrum: Image,
    pub autocorrelation: Image,
}

/// Arrays are in the units that will be written, but for the tables and the deflection.
pub struct Solution {
    pub options: analysis::Options,
    pub report: reconstruct::Report,
    pub field: [Image; 2],
    pub deflection: Option<[Image; 2]>,
    pub errors: Option<[Image; 2]>,
    pub potential: Option<Image>,
    pub current: Option<Image>,
    pub jacobian: Option<Image>,
    pub judged: Option<Judged>,
}

fn output(image: Option<&mut Image>, unit: f64) -> Option<ArrayMut<'_>> {
    image.map(|image| image.view_mut().scaled(unit).expect("the unit is in range"))
}

fn outputs(pair: Option<&mut [Image; 2]>, unit: f64) -> [Option<ArrayMut<'_>>; 2] {
    pair.map_or([None; 2], |pair| pair.each_mut().map(|image| output(Some(image), unit)))
}

pub fn solve(flags: &Flags, exposure: &Exposure, units: &Units) -> Result<Solution> {
    let (setup, [rows, columns]) = (&exposure.setup, exposure.file.image.shape());
    let mut options = flags.analysis.options(
        flags.solver.options(),
        flags.counting.options(&exposure.file.stated),
        &flags.source,
    );
    options.reconstruction.field_kind =
        if flags.electric { FieldKind::Electric } else { FieldKind::Magnetic };
    ensure!(
        flags.depth.is_some() || options.source == Source::Point,
        "the source's blur is removed as part of the analysis; give --depth"
    );
    let edge = flags.edge_deflection.as_deref().map(read_deflection).transpose()?;
    let mut images = exposure.images();
    images.edge_deflection = edge.as_ref().map(views);

    let wanted = |extra: Extra, also: bool| also || flags.maps.contains(&extra);
    let map = |extra: Extra, also: bool| {
        wanted(extra, also).then(|| Image::zeros(rows, columns)).transpose()
    };
    let pair = |wanted: bool| wanted.then(|| Image::pair(rows, columns)).transpose();
    let geometric = !flags.no_plot || flags.formats.pradformat;
    let (mut field, mut deflection, mut errors) = (
        Image::pair(rows, columns)?,
        pair(wanted(Extra::Deflection, geometric))?,
        pair(options.resamples > 0)?,
    );
    let (mut potential, mut current, mut jacobian) = (
        map(Extra::Potential, geometric)?,
        map(Extra::Current, !flags.no_plot)?,
        map(Extra::Jacobian, false)?,
    );
    let mut maps = Maps::default();
    [maps.field_x, maps.field_y] = outputs(Some(&mut field), units.field.1);
    [maps.deflection_x, maps.deflection_y] = outputs(deflection.as_mut(), 1.0);
    (maps.potential, maps.jacobian) =
        (output(potential.as_mut(), 1.0), output(jacobian.as_mut(), 1.0));
    maps.current = output(current.as_mut(), units.source.1);

    let (report, judged) = if flags.depth.is_some() {
        let mut room = workspace(analysis::workspace_size(rows, columns, &options))?;
        let (mut table, mut autocorrelation) =
            (Image::zeros(options.spectrum.bins, spectrum::COLUMNS)?, Image::zeros(LAGS, 2)?);
        let mut further = analysis::Outputs::default();
        (further.tables.spectrum, further.tables.autocorrelation) =
            (Some(table.view_mut()), Some(autocorrelation.view_mut()));
        [further.field_error_x, further.field_error_y] = outputs(errors.as_mut(), units.field.1);
        let analysis::Report { reconstruction, mut assessment, .. } =
            analysis::run(setup, &options, &images, &maps, &further, &mut room)?;
        if flags.analysis.uses_flux() {
            let corrected =
                options.source != Source::Point || options.high_pass > 0.0 || options.resamples > 0;
            ensure!(
                !corrected,
                "--method flux takes the image as it is, with no source size, --high-pass or --resamples"
            );
            room = workspace(spectrum::workspace_size(rows, columns, &options.spectrum))?;
            let caveats = assessment.summary.caveats;
            assessment.summary =
                spectrum::from_flux(setup, &options.spectrum, &images, &further.tables, &mut room)?;
            assessment.summary.caveats = assessment.summary.caveats | caveats;
        }
        (reconstruction, Some(Judged { assessment, spectrum: table, autocorrelation }))
    } else {
        let mut room =
            workspace(reconstruct::workspace_size(rows, columns, &options.reconstruction))?;
        (reconstruct::run(setup, &options.reconstruction, &images, &maps, &mut room)?, None)
    };
    Ok(Solution {
        options,
        report,
        field,
        deflection,
        errors,
        potential,
        current,
        jacobian,
        judged,
    })
}
