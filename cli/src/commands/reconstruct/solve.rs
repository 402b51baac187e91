//! The calls into the core.

use super::findings::Units;
use super::{Extra, Flags};
use crate::commands::{read_deflection, views};
use crate::flags::exposure::Exposure;
use anyhow::{Result, ensure};
use pradkit_core::analysis::{self, Assessment, spectrum};
use pradkit_core::diagnose::Budget;
use pradkit_core::reconstruct::{self, FieldKind, Maps};
use pradkit_core::{ArrayMut, Source, remedy};
use pradkit_host::image::{Image, workspace};

/// The distances at which the autocorrelation is written.
const LAGS: usize = 64;

/// What the depth adds.
pub struct Judged {
    pub assessment: Assessment,
    pub spectrum: Image,
    pub autocorrelation: Image,
    /// The errors of the spectrum and of B_rms.
    pub spectrum_budget: Image,
    pub b_rms_budget: Budget,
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
    pub beam: Option<Image>,
    /// The bits of the doubts at each pixel, and 1 for each pixel that was cleaned.
    pub doubts: Option<Image>,
    pub cleaned: Option<Image>,
    pub remedies: remedy::Record,
    /// Whether the user has said nothing of the beam, and whether they had the reference aligned.
    pub beam_unknown: bool,
    pub aligned: bool,
    pub judged: Option<Judged>,
}

fn output(image: Option<&mut Image>, unit: f64) -> Option<ArrayMut<'_>> {
    image.map(|image| image.view_mut().scaled(unit).expect("the unit is in range"))
}

fn outputs(pair: Option<&mut [Image; 2]>, unit: f64) -> [Option<ArrayMut<'_>>; 2] {
    pair.map_or([None; 2], |pair| pair.each_mut().map(|image| output(Some(image), unit)))
}

pub fn solve(
    flags: &Flags,
    exposure: &Exposure,
    source: Source,
    units: &Units,
) -> Result<Solution> {
    let (setup, [rows, columns]) = (&exposure.setup, exposure.file.image.shape());
    let mut options = flags.analysis.options(
        flags.solver.options(),
        flags.counting.options(&exposure.file.stated),
        source,
        &flags.remedies,
    );
    options.reconstruction.field_kind =
        if flags.electric { FieldKind::Electric } else { FieldKind::Magnetic };
    let (free, mut remedies) = (
        &exposure.field_free,
        flags.remedies.options(flags.input.reading(&flags.geometry).arrangement.binned()),
    );
    remedies.field_free = free.as_ref().map(Image::view);
    remedies.clipped_share = exposure.file.clipped_share;
    let mut edge = flags.edge_deflection.as_deref().map(read_deflection).transpose()?;
    let arrangement = flags.input.reading(&flags.geometry).arrangement;
    // A deflection has signs, so it can follow a crop but no flip.
    for part in edge
        .iter_mut()
        .flatten()
        .filter(|part| part.shape() != [rows, columns] && arrangement.crop.is_some())
    {
        ensure!(
            arrangement.bin.is_none() && arrangement.order == Default::default(),
            "--edge-deflection can be cropped, but not binned, transposed or flipped; give it in the image's final shape"
        );
        arrangement.apply(part)?;
    }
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
        pair(wanted(Extra::Deflection, flags.formats.pradformat))?,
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

    let (mut beam, mut doubts) = (map(Extra::Beam, false)?, map(Extra::Doubts, !flags.no_plot)?);
    let mut mended = remedies.clean.then(|| Image::zeros(rows, columns)).transpose()?;
    let bins = options.spectrum.bins;
    let mut tables = [
        Image::zeros(bins, spectrum::COLUMNS)?,
        Image::zeros(LAGS, 2)?,
        Image::zeros(bins, analysis::BUDGET_COLUMNS)?,
    ];
    let mut further = analysis::Outputs::default();
    if flags.depth.is_some() {
        [further.tables.spectrum, further.tables.autocorrelation, further.spectrum_budget] =
            tables.each_mut().map(|table| Some(table.view_mut()));
    }
    [further.field_error_x, further.field_error_y] = outputs(errors.as_mut(), units.field.1);
    [further.beam, further.doubts, further.mended_image] =
        [&mut beam, &mut doubts, &mut mended].map(|image| output(image.as_mut(), 1.0));
    let mut room = workspace(analysis::recover_workspace_size(rows, columns, &options, &remedies))?;
    let mut found =
        analysis::recover(setup, &options, &remedies, &images, &maps, &further, &mut room)?;
    if flags.analysis.uses_flux() {
        let corrected =
            options.source != Source::Point || options.high_pass > 0.0 || options.resamples > 0;
        let mended = remedies.mends() || remedies.open_boundary;
        ensure!(
            !corrected && !mended,
            "--method flux takes the image as it is, with no source size, remedy or --resamples"
        );
        room = workspace(spectrum::workspace_size(rows, columns, &options.spectrum))?;
        let (summary, budget) = (&mut found.assessment.summary, &mut found.b_rms_budget);
        let caveats = summary.caveats;
        *summary =
            spectrum::from_flux(setup, &options.spectrum, &images, &further.tables, &mut room)?;
        summary.caveats = summary.caveats | caveats;
        *budget = Budget::new(summary.b_rms_error, budget.beam, budget.edge);
    }
    let is_cleaned = |before: f64, after: f64| f64::from(after.is_nan() && !before.is_nan());
    let [spectrum, autocorrelation, spectrum_budget] = tables;
    let analysis::Report { assessment, b_rms_budget, .. } = found;
    Ok(Solution {
        options,
        report: found.reconstruction,
        field,
        deflection,
        errors,
        potential,
        current,
        jacobian,
        beam,
        doubts,
        cleaned: mended.map(|mended| exposure.file.image.zip(&mended, is_cleaned)).transpose()?,
        remedies: found.remedies,
        beam_unknown: images.reference.is_none()
            && free.is_none()
            && !remedies.beam_from_edge
            && remedies.beam_unevenness == 0.0,
        aligned: remedies.align,
        judged: flags.depth.map(|_| Judged {
            assessment,
            spectrum,
            autocorrelation,
            spectrum_budget,
            b_rms_budget,
        }),
    })
}
