//! The reconstruction's report.png.

use super::findings::{self, Units};
use super::solve::{Judged, Solution};
use crate::draw::{self, Curve, Graph, Map, Palette, Panel, Words};
use crate::flags::input::Exposure;
use crate::image::{Image, workspace};
use crate::write::Folder;
use anyhow::{Context, Result};
use pradkit_core::forward::mapping;
use pradkit_core::{Source, filter};

/// The image less the one that the reconstructed field would make, and its unit.
fn residual(exposure: &Exposure, solution: &Solution) -> Result<(Image, &'static str)> {
    let (setup, image, options) = (&exposure.setup, &exposure.file.image, &solution.options);
    let [x, y] = solution.deflection.as_ref().context("the deflection was not kept")?;
    let mut blur = filter::Options::DEFAULT;
    let filtered = |blur: &filter::Options| {
        anyhow::Ok((
            Image::zeros(image.rows, image.columns)?,
            workspace(filter::workspace_size(image.rows, image.columns, blur))?,
        ))
    };
    let mut reference = exposure
        .file
        .reference
        .as_ref()
        .map(|reference| reference.zip(reference, |value, _| value.max(0.0)))
        .transpose()?;
    if reference.is_none() && options.high_pass > 0.0 {
        let (mut profile, mut room) = filtered(&blur)?;
        filter::estimate_source(
            setup,
            &blur,
            image.view(),
            None,
            options.high_pass,
            profile.view_mut(),
            &mut room,
        )?;
        reference = Some(profile);
    }
    let (mut inputs, mut predicted) =
        (mapping::Inputs::new(x.view(), y.view()), Image::zeros(image.rows, image.columns)?);
    inputs.reference = reference.as_ref().map(Image::view);
    let mut room = workspace(mapping::workspace_size(image.shape(), image.shape()))?;
    mapping::deposit(
        setup,
        &mapping::Options::new(1 << 40),
        &inputs,
        predicted.view_mut(),
        &mut room,
    )?;
    if options.source != Source::Point {
        blur.source = options.source;
        let (mut blurred, mut room) = filtered(&blur)?;
        filter::blur(setup, &blur, predicted.view(), None, blurred.view_mut(), &mut room)?;
        predicted = blurred;
    }

    let live = || image.data.iter().zip(&predicted.data).filter(|(seen, _)| !seen.is_nan());
    let scale = live().map(|pair| pair.0).sum::<f64>() / live().map(|pair| pair.1).sum::<f64>();
    let whole = live().all(|(seen, _)| seen.fract() == 0.0);
    Ok(match Some(options.spectrum.gain).filter(|&gain| gain > 0.0).or(whole.then_some(1.0)) {
        Some(gain) => (
            image.zip(&predicted, |seen, made| {
                (seen - scale * made) / (gain * (scale * made).max(gain)).sqrt()
            })?,
            "Poisson standard deviations",
        ),
        None => (
            image.zip(&predicted, |seen, made| {
                (seen - scale * made) / solution.report.mean_counts
            })?,
            "share of the mean",
        ),
    })
}

fn spectrum(Judged { assessment, spectrum: table, .. }: &Judged, units: &Units) -> Graph {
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
    // The fitted slope is drawn through the middle of the bins that it was fitted to.
    let band = summary.band.map(|k| 1e-3 * k);
    let fitted: Vec<f64> = column(1)
        .iter()
        .filter(|[k, value, _]| (0.999 * band[0]..=1.001 * band[1]).contains(k) && *value > 0.0)
        .map(|[k, value, _]| value.ln() - summary.slope * k.ln())
        .collect();
    if !fitted.is_empty() {
        let level = (fitted.iter().sum::<f64>() / fitted.len() as f64).exp();
        let name = format!("slope {:.2}", summary.slope).replace('-', "−");
        curves.push(Curve::line(
            &name,
            1,
            band.map(|k| [k, level * k.powf(summary.slope), 0.0]).into(),
        ));
    }
    Graph::spectrum(
        if assessment.lower_bound {
            "Spectrum (not to be trusted)"
        } else {
            "Magnetic-energy spectrum"
        },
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
    let (magnitude, (residual, unit)) =
        (x.zip(y, |x, y| (x * x + y * y).sqrt())?, residual(exposure, solution)?);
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
    let mut panels = vec![
        Panel::Map(Map::detector(
            "Radiograph",
            &exposure.file.image,
            setup,
            Palette::Flux,
            "counts a pixel",
        )),
        Panel::Map(field),
        Panel::Map(Map::object(
            titles[1],
            current,
            setup.object_pixel(),
            Palette::Signed,
            units.source.0,
        )),
        Panel::Map(Map::detector(
            "Image less its re-simulation",
            &residual,
            setup,
            Palette::Signed,
            unit,
        )),
    ];
    panels.extend(solution.judged.as_ref().map(|judged| Panel::Graph(spectrum(judged, units))));
    let unjudged = match units.letter {
        'b' if is_lineout => "The field is taken not to vary across the lineout.",
        'b' => "Give --depth for the spectrum, B_rms and the regime.",
        _ => "The deflection is put down to an electric field.",
    };
    let verdict =
        solution.judged.as_ref().map_or(unjudged, |judged| judged.assessment.regime.verdict());
    let paragraphs = [verdict.into()]
        .into_iter()
        .chain(findings::warnings(solution).iter().map(|text| format!("⚠ {text}")))
        .collect::<Vec<_>>();
    panels.push(Panel::Words(Words {
        title: "Verdict".into(),
        table: findings::facts(solution, units),
        paragraphs,
    }));
    draw::report(folder, &exposure.path.to_string_lossy(), 3, &panels)
}
