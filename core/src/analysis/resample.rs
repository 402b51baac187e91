//! Error bars from Poisson resamples of the image.

use super::assess::{Study, Subject};
use super::control::Gauge;
use super::options::Options;
use super::solver::{Solution, Solver};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::{largest, load_counts, rescale};
use crate::filter::noise;
use crate::numeric::Real;
use crate::numeric::parallel::{Parallel, each};
use crate::numeric::workers::{MOST_STRIPS, Workers, usable};
use crate::reconstruct::{Images, Maps, Reconstruction};
use heapless::Vec;

/// Larger images are resampled one after another, with their rows shared among the threads.
const LARGEST_APART: usize = 1 << 20;
/// The pixels in all the resamples that run at once, which limits their memory to about 2 GB.
const PIXELS_AT_ONCE: usize = 1 << 23;

pub(super) const fn need(frame: Frame, options: &Options) -> Need {
    let (precision, values) =
        (options.reconstruction.precision, options.spectrum.bins.saturating_add(1));
    match options.resamples {
        0 => Need::NONE,
        _ => Need::NONE.reals(7, frame.pixels(), precision).reals(3, values, precision),
    }
}

/// The resamples that run at once, each in a *lane* with a solver of its own.
#[derive(Clone, Copy)]
pub(super) struct Lanes<'a> {
    pub threads: &'a dyn Parallel,
    pub count: usize,
    /// The scratch of one solver and its spectrum.
    pub scratch: Need,
}

pub(super) const fn lane_count(frame: Frame, options: &Options, threads: usize) -> usize {
    if frame.pixels() > LARGEST_APART {
        return 1;
    }
    usable(usable(threads, options.resamples as usize), PIXELS_AT_ONCE / frame.pixels())
}

/// What each lane but the first needs, besides its solver and its scratch.
pub(super) const fn lane_need(frame: Frame, options: &Options) -> Need {
    Need::NONE.reals(2, frame.pixels(), options.reconstruction.precision)
}

/// What every resample starts from.
struct Original<'a, T> {
    subject: &'a Subject<'a, T>,
    images: Images<'a>,
    gain: f64,
    scale: f64,
}

type Solved<'a, T> = Result<(Reconstruction<'a>, Study<'a, T>)>;

impl<'a, T: Real> Original<'a, T> {
    /// Redraws the counts about those that were seen, and solves them.
    fn redraw(
        &self,
        trial: u64,
        solver: &'a mut Solver<'_, '_, T>,
        [image, reference]: [&'a mut [T]; 2],
        mut scratch: Arena<'a>,
    ) -> Solved<'a, T> {
        let (frame, options, images) = (solver.frame, solver.options, self.images);
        let noisy_reference = images.reference.filter(|_| options.spectrum.reference_gain > 0.0);
        let inputs = [
            (Some(images.image), images.mask, self.gain, &mut *image),
            (noisy_reference, None, options.spectrum.reference_gain, &mut *reference),
        ];
        for ((counts, mask, gain, values), part) in inputs.into_iter().zip(0..) {
            let Some(counts) = counts else { continue };
            load_counts("image", counts, mask, frame, values)?;
            let remedy = "it implies over 1e15 particles in a pixel";
            ensure(largest(values).double() < 1e15 * gain, ErrorKind::OutOfRange, "gain", remedy)?;
            let numbered = values.iter_mut().zip((2 * trial + part + 1) << 32..);
            for (value, index) in numbered.filter(|(value, _)| !value.is_nan()) {
                *value = T::of(gain * noise::draw(options.seed, index, value.double() / gain));
            }
        }
        let reference = noisy_reference.map(|_| Array::over(reference, frame)).or(images.reference);
        let redrawn = Images { image: Array::over(image, frame), reference, ..images };
        let solved = self.subject.solve(
            solver,
            &redrawn,
            (Some(self.scale), None, Gauge::SILENT),
            &mut scratch,
        );
        solved
            .map(|(solution, study)| (solution.run, study))
            .map_err(|error| error.about("a resampled image"))
    }
}

/// What resampling found: variances of the displacement along x and y, and of the spectrum.
pub(super) struct Spread<'w, T> {
    pub displacement: [&'w mut [T]; 2],
    pub spectrum: &'w [T],
}

/// Measures how far the results move when the counts are redrawn.
pub(super) fn resample<'s, T: Real>(
    solver: &mut Solver<'_, '_, T>,
    subject: &Subject<'_, T>,
    images: &Images<'_>,
    (lanes, gauge): (Lanes<'_>, Gauge<'_>),
    arena: &mut Arena<'s>,
) -> Result<Spread<'s, T>> {
    let (frame, options) = (solver.frame, solver.options);
    let [image, reference, start, x, y, spread_x, spread_y] = arena.several::<T, 7>(frame.pixels());
    let [centre, mean, square] = arena.several::<T, 3>(options.spectrum.bins + 1);
    let mut scratch = arena.lend();
    let (Solution { mut run, .. }, study) =
        subject.solve(solver, images, (None, None, gauge.part([0.0; 2])), &mut scratch)?;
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
    let images = Images { warm_start: Some(Array::over(start, frame)), ..*images };
    let (mut spare, trials) = (arena.lend(), u64::from(options.resamples));
    let mut others: Vec<_, MOST_STRIPS> = (1..lanes.count)
        .map(|_| {
            (
                Solver::<T>::new(solver.setup, options, frame, solver.opens, &mut spare),
                spare.several::<T, 2>(frame.pixels()),
            )
        })
        .collect();
    // Every lane must round alike, so the first keeps its workers only where it is always alone.
    let resting = (frame.pixels() <= LARGEST_APART)
        .then(|| core::mem::replace(&mut solver.workers, Workers::alone()));
    for first in (0..trials).step_by(lanes.count) {
        gauge.tell(first as f64 / trials as f64)?;
        let (original, mut scratch) =
            (Original { subject, images, gain, scale }, spare.parts(lanes.scratch));
        let mut numbered = (first..trials).zip(&mut scratch);
        let mut own = numbered.next().map(|(trial, scratch)| {
            let (solver, arrays) = (&mut *solver, [&mut *image, &mut *reference]);
            let original = &original;
            once(move || original.redraw(trial, solver, arrays, scratch))
        });
        let mut rest: Vec<_, MOST_STRIPS> = others
            .iter_mut()
            .zip(numbered)
            .map(|((solver, arrays), (trial, scratch))| {
                let (original, arrays) = (&original, arrays.each_mut().map(|values| &mut **values));
                once(move || original.redraw(trial, solver, arrays, scratch))
            })
            .collect();
        let jobs = own
            .iter_mut()
            .map(|job| job as Trial<'_, '_, T>)
            .chain(rest.iter_mut().map(|job| job as Trial<'_, '_, T>));
        let mut jobs: Vec<_, MOST_STRIPS> = jobs.map(|job| (job, None)).collect();
        each(lanes.threads, &mut jobs, &|(job, solved)| *solved = job());
        for solved in jobs.into_iter().filter_map(|job| job.1) {
            let (mut run, study) = solved?;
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
    }
    if let Some(workers) = resting {
        solver.workers = workers;
    }
    square.iter_mut().zip(&*mean).for_each(|(square, mean)| *square -= mean.squared());
    rescale(square, T::ONE / (T::ONE - share));
    Ok(Spread { displacement: [spread_x, spread_y], spectrum: square })
}

type Trial<'j, 'a, T> = &'j mut (dyn FnMut() -> Option<Solved<'a, T>> + Send);

/// A job that can be called through a reference, and does nothing after the first time.
fn once<R>(job: impl FnOnce() -> R + Send) -> impl FnMut() -> Option<R> + Send {
    let mut job = Some(job);
    move || job.take().map(|job| job())
}
