//! Fits to images of a closed-form field, which are made by a plain loop over particles.

use crate::scatter;
use pradkit_core::diagnose::{Claim, Kind};
use pradkit_core::fit::{self, Exposure, Fit, Maps, Options, Report};
use pradkit_core::units::MEV;
use pradkit_core::{Beam, ErrorKind, Parallel, Serial, Setup, Source, Species};
use pradkit_tests::*;

const SIDE: usize = 64;

fn setup(mev: f64) -> Setup {
    Setup::new(0.01, 0.19, 2e-4, Beam::protons(mev * MEV))
}

/// Two lobes, as an angle at 15 MeV, at a place in units of the frame. At 1 the beam folds twice over.
fn lobes(strength: f64, x: f64, y: f64) -> [f64; 2] {
    let lobe = |u: f64, v: f64, sign: f64| {
        [u, v].map(|along| sign * along * (-(u * u + v * v) / 0.016).exp())
    };
    let (a, b) = (lobe(x - 0.08, y + 0.03, -1.0), lobe(x + 0.1, y - 0.06, 0.7));
    [0, 1].map(|axis| 0.135 * strength * (a[axis] + b[axis]))
}

#[derive(Clone, Copy, Default)]
struct Object {
    magnetic: f64,
    /// It has the same lobes, turned by a right angle.
    electric: f64,
    /// The detector's error, in pixels.
    shift: [f64; 2],
    source_fwhm: f64,
}

fn turned(strength: f64, x: f64, y: f64) -> [f64; 2] {
    let [u, v] = lobes(strength, y, -x);
    [-v, u]
}

fn image(setup: &Setup, object: Object) -> Image {
    let (fast, mut random) = (self::setup(15.0), scatter(setup.beam.energy.to_bits()));
    let factors = [
        fast.beam.rigidity() / setup.beam.rigidity(),
        fast.beam.electric_rigidity() / setup.beam.electric_rigidity(),
    ];
    let (width, pixel) = (SIDE as f64 * fast.object_pixel()[0], setup.object_pixel()[0]);
    let mut image = Image::zeros(SIDE, SIDE);
    for _ in 0..400 * 2 * SIDE * SIDE {
        let place = [0.7 * random(), 0.7 * random()];
        let (b, e) = (
            lobes(object.magnetic, place[0], place[1]),
            turned(object.electric, place[0], place[1]),
        );
        let [x, y] = [0, 1].map(|axis| {
            let blur = object.source_fwhm / 2.355 * 0.95 * (random() + random() + random());
            let landing = width * place[axis]
                + setup.lever_arm() * (factors[0] * b[axis] + factors[1] * e[axis])
                + blur;
            (landing / pixel + 0.5 * SIDE as f64 + object.shift[axis]).floor()
        });
        if x.min(y) >= 0.0 && x.max(y) < SIDE as f64 {
            image.data[y as usize * SIDE + x as usize] += 1.0;
        }
    }
    image
}

const FOLDED: Object = Object { magnetic: 1.0, electric: 0.0, shift: [0.0; 2], source_fwhm: 0.0 };

fn truth(strength: f64) -> Pair {
    Pair::sampled(SIDE, SIDE, |x, y| lobes(strength, x, y))
}

fn solve(
    exposures: &[Exposure<'_>],
    options: &Options,
    threads: &dyn Parallel,
) -> (Report, Pair, Pair) {
    let (mut deflection, mut further, mut maps) =
        (Pair::zeros(SIDE, SIDE), Pair::zeros(SIDE, SIDE), Maps::default());
    maps.deflection = deflection.views_mut().map(Some);
    *match (options.electric, options.resamples) {
        (true, _) => &mut maps.electric,
        (_, 0) => &mut maps.magnetic,
        _ => &mut maps.magnetic_error,
    } = further.views_mut().map(Some);
    let mut room = dirty(fit::workspace_size(&vec![[SIDE; 2]; exposures.len()], options));
    (fit::run(exposures, options, &maps, threads, &mut room).unwrap(), deflection, further)
}

fn pair(images: &[Image; 2]) -> [Exposure<'_>; 2] {
    [Exposure::new(setup(15.0), images[0].view()), Exposure::new(setup(3.0), images[1].view())]
}

fn folded() -> [Image; 2] {
    [15.0, 3.0].map(|mev| image(&setup(mev), FOLDED))
}

#[test]
fn two_energies_see_through_folds_that_one_cannot() {
    let images = folded();
    let (report, found, field) = solve(&pair(&images), &Options::DEFAULT, &Serial);
    under(found.error(&truth(1.0)), 0.06);
    assert!(report.converged && report.diagnosis.claim == Claim::Recovered, "{report:?}");
    close(0.5 * (report.chi_squared[0] + report.chi_squared[1]), 1.0, 0.4);
    under(
        field.0.distance(&found.1.map(|angle| angle * setup(15.0).beam.rigidity())),
        1e-9 * field.rms(),
    );
    let alone = invert(
        &setup(15.0),
        &Default::default(),
        &pradkit_core::reconstruct::Images::new(images[0].view()),
    );
    assert!(alone.0.error(&truth(1.0)) > 0.15);
}

#[test]
fn each_image_has_its_own_geometry_species_gain_source_and_mask() {
    let mut second = Setup::new(0.015, 0.25, 2.1e-4, Beam::new(Species::DEUTERON, 2.0 * MEV));
    second.depth = 1e-3;
    let blurred = image(&second, Object { source_fwhm: 2.5e-5, shift: [-3.0, 2.0], ..FOLDED })
        .map(|count| 0.37 * count);
    let mask = Image::sampled(SIDE, SIDE, |x, y| f64::from(x > 0.2 && y.abs() < 0.05));
    let images =
        [image(&setup(15.0), FOLDED), blurred.zip(&mask, |count, mask| count * (1.0 - mask))];
    let mut exposures = pair(&images);
    exposures[1].setup = second;
    exposures[1].gain = 0.37;
    exposures[1].source = Source::Gaussian { fwhm: 2.5e-5 };
    exposures[1].mask = Some(mask.view());
    exposures[1].centre = [3.0 * 2.1e-4, -2.0 * 2.1e-4];
    let (report, found, _) = solve(&exposures, &Options::DEFAULT, &Serial);
    under(found.error(&truth(1.0)), 0.08);
    assert!(report.converged);
}

#[test]
fn a_shift_is_fitted_on_request_and_doubted_otherwise() {
    let images =
        [image(&setup(15.0), FOLDED), image(&setup(3.0), Object { shift: [2.0, -1.0], ..FOLDED })];
    let (report, ..) = solve(&pair(&images), &Options::DEFAULT, &Serial);
    assert!(!report.converged || report.diagnosis.find(Kind::Alignment).is_some(), "{report:?}");
    let (report, found, _) =
        solve(&pair(&images), &with(Options::DEFAULT, |options| options.align = true), &Serial);
    under(found.error(&truth(1.0)), 0.1);
    under((report.shifts[1][0] - 2.0).hypot(report.shifts[1][1] + 1.0), 0.2);
}

#[test]
fn an_electric_part_is_separated_on_request_and_fails_the_fit_otherwise() {
    let options =
        with(Options::DEFAULT, |options| (options.electric, options.beam_unevenness) = (true, 0.0));
    let separate = |magnetic: f64, electric: f64| {
        let object = Object { magnetic, electric, ..FOLDED };
        let images = [15.0, 7.0, 3.0].map(|mev| (setup(mev), image(&setup(mev), object)));
        let exposures = images.each_ref().map(|(setup, image)| Exposure::new(*setup, image.view()));
        assert!(!solve(&exposures, &Options::DEFAULT, &Serial).0.converged);
        let (Report { converged, diagnosis, .. }, b, e) = solve(&exposures, &options, &Serial);
        // Far from the lobes, a smooth B and E nearly cancel in every image. The budget says so.
        assert!(converged && diagnosis.claim != Claim::Recovered);
        under(b.error(&truth(magnetic)), 1.5 * diagnosis.budget.total / diagnosis.field_rms);
        (b, e)
    };
    let window = Image::sampled(SIDE, SIDE, |x, y| f64::from(x.hypot(y) < 0.3));
    let near = |Pair(x, y)| Pair(x.zip(&window, |a, b| a * b), y.zip(&window, |a, b| a * b));
    under(near(separate(0.4, 0.1).0).error(&near(truth(0.4))), 0.2);
    let wanted = Pair::sampled(SIDE, SIDE, |x, y| turned(0.2, x, y));
    let wanted = near(wanted.scaled(setup(15.0).beam.electric_rigidity()));
    under(near(separate(0.3, 0.2).1).error(&wanted), 0.3);
}

#[test]
fn images_of_different_fields_or_of_none_make_no_claim() {
    let images = [
        image(&setup(15.0), FOLDED),
        image(&setup(3.0), Object { electric: 0.3, ..Object::default() }),
    ];
    let (report, ..) = solve(&pair(&images), &Options::DEFAULT, &Serial);
    assert!(!report.converged && report.diagnosis.claim == Claim::Doubtful, "{report:?}");
    let images = [15.0, 3.0].map(|mev| image(&setup(mev), Object::default()));
    let (report, ..) = solve(&pair(&images), &Options::DEFAULT, &Serial);
    assert!(report.converged && report.diagnosis.claim == Claim::NoField, "{report:?}");
}

#[test]
fn resamples_give_errors_of_the_true_size() {
    let images = [15.0, 3.0].map(|mev| image(&setup(mev), Object { magnetic: 0.2, ..FOLDED }));
    let (report, found, errors) =
        solve(&pair(&images), &with(Options::DEFAULT, |options| options.resamples = 8), &Serial);
    let wrong = found.error(&truth(0.2)) * truth(0.2).rms() * setup(15.0).beam.rigidity();
    assert!((0.5..2.0).contains(&(errors.rms() / wrong)), "{} against {wrong}", errors.rms());
    assert!(
        (0.5..2.0).contains(&(report.diagnosis.budget.total / wrong)),
        "{report:?} against {wrong}"
    );
}

#[test]
fn neither_threads_nor_moving_the_state_change_the_answer() {
    let images = folded();
    let (report, wanted, _) = solve(&pair(&images), &Options::DEFAULT, &Serial);
    let mut room = dirty(fit::workspace_size(&[[SIDE; 2]; 2], &Options::DEFAULT));
    Fit::new(&pair(&images), &Options::DEFAULT, &mut room).unwrap().suspend();
    let (mut progress, mut offset) = (0.0, 0);
    while progress < 1.0 {
        let moved = (offset + 13) % 64;
        (room, offset) = ([&vec![0; moved], &room[offset..]].concat(), moved);
        let mut run = Fit::resume(&mut room[offset..]).unwrap();
        let now = run.step(&Backwards(3)).progress;
        assert!(now >= progress);
        progress = now;
        run.suspend();
    }
    let (mut found, mut maps) = (Pair::zeros(SIDE, SIDE), Maps::default());
    maps.deflection = found.views_mut().map(Some);
    assert_eq!(Fit::resume(&mut room[offset..]).unwrap().finish(&maps).unwrap(), report);
    assert_eq!(found.error(&wanted), 0.0);
}

#[test]
fn images_that_cannot_fix_a_field_are_refused() {
    let images = [(); 2].map(|()| Image::sampled(SIDE, SIDE, |_, _| 9.0));
    let refusal = |exposures: &[Exposure<'_>]| {
        let mut room = dirty(fit::workspace_size(&[[SIDE; 2]; 2], &Options::DEFAULT));
        Fit::new(exposures, &Options::DEFAULT, &mut room).err().unwrap()
    };
    assert!(refusal(&pair(&images)[..1]).to_string().contains("from 2 to 16"));
    assert_eq!(refusal(&[pair(&images)[0]; 2]).kind(), ErrorKind::BadEnergy);
    let apart = with(pair(&images), |exposures| exposures[1].centre = [0.013, 0.0]);
    assert!(refusal(&apart).to_string().contains("do not overlap"));
}

#[test]
fn two_images_take_under_100_reals_a_pixel() {
    for side in [64, 100, 128, 200, 512, 1000] {
        under(
            fit::workspace_size(&[[side; 2]; 2], &Options::DEFAULT).unwrap() as f64
                / (8 * side * side) as f64,
            100.0,
        );
    }
}
