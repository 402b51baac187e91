//! The doubts of the diffusion fit, and the forecast of caustics.

use super::*;
use pradkit_core::analysis::diffusion;
use pradkit_core::analysis::plan::{Proposal, forecast};
use pradkit_core::analysis::spectrum;
use pradkit_core::field::random;
use pradkit_core::units::MM;
use pradkit_core::{Aperture, ApertureShape, filter};

/// Fits the blurred shadow of whatever `admits`, in an aperture at the object's mid-plane.
fn fit(shape: ApertureShape, admits: impl Fn(f64, f64) -> bool) -> diffusion::Report {
    let blur = with(filter::Options::DEFAULT, |options| {
        options.diffusion_width = 4.0 * setup().pixel_width
    });
    let image = noisy(
        &blurred(
            &setup(),
            &blur,
            &Image::sampled(SIDE, SIDE, |x, y| 300.0 * f64::from(admits(x, y))),
            None,
        ),
        1,
    );
    let options = with(diffusion::Options::DEFAULT, |options| {
        options.aperture = Some(Aperture::new(shape, setup().source_distance))
    });
    diffusion::fit(
        &setup(),
        &options,
        &Images::new(image.view()),
        &mut dirty(diffusion::workspace_size(SIDE, SIDE)),
    )
    .unwrap()
}

#[test]
fn a_tilted_edge_gives_its_angle_and_its_width() {
    for angle in [0.1, -0.5, 2.0] {
        let found =
            fit(ApertureShape::Edge, |x, y| x * f64::cos(angle) + y * f64::sin(angle) < 0.02);
        close(found.angle, angle, 0.02);
        close(found.width, 4.0 * setup().pixel_width, 0.05);
        assert!(!found.poor_fit);
    }
}

#[test]
fn a_pinhole_of_another_size_or_shape_is_doubted() {
    let pinhole = |radius: f64| ApertureShape::Pinhole { radius: radius * MM };
    assert!(!fit(pinhole(0.15), |x, y| x.hypot(y) < 0.15).poor_fit);
    let resized = fit(pinhole(0.12), |x, y| x.hypot(y) < 0.15);
    assert!(resized.poor_fit);
    close(resized.better_radius, 0.15 * MM, 0.02);
    assert!(fit(pinhole(0.15), |x, y| (0.1..0.2).contains(&x.hypot(y))).poor_fit);
}

#[test]
fn caustics_start_where_the_plan_says() {
    let (setup, side) = (paper::setup(400), 400);
    let onsets = (1..=5).map(|seed| {
        let Pair(x, y) = random_deflection(
            &setup,
            &with(random::Options::new(paper::GOLITSYN, 1.0), |options| options.seed = seed),
            [side; 2],
        );
        let step = 2.0 * setup.pixel_width / setup.detector_distance;
        let focusing = Image::indexed(side - 2, side - 2, |j, i| {
            let (xx, yy) =
                (x.at(j + 1, i + 2) - x.at(j + 1, i), y.at(j + 2, i + 1) - y.at(j, i + 1));
            ((0.5 * (xx - yy)).hypot(x.at(j + 2, i + 1) - x.at(j, i + 1)) - 0.5 * (xx + yy)) / step
        });
        let length = spectrum_of(&setup, &spectrum::Options::DEFAULT, &Pair(x, y))
            .0
            .lengths
            .correlation_length;
        forecast(&setup, &Proposal::new(1.0, length)).unwrap().caustic_field
            * focusing.data.iter().fold(0.0, |most, &value| value.max(most))
    });
    close(crate::mean(onsets), 1.0, 0.2);
}
