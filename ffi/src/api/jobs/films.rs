//! From a stack's scans to each film's particles.

use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Reads, Writes, each};
use core::ffi::{c_char, c_void};
use heapless::Vec;
use pradkit_core::Result;
use pradkit_core::pipeline::{film, stack};
use pradkit_core::stack::{MAX_FILMS, find_film_on_bed};

/// A film's scan, and its calibration as it was measured. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_film_request {
    /// Its sizeof.
    pub size: usize,
    /// The scanner's values, [y][x], which fall as the film darkens.
    pub scan: pradkit_input,
    /// [n][2], in any order: a response, and the dose or the particles that cause it. Neighbours
    /// are pooled until the film darkens with dose.
    pub calibration: pradkit_input,
    /// The scan's value at an optical density of zero, if the responses are densities. If 0, they
    /// are the scanner's own values.
    pub white: f64,
    /// Each pixel's dose, in the calibration's unit.
    pub dose: pradkit_output,
}

/// How a scan lay within its calibration.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_film_result {
    /// Its sizeof.
    pub size: usize,
    /// The share of the pixels that are darker than it reaches. They become NaN.
    pub dark_share: f64,
    /// The share that are lighter. They take its first row.
    pub light_share: f64,
    /// The share that are clipped in a way that matters, for a `pradkit_radiograph`.
    pub clipped_share: f64,
}

impl pradkit_film_request {
    unsafe fn read<'a>(&self, reads: &Reads<'_>) -> Result<film::Request<'a>> {
        let scan = reads.required("scan", &self.scan)?;
        Ok(film::Request::new(scan, reads.required("calibration", &self.calibration)?, self.white))
    }
}

impl Job for pradkit_film_request {
    type Found = pradkit_film_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        film::workspace_size(&self.read(&writes.reads())?)
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        _: Environment,
        workspace: &mut [u8],
    ) -> Result<(Self::Found, i32)> {
        let dose = writes.required("dose", &self.dose)?;
        let film::Outcome { dark_share, light_share, clipped_share, .. } =
            film::run(&self.read(&writes.reads())?, dose, workspace)?;
        Ok((pradkit_film_result { size: 0, dark_share, light_share, clipped_share }, PRADKIT_OK))
    }
}

/// The bytes of workspace for `pradkit_run_film`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_film_workspace_size(
    request: *const pradkit_film_request,
) -> usize {
    size_of_job(request)
}

/// Turns a scan into its dose, as the command's `--calibration` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_film(
    request: *const pradkit_film_request,
    result: *mut pradkit_film_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}

/// One scanned film of a stack. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_film {
    /// Its sizeof.
    pub size: usize,
    /// Its dose in grays over the whole scan, [y][x].
    pub dose: pradkit_input,
    /// The scanner's values, from which the film is found on the scanner's bed. Without them it
    /// fills the scan.
    pub scan: pradkit_optional_input,
    /// The scanner's largest value.
    pub full_scale: f64,
    /// By how much it is to be turned from x towards y, in radians, once its edges are upright.
    pub turn: f64,
}

/// What `pradkit stack` takes and writes, for its scans. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_stack_request {
    /// Its sizeof.
    pub size: usize,
    /// Up to 64 films, front first.
    pub films: *const pradkit_film,
    /// How many.
    pub film_count: usize,
    /// Their rows of what `pradkit_stack_respond` gives.
    pub responses: pradkit_input,
    /// And of its curves.
    pub curves: pradkit_input,
    /// The side of the scans' square pixels, in metres.
    pub pixel: f64,
    /// The particles' charge, in coulombs. With this and the mass both 0, they are protons.
    pub charge: f64,
    /// Their rest mass, in kilograms.
    pub mass: f64,
    /// Non-zero moves each film on to the one before by what they show, once they lie edge on edge.
    pub align: i64,
    /// [film][y][x], in grays. A call with no outputs gives the rows and the columns.
    pub doses: pradkit_optional_output,
    /// Likewise, the particles a pixel that stop in each film or before the next.
    pub particles: pradkit_optional_output,
    /// [film][32][2]: each film's spectrum, for a `pradkit_radiograph`.
    pub spectra: pradkit_optional_output,
}

/// How a stack's films were laid.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_stack_result {
    /// Its sizeof.
    pub size: usize,
    /// The rows that all the films share.
    pub rows: i64,
    /// And the columns.
    pub columns: i64,
    /// The share of the pixels in which the faster particles' dose exceeds all.
    pub emptied_share: f64,
    /// A bit for each film that what it shows was to place, and could not.
    pub unmatched: i64,
}

impl pradkit_stack_request {
    unsafe fn films<'a>(&self, reads: &Reads<'_>) -> Result<Vec<stack::Film<'a>, MAX_FILMS>> {
        let read = |given: &pradkit_film| {
            let mut film = stack::Film::new(reads.required("dose", &given.dose)?);
            if let Some(scan) = reads.optional("scan", &given.scan)? {
                film.outline = find_film_on_bed(scan, given.full_scale)?;
            }
            film.turn = given.turn;
            Ok(film)
        };
        each::<_, MAX_FILMS>("films", self.films, self.film_count)?.iter().map(read).collect()
    }

    unsafe fn read<'a>(
        &self,
        reads: &Reads<'_>,
        films: &'a [stack::Film<'a>],
    ) -> Result<stack::Request<'a>> {
        let tables = [
            reads.required("responses", &self.responses)?,
            reads.required("curves", &self.curves)?,
        ];
        let mut request = stack::Request::new(films, tables, self.pixel);
        request.species = species(self.charge, self.mass);
        request.align = self.align != 0;
        Ok(request)
    }
}

impl Job for pradkit_stack_request {
    type Found = pradkit_stack_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let reads = writes.reads();
        stack::workspace_size(&self.read(&reads, &self.films(&reads)?)?)
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        _: Environment,
        workspace: &mut [u8],
    ) -> Result<(Self::Found, i32)> {
        let mut outputs = stack::Outputs::default();
        outputs.doses = writes.optional("doses", &self.doses)?;
        outputs.particles = writes.optional("particles", &self.particles)?;
        outputs.spectra = writes.optional("spectra", &self.spectra)?;
        let films = self.films(&writes.reads())?;
        let request = self.read(&writes.reads(), &films)?;
        let [_, rows, columns] = request.shape()?.map(|extent| extent as i64);
        let outcome = stack::run(&request, &outputs, workspace)?;
        let unmatched =
            outcome.is_unmatched.iter().rev().fold(0, |bits, &own| bits << 1 | i64::from(own));
        let emptied_share = outcome.emptied_share;
        Ok((pradkit_stack_result { size: 0, rows, columns, emptied_share, unmatched }, PRADKIT_OK))
    }
}

/// The bytes of workspace for `pradkit_run_stack`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_stack_workspace_size(
    request: *const pradkit_stack_request,
) -> usize {
    size_of_job(request)
}

/// Cuts a stack's films out, lays them on each other and unfolds them, as `pradkit stack` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_stack(
    request: *const pradkit_stack_request,
    result: *mut pradkit_stack_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}
