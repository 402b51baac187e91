//! Whether a random field prefers a direction, and what that does to its B_rms.
//!
//! The image gives the spectrum on the plane k_z = 0. With P_k the modes of ∫B dz, an isotropic field
//! has B_rms² = (2/πl_z) Σ|k||P_k|². One that is symmetric about an axis in the image has
//! (1/l_z) Σ|k⊥||P_k|², with k⊥ across that axis, if its two polarisations are equally strong.

use super::data::Data;
use super::measure::{MOST_RESTORED, taper};
use super::modes::{self, Basis, Modes};
use super::options::{Summary, Window};
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Real, Scalar};
use crate::setup::Setup;
use crate::verdict::anisotropy::{Imbalance, MOST_RATIO};
use core::f64::consts::{FRAC_PI_2, PI, TAU};
use libm::{atan2, hypot, sqrt};

/// Modes are pooled in rings, whose width grows as the root of their radius.
const RINGS: usize = 160;

/// What is assumed of the field's statistics in three dimensions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Symmetry {
    /// They are alike in all directions.
    #[default]
    Isotropic,
    /// They are symmetric about the direction in the image that is so many radians from +x towards +y.
    About(f64),
    /// The same, about the direction in which the field is strongest.
    Auto,
}

/// How a path-integrated field depends on direction. Noise has been taken out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Anisotropy {
    /// Its rms along the direction in which it is strongest, over that across; at most 100.
    pub ratio: f64,
    /// That direction, in radians from +x towards +y, from 0 to π.
    pub angle: f64,
    /// The ratio that one isotropic field in a hundred exceeds, with as many modes.
    pub chance_ratio: f64,
    /// Whether the ratio is beyond that.
    pub significant: bool,
    /// The correlation lengths along and across that direction, in metres. Each is Σ|P_k|² over
    /// Σ|k_u||P_k|², which in an isotropic field is l_B. They are 0 where noise hides them.
    pub lengths: [f64; 2],
    /// The axis of symmetry that was assumed, if any was, as an angle.
    pub axis: Option<f64>,
    /// The B_rms that follows from that assumption, over the isotropic one.
    pub factor: f64,
}

/// What is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Asked<'a> {
    pub symmetry: Symmetry,
    pub spectrum: Option<ArrayMut<'a>>,
}

/// Sums over a field, in the units of its [`Data`].
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// The displacement's mean square, and the means of x² − y² and 2xy less the noise's.
    square: f64,
    imbalance: [f64; 2],
    /// The variance of that pair's size over the squared mean square, if the field were isotropic.
    variance: f64,
    /// The net power; and that times |k|, and times its part along the angle, across it, and across the axis.
    moments: [f64; 5],
    axis: Option<f64>,
}

impl Symmetry {
    pub(crate) fn validate(self, has_depth: bool) -> Result<()> {
        if let Self::About(angle) = self {
            check::within("symmetry_axis", angle, -TAU..=TAU, "give an angle within one turn")?;
        }
        let remedy = "it changes B_rms, so give the depth of the field region";
        ensure(
            has_depth || self == Self::Isotropic,
            ErrorKind::MissingDepth,
            "symmetry_axis",
            remedy,
        )
    }
}

/// Refuses an array that could not take the two-dimensional spectrum of a region.
pub(crate) fn check_spectrum(array: Option<ArrayMut<'_>>, region: Option<Frame>) -> Result<()> {
    let Some(array) = array else { return Ok(()) };
    let remedy = "a spectrum needs the depth of the field region along the beam";
    ensure(region.is_some(), ErrorKind::MissingDepth, "spectrum_2d", remedy)?;
    let fits = |most: Frame| match *array.shape() {
        [rows, columns] => {
            rows % 2 == 1 && columns % 2 == 1 && rows <= most.rows && columns <= most.columns
        }
        _ => false,
    };
    let remedy = "give it odd numbers of rows and columns, up to the analysed region's";
    ensure(region.is_some_and(fits), ErrorKind::ShapeMismatch, "spectrum_2d", remedy)?;
    array.reals("spectrum_2d", array.shape()).map(drop)
}

/// What [`Data::survey`] takes.
pub(crate) const fn need(frame: Frame, precision: Precision) -> Need {
    modes::need(frame, precision).reals(2, frame.pixels(), precision).reals(
        1,
        frame.columns,
        precision,
    )
}

/// The direction of ∫B dz that goes with an imbalance of the displacement, which lies across it.
fn direction([even, odd]: [f64; 2]) -> f64 {
    let angle = 0.5 * atan2(odd, even) + FRAC_PI_2;
    if angle >= PI { 0.0 } else { angle }
}

impl<T: Real> Data<'_, T> {
    /// The weighted means of x² + y², x² − y² and 2xy; and the factor by which the unevenness of the
    /// first raises the variance of a sum of modes.
    fn tensor(&self) -> [f64; 4] {
        let Frame { rows, columns } = self.frame;
        let mut sums = [0.0; 5];
        for span in (0..rows).map(|row| row * columns..(row + 1) * columns) {
            let pairs = self.values[0][span.clone()].iter().zip(&self.values[1][span.clone()]);
            let mut own = [T::ZERO; 5];
            for ((&x, &y), &weight) in pairs.zip(&self.weights[span]) {
                let (x, y) = (x * weight, y * weight);
                let square = x * x + y * y;
                let terms =
                    [square, x * x - y * y, T::TWO * x * y, square.squared(), weight.squared()];
                own.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            }
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own.double());
        }
        let [square, even, odd, fourth, weight] = sums;
        let unevenness = 0.5 * fourth * self.frame.pixels() as f64 / square.squared().max(1e-100);
        let weight = weight.max(1e-30);
        [square / weight, even / weight, odd / weight, unevenness.max(1.0)]
    }

    /// Fills `parts` with the tapered displacement, and returns the mean square of the taper.
    fn taper_into(&self, parts: [&mut [T]; 2], line: &mut [T]) -> f64 {
        let Frame { rows, columns } = self.frame;
        line.iter_mut().enumerate().for_each(|(at, own)| *own = taper(Window::Tukey, at, columns));
        let [x, y] = parts;
        let mut kept = 0.0;
        for row in 0..rows {
            let (across, start) = (taper::<T>(Window::Tukey, row, rows), row * columns);
            let mut own = T::ZERO;
            for (at, &along) in (start..start + columns).zip(&*line) {
                let weight = self.weights[at] * along * across;
                x[at] = self.values[0][at] * weight;
                y[at] = self.values[1][at] * weight;
                own += weight.squared();
            }
            kept += own.double();
        }
        (kept / self.frame.pixels() as f64).max(1e-30)
    }

    /// Measures its directions, and writes any spectrum. It is left as it was.
    #[inline(never)]
    pub fn survey(
        &self,
        setup: &Setup,
        asked: Asked<'_>,
        subtracts: bool,
        isa: Isa,
        arena: &mut Arena<'_>,
    ) -> Survey {
        let frame @ Frame { rows, columns } = self.frame;
        let [square, even, odd, unevenness] = self.tensor();
        let angle = direction([even, odd]);
        let axis = match asked.symmetry {
            Symmetry::Isotropic => None,
            Symmetry::About(axis) => Some(axis),
            Symmetry::Auto => Some(angle),
        };
        let mut arena = arena.lend();
        let [real, imaginary] = arena.several::<T, 2>(frame.pixels());
        let kept = self.taper_into([real, imaginary], arena.take(columns));
        let basis = (Basis::Fourier, self.origin);
        let mut modes = Modes::new(frame, setup.aspect(), basis, self.filters, isa, &mut arena);
        modes.plane.fourier(real, imaginary);

        // Powers are kept times the number of modes, as in `measure`.
        let pixels = frame.pixels() as f64;
        let boost = T::of(1.0 / (kept * pixels));
        let floor = T::of(if subtracts { self.variance / self.scale.squared() } else { 0.0 });
        let [along, about] =
            [angle, axis.unwrap_or(0.0)].map(|own| [libm::cos(own), libm::sin(own)].map(T::of));
        let per_root = T::of(sqrt(16.0 / modes.limits()[0]));
        let squeeze = T::ONE / modes.aspect;
        let mut rings = [[0.0; 2]; RINGS];
        let mut moments = [0.0; 5];
        // The noise's power, and that times cos 2θ.
        let mut noisy = [0.0; 2];
        let [mut row, mut column] = [0; 2];
        modes.each(|at, wave| {
            [row, column] = if column + 1 == columns { [row + 1, 0] } else { [row, column + 1] };
            let x = if 2 * column > columns { -wave.phases[0] } else { wave.phases[0] };
            let y = squeeze * if 2 * row > rows { -wave.phases[1] } else { wave.phases[1] };
            let power = (real[at].squared() + imaginary[at].squared()) * boost;
            let ring = &mut rings[((wave.k.sqrt() * per_root).truncated() as usize).min(RINGS - 1)];
            *ring = [ring[0] + power.double(), ring[1] + 1.0];
            let noise = floor * wave.noise;
            noisy[0] += noise.double();
            noisy[1] += (noise * (x * x - y * y) / wave.k.squared()).double();
            let net = (power - noise) / wave.transfer.max(T::of(1.0 / MOST_RESTORED));
            let parts = [
                x * along[0] + y * along[1],
                y * along[0] - x * along[1],
                y * about[0] - x * about[1],
            ];
            let factors = [T::ONE, wave.k, parts[0].abs(), parts[1].abs(), parts[2].abs()];
            moments
                .iter_mut()
                .zip(factors)
                .for_each(|(sum, factor)| *sum += (net * factor).double());
            real[at] = net;
        });
        let total: f64 = rings.iter().map(|ring| ring[0]).sum();
        if let Some(array) = asked.spectrum {
            // The taper keeps more of a field that lies in the middle than of an even one.
            let (whole, tapered) = (square * pixels - noisy[0], total - noisy[0]);
            let share = if whole.min(tapered) > noisy[0] { whole / tapered } else { 1.0 };
            real[0] = T::ZERO;
            let [width, height] = setup.object_pixel();
            let field = setup.beam.rigidity() * setup.pixel_angle()[0] * self.scale;
            write(array, frame, real, share * field.squared() * width * height / TAU.squared());
        }
        let squares: f64 =
            rings.iter().map(|[power, modes]| power.squared() / modes.max(1.0)).sum();
        Survey {
            square,
            imbalance: [even - noisy[1] / pixels, odd],
            variance: 2.0 * unevenness * squares / total.squared().max(1e-100),
            moments,
            axis,
        }
    }
}

/// Writes the modes about k = 0. The two components were transformed as one, so each mode is pooled with its opposite.
fn write<T: Real>(array: ArrayMut<'_>, frame: Frame, powers: &[T], unit: f64) {
    let shown = Frame { rows: array.shape()[0], columns: array.shape()[1] };
    let power = |[row, column]: [usize; 2]| {
        let row = (row + frame.rows - shown.rows / 2) % frame.rows;
        powers[row * frame.columns + (column + frame.columns - shown.columns / 2) % frame.columns]
            .double()
    };
    for index @ [row, column] in shown.indices() {
        let opposite = [shown.rows - 1 - row, shown.columns - 1 - column];
        array.set(&index, 0.5 * unit * (power(index) + power(opposite)));
    }
}

impl Survey {
    /// `noise` is the mean square that noise gives the displacement.
    pub fn anisotropy(&self, setup: &Setup, noise: f64) -> Anisotropy {
        let [power, whole, along, across, about] = self.moments;
        let length = |moment: f64| {
            if power > 0.0 && moment > 0.0 { setup.object_pixel()[0] * power / moment } else { 0.0 }
        };
        let imbalance = Imbalance {
            size: hypot(self.imbalance[0], self.imbalance[1]),
            scatter: self.square * sqrt(self.variance),
            square: self.square - noise,
        };
        let is_known = self.axis.is_some() && whole > 0.0;
        let share =
            if is_known { (about / whole).clamp(1.0 / MOST_RATIO, 1.0) * FRAC_PI_2 } else { 1.0 };
        Anisotropy {
            ratio: imbalance.ratio(),
            angle: direction(self.imbalance),
            chance_ratio: imbalance.chance_ratio(),
            significant: imbalance.is_significant(),
            lengths: [along, across].map(length),
            axis: self.axis,
            factor: sqrt(share),
        }
    }
}

impl Anisotropy {
    /// Makes an isotropic summary that of the assumed symmetry. Its l_B becomes the length across the axis.
    pub(crate) fn apply(&self, summary: &mut Summary) {
        let Summary { b_rms, b_rms_error, b_rms_scatter, b_rms_noise, b_rms_centre, .. } = summary;
        for value in [b_rms, b_rms_error, b_rms_scatter, b_rms_noise, b_rms_centre] {
            *value *= self.factor;
        }
        summary.lengths.correlation_length /= self.factor.squared();
        summary.mu *= self.factor.squared();
    }
}
