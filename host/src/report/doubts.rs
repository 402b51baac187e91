//! A diagnosis in words and in JSON, for every command that makes one.

use super::units::Units;
use crate::draw::{Panel, Words};
use crate::note::{Note, texts};
use crate::words::{amount, cost, fact, measured, paragraph};
use pradkit_core::remedy::Motion;
use pradkit_core::verdict::{Budget, Claim, Diagnosis, Doubt, Kind};
use serde::Serialize;

/// Ends the advice of a job that has given up on the field itself.
pub const TRY_STATISTICS: &str =
    " If the field is turbulent, `pradkit statistics` finds its B_rms.";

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
        Kind::Convergence => {
            "Raise --max-iterations, give --bin, keep the default --scheme, and keep --shadow-flux small."
        }
        Kind::Angles => {
            "Leave out --paraxial, or --crop to nearer the axis; faster particles are deflected less."
        }
        other => other.remedy(),
    }
}

/// Names the doubt that is to be settled first.
fn problem(kind: Kind) -> String {
    let what = match kind {
        Kind::Caustics => "that the beam may have crossed itself",
        Kind::Edge => "field at the image's edge",
        Kind::Beam => "the beam's own unevenness",
        Kind::Shadow => "a shadow or a gap in the image",
        Kind::Defects => "spots or scratches",
        Kind::Saturation => "a saturated detector",
        Kind::Alignment => "misalignment",
        Kind::Noise => "counting noise",
        Kind::Convergence => "an inexact solution",
        Kind::Angles => "the rays' large angles",
        Kind::Unseen => "what the views do not show",
        other => other.name(),
    };
    format!("The main problem is {what}.")
}

/// What may be quoted, and what to do for more.
#[derive(Clone)]
pub struct Verdict {
    pub quote: String,
    pub next: String,
}

impl Verdict {
    pub fn lines(&self) -> Vec<String> {
        [paragraph("verdict", &self.quote), paragraph("for more", &self.next)].concat()
    }

    /// Its two lines, for a summary.
    pub fn text(&self) -> String {
        format!("{}\n{}", self.quote, self.next)
    }

    /// The verdict, with a table of `facts`.
    pub fn panel(&self, facts: Vec<Vec<String>>) -> Panel<'static> {
        Panel::Words(Words {
            title: "Verdict".into(),
            lead: vec![self.quote.clone(), format!("For more: {}", self.next)],
            table: facts,
            ..Words::default()
        })
    }
}

/// A value as a claim allows it to be given.
pub fn reading(claim: Claim, value: f64, error: f64, unit: &str) -> String {
    match claim {
        _ if claim.is_trusted() => measured(value, error, unit),
        Claim::LowerBound => format!("at least {}", amount(value, unit)),
        Claim::NoField => format!("not established; reads as {}", amount(value, unit)),
        _ => format!("reads as {}, but is in doubt", amount(value, unit)),
    }
}

pub fn warning_lines(warnings: &[Note]) -> Vec<String> {
    warnings.iter().flat_map(|note| paragraph("warning", &note.text)).collect()
}

#[derive(Serialize)]
pub struct DoubtRecord {
    pub code: &'static str,
    pub cost: f64,
    /// The first of each, and the one after the last.
    pub columns: [usize; 2],
    pub rows: [usize; 2],
    pub remedy: &'static str,
    pub sentence: String,
}

#[derive(Serialize)]
pub struct Doubts {
    pub claim: &'static str,
    /// Those that matter, worst first.
    pub doubts: Vec<&'static str>,
    pub all_doubts: Vec<DoubtRecord>,
}

/// What opens the summary of every job that has a verdict.
#[derive(Serialize)]
pub struct Judgement {
    #[serde(flatten)]
    pub doubts: Doubts,
    pub converged: bool,
    pub verdict: String,
    pub warnings: Vec<String>,
}

/// A diagnosis, as one command words it.
#[derive(Clone, Copy)]
pub struct Explanation<'a> {
    pub diagnosis: &'a Diagnosis,
    /// The image's rows and columns.
    pub shape: [usize; 2],
    /// What a doubt means and what would settle it, where that is not as in a reconstruction.
    pub wording: fn(Kind) -> Option<[&'static str; 2]>,
}

pub fn explained(diagnosis: &Diagnosis, shape: [usize; 2]) -> Explanation<'_> {
    Explanation { diagnosis, shape, wording: |_| None }
}

impl Explanation<'_> {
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
        let cost = cost(doubt.cost);
        let [meaning, remedy] = self.words(doubt.kind);
        format!("{meaning} {place}, and could cost {cost} of the field. {remedy}")
    }

    /// The verdict. `values` are those that a claim may allow to be quoted, and `unseen` is what to
    /// do where no problem was found.
    pub fn verdict(self, values: &str, unseen: &str) -> Verdict {
        let claim = self.diagnosis.claim;
        let is_quoted = (claim.is_trusted() || claim == Claim::LowerBound) && !values.is_empty();
        let quote = [claim.sentence(), values][..1 + usize::from(is_quoted)].join(" ");
        // Noise is the last thing to mend, unless it hides everything.
        let first =
            self.diagnosis.doubts().find(|doubt| doubt.kind != Kind::Noise || doubt.cost >= 1.0);
        let next = first.or(self.diagnosis.doubts().next()).map_or(unseen.into(), |doubt| {
            format!("{} {}", problem(doubt.kind), self.words(doubt.kind)[1])
        });
        Verdict { quote, next }
    }

    pub fn sentences(self) -> Vec<String> {
        self.diagnosis.doubts().map(|doubt| self.sentence(&doubt)).collect()
    }

    /// The doubts that matter and then the warnings, for the terminal.
    pub fn lines(self, warnings: &[Note]) -> Vec<String> {
        let doubt = |doubt: Doubt| {
            paragraph(&format!("doubt: {}", doubt.kind.name()), &self.sentence(&doubt))
        };
        self.diagnosis.doubts().flat_map(doubt).chain(warning_lines(warnings)).collect()
    }

    pub fn record(self) -> Doubts {
        let detail = |doubt: Doubt| {
            let [row, column, rows, columns] = doubt.region;
            DoubtRecord {
                code: doubt.kind.name(),
                cost: doubt.cost,
                columns: [column, column + columns],
                rows: [row, row + rows],
                remedy: self.words(doubt.kind)[1],
                sentence: self.sentence(&doubt),
            }
        };
        Doubts {
            claim: self.diagnosis.claim.name(),
            doubts: self.diagnosis.doubts().map(|doubt| doubt.kind.name()).collect(),
            all_doubts: self.diagnosis.all().map(detail).collect(),
        }
    }

    pub fn judgement(self, converged: bool, verdict: &Verdict, warnings: &[Note]) -> Judgement {
        let warnings = [self.sentences(), texts(warnings)].concat();
        Judgement { doubts: self.record(), converged, verdict: verdict.text(), warnings }
    }

    /// The error budget as bars, above the doubts and other warnings.
    pub fn panel(self, warnings: &[Note]) -> Panel<'static> {
        let diagnosis = self.diagnosis;
        let named = diagnosis.doubts().map(|doubt| {
            format!("{}: {}", doubt.kind.name().to_uppercase(), self.sentence(&doubt))
        });
        let total = ("total", diagnosis.share(diagnosis.budget.total));
        let bars = parts(diagnosis).into_iter().chain([total]);
        let unbudgeted = diagnosis
            .doubts()
            .filter(|doubt| !matches!(doubt.kind, Kind::Noise | Kind::Beam | Kind::Edge));
        Panel::Words(Words {
            title: "Error, as a share of the rms field, and doubts".into(),
            bars: bars.chain(unbudgeted.map(|doubt| (doubt.kind.name(), doubt.cost))).collect(),
            paragraphs: named
                .chain(warnings.iter().map(|note| format!("⚠ {}", note.text)))
                .collect(),
            ..Words::default()
        })
    }
}

/// The budget's parts, as shares of the field.
fn parts(diagnosis: &Diagnosis) -> [(&'static str, f64); 4] {
    let Budget { noise, beam, edge, other, .. } = diagnosis.budget;
    let part = |kind: Kind, error: f64| {
        (kind.name(), diagnosis.find(kind).map_or(diagnosis.share(error), |doubt| doubt.cost))
    };
    [
        part(Kind::Noise, noise),
        part(Kind::Beam, beam),
        part(Kind::Edge, edge),
        ("other", diagnosis.share(other)),
    ]
}

/// The same, as rows of a table.
pub fn shares(diagnosis: &Diagnosis) -> Vec<Vec<String>> {
    let total = fact("error", cost(diagnosis.share(diagnosis.budget.total)));
    let parts = parts(diagnosis).into_iter().filter(|(_, share)| *share > 0.0);
    let rows = parts.map(|(name, share)| fact(&format!("  {name}"), cost(share)));
    [total].into_iter().chain(rows).collect()
}

/// The rms of a field in SI, as its claim allows it to be quoted.
pub fn quoted_field(diagnosis: &Diagnosis, units: &Units) -> String {
    let Diagnosis { claim, field_rms, budget, .. } = *diagnosis;
    let value = reading(claim, field_rms, budget.total, units.field.0);
    format!("The rms of ∫{} dz is {value}.", units.letter.to_ascii_uppercase())
}

/// Where one image lay against another.
pub fn placing(Motion { shift: [x, y], turn, zoom, .. }: &Motion) -> String {
    format!(
        "by ({x:.2}, {y:.2}) pixels, {:.2}° and {:.2} % in scale",
        turn.to_degrees(),
        100.0 * zoom
    )
}
