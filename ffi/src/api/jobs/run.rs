//! What every job does around its own work.

use crate::api::*;
use crate::boundary::{Environment, Prefixed, Writes, call, query, required, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::pipeline::Control;
use pradkit_core::{ArrayMut, Error, ErrorKind, Result};

/// The caller's buffers, as they end every job's arguments.
pub(super) struct Buffers(pub *mut c_void, pub usize, pub *mut c_char, pub usize);

/// A job's request, as C gives it.
pub(super) trait Job: Prefixed {
    type Found: Prefixed;

    /// The bytes of workspace.
    unsafe fn size(&self, writes: &Writes) -> Result<usize>;

    /// Claims its outputs, reads its inputs, and runs. Returns its result and its status.
    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(Self::Found, i32)>;
}

pub(super) unsafe fn size_of_job<J: Job>(request: *const J) -> usize {
    query(&mut || resolve(|writes| required("request", request)?.size(writes)))
}

pub(super) unsafe fn run_job<J: Job>(
    request: *const J,
    result: *mut J::Found,
    buffers: Buffers,
) -> i32 {
    let Buffers(workspace, workspace_size, message, message_size) = buffers;
    call(message, message_size, &mut |callers| {
        let request = required("request", request)?;
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let result = writes.report("result", result)?;
            let (found, status) = request.run(writes, callers, workspace)?;
            result.fill(found);
            Ok(status)
        })
    })
}

/// Runs `work` on the caller's threads, and tells the caller of its progress.
pub(super) unsafe fn controlled<R>(
    (threads, progress): (*const pradkit_threads, *const pradkit_progress),
    callers: Environment,
    work: impl FnOnce(&Control<'_>) -> Result<R>,
) -> Result<R> {
    let threads = Lent::new(threads, callers)?;
    let listener = listener(progress, callers)?;
    let mut control = Control::DEFAULT;
    control.threads = &threads;
    control.progress = listener.as_ref().map(|listener| listener as _);
    work(&control)
}

pub(super) unsafe fn thread_count(threads: *const pradkit_threads) -> Result<usize> {
    Ok(pradkit_core::Parallel::count(&Lent::new(threads, Environment::QUIET)?))
}

/// Claims the two components of a vector.
pub(super) unsafe fn claim_pair<'a>(
    writes: &mut Writes,
    name: &'static str,
    [x, y]: [&pradkit_array; 2],
) -> Result<[Option<ArrayMut<'a>>; 2]> {
    Ok([writes.optional(name, x)?, writes.optional(name, y)?])
}

/// A seed of 0 is taken as the usual one.
pub(super) fn seed(given: i64) -> u64 {
    if given == 0 { 1 } else { given as u64 }
}

/// A beam's unevenness, in which 0 is the `usual` one and -1 is none.
pub(super) fn unevenness(given: f64, usual: f64) -> f64 {
    match given {
        0.0 => usual,
        -1.0 => 0.0,
        share => share,
    }
}

/// The index of a request's `step`, unless it asks for the whole job.
pub(super) fn step_index(step: i64) -> Result<Option<u32>> {
    let error =
        Error::new(ErrorKind::BadValue, "step", "give 0 for the whole job, or count from 1");
    Ok(u32::try_from(step).map_err(|_| error)?.checked_sub(1))
}
