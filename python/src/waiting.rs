//! Runs a job on a thread of its own, so that Python can still be interrupted.

use pradkit_host::jobs::{Bar, Watcher};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often Python gets a turn, for its signals and for reports of progress.
const TURN: Duration = Duration::from_millis(50);
/// How long a cancelled job is waited for. After that it ends by itself, at its next check.
const GRACE: Duration = Duration::from_secs(1);
/// That of a program's main thread.
const STACK: usize = 8 << 20;

/// What the two threads tell each other.
#[derive(Default)]
struct Board {
    is_cancelled: AtomicBool,
    /// The task in hand, and the share of it that is done.
    news: Mutex<Option<(String, f64)>>,
}

impl Board {
    fn news(&self) -> MutexGuard<'_, Option<(String, f64)>> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Notice<'a> {
    board: &'a Board,
    task: String,
    length: Option<u64>,
}

impl Bar for Notice<'_> {
    fn show(&self, done: u64) -> bool {
        if let Some(length) = self.length {
            let share = (done as f64 / length.max(1) as f64).min(1.0);
            *self.board.news() = Some((self.task.clone(), share));
        }
        !self.board.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Watcher for Board {
    fn start(&self, task: &str, length: Option<u64>) -> Box<dyn Bar + '_> {
        Box::new(Notice { board: self, task: task.into(), length })
    }
}

/// A job's error becomes a `ValueError`. One that `progress` raises cancels the job.
pub fn wait<T: Send + 'static>(
    py: Python<'_>,
    progress: Option<Bound<'_, PyAny>>,
    job: impl FnOnce(&dyn Watcher) -> Result<T, String> + Send + 'static,
) -> PyResult<T> {
    let board = Arc::new(Board::default());
    let shared = Arc::clone(&board);
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || drop(sender.send(job(&*shared))))?;
    let receiver = Mutex::new(receiver);
    let wait = |time| py.detach(|| receiver.lock().expect("no holder panics").recv_timeout(time));
    let turn = || -> PyResult<()> {
        py.check_signals()?;
        let news = board.news().take();
        progress.iter().zip(news).try_for_each(|(listener, news)| listener.call1(news).map(drop))
    };
    loop {
        match wait(TURN) {
            Ok(outcome) => {
                let outcome = outcome.map_err(PyValueError::new_err)?;
                return turn().map(|()| outcome);
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("pradkit has met a bug of its own"));
            }
            Err(RecvTimeoutError::Timeout) => turn().inspect_err(|_| {
                board.is_cancelled.store(true, Ordering::Relaxed);
                drop(wait(GRACE));
            })?,
        }
    }
}
