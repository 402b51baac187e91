//! Blur, diffusion, noise and film.

use crate::reconstruct::frame;
use crate::{scatter, seeded};
use pradkit_core::units::*;
use pradkit_core::{Array, ArrayMut, Precision, Source, filter};
use pradkit_tests::*;
use proptest::prelude::*;
use std::f64::consts::PI;

fn kernel(source: Source, width: f64) -> filter::Options {
    with(filter::Options::DEFAULT, |options| {
        (options.source, options.diffusion_width) = (source, width)
    })
}

/// Unit flux in the middle of 81² pixels, on a detector 20 mm wide.
fn point() -> Image {
    Image::indexed(81, 81, |row, column| f64::from(u8::from((row, column) == (40, 40))))
}

fn profile(density: impl Fn(f64) -> f64) -> Image {
    Image::sampled(81, 81, |x, y| density(20.0 * MM * x.hypot(y)) * (20.0 * MM / 81.0).powi(2))
}

#[test]
fn a_point_spreads_into_each_kernel() {
    let (setup, delta, b) = (frame(81, 81), 1.5 * MM, 19.0 * 250.0 * UM);
    let diffused = profile(|r| (-(r / delta).powi(2)).exp() / (PI * delta * delta));
    for set in instruction_sets() {
        for (precision, limit) in [(Precision::F64, 1e-9), (Precision::F32, 1e-5)] {
            let options = with(kernel(Source::Point, delta), |o| {
                (o.instruction_set, o.precision) = (set, precision)
            });
            under(
                blurred(&setup, &options, &point(), None).distance(&diffused) / diffused.rms(),
                limit,
            );
        }
    }
    // The width that counts is the one where the flux starts.
    let widths = Image::sampled(81, 81, |x, _| delta * (1.0 + 1.7 * x));
    under(
        blurred(&setup, &filter::Options::DEFAULT, &point(), Some(&widths)).distance(&diffused)
            / diffused.rms(),
        0.02,
    );
    let ball = profile(|r| 1.5 * (1.0 - (r / b).powi(2)).max(0.0).sqrt() / (PI * b * b));
    under(
        blurred(&setup, &kernel(Source::Sphere { radius: 250.0 * UM }, 0.0), &point(), None)
            .distance(&ball)
            / ball.rms(),
        0.03,
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn kernels_conserve_flux_and_keep_it_positive(rows in 1..40usize, columns in 1..40usize, radius in 1e-7..2e-3, delta in 0.0..0.03, varying: bool, seed: u64) {
        let mut next = scatter(seed);
        let image = with(Image::indexed(rows, columns, |_, _| next().max(0.0)), |image| image.data[0] = 1.0);
        let widths = Image::indexed(rows, columns, |_, _| 0.1 * delta * next().abs());
        let result = blurred(&frame(rows, columns), &kernel(Source::Sphere { radius }, delta), &image, varying.then_some(&widths));
        close(result.sum(), image.sum(), 1e-12);
        prop_assert!(result.data.iter().all(|&flux| flux >= 0.0));
    }
}

#[test]
fn deblurring_approaches_the_sharp_image() {
    let (setup, options) = (frame(81, 81), kernel(Source::Gaussian { fwhm: 60.0 * UM }, 0.0));
    let sharp = profile(|r| 1.0 + 5.0 * (-(r / (1.5 * MM)).powi(2)).exp());
    let seen = blurred(&setup, &options, &sharp, None);
    let error = |steps| {
        let mut result = seen.clone();
        filter::deblur(
            &setup,
            &options,
            seen.view(),
            steps,
            result.view_mut(),
            &mut dirty(filter::workspace_size(81, 81, &options)),
        )
        .unwrap();
        result.distance(&sharp) / seen.distance(&sharp)
    };
    close(error(0), 1.0, 1e-9);
    under(error(10), 0.1);
}

#[test]
fn the_source_estimate_halves_a_wave_of_the_stated_length() {
    let wave = |size: f64| Image::sampled(8, 64, |x, _| 100.0 + size * (8.0 * PI * x).cos());
    let (options, mut result) = (filter::Options::DEFAULT, Image::zeros(8, 64));
    let mut workspace = dirty(filter::workspace_size(8, 64, &options));
    filter::estimate_source(
        &frame(8, 64),
        &options,
        wave(10.0).view(),
        None,
        0.25 * MM,
        result.view_mut(),
        &mut workspace,
    )
    .unwrap();
    under(result.distance(&wave(5.0)), 1e-6);
}

#[test]
fn noise_has_the_variance_of_its_mean() {
    for mean in [0.3, 20.0, 1e10] {
        let means = Image::sampled(200, 200, |_, _| mean);
        close(super::chi_squared(&noisy(&means, 3), &means), 1.0, 0.04);
        assert_ne!(noisy(&means, 3), noisy(&means, 4));
    }
}

#[test]
fn film_density_is_converted_through_the_calibration() {
    let (scan, table, mut counts) =
        ([60_000u16, 50_000, 5000, 500, 5], [0.0, 0.0, 0.5, 100.0, 2.5, 900.0], [0.0f64; 5]);
    let (scan, table) = (Array::new(&scan, &[5]).unwrap(), Array::new(&table, &[3, 2]).unwrap());
    assert_eq!(
        filter::convert_film(scan, 5e4, table, ArrayMut::new(&mut counts, &[5]).unwrap()),
        Ok(1)
    );
    assert!(counts[..4] == [0.0, 0.0, 300.0, 700.0] && counts[4].is_nan(), "{counts:?}");
}
