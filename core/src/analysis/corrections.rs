//! Corrections to the image before it is reconstructed: deblurring and the source's profile.

use super::options::Options;
use super::spectrum::modes::Filters;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::error::Result;
use crate::filter::counts::{load_counts, load_filled, rescale};
use crate::filter::deconvolve::richardson_lucy;
use crate::filter::kernel::{Kernel, convolve};
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::fft::{Plane, plane_need};
use crate::numeric::{Real, Sum};
use crate::reconstruct::Images;
use crate::setup::Setup;

const fn applies(options: &Options) -> bool {
    options.deblurs() || options.high_pass > 0.0
}

/// What is kept through the reconstruction, and the scratch that is not.
pub(super) const fn need(frame: Frame, options: &Options) -> (Need, Need) {
    let precision = options.reconstruction.precision;
    if !applies(options) {
        return (Need::NONE, Need::NONE);
    }
    (
        Need::NONE.reals(2, frame.pixels(), precision),
        plane_need(frame, precision).reals(3, frame.pixels(), precision),
    )
}

pub(super) struct Corrections<'w, T> {
    tiling: Tiling,
    deblur: Option<(Kernel, u32)>,
    smoothing: Option<Kernel>,
    /// The corrected image and reference.
    arrays: [&'w mut [T]; 2],
}

impl<'w, T: Real> Corrections<'w, T> {
    pub fn new(setup: &Setup, options: &Options, frame: Frame, arena: &mut Arena<'w>) -> Self {
        Self {
            tiling: Tiling::new(frame, setup.aspect(), MOST_CELLS),
            deblur: options
                .deblurs()
                .then(|| (Kernel::source(setup, options.source), options.deblur_steps)),
            smoothing: (options.high_pass > 0.0)
                .then(|| Kernel::low_pass(setup, options.high_pass)),
            arrays: arena.several(if applies(options) { frame.pixels() } else { 0 }),
        }
    }

    pub fn filters(&self) -> Filters<T> {
        let deblur = self.deblur.map(|(kernel, steps)| (kernel.response(), steps));
        Filters { deblur, high_pass: self.smoothing.map(Kernel::response), ..Filters::NONE }
    }

    /// The images to reconstruct, and the rms displacement that a high-pass filter took out.
    pub fn apply<'a>(
        &'a mut self,
        images: &Images<'a>,
        options: &Options,
        arena: &mut Arena<'_>,
    ) -> Result<(Images<'a>, Option<f32>)> {
        if !applies(options) {
            return Ok((*images, None));
        }
        let (frame, [image, reference]) = (self.tiling.frame, &mut self.arrays);
        let mut plane = Plane::new(frame, options.reconstruction.instruction_set.checked()?, arena);
        let [a, b, c] = arena.several::<T, 3>(frame.pixels());
        let inputs = [
            ("image", Some(images.image), images.mask, &mut **image),
            ("reference", images.reference, None, &mut **reference),
        ];
        for (name, counts, mask, values) in inputs {
            let Some(counts) = counts else { continue };
            let mean = load_filled(name, counts, mask, frame, values, [&mut *a, &mut *b])?;
            if let Some((kernel, steps)) = self.deblur {
                richardson_lucy(&mut plane, kernel, steps, values, [&mut *a, &mut *b, &mut *c]);
            }
            rescale(values, mean);
        }
        let filtered = self.smoothing.map(|kernel| {
            kernel.transfer(frame, a);
            b.copy_from_slice(image);
            convolve(&mut plane, b, a);
            if images.reference.is_some() {
                c.copy_from_slice(reference);
                convolve(&mut plane, c, a);
                // In the dark the floor keeps the reference as it was.
                let means = [&*b, &*c]
                    .map(|smooth| Sum::over(smooth, |value| value) / T::count(frame.pixels()));
                let floor = T::of(0.02);
                for ((sent, seen), smooth) in reference.iter_mut().zip(b.iter_mut()).zip(&*c) {
                    let (factor, before) =
                        ((*seen / means[0] + floor) / (*smooth / means[1] + floor), *sent);
                    *sent *= factor;
                    *seen = (*sent - before) / means[1];
                }
            } else {
                reference.copy_from_slice(b);
                rescale(b, T::count(frame.pixels()) / Sum::over(reference, |value| value));
            }
            let tiling = self.tiling;
            tiling.displacement(|at| tiling.mean(b, at))
        });
        // What was missing stays missing, for the reconstruction to fill and to report.
        load_counts("image", images.image, images.mask, frame, a)?;
        image
            .iter_mut()
            .zip(&*a)
            .filter(|(_, raw)| raw.is_nan())
            .for_each(|(value, _)| *value = T::NAN);
        let has_reference = self.smoothing.is_some() || images.reference.is_some();
        Ok((
            Images {
                image: Array::over(image, frame),
                reference: has_reference.then(|| Array::over(reference, frame)),
                ..*images
            },
            filtered,
        ))
    }
}
