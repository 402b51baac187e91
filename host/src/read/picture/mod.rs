//! Pictures, at their full depth.

pub mod bmp;
pub mod fits;
pub mod fuji;
pub mod hdf4;
mod imagej;
mod pixels;
mod plate;
pub mod png;
pub mod tiff;
pub mod window;
