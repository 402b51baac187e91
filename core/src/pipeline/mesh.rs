//! An image of a mesh to its field.

use crate::array::Frame;
use crate::error::Result;
use crate::exposure::{AtField, Radiograph};
use crate::mesh::{self, Options, Report};

pub use crate::mesh::Outputs;

/// A measurement of a mesh's beamlets.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The image. Its reference is a shot with no field, or an x-ray image, on the same pixels.
    pub radiograph: Radiograph<'a>,
    /// What is known of the mesh. The radiograph's gain stands in for its own.
    pub options: Options,
}

impl<'a> Request<'a> {
    /// Nothing is known but the reference.
    pub const fn new(radiograph: Radiograph<'a>) -> Self {
        Self { radiograph, options: Options::DEFAULT }
    }
}

/// A judged field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The beam for which the field was found.
    pub beam: AtField,
    /// What the mesh showed.
    pub report: Report,
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    let Frame { rows, columns } = request.radiograph.frame()?;
    mesh::workspace_size(rows, columns)
}

/// Finds the beamlets, matches them to the unshifted mesh, and gives the field.
pub fn run(request: &Request<'_>, outputs: &Outputs<'_>, workspace: &mut [u8]) -> Result<Outcome> {
    let Radiograph { exposure, images, gain, .. } = &request.radiograph;
    let beam = exposure.at_field()?;
    let options = Options { gain: *gain, ..request.options };
    Ok(Outcome { beam, report: mesh::run(&beam.setup, &options, images, outputs, workspace)? })
}
