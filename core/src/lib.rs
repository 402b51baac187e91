//! Proton radiography after Bott et al., J. Plasma Phys. 83 (2017), with no allocator.
//!
//! Particles leave a small source, are deflected as they cross a plasma, and make an image. This
//! crate turns that image into the magnetic field along their paths, and says how far to trust it.
//!
//! # From an image to a judged field
//!
//! ```
//! use pradkit_core::pipeline::{Control, reconstruct};
//! use pradkit_core::units::{CM, MEV, MM};
//! use pradkit_core::{Array, ArrayMut, Beam, Exposure, Radiograph, Setup};
//!
//! // Counts on 64 × 64 pixels. A field has focused the beam a little in their middle.
//! let counts: Vec<f64> = (0..64 * 64)
//!     .map(|at| [at % 64, at / 64].map(|index| (f64::from(index) - 31.5) / 8.0))
//!     .map(|[x, y]| x * x + y * y)
//!     .map(|square| 1e5 * (1.0 + 0.2 * (1.0 - square) * (-square).exp()))
//!     .collect();
//!
//! // How it was taken: the distances to the plasma and on to the detector, the pixel and the beam.
//! let setup = Setup::new(1.0 * CM, 19.0 * CM, 0.2 * MM, Beam::protons(14.7 * MEV));
//! let radiograph = Radiograph::new(Exposure::new(setup), Array::new(&counts, &[64, 64])?);
//! let request = reconstruct::Request::new(radiograph);
//!
//! // All memory is yours: the arrays that you want filled, and a workspace.
//! let mut field_x = vec![0.0; 64 * 64];
//! let mut outputs = reconstruct::Outputs::default();
//! outputs.maps.field_x = Some(ArrayMut::new(&mut field_x, &[64, 64])?);
//! let mut workspace = vec![0; reconstruct::workspace_size(&request, 1)?];
//!
//! let outcome = reconstruct::run(&request, &outputs, &Control::DEFAULT, &mut workspace)?;
//! let verdict = outcome.diagnosis();
//! assert!(verdict.claim.is_trusted());
//! println!("∫B dz is {:e} ± {:e} T·m, rms", verdict.field_rms, verdict.budget.total);
//! # Ok::<(), pradkit_core::Error>(())
//! ```
//!
//! # Where things are
//!
//! | for | see |
//! |---|---|
//! | a whole job, as the command does it | [`pipeline`] |
//! | what may be said of a result | [`verdict`] |
//! | simulated images, and the fields and matter that make them | [`forward`], [`field`], [`matter`] |
//! | one step of a job, or a loop that you drive | [`reconstruct`], [`fit`], [`mesh`], [`stack`] |
//! | spectra, diffusion and the planning of a shot | [`analysis`] |
//! | finding and mending an image's flaws | [`diagnose`], [`remedy`], [`filter`] |
//!
//! # Rules for all of it
//!
//! - Values are in SI, and [`units`] converts. The beam runs along +z. Arrays are `[y][x]`, and
//!   row 0 is the lowest y.
//! - An [`Array`] describes your memory as it lies, in any order and any unit.
//! - Bad input is an [`Error`] that names the argument and the remedy. A flawed image is no error:
//!   it gives a result with doubts.
//! - No thread is started. Lend a job yours through [`Parallel`], and its result stays the same.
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
mod inverse;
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
