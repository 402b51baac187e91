//! Images that are not square, whole and evenly lit.

use super::{Map, flat, frame, ripple, solved, tight};
use pradkit_core::reconstruct::{self, Images, Maps, Options, Scheme};
use pradkit_core::{Array, Caveats};
use pradkit_tests::*;
use std::f64::consts::PI;

fn blob(strength: f64, width: f64) -> Map<impl Fn(f64, f64) -> [f64; 2]> {
    Map(move |x: f64, y: f64| {
        [x, y].map(|along| strength * along * (-(x * x + y * y) / (width * width)).exp())
    })
}

fn lit<'a>(image: &'a Image, reference: &'a Image) -> Images<'a> {
    with(Images::new(image.view()), |images| images.reference = Some(reference.view()))
}

#[test]
fn rectangular_pixels_of_awkward_counts() {
    for (rows, columns) in [(69, 201), (211, 53), (301, 230)] {
        let image = ripple(0.6).image(rows, columns, flat);
        let found = solved(&Options::DEFAULT, &Images::new(image.view()));
        under(found.error(&ripple(0.6).deflection(rows, columns)), 5e-3);
    }
}

#[test]
fn lineouts_along_either_axis() {
    let map = Map(|x: f64, _| [0.1 * (2.0 * PI * x).sin(), 0.0]);
    let (image, wanted) = (map.image(1, 90, flat), map.deflection(1, 90).0);
    for scheme in [Scheme::InverseMap, Scheme::Parabolic] {
        let options = with(Options::DEFAULT, |options| options.scheme = scheme);
        let setup = with(frame(1, 90), |setup| setup.pixel_height = 0.0);
        let along =
            invert(&setup, &options, &Images::new(Array::new(&image.data, &[90]).unwrap())).0;
        let up = invert(&setup, &options, &Images::new(image.transposed().view())).0;
        under(
            along.0.distance(&wanted).max(up.1.transposed().distance(&wanted)) / wanted.rms(),
            5e-3,
        );
        assert_eq!((along.1.rms(), up.0.rms()), (0.0, 0.0));
    }
}

#[test]
fn a_reference_removes_the_beams_profile() {
    let beam = |x: f64, y: f64| (-9.0 * (x - 0.1) * (x - 0.1) - 5.0 * y * y).exp();
    let (image, reference) = (ripple(0.5).image(80, 80, beam), Image::sampled(80, 80, beam));
    let wanted = ripple(0.5).deflection(80, 80);
    under(solved(&Options::DEFAULT, &lit(&image, &reference)).error(&wanted), 0.01);
    assert!(solved(&Options::DEFAULT, &Images::new(image.view())).error(&wanted) > 1.0);
}

#[test]
fn a_beam_that_does_not_fill_the_frame() {
    for (n, background) in [(100, 0.0), (100, 0.01), (400, 0.0)] {
        let beam = |x: f64, y: f64| if x.hypot(y) < 0.4 { 1.0 } else { background };
        let (image, reference) = (blob(0.5, 0.12).image(n, n, beam), Image::sampled(n, n, beam));
        let (found, report) = invert(&frame(n, n), &Options::DEFAULT, &lit(&image, &reference));
        assert!(report.converged && report.caveats.contains(Caveats::DIM_BEAM), "{report:?}");
        let inside = |part: &Image| part.zip(&reference, |value, flux| value * flux.floor());
        under(
            Pair(inside(&found.0), inside(&found.1)).error(&blob(0.5, 0.12).deflection(n, n)),
            0.03,
        );
        let unlit = invert(&frame(n, n), &Options::DEFAULT, &Images::new(image.view())).1;
        assert!(unlit.caveats.contains(Caveats::DARK_EDGE));
    }
}

#[test]
fn a_noisy_beam_whose_sharp_edge_has_moved_converges() {
    let (map, beam) = (blob(0.4, 0.22), |x: f64, y: f64| f64::from(x.hypot(y) < 0.4));
    for (n, counts, counted_reference) in
        [(150, 500.0, false), (150, 10.0, false), (600, 500.0, false), (150, 300.0, true)]
    {
        let (image, clean) = (
            noisy(&map.image(n, n, beam).map(|flux| flux * counts / 1000.0), 1),
            Image::sampled(n, n, beam),
        );
        let reference = if counted_reference {
            noisy(&clean.map(|flux| flux * counts), 2)
        } else {
            clean.clone()
        };
        let (found, report) = invert(&frame(n, n), &Options::DEFAULT, &lit(&image, &reference));
        assert!(report.converged && report.iterations < 30, "{n}², {counts}: {report:?}");
        let inside =
            |Pair(x, y): &Pair| Pair(x.zip(&clean, |a, b| a * b), y.zip(&clean, |a, b| a * b));
        under(
            inside(&found).error(&inside(&map.deflection(n, n))),
            if counts < 100.0 { 0.15 } else { 0.05 },
        );
    }
}

#[test]
fn shadow_flux_dilutes_a_weak_contrast_by_its_share() {
    let image = ripple(0.01).image(48, 48, flat);
    let found =
        solved(&with(tight(), |options| options.shadow_flux = 0.25), &Images::new(image.view()));
    under(found.scaled(1.25).error(&ripple(0.01).deflection(48, 48)), 0.01);
}

/// Protons that leave a disc of radius a evenly end at √(r² + a²), far from the frame's edge.
#[test]
fn an_empty_disc_pushes_its_protons_to_the_rim() {
    let (n, radius) = (128, 0.06);
    let image = Image::sampled(n, n, |x, y| if x.hypot(y) < radius { 0.0 } else { 50.0 });
    let (found, report) = invert(&frame(n, n), &Options::DEFAULT, &Images::new(image.view()));
    assert!(report.converged && report.caveats.contains(Caveats::EMPTY_PIXELS));
    let wanted = Map(|x: f64, y: f64| {
        [x, y].map(|along| along * (x.hypot(y).hypot(radius) / x.hypot(y) - 1.0))
    });
    let place = (n / 2, n / 2 + 5);
    close(found.0.at(place.0, place.1), wanted.deflection(n, n).0.at(place.0, place.1), 0.05);
}

#[test]
fn masked_and_dead_pixels_are_alike_and_do_little_harm() {
    let image = ripple(0.6).image(64, 64, flat);
    let mask = Image::indexed(64, 64, |row, column| {
        f64::from(u8::from(column == 20 || (row * 7 + column * 13) % 41 == 0))
    });
    let spoilt = |value: f64| image.zip(&mask, |count, bad| if bad > 0.0 { value } else { count });
    let hot = spoilt(-1e9);
    let masked = with(Images::new(hot.view()), |images| images.mask = Some(mask.view()));
    let (found, report) = invert(&frame(64, 64), &Options::DEFAULT, &masked);
    assert_eq!(found, solved(&Options::DEFAULT, &Images::new(spoilt(f64::NAN).view())));
    assert!(
        report.caveats.contains(Caveats::MASKED_PIXELS)
            && report.masked_pixels as f64 == mask.sum()
    );
    under(found.error(&ripple(0.6).deflection(64, 64)), 0.01);
}

#[test]
fn a_warm_start_saves_steps_and_reaches_the_same_answer() {
    let (setup, mut start) = (frame(64, 64), Image::zeros(64, 64));
    let [first, second] = [0.6, 0.605].map(|strength| ripple(strength).image(64, 64, flat));
    let maps = with(Maps::default(), |maps| maps.next_start = Some(start.view_mut()));
    let mut workspace = dirty(reconstruct::workspace_size(64, 64, &tight()));
    reconstruct::run(&setup, &tight(), &Images::new(first.view()), &maps, &mut workspace).unwrap();
    let (cold, cold_report) = invert(&setup, &Options::DEFAULT, &Images::new(second.view()));
    let images = with(Images::new(second.view()), |images| images.warm_start = Some(start.view()));
    let (warm, report) = invert(&setup, &Options::DEFAULT, &images);
    assert!(report.converged && report.iterations < cold_report.iterations);
    under(warm.error(&cold), 2e-3);
}

#[test]
fn a_stated_edge_deflection_removes_the_bias_of_the_closed_boundary() {
    let straddling = Map(|x, y| blob(-0.4, 0.25).0(x - 0.35, y + 0.3));
    let spreading = Map(|x, y| {
        let [dx, dy] = blob(0.4, 0.2).0(x + 0.1, y);
        [dx + 0.03 + 0.05 * x, dy - 0.04 * y]
    });
    let cases = [
        (straddling.image(90, 100, flat), straddling.deflection(90, 100)),
        (spreading.image(90, 100, flat), spreading.deflection(90, 100)),
    ];
    for (image, wanted) in cases {
        let (closed, report) =
            invert(&frame(90, 100), &Options::DEFAULT, &Images::new(image.view()));
        assert!(closed.error(&wanted) > 0.3, "{report:?}");
        // Only the outermost pixels are stated.
        let rim = |values: &Image| {
            Image::indexed(90, 100, |row, column| {
                if row % 89 == 0 || column % 99 == 0 { values.at(row, column) } else { f64::NAN }
            })
        };
        let (edge, counts) = (Pair(rim(&wanted.0), rim(&wanted.1)), noisy(&image, 1));
        let images =
            with(Images::new(counts.view()), |images| images.edge_deflection = Some(edge.views()));
        under(solved(&Options::DEFAULT, &images).error(&wanted), 0.05);
    }
}

#[test]
fn a_run_that_stops_early_says_so() {
    let image = ripple(0.8).image(32, 32, flat);
    let options = with(tight(), |options| options.max_iterations = 2);
    let (found, report) = invert(&frame(32, 32), &options, &Images::new(image.view()));
    assert!(!report.converged && report.iterations == 2 && found.rms() > 0.0);
    assert!(report.caveats.contains(Caveats::NOT_CONVERGED));
}

#[test]
fn the_workspace_is_within_20_reals_a_pixel_and_6_when_lean() {
    for side in [64, 69, 200, 201, 1009, 4096] {
        for (lean, limit) in [(false, 20.0), (true, 6.0)] {
            let options = with(Options::DEFAULT, |options| options.lean = lean);
            under(
                reconstruct::workspace_size(side, side, &options).unwrap() as f64
                    / (8 * side * side) as f64,
                limit,
            );
        }
    }
}
