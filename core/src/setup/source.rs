//! The source's size, and obstacles in the beam.

use super::geometry::Setup;
use crate::error::{Result, check};

/// The shape of the emitting region.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Source {
    /// No extent.
    #[default]
    Point,
    /// A uniformly emitting ball.
    Sphere {
        /// In metres.
        radius: f64,
    },
    /// A Gaussian cloud.
    Gaussian {
        /// The full width at half maximum, in metres.
        fwhm: f64,
    },
}

impl Source {
    /// A Gaussian's standard deviation over its full width at half maximum.
    pub(crate) const SIGMA_PER_FWHM: f64 = 0.424_660_900_144_009_5;

    pub(crate) fn validate(&self) -> Result<()> {
        match *self {
            Self::Point => Ok(()),
            Self::Sphere { radius } => check::length("source radius", radius),
            Self::Gaussian { fwhm } => check::length("source fwhm", fwhm),
        }
    }
}

/// What an [`Aperture`] lets through. Lengths are in metres, in its own plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ApertureShape {
    /// A round hole in an opaque sheet.
    Pinhole {
        /// The hole's radius.
        radius: f64,
    },
    /// A straight edge that blocks the side of positive x.
    Edge,
    /// A square mesh with a hole at its centre.
    Mesh {
        /// The distance between the wires' axes.
        pitch: f64,
        /// The wires' diameter.
        wire: f64,
    },
}

/// A thin opaque obstacle at right angles to the beam's axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Aperture {
    /// Its shape.
    pub shape: ApertureShape,
    /// From the source along the axis, in metres; but see [`Setup::source_distance`].
    pub distance: f64,
    /// Its centre's offset from the axis along the image's x and y, in metres.
    pub centre: [f64; 2],
    /// Its rotation from x towards y, in radians.
    pub angle: f64,
}

impl Aperture {
    /// An upright aperture on the axis, `distance` metres from the source.
    pub const fn new(shape: ApertureShape, distance: f64) -> Self {
        Self { shape, distance, centre: [0.0; 2], angle: 0.0 }
    }

    /// Refuses values that are not physical, and returns how far behind the mid-plane it lies.
    pub(crate) fn depth(&self, setup: &Setup) -> Result<f64> {
        self.validate()?;
        setup.depth_at("aperture distance", self.distance)
    }

    fn validate(&self) -> Result<()> {
        check::position("aperture centre", &self.centre)?;
        check::within("aperture angle", self.angle, -7.0..=7.0, "give radians, from -7 to 7")?;
        match self.shape {
            ApertureShape::Pinhole { radius } => check::length("pinhole radius", radius),
            ApertureShape::Edge => Ok(()),
            ApertureShape::Mesh { pitch, wire } => {
                check::length("mesh pitch", pitch)?;
                check::within(
                    "mesh wire",
                    wire,
                    0.0..=pitch,
                    "a wire must be thinner than the pitch",
                )
            }
        }
    }

    pub(crate) fn opening(self) -> Opening {
        Opening { aperture: self, turn: libm::sincos(self.angle) }
    }
}

/// An aperture with the sine and cosine of its angle.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    aperture: Aperture,
    turn: (f64, f64),
}

impl Opening {
    /// A point of the aperture's plane, from its centre and along its own axes.
    fn upright(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let ((sin, cos), centre) = (self.turn, self.aperture.centre);
        let (x, y) = (x - centre[0], y - centre[1]);
        [cos * x + sin * y, cos * y - sin * x]
    }

    /// About how far such a point lies within the opening. It is negative where particles are stopped.
    pub fn clearance(&self, point: [f64; 2]) -> f64 {
        let [x, y] = self.upright(point);
        match self.aperture.shape {
            ApertureShape::Pinhole { radius } => radius - libm::hypot(x, y),
            ApertureShape::Edge => -x,
            ApertureShape::Mesh { pitch, wire } => {
                let [x, y] = [x, y].map(|along| (along - pitch * libm::round(along / pitch)).abs());
                0.5 * (pitch - wire) - x.max(y)
            }
        }
    }

    /// Whether such a point lets particles through.
    pub fn admits(&self, point: [f64; 2]) -> bool {
        let [x, y] = self.upright(point);
        match self.aperture.shape {
            ApertureShape::Pinhole { radius } => x * x + y * y <= radius * radius,
            ApertureShape::Edge => x <= 0.0,
            ApertureShape::Mesh { pitch, wire } => [x, y].iter().all(|&along| {
                (along - pitch * libm::round(along / pitch)).abs() <= 0.5 * (pitch - wire)
            }),
        }
    }
}
