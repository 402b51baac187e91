//! A solution in words.

use super::band;
use super::solve::Solution;
use crate::jobs::shared::anisotropy;
use crate::jobs::shared::measures::Measured;
use crate::note::Note;
use crate::report::doubts::{self, Explanation, Verdict, explained, reading};
use crate::words::{amount, fact, figures, listed, measured, paragraph, percent};
use pradkit_core::Caveats;
use pradkit_core::analysis::{Assessment, Regime};
use pradkit_core::verdict::{Claim, Kind};

/// What one image cannot show, even where no problem is found.
const UNSEEN: &str = "One image cannot reveal fog, slight caustics, a beam that is uneven only behind the field, or turbulence that diffuses the whole frame. An image at a second energy tests them, with `pradkit compare`.";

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
pub fn explanation(solution: &Solution) -> Explanation<'_> {
    let plain = explained(solution.diagnosis(), solution.field[0].shape());
    match solution {
        _ if solution.found.band.is_some() => Explanation { wording: band_wording, ..plain },
        Solution { has_raw_beam: true, .. } => Explanation { wording: estimate_wording, ..plain },
        _ => plain,
    }
}

/// What B_rms assumes of the field's directions, where there is a B_rms to speak of.
fn anisotropy_note(solution: &Solution) -> Option<Note> {
    let is_field = solution.diagnosis().claim != Claim::NoField;
    anisotropy::note(&solution.found.report.anisotropy.filter(|_| is_field)?)
}

/// What the doubts leave unsaid.
pub fn warnings(solution: &Solution) -> Vec<Note> {
    let diagnosis = solution.whole();
    let (unit, factor) = solution.units.field;
    let further =
        solution.assessment().map_or(Caveats::NONE, |assessment| assessment.summary.caveats);
    let caveats =
        (solution.found.report.reconstruction.caveats | further).beyond(solution.diagnosis());
    let mut warnings: Vec<Note> =
        caveats.sentences().map(|text| Note::new("caveat", text)).collect();
    warnings.extend(anisotropy_note(solution));
    let mut warn = |code, text: String| warnings.push(Note::new(code, text));
    if let Some(band) = &solution.found.band {
        band::warning(band).into_iter().for_each(|text| warn("no-gap", text));
        let removed = amount(diagnosis.filtered_field / factor, unit);
        warn(
            "band",
            format!(
                "--high-pass removed {removed} rms. Any true field on those scales went with it."
            ),
        );
    }
    if solution.has_raw_beam && diagnosis.find(Kind::Beam).is_some() {
        warn("field-free", "Dust, scratches or any field in the field-free region would spoil the beam that is estimated from it. Try --clean, a smaller region, or none.".into());
    }
    if diagnosis.suspected_gain > 0.0 && solution.tables.is_some() {
        let gain = figures(diagnosis.suspected_gain, 2);
        warn(
            "gain",
            format!(
                "The pixels' variance is {gain} times their mean, so they are not counts, and the spectrum and B_rms take their noise for field. Give --gain {gain}."
            ),
        );
    }
    if diagnosis.forgotten_gain > 0.0 {
        let gain = figures(diagnosis.forgotten_gain, 2);
        warn(
            "reference-gain",
            format!(
                "The reference has noise of its own, which the spectrum takes for field. Give --reference-gain {gain}."
            ),
        );
    }
    warnings
}

fn field_rms(solution: &Solution) -> String {
    let diagnosis = solution.diagnosis();
    let (unit, factor) = solution.units.field;
    reading(diagnosis.claim, diagnosis.field_rms / factor, diagnosis.budget.total / factor, unit)
}

fn b_rms(assessment: &Assessment, solution: &Solution) -> String {
    let (unit, factor) = solution.units.strength;
    let error = solution.found.b_rms_error();
    match solution.diagnosis().claim {
        Claim::NoField => "not established".into(),
        claim => reading(claim, assessment.summary.b_rms / factor, error / factor, unit),
    }
}

pub fn verdict(solution: &Solution) -> Verdict {
    let letter = solution.units.letter.to_ascii_uppercase();
    let mut values = format!("The rms of ∫{letter} dz is {}", field_rms(solution));
    if let Some(assessment) = solution.assessment() {
        values +=
            &anisotropy::quoted(&b_rms(assessment, solution), solution.found.report.anisotropy);
    }
    let mut verdict = explanation(solution).verdict(&(values + "."), UNSEEN);
    if let Some(band) = solution.found.band {
        verdict.quote = format!("On scales below {} only. {}", band::length(&band), verdict.quote);
        if !solution.whole().claim.is_trusted() {
            verdict.next += " Longer scales cannot be told from the beam; they need a --reference from the same shot, or a --field-free region.";
        }
    }
    if let Some(trial) = &solution.found.suggested_band {
        let claim = trial.report.diagnosis.claim;
        verdict.next = if claim.is_trusted() || claim == Claim::LowerBound {
            format!("{} {}", band::advice(trial), verdict.next)
        } else {
            format!("{} {}", verdict.next, band::advice(trial))
        };
    }
    // Folds can pass for an uneven beam or an edge, so any strong contrast that is not trusted counts.
    let is_strong = solution.assessment().is_some_and(|own| own.regime > Regime::Linear);
    let may_have_folded = is_strong || solution.diagnosis().find(Kind::Caustics).is_some();
    if may_have_folded && !solution.diagnosis().claim.is_trusted() && letter == 'B' {
        verdict.next += doubts::TRY_STATISTICS;
    }
    verdict
}

/// What the regime adds to a verdict that allows anything to be quoted.
pub fn regime(solution: &Solution) -> Option<&'static str> {
    let regime = solution.assessment()?.regime;
    let claim = solution.diagnosis().claim;
    let agrees =
        if regime >= Regime::Caustic { claim == Claim::LowerBound } else { claim.is_trusted() };
    agrees.then(|| regime.verdict())
}

fn spectrum_facts(assessment: &Assessment, solution: &Solution) -> Vec<Vec<String>> {
    let summary = &assessment.summary;
    let (unit, factor) = solution.units.strength;
    let claim = solution.diagnosis().claim;
    let b_rms = fact("B_rms", b_rms(assessment, solution));
    if claim == Claim::NoField {
        return vec![b_rms];
    }
    let mut facts = vec![fact("regime", assessment.regime.name()), b_rms];
    if solution.has_envelope {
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
    facts.extend(solution.found.report.anisotropy.iter().flat_map(anisotropy::facts));
    if claim.is_trusted() && summary.fitted_bins > 0 {
        facts.push(fact("spectral slope", measured(summary.slope, summary.slope_error, "")));
    }
    facts
}

fn remedy_facts(
    Solution { found, is_aligned, cleaned, .. }: &Solution,
) -> impl Iterator<Item = Vec<String>> {
    let remedies = &found.report.remedies;
    let beam = format!(
        "uneven by {}, over {}",
        percent(remedies.beam_unevenness),
        amount(remedies.beam_scale, "m")
    );
    [
        (remedies.emptied_pixels > 0).then(|| {
            fact("background", format!("{} pixels were under it", remedies.emptied_pixels))
        }),
        is_aligned.then(|| fact("reference moved", doubts::placing(&remedies.motion))),
        cleaned.as_ref().map(|_| fact("cleaned", format!("{} pixels", remedies.cleaned_pixels))),
        (remedies.beam_scale > 0.0).then(|| fact("estimated beam", beam)),
    ]
    .into_iter()
    .flatten()
}

pub fn facts(solution: &Solution) -> Vec<Vec<String>> {
    let report = &solution.found.report.reconstruction;
    let diagnosis = solution.diagnosis();
    let [x, y] = &solution.field;
    let outcome = if report.converged { "converged" } else { "NOT converged" };
    let mut facts: Vec<_> = remedy_facts(solution).collect();
    facts.push(fact(
        "solver",
        format!("{outcome} at step {}, to {:.1e}", report.iterations, report.residual),
    ));
    facts.extend(
        solution
            .found
            .band
            .map(|band| fact("band", format!("scales below {}", band::length(&band)))),
    );
    facts.push(fact("rms field", field_rms(solution)));
    if diagnosis.claim != Claim::NoField {
        let peak =
            x.data.iter().zip(&y.data).map(|(x, y)| x * x + y * y).fold(0.0, f64::max).sqrt();
        facts.extend(doubts::shares(diagnosis));
        facts.push(fact("peak field", amount(peak, solution.units.field.0)));
        facts.push(fact("rms deflection", amount(report.rms_deflection, "rad")));
    }
    if solution.is_beam_unknown && solution.found.band.is_none() && diagnosis.field_rms > 0.0 {
        facts.push(fact(
            "unknown beam",
            format!(
                "one uneven by {} would give as much",
                percent(diagnosis.explaining_unevenness)
            ),
        ));
    }
    facts.extend(
        solution
            .assessment()
            .into_iter()
            .flat_map(|assessment| spectrum_facts(assessment, solution)),
    );
    facts
}

pub fn lines(solution: &Solution, measured: &Measured) -> Vec<String> {
    listed(&facts(solution))
        .chain(listed(&measured.facts))
        .chain(verdict(solution).lines())
        .chain(regime(solution).into_iter().flat_map(|text| paragraph("contrast", text)))
        .chain(explanation(solution).lines(&warnings(solution)))
        .collect()
}
