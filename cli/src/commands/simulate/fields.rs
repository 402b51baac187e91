//! The fields that the beam crosses.

use anyhow::{Context, Result, bail, ensure};
use pradkit_core::Precision;
use pradkit_core::field::{Field, Grid, Model, Scene};
use pradkit_core::units::{CM, GAUSS, STATVOLT};
use pradkit_host::image::workspace;
use pradkit_host::quantity::{electric, length, list, magnetic, sides, structure};
use pradkit_host::read::{self, FieldFile};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Fields, which add up")]
pub struct Fields {
    /// B in tesla as .npy of shape (nz, ny, nx, 3), or B and E as pradformat; may be repeated
    #[arg(long, value_name = "FILE")]
    field: Vec<PathBuf>,
    /// E in V/m as .npy of the same form; may be repeated
    #[arg(long, value_name = "FILE")]
    electric_field: Vec<PathBuf>,
    /// A uniform B
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>(magnetic), allow_hyphen_values = true)]
    uniform_b: Option<[f64; 3]>,
    /// A uniform E
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>(electric), allow_hyphen_values = true)]
    uniform_e: Option<[f64; 3]>,
    /// A flux rope, By = (B/π) sech(x/width) sech(z/width)
    #[arg(long, value_name = "B,WIDTH", value_parser = structure, allow_hyphen_values = true)]
    flux_rope: Option<[f64; 2]>,
    /// A cocoon around the z axis, Bφ = B (ρ/radius) exp(-r²/radius²)
    #[arg(long, value_name = "B,RADIUS", value_parser = structure, allow_hyphen_values = true)]
    cocoon: Option<[f64; 2]>,
    /// In place of fields, a deflection in radians across the box: .npy of shape (ny, nx, 2)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["field", "electric_field", "uniform_b", "uniform_e", "flux_rope", "cocoon", "centre", "save_deflection", "direction", "up", "target"])]
    pub deflection: Option<PathBuf>,
    /// The box's side, or X,Y,Z: once for all fields, or once for each in the order above
    #[arg(long = "box", value_name = "LENGTH", value_parser = sides::<f64, 3>(length), allow_hyphen_values = true)]
    boxes: Vec<[f64; 3]>,
    /// The box's centre, likewise [default: the origin]
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>(length), allow_hyphen_values = true)]
    centre: Vec<[f64; 3]>,
    /// The .npy samples lie at the centres of cells that fill the box, not on nodes that span it
    #[arg(long)]
    cell_centred: bool,
    /// The .npy fields are in gauss and statvolts a centimetre
    #[arg(long)]
    cgs: bool,
    /// Push the particles in double precision, which is slower
    #[arg(long)]
    double: bool,
}

impl Fields {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.field.iter().chain(&self.electric_field).chain(&self.deflection)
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
    pub fn needs(&self) -> Vec<&'static str> {
        let empty = self.paths().count() + self.closed_forms().count() == 0;
        let placed = self
            .field
            .iter()
            .any(|path| path.extension().is_none_or(|extension| extension != "npy"));
        [(empty, "--field"), (self.boxes.is_empty() && !placed, "--box")]
            .into_iter()
            .filter(|need| need.0)
            .map(|need| need.1)
            .collect()
    }

    /// Notes on settings that can have no effect.
    pub fn idle(&self) -> Vec<String> {
        let is_placed = |path: &PathBuf| {
            path.extension().is_some_and(|extension| extension == "h5" || extension == "hdf5")
        };
        let has_nodes = self.field.iter().chain(&self.electric_field).any(|path| !is_placed(path));
        crate::flags::no_effect([
            (self.cgs && !has_nodes, "--cgs", "without a plain array of a field"),
            (self.cell_centred && !has_nodes, "--cell-centred", "without a plain array of a field"),
            (self.double && self.deflection.is_some(), "--double", "on a --deflection"),
        ])
    }

    fn grid<'a>(&self, file: &'a FieldFile, is_electric: bool) -> Result<Grid<'a>> {
        let mut grid = match file {
            FieldFile::Placed(_) if is_electric => {
                bail!("give a pradformat file as --field, which takes both its B and its E")
            }
            FieldFile::Placed(fields) => return fields.grid(),
            FieldFile::Nodes(nodes) if is_electric => {
                Grid::electric(nodes.view()?.scaled(if self.cgs { STATVOLT / CM } else { 1.0 })?)?
            }
            FieldFile::Nodes(nodes) => {
                Grid::magnetic(nodes.view()?.scaled(if self.cgs { GAUSS } else { 1.0 })?)?
            }
        };
        grid.cell_centred = self.cell_centred;
        Ok(grid)
    }

    /// The storage of the scene, and the size of its first box.
    pub fn scene(&self) -> Result<(Vec<u8>, [f64; 3])> {
        if self.deflection.is_some() {
            ensure!(self.boxes.len() == 1, "give one --box for a --deflection");
            return Ok((Vec::new(), self.boxes[0]));
        }
        let files = self.paths().map(|path| read::field(path)).collect::<Result<Vec<_>>>()?;
        let grids = files
            .iter()
            .enumerate()
            .map(|(index, file)| self.grid(file, index >= self.field.len()).map(Model::Grid));
        let models = grids.chain(self.closed_forms().map(Ok)).collect::<Result<Vec<_>>>()?;
        for (flag, given) in [("--box", self.boxes.len()), ("--centre", self.centre.len())] {
            ensure!(
                given <= 1 || given == models.len(),
                "give {flag} once, or once for each of the {} fields",
                models.len()
            );
        }
        let mut fields = Vec::new();
        for (index, model) in models.into_iter().enumerate() {
            let own = match files.get(index) {
                Some(FieldFile::Placed(fields)) => Some(fields),
                _ => None,
            };
            let given = |values: &[[f64; 3]]| values.get(index).or(values.first()).copied();
            let mut field = Field::new(
                model,
                given(&self.boxes).or(own.map(|own| own.size)).context("give --box")?,
            );
            field.centre = given(&self.centre).or(own.map(|own| own.centre)).unwrap_or_default();
            fields.push(field);
        }
        let precision = if self.double { Precision::F64 } else { Precision::F32 };
        let mut storage = workspace(Scene::storage_size(&fields, precision))?;
        Scene::new(&fields, precision, &mut storage)?;
        Ok((storage, fields[0].size))
    }
}
