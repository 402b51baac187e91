//! Typed keys, and the macro that makes a request of them.

use super::given::{Entry, Given, Table};
use super::spec::{Arity, Check, Kind, Spec};
use super::value::Value;
use crate::data::Data;
use crate::region::Region;
use anyhow::{Context, Result, ensure};
use std::str::FromStr;

pub use super::given::FILE;

/// What a request is read from: one table, and all that was given.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub table: &'a Table,
    pub given: &'a Given,
}

/// A request, or a group of settings that several share.
pub trait Settings: Sized {
    fn list(specs: &mut Vec<Spec>);
    fn read(scope: Scope<'_>) -> Result<Self>;
}

type Parsed<T> = Result<T, String>;
type Reader<T> = Box<dyn Fn(&Spec, Scope<'_>) -> Result<T>>;

/// How one member of a request is described and read.
pub struct Key<T> {
    spec: Spec,
    /// The settings of a group, which stand in for its own.
    group: Option<fn(&mut Vec<Spec>)>,
    read: Reader<T>,
}

/// Calls `take` with each value that was given, or else with the default.
fn each_value(
    spec: &Spec,
    scope: Scope<'_>,
    take: &mut dyn FnMut(&Value) -> Parsed<()>,
) -> Result<()> {
    let default = spec.default.map(|text| Entry::flag(&spec.name, vec![Value::Text(text.into())]));
    let Some(entry) = scope.table.get(&spec.name).or(default.as_ref()) else { return Ok(()) };
    let items = entry.items(spec);
    ensure!(items.len() < 2 || spec.arity != Arity::One, "{} takes one value", entry.name());
    items.iter().try_for_each(|value| take(value).map_err(|cause| entry.invalid(value, &cause)))
}

fn all<T: 'static>(spec: Spec, parse: impl Fn(&Value) -> Parsed<T> + 'static) -> Key<Vec<T>> {
    let read = move |spec: &Spec, scope: Scope<'_>| {
        let mut values = Vec::new();
        each_value(spec, scope, &mut |value| parse(value).map(|value| values.push(value)))?;
        Ok(values)
    };
    Key { spec, group: None, read: Box::new(read) }
}

fn text_of(value: &Value) -> Parsed<&str> {
    match value {
        Value::Text(text) => Ok(text),
        Value::Data(_) => Err("give a value, not an array".into()),
    }
}

/// A setting that may be given again and again.
pub fn repeated<T: 'static>(
    form: &'static str,
    parse: impl Fn(&str) -> Parsed<T> + 'static,
) -> Key<Vec<T>> {
    all(Spec { form, arity: Arity::Repeated, ..Spec::default() }, move |value| {
        parse(text_of(value)?)
    })
}

pub fn value<T: 'static>(
    form: &'static str,
    parse: impl Fn(&str) -> Parsed<T> + 'static,
) -> Key<Option<T>> {
    repeated(form, parse).one()
}

pub fn switch() -> Key<bool> {
    let parse = |text: &str| text.parse().map_err(|_| "give true or false".into());
    value("", parse).kind(Kind::Switch).map(|set| set.unwrap_or(false))
}

/// Words, each with what it stands for and its help.
pub type Choices<T> = &'static [(&'static str, T, &'static str)];

pub fn choices<T: Copy>(form: &'static str, words: Choices<T>) -> Key<Vec<T>> {
    let parse = move |text: &str| {
        let known = || words.iter().map(|word| word.0).collect::<Vec<_>>().join(", ");
        let found = words.iter().find(|word| word.0 == text.trim());
        found.map(|word| word.1).ok_or_else(|| format!("the possible values are {}", known()))
    };
    let mut key = repeated(form, parse).listed();
    key.spec.choices = words.iter().map(|word| (word.0, word.2)).collect();
    key
}

pub fn choice<T: Copy>(form: &'static str, words: Choices<T>) -> Key<Option<T>> {
    choices(form, words).one()
}

pub fn files() -> Key<Vec<Data>> {
    let spec = Spec { form: "FILE", kind: Kind::File, arity: Arity::Repeated, ..Spec::default() };
    all(spec, |value| match value {
        Value::Data(data) => Ok(data.clone()),
        Value::Text(_) => Err("give the name of a file".into()),
    })
}

pub fn file() -> Key<Option<Data>> {
    files().one()
}

/// Shapes, or files that mark pixels.
pub fn regions() -> Key<Vec<Region>> {
    let spec =
        Spec { form: "REGION", kind: Kind::Region, arity: Arity::Repeated, ..Spec::default() };
    all(spec, |value| match value {
        Value::Data(data) => Ok(Region::marked(data.clone())),
        Value::Text(text) => Region::parse(text),
    })
}

/// The settings of another struct, among this one's.
pub fn group<S: Settings + 'static>() -> Key<S> {
    Key { spec: Spec::default(), group: Some(S::list), read: Box::new(|_, scope| S::read(scope)) }
}

/// The same, once for each image.
pub fn each_image<S: Settings + 'static>() -> Key<Vec<S>> {
    let list = |specs: &mut Vec<Spec>| {
        let start = specs.len();
        S::list(specs);
        specs[start..].iter_mut().for_each(|spec| spec.is_per_image = true);
    };
    let read = |_: &Spec, scope: Scope<'_>| {
        scope.given.images().iter().map(|table| S::read(Scope { table, ..scope })).collect()
    };
    Key { spec: Spec::default(), group: Some(list), read: Box::new(read) }
}

/// The same as [`group`], where [`each_image`] has listed its settings already.
pub fn common<S: Settings + 'static>() -> Key<S> {
    Key { group: Some(|_| ()), ..group() }
}

/// A list that gives each image its own value of the setting `key`.
pub fn for_each_image(key: &'static str, check: Option<Check>) -> Key<()> {
    let spec =
        Spec { form: "LIST", arity: Arity::List, lists: Some((key, check)), ..Spec::default() };
    Key { spec, group: None, read: Box::new(|_, _| Ok(())) }
}

/// A whole number of some type.
pub fn whole<T: FromStr<Err = std::num::ParseIntError>>(text: &str) -> Parsed<T> {
    text.trim()
        .parse()
        .map_err(|cause| format!("give a whole number that is not negative ({cause})"))
}

/// The same, from 1.
pub fn count_of<T: FromStr<Err = std::num::ParseIntError> + Default + PartialEq>(
    text: &str,
) -> Parsed<T> {
    whole(text)
        .ok()
        .filter(|count| *count != T::default())
        .ok_or("give a whole number from 1".into())
}

pub fn text(text: &str) -> Parsed<String> {
    Ok(text.into())
}

impl<T: 'static> Key<T> {
    fn then<U>(self, change: impl Fn(&Spec, T) -> Result<U> + 'static) -> Key<U> {
        let Self { spec, group, read } = self;
        Key { spec, group, read: Box::new(move |spec, scope| change(spec, read(spec, scope)?)) }
    }

    pub fn map<U>(self, change: impl Fn(T) -> U + 'static) -> Key<U> {
        self.then(move |_, value| Ok(change(value)))
    }

    fn with(mut self, change: impl FnOnce(&mut Spec)) -> Self {
        change(&mut self.spec);
        self
    }

    pub fn kind(self, kind: Kind) -> Self {
        self.with(|spec| spec.kind = kind)
    }

    /// A name in place of the member's.
    pub fn named(self, name: &str) -> Self {
        self.with(|spec| spec.name = name.into())
    }

    pub fn form(self, form: &'static str) -> Self {
        self.with(|spec| spec.form = form)
    }

    pub fn conflicts(self, names: &'static str) -> Self {
        self.with(|spec| spec.conflicts = names)
    }

    /// It needs one of these.
    pub fn requires(self, names: &'static str) -> Self {
        self.with(|spec| spec.requires = names)
    }

    pub fn positional(self) -> Self {
        self.with(|spec| spec.is_positional = true)
    }

    pub fn hidden(self) -> Self {
        self.with(|spec| spec.is_hidden = true)
    }

    fn spec_of(&self, member: &str) -> Spec {
        let name = if self.spec.name.is_empty() {
            member.trim_start_matches('_').replace('_', "-")
        } else {
            self.spec.name.clone()
        };
        Spec { name, ..self.spec.clone() }
    }

    #[doc(hidden)]
    pub fn list(self, [member, help, heading]: [&'static str; 3], specs: &mut Vec<Spec>) {
        match self.group {
            Some(list) => list(specs),
            None => specs.push(Spec { help: help.trim(), heading, ..self.spec_of(member) }),
        }
    }

    #[doc(hidden)]
    pub fn read(self, member: &str, scope: Scope<'_>) -> Result<T> {
        (self.read)(&self.spec_of(member), scope)
    }
}

impl<T: 'static> Key<Vec<T>> {
    /// Its items have commas between them.
    pub fn listed(self) -> Self {
        self.with(|spec| spec.arity = Arity::List)
    }

    fn one(self) -> Key<Option<T>> {
        self.with(|spec| spec.arity = Arity::One).map(|mut values| values.pop())
    }
}

impl<T: 'static> Key<Option<T>> {
    pub fn required(self) -> Key<T> {
        let missing = |spec: &Spec| match spec.is_positional {
            true => format!("give the {}", spec.form.to_lowercase()),
            false => format!("give --{}", spec.name),
        };
        self.with(|spec| spec.is_required = true)
            .then(move |spec, value| value.with_context(|| missing(spec)))
    }

    pub fn or(self, default: &'static str) -> Key<T> {
        self.required().with(|spec| (spec.default, spec.is_required) = (Some(default), false))
    }
}

/// Declares a struct whose members are settings. Each member's name is its key, its doc comment is
/// its help, and the [`Key`] after it says how it is read.
macro_rules! settings {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident $(under $heading:literal)? {
            $($(#[doc = $help:literal])* $shown:vis $member:ident: $type:ty = $key:expr,)*
        }
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[doc = $help])* $shown $member: $type,)*
        }

        impl $crate::settings::Settings for $name {
            fn list(specs: &mut Vec<$crate::settings::Spec>) {
                let heading = concat!($($heading)?);
                $($crate::settings::Key::<$type>::list($key, [stringify!($member), concat!($($help),*), heading], specs);)*
            }

            fn read(scope: $crate::settings::Scope<'_>) -> anyhow::Result<Self> {
                Ok(Self { $($member: $key.read(stringify!($member), scope)?,)* })
            }
        }
    };
}
pub(crate) use settings;
