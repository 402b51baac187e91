//! Sums of modes by wavenumber, and the tables and totals that follow from them.

use super::options::{COLUMNS, Options, Outputs, Summary};
use crate::array::workspace::{Arena, Need};
use crate::error::Result;
use crate::field::{Lengths, envelope_factor};
use crate::numeric::math::{cos_sin, exp_of, ln_of};
use crate::numeric::{Precision, Real, Scalar, Sum};
use crate::verdict::Caveats;
use core::f64::consts::TAU;
use libm::sqrt;

/// Narrow bins for the autocorrelation function, for each sample along the longest side.
const FINE: usize = 2;
/// A floor on a bin's relative error in the fit, so that the many modes at high k do not decide it.
const SYSTEMATIC: f64 = 0.15;

/// Beyond this χ² for each degree of freedom, or this slope, a spectrum is no power law but the
/// flank of a peak. Turbulence stays under both, and rings and blobs exceed one.
const MOST_MISFIT: f64 = 4.0;
const STEEPEST_LAW: f64 = 7.0;

/// One mode in working units.
#[derive(Clone, Copy)]
pub(crate) struct Mode<T> {
    pub k: T,
    /// Its part of B_rms², and what noise alone would give.
    pub energy: T,
    pub noise: T,
    /// Modes in a unit of k, over [`Units::modes`].
    pub density: T,
}

/// A bin's means in working units; `measured` includes the noise.
#[derive(Clone, Copy)]
pub(crate) struct Bin<T> {
    pub modes: T,
    pub k: T,
    pub measured: T,
    pub noise: T,
    /// The variance of `measured` that is due to noise, and the part of that from noise alone.
    pub variance: T,
    pub least_variance: T,
}

/// What turns working units into SI, and how modes are correlated.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    /// Metres in the unit of length, and T² in the unit of energy.
    pub length: f64,
    pub energy: f64,
    /// The factor that [`Mode::density`] leaves out.
    pub modes: f64,
    /// The variance of a sum of modes over twice the sum of their squared means.
    pub inflation: f64,
    /// A mode's mean square over its squared mean.
    pub peakedness: f64,
    /// The relative error of the Poisson floor itself.
    pub floor_error: f32,
    /// The highest k that is resolved, and the region's shorter side.
    pub resolved: f64,
    pub side: f64,
}

pub(crate) struct Bins<'w, T> {
    edges: &'w [T],
    /// For each bin: modes, k, measured, noise, 2 measured × noise, and noise².
    sums: &'w mut [[Sum<T>; 6]],
    fine: &'w mut [T],
    fine_step: T,
    /// Net energy over k, alone and times k; noise; 2 energy × noise; noise²; and net energy².
    totals: [Sum<T>; 7],
    cursor: usize,
    subtract: bool,
    /// Resampled variances, which replace the analytic ones: for each bin, then for B_rms².
    pub resampled: Option<&'w [T]>,
}

pub(crate) const fn need(bins: usize, longest: usize, precision: Precision) -> Need {
    Need::NONE
        .reals(1, bins.saturating_add(1), precision)
        .reals(1, bins.saturating_mul(12), precision)
        .reals(1, FINE * longest, precision)
}

impl<'w, T: Real> Bins<'w, T> {
    /// Bins from `lowest` to `nyquist`; no mode is beyond `highest`.
    #[inline(never)]
    pub fn new(
        options: &Options,
        [lowest, nyquist, highest]: [f64; 3],
        longest: usize,
        arena: &mut Arena<'w>,
    ) -> Self {
        // The margins keep the modes at either end, and keep edges off the lattice's wavenumbers.
        let (low, high) = (T::of(0.99 * lowest), T::of(1.001 * nyquist.max(lowest)));
        let edges = arena.take::<T>(options.bins + 1);
        for (i, edge) in edges.iter_mut().enumerate() {
            let part = T::count(i) / T::count(options.bins);
            *edge = if options.linear_bins {
                low + (high - low) * part
            } else {
                low * exp_of(part * ln_of(high / low))
            };
        }
        let (sums, fine) = (arena.take(options.bins), arena.take::<T>(FINE * longest));
        sums.fill([Sum::ZERO; 6]);
        fine.fill(T::ZERO);
        let fine_step = T::of(highest / (fine.len() as f64 - 1.01));
        Self {
            edges,
            sums,
            fine,
            fine_step,
            totals: [Sum::ZERO; 7],
            cursor: 0,
            subtract: options.subtract_noise,
            resampled: None,
        }
    }

    /// The bin that holds `k`. Neighbouring modes have near wavenumbers, so it is found by walking.
    #[inline(always)]
    pub fn find(&mut self, k: T) -> Option<usize> {
        while self.cursor > 0 && k < self.edges[self.cursor] {
            self.cursor -= 1;
        }
        while self.cursor < self.sums.len() && k >= self.edges[self.cursor + 1] {
            self.cursor += 1;
        }
        (self.cursor < self.sums.len()).then_some(self.cursor)
    }

    #[inline(always)]
    pub fn add(&mut self, Mode { k, energy, noise, density }: Mode<T>) {
        let net = if self.subtract { energy - noise } else { energy };
        let terms =
            [net / k, net, net * k, noise, T::TWO * energy * noise, noise * noise, net * net];
        self.totals.iter_mut().zip(terms).for_each(|(total, term)| total.add(term));
        let place = k / self.fine_step;
        let low = (place.truncated() as usize).min(self.fine.len() - 2);
        let above = net * (place - T::count(low));
        self.fine[low] += net - above;
        self.fine[low + 1] += above;
        if let Some(bin) = self.find(k) {
            let (measured, noise) = (energy * density, noise * density);
            let terms = [T::ONE, k, measured, noise, T::TWO * measured * noise, noise * noise];
            self.sums[bin].iter_mut().zip(terms).for_each(|(sum, term)| sum.add(term));
        }
    }

    /// Room for a row of the data, until the first mode is added. Leave it zeroed.
    pub fn scratch(&mut self) -> &mut [T] {
        self.fine
    }

    pub fn count(&self) -> usize {
        self.sums.len()
    }

    /// A bin, if it has any modes. A mode of mean s + n has a variance of 2(2sn + n²) from noise.
    pub fn bin(&self, index: usize) -> Option<Bin<T>> {
        let [modes, k, measured, noise, crossed, squared] = self.sums[index].map(Sum::get);
        (modes > T::ZERO).then(|| {
            let least_variance = T::TWO * squared / modes / modes;
            let variance = (T::TWO * (crossed - squared) / modes / modes).max(least_variance);
            Bin {
                modes,
                k: k / modes,
                measured: measured / modes,
                noise: noise / modes,
                variance,
                least_variance,
            }
        })
    }

    /// Replaces a bin's measurement and noise by another method's.
    pub fn replace(&mut self, index: usize, measured: T, noise: T) {
        let modes = self.sums[index][0].get();
        for (sum, mean) in self.sums[index][2..].iter_mut().zip([
            measured,
            noise,
            T::TWO * measured * noise,
            noise * noise,
        ]) {
            *sum = Sum::ZERO;
            sum.add(mean * modes);
        }
    }

    fn net(&self, bin: &Bin<T>) -> T {
        if self.subtract { bin.measured - bin.noise } else { bin.measured }
    }

    /// Each bin's net value, then B_rms², in working units.
    pub fn values(&self) -> impl Iterator<Item = T> {
        (0..self.count())
            .map(|index| self.bin(index).map_or(T::ZERO, |bin| self.net(&bin)))
            .chain([self.totals[1].get()])
    }

    /// The variance from noise of one of [`Self::values`]. Resampling a noisy image doubles its
    /// noise, which triples the part from noise alone; that excess is taken off.
    fn variance(&self, index: usize, [analytic, least]: [T; 2], units: &Units) -> f64 {
        let [analytic, least] =
            [analytic, least].map(|variance| variance.double() * units.inflation);
        self.resampled
            .map_or(analytic, |variances| variances[index].double() - 2.0 * least)
            .max(least)
    }

    /// Fits a line to ln S against ln k. Returns the slope, its error, and the fitted bins.
    pub fn fit(
        &self,
        band: [f64; 2],
        units: &Units,
    ) -> Option<(f64, f64, core::ops::Range<usize>)> {
        let bins = || (0..self.count()).filter_map(|index| Some((index, self.bin(index)?)));
        let is_clear = |bin: &Bin<T>| bin.measured > T::TWO * bin.noise;
        let [mut low, mut high] = band.map(|k| T::of((k * units.length).min(1e20)));
        if band[0] == 0.0 {
            // The band starts well above the scale that holds the most energy.
            let energy = |bin: &Bin<T>| if is_clear(bin) { self.net(bin) * bin.k } else { T::ZERO };
            let peak = bins().fold((T::ZERO, T::ZERO), |peak, (_, bin)| {
                if energy(&bin) > peak.0 { (energy(&bin), bin.k) } else { peak }
            });
            low = T::of(1.5) * peak.1.min(T::of(0.25 * units.resolved));
        }
        if band[1] == 0.0 {
            let noisy = bins().find(|(_, bin)| bin.k >= low && !is_clear(bin));
            high = noisy.map_or(T::HUGE, |(index, _)| self.edges[index]).min(T::of(units.resolved));
        }
        let (mut sums, mut span) = ([0.0; 6], self.count()..0);
        let mut count = 0;
        for (index, bin) in
            bins().filter(|(_, bin)| low <= bin.k && bin.k <= high && self.net(bin) > T::TINY)
        {
            let relative = (bin.measured / self.net(&bin)).double();
            let weight = 1.0
                / (2.0 * units.inflation * relative * relative / bin.modes.double()
                    + SYSTEMATIC * SYSTEMATIC);
            let (x, y) = (ln_of(bin.k).double(), ln_of(self.net(&bin)).double());
            sums.iter_mut()
                .zip([1.0, x, y, x * x, x * y, y * y])
                .for_each(|(sum, term)| *sum += weight * term);
            (span, count) = (span.start.min(index)..index + 1, count + 1);
        }
        let [weight, x, y, xx, xy, yy] = sums;
        let (xx, xy, yy) = (xx - x * x / weight, xy - x * y / weight, yy - y * y / weight);
        let misfit = (yy - xy * xy / xx) / f64::from(count - 2);
        let is_law = misfit < MOST_MISFIT && (xy / xx).abs() < STEEPEST_LAW;
        (count >= 3 && xx > 0.0 && is_law).then(|| (xy / xx, sqrt(misfit.max(1.0) / xx), span))
    }

    /// The totals and the fit. Those that need a set-up are left at zero.
    pub fn summary(&self, options: &Options, units: &Units) -> Summary {
        let [inverse, plain, first, noise, crossed, squared, own] = self.totals.map(Sum::get);
        let variance =
            self.variance(self.count(), [T::TWO * (crossed - squared), T::TWO * squared], units)
                + (f64::from(units.floor_error) * noise.double()).squared();
        let square = plain.double().max(0.0);
        let tesla = |energy: f64| sqrt(energy * units.energy);
        let shift = |variance: f64| tesla(square + sqrt(variance)) - tesla(square);
        let lengths = Lengths::from_moments([
            inverse.double() * units.length,
            plain.double(),
            first.double() / units.length,
        ]);
        let mut summary = Summary {
            b_rms: tesla(square),
            b_rms_error: shift(variance),
            b_rms_scatter: shift(2.0 * units.inflation * own.double() / units.peakedness),
            b_rms_noise: tesla(noise.double()),
            b_rms_centre: tesla(square) * envelope_factor(options.envelope),
            lengths,
            caveats: Caveats::NOISE_DOMINATED
                .when(noise.double() > if self.subtract { square } else { 0.5 * square })
                | Caveats::FEW_STRUCTURES
                    .when(8.0 * lengths.correlation_length > units.side * units.length),
            ..Summary::default()
        };
        if let Some((slope, error, span)) = self.fit(options.band, units) {
            summary.band =
                [span.start, span.end].map(|edge| self.edges[edge].double() / units.length);
            summary.fitted_bins = span
                .filter(|&index| self.bin(index).is_some_and(|bin| self.net(&bin) > T::TINY))
                .count();
            (summary.slope, summary.slope_error) = (slope, error);
        }
        summary
    }

    /// One row of the table of [`Outputs::spectrum`].
    pub fn row(&self, index: usize, units: &Units) -> [f64; COLUMNS] {
        self.bin(index).map_or([0.0; COLUMNS], |bin| {
            let noise_variance = self.variance(index, [bin.variance, bin.least_variance], units);
            let variance =
                2.0 * units.inflation * bin.measured.double().squared() / bin.modes.double();
            let density = |value: f64| value * units.energy * units.modes * units.length;
            let (net, floor) = (density(self.net(&bin).double()), density(bin.noise.double()));
            let errors = [variance.max(noise_variance), noise_variance]
                .map(|variance| density(sqrt(variance)));
            [bin.k.double() / units.length, net, errors[0], floor, errors[1], bin.modes.double()]
        })
    }

    /// Refuses tables whose type cannot hold the values.
    #[inline(never)]
    pub fn fits(&self, outputs: &Outputs<'_>, units: &Units) -> Result<()> {
        if let Some(table) = outputs.spectrum {
            (0..self.count())
                .flat_map(|index| self.row(index, units))
                .try_for_each(|value| table.holds("spectrum", value))?;
        }
        let peak = Sum::over(self.fine, T::abs).double() * units.energy;
        outputs.autocorrelation.map_or(Ok(()), |table| {
            table.holds("autocorrelation", peak.max(units.side * units.length))
        })
    }

    /// Writes tables that [`Self::fits`] has accepted.
    pub fn write(&self, outputs: &Outputs<'_>, units: &Units) {
        if let Some(table) = outputs.spectrum.map(|table| table.raised(2)) {
            for index in 0..self.count() {
                self.row(index, units)
                    .into_iter()
                    .enumerate()
                    .for_each(|(column, value)| table.set(&[index, column], value));
            }
        }
        let Some(table) = outputs.autocorrelation.map(|table| table.raised(2)) else { return };
        let rows = table.shape()[0];
        for row in 0..rows {
            // M(r) = ∫S sin(kr)/kr dk.
            let r = 0.5 * units.side * row as f64 / (rows - 1).max(1) as f64;
            let (step, mut total) = (self.fine_step * T::of(r), Sum::ZERO);
            for (i, &energy) in self.fine.iter().enumerate() {
                let phase = step * T::count(i);
                let sine = cos_sin((phase / T::of(TAU)).lane()).1.get();
                total.add(if phase > T::ZERO { energy * sine / phase } else { energy });
            }
            table.set(&[row, 0], r * units.length);
            table.set(&[row, 1], total.get().double() * units.energy);
        }
    }
}
