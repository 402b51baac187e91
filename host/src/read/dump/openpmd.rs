//! openPMD's mesh records in HDF5, Cartesian or in cylindrical modes, with the habits of WarpX,
//! PIConGPU and Smilei.

use super::choice::Choice;
use super::meshes::Dump;
use super::names::{self, DENSITY, ELECTRIC};
use super::record::Record;
use super::samples::Samples;
use super::{lattice, levels};
use crate::read::hdf5::File;
use anyhow::{Context, Result, ensure};

/// The powers of length, mass, time and current in a density of mass, of particles and of charge.
const MASS: [f64; 4] = [-3.0, 1.0, 0.0, 0.0];
const NUMBER: [f64; 4] = [-3.0, 0.0, 0.0, 0.0];
const CHARGE: [f64; 4] = [-3.0, 0.0, 1.0, 1.0];
const CARTESIAN: [&str; 6] = ["B/x", "B/y", "B/z", "E/x", "E/y", "E/z"];
const CYLINDRICAL: [&str; 6] = ["B/r", "B/t", "B/z", "E/r", "E/t", "E/z"];

/// The group of the step that is wanted, and a note that names it.
fn step(file: &File, choice: &Choice) -> Result<(String, String)> {
    let numbered = file.members("data")?.into_iter();
    let mut steps: Vec<(u64, String)> =
        numbered.filter_map(|name| Some((name.parse().ok()?, format!("data/{name}")))).collect();
    if file.text("iterationEncoding").as_deref() == Some("variableBased") {
        let snapshot = file.node("data")?.and_then(|node| node.number("snapshot"));
        steps = vec![(snapshot.unwrap_or(0.0) as u64, "data".into())];
    }
    steps.sort();
    let numbers: Vec<u64> = steps.iter().map(|step| step.0).collect();
    let listed = match numbers[..] {
        [first, .., last] if numbers.len() > 12 => {
            format!("{} from {first} to {last}", numbers.len())
        }
        _ => format!("{numbers:?}"),
    };
    let (step, group) = steps
        .iter()
        .rfind(|step| choice.step.is_none_or(|wanted| wanted == step.0))
        .with_context(|| format!("it has no such step; its steps are {listed}"))?;
    let others = format!(", the last of {listed}; --step picks another");
    let others = if steps.len() > 1 && choice.step.is_none() { &others } else { "" };
    Ok((group.clone(), format!("It is openPMD, at step {step}{others}.")))
}

/// The records of one step.
struct Meshes<'a> {
    file: &'a File,
    choice: &'a Choice,
    base: String,
    members: Vec<String>,
    /// What was learnt of the last record that was read.
    is_cylindrical: bool,
    is_normalised: bool,
}

impl Meshes<'_> {
    fn has(&self, name: &str) -> bool {
        self.members.iter().any(|own| own == name)
    }

    /// The powers of the units of a record.
    fn dimension(&self, name: &str) -> Option<[f64; 4]> {
        let node = self.file.node(&format!("{}/{name}", self.base)).ok()??;
        node.numbers("unitDimension")?.first_chunk().copied()
    }

    /// A record's components, from a slot on.
    fn record(
        &mut self,
        name: &str,
        slot: usize,
        is_vector: bool,
        factor: f64,
    ) -> Result<Vec<Samples>> {
        if !self.has(name) {
            return Ok(Vec::new());
        }
        let record = Record::open(self.file, format!("{}/{name}", self.base), self.choice)?;
        (self.is_cylindrical, self.is_normalised) = (record.is_cylindrical, record.is_normalised);
        record.read(slot, is_vector, factor)
    }

    /// B and E on the level whose records end in a `suffix`.
    fn fields(&mut self, suffix: &str) -> Result<Vec<Samples>> {
        let mut parts = self.record(&format!("B{suffix}"), 0, true, 1.0)?;
        parts.extend(self.record(&format!("E{suffix}"), ELECTRIC, true, 1.0)?);
        for (slot, name) in names::PLAIN.into_iter().enumerate() {
            // Smilei has a record for each component. Those that end in _m are at E's time.
            let centred = format!("{name}_m{suffix}");
            let name = if self.has(&centred) { centred } else { format!("{name}{suffix}") };
            if parts.iter().all(|part| part.slot != slot) {
                parts.extend(self.record(&name, slot, false, 1.0)?);
            }
        }
        Ok(parts)
    }

    /// The record of the density that is wanted, and the kg/m³ in its unit.
    fn density(&self, notes: &mut Vec<String>) -> Result<Option<(String, f64)>> {
        let is_density = |name: &&str| {
            !name.contains("_lvl") && matches!(self.dimension(name), Some(MASS | NUMBER))
        };
        let all: Vec<&str> = self.members.iter().map(String::as_str).collect();
        let usual: Vec<usize> = (0..all.len()).filter(|&at| is_density(&all[at])).collect();
        let Some(index) = names::density(&all, &usual, self.choice, notes)? else {
            return Ok(None);
        };
        let name = all[index];
        ensure!(is_density(&name), "{name} is no density of mass or of particles");
        let is_mass = self.dimension(name) == Some(MASS);
        Ok(Some((
            name.into(),
            if is_mass { 1.0 } else { names::particle_mass(name, self.choice)? },
        )))
    }

    /// Refuses a step that has nothing to trace through.
    fn check_useful(&self) -> Result<()> {
        let is_charge = |name: &&String| *name == "rho" || self.dimension(name) == Some(CHARGE);
        let has_matter =
            self.members.iter().any(|name| matches!(self.dimension(name), Some(MASS | NUMBER)));
        let charge = self.members.iter().find(is_charge);
        let charge = charge.map_or(String::new(), |name| format!(" {name} is a charge density."));
        ensure!(
            has_matter,
            "it holds no magnetic or electric field, but only {:?}.{charge} B or E must be dumped, on a Cartesian grid or as thetaMode",
            self.members
        );
        Ok(())
    }
}

/// WarpX's finer levels span the whole box, and are zero outside their patches. Those cells become NaN.
fn keep_patches(parts: &mut [Samples]) {
    let sizes: Vec<usize> = parts.iter().map(|part| part.values.len()).collect();
    for size in sizes {
        let mut is_held = vec![false; size];
        for part in parts.iter().filter(|part| part.values.len() == size) {
            is_held
                .iter_mut()
                .zip(&part.values)
                .for_each(|(held, value)| *held |= value.abs() > 0.0);
        }
        for part in parts.iter_mut().filter(|part| part.values.len() == size) {
            let lacking = part.values.iter_mut().zip(&is_held).filter(|(_, held)| !**held);
            lacking.for_each(|(value, _)| *value = f32::NAN);
        }
    }
}

pub(super) fn read(file: &File, choice: &Choice) -> Result<Dump> {
    let (group, note) = step(file, choice)?;
    let folder = file.text("meshesPath").context("it holds no meshes, and so no field")?;
    let base = format!("{group}/{}", folder.trim_matches('/')).trim_end_matches('/').to_owned();
    let members = file.members(&base)?;
    let mut meshes =
        Meshes { file, choice, base, members, is_cylindrical: false, is_normalised: false };
    let mut notes = vec![note];
    let mut parts = meshes.fields("")?;
    if parts.is_empty() {
        meshes.check_useful()?;
    }
    let density = meshes.density(&mut notes)?;
    let matter = |meshes: &mut Meshes<'_>, suffix: &str| match &density {
        Some((name, factor)) => meshes.record(&format!("{name}{suffix}"), DENSITY, false, *factor),
        None => Ok(Vec::new()),
    };
    parts.extend(matter(&mut meshes, "")?);
    let coarse = parts.len();
    let mut level = 1;
    while meshes.members.iter().any(|name| name.ends_with(&format!("_lvl{level}"))) {
        let suffix = format!("_lvl{level}");
        let mut finer = meshes.fields(&suffix)?;
        finer.extend(matter(&mut meshes, &suffix)?);
        keep_patches(&mut finer);
        parts.extend(finer);
        level += 1;
    }
    let is_cylindrical = meshes.is_cylindrical;
    let found = if parts.len() == coarse {
        lattice::meshes(parts, is_cylindrical, choice)?
    } else {
        parts[..coarse]
            .iter()
            .try_for_each(|part| levels::check_finite(part, "its coarsest level"))?;
        notes.push(format!("It has {level} levels, of which the finest counts at each place."));
        levels::meshes(&parts, is_cylindrical, choice)?
    };
    let mut dump = Dump { meshes: found, notes, heeded: vec!["--step"], ..Dump::default() };
    dump.heeded.extend(meshes.is_normalised.then_some("--plasma-density"));
    let is_split = !meshes.has("B") && !meshes.has("E");
    let own = if is_cylindrical { CYLINDRICAL } else { CARTESIAN };
    dump.finish(if is_split { names::PLAIN } else { own })
}
