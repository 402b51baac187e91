//! The experiment: its geometry, its beam and its units.
//!
//! The frame is right-handed with the beam along +z. Images are `[y][x]` and pixel-centred, with
//! row 0 at the lowest y.

mod beam;
mod geometry;
mod images;
pub(crate) mod rays;
mod source;
mod tally;
pub mod units;

pub use beam::{Beam, Species};
pub use geometry::Setup;
pub use images::Images;
pub use source::{Aperture, ApertureShape, Source};

pub(crate) use source::Opening;
pub use tally::{Fate, Tally};
