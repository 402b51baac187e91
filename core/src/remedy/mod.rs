//! Remedies for what spoils a real image. Each changes the answer, so each is asked for.
//!
//! [`analysis::recover`](crate::analysis::recover) applies them. [`register`] and [`move_image`]
//! also serve alone, to lay one layer of film on another.

mod clean;
mod edge_beam;
mod field_free;
mod mend;
pub(crate) mod motion;
pub(crate) mod open;
mod options;
mod process;
pub(crate) mod register;
pub(crate) mod smooth_beam;

pub use motion::{Motion, move_image};
pub use options::{Options, Record};
pub use register::{
    register, register_turned, register_turned_workspace_size, register_workspace_size,
};

pub(crate) use mend::{Mended, mend, need};
