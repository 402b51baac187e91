//! Files as other programs write them.

mod bounds;
mod formats;
mod mutations;
mod tables;

use super::{Hints, Radiograph};
use crate::image::Image;

/// Nine rows of twelve counts, some over a thousand, with no pattern along either axis.
fn counts() -> Image {
    Image::build(9, 12, |row, column| ((row * 12 + column + 3).pow(3) % 1733) as f64).unwrap()
}

fn text(image: &Image, separator: &str, cell: impl Fn(f64) -> String) -> String {
    let line = |row: &[f64]| {
        row.iter().map(|&value| cell(value)).collect::<Vec<_>>().join(separator) + "\n"
    };
    image.data.chunks(image.columns).map(line).collect()
}

fn csv(image: &Image) -> String {
    text(image, ",", |value| value.to_string())
}

/// Reads the first of some named files, which lie side by side.
fn read_first(files: &[(&str, &[u8])], hints: &Hints) -> Result<Radiograph, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    super::radiograph(&folder.path().join(files[0].0), hints).map_err(|error| format!("{error:#}"))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Radiograph, String> {
    read_first(&[("file", bytes.as_ref())], &Hints::default())
}

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read(bytes).map(|file| file.image.shape()).unwrap_err();
    assert!(message.contains(cause), "{message}");
}

fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}
