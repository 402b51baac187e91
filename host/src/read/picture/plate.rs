//! An image plate's logarithms, as photostimulated luminescence.

use crate::read::{Hints, Radiograph};
use anyhow::{Context, Result, ensure};
use pradkit_core::units::UM;

/// Turns stored values into PSL, given the scanner's sensitivity and latitude.
pub(super) fn convert(
    found: &mut Radiograph,
    [sensitivity, latitude]: [f64; 2],
    hints: &Hints,
) -> Result<()> {
    ensure!(
        (1.0..=1e6).contains(&sensitivity) && (1.0..=10.0).contains(&latitude),
        "a plate's sensitivity must be from 1 to 1e6, and its latitude from 1 to 10"
    );
    let full_scale = found.full_scale.take().context(
        "--plate needs the scanner's own whole numbers, but these are already converted",
    )?;
    let Some([width, height]) = hints.pixel.map(|side| [side; 2]).or(found.stated.pixel) else {
        found.needs.push("--pixel");
        return Ok(());
    };
    let factor = width * height / (100.0 * UM).powi(2) * 4000.0 / sensitivity;
    let full = found.image.data.iter().filter(|&&stored| stored == full_scale).count();
    found.clipped_share = full as f64 / found.image.data.len() as f64;
    found
        .image
        .data
        .iter_mut()
        .for_each(|value| *value = factor * 10f64.powf(latitude * (*value / full_scale - 0.5)));
    found.may_be_film = false;
    found.heeded.push("--plate");
    found.note(format!("Its logarithms are converted to PSL, for a sensitivity of {sensitivity} and a latitude of {latitude}."));
    found.notes.extend((full > 0).then(|| format!("{full} pixels are at full scale.")));
    Ok(())
}
