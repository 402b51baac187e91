//! Settings that a call cannot use. Each function names the first, for structs that have been read.

use super::*;
use crate::boundary::optional;

type Sentence = Option<&'static str>;

fn is_set(values: &[f64]) -> bool {
    values.iter().any(|&value| value != 0.0)
}

fn is_given(arrays: &[pradkit_array]) -> bool {
    arrays.iter().any(|array| !array.data.is_null())
}

fn first<const N: usize>(cases: [(bool, &'static str); N]) -> Sentence {
    cases.into_iter().find(|case| case.0).map(|case| case.1)
}

/// `is_ideal` where only the view and the step count.
pub(super) unsafe fn shot(
    shot: *const pradkit_shot,
    exposure: *const pradkit_exposure,
    is_ideal: bool,
) -> Sentence {
    let (shot, exposure) = (optional("", shot).ok()?, optional("", exposure).ok()?);
    let has_source = is_set(&[shot.source_radius, shot.source_fwhm])
        || shot.energies != PRADKIT_ENERGIES_SINGLE
        || shot.aim != PRADKIT_AIM_DETECTOR;
    first([
        (
            is_set(&[shot.energy_spread]) && shot.energies != PRADKIT_ENERGIES_GAUSSIAN,
            "energy_spread has no effect unless energies is PRADKIT_ENERGIES_GAUSSIAN.",
        ),
        (
            is_set(&[shot.temperature, shot.lowest_energy, shot.highest_energy])
                && shot.energies != PRADKIT_ENERGIES_EXPONENTIAL,
            "temperature and its cut-offs have no effect unless energies is PRADKIT_ENERGIES_EXPONENTIAL.",
        ),
        (
            is_set(&shot.aim_size) && shot.aim != PRADKIT_AIM_RECTANGLE,
            "aim_size has no effect unless aim is PRADKIT_AIM_RECTANGLE.",
        ),
        (
            is_set(&[shot.half_angle]) && shot.aim != PRADKIT_AIM_CONE,
            "half_angle has no effect unless aim is PRADKIT_AIM_CONE.",
        ),
        (
            has_source && is_given(&[exposure.particles]),
            "The source's size, energies and aim have no effect where particles are given.",
        ),
        (
            is_ideal
                && (has_source || is_set(&shot.detector_offset) || is_set(&shot.detector_tilt)),
            "The source's size, energies and aim, and the detector's offset and tilt, have no effect on a deflection.",
        ),
    ])
}

pub(super) unsafe fn fields(mut next: *const pradkit_field, count: usize) -> Sentence {
    (0..count).find_map(|_| {
        let field = optional("", next).ok()?;
        next = next.wrapping_byte_add(field.size);
        let grids = [
            field.magnetic, field.magnetic_x, field.magnetic_y, field.magnetic_z,
            field.electric, field.electric_x, field.electric_y, field.electric_z,
            field.density, field.axis_x, field.axis_y, field.axis_z, field.blocks,
        ];
        let is_shaped = matches!(field.model, PRADKIT_MODEL_FLUX_ROPE | PRADKIT_MODEL_COCOON);
        first([
            (is_set(&[field.strength, field.width]) && !is_shaped, "strength and width have no effect but on a flux rope or a cocoon; a uniform field takes uniform_magnetic."),
            ((is_set(&field.uniform_magnetic) || is_set(&field.uniform_electric)) && field.model != PRADKIT_MODEL_UNIFORM, "uniform_magnetic and uniform_electric have no effect unless model is PRADKIT_MODEL_UNIFORM."),
            ((is_given(&grids) || field.cell_centred | field.cylindrical != 0) && field.model != PRADKIT_MODEL_GRID, "A field's arrays and cell_centred have no effect unless model is PRADKIT_MODEL_GRID."),
            (field.function.is_some() && field.model != PRADKIT_MODEL_FUNCTION, "function has no effect unless model is PRADKIT_MODEL_FUNCTION."),
        ])
    })
}

pub(super) unsafe fn aperture(aperture: *const pradkit_aperture) -> Sentence {
    let given = optional("", aperture).ok()?;
    first([
        (
            is_set(&[given.radius]) && given.shape != PRADKIT_APERTURE_PINHOLE,
            "The aperture's radius has no effect unless its shape is PRADKIT_APERTURE_PINHOLE.",
        ),
        (
            is_set(&[given.pitch, given.wire]) && given.shape != PRADKIT_APERTURE_MESH,
            "pitch and wire have no effect unless the aperture's shape is PRADKIT_APERTURE_MESH.",
        ),
    ])
}

pub(super) unsafe fn model(model: *const pradkit_model_spectrum) -> Sentence {
    let given = optional("", model).ok()?;
    first([
        (
            is_set(&[given.index, given.k_min, given.k_max])
                && given.kind != PRADKIT_SPECTRUM_POWER_LAW,
            "index, k_min and k_max have no effect unless kind is PRADKIT_SPECTRUM_POWER_LAW.",
        ),
        (
            is_set(&[given.radius]) && given.kind != PRADKIT_SPECTRUM_COCOON,
            "The spectrum's radius has no effect unless kind is PRADKIT_SPECTRUM_COCOON.",
        ),
        (
            is_given(&[given.table]) && given.kind != PRADKIT_SPECTRUM_TABLE,
            "table has no effect unless kind is PRADKIT_SPECTRUM_TABLE.",
        ),
    ])
}

/// For the drivers, which take their arithmetic from the reconstruction's options.
pub(super) unsafe fn driver(
    solver: *const pradkit_reconstruct_options,
    spectrum: *const pradkit_spectrum_options,
    analysis: *const pradkit_analysis_options,
    images: *const pradkit_images,
) -> Sentence {
    let (solver, spectrum) = (optional("", solver).ok()?, optional("", spectrum).ok()?);
    let (analysis, images) = (optional("", analysis).ok()?, optional("", images).ok()?);
    let differs = |own: i32, used: i32| own != PRADKIT_AUTO && own != used;
    first([
        (
            is_set(&[analysis.source_radius, analysis.source_fwhm]) && analysis.deblur_steps == 0,
            "The source's blur was not removed, since deblur_steps is 0; its default is 10.",
        ),
        (
            is_set(&[spectrum.reference_gain]) && !is_given(&[images.reference]),
            "reference_gain has no effect without a reference.",
        ),
        (
            differs(spectrum.precision, solver.precision)
                || differs(spectrum.instruction_set, solver.instruction_set),
            "The spectrum's precision and instruction_set have no effect here; set the reconstruction's.",
        ),
    ])
}

/// For the jobs that use no diffusion, and perhaps no source.
pub(super) unsafe fn filter(options: *const pradkit_filter_options, has_source: bool) -> Sentence {
    let given = optional("", options).ok()?;
    first([
        (is_set(&[given.diffusion_width]), "diffusion_width has no effect on this job."),
        (
            is_set(&[given.source_radius, given.source_fwhm]) && !has_source,
            "The source's size has no effect on this job.",
        ),
    ])
}
