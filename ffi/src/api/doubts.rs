//! The checks on a reconstruction.

use super::*;
use crate::boundary::{c_text, call, optional, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::diagnose::{Budget, Claim, Diagnosis, Kind, Options};
use pradkit_core::reconstruct::Reconstruction;

/// Doubts: the beam has crossed itself.
pub const PRADKIT_DOUBT_CAUSTICS: i32 = 0;
/// The field reaches the image's edge.
pub const PRADKIT_DOUBT_EDGE: i32 = 1;
/// The beam is uneven, or is not the one in the reference.
pub const PRADKIT_DOUBT_BEAM: i32 = 2;
/// Something has blocked part of the beam.
pub const PRADKIT_DOUBT_SHADOW: i32 = 3;
/// Hot pixels, scratches or dust.
pub const PRADKIT_DOUBT_DEFECTS: i32 = 4;
/// The detector under-reads where it is bright.
pub const PRADKIT_DOUBT_SATURATION: i32 = 5;
/// The reference, or a second image, is displaced.
pub const PRADKIT_DOUBT_ALIGNMENT: i32 = 6;
/// Blur has removed detail.
pub const PRADKIT_DOUBT_BLUR: i32 = 7;
/// There are too few particles.
pub const PRADKIT_DOUBT_NOISE: i32 = 8;
/// The solver stopped short.
pub const PRADKIT_DOUBT_CONVERGENCE: i32 = 9;
/// The rays are too oblique for the small angles that were assumed.
pub const PRADKIT_DOUBT_ANGLES: i32 = 10;

/// Claims: the checks have not been run.
pub const PRADKIT_CLAIM_UNCHECKED: i32 = 0;
/// No problem was found.
pub const PRADKIT_CLAIM_RECOVERED: i32 = 1;
/// Only noise stands against the field.
pub const PRADKIT_CLAIM_NOISY: i32 = 2;
/// The field is under-read, and nothing could have added to it.
pub const PRADKIT_CLAIM_LOWER_BOUND: i32 = 3;
/// It could be too strong or too weak.
pub const PRADKIT_CLAIM_DOUBTFUL: i32 = 4;
/// Flaws or noise could account for all of it.
pub const PRADKIT_CLAIM_NO_FIELD: i32 = 5;
/// There are doubts, but the error holds the cost of each. Only a `full_claim` takes this value; a
/// `claim` gives PRADKIT_CLAIM_DOUBTFUL in its place.
pub const PRADKIT_CLAIM_APPROXIMATE: i32 = 6;

/// The value of a member `claim`, whose readers may know only the first six constants.
pub(super) fn plain_claim(claim: Claim) -> i32 {
    if claim == Claim::Approximate { PRADKIT_CLAIM_DOUBTFUL } else { claim as i32 }
}

/// The doubts and the error budget of a result.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_diagnosis {
    /// Its sizeof.
    pub size: usize,
    /// A PRADKIT_CLAIM_ constant.
    pub claim: i32,
    /// How many doubts stand.
    pub doubt_count: i32,
    /// Their PRADKIT_DOUBT_ constants, worst first.
    pub doubt: [i32; 16],
    /// Roughly the error that each could cause, as a share of `field_rms`.
    pub cost: [f64; 16],
    /// Four numbers for each: the first row and column where it shows, from 0, and how many of each.
    pub region: [i32; 64],
    /// The field's rms where the beam is, in T m or volts.
    pub field_rms: f64,
    /// The rms error of the field from noise, the beam and the edge, and their total.
    pub error: [f64; 4],
    /// The rms unevenness of a beam that would explain the whole result.
    pub explaining_unevenness: f64,
    /// The rms of the field that a high-pass filter put down to the beam.
    pub filtered_field: f64,
    /// The reference's value for one particle, if it is noisy and that was not stated; otherwise 0.
    pub forgotten_gain: f64,
    /// The part of the total error that is from the method itself, and from slight flaws.
    pub other_error: f64,
    /// As `claim`, but it may be PRADKIT_CLAIM_APPROXIMATE.
    pub full_claim: i32,
    /// Whether the field may be quoted, with the total as its error.
    pub trusted: i32,
    /// The image's variance over its mean, if no gain was stated and it is far more than that of
    /// counts; otherwise 0. A spectrum needs it as the gain.
    pub suspected_gain: f64,
}

impl Default for pradkit_diagnosis {
    fn default() -> Self {
        // SAFETY: every member is a number.
        unsafe { core::mem::zeroed() }
    }
}

pub(super) fn parts(Budget { noise, beam, edge, total, .. }: Budget) -> [f64; 4] {
    [noise, beam, edge, total]
}

impl From<Diagnosis> for pradkit_diagnosis {
    fn from(found: Diagnosis) -> Self {
        let mut diagnosis = Self {
            claim: plain_claim(found.claim),
            full_claim: found.claim as i32,
            trusted: found.claim.is_trusted().into(),
            other_error: found.budget.other,
            field_rms: found.field_rms,
            error: parts(found.budget),
            explaining_unevenness: found.explaining_unevenness,
            filtered_field: found.filtered_field,
            forgotten_gain: found.forgotten_gain,
            suspected_gain: found.suspected_gain,
            ..Self::default()
        };
        for (index, doubt) in found.all().enumerate() {
            diagnosis.doubt_count += 1;
            diagnosis.doubt[index] = doubt.kind as i32;
            diagnosis.cost[index] = doubt.cost;
            diagnosis.region[4 * index..][..4]
                .copy_from_slice(&doubt.region.map(|part| part as i32));
        }
        diagnosis
    }
}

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

macro_rules! text {
    ($value:expr, $kind:ident, $method:ident; $($code:ident $variant:ident)*) => {
        match $value {
            $($code => {
                const { assert!($kind::$variant as i32 == $code) };
                c_text!($kind::$variant.$method())
            })*
            _ => c_text!("unknown"),
        }
    };
}

macro_rules! doubt_text {
    ($doubt:expr, $method:ident) => {
        text!($doubt, Kind, $method; PRADKIT_DOUBT_CAUSTICS Caustics PRADKIT_DOUBT_EDGE Edge
            PRADKIT_DOUBT_BEAM Beam PRADKIT_DOUBT_SHADOW Shadow PRADKIT_DOUBT_DEFECTS Defects
            PRADKIT_DOUBT_SATURATION Saturation PRADKIT_DOUBT_ALIGNMENT Alignment
            PRADKIT_DOUBT_BLUR Blur PRADKIT_DOUBT_NOISE Noise PRADKIT_DOUBT_CONVERGENCE Convergence
            PRADKIT_DOUBT_ANGLES Angles)
    };
}

/// A doubt's short name.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_doubt_name(doubt: i32) -> *const c_char {
    doubt_text!(doubt, name)
}

/// What was seen, and what it does to the field.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_doubt_text(doubt: i32) -> *const c_char {
    doubt_text!(doubt, sentence)
}

/// What would settle a doubt.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_doubt_remedy(doubt: i32) -> *const c_char {
    doubt_text!(doubt, remedy)
}

/// The verdict that goes with a claim.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_claim_text(claim: i32) -> *const c_char {
    text!(claim, Claim, sentence; PRADKIT_CLAIM_UNCHECKED Unchecked PRADKIT_CLAIM_RECOVERED Recovered
        PRADKIT_CLAIM_NOISY Noisy PRADKIT_CLAIM_LOWER_BOUND LowerBound PRADKIT_CLAIM_DOUBTFUL Doubtful
        PRADKIT_CLAIM_NO_FIELD NoField PRADKIT_CLAIM_APPROXIMATE Approximate)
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
