//! A solution in words, in JSON and in tables.

use super::solve::{Judged, Solution};
use crate::commands::{fact, listed};
use crate::image::Image;
use crate::terminal::{amount, figures, measured, paragraph};
use crate::write::{Folder, merged};
use anyhow::Result;
use pradkit_core::Caveats;
use pradkit_core::units::{CM, GAUSS, GAUSS_CM, SPEED_OF_LIGHT, STATVOLT};
use serde_json::{Value, json};

/// A unit's name, and its value in SI.
type Unit = (&'static str, f64);

pub struct Units {
    /// The start of the field's file names.
    pub letter: char,
    /// Of the path-integrated field, and of the current or the charge that causes it.
    pub field: Unit,
    pub source: Unit,
    pub source_stem: &'static str,
    pub strength: Unit,
    pub spectrum: Unit,
    pub cgs: bool,
}

impl Units {
    pub fn new(electric: bool, cgs: bool) -> Self {
        let statcoulomb = 0.1 / SPEED_OF_LIGHT;
        let (field, source) = match (electric, cgs) {
            (false, false) => (("T·m", 1.0), ("A/m", 1.0)),
            (false, true) => (("G·cm", GAUSS_CM), ("statA/cm", statcoulomb / CM)),
            (true, false) => (("V", 1.0), ("C/m²", 1.0)),
            (true, true) => (("statV", STATVOLT), ("statC/cm²", statcoulomb / (CM * CM))),
        };
        let (strength, spectrum) = if cgs {
            (("G", GAUSS), ("G²·cm", GAUSS * GAUSS_CM))
        } else {
            (("T", 1.0), ("T²·m", 1.0))
        };
        let (letter, source_stem) = if electric { ('e', "charge") } else { ('b', "current") };
        Self { letter, field, source, source_stem, strength, spectrum, cgs }
    }
}

pub fn warnings(solution: &Solution) -> Vec<&'static str> {
    let further =
        solution.judged.as_ref().map_or(Caveats::NONE, |judged| judged.assessment.summary.caveats);
    (solution.report.caveats | further).sentences().collect()
}

pub fn facts(solution: &Solution, units: &Units) -> Vec<Vec<String>> {
    let (report, [x, y]) = (&solution.report, &solution.field);
    let outcome = if report.converged { "converged" } else { "NOT converged" };
    let peak = x.data.iter().zip(&y.data).map(|(x, y)| x * x + y * y).fold(0.0, f64::max).sqrt();
    let mut facts = vec![
        fact(
            "solver",
            format!("{outcome} at step {}, to {:.1e}", report.iterations, report.residual),
        ),
        fact("peak field", amount(peak, units.field.0)),
        fact("rms deflection", amount(report.rms_deflection, "rad")),
    ];
    if let Some(Judged { assessment, .. }) = &solution.judged {
        let (summary, (unit, factor)) = (&assessment.summary, units.strength);
        let b_rms = if assessment.lower_bound {
            format!("at least {}", amount(summary.b_rms / factor, unit))
        } else {
            format!(
                "{} (error from noise)",
                measured(summary.b_rms / factor, summary.b_rms_error / factor, unit)
            )
        };
        facts.extend([fact("regime", assessment.regime.name()), fact("B_rms", b_rms)]);
        facts.extend(
            (solution.options.spectrum.envelope > 0.0)
                .then(|| fact("B_rms on the axis", amount(summary.b_rms_centre / factor, unit))),
        );
        if summary.lengths.correlation_length > 0.0 {
            let scatter = 100.0 * summary.b_rms_scatter / summary.b_rms;
            facts.extend(
                (!assessment.lower_bound)
                    .then(|| fact("its scatter", format!("{scatter:.0} % between realisations"))),
            );
            facts.extend([
                fact("correlation length", amount(summary.lengths.correlation_length, "m")),
                fact("μ", figures(summary.mu, 3)),
            ]);
        }
        facts.extend(
            (summary.fitted_bins > 0)
                .then(|| fact("spectral slope", measured(summary.slope, summary.slope_error, ""))),
        );
    }
    facts
}

pub fn lines(solution: &Solution, units: &Units) -> Vec<String> {
    let verdict = solution
        .judged
        .iter()
        .flat_map(|judged| paragraph("verdict", judged.assessment.regime.verdict()));
    listed(&facts(solution, units))
        .chain(verdict)
        .chain(warnings(solution).into_iter().flat_map(|text| paragraph("warning", text)))
        .collect()
}

pub fn summary(solution: &Solution, units: &Units, inputs: Value) -> Value {
    let report = &solution.report;
    let solved = json!({
        "converged": report.converged,
        "iterations": report.iterations,
        "residual": report.residual,
        "warnings": warnings(solution),
        "field_unit": units.field.0.replace('·', " "),
        "mean_counts": report.mean_counts,
        "masked_pixels": report.masked_pixels,
        "rms_deflection_rad": report.rms_deflection,
    });
    let judged = solution.judged.as_ref().map(|Judged { assessment, .. }| {
        let (summary, evidence) = (&assessment.summary, &assessment.evidence);
        let fitted = summary.fitted_bins > 0;
        json!({
            "regime": assessment.regime.name(),
            "lower_bound": assessment.lower_bound,
            "verdict": assessment.regime.verdict(),
            "b_rms_tesla": summary.b_rms,
            "b_rms_error_tesla": summary.b_rms_error,
            "b_rms_scatter_tesla": summary.b_rms_scatter,
            "b_rms_noise_tesla": summary.b_rms_noise,
            "b_rms_centre_tesla": summary.b_rms_centre,
            "b_rms_bound_tesla": summary.b_rms_bound,
            "correlation_length_m": summary.lengths.correlation_length,
            "flux_length_m": summary.lengths.flux_length,
            "rms_angle_rad": summary.rms_angle,
            "mu": summary.mu,
            "mu0": summary.lengths.mu0,
            "slope": fitted.then_some(summary.slope),
            "slope_error": fitted.then_some(summary.slope_error),
            "band_rad_per_m": fitted.then_some(summary.band),
            "evidence": {
                "contrast": evidence.contrast,
                "focusing": evidence.focusing,
                "disturbed_share": evidence.disturbed_share,
                "focused_share": evidence.focused_share,
                "strongly_focused_share": evidence.strongly_focused_share,
                "cliff_share": evidence.cliff_share,
            },
        })
    });
    merged(merged(solved, judged.unwrap_or_default()), json!({ "inputs": inputs }))
}

/// A table with each column divided by its unit.
fn in_units(table: &Image, units: &[f64]) -> Result<Image> {
    Image::build(table.rows, table.columns, |row, column| table.at(row, column) / units[column])
}

pub fn write_tables(folder: &mut Folder, judged: &Judged, units: &Units) -> Result<()> {
    let (length, field, metre) = if units.cgs { ("cm", "G", CM) } else { ("m", "T", 1.0) };
    let heading = format!("k_rad_per_{length} s_@ s_error_@ noise_floor_@ noise_error_@ modes")
        .replace('@', &format!("{field}2_{length}"));
    let density = units.spectrum.1;
    let mut table =
        in_units(&judged.spectrum, &[1.0 / metre, density, density, density, density, 1.0])?;
    table.data =
        table.data.chunks(table.columns).filter(|bin| bin[5] > 0.0).flatten().copied().collect();
    folder.csv("spectrum.csv", &heading.split(' ').collect::<Vec<_>>(), &table)?;
    let table = in_units(&judged.autocorrelation, &[metre, units.strength.1.powi(2)])?;
    folder.csv(
        "autocorrelation.csv",
        &[&format!("r_{length}"), &format!("correlation_{field}2")],
        &table,
    )
}
