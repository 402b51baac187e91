//! An image of a mesh to its field.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Reads, Writes};
use core::ffi::{c_char, c_void};
use pradkit_core::Result;
use pradkit_core::pipeline::mesh::{self, Outputs, Request};

/// What `pradkit mesh` takes and writes. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_mesh_request {
    /// Its sizeof.
    pub size: usize,
    /// The image. Its reference is a shot with no field, or an x-ray image, on the same pixels.
    pub radiograph: *const pradkit_radiograph,
    /// The pitch of the mesh's shadow on the detector, in metres. It is needed without a reference.
    pub pitch: f64,
    /// See `pradkit_mesh_options`.
    pub beamlet: [f64; 4],
    /// Non-zero gives the path-integrated E, in volts, in place of B.
    pub electric: i32,
    /// Non-zero takes every ray as parallel to the axis.
    pub paraxial: i32,
    /// The path-integrated B along x, in T m.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The deflection along x, in radians.
    pub deflection_x: pradkit_optional_output,
    /// The same along y.
    pub deflection_y: pradkit_optional_output,
    /// See `pradkit_mesh_outputs`.
    pub support: pradkit_optional_output,
    /// See `pradkit_mesh_outputs`.
    pub beamlets: pradkit_optional_output,
}

impl pradkit_mesh_request {
    unsafe fn read<'a>(&self, reads: &Reads<'_>, given: &'a mut Given) -> Result<Request<'a>> {
        let mut request = Request::new(given.read(reads, 0.0)?[0]);
        let [x, y, u, v] = self.beamlet;
        request.options.beamlet = (self.beamlet != [0.0; 4]).then_some([[x, y], [u, v]]);
        request.options.pitch = self.pitch;
        request.options.electric = self.electric != 0;
        request.options.paraxial = self.paraxial != 0;
        Ok(request)
    }
}

impl Job for pradkit_mesh_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        mesh::workspace_size(&self.read(&writes.reads(), &mut Given::new(self.radiograph, 1)?)?)
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        _: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let mut outputs = Outputs::default();
        outputs.field = claim_pair(writes, "field", [&self.field_x, &self.field_y])?;
        outputs.deflection =
            claim_pair(writes, "deflection", [&self.deflection_x, &self.deflection_y])?;
        outputs.support = writes.optional("support", &self.support)?;
        outputs.beamlets = writes.optional("beamlets", &self.beamlets)?;
        let mut given = Given::new(self.radiograph, 1)?.unpredicted()?;
        let report =
            mesh::run(&self.read(&writes.reads(), &mut given)?, &outputs, workspace)?.report;
        let result = pradkit_result {
            beamlets: [report.beamlets, report.matched, report.unmatched].map(|count| count as i64),
            pitch: report.pitch,
            ..pradkit_result::new(&report.diagnosis, true)
        };
        Ok((result, PRADKIT_OK))
    }
}

/// The bytes of workspace for `pradkit_run_mesh`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_mesh_workspace_size(
    request: *const pradkit_mesh_request,
) -> usize {
    size_of_job(request)
}

/// Measures a field from the shifts of a mesh's beamlets, as `pradkit mesh` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_mesh(
    request: *const pradkit_mesh_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
