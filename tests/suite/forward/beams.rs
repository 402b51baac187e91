//! Sources, spectra, obstacles and views, against their geometry.

use super::{hits, uniform, vacuum};
use crate::mean;
use crate::reconstruct::frame;
use pradkit_core::forward::trace::{Aim, Energies, Outputs, Route, Shot};
use pradkit_core::units::*;
use pradkit_core::{Aperture, ApertureShape, ArrayMut, Precision, Source, filter};
use pradkit_tests::*;
use std::f64::consts::PI;

const PROTONS: u64 = 100_000;

fn shot(change: impl FnOnce(&mut Shot<'static>)) -> Shot<'static> {
    with(Shot::new(frame(32, 32), PROTONS), change)
}

#[test]
fn a_source_seen_through_a_point_has_its_own_variance() {
    let cases = [
        (Source::Sphere { radius: 20.0 * UM }, 0.2),
        (Source::Gaussian { fwhm: 20.0 * UM }, 1.0 / (8.0 * 2f64.ln())),
    ];
    for (source, variance) in cases {
        let (rows, _) = hits(
            &vacuum(),
            &shot(|shot| (shot.source, shot.aim) = (source, Aim::Rectangle { size: [1e-9; 2] })),
        );
        for column in [2, 3] {
            close(
                mean(rows.iter().map(|row| row[column].powi(2))),
                variance * (19.0 * 20.0 * UM).powi(2),
                0.02,
            );
        }
    }
}

#[test]
fn energies_follow_their_spectra_and_windows_sort_them() {
    let (rows, _) =
        hits(&vacuum(), &shot(|shot| shot.energies = Energies::Gaussian { spread: 0.5 * MEV }));
    close(mean(rows.iter().map(|row| row[6])), 14.7 * MEV, 1e-3);
    close(mean(rows.iter().map(|row| (row[6] / MEV - 14.7).powi(2))), 0.25, 0.02);

    const WINDOWS: [[f64; 2]; 2] = [[2.0 * MEV, 5.0 * MEV], [10.0 * MEV, 1.0]];
    let energies =
        Energies::Exponential { temperature: 4.0 * MEV, lowest: 2.0 * MEV, highest: 20.0 * MEV };
    let (shot, mut image) =
        (shot(|shot| (shot.energies, shot.windows) = (energies, &WINDOWS)), [0i32; 2048]);
    let outputs = Outputs::new(ArrayMut::new(&mut image, &[2, 32, 32]).unwrap());
    let tally = expose(&vacuum().scene(), &shot, 0..PROTONS, &outputs).unwrap();
    let between = |low: f64, high: f64| {
        ((-low / 4.0).exp() - (-high / 4.0).exp()) / ((-0.5f64).exp() - (-5f64).exp())
            * PROTONS as f64
    };
    close(image[..1024].iter().sum::<i32>().into(), between(2.0, 5.0), 0.015);
    close(image[1024..].iter().sum::<i32>().into(), between(10.0, 20.0), 0.03);
    close(tally.filtered as f64, between(5.0, 10.0), 0.02);
}

#[test]
fn obstacles_pass_their_open_area_and_a_cone_its_solid_angle() {
    // Half-way to the object the beam is 0.5 mm wide.
    let cases = [
        (ApertureShape::Pinhole { radius: 0.2 * MM }, PI * 0.16),
        (ApertureShape::Edge, 0.5),
        (ApertureShape::Mesh { pitch: 50.0 * UM, wire: 10.0 * UM }, 0.64),
    ];
    for (shape, open) in cases {
        let (image, tally) = vacuum()
            .image(&shot(|shot| shot.aperture = Some(Aperture::new(shape, 5.0 * MM))), [32, 32]);
        close(image.sum() / PROTONS as f64, open, 0.015);
        assert_eq!(tally.detected + tally.blocked, PROTONS);
    }
    let (_, tally) =
        hits(&vacuum(), &shot(|shot| shot.aim = Aim::Cone { half_angle: 2.0 * PI / 3.0 }));
    close(tally.turned_back as f64 / PROTONS as f64, 1.0 / 3.0, 0.02);
}

#[test]
fn a_side_view_sees_the_rotated_field() {
    let deflection = |field, shot: Shot<'_>| {
        Stage::new(&[uniform(field, [0.0; 3])], Precision::F64).deflection(
            &shot,
            Route::Traced,
            [8, 8],
        )
    };
    // Along +x with z up, the image's x is the scene's y.
    let side = shot(|shot| (shot.direction, shot.up) = ([2.0, 0.0, 0.0], [0.0, 0.0, 1.0]));
    under(
        deflection([30.0, 10.0, 20.0], side).error(&deflection([10.0, 20.0, 30.0], shot(|_| ()))),
        1e-9,
    );
}

#[test]
fn an_offset_and_tilted_detector_is_hit_where_the_ray_meets_its_plane() {
    let (offset, tilt) = (3.0 * MM, 0.6f64);
    let shot = shot(|shot| {
        (shot.protons, shot.detector_offset, shot.detector_tilt) = (50, [offset, 0.0], [0.0, tilt])
    });
    for row in hits(&vacuum(), &shot).0 {
        let (slope, along) = ([row[0] / CM, row[1] / CM], row[2]);
        let distance = 20.0 * CM - along * tilt.sin();
        under(
            (offset + along * tilt.cos() - slope[0] * distance).hypot(row[3] - slope[1] * distance),
            1e-12,
        );
    }
}

#[test]
fn binning_the_hits_gives_the_image() {
    let (stage, shot) =
        (Stage::new(&[super::cocoon(30.0)], Precision::F64), shot(|shot| shot.protons = 5000));
    let (rows, mut image) = (hits(&stage, &shot).0, Image::zeros(32, 32));
    let table = pradkit_core::Array::strided(rows.as_flattened(), 2, &[5000, 2], &[8, 1]).unwrap();
    filter::bin_hits(&shot.setup, table, image.view_mut()).unwrap();
    assert_eq!(image, stage.image(&shot, [32, 32]).0);
}
