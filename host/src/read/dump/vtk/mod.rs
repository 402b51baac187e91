//! VTK's even and rectilinear grids, in its legacy format or in XML.

mod grid;
mod legacy;
mod packing;
mod xml;

use super::choice::Choice;
use super::lattice;
use super::meshes::Dump;
use super::names::{self, DENSITY, ELECTRIC};
use super::samples::{Axis, Samples, count};
use crate::image::{Block, zeros};
use crate::read::choice;
use crate::read::source::Binary;
use anyhow::{Context, Result, bail, ensure};
use grid::{Grid, Points, Variable};
use std::path::Path;

pub(in crate::read) fn recognises(start: &[u8]) -> bool {
    start.starts_with(b"# vtk DataFile")
        || start.trim_ascii_start().starts_with(b"<")
            && memchr::memmem::find(start, b"<VTKFile").is_some()
}

impl<'a> Grid<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let grid = if bytes.starts_with(b"#") { legacy::parse(bytes) } else { xml::parse(bytes) }?;
        count(grid.counts).map(|_| grid)
    }

    /// A variable's samples along x, y and z.
    fn shape(&self, variable: &Variable<'_>) -> [usize; 3] {
        self.counts.map(|count| (count - usize::from(variable.is_of_cells)).max(1))
    }

    fn values<T>(&self, variable: &Variable<'_>, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
        let size =
            self.shape(variable).iter().product::<usize>().saturating_mul(variable.components);
        variable
            .packed
            .values(size, convert)
            .with_context(|| format!("its array {:?}", variable.name))
    }

    fn axis(&self, axis: usize, is_of_cells: bool, metres: f64) -> Result<Axis> {
        let count = self.counts[axis];
        let nodes = match &self.points[axis] {
            _ if count == 1 => return Ok(Axis::absent()),
            Points::Even { first, step } => {
                Axis::even(first * metres, step * metres, count, 0.0).places
            }
            Points::Listed(packed) => packed.values(count, |place| place * metres)?,
        };
        Ok(if is_of_cells { Axis::cells(&nodes) } else { Axis::nodes(nodes) })
    }

    /// A variable's components, from a slot on.
    fn samples(
        &self,
        variable: &Variable<'_>,
        slot: usize,
        choice: &Choice,
    ) -> Result<Vec<Samples>> {
        let unit = names::unit(slot, names::split(&variable.name).1, choice)
            .with_context(|| format!("its array {:?}", variable.name))?;
        let all = self.values(variable, |value| (unit * value) as f32)?;
        let axis =
            |axis: usize| self.axis(axis, variable.is_of_cells, names::assumed_length(choice));
        let axes = [axis(0)?, axis(1)?, axis(2)?];
        let part = |part: usize| {
            let mut values = zeros(all.len() / variable.components)?;
            let own = all[part..].iter().step_by(variable.components);
            values.iter_mut().zip(own).for_each(|(slot, &value)| *slot = value);
            Samples::new(slot + part, axes.clone(), values)
        };
        (0..variable.components).map(part).collect()
    }
}

fn whole(path: &Path) -> Result<Vec<u8>> {
    let file = Binary::open(path)?;
    file.bytes(0, file.length as usize)
}

/// `wanted` names the vector that is the field, where its own name does not say so.
pub(in crate::read) fn read(path: &Path, wanted: Option<&str>, choice: &Choice) -> Result<Dump> {
    let bytes = whole(path)?;
    let grid = Grid::parse(&bytes)?;
    let all: Vec<&str> = grid.variables.iter().map(|variable| &*variable.name).collect();
    let mut notes = vec![names::assumed_units(choice)];
    let is_density = |&at: &usize| names::is_density(all[at]) || all[at] == "rho";
    let usual: Vec<usize> = (0..all.len()).filter(is_density).collect();
    let density = names::density(&all, &usual, choice, &mut notes)?;
    let (mut parts, mut taken) = (Vec::<Samples>::new(), Vec::new());
    for (at, variable @ Variable { name, components, .. }) in grid.variables.iter().enumerate() {
        let slot = match (components, wanted) {
            (1, _) if density == Some(at) => Some(DENSITY),
            (3, Some(wanted)) if wanted == name => {
                Some(if choice.is_electric { ELECTRIC } else { names::vector(name).unwrap_or(0) })
            }
            (3, None) => names::vector(name),
            (1, None) => names::component(name, false),
            _ => None,
        };
        let slot = slot.filter(|&slot| !choice.is_electric || slot >= ELECTRIC);
        // A file may hold a field both at its points and in its cells.
        if let Some(slot) = slot.filter(|&slot| parts.iter().all(|part| part.slot != slot)) {
            parts.extend(grid.samples(variable, slot, choice)?);
            taken.push(name);
        }
    }
    let has_field = parts.iter().any(|part| part.slot != DENSITY);
    if !has_field && (wanted.is_some() || density.is_none()) {
        bail!(
            "its arrays are {all:?}; name the one of three components that is the field, as FILE:NAME"
        );
    }
    ensure!(
        density.is_none_or(|at| grid.variables[at].components == 1),
        "a density has one component"
    );
    notes.insert(0, format!("It is a VTK file. Of its arrays {all:?}, {taken:?} are read."));
    let meshes = lattice::meshes(parts, false, choice)?;
    Dump { meshes, notes, heeded: vec!["--cgs", "--electric-field"], ..Dump::default() }
        .finish(names::PLAIN)
}

/// One array as it is stored, and a note if there were others to choose from.
pub(in crate::read) fn array(path: &Path, wanted: Option<&str>) -> Result<(Block, Option<String>)> {
    let bytes = whole(path)?;
    let grid = Grid::parse(&bytes)?;
    let shape = |own: &Variable<'_>| {
        let parts = (own.components > 1).then_some(own.components);
        grid.shape(own).into_iter().rev().chain(parts).collect::<Vec<_>>()
    };
    let entry =
        |own: &Variable<'_>| (own.name.clone(), shape(own).iter().map(|&n| n as u64).collect());
    let (index, note) =
        choice::choose(&grid.variables.iter().map(entry).collect::<Vec<_>>(), wanted)?;
    let own = &grid.variables[index];
    Ok((Block { shape: shape(own), data: grid.values(own, |value| value)? }, note))
}
