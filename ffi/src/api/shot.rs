//! What a traced exposure takes and gives.

use super::*;
use crate::boundary::optional;
use pradkit_core::Fate;
use pradkit_core::forward::trace::{self};

/// Energy spectra: all particles have the set-up's energy.
pub const PRADKIT_ENERGIES_SINGLE: i32 = 0;
/// A Gaussian about the set-up's energy.
pub const PRADKIT_ENERGIES_GAUSSIAN: i32 = 1;
/// exp(-E/temperature) between two cut-offs.
pub const PRADKIT_ENERGIES_EXPONENTIAL: i32 = 2;

/// Aims: evenly over the image's area.
pub const PRADKIT_AIM_DETECTOR: i32 = 0;
/// Evenly over a rectangle of the object's mid-plane.
pub const PRADKIT_AIM_RECTANGLE: i32 = 1;
/// Evenly in solid angle.
pub const PRADKIT_AIM_CONE: i32 = 2;

/// Routes to a deflection: the particle's true path.
pub const PRADKIT_ROUTE_TRACED: i32 = 0;
/// The undeflected ray, along which the force is integrated.
pub const PRADKIT_ROUTE_STRAIGHT: i32 = 1;

/// Fates: the particle landed on the image.
pub const PRADKIT_FATE_DETECTED: i32 = 0;
/// It crossed the detector's plane outside the image.
pub const PRADKIT_FATE_MISSED: i32 = 1;
/// The aperture stopped it.
pub const PRADKIT_FATE_BLOCKED: i32 = 2;
/// It left the field heading away from the detector's plane.
pub const PRADKIT_FATE_TURNED_BACK: i32 = 3;
/// It was still in the field at the step limit.
pub const PRADKIT_FATE_TRAPPED: i32 = 4;
/// It landed on the image, with an energy outside every window.
pub const PRADKIT_FATE_FILTERED: i32 = 5;
/// It came to rest in matter.
pub const PRADKIT_FATE_STOPPED: i32 = 6;

/// The columns of a table of hits.
pub const PRADKIT_HIT_COLUMNS: i32 = 8;
const _: () = assert!(
    PRADKIT_HIT_COLUMNS as usize == trace::HIT_COLUMNS
        && PRADKIT_FATE_FILTERED == Fate::Filtered as i32
);

/// One exposure. Lengths are in metres, energies in joules and angles in radians.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_shot {
    /// Its sizeof.
    pub size: usize,
    /// The particles in the whole run, over all calls.
    pub protons: i64,
    /// The seed of the run.
    pub seed: i64,
    /// The radius of a uniformly emitting sphere.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian source.
    pub source_fwhm: f64,
    /// The standard deviation of Gaussian energies.
    pub energy_spread: f64,
    /// The energy over which an exponential spectrum falls e-fold.
    pub temperature: f64,
    /// Its lower cut-off.
    pub lowest_energy: f64,
    /// Its upper cut-off.
    pub highest_energy: f64,
    /// The width and height of PRADKIT_AIM_RECTANGLE.
    pub aim_size: [f64; 2],
    /// The half-angle of PRADKIT_AIM_CONE.
    pub half_angle: f64,
    /// Where the beam's axis meets the mid-plane.
    pub centre: [f64; 3],
    /// The beam's axis, of any length.
    pub direction: [f64; 3],
    /// The image's y axis is the part of this that is at right angles to the beam.
    pub up: [f64; 3],
    /// The image's centre, from the axis along its x and y.
    pub detector_offset: [f64; 2],
    /// The detector's rotation about its x axis, then about its y axis.
    pub detector_tilt: [f64; 2],
    /// A factor on the automatic step.
    pub step_scale: f64,
    /// A PRADKIT_ENERGIES_ constant.
    pub energies: i32,
    /// A PRADKIT_AIM_ constant.
    pub aim: i32,
    /// Steps after which a particle is trapped; 0 allows about 20 crossings of every field.
    pub max_steps: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
}

impl Default for pradkit_shot {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            protons: 0,
            seed: 1,
            source_radius: 0.0,
            source_fwhm: 0.0,
            energy_spread: 0.0,
            temperature: 0.0,
            lowest_energy: 0.0,
            highest_energy: 0.0,
            aim_size: [0.0; 2],
            half_angle: 0.0,
            centre: [0.0; 3],
            direction: [0.0, 0.0, 1.0],
            up: [0.0, 1.0, 0.0],
            detector_offset: [0.0; 2],
            detector_tilt: [0.0; 2],
            step_scale: 1.0,
            energies: PRADKIT_ENERGIES_SINGLE,
            aim: PRADKIT_AIM_DETECTOR,
            max_steps: 0,
            instruction_set: PRADKIT_AUTO,
        }
    }
}

/// The arrays of an exposure. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_exposure {
    /// Its sizeof.
    pub size: usize,
    /// Counts, [y][x] or [window][y][x], which the call adds to. Clear them first.
    pub image: pradkit_output,
    /// [count][8]: x and y where a particle's first line of flight meets the mid-plane; x and y on
    /// the detector; its deflection along x and y; its final energy; its PRADKIT_FATE_ constant.
    pub hits: pradkit_optional_output,
    /// [protons][6], in place of the source: a position, then gamma times the velocity in m/s.
    pub particles: pradkit_optional_input,
    /// [n][2], up to 64: the lowest and highest energy that each layer of the image counts.
    pub windows: pradkit_optional_input,
}

/// What became of the particles. The fates add up to `launched`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_tally {
    /// Its sizeof.
    pub size: usize,
    /// All particles of this call.
    pub launched: i64,
    /// See PRADKIT_FATE_DETECTED.
    pub detected: i64,
    /// See PRADKIT_FATE_MISSED.
    pub missed: i64,
    /// See PRADKIT_FATE_BLOCKED.
    pub blocked: i64,
    /// See PRADKIT_FATE_TURNED_BACK.
    pub turned_back: i64,
    /// See PRADKIT_FATE_TRAPPED.
    pub trapped: i64,
    /// See PRADKIT_FATE_FILTERED.
    pub filtered: i64,
    /// Detected particles that the image lacks, because its element type could count no higher.
    pub saturated: i64,
    /// See PRADKIT_FATE_STOPPED.
    pub stopped: i64,
}

/// The caller's particles and the fields at them, each [n][3]. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_particles {
    /// Its sizeof.
    pub size: usize,
    /// Gamma times the velocity, in m/s.
    pub momenta: pradkit_output,
    /// In metres. If absent, only the momenta change.
    pub positions: pradkit_optional_output,
    /// B, in tesla.
    pub magnetic: pradkit_optional_input,
    /// E, in V/m.
    pub electric: pradkit_optional_input,
}

/// `is_ideal` where only the view and the step count.
pub(super) unsafe fn idle_shot(
    shot: *const pradkit_shot,
    exposure: *const pradkit_exposure,
    is_ideal: bool,
) -> idle::Sentence {
    let (shot, exposure) = (optional("", shot).ok()?, optional("", exposure).ok()?);
    let has_source = idle::is_set(&[shot.source_radius, shot.source_fwhm])
        || shot.energies != PRADKIT_ENERGIES_SINGLE
        || shot.aim != PRADKIT_AIM_DETECTOR;
    idle::first([
        (
            idle::is_set(&[shot.energy_spread]) && shot.energies != PRADKIT_ENERGIES_GAUSSIAN,
            "energy_spread has no effect unless energies is PRADKIT_ENERGIES_GAUSSIAN.",
        ),
        (
            idle::is_set(&[shot.temperature, shot.lowest_energy, shot.highest_energy])
                && shot.energies != PRADKIT_ENERGIES_EXPONENTIAL,
            "temperature and its cut-offs have no effect unless energies is PRADKIT_ENERGIES_EXPONENTIAL.",
        ),
        (
            idle::is_set(&shot.aim_size) && shot.aim != PRADKIT_AIM_RECTANGLE,
            "aim_size has no effect unless aim is PRADKIT_AIM_RECTANGLE.",
        ),
        (
            idle::is_set(&[shot.half_angle]) && shot.aim != PRADKIT_AIM_CONE,
            "half_angle has no effect unless aim is PRADKIT_AIM_CONE.",
        ),
        (
            has_source && idle::is_given(&[exposure.particles]),
            "The source's size, energies and aim have no effect where particles are given.",
        ),
        (
            is_ideal
                && (has_source
                    || idle::is_set(&shot.detector_offset)
                    || idle::is_set(&shot.detector_tilt)),
            "The source's size, energies and aim, and the detector's offset and tilt, have no effect on a deflection.",
        ),
    ])
}
