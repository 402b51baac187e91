//! What two images of one field at different energies can show.

mod compare;
mod misfit;
mod outcome;
mod separate;

pub use compare::{compare, workspace_size};
pub use outcome::{Comparison, Verdict};
pub use separate::{Parts, separate};

pub(crate) use compare::compare_within;
pub(crate) use separate::check_speeds;
