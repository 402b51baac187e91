//! What every job is given, and what it gives.

use super::watch::Watcher;
use crate::note::Note;
use crate::settings::{Layer, Settings};
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::verdict::{Diagnosis, Kind};
use serde::Serialize;

/// What a job does with the images that it is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Images {
    /// It has no use for them.
    None,
    /// It runs once for each.
    Each,
    /// It takes them all at once.
    Together,
}

/// Whether a job needs a folder for its results.
#[derive(Clone, Copy, PartialEq)]
pub enum Out {
    Required,
    Optional,
    Default(&'static str),
}

pub struct Context<'a> {
    pub folder: &'a mut Folder,
    pub watcher: &'a dyn Watcher,
}

/// A result, as one row of a campaign's table.
#[derive(Clone, Default)]
pub struct Headline {
    /// The verdict on what the maps hold.
    pub diagnosis: Option<Diagnosis>,
    /// Whether any doubt but noise stands against the whole field.
    pub is_doubted: bool,
    pub has_failed: bool,
    /// Numbers in SI, under their headings.
    pub figures: Vec<(String, f64)>,
}

impl Headline {
    /// That of a field, whose keys end in a `unit`.
    pub fn of(diagnosis: &Diagnosis, converged: bool, unit: &str) -> Self {
        let plain = Self {
            diagnosis: Some(*diagnosis),
            is_doubted: is_doubted(diagnosis),
            has_failed: !converged,
            figures: Vec::new(),
        };
        plain
            .with(&format!("field_rms_{unit}"), diagnosis.field_rms)
            .with(&format!("field_error_{unit}"), diagnosis.budget.total)
    }

    /// Adds a figure, if there is one.
    pub fn with(mut self, heading: &str, value: impl Into<Option<f64>>) -> Self {
        self.figures.extend(value.into().map(|value| (heading.into(), value)));
        self
    }
}

pub fn is_doubted(diagnosis: &Diagnosis) -> bool {
    diagnosis.all().any(|doubt| doubt.kind != Kind::Noise)
}

pub struct Outcome<S> {
    /// What summary.json holds.
    pub summary: S,
    /// What a person is told.
    pub lines: Vec<String>,
    /// What they should know besides the doubts.
    pub remarks: Vec<Note>,
    pub headline: Headline,
    /// The command that its results are meant for, and that command's settings.
    pub next: Option<(&'static str, Layer)>,
}

impl<S> Outcome<S> {
    pub fn new(summary: S, lines: Vec<String>, remarks: Vec<Note>) -> Self {
        Self { summary, lines, remarks, headline: Headline::default(), next: None }
    }

    pub fn headed(self, headline: Headline) -> Self {
        Self { headline, ..self }
    }
}

/// A command's request.
pub trait Job: Settings + Send + Sync + 'static {
    const NAME: &str;
    /// One line for the list of commands, and the examples that end its help.
    const ABOUT: &str;
    const EXAMPLES: &str = "";
    const IMAGES: Images;
    /// How the help shows its images, and what it says of them.
    const IMAGE_HELP: [&str; 2] =
        ["IMAGE", "A table, list, spreadsheet, picture, CR-39 scan, or NumPy, MATLAB or HDF5 file"];
    const OUT: Out = Out::Required;
    /// The settings of shared groups that it has no use for, with blanks between them.
    const WITHOUT: &str = "";

    type Summary: Serialize;

    fn run(&self, context: &mut Context<'_>) -> Result<Outcome<Self::Summary>>;
}
