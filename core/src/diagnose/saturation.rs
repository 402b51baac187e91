//! A detector that is out of its range: a pile-up at the top value, pixels beyond a calibration,
//! or counts that scatter too little because the response has flattened.

use super::noise::Noise;
use super::plate::Plate;
use crate::filter::counts::largest;
use crate::numeric::math::ln_of;
use crate::numeric::{Scalar, Sum};
use crate::verdict::Kind;

/// The fewest pixels in a pile-up, and the fewest of them that touch another.
const FEWEST: f32 = 8.0;
const FEWEST_TOUCHING: f32 = 4.0;
/// Beyond this share of the pixels, one value is the level of an image without noise.
const PLATEAU: f32 = 0.6;
/// The band under the top whose pixels show how fast the flux's distribution falls.
const TAIL: f32 = 0.1;
/// Counts that scatter by a share in this range have been compressed. With less scatter than that
/// they have been smoothed, or never had any.
const COMPRESSED: core::ops::Range<f64> = 0.2..0.8;

#[derive(Clone, Copy, Default)]
pub(super) struct Saturation {
    /// The rms displacement that the lost flux causes, in pixel widths.
    pub displacement: f32,
    /// The share by which the contrast is under-read everywhere.
    pub share: f32,
}

fn count(flux: &[f32], picks: impl Fn(f32) -> bool) -> f32 {
    Sum::over(flux, |value| if picks(value) { 1.0 } else { 0.0 })
}

/// Calls `visit` with each pixel of a gap in a row whose ends are both over `bright`.
fn each_in_bright_gap(flux: &[f32], columns: usize, bright: f32, mut visit: impl FnMut(usize)) {
    for (row, line) in flux.chunks_exact(columns).enumerate() {
        let mut start = 0;
        for run in line.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
            let end = start + run.len();
            let is_bright = |at: usize| line.get(at).is_none_or(|&value| value > bright);
            if run[0].is_nan() && is_bright(start.wrapping_sub(1)) && is_bright(end) {
                (start..end).for_each(|column| visit(row * columns + column));
            }
            start = end;
        }
    }
}

/// Checks a plate that has not yet been set against its reference.
pub(super) fn check(plate: &mut Plate<'_>, noise: &Noise, clipped_share: f32) -> Saturation {
    let (tiling, top) = (plate.tiling, largest(plate.flux));
    let (flux, columns, pixels) =
        (&*plate.flux, tiling.frame.columns, f32::count(tiling.frame.pixels()));
    let piled = count(flux, |value| value == top);
    let is_pile = piled >= FEWEST && piled < PLATEAU * pixels && {
        let band = (0.01 * top).max((1.5 * noise.gain / plate.mean) as f32);
        let touches =
            |at: usize| [at + 1, at + columns].iter().any(|&other| flux.get(other) == Some(&top));
        let touching = (0..flux.len()).filter(|&at| flux[at] == top && touches(at)).count();
        f32::count(touching) >= FEWEST_TOUCHING
            && 2.0 * piled > count(flux, |value| value > top - band)
    };

    let mut found = Saturation { displacement: 0.0, share: 2.0 * clipped_share };
    if is_pile || clipped_share > 0.0 {
        let mut clipped = 0.0;
        let mut add = |at: usize| {
            plate.cells[tiling.cell_of([at / columns, at % columns])].scratch -= 1.0;
            clipped += 1.0;
        };
        (0..flux.len()).filter(|&at| is_pile && flux[at] == top).for_each(&mut add);
        if clipped_share > 0.0 {
            each_in_bright_gap(flux, columns, 0.5 * top, add);
        }
        // If the distribution falls on as it does under the top, this is what a pixel has lost.
        let below = count(flux, |value| value < top && value > (1.0 - TAIL) * top);
        let lost = TAIL * top / ln_of(1.0 + below.max(1.0) / Scalar::max(clipped, 1.0)).max(TAIL);
        found.displacement = lost * plate.scratch_displacement();
        found.share = found.share.max(clipped / pixels);
        plate.mark(Kind::Saturation.bit(), |cell| cell.scratch != 0.0);
        plate.clear_scratch();
    }
    if COMPRESSED.contains(&noise.scatter) {
        // A response t(1 − e^(−x)) scales the variance by e^(−3x/2), and the contrast by e^(−x/2).
        let flattening = -ln_of(noise.scatter as f32) / 3.0;
        found.share = found.share.max(flattening * Scalar::sqrt(top).min(2.0));
    }
    found
}
