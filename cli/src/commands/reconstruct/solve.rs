//! The calls into the core.

use super::band::{self, Band};
use super::flags::{Extra, Flags};
use super::slot::{self, Slot};
use crate::commands::units::Units;
use crate::commands::{read_deflection, views};
use crate::flags::exposure::Exposure;
use crate::flags::remedies::HighPass;
use crate::terminal::Progress;
use anyhow::{Result, ensure};
use pradkit_core::analysis::{self, Assessment, spectrum};
use pradkit_core::reconstruct::{self, FieldKind, Maps};
use pradkit_core::verdict::{Budget, Diagnosis, Kind};
use pradkit_core::{Parallel, Precision, Source, remedy};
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
    /// Whether the beam comes from a field-free region that was not cleaned.
    pub has_raw_beam: bool,
    pub judged: Option<Judged>,
    /// The band that was asked for; or else the one that was tried, since the beam is in doubt.
    pub band: Option<Band>,
    pub trial: Option<Band>,
}

impl Solution {
    /// The verdict on what the maps are meant to hold: the band, or else the whole field.
    pub fn diagnosis(&self) -> &Diagnosis {
        self.band.as_ref().map_or(&self.report.diagnosis, |band| &band.report.diagnosis)
    }
}

/// Where the work runs, and who watches it.
#[derive(Clone, Copy)]
pub struct Crew<'a> {
    pub threads: &'a dyn Parallel,
    pub bar: &'a Progress,
}

pub fn solve(
    flags: &Flags,
    exposure: &Exposure,
    source: Source,
    units: &Units,
    crew: Crew<'_>,
) -> Result<Solution> {
    let mut solver = flags.solver.options();
    solver.paraxial = flags.rays.paraxial;
    if flags.solver.prefers_single(exposure.file.image.rows * exposure.file.image.columns) {
        let precision = std::mem::replace(&mut solver.precision, Precision::F32);
        let first = attempt(flags, exposure, (solver, source), units, crew);
        if first.as_ref().is_ok_and(|first| first.report.converged) {
            return first;
        }
        crew.bar.reach(0.0)?;
        solver.precision = precision;
    }
    attempt(flags, exposure, (solver, source), units, crew)
}

fn attempt(
    flags: &Flags,
    exposure: &Exposure,
    (solver, source): (reconstruct::Options, Source),
    units: &Units,
    crew: Crew<'_>,
) -> Result<Solution> {
    let (setup, [rows, columns]) = (&exposure.setup, exposure.file.image.shape());
    let mut options = flags.analysis.options(
        solver,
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

    let find_gap = || band::find_gap(setup, &images, [rows, columns]);
    let gap = (flags.remedies.high_pass == Some(HighPass::Auto)).then(find_gap).transpose()?;
    options.high_pass = match flags.remedies.high_pass {
        Some(HighPass::Length(length)) => length,
        _ => gap.map_or(0.0, |gap| gap.length),
    };

    let wanted = |extra: Extra, also: bool| also || flags.maps.contains(&extra);
    let slot = |is_wanted: bool| Slot::new(is_wanted, [rows, columns], solver.precision);
    let slots = |is_wanted: bool| anyhow::Ok([slot(is_wanted)?, slot(is_wanted)?]);
    let mut field = slots(true)?;
    let mut deflection = slots(wanted(Extra::Deflection, flags.formats.pradformat))?;
    let mut errors = slots(options.resamples > 0)?;
    let mut potential = slot(wanted(Extra::Potential, !flags.no_plot || flags.formats.pradformat))?;
    let mut current = slot(wanted(Extra::Current, !flags.no_plot))?;
    let mut jacobian = slot(wanted(Extra::Jacobian, false))?;
    let mut beam = slot(wanted(Extra::Beam, options.high_pass > 0.0 && !flags.no_plot))?;
    let mut doubts = slot(wanted(Extra::Doubts, !flags.no_plot))?;
    let mut mended = slot(remedies.clean)?;
    let mut maps = Maps::default();
    [maps.field_x, maps.field_y] = slot::views(&mut field, units.field.1)?;
    [maps.deflection_x, maps.deflection_y] = slot::views(&mut deflection, 1.0)?;
    maps.potential = potential.view(1.0)?;
    maps.jacobian = jacobian.view(1.0)?;
    maps.current = current.view(units.source.1)?;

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
    [further.field_error_x, further.field_error_y] = slot::views(&mut errors, units.field.1)?;
    further.beam = beam.view(1.0)?;
    further.doubts = doubts.view(1.0)?;
    further.mended_image = mended.view(1.0)?;
    let listener = |share: f64| crew.bar.reach(share).is_ok();
    let mut control = analysis::Control::DEFAULT;
    control.threads = crew.threads;
    control.progress = Some(&listener);
    let recover =
        |options: &analysis::Options, maps: &Maps<'_>, further: &analysis::Outputs<'_>| {
            let size = analysis::recover_workspace_size(
                rows,
                columns,
                options,
                &remedies,
                crew.threads.count(),
            );
            let room = &mut workspace(size)?;
            anyhow::Ok(analysis::recover(
                setup, options, &remedies, &images, maps, further, &control, room,
            )?)
        };
    let mut found = recover(&options, &maps, &further)?;
    // An image that is too small for a band, or that fails in one, only goes without the advice.
    let try_band = || {
        let gap = find_gap().ok()?;
        let mut banded = options;
        banded.high_pass = gap.length;
        banded.resamples = 0;
        let report = recover(&banded, &Maps::default(), &Default::default()).ok()?.band?;
        Some(Band { report, gap: Some(gap) })
    };
    let blames_beam = found.reconstruction.diagnosis.doubts().any(|doubt| doubt.kind == Kind::Beam);
    let trial = (blames_beam && found.band.is_none() && free.is_none()).then(try_band).flatten();
    crew.bar.reach(1.0)?;
    if flags.analysis.uses_flux() {
        let corrected =
            options.source != Source::Point || options.high_pass > 0.0 || options.resamples > 0;
        let mended = remedies.mends() || remedies.open_boundary;
        ensure!(
            !corrected && !mended,
            "--method flux takes the image as it is, with no source size, remedy or --resamples"
        );
        let mut room = workspace(spectrum::workspace_size(rows, columns, &options.spectrum))?;
        let (summary, budget) = (&mut found.assessment.summary, &mut found.b_rms_budget);
        let caveats = summary.caveats;
        *summary =
            spectrum::from_flux(setup, &options.spectrum, &images, &further.tables, &mut room)?;
        summary.caveats = summary.caveats | caveats;
        *budget =
            Budget::new(summary.b_rms_error, budget.beam, budget.edge).with_other(budget.other);
    }
    let is_cleaned = |before: f64, after: f64| f64::from(after.is_nan() && !before.is_nan());
    let [spectrum, autocorrelation, spectrum_budget] = tables;
    let analysis::Report { assessment, b_rms_budget, .. } = found;
    Ok(Solution {
        options,
        report: found.reconstruction,
        field: slot::pair(field)?.expect("the field is wanted"),
        deflection: slot::pair(deflection)?,
        errors: slot::pair(errors)?,
        potential: potential.image()?,
        current: current.image()?,
        jacobian: jacobian.image()?,
        beam: beam.image()?,
        doubts: doubts.image()?,
        cleaned: mended
            .image()?
            .map(|mended| exposure.file.image.zip(&mended, is_cleaned))
            .transpose()?,
        remedies: found.remedies,
        beam_unknown: images.reference.is_none()
            && free.is_none()
            && !remedies.beam_from_edge
            && remedies.beam_unevenness == 0.0,
        has_raw_beam: remedies.field_free.is_some() && !remedies.clean,
        aligned: remedies.align,
        band: found.band.map(|report| Band { report, gap }),
        trial,
        judged: flags.depth.map(|_| Judged {
            assessment,
            spectrum,
            autocorrelation,
            spectrum_budget,
            b_rms_budget,
        }),
    })
}
