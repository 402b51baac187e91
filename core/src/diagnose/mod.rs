//! The checks on a reconstruction, which measure each flaw for its [verdict](crate::verdict).
//!
//! A reconstruction explains any image exactly, so its residual proves nothing. Each flaw is
//! found from a signature of its own. [`reconstruct::run`](crate::reconstruct::run) and
//! [`analysis::recover`](crate::analysis::recover) run these checks; a caller who steps ends with
//! [`Reconstruction::diagnose`](crate::reconstruct::Reconstruction::diagnose).

mod alignment;
mod band;
mod beam;
mod caustics;
mod defects;
mod examine;
pub(crate) mod flaws;
pub(crate) mod hairs;
mod noise;
mod options;
pub(crate) mod plate;
pub(crate) mod rim;
mod saturation;
mod shadow;
mod steps;

pub use crate::verdict::{Budget, Claim, Diagnosis, Doubt, Kind};
pub use options::Options;

pub(crate) use band::Banded;
pub(crate) use beam::scale_in_pixels as beam_scale;
#[cfg(test)]
pub(crate) use examine::need;
pub(crate) use examine::{Case, Solved, Treatment};
pub(crate) use noise::Noise;
