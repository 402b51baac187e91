//! Rayon's threads, lent to the core.

use pradkit_core::{Job, Parallel};
use rayon::prelude::*;

/// Runs the core's jobs on the pool that the caller is in.
pub struct Rayon;

impl Parallel for Rayon {
    fn run(&self, jobs: &mut [Job<'_>]) {
        jobs.par_iter_mut().with_max_len(1).for_each(|job| job());
    }
}
