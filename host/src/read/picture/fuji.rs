//! Image plates from Fuji's and Typhoon's scanners. Most store the logarithm of the photostimulated
//! luminescence (PSL).

use super::plate::convert;
use super::window::Window;
use crate::read::content::{Content, open};
use crate::read::samples::{Encoding, Kind};
use crate::read::source::Binary;
use crate::read::text::{Text, leading_number};
use crate::read::{Hints, Radiograph};
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::units::UM;
use std::path::{Path, PathBuf};

const FUJI: &[u8] = b"BAS_IMAGE_FILE";
const TYPHOON: &[u8] = b"FLA_IMAGE_FILE";
/// The most lines of a header.
const LONGEST: usize = 1000;

/// The file of the same stem with this extension, in either case.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension.into(), extension.to_uppercase()]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .find(|path| path.is_file())
}

/// The `.inf` that describes an `.img`, which has no header of its own.
pub fn header_of(path: &Path) -> Option<PathBuf> {
    beside(path, "inf")
        .filter(|_| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("img")))
}

pub fn recognises(text: &Text) -> bool {
    text.sample().next().is_some_and(|line| line.starts_with(FUJI) || line.starts_with(TYPHOON))
}

/// Reads the `.img` beside an `.inf`.
pub fn read(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let Content::Text(mut text) = open(path)? else { bail!("it is not text") };
    let mut lines = Vec::new();
    while let Some((_, line)) = text.next()?.filter(|_| lines.len() < LONGEST) {
        lines.push(String::from_utf8_lossy(&line[..line.len().min(200)]).trim().to_owned());
    }
    // A Typhoon has one line less before the numbers.
    let is_typhoon = lines.first().is_some_and(|line| line.as_bytes().starts_with(TYPHOON));
    let mut settings = [0.0; 7];
    for (setting, index) in settings.iter_mut().zip(if is_typhoon { 2 } else { 3 }..) {
        let line = lines.get(index).context("it ends inside its ten lines of header")?;
        let value = leading_number(line).filter(|&value| value > 0.0 && value < 1e9);
        *setting =
            value.with_context(|| format!("line {} should hold a positive number", index + 1))?;
    }
    let [width, height, bits, columns, rows, sensitivity, latitude] = settings;
    let (rows, columns) = (rows as usize, columns as usize);
    let window = Window::new(rows, columns, hints)?;
    let encoding = Encoding::new(Kind::Unsigned, (bits as usize).div_ceil(8), true)
        .filter(|_| bits <= 16.0)
        .context("its samples must have up to 16 bits")?;
    let data = beside(path, "img").context("there is no .img file beside it")?;
    let (length, needed) = (data.metadata()?.len(), (rows * columns * encoding.size) as u64);
    ensure!(
        length == needed,
        "{} has {length} bytes, but {columns} × {rows} pixels need {needed}",
        data.display()
    );
    let bytes = window.bytes(&Binary::open(&data)?, 0, encoding.size)?;
    let format = if is_typhoon { "Typhoon image plate" } else { "Fuji image plate" };
    let mut found = Radiograph::new(format, window.image(&bytes, encoding)?);
    let full_scale = 2f64.powf(bits) - 1.0;
    found.full_scale = Some(full_scale);
    found.stated.pixel = Some([width * UM, height * UM]);
    let scale =
        lines.iter().find_map(|line| line.split_once("ScaleType=")).map_or("log", |own| own.1);
    if scale.eq_ignore_ascii_case("linear") {
        let full = found.image.data.iter().filter(|&&stored| stored == full_scale).count();
        found.clipped_share = full as f64 / found.image.data.len() as f64;
        found.note("Its values are linear in the light, and are left in the scanner's own unit.");
    } else {
        ensure!(
            scale.to_lowercase().starts_with("log"),
            "its ScaleType is {scale:?}, but only linear and logarithmic ones are read"
        );
        convert(&mut found, hints.plate.unwrap_or([sensitivity, latitude]), &Hints::default())?;
    }
    if lines.iter().any(|line| line.ends_with("Invert=On")) {
        found.note("Its header has Invert=On, which is taken to be for display. Check that the beam is bright.");
    }
    found.note(
        "Its first row is taken as the lowest y. A mirror image reverses the field; see --flip.",
    );
    Ok(found)
}
