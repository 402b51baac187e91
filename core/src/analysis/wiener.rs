//! The filter that minimises the error of a noisy displacement: each mode is multiplied by the
//! share of signal at its wavenumber, which the data themselves give.

use super::spectrum::Options;
use super::spectrum::bins::{self, Bins, Mode};
use super::spectrum::modes::{self, Basis, Filters, Modes, Origin};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::filter::counts::rescale;
use crate::numeric::fft::Direction;
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Real};

const BINS: usize = 20;

pub(super) const fn need(frame: Frame, precision: Precision) -> Need {
    modes::need(frame, precision).and(bins::need(BINS, frame.longest(), precision))
}

/// Filters a displacement in pixels along each axis. `variance` is that of a pixel's contrast.
pub(super) fn filter<T: Real>(
    (frame, aspect): (Frame, f64),
    closed: bool,
    (variance, filters): (f64, Filters<T>),
    [x, y]: [&mut [T]; 2],
    isa: Isa,
    arena: &mut Arena<'_>,
) {
    let basis = if closed { Basis::Closed } else { Basis::Cosine };
    let mut modes = Modes::new(frame, aspect, (basis, Origin::Reconstructed), filters, isa, arena);
    let [lowest, _, highest] = modes.limits();
    let mut bins = Bins::new(
        &Options { bins: BINS, ..Options::DEFAULT },
        [lowest, highest, highest],
        frame.longest(),
        arena,
    );
    rescale(y, modes.aspect);
    modes.transform(x, 0, Direction::Forward);
    modes.transform(y, 1, Direction::Forward);
    let (pixels, variance) = (T::count(frame.pixels()), T::of(variance));
    modes.each(|at, wave| {
        let (energy, noise) = (modes.power(at, &wave, [x, y]) * pixels, variance * wave.noise);
        bins.add(Mode { k: wave.k, energy, noise, density: wave.k.squared() });
    });
    // A bin's power is lowered by its own error, so that chance excesses let no noise through.
    let shares: [T; BINS] = core::array::from_fn(|index| {
        bins.bin(index).map_or(T::ZERO, |bin| {
            let doubt = T::ONE + (T::HALF / bin.modes).sqrt();
            (T::ONE - doubt * bin.noise / bin.measured.max(T::TINY)).max(T::ZERO)
        })
    });
    modes.each(|at, wave| {
        let share = bins.find(wave.k).map_or(T::ZERO, |index| shares[index]);
        (x[at], y[at]) = (x[at] * share, y[at] * share);
    });
    modes.transform(x, 0, Direction::Backward);
    modes.transform(y, 1, Direction::Backward);
    rescale(x, T::of(0.25) / pixels);
    rescale(y, T::of(0.25) / (pixels * modes.aspect));
}
