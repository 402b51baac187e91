//! A job's settings, whether they come as flags, from a shot file or as Python's keywords.
//!
//! A request lists its keys once, with [`settings!`]. Each front end fills a [`Layer`] with what it
//! was given; [`Given`] lays one over another; and the request is read from that.

mod given;
mod key;
mod spec;
mod value;

pub use given::{Entry, Given, Layer, Origin, Table};
pub use key::*;
pub use spec::{Arity, Kind, Spec};
pub use value::Value;
