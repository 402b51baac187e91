//! Statuses, caveats and the version.

use crate::boundary::c_text;
use core::ffi::c_char;
use pradkit_core::Caveats;

/// Bytes that hold any message, with its terminator.
pub const PRADKIT_MESSAGE_SIZE: i32 = 256;

/// Success. The message is empty, unless it names a setting that had no effect.
/// Positive statuses are results with a caveat; negative ones leave outputs untouched.
pub const PRADKIT_OK: i32 = 0;
/// The outputs are written, but the solver did not converge.
pub const PRADKIT_NOT_CONVERGED: i32 = 1;
/// The image's element type could not count every particle; see the tally.
pub const PRADKIT_SATURATED: i32 = 2;
/// A stepped reconstruction has more steps to take.
pub const PRADKIT_RUNNING: i32 = 3;
/// A required pointer or array is absent.
pub const PRADKIT_ERROR_NULL_POINTER: i32 = -1;
/// The workspace is shorter than its size query asks for.
pub const PRADKIT_ERROR_WORKSPACE_TOO_SMALL: i32 = -2;
/// Extents overflow, or exceed a stated limit.
pub const PRADKIT_ERROR_TOO_LARGE: i32 = -3;
/// An output shares memory with another argument, or with itself.
pub const PRADKIT_ERROR_OVERLAP: i32 = -4;
/// An integer names no member of its enumeration.
pub const PRADKIT_ERROR_UNKNOWN_ENUM: i32 = -5;
/// An image holds a negative count.
pub const PRADKIT_ERROR_NEGATIVE_COUNTS: i32 = -6;
/// An array holds an infinity, or a NaN where none is allowed.
pub const PRADKIT_ERROR_NOT_FINITE: i32 = -7;
/// An image has no pixels or no counts.
pub const PRADKIT_ERROR_EMPTY_IMAGE: i32 = -8;
/// A length is not positive, or is absurd.
pub const PRADKIT_ERROR_BAD_DISTANCE: i32 = -9;
/// An energy is not positive, or is absurd.
pub const PRADKIT_ERROR_BAD_ENERGY: i32 = -10;
/// Some other scalar is outside its range.
pub const PRADKIT_ERROR_BAD_VALUE: i32 = -11;
/// An array has the wrong rank or extents.
pub const PRADKIT_ERROR_SHAPE_MISMATCH: i32 = -12;
/// An array's element type, alignment, strides or scale cannot be used.
pub const PRADKIT_ERROR_BAD_ARRAY: i32 = -13;
/// A struct's `size` is unset, or is that of a newer header.
pub const PRADKIT_ERROR_BAD_STRUCT_SIZE: i32 = -14;
/// Saved state, or a scene, is damaged or foreign.
pub const PRADKIT_ERROR_BAD_STATE: i32 = -15;
/// This build, processor or combination of options cannot do what was asked.
pub const PRADKIT_ERROR_UNSUPPORTED: i32 = -16;
/// A region is too small to analyse.
pub const PRADKIT_ERROR_TOO_FEW_PIXELS: i32 = -17;
/// Every pixel that matters is masked.
pub const PRADKIT_ERROR_ALL_MASKED: i32 = -18;
/// The job needs the depth of the field region.
pub const PRADKIT_ERROR_MISSING_DEPTH: i32 = -19;
/// A value would not fit the working precision or the output's element type.
pub const PRADKIT_ERROR_OUT_OF_RANGE: i32 = -20;
/// The caller's progress function asked for the work to stop.
pub const PRADKIT_ERROR_CANCELLED: i32 = -21;

/// Bits of a report's `caveats`. The solver did not converge.
pub const PRADKIT_CAVEAT_NOT_CONVERGED: i32 = 1;
/// Masked or dead pixels were filled in.
pub const PRADKIT_CAVEAT_MASKED_PIXELS: i32 = 2;
/// Some pixels in the beam have no counts.
pub const PRADKIT_CAVEAT_EMPTY_PIXELS: i32 = 4;
/// The image's edge is dark.
pub const PRADKIT_CAVEAT_DARK_EDGE: i32 = 8;
/// The field reaches the closed boundary.
pub const PRADKIT_CAVEAT_EDGE_FIELD: i32 = 16;
/// The focusing is strong enough to hide caustics.
pub const PRADKIT_CAVEAT_STRONG_FOCUSING: i32 = 32;
/// The contrast is too high for a linear method.
pub const PRADKIT_CAVEAT_LINEAR_INVALID: i32 = 64;
/// Angles exceed 0.2 rad.
pub const PRADKIT_CAVEAT_LARGE_ANGLES: i32 = 128;
/// Protons from part of the object missed the detector.
pub const PRADKIT_CAVEAT_UNSEEN_PIXELS: i32 = 256;
/// Noise holds more of the spectrum than the field does.
pub const PRADKIT_CAVEAT_NOISE_DOMINATED: i32 = 512;
/// The region spans few correlation lengths.
pub const PRADKIT_CAVEAT_FEW_STRUCTURES: i32 = 1024;
/// The image does not hold whole counts, and no gain was given.
pub const PRADKIT_CAVEAT_NOT_COUNTS: i32 = 2048;
/// The reference has dark parts.
pub const PRADKIT_CAVEAT_DIM_BEAM: i32 = 4096;

/// The library's version, such as "0.2.0".
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_version() -> *const c_char {
    c_text!(env!("CARGO_PKG_VERSION"))
}

/// The name of a status's constant, or "unknown".
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_status_name(status: i32) -> *const c_char {
    macro_rules! names {
        ($($name:ident)*) => {
            match status {
                $($name => c_text!(stringify!($name)),)*
                _ => c_text!("unknown"),
            }
        };
    }
    names! {
        PRADKIT_OK PRADKIT_NOT_CONVERGED PRADKIT_SATURATED PRADKIT_RUNNING
        PRADKIT_ERROR_NULL_POINTER PRADKIT_ERROR_WORKSPACE_TOO_SMALL PRADKIT_ERROR_TOO_LARGE
        PRADKIT_ERROR_OVERLAP PRADKIT_ERROR_UNKNOWN_ENUM PRADKIT_ERROR_NEGATIVE_COUNTS
        PRADKIT_ERROR_NOT_FINITE PRADKIT_ERROR_EMPTY_IMAGE PRADKIT_ERROR_BAD_DISTANCE
        PRADKIT_ERROR_BAD_ENERGY PRADKIT_ERROR_BAD_VALUE PRADKIT_ERROR_SHAPE_MISMATCH
        PRADKIT_ERROR_BAD_ARRAY PRADKIT_ERROR_BAD_STRUCT_SIZE PRADKIT_ERROR_BAD_STATE
        PRADKIT_ERROR_UNSUPPORTED PRADKIT_ERROR_TOO_FEW_PIXELS PRADKIT_ERROR_ALL_MASKED
        PRADKIT_ERROR_MISSING_DEPTH PRADKIT_ERROR_OUT_OF_RANGE PRADKIT_ERROR_CANCELLED
    }
}

/// The sentence for the lowest bit of `caveats`, or "". To print them all:
/// `for (int32_t c = report.caveats; c; c &= c - 1) puts(pradkit_caveat_text(c));`
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_caveat_text(caveats: i32) -> *const c_char {
    macro_rules! sentences {
        ($($bit:ident $caveat:ident)*) => {
            match caveats & caveats.wrapping_neg() {
                $($bit => {
                    const { assert!(Caveats::$caveat.bits() == $bit as u32) };
                    c_text!(Caveats::$caveat.sentence())
                })*
                _ => c_text!(""),
            }
        };
    }
    sentences! {
        PRADKIT_CAVEAT_NOT_CONVERGED NOT_CONVERGED PRADKIT_CAVEAT_MASKED_PIXELS MASKED_PIXELS
        PRADKIT_CAVEAT_EMPTY_PIXELS EMPTY_PIXELS PRADKIT_CAVEAT_DARK_EDGE DARK_EDGE
        PRADKIT_CAVEAT_EDGE_FIELD EDGE_FIELD PRADKIT_CAVEAT_STRONG_FOCUSING STRONG_FOCUSING
        PRADKIT_CAVEAT_LINEAR_INVALID LINEAR_INVALID PRADKIT_CAVEAT_LARGE_ANGLES LARGE_ANGLES
        PRADKIT_CAVEAT_UNSEEN_PIXELS UNSEEN_PIXELS PRADKIT_CAVEAT_NOISE_DOMINATED NOISE_DOMINATED
        PRADKIT_CAVEAT_FEW_STRUCTURES FEW_STRUCTURES PRADKIT_CAVEAT_NOT_COUNTS NOT_COUNTS
        PRADKIT_CAVEAT_DIM_BEAM DIM_BEAM
    }
}
