//! Tracing particles, and the bare pusher.

use super::*;
use crate::boundary::{
    Environment, Slot, Writes, call, noted, optional, pick, query, required, resolve,
};
use core::ffi::{c_char, c_void};
use core::ops::Range;
use pradkit_core::forward::boris::{self, Particles};
use pradkit_core::forward::trace::{self, Aim, Energies, MAX_WINDOWS, Outputs, Route, Shot};
use pradkit_core::{Array, Error, ErrorKind, Result, Tally};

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
        &|| idle_shot(shot, exposure, false).or(idle_aperture(aperture)),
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
            idle_shot(shot, exposure, false)
                .or(idle_aperture(aperture))
                .or(idle_fields(fields, field_count))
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
    noted(message, message_size, &|| idle_shot(view, core::ptr::null(), true), &mut |callers| {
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
