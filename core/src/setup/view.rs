//! From where the object is seen.

use super::geometry::Setup;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::numeric::space::{cross, dot, norm, scale};

/// Two views are the same while their axes differ by under this many radians.
const ALIKE: f64 = 1e-3;

/// An image's geometry, and how it lies in the object's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// The distances, the pixels, the image's centre, and the particles with their nominal energy.
    pub setup: Setup,
    /// The beam's axis, of any length.
    pub direction: [f64; 3],
    /// The image's y axis is the part of this that is at right angles to the beam.
    pub up: [f64; 3],
    /// Where the beam's axis meets the mid-plane, in metres.
    pub target: [f64; 3],
}

impl Viewpoint {
    /// A view along +z through the origin, with y up.
    pub const fn new(setup: Setup) -> Self {
        Self { setup, direction: [0.0, 0.0, 1.0], up: [0.0, 1.0, 0.0], target: [0.0; 3] }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.setup.validate()?;
        check::position("centre", &self.target)?;
        check::position("direction", &self.direction)?;
        check::position("up", &self.up)?;
        let length = norm(self.direction);
        ensure(length > 1e-12, ErrorKind::BadValue, "direction", "it must not be zero")?;
        let is_upright =
            norm(cross(self.up, self.direction)) > 1e-6 * (norm(self.up) * length).max(1e-30);
        ensure(
            is_upright,
            ErrorKind::BadValue,
            "up",
            "it must be neither zero nor along the direction",
        )
    }

    /// The image's x and y and the beam's axis, as unit vectors in the object's frame.
    pub fn axes(&self) -> [[f64; 3]; 3] {
        let unit = |vector: [f64; 3]| scale(vector, 1.0 / norm(vector));
        let z = unit(self.direction);
        let x = unit(cross(self.up, z));
        [x, cross(z, x), z]
    }

    /// Refuses another view that shows a different path-integrated field.
    pub(crate) fn check_alike(&self, other: &Self) -> Result<()> {
        let mut pairs = self.axes().into_iter().zip(other.axes());
        let is_alike = pairs.all(|(own, other)| dot(own, other) > 1.0 - 0.5 * ALIKE * ALIKE);
        let remedy = "the images are seen along different axes, or with different sides up, so they show no one path-integrated field";
        ensure(is_alike && self.target == other.target, ErrorKind::BadValue, "direction", remedy)
    }
}
