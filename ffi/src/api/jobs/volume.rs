//! Several views to a field in three dimensions.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Writes};
use core::ffi::{c_char, c_void};
use pradkit_core::pipeline::volume::{self, Outputs, Request};
use pradkit_core::{Radiograph, Result};

/// What `pradkit volume` takes and writes. The result's field and errors are in tesla. Every default
/// is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_volume_request {
    /// Its sizeof.
    pub size: usize,
    /// Up to 16 images with no caustics.
    pub radiographs: *const pradkit_radiograph,
    /// How many.
    pub radiograph_count: usize,
    /// Threads that the call may use.
    pub threads: *const pradkit_threads,
    /// Who is told of its progress.
    pub progress: *const pradkit_progress,
    /// As in `pradkit_model_request`.
    pub step: i64,
    /// The side of a cube about the origin, whose inscribed sphere holds the field, in metres.
    pub side: f64,
    /// The nodes along it, from 17 to 129; 0 for 33.
    pub nodes: i64,
    /// A line through the origin about which the field is symmetric; 0 for none.
    pub axis: [f64; 3],
    /// The angle by which that may be wrong, in radians.
    pub axis_error: f64,
    /// B in tesla, [z][y][x][3].
    pub magnetic: pradkit_optional_output,
    /// About an axis, [nodes][(nodes + 1) / 2][5], in z and r: B along r, theta and z; the current
    /// within that ring; and the flux through it.
    pub section: pradkit_optional_output,
}

impl pradkit_volume_request {
    fn read<'a>(&self, radiographs: &'a [Radiograph<'a>]) -> Request<'a> {
        let mut request = Request::new(radiographs, self.side);
        request.nodes =
            if self.nodes == 0 { request.nodes } else { self.nodes.try_into().unwrap_or(0) };
        request.axis = (self.axis != [0.0; 3]).then_some(self.axis);
        request.axis_error = self.axis_error;
        request
    }
}

impl Job for pradkit_volume_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?;
        volume::workspace_size(&self.read(&given.read(&writes.reads(), 0.0)?))
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?.unfitted()?;
        let mut outputs = Outputs::default();
        outputs.field = writes.optional("magnetic", &self.magnetic)?;
        outputs.section = writes.optional("section", &self.section)?;
        outputs.predictions = given.predictions(writes)?;
        let radiographs = given.read(&writes.reads(), 0.0)?;
        let request = self.read(&radiographs);
        let outcome =
            controlled((self.threads, self.progress), callers, |control| {
                match step_index(self.step)? {
                    Some(index) => {
                        volume::step(&request, &outputs, index, control.threads, workspace)
                    }
                    None => volume::run(&request, &outputs, control, workspace).map(Some),
                }
            })?;
        let Some(outcome) = outcome else {
            return Ok((pradkit_result::default(), PRADKIT_RUNNING));
        };
        let result = pradkit_result {
            chi_squared: outcome.chi_squared,
            peak_current: outcome.peak_current,
            poloidal_flux: outcome.poloidal_flux,
            toroidal_flux: outcome.toroidal_flux,
            next_view: outcome.next_view,
            ..pradkit_result::new(&outcome.diagnosis, outcome.converged)
        };
        Ok((result, convergence(outcome.converged)))
    }
}

/// The bytes of workspace for `pradkit_run_volume`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_volume_workspace_size(
    request: *const pradkit_volume_request,
) -> usize {
    size_of_job(request)
}

/// Finds a field in three dimensions, as `pradkit volume` does. One that does not explain the images is
/// still written, and returns PRADKIT_NOT_CONVERGED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_volume(
    request: *const pradkit_volume_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
