//! The structs of the ABI, filled in by the dice.

use super::dice::Dice;
use super::sized;
use pradkit_ffi::*;
use std::ffi::c_void;

pub const BINS: usize = 8;
pub const PROTONS: usize = 40;
const MEV: f64 = PRADKIT_MEV;

pub fn precision(d: &Dice) -> i32 {
    d.bounded(&[PRADKIT_AUTO, PRADKIT_F32])
}

pub fn isa(d: &Dice) -> i32 {
    d.bounded(&[PRADKIT_AUTO, PRADKIT_AUTO, PRADKIT_ISA_PORTABLE, PRADKIT_ISA_AVX2])
}

pub fn counts(d: &Dice) -> pradkit_array {
    let (level, power) = (d.pick(&[2.0, 200.0]), d.pick(&[0.1, 1.0, 30.0]));
    d.array(&d.shape, true, |_, random| (level * random.powf(power)).round())
}

pub fn angles(d: &Dice) -> pradkit_array {
    d.input(-1e-3, 1e-3)
}

pub fn mask(d: &Dice) -> pradkit_array {
    d.maybe(d.array(&d.shape, true, |_, random| (1.1 * random).floor()))
}

pub fn grid(d: &Dice, size: f64) -> pradkit_array {
    d.array(&[4, 5, 6, 3], true, |_, random| size * (random - 0.5))
}

/// A run's protons, and the first and the number of a few of them.
pub fn range(d: &Dice) -> (i64, i64, i64) {
    let all = PROTONS as i64;
    (
        d.either(&[all], &[0, -1, 1 << 45, i64::MAX]),
        d.either(&[0], &[-1, 1 << 44, i64::MAX]),
        d.either(&[all], &[0, -1, 7, i64::MAX]),
    )
}

pub fn setup(d: &Dice) -> *const pradkit_setup {
    d.give(pradkit_setup {
        size: 0,
        source_distance: d.real(&[0.01, 0.01, 0.01, f64::INFINITY]),
        detector_distance: d.real(&[0.2]),
        pixel_width: d.real(&[3e-4]),
        pixel_height: d.real(&[0.0, 0.0, 5e-4]),
        depth: d.real(&[1e-3]),
        energy: d.real(&[3.0 * MEV, 15.0 * MEV]),
        charge: d.real(&[0.0, -1.6e-19]),
        mass: d.real(&[0.0, 6.6e-27]),
    })
}

/// One of two set-ups that share a grid.
pub fn beam(d: &Dice, mev: f64) -> *const pradkit_setup {
    d.give(sized!(pradkit_setup {
        source_distance: d.real(&[0.01]),
        detector_distance: d.real(&[0.2]),
        pixel_width: d.real(&[3e-4]),
        energy: d.real(&[mev * MEV])
    }))
}

pub fn solver(d: &Dice) -> *const pradkit_reconstruct_options {
    d.give(pradkit_reconstruct_options {
        size: 0,
        tolerance: d.real(&[1e-3]),
        shadow_flux: d.real(&[0.0, 0.1]),

        scheme: d.bounded(&[0, 0, 0, 1, 2]),
        field_kind: d.bounded(&[0, 0, 0, 1]),
        max_iterations: d.int(&[3, 60]),
        lean: d.bounded(&[0, 1]),
        precision: precision(d),
        instruction_set: isa(d),
    })
}

pub fn images(d: &Dice) -> *const pradkit_images {
    let edge =
        d.pick(&[[angles(d), angles(d)], [pradkit_array_none(); 2], [pradkit_array_none(); 2]]);
    d.give(pradkit_images {
        size: 0,
        image: counts(d),
        reference: d.maybe(counts(d)),
        mask: mask(d),
        edge_deflection_x: edge[0],
        edge_deflection_y: edge[1],
        warm_start: d.maybe(d.input(-2.0, 9.0)),
    })
}

pub fn maps(d: &Dice) -> *const pradkit_maps {
    let [field_x, field_y, deflection_x, deflection_y, potential, current, jacobian, next_start] =
        [(); 8].map(|()| d.maybe(d.map()));
    let field_y = d.either(&[field_y], &[field_x]);
    d.give(pradkit_maps {
        size: 0,
        field_x,
        field_y,
        deflection_x,
        deflection_y,
        potential,
        current,
        jacobian,
        next_start,
    })
}

pub fn spectrum(d: &Dice) -> *const pradkit_spectrum_options {
    d.give(pradkit_spectrum_options {
        size: 0,
        band: [d.real(&[0.0, 1e4]), d.real(&[0.0, 1e5])],
        gain: d.real(&[0.0, 0.5]),
        reference_gain: d.real(&[0.0, 1.0]),
        envelope: d.real(&[0.0, 3.0]),
        region: [d.bounded(&[0, 1]), d.bounded(&[0, 1]), d.bounded(&[0, 8]), d.bounded(&[0, 9])],
        window: d.bounded(&[0, 1, 2]),
        method: d.bounded(&[0, 1, 2, 3]),
        bins: d.bounded(&[BINS as i32]),
        linear_bins: d.bounded(&[0, 1]),
        subtract_noise: d.bounded(&[0, 1]),
        precision: precision(d),
        instruction_set: isa(d),
    })
}

pub fn analysis(d: &Dice) -> *const pradkit_analysis_options {
    d.give(pradkit_analysis_options {
        size: 0,
        source_radius: d.real(&[0.0, 0.0, 4e-5]),
        source_fwhm: d.real(&[0.0, 0.0, 2e-5]),
        high_pass: d.real(&[0.0, 0.0, 1e-4]),
        seed: d.roll() as i64,
        deblur_steps: d.bounded(&[0, 4]),
        wiener: d.bounded(&[0, 1]),
        resamples: d.bounded(&[0, 3]),
    })
}

pub fn filter(d: &Dice) -> *const pradkit_filter_options {
    d.give(pradkit_filter_options {
        size: 0,
        source_radius: d.real(&[0.0, 0.0, 4e-5]),
        source_fwhm: d.real(&[0.0, 0.0, 2e-5]),
        diffusion_width: d.real(&[0.0, 5e-4]),
        precision: precision(d),
        instruction_set: isa(d),
    })
}

pub fn aperture(d: &Dice) -> *const pradkit_aperture {
    let aperture = d.give(pradkit_aperture {
        size: 0,
        distance: d.real(&[5e-3, 0.05]),
        radius: d.real(&[5e-5]),
        pitch: d.real(&[4e-5]),
        wire: d.real(&[1e-5]),
        centre: d.reals(&[0.0, 1e-5]),
        angle: d.real(&[3.0]),
        shape: d.bounded(&[1, 2, 3]),
    });
    d.pick(&[aperture, std::ptr::null()])
}

pub fn proposal(d: &Dice) -> *const pradkit_proposal {
    d.give(sized!(pradkit_proposal {
        b_rms: d.real(&[1.0]),
        correlation_length: d.real(&[5e-5]),
        width: d.real(&[1e-3]),
        source_fwhm: d.real(&[4e-5]),
        counts: d.real(&[100.0]),
        evolution_time: d.real(&[1e-9]),
        pulse_length: d.real(&[1e-10]),
        electron_density: d.real(&[1e26]),
        ion_charge: d.real(&[6.0]),
        ion_mass: d.real(&[12.0]),
        coulomb_logarithm: d.real(&[7.0]),
    }))
}

pub fn model(d: &Dice) -> *const pradkit_model_spectrum {
    let table = d.array(&[5, 2], true, |at, random| 5e3 * (at as f64 + random));
    d.give(pradkit_model_spectrum {
        size: 0,
        index: d.real(&[1.0, -9.0, 3.7]),
        k_min: d.real(&[4e3]),
        k_max: d.real(&[1e5]),
        radius: d.real(&[1e-4]),
        table,
        kind: d.bounded(&[0, 1, 2]),
    })
}

unsafe extern "C" fn swirl(
    _: *mut c_void,
    position: *const f64,
    magnetic: *mut f64,
    electric: *mut f64,
) {
    unsafe { (*magnetic, *electric.add(2)) = (9.0 * (*position.add(1)).cos(), 1e8) }
}

pub fn field(d: &Dice) -> pradkit_field {
    sized!(pradkit_field {
        model: d.bounded(&[0, 0, 1, 2, 3, 4]),
        cell_centred: d.bounded(&[0, 1]),
        box_size: d.reals(&[1e-3, 0.03]),
        centre: d.reals(&[0.0, 5e-4]),
        step: d.real(&[0.0, 1e-4]),
        strength: d.real(&[5.0, 3e3]),
        width: d.real(&[2e-4]),
        uniform_magnetic: d.reals(&[0.0, 900.0]),
        uniform_electric: d.reals(&[0.0, 0.0, -1e10]),
        magnetic: grid(d, 500.0),
        electric: d.maybe(grid(d, 1e10)),
        function: d.either(&[Some(swirl as _)], &[None]),
    })
}

/// The step limit is kept low, since a trapped particle takes all of it.
pub fn shot(d: &Dice, protons: i64) -> *const pradkit_shot {
    d.give(pradkit_shot {
        size: 0,
        protons,
        seed: d.roll() as i64,
        source_radius: d.real(&[0.0, 0.0, 4e-5]),
        source_fwhm: d.real(&[0.0, 0.0, 2e-5]),
        energy_spread: d.real(&[0.5 * MEV]),
        temperature: d.real(&[4.0 * MEV]),
        lowest_energy: d.real(&[MEV]),
        highest_energy: d.real(&[30.0 * MEV]),
        aim_size: d.reals(&[1e-3]),
        half_angle: d.real(&[0.1, 3.0]),
        centre: d.reals(&[0.0, 1e-4]),
        direction: [d.real(&[0.0, 1.0]), d.real(&[0.0]), d.real(&[1.0])],
        up: [d.real(&[0.0]), d.real(&[1.0]), d.real(&[0.0, 1.0])],
        detector_offset: d.reals(&[0.0, 1e-3]),
        detector_tilt: d.reals(&[0.0, 0.5]),
        step_scale: d.real(&[1.0]),
        energies: d.bounded(&[0, 1, 2]),
        aim: d.bounded(&[0, 1, 2]),
        max_steps: d.either(&[200], &[-1, 1, i32::MAX]),
        instruction_set: isa(d),
    })
}

pub fn exposure(d: &Dice) -> *const pradkit_exposure {
    let windows = d.maybe(d.array(&[2, 2], true, |_, _| 4.0 * MEV));
    let particles = d.maybe(d.array(&[PROTONS, 6], true, |at, random| {
        (random - 0.5) * if at % 6 < 3 { 1e-3 } else { 5e7 }
    }));
    let image = if windows.data.is_null() { d.map() } else { d.output(&[2, 5, 7]) };
    d.give(pradkit_exposure {
        size: 0,
        image,
        hits: d.maybe(d.output(&[PROTONS, 8])),
        particles,
        windows,
    })
}

/// A loop that skips some jobs, repeats others, and asks for some that do not exist.
pub fn threads(d: &Dice) -> *const pradkit_threads {
    unsafe extern "C" fn careless(_: *mut c_void, jobs: i64, count: i32) {
        (-1..=count).rev().for_each(|index| unsafe { pradkit_run_job(jobs, index / 2 * 2) });
    }
    let run = d.pick(&[None, Some(careless as _)]);
    let count = d.either(if run.is_some() { &[1, 3] } else { &[0, 1] }, &[-1, 0, i32::MAX]);
    d.give(sized!(pradkit_threads { run: run, count: count }))
}

/// A listener that may cancel half way.
pub fn progress(d: &Dice) -> *const pradkit_progress {
    extern "C" fn patient(_: *mut c_void, _: f64) -> i32 {
        0
    }
    extern "C" fn hasty(_: *mut c_void, share: f64) -> i32 {
        i32::from(share > 0.3)
    }
    let report = d.either(&[None, Some(patient as _)], &[Some(hasty as _)]);
    d.give(sized!(pradkit_progress { report: report }))
}
