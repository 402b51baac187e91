//! One image to its field.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Reads, Writes, absent, optional, pick};
use core::ffi::{c_char, c_void};
use pradkit_core::analysis::spectrum::Symmetry;
use pradkit_core::pipeline::reconstruct::{self, HighPass, Outcome, Outputs, Request};
use pradkit_core::reconstruct::FieldKind;
use pradkit_core::{Error, ErrorKind, Result};

/// As a `high_pass`, it finds the band's length from the image.
pub const PRADKIT_HIGH_PASS_AUTO: f64 = -1.0;

/// What is assumed of turbulence: that it is isotropic.
pub const PRADKIT_SYMMETRY_ISOTROPIC: i32 = 0;
/// That it is symmetric about a given direction in the image.
pub const PRADKIT_SYMMETRY_AXIS: i32 = 1;
/// The same, about the direction in which the field is strongest.
pub const PRADKIT_SYMMETRY_AUTO: i32 = 2;

pub(super) fn symmetry(kind: i64, axis: f64) -> Result<Symmetry> {
    let kind = i32::try_from(kind).unwrap_or(-1);
    if axis != 0.0 && kind != PRADKIT_SYMMETRY_AXIS {
        let remedy = "it needs a symmetry of PRADKIT_SYMMETRY_AXIS";
        return Err(Error::new(ErrorKind::BadValue, "symmetry_axis", remedy));
    }
    pick!("symmetry", kind;
        PRADKIT_SYMMETRY_ISOTROPIC => Symmetry::Isotropic,
        PRADKIT_SYMMETRY_AXIS => Symmetry::About(axis),
        PRADKIT_SYMMETRY_AUTO => Symmetry::Auto,
    )
}

/// What `pradkit reconstruct` takes and writes. Maps have the image's shape, and lie on its grid
/// divided by the magnification. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_reconstruct_request {
    /// Its sizeof.
    pub size: usize,
    /// The image, and how it was taken.
    pub radiograph: *const pradkit_radiograph,
    /// Choices for the solver, if the usual ones will not do. An automatic precision is single
    /// above 2048^2 pixels, and double if that fails.
    pub solver_options: *const pradkit_reconstruct_options,
    /// Likewise for the spectrum. Their gains stand in where the radiograph has none.
    pub spectrum_options: *const pradkit_spectrum_options,
    /// Threads that the call may use.
    pub threads: *const pradkit_threads,
    /// Who is told of its progress.
    pub progress: *const pradkit_progress,
    /// The field's depth along the beam, in metres, which adds the spectrum, B_rms and the regime.
    pub depth: f64,
    /// Only the field below this length in the object plane is found, in metres; or
    /// PRADKIT_HIGH_PASS_AUTO.
    pub high_pass: f64,
    /// A uniform level to take off the image, in its own units.
    pub background: f64,
    /// The same for the reference.
    pub reference_background: f64,
    /// The rms of the beam's unknown relative variation.
    pub beam_unevenness: f64,
    /// The scale of that variation, in metres in the object plane; 0 for a quarter of the frame.
    pub beam_scale: f64,
    /// The seed of the resamples; 0 is taken as 1.
    pub seed: i64,
    /// Poisson resamples of the image, for error bars; 0, or at least 2.
    pub resamples: i32,
    /// The steps that remove the blur of the source and the foils; 0 for the usual 10, and -1 for
    /// none.
    pub deblur_steps: i32,
    /// Non-zero puts the deflection down to an electric field, in volts.
    pub electric: i32,
    /// Non-zero takes every ray as parallel to the axis.
    pub paraxial: i32,
    /// Non-zero drops hot pixels, scratches and dust.
    pub clean: i32,
    /// Non-zero moves the reference on to the image.
    pub align: i32,
    /// Non-zero drops the part of the field that has no source within the frame.
    pub open_boundary: i32,
    /// Non-zero finds the beam's smooth part from the stated edge deflection.
    pub beam_from_edge: i32,
    /// Non-zero filters the noise out of the maps.
    pub wiener: i32,
    /// Non-zero takes the spectrum straight from the image, as the linear regime allows.
    pub spectrum_from_flux: i32,
    /// Non-zero marks where there is no field. The beam is estimated from there.
    pub field_free: pradkit_optional_input,
    /// Non-zero marks the pixels whose spectrum is wanted, where they fill no rectangle.
    pub analysed: pradkit_optional_input,
    /// A known deflection along x at the image's edge, in radians.
    pub edge_deflection_x: pradkit_optional_input,
    /// The same along y.
    pub edge_deflection_y: pradkit_optional_input,
    /// The path-integrated B along x, in T m.
    pub field_x: pradkit_optional_output,
    /// The same along y.
    pub field_y: pradkit_optional_output,
    /// The standard error of `field_x`. It needs resamples.
    pub field_error_x: pradkit_optional_output,
    /// The same along y.
    pub field_error_y: pradkit_optional_output,
    /// The deflection along x, in radians.
    pub deflection_x: pradkit_optional_output,
    /// The same along y.
    pub deflection_y: pradkit_optional_output,
    /// The potential whose gradient is the deflection, in metres.
    pub potential: pradkit_optional_output,
    /// The path-integrated current along the beam, in A/m; or the charge, in C/m^2.
    pub current: pradkit_optional_output,
    /// The mapping's Jacobian.
    pub jacobian: pradkit_optional_output,
    /// The beam that was assumed, on any scale.
    pub beam: pradkit_optional_output,
    /// For each pixel, a bit for each PRADKIT_DOUBT_ constant that shows there.
    pub doubts: pradkit_optional_output,
    /// The image after its remedies. Excluded and cleaned pixels are NaN.
    pub mended_image: pradkit_optional_output,
    /// The spectrum, as in `pradkit_tables`.
    pub spectrum: pradkit_optional_output,
    /// The autocorrelation function, likewise.
    pub autocorrelation: pradkit_optional_output,
    /// [bins][5]: k, and the errors of S from noise, the beam and the edge, and their total.
    pub spectrum_budget: pradkit_optional_output,
    /// What B_rms assumes: a PRADKIT_SYMMETRY_ constant.
    pub symmetry: i64,
    /// The axis of PRADKIT_SYMMETRY_AXIS, in radians from +x towards +y.
    pub symmetry_axis: f64,
    /// The power of the field in a unit area of wavenumbers, in T^2 m^4. Give it odd sides, up to the analysed
    /// region's. Its middle is k = 0, and its step is 2 pi over that region's side.
    pub spectrum_2d: pradkit_optional_output,
}

impl pradkit_reconstruct_request {
    unsafe fn read<'a>(&self, reads: &Reads<'_>, given: &'a mut Given) -> Result<Request<'a>> {
        let mut request = Request::new(given.read(reads, self.depth)?[0]);
        request.solver = read_reconstruct_options(self.solver_options)?;
        request.solver.paraxial = self.paraxial != 0;
        if self.electric != 0 {
            request.solver.field_kind = FieldKind::Electric;
        }
        let is_stated = optional("solver_options", self.solver_options)?.precision != PRADKIT_AUTO;
        request.precision = is_stated.then_some(request.solver.precision);
        request.spectrum = read_spectrum_options(self.spectrum_options)?;
        let radiograph = &mut request.radiograph;
        let gains = [&mut radiograph.gain, &mut radiograph.reference_gain];
        for (gain, other) in
            gains.into_iter().zip([request.spectrum.gain, request.spectrum.reference_gain])
        {
            *gain = if *gain == 0.0 { other } else { *gain };
        }
        radiograph.images.edge_deflection = match [&self.edge_deflection_x, &self.edge_deflection_y]
            .map(|part| reads.optional("edge_deflection", part))
        {
            [Ok(None), Ok(None)] => None,
            [x, y] => Some([
                x?.ok_or(absent("edge_deflection_x"))?,
                y?.ok_or(absent("edge_deflection_y"))?,
            ]),
        };
        let remedies = &mut request.remedies;
        remedies.field_free = reads.optional("field_free", &self.field_free)?;
        remedies.analysed = reads.optional("analysed", &self.analysed)?;
        remedies.background = self.background;
        remedies.reference_background = self.reference_background;
        remedies.beam_unevenness = self.beam_unevenness;
        remedies.beam_scale = self.beam_scale;
        remedies.clean = self.clean != 0;
        remedies.align = self.align != 0;
        remedies.open_boundary = self.open_boundary != 0;
        remedies.beam_from_edge = self.beam_from_edge != 0;
        request.high_pass = match self.high_pass {
            0.0 => HighPass::Off,
            PRADKIT_HIGH_PASS_AUTO => HighPass::Auto,
            length => HighPass::Length(length),
        };
        request.deblur_steps = match self.deblur_steps {
            0 => request.deblur_steps,
            -1 => 0,
            steps => count("deblur_steps", steps)?,
        };
        request.spectrum_from_flux = self.spectrum_from_flux != 0;
        request.symmetry = symmetry(self.symmetry, self.symmetry_axis)?;
        request.wiener = self.wiener != 0;
        request.resamples = count("resamples", self.resamples)?;
        request.seed = seed(self.seed);
        Ok(request)
    }

    unsafe fn claim<'a>(&self, writes: &mut Writes) -> Result<Outputs<'a>> {
        let mut outputs = Outputs::default();
        let Outputs { maps, further, spectrum_2d, .. } = &mut outputs;
        for (output, name, array) in [
            (&mut maps.field_x, "field_x", &self.field_x),
            (&mut maps.field_y, "field_y", &self.field_y),
            (&mut maps.deflection_x, "deflection_x", &self.deflection_x),
            (&mut maps.deflection_y, "deflection_y", &self.deflection_y),
            (&mut maps.potential, "potential", &self.potential),
            (&mut maps.current, "current", &self.current),
            (&mut maps.jacobian, "jacobian", &self.jacobian),
            (&mut further.field_error_x, "field_error_x", &self.field_error_x),
            (&mut further.field_error_y, "field_error_y", &self.field_error_y),
            (&mut further.beam, "beam", &self.beam),
            (&mut further.doubts, "doubts", &self.doubts),
            (&mut further.mended_image, "mended_image", &self.mended_image),
            (&mut further.tables.spectrum, "spectrum", &self.spectrum),
            (&mut further.tables.autocorrelation, "autocorrelation", &self.autocorrelation),
            (&mut further.spectrum_budget, "spectrum_budget", &self.spectrum_budget),
            (spectrum_2d, "spectrum_2d", &self.spectrum_2d),
        ] {
            *output = writes.optional(name, array)?;
        }
        Ok(outputs)
    }

    fn result(&self, outcome: &Outcome) -> pradkit_result {
        let report = &outcome.report;
        let whole = &report.reconstruction;
        let result = pradkit_result {
            whole_claim: whole.diagnosis.claim as i32,
            high_pass: outcome.band.map_or(0.0, |band| band.report.longest),
            suggested_high_pass: outcome.suggested_band.map_or(0.0, |band| band.report.longest),
            suggested_claim: outcome
                .suggested_band
                .map_or(0, |band| band.report.diagnosis.claim as i32),
            regime: report.assessment.regime as i32,
            iterations: whole.iterations as i32,
            motion: flat(report.remedies.motion),
            beam_unevenness: report.remedies.beam_unevenness,
            cleaned_pixels: report.remedies.cleaned_pixels as i64,
            ..pradkit_result::new(outcome.diagnosis(), whole.converged)
        };
        if self.depth == 0.0 {
            return result;
        }
        result
            .with_spectrum(&report.assessment.summary, outcome.b_rms_error(), outcome.diagnosis())
            .with_anisotropy(report.anisotropy)
    }
}

impl Job for pradkit_reconstruct_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let mut given = Given::new(self.radiograph, 1)?;
        let request = self.read(&writes.reads(), &mut given)?;
        reconstruct::workspace_size(
            &request.fallback().unwrap_or(request),
            thread_count(self.threads)?,
        )
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let outputs = self.claim(writes)?;
        let mut given = Given::new(self.radiograph, 1)?.unpredicted()?;
        let request = self.read(&writes.reads(), &mut given)?;
        let outcome = controlled((self.threads, self.progress), callers, |control| {
            request.with_fallback(|request| reconstruct::run(request, &outputs, control, workspace))
        })?;
        Ok((self.result(&outcome), convergence(outcome.report.reconstruction.converged)))
    }
}

/// The bytes of workspace for `pradkit_run_reconstruct`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_reconstruct_workspace_size(
    request: *const pradkit_reconstruct_request,
) -> usize {
    size_of_job(request)
}

/// Turns an image into its field, with its doubts and its error, as `pradkit reconstruct` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_reconstruct(
    request: *const pradkit_reconstruct_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
