//! A solution in words.

use super::solve::{Judged, Solution};
use super::units::Units;
use crate::commands::{doubts, fact, listed};
use crate::terminal::{amount, figures, measured, paragraph, percent};
use pradkit_core::Caveats;
use pradkit_core::diagnose::{Claim, Kind};

/// What the doubts leave unsaid.
pub fn warnings(solution: &Solution, units: &Units) -> Vec<String> {
    let diagnosis = &solution.report.diagnosis;
    let further =
        solution.judged.as_ref().map_or(Caveats::NONE, |judged| judged.assessment.summary.caveats);
    let told = Caveats::NOT_CONVERGED
        | Caveats::DARK_EDGE
        | Caveats::EDGE_FIELD
        | Caveats::STRONG_FOCUSING
        | Caveats::NOISE_DOMINATED;
    // Of a field that is not established, the finer points do not matter.
    let moot = Caveats::EMPTY_PIXELS
        | Caveats::UNSEEN_PIXELS
        | Caveats::FEW_STRUCTURES
        | Caveats::NOT_COUNTS;
    let hidden = if diagnosis.claim == Claim::NoField { told | moot } else { told };
    let caveats = Caveats::from_bits((solution.report.caveats | further).bits() & !hidden.bits());
    let mut warnings: Vec<String> = caveats.sentences().map(String::from).collect();
    if solution.options.high_pass > 0.0 {
        let removed = amount(diagnosis.filtered_field / units.field.1, units.field.0);
        warnings.push(format!(
            "--high-pass removed {removed} rms. Any true field on those scales went with it."
        ));
    }
    if solution.has_raw_beam && diagnosis.find(Kind::Beam).is_some() {
        warnings.push("Dust, scratches or any field in the field-free region would spoil the beam that is estimated from it. Try --clean, a smaller region, or none.".into());
    }
    if diagnosis.forgotten_gain > 0.0 {
        let gain = figures(diagnosis.forgotten_gain, 2);
        warnings.push(format!("The reference has noise of its own, which the spectrum takes for field. Give --reference-gain {gain}."));
    }
    warnings
}

/// What may be claimed and, if that is anything, what the regime adds.
pub fn verdict(solution: &Solution) -> String {
    let claim = solution.report.diagnosis.claim;
    let is_caustic =
        |judged: &&Judged| judged.assessment.regime >= pradkit_core::analysis::Regime::Caustic;
    let is_bound = claim == Claim::LowerBound;
    let agrees = |judged: &&Judged| {
        matches!(claim, Claim::Recovered | Claim::Noisy) || (is_bound && is_caustic(judged))
    };
    let regime =
        solution.judged.as_ref().filter(agrees).map(|judged| judged.assessment.regime.verdict());
    [Some(claim.sentence()), regime].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn spectrum_facts(
    Judged { assessment, b_rms_budget, .. }: &Judged,
    solution: &Solution,
    units: &Units,
) -> Vec<Vec<String>> {
    let (summary, (unit, factor), claim) =
        (&assessment.summary, units.strength, solution.report.diagnosis.claim);
    let reading = amount(summary.b_rms / factor, unit);
    let b_rms = match claim {
        Claim::NoField => return vec![fact("B_rms", "not established")],
        Claim::LowerBound => format!("at least {reading}"),
        Claim::Doubtful => format!("reads as {reading}, but is in doubt"),
        _ => measured(summary.b_rms / factor, b_rms_budget.total / factor, unit),
    };
    let mut facts = vec![fact("regime", assessment.regime.name()), fact("B_rms", b_rms)];
    if solution.options.spectrum.envelope > 0.0 {
        facts.push(fact("B_rms on the axis", amount(summary.b_rms_centre / factor, unit)));
    }
    let is_trusted = matches!(claim, Claim::Recovered | Claim::Noisy);
    if summary.lengths.correlation_length > 0.0 {
        let scatter = 100.0 * summary.b_rms_scatter / summary.b_rms;
        facts.extend(
            is_trusted.then(|| fact("its scatter", format!("{scatter:.0} % between realisations"))),
        );
        facts.push(fact("correlation length", amount(summary.lengths.correlation_length, "m")));
        facts.push(fact("μ", figures(summary.mu, 3)));
    }
    if is_trusted && summary.fitted_bins > 0 {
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
    let (report, diagnosis, [x, y]) =
        (&solution.report, &solution.report.diagnosis, &solution.field);
    let outcome = if report.converged { "converged" } else { "NOT converged" };
    let field = |value: f64| amount(value / units.field.1, units.field.0);
    let mut facts: Vec<_> = remedy_facts(solution).collect();
    facts.push(fact(
        "solver",
        format!("{outcome} at step {}, to {:.1e}", report.iterations, report.residual),
    ));
    if diagnosis.claim == Claim::NoField {
        facts.push(fact(
            "field",
            format!("not established; reads as {} rms", field(diagnosis.field_rms)),
        ));
    } else {
        let peak =
            x.data.iter().zip(&y.data).map(|(x, y)| x * x + y * y).fold(0.0, f64::max).sqrt();
        facts.push(fact("peak field", amount(peak, units.field.0)));
        facts.push(fact("rms field", field(diagnosis.field_rms)));
        facts.extend(
            (diagnosis.budget.total > 0.0).then(|| fact("error budget", doubts::shares(diagnosis))),
        );
        facts.push(fact("rms deflection", amount(report.rms_deflection, "rad")));
    }
    if solution.beam_unknown && diagnosis.field_rms > 0.0 {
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
        .chain(paragraph("verdict", &verdict(solution)))
        .chain(doubts::voice(&solution.report.diagnosis, solution.field[0].shape()).lines())
        .chain(warnings(solution, units).iter().flat_map(|text| paragraph("warning", text)))
        .collect()
}
