//! FLASH's plot files and checkpoints. Only the leaves of the tree of blocks are kept.

use super::choice::Choice;
use super::levels;
use super::meshes::{Dump, Mesh};
use super::names::DENSITY;
use super::room::check_room;
use super::samples::{Axis, Samples};
use crate::read::hdf5::File;
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::units::{CM, GAUSS, STATVOLT};
use std::f64::consts::PI;

/// FLASH's tables of strings have rows of a name and a value, each of this many letters.
const LETTERS: usize = 80;
const LEAF: f64 = 1.0;
const FIELDS: [&str; 6] = ["magx", "magy", "magz", "elex", "eley", "elez"];
/// With no system of units, E is stored as -v × B, in cm/s times B's own unit.
const VOLTS_A_METRE: f64 = CM * GAUSS;

fn setting(file: &File, name: &str) -> Option<String> {
    ["string scalars", "string runtime parameters"].into_iter().find_map(|table| {
        let dataset = file
            .dataset(table)
            .ok()
            .filter(|dataset| dataset.shape().iter().product::<u64>() < 100_000)?;
        let word =
            |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_matches([' ', '\0']).to_lowercase();
        // The value may be stored before the name.
        let (bytes, size) = (
            dataset.read_raw_bytes().ok()?,
            dataset.raw_element_size().ok().filter(|&size| size == 2 * LETTERS)?,
        );
        bytes
            .chunks_exact(size)
            .map(|row| [word(&row[..LETTERS]), word(&row[LETTERS..])])
            .find_map(|[a, b]| if a == name { Some(b) } else { (b == name).then_some(a) })
    })
}

pub(super) fn read(file: &File, choice: &Choice) -> Result<Dump> {
    ensure!(choice.step.is_none(), "a FLASH file holds one step, so give no --step");
    let geometry = setting(file, "geometry").context("it does not state its geometry")?;
    let units = setting(file, "unitsystem").unwrap_or("none".into());
    let rationalised = (4.0 * PI).sqrt();
    let si = match &*units {
        "none" => [GAUSS * rationalised, VOLTS_A_METRE * rationalised, 1e3],
        "cgs" => [GAUSS, STATVOLT / CM, 1e3],
        _ => bail!("its unitsystem is {units:?}, but only none and cgs are read"),
    };
    let density = choice.density.as_ref().map(|name| name.as_deref().unwrap_or("dens"));
    density.iter().try_for_each(|name| {
        if file.has(name) { Ok(()) } else { bail!("it has no variable {name}") }
    })?;
    let mut names: [&str; 7] =
        std::array::from_fn(|slot| FIELDS.get(slot).copied().or(density).unwrap_or_default());
    let first = names.into_iter().find(|name| file.has(name)).context("it holds no magnetic field, which would be magx, magy and magz. To trace through its density alone, give --medium")?;
    let stored = file.dataset(first)?.shape().to_vec();
    let &[count, planes, rows, columns] = &stored[..] else {
        bail!("{first} has the shape {stored:?}, and not [block][z][y][x]")
    };
    check_room(
        stored.iter().fold(1u64, |samples, &extent| samples.saturating_mul(extent)),
        names.iter().filter(|name| file.has(name)).count(),
    )?;
    let is_cylindrical = geometry == "cylindrical" && planes == 1 && rows > 1;
    let dimensions = [planes, rows, columns].iter().filter(|&&extent| extent > 1).count();
    ensure!(
        is_cylindrical || (geometry == "cartesian" && dimensions > 0),
        "it is {dimensions}-D {geometry}, but only cartesian and 2-D cylindrical files are read"
    );
    if is_cylindrical {
        // Its components are along r, z and θ, in that order.
        names.swap(1, 2);
        names.swap(4, 5);
    }

    let (types, boxes) =
        (file.read("node type", |_| Ok(()))?.data, file.read("bounding box", |_| Ok(()))?);
    let axes = boxes.shape.get(1).copied().unwrap_or(0);
    ensure!(
        types.len() as u64 == count && boxes.shape == [types.len(), axes, 2] && axes >= dimensions,
        "its tables of blocks do not match its variables"
    );
    let leaves: Vec<usize> = (0..types.len()).filter(|&block| types[block] == LEAF).collect();
    let corner = |block: usize, at: usize| {
        if at % 3 < dimensions {
            CM * boxes.data[(block * axes + at % 3) * 2 + at / 3]
        } else {
            0.0
        }
    };
    let [planes, rows, columns] = [planes, rows, columns].map(|extent| extent as usize);
    let shape = if is_cylindrical {
        vec![leaves.len(), rows, columns]
    } else {
        vec![leaves.len(), planes, rows, columns]
    };
    let strides =
        (1..=shape.len()).map(|axis| shape[axis..].iter().product::<usize>() as isize).collect();
    let mut mesh = Mesh {
        shape,
        strides,
        is_cylindrical,
        blocks: leaves
            .iter()
            .flat_map(|&block| (0..6).map(move |at| (block, at)))
            .map(|(block, at)| corner(block, at))
            .collect(),
        ..Mesh::default()
    };
    for (at, name) in names.into_iter().enumerate().filter(|(_, name)| file.has(name)) {
        let (values, unit, size) =
            (file.read(name, |_| Ok(()))?, si[at / 3], planes * rows * columns);
        ensure!(
            values.shape.iter().map(|&extent| extent as u64).eq(stored.iter().copied()),
            "{name} has another shape than {first}"
        );
        mesh.components[at] = leaves
            .iter()
            .flat_map(|block| &values.data[block * size..][..size])
            .map(|value| (unit * value) as f32)
            .collect();
    }
    let scaled = if units == "none" { ", with B times √(4π) as gauss" } else { "" };
    let blocks = leaves.len();
    let mut notes = vec![format!(
        "It is a {dimensions}-D {geometry} FLASH file of {blocks} leaf blocks{scaled}."
    )];
    if density.is_none() && file.has("dens") {
        super::names::density(&["dens"], &[0], choice, &mut notes)?;
    }
    let meshes = match is_cylindrical || dimensions == 3 {
        true => vec![mesh],
        false => levels::meshes(&patches(&mesh, [columns, rows])?, false, choice)?,
    };
    Dump { meshes, notes, ..Dump::default() }.finish(std::array::from_fn(|slot| names[slot]))
}

/// The blocks of a flat file, which have so many cells along x and y.
fn patches(mesh: &Mesh, cells: [usize; 2]) -> Result<Vec<Samples>> {
    let mut patches = Vec::new();
    for slot in 0..=DENSITY {
        let blocks = mesh.components[slot].chunks(cells[0] * cells[1]);
        for (values, corners) in blocks.zip(mesh.blocks.chunks(6)) {
            let axes = std::array::from_fn(|axis| match cells.get(axis) {
                Some(&count @ 2..) => {
                    let step = (corners[3 + axis] - corners[axis]) / count as f64;
                    Axis::even(corners[axis], step, count, 0.5)
                }
                _ => Axis::absent(),
            });
            patches.push(Samples::new(slot, axes, values.into())?);
            levels::check_finite(&patches[patches.len() - 1], "a block")?;
        }
    }
    Ok(patches)
}
