//! Magnetic and electric fields: the caller's grids, closed forms and random realisations.

mod lattice;
mod layout;
mod model;
mod part;
pub mod parts;
mod probe;
pub mod random;
mod scene;
mod spectrum;
mod spot;

pub use layout::MAX_BLOCKS;
pub use model::{Field, Grid, MAX_FIELDS, MAX_NODES, Model};
pub use probe::Function;
pub use scene::Scene;
pub use spectrum::{Lengths, Spectrum};

pub(crate) use lattice::Lattice;
pub(crate) use model::{STRONGEST, check_nodes, volume};
pub(crate) use probe::{Probe, interpolate};
pub(crate) use spectrum::envelope_factor;
