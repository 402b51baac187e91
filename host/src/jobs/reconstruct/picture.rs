//! The reconstruction's report.png.

use super::solve::{Solution, Tables};
use super::{band, findings};
use crate::draw::{Curve, Graph, Map, Palette, Panel};
use crate::image::Image;
use crate::jobs::shared::imaging::Loaded;
use crate::jobs::shared::measures::Measured;
use crate::write::Folder;
use anyhow::{Context as _, Result};
use pradkit_core::verdict::{Claim, Kind};

fn spectrum(
    Tables { spectrum: table, spectrum_budget, .. }: &Tables,
    solution: &Solution,
) -> Graph {
    let is_trusted = solution.diagnosis().claim.is_trusted();
    let summary = &solution.found.report.assessment.summary;
    let (unit, factor) = solution.units.spectrum;
    let column = |index| {
        Curve::column(table, index)
            .into_iter()
            .map(|[k, value, error]| [k, value / factor, error / factor])
            .collect::<Vec<_>>()
    };
    let mut curves = vec![Curve::dots("measured", 0, column(1))];
    curves.extend(
        column(3)
            .iter()
            .any(|point| point[1] > 0.0)
            .then(|| Curve::line("Poisson floor", 2, column(3))),
    );
    let systematic = spectrum_budget
        .data
        .chunks(spectrum_budget.columns)
        .map(|bin| [1e-3 * bin[0], bin[2].hypot(bin[3]) / factor, 0.0]);
    let least = column(1)
        .iter()
        .map(|point| point[1])
        .filter(|&value| value > 0.0)
        .fold(f64::MAX, f64::min);
    let systematic: Vec<_> = systematic.filter(|point| point[1] > least).collect();
    // Those errors are of the whole field, not of a band.
    let is_shown = systematic.len() > 1 && solution.found.band.is_none();
    curves.extend(is_shown.then(|| Curve::line("beam and edge error", 3, systematic)));
    // The fitted slope is drawn through the middle of the bins that it was fitted to.
    let band = summary.band.map(|k| 1e-3 * k);
    let fitted: Vec<f64> = column(1)
        .iter()
        .filter(|[k, value, _]| (0.999 * band[0]..=1.001 * band[1]).contains(k) && *value > 0.0)
        .map(|[k, value, _]| value.ln() - summary.slope * k.ln())
        .collect();
    if is_trusted && !fitted.is_empty() {
        let level = (fitted.iter().sum::<f64>() / fitted.len() as f64).exp();
        let name = format!("slope {:.2}", summary.slope).replace('-', "−");
        curves.push(Curve::line(
            &name,
            1,
            band.map(|k| [k, level * k.powf(summary.slope), 0.0]).into(),
        ));
    }
    let title =
        if is_trusted { "Magnetic-energy spectrum" } else { "Spectrum (not to be trusted)" };
    let shaded = solution
        .found
        .band
        .map(|band| (1e-3 * std::f64::consts::TAU / band.report.longest, "outside the band"));
    Graph { shaded, ..Graph::spectrum(title, unit, curves) }
}

/// The fitted beam in the image's own units, and the image's contrast against it in per cent.
fn beam_and_contrast(image: &Image, beam: &Image) -> Result<[Image; 2]> {
    let live = image.data.iter().zip(&beam.data).filter(|(seen, _)| !seen.is_nan());
    let [seen, sent] = live.fold([0.0; 2], |[a, b], (seen, sent)| [a + seen, b + sent]);
    let beam = beam.zip(image, |flux, _| flux * seen / sent)?;
    let contrast = image.zip(&beam, |seen, sent| 100.0 * (seen / sent - 1.0))?;
    Ok([beam, contrast])
}

pub fn draw(
    folder: &mut Folder,
    loaded: &Loaded<'_>,
    solution: &Solution,
    measured: &mut Measured,
) -> Result<()> {
    let setup = loaded.setup();
    let units = &solution.units;
    let diagnosis = solution.diagnosis();
    let [x, y] = &solution.field;
    let letter = units.letter.to_ascii_uppercase();
    let (lines, source) = if letter == 'B' {
        ("field lines", "Current, ∫j dz along the beam")
    } else {
        ("equipotentials", "Charge, ∫ρ dz")
    };
    let magnitude = x.zip(y, |x, y| (x * x + y * y).sqrt())?;
    let mut field = Map::field(
        &format!("∫{letter} dz, with its direction and {lines}"),
        &magnitude,
        &solution.field,
        setup,
        units.field.0,
    );
    // In a band the lines would crowd out the map.
    field.contours = solution.potential.as_ref().filter(|_| solution.found.band.is_none());
    let power = |image: &Image| image.data.iter().map(|value| value * value).sum::<f64>();
    let stronger = || {
        let (axis, image) = if power(x) >= power(y) { ("x", x) } else { ("y", y) };
        Map::found(
            &format!("∫{letter}{axis} dz, the stronger component"),
            image,
            setup,
            Palette::Signed,
            units.field.0,
        )
    };
    if let Some(band) = &solution.found.band {
        field.title = format!("∫{letter} dz below {}, with its direction", band::length(band));
    }
    if x.shape().contains(&1) {
        field = stronger();
    }
    if diagnosis.claim == Claim::NoField {
        field.title = "What it reads as (not established)".into();
    }
    let flux = |title, image| Map::detector(title, image, setup, Palette::Flux, "counts a pixel");
    let mut image = flux("Radiograph", &loaded.file.image);
    let kinds = diagnosis.doubts().map(|doubt| doubt.kind);
    // A band's beam and edge errors have no one place.
    let placed = kinds
        .filter(|kind| solution.found.band.is_none() || !matches!(kind, Kind::Beam | Kind::Edge));
    image.marks = solution.doubts.as_ref().map(|bits| (bits, placed.collect()));
    let fitted = solution.beam.as_ref().filter(|_| solution.found.band.is_some());
    let fitted = fitted.map(|beam| beam_and_contrast(&loaded.file.image, beam)).transpose()?;
    let mut maps = vec![image];
    if let Some([beam, contrast]) = &fitted {
        maps.push(flux("Fitted beam", beam));
        maps.push(Map::detector(
            "Contrast against that beam",
            contrast,
            setup,
            Palette::Signed,
            "per cent",
        ));
    }
    field.segments = &measured.segments;
    maps.push(field);
    maps.extend(fitted.is_some().then(stronger));
    let current = solution.current.as_ref().context("the current was not kept")?;
    maps.push(Map::found(source, current, setup, Palette::Signed, units.source.0));

    let spectrum_2d = solution.tables.as_ref().map(|tables| &tables.spectrum_2d);
    let shown = spectrum_2d.map(|own| own.shown()).transpose()?;
    let mut panels: Vec<_> = maps.into_iter().map(Panel::Map).collect();
    panels.extend(solution.tables.as_ref().map(|tables| Panel::Graph(spectrum(tables, solution))));
    let mut verdict = findings::verdict(solution)
        .panel([findings::facts(solution), measured.facts.clone()].concat());
    let unjudged = match letter {
        'B' if x.shape().contains(&1) => "The field is taken not to vary across the lineout.",
        'B' => "Give --depth for the spectrum, B_rms and the regime.",
        _ => "The deflection is put down to an electric field.",
    };
    if let (Panel::Words(words), None) = (&mut verdict, &solution.tables) {
        words.paragraphs.push(unjudged.into());
    }
    panels.push(verdict);
    panels.push(findings::explanation(solution).panel(&findings::warnings(solution)));
    panels.extend(spectrum_2d.zip(shown.as_ref()).map(|(own, shown)| own.panel(shown)));
    panels.extend::<Vec<Panel<'_>>>(std::mem::take(&mut measured.panels));
    folder.report(&loaded.name.to_string(), 3, &panels)
}
