//! The paper's other experiments.

use super::{exact, judge, slab};
use crate::mean;
use pradkit_core::analysis::energies::{self, Parts, Verdict};
use pradkit_core::analysis::{Options, diffusion, spectrum};
use pradkit_core::field::{Spectrum, random};
use pradkit_core::forward::trace::{Aim, Shot};
use pradkit_core::reconstruct::{self, Images};
use pradkit_core::units::*;
use pradkit_core::{Aperture, ApertureShape, Beam, Precision, Setup, Source, filter};
use pradkit_tests::*;
use std::f64::consts::PI;

/// At a fixed B_rms the angle grows as √l_B and the contrast falls as 1/√l_B; it is μ/μ₀.
#[test]
fn cocoon_fields_scale_with_their_correlation_length() {
    let setup = paper::setup(256);
    for radius in [15.0 * UM, 30.0 * UM, 60.0 * UM] {
        let length = (2.0 * PI).sqrt() * radius / 3.0;
        let angle = 0.02 * (MM * length).sqrt() / 0.2627;
        let found: Vec<_> = (1..=8)
            .map(|seed| {
                let options =
                    with(random::Options::new(Spectrum::Cocoon { radius }, 0.02), |options| {
                        options.seed = seed
                    });
                let deflection = random_deflection(&setup, &options, [256; 2]);
                let image = deposit(&setup, &deflection, [256; 2], 1e3, None);
                let inner = Image::indexed(248, 248, |row, column| {
                    image.at(row + 4, column + 4) / 1e3 - 1.0
                });
                (exact(&setup, &deflection), inner.rms())
            })
            .collect();
        println!(
            "l_B {:e} for {length:e}; μ over contrast {}",
            mean(found.iter().map(|(summary, _)| summary.lengths.correlation_length)),
            mean(found.iter().map(|(summary, contrast)| summary.mu / contrast))
        );
        close(
            mean(found.iter().map(|(summary, _)| summary.lengths.correlation_length)),
            length,
            0.03,
        );
        close(mean(found.iter().map(|(summary, _)| summary.rms_angle)), angle, 0.04);
        close(mean(found.iter().map(|(summary, _)| summary.lengths.mu0)), 0.598, 0.01);
        close(mean(found.iter().map(|(summary, contrast)| summary.mu / contrast)), 0.598, 0.04);
    }
}

#[test]
fn a_50_micron_source_lowers_b_rms_and_ten_steps_win_most_of_it_back() {
    let (setup, source) = (paper::setup(200), Source::Sphere { radius: 25.0 * UM });
    let sharp = deposit(&setup, &slab(paper::GOLITSYN, 1.0, 1, 400), [200; 2], 750.0, None);
    let seen = noisy(
        &blurred(
            &setup,
            &with(filter::Options::DEFAULT, |options| options.source = source),
            &sharp,
            None,
        ),
        1,
    );
    let [ideal, lowered] = [&noisy(&sharp, 1), &seen]
        .map(|image| judge(&setup, &Options::DEFAULT, image).summary.b_rms);
    let restored = judge(&setup, &with(Options::DEFAULT, |options| options.source = source), &seen)
        .summary
        .b_rms;
    println!("{ideal} T, {lowered} T blurred, {restored} T restored");
    under(lowered / ideal, 0.95);
    under((restored - ideal).abs() / (ideal - lowered), 0.4);
}

fn two_beams() -> [Setup; 2] {
    [3.3, 15.0]
        .map(|energy| with(paper::setup(128), |setup| setup.beam = Beam::protons(energy * MEV)))
}

#[test]
fn the_two_energy_test_passes_an_injective_pair_and_fails_a_caustic_one() {
    let (setups, options) = (two_beams(), reconstruct::Options::DEFAULT);
    for seed in 1..=3 {
        for (tesla, verdict) in [
            (0.002, Verdict::Inconclusive),
            (0.9, Verdict::Consistent),
            (4.0, Verdict::Inconsistent),
        ] {
            let deflection = slab(paper::GOLITSYN, tesla, seed, 384);
            let [slow, fast] = [0, 1].map(|i| {
                let scaled =
                    deflection.scaled(setups[0].beam.rigidity() / setups[i].beam.rigidity());
                deposit(&setups[i], &scaled, [128; 2], 750.0, Some(2 * seed + i as u64))
            });
            let images = [&Images::new(slow.view()), &Images::new(fast.view())];
            let mut workspace = dirty(energies::workspace_size(128, 128, &options));
            let found = energies::compare(
                setups.each_ref(),
                &options,
                &spectrum::Options::DEFAULT,
                images,
                [None; 2],
                &mut workspace,
            )
            .unwrap();
            println!("{tesla} T: {found:?}");
            assert_eq!(found.verdict, verdict);
        }
    }
}

#[test]
fn two_energies_separate_the_electric_from_the_magnetic_field() {
    let setups = two_beams();
    let magnetic = Pair::sampled(6, 9, |x, y| [1e-3 * y, 2e-3 * (x + 0.2)]);
    let electric = Pair::sampled(6, 9, |x, y| [3e4 * x * y, -1e4]);
    let seen = setups.map(|Setup { beam, .. }| {
        let angle = |e: f64, b: f64| ELEMENTARY_CHARGE * (e / beam.speed() + b) / beam.momentum();
        Pair(electric.0.zip(&magnetic.1, |e, b| angle(e, -b)), electric.1.zip(&magnetic.0, angle))
    });
    let (mut b, mut e) = (Pair::zeros(6, 9), Pair::zeros(6, 9));
    energies::separate(
        setups.each_ref(),
        seen.each_ref().map(Pair::views),
        &Parts { magnetic: b.views_mut(), electric: e.views_mut() },
    )
    .unwrap();
    under(b.error(&magnetic).max(e.error(&electric)), 1e-12);
}

/// Its small scales fold the beam long before its large ones do.
#[test]
fn a_shallow_spectrum_is_under_read_at_small_scales() {
    let (setup, model) = (
        paper::setup(400),
        Spectrum::PowerLaw { index: 1.0, k_min: 6.0 * PI / MM, k_max: 120.0 * PI / MM },
    );
    let image = deposit(&setup, &slab(model, 2.0, 1, 1200), [400; 2], 750.0, Some(1));
    let found = analyse(&setup, &Options::DEFAULT, &Images::new(image.view()));
    let level = |low: f64, high: f64| {
        let rows = (0..24)
            .filter(|&bin| (low * PI / MM..high * PI / MM).contains(&found.table.at(bin, 0)));
        mean(rows.map(|bin| {
            found.table.at(bin, 1) / (4.0 * model.density(found.table.at(bin, 0)).unwrap())
        }))
    };
    println!(
        "read over true: {} at large scales, {} at small",
        level(10.0, 25.0),
        level(70.0, 110.0)
    );
    close(level(10.0, 25.0), 1.0, 0.3);
    under(level(70.0, 110.0), 0.4);
}

#[test]
fn a_pinhole_beam_spreads_by_delta_and_returns_b_squared_times_the_length() {
    let (model, tesla) = (Spectrum::Cocoon { radius: 12.0 * UM }, 25.0);
    let wanted = tesla * tesla * model.lengths().unwrap().correlation_length;
    let (setup, size) = (paper::setup(64), [0.32 * MM, 0.32 * MM, MM]);
    let aperture = Aperture::new(ApertureShape::Pinhole { radius: 0.1 * MM }, 0.9 * CM);
    // The hole spans few structures, so one realisation scatters by a tenth.
    let fits: Vec<_> = (1..=6)
        .map(|seed| {
            let volume = random_field(
                &with(random::Options::new(model, tesla), |options| options.seed = seed),
                [400, 128, 128],
                size,
            );
            let shot = with(Shot::new(setup, 100_000), |shot| {
                (shot.aperture, shot.aim) =
                    (Some(aperture), Aim::Rectangle { size: [0.24 * MM; 2] })
            });
            let (image, _) =
                Stage::new(&[volume.field(size, 1.0)], Precision::F32).image(&shot, [64, 64]);
            let options =
                with(diffusion::Options::DEFAULT, |options| options.aperture = Some(aperture));
            diffusion::fit(
                &setup,
                &options,
                &Images::new(image.view()),
                &mut dirty(diffusion::workspace_size(64, 64)),
            )
            .unwrap()
        })
        .collect();
    println!(
        "found over true: {:?}",
        fits.iter().map(|fit| fit.b_squared_length / wanted).collect::<Vec<_>>()
    );
    close(mean(fits.iter().map(|fit| fit.b_squared_length)), wanted, 0.15);
    close(
        mean(fits.iter().map(|fit| fit.width)),
        setup.detector_distance * (wanted * MM).sqrt() / 0.2627,
        0.08,
    );
    close(
        fits[0].diffusion_coefficient,
        2.508e7f64.powi(3) * fits[0].b_squared_length / (4.0 * 0.2627 * 0.2627),
        2e-3,
    );
}

#[test]
fn a_blurred_edge_gives_its_width_on_any_background() {
    let (setup, delta) = (paper::setup(80), 2.0 * MM);
    let side = 80.0 * setup.pixel_width;
    // The kernel's integral up to the edge, which stands 1 mm off the axis on the detector.
    let lit = |x: f64| {
        (0..2000)
            .map(|i| x - MM + (f64::from(i) + 0.5) * 1e-5)
            .map(|u| (-(u / delta).powi(2)).exp() * 1e-5 / (PI.sqrt() * delta))
            .sum::<f64>()
    };
    let image = noisy(&Image::sampled(80, 80, |x, _| 30.0 + 400.0 * lit(x * side)), 1);
    let options = with(diffusion::Options::DEFAULT, |options| {
        options.aperture = Some(Aperture::new(ApertureShape::Edge, 0.9 * CM))
    });
    let found = diffusion::fit(
        &setup,
        &options,
        &Images::new(image.view()),
        &mut dirty(diffusion::workspace_size(80, 80)),
    )
    .unwrap();
    close(found.width, delta, 0.02);
    close(found.centre[0], MM * 0.9 / 31.1, 0.05);
}
