//! A diagnosis in words and in JSON, for every command that makes one.

use crate::terminal::{paragraph, percent};
use pradkit_core::diagnose::{Budget, Diagnosis, Doubt, Kind};
use pradkit_core::remedy::Motion;
use pradkit_host::draw::{Panel, Words};
use serde_json::{Value, json};

/// The flags that would settle a doubt.
fn remedy(kind: Kind) -> &'static str {
    match kind {
        Kind::Caustics => "With an image at a second energy, `pradkit fit` sees through it.",
        Kind::Edge => "Give --edge-deflection, or a wider frame; --boundary open lessens it.",
        Kind::Beam => "Give --field-free, or a --reference from the same shot.",
        Kind::Shadow => "Give --mask, or a --reference that has the shadow too.",
        Kind::Defects => "Give --clean or --mask.",
        Kind::Saturation => "Use a weaker layer, another --channel or a longer --calibration.",
        Kind::Alignment => "Give --align.",
        Kind::Blur => "More --deblur-steps restore some of it; only a smaller source restores all.",
        Kind::Noise => "Give --bin, or --wiener with --depth.",
        Kind::Convergence => "Raise --max-iterations, give --bin, and keep --shadow-flux small.",
        other => other.remedy(),
    }
}

/// A diagnosis, as one command words it.
#[derive(Clone, Copy)]
pub struct Voice<'a> {
    pub diagnosis: &'a Diagnosis,
    /// The image's rows and columns.
    pub shape: [usize; 2],
    /// What a doubt means and what would settle it, where that is not as in a reconstruction.
    pub wording: fn(Kind) -> Option<[&'static str; 2]>,
}

pub fn voice(diagnosis: &Diagnosis, shape: [usize; 2]) -> Voice<'_> {
    Voice { diagnosis, shape, wording: |_| None }
}

impl Voice<'_> {
    fn words(self, kind: Kind) -> [&'static str; 2] {
        (self.wording)(kind).unwrap_or([kind.sentence(), remedy(kind)])
    }

    /// What a doubt is, where, what it could cost and what would settle it.
    fn sentence(self, doubt: &Doubt) -> String {
        let [row, column, height, width] = doubt.region;
        let place = if 2 * height * width > self.shape[0] * self.shape[1] {
            "It shows across the image".into()
        } else {
            format!("It shows at {column}:{},{row}:{}", column + width, row + height)
        };
        let cost = if doubt.cost >= 0.95 {
            "all".into()
        } else {
            format!("about {:.0} %", 5.0 * (20.0 * doubt.cost).round())
        };
        let [meaning, remedy] = self.words(doubt.kind);
        format!("{meaning} {place}, and could cost {cost} of the field. {remedy}")
    }

    pub fn sentences(self) -> Vec<String> {
        self.diagnosis.doubts().map(|doubt| self.sentence(&doubt)).collect()
    }

    /// The doubts that matter, for the terminal.
    pub fn lines(self) -> Vec<String> {
        let doubt = |doubt: Doubt| {
            paragraph(&format!("doubt: {}", doubt.kind.name()), &self.sentence(&doubt))
        };
        self.diagnosis.doubts().flat_map(doubt).collect()
    }

    pub fn record(self) -> Value {
        let detail = |doubt: Doubt| {
            let [row, column, rows, columns] = doubt.region;
            json!({
                "code": doubt.kind.name(),
                "cost": doubt.cost,
                "columns": [column, column + columns],
                "rows": [row, row + rows],
                "remedy": self.words(doubt.kind)[1],
            })
        };
        json!({
            "claim": self.diagnosis.claim.name(),
            "doubts": self.diagnosis.doubts().map(|doubt| doubt.kind.name()).collect::<Vec<_>>(),
            "all_doubts": self.diagnosis.all().map(detail).collect::<Vec<_>>(),
        })
    }

    /// The error budget as bars, above the doubts and other warnings.
    pub fn panel(self, warnings: &[String]) -> Panel<'static> {
        let diagnosis = self.diagnosis;
        let Budget { noise, beam, edge, total, .. } = diagnosis.budget;
        let parts = [("noise", noise), ("beam", beam), ("edge", edge), ("these three", total)];
        let named = diagnosis.doubts().map(|doubt| {
            format!("{}: {}", doubt.kind.name().to_uppercase(), self.sentence(&doubt))
        });
        let bars = parts.map(|(name, error)| {
            (name, error / diagnosis.field_rms.max(total).max(f64::MIN_POSITIVE))
        });
        let unbudgeted = diagnosis
            .doubts()
            .filter(|doubt| !matches!(doubt.kind, Kind::Noise | Kind::Beam | Kind::Edge));
        Panel::Words(Words {
            title: "Error, as a share of the rms field, and doubts".into(),
            bars: bars
                .into_iter()
                .chain(unbudgeted.map(|doubt| (doubt.kind.name(), doubt.cost)))
                .collect(),
            paragraphs: named.chain(warnings.iter().map(|text| format!("⚠ {text}"))).collect(),
            ..Words::default()
        })
    }
}

pub fn budget(budget: &Budget) -> Value {
    json!({
        "noise": budget.noise,
        "beam": budget.beam,
        "edge": budget.edge,
        "total": budget.total,
    })
}

/// The budget as shares of the field.
pub fn shares(Diagnosis { budget, field_rms, .. }: &Diagnosis) -> String {
    let parts = [("noise", budget.noise), ("beam", budget.beam), ("edge", budget.edge)];
    let named = parts
        .iter()
        .filter(|(_, error)| *error > 0.0)
        .map(|(name, error)| format!("{name} {}", percent(error / field_rms)));
    named.collect::<Vec<_>>().join(", ")
}

pub fn motion(motion: &Motion) -> Value {
    json!({ "shift_pixels": motion.shift, "turn_rad": motion.turn, "scale": 1.0 + motion.zoom })
}

/// Where one image lay against another.
pub fn placing(Motion { shift: [x, y], turn, zoom, .. }: &Motion) -> String {
    format!(
        "by ({x:.2}, {y:.2}) pixels, {:.2}° and {:.2} % in scale",
        turn.to_degrees(),
        100.0 * zoom
    )
}
