//! A fit in JSON.

use super::findings::{explanation, verdict};
use super::solve::Solution;
use crate::jobs::job::Headline;
use crate::jobs::shared::anisotropy::AnisotropyRecord;
use crate::jobs::shared::imaging::{ImageRecord, Loaded};
use crate::jobs::shared::measures::Readings;
use crate::note::Note;
use crate::report::doubts::Judgement;
use crate::report::records::FieldRecord;
use crate::report::units::Units;
use serde::Serialize;

/// What the depth adds.
#[derive(Serialize)]
pub struct SpectrumRecord {
    pub lower_bound: bool,
    pub b_rms_tesla: f64,
    /// The whole error.
    pub b_rms_error_tesla: f64,
    pub b_rms_scatter_tesla: f64,
    pub correlation_length_m: f64,
    pub mu: f64,
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    pub chi_squared: Vec<f64>,
    pub shifts_pixels: Option<Vec<[f64; 2]>>,
    pub beams: &'static str,
    /// The field in each image against that in the first, and when each one's particles crossed it.
    pub strengths: Option<Vec<f64>>,
    pub arrivals_s: Vec<f64>,
    pub applied_field_tesla_m: Option<[f64; 2]>,
    pub beam_unevenness: f64,
    pub ambiguity: f64,
    pub close_energies: bool,
    pub evaluations: u32,
    #[serde(flatten)]
    pub field: FieldRecord,
    #[serde(flatten)]
    pub spectrum: Option<SpectrumRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anisotropy: Option<AnisotropyRecord>,
    #[serde(flatten)]
    pub readings: Readings,
    pub inputs: Vec<ImageRecord>,
}

impl Summary {
    pub fn new(
        solution: &Solution,
        warnings: &[Note],
        readings: Readings,
        images: &[Loaded<'_>],
    ) -> Self {
        let report = &solution.found.report;
        let count = images.len();
        Self {
            judgement: explanation(solution).judgement(
                report.converged,
                &verdict(solution),
                warnings,
            ),
            chi_squared: report.chi_squared[..count].into(),
            shifts_pixels: solution.options.align.then(|| report.shifts[..count].into()),
            beams: if solution.has_separate_beams { "separate" } else { "shared" },
            strengths: solution.is_evolving.then(|| solution.found.strengths[..count].into()),
            arrivals_s: solution.found.arrivals[..count].into(),
            applied_field_tesla_m: solution.applied_field,
            beam_unevenness: report.beam_unevenness,
            ambiguity: report.ambiguity,
            close_energies: report.close_energies,
            evaluations: report.evaluations,
            field: FieldRecord::new(&report.diagnosis, &Units::SI),
            spectrum: solution.found.spectrum.map(|summary| SpectrumRecord {
                lower_bound: report.diagnosis.is_folded_bound(),
                b_rms_tesla: summary.b_rms,
                b_rms_error_tesla: solution.found.b_rms_error,
                b_rms_scatter_tesla: summary.b_rms_scatter,
                correlation_length_m: summary.lengths.correlation_length,
                mu: summary.mu,
            }),
            anisotropy: solution
                .found
                .anisotropy
                .zip(solution.spectrum_2d.as_ref())
                .map(|(own, spectrum)| spectrum.record(&own)),
            readings,
            inputs: images.iter().map(Loaded::record).collect(),
        }
    }
}

pub fn headline(Solution { found, .. }: &Solution) -> Headline {
    Headline::of(&found.report.diagnosis, found.report.converged, Units::SI.key())
        .with("b_rms_tesla", found.spectrum.map(|summary| summary.b_rms))
        .with("b_rms_error_tesla", found.spectrum.map(|_| found.b_rms_error))
        .with(
            "correlation_length_m",
            found.spectrum.map(|summary| summary.lengths.correlation_length),
        )
}
