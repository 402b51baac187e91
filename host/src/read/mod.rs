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
pub(crate) mod roi;
mod samples;
pub(crate) mod source;
pub mod table;
#[cfg(test)]
mod tests;
mod text;
mod tracks;

pub use found::{Cuts, Hints, Order, Radiograph, Stated};
pub(crate) use picture::window::Oversize;
pub use tracks::Tracks;

use crate::image::{Block, Image, check_size};
use crate::quantity;
use anyhow::{Context, Result, bail, ensure};
use content::{Content, guarded, open};
use pradkit_core::units::{CM, GAUSS, STATVOLT};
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
pub(crate) fn from_array(format: &'static str, block: Block, hints: &Hints) -> Result<Radiograph> {
    let is_list = matches!(block.shape[..], [rows, 2] if rows > 16)
        && block.data.iter().any(|value| value.fract() != 0.0);
    if is_list && hints.table.axes.is_none() {
        return hits::bin(format, hints, hints.unit, &mut |visit| {
            block.data.chunks_exact(2).for_each(|place| visit([place[0], place[1]], 1.0));
            Ok(())
        });
    }
    Ok(Radiograph::new(format, block.into_image()?))
}

/// Refuses the shape of an array that is neither an image nor a list of places.
pub(crate) fn check_image(shape: &[usize]) -> Result<()> {
    if matches!(shape, [_, 2]) { Ok(()) } else { Block::frame(shape).map(drop) }
}

pub(crate) fn check_field(shape: &[usize]) -> Result<()> {
    ensure!(
        matches!(shape, [_, _, _, 3] | [_, _, 3]),
        "its shape is {shape:?}, but a field's is (nz, ny, nx, 3)"
    );
    Ok(())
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
                from_array("NumPy", npy::read(source, length, check_image)?, hints)?
            }
            Content::Mat(source) => chosen("MATLAB", mat::read(source, name, &|| open(path))?)?,
            Content::Cpsa => cpsa::read(path, hints)?,
            Content::Tiff => guarded(|| picture::tiff::read(path, hints))?,
            Content::Png => guarded(|| picture::png::read(path, hints))?,
            Content::Bmp => picture::bmp::read(path, hints)?,
            Content::Fits => picture::fits::read(path, name, hints)?,
            Content::Hdf4 => picture::hdf4::read(path, name, hints)?,
            Content::Sdf => chosen("SDF", dump::sdf::array(path, name)?)?,
            Content::Vtk => chosen("VTK", dump::vtk::array(path, name)?)?,
            Content::Plotfile(_) => {
                bail!("it is a simulation's dump; give it to `simulate` as --field")
            }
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
    /// With the unit that the file states.
    Measured(Block, String),
    Text(Text),
}

fn stored(path: &Path, name: Option<&str>, content: Content) -> Result<Stored> {
    Ok(match content {
        Content::Npy(source, length) => Stored::Array(npy::read(source, length, |_| Ok(()))?),
        Content::Mat(source) => Stored::Array(mat::read(source, name, &|| open(path))?.0),
        Content::Hdf5 => match guarded(|| hdf5::File::open(path)?.choose_with_unit(name))? {
            (block, _, Some(unit)) => Stored::Measured(block, unit),
            (block, ..) => Stored::Array(block),
        },
        Content::Zip => match guarded(|| archive::read(path, name))? {
            archive::Member::Array(block, _) => Stored::Array(block),
            archive::Member::Sheet(sheet) => Stored::Text(sheet.text()?),
        },
        Content::Sdf => Stored::Array(dump::sdf::array(path, name)?.0),
        Content::Vtk => Stored::Array(dump::vtk::array(path, name)?.0),
        Content::Text(text) => Stored::Text(text),
        _ => bail!("give this array as a table, .npy, .npz, .mat or HDF5"),
    })
}

/// Reads a quantity with its unit, such as [`length`](crate::quantity::length).
pub type Parser = fn(&str) -> Result<f64, String>;

/// Converts the values of an array to a unit. `stated` has the units of its columns, or one for all.
fn convert(block: &mut Block, stated: &[&str], parsers: &[Parser], wanted: f64) -> Result<()> {
    let columns = if parsers.len() == 1 { 1 } else { block.shape.last().map_or(1, |&last| last) };
    for ((unit, parse), column) in stated.iter().zip(parsers).zip(0..columns) {
        let factor =
            parse(&format!("1 {}", unit.trim_start_matches('1'))).map_err(anyhow::Error::msg)?;
        block.data[column..]
            .iter_mut()
            .step_by(columns)
            .for_each(|value| *value *= factor / wanted);
    }
    Ok(())
}

/// An array as it is stored, or a table, all of whose columns are data.
pub fn array(path: &Path) -> Result<Block> {
    measured(path, &[], 1.0)
}

/// The same, in a unit that has the SI value `wanted`, should the file state one of its own. The
/// `parsers` read each column's unit, or one reads that of all.
pub fn measured(path: &Path, parsers: &[Parser], wanted: f64) -> Result<Block> {
    with_content(path, |path, name, content| match stored(path, name, content)? {
        Stored::Array(block) => Ok(block),
        Stored::Measured(mut block, unit) => {
            convert(&mut block, &[&unit], parsers, wanted).map(|()| block)
        }
        Stored::Text(text) => {
            let (Image { rows, columns, data }, title) = table::read(text, None, 1)?;
            let mut block = Block { shape: vec![rows, columns], data };
            let brackets =
                title.split(['(', '[']).skip(1).filter_map(|rest| rest.split_once([')', ']']));
            // A remark in brackets has blanks, or is long.
            let units: Vec<&str> = brackets
                .map(|own| own.0)
                .filter(|unit| unit.len() < 9 && !unit.contains(' '))
                .collect();
            ensure!(
                parsers.len() < 3 || units.is_empty() || units.len() == parsers.len(),
                "its headings give units for only some of its columns"
            );
            convert(&mut block, &units, parsers, wanted).map(|()| block)
        }
    })
}

/// A small table's columns of numbers, each with its heading, which may be empty.
pub fn columns(path: &Path, decimal: Option<table::Mark>) -> Result<Vec<(String, Vec<f64>)>> {
    with_content(path, |path, name, content| match stored(path, name, content)? {
        Stored::Text(text) => table::columns(text, decimal),
        Stored::Array(block) | Stored::Measured(block, _) => columns_of(&block),
    })
}

pub(crate) fn columns_of(Block { shape, data }: &Block) -> Result<Vec<(String, Vec<f64>)>> {
    let [_, count @ 1..=32] = shape[..] else {
        bail!("its shape is {shape:?}, but a table of a few columns is needed")
    };
    let column =
        |first: usize| (String::new(), data[first..].iter().step_by(count).copied().collect());
    Ok((0..count).map(column).collect())
}

pub enum FieldFile {
    /// `[z][y][x][3]`, with no box.
    Nodes(Block),
    Placed(Box<pradformat::Fields>),
    Dump(dump::Dump),
}

pub fn field(path: &Path, choice: &dump::Choice) -> Result<FieldFile> {
    with_content(path, |path, name, content| match content {
        Content::Npy(source, length) => {
            Ok(FieldFile::Nodes(npy::read(source, length, check_field)?))
        }
        Content::Hdf5 if name.is_none() => guarded(|| {
            let file = hdf5::File::open(path)?;
            match dump::read(&file, choice)? {
                Some(dump) => Ok(FieldFile::Dump(dump)),
                None => Ok(FieldFile::Placed(Box::new(pradformat::fields(&file)?))),
            }
        }),
        Content::Sdf if name.is_none() => dump::sdf::read(path, choice).map(FieldFile::Dump),
        Content::Vtk => dump::vtk::read(path, name, choice).map(FieldFile::Dump),
        Content::Plotfile(folder) => dump::amrex::read(&folder, choice).map(FieldFile::Dump),
        content => match stored(path, name, content) {
            Ok(Stored::Array(block)) => check_field(&block.shape).map(|()| FieldFile::Nodes(block)),
            Ok(Stored::Measured(mut block, unit)) => {
                let (parse, cgs): (Parser, _) = match choice.is_electric {
                    true => (quantity::electric, STATVOLT / CM),
                    false => (quantity::magnetic, GAUSS),
                };
                convert(&mut block, &[&unit], &[parse], if choice.is_cgs { cgs } else { 1.0 })?;
                check_field(&block.shape).map(|()| FieldFile::Nodes(block))
            }
            Ok(Stored::Text(_)) => {
                bail!(
                    "give a field as .npy, or as a file of pradformat, openPMD, FLASH, AMReX, SDF, OSIRIS or VTK"
                )
            }
            Err(error) => Err(error),
        },
    })
}
