//! One field from images at several energies.

use super::*;
use crate::boundary::{Reads, Writes, call, each, optional, query, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::Result;
use pradkit_core::fit::{self, Exposure, Fit, MAX_IMAGES, Maps, Options, Report};

/// One image of a fit. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_fit_image {
    /// Its sizeof.
    pub size: usize,
    /// Counts on the detector, [y][x]. NaN marks a dead pixel.
    pub image: pradkit_input,
    /// The image without the object, on any scale.
    pub reference: pradkit_optional_input,
    /// Non-zero marks a pixel to exclude.
    pub mask: pradkit_optional_input,
    /// The image's value for one particle. If 0, it is judged from the pixels' scatter.
    pub gain: f64,
    /// The radius of a spherical source, in metres.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian one.
    pub source_fwhm: f64,
    /// The image's centre from the axis, along x and y on its detector, in metres.
    pub centre: [f64; 2],
    /// The share of its pixels that were beyond a calibration's range.
    pub clipped_share: f64,
}

/// Choices for a fit.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_fit_options {
    /// Its sizeof.
    pub size: usize,
    /// The rms by which the beam may vary, smoothly and alike in all images. 0 takes it as known.
    pub beam_unevenness: f64,
    /// The seed of the resamples.
    pub seed: i64,
    /// Poisson resamples of the images, for error bars; 0, or at least 2.
    pub resamples: i32,
    /// Non-zero fits each later image's shift against the first.
    pub align: i32,
    /// Non-zero fits an electric field as well.
    pub electric: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
    /// Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    pub paraxial: i32,
}

impl Default for pradkit_fit_options {
    fn default() -> Self {
        let Options { beam_unevenness, seed, .. } = Options::DEFAULT;
        Self {
            size: size_of::<Self>(),
            beam_unevenness,
            seed: seed as i64,
            resamples: 0,
            align: 0,
            electric: 0,
            instruction_set: PRADKIT_AUTO,
            paraxial: 0,
        }
    }
}

/// A fit's outputs, on the first image's grid divided by its magnification. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_fit_maps {
    /// Its sizeof.
    pub size: usize,
    /// The path-integrated B along x, in T m.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The standard error of `field_x`. It needs resamples.
    pub field_error_x: pradkit_optional_output,
    /// The same along y.
    pub field_error_y: pradkit_optional_output,
    /// The path-integrated E along x, in volts.
    pub electric_x: pradkit_optional_output,
    /// The same along y.
    pub electric_y: pradkit_optional_output,
    /// The deflection by B of the first image's particles, in radians. It gives the spectrum.
    pub deflection_x: pradkit_optional_output,
    /// The same along y.
    pub deflection_y: pradkit_optional_output,
    /// The fitted beam over any reference, with a mean of 1.
    pub beam: pradkit_optional_output,
}

/// How a fit stands. Until it is done, only `progress` and `evaluations` are set.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_fit_report {
    /// Its sizeof.
    pub size: usize,
    /// Roughly the share of the work that is done.
    pub progress: f64,
    /// Each image's squared error, over what its noise and the model's own error would give.
    pub chi_squared: [f64; 16],
    /// Each image's value for one particle, as stated or as judged.
    pub gain: [f64; 16],
    /// Each image's fitted shift along x and y, in its own pixels.
    pub shift: [f64; 32],
    /// The rms of the fitted beam's relative variation.
    pub beam_unevenness: f64,
    /// By what share another start's field differs that explains the images as well; 0 if none does.
    pub ambiguity: f64,
    /// Whether the field explains every image to its noise, and no other that was found does.
    pub converged: i32,
    /// Whether a further step would do nothing.
    pub done: i32,
    /// Whether the beams are deflected too much alike to settle folds.
    pub close_energies: i32,
    /// The times that the images have been predicted.
    pub evaluations: i32,
}

impl From<Report> for pradkit_fit_report {
    fn from(report: Report) -> Self {
        Self {
            size: 0,
            progress: report.progress,
            chi_squared: report.chi_squared,
            gain: report.gains,
            shift: core::array::from_fn(|at| report.shifts[at / 2][at % 2]),
            beam_unevenness: report.beam_unevenness,
            ambiguity: report.ambiguity,
            converged: report.converged.into(),
            done: report.done.into(),
            close_energies: report.close_energies.into(),
            evaluations: report.evaluations as i32,
        }
    }
}

unsafe fn read_options(given: *const pradkit_fit_options) -> Result<Options> {
    let (given, mut options) = (optional("fit options", given)?, Options::DEFAULT);
    options.beam_unevenness = given.beam_unevenness;
    options.seed = given.seed as u64;
    options.resamples = count("resamples", given.resamples)?;
    options.paraxial = given.paraxial != 0;
    options.align = given.align != 0;
    options.electric = given.electric != 0;
    options.instruction_set = instruction_set(given.instruction_set)?;
    Ok(options)
}

/// cbindgen:ignore
type Exposures<'a> = heapless::Vec<Exposure<'a>, MAX_IMAGES>;

unsafe fn read_exposures<'a>(
    reads: &Reads<'_>,
    setups: *const pradkit_setup,
    shots: *const pradkit_fit_image,
    count: usize,
) -> Result<Exposures<'a>> {
    let (setups, shots) = (
        each::<_, MAX_IMAGES>("setups", setups, count)?,
        each::<_, MAX_IMAGES>("exposures", shots, count)?,
    );
    let exposure = |(setup, given): (&pradkit_setup, &pradkit_fit_image)| {
        let mut exposure =
            Exposure::new(read_setup(setup)?, reads.required("image", &given.image)?);
        exposure.reference = reads.optional("reference", &given.reference)?;
        exposure.mask = reads.optional("mask", &given.mask)?;
        exposure.source = source(given.source_radius, given.source_fwhm)?;
        exposure.gain = given.gain;
        exposure.centre = given.centre;
        exposure.clipped_share = given.clipped_share;
        Ok(exposure)
    };
    setups.iter().zip(&shots).map(exposure).collect()
}

unsafe fn claim_fit_maps<'a>(
    writes: &mut Writes,
    given: *const pradkit_fit_maps,
) -> Result<Maps<'a>> {
    let (given, mut maps) = (optional("maps", given)?, Maps::default());
    maps.magnetic =
        [writes.optional("field_x", &given.field_x)?, writes.optional("field_y", &given.field_y)?];
    maps.magnetic_error = [
        writes.optional("field_error_x", &given.field_error_x)?,
        writes.optional("field_error_y", &given.field_error_y)?,
    ];
    maps.electric = [
        writes.optional("electric_x", &given.electric_x)?,
        writes.optional("electric_y", &given.electric_y)?,
    ];
    maps.deflection = [
        writes.optional("deflection_x", &given.deflection_x)?,
        writes.optional("deflection_y", &given.deflection_y)?,
    ];
    maps.beam = writes.optional("beam", &given.beam)?;
    Ok(maps)
}

/// The bytes of workspace, or of state, for a fit to these images. Only their shapes are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit_workspace_size(
    exposures: *const pradkit_fit_image,
    exposure_count: usize,
    options: *const pradkit_fit_options,
) -> usize {
    query(&mut || {
        let shape = |given: &pradkit_fit_image| [given.image.extent[0], given.image.extent[1]];
        let shapes: heapless::Vec<_, MAX_IMAGES> =
            each::<_, MAX_IMAGES>("exposures", exposures, exposure_count)?
                .iter()
                .map(shape)
                .collect();
        fit::workspace_size(&shapes, &read_options(options)?)
    })
}

/// Fits one field to 2 to 16 images, each with its own set-up, in one call. The field is taken not
/// to change between the particles' arrivals. A fit that fails still writes its maps, and returns
/// PRADKIT_NOT_CONVERGED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit(
    setups: *const pradkit_setup,
    exposures: *const pradkit_fit_image,
    exposure_count: usize,
    options: *const pradkit_fit_options,
    threads: *const pradkit_threads,
    maps: *const pradkit_fit_maps,
    report: *mut pradkit_fit_report,
    diagnosis: *mut pradkit_diagnosis,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |callers| {
        let (options, threads) = (read_options(options)?, Lent::new(threads, callers)?);
        resolve(|writes| {
            let (workspace, maps) = (
                writes.bytes("workspace", workspace, workspace_size)?,
                claim_fit_maps(writes, maps)?,
            );
            let (report, diagnosis) =
                (writes.report("report", report)?, writes.report("diagnosis", diagnosis)?);
            let exposures = read_exposures(&writes.reads(), setups, exposures, exposure_count)?;
            let found = fit::run(&exposures, &options, &maps, &threads, workspace)?;
            report.fill(found);
            diagnosis.fill(found.diagnosis);
            Ok(convergence(found.converged))
        })
    })
}

/// Starts a fit that the caller steps; the images are not needed afterwards. Between calls `state`
/// may be copied, but only this version of the library can take it up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit_init(
    setups: *const pradkit_setup,
    exposures: *const pradkit_fit_image,
    exposure_count: usize,
    options: *const pradkit_fit_options,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let options = read_options(options)?;
        resolve(|writes| {
            let state = writes.bytes("state", state, state_size)?;
            let exposures = read_exposures(&writes.reads(), setups, exposures, exposure_count)?;
            Fit::new(&exposures, &options, state)?.suspend();
            Ok(PRADKIT_OK)
        })
    })
}

/// Takes one of a dozen or more steps. It returns PRADKIT_RUNNING until the fit is done.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit_step(
    threads: *const pradkit_threads,
    report: *mut pradkit_fit_report,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |callers| {
        let threads = Lent::new(threads, callers)?;
        resolve(|writes| {
            let (state, report) =
                (writes.bytes("state", state, state_size)?, writes.report("report", report)?);
            let mut run = Fit::resume(state)?;
            let found = run.step(&threads);
            run.suspend();
            report.fill(found);
            Ok(if found.done { convergence(found.converged) } else { PRADKIT_RUNNING })
        })
    })
}

/// Takes any steps that are left, and writes the maps. It may be called again for further maps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit_finish(
    maps: *const pradkit_fit_maps,
    report: *mut pradkit_fit_report,
    diagnosis: *mut pradkit_diagnosis,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        resolve(|writes| {
            let (state, maps) =
                (writes.bytes("state", state, state_size)?, claim_fit_maps(writes, maps)?);
            let (report, diagnosis) =
                (writes.report("report", report)?, writes.report("diagnosis", diagnosis)?);
            let mut run = Fit::resume(state)?;
            let found = run.finish(&maps);
            run.suspend();
            let found = found?;
            report.fill(found);
            diagnosis.fill(found.diagnosis);
            Ok(convergence(found.converged))
        })
    })
}

/// Writes what one of the images, counted from 0, should have been, in its own shape and units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit_predict(
    image: i32,
    prediction: pradkit_output,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let image = count("image", image)?;
        resolve(|writes| {
            let (state, prediction) = (
                writes.bytes("state", state, state_size)?,
                writes.required("prediction", &prediction)?,
            );
            let mut run = Fit::resume(state)?;
            let outcome = run.predict(image, prediction);
            run.suspend();
            outcome.map(|()| PRADKIT_OK)
        })
    })
}
