//! PNG. Stored numbers stay as they are, so that a count is never rescaled.

use super::pixels::{self, Samples};
use super::window::Window;
use crate::image::zeros;
use crate::read::{Hints, Radiograph};
use anyhow::{Context, Result, ensure};
use png::ColorType;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

const DAMAGED: &str = "the PNG is damaged or truncated";

pub fn read(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
    let header = decoder.read_header_info().context(DAMAGED)?;
    let window = Window::new(header.height as usize, header.width as usize, hints)?;
    let (rows, columns) = (window.rows.len(), window.columns.len());
    let mut reader = decoder.read_info().context(DAMAGED)?;
    let size = reader.output_buffer_size().context(DAMAGED)?;
    pixels::check_length(path, size)?;
    let (stride, (color_type, depth)) = (size / window.whole[0], reader.output_color_type());
    let mut bytes = zeros(rows * stride)?;
    if window.is_whole() {
        reader.next_frame(&mut bytes).context(DAMAGED)?;
        reader.finish().context(DAMAGED)?;
    } else {
        ensure!(!reader.info().interlaced, "so large a PNG must not be interlaced");
        for row in 0..window.rows.end {
            let line = &mut bytes[row.saturating_sub(window.rows.start) * stride..][..stride];
            reader.read_row(line).context(DAMAGED)?.context(DAMAGED)?;
        }
    }
    let (info, channels, bits) = (reader.info(), color_type.samples(), depth as usize);
    let stored = |[row, column]: [usize; 2], channel: usize| {
        let line = &bytes[row * stride..];
        let bit = ((window.columns.start + column) * channels + channel) * bits;
        match bits {
            16 => usize::from(u16::from_be_bytes([line[bit / 8], line[bit / 8 + 1]])),
            _ => usize::from(line[bit / 8]) >> (8 - bits - bit % 8) & ((1 << bits) - 1),
        }
    };
    let entries =
        info.palette.as_deref().filter(|_| color_type == ColorType::Indexed).unwrap_or_default();
    let palette: Vec<[f64; 3]> =
        entries.as_chunks::<3>().0.iter().map(|colour| colour.map(f64::from)).collect();
    let is_scale = !palette.is_empty()
        && hints.channel.is_none()
        && pixels::is_colour_scale(&palette, 255.0)
        && palette.len() >= 256;
    let looks_up = !palette.is_empty() && !is_scale;
    let get = |pixel: [usize; 2], channel: usize| match looks_up {
        true => palette.get(stored(pixel, 0)).map_or(f64::NAN, |colour| colour[channel]),
        false => stored(pixel, channel) as f64,
    };
    // The key is one colour that is transparent, with a byte a sample unless there are 16 bits.
    let key = info.trns.as_deref().unwrap_or_default();
    let keyed = |channel: usize| {
        key.chunks(bits.div_ceil(8))
            .nth(channel)
            .map(|bytes| bytes.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
    };
    let is_clear = |pixel: [usize; 2]| match color_type {
        ColorType::GrayscaleAlpha | ColorType::Rgba => stored(pixel, channels - 1) == 0,
        ColorType::Indexed => key.get(stored(pixel, 0)) == Some(&0),
        _ => {
            !key.is_empty()
                && (0..channels).all(|channel| keyed(channel) == Some(stored(pixel, channel)))
        }
    };
    let full_scale = Some(if looks_up { 255.0 } else { f64::from((1 << bits) - 1) });
    let mut found =
        Samples { rows, columns, is_rgb: looks_up || channels >= 3, get, is_clear, full_scale }
            .radiograph("PNG", hints)?;
    if is_scale {
        found.note("Its palette is taken to be for display, so the stored numbers are read.");
    }
    let density = info.pixel_dims.filter(|density| density.unit == png::Unit::Meter);
    found.stated.pixel = pixels::scanned(
        density.map(|density| [density.xppu, density.yppu].map(|dots| 1.0 / f64::from(dots))),
    );
    pixels::finish(found, hints)
}
