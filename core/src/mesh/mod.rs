//! Mesh deflectometry: the field from the shifts of a mesh's beamlets.
//!
//! Each hole of a mesh passes a *beamlet*, whose shift gives the deflection there outright,
//! whatever the beam's profile and the field at the edge. The beamlets are followed from the
//! quietest part of the image outward, each predicted from its neighbours.

mod beamlet;
mod follow;
mod lattice;
mod matching;
mod options;
mod outcome;
mod run;
mod surface;

pub use options::{COLUMNS, Options, Outputs, Report, Status};
pub use run::{most_beamlets, run, workspace_size};
