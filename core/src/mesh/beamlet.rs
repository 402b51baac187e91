//! Measuring one beamlet.
//!
//! Its place is the phase of the flux across its cell. That is as sharp for thin wires as for small
//! holes, and a uniform background does not move it.

use crate::array::Frame;
use crate::numeric::math::cos_sin;
use crate::numeric::{Real, Scalar};
use core::f32::consts::TAU;

pub(super) type Pair = [f32; 2];

const REFINEMENTS: usize = 4;
/// A cell needs this many pixels across, and this share of its area live and inside the image.
const NARROWEST: f32 = 2.4;
const SEEN: f32 = 0.97;

/// A cell of the mesh as it lies in an image, in pixels from the first one's centre.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub centre: Pair,
    /// The steps to the next cell along each of the mesh's axes.
    pub steps: [Pair; 2],
}

impl Cell {
    pub fn area(&self) -> f32 {
        self.steps[0][0] * self.steps[1][1] - self.steps[0][1] * self.steps[1][0]
    }

    /// The point that is so many cells from the centre.
    pub fn at(&self, [u, v]: Pair) -> Pair {
        [0, 1].map(|axis| self.centre[axis] + u * self.steps[0][axis] + v * self.steps[1][axis])
    }

    /// The cells that one pixel along x and along y spans, along each of the mesh's axes.
    pub fn rates(&self) -> [Pair; 2] {
        let ([a, b], area) = (self.steps, self.area());
        [[b[1] / area, -b[0] / area], [-a[1] / area, a[0] / area]]
    }

    /// The inverse of [`Self::at`].
    pub fn place(&self, [x, y]: Pair) -> Pair {
        self.rates().map(|rate| rate[0] * (x - self.centre[0]) + rate[1] * (y - self.centre[1]))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    pub frame: Frame,
    /// NaN where a pixel is dead.
    pub values: &'a [f32],
}

#[derive(Clone, Copy)]
pub(super) struct Beamlet {
    pub centre: Pair,
    pub flux: f32,
    /// The depth of the flux's modulation, along the axis where that is less.
    pub visibility: f32,
    /// The variance of its place along either axis in pixels², were the flux counts.
    pub variance: f32,
}

impl Picture<'_> {
    /// The value of the pixel that holds a place, if any does.
    pub fn at(self, [x, y]: Pair) -> Option<f32> {
        let [column, row] = [x, y].map(|part| (part + 0.5) as usize);
        let is_inside = x.min(y) > -0.5 && column < self.frame.columns && row < self.frame.rows;
        is_inside.then(|| self.values[row * self.frame.columns + column])
    }

    /// The flux within `reach` cells of a centre, and its first harmonic along each axis.
    pub fn harmonics(self, cell: &Cell, reach: f32) -> Option<(f32, [Pair; 2])> {
        let rates = cell.rates();
        let widths = rates.map(|rate| Scalar::sqrt(rate[0].squared() + rate[1].squared()));
        let is_sound = cell.area() > 0.0 && widths.iter().all(|&width| width * NARROWEST < 1.0);
        let span = |axis: usize, size: usize| {
            let half = reach * (cell.steps[0][axis].abs() + cell.steps[1][axis].abs()) + 1.0;
            (cell.centre[axis] - half + 1.0) as usize
                ..((cell.centre[axis] + half + 1.0) as usize).min(size)
        };
        let turn = |turns: f32| {
            let (cos, sin) = cos_sin::<f32, _>(turns.lane());
            [cos.get(), sin.get()]
        };
        let (columns, advance) = (span(0, self.frame.columns), rates.map(|rate| turn(rate[0])));
        let (mut area, mut flux, mut sums) = (0.0, 0.0, [[0.0; 2]; 2]);
        for row in span(1, self.frame.rows).filter(|_| is_sound && !columns.is_empty()) {
            let mut place = cell.place([columns.start as f32, row as f32]);
            let mut phases = place.map(turn);
            for &value in &self.values[row * self.frame.columns..][columns.clone()] {
                // The window's edges are a pixel wide.
                let inside = |axis: usize| {
                    ((reach - place[axis].abs()) / widths[axis] + 0.5).clamp(0.0, 1.0)
                };
                let (weight, value) =
                    if value.is_nan() { (0.0, 0.0) } else { (inside(0) * inside(1), value) };
                (area, flux) = (area + weight, flux + weight * value);
                for axis in 0..2 {
                    let ([cos, sin], [along, up]) = (phases[axis], advance[axis]);
                    sums[axis] = [
                        sums[axis][0] + weight * value * cos,
                        sums[axis][1] + weight * value * sin,
                    ];
                    phases[axis] = [cos * along - sin * up, sin * along + cos * up];
                    place[axis] += rates[axis][0];
                }
            }
        }
        (is_sound && flux > 0.0 && area > SEEN * 4.0 * reach * reach * cell.area())
            .then_some((flux, sums))
    }

    /// The beamlet that is nearest to a cell's centre.
    pub fn measure(self, mut cell: Cell) -> Option<Beamlet> {
        for round in 1..=REFINEMENTS {
            let (flux, sums) = self.harmonics(&cell, 0.5)?;
            let offset = sums.map(|[cos, sin]| libm::atan2f(sin, cos) / TAU);
            cell.centre = cell.at(offset);
            if round == REFINEMENTS || offset[0].abs().max(offset[1].abs()) < 0.004 {
                let visibility = Scalar::sqrt(
                    sums.map(|[cos, sin]| cos * cos + sin * sin)
                        .into_iter()
                        .fold(f32::MAX, f32::min),
                ) / flux;
                let variance = 0.5 * cell.area() / ((TAU * visibility).squared() * flux).max(1e-20);
                return Some(Beamlet { centre: cell.centre, flux, visibility, variance });
            }
        }
        None
    }
}
