//! Images of turbulence to its strength and its scale.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Writes};
use core::ffi::{c_char, c_void};
use pradkit_core::pipeline::statistics::{self, Outputs, Request};
use pradkit_core::verdict::{Claim, Extent};
use pradkit_core::{Radiograph, Result};

/// What a match of statistics fixes: B_rms and the correlation length.
pub const PRADKIT_EXTENT_BOTH: i32 = 0;
/// Only B_rms^2 l_B.
pub const PRADKIT_EXTENT_PRODUCT: i32 = 1;
/// Only the lower end of `b_rms_range`.
pub const PRADKIT_EXTENT_LOWER_BOUND: i32 = 2;
/// Only its upper end.
pub const PRADKIT_EXTENT_UPPER_BOUND: i32 = 3;
/// Neither value: very different fields fit.
pub const PRADKIT_EXTENT_NEITHER: i32 = 4;
/// No Gaussian field gives such images.
pub const PRADKIT_EXTENT_UNEXPLAINED: i32 = 5;
/// The measures of each image.
pub const PRADKIT_MEASURES: i32 = 42;

const _: () = assert!(PRADKIT_MEASURES as usize == statistics::MEASURES);
const _: () = assert!(PRADKIT_EXTENT_UNEXPLAINED == Extent::Unexplained as i32);

/// What `pradkit statistics` takes and writes. A radiograph's `prediction` receives its image through
/// another field of the same statistics. The result's field and errors are B_rms's. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_statistics_request {
    /// Its sizeof.
    pub size: usize,
    /// Up to 4 images of one region along one axis, each at least 32 pixels a side.
    pub radiographs: *const pradkit_radiograph,
    /// How many.
    pub radiograph_count: usize,
    /// Threads that the call may use.
    pub threads: *const pradkit_threads,
    /// Who is told of its progress.
    pub progress: *const pradkit_progress,
    /// The field's depth along the beam, in metres.
    pub depth: f64,
    /// The sigma of the envelope exp(-4 sigma x^2/l^2) along each side l of the first frame; 0 to fit
    /// it, and -1 for a field that fills the frame.
    pub envelope: f64,
    /// The p of the spectrum's k^-p; 0 to fit it, and -1 for a flat spectrum.
    pub index: f64,
    /// The rms by which each beam may vary smoothly; 0 for a tenth, and -1 to take it as known.
    pub beam_unevenness: f64,
    /// The seed of the simulated fields; 0 is taken as 1.
    pub seed: i64,
    /// [images][PRADKIT_MEASURES][3]: each measure, and its mean and scatter among the simulated images.
    pub measures: pradkit_optional_output,
}

impl pradkit_statistics_request {
    fn read<'a>(&self, radiographs: &'a [Radiograph<'a>]) -> Request<'a> {
        let stated = |given: f64| (given != 0.0).then_some(if given == -1.0 { 0.0 } else { given });
        let mut request = Request::new(radiographs);
        request.envelope = stated(self.envelope);
        request.index = stated(self.index);
        request.beam_unevenness = unevenness(self.beam_unevenness, request.beam_unevenness);
        request.seed = seed(self.seed);
        request
    }
}

impl Job for pradkit_statistics_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?;
        let radiographs = given.read(&writes.reads(), self.depth)?;
        statistics::workspace_size(&self.read(&radiographs), thread_count(self.threads)?)
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?.unfitted()?;
        let mut outputs = Outputs::default();
        outputs.measures = writes.optional("measures", &self.measures)?;
        let predictions = given.predictions(writes)?;
        outputs.examples = core::array::from_fn(|image| predictions[image]);
        let radiographs = given.read(&writes.reads(), self.depth)?;
        let outcome = controlled((self.threads, self.progress), callers, |control| {
            statistics::run(&self.read(&radiographs), &outputs, control, workspace)
        })?;
        let converged = outcome.extent != Extent::Unexplained;
        let pair = |own: statistics::Estimate| [own.value, own.error];
        let result = pradkit_result {
            b_rms: outcome.b_rms.value,
            b_rms_error: outcome.b_rms.error,
            b_rms_range: outcome.b_rms_range,
            correlation_length: outcome.correlation_length.value,
            correlation_length_error: outcome.correlation_length.error,
            error_correlation: outcome.correlation,
            b_squared_length: pair(outcome.product),
            slope: -outcome.index.value,
            slope_error: outcome.index.error,
            envelope: pair(outcome.envelope),
            mu: outcome.mu,
            misfit: outcome.misfit,
            regime: outcome.regime as i32,
            extent: outcome.extent as i32,
            lower_bound: (outcome.diagnosis.claim == Claim::LowerBound).into(),
            ..pradkit_result::new(&outcome.diagnosis, converged)
        };
        Ok((result, convergence(converged)))
    }
}

/// The bytes of workspace for `pradkit_run_statistics`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_statistics_workspace_size(
    request: *const pradkit_statistics_request,
) -> usize {
    size_of_job(request)
}

/// Finds B_rms and the correlation length from the images' statistics, as `pradkit statistics` does.
/// Images that no Gaussian field explains return PRADKIT_NOT_CONVERGED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_statistics(
    request: *const pradkit_statistics_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
