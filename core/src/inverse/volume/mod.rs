//! A field in three dimensions, from several views or from one of a symmetric field.
//!
//! Each image is reconstructed, and the divergence of its displacement is fitted along straight,
//! diverging rays. The field is the curl of a smooth random potential, whose size and then whose
//! envelope are learnt from the images. Solving also for fields drawn from that prior shows what
//! the views and the noise leave unknown.

pub(crate) mod coverage;
mod lattice;
mod potential;
mod rays;
mod run;
mod section;
mod solve;

pub(crate) use run::{Found, Outputs, STEPS, Task, need, step};
pub(crate) use section::COLUMNS;
