//! `pradkit inspect`.

use crate::data::Data;
use crate::draw::{Map, Palette, Panel, Plane, Words};
use crate::image::Image;
use crate::jobs::job::{Context, Images, Job, Out, Outcome};
use crate::jobs::shared::geometry::{self, Geometry};
use crate::jobs::shared::imaging::{self, Imaging, idle_notes};
use crate::jobs::shared::tables::Formats;
use crate::load::require_for;
use crate::quantity::{species_name, tidy};
use crate::read::{Cuts, Radiograph, Tracks};
use crate::settings::*;
use crate::words::{amount, distance, plain, row};
use crate::write::{Folder, pradformat};
use anyhow::{Context as _, Result, ensure};
use pradkit_core::units::{EV, UM};
use serde::Serialize;

const EXAMPLES: &str = "\
Examples:
  pradkit inspect shot.h5
  pradkit inspect film.tif --channel red --crop 100:600,0:500 --out film --csv";

settings! {
    pub struct Request {
        image: Imaging = group(),
        formats: Formats = group(),
    }
}

/// The image as it was understood. What is not known is null.
#[derive(Serialize)]
pub struct Inputs {
    pub image: String,
    pub format: &'static str,
    pub notes: Vec<String>,
    pub rows: usize,
    pub columns: usize,
    pub collimated: bool,
    pub clipped_share: f64,
    pub source_distance_m: Option<f64>,
    pub detector_distance_m: Option<f64>,
    pub energy_mev: Option<f64>,
    pub charge_coulomb: Option<f64>,
    pub mass_kg: Option<f64>,
    pub source_radius_m: Option<f64>,
    pub gain: Option<f64>,
    pub centre_x_m: Option<f64>,
    pub centre_y_m: Option<f64>,
    pub pixel_width_m: Option<f64>,
    pub pixel_height_m: Option<f64>,
}

#[derive(Serialize)]
pub struct Summary {
    pub inputs: Inputs,
}

/// A scan's tracks in bins of a µm and a percent, as far as there are any; and the cuts' rectangle
/// from that chart's centre.
fn chart(tracks: &Tracks, cuts: Cuts) -> Result<(Image, Vec<f64>)> {
    let (counts, each) = (&tracks.counts, (UM / Tracks::BIN).round() as usize);
    // The largest few are dust, and would squeeze the rest into a corner.
    let within = |columns: usize| -> f64 {
        counts.data.chunks(counts.columns).flat_map(|row| &row[..columns]).sum()
    };
    let last =
        (1..counts.columns).find(|&columns| within(columns) >= 0.9999 * within(counts.columns));
    let last = last
        .unwrap_or(counts.columns)
        .max(cuts.diameter.map_or(0, |[_, high]| (high / Tracks::BIN) as usize));
    let columns = (last / each + 2).min(counts.columns / each);
    let image = Image::build(counts.rows, columns, |row, column| {
        let count: f64 = (0..each).map(|part| counts.at(row, column * each + part)).sum();
        if count > 0.0 { count.log10() } else { f64::NAN }
    })?;
    let within = |cut: Option<[f64; 2]>, side: usize| {
        let half = 0.5 * side as f64;
        cut.map_or([-half, half], |ends| ends.map(|end| (end - half).clamp(-half, half)))
    };
    let [left, right] = within(cuts.diameter.map(|ends| ends.map(|end| end / UM)), columns);
    let [low, high] = within(cuts.contrast.map(|[low, high]| [low, high + 1.0]), counts.rows);
    let sides = [
        [left, low, right, low],
        [right, low, right, high],
        [right, high, left, high],
        [left, high, left, low],
    ];
    let is_cut = cuts.diameter.or(cuts.contrast).is_some();
    Ok((image, if is_cut { sides.concat() } else { Vec::new() }))
}

/// The bins that hold any track: their least diameters, their contrasts and their counts.
fn track_table(Tracks { counts }: &Tracks) -> Image {
    let filled = counts.data.iter().enumerate().filter(|(_, count)| **count > 0.0);
    let row = |(at, &count): (usize, &f64)| {
        [tidy((at % counts.columns) as f64 * Tracks::BIN), (at / counts.columns) as f64, count]
    };
    let data: Vec<f64> = filled.flat_map(row).collect();
    Image { rows: data.len() / 3, columns: 3, data }
}

/// Draws the image with its axes, so that a mirror image can be seen.
fn picture(folder: &mut Folder, title: &str, file: &Radiograph, cuts: Cuts) -> Result<()> {
    let tracks = file.tracks.as_ref().map(|tracks| chart(tracks, cuts)).transpose()?;
    let map = |title: &str, image| {
        let mut map = Map::object(
            title,
            image,
            file.stated.pixel.unwrap_or([1.0; 2]),
            Palette::Flux,
            "value a pixel",
        );
        map.plane = if file.stated.pixel.is_some() { Plane::Detector } else { Plane::Pixels };
        Panel::Map(map)
    };
    let mut panels = vec![map("As read: the beam comes towards you", &file.image)];
    panels.extend(file.reference.as_ref().map(|reference| map("Reference", reference)));
    if let Some((counts, cuts)) = &tracks {
        let mut map = Map::new(
            "All tracks; the cuts are the blue box",
            counts,
            Palette::Flux,
            "log10 of the tracks",
        );
        map.plane = Plane::Chart(["diameter (µm)", "contrast (%)"]);
        (map.pixel, map.segments) = ([1.0; 2], cuts);
        map.centre = [counts.columns, counts.rows].map(|side| 0.5 * side as f64);
        panels.push(Panel::Map(map));
    }
    panels.push(Panel::Words(Words {
        title: format!("Read as {}", file.format),
        paragraphs: file.all_notes().iter().map(|note| plain(note)).collect(),
        ..Words::default()
    }));
    folder.report(title, if panels.len() > 3 { 2 } else { panels.len() }, &panels)
}

fn describe(name: &Data, file: &Radiograph) -> Vec<String> {
    let stated = &file.stated;
    let mut lines = imaging::describe(name, file);
    let known = [
        ("source distance", stated.source_distance.map(distance)),
        ("detector distance", stated.detector_distance.map(distance)),
        ("energy", stated.energy.map(|energy| amount(energy / EV, "eV"))),
        ("species", stated.species.map(|species| species_name(species).into())),
        ("pixel", stated.pixel.map(geometry::pixel)),
        ("source radius", stated.source_radius.map(distance)),
    ];
    lines.extend(known.into_iter().filter_map(|(label, text)| Some(row(label, text?))));
    lines
}

impl Inputs {
    fn new(name: &Data, file: &Radiograph) -> Self {
        let stated = &file.stated;
        let centre = stated.pixel.map(|sides| file.centre(sides, None, [0.0; 2]));
        Self {
            image: name.to_string(),
            format: file.format,
            notes: file.all_notes(),
            rows: file.image.rows,
            columns: file.image.columns,
            collimated: stated.source_distance == Some(f64::INFINITY),
            clipped_share: file.clipped_share,
            source_distance_m: stated.source_distance,
            detector_distance_m: stated.detector_distance,
            energy_mev: stated.energy.map(|energy| energy / EV / 1e6),
            charge_coulomb: stated.species.map(|species| species.charge),
            mass_kg: stated.species.map(|species| species.mass),
            source_radius_m: stated.source_radius,
            gain: stated.gain,
            centre_x_m: centre.map(|centre| centre[0]),
            centre_y_m: centre.map(|centre| centre[1]),
            pixel_width_m: stated.pixel.map(|sides| sides[0]),
            pixel_height_m: stated.pixel.map(|sides| sides[1]),
        }
    }
}

impl Request {
    fn write(&self, folder: &mut Folder, file: &Radiograph) -> Result<()> {
        let Imaging { file: name, geometry, .. } = &self.image;
        folder.image("image", &file.image, self.formats.csv)?;
        file.reference
            .iter()
            .try_for_each(|reference| folder.image("reference", reference, self.formats.csv))?;
        if let Some(tracks) = &file.tracks {
            folder.csv(
                "tracks.csv",
                &["diameter_m", "contrast_percent", "tracks"],
                &track_table(tracks),
            )?;
        }
        if self.formats.pradformat {
            let mut setup = Geometry { pixel: None, ..geometry.clone() }
                .setup(&file.stated, &[])
                .with_context(|| name.to_string())?;
            setup.centre = file.centre(setup.pixel(), None, [0.0; 2]);
            pradformat::radiograph(folder, &setup, &file.image)?;
        }
        picture(folder, &name.to_string(), file, self.image.reading().hints.cuts)
    }
}

impl Job for Request {
    const NAME: &str = "inspect";
    const ABOUT: &str =
        "Show how a file is understood; with --out, also convert it to image.npy and draw it";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Each;
    const OUT: Out = Out::Optional;
    const WITHOUT: &str = "offset gain reference-gain spectrum emission source-radius source-fwhm foil direction up fail-on-doubt";

    type Summary = Summary;

    fn run(&self, Context { folder, .. }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        ensure!(
            folder.is_wanted() || !(self.formats.csv || self.formats.pradformat),
            "--csv and --pradformat need --out"
        );
        let Imaging { file: name, geometry, detector, .. } = &self.image;
        let mut file = self.image.read(&self.image.reading())?;
        require_for(&file).with_context(|| name.to_string())?;
        let stated = &mut file.stated;
        stated.source_distance = geometry.source_distance.or(stated.source_distance);
        stated.detector_distance = geometry.detector_distance.or(stated.detector_distance);
        stated.energy = geometry.energy.or(stated.energy);
        stated.species = geometry.species.or(stated.species);
        stated.centre = detector.centre.or(stated.centre);
        if folder.is_wanted() {
            self.write(folder, &file)?;
        }
        Ok(Outcome::new(
            Summary { inputs: Inputs::new(name, &file) },
            describe(name, &file),
            idle_notes(&file).collect(),
        ))
    }
}
