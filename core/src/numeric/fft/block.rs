//! Transforms of whole volumes, for the other jobs.

use super::axis::{self, Axis};
use super::lines::Lines;
use crate::array::workspace::{Arena, Need};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Real};

/// The three axes of a `[z][y][x]` array.
pub(crate) struct Block<'w, T> {
    nodes: [usize; 3],
    pub x: Axis<'w, T>,
    pub y: Axis<'w, T>,
    pub z: Axis<'w, T>,
}

/// What [`Block::new`] takes.
pub(crate) const fn block_need([nx, ny, nz]: [usize; 3], precision: Precision) -> Need {
    let slab = axis::need(nx, ny, false, precision).and(axis::need(ny, nx, false, precision));
    slab.and(axis::need(nz, nx * ny, false, precision))
}

impl<'w, T: Real> Block<'w, T> {
    /// `nodes` counts along x, y and z.
    pub fn new(nodes @ [nx, ny, nz]: [usize; 3], isa: Isa, arena: &mut Arena<'w>) -> Self {
        let [x, y, z] = [(nx, ny), (ny, nx), (nz, nx * ny)]
            .map(|(length, lines)| Axis::new(length, lines, false, isa, arena));
        Self { nodes, x, y, z }
    }

    /// The forward Fourier transform of `re + i im`.
    pub fn fourier(&mut self, re: &mut [T], im: &mut [T]) {
        let [nx, ny, nz] = self.nodes;
        for (re, im) in re.chunks_exact_mut(nx * ny).zip(im.chunks_exact_mut(nx * ny)) {
            self.x.split(Lines::rows(ny, nx), re, im);
            self.y.split(Lines::columns(ny, nx), re, im);
        }
        if nz > 1 {
            self.z.split(Lines::columns(nz, nx * ny), re, im);
        }
    }
}
