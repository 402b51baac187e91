//! A grid as either format describes it.

use super::packing::Packed;

pub(super) const OTHER_GRID: &str = "only even and rectilinear grids in one piece are read; in ParaView, apply Resample To Image and save a .vti";

/// An array of a grid.
pub(super) struct Variable<'a> {
    pub name: String,
    /// Whether it has a value for each cell, and not for each point.
    pub is_of_cells: bool,
    pub components: usize,
    pub packed: Packed<'a>,
}

/// Where a grid's points lie along one axis.
pub(super) enum Points<'a> {
    Even { first: f64, step: f64 },
    Listed(Packed<'a>),
}

pub(super) struct Grid<'a> {
    /// The points along x, y and z.
    pub counts: [usize; 3],
    pub points: [Points<'a>; 3],
    pub variables: Vec<Variable<'a>>,
}
