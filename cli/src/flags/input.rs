//! The flags that say how to read an image.

use super::exposure::Exposure;
use super::geometry::Geometry;
use anyhow::{Context, Result};
use pradkit_host::arrange::Arrangement;
use pradkit_host::load::{DrawnOn, Reading};
use pradkit_host::quantity::{Rectangle, count, length, length_unit, list, number, rectangle};
use pradkit_host::read::{Cuts, Hints, Order, Radiograph, table};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Channel {
    Red,
    Green,
    Blue,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Flip {
    X,
    Y,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The image without the object
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// An image in which non-zero marks the pixels to exclude
    #[arg(long, value_name = "FILE")]
    mask: Option<PathBuf>,
    /// What masks, references and crops were drawn on, where a reader rearranges the file's array
    #[arg(long, value_name = "WHAT", default_value = "file")]
    drawn_on: DrawnOn,
    /// Keep these columns and rows of the file, counted from 0 and without their ends
    #[arg(long, value_name = "X0:X1,Y0:Y1", value_parser = rectangle)]
    crop: Option<Rectangle>,
    /// Then sum squares of N × N pixels; --pixel stays that of the file
    #[arg(long, value_name = "N", value_parser = count)]
    bin: Option<u64>,
    /// Then swap x and y
    #[arg(long)]
    transpose: bool,
    /// Then reverse x, y or x,y
    #[arg(long, value_name = "AXES", value_delimiter = ',')]
    flip: Vec<Flip>,
    /// A film's response: a table of optical densities or scanner values, and the particles a pixel or the dose
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// The scan's value at an optical density of zero [default: a picture's full scale]
    #[arg(long, value_name = "VALUE", value_parser = number, requires = "calibration")]
    white: Option<f64>,
    /// The colour of a film scan to use
    #[arg(long, value_name = "COLOUR")]
    channel: Option<Channel>,
    /// The page of a TIFF, from 1
    #[arg(long, value_name = "N", value_parser = count)]
    page: Option<u64>,
    /// The pixels a side into which a list of particles is binned, in place of --pixel
    #[arg(long, value_name = "N", value_parser = count)]
    pixels: Option<u64>,
    /// The array, dataset or sheet to read; FILE:NAME does the same for any one file
    #[arg(long, value_name = "NAME")]
    array: Option<String>,
    /// A list's columns, by heading or by number from 1 [default: detected]
    #[arg(long, value_name = "X,Y[,VALUE]", value_delimiter = ',')]
    columns: Vec<String>,
    /// The unit of a list's coordinates, as in cm [default: from its heading]
    #[arg(long, value_name = "UNIT", value_parser = unit)]
    list_unit: Option<f64>,
    /// Keep a CR-39 scan's tracks of these diameters, as in 2um,20um
    #[arg(long, value_name = "LOW,HIGH", value_parser = list::<f64, 2>(length))]
    diameter: Option<[f64; 2]>,
    /// And of these contrasts, in percent
    #[arg(long, value_name = "LOW,HIGH", value_parser = list::<f64, 2>(number))]
    contrast: Option<[f64; 2]>,
    /// And of these eccentricities, in percent
    #[arg(long, value_name = "LOW,HIGH", value_parser = list::<f64, 2>(number))]
    eccentricity: Option<[f64; 2]>,
    /// Convert a Fuji image plate's logarithms to PSL, as in 4000,5
    #[arg(long, value_name = "SENSITIVITY,LATITUDE", value_parser = list::<f64, 2>(number))]
    plate: Option<[f64; 2]>,
    /// A table's decimal mark, where it is ambiguous
    #[arg(long, value_name = "MARK")]
    decimal: Option<table::Mark>,
    /// Whether a table's first row or column holds coordinates [default: detected]
    #[arg(long, value_name = "WHICH")]
    axes: Option<table::Axes>,
}

fn unit(text: &str) -> Result<f64, String> {
    length_unit(text).map_or_else(|| length(text), Ok)
}

impl Input {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.reference, &self.mask, &self.calibration].into_iter().flatten()
    }

    pub fn reading(&self, geometry: &Geometry) -> Reading {
        let hints = Hints {
            table: table::Hints { decimal: self.decimal, axes: self.axes },
            channel: self.channel.map(|channel| channel as usize),
            page: self.page.map(|page| page as usize),
            array: self.array.clone(),
            pixel: geometry.pixel.map(|sides| sides[0]),
            pixels: self.pixels.map(|pixels| pixels as usize),
            columns: self.columns.clone(),
            unit: self.list_unit,
            cuts: Cuts {
                diameter: self.diameter,
                contrast: self.contrast,
                eccentricity: self.eccentricity,
            },
            plate: self.plate,
            has_energy: geometry.energy.is_some(),
            window: None,
        };
        let flips = |axis: Flip| self.flip.iter().filter(|&&flip| flip == axis).count() % 2 == 1;
        let order =
            Order { transpose: self.transpose, flip_x: flips(Flip::X), flip_y: flips(Flip::Y) };
        Reading {
            hints,
            reference: self.reference.clone(),
            mask: self.mask.clone(),
            field_free: None,
            drawn_on: self.drawn_on,
            calibration: self.calibration.clone(),
            white: self.white,
            pixel: geometry.pixel,
            arrangement: Arrangement {
                crop: self.crop,
                bin: self.bin.map(|side| side as usize),
                order,
            },
        }
    }
}

/// Reads an image and settles its set-up. One message names every flag that is missing.
pub fn load(reading: &Reading, path: &Path, geometry: &Geometry) -> Result<Exposure> {
    let (file, field_free) = reading.read(path)?;
    Ok(Exposure { field_free, ..settle(reading, path, geometry, file)? })
}

/// The same, but a lent image stays where it is if it can.
pub fn load_in_place(reading: &Reading, path: &Path, geometry: &Geometry) -> Result<Exposure> {
    let Some((file, lent)) = reading.in_place(path) else { return load(reading, path, geometry) };
    Ok(Exposure { in_place: Some(lent), ..settle(reading, path, geometry, file)? })
}

fn settle(
    reading: &Reading,
    path: &Path,
    geometry: &Geometry,
    mut file: Radiograph,
) -> Result<Exposure> {
    let mut context = [Some(path.display().to_string()), file.reason.clone()]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(": ");
    if file.colour && reading.calibration.is_none() {
        context += " is a colour scan, which holds a film's optical density and not counts";
        file.needs.push("--calibration");
    }
    let mut setup = Geometry { pixel: None, ..geometry.clone() }
        .setup(&file.stated, &file.needs)
        .context(context)?;
    setup.centre = file.centre(setup.pixel(), None);
    let name =
        |path: &Option<PathBuf>| path.as_ref().map(|path| path.to_string_lossy().into_owned());
    let companions = json!({
        "reference": name(&reading.reference),
        "mask": name(&reading.mask),
        "calibration": name(&reading.calibration),
        "field_free": name(&reading.field_free),
    });
    Ok(Exposure { path: path.into(), file, in_place: None, field_free: None, setup, companions })
}
