//! One mesh record of openPMD: its grid, and its components.

use super::choice::Choice;
use super::names::{self, DENSITY};
use super::samples::{Axis, Samples, count, reordered};
use crate::read::hdf5::{File, Node};
use anyhow::{Context, Result, ensure};
use pradkit_core::units::SPEED_OF_LIGHT;

pub(super) struct Record<'a> {
    file: &'a File,
    path: String,
    pub is_cylindrical: bool,
    /// Whether its units needed the plasma's density.
    pub is_normalised: bool,
    /// The frequency by which they are then scaled; otherwise 1.
    frequency: f64,
    /// For each axis of space, in the order in which HDF5 shows them.
    labels: Vec<String>,
    spacing: Vec<f64>,
    offset: Vec<f64>,
    /// Whether a component's `position` lists them the other way round.
    is_position_reversed: bool,
    /// Whether the modes' imaginary parts have the opposite sign.
    is_conjugate: bool,
}

impl<'a> Record<'a> {
    pub fn open(file: &'a File, path: String, choice: &Choice) -> Result<Self> {
        let node = file.node(&path)?.with_context(|| format!("{path} is damaged"))?;
        let stated = |name: &str| {
            let numbers = node.numbers(name).filter(|numbers| !numbers.is_empty());
            numbers.with_context(|| format!("{path} states no {name}"))
        };
        let geometry = node.texts("geometry").concat();
        let is_cylindrical = geometry == "thetaMode";
        let known: &[&str] = if is_cylindrical { &["r", "z"] } else { &["x", "y", "z"] };
        let mut labels = node.texts("axisLabels");
        let unit = stated("gridUnitSI")?;
        let mut spacing = stated("gridSpacing")?;
        let mut offset = stated("gridGlobalOffset")?;
        let named = known.iter().filter(|label| labels.contains(&(**label).into())).count();
        ensure!(
            (geometry == "cartesian" || is_cylindrical && named == 2)
                && [labels.len(), spacing.len(), offset.len()] == [named; 3],
            "{path} is {geometry} along {labels:?}, but only cartesian x, y and z, and thetaMode r and z, are read"
        );
        // With no reference frequency, Smilei takes it as 1 rad/s.
        let is_normalised = (unit[0] / SPEED_OF_LIGHT - 1.0).abs() < 1e-6;
        let frequency = match is_normalised {
            true => SPEED_OF_LIGHT / names::plasma_units(choice)?[0],
            false => 1.0,
        };
        for axis in 0..named {
            spacing[axis] *= unit[axis.min(unit.len() - 1)] / frequency;
            offset[axis] *= unit[axis.min(unit.len() - 1)] / frequency;
        }
        // Fortran's order lists the axes backwards from how HDF5 shows them.
        let is_fortran = node.texts("dataOrder").concat() == "F";
        if is_fortran {
            labels.reverse();
            spacing.reverse();
            offset.reverse();
        }
        // PIConGPU labels z, y and x, but gives the positions along x, y and z.
        let is_picongpu = file.text("software").is_some_and(|name| name.starts_with("PIConGPU"));
        Ok(Self {
            file,
            is_cylindrical,
            is_normalised,
            frequency,
            is_position_reversed: is_fortran || is_picongpu && !labels.is_sorted(),
            is_conjugate: node.texts("geometryParameters").concat().contains("imag=-"),
            labels,
            spacing,
            offset,
            path,
        })
    }

    /// A component's place within a cell, along each axis of space.
    fn stagger(&self, node: &Node) -> Result<Vec<f64>> {
        let mut stagger = node.numbers("position").context("it states no position")?;
        let wanted = self.labels.len();
        ensure!(
            stagger.len() >= wanted && stagger.iter().all(|part| (0.0..=1.0).contains(part)),
            "it has the position {stagger:?}, which is not within a cell"
        );
        if self.is_position_reversed {
            stagger.reverse();
        }
        // Some codes give the modes' axis a position too, and some put θ last.
        if !self.is_cylindrical || stagger[0] != 0.0 {
            stagger.truncate(wanted);
        }
        stagger.truncate(3);
        Ok(stagger.split_off(stagger.len() - wanted))
    }

    fn component(&self, path: &str, node: &Node, slot: usize, factor: f64) -> Result<Samples> {
        let stated = node.numbers("shape");
        let stated = stated.map(|shape| shape.iter().map(|&extent| extent as usize).collect());
        let shape =
            node.shape.clone().or(stated).context("it is no dataset, and states no shape")?;
        let skip = usize::from(self.is_cylindrical);
        ensure!(
            shape.len() == skip + self.labels.len(),
            "it has the shape {shape:?}, but its axes are {:?}",
            self.labels
        );
        let size = count(shape.iter().copied())?;
        let stagger = self.stagger(node)?;
        let scale = self.frequency.powi(if slot == DENSITY { 2 } else { 1 });
        let unit = factor * scale * node.number("unitSI").context("it states no unitSI")?;
        let find = |label: &str| self.labels.iter().position(|own| own == label);
        let space = if self.is_cylindrical { ["r", "z", ""] } else { ["x", "y", "z"] }.map(find);
        let mut order = space.map(|axis| Some(skip + axis?));
        let mut axes = space.map(|axis| match axis.filter(|axis| shape[skip + axis] > 1) {
            Some(at) => {
                Axis::even(self.offset[at], self.spacing[at], shape[skip + at], stagger[at])
            }
            None => Axis::absent(),
        });
        if self.is_cylindrical {
            (order[2], axes[2]) = (Some(0), Axis::even(0.0, 1.0, shape[0], 0.0));
        }
        let mut values = match node.shape {
            Some(_) => reordered(&self.file.read(path, |_| Ok(()))?.data, &shape, order, unit)?,
            None => vec![(unit * node.number("value").context("it states no value")?) as f32; size],
        };
        if self.is_cylindrical && self.is_conjugate {
            let sines = values.chunks_mut(size / shape[0]).skip(2).step_by(2);
            sines.flatten().for_each(|value| *value = -*value);
        }
        Samples::new(slot, axes, values)
    }

    /// The components that it has, times a `factor`, from a slot on.
    pub fn read(&self, slot: usize, is_vector: bool, factor: f64) -> Result<Vec<Samples>> {
        let names: &[&str] = match (is_vector, self.is_cylindrical) {
            (false, _) => &[""],
            (true, true) => &["/r", "/t", "/z"],
            (true, false) => &["/x", "/y", "/z"],
        };
        let mut parts: Vec<Samples> = Vec::new();
        for (name, slot) in names.iter().zip(slot..) {
            let path = format!("{}{name}", self.path);
            let Some(node) = self.file.node(&path)? else { continue };
            let part = self.component(&path, &node, slot, factor).with_context(|| path.clone())?;
            let fits = |first: &Samples| {
                first.axes.iter().zip(&part.axes).all(|(a, b)| a.len().abs_diff(b.len()) <= 1)
            };
            ensure!(
                parts.first().is_none_or(fits),
                "{path} has another shape than the component before"
            );
            parts.push(part);
        }
        Ok(parts)
    }
}
