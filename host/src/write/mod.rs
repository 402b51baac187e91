//! Writers, and the folder that receives their files.

mod arrays;
mod folder;
pub mod pradformat;
mod product;
pub mod vti;

pub use folder::{Committed, Folder, abandon};
pub use product::{Numbers, Product};
