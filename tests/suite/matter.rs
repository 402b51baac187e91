//! Stopping, scattering and stacks, against PSTAR, Lynch and Dahl's angles and closed forms.

use crate::{mean, seeded};
use pradkit_core::field::{Field, Grid, Model};
use pradkit_core::forward::trace::{self, Aim, HIT_COLUMNS, Outputs, Shot};
use pradkit_core::matter::{Foil, Material, Medium};
use pradkit_core::stack::{self, CURVE_POINTS, Kind, Layer};
use pradkit_core::units::{EV, MEV, MM, UM};
use pradkit_core::{
    Aperture, ApertureShape, Array, Beam, ErrorKind, Precision, Setup, Species, Tally,
};
use pradkit_tests::*;
use proptest::prelude::*;

fn setup(mev: f64) -> Setup {
    Setup::new(0.01, 0.2, 0.02, Beam::protons(mev * MEV))
}

fn foil(name: &str, thickness: f64) -> Foil {
    Foil::new(Material::named(name).unwrap(), thickness)
}

/// The stopping power in MeV cm²/g, and the range in g/cm².
fn powers(material: Material, beam: Beam) -> [f64; 2] {
    let passage = Foil::new(material.with_density(1e3).unwrap(), UM)
        .passage(&with(setup(1.0), |setup| setup.beam = beam))
        .unwrap();
    [passage.stopping_power / MEV / 100.0, 100.0 * passage.range]
}

#[test]
fn ranges_are_pstars_and_bethes_formula_is_near_its_stopping_powers() {
    let Some(folder) = reference::folder() else { return };
    let formulas = [
        ("mylar", "C10H8O4"),
        ("kapton", "C22H10N2O5"),
        ("polystyrene", "CH"),
        ("water", "H2O"),
        ("aluminium", "Al"),
        ("iron", "Fe"),
        ("copper", "Cu"),
        ("tungsten", "W"),
        ("gold", "Au"),
    ];
    let mut worst = [0.0f64; 3];
    for line in std::fs::read_to_string(folder.join("pstar/protons.csv")).unwrap().lines().skip(1) {
        let (name, numbers) = line.split_once(',').unwrap();
        let [mev, stopping, range] =
            numbers.split(',').map(|number| number.parse::<f64>().unwrap()).collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        let formula =
            Material::from_formula(formulas.iter().find(|pair| pair.0 == name).unwrap().1).unwrap();
        let errors = [
            powers(Material::named(name).unwrap(), Beam::protons(mev * MEV))[1] / range,
            powers(formula, Beam::protons(mev * MEV))[0] / stopping,
        ];
        for (worst, (error, applies)) in worst.iter_mut().zip([
            (errors[0], (1.0..=100.0).contains(&mev)),
            (errors[1], mev >= 10.0),
            (errors[1], mev >= 1.0),
        ]) {
            *worst = if applies { worst.max((error - 1.0).abs()) } else { *worst };
        }
    }
    println!("{worst:?}");
    under(worst[0], 0.02);
    under(worst[1], 0.05);
}

/// The figures are NIST's, from PSTAR and ASTAR.
#[test]
fn other_elements_and_species_match_nist() {
    let alphas = |mev: f64| Beam::new(Species::ALPHA, mev * MEV);
    for (name, beam, wanted) in [
        ("beryllium", Beam::protons(3.0 * MEV), 97.81),
        ("titanium", Beam::protons(3.0 * MEV), 70.8),
        ("silver", Beam::protons(15.0 * MEV), 17.32),
        ("lead", Beam::protons(5.0 * MEV), 27.39),
        ("gold", alphas(10.0), 165.1),
        ("copper", alphas(4.0), 483.8),
    ] {
        close(powers(Material::named(name).unwrap(), beam)[0], wanted, 0.07);
    }
    let range = |beam| powers(Material::named("cr-39").unwrap(), beam)[1];
    close(
        range(Beam::new(Species::DEUTERON, 20.0 * MEV)),
        2.0 * range(Beam::protons(10.0 * MEV)),
        0.003,
    );
}

#[test]
fn a_table_of_ones_own_is_used_and_limits_are_kept() {
    // A stopping power of 100/E has the range E²/200.
    let rows = [0.1, 1.0, 50.0].map(|mev| [mev * MEV, 10.0 / mev * MEV]);
    let own = Material::named("Ta")
        .unwrap()
        .with_table(Array::new(rows.as_flattened(), &[3, 2]).unwrap())
        .unwrap();
    close(powers(own, Beam::protons(20.0 * MEV))[1], 2.0, 0.001);
    let kind = |foil: Foil, beam| {
        foil.passage(&with(setup(1.0), |setup| setup.beam = beam)).unwrap_err().kind()
    };
    assert_eq!(kind(Foil::new(own, UM), Beam::protons(60.0 * MEV)), ErrorKind::BadEnergy);
    assert_eq!(kind(foil("gold", UM), Beam::protons(300.0 * MEV)), ErrorKind::BadEnergy);
    assert_eq!(kind(foil("gold", UM), Beam::new(Species::ELECTRON, MEV)), ErrorKind::Unsupported);
    assert_eq!(kind(foil("C2H4", UM), Beam::protons(MEV)), ErrorKind::BadValue);
    assert!(["", "unobtainium", "C0", "é"].iter().all(|name| Material::named(name).is_err()));
}

fn hits(stage: &Stage, shot: &Shot<'_>) -> (Image, Tally) {
    let (mut image, mut hits) =
        (Image::zeros(8, 8), Image::zeros(shot.protons as usize, HIT_COLUMNS));
    let outputs =
        with(Outputs::new(image.view_mut()), |outputs| outputs.hits = Some(hits.view_mut()));
    let tally = trace::run(
        &stage.scene(),
        shot,
        0..shot.protons,
        &outputs,
        &mut dirty(Ok(trace::workspace_size())),
    )
    .unwrap();
    (hits, tally)
}

fn pencil<'a>(mev: f64) -> Shot<'a> {
    with(Shot::new(setup(mev), 20_000), |shot| shot.aim = Aim::Rectangle { size: [UM; 2] })
}

/// The mean loss and its standard deviation in MeV, and the rms angle along x.
fn moments(hits: &Image, mev: f64) -> [f64; 3] {
    let column = |at: usize| hits.data.iter().skip(at).step_by(HIT_COLUMNS).copied();
    let loss = mev - mean(column(6)) / MEV;
    [
        loss,
        mean(column(6).map(|energy| (energy / MEV - mev + loss).powi(2))).sqrt(),
        mean(column(4).map(|angle| angle * angle)).sqrt(),
    ]
}

fn slab(density: f64, depth: f64, nodes: usize) -> Stage {
    let values = vec![density; 4 * nodes];
    let grid = with(Grid::default(), |grid| {
        grid.density = Some(Array::new(&values, &[nodes, 2, 2]).unwrap())
    });
    Stage::new(&[Field::new(Model::Grid(grid), [MM, MM, depth])], Precision::F32)
}

#[test]
fn thin_foils_scatter_as_lynch_and_dahl_give_in_a_plan_and_in_a_trace() {
    let empty = Stage::new(&[], Precision::F32);
    for (name, microns, mev, angle) in [
        ("polystyrene", 20.0, 3.0, 12.9e-3),
        ("Al", 10.0, 14.7, 3.77e-3),
        ("Cu", 100.0, 14.7, 37.9e-3),
    ] {
        let foils = [foil(name, microns * UM)];
        close(foils[0].passage(&setup(mev)).unwrap().angle, angle, 0.01);
        let traced = hits(&empty, &with(pencil(mev), |shot| shot.foils = &foils)).0;
        close(moments(&traced, mev)[2], angle, 0.04);
    }
}

#[test]
fn copper_slows_straggles_and_scatters_alike_whatever_the_step() {
    // PSTAR's stopping powers of 23.01 and 20.1 MeV cm²/g at 12.5 and 15 MeV, at the mean energy.
    let loss = 0.0896 * 23.01 * (20.1f64 / 23.01).powf((13.73f64 / 12.5).ln() / 1.2f64.ln());
    // Lynch and Dahl's formula, summed along the path by hand.
    let angle = 37.9e-3;
    let bohr = (0.1569 * 29.0 / 63.55 * 0.0896f64).sqrt();
    let (empty, medium) =
        (Stage::new(&[], Precision::F32), Medium::new(Material::named("copper").unwrap()));
    let (one, five) = (
        [foil("copper", 100.0 * UM)],
        [1.0, 2.0, 3.0, 4.0, 5.0]
            .map(|at| with(foil("Cu", 20.0 * UM), |foil| foil.distance = at * MM)),
    );
    let mut runs: Vec<_> = [&one[..], &five]
        .map(|foils| hits(&empty, &with(pencil(14.7), |shot| shot.foils = foils)).0)
        .into();
    runs.extend([2, 11, 301].map(|nodes| {
        hits(
            &slab(8960.0, 100.0 * UM, nodes),
            &with(pencil(14.7), |shot| shot.medium = Some(&medium)),
        )
        .0
    }));
    let passage = one[0].passage(&setup(14.7)).unwrap();
    for found in runs.iter().map(|hits| moments(hits, 14.7)) {
        println!("{found:?} against {loss} {bohr} {angle}");
        close(found[0], loss, 0.03);
        close(found[1], bohr, 0.12);
        close(found[2], angle, 0.04);
        close(found[2], passage.angle, 0.03);
    }
}

#[test]
fn a_plasma_stops_as_its_free_electrons_do() {
    let medium = with(Medium::new(Material::named("hydrogen").unwrap()), |medium| {
        (medium.ionisation, medium.electron_temperature) = (1.0, 100.0 * EV)
    });
    let [loss, _, angle] = moments(
        &hits(&slab(10.0, MM, 9), &with(pencil(14.7), |shot| shot.medium = Some(&medium))).0,
        14.7,
    );
    // 4π n e⁴/m v² ln(2 m v²/ħω_p), in Gaussian units.
    let (electrons, speed, mass, charge) =
        (0.01 * 6.022e23 / 1.008, 5.245e9f64, 9.109e-28, 4.803e-10f64);
    let frequency = (4.0 * std::f64::consts::PI * electrons * charge * charge / mass).sqrt();
    let wanted = frequency.powi(2) * charge * charge / (speed * speed)
        * (2.0 * mass * speed * speed / (1.0546e-27 * frequency)).ln()
        * 0.1
        / 1.602e-6;
    close(loss, wanted, 0.03);
    let cold = Medium::new(medium.material);
    assert!(
        angle
            > moments(
                &hits(&slab(10.0, MM, 9), &with(pencil(14.7), |shot| shot.medium = Some(&cold))).0,
                14.7
            )[2]
    );
}

#[test]
fn a_real_mesh_slows_only_what_hits_its_wires_and_a_thick_one_stops_it() {
    for (thickness, stops) in [(20.0 * UM, false), (MM, true)] {
        let (body, mesh) = (
            foil("nickel", thickness),
            Aperture::new(ApertureShape::Mesh { pitch: 100.0 * UM, wire: 30.0 * UM }, 5.0 * MM),
        );
        let shot = with(pencil(14.7), |shot| {
            (shot.aim, shot.aperture, shot.aperture_body) =
                (Aim::Rectangle { size: [2.0 * MM; 2] }, Some(mesh), Some(&body))
        });
        let (hits, tally) = hits(&Stage::new(&[], Precision::F32), &shot);
        close(
            mean(hits.data.chunks(HIT_COLUMNS).map(|hit| f64::from(hit[6] < 14.69 * MEV))),
            0.51,
            0.03,
        );
        assert_eq!((tally.blocked, tally.stopped > 9000, tally.stopped > 0), (0, stops, stops));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn particles_are_accounted_for_never_gain_energy_and_ignore_the_split(seed: u64, mev in 0.5..30.0, microns in 1.0..300.0, density in 1.0..3e3, tesla in 0.0..200.0, is_ionised: bool, cut in 1u64..499) {
        let (field, values) = (Volume::sampled([5; 3], |[x, y, _]| [tesla * y, tesla * x, 1.0]), [density; 125]);
        let mut fields = [field.field([MM; 3], 1.0)];
        if let Model::Grid(grid) = &mut fields[0].model {
            grid.density = Some(Array::new(&values, &[5; 3]).unwrap());
        }
        let (stage, foils) = (Stage::new(&fields, Precision::F32), [foil("gold", microns * UM / 10.0), with(foil("kapton", microns * UM), |foil| foil.distance = 0.1)]);
        let medium = with(Medium::new(Material::named("CH").unwrap()), |medium| medium.ionisation = f64::from(is_ionised));
        let shot = with(Shot::new(setup(mev), 500), |shot| (shot.seed, shot.foils, shot.medium, shot.aim) = (seed, &foils, Some(&medium), Aim::Rectangle { size: [MM; 2] }));
        let (whole, tally) = hits(&stage, &shot);
        prop_assert_eq!(tally.detected + tally.missed + tally.stopped + tally.turned_back, 500);
        prop_assert!(whole.data.chunks(HIT_COLUMNS).all(|hit| hit[6] < mev * MEV));
        let (mut image, mut part) = (Image::zeros(8, 8), Image::zeros(500 - cut as usize, HIT_COLUMNS));
        let outputs = with(Outputs::new(image.view_mut()), |outputs| outputs.hits = Some(part.view_mut()));
        trace::run(&stage.scene(), &shot, cut..500, &outputs, &mut dirty(Ok(trace::workspace_size()))).unwrap();
        prop_assert!(part.data == whole.data[cut as usize * HIT_COLUMNS..]);
    }
}

#[test]
fn a_films_curve_is_the_loss_of_particles_that_are_traced_through_it() {
    let sheets = [
        foil("aluminium", 500.0 * UM),
        with(foil("mylar", 30.0 * UM), |foil| foil.distance = 0.0101),
    ];
    let layers = [
        Layer::new(Kind::Filter, sheets[0].material, 500.0 * UM),
        Layer::new(Kind::Film, sheets[1].material, 30.0 * UM),
    ];
    let (mut responses, mut curves) =
        (Image::zeros(1, stack::COLUMNS), Image::zeros(1, CURVE_POINTS));
    stack::respond(&layers, Species::PROTON, 0.01, responses.view_mut(), Some(curves.view_mut()))
        .unwrap();
    let (empty, peak) = (Stage::new(&[], Precision::F32), responses.data[0]);
    close(responses.data[3], 0.01 / Beam::protons(peak).speed(), 1e-9);
    for energy in [peak, 1.05 * peak, 2.0 * peak] {
        let point = (0..CURVE_POINTS)
            .find(|&point| stack::curve_energy(Species::PROTON, point as f64) >= energy)
            .unwrap();
        let mev = stack::curve_energy(Species::PROTON, point as f64) / MEV;
        let [before, after] = [1, 2].map(|count| {
            moments(&hits(&empty, &with(pencil(mev), |shot| shot.foils = &sheets[..count])).0, mev)
                [0]
        });
        close(curves.data[point] / MEV, after - before, 0.06);
    }
}

#[test]
fn a_turned_film_is_found_despite_specks_and_a_notch() {
    let (sin, cos) = 0.1f64.sin_cos();
    let scan = Image::indexed(300, 420, |row, column| {
        let [x, y] = [column as f64 - 209.5 - 12.0, row as f64 - 149.5 + 7.0];
        let [u, v] = [cos * x + sin * y, cos * y - sin * x];
        let is_film = u.abs() < 140.0 && v.abs() < 80.0 && !(v > 65.0 && (u - 100.0).abs() < 4.0);
        if is_film || (row < 9 && column < 9) { 0.5 - 0.002 * u.abs() } else { 1.0 }
    });
    let found = stack::find_film(scan.view(), 1.0).unwrap();
    under((found.centre[0] - 12.0).hypot(found.centre[1] + 7.0), 0.6);
    under((found.size[0] - 280.0).hypot(found.size[1] - 160.0), 1.5);
    under((found.turn - 0.1).abs(), 0.003);
    assert!(stack::find_film(scan.map(|_| 1.0).view(), 1.0).is_err());
}
