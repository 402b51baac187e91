//! The Δ-variance: the variance of the data through a Mexican hat that is renormalised around
//! masked pixels (Arévalo, Churazov, Zhuravleva, Hernández-Monteagudo and Revnivtsev, 2012).
//!
//! It is applied to the displacement's divergence, whose spectrum is shallow enough for the hat.
//! A hat is broad, so each variance is turned into S by assuming the power law that fits them all.

use super::bins::{Bins, Units};
use super::data::Data;
use super::modes::{Modes, Origin, Wave};
use super::options::Options;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::fft::Direction;
use crate::numeric::math::{cos_sin, exp_of, ln_of};
use crate::numeric::{Real, Sum};
use core::f64::consts::{PI, TAU};

/// The ratio of the variances of the hat's two Gaussians to their mean.
const SPLIT: f64 = 1.2;

pub(super) const fn need(frame: Frame, options: &Options) -> Need {
    let lines = Need::NONE.reals(2, frame.columns, options.precision).reals(
        1,
        options.bins,
        options.precision,
    );
    lines.reals(3, frame.pixels(), options.precision)
}

pub(super) struct Input<'w, T> {
    /// The masked divergence, the mask, and a copy of the mask.
    arrays: [&'w mut [T]; 3],
    lines: [&'w mut [T]; 2],
    variances: &'w mut [T],
}

/// The Gaussian of variance 2·`share`/k² along one axis, at a wavenumber along it.
fn gaussian<T: Real>(k: T, share: f64, along: T) -> T {
    let factor = exp_of(-T::of(share) * (along / k).squared());
    if factor < T::of(1e-9) { T::ZERO } else { factor }
}

impl<'w, T: Real> Input<'w, T> {
    #[inline(never)]
    pub fn new(data: &Data<'_, T>, aspect: T, options: &Options, arena: &mut Arena<'w>) -> Self {
        let frame @ Frame { rows, columns } = data.frame;
        let (lines, variances) = (arena.several(columns), arena.take(options.bins));
        let [values, mask, copy] = arena.several::<T, 3>(frame.pixels());
        let ([x, y], weights) = (&data.values, &data.weights);
        for (at, [row, column]) in frame.indices().enumerate() {
            let inner = row > 0 && column > 0 && row + 1 < rows && column + 1 < columns;
            (values[at], mask[at]) = match data.origin {
                Origin::Flux => (x[at], weights[at]),
                _ if inner => (
                    T::HALF
                        * (x[at + 1] - x[at - 1] + (y[at + columns] - y[at - columns]) / aspect),
                    weights[at - 1]
                        * weights[at + 1]
                        * weights[at - columns]
                        * weights[at + columns],
                ),
                _ => (T::ZERO, T::ZERO),
            };
            values[at] *= mask[at];
        }
        copy.copy_from_slice(mask);
        Self { arrays: [values, mask, copy], lines, variances }
    }

    /// Fills the bins. `noise` is the variance of one pixel's contrast.
    #[inline(never)]
    pub fn fill(
        self,
        modes: &mut Modes<'_, T>,
        bins: &mut Bins<'_, T>,
        noise: T,
        (options, units): (&Options, &Units),
        scratch: [&mut [T]; 3],
    ) {
        let Self { arrays: [values, mask, counted], lines: [narrow, wide], variances } = self;
        let (Frame { rows, columns }, aspect) = (modes.plane.frame, modes.aspect);
        let (steps, count) = (
            [T::of(PI) / T::count(columns), T::of(PI) / (T::count(rows) * aspect)],
            Sum::over(counted, T::squared),
        );
        let tabulate = |line: &mut [T], k: T, share: f64| {
            line.iter_mut()
                .enumerate()
                .for_each(|(i, value)| *value = gaussian(k, share, steps[0] * T::count(i)));
        };
        let [a, b, c] = scratch;
        modes.plane.cosine(values, Direction::Forward);
        modes.plane.cosine(mask, Direction::Forward);
        for (index, variance) in variances.iter_mut().enumerate() {
            let Some(bin) = bins.bin(index) else { continue };
            for (share, result) in [(1.0 / SPLIT, &mut *a), (SPLIT, &mut *b)] {
                tabulate(narrow, bin.k, share);
                for (source, target) in [(&*values, &mut *result), (&*mask, &mut *c)] {
                    for (row, (from, to)) in source
                        .chunks_exact(columns)
                        .zip(target.chunks_exact_mut(columns))
                        .enumerate()
                    {
                        let across = gaussian(bin.k, share, steps[1] * T::count(row));
                        to.iter_mut()
                            .zip(from)
                            .zip(&*narrow)
                            .for_each(|((to, &from), &along)| *to = from * along * across);
                    }
                    modes.plane.cosine(target, Direction::Backward);
                }
                result
                    .iter_mut()
                    .zip(&*c)
                    .for_each(|(value, &weight)| *value = *value / weight.max(T::ONE));
            }
            a.iter_mut()
                .zip(&*b)
                .zip(&*counted)
                .for_each(|((hat, &wide), &counts)| *hat = (*hat - wide) * counts);
            *variance = Sum::over(a, T::squared) / count.max(T::ONE) * T::count(a.len());
        }

        // What a mode of the displacement gives the data: central differences, or the contrast.
        let origin = modes.origin;
        let seen = |wave: &Wave<T>| {
            let sine = |axis: usize| {
                wave.phases[axis] * cos_sin((wave.phases[axis] / T::of(TAU)).lane()).1.get()
            };
            if origin == Origin::Flux {
                wave.k.squared()
            } else {
                ((sine(0) + sine(1) / aspect.squared()) / wave.k).squared()
            }
        };
        let density = modes.density() / T::count(a.len());
        (a[0], b[0]) = (T::ZERO, T::ZERO);
        modes.each(|at, wave| b[at] = seen(&wave) * noise * wave.noise);
        let mut slope = T::of(-2.0);
        for _ in 0..4 {
            modes.each(|at, wave| {
                a[at] =
                    seen(&wave) * wave.transfer * exp_of((slope - T::TWO) * ln_of(wave.k)) / density
            });
            for (index, &variance) in variances.iter().enumerate() {
                let Some(bin) = bins.bin(index) else { continue };
                tabulate(narrow, bin.k, 1.0 / SPLIT);
                tabulate(wide, bin.k, SPLIT);
                let (mut signal, mut floor) = (Sum::ZERO, Sum::ZERO);
                for row in 0..rows {
                    let across = [1.0 / SPLIT, SPLIT]
                        .map(|share| gaussian(bin.k, share, steps[1] * T::count(row)));
                    for column in
                        (0..columns).take_while(|&column| narrow[column] * across[0] > T::ZERO)
                    {
                        // Modes on an axis stand for half of a cell of the plane.
                        let cell = if row == 0 || column == 0 { T::HALF } else { T::ONE };
                        let hat = (narrow[column] * across[0] - wide[column] * across[1]).squared()
                            * cell;
                        signal.add(hat * a[row * columns + column]);
                        floor.add(hat * b[row * columns + column]);
                    }
                }
                let factor = exp_of(slope * ln_of(bin.k)) / signal.get().max(T::TINY);
                bins.replace(index, variance * factor, floor.get() * factor);
            }
            slope =
                bins.fit(options.band, units).map_or(slope, |fit| T::of(fit.0.clamp(-5.0, 2.0)));
        }
    }
}
