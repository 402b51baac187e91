//! `pradkit stack`.

mod develop;

use super::Outcome;
use crate::flags::each::{List, paths};
use crate::flags::geometry::Geometry;
use crate::flags::input::Input;
use crate::terminal::{amount, figures, paragraph, row, say};
use anyhow::{Result, ensure};
use develop::{Developed, develop};
use pradkit_core::Species;
use pradkit_core::stack::{CURVE_POINTS, Kind, curve_energy};
use pradkit_core::units::MEV;
use pradkit_host::draw::{self, Curve, Graph, Map, Palette, Panel, Words};
use pradkit_host::image::Image;
use pradkit_host::quantity::{angle, values};
use pradkit_host::stack::Stack;
use pradkit_host::write::{Folder, merged, pradformat};
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit stack stack.txt --out design --source-distance 8mm
  pradkit stack stack.txt A.tif D.tif F.tif --layers A,D,F --calibration hdv2.csv --channel red \\
      --out layers --source-distance 8mm --detector-distance 8cm
  pradkit fit layers/layer_6.h5 layers/layer_1.h5 --out result

The list has a layer a line, from the front: a film such as HD-V2 or EBT3, or a material and its
thickness, as in `aluminium 13um` or `cr-39 1.5mm`.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("energy", |flag| flag.hide(true)), mut_arg("reference", |flag| flag.hide(true)))]
pub struct Flags {
    /// The list of filters and films, or a design in columns
    stack: PathBuf,
    /// The films' scans, front first; without --calibration they hold grays
    #[arg(value_name = "SCAN")]
    scans: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Which film each scan is, as in 1,4,6 or A,D,F [default: the first ones]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = film, requires = "scans")]
    layers: Vec<usize>,
    /// A calibration in grays for each scan, where the films differ
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        conflicts_with = "calibration",
        requires = "scans"
    )]
    calibrations: Vec<PathBuf>,
    /// A mask for each scan; leave a place empty for none
    #[arg(long, value_name = "LIST", value_parser = paths, conflicts_with = "mask", requires = "scans")]
    masks: Option<List<Option<PathBuf>>>,
    /// Turn each film from x towards y, once its edges are upright, as in 0deg,180deg,-12deg
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(turn, text), allow_hyphen_values = true, requires = "scans")]
    rotate: Option<List<f64>>,
    /// After laying the films edge on edge, move each on to the one before by what they show
    #[arg(long, requires = "scans")]
    align: bool,
    /// Draw no report.png
    #[arg(long)]
    no_plot: bool,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    input: Input,
}

fn turn(text: &str) -> Result<f64, String> {
    if text.trim() == "0" { Ok(0.0) } else { angle(text) }
}

/// An index, from a number or a letter.
fn film(text: &str) -> Result<usize, String> {
    let letter = match text.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => {
            Some(usize::from(letter.to_ascii_uppercase() - b'A'))
        }
        _ => None,
    };
    letter
        .or(text.parse::<usize>().ok().and_then(|number| number.checked_sub(1)))
        .ok_or("give a film's number from 1, or its letter from A".into())
}

/// A row of text for each layer that records.
fn table(stack: &Stack) -> Vec<Vec<String>> {
    let line = |layer: usize| {
        let response = stack.response(layer);
        let time = if response.time > 0.0 { amount(response.time, "s") } else { "-".into() };
        vec![
            format!("{} {}", layer + 1, stack.names[layer]),
            figures(response.energy / MEV, 3),
            figures(response.spread / MEV, 2),
            time,
        ]
    };
    [["layer", "MeV", "FWHM", "crosses at"].map(String::from).into()]
        .into_iter()
        .chain((0..stack.names.len()).map(line))
        .collect()
}

/// The curves in keV a particle, or as chances, after a first column of energies in MeV.
fn curves(stack: &Stack) -> Result<Image> {
    Image::build(CURVE_POINTS, 1 + stack.names.len(), |point, column| match column.checked_sub(1) {
        None => curve_energy(stack.species, point as f64) / MEV,
        Some(layer) => {
            stack.curves.at(layer, point)
                * if stack.kinds[layer] == Kind::Film { 1e3 / MEV } else { 1.0 }
        }
    })
}

fn draw(folder: &mut Folder, stack: &Stack, curves: &Image, films: &[Developed]) -> Result<()> {
    let reach = 1.3
        * (0..stack.names.len())
            .map(|layer| stack.response(layer))
            .map(|own| own.energy + own.spread)
            .fold(0.0, f64::max)
        / MEV;
    let graph = |kind: Kind, label: &str| {
        let curve = |layer: usize| {
            Curve::line(
                "",
                layer % 2,
                curves
                    .data
                    .chunks(curves.columns)
                    .filter(|row| row[0] < reach)
                    .map(|row| [row[0], row[1 + layer], 0.0])
                    .collect(),
            )
        };
        let curves: Vec<_> =
            (0..stack.names.len()).filter(|&layer| stack.kinds[layer] == kind).map(curve).collect();
        (!curves.is_empty()).then(|| {
            Panel::Graph(Graph {
                title: "Each layer's response".into(),
                labels: ["energy before the stack (MeV)".into(), label.into()],
                logarithmic: false,
                shaded: None,
                curves,
            })
        })
    };
    let mut panels: Vec<_> = [
        graph(Kind::Film, "energy absorbed (keV a particle)"),
        graph(Kind::Tracks, "chance of a track"),
    ]
    .into_iter()
    .flatten()
    .collect();
    panels.push(Panel::Words(Words {
        title: "Layers".into(),
        table: table(stack),
        ..Words::default()
    }));
    for Developed { layer, setup, dose, particles, .. } in films {
        let title = |what: &str| {
            format!("Layer {}, {} MeV: {what}", layer + 1, figures(setup.beam.energy / MEV, 3))
        };
        panels.extend([("dose", dose, "Gy"), ("own particles", particles, "counts a pixel")].map(
            |(what, image, unit)| {
                Panel::Map(Map::detector(&title(what), image, setup, Palette::Flux, unit))
            },
        ));
    }
    draw::report(folder, "A stack", if films.is_empty() { panels.len() } else { 4 }, &panels)
}

fn record(stack: &Stack, layer: usize, film: Option<&Developed>) -> Value {
    let response = stack.response(layer);
    let own = json!({
        "layer": layer + 1,
        "name": stack.names[layer],
        "energy_mev": response.energy / MEV,
        "spread_mev": response.spread / MEV,
        "threshold_mev": response.threshold / MEV,
        "time_s": (response.time > 0.0).then_some(response.time),
    });
    let scanned = film.map(|film| {
        json!({
            "particles": film.particles.present().sum::<f64>(),
            "motion": super::doubts::motion(&film.motion),
            "inputs": crate::flags::geometry::record(&film.setup, film.particles.shape()),
        })
    });
    merged(own, scanned.unwrap_or_default())
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let inputs = [&flags.stack]
        .into_iter()
        .chain(&flags.scans)
        .chain(&flags.calibrations)
        .chain(flags.masks.iter().flatten().flatten())
        .chain(flags.input.paths());
    let (mut folder, reading) =
        (Folder::new(&flags.out, "stack", inputs)?, flags.input.reading(&flags.geometry));
    ensure!(
        flags.geometry.energy.is_none() && reading.reference.is_none(),
        "a stack takes no --energy or --reference"
    );
    ensure!(
        flags.geometry.detector_distance.is_none_or(|distance| distance > 0.0),
        "--detector-distance must be positive"
    );
    let stack = Stack::read(
        &flags.stack,
        flags.geometry.species.unwrap_or(Species::PROTON),
        flags.geometry.source_distance.unwrap_or(0.0),
    )?;
    let has_image_flags = flags.input.paths().count() > 0
        || flags.geometry.pixel.is_some()
        || flags.geometry.detector_distance.is_some();
    let mut notes = crate::flags::no_effect([(
        has_image_flags && flags.scans.is_empty(),
        "A flag for images",
        "without scans",
    )]);
    notes.extend(stack.notes.iter().cloned());
    let films =
        if flags.scans.is_empty() { Vec::new() } else { develop(flags, &stack, &mut notes)? };
    let curves = curves(&stack)?;
    let heading: Vec<String> = ["energy_mev".into()]
        .into_iter()
        .chain(stack.kinds.iter().zip(1..).map(|(&kind, number)| {
            format!("layer_{number}_{}", if kind == Kind::Film { "kev" } else { "chance" })
        }))
        .collect();
    folder.csv("response.csv", &heading.iter().map(String::as_str).collect::<Vec<_>>(), &curves)?;
    for Developed { layer, setup, dose, particles, .. } in &films {
        folder.image(&format!("dose_{}", layer + 1), dose, false)?;
        folder.image(&format!("particles_{}", layer + 1), particles, false)?;
        pradformat::named_radiograph(
            &mut folder,
            &format!("layer_{}", layer + 1),
            setup,
            particles,
        )?;
    }
    if !flags.no_plot {
        draw(&mut folder, &stack, &curves, &films)?;
    }
    let layers: Vec<_> = (0..stack.names.len())
        .map(|layer| record(&stack, layer, films.iter().find(|film| film.layer == layer)))
        .collect();
    let scans: Vec<_> = flags.scans.iter().map(|path| path.to_string_lossy()).collect();
    let written = folder.commit(json!({
        "layers": layers,
        "pixel_m": films.first().map(|film| film.setup.pixel_width),
        "warnings": notes,
        "inputs": { "stack": flags.stack.to_string_lossy(), "scans": scans },
    }))?;
    let lines = table(&stack).into_iter().map(|cells| {
        row(
            &cells[0],
            cells[1..].iter().map(|cell| format!("{cell:<9}")).collect::<String>().trim_end(),
        )
    });
    say(&[flags.stack.display().to_string()]
        .into_iter()
        .chain(lines)
        .chain(notes.iter().flat_map(|note| paragraph("note", note)))
        .chain([written])
        .collect::<Vec<_>>());
    Ok(Outcome::Done)
}
