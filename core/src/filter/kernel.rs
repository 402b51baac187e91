//! Blurring kernels, applied through the cosine transform.

use super::counts::rescale;
use crate::array::Frame;
use crate::numeric::fft::{Direction, Plane};
use crate::numeric::math::{cos_sin, exp_of};
use crate::numeric::{Real, Scalar, Sum};
use crate::setup::{Setup, Source};
use bytemuck::{Pod, Zeroable};
use core::f64::consts::{LN_2, PI, TAU};

/// A ball's image under this radius, in pixels, is replaced by a Gaussian of the same variance.
const SMALLEST_BALL: f64 = 2.0;
/// Wider kernels, in pixels, flatten any image; the cap keeps their squares finite.
const WIDEST: f64 = 1e7;

/// A Gaussian and the image of a ball, one after the other. Sizes are in pixels along x and y.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Kernel {
    variance: [f64; 2],
    radius: [f64; 2],
}

/// A [`Kernel`] in the working precision.
#[derive(Clone, Copy)]
pub(crate) struct Response<T> {
    variance: [T; 2],
    radius: [T; 2],
}

impl Kernel {
    /// A Gaussian whose standard deviation on the detector is `sigma` metres.
    pub fn gaussian(setup: &Setup, sigma: f64) -> Self {
        let variance = setup.pixel().map(|size| (sigma / size).min(WIDEST).squared());
        Self { variance, ..Self::default() }
    }

    /// The source as the object's mid-plane projects it.
    pub fn source(setup: &Setup, source: Source) -> Self {
        Self::projected(setup, source, setup.source_projection(0.0))
    }

    /// The source, enlarged `factor` times.
    pub fn projected(setup: &Setup, source: Source, factor: f64) -> Self {
        match source {
            Source::Point => Self::default(),
            Source::Gaussian { fwhm } => {
                Self::gaussian(setup, factor * fwhm * Source::SIGMA_PER_FWHM)
            }
            Source::Sphere { radius } => {
                let pixels = setup.pixel().map(|size| (factor * radius / size).min(WIDEST));
                if pixels[0].max(pixels[1]) < SMALLEST_BALL {
                    return Self::gaussian(setup, factor * radius / libm::sqrt(5.0));
                }
                Self { radius: pixels, ..Self::default() }
            }
        }
    }

    /// The Gaussian that halves a wave of `wavelength` metres in the object plane.
    pub fn low_pass(setup: &Setup, wavelength: f64) -> Self {
        Self::gaussian(setup, libm::sqrt(2.0 * LN_2) / TAU * wavelength * setup.magnification())
    }

    /// Adds the diffusion kernel exp(−r²/δ²).
    pub fn widened(self, setup: &Setup, delta: f64) -> Self {
        let extra = Self::gaussian(setup, delta / libm::sqrt(2.0)).variance;
        Self { variance: [0, 1].map(|axis| self.variance[axis] + extra[axis]), ..self }
    }

    /// The same kernel on pixels that are `side` times as large.
    pub fn binned(self, side: usize) -> Self {
        let side = side as f64;
        Self {
            variance: self.variance.map(|variance| variance / side.squared()),
            radius: self.radius.map(|radius| radius / side),
        }
    }

    /// Its standard deviation along x, in pixels.
    pub fn sigma(self) -> f64 {
        libm::sqrt(self.variance[0] + self.radius[0].squared() / 5.0)
    }

    pub fn response<T: Real>(self) -> Response<T> {
        Response { variance: self.variance.map(T::of), radius: self.radius.map(T::of) }
    }

    /// Writes the factor on each mode of the cosine transform.
    pub fn transfer<T: Real>(self, frame: Frame, factors: &mut [T]) {
        let response = self.response::<T>();
        let steps = [frame.columns, frame.rows].map(|size| T::of(PI / size as f64));
        let (first, rest) = factors[..frame.pixels()].split_at_mut(frame.columns);
        for (i, factor) in first.iter_mut().enumerate() {
            *factor = gaussian(response.variance[0], steps[0] * T::count(i));
        }
        for (j, row) in rest.chunks_exact_mut(frame.columns).enumerate() {
            let along_y = gaussian(response.variance[1], steps[1] * T::count(j + 1));
            row.iter_mut().zip(&*first).for_each(|(factor, &along_x)| *factor = along_x * along_y);
        }
        if self.radius != [0.0; 2] {
            for (j, row) in factors.chunks_exact_mut(frame.columns).take(frame.rows).enumerate() {
                for (i, factor) in row.iter_mut().enumerate() {
                    *factor *= response.ball([steps[0] * T::count(i), steps[1] * T::count(j)]);
                }
            }
        }
    }
}

/// A Gaussian's factor on a wave of `phase` radians a pixel. It is the sampled Gaussian or, where
/// that is too narrow to have the right variance, the kernel of diffusion on a lattice.
fn gaussian<T: Real>(variance: T, phase: T) -> T {
    if variance < T::HALF {
        let (cos, _) = cos_sin((phase / T::of(TAU)).lane());
        return exp_of(variance * (cos.get() - T::ONE));
    }
    let aliased = |phase: T| {
        let term = |shift: f64| exp_of(-T::HALF * variance * (phase + T::of(shift)).squared());
        term(0.0) + term(-TAU) + term(TAU)
    };
    // Dropping the negligible keeps products of factors clear of subnormal numbers.
    let factor = aliased(phase) / aliased(T::ZERO);
    if factor < T::of(1e-17) { T::ZERO } else { factor }
}

impl<T: Real> Response<T> {
    /// 3 (sin u − u cos u)/u³, the transform of a ball's projection.
    fn ball(&self, phases: [T; 2]) -> T {
        let square =
            (phases[0] * self.radius[0]).squared() + (phases[1] * self.radius[1]).squared();
        if square < T::of(0.04) {
            return T::ONE
                - square * (T::of(0.1) - square * (T::of(1.0 / 280.0) - square / T::of(15120.0)));
        }
        let u = square.sqrt();
        let (cos, sin) = cos_sin((u / T::of(TAU)).lane());
        T::of(3.0) * (sin.get() - u * cos.get()) / (u * square)
    }

    /// The factor on a wave with these phases, in radians a pixel along x and y.
    pub fn at(&self, phases: [T; 2]) -> T {
        let along = |axis: usize| {
            let variance = self.variance[axis];
            if variance == T::ZERO { T::ONE } else { gaussian(variance, phases[axis]) }
        };
        self.ball(phases) * along(0) * along(1)
    }
}

/// Multiplies the image's cosine modes by `factors`.
pub(crate) fn multiply<T: Real>(plane: &mut Plane<'_, T>, image: &mut [T], factors: &[T]) {
    let scale = T::ONE / (T::of(4.0) * T::count(plane.frame.pixels()));
    plane.cosine(image, Direction::Forward);
    image.iter_mut().zip(factors).for_each(|(mode, &factor)| *mode *= factor * scale);
    plane.cosine(image, Direction::Backward);
}

/// Blurs a flux.
pub(crate) fn convolve<T: Real>(plane: &mut Plane<'_, T>, flux: &mut [T], factors: &[T]) {
    multiply(plane, flux, factors);
    clip(flux);
}

/// Removes the negative values that rounding and ringing leave in a flux, and keeps its total.
pub(crate) fn clip<T: Real>(flux: &mut [T]) {
    let total = Sum::over(flux, |value| value);
    flux.iter_mut().for_each(|value| *value = value.max(T::ZERO));
    rescale(flux, total / Sum::over(flux, |value| value).max(T::TINY));
}
