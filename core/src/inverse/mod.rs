//! Fields in three dimensions, and their statistics, from images that are simulated to match.

pub(crate) mod model;
pub(crate) mod sight;
pub(crate) mod statistics;
pub(crate) mod steps;
pub(crate) mod volume;
