//! Shot files: a job's settings as TOML, in which each key is a long flag.

mod read;
mod write;

pub use read::{Document, Item, Shot, joined, scalar};
pub use write::{record, text};
