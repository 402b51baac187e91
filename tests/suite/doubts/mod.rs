//! The checks, the error budget and the remedies, on a ring whose deflection is a closed form.

mod band;
mod checks;
mod others;
mod remedies;
mod verdict;

use pradkit_core::Setup;
use pradkit_core::diagnose::{Diagnosis, Kind};
use pradkit_core::reconstruct::{self, Images};
use pradkit_tests::*;

const SIDE: usize = 128;

fn setup() -> Setup {
    paper::setup(SIDE)
}

/// The deflection that shifts by a frame's width.
fn frame_angle() -> f64 {
    SIDE as f64 * setup().pixel_width / setup().detector_distance
}

/// A ring that just folds the beam at a `strength` of 1.
fn ring(strength: f64) -> Pair {
    let peak = strength * 0.06 / 0.858 * frame_angle();
    Pair::sampled(SIDE, SIDE, |x, y| {
        let r = x.hypot(y);
        [x, y].map(|part| peak * part / r * (-((r - 0.18) / 0.06).powi(2)).exp())
    })
}

fn means(strength: f64) -> Image {
    deposit(&setup(), &ring(strength), [SIDE; 2], 400.0, None)
}

/// The ring's image, times a pattern on the detector.
fn spoilt(pattern: impl Fn(f64, f64) -> f64, seed: u64) -> Image {
    noisy(&means(0.6).zip(&Image::sampled(SIDE, SIDE, pattern), |a, b| a * b), seed)
}

fn diagnose(images: &Images<'_>) -> Diagnosis {
    invert(&setup(), &reconstruct::Options::DEFAULT, images).1.diagnosis
}

fn named(diagnosis: &Diagnosis) -> Vec<Kind> {
    diagnosis.doubts().map(|doubt| doubt.kind).filter(|&kind| kind != Kind::Noise).collect()
}

/// A round beam with a soft edge, and an oval notch that shows how it is turned.
fn spot(x: f64, y: f64) -> f64 {
    let edge = |distance: f64| 1.0 / (1.0 + (distance / 0.01).exp());
    400.0 * (-(x * x + y * y) / 0.3).exp() * edge((x / 1.0).hypot(y / 0.85) - 0.44)
}
