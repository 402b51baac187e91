//! `pradkit._native`: the commands, run on NumPy's arrays.

mod arrays;
mod flags;

use arrays::{Buffer, Lent};
use pradkit_host::session::{self, Record, Session};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// How often Python gets a turn, for its signals and for reports of progress.
const TURN: Duration = Duration::from_millis(50);
/// How long a cancelled command is waited for. After that it ends by itself, at its next check.
const GRACE: Duration = Duration::from_secs(1);
/// That of a program's main thread.
const STACK: usize = 8 << 20;

/// The summary as JSON, the lines for a terminal, and the results by the names of their files.
type Results = (String, Vec<String>, HashMap<String, Buffer>);

/// Runs a command line, in which the names of `loans` stand for arrays.
#[pyfunction]
fn run(
    py: Python<'_>,
    arguments: Vec<String>,
    loans: HashMap<String, Lent<'_>>,
    progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Results> {
    let loans = loans.into_iter().map(|(name, lent)| Ok((name.clone(), lent.loan(&name)?)));
    let session = Arc::new(Session::new(arguments, loans.collect::<PyResult<Vec<_>>>()?));
    let ((sender, receiver), own) = (mpsc::channel(), Arc::clone(&session));
    std::thread::Builder::new().stack_size(STACK).spawn(move || {
        session::enter(Some(Arc::clone(&own)));
        drop(sender.send(pradkit::run(&own.arguments)));
    })?;
    let receiver = Mutex::new(receiver);
    let wait = |time| py.detach(|| receiver.lock().expect("no holder panics").recv_timeout(time));
    let turn = || -> PyResult<()> {
        py.check_signals()?;
        let news = session.record().progress.take();
        progress.iter().zip(news).try_for_each(|(listener, news)| listener.call1(news).map(drop))
    };
    loop {
        match wait(TURN) {
            Ok(outcome) => break outcome.map_err(PyValueError::new_err)?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("pradkit has met a bug of its own"));
            }
            Err(RecvTimeoutError::Timeout) => turn().inspect_err(|_| {
                session.cancel();
                drop(wait(GRACE));
            })?,
        }
    }
    turn()?;
    let Record { items, summary, lines, .. } = std::mem::take(&mut *session.record());
    let items = items.into_iter().map(|(name, item)| (name, Buffer::new(item))).collect();
    Ok((summary.to_string(), lines, items))
}

/// The `pradkit` program. It returns the exit status.
#[pyfunction]
fn main(py: Python<'_>, line: Vec<OsString>) -> u8 {
    py.detach(|| pradkit::main(line))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MEMORY", session::MEMORY)?;
    module.add_class::<Buffer>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(flags::flags, module)?)
}
