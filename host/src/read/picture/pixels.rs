//! From a picture's decoded samples to an image.

use super::plate;
use crate::image::Image;
use crate::read::{Hints, Radiograph};
use anyhow::{Result, ensure};
use std::path::Path;

pub const INCH: f64 = 0.0254;
/// Programs write up to 100 dots an inch when they know no better.
const COARSEST_SCAN: f64 = INCH / 101.0;
/// No usual decoder expands a byte to more than this.
const MOST_COMPRESSED: u64 = 1 << 15;

/// A pixel's sides from a resolution, if that could be a scan's.
pub fn scanned(sides: Option<[f64; 2]>) -> Option<[f64; 2]> {
    sides.filter(|sides| sides.iter().all(|&side| side > 0.0 && side < COARSEST_SCAN))
}

/// Refuses a file that is too short to hold its samples.
pub fn check_length(path: &Path, bytes: usize) -> Result<()> {
    let length = path.metadata()?.len();
    ensure!(
        bytes as u64 <= length.saturating_mul(MOST_COMPRESSED),
        "the file is truncated: it claims {bytes} bytes of pixels, but has {length} in all"
    );
    Ok(())
}

/// Whether a palette only colours the stored numbers for display. One that was made to fit a
/// picture's own colours is short, or jumps about.
pub fn is_colour_scale(palette: &[[f64; 3]], full_scale: f64) -> bool {
    let is_grey = palette.iter().all(|[red, green, blue]| red == green && red == blue);
    let steps = || {
        palette.windows(2).map(|pair| {
            (0..3).map(|part| (pair[1][part] - pair[0][part]).abs()).fold(0.0, f64::max)
        })
    };
    let even = full_scale / (palette.len() - 1).max(1) as f64;
    if is_grey {
        steps().all(|step| (step - even).abs() <= 0.5 * even)
    } else {
        palette.len() >= 256 && steps().sum::<f64>() < 12.0 * full_scale
    }
}

/// Decoded samples.
pub struct Samples<G, C> {
    pub rows: usize,
    pub columns: usize,
    pub is_rgb: bool,
    /// The sample at a row and a column of a colour, and whether the pixel there is transparent.
    pub get: G,
    pub is_clear: C,
    pub full_scale: Option<f64>,
}

impl<G: Fn([usize; 2], usize) -> f64, C: Fn([usize; 2]) -> bool> Samples<G, C> {
    pub fn radiograph(&self, format: &'static str, hints: &Hints) -> Result<Radiograph> {
        let Self { rows, columns, is_rgb, ref get, ref is_clear, full_scale } = *self;
        let colour = is_rgb
            && (0..rows)
                .flat_map(|row| (0..columns).map(move |column| [row, column]))
                .any(|at| !is_clear(at) && (get(at, 0) != get(at, 1) || get(at, 0) != get(at, 2)));
        let channel = hints.channel.filter(|_| colour).unwrap_or(0);
        let image = Image::build(rows, columns, |row, column| {
            let at = [row, column];
            if is_clear(at) { f64::NAN } else { get(at, channel) }
        })?;
        let may_be_film =
            !colour && full_scale.is_some_and(|full| (255.0..=65535.0).contains(&full));
        let mut found =
            Radiograph { full_scale, colour, may_be_film, ..Radiograph::new(format, image) };
        found.needs.extend((colour && hints.channel.is_none()).then_some("--channel"));
        found.heeded.extend(colour.then_some("--channel"));
        found.note("Its first row is taken as the lowest y. If its top is up, add --flip y: a mirror image reverses the field.");
        Ok(found)
    }
}

/// Converts a picture that the user has said is an image plate's.
pub fn finish(mut found: Radiograph, hints: &Hints) -> Result<Radiograph> {
    hints.plate.map_or(Ok(()), |scanner| plate::convert(&mut found, scanner, hints))?;
    Ok(found)
}
