//! A folder of results that changes only once all of them are complete.
//!
//! Files are written into a hidden folder inside it and then renamed, summary.json last. An
//! interrupt waits for the renames, and otherwise removes the hidden folder.

use super::product::Product;
use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};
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

/// Writes a file's contents.
pub type Fill<'a> = &'a mut dyn FnMut(&mut dyn Write) -> Result<()>;

/// Where a job's results go: to a folder, to the calling program, to both or to neither.
pub struct Folder {
    path: Option<PathBuf>,
    kept: Option<Vec<(String, Product)>>,
    command: &'static str,
    /// Canonical paths, none of which will be overwritten.
    inputs: Arc<[PathBuf]>,
    stage: Option<TempDir>,
    /// The folders that had to be made, deepest first.
    made: Vec<PathBuf>,
    names: Vec<String>,
    pub draws_png: bool,
    pub draws_svg: bool,
}

/// Results that are in place.
pub struct Committed {
    pub summary: Value,
    /// A line that says where they are, if they are on a disk.
    pub line: Option<String>,
    /// What the calling program keeps, by the names of the files.
    pub products: Vec<(String, Product)>,
}

impl Folder {
    /// Writes nothing yet.
    pub fn new(
        path: Option<&Path>,
        keeps: bool,
        command: &'static str,
        inputs: Arc<[PathBuf]>,
    ) -> Result<Self> {
        if let Some(path) = path {
            let existing = path.ancestors().find(|ancestor| ancestor.exists());
            ensure!(existing.is_none_or(Path::is_dir), "--out {} is not a folder", path.display());
        }
        Ok(Self {
            path: path.map(PathBuf::from),
            kept: keeps.then(Vec::new),
            command,
            inputs,
            stage: None,
            made: Vec::new(),
            names: Vec::new(),
            draws_png: false,
            draws_svg: false,
        })
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether anybody receives the results.
    pub fn is_wanted(&self) -> bool {
        self.path.is_some() || self.kept.is_some()
    }

    /// Hands a result to the calling program, if it keeps them.
    pub(super) fn keep(&mut self, name: &str, product: impl FnOnce() -> Product) {
        if let Some(kept) = &mut self.kept {
            kept.push((name.into(), product()));
        }
    }

    fn is_input(&self, name: &str) -> bool {
        let file = self.path().and_then(|path| path.join(name).canonicalize().ok());
        file.is_some_and(|file| self.inputs.contains(&file))
    }

    /// Whether a file of this name is there already, and is an input or was not written by pradkit.
    pub fn is_taken(&self, name: &str) -> bool {
        let is_there = self.path().is_some_and(|path| path.join(name).exists());
        is_there && (self.is_input(name) || !self.earlier().1.iter().any(|own| own == name))
    }

    fn stage(&mut self, path: &Path) -> Result<&Path> {
        if self.stage.is_none() {
            let mut folders = staging();
            let missing = path.ancestors().take_while(|ancestor| !ancestor.exists());
            self.made = missing.map(PathBuf::from).collect();
            fs::create_dir_all(path)?;
            folders
                .push(self.stage.insert(TempDir::with_prefix_in(".pradkit-", path)?).path().into());
        }
        Ok(self.stage.as_ref().expect("it was just made").path())
    }

    /// Adds a file that holds no array.
    pub fn add(&mut self, name: &str, fill: Fill<'_>) -> Result<()> {
        if self.kept.is_none() {
            return self.store(name, fill);
        }
        let mut bytes = Vec::new();
        fill(&mut bytes)?;
        self.store(name, &mut |file| Ok(file.write_all(&bytes)?))?;
        self.keep(name, || Product::Bytes(bytes));
        Ok(())
    }

    /// Writes a file, if the results go to a disk.
    pub fn store(&mut self, name: &str, fill: Fill<'_>) -> Result<()> {
        self.names.push(name.into());
        let Some(path) = self.path.clone() else { return Ok(()) };
        let target = path.join(name);
        ensure!(
            !self.is_input(name),
            "{} is an input, and would be overwritten; choose another --out",
            target.display()
        );
        ensure!(!target.is_dir(), "{} is a folder, so it cannot be written", target.display());
        let mut attempt = || {
            let mut file =
                BufWriter::with_capacity(1 << 18, File::create(self.stage(&path)?.join(name))?);
            fill(&mut file)?;
            anyhow::Ok(file.flush()?)
        };
        attempt().with_context(|| format!("cannot write {}", target.display()))
    }

    /// The command that last wrote here, and its files.
    fn earlier(&self) -> (String, Vec<String>) {
        let is_small = |path: &PathBuf| {
            path.metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 20)
        };
        let path = self.path().map(|path| path.join(SUMMARY)).filter(is_small);
        let earlier: Value = path
            .and_then(|path| serde_json::from_slice(&fs::read(path).ok()?).ok())
            .unwrap_or_default();
        let listed = earlier["outputs"].as_array().filter(|_| earlier["version"].is_string());
        let names = listed.into_iter().flatten().filter_map(Value::as_str).map(String::from);
        (earlier["command"].as_str().unwrap_or_default().into(), names.collect())
    }

    /// What any command wrote here last time, and would now pass for part of these results.
    fn stale(&self) -> Vec<String> {
        let (command, mut names) = self.earlier();
        // A run that builds on the images or the field in its own folder leaves the rest of them.
        let is_source = SOURCES.contains(&&*command) && command != self.command;
        if is_source && names.iter().any(|name| self.is_input(name)) {
            return Vec::new();
        }
        let is_own = |name: &String| {
            Path::new(name).file_name().is_some_and(|file| file == &**name) && !self.is_input(name)
        };
        names.retain(|name| is_own(name) && !self.names.contains(name));
        names
    }

    /// Puts its files in place, and then removes some others. Returns a line that says where.
    pub fn put_in_place(&mut self, stale: &[String]) -> Result<Option<String>> {
        let Some(path) = self.path.clone() else { return Ok(None) };
        let stage = self.stage(&path)?.to_owned();
        let _uninterrupted = staging();
        for name in &self.names {
            fs::rename(stage.join(name), path.join(name))
                .with_context(|| format!("cannot write {name} in {}", path.display()))?;
        }
        stale.iter().for_each(|name| drop(fs::remove_file(path.join(name))));
        Ok(Some(crate::words::row(
            "written",
            format!("{}: {}", path.display(), self.names.join(", ")),
        )))
    }

    /// Adds summary.json, which holds a job's `findings`, and puts everything in place.
    pub fn commit(mut self, findings: Map<String, Value>) -> Result<Committed> {
        self.names.sort_by_key(|name| (name == "report.png", !name.ends_with(".npy")));
        let mut summary = Map::new();
        summary.insert("version".into(), env!("CARGO_PKG_VERSION").into());
        summary.insert("command".into(), self.command.into());
        summary.extend(findings);
        summary.insert("outputs".into(), self.names.clone().into());
        let summary = Value::Object(summary);
        self.store(SUMMARY, &mut |file| Ok(writeln!(file, "{summary:#}")?))?;
        let line = self.put_in_place(&self.stale())?;
        Ok(Committed { summary, line, products: self.kept.take().unwrap_or_default() })
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let mut folders = staging();
        if let Some(stage) = self.stage.take() {
            folders.retain(|folder| folder != stage.path());
        }
        // This removes only empty folders, which a failed run has left.
        self.made.iter().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}
