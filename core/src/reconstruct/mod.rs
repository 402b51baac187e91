//! From a proton image to the path-integrated field.
//!
//! ```
//! use pradkit_core::reconstruct::{self, Images, Maps, Options};
//! use pradkit_core::units::{CM, MEV, UM};
//! use pradkit_core::{Array, ArrayMut, Beam, Setup};
//!
//! let counts = [[900u16, 1000, 1100]; 4];
//! let (mut bx, mut by) = ([0.0; 12], [0.0; 12]);
//! let setup = Setup::new(1.0 * CM, 30.0 * CM, 150.0 * UM, Beam::protons(14.7 * MEV));
//! let mut workspace = vec![0; reconstruct::workspace_size(4, 3, &Options::DEFAULT)?];
//! let images = Images::new(Array::new(counts.as_flattened(), &[4, 3])?);
//! let maps = Maps::field(ArrayMut::new(&mut bx, &[4, 3])?, ArrayMut::new(&mut by, &[4, 3])?);
//! let report = reconstruct::run(&setup, &Options::DEFAULT, &images, &maps, &mut workspace)?;
//! assert!(report.converged && by[1] < 0.0);
//! # Ok::<(), pradkit_core::Error>(())
//! ```

mod anderson;
mod canvas;
mod caveats;
mod checks;
mod coarse;
mod edge;
pub(crate) mod flux;
mod inverse;
mod maps;
pub(crate) mod oblique;
mod options;
mod parabolic;
mod potential;
mod raster;
mod sample;
pub(crate) mod state;
mod stepper;
mod sweep;

pub use crate::setup::Images;
pub use options::{FieldKind, MAX_PARABOLIC_SIDE, Maps, Options, Report, Scheme};
pub use stepper::Reconstruction;

use crate::array::Frame;
use crate::diagnose;
use crate::error::Result;
use crate::setup::Setup;

/// The bytes of workspace for an image of `rows` by `columns`. It can size a static buffer.
pub const fn workspace_size(rows: usize, columns: usize, options: &Options) -> Result<usize> {
    match Frame::new("image", rows, columns) {
        Ok(frame) => state::need(frame, options).bytes(),
        Err(error) => Err(error),
    }
}

/// Reconstructs an image and checks the result, in one call. A run that does not converge still
/// writes its outputs, and says so in the report.
pub fn run(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    maps: &Maps<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    maps.check(images.image.image("image")?.1)?;
    let mut reconstruction = Reconstruction::new(setup, options, images, workspace)?;
    reconstruction.advance(u32::MAX);
    reconstruction.finish(maps)?;
    reconstruction.diagnose(setup, &diagnose::Options::DEFAULT, images)
}
