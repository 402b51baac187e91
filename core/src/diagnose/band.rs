//! The errors of a field in a band: from noise, from the beam and from the edge.
//!
//! Lengths are in pixel widths, and each error is an rms displacement.

use super::noise::RESOLVED;
use super::plate::Plate;
use crate::array::Frame;
use crate::filter::band::{self, Band, Filtered};
use crate::forward::gradient::Displacement;
use crate::numeric::math::{exp_of, ln_of};
use crate::numeric::{Real, Scalar};
use crate::verdict::band::Errors;
use core::f32::consts::{PI, TAU};

/// Under this share of its brightest cell, a fitted beam shows nothing of the field.
const DARK: f32 = 0.02;
/// The points of the integral over wavenumbers, which starts at this many cycles in the length.
const POINTS: usize = 48;
const FEWEST_CYCLES: f32 = 0.3;
/// The mean square of the error that a closed edge leaves, over that of the displacement along
/// the edge times the share of the frame that lies within 1/k of it. It is set on turbulence and
/// filaments that cross the edge.
const EDGE_ERROR: f32 = 1.0;

/// What finding a field in a band has done.
#[derive(Clone, Copy)]
pub(crate) struct Banded {
    pub band: Band,
    /// The rms displacement that the fitted beam stands for.
    pub taken: f32,
    pub filtered: Filtered,
}

impl Banded {
    /// All that was put down to the beam.
    pub fn removed(&self) -> f32 {
        libm::hypotf(self.taken, self.filtered.removed)
    }

    /// The mean square that a contrast of unit variance leaves in the band, with a `weight` on
    /// each wave's amplitude.
    fn noise(&self, frame: Frame, weight: fn(f32) -> f32) -> f32 {
        let Band { length, aspect } = self.band;
        let most = 1.1 * RESOLVED as f32 * 0.5 * length / aspect.max(1.0);
        let step = ln_of(Scalar::max(most / FEWEST_CYCLES, 1.1)) / f32::count(POINTS);
        let power = |point: usize| {
            let cycles = FEWEST_CYCLES * exp_of(step * (f32::count(point) + 0.5));
            let density =
                if frame.is_lineout() { length / (PI * TAU * cycles) } else { aspect / TAU };
            step * density * (band::passed(cycles) * weight(cycles)).squared()
        };
        (0..POINTS).map(power).sum()
    }

    /// A closed edge leaves out what crossed it. As much runs along it, and the error dies away
    /// inward over that displacement's own 1/k.
    fn edge<T: Real>(&self, found: Displacement<'_, T>, noise: f32) -> f32 {
        let Frame { rows, columns } = found.frame;
        let Band { length, aspect } = self.band;
        let sides = [
            (found.x, 0, 1, columns, 1.0),
            (found.x, (rows - 1) * columns, 1, columns, 1.0),
            (found.y, 0, columns, rows, aspect),
            (found.y, columns - 1, columns, rows, aspect),
        ];
        let mut error = 0.0;
        for (values, first, stride, count, unit) in
            sides.into_iter().filter(|_| !found.frame.is_lineout())
        {
            let along = |index: usize| values[first + index * stride].single();
            let square: f32 = (0..count).map(|index| along(index).squared()).sum();
            let slope: f32 =
                (1..count).map(|index| (along(index) - along(index - 1)).squared()).sum();
            let wavenumber = (Scalar::sqrt(slope / square.max(1e-30)) / unit).max(TAU / length);
            let signal = (square * unit.squared() - f32::count(count) * noise.squared()).max(0.0);
            error += EDGE_ERROR * signal * unit / wavenumber;
        }
        Scalar::sqrt(error / (f32::count(found.frame.pixels()) * aspect))
    }

    /// `is_closed` is false where the edge's deflection was stated.
    pub(super) fn errors<T: Real>(
        &self,
        plate: &Plate<'_>,
        found: Displacement<'_, T>,
        is_closed: bool,
    ) -> Errors {
        let brightest = plate.cells.iter().fold(0.0, |most, cell| cell.sent.max(most));
        let shown =
            || plate.cells.iter().filter(|cell| cell.live > 0.0 && cell.sent > DARK * brightest);
        let variance = shown().map(|cell| plate.variance_in(cell)).sum::<f32>()
            / f32::count(shown().count().max(1));
        let noise = Scalar::sqrt(variance * self.noise(found.frame, |_| 1.0));
        let doubtful_noise = variance * self.noise(found.frame, band::doubtful);
        Errors {
            noise,
            beam: Scalar::sqrt((self.filtered.doubtful.squared() - doubtful_noise).max(0.0)),
            edge: if is_closed { self.edge(found, noise) } else { 0.0 },
        }
    }
}
