//! Simulated images: by tracing particles through fields, or from a deflection alone.

pub mod boris;
pub mod caustics;
pub(crate) mod gradient;
pub mod mapping;
pub(crate) mod operator;
mod tiles;
pub mod trace;

pub use tiles::MAX_PROTONS;
