//! Tracing particles, and the bare pusher.

use super::*;
use crate::boundary::{
    Environment, Slot, Writes, call, noted, optional, pick, query, required, resolve,
};
use core::ffi::{c_char, c_void};
use core::ops::Range;
use pradkit_core::forward::boris::{self, Particles};
use pradkit_core::forward::trace::{self, Aim, Energies, MAX_WINDOWS, Outputs, Route, Shot};
use pradkit_core::{Array, Error, ErrorKind, Fate, Result, Tally};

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

/// Reports a tally, and gives the status that goes with it.
pub(super) fn account(slot: Slot<pradkit_tally>, tally: Tally) -> i32 {
    let Tally {
        launched,
        detected,
        missed,
        blocked,
        turned_back,
        trapped,
        filtered,
        saturated,
        ..
    } = tally;
    let [launched, detected, missed, blocked, turned_back, trapped, filtered, saturated] =
        [launched, detected, missed, blocked, turned_back, trapped, filtered, saturated]
            .map(|count| count as i64);
    slot.fill(pradkit_tally {
        size: 0,
        launched,
        detected,
        missed,
        blocked,
        turned_back,
        trapped,
        filtered,
        saturated,
        stopped: tally.stopped as i64,
    });
    if saturated > 0 { PRADKIT_SATURATED } else { PRADKIT_OK }
}

pub(super) fn range(first: i64, length: i64) -> Result<Range<u64>> {
    let first: u64 = count("first", first)?;
    Ok(first..first + count::<u64>("count", length)?)
}

unsafe fn read_shot<'a>(setup: *const pradkit_setup, given: pradkit_shot) -> Result<Shot<'a>> {
    let mut shot = Shot::new(read_setup(setup)?, count("protons", given.protons)?);
    shot.source = source(given.source_radius, given.source_fwhm)?;
    shot.energies = pick!("energies", given.energies;
        PRADKIT_ENERGIES_SINGLE => Energies::Single,
        PRADKIT_ENERGIES_GAUSSIAN => Energies::Gaussian { spread: given.energy_spread },
        PRADKIT_ENERGIES_EXPONENTIAL => Energies::Exponential {
            temperature: given.temperature,
            lowest: given.lowest_energy,
            highest: given.highest_energy,
        },
    )?;
    shot.aim = pick!("aim", given.aim;
        PRADKIT_AIM_DETECTOR => Aim::Detector,
        PRADKIT_AIM_RECTANGLE => Aim::Rectangle { size: given.aim_size },
        PRADKIT_AIM_CONE => Aim::Cone { half_angle: given.half_angle },
    )?;
    (shot.centre, shot.direction, shot.up) = (given.centre, given.direction, given.up);
    (shot.detector_offset, shot.detector_tilt) = (given.detector_offset, given.detector_tilt);
    (shot.seed, shot.step_scale, shot.max_steps) =
        (given.seed as u64, given.step_scale, count("max_steps", given.max_steps)?);
    shot.instruction_set = instruction_set(given.instruction_set)?;
    Ok(shot)
}

fn read_windows(table: Array<'_>) -> Result<heapless::Vec<[f64; 2], MAX_WINDOWS>> {
    let refuse = |kind| Error::new(kind, "windows", "give from 1 to 64 rows, each of two energies");
    let mut windows = heapless::Vec::new();
    let (rank, rows) = match *table.shape() {
        [2] => (1, 1),
        [rows, 2] if rows > 0 => (2, rows),
        _ => return Err(refuse(ErrorKind::ShapeMismatch)),
    };
    for row in 0..rows {
        let bounds =
            [0, 1].map(|column| table.value(&[row, column][2 - rank..]).unwrap_or(f64::NAN));
        windows.push(bounds).map_err(|_| refuse(ErrorKind::TooLarge))?;
    }
    Ok(windows)
}

/// What `pradkit_trace` and `pradkit_simulate` share.
struct Request {
    setup: *const pradkit_setup,
    shot: *const pradkit_shot,
    aperture: *const pradkit_aperture,
    exposure: *const pradkit_exposure,
    tally: *mut pradkit_tally,
    layers: (*const pradkit_layer, usize),
}

impl Request {
    /// Traces `range`, or all. `scene` gives the storage once every output has been claimed.
    unsafe fn run<'s>(
        &self,
        writes: &mut Writes,
        range: Option<Range<u64>>,
        (workspace, callers): (&mut [u8], Environment),
        scene: impl FnOnce(&Writes) -> Result<&'s [u8]>,
    ) -> Result<i32> {
        let (given, tally) =
            (required("exposure", self.exposure)?, writes.report("tally", self.tally)?);
        let mut outputs = Outputs::new(writes.required("image", &given.image)?);
        outputs.hits = writes.optional("hits", &given.hits)?;
        let windows = writes
            .reads()
            .optional("windows", &given.windows)?
            .map(read_windows)
            .transpose()?
            .unwrap_or_default();
        let mut shot = read_shot(self.setup, required("shot", self.shot)?)?;
        shot.particles = writes.reads().optional("particles", &given.particles)?;
        (shot.aperture, shot.windows) = (read_aperture(self.aperture)?, &windows);
        let matter = Obstacles::new(&writes.reads(), self.layers.0, self.layers.1)?;
        (shot.foils, shot.aperture_body, shot.medium) =
            (&matter.foils, matter.aperture.as_ref(), matter.medium.as_ref());
        let range = range.unwrap_or(0..shot.protons);
        Ok(account(
            tally,
            with_scene(scene(writes)?, callers, |scene| {
                trace::run(scene, &shot, range, &outputs, workspace)
            })?,
        ))
    }
}

/// The bytes of workspace for one call that traces, whatever the number of particles.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_trace_workspace_size() -> usize {
    trace::workspace_size()
}

/// Traces `count` of the shot's particles from index `first`, and adds them to the image. Any split
/// among threads or ranks gives the same counts. If a field's function gives a value that is not
/// finite, the call fails and the outputs hold the particles traced until then.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_trace(
    scene: *const c_void,
    scene_size: usize,
    setup: *const pradkit_setup,
    shot: *const pradkit_shot,
    aperture: *const pradkit_aperture,
    first: i64,
    count: i64,
    exposure: *const pradkit_exposure,
    tally: *mut pradkit_tally,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    pradkit_trace_matter(
        scene,
        scene_size,
        setup,
        shot,
        aperture,
        core::ptr::null(),
        0,
        first,
        count,
        exposure,
        tally,
        workspace,
        workspace_size,
        message,
        message_size,
    )
}

/// `pradkit_trace` through matter: up to 8 foils, the aperture's material, and the medium of the
/// scene's density. It slows, straggles and scatters the particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_trace_matter(
    scene: *const c_void,
    scene_size: usize,
    setup: *const pradkit_setup,
    shot: *const pradkit_shot,
    aperture: *const pradkit_aperture,
    layers: *const pradkit_layer,
    layer_count: usize,
    first: i64,
    count: i64,
    exposure: *const pradkit_exposure,
    tally: *mut pradkit_tally,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(
        message,
        message_size,
        &|| idle::shot(shot, exposure, false).or(idle::aperture(aperture)),
        &mut |callers| {
            resolve(|writes| {
                let (request, workspace) = (
                    Request {
                        setup,
                        shot,
                        aperture,
                        exposure,
                        tally,
                        layers: (layers, layer_count),
                    },
                    writes.bytes("workspace", workspace, workspace_size)?,
                );
                request.run(writes, Some(range(first, count)?), (workspace, callers), |writes| {
                    writes.reads().bytes("scene", scene, scene_size)
                })
            })
        },
    )
}

/// The bytes of workspace for `pradkit_simulate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_simulate_workspace_size(
    fields: *const pradkit_field,
    field_count: usize,
) -> usize {
    query(&mut || Ok(scene_size(fields, field_count, PRADKIT_AUTO)? + trace::workspace_size()))
}

/// Prepares a scene and traces the whole shot through it, in one call and on one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_simulate(
    fields: *const pradkit_field,
    field_count: usize,
    setup: *const pradkit_setup,
    shot: *const pradkit_shot,
    aperture: *const pradkit_aperture,
    exposure: *const pradkit_exposure,
    tally: *mut pradkit_tally,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(
        message,
        message_size,
        &|| {
            idle::shot(shot, exposure, false)
                .or(idle::aperture(aperture))
                .or(idle::fields(fields, field_count))
        },
        &mut |callers| {
            resolve(|writes| {
                let workspace = writes.bytes("workspace", workspace, workspace_size)?;
                if workspace.len()
                    < scene_size(fields, field_count, PRADKIT_AUTO)? + trace::workspace_size()
                {
                    return Err(Error::new(
                        ErrorKind::WorkspaceTooSmall,
                        "workspace",
                        "it is too short; use the size query",
                    ));
                }
                let (workspace, storage) = workspace.split_at_mut(trace::workspace_size());
                Request { setup, shot, aperture, exposure, tally, layers: (core::ptr::null(), 0) }
                    .run(writes, None, (workspace, callers), |writes| {
                        prepare(&writes.reads(), fields, field_count, PRADKIT_AUTO, storage)
                            .map(|()| &*storage)
                    })
            })
        },
    )
}

/// Writes the deflection, in radians, of a particle that is aimed at each pixel of the object's
/// grid. `route` is a PRADKIT_ROUTE_ constant. Of `view`, only the direction and the step are used.
/// A particle that is trapped or turned back leaves zero, and is counted in the tally.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_trace_deflection(
    scene: *const c_void,
    scene_size: usize,
    setup: *const pradkit_setup,
    view: *const pradkit_shot,
    route: i32,
    deflection_x: pradkit_output,
    deflection_y: pradkit_output,
    tally: *mut pradkit_tally,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    let whole = None;
    map_deflection(
        (scene, scene_size),
        (setup, view, route),
        (whole, [deflection_x, deflection_y]),
        tally,
        (workspace, workspace_size),
        (message, message_size),
    )
}

/// `pradkit_trace_deflection` for a part of the grid, so that threads or ranks can share it. The
/// outputs hold the rows from `first_row` on, counted from 0, of a grid that has `rows`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_trace_deflection_rows(
    scene: *const c_void,
    scene_size: usize,
    setup: *const pradkit_setup,
    view: *const pradkit_shot,
    route: i32,
    first_row: usize,
    rows: usize,
    deflection_x: pradkit_output,
    deflection_y: pradkit_output,
    tally: *mut pradkit_tally,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    let part = Some([first_row, rows]);
    map_deflection(
        (scene, scene_size),
        (setup, view, route),
        (part, [deflection_x, deflection_y]),
        tally,
        (workspace, workspace_size),
        (message, message_size),
    )
}

unsafe fn map_deflection(
    (scene, scene_size): (*const c_void, usize),
    (setup, view, route): (*const pradkit_setup, *const pradkit_shot, i32),
    (part, [deflection_x, deflection_y]): (Option<[usize; 2]>, [pradkit_output; 2]),
    tally: *mut pradkit_tally,
    (workspace, workspace_size): (*mut c_void, usize),
    (message, message_size): (*mut c_char, usize),
) -> i32 {
    noted(message, message_size, &|| idle::shot(view, core::ptr::null(), true), &mut |callers| {
        let shot = read_shot(setup, optional("view", view)?)?;
        let route = pick!("route", route;
            PRADKIT_ROUTE_TRACED => Route::Traced, PRADKIT_ROUTE_STRAIGHT => Route::Straight)?;
        resolve(|writes| {
            let (workspace, tally) = (
                writes.bytes("workspace", workspace, workspace_size)?,
                writes.report("tally", tally)?,
            );
            let deflection = [
                writes.required("deflection_x", &deflection_x)?,
                writes.required("deflection_y", &deflection_y)?,
            ];
            let storage = writes.reads().bytes("scene", scene, scene_size)?;
            Ok(account(
                tally,
                with_scene(storage, callers, |scene| match part {
                    Some(part) => {
                        trace::deflection_rows(scene, &shot, route, part, deflection, workspace)
                    }
                    None => trace::deflection(scene, &shot, route, deflection, workspace),
                })?,
            ))
        })
    })
}

/// One relativistic Boris step of `time_step` seconds: the momenta go from half a step before the
/// positions to half a step after, and then the positions advance. A charge and a mass that are
/// both 0 stand for protons.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_boris_push(
    charge: f64,
    mass: f64,
    time_step: f64,
    particles: *const pradkit_particles,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let given = required("particles", particles)?;
        let particles = resolve(|writes| {
            let mut particles = Particles::new(writes.required("momenta", &given.momenta)?);
            particles.positions = writes.optional("positions", &given.positions)?;
            particles.magnetic = writes.reads().optional("magnetic", &given.magnetic)?;
            particles.electric = writes.reads().optional("electric", &given.electric)?;
            Ok(particles)
        })?;
        boris::push(species(charge, mass), time_step, &particles, Default::default())
            .map(|()| PRADKIT_OK)
    })
}
