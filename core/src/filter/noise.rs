//! Poisson noise.

use crate::array::{Array, ArrayMut};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::deviates::poisson;
use crate::numeric::random::{Key, Purpose};

/// The largest mean of one pixel.
const LARGEST_MEAN: f64 = 1e15;

/// The count of pixel `index` under `seed`.
pub(crate) fn draw(seed: u64, index: u64, mean: f64) -> f64 {
    poisson(&mut Key(seed, Purpose::Noise).stream(index), mean)
}

/// A count that a Poisson deviate of this mean all but never exceeds.
pub(crate) fn ceiling(mean: f64) -> f64 {
    mean + 8.0 * libm::sqrt(mean) + 20.0
}

/// Draws each pixel of `counts` from a Poisson distribution with the given mean. A pixel's count
/// depends only on the seed, its index and its mean.
pub fn add_noise(means: Array<'_>, seed: u64, counts: ArrayMut<'_>) -> Result<()> {
    let (means, frame) = means.image("means")?;
    let counts = counts.counts("counts")?.shaped("counts", &frame.shape())?;
    counts.holds("counts", ceiling(means.peak::<f64>("means", LARGEST_MEAN)?))?;
    if let Some(index) = frame.indices().find(|index| means.get(index) < 0.0) {
        let error = Error::new(ErrorKind::NegativeCounts, "means", "a mean cannot be negative");
        return Err(error.at(&index, means.get(&index)));
    }
    for (index, number) in frame.indices().zip(0..) {
        counts.set(&index, draw(seed, number, means.get(&index)));
    }
    Ok(())
}
