//! An image's settings, and the image once it is loaded.

use super::beam::{self, Beam, BeamSpectrum};
use super::geometry::{self, Geometry};
use super::input::Input;
use crate::data::Data;
use crate::image::Image;
use crate::load::{self, InPlace, Placing, Reading};
use crate::note::{NO_EFFECT, Note, no_effect};
use crate::quantity::{length, list, number};
use crate::read;
use crate::region::{Drawing, Region};
use crate::report::records::SetupRecord;
use crate::settings::*;
use crate::words::{figures, paragraph, row};
use anyhow::{Context, Result};
use pradkit_core::reconstruct::Images;
use pradkit_core::{AtField, Emission, Exposure, Radiograph, Setup};
use serde::Serialize;

settings! {
    pub struct Detector under "Set-up" {
        /// The centre of the whole file's image from the axis, on the detector; a crop keeps its place within that
        pub centre: Option<[f64; 2]> = value("X,Y", list(length)),
        /// What is added to that centre, as --centres gives it
        offset: Option<[f64; 2]> = value("X,Y", list(length)).hidden(),
        /// The image's value for one particle [default: judged from the image]
        pub gain: Option<f64> = value("NUMBER", number),
        /// The same for a reference that has noise of its own
        pub reference_gain: Option<f64> = value("NUMBER", number),
    }
}

settings! {
    /// All that may be said of one image.
    pub struct Imaging {
        /// The image
        pub file: Data = file().form("IMAGE").positional().required(),
        pub geometry: Geometry = group(),
        pub detector: Detector = group(),
        pub spectrum: BeamSpectrum = group(),
        pub beam: Beam = group(),
        pub input: Input = group(),
    }
}

/// Excluded pixels are NaN.
pub struct Loaded<'a> {
    pub name: &'a Data,
    pub file: read::Radiograph,
    /// If this is present, the file's arrays have no data of their own.
    in_place: Option<InPlace>,
    pub exposure: Exposure<'a>,
    /// Its beam as it crosses the field.
    pub beam: AtField,
    gains: [f64; 2],
    reading: Reading,
}

/// The inputs as they were understood.
#[derive(Serialize)]
pub struct ImageRecord {
    pub image: String,
    pub format: &'static str,
    pub notes: Vec<String>,
    /// The other files that went into it.
    pub reference: Option<String>,
    pub mask: Option<String>,
    pub calibration: Option<String>,
    pub field_free: Option<String>,
    #[serde(flatten)]
    pub setup: SetupRecord,
}

impl Imaging {
    pub fn reading(&self) -> Reading {
        self.input.reading(&self.geometry)
    }

    /// The file, as far as it can be read with no set-up.
    pub fn read(&self, reading: &Reading) -> Result<read::Radiograph> {
        let Geometry { source_distance, detector_distance, .. } = self.geometry;
        let Detector { centre, offset, .. } = self.detector;
        load::load(
            &self.file,
            reading,
            &Placing {
                centre,
                offset: offset.unwrap_or_default(),
                source_distance,
                detector_distance,
            },
        )
    }

    /// Reads the image and settles its exposure, for a field of some depth. One message names every
    /// setting that is missing.
    pub fn load(&self, depth: Option<f64>) -> Result<Loaded<'_>> {
        self.load_with(self.reading(), depth, false)
    }

    /// The same, by a reading of the caller's own. An array that `may_stay` is not copied if it need not be.
    pub fn load_with(
        &self,
        mut reading: Reading,
        depth: Option<f64>,
        may_stay: bool,
    ) -> Result<Loaded<'_>> {
        let lines = self.spectrum.lines()?;
        reading.hints.has_energy |= lines.is_some();
        let (mut file, in_place) = match InPlace::new(&reading, &self.file).filter(|_| may_stay) {
            Some((file, lent)) => (file, Some(lent)),
            None => (self.read(&reading)?, None),
        };
        let mut context = [self.file.to_string()]
            .into_iter()
            .chain(file.reason.clone())
            .collect::<Vec<_>>()
            .join(": ");
        if file.colour && reading.calibration.is_none() {
            context += " is a colour scan, which holds a film's optical density and not counts";
            file.needs.push("--calibration");
        }
        file.stated.energy = file.stated.energy.or(beam::nominal(lines.as_ref()));
        let mut setup = Geometry { pixel: None, ..self.geometry.clone() }
            .setup(&file.stated, &file.needs)
            .context(context)?;
        let Detector { centre, offset, gain, reference_gain } = self.detector;
        setup.centre = file.centre(setup.pixel(), centre, offset.unwrap_or_default());
        setup.depth = depth.unwrap_or(0.0);
        let exposure = self.beam.exposure(setup, lines);
        let (beam, notes) = beam::at_field(&exposure)?;
        let is_isotropic = exposure.emission == Emission::Isotropic;
        let has_reference = file.reference.is_some();
        file.coded_notes.extend(no_effect([
            (
                is_isotropic && has_reference,
                "--emission",
                "with a reference, which shows the beam itself",
            ),
            (
                is_isotropic && !has_reference && setup.is_collimated(),
                "--emission",
                "on a collimated beam",
            ),
            (reference_gain.is_some() && !has_reference, "--reference-gain", "without a reference"),
        ]));
        if is_isotropic && !has_reference && !setup.is_collimated() {
            file.note("The reference is the flux of an isotropic source.");
        }
        file.notes.extend(notes);
        let gains = [gain.or(file.stated.gain), reference_gain].map(Option::unwrap_or_default);
        Ok(Loaded { name: &self.file, file, in_place, exposure, beam, gains, reading })
    }
}

/// What was read, for the terminal.
pub fn describe(name: &Data, file: &read::Radiograph) -> Vec<String> {
    let Image { rows, columns, data } = &file.image;
    let (least, most, sum, live) = file.image.present().fold(
        (f64::INFINITY, f64::NEG_INFINITY, 0.0, 0),
        |(least, most, sum, live), value| {
            (value.min(least), value.max(most), sum + value, live + 1)
        },
    );
    let mut lines = vec![format!("{}: {}, {columns} × {rows} pixels", name, file.format)];
    if live > 0 {
        lines.push(row(
            "values",
            format!(
                "{} to {}, mean {}",
                figures(least, 6),
                figures(most, 6),
                figures(sum / live as f64, 6)
            ),
        ));
    }
    lines.extend(
        (live < data.len()).then(|| row("excluded", format!("{} pixels", data.len() - live))),
    );
    lines.extend(file.reference.as_ref().map(|_| row("reference", "given")));
    lines.extend(file.all_notes().iter().flat_map(|note| paragraph("note", note)));
    lines
}

/// The notes on a file that tell of a setting with no effect.
pub fn idle_notes(file: &read::Radiograph) -> impl Iterator<Item = Note> {
    file.coded_notes.iter().filter(|note| note.code == NO_EFFECT).cloned()
}

impl Loaded<'_> {
    /// Its set-up, with the energy at the field.
    pub fn setup(&self) -> &Setup {
        &self.beam.setup
    }

    pub fn shape(&self) -> [usize; 2] {
        self.file.image.shape()
    }

    pub fn radiograph(&self) -> Radiograph<'_> {
        let images = self.in_place.as_ref().and_then(InPlace::images).unwrap_or_else(|| {
            let mut images = Images::new(self.file.image.view());
            images.reference = self.file.reference.as_ref().map(Image::view);
            images
        });
        let mut radiograph = Radiograph::new(self.exposure, images.image);
        radiograph.images = images;
        [radiograph.gain, radiograph.reference_gain] = self.gains;
        radiograph.clipped_share = self.file.clipped_share;
        radiograph
    }

    pub fn describe(&self) -> Vec<String> {
        [describe(self.name, &self.file), geometry::describe(self.setup())].concat()
    }

    pub fn record(&self) -> ImageRecord {
        let name = |region: &Region| match &region.drawing {
            Drawing::Marked(data) => data.to_string(),
            Drawing::Shape(_) => "a shape".into(),
        };
        let names =
            |regions: &[Region]| regions.iter().map(name).reduce(|all, next| all + ", " + &next);
        let Reading { reference, mask, calibration, field_free, .. } = &self.reading;
        ImageRecord {
            image: self.name.to_string(),
            format: self.file.format,
            notes: self.file.all_notes(),
            reference: reference.as_ref().map(Data::to_string),
            mask: names(mask),
            calibration: calibration.as_ref().map(Data::to_string),
            field_free: names(field_free),
            setup: SetupRecord::new(self.setup(), self.shape()),
        }
    }
}
