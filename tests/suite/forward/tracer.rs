//! Whole exposures.

use super::{chi_squared, cocoon, uniform};
use crate::reconstruct::frame;
use crate::seeded;
use pradkit_core::field::{Field, Model, Scene};
use pradkit_core::forward::trace::{Aim, Outputs, Route, Shot};
use pradkit_core::reconstruct::{Images, Options};
use pradkit_core::units::*;
use pradkit_core::{Aperture, ApertureShape, ArrayMut, ErrorKind, Precision, Source, Tally};
use pradkit_tests::*;
use proptest::prelude::*;
use std::ops::Range;

fn turbulence() -> Volume {
    random_field(&paper::options(1.0, 5), [24, 30, 32], paper::CUBE)
}

fn add(
    scene: &Scene<'_>,
    shot: &Shot<'_>,
    range: Range<u64>,
    image: ArrayMut<'_>,
) -> pradkit_core::Result<Tally> {
    expose(scene, shot, range, &Outputs::new(image))
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_proton_is_counted_once_however_the_run_is_split(protons in 1..6000u64, cut in 0.0..1.0, power in 0.0..3.5, seed: u64, mesh: bool) {
        let volume = turbulence();
        let stage = Stage::new(&[volume.field(paper::CUBE, 10f64.powf(power))], Precision::F32);
        let shot = with(Shot::new(frame(16, 16), protons), |shot| {
            (shot.seed, shot.source, shot.max_steps) = (seed, Source::Sphere { radius: 30.0 * UM }, 300);
            shot.aperture = mesh.then_some(Aperture::new(ApertureShape::Mesh { pitch: 90.0 * UM, wire: 20.0 * UM }, 5.0 * MM));
        });
        let (whole, tally) = stage.image(&shot, [16, 16]);
        prop_assert_eq!(tally.detected + tally.missed + tally.blocked + tally.turned_back + tally.trapped, protons);
        prop_assert_eq!(whole.sum(), tally.detected as f64);
        let (cut, mut parts) = ((cut * protons as f64) as u64, Image::zeros(16, 16));
        let mut sum = add(&stage.scene(), &shot, cut..protons, parts.view_mut()).unwrap();
        sum += add(&stage.scene(), &shot, 0..cut, parts.view_mut()).unwrap();
        prop_assert_eq!((parts, sum), (whole, tally));
    }
}

#[test]
fn every_instruction_set_and_precision_gives_the_portable_deflection() {
    let volume = turbulence();
    let scenes = [
        vec![volume.field(paper::CUBE, 20.0)],
        vec![volume.field(paper::CUBE, 20.0), uniform([3.0; 3], [1e8; 3]), cocoon(9.0)],
    ];
    for fields in scenes {
        let trace = |precision, set| {
            let shot = with(Shot::new(frame(20, 27), 1), |shot| shot.instruction_set = set);
            Stage::new(&fields, precision).deflection(&shot, Route::Traced, [20, 27])
        };
        let portable = trace(Precision::F64, instruction_sets().next().unwrap());
        for set in instruction_sets() {
            under(trace(Precision::F64, set).error(&portable), 1e-11);
            under(trace(Precision::F32, set).error(&portable), 2e-4);
        }
    }
}

#[test]
fn an_empty_scene_gives_poisson_counts_at_every_scale() {
    let (image, _) = Stage::new(&[], Precision::F32)
        .image(&Shot::new(frame(128, 128), 128 * 128 * 40), [128, 128]);
    for block in [1, 2, 4, 8] {
        let (side, mean) = (128 / block, 40.0 * (block * block) as f64);
        let sums = Image::indexed(side, side, |j, i| {
            Image::indexed(block, block, |y, x| image.at(j * block + y, i * block + x)).sum()
        });
        close(chi_squared(&sums, &sums.map(|_| mean)), 1.0, 3.0 * 2f64.sqrt() / side as f64);
    }
}

#[test]
fn traced_and_mapped_images_agree_within_noise_when_mu_is_small() {
    let volume = turbulence();
    let (stage, setup) =
        (Stage::new(&[volume.field(paper::CUBE, 0.5)], Precision::F32), frame(48, 48));
    let (traced, _) = stage.image(&Shot::new(setup, 48 * 48 * 1000), [48, 48]);
    let straight = stage.deflection(&Shot::new(frame(192, 192), 1), Route::Straight, [192, 192]);
    close(chi_squared(&traced, &deposit(&setup, &straight, [48, 48], 1000.0, None)), 1.0, 0.1);
    assert!(chi_squared(&traced, &traced.map(|_| 1000.0)) > 3.0);
}

#[test]
fn simulating_then_reconstructing_returns_the_field() {
    let (stage, shot) =
        (Stage::new(&[cocoon(-30.0)], Precision::F32), Shot::new(frame(80, 80), 3_000_000));
    let (found, _) =
        invert(&shot.setup, &Options::DEFAULT, &Images::new(stage.image(&shot, [80, 80]).0.view()));
    let size = 30.0 * std::f64::consts::PI.sqrt() * MM / shot.setup.beam.rigidity();
    under(
        found.error(&Pair::sampled(80, 80, |x, y| {
            [x, y].map(|along| size * along * (-(x * x + y * y) / 0.0144).exp())
        })),
        0.08,
    );
}

#[test]
fn a_function_stands_in_for_a_grid_and_its_nan_is_refused() {
    let shot = Shot::new(frame(16, 16), 4000);
    let stage = Stage::new(&[Field::new(Model::Function, [MM; 3])], Precision::F64);
    let (mut image, steady) = (Image::zeros(16, 16), |_, _| [[3.0, 0.0, 0.0], [1e8, 0.0, 0.0]]);
    add(&stage.scene().with_function(&steady), &shot, 0..4000, image.view_mut()).unwrap();
    let (wanted, _) = Stage::new(&[uniform([3.0, 0.0, 0.0], [1e8, 0.0, 0.0])], Precision::F64)
        .image(&shot, [16, 16]);
    under(image.zip(&wanted, |a, b| (a - b).abs()).sum(), 2.0);
    let refusal = add(
        &stage.scene().with_function(&|_, _| [[f64::NAN; 3]; 2]),
        &shot,
        0..4000,
        image.view_mut(),
    );
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::NotFinite);
}

#[test]
fn counts_pass_ten_billion_and_a_full_pixel_is_reported() {
    let stage = Stage::new(&[], Precision::F32);
    let shot = with(Shot::new(frame(1, 1), 20_000_000_000), |shot| {
        shot.aim = Aim::Rectangle { size: [0.5 * MM; 2] }
    });
    let (range, mut wide, mut narrow) =
        (15_000_000_000..15_000_001_000, [10_000_000_000i64], [65_000u16]);
    add(&stage.scene(), &shot, range.clone(), ArrayMut::new(&mut wide, &[1, 1]).unwrap()).unwrap();
    let tally =
        add(&stage.scene(), &shot, range, ArrayMut::new(&mut narrow, &[1, 1]).unwrap()).unwrap();
    assert_eq!((wide, narrow, tally.saturated), ([10_000_001_000], [u16::MAX], 465));
}
