//! What the variables of a dump are, by their names and their units.

use super::choice::Choice;
use crate::quantity;
use anyhow::{Context, Result, anyhow, bail, ensure};
use pradkit_core::units::{CM, GAUSS, STATVOLT};

/// The slot of the density. Those of B start at 0, and those of E at [`ELECTRIC`].
pub(super) const DENSITY: usize = 6;
pub(super) const ELECTRIC: usize = 3;
/// The components' usual names.
pub(super) const PLAIN: [&str; 6] = ["Bx", "By", "Bz", "Ex", "Ey", "Ez"];

/// The names of B and of E, in lower case and with no separators.
const VECTORS: [&[&str]; 2] = [
    &["magneticfield", "magnetic", "cellcenteredb", "bfield", "magfield", "mag", "bcc", "b"],
    &["electricfield", "electric", "efield", "ele", "e"],
];
const DENSITIES: [&str; 3] = ["density", "dens", "massdensity"];

/// A name with no unit, and the unit that ends it in brackets, if one does.
pub(super) fn split(name: &str) -> (&str, Option<&str>) {
    let parts = name.trim_end().strip_suffix([')', ']']).and_then(|all| all.split_once(['(', '[']));
    parts.map_or((name, None), |(name, unit)| (name, Some(unit)))
}

fn plain(name: &str) -> String {
    split(name).0.to_lowercase().replace(['_', '-', ' ', '/', '.'], "")
}

/// The first slot of the vector that has this name.
pub(super) fn vector(name: &str) -> Option<usize> {
    VECTORS.iter().position(|names| names.contains(&&*plain(name))).map(|kind| ELECTRIC * kind)
}

/// The slot of the component that has this name.
pub(super) fn component(name: &str, is_cylindrical: bool) -> Option<usize> {
    let axes: [&[&str]; 3] = match is_cylindrical {
        true => [&["r"], &["t", "theta", "phi"], &["z"]],
        false => [&["x", "1", "x1"], &["y", "2", "x2"], &["z", "3", "x3"]],
    };
    let name = plain(name);
    (0..DENSITY).find(|slot| {
        let mut endings = VECTORS[slot / 3].iter().filter_map(|start| name.strip_prefix(start));
        endings.any(|ending| axes[slot % 3].contains(&ending))
    })
}

pub(super) fn is_density(name: &str) -> bool {
    DENSITIES.contains(&&*plain(name))
}

/// The SI value of a slot's unit: that which the file states, or else the one that was chosen.
pub(super) fn unit(slot: usize, stated: Option<&str>, choice: &Choice) -> Result<f64> {
    let Some(stated) = stated.filter(|unit| !unit.trim().is_empty()) else {
        let cgs = [GAUSS, STATVOLT / CM, 1e3][slot / 3];
        let counted = choice.particle_mass.filter(|_| slot == DENSITY);
        let per_volume = if choice.is_cgs { 1e6 } else { 1.0 };
        return Ok(counted.map_or(if choice.is_cgs { cgs } else { 1.0 }, |mass| mass * per_volume));
    };
    let one = format!("1 {}", stated.trim().trim_start_matches('1'));
    if let (DENSITY, Ok(number)) = (slot, quantity::density(&one)) {
        return Ok(number * particle_mass("its density", choice)?);
    }
    let parse = [quantity::magnetic, quantity::electric, quantity::mass_density][slot / 3];
    parse(&one).map_err(|cause| anyhow!("{cause}"))
}

/// The mass that goes with each particle that a record counts.
pub(super) fn particle_mass(record: &str, choice: &Choice) -> Result<f64> {
    choice.particle_mass.with_context(|| {
        format!(
            "{record} counts particles, so give the mass that goes with each as --particle-mass"
        )
    })
}

/// The index of the variable that is to be the density, if one is wanted. `usual` are those that
/// could be. If none is wanted, a note says what is left out.
pub(super) fn density(
    names: &[&str],
    usual: &[usize],
    choice: &Choice,
    notes: &mut Vec<String>,
) -> Result<Option<usize>> {
    let listed: Vec<&str> = usual.iter().map(|&at| names[at]).collect();
    let index = match (&choice.density, usual) {
        (None, []) => return Ok(None),
        (None, _) => {
            notes.push(format!("It has the density {:?}, which neither slows nor scatters unless --medium is given.", listed[0]));
            return Ok(None);
        }
        (Some(Some(wanted)), _) => names.iter().position(|name| name == wanted),
        (Some(None), &[only]) => Some(only),
        (Some(None), _) => None,
    };
    let Some(index) = index else {
        ensure!(
            !listed.is_empty(),
            "it holds no density of mass or of particles; its variables are {names:?}"
        );
        bail!(
            "its densities of mass or of particles are {listed:?}; name one with --density-record"
        )
    };
    notes.push(format!("Its density is the record {:?}.", names[index]));
    Ok(Some(index))
}

/// The note for a format that states no units.
pub(super) fn assumed_units(choice: &Choice) -> String {
    match choice.is_cgs {
        true => "It is taken to be in centimetres, gauss, statvolts a centimetre and g/cm³.".into(),
        false => "Its format states no units, so it is taken to be in SI; see --cgs.".into(),
    }
}

/// The metres in a length of such a format.
pub(super) fn assumed_length(choice: &Choice) -> f64 {
    if choice.is_cgs { CM } else { 1.0 }
}

/// The units of length, B and E of a code that is normalised to the plasma frequency.
pub(super) fn plasma_units(choice: &Choice) -> Result<[f64; 3]> {
    let density = choice.plasma_density.context(
        "it is in units of the plasma frequency, so give the electrons' reference density as --plasma-density",
    )?;
    ensure!(density > 0.0, "--plasma-density must be positive");
    let electron = pradkit_core::Species::ELECTRON;
    let light = pradkit_core::units::SPEED_OF_LIGHT;
    let depth = (electron.mass / (pradkit_core::units::VACUUM_PERMEABILITY * density)).sqrt()
        / electron.charge.abs();
    let tesla = electron.mass * light / (depth * electron.charge.abs());
    Ok([depth, tesla, tesla * light])
}
