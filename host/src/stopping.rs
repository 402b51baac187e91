//! Tables of protons' stopping powers: two columns under headings, or SRIM's output.

use crate::read::{self, source::whole_text};
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::units::MEV;
use std::path::Path;

const LONGEST_FILE: u64 = 1 << 22;
/// The J m²/kg in a MeV cm²/g.
const MASS_STOPPING: f64 = 0.1 * MEV;
/// Each unit of energy, in MeV.
const ENERGIES: [(&str, f64); 4] = [("gev", 1e3), ("mev", 1.0), ("kev", 1e-3), ("ev", 1e-6)];
/// What may follow one in a stopping power: with the g/cm² that it stands for, or with the cm.
const AREAL: [(&str, f64); 6] = [
    ("cm2/g", 1.0),
    ("cm2g-1", 1.0),
    ("cm2/mg", 1e-3),
    ("/g/cm2", 1.0),
    ("/mg/cm2", 1e-3),
    ("/ug/cm2", 1e-6),
];
const LINEAR: [(&str, f64); 8] = [
    ("/angstrom", 1e-8),
    ("/å", 1e-8),
    ("/a", 1e-8),
    ("/nm", 1e-7),
    ("/micron", 1e-4),
    ("/um", 1e-4),
    ("/mm", 0.1),
    ("/cm", 1.0),
];

pub(crate) struct Table {
    /// Rows of an energy in joules and a stopping power in J m²/kg.
    pub rows: Vec<[f64; 2]>,
    /// The density that the file states, in kg/m³.
    pub density: Option<f64>,
}

/// The MeV in the unit of energy that a heading has, and all that follows it with no punctuation.
fn energy_in(heading: &str) -> Option<(f64, String)> {
    let text = heading.to_lowercase().replace(['µ', 'μ'], "u").replace('²', "2");
    let starts = text
        .char_indices()
        .map(|own| own.0)
        .filter(|&at| !text[..at].ends_with(char::is_alphabetic));
    starts.into_iter().find_map(|at| {
        let (rest, unit) = ENERGIES
            .iter()
            .find_map(|(name, unit)| Some((text[at..].strip_prefix(name)?, unit)))?;
        let rest = rest.replace("_per_", "/").replace(" per ", "/");
        Some((*unit, rest.replace([' ', '(', ')', '[', ']', '^', '*', '·', '_', '.'], "")))
    })
}

/// The value of a heading's unit, if it states none.
fn unstated(heading: &str, usual: &str) -> Result<f64> {
    let is_bare =
        !heading.contains(['(', '[']) || heading.contains("de/dx)") || heading.contains("(e)");
    ensure!(is_bare, "the unit in its heading {heading:?} is not known; use {usual}");
    Ok(1.0)
}

/// The MeV in the unit of a column of energies.
pub(crate) fn energy_unit(heading: &str) -> Result<f64> {
    match energy_in(heading) {
        Some((unit, rest)) if ["", "/u", "/amu", "/n"].contains(&&*rest) => Ok(unit),
        Some(_) => bail!("the unit in its heading {heading:?} is not one of energy"),
        None => unstated(heading, "MeV"),
    }
}

/// The MeV cm²/g in the unit of a column of stopping powers, at a density in kg/m³.
fn power_unit(heading: &str, density: Option<f64>) -> Result<f64> {
    let usual = "MeV cm2/g, MeV/(mg/cm2) or keV/um";
    let Some((energy, rest)) = energy_in(heading) else { return unstated(heading, usual) };
    let find = |units: &[(&str, f64)]| units.iter().find(|unit| unit.0 == rest).map(|unit| unit.1);
    if let Some(length) = find(&LINEAR) {
        let density = density
            .context("its stopping powers are for each length, so the material needs a density")?;
        return Ok(energy / (length * 1e-3 * density));
    }
    let areal = find(&AREAL)
        .with_context(|| format!("the unit in {heading:?} is not known; use {usual}"))?;
    Ok(energy / areal)
}

fn srim(text: &str) -> Result<Table> {
    let number = |word: &str| word.replace(',', ".").parse::<f64>().ok();
    let stated = |name: &str| {
        let rest = text.lines().find_map(|line| line.trim().strip_prefix(name)?.split_once('='));
        rest.map(|(_, value)| value.trim())
            .with_context(|| format!("SRIM's line {name:?} is missing"))
    };
    let ion = stated("Ion ")?;
    let mass = ion.split('=').nth(1).and_then(|rest| number(rest.split_whitespace().next()?));
    ensure!(
        ion.starts_with("Hydrogen") && mass.is_some_and(|mass| (mass - 1.0).abs() < 0.02),
        "its ion is {ion:?}, but the table must be that of protons; other ions are scaled from it"
    );
    let mut words = stated("Target Density")?.split_whitespace();
    let density =
        1e3 * words.next().and_then(number).context("its Target Density is not a number")?;
    let unit = match stated("Stopping Units")? {
        // So many atoms weigh what the two densities give.
        units if units.contains("1E15") => {
            let atoms = words.nth(2).and_then(number).context("it states no density of atoms")?;
            1e-6 / (1e15 * 1e-3 * density / atoms)
        }
        units if energy_in(units).is_none() => {
            bail!("its Stopping Units, {units:?}, are not known")
        }
        units => power_unit(units, Some(density))?,
    };
    let body = text.lines().zip(1..).skip_while(|(line, _)| !line.contains("Elec.")).skip(2);
    let mut rows = Vec::new();
    for (line, count) in body.filter(|(line, _)| !line.trim().is_empty()) {
        if line.trim().starts_with("---") {
            return Ok(Table { rows, density: Some(density) });
        }
        let row = || {
            let [energy, name, electronic, nuclear, ..] =
                line.split_whitespace().collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let power = number(electronic)? + number(nuclear)?;
            Some([number(energy)? * energy_in(name)?.0 * MEV, power * unit * MASS_STOPPING])
        };
        rows.push(row().with_context(|| format!("line {count} is not a row of SRIM's table"))?);
    }
    bail!("the file is truncated: no line of dashes ends its table")
}

/// `density` is the material's, in kg/m³.
pub(crate) fn read(path: &Path, density: Option<f64>) -> Result<Table> {
    let text = whole_text(path, LONGEST_FILE).unwrap_or_default();
    if text.contains("Stopping Units") {
        return srim(&text).with_context(|| path.display().to_string());
    }
    let columns = read::columns(path, None)?;
    let table = || {
        let is_energy = |name: &str| {
            name.contains("energy") && !name.contains("loss") && energy_unit(name).is_ok()
        };
        let first = columns.iter().position(|column| is_energy(&column.0)).unwrap_or(0);
        let other = (columns.len() == 2).then(|| &columns[1 - first]);
        let total = columns.iter().find(|column| column.0.contains("total"));
        let (Some((power, powers)), (energy, energies)) = (total.or(other), &columns[first]) else {
            bail!(
                "it has {} columns of numbers, but needs two, or one that is headed as the total",
                columns.len()
            )
        };
        let units = [energy_unit(energy)? * MEV, power_unit(power, density)? * MASS_STOPPING];
        let rows = energies
            .iter()
            .zip(powers)
            .map(|(energy, power)| [energy * units[0], power * units[1]]);
        Ok(Table { rows: rows.collect(), density: None })
    };
    table().with_context(|| path.display().to_string())
}
