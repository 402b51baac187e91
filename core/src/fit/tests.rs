//! The forward model and its adjoint.

extern crate std;

use super::cursor::Phase;
use super::stage::Stage;
use super::state::plates;
use super::unknowns::Unknowns;
use super::{Exposure, Fit, Options, workspace_size};
use crate::numeric::parallel::Serial;
use crate::numeric::random::{Key, Purpose};
use crate::units::MEV;
use crate::{Array, Beam, InstructionSet, Setup, Source};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::vec::Vec;

const SHAPE: [usize; 2] = [37, 42];

/// Calls `check` with a problem and a random field, whose rms displacement is a few times `size`.
fn with_problem(
    seed: u64,
    size: f32,
    is_plain: bool,
    set: InstructionSet,
    check: impl FnOnce(&mut super::problem::Problem<'_>, &mut [f32]),
) {
    let mut random = Key(seed, Purpose::Search).stream(0);
    let mut counts: Vec<f64> =
        (0..SHAPE[0] * SHAPE[1]).map(|_| 100.0 + 50.0 * random.uniform()).collect();
    counts[300] = f64::NAN;
    let image = Array::new(&counts, &SHAPE).unwrap();
    let mut exposures = [15.0, 3.0, 6.0].map(|energy| {
        Exposure::new(Setup::new(0.01, 0.2, 1e-4, Beam::protons(energy * MEV)), image)
    });
    if !is_plain {
        exposures[1].source = Source::Gaussian { fwhm: 1e-5 };
        exposures[2].setup.pixel_width = 1.3e-4;
        exposures[2].reference = Some(image);
    }
    let options = Options { electric: !is_plain, instruction_set: set, ..Options::DEFAULT };
    let mut room = std::vec![0xff; workspace_size(&[SHAPE; 3], &options).unwrap()];
    Fit::new(&exposures, &options, &mut room).unwrap().suspend();
    let header = super::state::Header::load(&mut room).unwrap();
    assert!(header.cursor.phase() == Phase::Start);
    let (arrays, mut arena) = header.split(&mut room);
    let mut problem = Stage::rough(0, 1, 0).problem(
        &header,
        &plates(header.records(), &arrays.images),
        (set.checked().unwrap(), &Serial),
        &mut arena,
    );
    let (unknowns, mut values) = (problem.unknowns, std::vec![0.0; problem.unknowns.count()]);
    let mut draw = |size: f32| size * (random.uniform() as f32 - 0.5);
    if !is_plain {
        values[Unknowns::BEAM].fill_with(|| draw(0.05));
        values[Unknowns::shift(1)..Unknowns::shift(3)].fill_with(|| draw(2.0));
    }
    for part in 0..unknowns.parts {
        for (value, [n, m]) in values[unknowns.part(part)].iter_mut().zip(unknowns.modes.indices())
        {
            *value = if n.max(m) < 8 { draw(size) } else { 0.0 };
        }
    }
    problem.count_rays(&values);
    check(&mut problem, &mut values);
}

#[test]
fn the_gradient_matches_finite_differences() {
    let sets = [InstructionSet::Portable, InstructionSet::Avx2, InstructionSet::Avx512];
    for set in sets.into_iter().filter(|set| set.is_available()) {
        with_problem(3, 1.5, false, set, |problem, values| {
            let (mut gradient, mut spare) = (values.to_vec(), values.to_vec());
            problem.misfit(values, &mut gradient);
            let (columns, [first, second]) = (
                problem.unknowns.modes.columns,
                [0, 1].map(|part| problem.unknowns.part(part).start),
            );
            for at in [
                1,
                9,
                Unknowns::shift(1),
                Unknowns::shift(2) + 1,
                first + 3,
                first + 5 * columns,
                first + 9 * columns + 7,
                second + 4 * columns + 2,
            ] {
                let step = 2e-3;
                let mut moved = |change: f32| {
                    values[at] += change;
                    problem.misfit(values, &mut spare)
                };
                let slope = (moved(step) - moved(-2.0 * step)) / f64::from(2.0 * step);
                moved(step);
                let error = (slope - f64::from(gradient[at])).abs();
                assert!(
                    error < 0.01 * slope.abs() + 1.0 && slope.abs() > 10.0,
                    "{set:?} {at}: {slope} against {}",
                    gradient[at]
                );
            }
        });
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_canvas_that_catches_every_ray_holds_all_the_flux(seed: u64, size in 0.0f32..6.0) {
        with_problem(seed, size, true, InstructionSet::Auto, |problem, values| {
            // Seen through a far smaller zoom, no ray can miss.
            for screen in &mut problem.screens {
                screen.throw.zoom = [0.15; 2];
            }
            values[..Unknowns::shift(3)][Unknowns::shift(0)..].fill(120.0);
            problem.expose(values);
            let cells = (problem.level.nodes.rows - 1) * (problem.level.nodes.columns - 1);
            for screen in &problem.screens {
                let caught: f64 = screen.canvases.iter().flat_map(|canvas| canvas.iter()).map(|&flux| f64::from(flux)).sum();
                assert!((caught / (f64::from(screen.weights[0]) * cells as f64) - 1.0).abs() < 1e-4);
            }
        });
    }
}
