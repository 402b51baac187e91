//! The rules that tie a claim to its budget, and the flaws that remedies must not hide.

use super::{SIDE, frame_angle, means, named, ring, setup, spoilt};
use pradkit_core::reconstruct::{self, Images, Scheme};
use pradkit_core::verdict::{Claim, Diagnosis, Kind};
use pradkit_core::{Caveats, analysis, remedy};
use pradkit_tests::*;
use proptest::prelude::*;

fn mended(image: &Image, remedies: &remedy::Options<'_>) -> (Pair, Diagnosis) {
    let options = analysis::Options::DEFAULT;
    let (found, report) =
        recover(&setup(), &options, remedies, &Images::new(image.view())).unwrap();
    (found, report.reconstruction.diagnosis)
}

fn stated(unevenness: f64) -> remedy::Options<'static> {
    with(remedy::Options::DEFAULT, |options| options.beam_unevenness = unevenness)
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn a_claim_never_outruns_its_budget(strength in 0.05..0.7, unevenness in 0.0..0.03, seed in 0..99u64) {
        let diagnosis = mended(&noisy(&means(strength), seed), &stated(unevenness)).1;
        let total = diagnosis.share(diagnosis.budget.total);
        prop_assert!(diagnosis.claim != Claim::Recovered || total <= 0.1 + 1e-6);
        prop_assert!(diagnosis.claim != Claim::Approximate || total < 1.0 / 3.0);
        prop_assert_eq!(diagnosis.claim == Claim::Recovered, diagnosis.all().count() == 0);
        let budget = diagnosis.budget;
        for (kind, error) in [(Kind::Noise, budget.noise), (Kind::Beam, budget.beam), (Kind::Edge, budget.edge)] {
            diagnosis.find(kind).inspect(|doubt| close(doubt.cost, diagnosis.share(error), 1e-5));
        }
    }
}

#[test]
fn a_beam_that_is_well_known_leaves_an_approximate_field() {
    let image = spoilt(|_, _| 1.0, 1);
    let explaining = mended(&image, &stated(0.0)).1.explaining_unevenness;
    let claims =
        [0.05, 0.2, 0.5, 0.9].map(|cost| mended(&image, &stated(cost * explaining)).1.claim);
    assert_eq!(claims, [Claim::Recovered, Claim::Approximate, Claim::Doubtful, Claim::NoField]);
}

#[test]
fn the_linear_scheme_is_not_trusted_at_a_high_contrast() {
    let options = with(reconstruct::Options::DEFAULT, |options| options.scheme = Scheme::Linear);
    let report = invert(&setup(), &options, &Images::new(means(0.6).view())).1;
    assert!(report.caveats.contains(Caveats::LINEAR_INVALID));
    assert!(!report.diagnosis.claim.is_trusted());
}

#[test]
fn a_current_s_tail_under_a_field_free_rim_is_doubted() {
    // A Gaussian current, whose field falls as 1/r.
    let tail = Pair::sampled(SIDE, SIDE, |x, y| {
        let square = x * x + y * y;
        [x, y].map(|part| 0.004 * frame_angle() * part / square * -(-square / 0.01).exp_m1())
    });
    let rim = Image::sampled(SIDE, SIDE, |x, y| f64::from(x.hypot(y) > 0.4));
    let free = with(remedy::Options::DEFAULT, |options| options.field_free = Some(rim.view()));
    let diagnosis = mended(&deposit(&setup(), &tail, [SIDE; 2], 400.0, Some(1)), &free).1;
    assert!(
        !diagnosis.claim.is_trusted() && named(&diagnosis).contains(&Kind::Edge),
        "{diagnosis:?}"
    );
    assert!(mended(&spoilt(|_, _| 1.0, 1), &free).1.claim.is_trusted());
}

#[test]
fn a_beam_s_brink_inside_a_field_free_rim_is_doubted_or_budgeted() {
    let oval = |x: f64, y: f64| f64::from((x / 0.49).hypot(y / 0.385) < 1.0);
    let rim = Image::sampled(SIDE, SIDE, |x, y| f64::from(x.hypot(y) > 0.33));
    let free = with(remedy::Options::DEFAULT, |options| options.field_free = Some(rim.view()));
    let (found, diagnosis) = mended(&spoilt(oval, 2), &free);
    let (error, budget) = (found.error(&ring(0.6)), diagnosis.share(diagnosis.budget.total));
    assert!(!diagnosis.claim.is_trusted() || error < 2.0 * budget, "{error} against {budget}");
}

#[test]
fn a_long_curved_hair_is_cleaned() {
    let hair = |x: f64, y: f64| {
        let across = (y + 0.33 - 0.06 * (9.0 * x).sin()).abs() * SIDE as f64;
        1.0 - 0.6 * (1.4 - across).clamp(0.0, 1.0) * f64::from(x.abs() < 0.4)
    };
    let image = spoilt(hair, 3);
    assert!(mended(&image, &remedy::Options::DEFAULT).0.error(&ring(0.6)) > 0.15);
    let (found, diagnosis) =
        mended(&image, &with(remedy::Options::DEFAULT, |options| options.clean = true));
    under(found.error(&ring(0.6)), 0.06);
    assert!(diagnosis.claim.is_trusted());
}
