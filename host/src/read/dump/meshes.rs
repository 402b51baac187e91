//! What is asked of a dump, and what comes out of it.

use anyhow::{Result, ensure};
use pradkit_core::Array;
use pradkit_core::field::{Field, Grid, Model};

/// What to take from a dump.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// openPMD's iteration; the last if none.
    pub step: Option<u64>,
    /// Whether to take the density, and the name of its record if that is not the usual one.
    pub density: Option<Option<String>>,
    /// The mass in kg that goes with each particle of a number density.
    pub particle_mass: Option<f64>,
}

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
}

pub struct Dump {
    pub meshes: Vec<Mesh>,
    pub notes: Vec<String>,
}

/// The most bytes that a dump and its scene may take: the memory that is free, where that is known.
fn room() -> u64 {
    let text = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let free = text.lines().find_map(|line| {
        line.strip_prefix("MemAvailable:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    free.map_or(u64::MAX, |kilobytes| 1024 * kilobytes)
}

/// Refuses, before anything is read, so many samples of so many components.
pub(super) fn check_room(samples: u64, components: usize) -> Result<()> {
    // Each is kept once as read, and as three reals a kind in the scene. Reading takes two doubles.
    let bytes =
        samples.saturating_mul(4 * components as u64 + 12 * components.div_ceil(3) as u64 + 16);
    ensure!(
        samples <= crate::image::MAX_VALUES as u64,
        "it has {samples} samples of each component, but the limit is {}",
        crate::image::MAX_VALUES
    );
    ensure!(
        bytes <= room(),
        "it would take {} MB of memory, but only {} MB are free",
        bytes / 1_000_000,
        room() / 1_000_000
    );
    Ok(())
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
        for (slot, places) in grid.axes.iter_mut().zip(&self.axes) {
            *slot = Some(Array::new(places, &[places.len()])?);
        }
        // Even axes only place the box, and are quicker left out.
        let mut field = Field::placed(grid)?;
        for (axis, places) in self.axes.iter().enumerate() {
            grid.axes[axis] =
                grid.axes[axis].filter(|_| self.is_cylindrical && axis == 0 && places[0] != 0.0);
        }
        field.model = Model::Grid(grid);
        Ok(field)
    }
}
