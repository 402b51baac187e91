//! `pradkit inspect`.

use super::Outcome;
use crate::flags::geometry::{Geometry, distance, pixel};
use crate::flags::{exposure, input::Input, output::Formats};
use crate::terminal::{amount, plain, row, say};
use anyhow::{Context, Result};
use pradkit_core::units::{EV, UM};
use pradkit_host::draw::{self, Map, Palette, Panel, Plane, Words};
use pradkit_host::image::Image;
use pradkit_host::load::require_for;
use pradkit_host::quantity::{species_name, tidy};
use pradkit_host::read::{Cuts, Radiograph, Stated, Tracks};
use pradkit_host::write::{Folder, pradformat};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit inspect shot.h5
  pradkit inspect film.tif --channel red --crop 100:600,0:500 --out film --csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// Any file that `reconstruct` reads
    image: PathBuf,
    /// A folder for image.npy, which holds the image as it was understood, and its picture
    #[arg(long, value_name = "DIR", required_if_eq_any = [("csv", "true"), ("pradformat", "true")])]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    formats: Formats,
    /// Draw no report.png
    #[arg(long)]
    no_plot: bool,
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
        paragraphs: file.notes.iter().map(|note| plain(note)).collect(),
        ..Words::default()
    }));
    draw::report(folder, title, if panels.len() > 3 { 2 } else { panels.len() }, &panels)
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let reading = flags.input.reading(&flags.geometry);
    let (file, _) = reading.read(&flags.image)?;
    let name = || flags.image.display().to_string();
    let Geometry { source_distance, detector_distance, energy, species, .. } = flags.geometry;
    let stated = &Stated {
        source_distance: source_distance.or(file.stated.source_distance),
        detector_distance: detector_distance.or(file.stated.detector_distance),
        energy: energy.or(file.stated.energy),
        species: species.or(file.stated.species),
        ..file.stated
    };
    require_for(&file).with_context(name)?;
    let mut lines = exposure::describe(&flags.image, &file);
    let known = [
        ("source distance", stated.source_distance.map(distance)),
        ("detector distance", stated.detector_distance.map(distance)),
        ("energy", stated.energy.map(|energy| amount(energy / EV, "eV"))),
        ("species", stated.species.map(|species| species_name(species).into())),
        ("pixel", stated.pixel.map(pixel)),
        ("source radius", stated.source_radius.map(distance)),
    ];
    lines.extend(known.into_iter().filter_map(|(label, text)| Some(row(label, text?))));
    if let Some(out) = &flags.out {
        let mut folder = Folder::new(out, "inspect", flags.input.paths().chain([&flags.image]))?;
        folder.image("image", &file.image, flags.formats.csv)?;
        file.reference
            .iter()
            .try_for_each(|reference| folder.image("reference", reference, flags.formats.csv))?;
        if let Some(tracks) = &file.tracks {
            folder.csv(
                "tracks.csv",
                &["diameter_m", "contrast_percent", "tracks"],
                &track_table(tracks),
            )?;
        }
        if flags.formats.pradformat {
            let mut setup = Geometry { pixel: None, ..flags.geometry.clone() }
                .setup(stated, &[])
                .with_context(name)?;
            setup.centre = file.centre(setup.pixel(), None);
            pradformat::radiograph(&mut folder, &setup, &file.image)?;
        }
        if !flags.no_plot {
            picture(&mut folder, &name(), &file, reading.hints.cuts)?;
        }
        let centre = stated.pixel.map(|sides| file.centre(sides, None));
        lines.push(folder.commit(json!({ "inputs": {
            "image": flags.image.to_string_lossy(),
            "format": file.format,
            "notes": file.notes,
            "rows": file.image.rows,
            "columns": file.image.columns,
            "source_distance_m": stated.source_distance,
            "collimated": stated.source_distance == Some(f64::INFINITY),
            "detector_distance_m": stated.detector_distance,
            "energy_mev": stated.energy.map(|energy| energy / EV / 1e6),
            "charge_coulomb": stated.species.map(|species| species.charge),
            "mass_kg": stated.species.map(|species| species.mass),
            "source_radius_m": stated.source_radius,
            "gain": stated.gain,
            "clipped_share": file.clipped_share,
            "centre_x_m": centre.map(|centre| centre[0]),
            "centre_y_m": centre.map(|centre| centre[1]),
            "pixel_width_m": stated.pixel.map(|sides| sides[0]),
            "pixel_height_m": stated.pixel.map(|sides| sides[1]),
        }}))?);
    }
    say(&lines);
    Ok(Outcome::Done)
}
