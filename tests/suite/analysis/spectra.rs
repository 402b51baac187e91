//! The routes to the spectrum, and the corrections.

use super::{exact, judge, slab};
use crate::mean;
use pradkit_core::analysis::spectrum::{self, Method, Window};
use pradkit_core::analysis::{self, Options};
use pradkit_core::field::{Spectrum, random};
use pradkit_core::reconstruct::{Images, Maps};
use pradkit_core::units::*;
use pradkit_core::{Caveats, ErrorKind, Precision};
use pradkit_tests::*;
use std::f64::consts::{PI, TAU};

/// One mode has B_rms² = 2k⟨P²⟩/πl_z, l_B = π/2k and M(r) = B_rms² sin(kr)/kr.
#[test]
fn a_single_wave_has_its_closed_form() {
    let (setup, k) = (paper::setup(64), 5.0 * TAU / MM);
    let wave = Pair::sampled(64, 64, |x, y| {
        [3.0, 4.0].map(|part| 2e-4 * part * (TAU * (3.0 * x + 4.0 * y)).sin())
    });
    let (mut correlation, options) =
        (Image::zeros(9, 2), with(spectrum::Options::DEFAULT, |options| options.envelope = 3.0));
    let outputs = with(spectrum::Outputs::default(), |outputs| {
        outputs.autocorrelation = Some(correlation.view_mut())
    });
    let found = spectrum::from_deflection(
        &setup,
        &options,
        wave.views(),
        None,
        &outputs,
        &mut dirty(spectrum::workspace_size(64, 64, &options)),
    )
    .unwrap();
    let p_rms = wave.rms() * setup.beam.rigidity();
    close(found.b_rms, p_rms * (2.0 * k / (PI * MM)).sqrt(), 1e-9);
    close(found.b_rms_bound, p_rms / MM, 1e-9);
    close(found.b_rms_centre, 2.77 * found.b_rms, 2e-3);
    close(found.lengths.correlation_length, PI / (2.0 * k), 1e-9);
    close(found.rms_angle, wave.rms(), 1e-9);
    for row in 1..9 {
        let phase = k * correlation.at(row, 0);
        under((correlation.at(row, 1) / found.b_rms.powi(2) - phase.sin() / phase).abs(), 0.01);
    }
}

#[test]
fn the_flux_and_the_reconstruction_agree_in_the_linear_regime_on_every_path() {
    let (setup, deflection) = (paper::setup(128), slab(paper::GOLITSYN, 0.1, 2, 128));
    let image = deposit(&setup, &deflection, [128; 2], 5000.0, Some(1));
    let (options, images) = (spectrum::Options::DEFAULT, Images::new(image.view()));
    let direct = spectrum::from_flux(
        &setup,
        &options,
        &images,
        &Default::default(),
        &mut dirty(spectrum::workspace_size(128, 128, &options)),
    )
    .unwrap();
    close(direct.b_rms, exact(&setup, &deflection).b_rms, 0.02);
    let usual = judge(&setup, &Options::DEFAULT, &image).summary.b_rms;
    close(usual, direct.b_rms, 0.01);
    for set in instruction_sets() {
        for (precision, limit) in [(Precision::F64, 1e-10), (Precision::F32, 1e-4)] {
            let options = with(Options::DEFAULT, |o| {
                (o.reconstruction.instruction_set, o.reconstruction.precision) = (set, precision)
            });
            close(judge(&setup, &options, &image).summary.b_rms, usual, limit);
        }
    }
}

#[test]
fn windows_and_the_delta_variance_measure_a_part_of_a_periodic_field() {
    let setup = paper::setup(256);
    let model =
        Spectrum::PowerLaw { index: 11.0 / 3.0, k_min: 8.0 * PI / MM, k_max: 250.0 * PI / MM };
    let fields: Vec<Pair> = (1..=6)
        .map(|seed| {
            random_deflection(
                &setup,
                &with(random::Options::new(model, 1.0), |o| o.seed = seed),
                [256; 2],
            )
        })
        .collect();
    let cases = [
        (Method::Auto, Window::Hann, false),
        (Method::Auto, Window::Tukey, true),
        (Method::Cosine, Window::None, false),
        (Method::DeltaVariance, Window::None, false),
    ];
    for (method, window, linear_bins) in cases {
        let options = with(spectrum::Options::DEFAULT, |o| {
            (o.method, o.window, o.linear_bins, o.region, o.band) = (
                method,
                window,
                linear_bins,
                [20, 50, 170, 150],
                [30.0 * PI / MM, 110.0 * PI / MM],
            );
        });
        let found: Vec<_> =
            fields.iter().map(|field| spectrum_of(&setup, &options, field)).collect();
        under((mean(found.iter().map(|(summary, _)| summary.slope)) + 11.0 / 3.0).abs(), 0.2);
        close(mean(found.iter().map(|(summary, _)| summary.b_rms)), 1.0, 0.1);
        let levels = found
            .iter()
            .flat_map(|(_, table)| table.data.chunks(spectrum::COLUMNS))
            .filter(|row| (options.band[0]..options.band[1]).contains(&row[0]));
        // Mirroring leaves a kink at the edges, whose power is a quarter of so steep a spectrum's.
        let leak = if method == Method::Cosine { 1.25 } else { 1.0 };
        close(mean(levels.map(|row| row[1] / model.density(row[0]).unwrap())), leak, 0.1);
    }
}

#[test]
fn pure_noise_is_consistent_with_no_field_and_lies_on_the_floor() {
    let setup = paper::setup(96);
    for counts in [2.0, 10.0, 200.0, 1e5] {
        let excesses: Vec<f64> = (1..=40)
            .map(|seed| {
                let image = noisy(&Image::sampled(96, 96, |_, _| counts), seed);
                let found = analyse(&setup, &Options::DEFAULT, &Images::new(image.view()));
                let summary = found.report.assessment.summary;
                assert!(
                    summary.caveats.contains(Caveats::NOISE_DOMINATED)
                        && !found.report.assessment.lower_bound
                );
                // S = 2k E_P/πl_z, with E_P = R² E_η/(Lk)² and E_η = kh²/2πN.
                close(
                    found.table.at(12, 3),
                    (0.2627 * MM / 96.0 / (PI * setup.lever_arm())).powi(2) / (MM * counts),
                    0.03,
                );
                summary.b_rms.powi(2)
                    / ((summary.b_rms + summary.b_rms_error).powi(2) - summary.b_rms.powi(2))
            })
            .collect();
        // In standard errors, B_rms² should be about 1 or less.
        under(excesses.iter().fold(0.0, |most, &excess| excess.max(most)), 3.5);
        under(mean(excesses), 1.2);
    }
}

#[test]
fn scaled_data_need_their_gain() {
    let setup = paper::setup(96);
    let image = deposit(&setup, &slab(paper::GOLITSYN, 0.1, 1, 96), [96; 2], 100.0, Some(1));
    let (film, counted) =
        (image.map(|count| 0.37 * count), judge(&setup, &Options::DEFAULT, &image).summary);
    close(
        judge(&setup, &with(Options::DEFAULT, |options| options.spectrum.gain = 0.37), &film)
            .summary
            .b_rms,
        counted.b_rms,
        1e-9,
    );
    let unknown = judge(&setup, &Options::DEFAULT, &film).summary;
    assert!(unknown.caveats.contains(Caveats::NOT_COUNTS) && unknown.b_rms > 1.1 * counted.b_rms);
}

#[test]
fn a_high_pass_removes_an_unknown_source_profile() {
    let (setup, deflection) =
        (paper::setup(128), slab(Spectrum::Cocoon { radius: 20.0 * UM }, 0.1, 1, 128));
    let profile =
        Image::sampled(128, 128, |x, y| 1.0 + 0.4 * (PI * x).sin() + 0.2 * (TAU * y).cos());
    let image =
        noisy(&deposit(&setup, &deflection, [128; 2], 5000.0, None).zip(&profile, |a, b| a * b), 1);
    let truth = exact(&setup, &deflection).b_rms;
    assert!(judge(&setup, &Options::DEFAULT, &image).summary.b_rms > 2.0 * truth);
    // The cocoons' spectrum by the cycles in the length, and what the filter and the fitted beam leave of it.
    let power = |cycles: f64| cycles.powi(4) * (-0.5 * (0.1 * TAU * cycles).powi(2)).exp();
    let left = |cycles: f64| (1.0 - (-cycles.powi(4)).exp2()) / (1.0 + cycles.powi(-6));
    let cycles = || (1..1000).map(|step| 0.02 * f64::from(step));
    let whole: f64 = cycles().map(power).sum();
    let in_band: f64 = cycles().map(|own| power(own) * left(own).powi(2)).sum();
    close(
        judge(&setup, &with(Options::DEFAULT, |options| options.high_pass = 0.2 * MM), &image)
            .summary
            .b_rms,
        truth * (in_band / whole).sqrt(),
        0.06,
    );
}

#[test]
fn the_wiener_filter_lowers_the_error_of_a_noisy_field() {
    let (setup, deflection) = (paper::setup(128), slab(paper::GOLITSYN, 0.1, 1, 128));
    let image = deposit(&setup, &deflection, [128; 2], 100.0, Some(1));
    let [plain, filtered] = [false, true].map(|wiener| {
        analyse(
            &setup,
            &with(Options::DEFAULT, |options| options.wiener = wiener),
            &Images::new(image.view()),
        )
        .deflection
        .error(&deflection)
    });
    under(filtered, 0.7 * plain);
}

#[test]
fn too_few_pixels_a_masked_region_and_a_missing_depth_are_refused() {
    let (image, mask) =
        (Image::sampled(32, 32, |_, _| 9.0), Image::sampled(32, 32, |x, _| x.max(0.0)));
    let images = with(Images::new(image.view()), |images| images.mask = Some(mask.view()));
    let cases = [
        ([0, 0, 7, 0], MM, ErrorKind::TooFewPixels),
        ([0, 16, 0, 0], MM, ErrorKind::AllMasked),
        ([0; 4], 0.0, ErrorKind::MissingDepth),
    ];
    for (region, depth, kind) in cases {
        let (setup, options) = (
            with(paper::setup(32), |setup| setup.depth = depth),
            with(Options::DEFAULT, |options| options.spectrum.region = region),
        );
        let mut workspace = dirty(analysis::workspace_size(32, 32, &Options::DEFAULT));
        let error = analysis::run(
            &setup,
            &options,
            &images,
            &Maps::default(),
            &Default::default(),
            &mut workspace,
        )
        .unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
    }
}
