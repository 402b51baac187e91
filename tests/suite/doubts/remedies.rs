//! Each remedy brings the field back.

use super::*;
use pradkit_core::remedy::{self, Motion, Options};
use pradkit_core::units::MM;
use pradkit_core::{ErrorKind, Source, analysis, filter};
use proptest::prelude::*;

fn mend(remedies: Options<'_>, images: &Images<'_>) -> (Pair, analysis::Report) {
    recover(&setup(), &analysis::Options::DEFAULT, &remedies, images).unwrap()
}

#[test]
fn the_beam_is_found_from_a_field_free_rim() {
    let image = spoilt(|x, y| 1.0 + 0.3 * x + 0.1 * (4.0 * y).sin(), 1);
    let rim = Image::sampled(SIDE, SIDE, |x, y| f64::from(x.hypot(y) > 0.33));
    assert!(mend(Options::DEFAULT, &Images::new(image.view())).0.error(&ring(0.6)) > 0.5);
    let (field, report) = mend(
        with(Options::DEFAULT, |remedies| remedies.field_free = Some(rim.view())),
        &Images::new(image.view()),
    );
    under(field.error(&ring(0.6)), 0.1);
    assert_eq!(named(&report.reconstruction.diagnosis), []);
    close(report.remedies.beam_unevenness, 0.12, 0.2);
}

#[test]
fn a_field_free_region_that_cannot_serve_is_refused() {
    let image = spoilt(|_, _| 1.0, 1);
    let cases = [
        (Image::zeros(SIDE, SIDE), ErrorKind::EmptyImage),
        (Image::sampled(SIDE, SIDE, |x, y| f64::from(x.min(y) > 0.45)), ErrorKind::TooFewPixels),
        (Image::sampled(SIDE, SIDE, |_, _| 1.0), ErrorKind::AllMasked),
        (Image::sampled(SIDE, SIDE - 1, |x, _| f64::from(x > 0.0)), ErrorKind::ShapeMismatch),
    ];
    for (marks, kind) in cases {
        let remedies = with(Options::DEFAULT, |remedies| remedies.field_free = Some(marks.view()));
        let error =
            recover(&setup(), &analysis::Options::DEFAULT, &remedies, &Images::new(image.view()))
                .unwrap_err();
        assert_eq!((error.kind(), error.argument()), (kind, "field_free"));
    }
}

#[test]
fn an_open_boundary_recovers_a_potential_that_vanishes_on_the_edge() {
    use std::f64::consts::TAU;
    // Its flux across the edge is what a closed boundary gets wrong.
    let (k, size) = (2.0 * TAU, 1e-4);
    let truth = Pair::sampled(SIDE, SIDE, |x, y| {
        [(k * x).cos() * (k * y).sin(), (k * x).sin() * (k * y).cos()]
            .map(|part| part * size * frame_angle())
    });
    let image =
        Image::sampled(SIDE, SIDE, |x, y| 1.0 + 2.0 * size * k * (k * x).sin() * (k * y).sin());
    let (closed, open) = (
        mend(Options::DEFAULT, &Images::new(image.view())).0,
        mend(
            with(Options::DEFAULT, |remedies| remedies.open_boundary = true),
            &Images::new(image.view()),
        ),
    );
    under(open.0.error(&truth), 0.02);
    close(
        open.1.reconstruction.diagnosis.budget.edge / open.1.reconstruction.diagnosis.field_rms,
        closed.error(&truth),
        0.1,
    );
}

#[test]
fn cleaning_drops_hot_pixels_and_spares_a_focus() {
    let cleaning = with(Options::DEFAULT, |remedies| remedies.clean = true);
    let sound = noisy(&means(0.95), 1);
    assert_eq!(mend(cleaning, &Images::new(sound.view())).1.remedies.cleaned_pixels, 0);
    let hot = with(spoilt(|_, _| 1.0, 1), |image| {
        image.data.iter_mut().skip(300).step_by(1777).for_each(|value| *value = 4e4)
    });
    let (field, report) = mend(cleaning, &Images::new(hot.view()));
    assert!((10..=14).contains(&report.remedies.cleaned_pixels), "{:?}", report.remedies);
    under(field.error(&ring(0.6)), 0.05);
}

#[test]
fn a_background_is_subtracted_and_its_noise_is_counted() {
    let (clear, fogged) = (noisy(&means(0.6), 1), noisy(&means(0.6).map(|mean| mean + 1200.0), 1));
    let (field, report) = mend(
        with(Options::DEFAULT, |remedies| remedies.background = 1200.0),
        &Images::new(fogged.view()),
    );
    under(field.error(&ring(0.6)), 0.08);
    close(
        report.reconstruction.diagnosis.budget.noise,
        2.0 * diagnose(&Images::new(clear.view())).budget.noise,
        0.05,
    );
}

#[test]
fn a_shift_a_turn_and_a_zoom_are_found_to_a_fraction_of_a_pixel() {
    for (shift, turn, zoom) in
        [([2.3, -1.6], 0.0, 0.0), ([-7.4, 4.2], 0.06, -0.03), ([0.4, 0.0], -0.04, 0.02)]
    {
        let (sin, cos) = f64::sin_cos(turn);
        let moved = Image::sampled(SIDE, SIDE, |x, y| {
            let [x, y] = [x - shift[0] / SIDE as f64, y - shift[1] / SIDE as f64]
                .map(|part| part / (1.0 + zoom));
            0.6 * spot(cos * x + sin * y, cos * y - sin * x)
        });
        let (fixed, moved) = (noisy(&Image::sampled(SIDE, SIDE, spot), 1), noisy(&moved, 2));
        let found = remedy::register(
            &setup(),
            fixed.view(),
            moved.view(),
            &mut dirty(remedy::register_workspace_size(SIDE, SIDE)),
        )
        .unwrap();
        under((found.shift[0] - shift[0]).hypot(found.shift[1] - shift[1]), 0.1);
        under((found.turn - turn).abs(), 0.006);
        under((found.zoom - zoom).abs(), 0.002);
    }
    let flat = [1, 2].map(|seed| noisy(&Image::sampled(SIDE, SIDE, |_, _| 400.0), seed));
    assert!(
        remedy::register(
            &setup(),
            flat[0].view(),
            flat[1].view(),
            &mut dirty(remedy::register_workspace_size(SIDE, SIDE))
        )
        .is_err()
    );
}

#[test]
fn a_high_pass_corrects_a_reference_and_says_what_it_removed() {
    let reference = Image::sampled(SIDE, SIDE, |x, _| 1.0 + 0.3 * (60.0 * x).sin());
    let image = reference.zip(
        &Image::sampled(SIDE, SIDE, |_, y| 1.0 + 0.1 * (std::f64::consts::PI * y).sin()),
        |a, b| a * b,
    );
    let images =
        with(Images::new(image.view()), |images| images.reference = Some(reference.view()));
    let filtering = with(analysis::Options::DEFAULT, |options| options.high_pass = 0.3 * MM);
    let [plain, filtered] = [analysis::Options::DEFAULT, filtering].map(|options| {
        recover(&setup(), &options, &Options::DEFAULT, &images).unwrap().1.reconstruction.diagnosis
    });
    under(filtered.field_rms, 0.05 * plain.field_rms);
    close(filtered.filtered_field, plain.field_rms, 0.1);
}

#[test]
fn blur_is_removed_without_a_depth() {
    let (source, setup) =
        (Source::Gaussian { fwhm: 0.04 * MM }, with(setup(), |setup| setup.depth = 0.0));
    let image = blurred(
        &setup,
        &with(filter::Options::DEFAULT, |options| options.source = source),
        &means(0.6),
        None,
    );
    let [plain, sharpened] = [Source::Point, source].map(|source| {
        let options = with(analysis::Options::DEFAULT, |options| options.source = source);
        recover(&setup, &options, &Options::DEFAULT, &Images::new(image.view()))
            .unwrap()
            .0
            .error(&ring(0.6))
    });
    under(sharpened, 0.4 * plain);
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn moving_an_image_keeps_its_flux(x in -6.0..6.0, y in -6.0..6.0, turn in -3.0..3.0, zoom in -0.3..2.0) {
        let image = Image::sampled(96, 96, |x, y| (-(x * x + y * y) / 0.008).exp());
        let mut moved = Image::zeros(96, 96);
        remedy::move_image(&setup(), &Motion::new([x, y], turn, zoom), image.view(), moved.view_mut()).unwrap();
        close(moved.map(|value| value.max(0.0)).sum(), image.sum(), 2e-3);
    }
}
