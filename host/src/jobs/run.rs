//! One run of a command: its settings, its folder and its record.

use super::command::{Command, Ready, Running};
use super::job::{Context, Headline};
use super::watch::Watcher;
use crate::read::split_name;
use crate::settings::{Given, Kind, Layer, Origin, Scope, Settings, Spec};
use crate::words::plain;
use crate::write::{Committed, Folder, Product};
use crate::{shot, threads};
use anyhow::{Result, anyhow, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    /// Only where the user has asked for a doubt to fail the command.
    Doubted,
    NotConverged,
    Refused,
}

/// The front end.
pub struct Caller<'a> {
    pub watcher: &'a dyn Watcher,
    /// Whether it keeps the results in memory.
    pub keeps: bool,
    /// Its command line, if it has one.
    pub arguments: Option<Vec<String>>,
}

pub struct Finished {
    pub summary: Value,
    pub lines: Vec<String>,
    /// By the names of their files, if the caller keeps them.
    pub products: Vec<(String, Product)>,
    pub headline: Headline,
    pub status: Status,
}

/// Gives the text for the command that is to follow a run, from its name and its settings.
pub(super) type Sequel<'a> = &'a (dyn Fn(&str, Layer, Option<&Path>) -> Result<String> + Sync);

pub(super) struct Run<'a> {
    command: &'a Command,
    given: Given,
    pub running: Running,
    request: Ready,
}

/// An error and its causes as one sentence, in which the core's arguments have their settings' names.
pub(super) fn explain(error: &anyhow::Error, specs: &[Spec], given: Option<&Given>) -> String {
    let mut causes: Vec<String> = error.chain().map(ToString::to_string).collect();
    if let (Some(core), Some(last)) =
        (error.downcast_ref::<pradkit_core::Error>(), causes.last_mut())
    {
        let argument = core.argument();
        let key = if argument.starts_with("pixel_") && !argument.contains(' ') {
            "pixel".into()
        } else {
            argument.replace(['_', ' '], "-")
        };
        let entry = given.and_then(|given| given.entries().find(|entry| entry.key == key));
        if Spec::find(specs, &key).is_some_and(|spec| {
            spec.lists.is_none() && (entry.is_some() || spec.kind == Kind::Text)
        }) {
            *last =
                last.replacen(argument, &entry.map_or(format!("--{key}"), |entry| entry.name()), 1);
        }
    }
    causes.dedup();
    plain(&causes.join(": "))
}

impl<'a> Run<'a> {
    pub fn new(command: &'a Command, layer: Layer) -> Result<Self> {
        let given = Given::new(layer, &command.specs)?;
        for (path, entry) in given.inputs(&command.specs) {
            let is_named_in_a_file = matches!(entry.origin, Origin::Line { .. });
            ensure!(
                !is_named_in_a_file || split_name(&path).0.exists(),
                "{}: there is no file {}",
                entry.name(),
                path.display()
            );
        }
        let scope = Scope { table: &given.layer.common, given: &given };
        let running = Running::read(scope)?;
        let request = (command.prepare)(scope)?;
        Ok(Self { command, given, running, request })
    }

    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.given.inputs(&self.command.specs).into_iter().map(|input| input.0)
    }

    /// The settings, as a command line would give them.
    fn arguments(&self) -> Vec<String> {
        let mut arguments = vec![self.command.name.to_owned()];
        for entry in self.given.entries() {
            let spec = self.command.spec(&entry.key).filter(|spec| !spec.is_hidden);
            arguments.extend(spec.iter().flat_map(|spec| {
                entry.values.iter().map(|value| match spec.kind {
                    _ if spec.is_positional => value.to_string(),
                    Kind::Switch => format!("--{}", entry.key),
                    _ => format!("--{}={value}", entry.key),
                })
            }));
        }
        arguments
    }

    fn attempt(
        &self,
        caller: &Caller<'_>,
        mut folder: Folder,
        sequel: Sequel<'_>,
    ) -> Result<Finished> {
        let Command { name, specs, .. } = self.command;
        folder.draws_png = !self.running.no_plot && folder.is_wanted();
        folder.draws_svg = self.running.svg && folder.is_wanted();
        let mut outcome =
            (self.request)(&mut Context { folder: &mut folder, watcher: caller.watcher })?;
        ensure!(caller.watcher.start("", None).show(0), "it was cancelled");
        if let Some(path) = folder.path() {
            let next = outcome
                .next
                .take()
                .map(|(command, layer)| sequel(command, layer, Some(path)))
                .transpose()?;
            shot::record(name, &self.given.layer, specs, next.as_deref(), &mut folder)?;
        }
        outcome.summary.insert("remarks".into(), serde_json::to_value(&outcome.remarks)?);
        let arguments = caller.arguments.clone().unwrap_or_else(|| self.arguments());
        outcome.summary.insert("arguments".into(), arguments.into());
        let Committed { summary, line, products } = folder.commit(outcome.summary)?;
        outcome.lines.extend(line);
        let status = match outcome.headline {
            Headline { has_failed: true, .. } => Status::NotConverged,
            Headline { is_doubted: true, .. } if self.running.fail_on_doubt => Status::Doubted,
            _ => Status::Done,
        };
        let lines = outcome.lines.iter().map(|line| plain(line)).collect();
        Ok(Finished { summary, lines, products, headline: outcome.headline, status })
    }

    /// Runs on so many threads, or on one for each core. None of the `inputs` is overwritten. An
    /// error is a sentence for the user.
    pub fn execute(
        &self,
        caller: &Caller<'_>,
        (out, inputs): (Option<&Path>, &Arc<[PathBuf]>),
        threads: Option<usize>,
        sequel: Sequel<'_>,
    ) -> Result<Finished> {
        let attempt = || {
            let folder = Folder::new(out, caller.keeps, self.command.name, Arc::clone(inputs))?;
            threads::pool(threads)?.install(|| self.attempt(caller, folder, sequel))
        };
        attempt().map_err(|error| anyhow!(explain(&error, &self.command.specs, Some(&self.given))))
    }
}
