//! openPMD's mesh records in HDF5, Cartesian or in cylindrical modes.

use super::meshes::{Choice, Dump, Mesh, check_room};
use crate::read::hdf5::{File, Node};
use anyhow::{Context, Result, bail, ensure};

/// The powers of length and mass in a density of mass, and in one of particles.
const MASS: [f64; 2] = [-3.0, 1.0];
const NUMBER: [f64; 2] = [-3.0, 0.0];

/// One component as it is stored.
struct Component {
    path: String,
    node: Node,
    shape: Vec<usize>,
    /// Its place within a cell along each stored axis.
    stagger: Vec<f64>,
}

impl Component {
    fn open(file: &File, path: String) -> Result<Option<Self>> {
        let Some(node) = file.node(&path)? else { return Ok(None) };
        let shape = node
            .shape
            .clone()
            .or(node
                .numbers("shape")
                .map(|shape| shape.iter().map(|&extent| extent as usize).collect()))
            .with_context(|| format!("{path} is no dataset, and states no shape"))?;
        let stagger =
            node.numbers("position").with_context(|| format!("{path} states no position"))?;
        ensure!(
            !stagger.is_empty() && stagger.iter().all(|part| (0.0..=1.0).contains(part)),
            "{path} has the position {stagger:?}, which is not within a cell"
        );
        Ok(Some(Self { path, node, shape, stagger }))
    }

    fn values(&self, file: &File) -> Result<Vec<f64>> {
        let unit = self
            .node
            .number("unitSI")
            .with_context(|| format!("{} states no unitSI", self.path))?;
        let mut values = match self.node.shape {
            Some(_) => file.read(&self.path, |_| Ok(()))?.data,
            None => vec![
                self.node
                    .number("value")
                    .with_context(|| format!("{} states no value", self.path))?;
                self.shape.iter().product()
            ],
        };
        values.iter_mut().for_each(|value| *value *= unit);
        Ok(values)
    }
}

/// Samples a `shift` of cells further along an axis, and gives `count` of them. The ends are extrapolated.
fn resampled(
    values: Vec<f64>,
    shape: &mut [usize],
    axis: usize,
    shift: f64,
    count: usize,
) -> Vec<f64> {
    let (own, inner) =
        (std::mem::replace(&mut shape[axis], count), shape[axis + 1..].iter().product::<usize>());
    if shift == 0.0 && own == count {
        return values;
    }
    let value = |at: usize| {
        let place = (at / inner % count) as f64 + shift;
        let low = (place as usize).min(own - 2);
        let first = (at / inner / count * own + low) * inner + at % inner;
        values[first] + (place - low as f64) * (values[first + inner] - values[first])
    };
    (0..shape.iter().product()).map(value).collect()
}

/// A record's components, on the grid of the first. They go into the mesh from the `slot` on.
fn record(file: &File, path: &str, slot: usize, factor: f64) -> Result<Option<Mesh>> {
    let Some(node) = file.node(path)? else { return Ok(None) };
    let geometry = node.texts("geometry").concat();
    let is_cylindrical = geometry == "thetaMode";
    let wanted: &[&str] = if is_cylindrical { &["r", "z"] } else { &["x", "y", "z"] };
    let lacks = |name: &'static str| move || format!("{path} states no {name}");
    let (mut labels, unit) =
        (node.texts("axisLabels"), node.numbers("gridUnitSI").with_context(lacks("gridUnitSI"))?);
    let [mut spacing, mut offset] = [
        node.numbers("gridSpacing").with_context(lacks("gridSpacing"))?,
        node.numbers("gridGlobalOffset").with_context(lacks("gridGlobalOffset"))?,
    ];
    let is_whole = labels.len() == wanted.len()
        && wanted.iter().all(|label| labels.contains(&(*label).into()))
        && [&spacing, &offset].iter().all(|list| list.len() == wanted.len());
    ensure!(
        (is_cylindrical || geometry == "cartesian") && is_whole && !unit.is_empty(),
        "{path} is {geometry} along {labels:?}, but only cartesian x, y and z, and thetaMode r and z, are read"
    );
    (0..wanted.len()).for_each(|axis| {
        [spacing[axis], offset[axis]] =
            [spacing[axis], offset[axis]].map(|length| length * unit[axis.min(unit.len() - 1)])
    });
    // Fortran's order lists the axes backwards from how HDF5 shows them.
    let is_reversed = node.texts("dataOrder").concat() == "F";
    if is_reversed {
        labels.reverse();
        spacing.reverse();
        offset.reverse();
    }
    let names: &[&str] = if slot == 6 {
        &[""]
    } else if is_cylindrical {
        &["/r", "/t", "/z"]
    } else {
        &["/x", "/y", "/z"]
    };
    let mut parts = names
        .iter()
        .map(|name| Component::open(file, format!("{path}{name}")))
        .collect::<Result<Vec<_>>>()?;
    let skip = usize::from(is_cylindrical);
    for part in parts.iter_mut().flatten() {
        ensure!(
            part.shape.len() == 3
                && part.shape[skip..].iter().all(|&extent| extent > 1)
                && part.stagger.len() >= wanted.len(),
            "{} has the shape {:?}, but needs three axes and two samples along each of space",
            part.path,
            part.shape
        );
        check_room(
            part.shape.iter().fold(1u64, |samples, &extent| samples.saturating_mul(extent as u64)),
            7,
        )?;
        if is_reversed {
            part.stagger.reverse();
        }
        // Some codes give the modes' axis a position too, and some put θ last.
        part.stagger.truncate(if part.stagger.len() > wanted.len() && part.stagger[0] != 0.0 {
            wanted.len()
        } else {
            3
        });
        part.stagger.drain(..part.stagger.len() - wanted.len());
    }
    let Some(first) = parts.iter().flatten().next() else { return Ok(None) };
    let stored = |label: &str| labels.iter().position(|own| own == label).unwrap_or_default();
    let order: Vec<usize> =
        (0..skip).chain(wanted.iter().rev().map(|label| skip + stored(label))).collect();
    let mut mesh = Mesh {
        shape: order.iter().map(|&axis| first.shape[axis]).collect(),
        strides: order
            .iter()
            .map(|&axis| first.shape[axis + 1..].iter().product::<usize>() as isize)
            .collect(),
        axes: wanted
            .iter()
            .map(|label| stored(label))
            .map(|axis| {
                (0..first.shape[skip + axis])
                    .map(|at| offset[axis] + (at as f64 + first.stagger[axis]) * spacing[axis])
                    .collect()
            })
            .collect(),
        is_cylindrical,
        ..Mesh::default()
    };
    let is_conjugate = node.texts("geometryParameters").concat().contains("imag=-");
    for (at, part) in parts.iter().enumerate().filter_map(|(at, part)| Some((at, part.as_ref()?))) {
        ensure!(
            (0..3)
                .all(|axis| part.shape[axis].abs_diff(first.shape[axis])
                    <= usize::from(axis >= skip)),
            "{} has another shape than {}",
            part.path,
            first.path
        );
        let (mut values, mut shape) = (part.values(file)?, part.shape.clone());
        for axis in 0..wanted.len() {
            values = resampled(
                values,
                &mut shape,
                skip + axis,
                first.stagger[axis] - part.stagger[axis],
                first.shape[skip + axis],
            );
        }
        let sign = |layer: usize| {
            if is_cylindrical && is_conjugate && layer > 0 && layer.is_multiple_of(2) {
                -factor
            } else {
                factor
            }
        };
        mesh.components[slot + at] = values
            .chunks(shape[1] * shape[2])
            .enumerate()
            .flat_map(|(layer, values)| {
                values.iter().map(move |value| (sign(layer) * value) as f32)
            })
            .collect();
    }
    Ok(Some(mesh))
}

/// The record of the density, and the kg/m³ in its unit.
fn density(
    file: &File,
    meshes: &str,
    name: Option<&str>,
    particle_mass: Option<f64>,
) -> Result<(String, f64)> {
    let mut found = Vec::new();
    for own in file.members(meshes)? {
        let powers = file
            .node(&format!("{meshes}/{own}"))?
            .and_then(|node| node.numbers("unitDimension"))
            .unwrap_or_default();
        let kind = powers.split_first_chunk().filter(|(kind, rest)| {
            [MASS, NUMBER].contains(kind) && rest.iter().all(|&power| power == 0.0)
        });
        found.extend(kind.map(|(kind, _)| (own, *kind)));
    }
    let names: Vec<_> = found.iter().map(|found| found.0.clone()).collect();
    found.retain(|found| name.is_none_or(|name| name == found.0));
    let [(own, kind)] = &found[..] else {
        bail!("its densities of mass or of particles are {names:?}; name one with --density-record")
    };
    let factor = if *kind == MASS { Some(1.0) } else { particle_mass };
    Ok((
        own.clone(),
        factor.with_context(|| {
            format!(
                "{own} counts particles, so give the mass that goes with each as --particle-mass"
            )
        })?,
    ))
}

pub(super) fn read(file: &File, choice: &Choice) -> Result<Dump> {
    let mut steps: Vec<(u64, String)> = file
        .members("data")?
        .into_iter()
        .filter_map(|name| Some((name.parse().ok()?, name)))
        .collect();
    steps.sort();
    let numbers: Vec<u64> = steps.iter().map(|step| step.0).collect();
    let listed = if numbers.len() > 12 {
        format!("{} from {} to {}", numbers.len(), numbers[0], numbers[numbers.len() - 1])
    } else {
        format!("{numbers:?}")
    };
    let (step, name) = steps
        .iter()
        .rfind(|step| choice.step.is_none_or(|wanted| wanted == step.0))
        .with_context(|| format!("it has no such step; its steps are {listed}"))?;
    let base = format!(
        "data/{name}/{}",
        file.text("meshesPath").context("it holds no meshes, and so no field")?.trim_matches('/')
    );
    let mut notes = vec![format!(
        "It is openPMD, at step {step}{}.",
        if steps.len() > 1 && choice.step.is_none() {
            format!(", the last of {listed}; --step picks another")
        } else {
            String::new()
        }
    )];
    let mut records = vec![
        record(file, &format!("{base}/B"), 0, 1.0)?,
        record(file, &format!("{base}/E"), 3, 1.0)?,
    ];
    if let Some(wanted) = &choice.density {
        let (name, factor) = density(file, &base, wanted.as_deref(), choice.particle_mass)?;
        records.push(record(file, &format!("{base}/{name}"), 6, factor)?);
        notes.push(format!("Its density is the record {name:?}."));
    }
    let mut meshes: Vec<Mesh> = Vec::new();
    for mesh in records.into_iter().flatten() {
        match meshes.iter_mut().find(|other| {
            (&other.axes, &other.shape, &other.strides) == (&mesh.axes, &mesh.shape, &mesh.strides)
        }) {
            Some(other) => other
                .components
                .iter_mut()
                .zip(mesh.components)
                .for_each(|(slot, values)| slot.extend(values)),
            None => meshes.push(mesh),
        }
    }
    Ok(Dump { meshes, notes })
}
