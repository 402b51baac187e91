//! The experiment: its geometry, its beam and its units.
//!
//! The frame is right-handed with the beam along +z. Images are `[y][x]` and pixel-centred, with
//! row 0 at the lowest y.

mod beam;
mod energies;
mod geometry;
mod images;
pub(crate) mod rays;
mod source;
mod tally;
pub mod units;
mod view;

pub use beam::{Beam, Species};
pub use energies::{Energies, Lines, MAX_LINES};
pub use geometry::Setup;
pub use images::Images;
pub use source::{Aperture, ApertureShape, Source};
pub use view::Viewpoint;

pub(crate) use source::Opening;
pub use tally::{Fate, Tally};
