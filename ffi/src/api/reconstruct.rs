//! From an image to the path-integrated field.

use super::*;
use crate::boundary::{
    Reads, Writes, absent, borrow, call, optional, pick, query, required, resolve,
};
use core::ffi::{c_char, c_void};
use pradkit_core::Result;
use pradkit_core::diagnose::Diagnosis;
use pradkit_core::reconstruct::{
    self, FieldKind, Images, Maps, Options, Reconstruction, Report, Scheme,
};

/// Schemes: a fixed-point iteration on the map from detector to object.
pub const PRADKIT_SCHEME_INVERSE_MAP: i32 = 0;
/// The paper's explicit time stepping, up to 512 pixels a side.
pub const PRADKIT_SCHEME_PARABOLIC: i32 = 1;
/// One Poisson solve, valid at low contrast.
pub const PRADKIT_SCHEME_LINEAR: i32 = 2;

/// Field kinds: the integral of B along the beam in T m, with that of j_z in A/m.
pub const PRADKIT_KIND_MAGNETIC: i32 = 0;
/// The integral of E in volts, with that of the charge density in C/m^2.
pub const PRADKIT_KIND_ELECTRIC: i32 = 1;

/// Choices for a reconstruction. The defaults need no tuning.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_reconstruct_options {
    /// Its sizeof.
    pub size: usize,
    /// Stop once the residual is this small.
    pub tolerance: f64,
    /// A uniform flux added to the image and the reference, as a share of their mean.
    pub shadow_flux: f64,
    /// A PRADKIT_SCHEME_ constant.
    pub scheme: i32,
    /// A PRADKIT_KIND_ constant.
    pub field_kind: i32,
    /// Stop after this many steps; 0 picks a limit to suit the scheme.
    pub max_iterations: i32,
    /// Non-zero uses under a third of the workspace, at the price of more steps.
    pub lean: i32,
    /// PRADKIT_F64 or PRADKIT_F32. PRADKIT_AUTO is the wider that the build has.
    pub precision: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
}

impl Default for pradkit_reconstruct_options {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            tolerance: Options::DEFAULT.tolerance,
            shadow_flux: Options::DEFAULT.shadow_flux,
            scheme: PRADKIT_SCHEME_INVERSE_MAP,
            field_kind: PRADKIT_KIND_MAGNETIC,
            max_iterations: 0,
            lean: 0,
            precision: PRADKIT_AUTO,
            instruction_set: PRADKIT_AUTO,
        }
    }
}

/// The inputs of a reconstruction, all of the image's shape. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_images {
    /// Its sizeof.
    pub size: usize,
    /// Counts on the detector. NaN marks a dead pixel.
    pub image: pradkit_input,
    /// The image without the object, on any scale. Uniform if absent.
    pub reference: pradkit_optional_input,
    /// Non-zero marks a pixel to exclude.
    pub mask: pradkit_optional_input,
    /// A known deflection along x, in radians, which opens the boundary. Only the outermost pixels
    /// are needed; further in, NaN or zero means unknown.
    pub edge_deflection_x: pradkit_optional_input,
    /// The same along y. Give both or neither.
    pub edge_deflection_y: pradkit_optional_input,
    /// The `next_start` of a similar image.
    pub warm_start: pradkit_optional_input,
}

/// The outputs of a reconstruction, in double or float and of the image's shape. They lie on the
/// object's grid: the image's, divided by the magnification. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_maps {
    /// Its sizeof.
    pub size: usize,
    /// The path-integrated field along x, in T m or volts.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The deflection along x, in radians.
    pub deflection_x: pradkit_optional_output,
    /// The same along y.
    pub deflection_y: pradkit_optional_output,
    /// The potential whose gradient is the deflection, in metres.
    pub potential: pradkit_optional_output,
    /// The path-integrated current in A/m, or charge in C/m^2.
    pub current: pradkit_optional_output,
    /// The determinant of the mapping's Jacobian matrix.
    pub jacobian: pradkit_optional_output,
    /// The solver's state, as the `warm_start` of a similar image.
    pub next_start: pradkit_optional_output,
}

/// How a reconstruction went.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_report {
    /// Its sizeof.
    pub size: usize,
    /// The rms change of the equation's right-hand side in the last step.
    pub residual: f64,
    /// The mean of the pixels that were used.
    pub mean_counts: f64,
    /// The rms deflection, in radians; known once the run is finished.
    pub rms_deflection: f64,
    /// The pixels that were masked or NaN.
    pub masked_pixels: i64,
    /// The steps taken.
    pub iterations: i32,
    /// Whether the residual reached the tolerance.
    pub converged: i32,
    /// Whether a further step would do nothing.
    pub done: i32,
    /// PRADKIT_CAVEAT_ bits.
    pub caveats: i32,
    /// A PRADKIT_CLAIM_ constant. This and what follows are zero until the checks have run.
    pub claim: i32,
    /// How many doubts matter.
    pub doubt_count: i32,
    /// Their PRADKIT_DOUBT_ constants, worst first. `pradkit_diagnosis` says more of each.
    pub doubt: [i32; 4],
    /// The field's rms where the beam is, in T m or volts.
    pub field_rms: f64,
    /// The rms error of the field from noise, the beam and the edge, and their total.
    pub error: [f64; 4],
}

/// How many doubts matter, and their constants.
pub(crate) fn worst(diagnosis: &Diagnosis) -> (i32, [i32; 4]) {
    let mut worst = (0, [0; 4]);
    for (slot, doubt) in worst.1.iter_mut().zip(diagnosis.doubts()) {
        *slot = doubt.kind as i32;
        worst.0 += 1;
    }
    worst
}

/// [`pradkit_report`] for a run that is not checked, so that firmware need not link the checks.
struct Progress<'a>(&'a Report);

impl From<Progress<'_>> for pradkit_report {
    fn from(Progress(report): Progress<'_>) -> Self {
        Self {
            residual: report.residual,
            mean_counts: report.mean_counts,
            rms_deflection: report.rms_deflection,
            masked_pixels: report.masked_pixels as i64,
            iterations: report.iterations as i32,
            converged: report.converged.into(),
            done: report.done.into(),
            caveats: report.caveats.bits() as i32,
            ..Self::default()
        }
    }
}

impl From<Report> for pradkit_report {
    fn from(report: Report) -> Self {
        let (diagnosis, (doubt_count, doubt)) = (&report.diagnosis, worst(&report.diagnosis));
        let (claim, field_rms, error) =
            (plain_claim(diagnosis.claim), diagnosis.field_rms, parts(diagnosis.budget));
        Self { claim, doubt_count, doubt, field_rms, error, ..Progress(&report).into() }
    }
}

pub(crate) fn convergence(converged: bool) -> i32 {
    if converged { PRADKIT_OK } else { PRADKIT_NOT_CONVERGED }
}

pub(crate) unsafe fn read_reconstruct_options(
    options: *const pradkit_reconstruct_options,
) -> Result<Options> {
    let (given, mut options) = (optional("reconstruct options", options)?, Options::DEFAULT);
    options.scheme = pick!("scheme", given.scheme;
        PRADKIT_SCHEME_INVERSE_MAP => Scheme::InverseMap,
        PRADKIT_SCHEME_PARABOLIC => Scheme::Parabolic,
        PRADKIT_SCHEME_LINEAR => Scheme::Linear,
    )?;
    options.field_kind = pick!("field_kind", given.field_kind;
        PRADKIT_KIND_MAGNETIC => FieldKind::Magnetic,
        PRADKIT_KIND_ELECTRIC => FieldKind::Electric,
    )?;
    (options.tolerance, options.shadow_flux, options.lean) =
        (given.tolerance, given.shadow_flux, given.lean != 0);

    options.max_iterations = count("max_iterations", given.max_iterations)?;
    options.precision = precision(given.precision, options.precision)?;
    options.instruction_set = instruction_set(given.instruction_set)?;
    Ok(options)
}

/// This and [`claim_maps`] fill the caller's variable: returning copies would overrun the stack
/// that firmware allows. So would the frame of [`Reads::required`].
#[inline(never)]
pub(crate) unsafe fn read_images<'a, 'b>(
    reads: &Reads<'_>,
    images: *const pradkit_images,
    slot: &'b mut Option<Images<'a>>,
) -> Result<&'b Images<'a>> {
    let given = required("images", images);
    let given = borrow(&given)?;
    let images =
        slot.insert(Images::new(reads.optional("image", &given.image)?.ok_or(absent("image"))?));
    images.reference = reads.optional("reference", &given.reference)?;
    images.mask = reads.optional("mask", &given.mask)?;
    images.warm_start = reads.optional("warm_start", &given.warm_start)?;
    let edges = [
        ("edge_deflection_x", &given.edge_deflection_x),
        ("edge_deflection_y", &given.edge_deflection_y),
    ];
    if edges.iter().any(|(_, array)| !array.data.is_null()) {
        for (edge, (name, array)) in
            images.edge_deflection.insert([images.image; 2]).iter_mut().zip(edges)
        {
            *edge = reads.optional(name, array)?.ok_or(absent(name))?;
        }
    }
    Ok(images)
}

#[inline(never)]
pub(crate) unsafe fn claim_maps(
    writes: &mut Writes,
    given: *const pradkit_maps,
    maps: &mut Maps<'_>,
) -> Result<()> {
    let given = optional("maps", given);
    let given = borrow(&given)?;
    for (map, name, array) in [
        (&mut maps.field_x, "field_x", &given.field_x),
        (&mut maps.field_y, "field_y", &given.field_y),
        (&mut maps.deflection_x, "deflection_x", &given.deflection_x),
        (&mut maps.deflection_y, "deflection_y", &given.deflection_y),
        (&mut maps.potential, "potential", &given.potential),
        (&mut maps.current, "current", &given.current),
        (&mut maps.jacobian, "jacobian", &given.jacobian),
        (&mut maps.next_start, "next_start", &given.next_start),
    ] {
        *map = writes.optional(name, array)?;
    }
    Ok(())
}

/// The bytes of workspace, or of state, for an image of `rows` by `columns`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_reconstruct_workspace_size(
    rows: usize,
    columns: usize,
    options: *const pradkit_reconstruct_options,
) -> usize {
    query(&mut || reconstruct::workspace_size(rows, columns, &read_reconstruct_options(options)?))
}

/// Reconstructs an image and checks the result, in one call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_reconstruct(
    setup: *const pradkit_setup,
    options: *const pradkit_reconstruct_options,
    images: *const pradkit_images,
    maps: *const pradkit_maps,
    report: *mut pradkit_report,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, options) = (read_setup(setup)?, read_reconstruct_options(options)?);
        let (mut claimed, slot) = (Maps::default(), &mut None);
        let (workspace, report, images) = resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let report = writes.report("report", report)?;
            claim_maps(writes, maps, &mut claimed)?;
            Ok((workspace, report, read_images(&writes.reads(), images, slot)?))
        })?;
        let result = reconstruct::run(&setup, &options, images, &claimed, workspace)?;
        report.fill(result);
        Ok(convergence(result.converged))
    })
}

/// Starts a reconstruction that the caller steps; the images are not needed afterwards. Between
/// calls `state` holds no address, so its bytes may be copied, or saved and loaded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_reconstruct_init(
    setup: *const pradkit_setup,
    options: *const pradkit_reconstruct_options,
    images: *const pradkit_images,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, options) = (read_setup(setup)?, read_reconstruct_options(options)?);
        let slot = &mut None;
        let (state, images) = resolve(|writes| {
            Ok((
                writes.bytes("state", state, state_size)?,
                read_images(&writes.reads(), images, slot)?,
            ))
        })?;
        // What is saved must not carry the heap's old contents, nor trouble valgrind.
        state.fill(0);
        Reconstruction::new(&setup, &options, images, state)?.suspend();
        Ok(PRADKIT_OK)
    })
}

/// Takes up to `steps` steps. It returns PRADKIT_RUNNING until the run is done.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_reconstruct_step(
    steps: i32,
    report: *mut pradkit_report,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let steps = count("steps", steps)?;
        let (state, report) = resolve(|writes| {
            Ok((writes.bytes("state", state, state_size)?, writes.report("report", report)?))
        })?;
        let mut run = Reconstruction::resume(state)?;
        let result = run.advance(steps);
        run.suspend();
        report.fill(Progress(&result));
        Ok(if result.done { convergence(result.converged) } else { PRADKIT_RUNNING })
    })
}

/// Ends a stepped run, done or not, and writes its maps. It may be called again for further maps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_reconstruct_finish(
    maps: *const pradkit_maps,
    report: *mut pradkit_report,
    state: *mut c_void,
    state_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let mut claimed = Maps::default();
        let (state, report) = resolve(|writes| {
            claim_maps(writes, maps, &mut claimed)?;
            Ok((writes.bytes("state", state, state_size)?, writes.report("report", report)?))
        })?;
        let mut run = Reconstruction::resume(state)?;
        let result = run.finish(&claimed);
        run.suspend();
        let result = borrow(&result)?;
        report.fill(Progress(result));
        Ok(convergence(result.converged))
    })
}
