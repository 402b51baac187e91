//! A diagnosis in words and in JSON, for every command that makes one.

use crate::terminal::{paragraph, percent};
use pradkit_core::diagnose::{Budget, Diagnosis, Doubt, Kind};
use pradkit_core::remedy::Motion;
use pradkit_host::draw::{Panel, Words};
use serde_json::{Value, json};

/// The flags that would settle a doubt.
fn remedy(kind: Kind) -> &'static str {
    match kind {
        Kind::Caustics => {
            "Use faster protons, or test it at a second energy with `pradkit compare`."
        }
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

/// What a doubt is, where, what it could cost and what would settle it.
pub fn sentence(doubt: &Doubt, [rows, columns]: [usize; 2]) -> String {
    let [row, column, height, width] = doubt.region;
    let place = if 2 * height * width > rows * columns {
        "It shows across the image".into()
    } else {
        format!("It shows at {column}:{},{row}:{}", column + width, row + height)
    };
    let cost = if doubt.cost >= 0.95 {
        "all".into()
    } else {
        format!("about {:.0} %", 5.0 * (20.0 * doubt.cost).round())
    };
    format!(
        "{} {place}, and could cost {cost} of the field. {}",
        doubt.kind.sentence(),
        remedy(doubt.kind)
    )
}

pub fn sentences(diagnosis: &Diagnosis, shape: [usize; 2]) -> Vec<String> {
    diagnosis.doubts().map(|doubt| sentence(&doubt, shape)).collect()
}

/// The doubts that matter, for the terminal.
pub fn lines(diagnosis: &Diagnosis, shape: [usize; 2]) -> Vec<String> {
    let doubt = |doubt: Doubt| {
        paragraph(&format!("doubt: {}", doubt.kind.name()), &sentence(&doubt, shape))
    };
    diagnosis.doubts().flat_map(doubt).collect()
}

pub fn budget(budget: &Budget) -> Value {
    json!({ "noise": budget.noise, "beam": budget.beam, "edge": budget.edge, "total": budget.total })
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

pub fn record(diagnosis: &Diagnosis) -> Value {
    let detail = |doubt: Doubt| {
        let [row, column, rows, columns] = doubt.region;
        json!({ "code": doubt.kind.name(), "cost": doubt.cost, "columns": [column, column + columns], "rows": [row, row + rows], "remedy": remedy(doubt.kind) })
    };
    json!({
        "claim": diagnosis.claim.name(),
        "doubts": diagnosis.doubts().map(|doubt| doubt.kind.name()).collect::<Vec<_>>(),
        "all_doubts": diagnosis.all().map(detail).collect::<Vec<_>>(),
    })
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

/// The error budget as bars, above the doubts and other warnings.
pub fn panel(diagnosis: &Diagnosis, shape: [usize; 2], warnings: Vec<String>) -> Panel<'static> {
    let Budget { noise, beam, edge, total, .. } = diagnosis.budget;
    let parts = [("noise", noise), ("beam", beam), ("edge", edge), ("these three", total)];
    let named = diagnosis
        .doubts()
        .map(|doubt| format!("{}: {}", doubt.kind.name().to_uppercase(), sentence(&doubt, shape)));
    let bars = parts
        .map(|(name, error)| (name, error / diagnosis.field_rms.max(total).max(f64::MIN_POSITIVE)));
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
