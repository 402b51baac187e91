//! From a list of hits to an image.

use crate::array::{Array, ArrayMut};
use crate::error::Result;
use crate::numeric::Real;
use crate::setup::{Setup, Tally};

/// Adds hits to an image that is centred on the axis.
///
/// `hits` is `[n][2]`: x and y on the detector, in metres. Hits held as `f32` are binned in `f32`.
pub fn bin_hits(setup: &Setup, hits: Array<'_>, image: ArrayMut<'_>) -> Result<Tally> {
    setup.validate()?;
    let (hits, _) = hits.table("hits", 2)?;
    #[cfg(feature = "f64")]
    if !hits.is_single() {
        return bin::<f64>(setup, hits, image);
    }
    bin::<f32>(setup, hits, image)
}

fn bin<T: Real>(setup: &Setup, hits: Array<'_>, image: ArrayMut<'_>) -> Result<Tally> {
    let (image, frame) = image.counts("image")?.image("image")?;
    let count = hits.shape()[0];
    hits.peak::<T>("hits", 1e6)?;
    let readers = setup.pixel().map(|size| hits.reader::<T>(1.0 / size));
    let mut detected = 0;
    let pixels = (0..count).filter_map(|hit| {
        let pixel = frame.pixel_at([0, 1].map(|axis| readers[axis].get(&[hit, axis])))?;
        detected += 1;
        Some(pixel)
    });
    let saturated = image.increment(pixels);
    let launched = count as u64;
    Ok(Tally { launched, detected, missed: launched - detected, saturated, ..Tally::default() })
}
