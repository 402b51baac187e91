//! Images and caustics from a deflection alone.

use super::chi_squared;
use crate::reconstruct::{Map, flat, frame, ripple};
use crate::seeded;
use pradkit_core::Precision;
use pradkit_core::field::{Field, Model};
use pradkit_core::forward::caustics;
use pradkit_core::forward::mapping::{self, Inputs, Options};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::units::*;
use pradkit_tests::*;
use proptest::prelude::*;
use std::ops::Range;

fn sample(options: &Options, inputs: &Inputs<'_>, range: Range<u64>, image: &mut Image) -> u64 {
    let (grid, setup) = (inputs.deflection[0].shape(), frame(image.rows, image.columns));
    let mut workspace =
        dirty(mapping::workspace_size([grid[0], grid[1]], [image.rows, image.columns]));
    mapping::sample(&setup, options, inputs, range, image.view_mut(), &mut workspace)
        .unwrap()
        .missed
}

#[test]
fn deposition_gives_the_closed_form_image() {
    let image =
        deposit(&frame(100, 120), &ripple(0.6).deflection(300, 250), [100, 120], 1000.0, None);
    under(image.distance(&ripple(0.6).image(100, 120, flat)), 2.0);
}

#[test]
fn sampling_is_poisson_about_deposition_through_caustics_and_on_every_path() {
    let (deflection, setup) = (ripple(2.5).deflection(270, 301), frame(40, 50));
    let beam = Image::sampled(270, 301, |x, y| 2.0 + x - 2.0 * y);
    for reference in [None, Some(beam.view())] {
        let [x, y] = deflection.views();
        let (inputs, mut expected) =
            (with(Inputs::new(x, y), |inputs| inputs.reference = reference), Image::zeros(40, 50));
        // The grid overfills the image, so that every pixel is lit.
        let options = with(Options::new(1_000_000), |options| options.size = [1.1 * MM; 2]);
        mapping::deposit(
            &setup,
            &options,
            &inputs,
            expected.view_mut(),
            &mut dirty(mapping::workspace_size([270, 301], [40, 50])),
        )
        .unwrap();
        let draw = |set| {
            with(Image::zeros(40, 50), |image| {
                sample(
                    &with(options, |options| options.instruction_set = set),
                    &inputs,
                    0..1_000_000,
                    image,
                );
            })
        };
        let images: Vec<Image> = instruction_sets().map(draw).collect();
        close(chi_squared(&images[0], &expected), 1.0, 0.1);
        images
            .iter()
            .for_each(|image| under(image.zip(&images[0], |a, b| (a - b).abs()).sum(), 40.0));
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn flux_is_conserved_through_any_folds(strength in -4.0..4.0, rows in 3..70usize, columns in 3..70usize, protons in 1..20_000u64, cut in 0.0..1.0) {
        let deflection = ripple(strength).deflection(rows, columns);
        let [x, y] = deflection.views();
        // The image is wide enough to catch everything.
        let (setup, options) = (frame(10, 10), with(Options::new(protons), |options| options.size = [MM; 2]));
        let (inputs, mut image) = (Inputs::new(x, y), Image::zeros(40, 40));
        let landed = mapping::deposit(&setup, &options, &inputs, image.view_mut(), &mut dirty(mapping::workspace_size([rows, columns], [40, 40]))).unwrap();
        close(image.sum(), protons as f64, 1e-9);
        close(landed, 1.0, 1e-9);

        let (mut whole, mut parts, cut) = (Image::zeros(9, 11), Image::zeros(9, 11), (cut * protons as f64) as u64);
        let missed = sample(&options, &inputs, 0..protons, &mut whole);
        prop_assert_eq!(whole.sum() as u64 + missed, protons);
        prop_assert_eq!(sample(&options, &inputs, cut..protons, &mut parts) + sample(&options, &inputs, 0..cut, &mut parts), missed);
        prop_assert_eq!(parts, whole);
    }
}

fn find(deflection: &Pair) -> (caustics::Report, Image, Vec<f64>) {
    let (rows, columns) = (deflection.0.rows, deflection.0.columns);
    let (mut jacobian, mut curves) = (Image::zeros(rows, columns), Image::zeros(100, 4));
    let outputs = with(caustics::Outputs::default(), |o| {
        (o.jacobian, o.curves) = (Some(jacobian.view_mut()), Some(curves.view_mut()))
    });
    let report = caustics::find(
        &frame(rows, columns),
        deflection.views(),
        &outputs,
        &mut dirty(caustics::workspace_size(rows, columns)),
    )
    .unwrap();
    (report, jacobian, (0..report.segments.min(100)).map(|row| curves.at(row, 0)).collect())
}

/// In widths the rope maps x to x − μ sech x, which folds where μ sech x tanh x = −1.
#[test]
fn the_flux_ropes_caustics_begin_at_mu_2_and_lie_where_the_formula_puts_them() {
    let (width, setup) = (50.0 * UM, frame(10, 800));
    let far =
        with(setup, |setup| (setup.source_distance, setup.detector_distance) = (100.0, 1900.0));
    let rope = |mu: f64| {
        let strength = mu * setup.beam.rigidity() / setup.lever_arm();
        let stage = Stage::new(
            &[Field::new(Model::FluxRope { strength, width }, [2.0 * MM; 3])],
            Precision::F64,
        );
        find(&stage.deflection(&Shot::new(far, 1), Route::Straight, [10, 800]))
    };
    close(rope(1.0).0.focusing, 0.5, 1e-3);
    assert_eq!((rope(1.98).0.segments, rope(2.02).0.segments), (0, 18));
    let (mu, (.., places)) = (3.0f64, rope(3.0));
    for sign in [-1.0, 1.0] {
        let sech = (0.5 + sign * (0.25 - mu.powi(-2)).sqrt()).sqrt();
        let wanted = (-(1.0 / sech).acosh() - mu * sech) * width * setup.magnification();
        assert_eq!(places.iter().filter(|&&x| (x / wanted - 1.0).abs() < 1e-3).count(), 9);
    }
}

#[test]
fn the_jacobian_of_a_linear_map_is_its_determinant() {
    let (report, jacobian, _) =
        find(&Map(|x, y| [0.3 * x + 0.2 * y, 0.2 * x - 0.4 * y]).deflection(7, 9));
    under(jacobian.map(|value| value - (1.3 * 0.6 - 0.04)).rms(), 1e-12);
    close(report.focusing, 0.35f64.hypot(0.2) + 0.05, 1e-12);
}
