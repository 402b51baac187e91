//! All the runs that one call asks for: one for each shot, and for some commands one for each image.

use super::command::Command;
use super::job::{Headline, Images, Out};
use super::run::{Caller, Finished, Run, Status, explain};
use super::table::{self, Row};
use super::watch::Task;
use crate::read::split_name;
use crate::settings::{FILE, Layer, Table, Value};
use crate::shot::{self, Document, Shot};
use crate::write::Folder;
use anyhow::{Result, anyhow, bail, ensure};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The most runs in one call.
const MOST_RUNS: usize = 100_000;

/// A run, or the reason why its settings were refused.
struct Planned<'a> {
    shot: Option<PathBuf>,
    image: Option<String>,
    run: Result<Run<'a>, String>,
}

pub struct Campaign<'a> {
    commands: &'a [Command],
    command: &'a Command,
    planned: Vec<Planned<'a>>,
}

fn path_of(value: &Value) -> Option<PathBuf> {
    if let Value::Data(data) = value { data.path().map(PathBuf::from) } else { None }
}

/// Takes the shot files out of the flags. A shell's pattern leaves all but the first among the images.
fn take_shots(flags: &mut Layer) -> Result<Vec<PathBuf>> {
    let Some(entry) = flags.common.take("shot") else { return Ok(Vec::new()) };
    let Some(mut shots) = entry.values.iter().map(path_of).collect::<Option<Vec<_>>>() else {
        bail!("--shot needs the name of a file")
    };
    flags.images.retain(|image| {
        let path = image.get(FILE).and_then(|file| path_of(file.values.first()?));
        let shot = path
            .filter(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("toml")));
        shots.extend(shot.clone());
        shot.is_none()
    });
    Ok(shots)
}

/// A name for a run's folder: its file's stem, or the folder of a plain `shot.toml`.
fn stem(path: &Path) -> String {
    let is_plain = path.file_name().is_some_and(|name| name == "shot.toml");
    let stem = path.parent().and_then(Path::file_name).filter(|_| is_plain).or(path.file_stem());
    let stem = stem.unwrap_or_default().to_string_lossy();
    Some(stem.trim_start_matches('.')).filter(|stem| !stem.is_empty()).unwrap_or("image").into()
}

impl<'a> Campaign<'a> {
    /// Reads the shot files, and checks every run's settings. An error is a sentence for the user.
    pub fn new(commands: &'a [Command], command: &'a Command, mut flags: Layer) -> Result<Self> {
        let mut campaign = Self { commands, command, planned: Vec::new() };
        let shots = take_shots(&mut flags)?;
        for shot in shots.iter().map(Some).chain(shots.is_empty().then_some(None)) {
            let file =
                shot.map_or(Ok(Layer::default()), |path| campaign.shot(path)?.layer(command.name));
            match file.and_then(|file| campaign.split(file, flags.clone())) {
                Ok(layers) => layers.into_iter().for_each(|layer| campaign.plan(shot, Ok(layer))),
                Err(error) => campaign.plan(shot, Err(error)),
            }
            ensure!(campaign.planned.len() <= MOST_RUNS, "one call makes at most {MOST_RUNS} runs");
        }
        if campaign.runs().next().is_none() {
            let mut causes: Vec<_> = campaign
                .planned
                .iter()
                .filter_map(|planned| planned.run.as_ref().err().cloned())
                .collect();
            causes.dedup();
            bail!(causes.join("; "));
        }
        Ok(campaign)
    }

    fn shot(&self, path: &Path) -> Result<Shot<'a>> {
        let vocabulary = self.commands.iter().map(|own| (own.name, &own.specs[..])).collect();
        Ok(Shot { document: Document::read(path)?, vocabulary })
    }

    /// The settings of each run that a shot and the flags make together.
    fn split(&self, mut file: Layer, flags: Layer) -> Result<Vec<Layer>> {
        let specs = &self.command.specs;
        if self.command.images == Images::None {
            file.images.clear();
        }
        let whole = file.under(flags, specs)?;
        if self.command.images != Images::Each || whole.images.is_empty() {
            return Ok(vec![whole]);
        }
        let alone = |image: &Table| Layer {
            common: whole.common.clone().under(image, specs),
            images: Vec::new(),
        };
        Ok(whole.images.iter().map(alone).collect())
    }

    fn plan(&mut self, shot: Option<&PathBuf>, layer: Result<Layer>) {
        let first = layer
            .as_ref()
            .ok()
            .and_then(|layer| layer.images.first().unwrap_or(&layer.common).get(FILE));
        let image = first.and_then(|entry| entry.values.first()).map(ToString::to_string);
        let run = layer.and_then(|layer| Run::new(self.command, layer));
        let run = run.map_err(|error| explain(&error, &self.command.specs, None));
        self.planned.push(Planned { shot: shot.cloned(), image, run });
    }

    fn runs(&self) -> impl Iterator<Item = &Run<'a>> {
        self.planned.iter().filter_map(|planned| planned.run.as_ref().ok())
    }

    pub fn is_single(&self) -> bool {
        self.planned.len() == 1
    }

    /// The folder for the results, on which all the runs must agree.
    fn out(&self, caller: &Caller<'_>) -> Result<Option<PathBuf>> {
        let stated: HashSet<Option<&Path>> =
            self.runs().map(|run| run.running.out.as_ref()?.path()).collect();
        ensure!(
            stated.len() == 1,
            "the shots name different folders; give one --out for the campaign"
        );
        Ok(match (stated.into_iter().flatten().next(), self.command.out) {
            (Some(path), _) => Some(path.into()),
            (None, _) if caller.keeps => None,
            (None, Out::Required) => bail!("give --out"),
            (None, Out::Optional) => None,
            (None, Out::Default(folder)) => Some(folder.into()),
        })
    }

    fn inputs(&self) -> Arc<[PathBuf]> {
        let shots = self.planned.iter().filter_map(|planned| planned.shot.clone());
        let paths: HashSet<PathBuf> = self.runs().flat_map(Run::inputs).chain(shots).collect();
        paths.iter().filter_map(|path| split_name(path).0.canonicalize().ok()).collect()
    }

    /// The text for a `next` command: its new images, with what the run's own shot file says to it
    /// and not to this one.
    fn sequel(
        &self,
        planned: &Planned<'_>,
        next: &str,
        mut layer: Layer,
        out: Option<&Path>,
    ) -> Result<String> {
        let specs =
            &self.commands.iter().find(|own| own.name == next).expect("it is a command").specs;
        if let Some(path) = &planned.shot {
            let carried = self.shot(path)?.for_sequel(next, &self.command.specs)?;
            layer.common = layer.common.under(&carried, specs);
        }
        Ok(shot::text(&layer, specs, None, out))
    }

    fn execute(
        &self,
        planned: &Planned<'_>,
        caller: &Caller<'_>,
        place: (Option<&Path>, &Arc<[PathBuf]>),
        threads: Option<usize>,
    ) -> Result<Finished> {
        let run = planned.run.as_ref().map_err(|cause| anyhow!(cause.clone()))?;
        run.execute(caller, place, threads, &|next, layer, out| {
            self.sequel(planned, next, layer, out)
        })
    }

    /// Runs its first run, with the results in the folder itself.
    pub fn run_single(&self, caller: &Caller<'_>) -> Result<Finished> {
        let threads = self.runs().next().and_then(|run| run.running.threads);
        self.execute(
            &self.planned[0],
            caller,
            (self.out(caller)?.as_deref(), &self.inputs()),
            threads,
        )
    }

    /// A folder's name for each run, numbered if that is taken.
    fn names(&self) -> Vec<String> {
        let has_shots = self.planned.iter().any(|planned| planned.shot != self.planned[0].shot);
        let mut taken = HashSet::from([table::NAME.to_owned()]);
        let name = |(index, planned): (usize, &Planned<'_>)| {
            let neighbours =
                &self.planned[index.saturating_sub(1)..(index + 2).min(self.planned.len())];
            let has_images =
                neighbours.iter().filter(|other| other.shot == planned.shot).count() > 1;
            let shot = planned.shot.as_deref().filter(|_| has_shots).map(stem);
            let image =
                has_images.then(|| stem(planned.image.as_deref().unwrap_or_default().as_ref()));
            let stem = shot.into_iter().chain(image).collect::<Vec<_>>().join("_");
            let mut candidates =
                [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
            candidates
                .find(|name| taken.insert(name.to_lowercase()))
                .expect("the numbers do not run out")
        };
        self.planned.iter().enumerate().map(name).collect()
    }

    /// Runs each in a folder of its own, and writes their table. One that fails does not stop the
    /// rest. Each thread holds one run at a time, and hands it to `tell` when it ends.
    pub fn run_all(
        &self,
        caller: &Caller<'_>,
        tell: &(dyn Fn(Result<Vec<String>>) + Sync),
    ) -> Result<Status> {
        let out = self.out(caller)?;
        let inputs = self.inputs();
        let mut folder =
            Folder::new(out.as_deref(), false, self.command.name, Arc::clone(&inputs))?;
        let names = self.names();
        let cores = self
            .runs()
            .find_map(|run| run.running.threads)
            .unwrap_or_else(rayon::current_num_threads);
        let workers = cores.min(names.len());
        let task = Task::new(caller.watcher, "runs", Some(names.len() as u64));
        let mut results: Vec<Result<(Headline, Status), String>> =
            vec![Err(String::new()); names.len()];
        let queue = Mutex::new(self.planned.iter().zip(&names).zip(&mut results));
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || {
            while let Some(((planned, name), result)) = next() {
                let own = out.as_ref().map(|out| out.join(name));
                let finished =
                    self.execute(planned, caller, (own.as_deref(), &inputs), Some(cores / workers));
                *result = finished
                    .as_ref()
                    .map(|own| (own.headline.clone(), own.status))
                    .map_err(ToString::to_string);
                tell(finished.map(|own| own.lines));
                drop(task.advance(1));
            }
        };
        std::thread::scope(|scope| (0..workers).for_each(|_| drop(scope.spawn(work))));

        let done = results.iter().flatten().count();
        let mut lines = vec![match self.command.name {
            "reconstruct" => format!("{done} of {} images were reconstructed.", names.len()),
            _ => format!("{done} of {} runs gave a result.", names.len()),
        }];
        if done > 0 {
            let row = |((planned, folder), result)| {
                let Planned { shot, image, .. }: &Planned<'_> = planned;
                Row { shot: shot.as_deref(), image: image.as_deref(), folder, result }
            };
            let rows: Vec<Row<'_>> = self
                .planned
                .iter()
                .zip(names.iter().map(String::as_str))
                .zip(&results)
                .map(row)
                .collect();
            folder.store(table::NAME, &mut |file| table::write(file, &rows))?;
            lines.extend(folder.put_in_place(&[])?);
        }
        tell(Ok(lines));
        Ok(results
            .iter()
            .map(|result| result.as_ref().map_or(Status::Refused, |own| own.1))
            .max()
            .unwrap_or(Status::Done))
    }
}
