//! Corrections to the image before it is reconstructed: deblurring and a band's fitted beam.

use super::options::Options;
use super::spectrum::modes::Filters;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::error::Result;
use crate::filter::band::Band;
use crate::filter::counts::{load_counts, load_filled, rescale};
use crate::filter::deconvolve::richardson_lucy;
use crate::filter::kernel::Kernel;
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::fft::{Plane, plane_need};
use crate::numeric::{Real, Sum};
use crate::reconstruct::Images;
use crate::remedy::smooth_beam::SmoothBeam;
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

/// Under this share of its mean, a reference says nothing of the beam's smooth part.
const DARK: f32 = 0.02;

/// Multiplies the `reference` by the smooth beam that the `image` shows against it. Returns the
/// rms displacement that this beam stands for.
pub(super) fn fit_beam<T: Real>(
    tiling: Tiling,
    band: Band,
    image: &[T],
    reference: &mut [T],
    [first, second, change]: [&mut [T]; 3],
    arena: &mut Arena<'_>,
) -> f32 {
    let frame = tiling.frame;
    let [seen, sent] =
        [first, second].map(|room| &mut bytemuck::cast_slice_mut::<T, f32>(room)[..frame.pixels()]);
    let level =
        |values: &[T]| Sum::over(values, |value| value.max(T::ZERO)) / T::count(frame.pixels());
    let factors = [level(image), level(reference)].map(|level| T::ONE / level.max(T::TINY));
    for (((seen, sent), &flux), &beam) in
        seen.iter_mut().zip(&mut *sent).zip(image).zip(&*reference)
    {
        let beam = (beam * factors[1]).single();
        let counts = !flux.is_nan() & (beam > DARK);
        *seen = if counts { (flux * factors[0]).single() } else { 0.0 };
        *sent = if counts { beam } else { 0.0 };
    }
    change.copy_from_slice(reference);
    let mut beam = SmoothBeam::fit((frame, band.aspect), band.length, seen, sent, arena);
    beam.each_row(&mut |row, factors| {
        let line = reference[row * frame.columns..].iter_mut();
        line.zip(factors).for_each(|(flux, &factor)| *flux *= T::from_single(factor));
    });
    rescale(reference, T::ONE / (factors[1] * level(reference)).max(T::TINY));
    change.iter_mut().zip(&*reference).for_each(|(old, &new)| *old = (new - *old) * factors[1]);
    tiling.displacement(|at| tiling.mean(change, at))
}

pub(super) struct Corrections<'w, T> {
    tiling: Tiling,
    deblur: Option<(Kernel, u32)>,
    pub band: Option<Band>,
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
            band: options.band(setup, frame).ok().flatten(),
            arrays: arena.several(if applies(options) { frame.pixels() } else { 0 }),
        }
    }

    pub fn filters(&self) -> Filters<T> {
        let deblur = self.deblur.map(|(kernel, steps)| (kernel.response(), steps));
        Filters { deblur, high_pass: self.band, ..Filters::NONE }
    }

    /// The images to reconstruct, and the rms displacement that a fitted beam took out. The fit
    /// works in `spare`.
    pub fn apply<'a>(
        &'a mut self,
        images: &Images<'a>,
        options: &Options,
        arena: &mut Arena<'_>,
        spare: &mut Arena<'_>,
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
        // What was missing stays missing, for the reconstruction to fill and to report.
        load_counts("image", images.image, images.mask, frame, a)?;
        image
            .iter_mut()
            .zip(&*a)
            .filter(|(_, raw)| raw.is_nan())
            .for_each(|(value, _)| *value = T::NAN);
        let filtered = self.band.map(|band| {
            if images.reference.is_none() {
                reference.fill(T::ONE);
            }
            fit_beam(self.tiling, band, image, reference, [a, b, c], spare)
        });
        let has_reference = self.band.is_some() || images.reference.is_some();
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
