//! The field in a band, against waves whose share of it is a closed form.

use super::{SIDE, frame_angle, setup};
use pradkit_core::reconstruct::Images;
use pradkit_core::units::{MM, UM};
use pradkit_core::verdict::{Claim, Kind};
use pradkit_core::{Precision, analysis, remedy};
use pradkit_tests::*;
use std::f64::consts::TAU;

fn peaked(x: f64, y: f64) -> f64 {
    (-((x - 0.1).powi(2) + y * y) / 0.2).exp()
}

/// A wave along x with so many `cycles` in the frame and this contrast, which stops at the edge.
fn wave(cycles: f64, contrast: f64) -> Pair {
    let peak = contrast * frame_angle() / (TAU * cycles);
    Pair::sampled(SIDE, SIDE, |x, _| [peak * (TAU * cycles * x).sin(), 0.0])
}

fn lit(deflection: &Pair, beam: impl Fn(f64, f64) -> f64) -> Image {
    let even = deposit(&setup(), deflection, [SIDE; 2], 1e5, None);
    even.zip(&Image::sampled(SIDE, SIDE, beam), |a, b| a * b)
}

fn below(length: f64, image: &Image) -> pradkit_core::Result<(Pair, analysis::Report)> {
    let options = with(analysis::Options::DEFAULT, |options| options.high_pass = length);
    recover(&setup(), &options, &remedy::Options::DEFAULT, &Images::new(image.view()))
}

#[test]
fn a_fine_field_comes_back_from_a_peaked_beam() {
    // It fades towards the edge, whose mirror would otherwise give it long scales too.
    let fade = Image::sampled(SIDE, SIDE, |x, _| (0.5 * TAU * x).cos().powi(2));
    let Pair(along, up) = wave(12.0, 0.2);
    let truth = Pair(along.zip(&fade, |a, b| a * b), up);
    let (found, report) = below(0.3 * MM, &noisy(&lit(&truth, peaked), 1)).unwrap();
    let band = report.band.unwrap();
    under(found.error(&truth), 0.08);
    assert!(band.diagnosis.claim.is_trusted() && band.b_rms > 0.0);
    // The whole field is another matter, since its long scales went with the beam.
    assert_eq!(report.reconstruction.diagnosis.claim, Claim::Doubtful);
    assert!(report.reconstruction.diagnosis.find(Kind::Beam).is_some());
}

#[test]
fn a_wave_of_the_band_s_own_length_is_halved_twice_and_doubted() {
    let truth = wave(8.0, 0.02);
    let (found, report) = below(MM / 8.0, &lit(&truth, |_, _| 1.0)).unwrap();
    // Its projection on the truth. The spline's differences take a little more than derivatives would.
    let dot = |a: &Pair, b: &Pair| a.0.zip(&b.0, |a, b| a * b).sum();
    let share = dot(&found, &truth) / dot(&truth, &truth);
    assert!((0.2..0.3).contains(&share), "{share}");
    assert!(!report.band.unwrap().diagnosis.claim.is_trusted());
}

#[test]
fn a_gaussian_beam_alone_shows_no_field() {
    let beam = Image::sampled(SIDE, SIDE, |x, y| 3000.0 * peaked(x, y));
    let rms = |image: &Image| below(0.25 * MM, image).unwrap().1.band.unwrap().diagnosis;
    let counted = rms(&noisy(&beam, 2));
    assert_eq!(counted.claim, Claim::NoField);
    // The budget counts the dim corners' noise in full, so it errs on the high side.
    assert!((1.0..1.4).contains(&(counted.budget.noise / counted.field_rms)));
    under(rms(&beam).field_rms, 0.01 * counted.field_rms);
}

#[test]
fn a_length_under_four_pixels_or_over_the_frame_is_refused() {
    let image = lit(&wave(12.0, 0.2), peaked);
    let pixel = MM / SIDE as f64;
    for (length, cause) in [(3.9 * pixel, "four pixels"), (1.01 * MM, "more than the frame")] {
        let error = below(length, &image).map(drop).unwrap_err();
        assert!(error.argument() == "high_pass" && error.to_string().contains(cause), "{error}");
    }
    assert!(below(4.0 * pixel, &image).is_ok() && below(MM, &image).is_ok());
}

#[test]
fn the_finest_band_fits_the_leanest_workspace_of_any_shape() {
    let plain = with(setup(), |setup| setup.depth = 0.0);
    let options = with(analysis::Options::DEFAULT, |options| {
        options.high_pass = 4.0 * plain.object_pixel()[0];
        options.reconstruction.lean = true;
        options.reconstruction.precision = Precision::F32;
    });
    for [rows, columns] in [[1, 4], [4, 1], [1, 300], [300, 1], [2, 77], [5, 5], [9, 8], [40, 33]] {
        let image = Image::sampled(rows, columns, |x, y| 100.0 * peaked(x, y));
        let found =
            recover(&plain, &options, &remedy::Options::DEFAULT, &Images::new(image.view()));
        under(found.unwrap().1.reconstruction.rms_deflection, 0.02 * frame_angle() / SIDE as f64);
    }
}

#[test]
fn the_gap_lies_between_the_beam_s_waves_and_the_field_s() {
    let gap = |image: &Image| {
        let mut room = dirty(analysis::gap_workspace_size(SIDE, SIDE));
        analysis::find_gap(&setup(), &Images::new(image.view()), &mut room).unwrap()
    };
    let wavy = |x: f64, y: f64| 0.02 * peaked(x, y) * (1.0 + 0.2 * (2.0 * TAU * y).cos());
    let found = gap(&noisy(&lit(&wave(16.0, 0.2), wavy), 3));
    assert!(found.is_clear && (70.0 * UM..0.4 * MM).contains(&found.length), "{found:?}");
    assert!(!gap(&noisy(&Image::sampled(SIDE, SIDE, |_, _| 500.0), 4)).is_clear);
}
