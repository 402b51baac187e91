//! Dropping the pixels of hot spots, scratches and dust.

use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::diagnose::plate::{self, Plate};
use crate::diagnose::rim::{self, Outline};
use crate::diagnose::{Noise, flaws};
use crate::filter::tiling::Tiling;
use crate::numeric::Sum;
use crate::numeric::simd::Isa;
use crate::setup::Images;

/// Defects that hide each other come out in later passes.
const PASSES: usize = 3;

pub(super) const fn need(frame: Frame) -> Need {
    plate::need(frame).and(flaws::need(frame))
}

/// Sets each defect's pixels to NaN. A true focus has wings or a moat, and is spared.
pub(super) fn clean(
    tiling: Tiling,
    image: &mut [f64],
    reference: Option<&[f64]>,
    noise: &Noise,
    isa: Isa,
    arena: &mut Arena<'_>,
) {
    for _ in 0..PASSES {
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
        let outline = Outline::new(&plate);
        let rim = rim::measure(&mut plate, &outline);
        let mut found = false;
        flaws::Search::new(&mut plate, isa, &mut arena).each_defect(&rim, |at| {
            image[at] = f64::NAN;
            found = true;
        });
        if !found {
            break;
        }
    }
}
