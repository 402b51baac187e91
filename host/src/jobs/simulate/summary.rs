//! A simulation in JSON.

use crate::report::records::SetupRecord;
use crate::words::{fact, figures};
use pradkit_core::Tally;
use serde::Serialize;

#[derive(Serialize)]
pub struct Fates {
    pub launched: u64,
    pub detected: u64,
    pub missed: u64,
    pub blocked: u64,
    pub turned_back: u64,
    pub trapped: u64,
    pub filtered: u64,
    pub stopped: u64,
}

impl From<Tally> for Fates {
    fn from(tally: Tally) -> Self {
        let Tally {
            launched,
            detected,
            missed,
            blocked,
            turned_back,
            trapped,
            filtered,
            stopped,
            ..
        } = tally;
        Self { launched, detected, missed, blocked, turned_back, trapped, filtered, stopped }
    }
}

impl Fates {
    /// Those that any particle met.
    pub fn facts(&self) -> impl Iterator<Item = Vec<String>> {
        let named = [
            ("launched", self.launched),
            ("detected", self.detected),
            ("missed", self.missed),
            ("blocked", self.blocked),
            ("turned back", self.turned_back),
            ("trapped", self.trapped),
            ("filtered", self.filtered),
            ("stopped", self.stopped),
        ];
        named.into_iter().filter(|fate| fate.1 > 0).map(|(name, count)| fact(name, count))
    }
}

#[derive(Serialize)]
pub struct Caustics {
    /// The factor on the field at which they begin.
    pub caustic_onset: Option<f64>,
    pub least_jacobian: f64,
    pub folded_share: f64,
}

#[derive(Serialize)]
pub struct Inputs {
    #[serde(flatten)]
    pub setup: SetupRecord,
    pub protons: u64,
    pub seed: u64,
    pub box_m: [f64; 3],
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub fates: Option<Fates>,
    pub mean_counts: f64,
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub caustics: Option<Caustics>,
    pub inputs: Inputs,
}

impl Summary {
    pub fn facts(&self) -> Vec<Vec<String>> {
        let mut facts: Vec<_> = self.fates.iter().flat_map(Fates::facts).collect();
        facts.push(fact("counts a pixel", figures(self.mean_counts, 4)));
        facts.extend(self.caustics.as_ref().map(|caustics| match caustics.caustic_onset {
            Some(onset) => fact("caustics", format!("from {} times this field", figures(onset, 3))),
            None => fact("caustics", "at no strength"),
        }));
        facts
    }
}
