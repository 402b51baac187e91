//! How a long analysis is run: on which threads, and who is told of its progress.

use crate::error::{ErrorKind, Result, ensure};
use crate::numeric::parallel::{Parallel, Serial};

/// The caller's part in running an analysis. Neither member changes its result.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Control<'a> {
    /// The threads. They share the resamples, or the rows of an image of over about 256² pixels.
    pub threads: &'a dyn Parallel,
    /// Hears the share that is done, from 0 to 1, on the calling thread. If it answers `false`, the
    /// call stops with [`ErrorKind::Cancelled`] and writes nothing.
    pub progress: Option<&'a dyn Fn(f64) -> bool>,
}

impl Control<'_> {
    /// One thread, and no reports.
    pub const DEFAULT: Self = Self { threads: &Serial, progress: None };

    /// Takes a job's steps in turn, until one gives its outcome.
    pub(crate) fn each_step<T>(
        &self,
        steps: u32,
        mut step: impl FnMut(u32) -> Result<Option<T>>,
    ) -> Result<T> {
        let mut index = 0;
        loop {
            self.tell(f64::from(index) / f64::from(steps))?;
            if let Some(outcome) = step(index)? {
                return Ok(outcome);
            }
            index += 1;
        }
    }

    /// Reports the share that is done. It is an error if the work is to stop.
    pub(crate) fn tell(&self, share: f64) -> Result<()> {
        Gauge { listener: self.progress, ..Gauge::SILENT }.tell(share)
    }
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Reports on one stretch of the whole.
#[derive(Clone, Copy)]
pub(super) struct Gauge<'a> {
    pub listener: Option<&'a dyn Fn(f64) -> bool>,
    pub span: [f64; 2],
}

impl Gauge<'_> {
    pub const SILENT: Self = Self { listener: None, span: [0.0, 1.0] };

    fn at(self, share: f64) -> f64 {
        self.span[0] + share * (self.span[1] - self.span[0])
    }

    pub fn part(self, span: [f64; 2]) -> Self {
        Self { span: span.map(|share| self.at(share)), ..self }
    }

    pub fn tell(self, share: f64) -> Result<()> {
        let goes_on = self.listener.is_none_or(|listener| listener(self.at(share)));
        ensure(goes_on, ErrorKind::Cancelled, "progress", "it asked for the work to stop")
    }
}
