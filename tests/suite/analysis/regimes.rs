//! The paper's table: one field at four strengths, traced and reconstructed.

use super::{exact, judge};
use crate::mean;
use pradkit_core::Precision;
use pradkit_core::analysis::{Assessment, Options, Regime, spectrum};
use pradkit_core::forward::caustics;
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_tests::*;

/// The path-integrated field of a cube of 1 T rms, as a deflection.
fn integrated(volume: &Volume) -> Pair {
    Stage::new(&[volume.field(paper::CUBE, 1.0)], Precision::F32).deflection(
        &Shot::new(paper::setup(200), 1),
        Route::Straight,
        [200, 200],
    )
}

/// Nine traced rays a pixel, deposited with Poisson noise, stand for 750 protons.
fn judged(volume: &Volume, tesla: f64, seed: u64) -> Assessment {
    let (setup, stage) =
        (paper::setup(200), Stage::new(&[volume.field(paper::CUBE, tesla)], Precision::F32));
    let traced = stage.deflection(&Shot::new(paper::setup(600), 1), Route::Traced, [600, 600]);
    judge(&setup, &Options::DEFAULT, &deposit(&setup, &traced, [200, 200], 750.0, Some(seed)))
}

#[test]
fn each_regime_is_recognised_and_b_rms_is_recovered_or_bounded() {
    let setup = paper::setup(200);
    let cases = [
        (0.1, Regime::Linear),
        (1.0, Regime::NonlinearInjective),
        (4.0, Regime::Caustic),
        (25.0, Regime::Diffusive),
    ];
    for seed in 1..=5 {
        let volume = paper::field(seed);
        let unit = integrated(&volume);
        for (tesla, regime) in cases {
            let found = judged(&volume, tesla, seed);
            let (summary, truth) = (found.summary, exact(&setup, &unit.scaled(tesla)));
            println!(
                "seed {seed}, {tesla} T: exact {:.4}, found {:.4}, {:?}",
                truth.b_rms, summary.b_rms, found.regime
            );
            assert_eq!((found.regime, found.lower_bound), (regime, tesla > 1.0));
            if found.lower_bound {
                assert!(
                    summary.b_rms_bound < summary.b_rms && summary.b_rms < truth.b_rms.min(tesla)
                );
            } else {
                close(summary.b_rms, truth.b_rms, 0.04);
            }
        }
    }
}

/// At 10 kG most realisations already fold under 1 % of the beam, so each is also taken at a
/// strength just short of its own first caustic.
#[test]
fn the_injective_slope_is_that_of_the_exact_field() {
    let setup = paper::setup(200);
    let differences: Vec<[f64; 2]> = (1..=8)
        .map(|seed| {
            let volume = paper::field(seed);
            let (unit, mut workspace) =
                (integrated(&volume), dirty(caustics::workspace_size(200, 200)));
            let onset = 1.0
                / caustics::find(&setup, unit.views(), &Default::default(), &mut workspace)
                    .unwrap()
                    .focusing;
            [0.95 * onset, 1.0].map(|tesla| {
                let found = judged(&volume, tesla, seed).summary;
                let band = with(spectrum::Options::DEFAULT, |options| options.band = found.band);
                found.slope - spectrum_of(&setup, &band, &unit).0.slope
            })
        })
        .collect();
    println!("{differences:.2?}");
    differences.iter().for_each(|[injective, _]| under(injective.abs(), 0.15));
    under(mean(differences.iter().map(|[_, at_10_kg]| at_10_kg.abs())), 0.15);
}

#[test]
fn without_an_envelope_the_exact_slope_is_golitsyns() {
    // Trilinear interpolation damps the finest scales, so the field is summed along its nodes.
    let setup = with(paper::setup(127), |setup| setup.depth *= 128.0 / 127.0);
    let summaries: Vec<_> = (1..=8)
        .map(|seed| {
            let volume = random_field(
                &with(paper::options(1.0, seed), |options| options.envelope = 0.0),
                [128; 3],
                paper::CUBE,
            );
            let sum = |axis: usize| {
                Image::indexed(128, 128, |y, x| {
                    mean((0..128).map(|z| volume.data[((z * 128 + y) * 128 + x) * 3 + axis]))
                })
            };
            exact(
                &setup,
                &Pair(sum(1).map(|by| -by), sum(0)).scaled(setup.depth / setup.beam.rigidity()),
            )
        })
        .collect();
    under((mean(summaries.iter().map(|summary| summary.slope)) + 11.0 / 3.0).abs(), 0.15);
    close(mean(summaries.iter().map(|summary| summary.b_rms)), 1.0, 0.06);
}
