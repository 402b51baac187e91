//! What the operator must do, for each kind of exposure.

extern crate std;

use super::camera::{self, Camera, Line, Machine};
use super::screen::{Care, PAD};
use super::{Level, Plate, Record};
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::field::{Field, Model, Scene};
use crate::filter::kernel::Kernel;
use crate::forward::trace::{self, Shot};
use crate::numeric::descent::dot;
use crate::numeric::parallel::Serial;
use crate::numeric::random::{Key, Purpose};
use crate::setup::rays::Rays;
use crate::units::{MEV, MM};
use crate::{ArrayMut, Beam, InstructionSet, Precision, Setup, Source};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::{vec, vec::Vec};

const FRAME: Frame = Frame { rows: 28, columns: 32 };
const LEVEL: Level = Level { nodes: Frame { rows: 73, columns: 81 }, pitch: 0.5, aspect: 1.0 };
const CARE: Care = Care { coarseness: 2.0, most_counts: 1e12, outlier: Some(3.0), ..Care::PLAIN };

/// Each bit of a kind adds one thing: oblique rays off the axis, a spectrum, a wide source, a mask.
const KINDS: u8 = 16;

fn setup(kind: u8) -> Setup {
    let mut setup = Setup::new(0.01, 0.09, 0.3 * MM, Beam::protons(10.0 * MEV));
    setup.centre = if kind & 1 == 0 { [0.0; 2] } else { [30.0 * MM, -20.0 * MM] };
    setup
}

fn machine() -> Machine<'static> {
    (InstructionSet::Auto.checked().unwrap(), &Serial)
}

fn with_camera(kind: u8, counts: &mut [f32], check: impl FnOnce(&mut [Camera<'_>])) {
    let source = if kind & 4 == 0 { Source::Point } else { Source::Gaussian { fwhm: 0.08 * MM } };
    let record = Record {
        source: Kernel::source(&setup(kind), source),
        gain: 1.0,
        shape: FRAME.shape().map(|side| side as u32),
        zoom: [1.0; 2],
        centre: [16.0, 14.0],
        strengths: [1.0, 0.0],
        mean: 1000.0,
        has_reference: 0,
    };
    if kind & 8 != 0 {
        counts[300..306].fill(f32::NAN);
    }
    let need = camera::need(&record, LEVEL, 1, CARE);
    let mut room = vec![0xff; need.bytes().unwrap()];
    let mut arena = Arena::new(&mut room, need).unwrap();
    let plate = Plate { record: &record, counts, reference: &[] };
    let rays = Rays::new(&setup(kind), FRAME, false);
    let mut camera = Camera::new(&plate, rays, (LEVEL, 1), CARE, machine().0, &mut arena);
    if kind & 2 != 0 {
        let lines =
            [(1.0, 0.7), (0.5, 0.3)].map(|(own, share)| Line { strengths: [own, 0.0], share });
        camera.spectrum = lines.into_iter().collect();
    }
    check(&mut [camera]);
}

/// A smooth random map, which vanishes well within the frame.
fn bumps(seed: u64, size: f32) -> Vec<f32> {
    let mut random = Key(seed, Purpose::Search).stream(0);
    let [a, b, c] = [(); 3].map(|()| random.uniform() as f32);
    let value = |[x, y]: [f32; 2]| {
        size * libm::sinf(0.5 * (a * x + b * y) + 6.0 * c) * libm::expf(-(x * x + y * y) / 20.0)
    };
    LEVEL.nodes.indices().map(|index| value(LEVEL.point(index))).collect()
}

/// Sets the logarithm of the beam, and the displacement along x and y.
fn aim(camera: &mut Camera<'_>, maps: &[Vec<f32>; 3]) {
    for (line, logarithms) in camera.beam().zip(maps[0].chunks(LEVEL.nodes.columns)) {
        line.iter_mut().zip(logarithms).for_each(|(flux, own)| *flux = libm::expf(*own));
    }
    camera.aim(0, [&maps[1], &maps[2]], 1.0);
}

fn image(cameras: &mut [Camera<'_>], maps: &[Vec<f32>; 3]) -> Vec<f32> {
    aim(&mut cameras[0], maps);
    camera::expose(cameras, machine());
    cameras[0].screen.merge();
    cameras[0].screen.record();
    cameras[0].screen.model.to_vec()
}

/// The gradient with respect to the three maps, from that in the screen's model.
fn pulls(cameras: &mut [Camera<'_>]) -> [Vec<f32>; 3] {
    camera::pull(cameras, machine());
    let [mut x, mut y] = [(); 2].map(|()| vec![0.0; LEVEL.nodes.pixels()]);
    cameras[0].unaim(0, [&mut x, &mut y], 1.0);
    [cameras[0].beam_pulls().flatten().copied().collect(), x, y]
}

fn moved(maps: &[Vec<f32>; 3], which: usize, change: &[f32], step: f32) -> [Vec<f32>; 3] {
    let mut maps = maps.clone();
    maps[which].iter_mut().zip(change).for_each(|(value, change)| *value += step * change);
    maps
}

#[test]
fn the_adjoint_is_that_of_the_image_s_change_and_gives_the_misfit_s_slope() {
    const STEP: f32 = 0.02;
    for kind in 0..KINDS {
        with_camera(kind, &mut [1000.0; FRAME.pixels()], |cameras| {
            let maps = [bumps(1, 0.3), bumps(2, 4.0), bumps(3, 4.0)];
            aim(&mut cameras[0], &maps);
            cameras[0].count_rays(machine().0);
            for which in 0..3 {
                let change = bumps(4 + which as u64, 1.0);
                let [after, before] = [STEP, -STEP].map(|step| moved(&maps, which, &change, step));
                let assert_near = |found: f64, expected: f64| {
                    assert!(
                        (found / expected - 1.0).abs() < 0.01,
                        "{kind} {which}: {found} {expected}"
                    )
                };

                // ⟨J u, v⟩ = ⟨u, Jᵀ v⟩, with J u itself as v, so that neither side is near 0.
                let [more, less] = [&after, &before].map(|maps| image(cameras, maps));
                let forward: Vec<f32> =
                    more.iter().zip(less).map(|(a, b)| (a - b) / (2.0 * STEP)).collect();
                image(cameras, &maps);
                cameras[0].screen.model.copy_from_slice(&forward);
                cameras[0].screen.unrecord();
                assert_near(dot(&change, &pulls(cameras)[which]), dot(&forward, &forward));

                let [after, before] =
                    [STEP, -STEP].map(|step| moved(&maps, which, &maps[which], 0.2 * step));
                let [more, less, _] = [&after, &before, &maps].map(|maps| {
                    image(cameras, maps);
                    cameras[0].screen.compare();
                    cameras[0].screen.misfit
                });
                assert_near(
                    dot(&maps[which], &pulls(cameras)[which]),
                    (more - less) / f64::from(0.4 * STEP),
                );
            }
        });
    }
}

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_field_within_the_frame_conserves_the_flux(seed in 0..1u64 << 40, size in 0.0f32..5.0, kind in 0..KINDS / 2) {
        with_camera(kind, &mut [1000.0; FRAME.pixels()], |cameras| {
            let [with, without] = [size, 0.0].map(|size| {
                let maps = [bumps(seed, 0.5), bumps(seed + 1, size), bumps(seed + 2, size)];
                aim(&mut cameras[0], &maps);
                cameras[0].count_rays(machine().0);
                image(cameras, &maps).into_iter().map(f64::from).sum::<f64>()
            });
            assert!((with / without - 1.0).abs() < 1e-4);
        });
    }
}

#[test]
fn its_image_of_a_thin_field_is_the_tracer_s() {
    const PROTONS: u64 = 600_000;
    let (setup, tesla, radius) = (setup(0), 14.0, 0.15 * MM);
    let fields = [Field::new(Model::Cocoon { strength: tesla, radius }, [MM; 3])];
    let mut storage = vec![0; Scene::storage_size(&fields, Precision::F32).unwrap()];
    let scene = Scene::new(&fields, Precision::F32, &mut storage).unwrap();
    let mut counts = vec![0.0f32; FRAME.pixels()];
    let outputs = trace::Outputs::new(ArrayMut::new(&mut counts, &FRAME.shape()).unwrap());
    let room = &mut vec![0; trace::workspace_size()];
    trace::run(&scene, &Shot::new(setup, PROTONS), 0..PROTONS, &outputs, room).unwrap();

    // Its ∫B dz is √π B r exp(−r²/radius²) around the axis, which pushes protons inward.
    let width = (radius / setup.object_pixel()[0]) as f32;
    let push = -(libm::sqrt(core::f64::consts::PI) * tesla * setup.lever_arm()
        / setup.beam.rigidity()) as f32;
    let shifts = [0, 1].map(|axis| {
        let shift = |at @ [x, y]: [f32; 2]| {
            push * at[axis] * libm::expf(-(x * x + y * y) / (width * width))
        };
        LEVEL.nodes.indices().map(|index| shift(LEVEL.point(index))).collect::<Vec<_>>()
    });
    with_camera(0, &mut counts, |cameras| {
        let mut maps = [vec![0.0; LEVEL.nodes.pixels()], shifts[0].clone(), shifts[1].clone()];
        aim(&mut cameras[0], &maps);
        cameras[0].count_rays(machine().0);
        let made: f32 = image(cameras, &maps).iter().sum();
        let screen = &cameras[0].screen;
        let seen: f32 = screen.roots.iter().map(|root| root * root - 0.375).sum();
        assert!(screen.roots[(PAD + 14) * (32 + 2 * PAD) + PAD + 16].powi(2) > 2.0 * seen / 780.0);
        maps[0].fill(libm::logf(seen / made));
        image(cameras, &maps);
        let chi_squared = cameras[0].screen.chi_squared();
        assert!((0.7..1.4).contains(&chi_squared), "{chi_squared}");
    });
}
