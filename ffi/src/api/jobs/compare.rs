//! Two images, tested against each other.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Reads, Writes, absent};
use core::ffi::{c_char, c_void};
use pradkit_core::analysis::energies::Parts;
use pradkit_core::pipeline::compare::{self, Outputs, Request};
use pradkit_core::{Error, ErrorKind, Result};

/// What `pradkit compare` takes and writes. Maps and predictions lie on the first image's grid.
/// Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_compare_request {
    /// Its sizeof.
    pub size: usize,
    /// Two images with the same centre. The second is resampled if its pixels differ.
    pub radiographs: *const pradkit_radiograph,
    /// It must be 2.
    pub radiograph_count: usize,
    /// Choices for the solver, if the usual ones will not do.
    pub solver_options: *const pradkit_reconstruct_options,
    /// The rows and the columns to skip, then the rows and the columns to compare (0 for the rest).
    pub region: [i32; 4],
    /// Non-zero shifts, turns and scales the second image on to the first.
    pub align: i32,
    /// Non-zero takes every ray as parallel to the axis.
    pub paraxial: i32,
    /// Non-zero marks the pixels of the region that count, unless all do.
    pub analysed: pradkit_optional_input,
    /// The magnetic part along x, in T m. Give all four of these parts, or none.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The electric part along x, in volts.
    pub electric_x: pradkit_optional_output,
    /// The same along y.
    pub electric_y: pradkit_optional_output,
}

impl pradkit_compare_request {
    unsafe fn read<'a>(&self, reads: &Reads<'_>, given: &'a mut Given) -> Result<Request<'a>> {
        let &[first, second] = &given.read(reads, 0.0)?[..] else {
            return Err(Error::new(ErrorKind::BadValue, "radiograph_count", "give two images"));
        };
        let mut request = Request::new([first, second]);
        request.solver = read_reconstruct_options(self.solver_options)?;
        request.solver.paraxial = self.paraxial != 0;
        for (bound, given) in request.region.iter_mut().zip(self.region) {
            *bound = count("region", given)?;
        }
        request.analysed = reads.optional("analysed", &self.analysed)?;
        request.align = self.align != 0;
        Ok(request)
    }
}

impl Job for pradkit_compare_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?;
        compare::workspace_size(&self.read(&writes.reads(), &mut given)?)
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        _: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?.unfitted()?;
        let mut outputs = Outputs::default();
        let magnetic = claim_pair(writes, "field", [&self.field_x, &self.field_y])?;
        let electric = claim_pair(writes, "electric", [&self.electric_x, &self.electric_y])?;
        outputs.parts = match [magnetic, electric] {
            [[Some(bx), Some(by)], [Some(ex), Some(ey)]] => {
                Some(Parts { magnetic: [bx, by], electric: [ex, ey] })
            }
            [[None, None], [None, None]] => None,
            _ => return Err(absent("one of the four parts")),
        };
        outputs.predictions.copy_from_slice(&given.predictions(writes)?[..2]);
        let outcome = compare::run(&self.read(&writes.reads(), &mut given)?, &outputs, workspace)?;
        let found = &outcome.comparison;
        let mut result = pradkit_result {
            verdict: found.verdict as i32,
            motion: flat(outcome.moved.or(found.motion).unwrap_or_default()),
            amplification: outcome.amplification.unwrap_or(0.0),
            ..pradkit_result::new(&found.diagnosis, found.converged)
        };
        result.chi_squared[..2].copy_from_slice(&found.chi_squared);
        Ok((result, convergence(found.converged)))
    }
}

/// The bytes of workspace for `pradkit_run_compare`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_compare_workspace_size(
    request: *const pradkit_compare_request,
) -> usize {
    size_of_job(request)
}

/// Tests two images of one object against each other, as `pradkit compare` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_compare(
    request: *const pradkit_compare_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
