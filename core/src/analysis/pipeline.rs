//! The whole analysis in one call: corrections, reconstruction, spectrum, verdict and error bars.

use super::assess::{Study, Subject};
use super::corrections::{self, Corrections};
use super::options::{Options, Outputs, Report};
use super::spectrum::{self, Patch};
use super::wiener;
use crate::array::workspace::{ALIGN, Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::{largest, load_counts, rescale};
use crate::filter::noise;
use crate::numeric::{Real, with_precision};
use crate::reconstruct::{Images, Maps, Reconstruction, Scheme, state};
use crate::setup::Setup;

const fn solver_bytes(frame: Frame, options: &Options) -> usize {
    state::need(frame, &options.reconstruction).aligned().saturating_add(ALIGN)
}

const fn need(patch: Patch, options: &Options) -> Need {
    let (frame, precision) = (patch.whole, options.reconstruction.precision);
    let (kept, scratch) = corrections::need(frame, options);
    let resampling = match options.resamples {
        0 => Need::NONE,
        _ => Need::NONE.reals(7, frame.pixels(), precision).reals(
            3,
            options.spectrum.bins.saturating_add(1),
            precision,
        ),
    };
    let filtering = if options.wiener { wiener::need(frame, precision) } else { Need::NONE };
    let scratch = scratch.or(spectrum::need(patch, &options.spectrum()).and(filtering));
    kept.block(solver_bytes(frame, options), 1).and(resampling).and(scratch)
}

/// The bytes of workspace for an image of `rows` by `columns`.
pub fn workspace_size(rows: usize, columns: usize, options: &Options) -> Result<usize> {
    need(options.spectrum.patch(Frame::new("image", rows, columns)?)?, options).bytes()
}

/// Takes an image to a judged result. The set-up must have a depth.
pub fn run(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    maps: &Maps<'_>,
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    let (frame, spectrum) = (images.image.image("image")?.1, options.spectrum());
    let (patch, tables) =
        (spectrum::prepare(setup, &spectrum, frame, &outputs.tables)?, outputs.tables);
    options.validate()?;
    maps.check(frame)?;
    let mut errors = [outputs.field_error_x, outputs.field_error_y];
    for (output, name) in errors.iter_mut().zip(["field_error_x", "field_error_y"]) {
        *output = output.map(|array| array.reals(name, &frame.shape())).transpose()?;
        ensure(
            output.is_none() || options.resamples > 0,
            ErrorKind::BadValue,
            name,
            "ask for resamples too",
        )?;
    }
    let mut arena = Arena::new(workspace, need(patch, options))?;
    let inverted = options.reconstruction.scheme == Scheme::InverseMap;
    with_precision!(spectrum.precision, T => {
        let corrections = Corrections::<T>::new(setup, options, frame, &mut arena);
        let subject = Subject { setup, options: &spectrum, patch, filters: corrections.filters(), inverted };
        let solver = arena.take(solver_bytes(frame, options));
        Pipeline { subject, options, corrections, solver }.run(images, maps, (&tables, errors), &mut arena)
    })
}

struct Pipeline<'a, 'w, T> {
    subject: Subject<'a, T>,
    options: &'a Options,
    corrections: Corrections<'w, T>,
    solver: &'w mut [u8],
}

/// What resampling found: variances of the displacement along x and y, and of the spectrum.
struct Spread<'w, T> {
    displacement: [&'w mut [T]; 2],
    spectrum: &'w [T],
}

impl<T: Real> Pipeline<'_, '_, T> {
    /// Reconstructs and studies one image.
    fn solve<'s>(
        &mut self,
        images: &Images<'_>,
        scale: Option<f64>,
        arena: &mut Arena<'s>,
    ) -> Result<(Reconstruction<'_>, Study<'s, T>)> {
        let Subject { setup, patch, .. } = self.subject;
        let corrected = self.corrections.apply(images, self.options, &mut arena.lend())?;
        let mut run =
            Reconstruction::new(setup, &self.options.reconstruction, &corrected, self.solver)?;
        run.advance(u32::MAX);
        run.finish(&Maps::default())?;
        // The noise is that of the raw counts, in the beam that was assumed.
        let raw = Images { reference: corrected.reference, ..*images };
        let study = run.edit(|[x, y]: [&mut [T]; 2]| {
            let [across, up] = setup.pixel_angle();
            let deflection = [
                Array::over(x, patch.whole).scaled(across)?,
                Array::over(y, patch.whole).scaled(up)?,
            ];
            self.subject.study(&raw, &deflection, scale, arena)
        })?;
        Ok((run, study))
    }

    /// Redraws the counts about those that were seen, and measures how far the results move.
    fn resample<'s>(
        &mut self,
        images: &Images<'_>,
        arena: &mut Arena<'s>,
    ) -> Result<Spread<'s, T>> {
        let (frame, options) = (self.subject.patch.whole, self.options);
        let [image, reference, start, x, y, spread_x, spread_y] =
            arena.several::<T, 7>(frame.pixels());
        let [centre, mean, square] = arena.several::<T, 3>(options.spectrum.bins + 1);
        let mut scratch = arena.lend();
        let (mut run, study) = self.solve(images, None, &mut scratch)?;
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
            let reference =
                noisy_reference.map(|_| Array::over(reference, frame)).or(images.reference);
            let redrawn = Images {
                image: Array::over(image, frame),
                reference,
                warm_start: Some(Array::over(start, frame)),
                ..*images
            };
            let mut scratch = arena.lend();
            let (mut run, study) = self
                .solve(&redrawn, Some(scale), &mut scratch)
                .map_err(|error| error.about("a resampled image"))?;
            run.edit(|found: [&mut [T]; 2]| {
                for ((sums, base), found) in
                    [(&mut *spread_x, &*x), (&mut *spread_y, &*y)].into_iter().zip(found)
                {
                    sums.iter_mut().zip(base).zip(&*found).for_each(|((sum, &base), &found)| {
                        *sum += share * (found - base).squared()
                    });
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

    fn run(
        mut self,
        images: &Images<'_>,
        maps: &Maps<'_>,
        (tables, errors): (&spectrum::Outputs<'_>, [Option<ArrayMut<'_>>; 2]),
        arena: &mut Arena<'_>,
    ) -> Result<Report> {
        let (subject @ Subject { setup, patch, .. }, options) = (self.subject, self.options);
        let mut spread =
            (options.resamples > 0).then(|| self.resample(images, arena)).transpose()?;
        let (mut run, mut study) = self.solve(images, None, arena)?;
        study.measured.bins.resampled = spread.as_ref().map(|spread| spread.spectrum);
        if options.wiener {
            let (isa, noise) = (
                options.reconstruction.instruction_set.checked()?,
                study.counts.variance * study.counts.share,
            );
            let closed = images.edge_deflection.is_none();
            run.edit(|found| {
                wiener::filter(
                    (patch.whole, setup.aspect()),
                    closed,
                    (noise, study.filters),
                    found,
                    isa,
                    arena,
                )
            });
        }
        // The field along x comes from the displacement along y.
        let factors = [1, 0].map(|axis| setup.beam.rigidity().abs() * setup.pixel_angle()[axis]);
        let mut deviations = spread.as_mut().map(|Spread { displacement: [x, y], .. }| [y, x]);
        for ((values, output), factor) in deviations.iter_mut().flatten().zip(errors).zip(factors) {
            values.iter_mut().for_each(|value| *value = value.sqrt());
            output.map_or(Ok(()), |array| {
                array.holds("field_error", largest(values).double() * factor)
            })?;
        }
        study.measured.bins.fits(tables, &study.measured.units)?;

        let reconstruction = run.finish(maps)?;
        study.measured.bins.write(tables, &study.measured.units);
        for ((values, output), factor) in deviations.iter().flatten().zip(errors).zip(factors) {
            output.inspect(|array| array.put_all(patch.whole, values, factor));
        }
        Ok(Report {
            reconstruction,
            assessment: subject.judge(&study.measured, &study.counts, &study.evidence),
        })
    }
}
