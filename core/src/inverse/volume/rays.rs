//! From a field on the nodes to what each view measures, and the adjoint of that.

use super::lattice::Lattice;
use crate::array::Frame;
use crate::inverse::sight::Sight;
use crate::numeric::space::{along, cross, dot, scale};
use bytemuck::{Pod, Zeroable};

/// The field lies within this distance of the cube's centre, over its side.
pub(super) const RADIUS: f32 = 0.525;
/// The bins across the cube in which a view is measured.
const BINS: f64 = 27.0;

/// B along x, y and z, and a spare.
pub(super) type Node = [f32; 4];

/// A straight ray through the nodes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Ray {
    /// Its first sample and its step, in nodes from the corner.
    start: [f32; 3],
    step: [f32; 3],
    samples: u32,
    /// The first sample's weight, which is the distance left to the detector, and each one's change.
    lever: [f32; 2],
    /// From the weighted sum of B to the displacement in pixels.
    matrix: [[f32; 3]; 2],
}

impl Ray {
    /// That through a point which is so many pixels from the image's centre.
    pub fn new(sight: &Sight<'_>, point: [f32; 2], (lattice, side): (Lattice, f64)) -> Self {
        let (setup, axis) = (sight.setup(), sight.axes[2]);
        let [middle, run] = sight.ray(sight.aim(point));
        let nearest = -dot(middle, run) / dot(run, run);
        let miss = along(middle, run, nearest);
        let half = libm::sqrt(
            ((f64::from(RADIUS) * side * f64::from(RADIUS) * side - dot(miss, miss))
                / dot(run, run))
            .max(0.0),
        );
        let spacing = side / (lattice.nodes - 1) as f64;
        let samples = libm::ceil(2.0 * half / spacing);
        let length = 2.0 * half / samples.max(1.0);
        let first = nearest - half + 0.5 * length;
        // The force v × B changes a slope by its part along that slope's axis, less the slope times its part along the beam.
        let factor =
            libm::sqrt(dot(run, run)) * length / (setup.beam.rigidity() * setup.magnification());
        let matrix = [0, 1].map(|own| {
            let across = along(sight.axes[own], axis, -dot(run, sight.axes[own]));
            scale(cross(across, run), factor / setup.object_pixel()[own]).map(|entry| entry as f32)
        });
        Self {
            start: along(middle, run, first).map(|own| ((own + 0.5 * side) / spacing) as f32),
            step: run.map(|own| (own * length / spacing) as f32),
            samples: samples as u32,
            lever: [(setup.detector_distance - first) as f32, -length as f32],
            matrix,
        }
    }

    #[inline(always)]
    fn each(&self, lattice: Lattice, mut visit: impl FnMut(usize, [f32; 2])) {
        for sample in (0..self.samples).map(|own| own as f32) {
            let lever = self.lever[0] + sample * self.lever[1];
            for (first, weights) in lattice.pairs(along(self.start, self.step, sample)) {
                visit(first, weights.map(|weight| weight * lever));
            }
        }
    }

    pub fn project(&self, lattice: Lattice, nodes: &[Node]) -> [f32; 2] {
        let mut sums = [[0.0; 4]; 2];
        self.each(lattice, |first, weights| {
            for ((sum, node), weight) in sums.iter_mut().zip(&nodes[first..first + 2]).zip(weights)
            {
                *sum = core::array::from_fn(|lane| sum[lane] + weight * node[lane]);
            }
        });
        self.matrix.map(|row| dot(row, [0, 1, 2].map(|lane| sums[0][lane] + sums[1][lane])))
    }

    fn project_back(&self, lattice: Lattice, pull: [f32; 2], nodes: &mut [Node]) {
        let [x, y, z] = along(scale(self.matrix[0], pull[0]), self.matrix[1], pull[1]);
        let pull = [x, y, z, 0.0];
        self.each(lattice, |first, weights| {
            for (node, weight) in nodes[first..first + 2].iter_mut().zip(weights) {
                *node = core::array::from_fn(|lane| node[lane] + weight * pull[lane]);
            }
        });
    }
}

/// Square bins that cover a part of an image.
#[derive(Clone, Copy)]
pub(super) struct Bins {
    pub frame: Frame,
    /// The pixels along a bin's side, and the column and the row at which the first starts.
    pub side: usize,
    pub first: [usize; 2],
}

impl Bins {
    /// Those that see the cube. The image's outermost pixels are left out.
    pub fn new(sight: &Sight<'_>, side: f64) -> Self {
        let (frame, setup) = (sight.record.frame(), sight.setup());
        let pixel = setup.object_pixel();
        let bin = ((side / (BINS * libm::sqrt(pixel[0] * pixel[1])) + 0.5) as usize)
            .clamp(1, frame.rows.min(frame.columns) / 8);
        let [(left, columns), (bottom, rows)] =
            [(0, frame.columns), (1, frame.rows)].map(|(axis, count)| {
                let centre = 0.5 * count as f64
                    - (sight.aim([0.0; 2])[axis] + dot(sight.target, sight.axes[axis]))
                        / pixel[axis];
                let [low, high] = [-0.6, 0.6].map(|reach| {
                    ((centre + reach * side / pixel[axis]) as usize).clamp(1, count - 1)
                });
                (low, (high - low) / bin)
            });
        Self { frame: Frame { rows, columns }, side: bin, first: [left, bottom] }
    }

    pub const fn corners(self) -> Frame {
        Frame { rows: self.frame.rows + 1, columns: self.frame.columns + 1 }
    }

    /// The column and the row of the pixel that starts at a corner.
    pub fn pixel(self, [row, column]: [usize; 2]) -> [usize; 2] {
        [self.first[0] + column * self.side, self.first[1] + row * self.side]
    }

    /// Calls `visit` with each bin, each of its corners, and the weights of that one's displacement in its divergence.
    #[inline(always)]
    fn each(self, mut visit: impl FnMut(usize, usize, [f32; 2])) {
        let (width, half) = (self.frame.columns + 1, 0.5 / self.side as f32);
        for (bin, [row, column]) in self.frame.indices().enumerate() {
            for (step, signs) in [
                (0, [-half, -half]),
                (1, [half, -half]),
                (width, [-half, half]),
                (width + 1, [half, half]),
            ] {
                visit(bin, row * width + column + step, signs);
            }
        }
    }

    /// Each bin's divergence times its weight, from the displacement at the corners.
    pub fn diverge(self, shifts: &[[f32; 2]], weights: &[f32], data: &mut [f32]) {
        data.fill(0.0);
        self.each(|bin, corner, [x, y]| {
            data[bin] += weights[bin] * (x * shifts[corner][0] + y * shifts[corner][1])
        });
    }
}

/// One view's rays, and the inverse of each bin's noise.
pub(super) struct View<'w> {
    pub bins: Bins,
    pub rays: &'w mut [Ray],
    pub weights: &'w mut [f32],
}

impl View<'_> {
    pub fn measure(
        &self,
        lattice: Lattice,
        nodes: &[Node],
        shifts: &mut [[f32; 2]],
        data: &mut [f32],
    ) {
        shifts
            .iter_mut()
            .zip(&*self.rays)
            .for_each(|(shift, ray)| *shift = ray.project(lattice, nodes));
        self.bins.diverge(shifts, self.weights, data);
    }

    /// The adjoint of that, which adds to the nodes.
    pub fn measure_back(
        &self,
        lattice: Lattice,
        data: &[f32],
        shifts: &mut [[f32; 2]],
        nodes: &mut [Node],
    ) {
        shifts.fill([0.0; 2]);
        self.bins.each(|bin, corner, signs| {
            (0..2).for_each(|axis| {
                shifts[corner][axis] += self.weights[bin] * data[bin] * signs[axis]
            })
        });
        shifts
            .iter()
            .zip(&*self.rays)
            .for_each(|(&pull, ray)| ray.project_back(lattice, pull, nodes));
    }
}
