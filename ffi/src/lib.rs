//! The C ABI of pradkit. It checks pointers and forwards to `pradkit-core`, and holds no physics.
//!
//! `include/pradkit.h` and `include/pradkit.f90` are generated from this crate, comments and all.
//!
//! # Safety
//!
//! Every function has one contract: each pointer is null or is valid for the size that comes with
//! it, and nothing else touches that memory during the call.
#![no_std]
#![allow(non_camel_case_types, reason = "types carry their C names")]
#![allow(clippy::missing_safety_doc, reason = "the one contract is stated above")]
#![allow(clippy::too_many_arguments, reason = "every job ends in a workspace and a message")]

mod api;
mod boundary;
#[cfg(feature = "standalone")]
mod panic;

pub use api::*;
#[doc(hidden)]
pub use boundary::defaults::default_bytes;
