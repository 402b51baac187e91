//! No input makes the library panic, so this lends its handler a bug.
#![no_std]

#[path = "handler.rs"]
mod handler;

#[unsafe(no_mangle)]
extern "C" fn main(count: i32) -> i32 {
    [0; 1][count as usize]
}
