//! Kernels on images: source blur, diffusion, deblurring, the source's profile, film and noise.
//!
//! Convolutions mirror the image at its edges, so they conserve flux.

pub(crate) mod band;
mod bin;
pub(crate) mod counts;
pub(crate) mod deconvolve;
mod film;
pub(crate) mod kernel;
pub(crate) mod noise;
pub(crate) mod tiling;
mod varying;

pub use bin::bin_hits;
pub use deconvolve::MAX_DEBLUR_STEPS;
pub use film::convert_film;
pub use noise::add_noise;

use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Result, check};
use crate::numeric::fft::{Plane, plane_need};
use crate::numeric::{InstructionSet, Precision, Real, with_precision};
use crate::setup::{Setup, Source};
use counts::{largest, load_filled};
use kernel::Kernel;

/// The kernel and the arithmetic.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The source, whose image blurs the detector.
    pub source: Source,
    /// δ of the diffusion kernel exp(−r²/δ²)/πδ² on the detector, in metres.
    pub diffusion_width: f64,
    /// The working precision.
    pub precision: Precision,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
}

impl Options {
    /// No blur, for use in constants.
    pub const DEFAULT: Self = Self {
        source: Source::Point,
        diffusion_width: 0.0,
        precision: Precision::DEFAULT,
        instruction_set: InstructionSet::Auto,
    };

    fn kernel(&self, setup: &Setup) -> Result<Kernel> {
        setup.validate()?;
        self.source.validate()?;
        check::length_or_zero("diffusion_width", self.diffusion_width)?;
        Ok(Kernel::source(setup, self.source).widened(setup, self.diffusion_width))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

const fn need(frame: Frame, precision: Precision) -> Need {
    plane_need(frame, precision).reals(4, frame.pixels(), precision)
}

/// The bytes of workspace for any filter on an image of `rows` by `columns`.
pub const fn workspace_size(rows: usize, columns: usize, options: &Options) -> Result<usize> {
    match Frame::new("image", rows, columns) {
        Ok(frame) => need(frame, options.precision).bytes(),
        Err(error) => Err(error),
    }
}

/// Loads an image with mean 1 and nothing missing, lets `job` rewrite it, and stores it.
fn filter<T: Real>(
    options: &Options,
    (image, mask): (Array<'_>, Option<Array<'_>>),
    result: ArrayMut<'_>,
    workspace: &mut [u8],
    job: impl FnOnce(&mut Plane<'_, T>, &mut [T], [&mut [T]; 3]) -> Result<()>,
) -> Result<()> {
    let (_, frame) = image.image("image")?;
    let result = result.reals("result", &frame.shape())?;
    let mut arena = Arena::new(workspace, need(frame, T::PRECISION))?;
    let mut plane = Plane::new(frame, options.instruction_set.checked()?, &mut arena);
    let [values, a, b, c] = arena.several::<T, 4>(frame.pixels());
    let mean = load_filled("image", image, mask, frame, values, [&mut *a, &mut *b])?.double();
    job(&mut plane, values, [a, b, c])?;
    result.holds("result", largest(values).double() * mean)?;
    result.put_all(frame, values, mean);
    Ok(())
}

/// Blurs an image by the source and by diffusion. NaN pixels are filled in first.
///
/// `widths`, if given, adds a δ in metres for the protons that start in each pixel.
pub fn blur(
    setup: &Setup,
    options: &Options,
    image: Array<'_>,
    widths: Option<Array<'_>>,
    result: ArrayMut<'_>,
    workspace: &mut [u8],
) -> Result<()> {
    let kernel = options.kernel(setup)?;
    with_precision!(options.precision, T => {
        filter::<T>(options, (image, None), result, workspace, |plane, values, [a, b, c]| {
            if let Some(widths) = widths {
                varying::diffuse(setup, plane, widths, values, [&mut *a, &mut *b, c])?;
            }
            kernel.transfer(plane.frame, a);
            kernel::convolve(plane, values, a);
            Ok(())
        })
    })
}

/// Removes the blur that `options` describes, by `steps` steps of Richardson and Lucy's method.
/// Ten steps suit most images; more amplify the noise.
pub fn deblur(
    setup: &Setup,
    options: &Options,
    image: Array<'_>,
    steps: u32,
    result: ArrayMut<'_>,
    workspace: &mut [u8],
) -> Result<()> {
    let kernel = options.kernel(setup)?;
    deconvolve::check_steps("steps", steps)?;
    with_precision!(options.precision, T => {
        filter::<T>(options, (image, None), result, workspace, |plane, values, scratch| {
            deconvolve::richardson_lucy(plane, kernel, steps, values, scratch);
            Ok(())
        })
    })
}

/// Estimates an unknown source profile as the image's smooth part. Used as the reference, it
/// high-pass filters the image: half of the contrast at `wavelength` (metres, in the object
/// plane) is given to the source, and nearly all at longer ones.
pub fn estimate_source(
    setup: &Setup,
    options: &Options,
    image: Array<'_>,
    mask: Option<Array<'_>>,
    wavelength: f64,
    result: ArrayMut<'_>,
    workspace: &mut [u8],
) -> Result<()> {
    setup.validate()?;
    check::length("wavelength", wavelength)?;
    with_precision!(options.precision, T => {
        filter::<T>(options, (image, mask), result, workspace, |plane, values, [transfer, ..]| {
            Kernel::low_pass(setup, wavelength).transfer(plane.frame, transfer);
            kernel::convolve(plane, values, transfer);
            Ok(())
        })
    })
}
