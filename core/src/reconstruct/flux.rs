//! From the caller's image, reference and mask to the two normalised fluxes of the equation.

use crate::array::Frame;
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::{
    Loaded, fill_missing, largest, load_counts, load_filled, rescale, smooth,
};
use crate::numeric::math::exp_of;
use crate::numeric::{Real, Sum};
use crate::setup::Images;
use crate::verdict::Caveats;

/// A smooth reference falls by at most this many e-folds across the frame. A Gaussian beam that
/// dims 400-fold from the centre to the edge is about that steep.
const SMOOTH_FOLDS: f64 = 24.0;
/// A reference is sharp where it has under this share of what that fall would leave.
const SHARP_SHARE: f64 = 0.3;

/// What [`load`] found.
pub(crate) struct Flux<T> {
    pub counts: Loaded<T>,
    /// The reference's mean before it was normalised.
    pub reference_mean: T,
    pub uniform: bool,
    /// Whether the reference has a sharp edge or dark pixels.
    pub sharp: bool,
    pub caveats: Caveats,
}

/// Loads both fluxes with mean 1 and nothing missing.
pub(crate) fn load<T: Real>(
    images: &Images<'_>,
    frame: Frame,
    [image, reference]: [&mut [T]; 2],
    [envelope, spare]: [&mut [T]; 2],
) -> Result<Flux<T>> {
    let counts = load_counts("image", images.image, images.mask, frame, image)?;
    rescale(image, T::ONE / counts.mean);
    let mut reference_mean = T::ONE;
    let mut uniform = true;
    if let Some(source) = images.reference {
        let scratch = [&mut *envelope, &mut *spare];
        reference_mean = load_filled("reference", source, None, frame, reference, scratch)?;
        rescale(reference, T::count(frame.pixels()) / Sum::over(reference, |value| value));
        uniform = reference.iter().all(|&value| value == reference[0]);
    }
    if uniform {
        reference.fill(T::ONE);
    }
    let empty = image
        .iter()
        .zip(&*reference)
        .fold(false, |empty, (&seen, &sent)| empty | ((seen == T::ZERO) & (sent > T::HALF)));
    if counts.missing > 0 {
        fill_image(frame, image, reference, uniform, [&mut *envelope, &mut *spare])?;
    }
    let sharp = !uniform && is_sharp(frame, reference, envelope);
    let caveats = Caveats::MASKED_PIXELS.when(counts.missing > 0)
        | Caveats::EMPTY_PIXELS.when(empty)
        | Caveats::DIM_BEAM.when(sharp)
        | Caveats::DARK_EDGE.when(uniform && has_dark_edge(frame, image));
    Ok(Flux { counts, reference_mean, uniform, sharp, caveats })
}

/// Fills the image's gaps by interpolating its contrast against the reference.
fn fill_image<T: Real>(
    frame: Frame,
    image: &mut [T],
    reference: &[T],
    uniform: bool,
    [a, b]: [&mut [T]; 2],
) -> Result<()> {
    let (mut sent, mut kept) = (Sum::ZERO, 0);
    for (_, &flux) in image.iter().zip(reference).filter(|(seen, _)| !seen.is_nan()) {
        sent.add(flux);
        kept += 1;
    }
    let level = sent.get() / T::count(kept);
    let remedy = "it has no counts where the image is not masked";
    ensure(level > T::TINY, ErrorKind::EmptyImage, "reference", remedy)?;
    // Adding a little to both keeps the ratio bounded where the beam is dark.
    let floor = if uniform { T::ZERO } else { T::of(0.05) };
    for (seen, &sent) in image.iter_mut().zip(reference) {
        *seen = (*seen * level + floor) / (sent + floor);
    }
    fill_missing(frame, image, T::ONE, [a, b]);
    for (seen, &sent) in image.iter_mut().zip(reference) {
        *seen = (*seen * (sent + floor) - floor).max(T::ZERO);
    }
    let total = Sum::over(image, |value| value);
    ensure(total > T::TINY, ErrorKind::EmptyImage, "reference", remedy)?;
    rescale(image, T::count(frame.pixels()) / total);
    Ok(())
}

/// Compares the reference with the least function above it that is smooth.
fn is_sharp<T: Real>(Frame { rows, columns }: Frame, reference: &[T], envelope: &mut [T]) -> bool {
    let envelope = &mut envelope[..reference.len()];
    let decay = |length: usize| exp_of(T::of(-SMOOTH_FOLDS) / T::count(length));
    let (along_x, along_y) = (decay(columns), decay(rows));
    for (line, source) in envelope.chunks_exact_mut(columns).zip(reference.chunks_exact(columns)) {
        let mut carried = T::ZERO;
        for (value, &flux) in line.iter_mut().zip(source) {
            carried = flux.max(carried * along_x).max(T::of(1e-6));
            *value = carried;
        }
        for value in line.iter_mut().rev() {
            carried = value.max(carried * along_x);
            *value = carried;
        }
    }
    for at in columns..envelope.len() {
        envelope[at] = envelope[at].max(envelope[at - columns] * along_y);
    }
    for at in (columns..envelope.len()).rev() {
        envelope[at - columns] = envelope[at - columns].max(envelope[at] * along_y);
    }
    reference.iter().zip(envelope).any(|(&flux, &mut bound)| flux < T::of(SHARP_SHARE) * bound)
}

/// Whether a side or a corner of the image has under a tenth of the mean flux.
fn has_dark_edge<T: Real>(Frame { rows, columns }: Frame, image: &[T]) -> bool {
    let is_dark = |ys: core::ops::Range<usize>, xs: core::ops::Range<usize>| {
        let pixels = T::count(ys.len() * xs.len());
        let row = |y: usize| Sum::over(&image[y * columns..][xs.clone()], |value| value);
        ys.fold(T::ZERO, |total, y| total + row(y)) < T::of(0.1) * pixels
    };
    let (high, wide) = (rows.div_ceil(12), columns.div_ceil(12));
    [0..high, rows - high..rows]
        .into_iter()
        .any(|ys| is_dark(ys.clone(), 0..wide) || is_dark(ys, columns - wide..columns))
}

/// Adds the paper's shadow flux to both, keeping their means at 1.
pub(super) fn add_shadow<T: Real>(fluxes: [&mut [T]; 2], shadow: T) {
    let factor = T::ONE / (T::ONE + shadow);
    fluxes.into_iter().flatten().for_each(|value| *value = (*value + shadow) * factor);
}

/// Blurs both by a variance of one pixel², which all but commutes with the mapping.
#[inline(never)]
pub(super) fn soften<T: Real>(frame: Frame, fluxes: [&mut [T]; 2]) {
    for values in fluxes {
        (0..2).for_each(|_| smooth(frame, values));
    }
}

/// Whether the flux is too uneven for the linear inversion.
pub(super) fn is_nonlinear<T: Real>(contrast: &[T]) -> bool {
    let mean_square = Sum::over(contrast, T::squared) / T::count(contrast.len());
    mean_square > T::of(0.04) || largest(contrast) > T::ONE
}
