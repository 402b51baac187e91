//! Diffusion whose width depends on where a proton starts.
//!
//! Each pixel's flux is shared between the two nearest of a ladder of widths, so as to keep its
//! variance, and each rung is blurred whole.

use super::counts::{largest, rescale};
use super::kernel::{Kernel, clip};
use crate::array::Array;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::Real;
use crate::numeric::fft::{Direction, Plane};
use crate::setup::Setup;

/// The ratio of the widths on neighbouring rungs. The kernel's peak errs by under 2 %.
const RUNG: f64 = 1.12;
/// The narrowest rung above zero, in pixels.
const NARROWEST: f64 = 0.3;

pub(super) fn diffuse<T: Real>(
    setup: &Setup,
    plane: &mut Plane<'_, T>,
    widths: Array<'_>,
    flux: &mut [T],
    [total, part, factors]: [&mut [T]; 3],
) -> Result<()> {
    let frame = plane.frame;
    let widths = widths.shaped("widths", &frame.shape())?;
    widths.peak::<T>("widths", 1e6)?;
    let pixel = setup.pixel()[0].min(setup.pixel()[1]);
    let reader = widths.reader::<T>(1.0 / pixel);
    reader.all(part);
    if let Some(at) = part.iter().position(|&width| width < T::ZERO) {
        let index = [at / frame.columns, at % frame.columns];
        let error = Error::new(ErrorKind::BadDistance, "widths", "a width cannot be negative");
        return Err(error.at(&index, widths.get(&index)));
    }
    // Beyond this width every kernel flattens the image.
    let flat = 4.0 * frame.longest() as f64 * setup.aspect().max(1.0 / setup.aspect());
    let top = largest(part).double().min(flat);
    if top == 0.0 {
        return Ok(());
    }
    let below = |width: f64| if width > NARROWEST { width / RUNG } else { 0.0 };
    total.fill(T::ZERO);
    let (mut upper, mut width) = (2.0 * top, top);
    while upper > 0.0 {
        let [high, middle, low] = [upper, width, below(width)].map(|rung| T::of(rung * rung));
        reader.all(part);
        for (value, &flux) in part.iter_mut().zip(&*flux) {
            let square = value.min(T::of(top)).squared();
            let other = if square >= middle { high } else { low };
            *value = flux * ((other - square) / (other - middle)).max(T::ZERO);
        }
        if largest(part) > T::ZERO {
            plane.cosine(part, Direction::Forward);
            Kernel::default().widened(setup, width * pixel).transfer(frame, factors);
            for ((sum, &mode), &factor) in total.iter_mut().zip(&*part).zip(&*factors) {
                *sum += mode * factor;
            }
        }
        (upper, width) = (width, below(width));
    }
    flux.copy_from_slice(total);
    plane.cosine(flux, Direction::Backward);
    rescale(flux, T::of(0.25) / T::count(frame.pixels()));
    clip(flux);
    Ok(())
}
