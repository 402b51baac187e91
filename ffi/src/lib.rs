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

pub use api::*;
#[doc(hidden)]
pub use boundary::defaults::default_bytes;

/// No input leads here. If a bug does, stopping is better than returning a wrong answer.
#[cfg(feature = "standalone")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        // SAFETY: an undefined instruction traps, and touches no memory.
        #[cfg(any(target_arch = "x86_64", target_arch = "x86"))]
        unsafe {
            core::arch::asm!("ud2");
        }
        // SAFETY: as above.
        #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
        unsafe {
            core::arch::asm!("udf #0");
        }
        core::hint::spin_loop();
    }
}

/// The precompiled `core` refers to this. Nothing unwinds, so it is never called.
/// cbindgen:ignore
#[cfg(all(feature = "standalone", not(target_os = "none")))]
#[unsafe(export_name = "rust_eh_personality")]
extern "C" fn personality() {}
