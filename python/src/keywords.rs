//! The commands' flags, from which the functions' keywords are made.

use clap::{Arg, ArgAction};
use pyo3::prelude::*;
use serde_json::{Map, Value, json};

fn describe(flag: &Arg) -> Value {
    let is_switch = !flag.get_action().takes_values();
    let choices = flag.get_possible_values();
    json!({
        "name": flag.get_long().unwrap_or_default().replace('-', "_"),
        "form": match flag.get_value_names() {
            Some([name, ..]) if !is_switch => name.as_str(),
            _ => "",
        },
        "help": flag.get_help().map(ToString::to_string).unwrap_or_default(),
        "choices": choices.iter().filter(|_| !is_switch).map(|choice| choice.get_name()).collect::<Vec<_>>(),
        "default": flag.get_default_values().first().filter(|_| !is_switch).map(|text| text.to_string_lossy()),
        "is_list": flag.get_value_delimiter().is_some(),
        "repeats": matches!(flag.get_action(), ArgAction::Append),
    })
}

/// Each command's flags, as JSON.
#[pyfunction]
pub fn flags() -> String {
    let mut program = pradkit::commands();
    program.build();
    let commands = program.get_subcommands().map(|command| {
        let flags =
            command.get_arguments().filter(|flag| !flag.is_positional() && !flag.is_hide_set());
        (command.get_name().into(), flags.map(describe).collect())
    });
    Value::Object(commands.collect::<Map<_, _>>()).to_string()
}
