//! What may be said of a result: its claim, its doubts, its error budget and its regime.
//!
//! Every job measures what it can, and hands that here. Nothing else in the crate decides whether
//! a result is to be trusted. A [trusted](Claim::is_trusted) claim means that the [`Budget`] holds
//! the result's error.

pub(crate) mod angles;
pub(crate) mod anisotropy;
pub(crate) mod band;
mod budget;
mod caveats;
mod claim;
mod diagnosis;
mod doubt;
mod findings;
pub(crate) mod fit;
pub(crate) mod folds;
pub(crate) mod image;
pub(crate) mod limits;
pub(crate) mod mesh;
pub(crate) mod model;
pub(crate) mod pair;
pub(crate) mod refit;
mod regime;
pub(crate) mod statistics;
pub(crate) mod volume;

pub use band::BandReport;
pub use budget::Budget;
pub use caveats::Caveats;
pub use claim::Claim;
pub use diagnosis::Diagnosis;
pub use doubt::{Doubt, Kind};
pub use folds::Evidence;
pub use regime::Regime;
pub use statistics::Extent;
