//! The settings of `pradkit simulate`.

use super::fields::Fields;
use super::launch::Launch;
use super::matter::Matter;
use crate::data::Data;
use crate::jobs::shared::beam::Beam;
use crate::jobs::shared::beam::BeamSpectrum;
use crate::jobs::shared::geometry::Geometry;
use crate::jobs::shared::obstacle::Obstacle;
use crate::jobs::shared::tables::Formats;
use crate::quantity::{count, length, sides};
use crate::settings::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Trace,
    Sample,
    Deposit,
}

const METHODS: Choices<Method> = &[
    ("trace", Method::Trace, "Push each proton through the field"),
    ("sample", Method::Sample, "Give each proton the deflection at a random point"),
    ("deposit", Method::Deposit, "Spread each cell's flux exactly, and add Poisson noise"),
];

/// A model's image is deposited from a lattice of rays in vacuum.
const NOT_WITH_MODEL: &str = "field electric-field uniform-b uniform-e flux-rope cocoon deflection density \
    box centre medium stack hits save-field save-deflection caustics method straight rays double windows \
    cone particles aim detector-tilt aperture-material step-scale max-steps";

settings! {
    pub struct Request {
        /// The particles to launch
        pub protons: Option<u64> = value("N", count),
        /// The image's pixels a side, or COLUMNS,ROWS; without --pixel they span the box's width
        pub pixels: [u64; 2] = value("N", sides::<u64, 2>(count)).or("200"),
        /// The same seed gives the same image, on any number of threads
        pub seed: u64 = value("N", whole).or("1"),
        /// How the image is made [default: trace; deposit for --deflection]
        pub method: Option<Method> = choice("METHOD", METHODS),
        /// Deposit the expected counts, with no noise
        pub no_noise: bool = switch(),
        /// The rays along a pixel's side that map the deflection [default: 3]
        pub rays: Option<u16> = value("N", count_of),
        /// Map the deflection along straight rays, not true paths
        pub straight: bool = switch(),
        /// Blur the image by the diffusion kernel of this δ on the detector
        pub diffusion_width: Option<f64> = value("LENGTH", length),
        /// In place of fields, a file of parts as `pradkit model` takes it; --protons are those in the frame with no field
        pub model: Option<Data> = file().conflicts(NOT_WITH_MODEL),
        /// The arrays and functions that it names
        pub objects: Vec<Data> = files().hidden(),
        pub fields: Fields = group(),
        pub geometry: Geometry = group(),
        pub spectrum: BeamSpectrum = group(),
        pub beam: Beam = group(),
        pub launch: Launch = group(),
        pub obstacle: Obstacle = group(),
        pub matter: Matter = group(),
        pub formats: Formats = group(),
        /// Also write hits.npy, a row for each of up to 2e7 particles
        pub hits: bool = switch(),
        /// Also write deflection.npy, of shape (ny, nx, 2) on the image's grid
        pub save_deflection: bool = switch(),
        /// Also write the exact path-integrated field, to set beside a reconstruction: bx.npy and by.npy, and any ex.npy and ey.npy
        pub save_field: bool = switch(),
        /// Also write the mapping's Jacobian and its caustics, and find where they begin
        pub caustics: bool = switch(),
    }
}
