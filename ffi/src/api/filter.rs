//! Kernels on images, noise and binning.

use super::*;
use crate::boundary::{Reads, call, noted, optional, query, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::filter::{self, Options};
use pradkit_core::{Array, ArrayMut, Result, Setup};

/// A blur, and the arithmetic. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_filter_options {
    /// Its sizeof.
    pub size: usize,
    /// The radius of a spherical source, in metres.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian one.
    pub source_fwhm: f64,
    /// The delta of the diffusion kernel exp(-r^2/delta^2) on the detector, in metres.
    pub diffusion_width: f64,
    /// PRADKIT_AUTO, PRADKIT_F64 or PRADKIT_F32.
    pub precision: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
}

pub(super) unsafe fn read_filter_options(
    options: *const pradkit_filter_options,
) -> Result<Options> {
    let (given, mut options) = (optional("filter options", options)?, Options::DEFAULT);
    (options.source, options.diffusion_width) =
        (source(given.source_radius, given.source_fwhm)?, given.diffusion_width);
    options.precision = precision(given.precision, options.precision)?;
    options.instruction_set = instruction_set(given.instruction_set)?;
    Ok(options)
}

/// Resolves what every filter takes, and lets `job` run it.
unsafe fn apply(
    (setup, options): (*const pradkit_setup, *const pradkit_filter_options),
    [image, result]: [&pradkit_array; 2],
    (workspace, workspace_size): (*mut c_void, usize),
    job: impl FnOnce(Reads<'_>, &Setup, &Options, Array<'_>, ArrayMut<'_>, &mut [u8]) -> Result<()>,
) -> Result<i32> {
    let (setup, options) = (read_setup(setup)?, read_filter_options(options)?);
    resolve(|writes| {
        let (workspace, result) = (
            writes.bytes("workspace", workspace, workspace_size)?,
            writes.required("result", result)?,
        );
        job(
            writes.reads(),
            &setup,
            &options,
            writes.reads().required("image", image)?,
            result,
            workspace,
        )?;
        Ok(PRADKIT_OK)
    })
}

/// The bytes of workspace for a blur, a deblur or an estimate of the source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_filter_workspace_size(
    rows: usize,
    columns: usize,
    options: *const pradkit_filter_options,
) -> usize {
    query(&mut || filter::workspace_size(rows, columns, &read_filter_options(options)?))
}

/// Blurs an image by the source and by diffusion, conserving flux. `widths` adds a delta, in
/// metres, for the protons that start in each pixel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_blur(
    setup: *const pradkit_setup,
    options: *const pradkit_filter_options,
    image: pradkit_input,
    widths: pradkit_optional_input,
    result: pradkit_output,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        apply(
            (setup, options),
            [&image, &result],
            (workspace, workspace_size),
            |reads, setup, options, image, result, workspace| {
                filter::blur(
                    setup,
                    options,
                    image,
                    reads.optional("widths", &widths)?,
                    result,
                    workspace,
                )
            },
        )
    })
}

/// Removes a blur by `steps` Richardson-Lucy steps. Ten suit most images.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_deblur(
    setup: *const pradkit_setup,
    options: *const pradkit_filter_options,
    image: pradkit_input,
    steps: i32,
    result: pradkit_output,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        apply(
            (setup, options),
            [&image, &result],
            (workspace, workspace_size),
            |_, setup, options, image, result, workspace| {
                filter::deblur(setup, options, image, count("steps", steps)?, result, workspace)
            },
        )
    })
}

/// Estimates an unknown source profile, for use as the reference: the part of the image that is
/// smoother than `wavelength` (metres, in the object plane).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_estimate_source(
    setup: *const pradkit_setup,
    options: *const pradkit_filter_options,
    image: pradkit_input,
    mask: pradkit_optional_input,
    wavelength: f64,
    result: pradkit_output,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(message, message_size, &|| idle_filter(options, false), &mut |_| {
        apply(
            (setup, options),
            [&image, &result],
            (workspace, workspace_size),
            |reads, setup, options, image, result, workspace| {
                filter::estimate_source(
                    setup,
                    options,
                    image,
                    reads.optional("mask", &mask)?,
                    wavelength,
                    result,
                    workspace,
                )
            },
        )
    })
}

/// Draws each pixel of `counts` from a Poisson distribution with the given mean.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_add_noise(
    means: pradkit_input,
    seed: i64,
    counts: pradkit_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (counts, means) = resolve(|writes| {
            Ok((writes.required("counts", &counts)?, writes.reads().required("means", &means)?))
        })?;
        filter::add_noise(means, seed as u64, counts).map(|()| PRADKIT_OK)
    })
}

/// Adds hits to an image that is centred on the axis. `hits` is [n][2]: x and y on the detector,
/// in metres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_bin_hits(
    setup: *const pradkit_setup,
    hits: pradkit_input,
    image: pradkit_output,
    tally: *mut pradkit_tally,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setup = read_setup(setup)?;
        let (tally, image, hits) = resolve(|writes| {
            Ok((
                writes.report("tally", tally)?,
                writes.required("image", &image)?,
                writes.reads().required("hits", &hits)?,
            ))
        })?;
        Ok(account(tally, filter::bin_hits(&setup, hits, image)?))
    })
}

/// Converts a film's scan to particles a pixel. The optical density is log10(white / value), and
/// `calibration` is [n][2]: rising densities, and the particles that cause each. A pixel that is
/// darker than its last row becomes NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_convert_film(
    scan: pradkit_input,
    white: f64,
    calibration: pradkit_input,
    counts: pradkit_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        resolve(|writes| {
            let counts = writes.required("counts", &counts)?;
            let scan = writes.reads().required("scan", &scan)?;
            let calibration = writes.reads().required("calibration", &calibration)?;
            filter::convert_film(scan, white, calibration, counts).map(|_| PRADKIT_OK)
        })
    })
}

/// For the jobs that use no diffusion, and perhaps no source.
pub(super) unsafe fn idle_filter(
    options: *const pradkit_filter_options,
    has_source: bool,
) -> idle::Sentence {
    let given = optional("", options).ok()?;
    idle::first([
        (idle::is_set(&[given.diffusion_width]), "diffusion_width has no effect on this job."),
        (
            idle::is_set(&[given.source_radius, given.source_fwhm]) && !has_source,
            "The source's size has no effect on this job.",
        ),
    ])
}
