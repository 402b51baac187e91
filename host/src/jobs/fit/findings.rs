//! A fit in words.

use super::solve::Solution;
use crate::jobs::shared::measures::Measured;
use crate::note::Note;
use crate::report::doubts::{self, Explanation, Verdict, explained, reading};
use crate::report::units::Units;
use crate::words::{amount, fact, figures, listed, percent};
use pradkit_core::verdict::Kind;

/// What a doubt means in a fit, where that differs from a reconstruction.
fn wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Convergence => [
            "No field was found that explains the images to their noise.",
            "Check the energies and the gains; give the source's size, --align or --electric; or add a faster image.",
        ],
        Kind::Caustics => [
            "The images do not settle how the beam folds.",
            "Add an image at a very different energy.",
        ],
        Kind::Edge => {
            ["The field reaches the edge, beyond which no image shows it.", "Use a wider frame."]
        }
        Kind::Beam => [
            "The beam is uneven, and partly reads as field.",
            "Give --references from the same shot, or a larger --beam-unevenness.",
        ],
        Kind::Alignment => [
            "The field does not fall to zero at the edge, as if the images were displaced against each other.",
            "Give --align or --centres.",
        ],
        Kind::Shadow | Kind::Defects => [kind.sentence(), "Give --masks."],
        Kind::Blur => [kind.sentence(), "Only a smaller source restores it."],
        Kind::Noise => [kind.sentence(), "Use more particles or more images."],
        _ => return None,
    })
}

pub fn explanation(solution: &Solution) -> Explanation<'_> {
    Explanation { wording, ..explained(&solution.found.report.diagnosis, solution.beam.shape()) }
}

pub fn verdict(solution: &Solution) -> Verdict {
    let diagnosis = &solution.found.report.diagnosis;
    let unseen =
        "One field explains every image to its noise. A further energy would test it again.";
    let mut verdict =
        explanation(solution).verdict(&doubts::quoted_field(diagnosis, &Units::SI), unseen);
    if !solution.found.report.converged {
        verdict.quote += " The fit has failed.";
    }
    verdict
}

pub fn warnings(Solution { found, predictions, .. }: &Solution) -> Vec<Note> {
    let report = &found.report;
    let times = found.arrivals[..predictions.len()].iter().copied();
    let span = times.clone().fold(0.0, f64::max) - times.fold(f64::MAX, f64::min);
    let span =
        if span.is_finite() { format!("over the {} ", amount(span, "s")) } else { String::new() };
    let rival = format!(
        "Another start explains the images as well, with a field that differs by {}.",
        percent(report.ambiguity)
    );
    let close =
        "The energies are too close to help: the beams' deflections differ by under a quarter.";
    [
        (report.ambiguity > 0.0).then(|| Note::new("ambiguous", rival)),
        report.close_energies.then(|| Note::new("close-energies", close)),
        Some(Note::new(
            "static",
            format!("The field is taken not to change {span}between the particles' arrivals."),
        )),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn facts(solution: &Solution) -> Vec<Vec<String>> {
    let (report, count) = (&solution.found.report, solution.predictions.len());
    let chi: Vec<_> = report.chi_squared[..count].iter().map(|&chi| figures(chi, 3)).collect();
    let mut facts = vec![
        fact("fit", if report.converged { "converged" } else { "NOT converged" }),
        fact("χ² of each", format!("{}; noise alone gives 1", chi.join(", "))),
    ];
    for ([x, y], number) in
        report.shifts[1..count].iter().zip(2..).filter(|_| solution.options.align)
    {
        facts.push(fact(&format!("image {number} lies"), format!("({x:.2}, {y:.2}) pixels off")));
    }
    facts
        .extend((solution.options.beam_unevenness > 0.0).then(|| {
            fact("fitted beam", format!("uneven by {}", percent(report.beam_unevenness)))
        }));
    facts.push(fact("rms field", amount(report.diagnosis.field_rms, "T·m")));
    if !report.converged {
        return facts;
    }
    facts.extend(doubts::shares(&report.diagnosis));
    if let Some(summary) = &solution.found.spectrum {
        let error = solution.found.b_rms_error;
        facts.push(fact("B_rms", reading(report.diagnosis.claim, summary.b_rms, error, "T")));
        facts.push(fact("correlation length", amount(summary.lengths.correlation_length, "m")));
    }
    facts
}

pub fn lines(solution: &Solution, measured: &Measured, warnings: &[Note]) -> Vec<String> {
    listed(&facts(solution))
        .chain(listed(&measured.facts))
        .chain(verdict(solution).lines())
        .chain(explanation(solution).lines(warnings))
        .collect()
}
