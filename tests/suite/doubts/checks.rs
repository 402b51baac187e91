//! Each flaw is named, and the budget holds.

use super::*;
use pradkit_core::diagnose::{self, Claim};
use pradkit_core::reconstruct::{Maps, Options, Reconstruction};
use pradkit_core::{ErrorKind, analysis, remedy};

#[test]
fn a_sound_image_is_recovered_within_its_budget() {
    let (mut stated, mut found) = (0.0, 0.0);
    for seed in 0..12 {
        let (field, report) =
            invert(&setup(), &Options::DEFAULT, &Images::new(noisy(&means(0.3), seed).view()));
        assert_eq!(report.diagnosis.claim, Claim::Recovered);
        stated += (report.diagnosis.budget.total / report.diagnosis.field_rms).powi(2);
        found += field.error(&ring(0.3)).powi(2);
    }
    close(stated.sqrt(), found.sqrt(), 0.25);
}

#[test]
fn each_flaw_is_named_first() {
    let hot = with(spoilt(|_, _| 1.0, 1), |image| {
        image.data.iter_mut().step_by(1777).for_each(|value| *value = 4e4)
    });
    let cases = [
        (Kind::Beam, spoilt(|x, y| 1.0 + 0.2 * x + 0.1 * (4.0 * y).sin(), 1)),
        (Kind::Shadow, spoilt(|x, y| f64::from((x - 0.3).abs().max((y + 0.3).abs()) > 0.07), 1)),
        (Kind::Defects, hot),
        (Kind::Saturation, spoilt(|_, _| 1.0, 1).map(|value| value.min(520.0))),
        (Kind::Caustics, noisy(&means(2.5), 1)),
        (Kind::Edge, spoilt(|x, y| 1.0 + 0.6 * (40.0 * (x + 0.3 * y)).cos(), 1)),
    ];
    for (kind, image) in cases {
        let diagnosis = diagnose(&Images::new(image.view()));
        assert_eq!(named(&diagnosis).first(), Some(&kind), "{diagnosis:?}");
        assert_eq!(diagnosis.claim == Claim::LowerBound, kind == Kind::Caustics);
    }
}

#[test]
fn a_doubt_says_where_it_is() {
    let image = spoilt(|x, y| f64::from((x - 0.3).abs().max((y + 0.3).abs()) > 0.07), 1);
    let [row, column, rows, columns] =
        diagnose(&Images::new(image.view())).find(Kind::Shadow).unwrap().region;
    // The square spans rows 17 to 34, and columns 93 to 111.
    assert!(
        (12..=18).contains(&row) && (88..=94).contains(&column) && rows.max(columns) < 28,
        "{row} {column} {rows} {columns}"
    );
}

#[test]
fn an_uneven_beam_alone_establishes_no_field() {
    let image = noisy(
        &Image::sampled(SIDE, SIDE, |x, y| {
            400.0 * (1.0 + 0.1 * (4.0 * x + 1.0).sin() * (3.0 * y).cos())
        }),
        1,
    );
    let report = analyse(&setup(), &analysis::Options::DEFAULT, &Images::new(image.view())).report;
    let diagnosis = report.reconstruction.diagnosis;
    assert_eq!((diagnosis.claim, report.assessment.lower_bound), (Claim::NoField, false));
    assert!(report.b_rms_budget.total > 0.5 * report.assessment.summary.b_rms);
    close(
        diagnosis.explaining_unevenness,
        image.map(|value| value / image.mean() - 1.0).rms(),
        0.6,
    );
}

#[test]
fn a_lineout_whose_field_crosses_its_end_is_doubted() {
    let line = |centre: f64| {
        noisy(
            &Image::sampled(1, 400, |x, _| {
                2e4 * (1.0 + 5.0 * (x - centre) * (-((x - centre) / 0.08).powi(2)).exp())
            }),
            1,
        )
    };
    assert_eq!(named(&diagnose(&Images::new(line(0.0).view()))), []);
    assert_ne!(named(&diagnose(&Images::new(line(0.45).view()))), []);
}

#[test]
fn a_shifted_reference_and_its_forgotten_gain_are_noticed() {
    let (image, reference) = (
        noisy(&Image::sampled(SIDE, SIDE, spot), 1),
        Image::sampled(SIDE, SIDE, |x, y| spot(x - 0.015, y)),
    );
    let reference = noisy(&reference, 2).map(|count| 3.0 * count);
    let diagnosis = diagnose(&with(Images::new(image.view()), |images| {
        images.reference = Some(reference.view())
    }));
    assert_eq!(named(&diagnosis).first(), Some(&Kind::Alignment));
    close(diagnosis.forgotten_gain, 3.0, 0.25);
}

#[test]
fn a_stepped_run_is_checked_by_one_more_call() {
    let image = spoilt(|x, _| 1.0 + 0.3 * x, 1);
    let (images, mut workspace) = (
        Images::new(image.view()),
        dirty(reconstruct::workspace_size(SIDE, SIDE, &Options::DEFAULT)),
    );
    let mut run =
        Reconstruction::new(&setup(), &Options::DEFAULT, &images, &mut workspace).unwrap();
    while !run.step().done {}
    assert_eq!(run.finish(&Maps::default()).unwrap().diagnosis.claim, Claim::Unchecked);
    assert_eq!(
        run.diagnose(&setup(), &diagnose::Options::DEFAULT, &images).unwrap().diagnosis,
        diagnose(&images)
    );
    assert_eq!(Reconstruction::resume(&mut workspace).err().unwrap().kind(), ErrorKind::BadState);
}

#[test]
fn stopping_short_or_adding_shadow_flux_is_a_doubt() {
    let image = spoilt(|_, _| 1.0, 1);
    for options in [
        with(Options::DEFAULT, |options| options.max_iterations = 1),
        with(Options::DEFAULT, |options| options.shadow_flux = 0.5),
    ] {
        assert_eq!(
            named(&invert(&setup(), &options, &Images::new(image.view())).1.diagnosis),
            [Kind::Convergence]
        );
    }
}

#[test]
fn a_stated_beam_reaches_the_error_of_b_rms() {
    // Sums of waves with Gaussian wavenumbers have the correlation exp(−r²/2ℓ²).
    let (scale, unevenness, mut random) = (0.2, 0.04, crate::scatter(5));
    let remedies = with(remedy::Options::DEFAULT, |remedies| {
        (remedies.beam_unevenness, remedies.beam_scale) = (unevenness, scale * 1e-3)
    });
    let solve = |image: &Image| {
        recover(&setup(), &analysis::Options::DEFAULT, &remedies, &Images::new(image.view()))
            .unwrap()
    };
    let (exact, mut squares) = (solve(&means(0.6)), [0.0; 4]);
    for _ in 0..16 {
        let mut normal = || (0..12).map(|_| random()).sum::<f64>() / 2.0;
        let waves: Vec<[f64; 3]> =
            (0..40).map(|_| [normal() / scale, normal() / scale, 100.0 * normal()]).collect();
        let beam = Image::sampled(SIDE, SIDE, |x, y| {
            1.0 + unevenness / 20f64.sqrt()
                * waves.iter().map(|[a, b, phase]| (a * x + b * y + phase).cos()).sum::<f64>()
        });
        let (field, report) = solve(&means(0.6).zip(&beam, |a, b| a * b));
        let diagnosis = exact.1.reconstruction.diagnosis;
        let b_rms = report.assessment.summary.b_rms - exact.1.assessment.summary.b_rms;
        let errors = [
            field.error(&exact.0),
            diagnosis.budget.beam / diagnosis.field_rms,
            b_rms,
            exact.1.b_rms_budget.beam,
        ];
        squares.iter_mut().zip(errors).for_each(|(sum, error)| *sum += error * error);
    }
    close(squares[1].sqrt(), squares[0].sqrt(), 0.3);
    under((squares[3] / squares[2]).ln().abs(), 4f64.ln());
}

#[test]
fn a_ring_has_no_slope() {
    let image = noisy(&means(0.6), 1);
    assert_eq!(
        analyse(&setup(), &analysis::Options::DEFAULT, &Images::new(image.view()))
            .report
            .assessment
            .summary
            .fitted_bins,
        0
    );
}
