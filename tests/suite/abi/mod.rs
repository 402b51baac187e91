//! The C entry points, called as C calls them.
#![allow(clippy::undocumented_unsafe_blocks, reason = "every pointer is to a live local")]
#![allow(clippy::needless_update, reason = "`sized!` does not know which members it was given")]

mod arguments;
mod calls;
mod dice;
mod jobs;
mod layouts;
mod refusals;

use pradkit_ffi::*;
use std::ffi::CStr;

/// A struct with its defaults and its size, and the given members.
macro_rules! sized {
    ($name:ident { $($member:ident: $value:expr),* $(,)? }) => {
        $name { size: size_of::<$name>(), $($member: $value,)* ..Default::default() }
    };
}
use sized;

fn status_name(status: i32) -> &'static str {
    unsafe { CStr::from_ptr(pradkit_status_name(status)) }.to_str().unwrap()
}

fn sentence(message: &[u8]) -> &str {
    CStr::from_bytes_until_nul(message).unwrap().to_str().unwrap()
}
