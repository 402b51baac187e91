//! The call into the core, and room for what it writes.

use super::request::{Extra, Request};
use super::slot::{self, Slot};
use crate::image::{Image, views, zeros};
use crate::jobs::job::Context;
use crate::jobs::shared::anisotropy::Spectrum2d;
use crate::jobs::shared::imaging::Loaded;
use crate::jobs::shared::tables;
use crate::jobs::watch::watched;
use crate::report::units::Units;
use anyhow::{Context as _, Result, ensure};
use pradkit_core::analysis::{self, Assessment, spectrum};
use pradkit_core::pipeline::reconstruct::{self, HighPass, Outputs};
use pradkit_core::reconstruct::FieldKind;
use pradkit_core::verdict::Diagnosis;

/// The distances at which the autocorrelation is written.
const LAGS: usize = 64;

/// What the depth adds, in SI.
pub struct Tables {
    pub spectrum: Image,
    pub autocorrelation: Image,
    pub spectrum_budget: Image,
    pub spectrum_2d: Spectrum2d,
}

/// Arrays are in the units that will be written, but for the tables and the deflection.
pub struct Solution {
    pub found: reconstruct::Outcome,
    pub units: Units,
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
    pub tables: Option<Tables>,
    pub has_envelope: bool,
    pub is_aligned: bool,
    /// Whether the user has said nothing of the beam.
    pub is_beam_unknown: bool,
    /// Whether the beam comes from a field-free region that was not cleaned.
    pub has_raw_beam: bool,
}

impl Solution {
    /// The verdict on what the maps are meant to hold: the band, or else the whole field.
    pub fn diagnosis(&self) -> &Diagnosis {
        self.found.diagnosis()
    }

    /// The verdict on the whole field.
    pub fn whole(&self) -> &Diagnosis {
        &self.found.report.reconstruction.diagnosis
    }

    /// The spectrum's summary, where there is a depth.
    pub fn assessment(&self) -> Option<&Assessment> {
        self.tables.as_ref().map(|_| &self.found.report.assessment)
    }
}

/// A known deflection at the edge, in the image's final shape.
fn read_edge(request: &Request, shape: [usize; 2]) -> Result<Option<[Image; 2]>> {
    let mut edge = request.edge_deflection.as_ref().map(tables::read_deflection).transpose()?;
    let arrangement = request.image.reading().arrangement;
    // A deflection has signs, so it can follow a crop but no flip.
    for part in
        edge.iter_mut().flatten().filter(|part| part.shape() != shape && arrangement.crop.is_some())
    {
        ensure!(
            arrangement.bin.is_none() && arrangement.order == Default::default(),
            "--edge-deflection can be cropped, but not binned, transposed or flipped; give it in the image's final shape"
        );
        arrangement
            .after(Default::default(), part.shape())
            .context("--edge-deflection")?
            .apply(part)?;
    }
    Ok(edge)
}

fn translate<'a>(
    request: &Request,
    image: &'a Loaded<'_>,
    edge: Option<&'a [Image; 2]>,
) -> Result<reconstruct::Request<'a>> {
    let mut asked = reconstruct::Request::new(image.radiograph());
    asked.radiograph.images.edge_deflection = edge.map(views);
    asked.solver = request.solver.options(request.rays.paraxial);
    asked.solver.field_kind =
        if request.electric { FieldKind::Electric } else { FieldKind::Magnetic };
    asked.precision = request.solver.precision();
    request.remedies.apply(&mut asked, request.image.reading().arrangement.binned());
    request.analysis.apply(&mut asked);
    asked.remedies.field_free = image.file.field_free.as_ref().map(Image::view);
    let (rectangle, marks) = request.analysed.within(&image.file)?;
    asked.spectrum.region = rectangle;
    asked.remedies.analysed = marks.map(Image::view);
    Ok(asked)
}

pub fn solve(request: &Request, image: &Loaded<'_>, context: &Context<'_>) -> Result<Solution> {
    let edge = read_edge(request, image.shape())?;
    let asked = translate(request, image, edge.as_ref())?;
    let units = Units::new(request.electric, request.cgs);
    let draws = context.folder.draws();
    let pradformat = request.formats.pradformat;

    let wanted = |extra: Extra, also: bool| also || request.maps.contains(&extra);
    let slot = |is_wanted: bool| Slot::new(is_wanted, image.shape(), asked.working_precision());
    let slots = |is_wanted: bool| anyhow::Ok([slot(is_wanted)?, slot(is_wanted)?]);
    let mut field = slots(true)?;
    let mut deflection = slots(wanted(Extra::Deflection, pradformat))?;
    let mut errors = slots(asked.resamples > 0)?;
    let mut potential = slot(wanted(Extra::Potential, draws || pradformat))?;
    let mut current = slot(wanted(Extra::Current, draws))?;
    let mut jacobian = slot(wanted(Extra::Jacobian, false))?;
    let mut beam = slot(wanted(Extra::Beam, asked.high_pass != HighPass::Off && draws))?;
    let mut doubts = slot(wanted(Extra::Doubts, draws))?;
    let mut mended = slot(asked.remedies.clean)?;
    let region = asked.spectrum.region;
    let analysed = [0, 1].map(|axis| match region[2 + axis] {
        0 => image.shape()[axis].saturating_sub(region[axis]),
        side => side,
    });
    let mut tables = request
        .depth
        .map(|_| {
            anyhow::Ok(Tables {
                spectrum: Image::zeros(asked.spectrum.bins, spectrum::COLUMNS)?,
                autocorrelation: Image::zeros(LAGS, 2)?,
                spectrum_budget: Image::zeros(asked.spectrum.bins, analysis::BUDGET_COLUMNS)?,
                spectrum_2d: Spectrum2d::new(image.setup(), analysed)?,
            })
        })
        .transpose()?;

    let mut outputs = Outputs::default();
    let Outputs { maps, further, spectrum_2d, .. } = &mut outputs;
    [maps.field_x, maps.field_y] = slot::views(&mut field, units.field.1)?;
    [maps.deflection_x, maps.deflection_y] = slot::views(&mut deflection, 1.0)?;
    maps.potential = potential.view(1.0)?;
    maps.jacobian = jacobian.view(1.0)?;
    maps.current = current.view(units.source.1)?;
    [further.field_error_x, further.field_error_y] = slot::views(&mut errors, units.field.1)?;
    further.beam = beam.view(1.0)?;
    further.doubts = doubts.view(1.0)?;
    further.mended_image = mended.view(1.0)?;
    if let Some(tables) = &mut tables {
        further.tables.spectrum = Some(tables.spectrum.view_mut());
        further.tables.autocorrelation = Some(tables.autocorrelation.view_mut());
        further.spectrum_budget = Some(tables.spectrum_budget.view_mut());
        *spectrum_2d = Some(tables.spectrum_2d.power.view_mut());
    }
    let found = watched(context.watcher, &image.name.to_string(), |control| {
        let mut shortage = None;
        let found = asked.with_fallback(|asked| {
            let room = zeros(reconstruct::workspace_size(asked, control.threads.count())?);
            let mut room = room.map_err(|error| shortage = Some(error)).unwrap_or_default();
            reconstruct::run(asked, &outputs, control, &mut room)
        });
        found.map_err(|error| shortage.unwrap_or(error.into()))
    })?;

    let is_cleaned = |before: f64, after: f64| f64::from(after.is_nan() && !before.is_nan());
    let has_reference =
        asked.radiograph.images.reference.is_some() || asked.radiograph.is_lit_isotropically();
    Ok(Solution {
        found,
        units,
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
            .map(|mended| image.file.image.zip(&mended, is_cleaned))
            .transpose()?,
        tables,
        has_envelope: asked.spectrum.envelope > 0.0,
        is_aligned: asked.remedies.align,
        is_beam_unknown: !has_reference && !request.remedies.tell_of_the_beam(),
        has_raw_beam: asked.remedies.field_free.is_some() && !asked.remedies.clean,
    })
}
