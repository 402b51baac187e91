//! EPOCH's SDF files: a chain of blocks, of which plain meshes and their variables are read.

use super::choice::Choice;
use super::lattice;
use super::meshes::Dump;
use super::names::{self, DENSITY};
use super::samples::{Axis, Samples, count};
use crate::image::Block;
use crate::quantity::length_unit;
use crate::read::choice;
use crate::read::samples::{Encoding, Kind};
use crate::read::source::Binary;
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

const DAMAGED: &str = "the SDF file is damaged";
const MOST_BLOCKS: i64 = 100_000;
/// The bytes of an id, a label or a unit, and those of a block's header that are used.
const WORD: usize = 32;
const HEADER: usize = 68;
/// Kinds of block.
const MESH: i64 = 1;
const VARIABLE: i64 = 3;

fn integer(bytes: &[u8]) -> i64 {
    Encoding::new(Kind::Signed, bytes.len(), false).map_or(0, |own| own.get(bytes, 0) as i64)
}

fn word(bytes: &[u8]) -> String {
    let text = bytes[..WORD].split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(text).trim().into()
}

/// A mesh or a variable.
struct Entry {
    id: String,
    kind: i64,
    /// Where its values start, and their type.
    data: u64,
    encoding: Encoding,
    /// The counts along x, y and z, as far as it has them.
    counts: Vec<usize>,
    /// What follows its header.
    details: Vec<u8>,
}

struct Sdf {
    file: Binary,
    entries: Vec<Entry>,
}

impl Sdf {
    fn open(path: &Path) -> Result<Self> {
        let file = Binary::open(path)?;
        let start = file.bytes(0, 76)?;
        ensure!(integer(&start[4..8]) == 0x0102_0e0f, "only little-endian SDF files are read");
        let (mut next, blocks) = (integer(&start[48..56]) as u64, integer(&start[68..72]));
        ensure!(blocks > 0, "it lists no blocks, so the run that wrote it did not finish the file");
        ensure!(blocks <= MOST_BLOCKS, "it has over the limit of {MOST_BLOCKS} blocks");
        let mut entries = Vec::new();
        for _ in 0..blocks {
            let header = file.bytes(next, HEADER)?;
            let [kind, number, rank] = [56, 60, 64].map(|at| integer(&header[at..at + 4]));
            let encoding = Encoding::new(Kind::Float, if number == 3 { 4 } else { 8 }, false);
            if let (MESH | VARIABLE, 3 | 4, 1..=3, Some(encoding)) = (kind, number, rank, encoding)
            {
                let rank = rank as usize;
                let before = if kind == MESH { 88 * rank + 4 } else { 8 + 2 * WORD };
                let at = next.saturating_add(integer(&start[72..76]) as u64);
                let details =
                    file.bytes(at, before + 4 * rank + 4 * usize::from(kind == VARIABLE))?;
                let counts = details[before..].chunks(4).take(rank);
                let counts = counts.map(|count| integer(count).max(0) as usize).collect();
                let (id, data) = (word(&header[16..]), integer(&header[8..16]) as u64);
                entries.push(Entry { id, kind, data, encoding, counts, details });
            }
            let after = integer(&header[..8]) as u64;
            ensure!(after > next, DAMAGED);
            next = after;
        }
        Ok(Self { file, entries })
    }

    fn variables(&self) -> Vec<&Entry> {
        self.entries.iter().filter(|entry| entry.kind == VARIABLE).collect()
    }

    /// Where a variable's samples lie. One that is staggered has each cell's upper face.
    fn axes(&self, variable: &Entry) -> Result<[Axis; 3]> {
        let (name, rank) = (word(&variable.details[8 + WORD..]), variable.counts.len());
        let mesh = self.entries.iter().find(|own| own.kind == MESH && own.id == name);
        let mesh = mesh.filter(|mesh| mesh.counts.len() == rank).context("it lacks its mesh")?;
        ensure!(
            integer(&mesh.details[72 * rank..][..4]) <= 1,
            "its mesh is not Cartesian, and only those are read"
        );
        let stagger = integer(&variable.details[variable.details.len() - 4..]);
        let mut axes = [(); 3].map(|()| Axis::absent());
        let mut at = mesh.data;
        for (axis, (&nodes, &own)) in mesh.counts.iter().zip(&variable.counts).enumerate() {
            let unit = word(&mesh.details[(8 + WORD) * rank + WORD * axis..]);
            let metres = length_unit(&unit).with_context(|| format!("{unit:?} is no length"))?
                * f64::from_bits(bits(&mesh.details[8 * axis..]));
            let places = self.file.values(at, nodes, mesh.encoding, |place| place * metres)?;
            at += (nodes * mesh.encoding.size) as u64;
            axes[axis] = match (nodes.checked_sub(own), stagger >> axis & 1) {
                (Some(0), _) => Axis::nodes(places),
                (Some(1), 0) => Axis::cells(&places),
                (Some(1), _) => Axis { places: places[1..].into(), ..Axis::nodes(places) },
                _ => bail!("it has {own} samples along an axis of {nodes} nodes"),
            };
        }
        Ok(axes)
    }

    fn samples(&self, variable: &Entry, slot: usize, choice: &Choice) -> Result<Samples> {
        let size = count(variable.counts.iter().copied())?;
        let unit = word(&variable.details[8..]);
        let unit =
            names::unit(slot, Some(&unit), choice)? * f64::from_bits(bits(&variable.details));
        let single = |value: f64| (unit * value) as f32;
        let values = self.file.values(variable.data, size, variable.encoding, single)?;
        Samples::new(slot, self.axes(variable)?, values)
    }
}

fn bits(bytes: &[u8]) -> u64 {
    bytes.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

pub(in crate::read) fn read(path: &Path, choice: &Choice) -> Result<Dump> {
    let sdf = Sdf::open(path)?;
    let variables = sdf.variables();
    let all: Vec<&str> = variables.iter().map(|variable| &*variable.id).collect();
    let is_density =
        |&at: &usize| all[at].starts_with("mass_density") || all[at].starts_with("number_density");
    let usual: Vec<usize> = (0..all.len()).filter(is_density).collect();
    let mut notes = vec!["It is an SDF file.".to_owned()];
    let density = names::density(&all, &usual, choice, &mut notes)?;
    let mut parts = Vec::new();
    for (at, variable) in variables.iter().enumerate() {
        let slot =
            if density == Some(at) { Some(DENSITY) } else { names::component(all[at], false) };
        if let Some(slot) = slot {
            parts.push(sdf.samples(variable, slot, choice).with_context(|| variable.id.clone())?);
        }
    }
    let meshes = lattice::meshes(parts, false, choice)?;
    Dump { meshes, notes, ..Dump::default() }.finish(["bx", "by", "bz", "ex", "ey", "ez"])
}

/// One variable as it is stored, and a note if there were others to choose from.
pub(in crate::read) fn array(path: &Path, wanted: Option<&str>) -> Result<(Block, Option<String>)> {
    let sdf = Sdf::open(path)?;
    let variables = sdf.variables();
    let shape = |own: &Entry| own.counts.iter().rev().map(|&count| count as u64).collect();
    let entries: Vec<_> = variables.iter().map(|own| (own.id.clone(), shape(own))).collect();
    let (index, note) = choice::choose(&entries, wanted)?;
    let (own, size) = (variables[index], Block::count(&entries[index].1)?);
    let data = sdf.file.values(own.data, size, own.encoding, |value| value)?;
    Ok((Block { shape: own.counts.iter().rev().copied().collect(), data }, note))
}
