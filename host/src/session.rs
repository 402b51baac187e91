//! A command that runs inside another program, which lends its inputs and keeps its results.
//!
//! A session belongs to the threads that have entered it. Outside any, commands use only files.

use crate::image::Image;
use crate::loan::Loan;
use anyhow::{Result, ensure};
use serde_json::Value;
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The name of the folder of results that is not on any disk.
pub const MEMORY: &str = "<memory>";

/// What would be in a file.
pub enum Item {
    Image(Image),
    Bytes(Vec<u8>),
}

/// What a command has done so far.
#[derive(Default)]
pub struct Record {
    /// By the names of their files.
    pub items: Vec<(String, Item)>,
    pub summary: Value,
    pub lines: Vec<String>,
    /// The task in hand, and the share of it that is done.
    pub progress: Option<(String, f64)>,
}

#[derive(Default)]
pub struct Session {
    /// The command line, without the program's name.
    pub arguments: Vec<String>,
    /// By the names that stand for them on the command line.
    loans: HashMap<PathBuf, Arc<Loan>>,
    record: Mutex<Record>,
    is_cancelled: AtomicBool,
}

thread_local!(static CURRENT: RefCell<Option<Arc<Session>>> = const { RefCell::new(None) });

/// This thread's session.
pub fn current() -> Option<Arc<Session>> {
    CURRENT.with_borrow(Clone::clone)
}

/// Puts this thread in a session for the rest of its life.
pub fn enter(session: Option<Arc<Session>>) {
    CURRENT.set(session);
}

/// The array that `path` stands for.
pub fn loan(path: &Path) -> Option<Arc<Loan>> {
    current()?.loans.get(path).cloned()
}

impl Session {
    pub fn new(arguments: Vec<String>, loans: impl IntoIterator<Item = (String, Loan)>) -> Self {
        let loans = loans.into_iter().map(|(name, loan)| (name.into(), Arc::new(loan))).collect();
        Self { arguments, loans, ..Self::default() }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks the command to stop at its next check.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<()> {
        ensure!(!self.is_cancelled.load(Ordering::Relaxed), "it was cancelled");
        Ok(())
    }
}
