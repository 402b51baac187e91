//! From a film's scan to particles.

use crate::array::{Array, ArrayMut};
use crate::error::{ErrorKind, Result, check, ensure};

/// The most rows of a calibration.
const MAX_POINTS: usize = 1 << 16;

/// Converts a scan to particles a pixel, and returns how many pixels were too dark for that.
///
/// A pixel's optical density is log₁₀(`white` / its value). `calibration` is `[n][2]`: rising
/// densities, and the particles a pixel that cause each. It is interpolated linearly. A lighter
/// pixel takes its first row; a darker one becomes NaN, which marks it as dead.
pub fn convert_film(
    scan: Array<'_>,
    white: f64,
    calibration: Array<'_>,
    counts: ArrayMut<'_>,
) -> Result<usize> {
    let (scan, frame) = scan.image("scan")?;
    let counts = counts.reals("counts", &frame.shape())?;
    check::within(
        "white",
        white,
        1e-30..=1e30,
        "give the scan's value where no light is absorbed",
    )?;
    let (table, rows) = calibration.table("calibration", 2)?;
    let remedy = "give from 2 to 65536 rows of rising densities, with counts that are not negative";
    ensure((2..=MAX_POINTS).contains(&rows), ErrorKind::BadValue, "calibration", remedy)?;
    counts.holds("counts", table.peak::<f64>("calibration", 1e30)?)?;
    let [density, dose] = [0, 1].map(|column| move |row: usize| table.get(&[row, column]));
    let sound =
        (0..rows).all(|row| dose(row) >= 0.0 && (row == 0 || density(row) > density(row - 1)));
    ensure(sound, ErrorKind::BadValue, "calibration", remedy)?;

    let mut too_dark = 0;
    for index in frame.indices() {
        let value = scan.get(&index);
        let wanted = if value <= 0.0 { f64::INFINITY } else { libm::log10(white / value) };
        let (mut low, mut high) = (0, rows - 1);
        while high - low > 1 {
            let middle = (low + high) / 2;
            *(if density(middle) <= wanted { &mut low } else { &mut high }) = middle;
        }
        let part = (wanted - density(low)) / (density(high) - density(low));
        too_dark += usize::from(part > 1.0);
        let count = dose(low) + part.max(0.0) * (dose(high) - dose(low));
        counts.set(&index, if part <= 1.0 { count } else { f64::NAN });
    }
    Ok(too_dark)
}
