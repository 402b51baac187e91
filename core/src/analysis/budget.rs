//! The error budget, carried from the field to its spectrum and to B_rms.
//!
//! An error of known rms is spread over the modes as its cause spreads it. It adds its own power
//! to each bin, and a cross term with the field that averages down over the bin's modes.

use super::spectrum::measure::Measured;
use crate::array::ArrayMut;
use crate::diagnose::Budget;
use crate::numeric::{Real, Scalar};
use core::f64::consts::{PI, TAU};
use libm::{exp, sqrt};

/// The columns of [`Outputs::spectrum_budget`](super::Outputs::spectrum_budget).
pub const BUDGET_COLUMNS: usize = 5;

/// What the errors are spread by. All is in SI, in the object plane.
pub(super) struct Spreading {
    /// The errors of the path-integrated field.
    pub field: Budget,
    /// The share of the field that is its `other` error, which is taken to be alike at all scales.
    pub other_share: f64,
    pub beam_scale: f64,
    /// The region's area, and the field's depth.
    pub area: f64,
    pub depth: f64,
}

impl Spreading {
    /// Writes each bin's errors, and returns those of B_rms, whose `noise` is known.
    pub fn carry<T: Real>(
        &self,
        measured: &Measured<'_, T>,
        [b_rms, noise]: [f64; 2],
        table: Option<ArrayMut<'_>>,
    ) -> Budget {
        let rows =
            || (0..measured.bins.count()).map(|index| measured.bins.row(index, &measured.units));
        let lowest = rows().map(|row| row[0]).find(|&k| k > 0.0).unwrap_or(1.0);
        // A beam's contrast displaces as 1/k. A harmonic field falls faster still.
        let shapes = |k: f64| {
            let fall = 0.5 * self.beam_scale.squared() * (k * k - lowest * lowest);
            if k > 0.0 {
                [exp(-fall.min(200.0)) * (lowest / k).squared(), (lowest / k).squared().squared()]
            } else {
                [0.0; 2]
            }
        };
        let totals = [0, 1]
            .map(|cause| rows().map(|row| shapes(row[0])[cause] * row[5]).sum::<f64>().max(1e-200));
        let (mut own, mut crossed) = ([0.0; 2], [0.0; 2]);
        for (index, [k, density, _, _, noise, modes]) in rows().enumerate() {
            let errors = [0, 1].map(|cause| {
                // Each mode adds 2k|P|²/πl_z to B², and a unit of k holds Ak/2π of them.
                let power = [self.field.beam, self.field.edge][cause].squared() * shapes(k)[cause]
                    / totals[cause];
                let (energy, per_k) = (2.0 * k * power / (PI * self.depth), self.area * k / TAU);
                let field = density.max(0.0) / per_k.max(1e-200);
                own[cause] += modes * energy;
                crossed[cause] += 4.0 * modes * energy * field;
                per_k * (energy + 2.0 * sqrt(energy * field / modes.max(1.0)))
            });
            let Budget { noise, beam, edge, total, .. } = Budget::new(noise, errors[0], errors[1]);
            for (column, value) in [k, noise, beam, edge, total].into_iter().enumerate() {
                table.inspect(|table| table.raised(2).set(&[index, column], value));
            }
        }
        let [beam, edge] = [0, 1].map(|cause| {
            let change = own[cause] + sqrt(crossed[cause]);
            // The errors are in the result, so the truth could be lower by this much.
            if change < b_rms * b_rms { b_rms - sqrt(b_rms * b_rms - change) } else { sqrt(change) }
        });
        Budget::new(noise, beam, edge).with_other(self.other_share * b_rms)
    }
}
