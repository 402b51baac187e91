//! What pradkit needs of an operating system: files, quantities, owned arrays and reports; and each
//! command as a [job](jobs), over which the command line and Python are both thin.
//!
//! It is shared by pradkit's own front ends, and changes with them. Programs should rely on
//! `pradkit-core` instead.
#![allow(missing_docs, reason = "it is no stable interface")]

pub mod data;
mod design;
pub mod draw;
pub mod image;
pub mod jobs;
pub mod lent;
pub mod load;
pub mod material;
mod model;
pub mod note;
pub mod quantity;
pub mod read;
pub mod region;
mod report;
pub mod settings;
pub mod shape;
pub mod shot;
pub mod stack;
mod stopping;
pub mod threads;
pub mod words;
pub mod write;
