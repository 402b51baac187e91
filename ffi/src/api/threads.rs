//! Threads that the caller lends, and the progress that it is told of.

use crate::boundary::{Environment, optional};
use core::ffi::c_void;
use core::sync::atomic::{AtomicU32, Ordering};
use pradkit_core::{Error, ErrorKind, Job, Parallel, Result, Serial};

/// A parallel loop. It calls `pradkit_run_job(jobs, i)` for each i from 0 to `count` - 1, on any
/// threads, and returns when all are done. No job starts another loop.
pub type pradkit_loop_function =
    Option<unsafe extern "C" fn(context: *mut c_void, jobs: i64, count: i32)>;

/// Threads that a call may use. Its results do not depend on them. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_threads {
    /// Its sizeof.
    pub size: usize,
    /// The loop. Without one, the call runs on its own thread.
    pub run: pradkit_loop_function,
    /// Its first argument.
    pub context: *mut c_void,
    /// How many threads the loop has, from 1 up. A loop needs it.
    pub count: i32,
}

/// Hears the share of the work that is done, from 0 to 1, on the calling thread. It returns 0 to go
/// on. Anything else stops the call with PRADKIT_ERROR_CANCELLED.
pub type pradkit_progress_function =
    Option<unsafe extern "C" fn(context: *mut c_void, share: f64) -> i32>;

/// Who is told of a call's progress. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_progress {
    /// Its sizeof.
    pub size: usize,
    /// The function. Without one, nobody is told.
    pub report: pradkit_progress_function,
    /// Its first argument.
    pub context: *mut c_void,
}

/// The caller's function, which runs in the caller's floating-point environment.
pub(crate) unsafe fn listener(
    progress: *const pradkit_progress,
    callers: Environment,
) -> Result<Option<impl Fn(f64) -> bool>> {
    let pradkit_progress { report, context, .. } = optional("progress", progress)?;
    Ok(report.map(|report| {
        move |share| {
            let mut answer = 0;
            // SAFETY: the caller gave this function, with this context.
            callers.run(&mut |_| answer = unsafe { report(context, share) });
            answer == 0
        }
    }))
}

/// Up to 32 jobs, and a bit for each that has been taken.
struct Batch<'a> {
    jobs: *mut Job<'a>,
    count: usize,
    taken: AtomicU32,
}

impl Batch<'_> {
    fn run(&self, index: usize) {
        if index < self.count && self.taken.fetch_or(1 << index, Ordering::AcqRel) >> index & 1 == 0
        {
            // SAFETY: the job is in the slice, and the bit shows that no other thread has it.
            Environment::QUIET.run(&mut |_| unsafe { (*self.jobs.add(index))() });
        }
    }
}

/// Runs one job of a parallel loop. Call it only from within that loop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_job(jobs: i64, index: i32) {
    (*core::ptr::with_exposed_provenance::<Batch<'_>>(jobs as usize)).run(index as usize);
}

/// cbindgen:ignore
pub(crate) struct Lent(pradkit_threads, Environment);

// SAFETY: the core starts loops only from the thread that called it.
unsafe impl Sync for Lent {}

impl Lent {
    pub(crate) unsafe fn new(
        threads: *const pradkit_threads,
        callers: Environment,
    ) -> Result<Self> {
        let given = optional("threads", threads)?;
        let remedy = "with a loop, give its number of threads; without one, give 0 or 1";
        if !(if given.run.is_some() { given.count > 0 } else { (0..=1).contains(&given.count) }) {
            return Err(Error::new(ErrorKind::BadValue, "the count of threads", remedy)
                .with_value(given.count.into()));
        }
        Ok(Self(given, callers))
    }
}

impl Parallel for Lent {
    fn count(&self) -> usize {
        self.0.count.max(1) as usize
    }

    fn run(&self, jobs: &mut [Job<'_>]) {
        let Some(run) = self.0.run else { return Serial.run(jobs) };
        for jobs in jobs.chunks_mut(32) {
            let batch =
                Batch { jobs: jobs.as_mut_ptr(), count: jobs.len(), taken: AtomicU32::new(0) };
            let handle = (&raw const batch).expose_provenance() as i64;
            // SAFETY: the caller gave this function, with this context.
            self.1.run(&mut |_| unsafe { run(self.0.context, handle, batch.count as i32) });
            // A loop that skips a job must not spoil the answer.
            (0..batch.count).for_each(|index| batch.run(index));
        }
    }
}
