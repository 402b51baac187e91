//! The fit of a shot as it was taken: with a beam of its own in each image, with spectra, with a
//! field that grows, or with one image alone.
//!
//! The unknown is the current along the beam, so the field's tails come by themselves. Its prior is
//! learnt as the fit goes: current and field are expected only where some has been found. That, and
//! the beams' smoothness, is what tells a beam from a field, so the fit is repeated under other
//! priors to see how much rests on them.

mod currents;
mod layout;
mod outputs;
mod prior;
mod problem;
mod round;
mod run;
mod schedule;
mod search;
mod shot;
mod trials;

pub(crate) use outputs::Outputs;
pub(crate) use run::{need, run};
pub(crate) use shot::{Choices, Shot};
