//! Pictures, at their full depth.

pub mod fuji;
mod imagej;
mod pixels;
pub mod png;
pub mod tiff;
