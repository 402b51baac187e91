//! `pradkit stack`.

mod develop;
mod request;

pub use request::Request;

use crate::draw::{Curve, Graph, Map, Palette, Panel, Words};
use crate::image::Image;
use crate::jobs::job::{Context, Images, Job, Outcome};
use crate::jobs::shared::geometry::Geometry;
use crate::jobs::shared::tables;
use crate::load::Reading;
use crate::note::{Note, no_effect, texts};
use crate::report::records::{MotionRecord, SetupRecord, positive};
use crate::settings::{Entry, FILE, Layer, Table, Value};
use crate::stack::Stack;
use crate::words::{amount, figures, paragraph, tabled};
use crate::write::{Folder, pradformat};
use anyhow::{Result, ensure};
use develop::{Developed, develop};
use pradkit_core::Species;
use pradkit_core::stack::{CURVE_POINTS, Kind, curve_energy};
use pradkit_core::units::MEV;
use serde::Serialize;

const EXAMPLES: &str = "\
Examples:
  pradkit stack stack.txt --out design --source-distance 8mm
  pradkit stack stack.txt A.tif D.tif F.tif --layers A,D,F --calibration hdv2.csv --channel red \\
      --out layers --source-distance 8mm --detector-distance 8cm
  pradkit fit --shot layers/shot.toml --out result

The list has a layer a line, from the front: a film such as HD-V2 or EBT3, or a material and its
thickness, as in `aluminium 13um` or `cr-39 1.5mm`.";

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
            Panel::Graph(Graph::plain(
                "Each layer's response",
                ["energy before the stack (MeV)".into(), label.into()],
                curves,
            ))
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
    folder.report("A stack", if films.is_empty() { panels.len() } else { 4 }, &panels)
}

#[derive(Serialize)]
pub struct ScanRecord {
    pub particles: f64,
    pub motion: MotionRecord,
    pub inputs: SetupRecord,
}

#[derive(Serialize)]
pub struct LayerRecord {
    pub layer: usize,
    pub name: String,
    pub energy_mev: f64,
    pub spread_mev: f64,
    pub threshold_mev: f64,
    pub time_s: Option<f64>,
    #[serde(flatten)]
    pub scan: Option<ScanRecord>,
}

#[derive(Serialize)]
pub struct Inputs {
    pub stack: String,
    pub scans: Vec<String>,
}

#[derive(Serialize)]
pub struct Summary {
    pub layers: Vec<LayerRecord>,
    pub pixel_m: Option<f64>,
    pub warnings: Vec<String>,
    pub inputs: Inputs,
}

fn record(stack: &Stack, layer: usize, films: &[Developed]) -> LayerRecord {
    let response = stack.response(layer);
    LayerRecord {
        layer: layer + 1,
        name: stack.names[layer].clone(),
        energy_mev: response.energy / MEV,
        spread_mev: response.spread / MEV,
        threshold_mev: response.threshold / MEV,
        time_s: positive(response.time),
        scan: films.iter().find(|film| film.layer == layer).map(|film| ScanRecord {
            particles: film.particles.present().sum(),
            motion: film.motion.into(),
            inputs: SetupRecord::new(&film.setup, film.particles.shape()),
        }),
    }
}

fn write(folder: &mut Folder, stack: &Stack, films: &[Developed]) -> Result<()> {
    let curves = curves(stack)?;
    let column = |(&kind, number): (&Kind, usize)| {
        format!("layer_{number}_{}", if kind == Kind::Film { "kev" } else { "chance" })
    };
    let heading: Vec<String> =
        ["energy_mev".into()].into_iter().chain(stack.kinds.iter().zip(1..).map(column)).collect();
    folder.csv("response.csv", &heading.iter().map(String::as_str).collect::<Vec<_>>(), &curves)?;
    for Developed { layer, setup, dose, particles, spectrum, .. } in films {
        let number = layer + 1;
        folder.image(&format!("dose_{number}"), dose, false)?;
        folder.image(&format!("particles_{number}"), particles, false)?;
        folder.csv(
            &format!("spectrum_{number}.csv"),
            &["energy_mev", "share"],
            &tables::in_units(spectrum, &[MEV, 1.0], Some(1)),
        )?;
        pradformat::layer(folder, Some(number), setup, particles)?;
    }
    draw(folder, stack, &curves, films)
}

/// The settings with which `fit` takes the layers, fastest first.
fn for_fit(films: &[Developed]) -> Layer {
    let entry = |key: &str, text: String| Entry::flag(key, vec![Value::Text(text)]);
    let image = |film: &Developed| {
        let number = film.layer + 1;
        Table(vec![
            entry(FILE, format!("layer_{number}.h5")),
            entry("spectrum", format!("spectrum_{number}.csv")),
        ])
    };
    Layer { common: Table::default(), images: films.iter().rev().map(image).collect() }
}

impl Job for Request {
    const NAME: &str = "stack";
    const ABOUT: &str = "Give a film stack's energies and, from its scans, each layer's particles";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Together;
    const IMAGE_HELP: [&str; 2] =
        ["SCAN", "The films' scans, front first; without --calibration they hold grays"];
    const WITHOUT: &str = "energy reference centre offset gain reference-gain spectrum emission source-radius source-fwhm foil direction up fail-on-doubt";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let Geometry { source_distance, detector_distance, species, pixel, .. } = self.geometry;
        ensure!(
            detector_distance.is_none_or(|distance| distance > 0.0),
            "--detector-distance must be positive"
        );
        let stack = Stack::read(
            &self.stack,
            species.unwrap_or(Species::PROTON),
            source_distance.unwrap_or(0.0),
        )?;
        let Reading { mask, calibration, .. } = self.input.reading(&self.geometry);
        let is_for_images = !mask.is_empty()
            || calibration.is_some()
            || pixel.is_some()
            || detector_distance.is_some();
        let mut notes = no_effect([(
            is_for_images && self.scans.is_empty(),
            "A flag for images",
            "without scans",
        )]);
        notes.extend(stack.notes.iter().map(|text| Note::new("stack", text)));
        let mut films = Vec::new();
        if !self.scans.is_empty() {
            let _spinner = watcher.start("developing", None);
            films = develop(self, &stack, &mut notes)?;
        }
        write(folder, &stack, &films)?;
        let summary = Summary {
            layers: (0..stack.names.len()).map(|layer| record(&stack, layer, &films)).collect(),
            pixel_m: films.first().map(|film| film.setup.pixel_width),
            warnings: texts(&notes),
            inputs: Inputs {
                stack: self.stack.to_string(),
                scans: self.scans.iter().map(|scan| scan.image.file.to_string()).collect(),
            },
        };
        let lines = [self.stack.to_string()]
            .into_iter()
            .chain(table(&stack).iter().map(|cells| tabled(cells, 9)))
            .chain(notes.iter().flat_map(|note| paragraph("note", &note.text)))
            .collect();
        let next = (!films.is_empty()).then(|| ("fit", for_fit(&films)));
        Ok(Outcome { next, ..Outcome::new(summary, lines, notes) })
    }
}
