//! From finished flights to the image, the hits and the tally.

use super::batch::{BATCH, Batch, get, get3, set, splat3, status};
use super::course::Course;
use super::launch::slopes;
use super::shot::{HIT_COLUMNS, MAX_WINDOWS, Outputs, Shot};
use super::survey::height;
use crate::array::{Frame, STEEPEST};
use crate::forward::boris::gamma;
use crate::numeric::Real;
use crate::numeric::simd::Vector;
use crate::numeric::space::dot;
use crate::setup::{Fate, Tally};

/// Finds each particle's hit, deflection and energy.
#[inline(always)]
pub(super) fn land<T: Real, V: Vector<T>>(course: &Course<'_, T>, batch: &mut Batch<'_, T>) {
    let (unit_squared, steepest) = (V::splat(course.unit_squared), V::of(STEEPEST));
    for i in (0..batch.count).step_by(V::LANES) {
        let (x, u) = (get3::<T, V>(batch.position, i), get3::<T, V>(batch.momentum, i));
        let fate = get::<T, V>(batch.status, i) - V::splat(status(Fate::Detected));
        let arrived = fate.abs().less(V::of(0.5));
        let (impulse, forward) = (get3::<T, V>(batch.impulse, i), splat3(course.axes[2]));
        for (axis, last) in slopes(course, u).into_iter().enumerate() {
            let first = get::<T, V>(&batch.bend[axis], i);
            let change = if course.straight {
                (dot(impulse, splat3(course.axes[axis])) - first * dot(impulse, forward))
                    / dot(u, forward)
            } else {
                last - first
            };
            set(&mut batch.bend[axis], i, change.max(-steepest).min(steepest).only(arrived));
            set(&mut batch.hit[axis], i, height(&course.detector_axes[axis], x, u).0.only(arrived));
        }
        let unit_gamma = (V::one() + unit_squared).sqrt();
        set(
            batch.energy,
            i,
            dot(u, u) * (V::one() + unit_gamma) / (V::one() + gamma(u, unit_squared)),
        );
    }
}

/// The outputs of one call.
pub(super) struct Detector<'a, T> {
    outputs: Outputs<'a>,
    frame: Frame,
    /// Pixels in a unit of length.
    density: [T; 2],
    windows: heapless::Vec<[T; 2], MAX_WINDOWS>,
    /// The units of the hits' lengths and energies, in SI.
    units: [f64; 2],
    /// The particle in the first row of the hits.
    first: u64,
}

impl<'a, T: Real> Detector<'a, T> {
    pub fn new(
        course: &Course<'_, T>,
        shot: &Shot<'_>,
        outputs: &Outputs<'a>,
        frame: Frame,
        first: u64,
    ) -> Self {
        let energy = shot.setup.beam.energy;
        let windows =
            shot.windows.iter().map(|window| window.map(|limit| T::of(limit / energy))).collect();
        let density = shot.setup.pixel().map(|size| T::of(course.unit / size));
        Self { outputs: *outputs, frame, density, windows, units: [course.unit, energy], first }
    }

    pub fn record(&self, batch: &Batch<'_, T>, tally: &mut Tally) {
        let passes = |[low, high]: [T; 2], slot: usize| {
            low <= batch.energy[slot] && batch.energy[slot] < high
        };
        let mut pixels = [None; BATCH];
        for (slot, pixel) in pixels[..batch.count].iter_mut().enumerate() {
            let mut fate = batch.fate(slot);
            if fate == Fate::Detected {
                let place = self
                    .frame
                    .pixel_at([0, 1].map(|axis| batch.hit[axis][slot] * self.density[axis]));
                if place.is_none() {
                    fate = Fate::Missed;
                } else if !self.windows.is_empty()
                    && !self.windows.iter().any(|&window| passes(window, slot))
                {
                    fate = Fate::Filtered;
                }
                *pixel = place.map(|index| index.map(|i| i as u16));
            }
            tally.count(fate);
            self.outputs.hits.inspect(|hits| {
                let [length, energy] = self.units;
                let pairs = [(&*batch.origin, length), (&*batch.hit, length), (&*batch.bend, 1.0)];
                let row = (batch.first - self.first) as usize + slot;
                for column in 0..HIT_COLUMNS {
                    let value = match pairs.get(column / 2) {
                        Some((rows, unit)) => rows[column % 2][slot].double() * unit,
                        None => [batch.energy[slot].double() * energy, f64::from(fate as i32)]
                            [column % 2],
                    };
                    hits.set(&[row, column], value);
                }
            });
        }
        for layer in 0..self.windows.len().max(1) {
            let counted =
                |slot: &usize| self.windows.get(layer).is_none_or(|&window| passes(window, *slot));
            let places = (0..batch.count).filter(counted).filter_map(|slot| pixels[slot]);
            tally.saturated += self
                .outputs
                .image
                .layer(layer)
                .increment(places.map(|index| index.map(usize::from)));
        }
    }
}
