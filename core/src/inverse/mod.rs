//! Fields in three dimensions, from images along any directions.

pub(crate) mod model;
pub(crate) mod sight;
pub(crate) mod steps;
pub(crate) mod volume;
