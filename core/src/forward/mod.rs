//! Simulated images.

pub(crate) mod gradient;
