//! A blurred shadow to the diffusion that blurred it.

use crate::analysis::diffusion::{self, Options};
use crate::array::Frame;
use crate::error::Result;
use crate::exposure::{AtField, Radiograph};

pub use crate::analysis::diffusion::Report as Outcome;

/// The image, whose set-up has a depth. With no aperture, its reference is the shadow with no field.
pub type Request<'a> = Radiograph<'a>;

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    let Frame { rows, columns } = request.frame()?;
    diffusion::workspace_size(rows, columns)
}

/// Fits the width of the blur, beyond that of the source and the foils.
pub fn run(request: &Request<'_>, workspace: &mut [u8]) -> Result<Outcome> {
    let AtField { setup, source, .. } = request.exposure.at_field()?;
    let options = Options { aperture: request.exposure.aperture, source, ..Options::DEFAULT };
    diffusion::fit(&setup, &options, &request.images, workspace)
}
