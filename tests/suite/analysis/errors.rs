//! How often the error bars cover the truth.

use super::slab;
use crate::mean;
use pradkit_core::analysis::Options;
use pradkit_core::field::Spectrum;
use pradkit_core::reconstruct::Images;
use pradkit_core::units::MM;
use pradkit_tests::*;
use std::f64::consts::PI;

/// The truth is what the same image gives without noise.
#[test]
#[ignore = "tests/slow runs it"]
fn one_standard_error_covers_the_truth_60_to_76_percent_of_the_time() {
    let (setup, model) = (
        paper::setup(48),
        Spectrum::PowerLaw { index: 3.0, k_min: 4.0 * PI / MM, k_max: 20.0 * PI / MM },
    );
    for (tesla, resamples) in [(0.2, 40), (1.2, 40), (0.2, 0)] {
        let clean = deposit(&setup, &slab(model, tesla, 1, 144), [48; 2], 200.0, None);
        let truth = analyse(&setup, &Options::DEFAULT, &Images::new(clean.view()));
        let mut covered = [Vec::new(), Vec::new(), Vec::new()];
        for seed in 1..=200 {
            let options = with(Options::DEFAULT, |options| {
                (options.resamples, options.seed) = (resamples, seed)
            });
            let found = analyse(&setup, &options, &Images::new(noisy(&clean, 1000 + seed).view()));
            let [seen, wanted] =
                [&found, &truth].map(|analysed| analysed.report.assessment.summary);
            let within =
                |difference: f64, error: f64| f64::from(u8::from(difference.abs() < error));
            covered[0].push(within(seen.b_rms - wanted.b_rms, seen.b_rms_error));
            let bins = (0..24).filter(|&bin| truth.table.at(bin, 5) > 0.0);
            covered[1].extend(bins.map(|bin| {
                within(found.table.at(bin, 1) - truth.table.at(bin, 1), found.table.at(bin, 4))
            }));
            let by =
                found.deflection.0.zip(&truth.deflection.0, |a, b| (a - b) * setup.beam.rigidity());
            covered[2].push(by.zip(&found.field_error.1, within).mean());
        }
        let shares = covered.map(mean);
        println!("{tesla} T, {resamples} resamples: B_rms, spectrum and field covered {shares:?}");
        let judged = if resamples > 0 { 3 } else { 2 };
        assert!(shares[..judged].iter().all(|share| (0.60..=0.76).contains(share)), "{shares:?}");
    }
}
