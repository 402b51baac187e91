//! Readers. A file is recognised by its content.

mod archive;
mod choice;
mod content;
mod cpsa;
pub mod dump;
mod flash;
mod found;
mod hdf5;
mod hits;
mod mat;
mod mit;
mod npy;
mod picture;
mod plasmapy;
pub mod pradformat;
mod prr;
mod samples;
mod source;
pub mod table;
#[cfg(test)]
mod tests;
mod text;

pub use found::{Cuts, Hints, Order, Radiograph, Stated};

use crate::image::{Block, Image, check_size};
use anyhow::{Context, Result, bail, ensure};
use content::{Content, guarded, open};
use std::path::{Path, PathBuf};
use text::Text;

/// The file in `FILE:NAME`, and the name of the array within it. A path that exists is left whole.
pub fn split_name(path: &Path) -> (PathBuf, Option<String>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| text.rsplit_once(':'));
    match parts.filter(|(file, _)| Path::new(file).is_file()) {
        Some((file, name)) => (file.into(), Some(name.into())),
        None => (path.into(), None),
    }
}

/// Opens a file for `read`, and names it in any error.
fn with_content<T>(
    path: &Path,
    read: impl FnOnce(&Path, Option<&str>, Content) -> Result<T>,
) -> Result<T> {
    let (file, name) = split_name(path);
    open(&file)
        .and_then(|content| read(&file, name.as_deref(), content))
        .with_context(|| path.display().to_string())
}

fn text_of(path: &Path) -> Result<Text> {
    ensure!(path.is_file(), "a list is read twice, so it must be a plain file and not a pipe");
    let Content::Text(text) = open(path)? else { bail!("it has changed while it was read") };
    Ok(text)
}

/// An array as an image, unless it is a list of particles' places.
fn from_array(format: &'static str, block: Block, hints: &Hints) -> Result<Radiograph> {
    let is_list = matches!(block.shape[..], [rows, 2] if rows > 16)
        && block.data.iter().any(|value| value.fract() != 0.0);
    if is_list && hints.table.axes.is_none() {
        return hits::bin(format, hints, hints.unit, &mut |visit| {
            block.data.chunks_exact(2).for_each(|place| visit([place[0], place[1]]));
            Ok(())
        });
    }
    Ok(Radiograph::new(format, block.into_image()?))
}

fn from_text(path: &Path, text: Text, hints: &Hints) -> Result<Radiograph> {
    if picture::fuji::recognises(&text) {
        picture::fuji::read(path, hints)
    } else if prr::recognises(&text) {
        prr::read(text, hints.table.decimal)
    } else if mit::recognises(&text) {
        mit::read(text, hints.table.decimal)
    } else if hints.columns.is_empty() && hints.unit.is_none() && flash::recognises(path, &text) {
        flash::read(path, text, hints)
    } else {
        table::radiograph(text, hints, &|| text_of(path))
    }
}

pub fn radiograph(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let path = picture::fuji::header_of(path).unwrap_or_else(|| path.into());
    with_content(&path, |path, name, content| {
        let name = name.or(hints.array.as_deref());
        let chosen = |format, (block, note): (Block, Option<String>)| {
            let mut found = from_array(format, block, hints)?;
            found.notes.extend(note);
            found.heeded.push("--array");
            anyhow::Ok(found)
        };
        let found = match content {
            Content::Npy(source, length) => {
                let accept = |shape: &[usize]| {
                    if matches!(shape, [_, 2]) { Ok(()) } else { Block::frame(shape).map(drop) }
                };
                from_array("NumPy", npy::read(source, length, accept)?, hints)?
            }
            Content::Lent(loan) => {
                if !matches!(loan.values.shape(), [_, 2]) {
                    Block::frame(loan.values.shape())?;
                }
                let found = from_array("NumPy", loan.block()?, hints)?;
                let stated =
                    Stated { pixel: loan.stated.pixel.or(found.stated.pixel), ..loan.stated };
                Radiograph { stated, clipped_share: loan.clipped_share, ..found }
            }
            Content::Mat(source) => chosen("MATLAB", mat::read(source, name, &|| open(path))?)?,
            Content::Cpsa => cpsa::read(path, hints)?,
            Content::Tiff => guarded(|| picture::tiff::read(path, hints))?,
            Content::Png => guarded(|| picture::png::read(path, hints))?,
            Content::Hdf5 => guarded(|| match hdf5::File::open(path)? {
                file if file.text("object_type").is_some() && name.is_none() => {
                    pradformat::radiograph(&file)
                }
                file if plasmapy::recognises(&file) && name.is_none() => {
                    plasmapy::read(&file, hints)
                }
                file => chosen(if file.is_matlab { "MATLAB" } else { "HDF5" }, file.choose(name)?),
            })?,
            Content::Zip => match guarded(|| archive::read(path, name))? {
                archive::Member::Array(block, note) => chosen("NumPy", (block, note))?,
                archive::Member::Sheet(sheet) => {
                    let mut found = table::radiograph(sheet.text()?, hints, &|| sheet.text())?;
                    found.heeded.push("--array");
                    Radiograph { format: "spreadsheet", ..found }
                }
            },
            Content::Text(text) => from_text(path, text, hints)?,
        };
        check_size(found.image.rows, found.image.columns)?;
        Ok(found)
    })
}

enum Stored {
    Array(Block),
    Text(Text),
}

fn stored(path: &Path, name: Option<&str>, content: Content) -> Result<Stored> {
    Ok(match content {
        Content::Npy(source, length) => Stored::Array(npy::read(source, length, |_| Ok(()))?),
        Content::Lent(loan) => Stored::Array(loan.block()?),
        Content::Mat(source) => Stored::Array(mat::read(source, name, &|| open(path))?.0),
        Content::Hdf5 => Stored::Array(guarded(|| hdf5::File::open(path)?.choose(name))?.0),
        Content::Zip => match guarded(|| archive::read(path, name))? {
            archive::Member::Array(block, _) => Stored::Array(block),
            archive::Member::Sheet(sheet) => Stored::Text(sheet.text()?),
        },
        Content::Text(text) => Stored::Text(text),
        _ => bail!("give this array as a table, .npy, .npz, .mat or HDF5"),
    })
}

/// An array as it is stored, or a table, all of whose columns are data.
pub fn array(path: &Path) -> Result<Block> {
    with_content(path, |path, name, content| match stored(path, name, content)? {
        Stored::Array(block) => Ok(block),
        Stored::Text(text) => {
            let (Image { rows, columns, data }, _) = table::read(text, None, 1)?;
            Ok(Block { shape: vec![rows, columns], data })
        }
    })
}

/// A small table's columns of numbers, each with its heading, which may be empty.
pub fn columns(path: &Path, decimal: Option<table::Mark>) -> Result<Vec<(String, Vec<f64>)>> {
    with_content(path, |path, name, content| match stored(path, name, content)? {
        Stored::Text(text) => table::columns(text, decimal),
        Stored::Array(Block { shape, data }) => {
            let [_, count @ 1..=32] = shape[..] else {
                bail!("its shape is {shape:?}, but a table of a few columns is needed")
            };
            Ok((0..count)
                .map(|column| {
                    (String::new(), data[column..].iter().step_by(count).copied().collect())
                })
                .collect())
        }
    })
}

pub enum FieldFile {
    /// `[z][y][x][3]`, with no box.
    Nodes(Block),
    Placed(Box<pradformat::Fields>),
    Dump(dump::Dump),
}

pub fn field(path: &Path, choice: &dump::Choice) -> Result<FieldFile> {
    let accept = |shape: &[usize]| {
        ensure!(
            matches!(shape, [_, _, _, 3] | [_, _, 3]),
            "its shape is {shape:?}, but a field's is (nz, ny, nx, 3)"
        );
        Ok(())
    };
    with_content(path, |path, name, content| match content {
        Content::Npy(source, length) => Ok(FieldFile::Nodes(npy::read(source, length, accept)?)),
        Content::Hdf5 if name.is_none() => guarded(|| {
            let file = hdf5::File::open(path)?;
            match dump::read(&file, choice)? {
                Some(dump) => Ok(FieldFile::Dump(dump)),
                None => Ok(FieldFile::Placed(Box::new(pradformat::fields(&file)?))),
            }
        }),
        content => match stored(path, name, content) {
            Ok(Stored::Array(block)) => accept(&block.shape).map(|()| FieldFile::Nodes(block)),
            Ok(Stored::Text(_)) => {
                bail!("give a field as .npy, or as a pradformat, openPMD or FLASH file")
            }
            Err(error) => Err(error),
        },
    })
}
