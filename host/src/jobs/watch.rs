//! How a job's progress reaches whoever waits for it.

use crate::threads::Rayon;
use anyhow::{Result, ensure};
use pradkit_core::pipeline::Control;
use std::sync::atomic::{AtomicU64, Ordering};

/// The units of work in a task that knows only what share of it is done.
const SHARES: u64 = 1000;

pub trait Bar: Send + Sync {
    /// Shows so many units as done. It answers whether the task is still wanted.
    fn show(&self, done: u64) -> bool;
}

pub trait Watcher: Sync {
    /// A bar over `length` units of work, or a spinner where the length is unknown.
    fn start(&self, task: &str, length: Option<u64>) -> Box<dyn Bar + '_>;
}

/// A task in hand.
pub struct Task<'a> {
    bar: Box<dyn Bar + 'a>,
    done: AtomicU64,
}

impl<'a> Task<'a> {
    pub fn new(watcher: &'a dyn Watcher, name: &str, length: Option<u64>) -> Self {
        Self { bar: watcher.start(name, length), done: AtomicU64::new(0) }
    }

    /// Counts units of work as done. It fails if the task is no longer wanted.
    pub fn advance(&self, units: u64) -> Result<()> {
        ensure!(
            self.bar.show(units + self.done.fetch_add(units, Ordering::Relaxed)),
            "it was cancelled"
        );
        Ok(())
    }
}

/// Runs one of the core's jobs on the present pool of threads, with a bar.
pub fn watched<T>(watcher: &dyn Watcher, name: &str, job: impl FnOnce(&Control<'_>) -> T) -> T {
    let bar = watcher.start(name, Some(SHARES));
    let listener = |share: f64| bar.show((share * SHARES as f64) as u64);
    let mut control = Control::DEFAULT;
    control.threads = &Rayon;
    control.progress = Some(&listener);
    let result = job(&control);
    bar.show(SHARES);
    result
}
