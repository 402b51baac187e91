//! The settings that were given, and which of them override which.

use super::spec::{Arity, Kind, Spec};
use super::value::Value;
use anyhow::{Error, Result, anyhow, bail, ensure};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The key that names an image's file.
pub const FILE: &str = "file";

/// Where a setting was given.
#[derive(Clone, Debug, Default)]
pub enum Origin {
    /// As a flag, or as a keyword.
    #[default]
    Flag,
    /// In a shot file, at a line; and whether the key may be there for another command.
    Line { file: Arc<Path>, line: usize, is_shared: bool },
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub values: Vec<Value>,
    pub origin: Origin,
}

impl Entry {
    pub fn flag(key: &str, values: Vec<Value>) -> Self {
        Self { key: key.into(), values, origin: Origin::Flag }
    }

    /// Its name as it was given, with its place in a shot file.
    pub fn name(&self) -> String {
        match &self.origin {
            Origin::Flag => format!("--{}", self.key),
            Origin::Line { file, line, .. } => {
                format!("{}, line {line}: {}", file.display(), self.key)
            }
        }
    }

    /// The error for one of its values.
    pub fn invalid(&self, value: &dyn std::fmt::Display, cause: &str) -> Error {
        let value: String = value.to_string().chars().take(80).collect();
        match self.origin {
            Origin::Flag => anyhow!("invalid value '{value}' for '{}': {cause}", self.name()),
            Origin::Line { .. } => anyhow!("{} is {value:?}: {cause}", self.name()),
        }
    }

    /// Its values, with those of a list parted at their commas.
    pub fn items(&self, spec: &Spec) -> Vec<Value> {
        let parts = |value: &Value| match value {
            Value::Text(text) if spec.arity == Arity::List && spec.kind == Kind::Text => {
                text.split(',').map(|part| Value::Text(part.into())).collect()
            }
            _ => vec![value.clone()],
        };
        self.values.iter().flat_map(parts).collect()
    }

    /// Whether it is a switch that is off, or an empty list. Such a one only undoes another.
    fn is_unset(&self, specs: &[Spec]) -> bool {
        let is_switch = Spec::find(specs, &self.key).is_some_and(|spec| spec.kind == Kind::Switch);
        self.values
            .iter()
            .all(|value| is_switch && matches!(value, Value::Text(text) if text == "false"))
    }
}

/// Settings, in the order in which they were given.
#[derive(Clone, Debug, Default)]
pub struct Table(pub Vec<Entry>);

impl Table {
    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.key == key)
    }

    pub fn take(&mut self, key: &str) -> Option<Entry> {
        self.0.iter().position(|entry| entry.key == key).map(|at| self.0.remove(at))
    }

    /// Drops what a setting overrides: its own key, and those that it excludes.
    fn make_way(&mut self, entry: &Entry, specs: &[Spec]) {
        let spec = Spec::find(specs, &entry.key).filter(|_| !entry.is_unset(specs));
        let is_excluded = |other: &Entry| {
            spec.zip(Spec::find(specs, &other.key)).is_some_and(|(own, other)| own.excludes(other))
        };
        self.0.retain(|other| other.key != entry.key && !is_excluded(other));
    }

    /// This one, overridden by another.
    pub fn under(mut self, upper: &Self, specs: &[Spec]) -> Self {
        upper.0.iter().for_each(|entry| self.make_way(entry, specs));
        self.0.extend(upper.0.iter().cloned());
        self
    }

    fn check_conflicts(&self, specs: &[Spec]) -> Result<()> {
        let set = self.0.iter().filter(|entry| !entry.is_unset(specs));
        let known: Vec<_> =
            set.filter_map(|entry| Some((entry, Spec::find(specs, &entry.key)?))).collect();
        for (at, (entry, spec)) in known.iter().enumerate() {
            if let Some((other, _)) = known[..at].iter().find(|(_, other)| spec.excludes(other)) {
                let dashes = if matches!(entry.origin, Origin::Flag) { "--" } else { "" };
                bail!("{} cannot be used with {dashes}{}", entry.name(), other.key);
            }
        }
        Ok(())
    }
}

/// What one source gives: its settings for all the images, and those of each.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub common: Table,
    pub images: Vec<Table>,
}

fn file_of(image: &Table) -> Option<PathBuf> {
    let Value::Data(data) = image.get(FILE)?.values.first()? else { return None };
    data.path()?.canonicalize().ok()
}

impl Layer {
    /// Hands each item of a list such as --energies to its own image.
    fn deal_lists(&mut self, specs: &[Spec]) -> Result<()> {
        for spec in specs {
            let Some((key, check)) = spec.lists else { continue };
            let Some(list) = self.common.take(&spec.name) else { continue };
            let text = list.values.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
            check
                .map_or(Ok(()), |check| check(&text))
                .map_err(|cause| list.invalid(&text, &cause))?;
            let items = list.items(spec);
            let [images, count] = [self.images.len(), items.len()];
            ensure!(
                count == images,
                "there are {images} images, but {} lists {count}; give one for each",
                list.name()
            );
            for (image, item) in self.images.iter_mut().zip(items) {
                let values = match item {
                    Value::Text(text) if text.is_empty() => Vec::new(),
                    Value::Text(text) if spec.kind == Kind::Text => {
                        vec![Value::Text(text.replace(':', ","))]
                    }
                    item => vec![item],
                };
                let own =
                    Table(vec![Entry { key: key.into(), values, origin: list.origin.clone() }]);
                *image = own.under(image, specs);
            }
        }
        Ok(())
    }

    /// The tables of a shot file that go with the images which are named beside it.
    fn tables_for(&self, named: &[Table]) -> Result<Vec<Table>> {
        let own = |image: &Table| {
            let file = file_of(image)?;
            self.images.iter().find(|own| file_of(own).as_ref() == Some(&file)).cloned()
        };
        Ok(match (named.iter().map(own).collect(), self.images.len()) {
            (Some(tables), _) => tables,
            (_, count) if count == named.len() => self.images.clone(),
            (_, 0 | 1) => vec![self.images.first().cloned().unwrap_or_default(); named.len()],
            (_, count) => bail!(
                "the shot describes {count} images, but {} others are given; give as many, or some of its own",
                named.len()
            ),
        })
    }

    /// This one, overridden by another.
    pub fn under(mut self, mut upper: Self, specs: &[Spec]) -> Result<Self> {
        let tables = [&self, &upper]
            .into_iter()
            .flat_map(|layer| layer.images.iter().chain([&layer.common]));
        tables.into_iter().try_for_each(|table| table.check_conflicts(specs))?;
        if upper.images.is_empty() {
            upper.images = vec![Table::default(); self.images.len()];
        } else {
            self.images = self.tables_for(&upper.images)?;
        }
        self.deal_lists(specs)?;
        upper.deal_lists(specs)?;
        let merge = |(mut lower, own): (Table, &Table)| {
            upper.common.0.iter().for_each(|entry| lower.make_way(entry, specs));
            lower.under(own, specs)
        };
        let images = self.images.into_iter().zip(&upper.images).map(merge).collect();
        Ok(Self { common: self.common.under(&upper.common, specs), images })
    }
}

/// The settings of one run of a job, once they are known to go together.
#[derive(Clone, Debug, Default)]
pub struct Given {
    /// As they are to be recorded.
    pub layer: Layer,
    /// Each image's own, over the common ones.
    images: Vec<Table>,
}

impl Given {
    pub fn new(mut layer: Layer, specs: &[Spec]) -> Result<Self> {
        for entry in layer.images.iter().flat_map(|image| &image.0) {
            let is_per_image = Spec::find(specs, &entry.key).is_some_and(|spec| spec.is_per_image);
            ensure!(
                is_per_image,
                "{} cannot differ between these images; give it before the first [[image]]",
                entry.name()
            );
        }
        let mut images: Vec<Table> =
            layer.images.iter().map(|own| layer.common.clone().under(own, specs)).collect();
        for table in images.iter_mut().chain([&mut layer.common]) {
            table.0.retain(|entry| !entry.is_unset(specs));
        }
        let is_given =
            |key: &str| images.iter().chain([&layer.common]).any(|table| table.get(key).is_some());
        let mut strays = Vec::new();
        for entry in images.iter().chain([&layer.common]).flat_map(|table| &table.0) {
            let needs = Spec::find(specs, &entry.key).map_or("", |spec| spec.requires);
            if needs.is_empty() || needs.split(' ').any(is_given) {
                continue;
            }
            let needs = if needs == FILE {
                "an image".into()
            } else {
                format!("--{}", needs.replace(' ', " or --"))
            };
            ensure!(
                matches!(entry.origin, Origin::Line { is_shared: true, .. }),
                "{} needs {needs}",
                entry.name()
            );
            strays.push(entry.key.clone());
        }
        for table in images.iter_mut().chain(&mut layer.images).chain([&mut layer.common]) {
            table.0.retain(|entry| !strays.contains(&entry.key));
        }
        Ok(Self { layer, images })
    }

    pub fn images(&self) -> &[Table] {
        &self.images
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.layer.common.0.iter().chain(self.layer.images.iter().flat_map(|image| &image.0))
    }

    /// Every file that it names as an input, with the setting that names it.
    pub fn inputs(&self, specs: &[Spec]) -> Vec<(PathBuf, &Entry)> {
        let mut paths = Vec::new();
        for entry in self.entries() {
            let kind = Spec::find(specs, &entry.key).map_or(Kind::Text, |spec| spec.kind);
            for value in entry.values.iter().filter(|_| kind != Kind::Folder) {
                value.with_paths(kind, &mut |path| {
                    paths.push((path.into(), entry));
                    path.into()
                });
            }
        }
        paths
    }
}
