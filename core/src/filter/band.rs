//! The band of scales below a length λ.
//!
//! A wave of which c fit into λ is kept by the factor 1 − 2^(−c⁴). The filter acts on cosine modes,
//! which mirror the image at its edges. Lengths are in pixel widths.

use crate::array::Frame;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::fft::{Direction, Plane};
use crate::numeric::math::exp_of;
use crate::numeric::{Real, Scalar};
use crate::setup::Setup;
use core::f64::consts::{LN_2, TAU};

/// The fewest pixels in λ.
const FEWEST_PIXELS: f64 = 4.0;
/// From this many cycles in λ, neither the filter nor the fitted beam takes anything that matters.
const CLEAR: f32 = 4.0;
/// The most by which the field that the beam took is reckoned to exceed what it left of a wave.
const MOST_RESTORED: f32 = 4.0;

/// The share of a wave's amplitude that lies in the band, given its cycles in λ.
pub(crate) fn kept<T: Real>(cycles: T) -> T {
    T::ONE - exp_of(T::of(-LN_2) * cycles.min(T::of(8.0)).squared().squared())
}

/// What the fitted beam takes of a faint wave, over what it leaves.
fn taken<T: Real>(cycles: T) -> T {
    let square = cycles.max(T::of(1e-3)).min(T::of(1e3)).squared();
    T::ONE / (square * square * square)
}

/// The factor on a faint wave in the image, from the beam and from the filter.
pub(crate) fn passed<T: Real>(cycles: T) -> T {
    kept(cycles) / (T::ONE + taken(cycles))
}

/// The share of what is found of a wave that could be wrong, since the beam and the field cannot
/// be told apart at its length.
pub(crate) fn doubtful(cycles: f32) -> f32 {
    taken(cycles).min(MOST_RESTORED)
}

#[derive(Clone, Copy)]
pub(crate) struct Band {
    /// λ.
    pub length: f32,
    /// A pixel's height over its width.
    pub aspect: f32,
}

/// What filtering a displacement showed. Each is an rms.
#[derive(Clone, Copy, Default)]
pub(crate) struct Filtered {
    /// The part that was taken out.
    pub removed: f32,
    /// The [`doubtful`] part of what is left.
    pub doubtful: f32,
}

impl Band {
    /// The band below `length` metres in the object plane.
    pub fn new(setup: &Setup, frame: Frame, length: f64) -> Result<Self> {
        let [shortest, longest] = Self::limits(setup, frame);
        let refusal =
            |remedy| Err(Error::new(ErrorKind::BadValue, "high_pass", remedy).with_value(length));
        if length < (1.0 - 1e-9) * shortest {
            return refusal(
                "that many metres are under four pixels in the object plane, so the band would hold nothing; give a longer length",
            );
        }
        if length > (1.0 + 1e-9) * longest {
            return refusal(
                "that many metres are more than the frame, whose size in the object plane is that on the detector over the magnification; give a shorter length",
            );
        }
        Ok(Self {
            length: (length / setup.object_pixel()[0]) as f32,
            aspect: setup.aspect() as f32,
        })
    }

    /// The least and the greatest λ, in metres.
    pub fn limits(setup: &Setup, frame: Frame) -> [f64; 2] {
        let [wide, tall] = setup.object_pixel();
        [
            FEWEST_PIXELS * wide.max(tall),
            (wide * frame.columns as f64).max(tall * frame.rows as f64),
        ]
    }

    /// The cycles in λ of a wave with these phases, in radians a pixel along x and y.
    #[inline(always)]
    pub fn cycles<T: Real>(self, [x, y]: [T; 2]) -> T {
        let wavenumber = (x.squared() + (y / T::from_single(self.aspect)).squared()).sqrt();
        wavenumber * T::from_single(self.length) / T::of(TAU)
    }

    /// Filters a displacement in pixels along each axis.
    pub fn filter<T: Real>(self, plane: &mut Plane<'_, T>, components: [&mut [T]; 2]) -> Filtered {
        let frame @ Frame { rows, columns } = plane.frame;
        let scale = T::of(0.25) / T::count(frame.pixels());
        let steps = [columns, rows].map(|count| core::f32::consts::PI / f32::count(count));
        let mut removed = 0.0;
        let mut doubted = 0.0;
        for (values, unit) in components.into_iter().zip([1.0, self.aspect]) {
            plane.cosine(values, Direction::Forward);
            values.iter_mut().for_each(|mode| *mode *= scale);
            for (row, modes) in values.chunks_exact_mut(columns).enumerate() {
                for (column, mode) in modes.iter_mut().enumerate() {
                    let cycles =
                        self.cycles([steps[0] * f32::count(column), steps[1] * f32::count(row)]);
                    if cycles > CLEAR {
                        break;
                    }
                    let weight = |index: usize| if index == 0 { 1.0 } else { 2.0 };
                    let power =
                        weight(row) * weight(column) * (mode.double() * f64::from(unit)).squared();
                    let share = kept(f64::from(cycles));
                    removed += power * (1.0 - share).squared();
                    doubted += power * (share * f64::from(doubtful(cycles))).squared();
                    *mode *= T::of(share);
                }
            }
            plane.cosine(values, Direction::Backward);
        }
        Filtered { removed: libm::sqrt(removed) as f32, doubtful: libm::sqrt(doubted) as f32 }
    }
}
