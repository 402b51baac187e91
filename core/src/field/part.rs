//! One field as a scene stores it.

use super::model::{Field, Grid, Model, STRONGEST};
use crate::error::{Error, Result};
use crate::filter::counts::largest;
use crate::numeric::Real;
use crate::numeric::space::norm;
use bytemuck::{Pod, Zeroable};

pub(super) const GRID: u32 = 0;
pub(super) const UNIFORM: u32 = 1;
pub(super) const ROPE: u32 = 2;
pub(super) const COCOON: u32 = 3;
pub(super) const FUNCTION: u32 = 4;

const NAMES: [[&str; 3]; 2] = [["Bx", "By", "Bz"], ["Ex", "Ey", "Ez"]];

/// The record of a field. It holds no address. A *kind* is 0 for B and 1 for E.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Part {
    pub centre: [f64; 3],
    pub size: [f64; 3],
    /// The longest step.
    pub step: f64,
    /// Bounds on |B| and |E|.
    pub peaks: [f64; 2],
    /// A uniform field's B and E, or a closed form's strength and width.
    pub values: [f64; 6],
    pub model: u32,
    pub cell_centred: u32,
    pub nodes: [u32; 3],
    /// One bit for each kind that may be non-zero.
    kinds: u32,
}

impl Part {
    /// A grid's peaks are known only after [`Self::pack`].
    pub fn new(field: &Field<'_>) -> Result<Self> {
        field.validate()?;
        let mut part = Self { centre: field.centre, size: field.size, kinds: 1, ..Self::zeroed() };
        let mut steps = field.size.map(|size| size / 200.0);
        match field.model {
            Model::Grid(grid) => {
                let given = |kind: [_; 3]| u32::from(kind.iter().any(Option::is_some));
                part.kinds = given(grid.magnetic) | given(grid.electric) << 1;
                (part.nodes, part.cell_centred) =
                    (grid.nodes()?.map(|n| n as u32), grid.cell_centred.into());
                steps = part.spacing();
            }
            Model::Uniform { magnetic, electric } => {
                (part.model, part.peaks) = (UNIFORM, [norm(magnetic), norm(electric)]);
                part.kinds |= u32::from(part.peaks[1] > 0.0) << 1;
                part.values.copy_from_slice([magnetic, electric].as_flattened());
                steps = [norm(field.size) / 32.0; 3];
            }
            Model::FluxRope { strength, width } | Model::Cocoon { strength, radius: width } => {
                part.model =
                    if matches!(field.model, Model::Cocoon { .. }) { COCOON } else { ROPE };
                (part.values[0], part.values[1], part.peaks[0]) =
                    (strength, width, 0.43 * strength.abs());
                steps = [0.1 * width; 3];
            }
            Model::Function => (part.model, part.kinds) = (FUNCTION, 3),
        }
        part.step =
            if field.step > 0.0 { field.step } else { steps.into_iter().fold(f64::MAX, f64::min) };
        Ok(part)
    }

    pub fn spacing(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.size[axis] / f64::from(self.nodes[axis] + self.cell_centred - 1))
    }

    /// Whether a point is in the box or, to rounding, on its faces.
    pub fn contains(&self, point: [f64; 3]) -> bool {
        (0..3).all(|axis| (point[axis] - self.centre[axis]).abs() <= 0.500_001 * self.size[axis])
    }

    #[inline(always)]
    pub fn has(&self, kind: usize) -> bool {
        self.kinds >> kind & 1 == 1
    }

    pub fn is_function(&self) -> bool {
        self.model == FUNCTION
    }

    /// The reals that the scene holds for one kind.
    pub fn reals(&self, kind: usize) -> usize {
        let count = self.nodes.iter().fold(3usize, |count, &n| count.saturating_mul(n as usize));
        if self.model == GRID && self.has(kind) { count.saturating_add(2) } else { 0 }
    }

    /// Copies and checks one kind of a grid. `lines` has room for three rows.
    pub fn pack<T: Real>(
        &mut self,
        grid: &Grid<'_>,
        kind: usize,
        data: &mut [T],
        lines: &mut [T],
    ) -> Result<()> {
        let [columns, rows, _] = self.nodes.map(|n| n as usize);
        let components = [grid.magnetic, grid.electric][kind];
        let is_bad = |value: &T| !value.abs().at_most(T::of(STRONGEST[kind]));
        let (mut peaks, lines) = ([T::ZERO; 3], &mut lines[..3 * columns]);
        let (nodes, spare) = data.as_chunks_mut::<3>();
        spare.fill(T::ZERO);
        lines.fill(T::ZERO);
        for (row, nodes) in nodes.chunks_exact_mut(columns).enumerate() {
            for (axis, line) in lines.chunks_exact_mut(columns).enumerate() {
                let Some(array) = components[axis] else { continue };
                let mut index = [row / rows, row % rows, 0];
                array.reader(1.0).line(&index, line);
                if line.iter().fold(false, |bad, value| bad | is_bad(value)) {
                    index[2] = line.iter().position(is_bad).unwrap_or(0);
                    return Err(Error::bad_element(NAMES[kind][axis], &index, array.get(&index)));
                }
                peaks[axis] = peaks[axis].max(largest(line));
            }
            let [x, y, z] = [0, 1, 2].map(|axis| &lines[axis * columns..][..columns]);
            for (node, ((&x, &y), &z)) in nodes.iter_mut().zip(x.iter().zip(y).zip(z)) {
                *node = [x, y, z];
            }
        }
        self.peaks[kind] = norm(peaks.map(T::double));
        Ok(())
    }
}
