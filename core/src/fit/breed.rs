//! New starts from old fields.
//!
//! One image alone under-reads a folded field, and spreads it over all the ground that the
//! particles crossed. Wrong minima do the same. Most changes therefore strengthen or concentrate.

use super::fields::Fields;
use super::state::Header;
use super::unknowns::Unknowns;
use crate::array::workspace::Arena;
use crate::forward::operator::Level;
use crate::forward::operator::camera::Machine;
use crate::forward::operator::nodes;
use crate::numeric::Scalar;
use crate::numeric::math::exp_of;
use crate::numeric::random::Stream;

#[derive(Clone, Copy)]
pub(super) enum Change {
    Strengthen,
    /// With another candidate.
    Blend,
    Weaken,
    Smooth,
    /// Adds random field where there is field already.
    Stir,
    /// Adds the difference of two candidates.
    Cross,
    /// Strengthens, weakens or reverses one patch.
    Patch,
    Concentrate,
}

impl Change {
    pub const ALL: [Self; 8] = [
        Self::Strengthen,
        Self::Blend,
        Self::Weaken,
        Self::Smooth,
        Self::Stir,
        Self::Cross,
        Self::Patch,
        Self::Concentrate,
    ];
}

/// Changes fields on the level on which candidates are kept.
pub(super) struct Breeder<'w> {
    level: Level,
    unknowns: Unknowns,
    knee: f32,
    fields: Fields<'w>,
    /// A factor for each node, the displacement that it has weighed, and a spare field.
    weights: &'w mut [f32],
    weighed: &'w mut [f32],
    spare: &'w mut [f32],
}

impl<'w> Breeder<'w> {
    pub fn new(header: &Header, machine: Machine<'_>, arena: &mut Arena<'w>) -> Self {
        let (level, unknowns) =
            (header.grid.level(header.searched()), header.unknowns(header.searched()));
        Self {
            level,
            unknowns,
            knee: header.prior.knee,
            fields: Fields::new(level, unknowns.parts, machine.0, arena),
            weights: arena.take(level.nodes.pixels()),
            weighed: arena.take(level.nodes.rows * unknowns.row_length()),
            spare: arena.take(unknowns.count()),
        }
    }

    /// Each mode of the first part, with its squared wavenumber over the field's own.
    fn modes<'v>(
        &self,
        values: &'v mut [f32],
    ) -> impl Iterator<Item = (&'v mut f32, f32)> + use<'v> {
        let (level, knee) = (self.level, self.knee);
        values[self.unknowns.part(0)]
            .iter_mut()
            .zip(level.nodes.indices().map(move |index| level.wavenumber_squared(index) / knee))
    }

    /// Multiplies a field, and smooths it over a share of its own scale.
    pub fn scale(&self, values: &mut [f32], factor: f32, smoothing: f32) {
        self.modes(values).for_each(|(mode, square)| {
            *mode *=
                if smoothing * square < 20.0 { factor * exp_of(-smoothing * square) } else { 0.0 }
        });
    }

    /// Sets the weights to the size of a field's displacement.
    fn measure(&mut self, values: &[f32]) {
        self.fields.spread(values);
        let nodes = self.fields.nodes();
        for (weight, [row, column]) in self.weights.iter_mut().zip(nodes.frame.indices()) {
            *weight = Scalar::sqrt(
                (0..2)
                    .map(|axis| nodes.line(row, nodes::shift(0, axis))[column].squared())
                    .sum::<f32>(),
            );
        }
    }

    /// Adds to a field the part with no curl of what was last spread, times the weights.
    fn add_weighed(&mut self, values: &mut [f32]) {
        let (nodes, columns) = (self.fields.nodes(), self.level.nodes.columns);
        self.weighed.fill(0.0);
        for (row, lines) in self.weighed.chunks_exact_mut(self.unknowns.row_length()).enumerate() {
            for (line, aspect) in
                [(nodes::shift(0, 0), 1.0), (nodes::shift(0, 1), self.level.aspect.squared())]
            {
                let factors = nodes.line(row, line).iter().zip(&self.weights[row * columns..]);
                lines[line * columns..]
                    .iter_mut()
                    .zip(factors)
                    .for_each(|(product, (shift, weight))| *product = aspect * shift * weight);
            }
        }
        self.fields.collect(self.weighed, self.spare);
        let scale = self.knee * self.level.nodes.pixels() as f32;
        self.modes(values)
            .zip(&self.spare[self.unknowns.part(0)])
            .skip(1)
            .for_each(|((mode, square), sum)| *mode += sum / (square * scale));
    }

    /// Moves a field towards where it is strongest, by a `power` of its size.
    pub fn concentrate(&mut self, values: &mut [f32], power: f32) {
        self.measure(values);
        let (peak, mut before, mut after) =
            (self.weights.iter().fold(1e-12, |peak: f32, &size| peak.max(size)), 0.0, 1e-12);
        for weight in self.weights.iter_mut() {
            let size = *weight / peak;
            *weight = if size > 1e-3 { libm::powf(size, power) } else { 0.0 };
            (before, after) = (before + size * size, after + size * size * *weight);
        }
        self.weights.iter_mut().for_each(|weight| *weight = *weight * before / after - 1.0);
        self.add_weighed(values);
    }

    fn stir(&mut self, values: &mut [f32], share: f32, random: &mut Stream) {
        self.measure(values);
        let (spare, mut energy) = (core::mem::take(&mut self.spare), 1e-20);
        spare.fill(0.0);
        for (mode, square) in self.modes(spare).filter(|(_, square)| (0.15..30.0).contains(square))
        {
            *mode = (random.uniform() as f32 - 0.5) * exp_of(-0.25 * square);
            energy += mode.squared() * square * self.knee;
        }
        self.fields.spread(spare);
        self.spare = spare;
        self.weights.iter_mut().for_each(|weight| *weight *= share / Scalar::sqrt(energy));
        self.add_weighed(values);
    }

    /// Adds a `factor` times the field within a `radius` of its own scales, at a `place` in its energy.
    fn patch(&mut self, values: &mut [f32], factor: f32, radius: f32, place: f32) {
        self.measure(values);
        let mut rest = place * self.weights.iter().map(|size| size * size).sum::<f32>();
        let found = self.weights.iter().position(|size| {
            rest -= size * size;
            rest <= 0.0
        });
        let (at, frame) = (found.unwrap_or(0), self.level.nodes);
        let fall = 0.5 * self.knee * (self.level.pitch / radius).squared();
        for (weight, [row, column]) in self.weights.iter_mut().zip(frame.indices()) {
            let square = row.abs_diff(at / frame.columns).pow(2)
                + column.abs_diff(at % frame.columns).pow(2);
            *weight = factor * exp_of(-(fall * square as f32).min(20.0));
        }
        self.add_weighed(values);
    }

    /// Changes a copy of a parent, with the help of two other candidates.
    pub fn apply(
        &mut self,
        change: Change,
        values: &mut [f32],
        others: [&[f32]; 2],
        random: &mut Stream,
    ) {
        let draws = [(); 3].map(|()| random.uniform() as f32);
        let between = |draw: usize, low: f32, high: f32| low + (high - low) * draws[draw];
        match change {
            Change::Strengthen => self.scale(values, between(0, 1.2, 1.8), between(1, 0.0, 0.3)),
            Change::Smooth => self.scale(values, between(0, 1.3, 2.5), between(1, 0.3, 1.0)),
            Change::Weaken => self.scale(values, between(0, 0.6, 0.9), between(1, 0.0, 0.1)),
            Change::Blend => {
                values
                    .iter_mut()
                    .zip(others[0])
                    .for_each(|(value, other)| *value = 0.5 * (*value + other));
                self.scale(values, between(0, 1.1, 1.6), 0.05);
            }
            Change::Cross => values
                .iter_mut()
                .zip(others[0].iter().zip(others[1]))
                .for_each(|(value, (a, b))| *value += between(0, 0.5, 1.2) * (a - b)),
            Change::Stir => {
                self.scale(values, 1.0, 0.03);
                self.stir(values, between(0, 0.4, 1.0), random);
            }
            Change::Patch => {
                self.scale(values, 1.0, 0.1);
                self.patch(
                    values,
                    [-1.5, -0.7, 0.8, 1.5][between(0, 0.0, 3.99) as usize],
                    between(1, 1.5, 4.0),
                    draws[2],
                );
            }
            Change::Concentrate => {
                self.concentrate(values, between(0, 1.0, 3.0));
                self.scale(values, between(1, 1.0, 1.5), 0.05);
            }
        }
    }
}
