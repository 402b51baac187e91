//! Every entry point, with arbitrary arguments.

use super::arguments::*;
use super::dice::Dice;
use super::{jobs, sized};
use crate::seeded;
use pradkit_ffi::*;
use proptest::prelude::*;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The statuses that each function has returned.
pub type Seen = RefCell<BTreeMap<&'static str, Vec<i32>>>;

/// `call!(dice, seen, function(arguments) in workspace_size)`.
macro_rules! call {
    ($d:ident, $seen:ident, $name:ident($($argument:expr),*) in $size:expr) => {{
        #[allow(unused_unsafe, reason = "some queries take no pointer")]
        let (workspace, size) = $d.workspace(unsafe { $size });
        call!($d, $seen, $name($($argument,)* workspace, size))
    }};
    ($d:ident, $seen:ident, $name:ident($($argument:expr),*)) => {{
        let name = stringify!($name);
        let status = $d.judge(name, ["film", "move_image", "measure"].iter().any(|own| name.ends_with(own)), |message, room| unsafe { $name($($argument,)* message, room) });
        $seen.borrow_mut().entry(name).or_default().push(status);
    }};
}
pub(super) use call;

fn reconstruction(d: &Dice, seen: &Seen) {
    let ([rows, columns], options) = (d.shape.map(|n| d.extent(n)), solver(d));
    let (noise, whole) = (spectrum(d), analysis(d));
    match d.roll() % 5 {
        0 => {
            call!(d, seen, pradkit_reconstruct(setup(d), options, images(d), maps(d), d.report()) in pradkit_reconstruct_workspace_size(rows, columns, options))
        }
        1 => {
            let (state, size) =
                d.workspace(unsafe { pradkit_reconstruct_workspace_size(rows, columns, options) });
            call!(d, seen, pradkit_reconstruct_init(setup(d), options, images(d), state, size));
            call!(d, seen, pradkit_reconstruct_step(d.bounded(&[1, 50]), d.report(), state, size));
            call!(d, seen, pradkit_reconstruct_finish(maps(d), d.report(), state, size));
            let checks = d.give(sized!(pradkit_diagnose_options {
                gain: d.real(&[0.0, 2.0]),
                source_fwhm: d.real(&[0.0, 2e-5]),
                beam_unevenness: d.real(&[0.05]),
                beam_scale: d.real(&[0.0, 1e-4])
            }));
            call!(
                d,
                seen,
                pradkit_reconstruct_diagnose(setup(d), checks, images(d), d.report(), state, size)
            );
        }
        2 | 3 => {
            let outputs = d.give(sized!(pradkit_analysis_outputs {
                spectrum: d.maybe(d.output(&[BINS, 6])),
                autocorrelation: d.maybe(d.output(&[5, 2])),
                field_error_x: d.maybe(d.map())
            }));
            call!(d, seen, pradkit_analyse(setup(d), options, noise, whole, images(d), maps(d), outputs, d.report(), d.report(), d.report()) in pradkit_analyse_workspace_size(rows, columns, options, noise, whole));
        }
        _ => {
            call!(d, seen, pradkit_compare_energies(beam(d, 3.0), beam(d, 15.0), options, noise, images(d), images(d), d.maybe(d.map()), d.maybe(d.map()), d.report()) in pradkit_compare_energies_workspace_size(rows, columns, options))
        }
    }
}

fn remedies(d: &Dice, seen: &Seen) {
    let ([rows, columns], options) = (d.shape.map(|n| d.extent(n)), solver(d));
    let asked = d.give(sized!(pradkit_remedy_options {
        centre: [d.real(&[0.0, 0.0, 0.1]), d.real(&[0.0, -0.01])],
        paraxial: d.bounded(&[0, 1]),
        background: d.real(&[0.0, 0.5]),
        beam_unevenness: d.real(&[0.0, 0.0, 0.05]),
        clipped_share: d.real(&[0.0, 0.1]),
        clean: d.int(&[0, 1]),
        align: d.int(&[0, 0, 0, 0, 1]),
        open_boundary: d.int(&[0, 0, 1])
    }));
    let (noise, whole) = (spectrum(d), analysis(d));
    let outputs = d.give(sized!(pradkit_recovery_outputs {
        spectrum_budget: d.maybe(d.output(&[BINS, 5])),
        doubts: d.maybe(d.map()),
        beam: d.maybe(d.map())
    }));
    let free = d.maybe(d.array(&d.shape, true, |at, _| f64::from(at % d.shape[1] < 8)));
    let team = threads(d);
    call!(d, seen, pradkit_recover(setup(d), options, noise, whole, asked, team, progress(d), images(d), free, maps(d), std::ptr::null(), outputs, d.report(), d.report(), d.report(), d.report(), d.report()) in pradkit_recover_workspace_size(rows, columns, options, noise, whole, asked, team));
    let spot = || {
        d.array(&[20, 20], true, |at, random| {
            random
                + if (6..14).contains(&(at % 20)) && (7..13).contains(&(at / 20)) {
                    90.0
                } else {
                    0.0
                }
        })
    };
    call!(d, seen, pradkit_register_turned(setup(d), spot(), spot(), d.real(&[0.0, 0.2]), d.report()) in pradkit_register_turned_workspace_size(d.extent(20), 20));
    call!(d, seen, pradkit_register(setup(d), spot(), spot(), d.report()) in pradkit_register_workspace_size(d.extent(20), 20));
    let motion = d.give(sized!(pradkit_motion {
        shift: d.reals(&[1.5]),
        turn: d.real(&[0.2]),
        zoom: d.real(&[0.0, 1.0])
    }));
    call!(d, seen, pradkit_move_image(setup(d), motion, spot(), d.output(&[3, 4])));
}

/// A fit is slow, so most rolls pass it by.
fn fitting(d: &Dice, seen: &Seen) {
    if !d.roll().is_multiple_of(8) {
        return;
    }
    let (shape, count) = ([16, 17], d.either(&[2], &[0, 1, 17, usize::MAX]));
    let setups = [15.0, 3.0].map(|mev| {
        sized!(pradkit_setup {
            source_distance: d.real(&[0.01]),
            detector_distance: d.real(&[0.2]),
            pixel_width: d.real(&[1e-4]),
            energy: d.real(&[mev * PRADKIT_MEV])
        })
    });
    let images = [(); 2].map(|()| {
        let counts = || d.array(&shape, true, |_, random| (90.0 + 30.0 * random).round());
        sized!(pradkit_fit_image {
            image: counts(),
            reference: d.maybe(counts()),
            gain: d.real(&[0.0, 1.0]),
            source_fwhm: d.real(&[0.0, 1e-5]),
            centre: d.reals(&[0.0, 1e-4])
        })
    });
    let options = d.give(sized!(pradkit_fit_options {
        beam_unevenness: d.real(&[0.05]),
        resamples: d.bounded(&[0, 0, 2]),
        align: d.int(&[0, 1]),
        electric: d.int(&[0, 1]),
        instruction_set: isa(d)
    }));
    let maps = d.give(sized!(pradkit_fit_maps {
        field_x: d.maybe(d.output(&shape)),
        deflection_y: d.maybe(d.output(&shape)),
        beam: d.maybe(d.output(&shape))
    }));
    let (setups, images) = (setups.as_ptr(), images.as_ptr());
    let (state, size) = d.workspace(unsafe { pradkit_fit_workspace_size(images, count, options) });
    if d.pick(&[true, false]) {
        return call!(
            d,
            seen,
            pradkit_fit(
                setups,
                images,
                count,
                options,
                threads(d),
                maps,
                d.report(),
                d.report(),
                state,
                size
            )
        );
    }
    call!(d, seen, pradkit_fit_init(setups, images, count, options, state, size));
    call!(d, seen, pradkit_fit_step(threads(d), d.report(), state, size));
    call!(d, seen, pradkit_fit_finish(maps, d.report(), d.report(), state, size));
    call!(d, seen, pradkit_fit_predict(d.bounded(&[0, 1]), d.output(&shape), state, size));
}

fn layer(d: &Dice, kind: i32) -> pradkit_layer {
    let name = d.either(
        &["copper", "CR39"],
        &["", "C2H4", "EBT3", "H1e9", "a name that fills all its letters"],
    );
    let table =
        d.array(&[3, 2], true, |at, _| [1.0, 20.0, 9.0, 4.0, 99.0, 0.7][at % 6] * PRADKIT_MEV);
    sized!(pradkit_layer {
        material: std::array::from_fn(|at| name
            .as_bytes()
            .get(at)
            .map_or(0, |&letter| letter as _)),
        density: d.real(&[0.0, 2e3]),
        thickness: d.real(&[2e-5]),
        stopping_table: d.maybe(table),
        kind: d.int(&[kind])
    })
}

fn matter(d: &Dice, seen: &Seen) {
    call!(
        d,
        seen,
        pradkit_foil_passage(setup(d), d.give(layer(d, PRADKIT_LAYER_FOIL)), d.report())
    );
    let film = d.array(&[30, 30], true, |at, random| {
        if (5..25).contains(&(at % 30)) && (8..22).contains(&(at / 30)) {
            0.5 * random
        } else {
            1.0
        }
    });
    call!(d, seen, pradkit_find_film(film, d.real(&[1.0]), d.report()));
    if !d.roll().is_multiple_of(6) {
        return;
    }
    let (layers, points) = (
        [layer(d, PRADKIT_LAYER_FOIL), layer(d, PRADKIT_LAYER_FILM)],
        PRADKIT_CURVE_POINTS as usize,
    );
    call!(
        d,
        seen,
        pradkit_stack_respond(
            setup(d),
            layers.as_ptr(),
            d.either(&[2], &[0, 1, 129]),
            d.output(&[1, 5]),
            d.maybe(d.output(&[1, points]))
        )
    );
    let (curves, responses) = (
        d.array(&[1, points], true, |_, random| 1e-14 * (1.0 + random)),
        d.array(&[1, 5], true, |at, _| [1e-12, 1e-13, 1e-12, 0.0, 0.01][at % 5]),
    );
    let hits = d.array(&[9, 8], true, |at, random| {
        [0.0, 0.0, 1e-4, 1e-4, 0.0, 0.0, 1e-12, 0.0][at % 8] * random
    });
    call!(d, seen, pradkit_stack_expose(setup(d), curves, hits, d.map()));
    call!(
        d,
        seen,
        pradkit_stack_unfold(setup(d), responses, curves, d.input(0.0, 9.0), d.map(), d.number())
    );
    let holes = || {
        d.array(&[32, 36], true, |at, random| {
            random + if at % 36 % 5 < 3 && at / 36 % 5 < 3 { 99.0 } else { 0.0 }
        })
    };
    let images = d.give(sized!(pradkit_images { image: holes(), reference: holes() }));
    let options = d.give(sized!(pradkit_mesh_options {
        pitch: d.real(&[0.0]),
        beamlet: d.reals(&[0.0]),
        gain: d.real(&[0.0, 1.0])
    }));
    let outputs = d.give(sized!(pradkit_mesh_outputs {
        field_x: d.maybe(d.output(&[32, 36])),
        support: d.maybe(d.output(&[32, 36])),
        beamlets: d.maybe(d.output(&[9, 7]))
    }));
    call!(d, seen, pradkit_mesh(setup(d), options, images, outputs, d.report(), d.report()) in pradkit_mesh_workspace_size(d.extent(32), 36));
}

fn spectra(d: &Dice, seen: &Seen) {
    let ([rows, columns], options) = (d.shape.map(|n| d.extent(n)), spectrum(d));
    let tables = d.give(sized!(pradkit_tables {
        spectrum: d.maybe(d.output(&[BINS, 6])),
        autocorrelation: d.maybe(d.output(&[5, 2]))
    }));
    match d.roll() % 5 {
        0 => {
            call!(d, seen, pradkit_spectrum_from_deflection(setup(d), options, angles(d), angles(d), mask(d), tables, d.report()) in pradkit_spectrum_workspace_size(rows, columns, options))
        }
        1 => {
            call!(d, seen, pradkit_spectrum_from_flux(setup(d), options, images(d), tables, d.report()) in pradkit_spectrum_workspace_size(rows, columns, options))
        }
        2 => {
            call!(d, seen, pradkit_assess(setup(d), options, images(d), angles(d), angles(d), tables, d.report(), d.report()) in pradkit_spectrum_workspace_size(rows, columns, options))
        }
        3 => {
            let (inputs, [x, y, z]) =
                (d.give(sized!(pradkit_field_inputs { magnetic: grid(d, 1.0) })), d.reals(&[1e-3]));
            call!(d, seen, pradkit_spectrum_from_field(options, x, y, z, inputs, tables, d.report()) in pradkit_spectrum_from_field_workspace_size(d.extent(4), 5, 6, options));
        }
        _ => {
            let images = d.give(sized!(pradkit_images {
                image: d.array(&d.shape, true, |at, _| (at % d.shape[1]) as f64),
                reference: d.maybe(d.input(1.0, 9.0))
            }));
            call!(d, seen, pradkit_fit_diffusion(setup(d), filter(d), aperture(d), images, d.report()) in pradkit_fit_diffusion_workspace_size(rows, columns));
        }
    }
}

fn kernels(d: &Dice, seen: &Seen) {
    let ([rows, columns], options) = (d.shape.map(|n| d.extent(n)), filter(d));
    let pairs = |size: f64| d.array(&[9, 2], true, |at, random| size * (at as f64 + random));
    match d.roll() % 7 {
        0 => {
            call!(d, seen, pradkit_blur(setup(d), options, counts(d), d.maybe(d.input(0.0, 1e-3)), d.map()) in pradkit_filter_workspace_size(rows, columns, options))
        }
        1 => {
            call!(d, seen, pradkit_deblur(setup(d), options, counts(d), d.bounded(&[3]), d.map()) in pradkit_filter_workspace_size(rows, columns, options))
        }
        2 => {
            call!(d, seen, pradkit_estimate_source(setup(d), options, counts(d), mask(d), d.real(&[1e-4]), d.map()) in pradkit_filter_workspace_size(rows, columns, options))
        }
        3 => call!(d, seen, pradkit_add_noise(counts(d), d.roll() as i64, d.map())),
        4 => call!(d, seen, pradkit_bin_hits(setup(d), pairs(1e-4), d.map(), d.report())),
        5 => call!(d, seen, pradkit_convert_film(counts(d), d.real(&[255.0]), pairs(0.1), d.map())),
        _ => {
            let parts = d.give(pradkit_parts {
                size: 0,
                magnetic_x: d.map(),
                magnetic_y: d.map(),
                electric_x: d.map(),
                electric_y: d.map(),
            });
            call!(
                d,
                seen,
                pradkit_separate_fields(
                    beam(d, 3.0),
                    beam(d, 15.0),
                    angles(d),
                    angles(d),
                    angles(d),
                    angles(d),
                    parts,
                    d.number()
                )
            );
        }
    }
}

fn models(d: &Dice, seen: &Seen) {
    let ([rows, columns], [x, y, z]) = (d.shape.map(|n| d.extent(n)), d.reals(&[1e-3]));
    let options = d.give(sized!(pradkit_random_options {
        envelope: d.real(&[0.0, 3.0]),
        seed: d.roll() as i64,
        precision: precision(d),
        instruction_set: isa(d)
    }));
    call!(d, seen, pradkit_describe(setup(d), d.report()));
    call!(
        d,
        seen,
        pradkit_isotropic_beam(setup(d), d.real(&[0.0, 0.1]), d.real(&[-0.01]), d.map())
    );
    call!(d, seen, pradkit_find_gap(setup(d), images(d), d.report()) in pradkit_find_gap_workspace_size(rows, columns));
    call!(d, seen, pradkit_forecast(setup(d), proposal(d), d.report()));
    call!(d, seen, pradkit_model_lengths(model(d), d.report()));
    call!(d, seen, pradkit_model_density(model(d), d.real(&[1e4]), d.number()));
    let outputs = d.give(sized!(pradkit_field_outputs { magnetic: d.output(&[4, 5, 6, 3]) }));
    call!(d, seen, pradkit_random_field(model(d), options, d.real(&[1.0]), x, y, z, outputs) in pradkit_random_field_workspace_size(d.extent(4), 5, 6, options));
    call!(d, seen, pradkit_random_deflection(setup(d), model(d), options, d.real(&[1.0]), d.map(), d.map()) in pradkit_random_deflection_workspace_size(rows, columns, options));
}

fn mapping(d: &Dice, seen: &Seen) {
    let [rows, columns] = d.shape.map(|n| d.extent(n));
    let options = d.give(sized!(pradkit_mapping_options {
        grid_size: d.reals(&[0.0, 1e-4]),
        noise: d.int(&[0, 1]),
        instruction_set: isa(d)
    }));
    let (protons, first, count) = range(d);
    call!(d, seen, pradkit_deposit(setup(d), options, protons, angles(d), angles(d), d.maybe(counts(d)), d.output(&[7, 9]), d.number()) in pradkit_mapping_workspace_size(rows, columns, 7, 9));
    let team = threads(d);
    call!(d, seen, pradkit_deposit_on(setup(d), options, team, protons, angles(d), angles(d), d.maybe(counts(d)), d.output(&[7, 9]), d.number()) in pradkit_deposit_on_workspace_size(rows, columns, 7, 9, team));
    call!(d, seen, pradkit_sample(setup(d), options, protons, first, count, angles(d), angles(d), d.maybe(counts(d)), d.output(&[7, 9]), d.report()) in pradkit_mapping_workspace_size(rows, columns, 7, 9));
    call!(d, seen, pradkit_find_caustics(setup(d), angles(d), angles(d), d.maybe(d.map()), d.maybe(d.output(&[9, 4])), d.report()) in pradkit_find_caustics_workspace_size(rows, columns));
}

fn tracing(d: &Dice, seen: &Seen) {
    let (fields, used, precision) =
        ([field(d), field(d)], d.either(&[1, 1, 2], &[0, 17, usize::MAX]), precision(d));
    let (scene, size) =
        d.workspace(unsafe { pradkit_scene_size(fields.as_ptr(), used, precision) });
    let ((protons, first, count), vectors) =
        (range(d), |input, size: f64| d.array(&[PROTONS, 3], input, |_, random| size * random));
    call!(d, seen, pradkit_scene_prepare(fields.as_ptr(), used, precision, scene, size));
    call!(
        d,
        seen,
        pradkit_scene_evaluate(
            scene,
            size,
            vectors(true, 1e-3),
            d.maybe(vectors(false, 0.0)),
            d.maybe(vectors(false, 0.0))
        )
    );
    call!(d, seen, pradkit_trace(scene, size, setup(d), shot(d, protons), aperture(d), first, count, exposure(d), d.report()) in pradkit_trace_workspace_size());
    let layers = [layer(d, PRADKIT_LAYER_FOIL)];
    call!(d, seen, pradkit_trace_matter(scene, size, setup(d), shot(d, protons), aperture(d), layers.as_ptr(), d.either(&[1], &[0, 11]), first, count, exposure(d), d.report()) in pradkit_trace_workspace_size());
    call!(d, seen, pradkit_trace_deflection(scene, size, setup(d), shot(d, 1), d.bounded(&[0, 1]), d.map(), d.map(), d.report()) in pradkit_trace_workspace_size());
    call!(d, seen, pradkit_trace_deflection_rows(scene, size, setup(d), shot(d, 1), 0, d.either(&[0, 3], &[99, usize::MAX]), d.either(&[40], &[0, usize::MAX]), d.map(), d.map(), d.report()) in pradkit_trace_workspace_size());
    call!(d, seen, pradkit_simulate(fields.as_ptr(), used, setup(d), shot(d, protons.min(PROTONS as i64)), aperture(d), exposure(d), d.report()) in pradkit_simulate_workspace_size(fields.as_ptr(), used));
    let particles = d.give(pradkit_particles {
        size: 0,
        momenta: vectors(false, 1e7),
        positions: d.maybe(vectors(false, 1.0)),
        magnetic: d.maybe(vectors(true, 9.0)),
        electric: d.maybe(vectors(true, 1e8)),
    });
    call!(
        d,
        seen,
        pradkit_boris_push(
            d.real(&[0.0, -1.6e-19]),
            d.real(&[0.0, 9.1e-31]),
            d.real(&[1e-12]),
            particles
        )
    );
}

/// The fewest cases that reach every function often enough.
const CASES: u32 = 14_400;

/// `PRADKIT_FUZZ_CASES` sets the length of the run.
#[test]
fn arbitrary_arguments_get_documented_statuses_and_stay_in_bounds() {
    let (seen, cases) = (
        Seen::default(),
        std::env::var("PRADKIT_FUZZ_CASES").map_or(CASES, |text| text.parse().unwrap()),
    );
    let groups = [
        reconstruction,
        reconstruction,
        remedies,
        fitting,
        matter,
        spectra,
        kernels,
        models,
        mapping,
        tracing,
        jobs::one_image,
        jobs::several_images,
    ];
    proptest!(seeded(cases), |(seed in any::<u64>().no_shrink())| {
        let dice = Dice::new(seed);
        dice.pick(&groups)(&dice, &seen);
    });
    if cases < CASES {
        return;
    }
    // Every function in the header that can fail must have been seen to succeed and to refuse.
    let header = include_str!("../../../include/pradkit.h");
    let names =
        header.lines().filter_map(|line| Some(line.strip_prefix("int32_t ")?.split_once('(')?.0));
    for name in names.filter(|name| !name.ends_with("_defaults")) {
        let statuses = seen.borrow().get(name).cloned().unwrap_or_default();
        let successes = statuses.iter().filter(|&&status| status >= 0).count();
        println!("{name}: {successes} of {} succeeded", statuses.len());
        assert!(successes >= 10 && successes + 10 <= statuses.len(), "{name}");
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn every_number_has_a_text(number in prop_oneof![any::<i32>(), -30..30]) {
        for text in [pradkit_status_name, pradkit_caveat_text, pradkit_regime_name, pradkit_regime_verdict, pradkit_verdict_text, pradkit_doubt_name, pradkit_doubt_text, pradkit_doubt_remedy, pradkit_claim_text] {
            let text = unsafe { std::ffi::CStr::from_ptr(text(number)) };
            prop_assert!(text.to_str().is_ok_and(|text| text.len() < 256));
        }
    }
}
