//! The settings that say how to read an image.

use super::geometry::Geometry;
use crate::data::Data;
use crate::load::{Arrangement, DrawnOn, Reading};
use crate::quantity::{Rectangle, count, length, length_unit, list, number, rectangle};
use crate::read::table::{self, Axes, Mark};
use crate::read::{Cuts, Hints, Order, Stated};
use crate::region::Region;
use crate::settings::*;
use pradkit_core::Species;
use pradkit_core::units::MEV;
use std::collections::HashMap;

const DRAWN_ON: Choices<DrawnOn> = &[
    ("file", DrawnOn::File, "The array as the file stores it"),
    ("image", DrawnOn::Image, "The image as it is understood, which `inspect` writes"),
];
const CHANNELS: Choices<usize> = &[("red", 0, ""), ("green", 1, ""), ("blue", 2, "")];
const MARKS: Choices<Mark> = &[("point", Mark::Point, ""), ("comma", Mark::Comma, "")];
const AXES: Choices<Axes> = &[
    ("none", Axes::None, ""),
    ("row", Axes::Row, ""),
    ("column", Axes::Column, ""),
    ("both", Axes::Both, ""),
];

/// Numbers by the keys of a summary's inputs, as what a file states and its clipped share.
fn stated(text: &str) -> Result<(Stated, f64), String> {
    let pair = |part| {
        str::split_once(part, '=').and_then(|(key, value)| Some((key.trim(), value.parse().ok()?)))
    };
    let mut known: HashMap<&str, f64> =
        text.split(',').map(pair).collect::<Option<_>>().ok_or("give KEY=NUMBER,…")?;
    let mut take = |key: &str| known.remove(key);
    let stated = Stated {
        source_distance: take("source_distance_m"),
        detector_distance: take("detector_distance_m"),
        energy: take("energy_mev").map(|energy| energy * MEV),
        pixel: take("pixel_width_m").zip(take("pixel_height_m")).map(Into::into),
        species: take("charge_coulomb")
            .zip(take("mass_kg"))
            .map(|(charge, mass)| Species { charge, mass }),
        source_radius: take("source_radius_m"),
        gain: take("gain"),
        is_layer: take("layer").is_some(),
        centre: take("centre_x_m").zip(take("centre_y_m")).map(Into::into),
    };
    let clipped_share = take("clipped_share").unwrap_or(0.0);
    known
        .keys()
        .next()
        .map_or(Ok((stated, clipped_share)), |key| Err(format!("{key} is not known")))
}

settings! {
    pub struct Input under "Reading" {
        /// The image without the object
        reference: Option<Data> = file(),
        /// The pixels to exclude: a shape, ImageJ's regions, or an image in which they are not zero; may be repeated
        mask: Vec<Region> = regions(),
        /// What masks, references and crops were drawn on, where a reader rearranges the file's array
        drawn_on: DrawnOn = choice("WHAT", DRAWN_ON).or("file"),
        /// Keep these columns and rows of the file, counted from 0 and without their ends
        crop: Option<Rectangle> = value("X0:X1,Y0:Y1", rectangle),
        /// Then sum squares of N × N pixels; --pixel stays that of the file
        bin: Option<u64> = value("N", count),
        /// Then swap x and y
        transpose: bool = switch(),
        /// Then reverse x, y or x,y
        flip: Vec<usize> = choices("AXES", &[("x", 0, ""), ("y", 1, "")]),
        /// A film's response: a table of optical densities or scanner values, and the particles a pixel or the dose
        calibration: Option<Data> = file(),
        /// The scan's value at an optical density of zero [default: a picture's full scale]
        white: Option<f64> = value("VALUE", number).requires("calibration"),
        /// The colour of a film scan to use
        channel: Option<usize> = choice("COLOUR", CHANNELS),
        /// The page of a TIFF, from 1
        page: Option<u64> = value("N", count),
        /// The pixels a side into which a list of particles is binned, in place of --pixel
        pixels: Option<u64> = value("N", count),
        /// The array, dataset or sheet to read; FILE:NAME does the same for any one file
        array: Option<String> = value("NAME", text),
        /// A list's columns, by heading or by number from 1 [default: detected]
        columns: Vec<String> = repeated("X,Y[,VALUE]", text).listed(),
        /// The unit of a list's coordinates, as in cm [default: from its heading]
        list_unit: Option<f64> = value("UNIT", unit),
        /// Keep a CR-39 scan's tracks of these diameters, as in 2um,20um
        diameter: Option<[f64; 2]> = value("LOW,HIGH", list::<f64, 2>(length)),
        /// And of these contrasts, in percent
        contrast: Option<[f64; 2]> = value("LOW,HIGH", list::<f64, 2>(number)),
        /// And of these eccentricities, in percent
        eccentricity: Option<[f64; 2]> = value("LOW,HIGH", list::<f64, 2>(number)),
        /// Convert a Fuji image plate's logarithms to PSL, as in 4000,5
        plate: Option<[f64; 2]> = value("SENSITIVITY,LATITUDE", list::<f64, 2>(number)),
        /// A table's decimal mark, where it is ambiguous
        decimal: Option<Mark> = choice("MARK", MARKS),
        /// Whether a table's first row or column holds coordinates [default: detected]
        axes: Option<Axes> = choice("WHICH", AXES),
        /// What a calling program knew of its array
        stated: Option<(Stated, f64)> = value("KEY=NUMBER", stated).hidden(),
    }
}

fn unit(text: &str) -> Result<f64, String> {
    length_unit(text).map_or_else(|| length(text), Ok)
}

impl Input {
    pub fn reading(&self, geometry: &Geometry) -> Reading {
        let hints = Hints {
            table: table::Hints { decimal: self.decimal, axes: self.axes },
            channel: self.channel,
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
        let flips = |axis: usize| self.flip.iter().filter(|&&flip| flip == axis).count() % 2 == 1;
        let order = Order { transpose: self.transpose, flip_x: flips(0), flip_y: flips(1) };
        Reading {
            hints,
            reference: self.reference.clone(),
            mask: self.mask.clone(),
            field_free: Vec::new(),
            analysed: Vec::new(),
            stated: self.stated,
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
