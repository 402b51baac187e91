//! How a caller describes a part.

use crate::array::Array;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::field::Scene;
use crate::numeric::Precision;
use crate::numeric::space::norm;

/// The most parts in a model.
pub const MAX_PARTS: usize = 8;
/// The most points along a wire.
pub const MAX_POINTS: usize = 256;
/// How many [`Value`]s there are.
pub const VALUES: usize = 12;

/// A place among a part's values. All are in SI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each shape says what they mean")]
pub enum Value {
    Current,
    Charge,
    Radius,
    WireRadius,
    Length,
    Strength,
    Width,
    Depth,
    Scale,
    CentreX,
    CentreY,
    CentreZ,
}

impl Value {
    /// All of them, in the order of their places.
    pub const ALL: [Self; VALUES] = [
        Self::Current,
        Self::Charge,
        Self::Radius,
        Self::WireRadius,
        Self::Length,
        Self::Strength,
        Self::Width,
        Self::Depth,
        Self::Scale,
        Self::CentreX,
        Self::CentreY,
        Self::CentreZ,
    ];

    /// Its key in a model's file. The centre's three share one.
    pub const fn name(self) -> &'static str {
        [
            "current",
            "charge",
            "radius",
            "wire-radius",
            "length",
            "strength",
            "width",
            "depth",
            "scale",
            "centre",
            "centre",
            "centre",
        ][self as usize]
    }

    /// Whether it is a length that must be positive.
    pub const fn is_size(self) -> bool {
        matches!(self, Self::Radius | Self::WireRadius | Self::Length | Self::Width | Self::Depth)
    }
}

/// Sets B in tesla and E in volts a metre at each of some points, which are in metres from the part's
/// centre, for nine values of its own. It may be called on any thread. If it answers `false`, the job stops.
pub type Function<'f> = &'f (dyn Fn(&[[f64; 3]], &[f64], &mut [[[f64; 3]; 2]]) -> bool + Sync);

/// What a part is.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// A ring of some `Radius`, with a `Current` and a `Charge`. Its wire is opaque, of `WireRadius`.
    Loop,
    /// The same along a chain of straight pieces, between points that are measured from its centre.
    Wire(&'a [[f64; 3]]),
    /// B = μ₀ `Current` (1 − exp(−r²/`Radius`²)) / 2πr, between ends that are a `Length` apart.
    Column,
    /// B = `Strength` tanh(r/`Width`) exp(−((r − `Radius`)/`Width`)² − (z/`Depth`)²).
    Toroid,
    /// A `Charge` whose density falls as exp(−distance²/`Radius`²).
    Sphere,
    /// A scene in single precision, times a `Scale`, and moved by the centre.
    Grid(&'a Scene<'a>),
    /// The caller's own, which takes the places before the centre's as its values.
    Function {
        /// Its field.
        function: Function<'a>,
        /// About how far from its centre that is strong, in metres. Steps are shortest there.
        reach: f64,
    },
}

impl Shape<'_> {
    /// The values that it has, besides its centre.
    pub const fn values(&self) -> &'static [Value] {
        use Value::*;
        match self {
            Self::Loop => &[Current, Charge, Radius, WireRadius],
            Self::Wire(_) => &[Current, Charge, WireRadius],
            Self::Column => &[Current, Radius, Length],
            Self::Toroid => &[Strength, Radius, Width, Depth],
            Self::Sphere => &[Charge, Radius],
            Self::Grid(_) => &[Scale],
            Self::Function { .. } => Value::ALL.split_at(CentreX as usize).0,
        }
    }
}

/// Copies a wire's `[n][3]` points, in any layout and unit, into as many `corners`.
pub fn read_points(points: Array<'_>, corners: &mut [[f64; 3]]) -> Result<()> {
    let points = points.shaped("points", &[corners.len(), 3])?;
    for (row, corner) in corners.iter_mut().enumerate() {
        *corner = [0, 1, 2].map(|axis| points.get(&[row, axis]));
    }
    Ok(())
}

/// One part of a model.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Part<'a> {
    /// What it is.
    pub shape: Shape<'a>,
    /// Its axis, of any length.
    pub axis: [f64; 3],
    /// Each [`Value`], fixed or as the guess from which a fit starts.
    pub values: [f64; VALUES],
    /// Which of them are fitted. If any of the centre's is, it moves in each direction that the images show.
    pub free: [bool; VALUES],
}

impl<'a> Part<'a> {
    /// One about the z axis at the origin, whose values are all fixed at 0.
    pub const fn new(shape: Shape<'a>) -> Self {
        Self { shape, axis: [0.0, 0.0, 1.0], values: [0.0; VALUES], free: [false; VALUES] }
    }

    /// The same, with a fixed value.
    #[must_use]
    pub const fn with(mut self, name: Value, value: f64) -> Self {
        self.values[name as usize] = value;
        self
    }

    /// The same, with a free value.
    #[must_use]
    pub const fn guessing(mut self, name: Value, value: f64) -> Self {
        self.free[name as usize] = true;
        self.with(name, value)
    }

    /// Whether a value is fitted by its logarithm.
    pub(crate) fn is_size(&self, name: Value) -> bool {
        name.is_size() && !matches!(self.shape, Shape::Function { .. })
    }

    /// Refuses values that are not physical, or that its shape does not have.
    pub fn validate(&self) -> Result<()> {
        check::position("axis", &self.axis)?;
        ensure(norm(self.axis) > 1e-12, ErrorKind::BadValue, "axis", "it must not be zero")?;
        let (own, centre) = self.values.split_at(Value::CentreX as usize);
        check::position("centre", centre)?;
        for (name, &value) in Value::ALL.into_iter().zip(own) {
            if !self.shape.values().contains(&name) {
                let is_idle = value == 0.0 && !self.free[name as usize];
                ensure(is_idle, ErrorKind::BadValue, name.name(), "a part of this kind has none")?;
            } else if self.is_size(name) {
                check::length(name.name(), value)?;
            } else {
                check::within(name.name(), value, -1e30..=1e30, "give a finite number")?;
            }
        }
        match self.shape {
            Shape::Wire(points) => {
                check::within(
                    "the number of points",
                    points.len() as f64,
                    2.0..=MAX_POINTS as f64,
                    "give from 2 to 256",
                )?;
                check::position("points", points.as_flattened())?;
                ensure(
                    points.windows(2).all(|ends| ends[0] != ends[1]),
                    ErrorKind::BadValue,
                    "points",
                    "two in a row are the same",
                )
            }
            Shape::Grid(scene) => {
                ensure(
                    scene.precision() == Precision::F32,
                    ErrorKind::Unsupported,
                    "scene",
                    "prepare it in single precision",
                )?;
                scene.probes::<f32>(([0.0; 3], 1.0)).map(drop)
            }
            Shape::Function { reach, .. } => check::length("reach", reach),
            _ => Ok(()),
        }
    }
}
