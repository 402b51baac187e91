//! Two images of one field at different energies.

use super::*;
use crate::boundary::{c_text, call, query, required, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::analysis::energies::{self, Parts, Verdict};

/// Verdicts of the two-energy test: the contrast is too near the noise to tell.
pub const PRADKIT_VERDICT_INCONCLUSIVE: i32 = 0;
/// Each image predicts the other.
pub const PRADKIT_VERDICT_CONSISTENT: i32 = 1;
/// They disagree.
pub const PRADKIT_VERDICT_INCONSISTENT: i32 = 2;
const _: () = assert!(
    Verdict::Consistent as i32 == PRADKIT_VERDICT_CONSISTENT
        && Verdict::Inconsistent as i32 == PRADKIT_VERDICT_INCONSISTENT
);

/// The result of the two-energy test.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_comparison {
    /// Its sizeof.
    pub size: usize,
    /// For each image, the rms error of its prediction over its rms contrast, both less the noise.
    pub misfit: [f64; 2],
    /// The rms difference of the two reconstructed fields, over the rms of the stronger.
    pub field_difference: f64,
    /// A PRADKIT_VERDICT_ constant.
    pub verdict: i32,
    /// Whether both reconstructions converged.
    pub converged: i32,
    /// For each image, the squared error of its prediction over what noise alone would give.
    pub chi_squared: [f64; 2],
    /// Where the second image lies against the first: the shift, turn and zoom of a
    /// `pradkit_motion`. All are zero if the images have too little in common to tell.
    pub motion: [f64; 4],
    /// A PRADKIT_CLAIM_ constant for the pair.
    pub claim: i32,
    /// How many doubts matter, of either image or of the pair.
    pub doubt_count: i32,
    /// Their PRADKIT_DOUBT_ constants, worst first.
    pub doubt: [i32; 4],
    /// As `claim`, but it may be PRADKIT_CLAIM_APPROXIMATE.
    pub full_claim: i32,
}

/// The magnetic and electric parts of a deflection. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_parts {
    /// Its sizeof.
    pub size: usize,
    /// The path-integrated B along x, in T m.
    pub magnetic_x: pradkit_output,
    /// The same along y.
    pub magnetic_y: pradkit_output,
    /// The path-integrated E along x, in volts.
    pub electric_x: pradkit_output,
    /// The same along y.
    pub electric_y: pradkit_output,
}

/// What a verdict of the two-energy test means.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_verdict_text(verdict: i32) -> *const c_char {
    match verdict {
        PRADKIT_VERDICT_INCONCLUSIVE => c_text!(Verdict::Inconclusive.sentence()),
        PRADKIT_VERDICT_CONSISTENT => c_text!(Verdict::Consistent.sentence()),
        PRADKIT_VERDICT_INCONSISTENT => c_text!(Verdict::Inconsistent.sentence()),
        _ => c_text!("unknown"),
    }
}

/// The bytes of workspace for `pradkit_compare_energies`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_compare_energies_workspace_size(
    rows: usize,
    columns: usize,
    reconstruct_options: *const pradkit_reconstruct_options,
) -> usize {
    query(&mut || {
        energies::workspace_size(rows, columns, &read_reconstruct_options(reconstruct_options)?)
    })
}

/// The paper's two-energy test: reconstructs each image, predicts the other, and compares. The
/// spectrum's options give the gains and the region.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_compare_energies(
    first_setup: *const pradkit_setup,
    second_setup: *const pradkit_setup,
    reconstruct_options: *const pradkit_reconstruct_options,
    spectrum_options: *const pradkit_spectrum_options,
    first_images: *const pradkit_images,
    second_images: *const pradkit_images,
    first_prediction: pradkit_optional_output,
    second_prediction: pradkit_optional_output,
    comparison: *mut pradkit_comparison,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setups = [&read_setup(first_setup)?, &read_setup(second_setup)?];
        let (options, noise) = (
            read_reconstruct_options(reconstruct_options)?,
            read_spectrum_options(spectrum_options)?,
        );
        resolve(|writes| {
            let (workspace, report) = (
                writes.bytes("workspace", workspace, workspace_size)?,
                writes.report("comparison", comparison)?,
            );
            let predictions = [
                writes.optional("first_prediction", &first_prediction)?,
                writes.optional("second_prediction", &second_prediction)?,
            ];
            let [first, second] = &mut [None; 2];
            let images = [
                read_images(&writes.reads(), first_images, first)?,
                read_images(&writes.reads(), second_images, second)?,
            ];
            let result =
                energies::compare(setups, &options, &noise, images, predictions, workspace)?;
            let (doubt_count, doubt) = worst(&result.diagnosis);
            report.fill(pradkit_comparison {
                size: 0,
                misfit: result.misfit,
                field_difference: result.field_difference,
                verdict: result.verdict as i32,
                converged: result.converged.into(),
                chi_squared: result.chi_squared,
                motion: flat(result.motion.unwrap_or_default()),
                claim: plain_claim(result.diagnosis.claim),
                full_claim: result.diagnosis.claim as i32,
                doubt_count,
                doubt,
            });
            Ok(convergence(result.converged))
        })
    })
}

/// Splits two deflections of one object into its magnetic and electric parts. `amplification`
/// receives the factor by which that magnifies their errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_separate_fields(
    first_setup: *const pradkit_setup,
    second_setup: *const pradkit_setup,
    first_deflection_x: pradkit_input,
    first_deflection_y: pradkit_input,
    second_deflection_x: pradkit_input,
    second_deflection_y: pradkit_input,
    parts: *const pradkit_parts,
    amplification: *mut f64,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setups, given) =
            ([&read_setup(first_setup)?, &read_setup(second_setup)?], required("parts", parts)?);
        resolve(|writes| {
            let amplification = writes.number("amplification", amplification)?;
            let parts = Parts {
                magnetic: [
                    writes.required("magnetic_x", &given.magnetic_x)?,
                    writes.required("magnetic_y", &given.magnetic_y)?,
                ],
                electric: [
                    writes.required("electric_x", &given.electric_x)?,
                    writes.required("electric_y", &given.electric_y)?,
                ],
            };
            let first = read_deflection(writes, &first_deflection_x, &first_deflection_y)?;
            let second = read_deflection(writes, &second_deflection_x, &second_deflection_y)?;
            amplification(energies::separate(setups, [first, second], &parts)?);
            Ok(PRADKIT_OK)
        })
    })
}
