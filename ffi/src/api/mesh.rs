//! Mesh deflectometry.

use super::*;
use crate::boundary::{call, optional, query, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::mesh::{self, Options, Outputs};

/// What is known of a mesh. Lengths are in metres on the detector, from the image's centre. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_mesh_options {
    /// Its sizeof.
    pub size: usize,
    /// The pitch of its shadow. It is needed without a reference, and checked against one.
    pub pitch: f64,
    /// One beamlet's x and y with no field, and then in the image. If all four are 0, the quiet parts
    /// of the image are taken to have moved by under half a pitch.
    pub beamlet: [f64; 4],
    /// The image's value for one particle. If 0, it is judged from the beamlets' scatter.
    pub gain: f64,
    /// The image's centre from the axis, along x and y on the detector, in metres.
    pub centre: [f64; 2],
    /// Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    pub paraxial: i32,
    /// Non-zero gives the path-integrated E, in volts, in place of B.
    pub electric: i32,
}

/// A mesh's outputs. Maps have the image's shape. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_mesh_outputs {
    /// Its sizeof.
    pub size: usize,
    /// The path-integrated B along x, in T m; or E. It is NaN outside a mesh that has a rim.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The deflection along x, in radians. It can serve as a reconstruction's edge deflection.
    pub deflection_x: pradkit_optional_output,
    /// The same along y.
    pub deflection_y: pradkit_optional_output,
    /// 1 where matched beamlets surround a pixel, falling to 0 where the field is only filled in.
    pub support: pradkit_optional_output,
    /// [n][7]: a beamlet's x and y with no field, its shift along x and y, and their errors, in metres
    /// on the detector; then 0 if it was matched, 1 if it was not, and 2 if it has left the image.
    pub beamlets: pradkit_optional_output,
}

/// What a mesh showed.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_mesh_report {
    /// Its sizeof.
    pub size: usize,
    /// The beamlets of the unshifted mesh, whether or not all fitted into the table.
    pub beamlets: i64,
    /// Those that were found in the image.
    pub matched: i64,
    /// Those that should have been, and were not.
    pub unmatched: i64,
    /// The pitch on the detector, in metres.
    pub pitch: f64,
    /// The mesh's rotation from x towards y, in radians.
    pub turn: f64,
    /// The largest shift, in pitches.
    pub largest_shift: f64,
    /// An open window in the mesh: its first row and column from 0, its rows and its columns; or zeros.
    pub window: [i32; 4],
    /// Whether the beamlets could as well be matched a whole pitch along.
    pub ambiguous: i32,
    /// Whether the reference is the less even mesh, so that the two images may have been swapped.
    pub swapped: i64,
    /// Whether the mesh ends within the frame, as a round one does.
    pub rim: i64,
}

/// The bytes of workspace for `pradkit_mesh`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_mesh_workspace_size(rows: usize, columns: usize) -> usize {
    query(&mut || mesh::workspace_size(rows, columns))
}

/// Finds a mesh's beamlets, matches them to the unshifted mesh, and gives the field. The reference is
/// a shot with no field or an x-ray image, on the same pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_mesh(
    setup: *const pradkit_setup,
    options: *const pradkit_mesh_options,
    images: *const pradkit_images,
    outputs: *const pradkit_mesh_outputs,
    report: *mut pradkit_mesh_report,
    diagnosis: *mut pradkit_diagnosis,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (mut setup, given, mut options) =
            (read_setup(setup)?, optional("options", options)?, Options::DEFAULT);
        let [x, y, u, v] = given.beamlet;
        (options.pitch, options.gain) = (given.pitch, given.gain);
        setup.centre = given.centre;
        options.paraxial = given.paraxial != 0;
        options.electric = given.electric != 0;
        options.beamlet = (given.beamlet != [0.0; 4]).then_some([[x, y], [u, v]]);
        let (given, mut outputs, slot) =
            (optional("outputs", outputs)?, Outputs::default(), &mut None);
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let (report, diagnosis) =
                (writes.report("report", report)?, writes.report("diagnosis", diagnosis)?);
            outputs.field = [
                writes.optional("field_x", &given.field_x)?,
                writes.optional("field_y", &given.field_y)?,
            ];
            outputs.deflection = [
                writes.optional("deflection_x", &given.deflection_x)?,
                writes.optional("deflection_y", &given.deflection_y)?,
            ];
            outputs.support = writes.optional("support", &given.support)?;
            outputs.beamlets = writes.optional("beamlets", &given.beamlets)?;
            let found = mesh::run(
                &setup,
                &options,
                read_images(&writes.reads(), images, slot)?,
                &outputs,
                workspace,
            )?;
            report.fill(pradkit_mesh_report {
                size: 0,
                beamlets: found.beamlets as i64,
                matched: found.matched as i64,
                unmatched: found.unmatched as i64,
                pitch: found.pitch,
                turn: found.turn,
                largest_shift: found.largest_shift,
                window: found.window.map(|part| part as i32),
                ambiguous: found.is_ambiguous.into(),

                swapped: found.is_swapped.into(),
                rim: found.has_rim.into(),
            });
            diagnosis.fill(found.diagnosis);
            Ok(PRADKIT_OK)
        })
    })
}
