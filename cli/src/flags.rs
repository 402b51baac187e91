//! The jobs' settings, as the flags of a command line.

use clap::builder::{PossibleValue, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};
use pradkit_host::jobs::Command;
use pradkit_host::settings::{Arity, Entry, FILE, Kind, Layer, Spec, Table, Value};
use std::ffi::{OsStr, OsString};

const ABOUT: &str =
    "Proton radiography: from an image to a magnetic field and its spectrum, and back";
const EXAMPLES: &str = "\
Examples:
  pradkit reconstruct shot.csv --out result --source-distance 1cm --detector-distance 31cm \\
      --energy 3.3MeV --pixel 200um --depth 1mm
  pradkit fit --shot shot.toml --out result
  pradkit demo --out demo

Every quantity carries its unit. `pradkit help COMMAND` lists a command's flags.
Exit status: 0 done; 2 bad input, with nothing written; 3 written, but not converged;
4 written, but in doubt, if --fail-on-doubt was given.";

/// Takes any text, which the job reads; and shows a setting's choices in the help.
#[derive(Clone)]
struct Unread(Vec<(&'static str, &'static str)>);

impl TypedValueParser for Unread {
    type Value = OsString;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&Arg>,
        text: &OsStr,
    ) -> Result<OsString, clap::Error> {
        Ok(text.into())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let shown = |&(word, help): &(&'static str, &'static str)| {
            PossibleValue::new(word).help(Some(help).filter(|help| !help.is_empty()))
        };
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(shown)) as _)
    }
}

fn flag(spec: &Spec) -> Arg {
    let heading = Some(spec.heading).filter(|heading| !heading.is_empty());
    let flag = Arg::new(spec.name.clone()).help(spec.help).help_heading(heading);
    if spec.kind == Kind::Switch {
        return flag.long(spec.name.clone()).action(ArgAction::SetTrue);
    }
    let repeats = spec.arity != Arity::One || spec.name == FILE;
    let flag = flag
        .value_name(spec.form)
        .value_parser(Unread(spec.choices.clone()))
        .default_value(spec.default)
        .action(if repeats { ArgAction::Append } else { ArgAction::Set });
    if spec.is_positional {
        return flag;
    }
    flag.long(spec.name.clone())
        .allow_hyphen_values(matches!(spec.kind, Kind::Text | Kind::Region))
        .value_delimiter((spec.arity == Arity::List && spec.kind != Kind::Text).then_some(','))
}

fn shown(command: &Command) -> impl Iterator<Item = &Spec> {
    command.specs.iter().filter(|spec| !spec.is_hidden)
}

/// If a `line` names a command, the others are given no flags, which saves time at every start.
pub fn program(commands: &[Command], line: &[OsString]) -> clap::Command {
    let named =
        commands.iter().find(|command| line.get(1).is_some_and(|word| word == command.name));
    let subcommand = |command: &Command| {
        let examples = Some(command.examples).filter(|text| !text.is_empty());
        clap::Command::new(command.name).about(command.about).after_help(examples).args(
            shown(command).filter(|_| named.is_none_or(|own| own.name == command.name)).map(flag),
        )
    };
    clap::Command::new("pradkit")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands.iter().map(subcommand))
}

/// The command that was named, and what its flags say.
pub fn read<'a>(commands: &'a [Command], matches: &ArgMatches) -> (&'a Command, Layer) {
    let (name, matches) = matches.subcommand().expect("one is required");
    let command = commands.iter().find(|command| command.name == name).expect("it was listed");
    let mut given: Vec<&Spec> = shown(command)
        .filter(|spec| matches.value_source(&spec.name) == Some(ValueSource::CommandLine))
        .collect();
    given.sort_by_key(|spec| matches.index_of(&spec.name));
    let mut layer = Layer::default();
    for spec in given {
        let texts = matches.get_raw(&spec.name).into_iter().flatten();
        let values = texts.map(|text| Value::new(spec.kind, text.into()));
        if spec.name == FILE {
            layer.images.extend(values.map(|value| Table(vec![Entry::flag(FILE, vec![value])])));
        } else {
            layer.common.0.push(Entry::flag(&spec.name, values.collect()));
        }
    }
    (command, layer)
}
