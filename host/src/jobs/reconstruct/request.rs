//! The settings of `pradkit reconstruct`.

use super::analysis::Analysis;
use super::remedies::Remedies;
use crate::data::Data;
use crate::jobs::shared::imaging::Imaging;
use crate::jobs::shared::measures::Measures;
use crate::jobs::shared::solver::{Analysed, Rays, Solver};
use crate::jobs::shared::tables::Formats;
use crate::quantity::positive_length;
use crate::settings::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    Deflection,
    Potential,
    Current,
    Jacobian,
    Beam,
    Doubts,
}

const EXTRAS: Choices<Extra> = &[
    ("deflection", Extra::Deflection, ""),
    ("potential", Extra::Potential, ""),
    ("current", Extra::Current, ""),
    ("jacobian", Extra::Jacobian, ""),
    ("beam", Extra::Beam, ""),
    ("doubts", Extra::Doubts, ""),
];

settings! {
    pub struct Request {
        /// The field's depth along the beam, which adds the spectrum, B_rms and the regime
        pub depth: Option<f64> = value("LENGTH", positive_length),
        /// Put the deflection down to an electric field
        pub electric: bool = switch().conflicts("depth"),
        /// A known deflection at the image's edge: .npy of shape (ny, nx, 2), in radians, as `mesh` writes; --crop applies to it
        pub edge_deflection: Option<Data> = file(),
        pub image: Imaging = group(),
        pub rays: Rays = group(),
        pub remedies: Remedies = group(),
        pub solver: Solver = group(),
        pub analysis: Analysis = group(),
        pub formats: Formats = group(),
        /// Also write these maps
        pub maps: Vec<Extra> = choices("MAPS", EXTRAS),
        /// Write arrays and tables in Gaussian units, such as G·cm
        pub cgs: bool = switch(),
        pub analysed: Analysed = group(),
        pub measures: Measures = group(),
    }
}
