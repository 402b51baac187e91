//! Dropping the pixels of hot spots, scratches, hairs and dust.

use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::diagnose::plate::{self, Plate};
use crate::diagnose::rim::{self, Outline};
use crate::diagnose::{Noise, flaws, hairs};
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::math::ln_of;
use crate::numeric::simd::Isa;
use crate::numeric::{Scalar, Sum};
use crate::setup::Images;

/// Defects that hide each other come out in later passes.
const PASSES: usize = 3;
/// The error of a pixel that is filled in, over the rms of the field's detail around it.
const MISSED: f32 = 0.7;

pub(super) const fn need(frame: Frame) -> Need {
    let cells = Tiling::cells_of(frame, MOST_CELLS).pixels();
    plate::need(frame).block(cells, size_of::<f32>()).and(flaws::need(frame).or(hairs::need(frame)))
}

/// Sets each defect's pixels to NaN. A true focus has wings or a moat, and is spared.
/// Returns the rms displacement, in pixel widths, that filling them in is likely to get wrong.
pub(super) fn clean(
    tiling: Tiling,
    image: &mut [f64],
    reference: Option<&[f64]>,
    noise: &Noise,
    isa: Isa,
    arena: &mut Arena<'_>,
) -> f32 {
    let lost = arena.take::<f32>(tiling.cells.pixels());
    lost.fill(0.0);
    let mut pass = 0;
    loop {
        let live = Sum::over(image, |value| f64::from(!value.is_nan()));
        let mean = (Sum::over(image, |value| value.max(0.0)) / live.max(1.0)).max(1e-200);
        let mut arena = arena.lend();
        let mut plate = Plate::new::<f64>(
            &Images::new(Array::over(image, tiling.frame)),
            tiling,
            mean,
            noise,
            &mut arena,
        );
        plate
            .compare::<f64>(reference.map(|reference| Array::over(reference, tiling.frame)), noise);
        if pass == PASSES {
            return filling_error(&plate, lost);
        }
        let outline = Outline::new(&plate);
        let rim = rim::measure(&mut plate, &outline);
        let mut found = false;
        let mut drop = |at: usize| {
            let cell = tiling.cell_of([at / tiling.frame.columns, at % tiling.frame.columns]);
            lost[cell] += f32::from(!image[at].is_nan());
            image[at] = f64::NAN;
            found = true;
        };
        // A hair is followed while it is still whole.
        if pass == 0 {
            hairs::each_pixel(&plate, &rim, &mut arena.lend(), &mut drop);
        }
        flaws::Search::new(&mut plate, isa, &mut arena).each_defect(&rim, drop);
        // The search has left the plate's pixels as they were.
        if !found {
            return filling_error(&plate, lost);
        }
        pass += 1;
    }
}

/// The pixels that are `lost` in each cell hid some of the detail that the rest of it shows. The
/// cells err independently, and each error displaces as 1/r across the frame.
fn filling_error(plate: &Plate<'_>, lost: &[f32]) -> f32 {
    let tiling = plate.tiling;
    let mut squares = 0.0;
    for (([row, column], cell), &lost) in tiling.cells.indices().zip(&*plate.cells).zip(lost) {
        if lost == 0.0 || cell.live < 2.0 {
            continue;
        }
        let lines = tiling.rows(row).map(|row| &plate.flux[row * tiling.frame.columns..]);
        let live =
            lines.flat_map(|line| &line[tiling.columns(column)]).filter(|flux| !flux.is_nan());
        let count = f32::count(live.clone().count().max(2));
        let mean = live.clone().sum::<f32>() / count;
        let variance = live.map(|flux| (flux - mean).squared()).sum::<f32>() / (count - 1.0);
        squares += (MISSED * lost).squared() * (variance - plate.variance_in(cell)).max(0.0);
    }
    let spread = ln_of(f32::count(tiling.cells.longest() + 1)) / core::f32::consts::TAU;
    Scalar::sqrt(squares * spread / f32::count(tiling.frame.pixels()))
}
