//! The gap between the beam's scales and the field's, which suggests where a band should end.
//!
//! The contrast is taken about a beam that is little more than a Gaussian, and its mean power is
//! found for each third of an octave. The gap is the valley that lies deepest below the lower of
//! the peaks to its two sides.

use super::corrections::fit_beam;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::band::Band;
use crate::filter::counts::{load_counts, load_filled, rescale};
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::fft::{Direction, Plane, plane_need};
use crate::numeric::math::ln_of;
use crate::numeric::{InstructionSet, Precision, Scalar};
use crate::remedy::smooth_beam;
use crate::setup::{Images, Setup};
use core::f32::consts::{LN_2, PI};

/// The length at which the beam is fitted, in frames. One spline piece then spans the frame.
const STIFF: f32 = 4.0;
/// The bins in an octave, and in all. The first is centred on the frame's longer side.
const PER_OCTAVE: f32 = 3.0;
const BINS: usize = 48;
/// A valley is raised by this many of its standard errors, so that a few modes cannot make one by chance.
const CHANCE: f64 = 2.0;
/// A band is worth having if its length is this many times the least, and this share of the frame.
const WORTHWHILE: [f64; 2] = [2.0, 0.3];
/// The length, in frames, that is suggested where there is no valley at all.
const FALLBACK: f64 = 0.2;
/// A valley this deep is a gap. Fields with none gave under 2.
const CLEAR: f64 = 3.0;
/// The share of the mean flux that keeps the contrast bounded where the beam is dark.
const FLOOR: f32 = 0.05;

/// Where the beam's scales end and the field's begin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The suggested [`high_pass`](super::Options::high_pass), in metres in the object plane.
    pub length: f64,
    /// The contrast's power at the lower of the peaks to each side, over that at the length.
    pub depth: f64,
    /// Whether that is deep enough to be a gap. If not, the length is only a guess, and the band's
    /// error shows what that costs.
    pub is_clear: bool,
}

const fn need(frame: Frame) -> Need {
    let working = smooth_beam::need(frame, 25).or(plane_need(frame, Precision::F32));
    working.reals(5, frame.pixels(), Precision::F32)
}

/// The bytes of workspace for [`find_gap`] on an image of `rows` by `columns`.
pub fn gap_workspace_size(rows: usize, columns: usize) -> Result<usize> {
    need(Frame::new("image", rows, columns)?).bytes()
}

/// The mean power of an image's cosine modes in each bin, and how many those are.
fn binned_power(frame: Frame, side: Band, modes: &[f32]) -> [[f64; BINS]; 2] {
    let mut sums = [0.0; BINS];
    let mut counts = [0.0; BINS];
    let steps = [frame.columns, frame.rows].map(|count| PI / f32::count(count));
    for ([row, column], mode) in frame.indices().zip(modes).skip(1) {
        let cycles = side.cycles([steps[0] * f32::count(column), steps[1] * f32::count(row)]);
        let place = PER_OCTAVE * ln_of(cycles) / LN_2 + 0.5;
        if (0.0..BINS as f32).contains(&place) {
            sums[place as usize] += f64::from(*mode).squared();
            counts[place as usize] += 1.0;
        }
    }
    [core::array::from_fn(|bin| sums[bin] / Scalar::max(counts[bin], 1.0)), counts]
}

/// Suggests the length of a band, from the image, any reference and any mask.
pub fn find_gap(setup: &Setup, images: &Images<'_>, workspace: &mut [u8]) -> Result<Gap> {
    setup.validate()?;
    let frame = images.image.image("image")?.1;
    images.check(frame)?;
    let [shortest, longest] = Band::limits(setup, frame);
    let [shortest, widest] = [WORTHWHILE[0] * shortest, WORTHWHILE[1] * longest];
    let remedy = "to find the length of a band, it needs at least 27 pixels along its longer side";
    ensure(shortest <= 1.000_001 * widest, ErrorKind::TooFewPixels, "image", remedy)?;
    let mut arena = Arena::new(workspace, need(frame))?;
    let [image, beam, a, b, c] = arena.several::<f32, 5>(frame.pixels());
    let mean = load_counts("image", images.image, images.mask, frame, image)?.mean;
    rescale(image, 1.0 / mean);
    beam.fill(1.0);
    if let Some(reference) = images.reference {
        load_filled("reference", reference, None, frame, beam, [&mut *a, &mut *b])?;
    }
    let side = Band::new(setup, frame, longest)?;
    let tiling = Tiling::new(frame, setup.aspect(), MOST_CELLS);
    let stiff = Band { length: STIFF * side.length, ..side };
    fit_beam(tiling, stiff, image, beam, [a, b, c], &mut arena.lend());
    let live = image.iter().zip(&*beam).filter(|(seen, _)| !seen.is_nan());
    let totals = live
        .fold([0.0, 1e-30], |[a, b], (&seen, &sent)| [a + f64::from(seen), b + f64::from(sent)]);
    rescale(beam, (totals[0] / totals[1]) as f32);
    for (seen, &sent) in image.iter_mut().zip(&*beam) {
        *seen = if seen.is_nan() { 0.0 } else { (*seen - sent) / (sent + FLOOR) };
    }
    Plane::new(frame, InstructionSet::Auto.checked()?, &mut arena)
        .cosine(image, Direction::Forward);

    let [power, modes] = binned_power(frame, side, image);
    let peak = |bins: &[f64]| bins.iter().fold(0.0, |most, &power| power.max(most));
    let mut gap = Gap { length: (FALLBACK * longest).max(shortest), depth: 1.0, is_clear: false };
    for bin in (0..BINS).filter(|&bin| power[bin] > 0.0) {
        let length = longest * libm::exp2(-(bin as f64) / f64::from(PER_OCTAVE));
        let valley = power[bin] * (1.0 + CHANCE * libm::sqrt(2.0 / modes[bin]));
        let depth = peak(&power[..bin]).min(peak(&power[bin + 1..])) / valley;
        if (shortest..=widest).contains(&length) && depth > gap.depth {
            gap = Gap { length, depth, is_clear: depth >= CLEAR };
        }
    }
    Ok(gap)
}
