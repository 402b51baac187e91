//! What pradkit needs of an operating system: files, quantities, owned arrays and reports.
//!
//! It is shared by pradkit's own front ends, and changes with them. Programs should rely on
//! `pradkit-core` instead.
#![allow(missing_docs, reason = "it is no stable interface")]

pub mod arrange;
mod design;
pub mod draw;
mod film;
pub mod image;
pub mod load;
pub mod loan;
pub mod material;
mod oversize;
pub mod quantity;
pub mod read;
pub mod scans;
pub mod session;
pub mod shape;
pub mod stack;
mod stopping;
pub mod threads;
pub mod words;
pub mod write;
