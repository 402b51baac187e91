//! Settings that several jobs share, and what follows from them.

pub mod anisotropy;
pub mod beam;
pub mod geometry;
pub mod imaging;
pub mod input;
pub mod lists;
pub mod measures;
pub mod obstacle;
pub mod predictions;
pub mod solver;
pub mod spectrum;
pub mod tables;
