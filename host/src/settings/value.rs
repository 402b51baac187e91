//! One value of a setting, before it is parsed.

use super::spec::Kind;
use crate::data::Data;
use crate::material;
use crate::region::{self, OUTSIDE};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    Data(Data),
}

impl Value {
    /// What a front end's text stands for, in a setting of some kind.
    pub fn new(kind: Kind, text: OsString) -> Self {
        let plain = text.to_string_lossy().into_owned();
        let is_file = match kind {
            Kind::File | Kind::Folder => true,
            Kind::Region => !region::is_described(&plain),
            _ => false,
        };
        if is_file && !plain.is_empty() {
            Self::Data(Data::File(text.into()))
        } else {
            Self::Text(plain)
        }
    }

    /// The same, with any path in it changed.
    pub fn with_paths(&self, kind: Kind, change: &mut dyn FnMut(&Path) -> PathBuf) -> Self {
        let (text, place) = match (self, kind) {
            (Self::Data(Data::File(path)), _) => return Self::Data(Data::File(change(path))),
            (Self::Text(text), Kind::Material) => (text, material::table_in(text)),
            (Self::Text(text), Kind::Region) => {
                let file = text.strip_prefix(OUTSIDE).filter(|rest| !region::is_described(rest));
                (text, file.map(|_| OUTSIDE.len()..text.len()))
            }
            _ => return self.clone(),
        };
        let mut text = text.clone();
        if let Some(place) = place {
            let path = change(Path::new(&text[place.clone()]));
            text.replace_range(place, &path.to_string_lossy());
        }
        Self::Text(text)
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => text.fmt(formatter),
            Self::Data(data) => data.fmt(formatter),
        }
    }
}
