//! A fit in words and in JSON.

use super::solve::Solution;
use crate::commands::doubts::{self, Verdict, Voice, reading};
use crate::commands::units::Units;
use crate::commands::{fact, listed};
use crate::flags::exposure::Exposure;
use crate::terminal::{amount, figures, paragraph, percent};
use pradkit_core::verdict::{Diagnosis, Kind};
use pradkit_host::write::merged;
use serde_json::{Value, json};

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

pub fn voice(solution: &Solution) -> Voice<'_> {
    Voice { wording, ..doubts::voice(&solution.report.diagnosis, solution.beam.shape()) }
}

pub fn verdict(solution: &Solution) -> Verdict {
    let diagnosis = &solution.report.diagnosis;
    let unseen =
        "One field explains every image to its noise. A further energy would test it again.";
    let mut verdict = voice(solution)
        .verdict(&doubts::quoted_field(diagnosis, &Units::new(false, false)), unseen);
    if !solution.report.converged {
        verdict.quote += " The fit has failed.";
    }
    verdict
}

pub fn warnings(Solution { report, .. }: &Solution, files: &[Exposure]) -> Vec<String> {
    let times = files.iter().map(|file| file.setup.source_distance / file.setup.beam.speed());
    let span = times.clone().fold(0.0, f64::max) - times.fold(f64::MAX, f64::min);
    let span =
        if span.is_finite() { format!("over the {} ", amount(span, "s")) } else { String::new() };
    let rival = format!(
        "Another start explains the images as well, with a field that differs by {}.",
        percent(report.ambiguity)
    );
    [
        (report.ambiguity > 0.0).then_some(rival),
        report.close_energies.then(|| "The energies are too close to help: the beams' deflections differ by under a quarter.".into()),
        Some(format!("The field is taken not to change {span}between the particles' arrivals.")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The error of B_rms, if the field's errors are as large in all its modes.
fn b_rms_error(diagnosis: &Diagnosis, b_rms: f64) -> f64 {
    diagnosis.b_rms_error(b_rms, b_rms * diagnosis.share(diagnosis.budget.noise))
}

pub fn facts(solution: &Solution) -> Vec<Vec<String>> {
    let (report, count) = (&solution.report, solution.predictions.len());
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
    if let Some((summary, _)) = &solution.spectrum {
        let error = b_rms_error(&report.diagnosis, summary.b_rms);
        facts.push(fact("B_rms", reading(report.diagnosis.claim, summary.b_rms, error, "T")));
        facts.push(fact("correlation length", amount(summary.lengths.correlation_length, "m")));
    }
    facts
}

pub fn lines(solution: &Solution, warnings: &[String]) -> Vec<String> {
    listed(&facts(solution))
        .chain(verdict(solution).lines())
        .chain(voice(solution).lines())
        .chain(warnings.iter().flat_map(|text| paragraph("warning", text)))
        .collect()
}

pub fn summary(solution: &Solution, files: &[Exposure], warnings: &[String]) -> Value {
    let (report, count, voice) = (&solution.report, files.len(), voice(solution));
    let fitted = json!({
        "converged": report.converged,
        "verdict": verdict(solution).text(),
        "warnings": ([&voice.sentences(), warnings].concat()),
        "chi_squared": report.chi_squared[..count],
        "shifts_pixels": solution.options.align.then(|| &report.shifts[..count]),
        "beam_unevenness": report.beam_unevenness,
        "ambiguity": report.ambiguity,
        "close_energies": report.close_energies,
        "evaluations": report.evaluations,
        "field_rms_tesla_m": report.diagnosis.field_rms,
        "field_error_tesla_m": doubts::budget(&report.diagnosis.budget),
        "field_unit": "T m",
    });
    let spectral = solution.spectrum.as_ref().map(|(summary, _)| {
        json!({
            "lower_bound": report.diagnosis.is_folded_bound(),
            "b_rms_tesla": summary.b_rms,
            "b_rms_error_tesla": b_rms_error(&report.diagnosis, summary.b_rms),
            "b_rms_scatter_tesla": summary.b_rms_scatter,
            "correlation_length_m": summary.lengths.correlation_length,
            "mu": summary.mu,
        })
    });
    let inputs = json!({ "inputs": files.iter().map(Exposure::record).collect::<Vec<_>>() });
    [fitted, spectral.unwrap_or_default(), inputs].into_iter().fold(voice.record(), merged)
}
