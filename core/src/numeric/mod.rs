//! Arithmetic that knows no physics: reals, vectors, transforms and random numbers.

pub(crate) mod dense;
pub(crate) mod descent;
pub(crate) mod deviates;
pub mod fft;
pub(crate) mod math;
pub(crate) mod minimise;
pub(crate) mod parallel;
pub(crate) mod poisson;
pub(crate) mod random;
mod real;
mod scalar;
pub(crate) mod simd;
pub(crate) mod space;
pub(crate) mod spline;
pub(crate) mod workers;

pub(crate) use real::Real;
pub use scalar::Precision;
pub(crate) use scalar::{Scalar, Sum, with_precision};
pub use simd::InstructionSet;
