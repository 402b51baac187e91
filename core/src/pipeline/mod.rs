//! Whole jobs, each from a request to a judged outcome. The command, Python and C all call these.
//!
//! Each module has a `Request`, a `workspace_size` for it, and a `run`.

pub mod compare;
pub mod diffusion;
pub mod film;
pub mod fit;
pub mod mesh;
pub mod model;
pub mod reconstruct;
pub mod stack;
pub mod statistics;
pub mod volume;

pub use crate::analysis::Control;
