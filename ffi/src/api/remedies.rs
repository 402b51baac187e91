//! The whole analysis of a real image, with remedies for its flaws.

use super::threads::{Lent, listener};
use super::*;
use crate::boundary::{Environment, call, noted, optional, query, required, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::analysis::{self, Control, Outputs};
use pradkit_core::reconstruct::Maps;
use pradkit_core::remedy::{self, Motion, Options};
use pradkit_core::verdict::Budget;
use pradkit_core::{Array, Parallel, Result, Setup};

/// What is known of an image, and the remedies to apply. Every default is zero, which means none.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_remedy_options {
    /// Its sizeof.
    pub size: usize,
    /// A uniform level to take off the image, in its own units.
    pub background: f64,
    /// The same for the reference.
    pub reference_background: f64,
    /// See `pradkit_diagnose_options`.
    pub beam_unevenness: f64,
    /// See `pradkit_diagnose_options`.
    pub beam_scale: f64,
    /// See `pradkit_diagnose_options`.
    pub clipped_share: f64,
    /// Non-zero drops hot pixels, scratches and dust.
    pub clean: i32,
    /// Non-zero moves the reference on to the image.
    pub align: i32,
    /// Non-zero drops the part of the field that has no source within the frame.
    pub open_boundary: i32,
    /// Non-zero finds the beam's smooth part from the stated edge deflection.
    pub beam_from_edge: i32,
    /// The image's centre from the axis, along x and y on the detector, in metres.
    pub centre: [f64; 2],
    /// Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    pub paraxial: i32,
}

/// Where one image lies against another. What is at r from the fixed image's centre is at
/// shift + (1 + zoom) R(turn) r from the moved one's. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_motion {
    /// Its sizeof.
    pub size: usize,
    /// Along x and y, in pixel widths.
    pub shift: [f64; 2],
    /// From x towards y, in radians.
    pub turn: f64,
    /// The enlargement, less 1.
    pub zoom: f64,
}

impl From<Motion> for pradkit_motion {
    fn from(Motion { shift, turn, zoom, .. }: Motion) -> Self {
        Self { size: 0, shift, turn, zoom }
    }
}

/// What the remedies did, and the errors of B_rms.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_recovery {
    /// Its sizeof.
    pub size: usize,
    /// The errors of B_rms from noise, the beam and the edge, and their total, in tesla.
    pub b_rms_error: [f64; 4],
    /// The pixels that were dropped as defects.
    pub cleaned_pixels: i64,
    /// The pixels that were under the background.
    pub emptied_pixels: i64,
    /// Where the reference lay: the shift, turn and zoom of a `pradkit_motion`.
    pub motion: [f64; 4],
    /// The rms of the estimated beam's relative variation.
    pub beam_unevenness: f64,
    /// Its correlation scale, in metres in the object plane.
    pub beam_scale: f64,
    /// With a `high_pass`, what may be said of the band alone: a PRADKIT_CLAIM_ constant, which may
    /// be PRADKIT_CLAIM_APPROXIMATE. Without one, this and what follows are zero.
    pub band_claim: i32,
    /// A bit for each PRADKIT_DOUBT_ constant that stands against the band.
    pub band_doubts: i32,
    /// The band's rms field, in T m or volts.
    pub band_field_rms: f64,
    /// Its errors from noise, the beam, the edge and all else, and their total.
    pub band_error: [f64; 5],
    /// B_rms within the band, in tesla. It needs a depth.
    pub band_b_rms: f64,
    /// Its error.
    pub band_b_rms_error: f64,
}

/// What `pradkit_recover` writes beyond the maps. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_recovery_outputs {
    /// Its sizeof.
    pub size: usize,
    /// [bins][5]: k, and the errors of S from noise, the beam and the edge, and their total.
    pub spectrum_budget: pradkit_optional_output,
    /// For each pixel, a bit for each PRADKIT_DOUBT_ constant that shows there.
    pub doubts: pradkit_optional_output,
    /// The image after its remedies. Excluded and cleaned pixels are NaN.
    pub mended_image: pradkit_optional_output,
    /// The beam that was assumed, on any scale.
    pub beam: pradkit_optional_output,
}

pub(crate) fn flat(Motion { shift: [x, y], turn, zoom, .. }: Motion) -> [f64; 4] {
    [x, y, turn, zoom]
}

unsafe fn read_remedies<'a>(given: *const pradkit_remedy_options) -> Result<Options<'a>> {
    let (given, mut options) = (optional("remedy options", given)?, Options::DEFAULT);
    options.background = given.background;
    options.reference_background = given.reference_background;
    options.beam_unevenness = given.beam_unevenness;
    options.beam_scale = given.beam_scale;
    options.clipped_share = given.clipped_share;
    options.clean = given.clean != 0;
    options.align = given.align != 0;
    options.open_boundary = given.open_boundary != 0;
    options.beam_from_edge = given.beam_from_edge != 0;
    Ok(options)
}

/// The bytes of workspace for `pradkit_recover`, with a field-free region or without.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_recover_workspace_size(
    rows: usize,
    columns: usize,
    reconstruct_options: *const pradkit_reconstruct_options,
    spectrum_options: *const pradkit_spectrum_options,
    analysis_options: *const pradkit_analysis_options,
    remedy_options: *const pradkit_remedy_options,
    threads: *const pradkit_threads,
) -> usize {
    query(&mut || {
        let mut remedies = read_remedies(remedy_options)?;
        remedies.field_free = Some(Array::new(&[0u8], &[1])?);
        let options =
            read_analysis_options(reconstruct_options, spectrum_options, analysis_options)?;
        analysis::recover_workspace_size(
            rows,
            columns,
            &options,
            &remedies,
            Lent::new(threads, Environment::QUIET)?.count(),
        )
    })
}

/// `pradkit_analyse` with remedies, threads and progress. Without a depth it gives the field and
/// its doubts, but no spectrum. In `field_free`, non-zero marks where there is no field, and the
/// beam is estimated from there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_recover(
    setup: *const pradkit_setup,
    reconstruct_options: *const pradkit_reconstruct_options,
    spectrum_options: *const pradkit_spectrum_options,
    analysis_options: *const pradkit_analysis_options,
    remedy_options: *const pradkit_remedy_options,
    threads: *const pradkit_threads,
    progress: *const pradkit_progress,
    images: *const pradkit_images,
    field_free: pradkit_optional_input,
    maps: *const pradkit_maps,
    outputs: *const pradkit_analysis_outputs,
    recovery_outputs: *const pradkit_recovery_outputs,
    report: *mut pradkit_report,
    diagnosis: *mut pradkit_diagnosis,
    summary: *mut pradkit_summary,
    assessment: *mut pradkit_assessment,
    recovery: *mut pradkit_recovery,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(
        message,
        message_size,
        &|| idle_driver(reconstruct_options, spectrum_options, analysis_options, images),
        &mut |callers| {
            let (threads, listener) = (Lent::new(threads, callers)?, listener(progress, callers)?);
            let mut control = Control::DEFAULT;
            (control.threads, control.progress) =
                (&threads, listener.as_ref().map(|listener| listener as _));
            let (mut setup, mut remedies) = (read_setup(setup)?, read_remedies(remedy_options)?);
            let mut options =
                read_analysis_options(reconstruct_options, spectrum_options, analysis_options)?;
            let rays = optional("remedy options", remedy_options)?;
            (setup.centre, options.reconstruction.paraxial) = (rays.centre, rays.paraxial != 0);
            let further = optional("recovery outputs", recovery_outputs)?;
            resolve(|writes| {
                let workspace = writes.bytes("workspace", workspace, workspace_size)?;
                let (report, diagnosis) =
                    (writes.report("report", report)?, writes.report("diagnosis", diagnosis)?);
                let (summary, assessment) =
                    (writes.report("summary", summary)?, writes.report("assessment", assessment)?);
                let (recovery, mut claimed) =
                    (writes.report("recovery", recovery)?, Maps::default());
                claim_maps(writes, maps, &mut claimed)?;
                let mut outputs: Outputs<'_> = claim_analysis_outputs(writes, outputs)?;
                outputs.spectrum_budget =
                    writes.optional("spectrum_budget", &further.spectrum_budget)?;
                outputs.doubts = writes.optional("doubts", &further.doubts)?;
                outputs.mended_image = writes.optional("mended_image", &further.mended_image)?;
                outputs.beam = writes.optional("beam", &further.beam)?;
                remedies.field_free = writes.reads().optional("field_free", &field_free)?;
                let slot = &mut None;
                let images = read_images(&writes.reads(), images, slot)?;
                let found = analysis::recover(
                    &setup, &options, &remedies, images, &claimed, &outputs, &control, workspace,
                )?;
                report.fill(found.reconstruction);
                diagnosis.fill(found.reconstruction.diagnosis);
                summary.fill(found.assessment.summary);
                assessment.fill(found.assessment);
                let band = found.band.unwrap_or_default();
                let Budget { noise, beam, edge, other, total, .. } = band.diagnosis.budget;
                recovery.fill(pradkit_recovery {
                    size: 0,
                    b_rms_error: parts(found.b_rms_budget),
                    cleaned_pixels: found.remedies.cleaned_pixels as i64,
                    emptied_pixels: found.remedies.emptied_pixels as i64,
                    motion: flat(found.remedies.motion),
                    beam_unevenness: found.remedies.beam_unevenness,
                    beam_scale: found.remedies.beam_scale,
                    band_claim: band.diagnosis.claim as i32,
                    band_doubts: band
                        .diagnosis
                        .all()
                        .map(|doubt| i32::from(doubt.kind.bit()))
                        .sum(),
                    band_field_rms: band.diagnosis.field_rms,
                    band_error: [noise, beam, edge, other, total],
                    band_b_rms: band.b_rms,
                    band_b_rms_error: band.b_rms_error,
                });
                Ok(convergence(found.reconstruction.converged))
            })
        },
    )
}

/// cbindgen:ignore
type Registration<'a> = &'a dyn Fn(&Setup, Array<'_>, Array<'_>, &mut [u8]) -> Result<Motion>;

unsafe fn find_motion(
    setup: *const pradkit_setup,
    [fixed, moved]: [&pradkit_input; 2],
    motion: *mut pradkit_motion,
    (workspace, workspace_size): (*mut c_void, usize),
    register: Registration<'_>,
) -> Result<i32> {
    let setup = read_setup(setup)?;
    resolve(|writes| {
        let workspace = writes.bytes("workspace", workspace, workspace_size)?;
        let motion = writes.report("motion", motion)?;
        let fixed = writes.reads().required("fixed", fixed)?;
        let moved = writes.reads().required("moved", moved)?;
        motion.fill(register(&setup, fixed, moved, workspace)?);
        Ok(PRADKIT_OK)
    })
}

/// The bytes of workspace for `pradkit_register`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_register_workspace_size(rows: usize, columns: usize) -> usize {
    query(&mut || remedy::register_workspace_size(rows, columns))
}

/// Finds where `moved` lies against `fixed`, up to a sixth of the frame away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_register(
    setup: *const pradkit_setup,
    fixed: pradkit_input,
    moved: pradkit_input,
    motion: *mut pradkit_motion,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        find_motion(setup, [&fixed, &moved], motion, (workspace, workspace_size), &remedy::register)
    })
}

/// The bytes of workspace for `pradkit_register_turned`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_register_turned_workspace_size(rows: usize, columns: usize) -> usize {
    query(&mut || remedy::register_turned_workspace_size(rows, columns))
}

/// `pradkit_register` for films that were cut and laid by hand. They may lie a quarter of the frame
/// apart, and be turned by up to `most_turn` radians either way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_register_turned(
    setup: *const pradkit_setup,
    fixed: pradkit_input,
    moved: pradkit_input,
    most_turn: f64,
    motion: *mut pradkit_motion,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        find_motion(
            setup,
            [&fixed, &moved],
            motion,
            (workspace, workspace_size),
            &|setup, fixed, moved, room| {
                remedy::register_turned(setup, fixed, moved, most_turn, room)
            },
        )
    })
}

/// Undoes a motion, and keeps the flux. The result may have another shape, and is NaN where the
/// image does not reach.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_move_image(
    setup: *const pradkit_setup,
    motion: *const pradkit_motion,
    image: pradkit_input,
    moved: pradkit_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, given) = (read_setup(setup)?, required("motion", motion)?);
        resolve(|writes| {
            let moved = writes.required("moved", &moved)?;
            let motion = Motion::new(given.shift, given.turn, given.zoom);
            remedy::move_image(&setup, &motion, writes.reads().required("image", &image)?, moved)?;
            Ok(PRADKIT_OK)
        })
    })
}
