//! The shift at every pixel, from that of the beamlets.

use super::beamlet::{Cell, Pair};
use crate::array::Frame;
use crate::numeric::dense::LeastSquares;
use bytemuck::{Pod, Zeroable};

/// Sites that must lie within three of a gap for a parabola to bridge it.
const BRIDGE: usize = 5;
const MOST_SWEEPS: usize = 400;
/// The support of a site that lies outside the mesh's rim.
pub(super) const BEYOND: f32 = -1.0;
/// The field is given for this share of a cell past the last beamlet.
const OVERHANG: f32 = 0.9;

/// A site's shift in pixels, and how it is known.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Knot {
    pub shift: Pair,
    /// 1 if it was measured, a half if it was bridged, and otherwise 0; or [`BEYOND`].
    pub support: f32,
}

pub(super) struct Surface<'w> {
    pub side: usize,
    pub knots: &'w mut [Knot],
    pub lattice: Cell,
}

impl Surface<'_> {
    /// A parabola through the measured sites around one.
    fn bridge(&self, [i, j]: [usize; 2]) -> Option<Pair> {
        let (mut fits, mut count, mut nearest) =
            ([(); 2].map(|()| LeastSquares::new([1e6, 1e3, 1e3, 0.3, 0.3, 0.3])), 0, f64::MAX);
        for [row, column] in (j.saturating_sub(3)..(j + 4).min(self.side)).flat_map(|row| {
            (i.saturating_sub(3)..(i + 4).min(self.side)).map(move |column| [row, column])
        }) {
            let (knot, u, v) = (
                self.knots[row * self.side + column],
                column as f64 - i as f64,
                row as f64 - j as f64,
            );
            if knot.support == 1.0 {
                let square = u * u + v * v;
                (0..2).for_each(|axis| {
                    fits[axis].add(
                        [1.0, u, v, u * u, u * v, v * v],
                        knot.shift[axis].into(),
                        400.0 / (square * square),
                    )
                });
                (count, nearest) = (count + 1, nearest.min(square));
            }
        }
        let [x, y] =
            fits.map(|fit| (count >= BRIDGE && nearest < 4.5).then(|| fit.solve()).flatten());
        Some([x?.values[0] as f32, y?.values[0] as f32])
    }

    /// Bridges small gaps, and stretches a membrane over the rest.
    pub fn fill(&mut self) {
        let side = self.side;
        for at in 0..side * side {
            if let Some(shift) = (self.knots[at].support == 0.0)
                .then(|| self.bridge([at % side, at / side]))
                .flatten()
            {
                self.knots[at] = Knot { shift, support: 0.5 };
            }
        }
        for _ in 0..MOST_SWEEPS {
            let mut change = 0.0f32;
            for [j, i] in (Frame { rows: side, columns: side }).indices() {
                if self.knots[j * side + i].support == 0.0 {
                    let around = [
                        [i.saturating_sub(1), j],
                        [(i + 1).min(side - 1), j],
                        [i, j.saturating_sub(1)],
                        [i, (j + 1).min(side - 1)],
                    ];
                    for axis in 0..2 {
                        let step = 0.25
                            * around
                                .iter()
                                .map(|&[i, j]| self.knots[j * side + i].shift[axis])
                                .sum::<f32>()
                            - self.knots[j * side + i].shift[axis];
                        self.knots[j * side + i].shift[axis] += 1.85 * step;
                        change = change.max(step.abs());
                    }
                }
            }
            if change < 2e-3 {
                break;
            }
        }
    }

    /// The shift at a place in the image, by Catmull and Rom's cubic, and its support.
    pub fn at(&self, place: Pair) -> Knot {
        let [(i, across, u), (j, up, v)] = self.lattice.place(place).map(|at| {
            let at = at.clamp(1.0, self.side as f32 - 2.001);
            let t = at - (at as usize) as f32;
            (
                at as usize - 1,
                [
                    t * ((2.0 - t) * t - 1.0),
                    t * t * (3.0 * t - 5.0) + 2.0,
                    t * ((4.0 - 3.0 * t) * t + 1.0),
                    (t - 1.0) * t * t,
                ],
                t,
            )
        });
        let knot = |column: usize, row: usize| &self.knots[(j + row) * self.side + i + column];
        let mut shift = [0.0; 2];
        for (row, up) in up.into_iter().enumerate() {
            for (column, across) in across.into_iter().enumerate() {
                shift = [0, 1]
                    .map(|axis| shift[axis] + 0.25 * up * across * knot(column, row).shift[axis]);
            }
        }
        let supports = [knot(1, 1), knot(2, 1), knot(1, 2), knot(2, 2)].map(|knot| knot.support);
        let mixed = |[a, b, c, d]: [f32; 4]| (a + u * (b - a)) * (1.0 - v) + (c + u * (d - c)) * v;
        let support = if !supports.contains(&BEYOND) {
            mixed(supports)
        } else if mixed(supports.map(|own| f32::from(own == BEYOND))) > OVERHANG {
            BEYOND
        } else {
            mixed(supports.map(|own| own.max(0.0)))
        };
        Knot { shift, support }
    }
}
