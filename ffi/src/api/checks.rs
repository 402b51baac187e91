//! The checks on a reconstruction that its caller has stepped.

use super::*;
use crate::boundary::{call, optional, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::diagnose::Options;
use pradkit_core::reconstruct::Reconstruction;

/// What the checks cannot see for themselves. Every default is zero, which means unknown or none.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_diagnose_options {
    /// Its sizeof.
    pub size: usize,
    /// The image's value for one particle. If unknown, it is judged from the pixels' scatter.
    pub gain: f64,
    /// The same for the reference.
    pub reference_gain: f64,
    /// The radius of a spherical source whose blur is in the image, in metres.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian one.
    pub source_fwhm: f64,
    /// The rms of the beam's unknown relative variation.
    pub beam_unevenness: f64,
    /// The l of its correlation exp(-r^2/2l^2), in metres in the object plane. If unknown, a
    /// quarter of the frame.
    pub beam_scale: f64,
    /// The share of the pixels that were outside the detector's calibration.
    pub clipped_share: f64,
}

/// Checks a stepped run, given the set-up and the images that it began with. It uses the state
/// up, so call `pradkit_reconstruct_finish` for every map first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_reconstruct_diagnose(
    setup: *const pradkit_setup,
    options: *const pradkit_diagnose_options,
    images: *const pradkit_images,
    diagnosis: *mut pradkit_diagnosis,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, given, mut options) =
            (read_setup(setup)?, optional("diagnose options", options)?, Options::DEFAULT);
        options.gain = given.gain;
        options.reference_gain = given.reference_gain;
        options.source = source(given.source_radius, given.source_fwhm)?;
        options.beam_unevenness = given.beam_unevenness;
        options.beam_scale = given.beam_scale;
        options.clipped_share = given.clipped_share;
        resolve(|writes| {
            let (state, diagnosis) =
                (writes.bytes("state", state, state_size)?, writes.report("diagnosis", diagnosis)?);
            let report = Reconstruction::resume(state)?.diagnose(
                &setup,
                &options,
                read_images(&writes.reads(), images, &mut None)?,
            )?;
            diagnosis.fill(report.diagnosis);
            Ok(convergence(report.converged))
        })
    })
}
