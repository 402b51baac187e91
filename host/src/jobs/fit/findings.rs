//! A fit in words.

use super::solve::Solution;
use crate::jobs::shared::anisotropy;
use crate::jobs::shared::measures::Measured;
use crate::jobs::shared::predictions::chi_squared_fact;
use crate::note::Note;
use crate::report::doubts::{self, Explanation, Verdict, explained, reading};
use crate::report::units::Units;
use crate::words::{amount, fact, listed, percent};
use pradkit_core::verdict::Kind;

/// What a doubt means in a fit, where that differs from a reconstruction.
fn wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Convergence => [
            "No field was found that explains the images to their noise.",
            "If each image has a beam of its own, give --beams separate. Check the energies and the gains; give the source's size, --align or --electric; or add a faster image.",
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
            "Give --beams separate, --references from the same shot, or a larger --beam-unevenness.",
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

/// The same in a fit that adapts.
fn adapted_wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Convergence => [
            "No field was found that explains the images as they were described.",
            "Check the energies; give --beams separate, --evolving, each image's --spectra, --align or the source's size; or add a faster image.",
        ],
        Kind::Beam => [
            "Finer ripples in the beams would explain part of the field.",
            "Add an image at a very different energy, or give --references.",
        ],
        Kind::Edge => [
            "Currents beyond the frame, or where no image sees, could give part of the field.",
            "State any --applied-field, or use a wider frame.",
        ],
        Kind::Alignment => [
            "A shift between the images, or a change of the field between them, could give part of it.",
            "Give --align, --centres or --evolving.",
        ],
        _ => return wording(kind),
    })
}

/// What a fit that adapts has taken for granted.
fn assumed(solution: &Solution) -> String {
    let beams = match (solution.options.beam_unevenness, solution.has_separate_beams) {
        (0.0, _) => "the beams are known",
        (_, true) => "each beam is smooth over a quarter of the frame",
        (_, false) => "the images have one smooth beam",
    };
    let applied = match solution.applied_field {
        Some(_) => "the applied field is as stated",
        None => "no uniform field is applied (see --applied-field)",
    };
    format!(
        "It assumes that {beams}, that the field's currents are in view, that it is thin, and that {applied}."
    )
}

pub fn explanation(solution: &Solution) -> Explanation<'_> {
    let wording = if solution.error.is_some() { adapted_wording } else { wording };
    Explanation { wording, ..explained(&solution.found.report.diagnosis, solution.beam.shape()) }
}

pub fn verdict(solution: &Solution) -> Verdict {
    let diagnosis = &solution.found.report.diagnosis;
    let unseen = if solution.predictions.len() > 1 {
        "One field explains every image to its noise. A further energy would test it again."
    } else {
        "One image cannot test that. A second energy would."
    };
    let mut verdict =
        explanation(solution).verdict(&doubts::quoted_field(diagnosis, &Units::SI), unseen);
    if !solution.found.report.converged {
        verdict.quote += " The fit has failed.";
    }
    if !solution.found.report.converged || diagnosis.find(Kind::Caustics).is_some() {
        verdict.next += doubts::TRY_STATISTICS;
    }
    if solution.error.is_some() && diagnosis.claim.is_trusted() {
        verdict.quote += &format!(" {}", assumed(solution));
    }
    verdict
}

pub fn warnings(Solution { found, predictions, is_evolving, .. }: &Solution) -> Vec<Note> {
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
        found.anisotropy.filter(|_| report.converged).as_ref().and_then(anisotropy::note),
        report.close_energies.then(|| Note::new("close-energies", close)),
        (found.suspected_shift > 0.0).then(|| Note::new("shifted", format!("The images seem to be displaced against each other, by up to {:.1} pixels. Give --align.", found.suspected_shift))),
        (found.suspected_growth > 0.0).then(|| Note::new("growing", format!("The field seems to differ between the images, by up to {}. Check their energies, or give --evolving.", percent(found.suspected_growth)))),
        (predictions.len() > 1 && !is_evolving).then(|| Note::new(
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
    let mut facts = vec![
        fact("fit", if report.converged { "converged" } else { "NOT converged" }),
        chi_squared_fact(&report.chi_squared[..count]),
    ];
    for ([x, y], number) in
        report.shifts[1..count].iter().zip(2..).filter(|_| solution.options.align)
    {
        facts.push(fact(&format!("image {number} lies"), format!("({x:.2}, {y:.2}) pixels off")));
    }
    let timed = solution.found.strengths[..count].iter().zip(solution.found.arrivals);
    for ((strength, arrival), number) in timed.zip(1..).filter(|_| solution.is_evolving) {
        let time = if arrival.is_finite() {
            format!(" at {}", amount(arrival, "s"))
        } else {
            String::new()
        };
        facts.push(fact(
            &format!("field in image {number}"),
            format!("{strength:.3} of the first's{time}"),
        ));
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
        facts.extend(solution.found.anisotropy.iter().flat_map(anisotropy::facts));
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
