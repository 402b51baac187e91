//! The ray-traced radiograph that comes with the paper's own solver.

use pradkit_core::Precision;
use pradkit_core::analysis::{self, Regime};
use pradkit_core::reconstruct::{Images, Options};
use pradkit_tests::reference::Donut;
use pradkit_tests::*;

#[test]
fn the_field_is_within_2_5_percent_and_9_at_two_counts_a_pixel() {
    let Some(donut) = Donut::load() else { return };
    for (image, limit) in [(donut.image.clone(), 0.025), (donut.thinned(2.0), 0.09)] {
        for (precision, lean) in
            [(Precision::F64, false), (Precision::F32, false), (Precision::F32, true)]
        {
            let options = with(Options::DEFAULT, |options| {
                (options.precision, options.lean) = (precision, lean)
            });
            let (found, report) = invert(&donut.setup, &options, &Images::new(image.view()));
            assert!(report.converged);
            under(found.error(&donut.deflection()), limit);
        }
    }
}

#[test]
fn it_is_judged_injective_and_the_wiener_filter_helps_when_it_is_noisy() {
    let Some(donut) = Donut::load() else { return };
    let thinned = donut.thinned(2.0);
    let [whole, plain, filtered] = [(&donut.image, false), (&thinned, false), (&thinned, true)]
        .map(|(image, wiener)| {
            analyse(
                &donut.setup,
                &with(analysis::Options::DEFAULT, |options| options.wiener = wiener),
                &Images::new(image.view()),
            )
        });
    assert_eq!(whole.report.assessment.regime, Regime::NonlinearInjective);
    under(
        filtered.deflection.error(&donut.deflection()),
        plain.deflection.error(&donut.deflection()),
    );
}
