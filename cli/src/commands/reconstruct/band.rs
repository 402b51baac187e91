//! A band of scales: finding its length, trying one out, and its words.

use crate::commands::doubts;
use crate::commands::units::Units;
use crate::terminal::{amount, cost, figures};
use anyhow::Result;
use pradkit_core::Setup;
use pradkit_core::analysis::{self, Gap};
use pradkit_core::reconstruct::Images;
use pradkit_core::verdict::{BandReport, Claim};
use pradkit_host::image::workspace;
use pradkit_host::write::merged;
use serde_json::{Value, json};

/// A band that was asked for, or tried.
#[derive(Clone, Copy)]
pub struct Band {
    pub report: BandReport,
    /// Where its length was found from the image.
    pub gap: Option<Gap>,
}

/// The gap, with its length rounded so that a user can give it again.
pub fn find_gap(setup: &Setup, images: &Images<'_>, [rows, columns]: [usize; 2]) -> Result<Gap> {
    let mut room = workspace(analysis::gap_workspace_size(rows, columns))?;
    let mut gap = analysis::find_gap(setup, images, &mut room)?;
    gap.length = figures(gap.length, 3).parse()?;
    Ok(gap)
}

impl Band {
    pub fn length(&self) -> String {
        amount(self.report.longest, "m")
    }

    /// What a band that was only tried would give, as advice.
    pub fn advice(&self) -> String {
        let diagnosis = &self.report.diagnosis;
        let flag = format!("--high-pass {}", self.length().replace('µ', "u").replace(' ', ""));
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
    pub fn warning(&self) -> Option<String> {
        self.gap.filter(|gap| !gap.is_clear).map(|_| {
            format!(
                "The image shows no clear gap between the beam's scales and the field's, so {} is only a guess. The error allows for the scales that they share; try other lengths too.",
                self.length()
            )
        })
    }

    /// `has_depth` is whether it has a B_rms.
    pub fn record(&self, shape: [usize; 2], units: &Units, has_depth: bool) -> Value {
        let BandReport { longest, diagnosis, b_rms, b_rms_error, .. } = self.report;
        let (voice, unit) = (doubts::voice(&diagnosis, shape), units.key());
        let own = json!({
            "longest_m": longest,
            "lowest_k_rad_per_m": std::f64::consts::TAU / longest,
            format!("field_rms_{unit}"): diagnosis.field_rms,
            format!("field_error_{unit}"): diagnosis.budget.total,
            format!("field_budget_{unit}"): doubts::budget(&diagnosis.budget),
            "warnings": voice.sentences(),
            "gap": self.gap.map(|gap| json!({ "depth": gap.depth, "clear": gap.is_clear })),
        });
        let spectral =
            has_depth.then(|| json!({ "b_rms_tesla": b_rms, "b_rms_error_tesla": b_rms_error }));
        merged(merged(voice.record(), own), spectral.unwrap_or_default())
    }
}
