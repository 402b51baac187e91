//! A stack's design as labs keep it in a spreadsheet: a column for each layer.
//!
//! Under its headings, each design has four rows that start with its name: the films, their
//! energies in MeV, the filters in front of them, and those filters' thicknesses in µm. Several
//! filters before one film are parted by slashes.

use anyhow::{Context, Result, bail, ensure};

pub(crate) struct Design {
    /// A layer each, as a stack's list would have it, with the number of its column.
    pub layers: Vec<(String, usize)>,
    /// The energy in MeV that it gives for each film, where it gives any.
    pub energies: Vec<Option<f64>>,
}

/// The text from its row of headings on, if it has one.
pub(crate) fn find(text: &str) -> Option<&str> {
    let is_heading = |line: &str| {
        let line = line.to_lowercase();
        line.trim_start_matches('"').starts_with("design") && line.contains("layer")
    };
    let titles = text.split_inclusive('\n').take_while(|line| !is_heading(line));
    Some(&text[titles.map(str::len).sum()..]).filter(|rest| !rest.is_empty())
}

/// The design that is `wanted`, or the only one.
pub(crate) fn parse(text: &str, wanted: Option<&str>) -> Result<Design> {
    let separator = text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader
        .delimiter(separator)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut rows = reader.into_records().collect::<Result<Vec<_>, _>>()?;
    rows.retain(|row| row.iter().skip(1).any(|cell| !cell.is_empty()));
    let mut names: Vec<&str> =
        rows.iter().map(|row| &row[0]).filter(|name| !name.is_empty()).collect();
    names.dedup();
    let name = match (wanted, &names[..]) {
        (Some(name), _) if names.contains(&name) => name,
        (None, &[name]) => name,
        _ => bail!("its designs are {names:?}; choose one as FILE:NAME"),
    };
    let own = rows
        .iter()
        .skip_while(|row| &row[0] != name)
        .take_while(|row| [name, ""].contains(&&row[0]));
    let [films, energies, filters, thicknesses] = own.collect::<Vec<_>>()[..] else {
        bail!("design {name:?} needs four rows: films, energies, filters and their thicknesses")
    };
    let mut design = Design { layers: Vec::new(), energies: Vec::new() };
    for column in 1..films.len().max(filters.len()) {
        let parts = |row: &'_ csv::StringRecord| -> Vec<String> {
            let parts = row.get(column).unwrap_or_default().split('/').map(str::trim);
            parts
                .filter(|part| !["", "-", "none", "None"].contains(part))
                .map(String::from)
                .collect()
        };
        let (filters, mut thicknesses) = (parts(filters), parts(thicknesses));
        thicknesses.retain(|own| own != "0" || !filters.is_empty());
        ensure!(
            filters.len() == thicknesses.len(),
            "layer {column} has the filters {filters:?}, but the thicknesses {thicknesses:?}"
        );
        for (filter, thickness) in filters.iter().zip(thicknesses).filter(|own| own.1 != "0") {
            let unit = if thickness.ends_with(char::is_alphabetic) { "" } else { "um" };
            design.layers.push((format!("{filter} {}{unit}", thickness.replace(',', ".")), column));
        }
        if let Some(film) = parts(films).pop() {
            pradkit_core::stack::Layer::film(&film)
                .with_context(|| format!("layer {column}: {film:?} is no known film"))?;
            design.layers.push((film, column));
            design
                .energies
                .push(parts(energies).pop().and_then(|own| own.replace(',', ".").parse().ok()));
        }
    }
    Ok(design)
}
