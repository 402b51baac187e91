//! Owning wrappers and standard experiments for the tests and the benchmarks.
#![allow(missing_docs, reason = "fixtures, not an interface")]

mod image;
mod jobs;
pub mod paper;
pub mod reference;

pub use image::{Image, Pair, Volume};
pub use jobs::*;
