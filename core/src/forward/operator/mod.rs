//! From a displacement and a beam to an image, with the exact adjoint of that. Every fit uses it.
//!
//! Rays start from the cells between some nodes ([`rays`]), and land on a [`screen`], which blurs
//! and masks them as the image was. A [`camera`] adds oblique rays, a spectrum and a beam of its own.

pub(crate) mod beams;
pub(crate) mod camera;
mod level;
pub(crate) mod lines;
pub(crate) mod nodes;
mod plate;
pub(crate) mod rays;
pub(crate) mod screen;
#[cfg(test)]
mod tests;

pub(crate) use level::Level;
pub(crate) use plate::{Plate, Record};
