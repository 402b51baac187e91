//! Statistics in words.

use crate::report::doubts::{Explanation, Verdict, explained};
use crate::words::{amount, fact, figures, measured};
use pradkit_core::pipeline::statistics::{Estimate, Outcome};
use pradkit_core::verdict::{Extent, Kind};

const SECOND_ENERGY: &str = "Add an image at a very different energy.";

fn wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Noise => [
            "Fields of other strengths give such images too, by chance or through the beam and the noise.",
            "State the --envelope and the --index if you know them, or average over shots.",
        ],
        Kind::Unseen => ["The images do not fix the strength and the scale apart.", SECOND_ENERGY],
        Kind::Caustics => [
            "A stronger field, which diffuses the beam across the frame, could leave such images too.",
            "Add a faster image, or use a frame that is wider than the turbulence.",
        ],
        Kind::Convergence => [
            "No isotropic Gaussian field gives such images.",
            "Centre the turbulence with --crop; check the --envelope, --index and --beam-unevenness; give --masks or --references; or try `pradkit fit` or `pradkit model`.",
        ],
        _ => return None,
    })
}

pub fn explanation(found: &Outcome, shape: [usize; 2]) -> Explanation<'_> {
    Explanation { wording, ..explained(&found.diagnosis, shape) }
}

fn quoted(Estimate { value, error, .. }: Estimate, unit: &str) -> String {
    measured(value, error, unit)
}

/// No prefix suits a squared unit.
fn product(found: &Outcome) -> String {
    format!("{} ± {} T²·m", figures(found.product.value, 2), figures(found.product.error, 2))
}

/// B_rms, as far as the images fix it.
fn b_rms(found: &Outcome) -> String {
    let [low, high] =
        found.b_rms_range.map(|end| amount(figures(end, 2).parse().unwrap_or(end), "T"));
    match found.extent {
        Extent::Both => quoted(found.b_rms, "T"),
        Extent::LowerBound => format!("at least {low}"),
        Extent::UpperBound => format!("at most {high}"),
        Extent::Unexplained => "not established".into(),
        _ => format!("anywhere from {low} to {high}"),
    }
}

pub fn verdict(found: &Outcome, images: usize) -> Verdict {
    let b_rms = b_rms(found);
    let quote = match found.extent {
        Extent::Both => format!(
            "You may quote the statistics with their errors, if the field is Gaussian and isotropic. B_rms is {b_rms}, and its correlation length is {}.",
            quoted(found.correlation_length, "m")
        ),
        Extent::Product => format!("Quote only the product B_rms² l_B, which is {}. The images do not fix the two apart.", product(found)),
        Extent::LowerBound => format!("Quote this only as a lower bound: B_rms is {b_rms}. A stronger field that diffuses the beam could give such images too."),
        Extent::UpperBound => format!("Do not quote a field: noise and the beam could account for the images. On the scales that they resolve, B_rms is {b_rms}."),
        Extent::Unexplained => "Do not quote these statistics: the images do not look like any Gaussian field's.".into(),
        _ if images == 1 => "Do not quote these statistics: very different fields give such an image. A weak one leaves little contrast, but so does a strong one that diffuses the beam across the frame.".into(),
        _ => "Do not quote these statistics: very different fields give such images.".into(),
    };
    let kind = found.diagnosis.doubts().map(|doubt| doubt.kind).find(|&kind| kind != Kind::Noise);
    let next = match (found.extent, kind.and_then(wording)) {
        (Extent::UpperBound, _) => "Use slower particles, or more of them.",
        (Extent::Unexplained, Some([_, remedy])) => remedy,
        _ if images == 1 => SECOND_ENERGY,
        (_, Some([_, remedy])) => remedy,
        _ => {
            "One shot shows one realisation of the field, and that sets most of the error. Average over shots."
        }
    };
    Verdict { quote, next: next.into() }
}

pub fn facts(found: &Outcome) -> Vec<Vec<String>> {
    let mut facts = vec![fact("B_rms", b_rms(found))];
    if found.extent == Extent::Both {
        let value = |own: Estimate| {
            if own.error > 0.0 {
                quoted(own, "")
            } else {
                format!("{}, as stated", figures(own.value, 3))
            }
        };
        facts.extend([
            fact("correlation length", quoted(found.correlation_length, "m")),
            fact("spectrum's index", value(found.index)),
            fact("envelope's σ", value(found.envelope)),
            fact("μ", figures(found.mu, 2)),
        ]);
    }
    if matches!(found.extent, Extent::Both | Extent::Product) {
        facts.extend([fact("B_rms² l_B", product(found)), fact("regime", found.regime.name())]);
    }
    facts.push(fact("misfit", format!("{}; simulated images give 1", figures(found.misfit, 2))));
    facts
}
