//! AMReX's plotfiles: a folder with a header, and boxes of cells on each level.

use super::choice::Choice;
use super::meshes::Dump;
use super::names::{self, DENSITY};
use super::samples::{Axis, Samples, count};
use super::{lattice, levels};
use crate::read::samples::{Encoding, Kind};
use crate::read::source::{Binary, whole_text};
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

/// The most bytes of a header, and of the line before a box's values.
const LONGEST_HEADER: u64 = 1 << 27;
const LONGEST_LINE: u64 = 400;

pub(in crate::read) fn recognises(start: &[u8]) -> bool {
    [&b"HyperCLaw-V1"[..], b"NavierStokes-V1"].iter().any(|mark| start.starts_with(mark))
}

fn text(path: &Path) -> Result<String> {
    whole_text(path, LONGEST_HEADER).with_context(|| path.display().to_string())
}

/// All the numbers in a line, whatever brackets and commas part them.
fn numbers(line: &str) -> Vec<f64> {
    let words = line.split([' ', '\t', '(', ')', ',']);
    words.filter_map(|word| word.parse().ok()).filter(|number: &f64| number.is_finite()).collect()
}

struct Header {
    variables: Vec<String>,
    dimensions: usize,
    is_cylindrical: bool,
    low: Vec<f64>,
    /// For each level: the index of the domain's first cell, the cells' sides, and its files' stem.
    levels: Vec<(Vec<f64>, Vec<f64>, String)>,
}

impl Header {
    fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines().skip(1).map(str::trim);
        let variables = lines.next()?.parse().ok()?;
        let variables: Vec<String> = lines.by_ref().take(variables).map(String::from).collect();
        let dimensions: usize = lines.next()?.parse().ok().filter(|own| (1..=3).contains(own))?;
        let finest: usize = lines.nth(1)?.parse().ok().filter(|&finest| finest < 32)?;
        let whole = |line: &str| Some(numbers(line)).filter(|all| all.len() == dimensions);
        let low = whole(lines.next()?)?;
        let domains = numbers(lines.nth(2)?);
        lines.next()?;
        let sides: Vec<_> = lines.by_ref().take(finest + 1).map(whole).collect::<Option<_>>()?;
        let system = lines.next()?;
        let stems = lines.filter(|line| line.contains('/'));
        let firsts = domains.chunks_exact(3 * dimensions).map(|own| own[..dimensions].to_vec());
        let levels = firsts.zip(sides).zip(stems);
        let levels: Vec<_> =
            levels.map(|((first, sides), stem)| (first, sides, stem.into())).collect();
        let is_cylindrical = system == "1" && dimensions == 2;
        (levels.len() == finest + 1 && (system == "0" || is_cylindrical)).then_some(Self {
            variables,
            dimensions,
            is_cylindrical,
            low,
            levels,
        })
    }
}

/// How a plotfile is to be read.
struct Plan<'a> {
    folder: &'a Path,
    header: &'a Header,
    /// The axis of space that each of the file's is, and the metres in its length.
    axes: [usize; 3],
    metres: f64,
    /// The variables that are wanted: each one's index, slot and unit.
    wanted: Vec<(usize, usize, f64)>,
}

impl Plan<'_> {
    /// Adds the wanted variables of the box whose line of text starts at `offset`.
    fn read_box(
        &self,
        level: usize,
        file: &Binary,
        offset: u64,
        parts: &mut Vec<Samples>,
    ) -> Result<()> {
        let start =
            file.bytes(offset, LONGEST_LINE.min(file.length.saturating_sub(offset)) as usize)?;
        let length = memchr::memchr(b'\n', &start).filter(|_| start.starts_with(b"FAB"));
        let length =
            length.context("the file is damaged or truncated: a box does not start with FAB")?;
        let stated = numbers(&String::from_utf8_lossy(&start[..length]));
        // After nine numbers on the format come a value's bytes, their order, and then the box.
        let size = stated.get(9).map_or(0, |&size| size as usize).min(8);
        let (rank, own) = (self.header.dimensions, stated.get(10 + size..).unwrap_or_default());
        ensure!(size >= 4 && own.len() == 3 * rank + 1, "a box's first line is damaged");
        let encoding =
            Encoding::new(Kind::Float, size, stated[10] == 1.0).context("it holds no reals")?;
        ensure!(
            own[3 * rank] == self.header.variables.len() as f64,
            "a box has other variables than the header"
        );
        let counts: Vec<usize> =
            (0..rank).map(|axis| (own[rank + axis] - own[axis] + 1.0) as usize).collect();
        let cells = counts.iter().fold(1usize, |cells, &count| cells.saturating_mul(count));
        ensure!(cells > 0 && cells as u64 <= file.length, "a box's size is damaged");
        let (first, sides, _) = &self.header.levels[level];
        let mut axes = [(); 3].map(|()| Axis::absent());
        for axis in 0..rank {
            let low = self.header.low[axis] + (own[axis] - first[axis]) * sides[axis];
            let share = if own[2 * rank + axis] == 0.0 { 0.5 } else { 0.0 };
            axes[self.axes[axis]] =
                Axis::even(low * self.metres, sides[axis] * self.metres, counts[axis], share);
        }
        for &(index, slot, unit) in &self.wanted {
            let at = offset + (length + 1 + index * cells * size) as u64;
            let values = file.values(at, cells, encoding, |value| (unit * value) as f32)?;
            let part = Samples::new(slot, axes.clone(), values)?;
            levels::check_finite(&part, &self.header.variables[index])?;
            parts.push(part);
        }
        Ok(())
    }

    fn read_level(&self, level: usize) -> Result<Vec<Samples>> {
        let stem = Path::new(&self.header.levels[level].2);
        let is_inside = |path: &Path| {
            path.components().all(|part| matches!(part, std::path::Component::Normal(_)))
        };
        ensure!(is_inside(stem), "its header names a file outside its folder");
        let list = self.folder.join(format!("{}_H", stem.display()));
        let listed = text(&list)?;
        let stated = listed.lines().nth(4).and_then(|line| numbers(line).first().copied());
        let boxes: Vec<_> =
            listed.lines().filter_map(|line| line.strip_prefix("FabOnDisk:")).collect();
        ensure!(
            !boxes.is_empty() && stated == Some(boxes.len() as f64),
            "{} is damaged or truncated",
            list.display()
        );
        let (mut parts, mut held, mut seen) = (Vec::new(), 0, std::collections::HashSet::new());
        for line in boxes {
            let place = line
                .trim()
                .split_once(' ')
                .and_then(|(name, at)| Some((name, at.parse::<u64>().ok()?)));
            let Some((name, offset)) =
                place.filter(|place| is_inside(Path::new(place.0)) && seen.insert(*place))
            else {
                bail!("{} is damaged", list.display())
            };
            let path = list.with_file_name(name);
            let before = parts.len();
            Binary::open(&path)
                .and_then(|file| self.read_box(level, &file, offset, &mut parts))
                .with_context(|| path.display().to_string())?;
            let more = parts.get(before).map_or(0, |part| part.values.len());
            // Memory is checked each time that the cells have doubled.
            if (held + more).max(1).ilog2() > held.max(1).ilog2() {
                count([held + more])?;
            }
            held += more;
        }
        Ok(parts)
    }
}

pub(in crate::read) fn read(folder: &Path, choice: &Choice) -> Result<Dump> {
    let header = Header::parse(&text(&folder.join("Header"))?)
        .context("its Header is damaged, or is of a grid that is neither Cartesian nor (r, z)")?;
    let all: Vec<&str> = header.variables.iter().map(String::as_str).collect();
    let is_warpx = ["WarpXHeader", "warpx_job_info"].iter().any(|name| folder.join(name).is_file());
    let (rank, depth) = (header.dimensions, header.levels.len());
    let mut notes = vec![format!(
        "It is a {rank}-D AMReX plotfile of {depth} levels, of which the finest counts at each place."
    )];
    notes.extend((!is_warpx).then(|| names::assumed_units(choice)));
    let choice = &Choice { is_cgs: choice.is_cgs && !is_warpx, ..choice.clone() };
    let usual: Vec<usize> = (0..all.len()).filter(|&at| names::is_density(all[at])).collect();
    let density = names::density(&all, &usual, choice, &mut notes)?;
    let mut wanted = Vec::new();
    for (index, name) in all.iter().enumerate() {
        let own = names::component(name, header.is_cylindrical);
        if let Some(slot) = if density == Some(index) { Some(DENSITY) } else { own } {
            wanted.push((index, slot, names::unit(slot, names::split(name).1, choice)?));
        }
    }
    ensure!(
        !wanted.is_empty(),
        "it holds no magnetic or electric field; its variables are {all:?}"
    );
    // WarpX's last axis is always z.
    let axes = match rank {
        1 if is_warpx => [2, 0, 0],
        2 if is_warpx && !header.is_cylindrical => [0, 2, 0],
        _ => [0, 1, 2],
    };
    let plan =
        Plan { folder, header: &header, axes, metres: names::assumed_length(choice), wanted };
    let mut parts = levels::join(&plan.read_level(0)?, header.is_cylindrical)?;
    for level in 1..depth {
        parts.extend(plan.read_level(level)?);
    }
    let meshes = match depth {
        1 => lattice::meshes(parts, header.is_cylindrical, choice)?,
        _ => levels::meshes(&parts, header.is_cylindrical, choice)?,
    };
    let heeded = if is_warpx { Vec::new() } else { vec!["--cgs"] };
    let own =
        if header.is_cylindrical { ["Br", "Bt", "Bz", "Er", "Et", "Ez"] } else { names::PLAIN };
    Dump { meshes, notes, heeded, ..Dump::default() }.finish(own)
}
