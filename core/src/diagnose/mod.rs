//! The checks on a reconstruction: what spoils it, what that could cost, and what may be claimed.
//!
//! A reconstruction explains any image exactly, so its residual proves nothing. Each flaw is
//! found from a signature of its own. [`reconstruct::run`](crate::reconstruct::run) and
//! [`analysis::recover`](crate::analysis::recover) run these checks; a caller who steps ends with
//! [`Reconstruction::diagnose`](crate::reconstruct::Reconstruction::diagnose).

mod alignment;
mod beam;
mod blur;
mod caustics;
mod defects;
mod examine;
mod findings;
pub(crate) mod flaws;
mod noise;
mod options;
pub(crate) mod plate;
pub(crate) mod rim;
mod saturation;
mod shadow;
mod steps;

pub use findings::{Budget, Claim, Diagnosis, Doubt, Kind};
pub use options::Options;

pub(crate) use beam::scale_in_pixels as beam_scale;
#[cfg(test)]
pub(crate) use examine::need;
pub(crate) use examine::{Case, MATTERS, Solved, Treatment};
pub(crate) use noise::Noise;
