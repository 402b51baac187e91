//! The Fourier modes of a periodic lattice, and the envelope over it.

use super::spectrum::Spectrum;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::filter::counts::{largest, rescale};
use crate::numeric::random::{Key, Purpose, normals};
use crate::numeric::simd::Vector;
use crate::numeric::{Real, Scalar};
use core::f64::consts::TAU;

/// Nodes along x, y and z. The period is one spacing more than they span.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    pub nodes: [usize; 3],
    pub spacing: [f64; 3],
    /// The sides that the envelope refers to.
    pub size: [f64; 3],
}

impl Lattice {
    /// Nodes that span a box.
    pub fn spanning(nodes: [usize; 3], size: [f64; 3]) -> Result<Self> {
        size.iter().try_for_each(|&side| check::length("size", side))?;
        let spacing = [0, 1, 2].map(|axis| size[axis] / (nodes[axis] - 1) as f64);
        let even = spacing.iter().all(|a| spacing.iter().all(|b| *a <= 1e6 * b));
        ensure(
            even,
            ErrorKind::BadValue,
            "size",
            "one spacing of the nodes may be at most 1e6 times another",
        )?;
        Ok(Self { nodes, spacing, size })
    }

    pub fn fundamental(&self, axis: usize) -> f64 {
        TAU / (self.nodes[axis] as f64 * self.spacing[axis])
    }

    /// Writes the potential's amplitude √S/k², over its largest value, for the modes with no
    /// negative frequency, and returns that value. Each part of k is first multiplied by its `stretch`.
    pub fn amplitudes<T: Real>(
        &self,
        spectrum: &Spectrum<'_>,
        stretch: [f64; 3],
        table: &mut [T],
    ) -> Result<f64> {
        let [hx, hy, hz] = self.nodes.map(|n| n / 2 + 1);
        let steps = [0, 1, 2].map(|axis| self.fundamental(axis) * stretch[axis]);
        let amplitude = |index: [usize; 3]| {
            let square: f64 = (0..3).map(|axis| (steps[axis] * index[axis] as f64).squared()).sum();
            let held = square > 0.0 && (0..3).all(|axis| 2 * index[axis] != self.nodes[axis]);
            if held { Scalar::sqrt(spectrum.shape(Scalar::sqrt(square))) / square } else { 0.0 }
        };
        // Values are stored against a scale that is raised, rarely, to keep them within range.
        let (table, mut scale) = (&mut table[..hx * hy * hz], 0.0);
        for row in 0..hy * hz {
            for (column, at) in (row * hx..(row + 1) * hx).enumerate() {
                let value = amplitude([column, row % hy, row / hy]);
                if value > 1e6 * scale {
                    rescale(&mut table[..at], T::of(scale / value));
                    scale = value;
                }
                table[at] = if value > 1e-20 * scale { T::of(value / scale) } else { T::ZERO };
            }
        }
        let remedy =
            "no mode of this grid lies in it; use a larger box, more nodes or a wider band";
        ensure(scale > 0.0, ErrorKind::BadValue, "spectrum", remedy)?;
        let peak = largest(table);
        rescale(table, T::ONE / peak);
        Ok(scale * peak.double())
    }

    /// The envelope along one axis. The cut keeps products of three clear of subnormal numbers.
    fn envelope(&self, sigma: f64, axis: usize, index: usize) -> f64 {
        let offset = (index as f64 - 0.5 * (self.nodes[axis] - 1) as f64) * self.spacing[axis];
        let factor = libm::exp(-4.0 * sigma * (offset / self.size[axis]).squared());
        if factor > 1e-9 { factor } else { 0.0 }
    }

    /// The envelope's mean square along one axis.
    pub fn kept(&self, sigma: f64, axis: usize) -> f64 {
        let total: f64 =
            (0..self.nodes[axis]).map(|i| self.envelope(sigma, axis, i).squared()).sum();
        total.max(1e-30) / self.nodes[axis] as f64
    }

    /// Multiplies each array by the envelope.
    pub fn wrap<T: Real>(&self, sigma: f64, arrays: &mut [&mut [T]], line: &mut [T]) {
        let [nx, ny, _] = self.nodes;
        line.iter_mut()
            .enumerate()
            .for_each(|(i, value)| *value = T::of(self.envelope(sigma, 0, i)));
        for array in arrays.iter_mut().filter(|_| sigma > 0.0) {
            for (row, values) in array.chunks_exact_mut(nx).enumerate() {
                let across =
                    T::of(self.envelope(sigma, 1, row % ny) * self.envelope(sigma, 2, row / ny));
                values.iter_mut().zip(&*line).for_each(|(value, &along)| *value *= along * across);
            }
        }
    }
}

/// Fills two or four arrays with normal deviates times each mode's amplitude.
#[inline(always)]
pub(super) fn excite<T: Real, V: Vector<T>>(
    nodes: [usize; 3],
    seed: u64,
    table: &[T],
    line: &mut [T],
    arrays: &mut [&mut [T]],
) {
    let [nx, ny, nz] = nodes;
    let fold = |index: usize, size: usize| index.min(size - index);
    for row in 0..ny * nz {
        let half = &table
            [(fold(row / ny, nz) * (ny / 2 + 1) + fold(row % ny, ny)) * (nx / 2 + 1)..]
            [..nx / 2 + 1];
        line[..half.len()].copy_from_slice(half);
        line[half.len()..]
            .iter_mut()
            .rev()
            .zip(&half[1..])
            .for_each(|(value, &mirror)| *value = mirror);
        for i in (0..nx).step_by(V::LANES) {
            let (amplitude, start) = (V::load(&line[i..]), row * nx + i);
            let mut noise = [V::zero(); 4];
            if V::any(V::zero().less(amplitude)) {
                let uniforms = Key(seed, Purpose::Modes).uniforms::<T, V>(start as u64, 0);
                for pair in (0..arrays.len()).step_by(2) {
                    (noise[pair], noise[pair + 1]) = normals(uniforms[pair], uniforms[pair + 1]);
                }
            }
            for (array, noise) in arrays.iter_mut().zip(noise) {
                (noise * amplitude).store(&mut array[start..(row + 1) * nx]);
            }
        }
    }
}
