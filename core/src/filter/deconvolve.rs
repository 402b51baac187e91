//! Richardson-Lucy deconvolution.

use super::kernel::{Kernel, convolve};
use crate::error::{Result, check};
use crate::numeric::Real;
use crate::numeric::fft::Plane;

/// The most Richardson-Lucy steps in one call.
pub const MAX_DEBLUR_STEPS: u32 = 10_000;

pub(crate) fn check_steps(name: &'static str, steps: u32) -> Result<()> {
    let remedy = "give at most 10000 steps; 10 suit most images";
    check::within(name, steps.into(), 0.0..=MAX_DEBLUR_STEPS.into(), remedy)
}

/// Sharpens a flux of mean 1, starting from the flux itself.
pub(crate) fn richardson_lucy<T: Real>(
    plane: &mut Plane<'_, T>,
    kernel: Kernel,
    steps: u32,
    flux: &mut [T],
    [seen, ratio, factors]: [&mut [T]; 3],
) {
    kernel.transfer(plane.frame, factors);
    seen.copy_from_slice(flux);
    // Where the prediction is only rounding, the ratio is taken as 1.
    let floor = T::of(100.0) * T::EPSILON;
    for _ in 0..steps {
        ratio.copy_from_slice(flux);
        convolve(plane, ratio, factors);
        for (value, &seen) in ratio.iter_mut().zip(&*seen) {
            *value = (seen + floor) / (*value + floor);
        }
        convolve(plane, ratio, factors);
        flux.iter_mut().zip(&*ratio).for_each(|(value, &ratio)| *value *= ratio);
    }
}

/// What `steps` steps multiply a weak wave by, if the blur multiplied it by `factor`.
pub(crate) fn gain<T: Real>(factor: T, steps: u32) -> T {
    let (mut gain, mut offset, mut keep) = (T::ONE, factor, T::ONE - factor * factor);
    // One step is g ← keep·g + offset; squaring that map doubles the steps.
    for bit in 0..u32::BITS - steps.leading_zeros() {
        if steps >> bit & 1 == 1 {
            gain = keep * gain + offset;
        }
        (offset, keep) = (keep * offset + offset, keep * keep);
    }
    gain
}
