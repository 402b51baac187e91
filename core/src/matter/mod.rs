//! What matter does to a beam: it slows it, spreads its energies and scatters it.
//!
//! This holds for protons, deuterons, tritons and alphas as fast as protons of [`LOWEST`] to
//! [`HIGHEST`]. A slower particle counts as stopped, and a faster one is refused. Nuclear reactions
//! and rare wide-angle collisions are left out.

mod bethe;
mod elements;
mod foil;
mod material;
mod medium;
mod pstar;
mod scattering;
mod slowing;

pub use foil::{Foil, Passage};
pub use material::{HIGHEST, LOWEST, Material};
pub use medium::Medium;

pub(crate) use medium::coupling;
pub(crate) use scattering::Crossed;
pub(crate) use slowing::Slowing;
