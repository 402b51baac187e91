//! The bare pusher.

use crate::seeded;
use pradkit_core::forward::boris::{Particles, push};
use pradkit_core::units::SPEED_OF_LIGHT as C;
use pradkit_core::{Array, ArrayMut, InstructionSet, Species};
use pradkit_tests::*;
use proptest::prelude::*;
use std::f64::consts::TAU;

/// A position, then γv.
type State = [[f64; 3]; 2];

fn step(
    species: Species,
    dt: f64,
    [mut x, mut u]: State,
    [b, e]: State,
    set: InstructionSet,
) -> State {
    let mut particles = Particles::new(ArrayMut::new(&mut u, &[1, 3]).unwrap());
    particles.positions = ArrayMut::new(&mut x, &[1, 3]).ok();
    (particles.magnetic, particles.electric) =
        (Array::new(&b, &[1, 3]).ok(), Array::new(&e, &[1, 3]).ok());
    push(species, dt, &particles, set).unwrap();
    [x, u]
}

fn norm([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

fn vectors(size: f64) -> impl Strategy<Value = [f64; 3]> {
    prop::array::uniform3(-size..size)
}

fn determinant(mut matrix: [[f64; 6]; 6]) -> f64 {
    for pivot in 0..6 {
        for row in pivot + 1..6 {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            matrix[row] = std::array::from_fn(|i| matrix[row][i] - factor * matrix[pivot][i]);
        }
    }
    (0..6).map(|i| matrix[i][i]).product()
}

const AUTO: InstructionSet = InstructionSet::Auto;

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_magnetic_field_keeps_the_speed_on_every_path(u in vectors(5.0 * C), b in vectors(1e3)) {
        let ends: Vec<State> = instruction_sets()
            .map(|set| (0..100).fold([[0.0; 3], u], |state, _| step(Species::PROTON, 1e-11, state, [b, [0.0; 3]], set)))
            .collect();
        for end in &ends {
            close(norm(end[1]), norm(u), 1e-14);
            under(norm([0, 1, 2].map(|i| end[1][i] - ends[0][1][i])), 1e-13 * norm(u));
        }
    }

    #[test]
    fn a_negative_step_undoes_the_kick(u in vectors(2.0 * C), b in vectors(1e3), e in vectors(1e11)) {
        let there = step(Species::PROTON, 1e-11, [[0.0; 3], u], [b, e], AUTO);
        let back = step(Species::PROTON, -1e-11, there, [b, e], AUTO)[1];
        under(norm([0, 1, 2].map(|i| back[i] - u[i])), 1e-14 * C);
    }

    /// In fields that vary in space, with positions in millimetres and momenta in units of c.
    #[test]
    fn a_step_keeps_the_volume_of_phase_space(x in vectors(1.0), u in vectors(1.0), b in vectors(500.0), e in vectors(5e10)) {
        let map = |point: [f64; 6]| {
            let [x, y, z, ..] = point;
            let fields = [b.map(|b| b * (x + y * z).cos()), e.map(|e| e * (z - x * y).sin())];
            let state = [[x, y, z].map(|x| 1e-3 * x), [3, 4, 5].map(|i| C * point[i])];
            let [x, u] = step(Species::PROTON, 3e-12, state, fields, AUTO);
            [1e3 * x[0], 1e3 * x[1], 1e3 * x[2], u[0] / C, u[1] / C, u[2] / C]
        };
        let jacobian = std::array::from_fn(|axis| {
            let [high, low] = [1e-5, -1e-5].map(|h| map(with([x[0], x[1], x[2], u[0], u[1], u[2]], |point| point[axis] += h)));
            std::array::from_fn(|i| (high[i] - low[i]) / 2e-5)
        });
        close(determinant(jacobian), 1.0, 1e-8);
    }
}

#[test]
fn protons_and_electrons_circle_at_the_gyroradius_in_opposite_senses() {
    for species in [Species::PROTON, Species::ELECTRON] {
        let (u, b) = (2.0 * C, 7.0);
        let radius = species.mass * u / (species.charge * b);
        let dt = TAU * radius.abs() * 5f64.sqrt() / u / 2000.0;
        let half_turn = (0..1000).fold([[0.0; 3], [u, 0.0, 0.0]], |state, _| {
            step(species, dt, state, [[0.0, 0.0, b], [0.0; 3]], AUTO)
        });
        close(half_turn[0][1], -2.0 * radius, 1e-5);
    }
}

#[test]
fn both_charges_drift_at_e_cross_b() {
    for species in [Species::PROTON, Species::ELECTRON] {
        let (b, e) = (2.0, 1e5);
        let dt = TAU * species.mass / (species.charge.abs() * b) / 500.0;
        let end = (0..2000).fold([[0.0; 3]; 2], |state, _| {
            step(species, dt, state, [[0.0, 0.0, b], [0.0, e, 0.0]], AUTO)
        });
        close(end[0][0] / (2000.0 * dt), e / b, 1e-4);
    }
}
