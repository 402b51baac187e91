//! Fitting the free values of a field that is made of parts.
//!
//! A fixed lattice of particles is pushed through the field and laid on each image by the forward
//! operator, so the images are smooth in the values. Levenberg and Marquardt's method then fits those
//! and each image's beam, from several starts and from coarse to fine.

mod descent;
mod push;
mod run;
mod studio;
mod unknowns;

pub(crate) use run::{Found, STEPS, need, render, render_need, step};
pub(crate) use unknowns::MOST_FREE;
