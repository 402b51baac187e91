//! A solution in JSON and in tables.

use super::band::BandRecord;
use super::findings::{verdict, warnings};
use super::solve::{Solution, Tables};
use crate::image::Image;
use crate::jobs::job::{Headline, is_doubted};
use crate::jobs::shared::anisotropy::AnisotropyRecord;
use crate::jobs::shared::imaging::ImageRecord;
use crate::jobs::shared::measures::Readings;
use crate::jobs::shared::tables::{in_units, write_spectrum};
use crate::report::doubts::{Judgement, explained};
use crate::report::records::{BudgetRecord, FieldRecord, InUnit, MotionRecord, positive};
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::analysis::Assessment;
use serde::Serialize;

#[derive(Serialize)]
pub struct RemedyRecord {
    pub cleaned_pixels: usize,
    pub emptied_pixels: usize,
    pub reference_motion: Option<MotionRecord>,
    pub beam_unevenness: Option<f64>,
    pub beam_scale_m: Option<f64>,
}

#[derive(Serialize)]
pub struct EvidenceRecord {
    pub contrast: f64,
    pub focusing: f64,
    pub disturbed_share: f64,
    pub focused_share: f64,
    pub strongly_focused_share: f64,
    pub cliff_share: f64,
}

/// What the depth adds.
#[derive(Serialize)]
pub struct SpectrumRecord {
    pub regime: &'static str,
    pub lower_bound: bool,
    pub b_rms_tesla: f64,
    /// From noise alone. The budget has the whole.
    pub b_rms_error_tesla: f64,
    pub b_rms_budget_tesla: BudgetRecord,
    pub b_rms_scatter_tesla: f64,
    pub b_rms_noise_tesla: f64,
    pub b_rms_centre_tesla: f64,
    pub b_rms_bound_tesla: f64,
    pub correlation_length_m: f64,
    pub flux_length_m: f64,
    pub rms_angle_rad: f64,
    pub mu: f64,
    pub mu0: f64,
    pub slope: Option<f64>,
    pub slope_error: Option<f64>,
    pub band_rad_per_m: Option<[f64; 2]>,
    pub evidence: EvidenceRecord,
}

/// But for its bands, it speaks of the whole field.
#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    pub iterations: u32,
    pub residual: f64,
    #[serde(flatten)]
    pub field: FieldRecord,
    #[serde(flatten)]
    pub high_pass_removed: InUnit<Option<f64>>,
    pub explaining_unevenness: f64,
    pub remedies: RemedyRecord,
    pub mean_counts: f64,
    pub masked_pixels: usize,
    pub rms_deflection_rad: f64,
    #[serde(flatten)]
    pub spectrum: Option<SpectrumRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anisotropy: Option<AnisotropyRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub band: Option<BandRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suggested_band: Option<BandRecord>,
    #[serde(flatten)]
    pub readings: Readings,
    pub inputs: ImageRecord,
}

impl SpectrumRecord {
    fn new(
        Assessment { summary, evidence, regime, lower_bound, .. }: &Assessment,
        budget: BudgetRecord,
    ) -> Self {
        let is_fitted = summary.fitted_bins > 0;
        Self {
            regime: regime.name(),
            lower_bound: *lower_bound,
            b_rms_tesla: summary.b_rms,
            b_rms_error_tesla: summary.b_rms_error,
            b_rms_budget_tesla: budget,
            b_rms_scatter_tesla: summary.b_rms_scatter,
            b_rms_noise_tesla: summary.b_rms_noise,
            b_rms_centre_tesla: summary.b_rms_centre,
            b_rms_bound_tesla: summary.b_rms_bound,
            correlation_length_m: summary.lengths.correlation_length,
            flux_length_m: summary.lengths.flux_length,
            rms_angle_rad: summary.rms_angle,
            mu: summary.mu,
            mu0: summary.lengths.mu0,
            slope: is_fitted.then_some(summary.slope),
            slope_error: is_fitted.then_some(summary.slope_error),
            band_rad_per_m: is_fitted.then_some(summary.band),
            evidence: EvidenceRecord {
                contrast: evidence.contrast,
                focusing: evidence.focusing,
                disturbed_share: evidence.disturbed_share,
                focused_share: evidence.focused_share,
                strongly_focused_share: evidence.strongly_focused_share,
                cliff_share: evidence.cliff_share,
            },
        }
    }
}

impl Summary {
    pub fn new(solution: &Solution, readings: Readings, inputs: ImageRecord) -> Self {
        let Solution { found, units, .. } = solution;
        let report = &found.report.reconstruction;
        let remedies = &found.report.remedies;
        let shape = solution.field[0].shape();
        let record = |band| BandRecord::new(&band, shape, units, solution.tables.is_some());
        Self {
            judgement: explained(solution.whole(), shape).judgement(
                report.converged,
                &verdict(solution),
                &warnings(solution),
            ),
            iterations: report.iterations,
            residual: report.residual,
            field: FieldRecord::new(solution.whole(), units),
            high_pass_removed: InUnit::new(
                "high_pass_removed",
                units.key(),
                found.band.map(|_| solution.whole().filtered_field),
            ),
            explaining_unevenness: solution.whole().explaining_unevenness,
            remedies: RemedyRecord {
                cleaned_pixels: remedies.cleaned_pixels,
                emptied_pixels: remedies.emptied_pixels,
                reference_motion: solution.is_aligned.then(|| remedies.motion.into()),
                beam_unevenness: positive(remedies.beam_scale).map(|_| remedies.beam_unevenness),
                beam_scale_m: positive(remedies.beam_scale),
            },
            mean_counts: report.mean_counts,
            masked_pixels: report.masked_pixels,
            rms_deflection_rad: report.rms_deflection,
            spectrum: solution
                .assessment()
                .map(|own| SpectrumRecord::new(own, found.report.b_rms_budget.into())),
            anisotropy: found
                .report
                .anisotropy
                .zip(solution.tables.as_ref())
                .map(|(own, tables)| tables.spectrum_2d.record(&own)),
            band: found.band.map(record),
            suggested_band: found.suggested_band.map(record),
            readings,
            inputs,
        }
    }
}

pub fn headline(solution: &Solution) -> Headline {
    let Solution { found, units, .. } = solution;
    let summary = solution.assessment().map(|assessment| assessment.summary);
    let headline =
        Headline::of(solution.diagnosis(), found.report.reconstruction.converged, units.key());
    Headline { is_doubted: is_doubted(solution.whole()), ..headline }
        .with("high_pass_m", found.band.map(|band| band.report.longest))
        .with("b_rms_tesla", summary.map(|summary| summary.b_rms))
        .with("b_rms_error_tesla", summary.map(|_| found.b_rms_error()))
        .with("correlation_length_m", summary.map(|summary| summary.lengths.correlation_length))
}

pub fn write_tables(
    folder: &mut Folder,
    Solution { tables, found, units, .. }: &Solution,
) -> Result<()> {
    let Some(Tables { spectrum, autocorrelation, spectrum_budget, spectrum_2d }) = tables else {
        return Ok(());
    };
    write_spectrum(folder, spectrum, units)?;
    let (length, field, metre) = units.labels();
    let density = units.spectrum.1;
    let per_unit = metre.powi(4) * units.strength.1.powi(2);
    folder.image(
        "spectrum_2d",
        &spectrum_2d.power.zip(&spectrum_2d.power, |own, _| own / per_unit)?,
        false,
    )?;
    let heading = format!("k_rad_per_{length} noise_@ beam_@ edge_@ total_@")
        .replace('@', &format!("{field}2_{length}"));
    let table =
        in_units(spectrum_budget, &[1.0 / metre, density, density, density, density], Some(0));
    folder.csv("spectrum_errors.csv", &heading.split(' ').collect::<Vec<_>>(), &table)?;
    if let Some(band) = &found.band {
        let kept = Image::build(table.rows, 2, |row, column| match table.at(row, 0) {
            wavenumber if column == 0 => wavenumber,
            wavenumber => band.report.kept(wavenumber / metre).powi(2),
        })?;
        folder.csv(
            "spectrum_band.csv",
            &[&format!("k_rad_per_{length}"), "share_in_band"],
            &kept,
        )?;
    }
    let table = in_units(autocorrelation, &[metre, units.strength.1.powi(2)], None);
    folder.csv(
        "autocorrelation.csv",
        &[&format!("r_{length}"), &format!("correlation_{field}2")],
        &table,
    )
}
