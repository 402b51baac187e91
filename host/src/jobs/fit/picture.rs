//! The fit's report.png.

use super::findings;
use super::solve::Solution;
use crate::draw::{self, Curve, Graph, Map, Palette, Panel};
use crate::image::{Image, views, workspace};
use crate::jobs::shared::imaging::Loaded;
use crate::jobs::shared::measures::Measured;
use crate::jobs::shared::predictions;
use crate::note::Note;
use crate::words::amount;
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::Setup;
use pradkit_core::forward::caustics;
use pradkit_core::units::EV;

/// Where in the object the first image's beam folds, as pieces of curve in metres.
fn folds(setup: &Setup, deflection: &[Image; 2]) -> Result<Vec<f64>> {
    let [rows, columns] = deflection[0].shape();
    let (mut jacobian, mut outputs) = (Image::zeros(rows, columns)?, caustics::Outputs::default());
    outputs.jacobian = Some(jacobian.view_mut());
    caustics::find(
        setup,
        views(deflection),
        &outputs,
        &mut workspace(caustics::workspace_size(rows, columns))?,
    )?;
    Ok(draw::zero_line(&jacobian, setup.object_pixel()))
}

/// The field's strength against the time of arrival or, in a collimated beam, the image's number.
fn growth(Solution { found, predictions, .. }: &Solution) -> Panel<'static> {
    let is_timed = found.arrivals[..predictions.len()].iter().all(|time| time.is_finite());
    let point = |image: usize| {
        let place = if is_timed { 1e12 * found.arrivals[image] } else { (image + 1) as f64 };
        [place, found.strengths[image], 0.0]
    };
    let abscissa = if is_timed { "time since the particles left (ps)" } else { "image" };
    let curve = Curve::dots("fitted", 0, (0..predictions.len()).map(point).collect());
    Panel::Graph(Graph::plain(
        "The field's strength",
        [abscissa, "against the first image's"].map(String::from),
        vec![curve],
    ))
}

pub fn draw(
    folder: &mut Folder,
    files: &[Loaded<'_>],
    solution: &Solution,
    (warnings, measured): (&[Note], &mut Measured),
) -> Result<()> {
    let report = &solution.found.report;
    let residuals = predictions::residuals(files, &solution.predictions, &report.gains)?;
    let (setup, [x, y]) = (files[0].setup(), &solution.field);
    let (magnitude, folds) = (
        x.zip(y, f64::hypot)?,
        [folds(setup, &solution.deflection)?, measured.segments.clone()].concat(),
    );
    let energy = |file: &Loaded<'_>| amount(file.setup().beam.energy / EV, "eV");
    let title = if solution.found.report.converged {
        format!("∫B dz, and where {} folds", energy(&files[0]))
    } else {
        "∫B dz of a failed fit".into()
    };
    let mut field = Map::field(&title, &magnitude, &solution.field, setup, "T·m");
    field.segments = &folds;
    let words = findings::verdict(solution)
        .panel([findings::facts(solution), measured.facts.clone()].concat());
    let spectrum_2d = solution.spectrum_2d.as_ref().filter(|_| report.converged);
    let shown = spectrum_2d.map(|own| own.shown()).transpose()?;
    let mut panels =
        vec![Panel::Map(field), words, findings::explanation(solution).panel(warnings)];
    let middle = match &solution.beams[..] {
        [] => ("Predicted", &solution.predictions[..]),
        beams => ("Its fitted beam", beams),
    };
    panels.extend(predictions::panels(files, middle, &residuals, &report.chi_squared));
    panels.extend(solution.error.iter().map(|error| {
        Panel::Map(Map::found("The error of ∫B dz", error, setup, Palette::Magnitude, "T·m"))
    }));
    panels.extend(solution.is_evolving.then(|| growth(solution)));
    panels.extend(solution.spectrum.iter().filter(|_| solution.found.report.converged).map(
        |table| {
            Panel::Graph(Graph::spectrum(
                "Magnetic-energy spectrum",
                "T²·m",
                vec![Curve::dots("fitted", 0, Curve::column(table, 1))],
            ))
        },
    ));
    panels.extend(spectrum_2d.zip(shown.as_ref()).map(|(own, shown)| own.panel(shown)));
    let magnitude = solution.electric.as_ref().map(|[x, y]| x.zip(y, f64::hypot)).transpose()?;
    panels.extend(magnitude.iter().zip(&solution.electric).map(|(image, field)| {
        Panel::Map(Map::field("∫E dz, with its direction", image, field, setup, "V"))
    }));
    panels.extend::<Vec<Panel<'_>>>(std::mem::take(&mut measured.panels));
    folder.report("One field for all the images", if files.len() > 4 { 6 } else { 3 }, &panels)
}
