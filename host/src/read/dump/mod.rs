//! Simulation codes' dumps of fields and densities.
//!
//! Each format's reader gives [samples] of single components. Those on one level become a mesh in
//! [lattice], and those on several in [levels].

pub(super) mod amrex;
mod choice;
mod flash;
mod lattice;
mod levels;
mod meshes;
mod names;
mod openpmd;
mod osiris;
mod record;
mod room;
mod samples;
pub(super) mod sdf;
pub(super) mod vtk;

pub use choice::Choice;
pub use meshes::{Dump, Mesh};

use super::hdf5::File;
use anyhow::Result;

/// `None` if the file is no dump.
pub(super) fn read(file: &File, choice: &Choice) -> Result<Option<Dump>> {
    Ok(Some(match file {
        _ if file.text("openPMD").is_some() => openpmd::read(file, choice)?,
        _ if file.has("bounding box") && file.has("node type") => flash::read(file, choice)?,
        _ if osiris::recognises(file) => osiris::read(file, choice)?,
        _ => return Ok(None),
    }))
}
