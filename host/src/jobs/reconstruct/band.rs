//! A band of scales, in words and in JSON.

use crate::report::doubts::{Doubts, explained};
use crate::report::records::{BudgetRecord, InUnit};
use crate::report::units::Units;
use crate::words::{amount, cost};
use pradkit_core::pipeline::reconstruct::Band;
use pradkit_core::verdict::{BandReport, Claim};
use serde::Serialize;

pub fn length(band: &Band) -> String {
    amount(band.report.longest, "m")
}

/// What a band that was only tried would give, as advice.
pub fn advice(band: &Band) -> String {
    let diagnosis = &band.report.diagnosis;
    let flag = format!("--high-pass {}", length(band).replace('µ', "u").replace(' ', ""));
    let error = cost(diagnosis.share(diagnosis.budget.total));
    match diagnosis.claim {
        claim if claim.is_trusted() => {
            format!(
                "Give {flag} for the field on scales below that length, with an error of {error}."
            )
        }
        Claim::LowerBound => {
            format!("Give {flag} for a lower bound on the field below that length.")
        }
        Claim::NoField => {
            format!("Even {flag} shows no field on the scales below that length.")
        }
        _ => format!("Even {flag} leaves the field below that length in doubt."),
    }
}

/// What the user should know of a length that was found.
pub fn warning(band: &Band) -> Option<String> {
    band.gap.filter(|gap| !gap.is_clear).map(|_| {
            format!(
                "The image shows no clear gap between the beam's scales and the field's, so {} is only a guess. The error allows for the scales that they share; try other lengths too.",
                length(band)
            )
        })
}

#[derive(Serialize)]
pub struct GapRecord {
    pub depth: f64,
    pub clear: bool,
}

#[derive(Serialize)]
pub struct BandRecord {
    #[serde(flatten)]
    pub doubts: Doubts,
    pub longest_m: f64,
    pub lowest_k_rad_per_m: f64,
    #[serde(flatten)]
    pub field_rms: InUnit<f64>,
    #[serde(flatten)]
    pub field_error: InUnit<f64>,
    #[serde(flatten)]
    pub field_budget: InUnit<BudgetRecord>,
    pub warnings: Vec<String>,
    pub gap: Option<GapRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub b_rms_tesla: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub b_rms_error_tesla: Option<f64>,
}

impl BandRecord {
    pub fn new(band: &Band, shape: [usize; 2], units: &Units, has_depth: bool) -> Self {
        let BandReport { longest, diagnosis, b_rms, b_rms_error, .. } = band.report;
        let explanation = explained(&diagnosis, shape);
        Self {
            doubts: explanation.record(),
            longest_m: longest,
            lowest_k_rad_per_m: std::f64::consts::TAU / longest,
            field_rms: InUnit::new("field_rms", units.key(), diagnosis.field_rms),
            field_error: InUnit::new("field_error", units.key(), diagnosis.budget.total),
            field_budget: InUnit::new("field_budget", units.key(), diagnosis.budget.into()),
            warnings: explanation.sentences(),
            gap: band.gap.map(|gap| GapRecord { depth: gap.depth, clear: gap.is_clear }),
            b_rms_tesla: has_depth.then_some(b_rms),
            b_rms_error_tesla: has_depth.then_some(b_rms_error),
        }
    }
}
