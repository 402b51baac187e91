//! What a reconstruction takes and gives.

use crate::array::{ArrayMut, Frame};
use crate::diagnose::Diagnosis;
use crate::error::{Result, check};
use crate::numeric::{InstructionSet, Precision};
use crate::setup::Setup;
use crate::setup::rays::Rays;
use crate::verdict::Caveats;

/// The most pixels along a side that [`Scheme::Parabolic`] accepts; it takes O(side²) steps.
pub const MAX_PARABOLIC_SIDE: usize = 512;

/// How the Monge-Ampère equation is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// A fixed-point iteration on the map from detector to object: some ten Poisson solves.
    #[default]
    InverseMap,
    /// The paper's explicit time stepping, with a stable step chosen automatically.
    Parabolic,
    /// One Poisson solve, valid at low contrast.
    Linear,
}

/// The field that is taken to have caused the deflection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldKind {
    /// ∫B dz in T·m, with ∫j_z dz in A/m.
    #[default]
    Magnetic,
    /// ∫E dz in volts, with the charge ∫ρ dz in C/m² in place of the current.
    Electric,
}

/// Choices for a reconstruction. The defaults need no tuning.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The solver.
    pub scheme: Scheme,
    /// The field to report.
    pub field_kind: FieldKind,
    /// Stop once the residual is this small.
    pub tolerance: f64,
    /// Stop after this many steps; 0 picks a limit to suit the scheme.
    pub max_iterations: u32,
    /// A uniform flux added to the image and the reference, as a share of their mean.
    pub shadow_flux: f64,
    /// Use under a third of the workspace, at the price of more steps.
    pub lean: bool,
    /// Take every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    /// A build without the `oblique` feature is always paraxial.
    pub paraxial: bool,
    /// The working precision.
    pub precision: Precision,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
}

impl Options {
    /// The defaults, for use in constants.
    pub const DEFAULT: Self = Self {
        scheme: Scheme::InverseMap,
        field_kind: FieldKind::Magnetic,
        tolerance: 1e-3,
        max_iterations: 0,
        shadow_flux: 0.0,
        lean: false,
        paraxial: false,
        precision: Precision::DEFAULT,
        instruction_set: InstructionSet::Auto,
    };

    /// The rays that the field is corrected for.
    pub(crate) fn rays(&self, setup: &Setup, frame: Frame) -> Rays {
        if self.paraxial || !cfg!(feature = "oblique") {
            return Rays::default();
        }
        Rays::new(setup, frame, self.field_kind == FieldKind::Electric)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check::within("tolerance", self.tolerance, 1e-15..=1.0, "give a value from 1e-15 to 1")?;
        check::within("shadow_flux", self.shadow_flux, 0.0..=10.0, "give a share from 0 to 10")
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The outputs of a reconstruction, each optional. All have the image's shape, hold `f64` or
/// `f32`, and lie on the object's grid: the image's, divided by the magnification.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Maps<'a> {
    /// The path-integrated field along x: see [`FieldKind`].
    pub field_x: Option<ArrayMut<'a>>,
    /// The path-integrated field along y.
    pub field_y: Option<ArrayMut<'a>>,
    /// The deflection along x: the change of the ray's slope, which at small angles is in radians.
    pub deflection_x: Option<ArrayMut<'a>>,
    /// The deflection along y, in radians.
    pub deflection_y: Option<ArrayMut<'a>>,
    /// The potential whose gradient is the deflection, in metres, with zero mean.
    pub potential: Option<ArrayMut<'a>>,
    /// The path-integrated current: see [`FieldKind`].
    pub current: Option<ArrayMut<'a>>,
    /// The determinant of the mapping's Jacobian matrix; 1 where nothing is focused.
    pub jacobian: Option<ArrayMut<'a>>,
    /// The solver's state, which starts a run on a similar image close to its answer.
    pub next_start: Option<ArrayMut<'a>>,
}

impl<'a> Maps<'a> {
    /// Asks for the path-integrated field alone.
    pub fn field(x: ArrayMut<'a>, y: ArrayMut<'a>) -> Self {
        Self { field_x: Some(x), field_y: Some(y), ..Self::default() }
    }

    /// Asks for the deflection alone.
    pub fn deflection(x: ArrayMut<'a>, y: ArrayMut<'a>) -> Self {
        Self { deflection_x: Some(x), deflection_y: Some(y), ..Self::default() }
    }
}

/// How a reconstruction went. Two reports are equal if their runs were, checked or not.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Whether the residual reached the tolerance.
    pub converged: bool,
    /// Whether a further step would do nothing: converged, stalled or out of steps.
    pub done: bool,
    /// The steps taken.
    pub iterations: u32,
    /// The rms change of the equation's right-hand side in the last step.
    pub residual: f64,
    /// Reasons to distrust the result.
    pub caveats: Caveats,
    /// The mean of the pixels that were used.
    pub mean_counts: f64,
    /// The pixels that were masked or NaN.
    pub masked_pixels: usize,
    /// The rms deflection, in radians; known once the run is finished.
    pub rms_deflection: f64,
    /// The doubts and the error budget. A stepped run has them once it is
    /// [diagnosed](super::Reconstruction::diagnose).
    pub diagnosis: Diagnosis,
}

impl PartialEq for Report {
    fn eq(&self, other: &Self) -> bool {
        let run = |report: &Self| {
            let figures = [report.residual, report.mean_counts, report.rms_deflection];
            (
                report.converged,
                report.done,
                report.iterations,
                report.caveats.without(Caveats::PROVISIONAL),
                report.masked_pixels,
                figures,
            )
        };
        run(self) == run(other)
    }
}
