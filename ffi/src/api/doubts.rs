//! The doubts and the claim of a result.

use crate::boundary::c_text;
use core::ffi::c_char;
use pradkit_core::verdict::{Budget, Claim, Diagnosis, Doubt, Kind};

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
/// The views do not show some part of the field, or cannot tell two values apart.
pub const PRADKIT_DOUBT_UNSEEN: i32 = 11;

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
pub(crate) fn plain_claim(claim: Claim) -> i32 {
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

pub(crate) fn parts(Budget { noise, beam, edge, total, .. }: Budget) -> [f64; 4] {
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
        let Self { doubt, cost, region, .. } = &mut diagnosis;
        diagnosis.doubt_count = list_doubts(&mut found.all(), doubt, cost, region);
        diagnosis
    }
}

/// Writes each doubt's constant, cost and region, and returns how many there are.
pub(crate) fn list_doubts(
    doubts: &mut dyn Iterator<Item = Doubt>,
    kinds: &mut [i32; 16],
    costs: &mut [f64; 16],
    regions: &mut [i32; 64],
) -> i32 {
    let mut count = 0;
    for doubt in doubts {
        kinds[count] = doubt.kind as i32;
        costs[count] = doubt.cost;
        regions[4 * count..][..4].copy_from_slice(&doubt.region.map(|part| part as i32));
        count += 1;
    }
    count as i32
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
            PRADKIT_DOUBT_ANGLES Angles PRADKIT_DOUBT_UNSEEN Unseen)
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
