//! Threads that the caller lends. The core starts none.

use heapless::Vec;

/// The most jobs that are handed over at once.
const MOST_JOBS: usize = 64;

/// A piece of work that shares nothing with the others.
pub type Job<'a> = &'a mut (dyn FnMut() + Send);

/// A parallel loop, such as rayon's or OpenMP's. Work is split in the same way whatever this does,
/// so results do not depend on it. No job starts another loop.
pub trait Parallel: Sync {
    /// Calls each job once, in any order and on any threads, and returns when all are done.
    fn run(&self, jobs: &mut [Job<'_>]);

    /// How many jobs it runs at once.
    fn count(&self) -> usize;
}

/// Runs one job after the other.
#[derive(Clone, Copy, Debug, Default)]
pub struct Serial;

impl Parallel for Serial {
    fn run(&self, jobs: &mut [Job<'_>]) {
        jobs.iter_mut().for_each(|job| job());
    }

    fn count(&self) -> usize {
        1
    }
}

/// Calls `job` with each item.
pub(crate) fn each<T: Send>(
    threads: &dyn Parallel,
    items: &mut [T],
    job: &(dyn Fn(&mut T) + Sync),
) {
    if items.len() < 2 {
        return items.iter_mut().for_each(job);
    }
    for items in items.chunks_mut(MOST_JOBS) {
        let mut calls: Vec<_, MOST_JOBS> = items.iter_mut().map(|item| move || job(item)).collect();
        threads
            .run(&mut calls.iter_mut().map(|call| call as Job<'_>).collect::<Vec<_, MOST_JOBS>>());
    }
}
