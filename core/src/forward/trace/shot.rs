//! What a traced exposure takes and gives.

use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::exposure::{Emission, Exposure};
use crate::matter::{Foil, Medium};
use crate::numeric::InstructionSet;
use crate::numeric::space::{along, scale};
use crate::setup::{Aperture, Energies, Setup, Source, Viewpoint};
use core::f64::consts::PI;

/// The most energy windows at the detector.
pub const MAX_WINDOWS: usize = 64;
/// The largest step limit.
pub const MAX_STEPS: u32 = 100_000_000;
/// The columns of [`Outputs::hits`].
pub const HIT_COLUMNS: usize = 8;

/// Where the particles are sent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Aim {
    /// Evenly over the image's area, where the detector's offset puts it.
    #[default]
    Detector,
    /// Evenly over a rectangle of the object's mid-plane, centred on the axis.
    Rectangle {
        /// Its width and height, in metres.
        size: [f64; 2],
    },
    /// Evenly in solid angle.
    Cone {
        /// The half-angle, in radians, up to π.
        half_angle: f64,
    },
}

/// Along which path a deflection is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// The particle's true path.
    #[default]
    Traced,
    /// The undeflected ray, along which the force is integrated.
    Straight,
}

/// A traced exposure, with how it is aimed, stepped and counted. Positions and directions are in the scene's coordinates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shot<'a> {
    /// The distances, the pixel and the beam.
    pub setup: Setup,
    /// The particles in the whole run, over all calls.
    pub protons: u64,
    /// The seed of the run.
    pub seed: u64,
    /// The emitting region.
    pub source: Source,
    /// The spread of energies.
    pub energies: Energies,
    /// Where the particles are sent.
    pub aim: Aim,
    /// The caller's own particles, in place of the source, the energies and the aim:
    /// `[protons][6]`, a position in metres and then γv in m/s.
    pub particles: Option<Array<'a>>,
    /// An obstacle in the beam.
    pub aperture: Option<Aperture>,
    /// What that obstacle is made of, if it is not opaque. Its distance is the aperture's.
    pub aperture_body: Option<&'a Foil>,
    /// Sheets of matter across the beam.
    pub foils: &'a [Foil],
    /// What the density of the scene's grids consists of.
    pub medium: Option<&'a Medium>,
    /// Where the beam's axis meets the mid-plane, in metres.
    pub centre: [f64; 3],
    /// The beam's axis, of any length.
    pub direction: [f64; 3],
    /// The image's y axis is the part of this that is at right angles to the beam.
    pub up: [f64; 3],
    /// The image's centre, from the axis along its x and y, in metres.
    pub detector_offset: [f64; 2],
    /// The detector's rotation about its centre, in radians: about its x axis, then about its y
    /// axis, both right-handed.
    pub detector_tilt: [f64; 2],
    /// Lowest and highest energies at the detector, in joules. With any, the image is
    /// `[window][y][x]`, and a particle counts in each window that holds it.
    pub windows: &'a [[f64; 2]],
    /// A factor on the automatic step, which is each field's own, shortened so that a particle
    /// turns by at most 0.1 rad and changes its momentum by at most 5 %.
    pub step_scale: f64,
    /// Steps after which a particle is trapped; 0 allows about 20 crossings of every field.
    pub max_steps: u32,
    /// The vector instructions. Paths agree to rounding, so a few particles may change pixel.
    pub instruction_set: InstructionSet,
}

impl<'a> Shot<'a> {
    /// An exposure, aimed over an image of `[rows, columns]` as its emission asks, with seed 1.
    pub fn of(exposure: &Exposure<'a>, [rows, columns]: [usize; 2], protons: u64) -> Self {
        let Exposure { view, energies, source, foils, aperture, .. } = *exposure;
        let Viewpoint { setup, direction, up, target } = view;
        let [x, y] = [(0, columns), (1, rows)].map(|(axis, count)| {
            setup.centre[axis].abs() + 0.5 * count as f64 * setup.pixel()[axis]
        });
        let length = setup.source_distance + setup.detector_distance;
        let aim = match exposure.emission {
            Emission::Even => Aim::Detector,
            Emission::Isotropic => Aim::Cone { half_angle: libm::atan2(libm::hypot(x, y), length) },
        };
        let plain = Self::new(Setup { centre: [0.0; 2], ..setup }, protons);
        let detector_offset = setup.centre;
        Self {
            source,
            energies,
            aim,
            aperture,
            foils,
            centre: target,
            direction,
            up,
            detector_offset,
            ..plain
        }
    }

    /// The same shot at an energy so much lower that the two tell a magnetic field from an electric one.
    #[must_use]
    pub fn slowed(mut self) -> Self {
        let beam = &mut self.setup.beam;
        beam.energy = (beam.energy / 9.0).min(0.01 * beam.species.rest_energy());
        self
    }

    /// A point source on the −z axis, aimed over the detector, with seed 1.
    pub const fn new(setup: Setup, protons: u64) -> Self {
        Self {
            setup,
            protons,
            seed: 1,
            source: Source::Point,
            energies: Energies::Single,
            aim: Aim::Detector,
            particles: None,
            aperture: None,
            aperture_body: None,
            foils: &[],
            medium: None,
            centre: [0.0; 3],
            direction: [0.0, 0.0, 1.0],
            up: [0.0, 1.0, 0.0],
            detector_offset: [0.0; 2],
            detector_tilt: [0.0; 2],
            windows: &[],
            step_scale: 1.0,
            max_steps: 0,
            instruction_set: InstructionSet::Auto,
        }
    }

    /// The same view and step, with an ideal source and detector.
    pub(super) fn bare(&self) -> Shot<'static> {
        let Self { centre, direction, up, step_scale, max_steps, instruction_set, .. } = *self;
        Shot {
            centre,
            direction,
            up,
            step_scale,
            max_steps,
            instruction_set,
            ..Shot::new(self.setup, 1)
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.setup.validate()?;
        self.source.validate()?;
        self.energies.validate(self.setup.beam.energy)?;
        match self.aim {
            Aim::Detector => {}
            Aim::Rectangle { size } => {
                size.iter().try_for_each(|&side| check::length("aim size", side))?
            }
            Aim::Cone { half_angle } => {
                let remedy = "a collimated beam fills no cone; aim it over a rectangle";
                ensure(!self.setup.is_collimated(), ErrorKind::Unsupported, "half_angle", remedy)?;
                check::within("half_angle", half_angle, 0.0..=PI, "give radians, from 0 to pi")?
            }
        }
        self.aperture.map(|aperture| aperture.depth(&self.setup)).transpose()?;
        self.view().validate()?;
        check::position("detector_offset", &self.detector_offset)?;
        for tilt in self.detector_tilt {
            check::within("detector_tilt", tilt, -1.5..=1.5, "give radians, from -1.5 to 1.5")?;
        }
        ensure(
            self.windows.len() <= MAX_WINDOWS,
            ErrorKind::TooLarge,
            "windows",
            "give at most 64",
        )?;
        for &[low, high] in self.windows {
            check::within("a window's lowest energy", low, 0.0..=1.0, "give joules, from 0 to 1")?;
            check::within(
                "a window's highest energy",
                high,
                low..=1.0,
                "give joules, above its lowest and up to 1",
            )?;
        }
        check::within(
            "step_scale",
            self.step_scale,
            1e-3..=100.0,
            "give a factor from 0.001 to 100",
        )?;
        check::within(
            "max_steps",
            self.max_steps.into(),
            0.0..=MAX_STEPS.into(),
            "give at most 1e8",
        )
    }

    /// The image's centre from the axis, on the detector.
    pub(super) fn image_centre(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.setup.centre[axis] + self.detector_offset[axis])
    }

    fn view(&self) -> Viewpoint {
        Viewpoint { setup: self.setup, direction: self.direction, up: self.up, target: self.centre }
    }

    /// The image's x and y and the beam's axis, as unit vectors.
    pub(super) fn axes(&self) -> [[f64; 3]; 3] {
        self.view().axes()
    }

    /// The same for the tilted detector, whose third axis is its normal.
    pub(super) fn detector_axes(&self) -> [[f64; 3]; 3] {
        let turn = |a: [f64; 3], b: [f64; 3], angle: f64| {
            let (sin, cos) = libm::sincos(angle);
            (along(scale(a, cos), b, sin), along(scale(b, cos), a, -sin))
        };
        let [x, y, z] = self.axes();
        let (y, z) = turn(y, z, self.detector_tilt[0]);
        let (z, x) = turn(z, x, self.detector_tilt[1]);
        [x, y, z]
    }
}

/// The outputs of an exposure.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// Counts, `[y][x]` or `[window][y][x]`, which the call adds to.
    pub image: ArrayMut<'a>,
    /// A row for each particle of the range: x and y where its first line of flight meets the
    /// mid-plane; x and y on the detector; its deflection along x and y; its final energy; and its
    /// [`Fate`](crate::Fate). Columns 2 to 5 are zero unless it reached the detector's plane.
    pub hits: Option<ArrayMut<'a>>,
}

impl<'a> Outputs<'a> {
    /// Asks for the image alone.
    pub const fn new(image: ArrayMut<'a>) -> Self {
        Self { image, hits: None }
    }

    /// The outputs with the image as `[window][y][x]`, and its frame.
    pub(super) fn checked(&self, shot: &Shot<'_>, count: u64) -> Result<(Self, Frame)> {
        let image = self.image.counts("image")?.raised(3);
        let frame = Frame::new("image", image.shape()[1], image.shape()[2])?;
        let image =
            image.shaped("image", &[shot.windows.len().max(1), frame.rows, frame.columns])?;
        let rows = usize::try_from(count).unwrap_or(usize::MAX);
        let hits = self.hits.map(|array| array.reals("hits", &[rows, HIT_COLUMNS])).transpose()?;
        hits.map_or(Ok(()), |array| array.counts("hits").map(|_| ()))?;
        Ok((Self { image, hits }, frame))
    }
}
