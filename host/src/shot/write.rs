//! From settings to the shot file that gives them again.

use super::read::VERSION;
use crate::data::Data;
use crate::settings::{Arity, Entry, Kind, Layer, Spec, Table, Value};
use crate::write::Folder;
use anyhow::Result;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

/// What the record is called; and what it is called where the user has a file of that name.
const NAMES: [&str; 2] = ["shot.toml", "shot-repeat.toml"];

/// Text as a basic string of TOML.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// A path with every link resolved, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let known = whole
        .ancestors()
        .find_map(|start| Some((start.canonicalize().ok()?, whole.strip_prefix(start).ok()?)));
    known.map_or(whole.clone(), |(mut start, rest)| {
        start.extend(rest);
        start
    })
}

/// The way to a file from a folder. A path that was given whole stays whole, and a link stays a link.
fn relative(path: &Path, folder: Option<&Path>) -> PathBuf {
    let (parent, name) = path.parent().zip(path.file_name()).unwrap_or((path, "".as_ref()));
    let mut target = resolved(&Path::new(".").join(parent));
    target.extend(Path::new(name));
    let Some(folder) = folder.map(resolved).filter(|_| path.is_relative()) else { return target };
    let shared = folder
        .components()
        .zip(target.components())
        .take_while(|(own, other)| own == other)
        .count();
    if shared == 0 {
        return target;
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(target.components().skip(shared)).collect();
    if way.as_os_str().is_empty() { ".".into() } else { way }
}

fn line(entry: &Entry, spec: &Spec, folder: Option<&Path>) -> String {
    let literal = |value: &Value| {
        let text = value.with_paths(spec.kind, &mut |path| relative(path, folder)).to_string();
        let is_bare = spec.kind == Kind::Switch
            || (spec.kind == Kind::Text
                && text.parse::<i64>().is_ok_and(|whole| whole.to_string() == text));
        if is_bare { text } else { quoted(&text) }
    };
    let items: Vec<String> = match &entry.values[..] {
        // A list of one value's parts would read as that one value.
        values @ [_, _, ..]
            if spec.kind == Kind::Text
                && spec.arity == Arity::Repeated
                && values.iter().any(|value| !value.to_string().contains(',')) =>
        {
            values.iter().map(|value| format!("[{}]", literal(value))).collect()
        }
        values => values.iter().map(literal).collect(),
    };
    match &items[..] {
        [item] if !(spec.arity == Arity::List && spec.kind != Kind::Text) => {
            format!("{} = {item}\n", entry.key)
        }
        _ => format!("{} = [{}]\n", entry.key, items.join(", ")),
    }
}

/// Settings as TOML for a file in a folder, within a command's own table if one is named.
pub fn text(layer: &Layer, specs: &[Spec], section: Option<&str>, folder: Option<&Path>) -> String {
    let lines = |table: &Table| -> String {
        let known =
            table.0.iter().filter_map(|entry| Some((entry, Spec::find(specs, &entry.key)?)));
        let kept = known.filter(|(_, spec)| spec.kind != Kind::Folder && spec.name != "shot");
        kept.map(|(entry, spec)| line(entry, spec, folder)).collect()
    };
    let mut text =
        section.map(|name| format!("\n[{name}]\n")).unwrap_or_default() + &lines(&layer.common);
    let within = section.map(|name| format!("{name}.")).unwrap_or_default();
    for image in &layer.images {
        write!(text, "\n[[{within}image]]\n{}", lines(image)).expect("a string takes any text");
    }
    text
}

/// Saves each array that stood in for a file, and names the file in its place.
fn save_arrays(layer: &mut Layer, folder: &mut Folder) -> Result<()> {
    let entries = layer.images.iter_mut().chain([&mut layer.common]).flat_map(|table| &mut table.0);
    let mut count = 0;
    for Entry { key, values, .. } in entries {
        for value in values {
            let stem =
                format!("input_{}_{}", count + 1, key.replace("file", "image").replace('-', "_"));
            let name = match value {
                Value::Data(Data::Array(lent)) => folder.input(&stem, &lent.block()?)?,
                Value::Data(Data::Text(_, text)) => {
                    let name = format!("{stem}.txt");
                    folder.store(&name, &mut |file| Ok(file.write_all(text.as_bytes())?))?;
                    name
                }
                _ => continue,
            };
            *value = Value::Text(name);
            count += 1;
        }
    }
    Ok(())
}

/// Adds the shot file from which a run can be repeated. What a `next` command should be given stands
/// at its top level, and the run's own settings then in the command's table.
pub fn record(
    command: &str,
    layer: &Layer,
    specs: &[Spec],
    next: Option<&str>,
    folder: &mut Folder,
) -> Result<()> {
    let mut layer = layer.clone();
    save_arrays(&mut layer, folder)?;
    let Some(name) = NAMES.into_iter().find(|name| !folder.is_taken(name)) else { return Ok(()) };
    let version = env!("CARGO_PKG_VERSION");
    let own = text(&layer, specs, next.map(|_| command), folder.path());
    let whole = format!(
        "# Written by pradkit {version}. To repeat the run:\n#   pradkit {command} --shot {name} --out DIR\nversion = {VERSION}\n{}{own}",
        next.unwrap_or_default()
    );
    folder.add(name, &mut |file| Ok(file.write_all(whole.as_bytes())?))
}
