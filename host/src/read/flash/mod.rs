//! FLASH's lists of protons, which are binned as they are read.

mod run;
mod settings;

use super::text::{Text, excerpt};
use super::{Hints, Radiograph};
use crate::image::{Image, check_size};
use anyhow::{Context, Result};
use run::Run;
use std::path::Path;

const STEM: &str = "ProtonDetectorFile";
/// A list that has lost its name is recognised if it has this many lines.
const LEAST_UNNAMED: usize = 100;
/// Points along each side of a pixel that measure how much of it the beam covers.
const SUBSAMPLES: usize = 8;

/// The numbers on a line, and the first two of them.
fn hit(line: &[u8]) -> Option<(usize, [f64; 2])> {
    let mut cells = line.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty());
    let mut next = || {
        let cell = cells.next()?;
        fast_float2::parse(cell)
            .ok()
            .or_else(|| str::from_utf8(cell).ok()?.replace('D', "E").parse().ok())
    };
    let place = [next()?, next()?];
    Some((2 + cells.count(), place))
}

/// The start that the run's files share, and the detector's number.
fn name(path: &Path) -> Option<(&str, usize)> {
    let (base, rest) = path.file_name()?.to_str()?.rsplit_once(STEM)?;
    Some((base, rest.get(..2)?.parse().ok()?))
}

pub fn recognises(path: &Path, text: &Text) -> bool {
    let is_hit =
        |line: &[u8]| hit(line).filter(|(cells, _)| [2, 6].contains(cells)).map(|(_, place)| place);
    if name(path).is_some() {
        return text
            .sample()
            .next()
            .is_none_or(|line| is_hit(line).is_some() || line.starts_with(b"#"));
    }
    let places: Vec<[f64; 2]> = text.sample().take(LEAST_UNNAMED).map_while(is_hit).collect();
    let scattered = |axis: usize| {
        !places.is_sorted_by(|a, b| a[axis] <= b[axis])
            && !places.is_sorted_by(|a, b| a[axis] >= b[axis])
    };
    let inside = places.iter().flatten().all(|share| (0.0..=1.0).contains(share));
    places.len() == LEAST_UNNAMED && inside && scattered(0) && scattered(1)
}

pub fn read(path: &Path, mut text: Text, hints: &Hints) -> Result<Radiograph> {
    let run = name(path)
        .map_or_else(|| Ok(Run::default()), |(base, detector)| Run::read(path, base, detector))?;
    let (mut found, side) = (Radiograph::new("FLASH", Image::zeros(1, 1)?), run.side());
    found.heeded.push("--pixels");
    run.describe(hints, &mut found);

    // The pixels a side, and the share of the detector's side that each spans.
    let (pixels, share) = match (hints.pixels, hints.pixel, side) {
        (Some(pixels), ..) => (pixels, 1.0 / pixels as f64),
        (None, Some(pixel), Some(side)) => ((side / pixel + 1e-3) as usize, pixel / side),
        (None, _, side) => {
            found.needs.push(if side.is_some() { "--pixel" } else { "--pixels" });
            return Ok(found);
        }
    };
    check_size(pixels, pixels)?;
    found.stated.pixel = side.map(|side| [side * share; 2]);
    found.image = Image::zeros(pixels, pixels)?;
    let (mut protons, mut outside, mut layout) = (0u64, 0u64, None);
    while let Some((number, line)) = text.next()? {
        if line.trim_ascii().first().is_none_or(|&first| first == b'#') {
            continue;
        }
        let whole = hit(line).filter(|(cells, place)| {
            *layout.get_or_insert(*cells) == *cells && place.iter().all(|share| share.is_finite())
        });
        let (_, place) = whole.with_context(|| {
            format!("line {number}, {}, is not a proton like those above it", excerpt(line))
        })?;
        let [column, row] = place.map(|along| (along - 0.5) / share + 0.5 * pixels as f64);
        protons += 1;
        if [column, row].iter().all(|at| (0.0..=pixels as f64).contains(at)) {
            found.image.data
                [(row as usize).min(pixels - 1) * pixels + (column as usize).min(pixels - 1)] +=
                1.0;
        } else {
            outside += 1;
        }
    }
    found
        .notes
        .push(format!("It lists {protons} protons, of which {outside} lie outside the image."));

    if let Some(radius) =
        run.radius().zip(found.stated.pixel).map(|(radius, [pixel, _])| radius / pixel)
        && radius > 0.0
        && radius < pixels as f64 * 0.5f64.sqrt()
    {
        found.note("The beam's cone does not fill the detector, so its disc is the reference.");
        found.reference = Some(disc(pixels, radius)?);
    }
    if name(path).is_some() {
        let (order, note) = run.order();
        order.apply(&mut found.image)?;
        found.note(note);
    } else {
        found.note("It has lost FLASH's name, so its axes are not known. If it is FLASH's, it is usually a mirror image, which reverses the field: add --flip x.");
    }
    Ok(found)
}

/// The share of each pixel that a centred disc covers.
fn disc(pixels: usize, radius: f64) -> Result<Image> {
    Image::build(pixels, pixels, |row, column| {
        let [y, x] = [row, column].map(|index| index as f64 - 0.5 * pixels as f64);
        let depth = radius - (x + 0.5).hypot(y + 0.5);
        if depth.abs() > 1.0 {
            return f64::from(depth > 0.0);
        }
        let offset = |index: usize| (index as f64 + 0.5) / SUBSAMPLES as f64;
        let inside = (0..SUBSAMPLES * SUBSAMPLES)
            .filter(|i| (x + offset(i % SUBSAMPLES)).hypot(y + offset(i / SUBSAMPLES)) < radius);
        inside.count() as f64 / (SUBSAMPLES * SUBSAMPLES) as f64
    })
}
