//! Kernels on images: source blur, diffusion, deblurring, noise.

pub(crate) mod counts;
