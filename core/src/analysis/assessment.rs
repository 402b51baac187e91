//! A spectrum's summary, with the regime.

use super::spectrum::Summary;
use crate::verdict::{Evidence, Regime};

/// A spectrum's summary, and how far to trust it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// B_rms and the rest.
    pub summary: Summary,
    /// The regime that the image appears to be in.
    pub regime: Regime,
    /// Why.
    pub evidence: Evidence,
    /// Whether caustics or diffusion are suspected, so that B_rms is only a lower bound. The
    /// one-call drivers clear it where a flaw could have added field.
    pub lower_bound: bool,
}
