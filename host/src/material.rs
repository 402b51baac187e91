//! Materials and foils, as people name them.

use crate::quantity::{length, mass_density};
use crate::stopping;
use anyhow::{Context, Result, anyhow, ensure};
use pradkit_core::Array;
use pradkit_core::matter::{Foil, Material};
use std::path::Path;

/// `NAME[:DENSITY][:TABLE]`. The table has protons' energies and stopping powers, in MeV and
/// MeV cm²/g unless it says otherwise. Its path is taken from `folder`.
pub fn material(text: &str, folder: &Path) -> Result<Material> {
    let (name, rest) = text.trim().split_once(':').unwrap_or((text.trim(), ""));
    let mut material = Material::named(name).map_err(|_| {
        let compounds = Material::compounds().collect::<Vec<_>>().join(", ");
        anyhow!("{name:?} is no known material. They are the elements up to uranium, such as copper or Ta; {compounds}; and formulas with a density, as in C2H4:0.94g/cm3")
    })?;
    let (first, after) = rest.split_once(':').unwrap_or((rest, ""));
    let is_density =
        first.starts_with(|letter: char| letter.is_ascii_digit()) && !folder.join(first).is_file();
    if is_density {
        material = material.with_density(mass_density(first).map_err(anyhow::Error::msg)?)?;
    }
    let table = if is_density { after } else { rest };
    if !table.is_empty() {
        let own = stopping::read(&folder.join(table), material.density().ok())?;
        if let Some(density) = own.density.filter(|_| !is_density) {
            material = material.with_density(density).context(table.to_owned())?;
        }
        let rows = Array::new(own.rows.as_flattened(), &[own.rows.len(), 2])?;
        material = material.with_table(rows).context(table.to_owned())?;
    }
    Ok(material)
}

/// The material of `MATERIAL,THICKNESS[,DISTANCE]`, whose table's name may hold a comma, and the rest.
fn split_foil(text: &str) -> (&str, Vec<&str>) {
    let mut material = text;
    let mut lengths = Vec::new();
    while let Some((before, last)) = material.rsplit_once(',') {
        if lengths.len() == 2
            || (!lengths.is_empty() && before.contains(':') && length(last).is_err())
        {
            break;
        }
        lengths.insert(0, last);
        material = before;
    }
    (material, lengths)
}

/// Where the text of a material or of a foil names a table.
pub fn table_in(text: &str) -> Option<std::ops::Range<usize>> {
    let has_length = text.rsplit_once(',').is_some_and(|(_, last)| length(last).is_ok());
    let material = if has_length { split_foil(text).0 } else { text };
    let rest = material.split_once(':')?.1;
    let (first, after) = rest.split_once(':').unwrap_or((rest, ""));
    let table = if mass_density(first).is_ok() { after } else { rest };
    (!table.is_empty()).then(|| material.len() - table.len()..material.len())
}

/// `MATERIAL,THICKNESS[,DISTANCE]`, where the distance is that of a [`Foil`].
pub fn foil(text: &str) -> Result<Foil> {
    let (name, lengths) = split_foil(text);
    ensure!(!lengths.is_empty(), "give a material and a thickness, as in copper,100um");
    let size = |text: &&str| length(text).map_err(anyhow::Error::msg);
    let mut foil = Foil::new(material(name, Path::new(""))?, size(&lengths[0])?);
    foil.material.density()?;
    foil.distance = lengths.get(1).map(size).transpose()?.unwrap_or(0.0);
    Ok(foil)
}
