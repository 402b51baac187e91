//! `pradkit inspect`.

use super::Outcome;
use crate::flags::geometry::{Geometry, distance, pixel};
use crate::flags::{exposure, input::Input, output::Formats};
use crate::terminal::{amount, plain, row, say};
use anyhow::{Context, Result};
use pradkit_core::units::EV;
use pradkit_host::draw::{self, Map, Palette, Panel, Plane, Words};
use pradkit_host::load::require_for;
use pradkit_host::quantity::species_name;
use pradkit_host::read::{Radiograph, Stated};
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

/// Draws the image with its axes, so that a mirror image can be seen.
fn picture(folder: &mut Folder, title: &str, file: &Radiograph) -> Result<()> {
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
    panels.push(Panel::Words(Words {
        title: format!("Read as {}", file.format),
        paragraphs: file.notes.iter().map(|note| plain(note)).collect(),
        ..Words::default()
    }));
    draw::report(folder, title, panels.len(), &panels)
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let (file, _) = flags.input.reading(&flags.geometry).read(&flags.image)?;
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
        if flags.formats.pradformat {
            let mut setup = Geometry { pixel: None, ..flags.geometry.clone() }
                .setup(stated, &[])
                .with_context(name)?;
            setup.centre = file.centre(setup.pixel(), None);
            pradformat::radiograph(&mut folder, &setup, &file.image)?;
        }
        if !flags.no_plot {
            picture(&mut folder, &name(), &file)?;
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
