//! OSIRIS's grids, which hold one component a file in units of the plasma frequency.

use super::choice::Choice;
use super::lattice;
use super::meshes::Dump;
use super::names;
use super::samples::{Axis, Samples, count, reordered};
use crate::read::hdf5::File;
use anyhow::{Context, Result, ensure};

pub(super) fn recognises(file: &File) -> bool {
    file.text("NAME").is_some() && file.dataset("AXIS/AXIS1").is_ok()
}

pub(super) fn read(file: &File, choice: &Choice) -> Result<Dump> {
    let name = file.text("NAME").unwrap_or_default();
    // An average is named as b2-savg is, and the external field as ext_b2.
    let slot = name.split(['-', '_', ' ']).find_map(|word| names::component(word, false));
    let slot = slot.with_context(|| format!("it is OSIRIS's {name:?}, but a field is b1 to e3"))?;
    let [metres, tesla, volts] = names::plasma_units(choice)?;
    let stored = file.members("")?.into_iter().find(|own| file.has(own));
    let stored = if file.has(&name) { name.clone() } else { stored.context("it holds no grid")? };
    let block = file.read(&stored, |shape| {
        ensure!(shape.len() <= 3, "it has over three axes");
        count(shape.iter().copied()).map(drop)
    })?;
    let mut axes = [(); 3].map(|()| Axis::absent());
    let mut order = [None; 3];
    for (own, number) in (0..block.shape.len()).rev().zip(1..) {
        let path = format!("AXIS/AXIS{number}");
        let node = file.node(&path)?.with_context(|| format!("it lacks {path}"))?;
        ensure!(
            node.texts("LONG_NAME").concat() != "r",
            "it is cylindrical, but only OSIRIS's Cartesian grids are read"
        );
        // A slice names the axes that it has kept.
        let label = node.texts("NAME").concat();
        let axis =
            ["x1", "x2", "x3"].iter().position(|known| *known == label).unwrap_or(number - 1);
        let ends = file.read(&path, |_| Ok(()))?.data;
        let (&[low, high], None) = (&ends[..], order[axis]) else {
            anyhow::bail!("{path} does not hold the two ends of a new axis")
        };
        let cells = block.shape[own];
        axes[axis] = Axis::even(low * metres, (high - low) * metres / cells as f64, cells, 0.5);
        order[axis] = Some(own);
    }
    let unit = if slot < names::ELECTRIC { tesla } else { volts };
    let part = Samples::new(slot, axes, reordered(&block.data, &block.shape, order, unit)?)?;
    let depth = crate::words::amount(metres, "m");
    Ok(Dump {
        meshes: lattice::meshes(vec![part], false, choice)?,
        notes: vec![format!("It is OSIRIS's {name}, with c/ωp = {depth}.")],
        heeded: vec!["--plasma-density"],
        lone_component: Some(slot),
        ..Dump::default()
    })
}
