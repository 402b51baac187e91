//! A beam's logarithm, as a quadratic profile and smooth ripples.
//!
//! The ripples are a Gaussian process, held in the cosines of a square that is wider than the frame.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::math::exp;
use crate::numeric::simd::{Isa, Vector, dispatch, each_vector};
use crate::numeric::{Precision, Scalar};
use core::f32::consts::{PI, TAU};

/// That square's side, and the correlation lengths of the usual and of fine ripples, over the frame's side.
const SQUARE: f32 = 1.75;
const LENGTHS: [f32; 2] = [0.25, 0.1];
/// The cosines along an axis that each of those needs.
const COSINES: [usize; 2] = [10, 18];
/// An axis has the powers 0, 1 and 2, and then the cosines.
const POWERS: usize = 3;
const TERMS: usize = POWERS + COSINES[1];
const PROFILE: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

/// Each mode's terms along x and y, and how many modes the usual and the fine ripples need.
const TABLE: ([[usize; 2]; TERMS * TERMS], [usize; 2]) = {
    let mut table = [[0; 2]; TERMS * TERMS];
    table.split_at_mut(PROFILE.len()).0.copy_from_slice(&PROFILE);
    let mut counts = [PROFILE.len(); 2];
    let mut square = 1;
    while square < COSINES[1] * COSINES[1] {
        let mut at = 0;
        while at < COSINES[1] * COSINES[1] {
            let [m, n] = [at % COSINES[1], at / COSINES[1]];
            if m * m + n * n == square {
                table[counts[1]] = [POWERS + m, POWERS + n];
                counts[0] += (square < COSINES[0] * COSINES[0]) as usize;
                counts[1] += 1;
            }
            at += 1;
        }
        square += 1;
    }
    (table, counts)
};
static TERMS_OF: [[usize; 2]; TERMS * TERMS] = TABLE.0;
pub(crate) const USUAL_MODES: usize = TABLE.1[0];
pub(crate) const MODES: usize = TABLE.1[1];

/// By how much a beam's logarithm is expected to vary.
#[derive(Clone, Copy)]
pub(crate) struct Unevenness {
    /// Each term of the profile, at the frame's side.
    pub profile: f32,
    /// The rms of the usual and of the fine ripples.
    pub ripples: [f32; 2],
}

impl Unevenness {
    /// The modes that are in use.
    pub fn modes(self) -> usize {
        TABLE.1[usize::from(self.ripples[1] > 0.0)]
    }

    /// A mode's standard deviation.
    pub fn deviation(self, mode: usize) -> f32 {
        if mode < PROFILE.len() {
            // The level is always free.
            return if mode == 0 { 10.0 } else { self.profile };
        }
        let share = |term: usize, length: f32| {
            let phase = PI * (term - POWERS) as f32 * length / SQUARE;
            let weight = if term == POWERS { 1.0 } else { 2.0 };
            weight * Scalar::sqrt(TAU) * length / SQUARE * libm::expf(-0.5 * phase.squared())
        };
        let [m, n] = TERMS_OF[mode];
        let variance =
            |(rms, length): (f32, f32)| rms.squared() * share(m, length) * share(n, length);
        Scalar::sqrt(self.ripples.into_iter().zip(LENGTHS).map(variance).sum::<f32>())
    }
}

/// The terms along each axis of some points.
pub(crate) struct Basis<'w> {
    pub frame: Frame,
    /// For x and for y, each term at every place.
    terms: [&'w [f32]; 2],
}

pub(crate) const fn need(frame: Frame) -> Need {
    Need::NONE.reals(2, TERMS * frame.longest(), Precision::F32)
}

/// The terms along an axis that the first modes use.
fn used(modes: usize) -> usize {
    POWERS + COSINES[usize::from(modes > TABLE.1[0])]
}

impl<'w> Basis<'w> {
    /// `place(axis, index)` is a column's x or a row's y from the frame's centre, over the frame's side.
    pub fn new(frame: Frame, place: &dyn Fn(usize, usize) -> f32, arena: &mut Arena<'w>) -> Self {
        let terms = [0, 1].map(|axis| {
            let count = frame.shape()[1 - axis];
            let terms = arena.take::<f32>(TERMS * count);
            for (at, value) in terms.iter_mut().enumerate() {
                let place = place(axis, at % count).clamp(-0.5 * SQUARE, 0.5 * SQUARE);
                *value = match at / count {
                    0 => 1.0,
                    1 => 2.0 * place,
                    2 => 4.0 * place * place,
                    term => libm::cosf(PI * (term - POWERS) as f32 * (place / SQUARE + 0.5)),
                };
            }
            &*terms
        });
        Self { frame, terms }
    }

    fn term(&self, axis: usize, term: usize) -> &[f32] {
        let count = self.frame.shape()[1 - axis];
        &self.terms[axis][term * count..][..count]
    }

    /// A mode's factor in each column, and in each row.
    pub fn mode(&self, mode: usize) -> [&[f32]; 2] {
        [0, 1].map(|axis| self.term(axis, TERMS_OF[mode][axis]))
    }

    /// Fills a row with a `level` and the first modes.
    #[inline(always)]
    pub fn spread(&self, modes: &[f32], level: f32, row: usize, line: &mut [f32]) {
        let mut mixed = [0.0; TERMS];
        for (value, [m, n]) in modes.iter().zip(&TERMS_OF) {
            mixed[*m] += value * self.terms[1][n * self.frame.rows + row];
        }
        line.fill(level);
        for (term, mixed) in mixed[..used(modes.len())].iter().enumerate() {
            line.iter_mut()
                .zip(self.term(0, term))
                .for_each(|(value, term)| *value += mixed * term);
        }
    }

    /// The adjoint of that, which adds to the `sums`.
    #[inline(always)]
    pub fn collect<V: Vector<f32>>(&self, line: &[f32], row: usize, sums: &mut [f32]) {
        let mut mixed = [0.0; TERMS];
        for (term, mixed) in mixed[..used(sums.len())].iter_mut().enumerate() {
            let term = self.term(0, term);
            let mut sum = V::zero();
            each_vector!(span in line.len() => {
                sum = V::load(&line[span()]).mul_add(V::load(&term[span()]), sum);
            });
            *mixed = sum.sum();
        }
        for (sum, [m, n]) in sums.iter_mut().zip(&TERMS_OF) {
            *sum += mixed[*m] * self.terms[1][n * self.frame.rows + row];
        }
    }

    /// Fills the lower triangle of the curvature with respect to the first modes, each in its own
    /// standard deviation. The counts are taken as the product of their sums down each column and
    /// along each row.
    pub fn curvature(&self, sums: [&[f32]; 2], deviations: &[f32], matrix: &mut [f64]) {
        let total = f64::from(sums[0].iter().sum::<f32>()).max(1e-9);
        let mut products = [[[0.0; TERMS]; TERMS]; 2];
        for (axis, products) in products.iter_mut().enumerate() {
            for [a, b] in (Frame { rows: TERMS, columns: TERMS }).indices() {
                let terms = self.term(axis, a).iter().zip(self.term(axis, b)).zip(sums[axis]);
                products[a][b] = terms
                    .map(|((&a, &b), &counts)| f64::from(a) * f64::from(b) * f64::from(counts))
                    .sum::<f64>();
            }
        }
        for (i, row) in matrix.chunks_exact_mut(deviations.len()).enumerate() {
            for (j, entry) in row[..=i].iter_mut().enumerate() {
                let [across, up] =
                    [0, 1].map(|axis| products[axis][TERMS_OF[i][axis]][TERMS_OF[j][axis]]);
                *entry = f64::from(deviations[i]) * f64::from(deviations[j]) * across * up / total
                    + f64::from(i == j);
            }
        }
    }
}

/// From a beam's logarithm to its flux.
pub(crate) fn exponentiate(isa: Isa, values: &mut [f32]) {
    dispatch!(isa, f32, exponentiate_lanes(values));
}

#[inline(always)]
#[allow(clippy::extra_unused_type_parameters, reason = "`dispatch!` names it")]
fn exponentiate_lanes<T, V: Vector<f32>>(values: &mut [f32]) {
    for values in values.chunks_mut(V::LANES) {
        exp::<f32, V>(V::load(values).max(V::splat(-10.0)).min(V::splat(10.0))).store(values);
    }
}
