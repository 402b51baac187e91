//! Several images to one field.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Writes};
use core::ffi::{c_char, c_void};
use pradkit_core::pipeline::fit::{self, Outputs, Request};
use pradkit_core::{Radiograph, Result};

/// What `pradkit fit` takes and writes. Maps lie on the first image's grid, divided by its
/// magnification. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_fit_request {
    /// Its sizeof.
    pub size: usize,
    /// Up to 16 images along one axis.
    pub radiographs: *const pradkit_radiograph,
    /// How many.
    pub radiograph_count: usize,
    /// Threads that the call may use.
    pub threads: *const pradkit_threads,
    /// Who is told of its progress.
    pub progress: *const pradkit_progress,
    /// The field's depth along the beam, in metres, which adds the spectrum and B_rms.
    pub depth: f64,
    /// The rms by which the beam may vary smoothly; 0 for the usual, and -1 to take it as known.
    pub beam_unevenness: f64,
    /// The seed of the resamples; 0 is taken as 1.
    pub seed: i64,
    /// Poisson resamples of the images, for error bars; 0, or at least 2.
    pub resamples: i32,
    /// Non-zero fits each later image's shift against the first.
    pub align: i32,
    /// Non-zero fits an electric field as well.
    pub electric: i32,
    /// Non-zero takes every ray as parallel to the axis.
    pub paraxial: i32,
    /// The path-integrated B along x, in T m.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The standard error of `field_x`. It needs resamples.
    pub field_error_x: pradkit_optional_output,
    /// The same along y.
    pub field_error_y: pradkit_optional_output,
    /// The path-integrated E along x, in volts.
    pub electric_x: pradkit_optional_output,
    /// The same along y.
    pub electric_y: pradkit_optional_output,
    /// The deflection by B of the first image's particles, in radians.
    pub deflection_x: pradkit_optional_output,
    /// The same along y.
    pub deflection_y: pradkit_optional_output,
    /// The fitted beam over any reference, with a mean of 1.
    pub beam: pradkit_optional_output,
    /// The spectrum in 24 bins, as in `pradkit_tables`.
    pub spectrum: pradkit_optional_output,
    /// Non-zero gives each image a smooth beam of its own. One image alone always has that.
    pub separate_beams: i32,
    /// Non-zero fits the field's strength in each image.
    pub evolving: i32,
    /// Non-zero says that `applied_field` is known, even if it is zero.
    pub knows_applied_field: i64,
    /// A uniform path-integrated B along x and y from currents beyond the frame, in T m.
    pub applied_field: [f64; 2],
    /// The size of the field's whole error, in T m. A fit of one shared beam has none.
    pub field_error: pradkit_optional_output,
    /// What B_rms assumes: a PRADKIT_SYMMETRY_ constant.
    pub symmetry: i64,
    /// The axis of PRADKIT_SYMMETRY_AXIS, in radians from +x towards +y.
    pub symmetry_axis: f64,
    /// As in `pradkit_reconstruct_request`.
    pub spectrum_2d: pradkit_optional_output,
}

impl pradkit_fit_request {
    fn read<'a>(&self, radiographs: &'a [Radiograph<'a>]) -> Result<Request<'a>> {
        let mut request = Request::new(radiographs);
        request.separate_beams = self.separate_beams != 0 || radiographs.len() == 1;
        request.evolving = self.evolving != 0;
        request.symmetry = super::reconstruct::symmetry(self.symmetry, self.symmetry_axis)?;
        let is_known = self.knows_applied_field != 0 || self.applied_field != [0.0; 2];
        request.applied_field = is_known.then_some(self.applied_field);
        let options = &mut request.options;
        let usual =
            if request.separate_beams { fit::SEPARATE_UNEVENNESS } else { options.beam_unevenness };
        options.beam_unevenness = unevenness(self.beam_unevenness, usual);
        options.seed = seed(self.seed);
        options.resamples = count("resamples", self.resamples)?;
        options.align = self.align != 0;
        options.electric = self.electric != 0;
        options.paraxial = self.paraxial != 0;
        Ok(request)
    }
}

impl Job for pradkit_fit_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?;
        fit::workspace_size(&self.read(&given.read(&writes.reads(), self.depth)?)?)
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?;
        let mut outputs = Outputs::default();
        let maps = &mut outputs.maps;
        maps.magnetic = claim_pair(writes, "field", [&self.field_x, &self.field_y])?;
        maps.magnetic_error =
            claim_pair(writes, "field_error", [&self.field_error_x, &self.field_error_y])?;
        maps.electric = claim_pair(writes, "electric", [&self.electric_x, &self.electric_y])?;
        maps.deflection =
            claim_pair(writes, "deflection", [&self.deflection_x, &self.deflection_y])?;
        maps.beam = writes.optional("beam", &self.beam)?;
        outputs.tables.spectrum = writes.optional("spectrum", &self.spectrum)?;
        outputs.spectrum_2d = writes.optional("spectrum_2d", &self.spectrum_2d)?;
        outputs.predictions = given.predictions(writes)?;
        for (output, own) in outputs.beams.iter_mut().zip(&given.list) {
            *output = writes.optional("fitted_beam", &own.fitted_beam)?;
        }
        outputs.error = writes.optional("field_error", &self.field_error)?;
        let radiographs = given.read(&writes.reads(), self.depth)?;
        let request = self.read(&radiographs)?;
        let outcome = controlled((self.threads, self.progress), callers, |control| {
            fit::run(&request, &outputs, control, workspace)
        })?;
        let report = &outcome.report;
        let mut result = pradkit_result {
            iterations: report.evaluations as i32,
            chi_squared: report.chi_squared,
            strength: outcome.strengths,
            shift: core::array::from_fn(|at| report.shifts[at / 2][at % 2]),
            beam_unevenness: report.beam_unevenness,
            ..pradkit_result::new(&report.diagnosis, report.converged)
        };
        if let Some(summary) = &outcome.spectrum {
            result = result.with_spectrum(summary, outcome.b_rms_error, &report.diagnosis);
        }
        Ok((result.with_anisotropy(outcome.anisotropy), convergence(report.converged)))
    }
}

/// The bytes of workspace for `pradkit_run_fit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_fit_workspace_size(
    request: *const pradkit_fit_request,
) -> usize {
    size_of_job(request)
}

/// Fits one field to the images, as `pradkit fit` does. A fit that fails still writes its maps, and
/// returns PRADKIT_NOT_CONVERGED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_fit(
    request: *const pradkit_fit_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
