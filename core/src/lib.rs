//! Proton radiography after Bott et al., J. Plasma Phys. 83 (2017), with no allocator.
#![no_std]
#![deny(unsafe_code)]

pub mod analysis;
mod array;
pub mod diagnose;
mod error;
mod exposure;
pub mod field;
pub mod filter;
pub mod fit;
pub mod forward;
pub mod matter;
pub mod mesh;
mod numeric;
pub mod pipeline;
pub mod reconstruct;
pub mod remedy;
mod setup;
pub mod stack;
pub mod verdict;

pub use array::{Array, ArrayMut, Element, MAX_PIXELS, MAX_SIDE, View};
pub use error::{Error, ErrorKind, Result};
pub use exposure::{AtField, Emission, Exposure, Radiograph};
pub use numeric::parallel::{Job, Parallel, Serial};
pub use numeric::{InstructionSet, Precision, fft};
pub use setup::{
    Aperture, ApertureShape, Beam, Energies, Fate, Lines, MAX_LINES, Setup, Source, Species, Tally,
    Viewpoint, units,
};
pub use verdict::Caveats;
