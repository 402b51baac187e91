//! From traced particles to what a stack records.

use super::response::{CURVE_POINTS, curve_point};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::forward::trace::HIT_COLUMNS;
use crate::numeric::Scalar;
use crate::numeric::random::{Key, Purpose};
use crate::setup::units::EV;
use crate::setup::{Fate, Setup};

/// A curve that rises above this is a chance, and not an energy in joules.
const CHANCE: f64 = 1e-6;

/// Adds a table of [hits](crate::forward::trace::Outputs::hits) to `images`, which is
/// `[layer][y][x]` with a layer for each of the `curves`. A film gains whole electronvolts, and a
/// track detector tracks, so the order of the hits does not matter.
pub fn expose(
    setup: &Setup,
    curves: Array<'_>,
    hits: Array<'_>,
    images: ArrayMut<'_>,
) -> Result<()> {
    setup.validate()?;
    let ((curves, layers), (hits, count)) =
        (curves.table("curves", CURVE_POINTS)?, hits.table("hits", HIT_COLUMNS)?);
    let images = images.counts("images")?.raised(3);
    let frame = Frame::new("images", images.shape()[1], images.shape()[2])?;
    let images = images.shaped("images", &[layers, frame.rows, frame.columns])?;
    ensure(
        images.holds("images", 1e15).is_ok(),
        ErrorKind::BadArray,
        "images",
        "use 64-bit integers or reals",
    )?;
    curves.peak::<f64>("curves", 1.001)?;
    hits.peak::<f64>("hits", 1e30)?;
    images.peak("images", 1e18)?;
    for row in (0..count).filter(|&row| hits.get(&[row, 7]) == f64::from(Fate::Detected as i32)) {
        let (pixel, energy) = (
            frame.pixel_at([0, 1].map(|axis| hits.get(&[row, 2 + axis]) / setup.pixel()[axis])),
            hits.get(&[row, 6]),
        );
        let point = curve_point(setup.beam.species, energy.max(1e-30));
        let (Some([y, x]), true) = (pixel, point >= 0.0) else { continue };
        let low = (point as usize).min(CURVE_POINTS - 2);
        // The hit itself keys its one random number.
        let chance = f64::unit(
            Key(energy.to_bits(), Purpose::Matter).words(hits.get(&[row, 2]).to_bits(), 0)[0],
        );
        for layer in 0..layers {
            let [left, right] = [low, low + 1].map(|point| curves.get(&[layer, point]));
            let signal = left + (right - left) * (point - low as f64).min(1.0);
            if signal > 0.0 {
                let is_chance = curves.get(&[layer, CURVE_POINTS - 1]) == 0.0 || signal > CHANCE;
                let whole = libm::floor(if is_chance { signal } else { signal / EV } + chance);
                images.set(&[layer, y, x], images.get(&[layer, y, x]) + whole);
            }
        }
    }
    Ok(())
}
