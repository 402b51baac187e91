//! Seeing through caustics: one field, fitted to images at several energies.
//!
//! One image with caustics has many fields, but the displacement scales as 1/p, so images at
//! different energies fix one. The field is taken not to change between the particles' arrivals.
//! For its spectrum, pass its deflection to
//! [`spectrum::from_deflection`](crate::analysis::spectrum::from_deflection).

pub(crate) mod adaptive;
mod breed;

mod cursor;
mod fields;
mod grid;
mod judge;
mod loading;
mod options;
mod outcome;
mod plate;
mod pool;
mod prior;
mod problem;
mod resample;
mod search;
mod stage;
mod starts;
mod state;
mod stepper;
#[cfg(test)]
mod tests;
mod unknowns;

pub use options::{Exposure, MAX_IMAGES, MAX_RESAMPLES, MAX_SIDE, MIN_SIDE, Maps, Options, Report};
pub(crate) use outcome::predict;
pub(crate) use plate::frame as checked_frame;
pub use stepper::{Fit, run, workspace_size};
