//! FLASH's lists of protons, which are binned as they are read.

use super::text::{Text, excerpt, leading_number};
use super::{Content, Hints, Radiograph, Stated, open};
use crate::image::{Image, check_size};
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::units::{CM, MEV};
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

/// The `key = value` lines of each numbered section of a file that may be absent.
struct Sections(Vec<(usize, String)>);

impl Sections {
    fn read(path: &Path, heading: &str) -> Result<Self> {
        let (mut lines, mut section) = (Vec::new(), 0);
        if path.exists() {
            let Content::Text(mut text) = open(path)? else { bail!("it is not text") };
            while let Some((number, line)) = text.next()? {
                ensure!(
                    number < 100_000 && line.len() < 1000,
                    "it is too long for a list of settings"
                );
                let line =
                    String::from_utf8_lossy(line).split_whitespace().collect::<Vec<_>>().join(" ");
                match line.split_once(heading) {
                    Some((_, number)) => section = leading_number(number).unwrap_or(0.0) as usize,
                    None => lines.push((section, line)),
                }
            }
        }
        Ok(Self(lines))
    }

    /// The value of `key` in one section; with no section, the value on which all agree.
    fn get(&self, section: Option<usize>, key: &str) -> Option<f64> {
        let own =
            self.0.iter().filter(|(number, _)| section.is_none_or(|section| section == *number));
        let mut values = own
            .filter_map(|(_, line)| line.split_once('='))
            .filter(|(name, _)| name.contains(key))
            .map(|(_, value)| leading_number(value));
        let first = values.next()?;
        first.filter(|_| values.all(|value| value == first))
    }
}

pub fn read(path: &Path, mut text: Text, hints: &Hints) -> Result<Radiograph> {
    let (base, detector) = name(path).unwrap_or_default();
    let companion = |ending: &str, heading: &str| {
        let beside = path.with_file_name(format!("{base}{ending}"));
        Sections::read(&beside, heading).with_context(|| beside.display().to_string())
    };
    let detectors = companion("ProtonImagingDetectors.txt", "PROTON DETECTOR NR")?;
    let beams = companion("ProtonBeamsPrint.txt", "PROTON BEAM NR")?;
    let mut found =
        Radiograph { format: "FLASH", image: Image::zeros(1, 1)?, ..Radiograph::default() };
    let mut beam = beams.get(Some(detector), "Target detector number").map(|_| detector);
    if let Some((number, _)) = beams.0.iter().find(|(number, _)| {
        beams.get(Some(*number), "Target detector number") == Some(detector as f64)
    }) {
        beam = Some(*number);
    } else if beams.0.iter().any(|(number, _)| *number == detector)
        && beams.0.iter().any(|(number, _)| *number > 1)
    {
        found.notes.push(format!(
            "Of several beams, number {detector} is taken to go with this detector."
        ));
        beam = Some(detector);
    }
    let length =
        |sections: &Sections, section, key| sections.get(section, key).map(|value| value * CM);
    let near = length(&beams, beam, "Distance capsule center --> target center");
    let far = length(&detectors, Some(detector), "Detector distance from beam capsule center");
    let side = length(&detectors, Some(detector), "Detector square side length");
    found.stated = Stated {
        source_distance: near,
        detector_distance: far.zip(near).map(|(far, near)| far - near),
        energy: beams.get(beam, "Proton energy").map(|energy| energy * MEV),
        ..Stated::default()
    };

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

    if let (Some(angle), Some(far), Some([pixel, _])) =
        (beams.get(beam, "Beam aperture angle"), far, found.stated.pixel)
    {
        let radius = far * (0.5 * angle).tan() / pixel;
        if radius > 0.0 && radius < pixels as f64 * 0.5f64.sqrt() {
            found.notes.push(
                "The beam's cone does not fill the detector, so its disc is the reference.".into(),
            );
            found.reference = Some(disc(pixels, radius)?);
        }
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
