//! Rays that cross the object obliquely.
//!
//! A ray of slope **t**, at the angle θ, changes that slope by G **k**, where **k** is the
//! deflection that the same path-integrated field would give on the axis. For a magnetic field
//! G = sec θ (I + **t** **t**ᵀ). An electric one acts over time, and so has one more sec θ.

use super::geometry::Setup;
use crate::array::{ArrayMut, Frame};
use crate::error::Result;
use crate::numeric::{Real, Scalar};
use bytemuck::{Pod, Zeroable};

/// A correction that would change the field by under this share is not made.
pub(crate) const NEGLIGIBLE: f32 = 1e-3;
/// Slopes are held to this, which is 89.4°.
const STEEPEST: f64 = 100.0;
/// The most points along a side at which a change is sampled.
const SAMPLES: usize = 48;

/// The slope of the undeflected ray through each pixel. All zeros means that none is oblique.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Rays {
    /// The first pixel's slope along x and y, and what each further pixel adds.
    first: [f32; 2],
    step: [f32; 2],
    /// A pixel's height over its width.
    aspect: f32,
    is_electric: u32,
}

/// One ray. Its vectors are in pixels along each axis.
#[derive(Clone, Copy)]
pub(crate) struct Ray<T> {
    /// **t** as a displacement, and as the weights that take a displacement along it.
    along: [T; 2],
    weights: [T; 2],
    /// sec² θ, and the factor on G.
    secant_squared: T,
    stretch: T,
}

impl<T: Real> Ray<T> {
    /// The displacement that a field makes on this ray, from what it would make on the axis.
    #[inline(always)]
    pub fn bend(self, [x, y]: [T; 2]) -> [T; 2] {
        let radial = self.weights[0] * x + self.weights[1] * y;
        [self.stretch * (x + radial * self.along[0]), self.stretch * (y + radial * self.along[1])]
    }

    /// The inverse of [`Self::bend`].
    #[inline(always)]
    pub fn unbend(self, [x, y]: [T; 2]) -> [T; 2] {
        let inverse = T::ONE / (self.stretch * self.secant_squared);
        let radial = self.weights[0] * x + self.weights[1] * y;
        [
            inverse * (self.secant_squared * x - radial * self.along[0]),
            inverse * (self.secant_squared * y - radial * self.along[1]),
        ]
    }
}

/// What unbending does to a displacement.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    /// The rms of the change, and of the result, over the displacement's own.
    pub share: f32,
    pub kept: f32,
}

impl Change {
    pub const NONE: Self = Self { share: 0.0, kept: 1.0 };

    pub fn matters(self) -> bool {
        self.share >= NEGLIGIBLE
    }
}

impl Rays {
    /// Those of a frame, or none if not even its corners are oblique enough to matter.
    pub fn new(setup: &Setup, frame: Frame, is_electric: bool) -> Self {
        let length = setup.source_distance + setup.detector_distance;
        let mut rays = Self {
            aspect: setup.aspect() as f32,
            is_electric: is_electric.into(),
            ..Self::default()
        };
        for (axis, count) in [frame.columns, frame.rows].into_iter().enumerate() {
            let half = 0.5 * (count - 1) as f64;
            let step = (setup.pixel()[axis] / length).min(STEEPEST / half.max(1.0));
            let middle = (setup.centre[axis] / length).clamp(-STEEPEST, STEEPEST);
            rays.first[axis] = (middle - half * step) as f32;
            rays.step[axis] = step as f32;
        }
        if rays.most_stretch(frame) < 1.0 + NEGLIGIBLE { Self::default() } else { rays }
    }

    /// The same rays, in an electric field.
    pub fn electric(self) -> Self {
        Self { is_electric: 1, ..self }
    }

    /// Whether any is oblique, in a build that can correct them.
    pub fn are_oblique(&self) -> bool {
        cfg!(feature = "oblique") && self.aspect > 0.0
    }

    /// The ray through a point that is so many pixels along x and y from the first one's centre.
    #[inline(always)]
    pub fn at<T: Real>(&self, [x, y]: [T; 2]) -> Ray<T> {
        let [first, step] = [self.first, self.step].map(|pair| pair.map(T::from_single));
        let slope = [first[0] + step[0] * x, first[1] + step[1] * y];
        let aspect = T::from_single(if self.aspect > 0.0 { self.aspect } else { 1.0 });
        let secant_squared = T::ONE + slope[0].squared() + slope[1].squared();
        Ray {
            along: [slope[0], slope[1] * (T::ONE / aspect)],
            weights: [slope[0], slope[1] * aspect],
            secant_squared,
            stretch: if self.is_electric == 0 { secant_squared.sqrt() } else { secant_squared },
        }
    }

    /// The ray through a pixel's centre.
    #[inline(always)]
    pub fn through<T: Real>(&self, [row, column]: [usize; 2]) -> Ray<T> {
        self.at([T::integer(column as i32), T::integer(row as i32)])
    }

    /// The greatest factor by which G enlarges any displacement in the frame.
    pub fn most_stretch(&self, Frame { rows, columns }: Frame) -> f32 {
        let corners = [[0, 0], [0, columns - 1], [rows - 1, 0], [rows - 1, columns - 1]];
        let rays = corners.into_iter().map(|corner| self.through::<f32>(corner));
        rays.fold(1.0, |most, ray| Scalar::max(ray.stretch * ray.secant_squared, most))
    }

    /// The least such factor.
    pub fn least_stretch(&self, Frame { rows, columns }: Frame) -> f32 {
        let nearest = |axis: usize, count: usize| {
            (-self.first[axis] / self.step[axis].max(1e-30)).clamp(0.0, f32::count(count - 1))
        };
        self.at([nearest(0, columns), nearest(1, rows)]).stretch
    }

    /// Samples what unbending would do to a displacement, which is given at a row and a column.
    pub fn change(&self, frame: Frame, displacement: &dyn Fn([usize; 2]) -> [f32; 2]) -> Change {
        if self.aspect == 0.0 {
            return Change::NONE;
        }
        let square = |[x, y]: [f32; 2]| x * x + (y * self.aspect).squared();
        let samples = |count: usize| {
            let stride = count.div_ceil(SAMPLES);
            (stride / 2..count).step_by(stride)
        };
        let mut own = 1e-30;
        let mut changed = 0.0;
        let mut kept = 1e-30;
        for row in samples(frame.rows) {
            for column in samples(frame.columns) {
                let bent = displacement([row, column]);
                let straight = self.through([row, column]).unbend(bent);
                own += square(bent);
                changed += square([straight[0] - bent[0], straight[1] - bent[1]]);
                kept += square(straight);
            }
        }
        Change { share: Scalar::sqrt(changed / own), kept: Scalar::sqrt(kept / own) }
    }

    /// The share of a pixel's counting noise, as a power, that unbending leaves.
    pub fn noise_kept(&self, frame: Frame) -> f32 {
        let kept = |axis: [f32; 2]| self.change(frame, &|_| axis).kept.squared();
        0.5 * (kept([1.0, 0.0]) + kept([0.0, 1.0]))
    }

    /// Turns the variances of a displacement's two components into the field's standard deviations.
    pub fn deviations<T: Real>(&self, columns: usize, [x, y]: [&mut [T]; 2]) {
        for (at, (x, y)) in x.iter_mut().zip(y).enumerate() {
            let ray = self.through([at / columns, at % columns]);
            let from_x = ray.unbend([x.sqrt(), T::ZERO]);
            let from_y = ray.unbend([T::ZERO, y.sqrt()]);
            [*x, *y] = [0, 1].map(|axis| (from_x[axis].squared() + from_y[axis].squared()).sqrt());
        }
    }

    /// Unbends a displacement in place, pixel by pixel.
    pub fn unbend<T: Real>(&self, columns: usize, [x, y]: [&mut [T]; 2]) {
        for (row, lines) in x.chunks_exact_mut(columns).zip(y.chunks_exact_mut(columns)).enumerate()
        {
            for (column, (x, y)) in lines.0.iter_mut().zip(lines.1).enumerate() {
                [*x, *y] = self.through([row, column]).unbend([*x, *y]);
            }
        }
    }
}

impl Setup {
    /// Writes the undisturbed flux of a source that emits alike in all directions, to serve as a
    /// reference. It is cos³ θ, and so 1 on the axis.
    pub fn isotropic_beam(&self, flux: ArrayMut<'_>) -> Result<()> {
        self.validate()?;
        let (flux, frame) = flux.image("beam")?;
        let flux = flux.reals("beam", &frame.shape())?;
        flux.holds("beam", 1.0)?;
        let rays = Rays::new(self, frame, false);
        for index in frame.indices() {
            let ray = rays.through::<f64>(index);
            flux.set(&index, 1.0 / (ray.stretch * ray.secant_squared));
        }
        Ok(())
    }
}
