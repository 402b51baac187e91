//! Vectors of reals, with the instruction set chosen at run time.
//!
//! A kernel is an `#[inline(always)]` function, generic over [`Vector`], that [`dispatch!`]
//! compiles once for each instruction set. Closures inside a kernel must be
//! `#[inline(always)]` too, or they lose the instruction set and turn slow.
//! All of the crate's `unsafe` code is in this module.
#![allow(unsafe_code)]

mod choice;
#[cfg(target_arch = "x86_64")]
mod lookup;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub(crate) mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod shuffle;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;

pub(super) mod sqrt;
mod vector;

pub use choice::InstructionSet;
pub(crate) use choice::{Isa, dispatch};
pub(crate) use portable::Pack;
pub(crate) use vector::*;
