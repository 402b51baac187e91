//! The length of a band of scales.

use super::*;
use crate::boundary::{call, query, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::analysis;

/// Where the beam's scales end and the field's begin.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_gap {
    /// Its sizeof.
    pub size: usize,
    /// The suggested `high_pass`, in metres in the object plane.
    pub length: f64,
    /// The contrast's power at the lower of the peaks to each side, over that at the length.
    pub depth: f64,
    /// Whether that is deep enough to be a gap. If not, the length is only a guess.
    pub clear: i32,
}

/// The bytes of workspace for `pradkit_find_gap`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_find_gap_workspace_size(rows: usize, columns: usize) -> usize {
    query(&mut || analysis::gap_workspace_size(rows, columns))
}

/// Suggests the length of a band, from the image, any reference and any mask. Give it to
/// `pradkit_recover` as the `high_pass`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_find_gap(
    setup: *const pradkit_setup,
    images: *const pradkit_images,
    gap: *mut pradkit_gap,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setup = read_setup(setup)?;
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let report = writes.report("gap", gap)?;
            let slot = &mut None;
            let found =
                analysis::find_gap(&setup, read_images(&writes.reads(), images, slot)?, workspace)?;
            let analysis::Gap { length, depth, is_clear, .. } = found;
            report.fill(pradkit_gap { size: 0, length, depth, clear: is_clear.into() });
            Ok(PRADKIT_OK)
        })
    })
}
