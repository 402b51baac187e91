//! Mesh deflectometry, on images from a plain loop over particles and from the tracer.

use crate::scatter;
use pradkit_core::diagnose::{Claim, Kind};
use pradkit_core::field::{Field, Model};
use pradkit_core::forward::trace::{Aim, Route, Shot};
use pradkit_core::mesh::{self, Options, Outputs, Report};
use pradkit_core::reconstruct::Images;
use pradkit_core::units::{MEV, MM, UM};
use pradkit_core::{Aperture, ApertureShape, Beam, Precision, Setup, Source, analysis, remedy};
use pradkit_tests::*;

const SIDE: usize = 180;
const PITCH: f64 = 7.3;

fn setup() -> Setup {
    Setup::new(0.01, 0.19, 1e-4, Beam::protons(14.7 * MEV))
}

type Shift<'a> = &'a dyn Fn(f64, f64) -> [f64; 2];

/// A swelling whose largest shift is 15 pixels times its strength, on a uniform one.
fn swelling(strength: f64, uniform: f64) -> impl Fn(f64, f64) -> [f64; 2] {
    move |x, y| [x, y].map(|along| uniform + strength * along * (-(x * x + y * y) / 1225.0).exp())
}

/// Through a mesh that is turned by 0.3 rad. `beam` gives the share that passes, given that the mesh is `open` there.
fn image(shift: Shift<'_>, beam: impl Fn(f64, f64, bool) -> f64, seed: u64) -> Image {
    let (mut image, mut random, (sin, cos)) =
        (Image::zeros(SIDE, SIDE), scatter(seed), 0.3f64.sin_cos());
    for _ in 0..6_000_000 {
        let (x, y) = (110.0 * random(), 110.0 * random());
        let is_open = [cos * x + sin * y, cos * y - sin * x]
            .iter()
            .all(|along| (along / PITCH + 0.33).rem_euclid(1.0) < 0.66);
        let ([u, v], [a, b]) =
            (shift(x, y), [(); 2].map(|()| 0.6 * (random() + random()) + 0.5 * SIDE as f64));
        let (column, row) = (x + u + a, y + v + b);
        if random().abs() < beam(x, y, is_open)
            && column.min(row) >= 0.0
            && column.max(row) < SIDE as f64
        {
            image.data[row as usize * SIDE + column as usize] += 1.0;
        }
    }
    image
}

fn uneven(x: f64, y: f64, is_open: bool) -> f64 {
    f64::from(is_open) * (0.75 + 0.001 * x - 2e-5 * (x * x + y * y))
}

fn truth(shift: Shift<'_>) -> Pair {
    Pair::sampled(SIDE, SIDE, |x, y| shift(SIDE as f64 * x, SIDE as f64 * y)).scaled(1e-4 / 0.19)
}

fn measure(
    image: &Image,
    reference: Option<&Image>,
    options: &Options,
) -> pradkit_core::Result<(Report, Pair)> {
    let (mut found, images) = (
        Pair::zeros(SIDE, SIDE),
        with(Images::new(image.view()), |images| images.reference = reference.map(Image::view)),
    );
    let outputs =
        with(Outputs::default(), |outputs| outputs.deflection = found.views_mut().map(Some));
    Ok((
        mesh::run(
            &setup(),
            options,
            &images,
            &outputs,
            &mut dirty(mesh::workspace_size(SIDE, SIDE)),
        )?,
        found,
    ))
}

fn plain() -> Image {
    image(&|_, _| [0.0; 2], |_, _, is_open| f64::from(is_open), 9)
}

#[test]
fn shifts_of_pitches_are_followed_from_a_reference_or_a_pitch() {
    let (shift, pitch) =
        (swelling(1.0, 0.0), with(Options::DEFAULT, |options| options.pitch = PITCH * 1e-4));
    let seen = image(&shift, uneven, 1);
    for (reference, options) in [(Some(plain()), Options::DEFAULT), (None, pitch)] {
        let (report, found) = measure(&seen, reference.as_ref(), &options).unwrap();
        under(found.error(&truth(&shift)), 0.03);
        assert!(
            report.diagnosis.claim == Claim::Recovered && report.largest_shift > 1.9,
            "{report:?}"
        );
        close(report.turn, 0.3, 0.01);
    }
    assert!(measure(&seen, Some(&plain()), &with(pitch, |options| options.pitch *= 1.1)).is_err());
}

#[test]
fn half_a_pitch_everywhere_is_ambiguous_until_a_beamlet_is_named() {
    let half = 0.5 * PITCH / (0.3f64.cos() + 0.3f64.sin());
    let shift = swelling(0.4, 3.0 * half);
    let (seen, reference) = (image(&shift, uneven, 2), plain());
    let (report, _) = measure(&seen, Some(&reference), &Options::DEFAULT).unwrap();
    assert!(report.is_ambiguous && report.diagnosis.find(Kind::Alignment).is_some(), "{report:?}");
    let named =
        with(Options::DEFAULT, |options| options.beamlet = Some([[0.0; 2], [3e-4 * half; 2]]));
    let (report, found) = measure(&seen, Some(&reference), &named).unwrap();
    assert!(!report.is_ambiguous);
    under(found.error(&truth(&shift)), 0.02);
}

#[test]
fn missing_beamlets_are_bridged_and_merged_ones_are_doubted() {
    let shift = swelling(0.6, 0.0);
    let seen = image(
        &shift,
        |x, y, is_open| uneven(x, y, is_open) * f64::from((x - 30.0).abs() > 3.0 || y < 0.0),
        3,
    );
    let (report, found) = measure(&seen, Some(&plain()), &Options::DEFAULT).unwrap();
    assert!((5..40).contains(&report.unmatched), "{report:?}");
    under(found.error(&truth(&shift)), 0.05);
    let (report, _) =
        measure(&image(&swelling(-1.6, 0.0), uneven, 4), Some(&plain()), &Options::DEFAULT)
            .unwrap();
    assert!(report.unmatched > 10 && report.diagnosis.claim != Claim::Recovered, "{report:?}");
}

#[test]
fn an_image_with_no_mesh_is_refused() {
    let (flat, pitch) = (
        image(&swelling(0.5, 0.0), |x, y, _| uneven(x, y, true), 5),
        with(Options::DEFAULT, |options| options.pitch = PITCH * 1e-4),
    );
    for (image, reference) in [(&flat, None), (&flat, Some(&plain())), (&plain(), Some(&flat))] {
        assert!(measure(image, reference, &pitch).unwrap_err().to_string().contains("no mesh"));
    }
}

#[test]
fn a_mesh_that_is_traced_through_a_cocoon_comes_back() {
    let stage = Stage::new(
        &[Field::new(Model::Cocoon { strength: -25.0, radius: 0.16 * MM }, [MM; 3])],
        Precision::F32,
    );
    let mesh = with(
        Aperture::new(ApertureShape::Mesh { pitch: 30.0 * UM, wire: 9.0 * UM }, 8.0 * MM),
        |mesh| mesh.angle = -0.2,
    );
    let shot = with(Shot::new(setup(), 4_000_000), |shot| {
        (shot.aperture, shot.source, shot.aim) =
            (Some(mesh), Source::Gaussian { fwhm: 5.0 * UM }, Aim::Rectangle { size: [MM; 2] })
    });
    let (seen, reference) = (
        stage.image(&shot, [SIDE; 2]).0,
        Stage::new(&[], Precision::F32).image(&shot, [SIDE; 2]).0,
    );
    under(
        measure(&seen, Some(&reference), &Options::DEFAULT).unwrap().1.error(&stage.deflection(
            &shot,
            Route::Straight,
            [SIDE; 2],
        )),
        0.03,
    );
}

#[test]
fn a_mesh_round_a_window_gives_its_edge_and_its_beam() {
    let shift = |x: f64, y: f64| {
        [
            2.0 + 0.03 * x + swelling(0.15, 0.0)(1.5 * x, 1.5 * y)[0],
            -1.5 + swelling(0.15, 0.0)(1.5 * x, 1.5 * y)[1],
        ]
    };
    let framed =
        |x: f64, y: f64, is_open: bool| uneven(x, y, is_open || x.abs().max(y.abs()) < 55.0);
    let seen = image(&shift, framed, 6);
    let (report, edge) = measure(&seen, Some(&plain()), &Options::DEFAULT).unwrap();
    let [row, column, rows, columns] = report.window;
    assert!(rows.min(columns) > 85 && report.diagnosis.claim != Claim::Recovered, "{report:?}");
    let crop = |image: &Image| Image::indexed(rows, columns, |j, i| image.at(row + j, column + i));
    let [edge, wanted] = [edge, truth(&shift)].map(|pair| Pair(crop(&pair.0), crop(&pair.1)));
    let window = crop(&seen);
    let errors = [(false, false), (true, false), (true, true)].map(|(has_edge, has_beam)| {
        let images = with(Images::new(window.view()), |images| {
            images.edge_deflection = has_edge.then(|| edge.views())
        });
        let (remedies, mut found) = (
            with(remedy::Options::DEFAULT, |asked| asked.beam_from_edge = has_beam),
            Pair::zeros(rows, columns),
        );
        let ([x, y], options) = (found.views_mut(), analysis::Options::DEFAULT);
        analysis::recover(
            &setup(),
            &options,
            &remedies,
            &images,
            &pradkit_core::reconstruct::Maps::deflection(x, y),
            &Default::default(),
            &Default::default(),
            &mut dirty(analysis::recover_workspace_size(rows, columns, &options, &remedies, 1)),
        )
        .unwrap();
        found.error(&wanted)
    });
    println!("{errors:?}");
    assert!(errors[0] > 0.5 && errors[2] < 0.1 && errors[2] < 0.5 * errors[1], "{errors:?}");
}
