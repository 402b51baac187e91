//! Single flights through the tracer, against closed forms.

use super::{cocoon, hits, uniform};
use crate::reconstruct::frame;
use crate::seeded;
use pradkit_core::field::{Field, Grid, Model};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::units::*;
use pradkit_core::{Array, Beam, Fate, Precision, Species};
use pradkit_tests::*;
use proptest::prelude::*;

const BOTH: [Precision; 2] = [Precision::F32, Precision::F64];

/// The row of hits of a particle that starts at `position`, in millimetres.
fn fly(stage: &Stage, shot: Shot<'static>, position: [f64; 3], direction: [f64; 3]) -> [f64; 8] {
    let beam = shot.setup.beam;
    let speed =
        beam.momentum() / beam.species.mass / direction[0].hypot(direction[1]).hypot(direction[2]);
    let row = [position.map(|x| x * MM), direction.map(|part| part * speed)];
    let shot = with(shot, |shot| shot.particles = Array::new(row.as_flattened(), &[1, 6]).ok());
    hits(stage, &shot).0[0]
}

fn one() -> Shot<'static> {
    Shot::new(frame(32, 32), 1)
}

const AHEAD: [f64; 3] = [0.0, 0.0, 1.0];

/// The slope after a depth of uniform B_y, in which the path is an arc.
fn arc(beam: Beam, field: f64, depth: f64) -> f64 {
    -(field * depth / beam.rigidity()).asin().tan()
}

#[test]
fn a_slab_bends_either_charge_along_its_gyro_orbit() {
    for (beam, field) in
        [(Beam::protons(14.7 * MEV), 200.0), (Beam::new(Species::ELECTRON, 10.0 * MEV), 12.0)]
    {
        for precision in BOTH {
            let stage = Stage::new(&[uniform([0.0, field, 0.0], [0.0; 3])], precision);
            let hit =
                fly(&stage, with(one(), |shot| shot.setup.beam = beam), [0.0, 0.0, -5.0], AHEAD);
            let (slope, radius) = (arc(beam, field, MM), beam.rigidity() / field);
            close(hit[4], slope, 2e-4);
            close(
                hit[2],
                -radius * (1.0 - slope.atan().cos()) + slope * (19.0 * CM - 0.5 * MM),
                2e-4,
            );
        }
    }
}

#[test]
fn the_error_falls_with_the_square_of_the_step() {
    let stage =
        Stage::new(&[with(cocoon(1500.0), |field| field.size = [0.4 * MM; 3])], Precision::F64);
    let slope = |scale: f64| {
        fly(&stage, with(one(), |shot| shot.step_scale = scale), [0.07, 0.02, -3.0], AHEAD)[4]
    };
    let errors = [1.0, 0.25].map(|scale| (slope(scale) - slope(0.01)).abs());
    close((errors[0] / errors[1]).log(4.0), 2.0, 0.1);
}

#[test]
fn rays_along_faces_and_edges_from_inside_and_past_the_grid() {
    let volume = Volume::sampled([9, 5, 7], |_| [0.0, 1.0, 0.0]);
    let beam = one().setup.beam;
    for precision in BOTH {
        let stage = Stage::new(&[volume.field([MM; 3], 5.0)], precision);
        // The field bends them towards −x, so into the box.
        for (start, depth) in [
            ([0.5, 0.0, -2.0], 1.0),
            ([0.5, 0.5, -2.0], 1.0),
            ([0.0, -0.5, -0.5], 1.0),
            ([0.0; 3], 0.5),
            ([0.1, 0.2, 0.25], 0.25),
        ] {
            close(fly(&stage, one(), start, AHEAD)[4], arc(beam, 5.0, depth * MM), 1e-4);
        }
        let past = fly(&stage, one(), [0.6, 0.0, -2.0], AHEAD);
        assert_eq!((past[4], past[7]), (0.0, f64::from(Fate::Detected as i32)));
        close(past[2], 0.6 * MM, 1e-6);
        // One grazes a corner and nothing else; the other runs from corner to corner.
        under(fly(&stage, one(), [-0.5, 1.5, -1.5], [1.0, -1.0, 1.0])[4].abs(), 1e-5);
        close(
            fly(&stage, one(), [-1.0; 3], [1.0; 3])[4],
            -5.0 * MM / beam.rigidity() * 2.0 * 3f64.sqrt(),
            0.03,
        );
    }
}

#[test]
fn particles_are_turned_back_or_trapped() {
    for precision in BOTH {
        let fate = |field: Field<'_>, z: f64| {
            fly(&Stage::new(&[field], precision), one(), [0.0, 0.0, z], AHEAD)[7] as i32
        };
        assert_eq!(fate(uniform([0.0, 5e3, 0.0], [0.0; 3]), -2.0), Fate::TurnedBack as i32);
        assert_eq!(fate(uniform([0.0, 5e3, 0.0], [0.0; 3]), 0.0), Fate::Trapped as i32);
        assert_eq!(fate(uniform([0.0; 3], [0.0, 0.0, -15e9]), -2.0), Fate::TurnedBack as i32);
        assert_eq!(fate(uniform([0.0; 3], [0.0, 0.0, -14e9]), -2.0), Fate::Detected as i32);
    }
}

#[test]
fn straight_rays_integrate_the_cocoon_and_traced_ones_agree_when_it_is_weak() {
    let setup = with(frame(24, 24), |setup| {
        (setup.source_distance, setup.detector_distance) = (100.0, 1900.0)
    });
    let size = 2.0 * std::f64::consts::PI.sqrt() * MM / setup.beam.rigidity();
    let wanted = Pair::sampled(24, 24, |x, y| {
        [x, y].map(|along| -size * along * (-(x * x + y * y) / 0.0144).exp())
    });
    for precision in BOTH {
        let stage = Stage::new(&[cocoon(2.0)], precision);
        under(
            stage.deflection(&Shot::new(setup, 1), Route::Straight, [24, 24]).error(&wanted),
            1e-4,
        );
        under(stage.deflection(&Shot::new(setup, 1), Route::Traced, [24, 24]).error(&wanted), 1e-3);
    }
}

#[test]
fn a_fine_grid_inside_a_coarse_one_adds_to_it() {
    let volume = Volume::sampled([4, 3, 5], |_| [0.0, 1.0, 0.0]);
    let coarse = volume.field([8.0 * MM; 3], 0.5);
    let cells = with(Grid::magnetic(volume.view()).unwrap(), |grid| grid.cell_centred = true);
    let fine =
        with(Field::new(Model::Grid(cells), [MM, MM, 0.3 * MM]), |field| field.centre[2] = MM);
    let hit = fly(&Stage::new(&[coarse, fine], Precision::F64), one(), [0.0, 0.0, -9.0], AHEAD);
    close(hit[4], arc(one().setup.beam, 1.0, 4.3 * MM), 1e-6);
}

proptest! {
    #![proptest_config(seeded(32))]

    /// φ falls by E·Δx, which for a field along z is the same whatever B does to the path.
    #[test]
    fn the_energy_gained_is_the_charge_times_the_potential(e in -5e9..5e9, b in prop::array::uniform3(-80.0..80.0), negative: bool) {
        let sign = if negative { -1.0 } else { 1.0 };
        let shot = with(one(), |shot| shot.setup.beam.species.charge *= sign);
        let hit = fly(&Stage::new(&[uniform(b, [0.0, 0.0, e])], Precision::F64), shot, [0.0, 0.0, -2.0], AHEAD);
        close(hit[6] - 14.7 * MEV, sign * ELEMENTARY_CHARGE * e * MM, 1e-3);
    }

    #[test]
    fn a_reversed_particle_retraces_its_path_in_the_reversed_field(x in -0.2..0.2, y in -0.2..0.2, strength in -400.0..400.0f64) {
        let stage = |strength| Stage::new(&[cocoon(strength)], Precision::F64);
        let out = fly(&stage(strength), one(), [x, y, -190.0], AHEAD);
        close(out[6], 14.7 * MEV, 1e-13);
        let back = with(one(), |shot| shot.direction = [0.0, 0.0, -1.0]);
        let home = fly(&stage(-strength), back, [out[2] / MM, out[3] / MM, 190.0], [-out[4], -out[5], -1.0]);
        // Looking back along −z, the image's x is reversed.
        under((home[2] + x * MM).hypot(home[3] - y * MM), 1e-5 * out[2].hypot(out[3]));
    }
}
