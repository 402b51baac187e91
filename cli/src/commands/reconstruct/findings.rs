//! A solution in words.

use super::solve::{Judged, Solution};
use crate::commands::doubts::{self, Verdict, Voice, reading};
use crate::commands::units::Units;
use crate::commands::{fact, listed};
use crate::terminal::{amount, figures, measured, paragraph, percent};
use pradkit_core::Caveats;
use pradkit_core::analysis::Regime;
use pradkit_core::verdict::{Claim, Kind};

/// What one image cannot show, even where no problem is found.
const UNSEEN: &str = "One image cannot reveal fog, slight caustics, or a beam that is uneven only behind the field. An image at a second energy tests them, with `pradkit compare`.";

/// What a doubt means in a band, where that differs from the whole field.
fn band_wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Beam => [
            "Near the band's longest scale, the beam's own structure and the field's cannot be told apart.",
            "Try another --high-pass, or give a --reference from the same shot.",
        ],
        Kind::Edge => [
            kind.sentence(),
            "The error lies near the edge, so use the middle of the map, or a wider frame.",
        ],
        _ => return None,
    })
}

/// The same where the beam has been estimated from a field-free region already.
fn estimate_wording(kind: Kind) -> Option<[&'static str; 2]> {
    let remedy = "Give --clean, another field-free region, or a --reference from the same shot.";
    (kind == Kind::Beam).then_some([kind.sentence(), remedy])
}

/// The doubts of the band, or else of the whole field.
pub fn voice(solution: &Solution) -> Voice<'_> {
    let plain = doubts::voice(solution.diagnosis(), solution.field[0].shape());
    match solution {
        Solution { band: Some(_), .. } => Voice { wording: band_wording, ..plain },
        Solution { has_raw_beam: true, .. } => Voice { wording: estimate_wording, ..plain },
        _ => plain,
    }
}

/// What the doubts leave unsaid.
pub fn warnings(solution: &Solution, units: &Units) -> Vec<String> {
    let diagnosis = &solution.report.diagnosis;
    let further =
        solution.judged.as_ref().map_or(Caveats::NONE, |judged| judged.assessment.summary.caveats);
    let caveats = (solution.report.caveats | further).beyond(solution.diagnosis());
    let mut warnings: Vec<String> = caveats.sentences().map(String::from).collect();
    if let Some(band) = &solution.band {
        let removed = amount(diagnosis.filtered_field / units.field.1, units.field.0);
        warnings.extend(band.warning());
        warnings.push(format!(
            "--high-pass removed {removed} rms. Any true field on those scales went with it."
        ));
    }
    if solution.has_raw_beam && diagnosis.find(Kind::Beam).is_some() {
        warnings.push("Dust, scratches or any field in the field-free region would spoil the beam that is estimated from it. Try --clean, a smaller region, or none.".into());
    }
    if diagnosis.suspected_gain > 0.0 && solution.judged.is_some() {
        let gain = figures(diagnosis.suspected_gain, 2);
        warnings.push(format!("The pixels' variance is {gain} times their mean, so they are not counts, and the spectrum and B_rms take their noise for field. Give --gain {gain}."));
    }
    if diagnosis.forgotten_gain > 0.0 {
        let gain = figures(diagnosis.forgotten_gain, 2);
        warnings.push(format!("The reference has noise of its own, which the spectrum takes for field. Give --reference-gain {gain}."));
    }
    warnings
}

fn field_rms(solution: &Solution, units: &Units) -> String {
    let diagnosis = solution.diagnosis();
    let (unit, factor) = units.field;
    reading(diagnosis.claim, diagnosis.field_rms / factor, diagnosis.budget.total / factor, unit)
}

fn b_rms(judged: &Judged, solution: &Solution, units: &Units) -> String {
    let (unit, factor) = units.strength;
    let error = solution.band.map_or(judged.b_rms_budget.total, |band| band.report.b_rms_error);
    match solution.diagnosis().claim {
        Claim::NoField => "not established".into(),
        claim => reading(claim, judged.assessment.summary.b_rms / factor, error / factor, unit),
    }
}

pub fn verdict(solution: &Solution, units: &Units) -> Verdict {
    let letter = units.letter.to_ascii_uppercase();
    let mut values = format!("The rms of ∫{letter} dz is {}", field_rms(solution, units));
    if let Some(judged) = &solution.judged {
        values += &format!(", and B_rms is {}", b_rms(judged, solution, units));
    }
    let mut verdict = voice(solution).verdict(&(values + "."), UNSEEN);
    if let Some(band) = &solution.band {
        verdict.quote = format!("On scales below {} only. {}", band.length(), verdict.quote);
        if !solution.report.diagnosis.claim.is_trusted() {
            verdict.next += " Longer scales cannot be told from the beam; they need a --reference from the same shot, or a --field-free region.";
        }
    }
    if let Some(trial) = &solution.trial {
        let claim = trial.report.diagnosis.claim;
        verdict.next = if claim.is_trusted() || claim == Claim::LowerBound {
            format!("{} {}", trial.advice(), verdict.next)
        } else {
            format!("{} {}", verdict.next, trial.advice())
        };
    }
    verdict
}

/// What the regime adds to a verdict that allows anything to be quoted.
pub fn regime(solution: &Solution) -> Option<&'static str> {
    let regime = solution.judged.as_ref()?.assessment.regime;
    let claim = solution.diagnosis().claim;
    let agrees =
        if regime >= Regime::Caustic { claim == Claim::LowerBound } else { claim.is_trusted() };
    agrees.then(|| regime.verdict())
}

fn spectrum_facts(judged: &Judged, solution: &Solution, units: &Units) -> Vec<Vec<String>> {
    let summary = &judged.assessment.summary;
    let (unit, factor) = units.strength;
    let claim = solution.diagnosis().claim;
    let b_rms = fact("B_rms", b_rms(judged, solution, units));
    if claim == Claim::NoField {
        return vec![b_rms];
    }
    let mut facts = vec![fact("regime", judged.assessment.regime.name()), b_rms];
    if solution.options.spectrum.envelope > 0.0 {
        facts.push(fact("B_rms on the axis", amount(summary.b_rms_centre / factor, unit)));
    }
    if summary.lengths.correlation_length > 0.0 {
        let scatter = 100.0 * summary.b_rms_scatter / summary.b_rms;
        facts.extend(
            claim
                .is_trusted()
                .then(|| fact("its scatter", format!("{scatter:.0} % between realisations"))),
        );
        facts.push(fact("correlation length", amount(summary.lengths.correlation_length, "m")));
        facts.push(fact("μ", figures(summary.mu, 3)));
    }
    if claim.is_trusted() && summary.fitted_bins > 0 {
        facts.push(fact("spectral slope", measured(summary.slope, summary.slope_error, "")));
    }
    facts
}

fn remedy_facts(
    Solution { remedies, aligned, cleaned, .. }: &Solution,
) -> impl Iterator<Item = Vec<String>> {
    let beam = format!(
        "uneven by {}, over {}",
        percent(remedies.beam_unevenness),
        amount(remedies.beam_scale, "m")
    );
    [
        (remedies.emptied_pixels > 0).then(|| {
            fact("background", format!("{} pixels were under it", remedies.emptied_pixels))
        }),
        aligned.then(|| fact("reference moved", doubts::placing(&remedies.motion))),
        cleaned.as_ref().map(|_| fact("cleaned", format!("{} pixels", remedies.cleaned_pixels))),
        (remedies.beam_scale > 0.0).then(|| fact("estimated beam", beam)),
    ]
    .into_iter()
    .flatten()
}

pub fn facts(solution: &Solution, units: &Units) -> Vec<Vec<String>> {
    let (report, diagnosis, [x, y]) = (&solution.report, solution.diagnosis(), &solution.field);
    let outcome = if report.converged { "converged" } else { "NOT converged" };
    let mut facts: Vec<_> = remedy_facts(solution).collect();
    facts.push(fact(
        "solver",
        format!("{outcome} at step {}, to {:.1e}", report.iterations, report.residual),
    ));
    facts.extend(solution.band.map(|band| fact("band", format!("scales below {}", band.length()))));
    facts.push(fact("rms field", field_rms(solution, units)));
    if diagnosis.claim != Claim::NoField {
        let peak =
            x.data.iter().zip(&y.data).map(|(x, y)| x * x + y * y).fold(0.0, f64::max).sqrt();
        facts.extend(doubts::shares(diagnosis));
        facts.push(fact("peak field", amount(peak, units.field.0)));
        facts.push(fact("rms deflection", amount(report.rms_deflection, "rad")));
    }
    if solution.beam_unknown && solution.band.is_none() && diagnosis.field_rms > 0.0 {
        facts.push(fact(
            "unknown beam",
            format!(
                "one uneven by {} would give as much",
                percent(diagnosis.explaining_unevenness)
            ),
        ));
    }
    facts.extend(solution.judged.iter().flat_map(|judged| spectrum_facts(judged, solution, units)));
    facts
}

pub fn lines(solution: &Solution, units: &Units) -> Vec<String> {
    listed(&facts(solution, units))
        .chain(verdict(solution, units).lines())
        .chain(regime(solution).into_iter().flat_map(|text| paragraph("contrast", text)))
        .chain(voice(solution).lines())
        .chain(warnings(solution, units).iter().flat_map(|text| paragraph("warning", text)))
        .collect()
}
