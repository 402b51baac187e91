//! A folder of results that changes only once all of them are complete.
//!
//! Files are written into a hidden folder inside it and then renamed, summary.json last. An
//! interrupt waits for the renames, and otherwise removes the hidden folder.

use super::merged;
use crate::session::{self, Item, Session};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tempfile::TempDir;

const SUMMARY: &str = "summary.json";
/// The commands whose results are the inputs of others.
const SOURCES: [&str; 4] = ["field", "simulate", "stack", "inspect"];

/// The hidden folders. The lock is held while one is made or emptied.
fn staging() -> MutexGuard<'static, Vec<PathBuf>> {
    static STAGING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    STAGING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished folder, once any renames are done. None changes while the result is held.
pub fn abandon() -> impl Sized {
    let folders = staging();
    folders.iter().for_each(|folder| drop(fs::remove_dir_all(folder)));
    folders
}

pub struct Folder {
    path: PathBuf,
    command: &'static str,
    inputs: Vec<PathBuf>,
    stage: Option<TempDir>,
    /// The folders that had to be made, deepest first.
    made: Vec<PathBuf>,
    names: Vec<String>,
    session: Option<Arc<Session>>,
}

impl Folder {
    /// Writes nothing yet. None of `inputs` will be overwritten.
    pub fn new<'a>(
        path: &Path,
        command: &'static str,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        let existing = path.ancestors().find(|ancestor| ancestor.exists());
        ensure!(existing.is_none_or(Path::is_dir), "--out {} is not a folder", path.display());
        let inputs = inputs
            .into_iter()
            .filter_map(|input| crate::read::split_name(input).0.canonicalize().ok())
            .collect();
        Ok(Self {
            path: path.into(),
            command,
            inputs,
            stage: None,
            made: Vec::new(),
            names: Vec::new(),
            session: session::current(),
        })
    }

    /// Whether the results go to a session alone, and to no disk.
    pub(super) fn is_in_memory(&self) -> bool {
        self.session.is_some() && self.path == Path::new(session::MEMORY)
    }

    /// Hands a result to the session.
    pub(super) fn keep(&mut self, name: &str, item: Item) {
        self.names.push(name.into());
        if let Some(session) = &self.session {
            session.record().items.push((name.into(), item));
        }
    }

    fn is_input(&self, name: &str) -> bool {
        self.path.join(name).canonicalize().is_ok_and(|path| self.inputs.contains(&path))
    }

    fn stage(&mut self) -> Result<&Path> {
        if self.stage.is_none() {
            let mut folders = staging();
            self.made = self
                .path
                .ancestors()
                .take_while(|ancestor| !ancestor.exists())
                .map(PathBuf::from)
                .collect();
            fs::create_dir_all(&self.path)?;
            folders.push(
                self.stage.insert(TempDir::with_prefix_in(".pradkit-", &self.path)?).path().into(),
            );
        }
        Ok(self.stage.as_ref().expect("it was just made").path())
    }

    pub fn add(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> Result<()>,
    ) -> Result<()> {
        let fill = |sink: &mut dyn Write| -> Result<()> {
            let mut buffer = BufWriter::with_capacity(1 << 18, sink);
            write(&mut buffer)?;
            Ok(buffer.flush()?)
        };
        let Some(session) = &self.session else { return self.store(name, fill) };
        session.check()?;
        let mut bytes = Vec::new();
        fill(&mut bytes)?;
        if !self.is_in_memory() {
            self.store(name, |file| Ok(file.write_all(&bytes)?))?;
            self.names.pop();
        }
        self.keep(name, Item::Bytes(bytes));
        Ok(())
    }

    fn store(&mut self, name: &str, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let target = self.path.join(name);
        ensure!(
            !self.is_input(name),
            "{} is an input, and would be overwritten; choose another --out",
            target.display()
        );
        ensure!(!target.is_dir(), "{} is a folder, so it cannot be written", target.display());
        self.names.push(name.into());
        let attempt = || fill(&mut File::create(self.stage()?.join(name))?);
        attempt().with_context(|| format!("cannot write {}", target.display()))
    }

    /// What any command wrote here last time, and would now pass for part of these results.
    fn stale(&self) -> Vec<String> {
        let path = self.path.join(SUMMARY);
        let small = path.metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 20);
        let earlier: Value = small
            .then(|| serde_json::from_slice(&fs::read(path).ok()?).ok())
            .flatten()
            .unwrap_or_default();
        let listed = earlier["outputs"].as_array().filter(|_| earlier["version"].is_string());
        let names = listed.into_iter().flatten().filter_map(Value::as_str);
        // A run that builds on the images or the field in its own folder leaves the rest of them.
        let is_source = SOURCES.iter().any(|&own| earlier["command"] == own && own != self.command);
        if is_source && names.clone().any(|name| self.is_input(name)) {
            return Vec::new();
        }
        let own = |name: &&str| {
            Path::new(name).file_name().is_some_and(|file| file == *name) && !self.is_input(name)
        };
        names.filter(own).map(String::from).filter(|name| !self.names.contains(name)).collect()
    }

    /// Adds summary.json and puts everything in place. Returns a line that says where.
    pub fn commit(mut self, summary: Value) -> Result<String> {
        let arguments: Vec<String> = match &self.session {
            Some(session) => session.arguments.clone(),
            None => std::env::args_os()
                .skip(1)
                .map(|argument| argument.to_string_lossy().into())
                .collect(),
        };
        self.names.sort_by_key(|name| (name == "report.png", !name.ends_with(".npy")));
        let start = json!({ "version": env!("CARGO_PKG_VERSION"), "command": self.command });
        let summary = merged(
            merged(start, summary),
            json!({ "arguments": arguments, "outputs": self.names }),
        );
        self.session.iter().for_each(|session| session.record().summary = summary.clone());
        if self.is_in_memory() {
            return Ok(String::new());
        }
        self.store(SUMMARY, |file| Ok(file.write_all(format!("{summary:#}\n").as_bytes())?))?;
        let (stale, stage) = (self.stale(), self.stage()?.to_owned());
        let _uninterrupted = staging();
        for name in &self.names {
            fs::rename(stage.join(name), self.path.join(name))
                .with_context(|| format!("cannot write {name} in {}", self.path.display()))?;
        }
        stale.iter().for_each(|name| drop(fs::remove_file(self.path.join(name))));
        Ok(crate::words::row(
            "written",
            format!("{}: {}", self.path.display(), self.names.join(", ")),
        ))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _uninterrupted = staging();
        drop(self.stage.take());
        // This removes only empty folders, which a failed run has left.
        self.made.iter().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}
