//! The files that several jobs write.

use crate::data::Data;
use crate::image::Image;
use crate::quantity::angle;
use crate::report::units::Units;
use crate::settings::*;
use crate::write::Folder;
use anyhow::{Result, bail};

settings! {
    pub struct Formats under "Output" {
        /// Also write each image as CSV
        pub csv: bool = switch(),
        /// Also write pradformat files
        pub pradformat: bool = switch(),
    }
}

/// A table with each column divided by its unit, and without the rows that are 0 in one column.
pub fn in_units(table: &Image, units: &[f64], needed: Option<usize>) -> Image {
    let rows = table
        .data
        .chunks(table.columns)
        .filter(|row| needed.is_none_or(|column| row[column] > 0.0));
    let data: Vec<f64> =
        rows.flat_map(|row| row.iter().zip(units).map(|(value, unit)| value / unit)).collect();
    Image { rows: data.len() / table.columns, columns: table.columns, data }
}

/// spectrum.csv.
pub fn write_spectrum(folder: &mut Folder, table: &Image, units: &Units) -> Result<()> {
    let (length, field, metre) = units.labels();
    let heading = format!("k_rad_per_{length} s_@ s_error_@ noise_floor_@ noise_error_@ modes")
        .replace('@', &format!("{field}2_{length}"));
    let density = units.spectrum.1;
    let table = in_units(table, &[1.0 / metre, density, density, density, density, 1.0], Some(5));
    folder.csv("spectrum.csv", &heading.split(' ').collect::<Vec<_>>(), &table)
}

/// Reads an array of shape (ny, nx, 2).
pub fn read_deflection(data: &Data) -> Result<[Image; 2]> {
    let block = data.measured(&[angle], 1.0)?;
    let [rows, columns, 2] = block.shape[..] else {
        bail!("{data}: its shape is {:?}, but a deflection's is (ny, nx, 2)", block.shape)
    };
    let part = |axis: usize| {
        Image::build(rows, columns, |row, column| block.data[2 * (row * columns + column) + axis])
    };
    Ok([part(0)?, part(1)?])
}
