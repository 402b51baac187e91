//! The fields that the beam crosses.

use super::matter::Matter;
use crate::data::Data;
use crate::image::{Block, workspace};
use crate::note::{Note, no_effect};
use crate::quantity;
use crate::quantity::{electric, length, list, magnetic, sides, structure};
use crate::read::FieldFile;
use crate::read::dump::{Choice, Dump};
use crate::settings::*;
use crate::words::amount;
use anyhow::{Context as _, Result, ensure};
use pradkit_core::field::{Field, Grid, Model, Scene};
use pradkit_core::units::{CM, GAUSS, STATVOLT};
use pradkit_core::{Array, Precision};

settings! {
    pub struct Fields under "Fields, which add up" {
        /// B in tesla as .npy of shape (nz, ny, nx, 3), a pradformat file, or a dump: openPMD, FLASH, AMReX, SDF, OSIRIS or VTK; may be repeated
        field: Vec<Data> = files(),
        /// E in V/m as .npy of the same form, or a VTK file's array as FILE:NAME; may be repeated
        electric_field: Vec<Data> = files(),
        /// A mass density in kg/m³ as .npy of shape (nz, ny, nx), in the first box
        density: Option<Data> = file().requires("medium"),
        /// The step of an openPMD file [default: its last]
        step: Option<u64> = value("N", whole).requires("field"),
        /// The field's extent along the axis that a 2-D dump lacks [default: that side of --box]
        extrude: Option<f64> = value("LENGTH", length).requires("field"),
        /// The electrons' reference density of a dump that is in units of the plasma frequency, as in 1e19/cm3
        plasma_density: Option<f64> = value("DENSITY", quantity::density).requires("field"),
        /// The .npy fields are in (r, z) about the z axis: (nz, nr, 3) along r, θ and z, out to half of the box's width
        axisymmetric: bool = switch(),
        /// The .npy fields' coordinates in metres along x, y and z, or r and z, each a file; in place of --box
        coordinates: Vec<Data> = files().form("FILES").listed().conflicts("cell-centred"),
        /// A uniform B
        uniform_b: Option<[f64; 3]> = value("X,Y,Z", list::<f64, 3>(magnetic)),
        /// A uniform E
        uniform_e: Option<[f64; 3]> = value("X,Y,Z", list::<f64, 3>(electric)),
        /// A flux rope, By = (B/π) sech(x/width) sech(z/width)
        flux_rope: Option<[f64; 2]> = value("B,WIDTH", structure),
        /// A cocoon around the z axis, Bφ = B (ρ/radius) exp(-r²/radius²)
        cocoon: Option<[f64; 2]> = value("B,RADIUS", structure),
        /// In place of fields, a deflection in radians across the box: .npy of shape (ny, nx, 2)
        pub deflection: Option<Data> =
            file().conflicts("field electric-field uniform-b uniform-e flux-rope cocoon centre save-deflection save-field density axisymmetric coordinates direction up target"),
        /// The box's side, or X,Y,Z: once for all fields, or once for each in the order above
        boxes: Vec<[f64; 3]> = repeated("LENGTH", sides::<f64, 3>(length)).named("box"),
        /// The box's centre, likewise [default: the origin]
        centre: Vec<[f64; 3]> = repeated("X,Y,Z", list::<f64, 3>(length)),
        /// The .npy samples lie at the centres of cells that fill the box, not on nodes that span it
        cell_centred: bool = switch(),
        /// The .npy fields are in gauss, statvolts a centimetre and g/cm³; a VTK or AMReX dump is too, and in centimetres
        cgs: bool = switch(),
        /// Push the particles in double precision, which is slower
        pub double: bool = switch(),
    }
}

impl Fields {
    fn paths(&self) -> impl Iterator<Item = &Data> {
        self.field
            .iter()
            .chain(&self.electric_field)
            .chain(&self.deflection)
            .chain(&self.density)
            .chain(&self.coordinates)
    }

    fn closed_forms<'a>(&self) -> impl Iterator<Item = Model<'a>> {
        let models = [
            self.uniform_b.map(|magnetic| Model::Uniform { magnetic, electric: [0.0; 3] }),
            self.uniform_e.map(|electric| Model::Uniform { magnetic: [0.0; 3], electric }),
            self.flux_rope.map(|[strength, width]| Model::FluxRope { strength, width }),
            self.cocoon.map(|[strength, radius]| Model::Cocoon { strength, radius }),
        ];
        models.into_iter().flatten()
    }

    /// The missing flags, as far as can be told before the files are read.
    pub fn needs(&self, has_matter: bool) -> Vec<&'static str> {
        let empty = self.paths().count() + self.closed_forms().count() == 0;
        let placed = !self.coordinates.is_empty()
            || self
                .field
                .iter()
                .filter_map(Data::path)
                .any(|path| path.extension().is_none_or(|extension| extension != "npy"));
        [
            (empty && !has_matter, "--field"),
            (self.boxes.is_empty() && !placed && !(empty && has_matter), "--box"),
        ]
        .into_iter()
        .filter(|need| need.0)
        .map(|need| need.1)
        .collect()
    }

    /// Notes on settings that can have no effect.
    fn idle(&self, has_arrays: bool, dumps: &[&Dump]) -> Vec<Note> {
        let why = "without a plain array of a field";
        let is_heeded = |flag| dumps.iter().any(|dump| dump.heeded.contains(&flag));

        no_effect([
            (self.cgs && !has_arrays && !is_heeded("--cgs"), "--cgs", why),
            (self.extrude.is_some() && !is_flat(dumps), "--extrude", "without a 2-D dump"),
            (
                self.plasma_density.is_some() && !is_heeded("--plasma-density"),
                "--plasma-density",
                "on a dump that states its units",
            ),
            (self.cell_centred && !has_arrays, "--cell-centred", why),
            (self.axisymmetric && !has_arrays, "--axisymmetric", why),
            (!self.coordinates.is_empty() && !has_arrays, "--coordinates", why),
            (self.step.is_some() && !is_heeded("--step"), "--step", "without an openPMD file"),
            (self.double && self.deflection.is_some(), "--double", "on a --deflection"),
        ])
    }

    /// A plain array's grid, with nothing on it yet.
    fn layout<'a>(&self, axes: &'a [Block]) -> Result<Grid<'a>> {
        let mut grid = Grid::default();
        (grid.cell_centred, grid.cylindrical) = (self.cell_centred, self.axisymmetric);
        for (slot, axis) in grid.axes.iter_mut().zip(axes) {
            *slot = Some(Array::new(&axis.data, &[axis.data.len()])?);
        }
        Ok(grid)
    }

    /// A file's fields, each with whether it has a box of its own.
    fn fields<'a>(
        &self,
        file: &'a FieldFile,
        is_electric: bool,
        axes: &'a [Block],
    ) -> Result<Vec<(Field<'a>, bool)>> {
        ensure!(
            !is_electric
                || matches!(file, FieldFile::Nodes(_))
                || matches!(file, FieldFile::Dump(dump) if dump.heeded.contains(&"--electric-field")),
            "give a pradformat file or a dump as --field, which takes both its B and its E"
        );
        Ok(match file {
            FieldFile::Dump(dump) => {
                dump.meshes.iter().map(|mesh| Ok((mesh.field()?, true))).collect::<Result<_>>()?
            }
            FieldFile::Placed(own) => {
                let mut field = Field::new(Model::Grid(own.grid()?), own.size);
                field.centre = own.centre;
                vec![(field, true)]
            }
            FieldFile::Nodes(nodes) => {
                let has_rank = nodes.shape.len() == 4 || self.axisymmetric;
                ensure!(
                    has_rank,
                    "a field's shape is {:?}, but must be (nz, ny, nx, 3), unless it is --axisymmetric",
                    nodes.shape
                );
                let (mut grid, unit) = (
                    self.layout(axes)?,
                    if !self.cgs {
                        1.0
                    } else if is_electric {
                        STATVOLT / CM
                    } else {
                        GAUSS
                    },
                );
                let shape = [&[1][..4 - nodes.shape.len()], &nodes.shape].concat();
                *if is_electric { &mut grid.electric } else { &mut grid.magnetic } =
                    Array::new(&nodes.data, &shape)?.scaled(unit)?.components()?.map(Some);
                vec![placed(grid, axes)?]
            }
        })
    }

    /// Puts the density on the first field's grid if it fits, which is quicker to trace, and otherwise on its own.
    fn add_density<'a>(
        &self,
        fields: &mut Vec<(Field<'a>, bool)>,
        density: &'a Block,
        axes: &'a [Block],
        is_plain: bool,
    ) -> Result<()> {
        let shape =
            [&[1][..usize::from(self.axisymmetric && density.shape.len() == 2)], &density.shape]
                .concat();
        let values = Array::new(&density.data, &shape)?.scaled(if self.cgs { 1e3 } else { 1.0 })?;
        match fields.first_mut().map(|first| &mut first.0.model) {
            Some(Model::Grid(grid))
                if is_plain
                    && grid.magnetic[0]
                        .or(grid.electric[0])
                        .is_some_and(|own| own.shape() == shape) =>
            {
                grid.density = Some(values)
            }
            _ => {
                let mut grid = self.layout(axes)?;
                grid.density = Some(values);
                let (mut field, is_placed) = placed(grid, axes)?;
                if let Some((first, _)) = fields.first().filter(|_| !is_placed) {
                    (field.size, field.centre) = (first.size, first.centre);
                }
                fields.push((field, is_placed || !fields.is_empty()));
            }
        }
        Ok(())
    }

    /// Gives the fields the boxes and the centres that the flags state.
    fn arrange(&self, fields: &mut [(Field<'_>, bool)], has_flat_dump: bool) -> Result<()> {
        for (flag, given) in [("--box", self.boxes.len()), ("--centre", self.centre.len())] {
            ensure!(
                given <= 1 || given == fields.len(),
                "give {flag} once, or once for each of the {} fields",
                fields.len()
            );
        }
        for (index, (field, is_placed)) in fields.iter_mut().enumerate() {
            let given = |values: &[[f64; 3]]| values.get(index).or(values.first()).copied();
            // One side gives a flat dump its missing axis, and does not stretch the others to a cube.
            let is_flat = matches!(field.model, Model::Grid(_)) && *is_placed && has_flat_dump;
            let stated = given(&self.boxes).filter(|sides| !is_flat || *sides != [sides[0]; 3]);
            field.size = stated.or(is_placed.then_some(field.size)).context("give --box")?;
            field.centre = given(&self.centre).unwrap_or(field.centre);
        }
        Ok(())
    }

    pub fn scene(&self, matter: &Matter) -> Result<Prepared> {
        if self.deflection.is_some() {
            ensure!(self.boxes.len() == 1, "give one --box for a --deflection");
            return Ok(Prepared {
                size: Some(self.boxes[0]),
                warnings: self.idle(false, &[]),
                ..Prepared::default()
            });
        }
        ensure!(self.extrude.is_none_or(|side| side > 0.0), "--extrude must be positive");
        let choice = Choice {
            sides: self.extrude.map(|side| [side; 3]).or(self.boxes.first().copied()),
            plasma_density: self.plasma_density,
            is_cgs: self.cgs,
            ..matter.choice(self.step, self.density.is_some())
        };
        let files = (self.field.iter().chain(&self.electric_field).enumerate())
            .map(|(at, path)| {
                path.field(&Choice { is_electric: at >= self.field.len(), ..choice.clone() })
            })
            .collect::<Result<Vec<_>>>()?;
        let (axes, density) = (
            self.coordinates
                .iter()
                .map(|path| path.measured(&[length], 1.0))
                .collect::<Result<Vec<_>>>()?,
            self.density
                .as_ref()
                .map(|path| {
                    path.measured(&[quantity::mass_density], if self.cgs { 1e3 } else { 1.0 })
                })
                .transpose()?,
        );
        ensure!(
            [0, 3 - usize::from(self.axisymmetric)].contains(&axes.len()),
            "--coordinates needs a file for each of x, y and z, or of r and z"
        );
        let dumps: Vec<_> = files
            .iter()
            .filter_map(|file| if let FieldFile::Dump(dump) = file { Some(dump) } else { None })
            .collect();
        let has_flat_dump = is_flat(&dumps);
        let mut fields = Vec::new();
        for (index, file) in files.iter().enumerate() {
            fields.extend(self.fields(file, index >= self.field.len(), &axes)?);
        }
        fields.extend(self.closed_forms().map(|model| (Field::new(model, [0.0; 3]), false)));
        if let Some(density) = &density {
            self.arrange(&mut fields, has_flat_dump)?;
            self.add_density(
                &mut fields,
                density,
                &axes,
                matches!(files.first(), Some(FieldFile::Nodes(_))),
            )?;
        }
        if density.is_none() || fields.len() == 1 {
            self.arrange(&mut fields, has_flat_dump)?;
        }
        let fields: Vec<_> = fields.into_iter().map(|field| field.0).collect();
        let grids = || {
            fields.iter().filter_map(|field| {
                if let Model::Grid(grid) = &field.model { Some(grid) } else { None }
            })
        };
        ensure!(
            choice.density.is_none() || grids().any(|grid| grid.density.is_some()),
            "--medium needs a density: give --density, or a dump that has one"
        );
        let precision = if self.double { Precision::F64 } else { Precision::F32 };
        let mut storage = workspace(Scene::storage_size(&fields, precision))?;
        Scene::new(&fields, precision, &mut storage)?;
        let flat = dumps.first().and_then(|dump| dump.meshes[0].extruded.first());
        let extrusion = flat.map(|&axis| {
            let side = amount(fields[0].size[axis], "m");
            format!("Its field is taken not to vary along {}, over {side}.", ["x", "y", "z"][axis])
        });
        let has_arrays =
            density.is_some() || files.iter().any(|file| matches!(file, FieldFile::Nodes(_)));
        Ok(Prepared {
            storage,
            size: fields.first().map(|field| field.size).or(self.boxes.first().copied()),
            target: matches!(files.first(), Some(FieldFile::Dump(_))).then(|| fields[0].centre),
            is_electric: self.uniform_e.is_some()
                || grids().any(|grid| grid.electric.iter().any(Option::is_some)),
            notes: dumps.iter().flat_map(|dump| dump.notes.clone()).chain(extrusion).collect(),
            warnings: (dumps.iter().flat_map(|dump| dump.warnings.clone()))
                .chain(Dump::lacking_among(&dumps))
                .map(|text| Note::new("dump", text))
                .chain(self.idle(has_arrays, &dumps))
                .collect(),
        })
    }
}

fn is_flat(dumps: &[&Dump]) -> bool {
    dumps.iter().flat_map(|dump| &dump.meshes).any(|mesh| !mesh.extruded.is_empty())
}

/// A grid's field, and whether its axes give it a box.
fn placed<'a>(grid: Grid<'a>, axes: &[Block]) -> Result<(Field<'a>, bool)> {
    Ok(if axes.is_empty() {
        (Field::new(Model::Grid(grid), [0.0; 3]), false)
    } else {
        (Field::placed(grid)?, true)
    })
}

/// A scene, ready for tracing.
#[derive(Default)]
pub struct Prepared {
    pub storage: Vec<u8>,
    /// That of its first box.
    pub size: Option<[f64; 3]>,
    /// The middle of a dump, at which the beam is aimed unless the user says otherwise.
    pub target: Option<[f64; 3]>,
    pub is_electric: bool,
    /// How its dumps were understood.
    pub notes: Vec<String>,
    /// What they lack, and the settings that have no effect.
    pub warnings: Vec<Note>,
}
