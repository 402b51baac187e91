//! An input: a file, or what a calling program gives in its place.

use crate::image::Block;
use crate::lent::Lent;
use crate::read::{self, FieldFile, Hints, Parser, Radiograph, dump};
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Data {
    /// It may name an array within the file, as `FILE:NAME`.
    File(PathBuf),
    Array(Arc<Lent>),
    /// What messages call it, and the text that a file would hold.
    Text(String, Arc<str>),
    Function(Callback),
}

/// A calling program's own [part of a model](pradkit_core::field::parts::Function).
#[derive(Clone)]
pub struct Callback(pub Arc<PartFunction>);

type PartFunction = dyn Fn(&[[f64; 3]], &[f64], &mut [[[f64; 3]; 2]]) -> bool + Send + Sync;

impl std::fmt::Debug for Callback {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("<function>")
    }
}

impl std::fmt::Display for Data {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(formatter),
            Self::Array(lent) => lent.name.fmt(formatter),
            Self::Text(name, _) => name.fmt(formatter),
            Self::Function(own) => write!(formatter, "{own:?}"),
        }
    }
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Data {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    fn read<T>(
        &self,
        file: impl FnOnce(&Path) -> Result<T>,
        array: impl FnOnce(&Lent) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::File(path) => file(path),
            Self::Array(lent) => array(lent).with_context(|| self.to_string()),
            _ => bail!("{self} holds no numbers"),
        }
    }

    pub fn radiograph(&self, hints: &Hints) -> Result<Radiograph> {
        let array = |lent: &Lent| {
            read::check_image(lent.values.shape())?;
            read::from_array("NumPy", lent.block()?, hints)
        };
        self.read(|path| read::radiograph(path, hints), array)
    }

    /// See [`read::measured`].
    pub fn measured(&self, parsers: &[Parser], wanted: f64) -> Result<Block> {
        self.read(|path| read::measured(path, parsers, wanted), Lent::block)
    }

    /// See [`read::columns`].
    pub fn columns(&self, decimal: Option<read::table::Mark>) -> Result<Vec<(String, Vec<f64>)>> {
        self.read(|path| read::columns(path, decimal), |lent| read::columns_of(&lent.block()?))
    }

    pub fn field(&self, choice: &dump::Choice) -> Result<FieldFile> {
        let array = |lent: &Lent| {
            read::check_field(lent.values.shape())?;
            lent.block().map(FieldFile::Nodes)
        };
        self.read(|path| read::field(path, choice), array)
    }
}
