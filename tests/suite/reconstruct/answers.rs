//! Reconstructions against closed forms.

use super::{Map, flat, frame, ripple, solved, tight};
use pradkit_core::reconstruct::{self, FieldKind, Images, Maps, Options, Scheme};
use pradkit_core::units::*;
use pradkit_core::{Beam, Caveats, Precision, Species};
use pradkit_tests::*;
use std::f64::consts::PI;

#[test]
fn the_error_falls_with_the_square_of_the_pixel() {
    let errors = [32, 64, 128, 256].map(|n| {
        let image = ripple(0.6).image(n, n, flat);
        solved(&tight(), &Images::new(image.view())).error(&ripple(0.6).deflection(n, n))
    });
    for pair in errors.windows(2) {
        close((pair[0] / pair[1]).log2(), 2.0, 0.05);
    }
    under(errors[3], 2e-4);
}

#[test]
fn schemes_precisions_and_instruction_sets_agree() {
    let image = ripple(0.6).image(45, 51, flat);
    let run = |change: &dyn Fn(&mut Options)| {
        let options = with(Options::DEFAULT, |options| options.tolerance = 2e-5);
        solved(&with(options, change), &Images::new(image.view()))
    };
    let usual = run(&|_| ());
    under(run(&|options| options.lean = true).error(&usual), 1e-4);
    for (scheme, limit) in [(Scheme::InverseMap, 1e-12), (Scheme::Parabolic, 5e-3)] {
        let portable =
            run(&|o| (o.scheme, o.instruction_set) = (scheme, instruction_sets().next().unwrap()));
        under(portable.error(&usual), limit);
        for set in instruction_sets() {
            for (precision, limit) in [(Precision::F64, 1e-11), (Precision::F32, 1e-4)] {
                let tolerance = if (scheme, precision) == (Scheme::Parabolic, Precision::F32) {
                    1e-3
                } else {
                    2e-5
                };
                let found = run(&|o| {
                    (o.scheme, o.instruction_set, o.precision, o.tolerance) =
                        (scheme, set, precision, tolerance)
                });
                under(found.error(&portable), if tolerance > 1e-4 { 5e-3 } else { limit });
            }
        }
    }
}

#[test]
fn the_linear_inversion_holds_at_low_contrast_and_warns_at_high() {
    let options = with(Options::DEFAULT, |options| options.scheme = Scheme::Linear);
    let [weak, strong] = [0.01, 0.6].map(|strength| {
        let image = ripple(strength).image(64, 64, flat);
        let (found, report) = invert(&frame(64, 64), &options, &Images::new(image.view()));
        (found.error(&ripple(strength).deflection(64, 64)), report.caveats)
    });
    under(weak.0, 0.01);
    assert!(!weak.1.contains(Caveats::LINEAR_INVALID));
    assert!(strong.0 > 0.1 && strong.1.contains(Caveats::LINEAR_INVALID));
}

/// A current along +z has B along +φ, so q v × B pulls positive charges towards the wire.
#[test]
fn a_wire_has_the_current_that_the_lorentz_force_implies() {
    let (n, peak, width) = (96, 2e-3, 0.12);
    let swirl = |x: f64, y: f64| peak * (-(x * x + y * y) / (width * width)).exp() / width;
    for species in [Species::PROTON, Species { charge: -ELEMENTARY_CHARGE, ..Species::PROTON }] {
        let setup = with(frame(n, n), |setup| setup.beam = Beam::new(species, 14.7 * MEV));
        let push = species.charge.signum() / 0.5562 * setup.lever_arm() / MM;
        let image =
            Map(|x, y| [-push * swirl(x, y) * x, -push * swirl(x, y) * y]).image(n, n, flat);
        assert_eq!(image.at(n / 2, n / 2) > 1000.0, species.charge > 0.0);

        let (mut field, mut current) = (Pair::zeros(n, n), Image::zeros(n, n));
        let [x, y] = field.views_mut();
        let maps = with(Maps::field(x, y), |maps| maps.current = Some(current.view_mut()));
        let mut workspace = dirty(reconstruct::workspace_size(n, n, &tight()));
        reconstruct::run(&setup, &tight(), &Images::new(image.view()), &maps, &mut workspace)
            .unwrap();
        under(field.error(&Pair::sampled(n, n, |x, y| [-swirl(x, y) * y, swirl(x, y) * x])), 0.02);
        let curl = |x: f64, y: f64| 2.0 * swirl(x, y) * (1.0 - (x * x + y * y) / (width * width));
        let wanted = Image::sampled(n, n, |x, y| curl(x, y) / (MM * VACUUM_PERMEABILITY));
        under(current.distance(&wanted) / wanted.rms(), 0.04);
    }
}

#[test]
fn the_potential_jacobian_and_electric_field_match_their_closed_forms() {
    let (rows, columns, setup) = (90, 120, frame(90, 120));
    let map = Map(|x: f64, y: f64| [0.04 * (2.0 * PI * x).sin(), 0.02 * (2.0 * PI * y).sin()]);
    let (mut field, mut others) = (Pair::zeros(rows, columns), Pair::zeros(rows, columns));
    let ([x, y], [potential, jacobian]) = (field.views_mut(), others.views_mut());
    let maps = with(Maps::field(x, y), |maps| {
        (maps.potential, maps.jacobian) = (Some(potential), Some(jacobian))
    });
    let options = with(tight(), |options| {
        (options.field_kind, options.paraxial) = (FieldKind::Electric, true)
    });
    let mut workspace = dirty(reconstruct::workspace_size(rows, columns, &options));
    let image = map.image(rows, columns, flat);
    reconstruct::run(&setup, &options, &Images::new(image.view()), &maps, &mut workspace).unwrap();

    // pv = E (E + 2mc²)/(E + mc²).
    let volts = 14.7e6 * (14.7 + 2.0 * 938.272) / (14.7 + 938.272);
    under(field.error(&map.deflection(rows, columns).scaled(volts)), 2e-3);
    let waves = |x: f64, y: f64| [0.04 * (2.0 * PI * x).cos(), 0.02 * (2.0 * PI * y).cos()];
    let wanted = Image::sampled(rows, columns, |x, y| {
        -waves(x, y).iter().sum::<f64>() / (2.0 * PI) * MM * MM / setup.lever_arm()
    });
    under(others.0.distance(&wanted) / wanted.rms(), 2e-3);
    let wanted = Image::sampled(rows, columns, |x, y| {
        waves(x, y).iter().map(|wave| 1.0 + 2.0 * PI * wave).product()
    });
    under(others.1.distance(&wanted), 2e-3);
}

#[test]
fn rigidities_are_relativistic() {
    close(Beam::protons(3.3 * MEV).rigidity(), 0.2627, 2e-4);
    close(Beam::protons(14.7 * MEV).rigidity(), 0.5562, 1e-4);
    // pc = √(E² + 2E mc²) = 10.4986 MeV.
    close(Beam::new(Species::ELECTRON, 10.0 * MEV).rigidity(), -10.4986e6 / SPEED_OF_LIGHT, 1e-5);
}
