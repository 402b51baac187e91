//! Complex, real and cosine transforms of any length in one to three dimensions.
//!
//! Arrays are contiguous and row-major. The conventions are FFTW's: no transform is
//! normalised, so there and back multiplies by `n` along each axis (`2n` for cosines).
//!
//! ```
//! use pradkit_core::fft::{Complex, Direction, Fft};
//!
//! let mut workspace = vec![0; Fft::<f32>::workspace_size(&[3])?];
//! let mut fft = Fft::new(&[3], Default::default(), &mut workspace)?;
//! let mut data = [Complex::new(1.0f32, 0.0); 3];
//! fft.complex(&mut data, Direction::Forward)?;
//! assert_eq!(data[0].re, 3.0);
//! # Ok::<(), pradkit_core::Error>(())
//! ```

pub(crate) mod axis;
mod block;
mod butterfly;
mod lines;
mod plan;
mod plane;
mod radix;
mod volume;

pub use axis::Direction;
pub use num_complex::Complex;
pub use volume::{Fft, Float, MAX_LENGTH};

pub(crate) use block::{Block, block_need};
pub(crate) use lines::Lines;
pub(crate) use plane::{Plane, plane_need};

/// Frequency `k` of `n`, between `−n/2` and `n/2`.
#[inline(always)]
pub(crate) fn signed<T: super::Real>(k: usize, n: usize) -> T {
    if 2 * k <= n { T::count(k) } else { -T::count(n - k) }
}
