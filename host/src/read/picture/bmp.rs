//! Windows bitmaps that are not compressed. The top row comes first, as in any other picture.

use super::pixels::{self, Samples};
use super::window::Window;
use crate::read::source::Binary;
use crate::read::{Hints, Radiograph};
use anyhow::{Result, ensure};
use std::path::Path;

/// The bytes before the header that describes the picture, and the lengths that this may have.
const PREAMBLE: usize = 14;
const HEADERS: [i64; 5] = [40, 52, 56, 108, 124];
/// The compression in which masks pick out the colours, and the usual masks.
const MASKED: i64 = 3;
const MASKS: [i64; 3] = [0xff_0000, 0xff00, 0xff];

fn word(bytes: &[u8], at: usize) -> i64 {
    let own = bytes.get(at..).and_then(<[u8]>::first_chunk);
    own.map_or(0, |&own| i32::from_le_bytes(own).into())
}

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(b"BM") && HEADERS.contains(&word(start, PREAMBLE))
}

pub fn read(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let file = Binary::open(path)?;
    let header = file.bytes(0, file.length.clamp(54, 66) as usize)?;
    let [data, length, width, height, bits, compression, across, up, colours] =
        [10, 14, 18, 22, 28, 30, 38, 42, 46].map(|at| word(&header, at));
    let bits = (bits & 0xffff) as usize;
    let has_usual_masks = bits == 32 && [54, 58, 62].map(|at| word(&header, at)) == MASKS;
    ensure!(
        [1, 4, 8, 24, 32].contains(&bits)
            && (compression == 0 || compression == MASKED && has_usual_masks),
        "it is compressed or has {bits} bits; save it as a plain BMP of 8 or 24 bits, or as PNG"
    );
    let (rows, columns) = (height.unsigned_abs() as usize, width.max(0) as usize);
    let window = Window::new(rows, columns, hints)?;
    let entries = match bits {
        ..=8 if (1..1 << bits).contains(&colours) => colours as usize,
        ..=8 => 1 << bits,
        _ => 0,
    };
    let palette = file.bytes(PREAMBLE as u64 + length as u64, 4 * entries)?;
    let palette: Vec<_> =
        palette.chunks(4).map(|own| [own[2], own[1], own[0]].map(f64::from)).collect();
    // Rows are padded to whole words, and run upwards unless the height is negative.
    let stride = (columns * bits).div_ceil(32) * 4;
    let first = if height < 0 { window.rows.start } else { rows - window.rows.end };
    file.check(data as u64, rows * stride)?;
    let bytes = file.bytes(data as u64 + (first * stride) as u64, window.rows.len() * stride)?;
    let (rows, columns) = (window.rows.len(), window.columns.len());
    let is_scale =
        entries == 256 && hints.channel.is_none() && pixels::is_colour_scale(&palette, 255.0);
    let get = |[row, column]: [usize; 2], channel: usize| {
        let line = &bytes[if height < 0 { row } else { rows - 1 - row } * stride..];
        let bit = (window.columns.start + column) * bits;
        if bits > 8 {
            return line[bit / 8 + 2 - channel].into();
        }
        let stored = usize::from(line[bit / 8]) >> (8 - bits - bit % 8) & ((1 << bits) - 1);
        if is_scale {
            stored as f64
        } else {
            palette.get(stored).map_or(f64::NAN, |own| own[channel])
        }
    };
    let is_clear = |_| false;
    let samples =
        Samples { rows, columns, is_rgb: !is_scale, get, is_clear, full_scale: Some(255.0) };
    let mut found = samples.radiograph("BMP", hints)?;
    if is_scale && palette.iter().any(|own| own[0] != own[1] || own[0] != own[2]) {
        found.note("Its palette is taken to be for display, so the stored numbers are read.");
    }
    found.stated.pixel = pixels::scanned(Some([across, up].map(|dots| 1.0 / dots as f64)));
    pixels::finish(found, hints)
}
