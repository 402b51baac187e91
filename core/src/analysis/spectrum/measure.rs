//! From a displacement or a contrast to its binned spectrum.

use super::bins::{self, Bins, Mode, Units};
use super::data::Data;
use super::delta;
use super::modes::{self, Basis, Modes, Origin};
use super::options::{Method, Options, Summary, Window};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::error::{ErrorKind, Result, ensure};
use crate::numeric::fft::Direction;
use crate::numeric::math::turn;
use crate::numeric::{Real, Sum};
use crate::setup::Setup;
use core::f64::consts::{FRAC_PI_2, PI};

/// Power that the grid has damped is restored, by at most this factor.
pub(super) const MOST_RESTORED: f64 = 4.0;

/// A binned spectrum.
pub(crate) struct Measured<'w, T> {
    pub bins: Bins<'w, T>,
    pub units: Units,
    /// The displacement's mean square less the noise, in pixel widths².
    mean_square: f64,
    /// What was taken off it, in the units of the data.
    pub noise_square: T,
}

pub(crate) const fn need(frame: Frame, options: &Options) -> Need {
    let extra = if matches!(options.method, Method::DeltaVariance) {
        delta::need(frame, options)
    } else {
        Need::NONE
    };
    modes::need(frame, options.precision)
        .and(bins::need(options.bins, frame.longest(), options.precision))
        .and(extra)
}

pub(super) fn taper<T: Real>(window: Window, index: usize, size: usize) -> T {
    let (from_edge, rise) =
        (2 * index.min(size - 1 - index) + 1, if window == Window::Hann { 2 * size } else { size });
    if window == Window::None || 2 * from_edge >= rise {
        T::ONE
    } else {
        turn::<T>(from_edge, 2 * rise).1.squared()
    }
}

impl<T: Real> Data<'_, T> {
    /// Applies the window and the weights. Returns the mean square of the weights, the factor by
    /// which they raise the variance of a sum of modes, and the mean square that was taken out.
    #[inline(never)]
    fn weigh(&mut self, window: Window, keep_mean: bool, line: &mut [T]) -> Result<[T; 3]> {
        let Frame { rows, columns } = self.frame;
        let weights = &mut self.weights[..rows * columns];
        line.iter_mut()
            .take(columns)
            .enumerate()
            .for_each(|(i, value)| *value = taper(window, i, columns));
        for (row, weights) in
            weights.chunks_exact_mut(columns).enumerate().filter(|_| window != Window::None)
        {
            let across = taper::<T>(window, row, rows);
            weights.iter_mut().zip(&*line).for_each(|(weight, &along)| *weight *= along * across);
        }
        line.fill(T::ZERO);
        let (square, pixels) = (Sum::over(weights, T::squared), T::count(weights.len()));
        let remedy = "all of it is masked; in a mask, zero marks the pixels to keep";
        ensure(square > T::ZERO, ErrorKind::AllMasked, "region", remedy)?;
        let remedy = "too few of its pixels are unmasked; a spectrum needs at least 64";
        ensure(
            weights.iter().filter(|&&weight| weight > T::ZERO).count() >= 64,
            ErrorKind::TooFewPixels,
            "region",
            remedy,
        )?;
        let (total, mut removed) = (Sum::over(weights, |weight| weight), T::ZERO);
        for values in &mut self.values {
            let mut sum = Sum::ZERO;
            if !keep_mean {
                values.iter().zip(&*weights).for_each(|(&value, &weight)| sum.add(value * weight));
            }
            let mean = sum.get() / total;
            values
                .iter_mut()
                .zip(&*weights)
                .for_each(|(value, &weight)| *value = (*value - mean) * weight);
            removed += mean.squared();
        }
        let fourth = Sum::over(weights, |weight| weight.squared().squared());
        Ok([square / pixels, fourth / square * pixels / square, removed])
    }

    pub fn measure<'w>(
        &mut self,
        setup: &Setup,
        options: &Options,
        arena: &mut Arena<'w>,
    ) -> Result<Measured<'w, T>> {
        let windowed = options.window != Window::None;
        let basis = match options.method {
            Method::Fourier => Basis::Fourier,
            Method::Auto if windowed || self.origin == Origin::Exact => Basis::Fourier,
            Method::Auto if self.closed => Basis::Closed,
            _ => Basis::Cosine,
        };
        let (frame, isa) = (self.frame, options.instruction_set.checked()?);
        let mut modes =
            Modes::new(frame, setup.aspect(), (basis, self.origin), self.filters, isa, arena);
        let mut bins = Bins::new(options, modes.limits(), frame.longest(), arena);
        let delta = (cfg!(feature = "delta-variance") && options.method == Method::DeltaVariance)
            .then(|| delta::Input::new(self, modes.aspect, options, arena));
        let [kept, inflation, removed] =
            self.weigh(options.window, basis == Basis::Closed, bins.scratch())?;
        let [a, b] = self.values.each_mut().map(|values| &mut values[..frame.pixels()]);
        if basis == Basis::Fourier {
            modes.plane.fourier(a, b);
        } else {
            modes.transform(a, 0, Direction::Forward);
            modes.transform(b, 1, Direction::Forward);
        }

        // Powers are kept times the number of modes, so that their squares suit `f32`.
        let (pixels, density) =
            (T::count(frame.pixels()), modes.density() / T::count(frame.pixels()));
        let (boost, noise) = (pixels / kept, T::of(self.variance / (self.scale * self.scale)));
        let floor = if options.subtract_noise { noise } else { T::ZERO };
        let mut net = Sum::ZERO;
        let mut noise_square = T::ZERO;
        modes.each(|at, wave| {
            let power = modes.power(at, &wave, [a, b]) * boost;
            let power = if self.origin == Origin::Flux { power / wave.k.squared() } else { power };
            net.add(power - floor * wave.noise);
            noise_square += floor * wave.noise;
            let factor = wave.k / wave.transfer.max(T::of(1.0 / MOST_RESTORED));
            bins.add(Mode {
                k: wave.k,
                energy: power * factor,
                noise: noise * wave.noise * factor,
                density: density * wave.k,
            });
        });

        // B² = 2k|P|²/πl_z for each mode.
        let (width, aspect) = (setup.object_pixel()[0], setup.aspect());
        let field = setup.beam.rigidity() * setup.pixel_angle()[0] * self.scale;
        let units = Units {
            length: width,
            energy: 2.0 * field * field / (PI * setup.depth * width * frame.pixels() as f64),
            modes: frame.pixels() as f64,
            inflation: inflation.double(),
            peakedness: if basis == Basis::Fourier { 2.0 } else { 3.0 },
            // The floor is that of linear theory. On pure noise the solver exceeds it by this share.
            floor_error: if self.origin == Origin::Reconstructed {
                (0.5 * self.variance).min(0.06) as f32
            } else {
                0.0
            },
            resolved: if self.origin == Origin::Exact { 2.0 } else { 1.0 } * FRAC_PI_2
                / (aspect.max(1.0) * (1.0 + 3.0 * self.contrast.min(1.0))),
            side: (frame.columns as f64).min(frame.rows as f64 * aspect),
        };
        if let Some(input) = delta {
            input.fill(
                &mut modes,
                &mut bins,
                noise,
                (options, &units),
                [a, b, &mut self.weights[..frame.pixels()]],
            );
        }
        let mean = if self.origin == Origin::Flux { T::ZERO } else { removed };
        let mean_square = (net.get() / pixels + mean).double().max(0.0) * self.scale * self.scale;
        Ok(Measured { bins, units, mean_square, noise_square: noise_square / pixels })
    }
}

impl<T: Real> Measured<'_, T> {
    pub fn summary(&self, setup: &Setup, options: &Options) -> Summary {
        let mut summary = self.bins.summary(options, &self.units);
        let (rigidity, length) = (setup.beam.rigidity().abs(), summary.lengths.correlation_length);
        summary.b_rms_bound =
            rigidity * setup.pixel_angle()[0] * libm::sqrt(self.mean_square) / setup.depth;
        summary.rms_angle = summary.b_rms * libm::sqrt(setup.depth * length) / rigidity;
        summary.mu =
            if length > 0.0 { setup.lever_arm() * summary.rms_angle / length } else { 0.0 };
        summary
    }
}
