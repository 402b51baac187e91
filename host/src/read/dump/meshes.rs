//! What is asked of a dump, and what comes out of it.

use super::names::{DENSITY, PLAIN};
use super::samples::Axis;
use anyhow::{Result, ensure};
use pradkit_core::Array;
use pradkit_core::field::{Field, Grid, Model};

/// Samples that share a grid, in SI. An absent component is empty.
#[derive(Default)]
pub struct Mesh {
    /// B, E and then the density.
    pub components: [Vec<f32>; 7],
    /// As the core takes them.
    pub shape: Vec<usize>,
    pub strides: Vec<isize>,
    pub is_cylindrical: bool,
    /// The samples' places along x, y and z, or r and z; or else the blocks' corners.
    pub axes: Vec<Vec<f64>>,
    pub blocks: Vec<f64>,
    /// Whether the samples are the centres of even cells. Each of `axes` then holds two faces.
    pub is_centred: bool,
    /// The longest step through it; 0 for its finest spacing.
    pub step: f64,
    /// The axes that the simulation lacks, along which the field is constant.
    pub extruded: Vec<usize>,
}

#[derive(Default)]
pub struct Dump {
    pub meshes: Vec<Mesh>,
    pub notes: Vec<String>,
    /// What it lacks, and the result may need.
    pub warnings: Vec<String>,
    /// The flags behind those parts of the [`Choice`] that only some formats heed.
    pub heeded: Vec<&'static str>,
    /// The slot of its one component, if its format has a file for each.
    pub lone_component: Option<usize>,
}

/// A warning for the components of B and of E that are missing beside others that are there.
fn lacking(has: impl Fn(usize) -> bool, names: [&str; 6]) -> Option<String> {
    let is_lacking = |&slot: &usize| !has(slot) && (0..3).any(|part| has(slot / 3 * 3 + part));
    let lacking: Vec<&str> = (0..DENSITY).filter(is_lacking).map(|slot| names[slot]).collect();
    (!lacking.is_empty())
        .then(|| format!("The dump lacks {}, so that is taken as zero.", lacking.join(" and ")))
}

impl Dump {
    /// Warns of missing components by their `names`, and drops those that are zero throughout.
    pub(super) fn finish(mut self, names: [&str; 6]) -> Result<Self> {
        let has = |slot: usize| self.meshes.iter().any(|mesh| !mesh.components[slot].is_empty());
        self.warnings.extend(lacking(has, names));
        for values in self.meshes.iter_mut().flat_map(|mesh| &mut mesh.components[..DENSITY]) {
            if values.iter().all(|&value| value == 0.0) {
                *values = Vec::new();
            }
        }
        self.meshes.retain(|mesh| mesh.components.iter().any(|values| !values.is_empty()));
        ensure!(
            !self.meshes.is_empty(),
            "it holds no magnetic or electric field that is not zero. To trace through its density alone, give --medium"
        );
        Ok(self)
    }

    /// The warning for components that are missing from dumps that have one each.
    pub fn lacking_among(dumps: &[&Self]) -> Option<String> {
        let has = |slot: usize| dumps.iter().any(|dump| dump.lone_component == Some(slot));
        lacking(has, PLAIN).map(|warning| warning + " Give each component's file as a --field.")
    }
}

impl Mesh {
    pub fn field(&self) -> Result<Field<'_>> {
        let mut grid = Grid::default();
        for (slot, values) in grid
            .magnetic
            .iter_mut()
            .chain(&mut grid.electric)
            .chain([&mut grid.density])
            .zip(&self.components)
        {
            *slot = (!values.is_empty())
                .then(|| Array::strided(values, 0, &self.shape, &self.strides))
                .transpose()?;
        }
        grid.cylindrical = self.is_cylindrical;
        grid.blocks = (!self.blocks.is_empty())
            .then(|| Array::new(&self.blocks, &[self.blocks.len() / 6, 6]))
            .transpose()?;
        grid.cell_centred = self.is_centred;
        for (axis, places) in self.axes.iter().enumerate().filter(|_| !self.is_centred) {
            grid.axes[axis] = Some(Array::new(places, &[places.len()])?);
        }
        let mut field = if self.is_centred { self.boxed() } else { Field::placed(grid)? };
        // Even axes only place the box, and are quicker left out.
        for (axis, places) in self.axes.iter().enumerate() {
            let has_bore = self.is_cylindrical && axis == 0 && places[0] != 0.0;
            if !has_bore && Axis::nodes(places.clone()).is_even() {
                grid.axes[axis] = None;
            }
        }
        (field.model, field.step) = (Model::Grid(grid), self.step);
        Ok(field)
    }

    /// An empty field between the faces.
    fn boxed(&self) -> Field<'static> {
        let ends = |axis: usize| [self.axes[axis][0], self.axes[axis][1]];
        let across = [-ends(0)[1], ends(0)[1]];
        let ends =
            if self.is_cylindrical { [across, across, ends(1)] } else { [0, 1, 2].map(ends) };
        let mut field = Field::new(Model::Function, ends.map(|[low, high]| high - low));
        field.centre = ends.map(|[low, high]| 0.5 * (low + high));
        field
    }
}
