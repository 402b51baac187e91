//! A solution in JSON and in tables.

use super::band::Band;
use super::findings::{verdict, warnings};
use super::solve::{Judged, Solution};
use crate::commands::doubts;
use crate::commands::units::Units;
use anyhow::Result;
use pradkit_host::image::Image;
use pradkit_host::write::{Folder, merged};
use serde_json::{Value, json};

pub fn summary(solution: &Solution, units: &Units, inputs: Value) -> Value {
    let (report, diagnosis, remedies) =
        (&solution.report, &solution.report.diagnosis, &solution.remedies);
    let unit = units.key();
    let shape = solution.field[0].shape();
    let voice = doubts::voice(diagnosis, shape);
    let sentences = [voice.sentences(), warnings(solution, units)].concat();
    let solved = json!({
        "converged": report.converged,
        "iterations": report.iterations,
        "residual": report.residual,
        "verdict": verdict(solution, units).text(),
        "warnings": sentences,
        format!("field_rms_{unit}"): diagnosis.field_rms,
        format!("field_error_{unit}"): doubts::budget(&diagnosis.budget),
        format!("high_pass_removed_{unit}"): (solution.options.high_pass > 0.0).then_some(diagnosis.filtered_field),
        "explaining_unevenness": diagnosis.explaining_unevenness,
        "remedies": {
            "cleaned_pixels": remedies.cleaned_pixels,
            "emptied_pixels": remedies.emptied_pixels,
            "reference_motion": solution.aligned.then(|| doubts::motion(&remedies.motion)),
            "beam_unevenness": (remedies.beam_scale > 0.0).then_some(remedies.beam_unevenness),
            "beam_scale_m": (remedies.beam_scale > 0.0).then_some(remedies.beam_scale),
        },
        "field_unit": units.field.0.replace('·', " "),
        "mean_counts": report.mean_counts,
        "masked_pixels": report.masked_pixels,
        "rms_deflection_rad": report.rms_deflection,
    });
    let judged = solution.judged.as_ref().map(|Judged { assessment, b_rms_budget, .. }| {
        let (summary, evidence) = (&assessment.summary, &assessment.evidence);
        let fitted = summary.fitted_bins > 0;
        json!({
            "regime": assessment.regime.name(),
            "lower_bound": assessment.lower_bound,
            "b_rms_tesla": summary.b_rms,
            "b_rms_error_tesla": summary.b_rms_error,
            "b_rms_budget_tesla": doubts::budget(b_rms_budget),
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
    let bands = [("band", solution.band), ("suggested_band", solution.trial)].map(|(key, band)| {
        band.map(|band| json!({ key: band.record(shape, units, solution.judged.is_some()) }))
    });
    let parts = [Some(solved), judged].into_iter().chain(bands).flatten();
    merged(parts.fold(voice.record(), merged), json!({ "inputs": inputs }))
}

/// A table with each column divided by its unit.
fn in_units(table: &Image, units: &[f64]) -> Result<Image> {
    Image::build(table.rows, table.columns, |row, column| table.at(row, column) / units[column])
}

fn spectrum(folder: &mut Folder, table: &Image, units: &Units) -> Result<()> {
    let (length, field, metre) = units.labels();
    let heading = format!("k_rad_per_{length} s_@ s_error_@ noise_floor_@ noise_error_@ modes")
        .replace('@', &format!("{field}2_{length}"));
    let density = units.spectrum.1;
    let mut table = in_units(table, &[1.0 / metre, density, density, density, density, 1.0])?;
    table.data =
        table.data.chunks(table.columns).filter(|bin| bin[5] > 0.0).flatten().copied().collect();
    folder.csv("spectrum.csv", &heading.split(' ').collect::<Vec<_>>(), &table)
}

/// spectrum.csv, in SI.
pub fn write_spectrum(folder: &mut Folder, table: &Image) -> Result<()> {
    spectrum(folder, table, &Units::new(false, false))
}

pub fn write_tables(
    folder: &mut Folder,
    judged: &Judged,
    band: Option<Band>,
    units: &Units,
) -> Result<()> {
    spectrum(folder, &judged.spectrum, units)?;
    let ((length, field, metre), density) = (units.labels(), units.spectrum.1);
    let heading = format!("k_rad_per_{length} noise_@ beam_@ edge_@ total_@")
        .replace('@', &format!("{field}2_{length}"));
    let mut table =
        in_units(&judged.spectrum_budget, &[1.0 / metre, density, density, density, density])?;
    table.data =
        table.data.chunks(table.columns).filter(|bin| bin[0] > 0.0).flatten().copied().collect();
    folder.csv("spectrum_errors.csv", &heading.split(' ').collect::<Vec<_>>(), &table)?;
    if let Some(Band { report, .. }) = band {
        let kept = Image::build(table.data.len() / table.columns, 2, |row, column| {
            match table.at(row, 0) {
                wavenumber if column == 0 => wavenumber,
                wavenumber => report.kept(wavenumber / metre).powi(2),
            }
        })?;
        folder.csv(
            "spectrum_band.csv",
            &[&format!("k_rad_per_{length}"), "share_in_band"],
            &kept,
        )?;
    }
    let table = in_units(&judged.autocorrelation, &[metre, units.strength.1.powi(2)])?;
    folder.csv(
        "autocorrelation.csv",
        &[&format!("r_{length}"), &format!("correlation_{field}2")],
        &table,
    )
}
