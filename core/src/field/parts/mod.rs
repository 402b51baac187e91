//! A field that is made of a few parts, each with a few values: loops, wires, columns and the like.
//!
//! Parts add up, and act over the whole flight. Currents and fields turn right-handed about a part's
//! axis. Below, r and z are measured from its centre, across and along that axis.

mod forms;
mod part;
mod sum;

pub use part::{Function, MAX_PARTS, MAX_POINTS, Part, Shape, VALUES, Value, read_points};
pub use sum::evaluate;
pub(crate) use sum::{BATCH, Sum};
