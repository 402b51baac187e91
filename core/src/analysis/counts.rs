//! The contrast of an image and the Poisson noise in it.

use super::spectrum::{Options, Patch};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::{largest, load_counts};
use crate::numeric::{Real, Sum};
use crate::reconstruct::{Images, flux};
use crate::verdict::Caveats;
use crate::verdict::folds::LINEAR_CONTRAST;

/// Under this share of a sharp reference's brightest value, a pixel says nothing.
const DIM: f64 = 0.1;

/// Statistics of an image over a region.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    /// The image's value for one particle; 0 if it is free of noise.
    pub gain: f64,
    /// The variance that noise gives the contrast of a pixel that counts.
    pub variance: f64,
    /// The share of the pixels that count.
    pub share: f64,
    /// The rms contrast, less the noise.
    pub contrast: f64,
    pub caveats: Caveats,
}

impl Counts {
    /// Leaves the region's contrast in the first array, and in the third 1 for each pixel that
    /// counts and 0 for the rest.
    pub fn load<T: Real>(
        images: &Images<'_>,
        options: &Options,
        patch: Patch,
        arrays: [&mut [T]; 4],
    ) -> Result<Self> {
        let [image, reference, weights, spare] = arrays;
        let found = flux::load(
            images,
            patch.whole,
            [&mut *image, &mut *reference],
            [&mut *weights, spare],
        )?;
        load_counts("image", images.image, images.mask, patch.whole, weights)?;
        let is_whole = |value: T| {
            value.is_nan() | (value >= T::of(8e6)) | (T::integer(value.truncated()) == value)
        };
        let whole = weights.iter().fold(true, |whole, &value| whole & is_whole(value));
        let gain = if options.gain > 0.0 { options.gain } else { f64::from(u8::from(whole)) };

        let dim = if found.sharp { T::of(DIM) * largest(reference) } else { T::ZERO };
        let (mut kept, mut inverse, mut square) = (0, Sum::ZERO, Sum::ZERO);
        for (to, from) in patch.places().enumerate() {
            let counts = !weights[from].is_nan() && reference[from] > dim;
            let inverse_flux =
                if counts { T::ONE / reference[from].max(T::of(1e-9)) } else { T::ZERO };
            image[to] = (image[from] - reference[from]) * inverse_flux;
            weights[to] = if counts { T::ONE } else { T::ZERO };
            kept += usize::from(counts);
            inverse.add(inverse_flux);
            square.add(image[to].squared());
        }
        let remedy = "all of it is masked or outside the beam; choose another";
        ensure(kept > 0, ErrorKind::AllMasked, "region", remedy)?;
        let reference_part = images
            .reference
            .map_or(0.0, |_| options.reference_gain / found.reference_mean.double());
        let variance = (gain / found.counts.mean.double() + reference_part)
            * inverse.get().double()
            / kept as f64;
        let remedy = "it leaves under one particle in a million pixels; give the value that one particle adds";
        ensure(
            variance < 1e6 * inverse.get().double() / kept as f64,
            ErrorKind::BadValue,
            "gain",
            remedy,
        )?;
        let contrast = libm::sqrt((square.get().double() / kept as f64 - variance).max(0.0));
        let share = kept as f64 / patch.frame.pixels() as f64;
        Ok(Self {
            gain,
            variance,
            share,
            contrast,
            caveats: Caveats::NOT_COUNTS.when(gain == 0.0 && options.subtract_noise),
        })
    }

    pub fn is_linear(&self) -> bool {
        self.contrast < LINEAR_CONTRAST
    }
}
