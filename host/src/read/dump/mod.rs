//! Simulation codes' dumps of fields and densities.

mod flash;
mod meshes;
mod openpmd;

pub use meshes::{Choice, Dump, Mesh};

use super::hdf5::File;
use anyhow::{Result, ensure};

/// `None` if the file is no dump.
pub(super) fn read(file: &File, choice: &Choice) -> Result<Option<Dump>> {
    let mut dump = match file {
        _ if file.text("openPMD").is_some() => openpmd::read(file, choice)?,
        _ if file.has("bounding box") && file.has("node type") => flash::read(file, choice)?,
        _ => return Ok(None),
    };
    let has_density = dump.meshes.iter().any(|mesh| !mesh.components[6].is_empty());
    for values in dump
        .meshes
        .iter_mut()
        .flat_map(|mesh| &mut mesh.components[..6])
        .filter(|values| values.iter().all(|&value| value == 0.0))
    {
        *values = Vec::new();
    }
    dump.meshes.retain(|mesh| mesh.components.iter().any(|values| !values.is_empty()));
    ensure!(
        has_density || !dump.meshes.is_empty(),
        "it holds no magnetic or electric field that is not zero. To trace through its density alone, give --medium"
    );
    Ok(Some(dump))
}
