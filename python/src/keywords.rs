//! The jobs' settings, as the functions' keywords.

use crate::arrays::Borrowed;
use pradkit_host::data::{Callback, Data};
use pradkit_host::jobs;
use pradkit_host::settings::{Arity, Entry, Kind, Layer, Spec, Table, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::{Map, Value as Json, json};
use std::ffi::OsString;
use std::sync::Arc;

#[derive(FromPyObject)]
pub enum Given<'py> {
    /// A quantity, a word or the name of a file.
    Text(OsString),
    /// What messages call it, and what a file would hold.
    Contents(String, String),
    Array(Borrowed<'py>),
    /// A part of a model: from its points as bytes and its values, to B and E as bytes or to None.
    Function(Bound<'py, PyAny>),
}

fn callback(function: Py<PyAny>) -> Callback {
    Callback(Arc::new(move |points, values, fields| {
        Python::attach(|py| {
            let points = PyBytes::new(py, bytemuck::cast_slice(points));
            let answer = function.call1(py, (points, values.to_vec()));
            let bytes = answer.as_ref().ok().and_then(|own| own.extract::<&[u8]>(py).ok());
            let whole = bytes.filter(|bytes| bytes.len() == size_of_val(fields));
            whole.map(|bytes| bytemuck::cast_slice_mut(fields).copy_from_slice(bytes)).is_some()
        })
    }))
}

/// Each setting's name and its values, in the order in which they were given.
pub type Keywords<'py> = Vec<(String, Vec<Given<'py>>)>;

fn table(keywords: Keywords<'_>, specs: &[Spec]) -> PyResult<Table> {
    let entry = |(name, values): (String, Vec<Given<'_>>)| {
        let spec = Spec::find(specs, &name)
            .ok_or_else(|| PyTypeError::new_err(format!("there is no setting {name:?}")))?;
        let value = |given: Given<'_>| {
            Ok(match given {
                Given::Text(text) => Value::new(spec.kind, text),
                Given::Contents(name, text) => Value::Data(Data::Text(name, text.into())),
                Given::Function(own) => Value::Data(Data::Function(callback(own.unbind()))),
                Given::Array(array) => Value::Data(Data::Array(Arc::new(array.lend()?))),
            })
        };
        Ok(Entry::flag(&name, values.into_iter().map(value).collect::<PyResult<_>>()?))
    };
    keywords.into_iter().map(entry).collect::<PyResult<_>>().map(Table)
}

/// A command's place among the others, and what a call says to it.
pub fn layer(
    command: &str,
    common: Keywords<'_>,
    images: Vec<Keywords<'_>>,
) -> PyResult<(usize, Layer)> {
    let commands = jobs::commands();
    let place = commands.iter().position(|own| own.name == command);
    let place = place.ok_or_else(|| PyTypeError::new_err(format!("there is no {command:?}")))?;
    let specs = &commands[place].specs;
    let images = images.into_iter().map(|image| table(image, specs)).collect::<PyResult<_>>()?;
    Ok((place, Layer { common: table(common, specs)?, images }))
}

fn describe(spec: &Spec) -> Json {
    json!({
        "name": spec.name.replace('-', "_"),
        "kind": match spec.kind {
            Kind::Switch => "switch",
            Kind::Text | Kind::Material => "text",
            Kind::File | Kind::Folder => "file",
            Kind::Region => "region",
        },
        "form": spec.form,
        "help": spec.help,
        "choices": spec.choices.iter().map(|choice| choice.0).collect::<Vec<_>>(),
        "default": spec.default,
        "is_list": spec.arity == Arity::List,
        "repeats": spec.arity == Arity::Repeated,
    })
}

/// Each command's settings, as JSON.
#[pyfunction]
pub fn settings() -> String {
    let commands = jobs::commands().into_iter().map(|command| {
        let named = command.specs.iter().filter(|spec| !spec.is_positional && !spec.is_hidden);
        (command.name.into(), named.map(describe).collect())
    });
    Json::Object(commands.collect::<Map<_, _>>()).to_string()
}
