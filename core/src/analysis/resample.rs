//! Error bars from Poisson resamples of the image.

use super::assess::Subject;
use super::options::Options;
use super::solver::{Solution, Solver};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::{largest, load_counts, rescale};
use crate::filter::noise;
use crate::numeric::Real;
use crate::reconstruct::{Images, Maps};

pub(super) const fn need(frame: Frame, options: &Options) -> Need {
    let (precision, values) =
        (options.reconstruction.precision, options.spectrum.bins.saturating_add(1));
    match options.resamples {
        0 => Need::NONE,
        _ => Need::NONE.reals(7, frame.pixels(), precision).reals(3, values, precision),
    }
}

/// What resampling found: variances of the displacement along x and y, and of the spectrum.
pub(super) struct Spread<'w, T> {
    pub displacement: [&'w mut [T]; 2],
    pub spectrum: &'w [T],
}

/// Redraws the counts about those that were seen, and measures how far the results move.
pub(super) fn resample<'s, T: Real>(
    solver: &mut Solver<'_, '_, T>,
    subject: &Subject<'_, T>,
    images: &Images<'_>,
    arena: &mut Arena<'s>,
) -> Result<Spread<'s, T>> {
    let (frame, options) = (solver.frame, solver.options);
    let [image, reference, start, x, y, spread_x, spread_y] = arena.several::<T, 7>(frame.pixels());
    let [centre, mean, square] = arena.several::<T, 3>(options.spectrum.bins + 1);
    let mut scratch = arena.lend();
    let (Solution { mut run, .. }, study) = subject.solve(solver, images, None, &mut scratch)?;
    let (gain, scale) = (study.counts.gain, study.scale);
    ensure(
        gain > 0.0,
        ErrorKind::BadValue,
        "gain",
        "the image does not hold whole counts, so resampling needs it",
    )?;
    run.finish(&Maps { next_start: Some(ArrayMut::over(start, frame)), ..Maps::default() })?;
    run.edit(|found: [&mut [T]; 2]| {
        [&mut *x, &mut *y]
            .into_iter()
            .zip(found)
            .for_each(|(kept, found)| kept.copy_from_slice(found))
    });
    centre.iter_mut().zip(study.measured.bins.values()).for_each(|(kept, value)| *kept = value);
    [&mut *spread_x, &mut *spread_y, &mut *mean, &mut *square]
        .into_iter()
        .for_each(|sums| sums.fill(T::ZERO));

    let share = T::ONE / T::count(options.resamples as usize);
    let noisy_reference = images.reference.filter(|_| options.spectrum.reference_gain > 0.0);
    for trial in 0..u64::from(options.resamples) {
        let inputs = [
            (Some(images.image), images.mask, gain, &mut *image),
            (noisy_reference, None, options.spectrum.reference_gain, &mut *reference),
        ];
        for ((counts, mask, gain, values), part) in inputs.into_iter().zip(0..) {
            let Some(counts) = counts else { continue };
            load_counts("image", counts, mask, frame, values)?;
            ensure(
                largest(values).double() < 1e15 * gain,
                ErrorKind::OutOfRange,
                "gain",
                "it implies over 1e15 particles in a pixel",
            )?;
            for (value, index) in values
                .iter_mut()
                .zip((2 * trial + part + 1) << 32..)
                .filter(|(value, _)| !value.is_nan())
            {
                *value = T::of(gain * noise::draw(options.seed, index, value.double() / gain));
            }
        }
        let reference = noisy_reference.map(|_| Array::over(reference, frame)).or(images.reference);
        let redrawn = Images {
            image: Array::over(image, frame),
            reference,
            warm_start: Some(Array::over(start, frame)),
            ..*images
        };
        let mut scratch = arena.lend();
        let (Solution { mut run, .. }, study) = subject
            .solve(solver, &redrawn, Some(scale), &mut scratch)
            .map_err(|error| error.about("a resampled image"))?;
        run.edit(|found: [&mut [T]; 2]| {
            for ((sums, base), found) in
                [(&mut *spread_x, &*x), (&mut *spread_y, &*y)].into_iter().zip(found)
            {
                sums.iter_mut()
                    .zip(base)
                    .zip(&*found)
                    .for_each(|((sum, &base), &found)| *sum += share * (found - base).squared());
            }
        });
        for (i, value) in study.measured.bins.values().enumerate() {
            mean[i] += share * (value - centre[i]);
            square[i] += share * (value - centre[i]).squared();
        }
    }
    square.iter_mut().zip(&*mean).for_each(|(square, mean)| *square -= mean.squared());
    rescale(square, T::ONE / (T::ONE - share));
    Ok(Spread { displacement: [spread_x, spread_y], spectrum: square })
}
