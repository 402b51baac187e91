//! FITS images, as scientific cameras save them.

use super::window::Window;
use crate::quantity::length_unit;
use crate::read::choice::{self, MOST_ARRAYS};
use crate::read::samples::{Encoding, Kind};
use crate::read::source::Binary;
use crate::read::{Hints, Radiograph};
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::units::UM;
use std::collections::HashMap;
use std::path::Path;

const BLOCK: usize = 2880;
const CARD: usize = 80;
const MOST_CARDS: usize = 100_000;

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(b"SIMPLE  =")
}

/// A header, and where its data start.
struct Unit {
    cards: HashMap<String, String>,
    data: u64,
    /// The extents, from the fastest.
    extents: Vec<u64>,
}

impl Unit {
    fn read(file: &Binary, mut at: u64) -> Result<Self> {
        let mut cards = HashMap::new();
        for _ in 0..MOST_CARDS * CARD / BLOCK {
            let block = file.bytes(at, BLOCK)?;
            at += BLOCK as u64;
            for card in block.chunks(CARD) {
                let [key, value] = [&card[..8], &card[10..]].map(String::from_utf8_lossy);
                if key.trim() == "END" {
                    let mut unit = Self { cards, data: at, extents: Vec::new() };
                    for axis in 1..=unit.whole("NAXIS")?.min(999) {
                        unit.extents.push(unit.whole(&format!("NAXIS{axis}"))?);
                    }
                    return Ok(unit);
                }
                let quoted =
                    value.trim().strip_prefix('\'').and_then(|text| text.split('\'').next());
                let value = quoted.or(value.split('/').next()).unwrap_or_default().trim();
                cards.extend((card[8] == b'=').then(|| (key.trim().into(), value.into())));
            }
        }
        bail!("its header has no END within the limit of {MOST_CARDS} cards")
    }

    fn text(&self, key: &str) -> &str {
        self.cards.get(key).map_or("", String::as_str)
    }

    fn number(&self, key: &str) -> Result<Option<f64>> {
        let parse = |text: &String| {
            let number =
                text.replace(['D', 'd'], "e").parse().ok().filter(|own: &f64| own.is_finite());
            number.with_context(|| format!("its {key} is not a number"))
        };
        self.cards.get(key).map(parse).transpose()
    }

    fn whole(&self, key: &str) -> Result<u64> {
        self.text(key).parse().with_context(|| format!("its header lacks a whole number for {key}"))
    }

    fn encoding(&self) -> Result<Encoding> {
        let bits = self.number("BITPIX")?.unwrap_or(0.0);
        let kind = match bits {
            8.0 => Kind::Unsigned,
            0.0.. => Kind::Signed,
            _ => Kind::Float,
        };
        let encoding =
            Encoding::new(kind, bits.abs() as usize / 8, true).filter(|_| bits % 8.0 == 0.0);
        encoding.context("its BITPIX is not that of any number")
    }

    /// Where the next header starts.
    fn end(&self) -> Result<u64> {
        let values = self.extents.iter().copied().reduce(u64::saturating_mul).unwrap_or(0);
        let values = values.saturating_add(self.whole("PCOUNT").unwrap_or(0));
        let blocks = values.saturating_mul(self.encoding()?.size as u64).div_ceil(BLOCK as u64);
        Ok(self.data.saturating_add(blocks.saturating_mul(BLOCK as u64)))
    }

    /// A pixel's side along the axis of a number from 1, if that is stated as a length.
    fn side(&self, axis: usize) -> Result<Option<f64>> {
        let metres = length_unit(self.text(&format!("CUNIT{axis}")));
        let step =
            self.number(&format!("CDELT{axis}"))?.zip(metres).map(|(step, metres)| step * metres);
        // Cameras' programs give the side in µm, with any binning included.
        let camera = self.number(["XPIXSZ", "YPIXSZ"][axis - 1])?.map(|side| side * UM);
        Ok(step.or(camera).filter(|&side| side != 0.0))
    }
}

/// The units that hold images, each with its name or its number.
fn images(file: &Binary) -> Result<Vec<(String, Unit)>> {
    let (mut images, mut at, mut is_packed) = (Vec::new(), 0, false);
    for number in 0..MOST_ARRAYS {
        if number > 0 && !file.bytes(at, 8).is_ok_and(|start| start == b"XTENSION") {
            break;
        }
        let unit = Unit::read(file, at)?;
        at = unit.end()?;
        is_packed |= unit.text("ZIMAGE") == "T";
        if ["", "IMAGE"].contains(&unit.text("XTENSION")) && !unit.extents.is_empty() {
            let name = Some(unit.text("EXTNAME").to_owned()).filter(|name| !name.is_empty());
            images.push((name.unwrap_or(number.to_string()), unit));
        }
    }
    ensure!(!images.is_empty() || !is_packed, "its image is compressed; unpack it with funpack");
    Ok(images)
}

pub fn read(path: &Path, wanted: Option<&str>, hints: &Hints) -> Result<Radiograph> {
    let file = Binary::open(path)?;
    let images = images(&file)?;
    let entry = |(name, unit): &(String, Unit)| {
        (name.clone(), unit.extents.iter().rev().copied().collect())
    };
    let (index, note) = choice::choose(&images.iter().map(entry).collect::<Vec<_>>(), wanted)?;
    let (unit, encoding) = (&images[index].1, images[index].1.encoding()?);
    let [columns, rows] = [0, 1].map(|axis| unit.extents.get(axis).map_or(1, |&own| own as usize));
    let window = Window::new(rows, columns, hints)?;
    let pages = unit.extents.iter().skip(2).fold(1u64, |pages, &own| pages.saturating_mul(own));
    let page = hints.page.unwrap_or(1) as u64;
    ensure!(page <= pages, "it has no page {page}, but only {pages}");
    let skipped = (page - 1).saturating_mul((rows * columns * encoding.size) as u64);
    let bytes = window.bytes(&file, unit.data.saturating_add(skipped), encoding.size)?;
    let mut found = Radiograph::new("FITS", window.image(&bytes, encoding)?);
    let (zero, scale) =
        (unit.number("BZERO")?.unwrap_or(0.0), unit.number("BSCALE")?.unwrap_or(1.0));
    let blank = unit.number("BLANK")?.unwrap_or(f64::NAN);
    for value in &mut found.image.data {
        *value = if *value == blank { f64::NAN } else { zero + scale * *value };
    }
    found.notes.extend(note);
    found.heeded.extend(["--array", "--page"]);
    if pages > 1 && hints.page.is_none() {
        found.ask("--page", format!("it has {pages} pages"));
    }
    let sides = unit.side(1)?.zip(unit.side(2)?).map(<[f64; 2]>::from);
    found.stated.pixel = sides.map(|sides| sides.map(f64::abs));
    for (side, axis) in sides.into_iter().flatten().zip(["x", "y"]).filter(|(side, _)| *side < 0.0)
    {
        found.note(format!(
            "Its {axis} falls by {:e} m a pixel. To make that rise, add --flip {axis}.",
            -side
        ));
    }
    found.note("Its first row is the lowest y, as FITS has it. A mirror image reverses the field; see --flip.");
    Ok(found)
}
