//! The limits that every job's verdict shares. Each is a share of the result's rms.

/// A flaw is a doubt once it could cost this much, and no `recovered` result has a larger budget.
pub(crate) const MATTERS: f32 = 0.1;
/// An `approximate` result has a budget under this. Beyond it, the error of an error matters.
pub(super) const USABLE: f32 = 1.0 / 3.0;
/// Where noise, or a flaw that adds field, costs this much, no field is established.
pub(super) const ALL_OF_IT: f32 = 0.7;
/// The most that is put down to a flaw which cannot have made the whole field. It lies under
/// [`ALL_OF_IT`], so that the rest stays established.
pub(crate) const MOST_TAKEN: f32 = 0.6;
