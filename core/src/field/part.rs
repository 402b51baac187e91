//! One field as a scene stores it.

use super::layout::Layout;
use super::model::{Field, Grid, Model, STRONGEST};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::filter::counts::largest;
use crate::numeric::Real;
use crate::numeric::space::norm;
use bytemuck::{Pod, Zeroable};

pub(super) const GRID: u32 = 0;
pub(super) const UNIFORM: u32 = 1;
pub(super) const ROPE: u32 = 2;
pub(super) const COCOON: u32 = 3;
pub(super) const FUNCTION: u32 = 4;
/// A grid that is stretched, cylindrical or in blocks.
pub(super) const MAPPED: u32 = 5;

/// The kind of the density, and that of a mapped grid's tables.
pub(super) const DENSITY: usize = 2;
pub(super) const TABLES: usize = 3;
/// Further bits among the kinds'.
pub(super) const CYLINDRICAL: u32 = 1 << 4;
pub(super) const BLOCKS: u32 = 1 << 5;

const NAMES: [[&str; 3]; 3] = [["Bx", "By", "Bz"], ["Ex", "Ey", "Ez"], ["density"; 3]];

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
    /// A uniform field's B and E, or a closed form's strength and width. Of a grid: the greatest
    /// density, the bore, the reals in its tables, and its layout's counts.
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
                let (shape @ [blocks, planes, rows, columns], kinds) =
                    (grid.shape()?, grid.kinds());
                part.kinds = (0..3)
                    .map(|kind| u32::from(kinds[kind].iter().any(Option::is_some)) << kind)
                    .sum();
                part.nodes = [columns, rows, blocks * planes].map(|n| n as u32);
                part.cell_centred = (grid.cell_centred || grid.blocks.is_some()).into();
                steps = if grid.cylindrical
                    || grid.blocks.is_some()
                    || grid.axes.iter().any(Option::is_some)
                {
                    part.map(&grid, shape)?
                } else {
                    part.spacing()
                };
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

    /// Records a grid's layout, and returns its finest spacings.
    fn map(&mut self, grid: &Grid<'_>, shape: [usize; 4]) -> Result<[f64; 3]> {
        let Layout { counts: [x, y, z], finest, reals, .. } = Layout::new(grid, shape)?;
        let bore = if grid.cylindrical { Layout::new(grid, shape)?.bore() } else { 0.0 };
        self.values = [0.0, bore, reals as f64, x as f64, y as f64, z as f64];
        self.model = MAPPED;
        self.kinds |= 1 << TABLES
            | (u32::from(grid.cylindrical) * CYLINDRICAL)
            | (u32::from(grid.blocks.is_some()) * BLOCKS);
        if !grid.cylindrical {
            return Ok([0, 1, 2].map(|axis| finest[axis] * self.size[axis]));
        }
        let is_round = (self.size[0] / self.size[1] - 1.0).abs() < 1e-6;
        ensure(
            is_round,
            ErrorKind::BadValue,
            "field size",
            "a cylindrical grid's box is its diameter along both x and y",
        )?;
        let radial = finest[0] * 0.5 * self.size[0] * (1.0 - bore);
        Ok([radial, radial, finest[1] * self.size[2]])
    }

    #[inline(always)]
    pub(super) fn is(&self, bit: u32) -> bool {
        self.kinds & bit != 0
    }

    pub(super) fn bore(&self) -> f64 {
        self.values[1]
    }

    pub(super) fn counts(&self) -> [f64; 3] {
        [self.values[3], self.values[4], self.values[5]]
    }

    /// The greatest density, if it has one.
    pub fn densest(&self) -> Option<f64> {
        self.has(DENSITY).then_some(self.values[0])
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
        // A cylindrical grid's look-ups read one plane beyond their own.
        let nodes = [self.nodes[0], self.nodes[1], self.nodes[2] + u32::from(self.is(CYLINDRICAL))];
        match kind {
            _ if !self.has(kind) || ![GRID, MAPPED].contains(&self.model) => 0,
            TABLES => self.values[2] as usize,
            _ => nodes
                .iter()
                .fold(3usize, |count, &n| count.saturating_mul(n as usize))
                .saturating_add(2),
        }
    }

    /// Copies and checks one kind of a grid. `lines` has room for three rows.
    pub fn pack<T: Real>(
        &mut self,
        grid: &Grid<'_>,
        kind: usize,
        data: &mut [T],
        lines: &mut [T],
    ) -> Result<()> {
        let shape @ [blocks, planes, rows, columns] = grid.shape()?;
        if kind == TABLES {
            return Layout::new(grid, shape)?.tabulate(grid, planes, data);
        }
        let (components, least) = (
            grid.kinds()[kind],
            if kind == DENSITY && !(grid.cylindrical && planes > 1) {
                0.0
            } else {
                -STRONGEST[kind]
            },
        );
        let is_bad =
            |value: &T| !(value.at_most(T::of(STRONGEST[kind])) & T::of(least).at_most(*value));
        let (mut peaks, lines) = ([T::ZERO; 3], &mut lines[..3 * columns]);
        let (nodes, spare) = data.split_at_mut(3 * blocks * planes * rows * columns);
        let nodes = nodes.as_chunks_mut::<3>().0;
        spare.fill(T::ZERO);
        lines.fill(T::ZERO);
        for (row, nodes) in nodes.chunks_exact_mut(columns).enumerate() {
            for (axis, line) in lines.chunks_exact_mut(columns).enumerate() {
                let Some(array) = components[axis] else { continue };
                let mut whole = if array.shape().len() == 4 {
                    [row / rows / planes, row / rows % planes, row % rows, 0]
                } else {
                    [0, row / rows, row % rows, 0]
                };
                let index = &mut whole[4 - array.shape().len()..];
                array.reader(1.0).line(index, line);
                if line.iter().fold(false, |bad, value| bad | is_bad(value)) {
                    index[index.len() - 1] = line.iter().position(is_bad).unwrap_or(0);
                    return Err(Error::bad_element(NAMES[kind][axis], index, array.get(index)));
                }
                peaks[axis] = peaks[axis].max(largest(line));
            }
            let [x, y, z] = [0, 1, 2].map(|axis| &lines[axis * columns..][..columns]);
            for (node, ((&x, &y), &z)) in nodes.iter_mut().zip(x.iter().zip(y).zip(z)) {
                *node = [x, y, z];
            }
        }
        let peak = norm(peaks.map(T::double)) * if grid.cylindrical { planes as f64 } else { 1.0 };
        *self.peaks.get_mut(kind).unwrap_or(&mut self.values[0]) = peak;
        Ok(())
    }
}
