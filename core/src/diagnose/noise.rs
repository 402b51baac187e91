//! Counting noise: how much an image has, and how far it displaces.

use super::options::Options;
use crate::array::{Array, Frame};
use crate::filter::tiling::Tiling;
use crate::numeric::Scalar;
use crate::setup::Images;
use core::f64::consts::PI;
use libm::{atan, sqrt};

/// The scatter is sampled in up to this many patches along each axis, each of [`BLOCKS`] blocks.
const PATCHES: usize = 14;
const BLOCKS: usize = 8;
/// The median of χ² over its degrees of freedom, for that many blocks.
const MEDIAN: f64 = 0.918;
/// Whole numbers that scatter this many times more than counts would are a scanner's units.
const NOT_COUNTS: f64 = 3.0;
/// The reconstruction smooths away the noise beyond about this share of the Nyquist wavenumber.
pub(super) const RESOLVED: f64 = 0.6;

/// How neighbouring pixels scatter.
struct Scatter {
    /// Their variance over their mean, which for counts is the value of one particle.
    gain: f64,
    whole: bool,
}

/// Takes the median over patches, so that edges and foci do not count. Each block of four pixels
/// is weighed so as to cancel any smooth image.
fn scatter(image: Array<'_>, mask: Option<Array<'_>>, frame: Frame) -> Scatter {
    let (image, mask) = (image.raised(2), mask.map(|mask| mask.raised(2)));
    let (offsets, weights) = match frame {
        Frame { rows: 1, .. } => ([[0, 0], [0, 1], [0, 2], [0, 3]], [1.0, -3.0, 3.0, -1.0]),
        Frame { columns: 1, .. } => ([[0, 0], [1, 0], [2, 0], [3, 0]], [1.0, -3.0, 3.0, -1.0]),
        _ => ([[0, 0], [0, 1], [1, 0], [1, 1]], [1.0, -1.0, -1.0, 1.0]),
    };
    let block = offsets[3].map(|last| last + 1);
    let blocks = Frame { rows: frame.rows / block[0], columns: frame.columns / block[1] };
    let patches = (blocks.pixels() / BLOCKS).min(PATCHES * PATCHES);
    let mut gains = heapless::Vec::<f64, { PATCHES * PATCHES }>::new();
    let mut whole = true;
    for patch in 0..patches {
        let (mut squares, mut variance) = (0.0, 0.0);
        for index in (patch * blocks.pixels() / patches..).take(BLOCKS) {
            let corner = [index / blocks.columns * block[0], index % blocks.columns * block[1]];
            let mut difference = 0.0;
            for ([row, column], weight) in offsets.into_iter().zip(weights) {
                let at = [corner[0] + row, corner[1] + column];
                let masked = mask.is_some_and(|mask| mask.get(&at) != 0.0);
                let value = if masked { f64::NAN } else { image.get(&at) };
                whole &= value.is_nan() || value >= 8e6 || f64::integer(value.truncated()) == value;
                difference += weight * value;
                variance += weight * weight * value;
            }
            squares += difference * difference;
        }
        gains.extend((variance > 0.0 && squares.is_finite()).then(|| squares / variance));
    }
    let middle = gains.len() / 2;
    let gain = if gains.is_empty() {
        0.0
    } else {
        *gains.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    Scatter { gain: gain / MEDIAN, whole }
}

/// The value that one particle adds to each image; 0 where there is no noise.
#[derive(Clone, Copy, Default)]
pub(crate) struct Noise {
    pub gain: f64,
    pub reference_gain: f64,
    /// Whether the image is known to hold counts of that gain, rather than judged by its scatter.
    pub counted: bool,
    /// Whether it holds whole numbers.
    pub is_whole: bool,
    /// The image's scatter over what its gain would give; 1 if it may have been resampled.
    pub scatter: f64,
}

impl Noise {
    /// The images' shapes must have been checked.
    pub fn measure(options: &Options, images: &Images<'_>, frame: Frame) -> Self {
        let seen = scatter(images.image, images.mask, frame);
        let counted = options.gain > 0.0 || (seen.whole && seen.gain < NOT_COUNTS);
        let gain = match options.gain {
            0.0 if counted => 1.0,
            0.0 => seen.gain,
            stated => stated,
        };
        let reference_gain =
            images.reference.map_or(0.0, |reference| match options.reference_gain {
                0.0 => scatter(reference, None, frame).gain,
                stated => stated,
            });
        Self {
            gain,
            reference_gain,
            counted,
            is_whole: seen.whole,
            scatter: if counted && seen.whole { seen.gain / gain } else { 1.0 },
        }
    }
}

/// The rms displacement, in pixel widths, from a contrast with this variance in each pixel.
///
/// Each of the frame's modes displaces by its amplitude over its wavenumber. The sum along the
/// longer axis is taken as an integral.
pub(super) fn displacement(tiling: &Tiling, variance: f32) -> f32 {
    let [width, height] = tiling.size().map(f64::from);
    let mut axes = [(tiling.frame.columns, width), (tiling.frame.rows, height)];
    axes.sort_unstable_by_key(|(pixels, _)| *pixels);
    let [(few, short), (many, long)] = axes;
    let (step, last) = (PI / long, (RESOLVED * many as f64).max(1.5));
    let mut sum = (PI * PI / 6.0 - 1.0 / last) / step.squared();
    for k in (1..=(RESOLVED * (few - 1) as f64) as usize).map(|m| PI * m as f64 / short) {
        sum += 1.0 / k.squared()
            + atan(k * step * (last - 0.5) / (k * k + 0.5 * last * step * step)) / (k * step);
    }
    sqrt(f64::from(variance) * sum / tiling.frame.pixels() as f64) as f32
}
