//! From a shot file to settings, each with the line that it stands on.

use crate::read::source::whole_text;
use crate::settings::{Arity, Entry, FILE, Kind, Layer, Origin, Spec, Table, Value};
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::path::Path;
use std::sync::Arc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The newest version of the format. A file that states none is of the first.
pub const VERSION: u32 = 1;
const LONGEST_FILE: u64 = 1 << 22;

pub type Item<'a> = Spanned<DeValue<'a>>;

/// A file of TOML, which names the line in its errors.
pub struct Document {
    pub path: Arc<Path>,
    text: String,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        let text = whole_text(path, LONGEST_FILE).with_context(|| path.display().to_string())?;
        Ok(Self { path: path.into(), text })
    }

    pub fn of(name: &str, text: &str) -> Self {
        Self { path: Path::new(name).into(), text: text.into() }
    }

    fn line(&self, offset: usize) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..offset.min(self.text.len())]).count()
    }

    /// Where something stands, as the start of a message.
    pub fn place<T>(&self, item: &Spanned<T>) -> String {
        format!("{}, line {}", self.path.display(), self.line(item.span().start))
    }

    /// Its top level, without the version, which must be one that is known.
    pub fn parse(&self) -> Result<DeTable<'_>> {
        let mut table = DeTable::parse(&self.text).map(Spanned::into_inner).map_err(|error| {
            let line = self.line(error.span().map_or(0, |span| span.start));
            let shown: String = self
                .text
                .lines()
                .nth(line - 1)
                .unwrap_or_default()
                .trim()
                .chars()
                .take(80)
                .collect();
            let advice = match () {
                () if shown.contains(['“', '”', '‘', '’']) => "; use straight quotes",
                () if shown.contains('\\') => "; write a path with / or in single quotes",
                () if shown.contains('=') && !shown.contains('"') => {
                    "; a quantity or a word goes in quotes, as in energy = \"3MeV\""
                }
                () => "",
            };
            anyhow!("{}, line {line}: {shown}: {}{advice}", self.path.display(), error.message())
        })?;
        if let Some(version) = table.remove("version") {
            let stated = scalar(version.get_ref()).unwrap_or_default();
            let is_known = stated.parse().is_ok_and(|stated: u32| (1..=VERSION).contains(&stated));
            ensure!(
                is_known,
                "{}: version is {stated}, but this pradkit reads version {VERSION}; a newer one may read it",
                self.place(&version)
            );
        }
        Ok(table)
    }

    /// The error for a key that is none of those that are `known`.
    pub fn unknown<'a>(
        &self,
        key: &Spanned<impl AsRef<str>>,
        known: impl IntoIterator<Item = &'a str>,
    ) -> anyhow::Error {
        let name: String = key.get_ref().as_ref().chars().take(60).collect();
        let plain = name.to_lowercase().replace(['_', ' '], "-");
        let likeness = |other: &&str| {
            strsim::jaro_winkler(&plain, other)
                + strsim::normalized_damerau_levenshtein(&plain, other)
        };
        let nearest = known
            .into_iter()
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
            .unwrap_or_default();
        anyhow!("{}: {name} is no known key; the nearest is {nearest}", self.place(key))
    }

    /// A key's values, with any paths taken from the file's own folder.
    pub fn entry(
        &self,
        spec: &Spec,
        key: &Spanned<impl AsRef<str>>,
        item: &Item<'_>,
        is_shared: bool,
    ) -> Result<Entry> {
        let origin = Origin::Line {
            file: Arc::clone(&self.path),
            line: self.line(key.span().start),
            is_shared,
        };
        let mut entry = Entry { key: spec.name.clone(), values: Vec::new(), origin };
        let texts = texts(spec, item.get_ref()).with_context(|| {
            format!(
                "{} must be a word, a number, a quantity in quotes or a list of them",
                entry.name()
            )
        })?;
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let value = |text: String| {
            Value::new(spec.kind, text.into()).with_paths(spec.kind, &mut |path| folder.join(path))
        };
        entry.values = texts.into_iter().map(value).collect();
        Ok(entry)
    }

    /// The tables of a key such as `[[image]]`.
    pub fn tables<'a, 'b>(
        &self,
        name: &str,
        item: &'a Item<'b>,
    ) -> Result<Vec<(&'a Item<'b>, &'a DeTable<'b>)>> {
        let items: Vec<&Item<'_>> =
            item.get_ref().as_array().map_or(vec![item], |items| items.iter().collect());
        let table = |item: &'a Item<'b>| {
            let wrong = || format!("{}: {name} must head a table, as [[{name}]]", self.place(item));
            Ok((item, item.get_ref().as_table().with_context(wrong)?))
        };
        items.into_iter().map(table).collect()
    }
}

pub fn scalar(value: &DeValue<'_>) -> Option<String> {
    Some(match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(whole) => {
            i128::from_str_radix(whole.as_str(), whole.radix()).ok()?.to_string()
        }
        DeValue::Float(real) => real.as_str().into(),
        DeValue::Boolean(truth) => truth.to_string(),
        _ => return None,
    })
}

/// A value as a flag would have it: lists have commas, and lists within them colons.
pub fn joined(value: &DeValue<'_>, separators: &[&str]) -> Option<String> {
    let Some(items) = value.as_array() else { return scalar(value) };
    let (separator, inner) = separators.split_first()?;
    Some(
        items
            .iter()
            .map(|item| joined(item.get_ref(), inner))
            .collect::<Option<Vec<_>>>()?
            .join(separator),
    )
}

/// What would follow each use of a flag.
fn texts(spec: &Spec, value: &DeValue<'_>) -> Option<Vec<String>> {
    let names_files = matches!(spec.kind, Kind::File | Kind::Region);
    let Some(items) = value.as_array() else {
        let text = scalar(value)?;
        let is_parted = names_files && spec.arity == Arity::List;
        return Some(if is_parted {
            text.split(',').map(String::from).collect()
        } else {
            vec![text]
        });
    };
    let is_whole = |item: &Item<'_>| {
        item.get_ref().as_array().is_some()
            || item.get_ref().as_str().is_some_and(|text| text.contains(','))
    };
    if names_files
        || items.is_empty()
        || (spec.arity == Arity::Repeated && items.iter().all(is_whole))
    {
        return items.iter().map(|item| joined(item.get_ref(), &[",", ":"])).collect();
    }
    Some(vec![joined(value, &[",", ":"])?])
}

/// An image for each of the files that a table names.
fn one_each(table: &mut Table) -> Option<Vec<Table>> {
    let entry = table.take(FILE)?;
    Some(
        entry
            .values
            .iter()
            .map(|value| Table(vec![Entry { values: vec![value.clone()], ..entry.clone() }]))
            .collect(),
    )
}

/// A shot file.
pub struct Shot<'a> {
    pub document: Document,
    /// Each command's name, and its settings.
    pub vocabulary: Vec<(&'static str, &'a [Spec])>,
}

impl Shot<'_> {
    fn commands_with<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a Spec> {
        self.vocabulary.iter().filter_map(move |(_, specs)| Spec::find(specs, key))
    }

    /// The keys of a table that a command takes. Those of others are left alone, unless the table
    /// `is_own` to it.
    fn table(&self, table: &DeTable<'_>, specs: &[Spec], is_own: bool) -> Result<Table> {
        let mut entries = Vec::new();
        for (key, item) in table {
            let name: &str = key.get_ref();
            let is_section =
                item.get_ref().is_table() && self.vocabulary.iter().any(|own| own.0 == name);
            let users = self.commands_with(name).count();
            ensure!(
                name != "shot",
                "{}: one shot file cannot name another",
                self.document.place(key)
            );
            match Spec::find(specs, name) {
                _ if name == "image" || is_section => {}
                Some(spec) => {
                    entries.push(self.document.entry(spec, key, item, users > 1 && !is_own)?)
                }
                None if users > 0 && !is_own => {}
                None => {
                    let all = self.vocabulary.iter().flat_map(|own| own.1).filter(|_| !is_own);
                    let names = specs.iter().chain(all).map(|spec| &*spec.name);
                    let sections =
                        self.vocabulary.iter().map(|own| own.0).chain(["image", "version"]);
                    return Err(self
                        .document
                        .unknown(key, sections.filter(|_| !is_own).chain(names)));
                }
            }
        }
        Ok(Table(entries))
    }

    fn images(
        &self,
        table: &DeTable<'_>,
        specs: &[Spec],
        is_own: bool,
    ) -> Result<Option<Vec<Table>>> {
        let Some(item) = table.get("image") else { return Ok(None) };
        let tables = self.document.tables("image", item)?.into_iter();
        tables.map(|(_, table)| self.table(table, specs, is_own)).collect::<Result<_>>().map(Some)
    }

    fn specs(&self, command: &str) -> Result<&[Spec]> {
        self.vocabulary
            .iter()
            .find(|own| own.0 == command)
            .map(|own| own.1)
            .with_context(|| format!("{command} is no command"))
    }

    /// What it says to a command that follows another, and has not been `used` by that one.
    pub fn for_sequel(&self, command: &str, used: &[Spec]) -> Result<Table> {
        let specs = self.specs(command)?;
        let top = self.document.parse()?;
        let mut common = self.table(&top, specs, false)?;
        common.0.retain(|entry| Spec::find(used, &entry.key).is_none());
        let own = top.get(command).and_then(|item| item.get_ref().as_table());
        let mut upper = own.map_or(Ok(Table::default()), |own| self.table(own, specs, true))?;
        upper.take(FILE);
        Ok(common.under(&upper, specs))
    }

    /// What it says to one command. That command's own table overrides the top level.
    pub fn layer(&self, command: &str) -> Result<Layer> {
        let specs = self.specs(command)?;
        let top = self.document.parse()?;
        let mut common = self.table(&top, specs, false)?;
        let mut images = self.images(&top, specs, false)?.or_else(|| one_each(&mut common));
        if let Some(stray) = common.get(FILE) {
            bail!("{} belongs in an [[image]], where there are any", stray.name());
        }
        if let Some(own) = top.get(command).and_then(|item| item.get_ref().as_table()) {
            let mut upper = self.table(own, specs, true)?;
            let own_images = self.images(own, specs, true)?.or(one_each(&mut upper));
            for image in images.iter_mut().flatten() {
                image.0.retain(|entry| upper.get(&entry.key).is_none());
            }
            common = common.under(&upper, specs);
            images = own_images.or(images);
        }
        Ok(Layer { common, images: images.unwrap_or_default() })
    }
}
