//! Rayon's threads, lent to the core.

use pradkit_core::{Job, Parallel};
use rayon::prelude::*;

/// A pool of so many threads, or of one for each core.
pub fn pool(threads: Option<usize>) -> anyhow::Result<rayon::ThreadPool> {
    /// That of a program's main thread.
    const STACK: usize = 8 << 20;
    Ok(rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK)
        .build()?)
}

/// Runs the core's jobs on the pool that the caller is in.
pub struct Rayon;

impl Parallel for Rayon {
    fn run(&self, jobs: &mut [Job<'_>]) {
        jobs.par_iter_mut().with_max_len(1).for_each(|job| job());
    }

    fn count(&self) -> usize {
        rayon::current_num_threads()
    }
}
