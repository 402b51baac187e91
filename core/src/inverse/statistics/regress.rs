//! From a library of simulated shots to the values of the true one.
//!
//! Each value is fitted as a linear function of the measures, over the entries that are most like the
//! true shot. An entry's error is found with that entry left out, so the scatter of those errors is
//! the answer's own. See Beaumont, Zhang and Balding (2002), and Fearnhead and Prangle (2012).

use super::binned::MAX_IMAGES;
use super::family::{VALUES, Values};
use super::measures::{COUNT, Measures};
use crate::array::workspace::{Arena, Need};
use crate::numeric::Scalar;
use crate::numeric::dense::{Cholesky, dot};
use libm::sqrt;

/// What is regressed: the values that were drawn, and the logarithm of the correlation length that resulted.
pub(super) const TARGETS: usize = VALUES + 1;
pub(super) const REALISED: usize = VALUES;
const MOST_MEASURES: usize = COUNT * MAX_IMAGES;
/// The rms by which a thin screen's measures are taken to differ from a true field's.
const MISMATCH: f64 = 0.04;
/// The share of the entries that lie within the weights' width.
const NEAR: f64 = 0.6;

type Targets = [f64; TARGETS];

/// One simulated shot.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    pub targets: Targets,
    /// What the measures say of them, if this entry is left out.
    guess: Targets,
    weight: f64,
    /// The squared distance of its measures from the others', over their scatter.
    oddness: f64,
    pub measures: [Measures; MAX_IMAGES],
}

impl Entry {
    pub fn values(&self) -> Values {
        core::array::from_fn(|index| self.targets[index])
    }

    fn errors(&self) -> Targets {
        core::array::from_fn(|index| self.targets[index] - self.guess[index])
    }
}

/// What the library says of the true shot.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub targets: Targets,
    pub covariance: [Targets; TARGETS],
    /// The true shot's [oddness](Entry::oddness), over the entries' mean.
    pub oddness: f64,
    /// Each measure's mean and scatter among the entries.
    pub measures: [[f64; 2]; MOST_MEASURES],
}

/// The ellipsoid of values in which fields are drawn.
pub(super) struct Region {
    centre: Values,
    factor: [Values; VALUES],
}

impl Region {
    /// It reaches so many standard errors from an answer, and at least `least` along each value.
    pub fn new(answer: &Answer, errors: f64, least: f64) -> Option<Self> {
        let mut factor: [Values; VALUES] = core::array::from_fn(|i| {
            core::array::from_fn(|j| {
                errors.squared() * answer.covariance[i][j] + f64::from(i == j) * least.squared()
            })
        });
        Cholesky::new(factor.as_flattened_mut(), VALUES)?;
        Some(Self { centre: core::array::from_fn(|index| answer.targets[index]), factor })
    }

    /// The squared distance from its centre, which is 1 on its surface.
    pub fn distance(&self, values: &Values) -> f64 {
        let mut offset: Values = core::array::from_fn(|index| values[index] - self.centre[index]);
        Cholesky::factored(self.factor.as_flattened(), VALUES).forward(&mut offset);
        dot(&offset, &offset)
    }
}

pub(super) const fn need(entries: usize) -> Need {
    Need::NONE
        .block(MOST_MEASURES * MOST_MEASURES, size_of::<f64>())
        .block(entries, size_of::<f64>())
}

fn flat(measures: &[Measures; MAX_IMAGES]) -> [f64; MOST_MEASURES] {
    let values: &[f32] = bytemuck::cast_slice(measures);
    core::array::from_fn(|index| values[index].into())
}

/// The weighted fit to the first `size` measures. It leaves each entry's guess and oddness.
fn fit(
    entries: &mut [Entry],
    (seen, size): (&[Measures; MAX_IMAGES], usize),
    matrix: &mut [f64],
) -> Option<Answer> {
    let total: f64 = entries.iter().map(|entry| entry.weight).sum();
    let mut means = [0.0; MOST_MEASURES];
    let mut middle = [0.0; TARGETS];
    for entry in entries.iter_mut().filter(|entry| entry.weight > 0.0) {
        entry.weight /= total;
        means
            .iter_mut()
            .zip(flat(&entry.measures))
            .for_each(|(sum, own)| *sum += entry.weight * own);
        middle.iter_mut().zip(entry.targets).for_each(|(sum, own)| *sum += entry.weight * own);
    }
    let centred = |measures: &[Measures; MAX_IMAGES]| {
        let mut own = flat(measures);
        own.iter_mut().zip(means).for_each(|(value, mean)| *value -= mean);
        own
    };
    matrix[..size * size].fill(0.0);
    let mut slopes = [[0.0; MOST_MEASURES]; TARGETS];
    for entry in entries.iter().filter(|entry| entry.weight > 0.0) {
        let own = centred(&entry.measures);
        let add = |sums: &mut [f64], factor: f64| {
            sums.iter_mut().zip(own).for_each(|(sum, value)| *sum += entry.weight * factor * value);
        };
        (0..size).for_each(|row| add(&mut matrix[row * size..][..=row], own[row]));
        (0..TARGETS).for_each(|at| add(&mut slopes[at][..size], entry.targets[at] - middle[at]));
    }
    let mut measures = [[0.0; 2]; MOST_MEASURES];
    for index in 0..size {
        matrix[index * (size + 1)] += MISMATCH.squared();
        measures[index] = [means[index], sqrt(matrix[index * (size + 1)])];
    }
    let factor = Cholesky::new(matrix, size)?;
    slopes.iter_mut().for_each(|slopes| factor.forward(slopes));
    let judge = |measures: &[Measures; MAX_IMAGES]| {
        let mut own = centred(measures);
        factor.forward(&mut own);
        let own = &own[..size];
        (core::array::from_fn(|at| middle[at] + dot(own, &slopes[at])), dot(own, own))
    };

    let mut covariance = [[0.0; TARGETS]; TARGETS];
    let mut usual = 0.0;
    for entry in entries.iter_mut().filter(|entry| entry.weight > 0.0) {
        let (fitted, distance): (Targets, f64) = judge(&entry.measures);
        let free = (1.0 - entry.weight * (1.0 + distance)).max(0.02);
        entry.guess =
            core::array::from_fn(|at| entry.targets[at] - (entry.targets[at] - fitted[at]) / free);
        entry.oddness = distance / free;
        usual += entry.weight * entry.oddness;
        let errors = entry.errors();
        for (row, one) in covariance.iter_mut().zip(errors) {
            row.iter_mut().zip(errors).for_each(|(sum, other)| *sum += entry.weight * one * other);
        }
    }
    let (targets, distance) = judge(seen);
    slopes.iter_mut().for_each(|slopes| factor.backward(slopes));
    for (row, one) in covariance.iter_mut().zip(&slopes) {
        for (sum, other) in row.iter_mut().zip(&slopes) {
            *sum += MISMATCH.squared() * dot(&one[..size], other);
        }
    }
    Some(Answer { targets, covariance, oddness: distance / usual.max(1.0), measures })
}

/// The squared distance of an entry's guess from an answer, in its standard errors.
fn apart(entry: &Entry, answer: &Answer) -> f64 {
    let term = |at: usize| {
        (entry.guess[at] - answer.targets[at]).squared() / (answer.covariance[at][at] + 1e-4)
    };
    (0..TARGETS).map(term).sum()
}

/// Judges the measures that were `seen` in so many `images`, by the entries that lie in a region.
pub(super) fn answer(
    entries: &mut [Entry],
    region: Option<&Region>,
    (seen, images): (&[Measures; MAX_IMAGES], usize),
    arena: &mut Arena<'_>,
) -> Option<Answer> {
    let mut arena = arena.lend();
    let matrix = arena.take::<f64>(MOST_MEASURES * MOST_MEASURES);
    for entry in &mut *entries {
        let is_inside = region.is_none_or(|region| region.distance(&entry.values()) <= 1.0);
        entry.weight = is_inside.into();
    }
    let first = fit(entries, (seen, images * COUNT), matrix)?;

    // The weights depend on the measures alone, so they leave the odds of the values as they are.
    let inside = || entries.iter().filter(|entry| entry.weight > 0.0);
    let distances = arena.take::<f64>(inside().count());
    distances.iter_mut().zip(inside()).for_each(|(own, entry)| *own = apart(entry, &first));
    let rank = (NEAR * distances.len() as f64) as usize;
    let width = distances.select_nth_unstable_by(rank, f64::total_cmp).1.max(1e-9);
    for entry in entries.iter_mut().filter(|entry| entry.weight > 0.0) {
        entry.weight = 1.0 / (1.0 + (apart(entry, &first) / width).squared()).squared();
    }
    fit(entries, (seen, images * COUNT), matrix)
}

/// The index of the entry whose values are nearest to an answer's, among those that it rests on.
pub(super) fn nearest(entries: &[Entry], answer: &Answer) -> usize {
    let distance = |entry: &Entry| {
        apart(entry, answer) + apart(&Entry { guess: entry.targets, ..*entry }, answer)
    };
    let used = entries.iter().enumerate().filter(|(_, entry)| entry.weight > 0.0);
    used.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))).map_or(0, |(index, _)| index)
}
