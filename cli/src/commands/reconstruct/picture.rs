//! The reconstruction's report.png.

use super::findings;
use super::solve::{Judged, Solution};
use super::units::Units;
use crate::commands::doubts;
use crate::flags::exposure::Exposure;
use anyhow::{Context, Result};
use pradkit_core::diagnose::Claim;
use pradkit_host::draw::{self, Curve, Graph, Map, Palette, Panel, Words};
use pradkit_host::write::Folder;

fn spectrum(
    Judged { assessment, spectrum: table, spectrum_budget, .. }: &Judged,
    is_trusted: bool,
    units: &Units,
) -> Graph {
    let (summary, (unit, factor)) = (&assessment.summary, units.spectrum);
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
    curves
        .extend((systematic.len() > 1).then(|| Curve::line("beam and edge error", 3, systematic)));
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
    Graph::spectrum(
        if is_trusted { "Magnetic-energy spectrum" } else { "Spectrum (not to be trusted)" },
        unit,
        curves,
    )
}

pub fn draw(
    folder: &mut Folder,
    exposure: &Exposure,
    solution: &Solution,
    units: &Units,
) -> Result<()> {
    let (setup, [x, y]) = (&exposure.setup, &solution.field);
    let (magnitude, diagnosis) =
        (x.zip(y, |x, y| (x * x + y * y).sqrt())?, &solution.report.diagnosis);
    let titles = if units.letter == 'b' {
        ["|∫B dz|, with field lines", "Current, ∫j dz along the beam"]
    } else {
        ["|∫E dz|, with equipotentials", "Charge, ∫ρ dz"]
    };
    // A lineout has neither lines nor a spectrum.
    let is_lineout = x.shape().contains(&1);
    let title = titles[0].split_once(',').filter(|_| is_lineout).map_or(titles[0], |parts| parts.0);
    let mut field =
        Map::object(title, &magnitude, setup.object_pixel(), Palette::Magnitude, units.field.0);
    field.contours = solution.potential.as_ref();
    let current = solution.current.as_ref().context("the current was not kept")?;
    if diagnosis.claim == Claim::NoField {
        field.title = "What it reads as (not established)".into();
    }
    let mut image =
        Map::detector("Radiograph", &exposure.file.image, setup, Palette::Flux, "counts a pixel");
    image.marks = solution
        .doubts
        .as_ref()
        .map(|bits| (bits, diagnosis.doubts().map(|doubt| doubt.kind).collect()));
    let mut panels = vec![
        Panel::Map(image),
        Panel::Map(field),
        Panel::Map(Map::object(
            titles[1],
            current,
            setup.object_pixel(),
            Palette::Signed,
            units.source.0,
        )),
    ];
    let is_trusted = matches!(diagnosis.claim, Claim::Recovered | Claim::Noisy);
    panels.extend(
        solution.judged.as_ref().map(|judged| Panel::Graph(spectrum(judged, is_trusted, units))),
    );
    let unjudged = match units.letter {
        'b' if is_lineout => "The field is taken not to vary across the lineout.",
        'b' => "Give --depth for the spectrum, B_rms and the regime.",
        _ => "The deflection is put down to an electric field.",
    };
    let paragraphs = [findings::verdict(solution)]
        .into_iter()
        .chain(solution.judged.is_none().then(|| unjudged.into()));
    let table = findings::facts(solution, units);
    panels.push(Panel::Words(Words {
        title: "Verdict".into(),
        table,
        paragraphs: paragraphs.collect(),
        ..Words::default()
    }));
    panels.push(doubts::voice(diagnosis, x.shape()).panel(&findings::warnings(solution, units)));
    draw::report(folder, &exposure.path.to_string_lossy(), 3, &panels)
}
