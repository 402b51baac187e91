//! Readers. A file is recognised by its content.

mod flash;
mod mit;
pub mod npy;
mod picture;
pub mod pradformat;
mod prr;
pub mod quiet;
pub mod table;
#[cfg(test)]
mod tests;
mod text;

use crate::image::{Block, Image, check_size};
use anyhow::{Context, Result, anyhow, bail, ensure};
use pradkit_core::Species;
use std::fs::File;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use text::Text;

/// What a file says of the experiment, in SI.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stated {
    pub source_distance: Option<f64>,
    pub detector_distance: Option<f64>,
    pub energy: Option<f64>,
    /// The width and the height.
    pub pixel: Option<[f64; 2]>,
    pub species: Option<Species>,
    pub source_radius: Option<f64>,
    /// The image's value for one particle.
    pub gain: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Radiograph {
    pub format: &'static str,
    pub image: Image,
    pub reference: Option<Image>,
    pub mask: Option<Image>,
    pub stated: Stated,
    /// The largest value that a picture's samples can hold.
    pub full_scale: Option<f64>,
    /// Whether it is one channel of a colour picture, and so holds no counts.
    pub colour: bool,
    /// The share of the pixels that lay outside a film's calibration.
    pub clipped_share: f64,
    /// The rows and columns of the file, before it was cropped or binned.
    pub stored: [usize; 2],
    /// Flags without which the image could not be read properly.
    pub needs: Vec<&'static str>,
    /// What the reader decided, for the user to check.
    pub notes: Vec<String>,
}

/// What the user has said that a file may leave open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub table: table::Hints,
    /// The index of a colour.
    pub channel: Option<usize>,
    pub page: Option<usize>,
    /// The size of the pixels into which a list of protons is binned, or their number a side.
    pub pixel: Option<f64>,
    pub pixels: Option<usize>,
}

type Source = Box<dyn Read>;

enum Content {
    /// With the file's length, unless it is compressed.
    Npy(Source, Option<u64>),
    Tiff,
    Png,
    Hdf5,
    Text(Text),
}

/// The first bytes of a stream, and the whole stream again.
fn peek(mut source: Source) -> Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    source.by_ref().take(4096).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

fn unreadable(error: std::io::Error) -> anyhow::Error {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error.kind() {
        UnexpectedEof => anyhow!("the file is truncated"),
        InvalidData | InvalidInput => anyhow!("the file is damaged: {error}"),
        _ => error.into(),
    }
}

fn open(path: &Path) -> Result<Content> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    ensure!(!metadata.is_dir(), "it is a folder; name a file in it");
    let (mut start, mut source) = peek(Box::new(file))?;
    let gzipped = start.starts_with(&[0x1f, 0x8b]);
    if gzipped {
        (start, source) = peek(Box::new(flate2::read::MultiGzDecoder::new(source)))?;
    }
    let starts = |marks: &[&[u8]]| marks.iter().any(|mark| start.starts_with(mark));
    ensure!(!start.is_empty(), "the file is empty");
    ensure!(
        !starts(&[b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]),
        "it is an archive or a spreadsheet's own file; save the table as CSV, or the array as .npy"
    );
    ensure!(
        !starts(&[b"\xff\xd8\xff"]),
        "it is a JPEG, whose compression alters the counts; use the original as TIFF or PNG"
    );
    ensure!(!starts(&[b"MATLAB "]), "it is a MAT-file; save the matrix with writematrix");
    let seekable = metadata.is_file() && !gzipped;
    let content = if starts(&[b"\x93NUMPY"]) {
        return Ok(Content::Npy(source, seekable.then_some(metadata.len())));
    } else if starts(&[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]) {
        Content::Tiff
    } else if starts(&[b"\x89PNG"]) {
        Content::Png
    } else if [0, 512, 1024, 2048].iter().any(|&at| start.get(at..at + 4) == Some(b"\x89HDF")) {
        Content::Hdf5
    } else {
        return Ok(Content::Text(Text::new(&start, source)?));
    };
    ensure!(seekable, "TIFF, PNG and HDF5 must be plain files; unpack it first");
    Ok(content)
}

/// Runs a decoder that is not ours, which may panic at a damaged file.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    quiet::without_panic_message(|| catch_unwind(AssertUnwindSafe(decode)))
        .unwrap_or_else(|_| bail!("the file is damaged"))
}

/// Opens a file for `read`, and names it in any error.
fn with_content<T>(path: &Path, read: impl FnOnce(Content) -> Result<T>) -> Result<T> {
    open(path).and_then(read).with_context(|| path.display().to_string())
}

pub fn radiograph(path: &Path, hints: &Hints) -> Result<Radiograph> {
    with_content(path, |content| {
        let radiograph = match content {
            Content::Npy(source, length) => {
                let block = npy::read(source, length, |shape| Block::frame(shape).map(drop))?;
                Radiograph { format: "NumPy", image: block.into_image()?, ..Radiograph::default() }
            }
            Content::Tiff => guarded(|| picture::tiff(path, hints))?,
            Content::Png => guarded(|| picture::png(path, hints))?,
            Content::Hdf5 => guarded(|| pradformat::radiograph(path))?,
            Content::Text(text) if prr::recognises(&text) => prr::read(text, hints.table.decimal)?,
            Content::Text(text) if mit::recognises(&text) => mit::read(text, hints.table.decimal)?,
            Content::Text(text) if flash::recognises(path, &text) => {
                flash::read(path, text, hints)?
            }
            Content::Text(text) => table::radiograph(text, hints.table)?,
        };
        check_size(radiograph.image.rows, radiograph.image.columns)?;
        Ok(radiograph)
    })
}

/// An array as it is stored: from .npy, or from a table, all of whose columns are data.
pub fn array(path: &Path) -> Result<Block> {
    with_content(path, |content| match content {
        Content::Npy(source, length) => npy::read(source, length, |_| Ok(())),
        Content::Text(text) => {
            let (Image { rows, columns, data }, _) = table::read(text, None, 1)?;
            Ok(Block { shape: vec![rows, columns], data })
        }
        _ => bail!("give this array as .npy or as a table"),
    })
}

pub enum FieldFile {
    /// `[z][y][x][3]`, with no box.
    Nodes(Block),
    Placed(Box<pradformat::Fields>),
}

pub fn field(path: &Path) -> Result<FieldFile> {
    with_content(path, |content| match content {
        Content::Npy(source, length) => Ok(FieldFile::Nodes(npy::read(source, length, |shape| {
            ensure!(
                matches!(shape, [_, _, _, 3]),
                "its shape is {shape:?}, but a field's is (nz, ny, nx, 3)"
            );
            Ok(())
        })?)),
        Content::Hdf5 => Ok(FieldFile::Placed(Box::new(guarded(|| pradformat::fields(path))?))),
        _ => bail!("give a field as .npy or as a pradformat file"),
    })
}
