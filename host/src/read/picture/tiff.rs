//! TIFF, with ImageJ's stacks and calibrations, and the `.gel` scans of image plates.

use super::imagej::Description;
use super::pixels::{self, INCH, Samples};
use super::window::Window;
use crate::image::zeros;
use crate::read::samples::{Encoding, Kind};
use crate::read::source::Binary;
use crate::read::{Hints, Order, Radiograph};
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::path::Path;
use tiff_reader::{ByteOrder, Ifd, OpenOptions, RasterLayout, TiffError, TiffFile};

const DAMAGED: &str = "the TIFF is damaged or truncated";

/// Tags.
const SUBFILE: u16 = 254;
const DESCRIPTION: u16 = 270;
const ORIENTATION: u16 = 274;
const RESOLUTION: [u16; 2] = [282, 283];
const RESOLUTION_UNIT: u16 = 296;
const EXTRA_SAMPLES: u16 = 338;
const GEL_KIND: u16 = 33445;
const GEL_SCALE: u16 = 33446;
/// Compressions.
const NONE: u16 = 1;
const GROUP_4: u16 = 4;
const JPEG: u16 = 7;
const LZMA: u16 = 34925;

fn number(page: &Ifd, code: u16) -> Option<f64> {
    let value = &page.tag(code)?.value;
    let ratio = value
        .as_rational_slice()
        .and_then(<[_]>::first)
        .map(|&[top, bottom]| f64::from(top) / f64::from(bottom));
    ratio
        .or_else(|| value.as_u64_vec()?.first().map(|&value| value as f64))
        .or_else(|| value.as_f64())
}

fn explain(error: TiffError) -> anyhow::Error {
    match error {
        TiffError::UnsupportedCompression(code) => {
            let name = if code == LZMA { "LZMA".into() } else { format!("number {code}") };
            anyhow!("its compression, {name}, is not supported; save it with LZW, Deflate or none")
        }
        TiffError::UnsupportedPredictor(_)
        | TiffError::UnsupportedBitsPerSample(_)
        | TiffError::UnsupportedSampleFormat(_) => {
            anyhow!("{error}; save it with 8, 16 or 32 bits")
        }
        TiffError::DecodeOutputTooLarge { .. } | TiffError::DecodeOutputAllocationFailed { .. } => {
            error.into()
        }
        _ => anyhow::Error::from(error).context(DAMAGED),
    }
}

/// A mask in the fax compression that Pillow and Photoshop offer for one bit, as a byte a pixel.
fn fax(
    path: &Path,
    page: &Ifd,
    RasterLayout { width, height, .. }: RasterLayout,
) -> Result<Vec<u8>> {
    let strips = page
        .strip_offsets()
        .zip(page.strip_byte_counts())
        .context("fax compression is supported only in strips")?;
    let mut pixels = Vec::new();
    for (offset, length) in strips.0.into_iter().zip(strips.1) {
        let bytes = Binary::open(path)?
            .bytes(offset, length as usize)?
            .into_iter()
            .map(|byte| if page.fill_order() == 2 { byte.reverse_bits() } else { byte });
        let rows = page.rows_per_strip().min((height - pixels.len() / width) as u32);
        let paint = |line: &[u32]| {
            pixels.extend(
                fax::decoder::pels(line, width as u32)
                    .map(|colour| u8::from(colour == fax::Color::Black)),
            )
        };
        fax::decoder::decode_g4(bytes, width as u32, Some(rows), paint).context(DAMAGED)?;
    }
    ensure!(pixels.len() == width * height, DAMAGED);
    Ok(pixels)
}

/// Where a page's samples start, if they follow each other as they are.
fn plain_start(page: &Ifd, layout: RasterLayout) -> Option<u64> {
    let (offsets, lengths) = page.strip_offsets().zip(page.strip_byte_counts())?;
    let are_joined = offsets
        .windows(2)
        .zip(lengths)
        .all(|(pair, own)| pair[0].checked_add(own) == Some(pair[1]));
    let is_plain = page.compression() == NONE
        && usize::from(layout.bits_per_sample) == 8 * layout.bytes_per_sample
        && (layout.samples_per_pixel == 1 || layout.planar_configuration == 1);
    offsets.first().copied().filter(|_| are_joined && is_plain)
}

/// The samples in a window of a page, or of a `later` one that follows it with no directory, and
/// whether they are big-endian.
fn samples(
    path: &Path,
    file: &TiffFile,
    (page, later): (&Ifd, usize),
    layout: RasterLayout,
    window: &Window,
) -> Result<(Vec<u8>, bool)> {
    let pixel = layout.samples_per_pixel * layout.bytes_per_sample;
    let whole = layout.width * layout.height * pixel;
    pixels::check_length(path, whole / if layout.bits_per_sample == 1 { 8 } else { 1 })?;
    if let Some(first) = plain_start(page, layout).filter(|_| later > 0 || !window.is_whole()) {
        let start = first.saturating_add(later.saturating_mul(whole) as u64);
        let bytes = window.bytes(&Binary::open(path)?, start, pixel)?;
        return Ok((bytes, file.byte_order() == ByteOrder::BigEndian));
    }
    ensure!(later == 0, DAMAGED);
    let Window { rows, columns, .. } = window;
    let size = rows.len() * columns.len() * pixel;
    // The decoder would abort where memory is short.
    drop(zeros::<u8>(2 * size)?);
    let bytes = if page.compression() == GROUP_4 && pixel == 1 && window.is_whole() {
        fax(path, page, layout)?
    } else {
        file.read_window_bytes_from_ifd(page, rows.start, columns.start, rows.len(), columns.len())
            .map_err(explain)?
    };
    ensure!(bytes.len() == size, DAMAGED);
    Ok((bytes, cfg!(target_endian = "big")))
}

fn image(
    path: &Path,
    file: &TiffFile,
    page: &Ifd,
    later: usize,
    hints: &Hints,
) -> Result<Radiograph> {
    let layout @ RasterLayout {
        width: columns,
        height: rows,
        samples_per_pixel: channels,
        bits_per_sample: bits,
        ..
    } = page.raster_layout().map_err(explain)?;
    let window = Window::new(rows, columns, hints)?;
    let (rows, columns) = (window.rows.len(), window.columns.len());
    let is_jpeg = page.compression() == JPEG;
    let colours = match page.photometric_interpretation().unwrap_or(1) {
        0 | 1 | 3 | 4 => 1,
        2 if channels >= 3 => 3,
        6 if is_jpeg => {
            bail!("it is a colour JPEG, whose compression alters the counts; use the original")
        }
        other => bail!("its colours are of kind {other}; save it as grey or RGB"),
    };
    let has_alpha = channels > colours
        && number(page, EXTRA_SAMPLES).is_none_or(|kind| kind != 0.0 || colours == 3);
    // Further samples of a grey picture are layers, as tifffile writes a short stack.
    let layers = if colours == 1 && !(has_alpha && channels == 2) { channels } else { 1 };
    ensure!(
        channels <= 8 && (layers == 1 || layers == 3),
        "its pixels have {channels} samples; save it as grey or RGB"
    );
    let kind = match layout.sample_format {
        1 | 4 => Kind::Unsigned,
        2 => Kind::Signed,
        3 => Kind::Float,
        _ => bail!("its samples are not real numbers"),
    };
    let (bytes, big_endian) = samples(path, file, (page, later), layout, &window)?;
    let encoding = Encoding::new(kind, layout.bytes_per_sample, big_endian)
        .with_context(|| format!("its samples have {bits} bits; save it with 8, 16, 32 or 64"))?;
    let stored = |[row, column]: [usize; 2], channel: usize| {
        encoding.get(&bytes, (row * columns + column) * channels + channel)
    };
    let map =
        page.color_map().map_err(explain)?.filter(|_| page.photometric_interpretation() == Some(3));
    let entries = map.iter().flat_map(|map| {
        (0..map.len()).map(|at| {
            [map.red()[at], map.green()[at], map.blue()[at]].map(|part| f64::from(part >> 8))
        })
    });
    let palette: Vec<[f64; 3]> = entries.collect();
    let looks_up = !palette.is_empty()
        && (hints.channel.is_some() || !pixels::is_colour_scale(&palette, 255.0));
    let get = |pixel: [usize; 2], channel: usize| match looks_up {
        true => palette.get(stored(pixel, 0) as usize).map_or(f64::NAN, |colour| colour[channel]),
        false => stored(pixel, channel),
    };
    let may_be_clear = has_alpha && layers == 1 && number(page, EXTRA_SAMPLES) != Some(0.0);
    let is_clear = |pixel: [usize; 2]| may_be_clear && stored(pixel, colours) == 0.0;
    let full_scale = (kind == Kind::Unsigned)
        .then(|| if looks_up { 255.0 } else { 2f64.powi(bits.into()) - 1.0 });
    let mut found = Samples {
        rows,
        columns,
        is_rgb: looks_up || colours.max(layers) == 3,
        get,
        is_clear,
        full_scale,
    }
    .radiograph("TIFF", hints)?;
    if !palette.is_empty() && !looks_up {
        found.note("Its palette is taken to be for display, so the stored numbers are read.");
    }
    if is_jpeg {
        found.note("Its JPEG compression has altered the counts.");
    }
    found.white_is_zero = page.photometric_interpretation() == Some(0);
    Ok(found)
}

/// Replaces the stored values by those that they stand for.
fn convert(found: &mut Radiograph, curve: impl Fn(f64) -> f64, note: &str) {
    found.image.data.iter_mut().for_each(|value| *value = curve(*value));
    (found.full_scale, found.may_be_film, found.white_is_zero) = (None, false, false);
    found.note(note);
}

pub fn read(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let options = OpenOptions {
        block_cache_bytes: 0,
        decode_output_bytes: 1 << 31,
        ..OpenOptions::default()
    };
    let file = TiffFile::open_with_options(path, options).map_err(explain)?;
    // Thumbnails and transparency masks are no pages.
    let pages: Vec<&Ifd> = file
        .ifds()
        .iter()
        .filter(|page| number(page, SUBFILE).is_none_or(|kind| kind as u32 & 5 == 0))
        .collect();
    let first = *pages.first().or(file.ifds().first().as_ref()).context(DAMAGED)?;
    let described =
        first.tag(DESCRIPTION).and_then(|tag| tag.value.as_str()).and_then(Description::new);
    let count = if pages.len() > 1 {
        pages.len()
    } else {
        described.as_ref().map_or(1, Description::images).max(1)
    };
    let index = hints.page.unwrap_or(1) - 1;
    ensure!(index < count, "it has no page {}, but only {count}", index + 1);
    let (page, later) = pages.get(index).map_or((first, index), |page| (*page, 0));
    let mut found = image(path, &file, page, later, hints)?;
    found.heeded.push("--page");
    if count > 1 && hints.page.is_none() {
        found.ask("--page", format!("it has {count} pages"));
    }

    let sides = |units: [f64; 2]| {
        Some([units[0] / number(page, RESOLUTION[0])?, units[1] / number(page, RESOLUTION[1])?])
    };
    let unit = [(2.0, INCH), (3.0, 0.01)]
        .into_iter()
        .find(|unit| unit.0 == number(page, RESOLUTION_UNIT).unwrap_or(2.0));
    let stated = described
        .as_ref()
        .and_then(Description::units)
        .and_then(sides)
        .filter(|sides| sides.iter().all(|&side| side > 0.0 && side < 1.0));
    found.stated.pixel = stated.or(pixels::scanned(unit.and_then(|(_, unit)| sides([unit; 2]))));
    if let Some(kind) = number(first, GEL_KIND) {
        let scale = number(first, GEL_SCALE).filter(|scale| scale.is_normal()).unwrap_or(1.0);
        let (power, note) = if kind == 2.0 {
            (2, "It is an image plate's scan, whose stored square roots are squared and scaled.")
        } else {
            (1, "It is an image plate's scan, whose stored values are scaled.")
        };
        convert(&mut found, |stored| stored.powi(power) * scale, note);
    } else if let Some(curve) = described
        .as_ref()
        .map(Description::calibration)
        .transpose()?
        .flatten()
        .filter(|_| found.full_scale.is_some())
    {
        convert(&mut found, curve, "ImageJ's calibration is applied to its stored values.");
    }
    if let Some(orientation @ 2..=8) = number(page, ORIENTATION).map(|code| code as u32) {
        ensure!(
            hints.window.is_none(),
            "so large a TIFF must be stored upright, with no orientation tag"
        );
        found.reorder(Order {
            transpose: orientation >= 5,
            flip_x: [2, 3, 6, 7].contains(&orientation),
            flip_y: [3, 4, 7, 8].contains(&orientation),
        })?;
        found.note("It is turned as its orientation tag says, so its first row is the one that viewers show at the top.");
    }
    pixels::finish(found, hints)
}
