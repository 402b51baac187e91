//! The statistics' report.png.

use crate::draw::{Curve, Graph, Map, Palette, Panel};
use crate::image::Image;
use crate::jobs::shared::imaging::Loaded;
use crate::words::{amount, prefix};
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::pipeline::statistics::{BANDS, MEASURES, Outcome, RINGS, ZONES};
use pradkit_core::units::EV;
use pradkit_core::verdict::Extent;
use std::f64::consts::TAU;

/// The zones that are shown.
const SHOWN: [(usize, &str); 3] =
    [(0, "middle"), (ZONES / 2, "near the edge"), (ZONES - 1, "corners")];
/// The points on an ellipse.
const POINTS: u32 = 96;

/// The values of B_rms and l_B that fit. The ellipses lie in their logarithms.
fn region(found: &Outcome) -> Panel<'static> {
    let length = found.correlation_length;
    let [low, high] = found.b_rms_range;
    let best = (low * high).sqrt();
    let errors = [length.error / length.value, 0.25 * (high / low).ln()];
    let ((metre, per_metre), (tesla, per_tesla)) = (prefix(length.value), prefix(best));
    let point = |across: f64, up: f64| {
        let up =
            found.correlation * across + (1.0 - found.correlation.powi(2)).max(0.0).sqrt() * up;
        [
            length.value * (errors[0] * across).exp() / per_metre,
            best * (errors[1] * up).exp() / per_tesla,
            0.0,
        ]
    };
    let ellipse = |radius: f64| {
        let turns = (0..=POINTS).map(|at| (TAU * f64::from(at) / f64::from(POINTS)).sin_cos());
        turns.map(|(sin, cos)| point(radius * cos, radius * sin)).collect()
    };
    let curves = vec![
        Curve::line("one error", 0, ellipse(1.0)),
        Curve::line("two errors", 2, ellipse(2.0)),
        Curve::dots("", 0, vec![point(0.0, 0.0)]),
    ];
    let title = match found.extent {
        Extent::Unexplained => "The nearest fields, which do not fit",
        Extent::LowerBound => "The weakest fields that fit",
        _ => "The fields that fit",
    };
    let labels = [format!("correlation length ({metre}m)"), format!("B_rms ({tesla}T)")];
    Panel::Graph(Graph::plain(title, labels, curves))
}

/// Some rows of the measures against `place`: the simulated ones as a band, and the true ones as dots.
fn curves(
    name: &str,
    colour: usize,
    rows: &[f64],
    place: impl Fn(f64) -> f64,
    is_logarithm: bool,
) -> [Curve; 2] {
    let points = |column: usize| {
        let point = |(row, index): (&[f64], u32)| {
            let value = if is_logarithm { row[column].exp() } else { row[column] };
            let error = if column == 0 {
                0.0
            } else if is_logarithm {
                value * row[2].tanh()
            } else {
                row[2]
            };
            [place(index.into()), value, error]
        };
        rows.chunks(3).zip(0..).filter(|(row, _)| row[..2] != [0.0; 2]).map(point).collect()
    };
    [Curve::banded(name, colour, points(1)), Curve::dots("", colour, points(0))]
}

pub fn draw(
    folder: &mut Folder,
    (images, examples): (&[Loaded<'_>], &[Image]),
    (found, measures): (&Outcome, &Image),
    words: [Panel<'static>; 2],
) -> Result<()> {
    let energy = |image: &Loaded<'_>| amount(image.setup().beam.energy / EV, "eV");
    let rows = |image: usize, first: usize, count: usize| {
        &measures.data[3 * (image * MEASURES + first)..][..3 * count]
    };
    let side = |band: f64| 2f64.powf(band + 1.0);
    let scale = "side of a square, in pixels after any binning";
    let mut panels = vec![region(found)];
    panels.extend(words);
    let mut rings = Vec::new();
    let mut likeness = Vec::new();
    for (index, (image, example)) in images.iter().zip(examples).enumerate() {
        let map = |title: &str, own| {
            Panel::Map(Map::detector(title, own, image.setup(), Palette::Flux, "counts a pixel"))
        };
        let zones = SHOWN.into_iter().enumerate().flat_map(|(colour, (zone, name))| {
            curves(name, colour, rows(index, RINGS + zone * BANDS, BANDS), side, true)
        });
        let contrast = Graph::plain(
            "Contrast: seen (dots), and simulated",
            [scale, "rms contrast"].map(String::from),
            zones.collect(),
        );
        panels.extend([
            map(&format!("Seen at {}", energy(image)), &image.file.image),
            map("Through another field of these statistics", example),
            Panel::Graph(Graph { logarithmic: true, ..contrast }),
        ]);
        let radius = |ring: f64| (ring + 0.5) / (RINGS - 1) as f64;
        rings.extend(curves(&energy(image), index, rows(index, 0, RINGS), radius, true));
        let alike = rows(index, MEASURES - BANDS, BANDS);
        if alike[0] != 0.0 {
            let name = format!("{} with {}", energy(&images[index - 1]), energy(image));
            likeness.extend(curves(&name, index, alike, side, false));
        }
    }
    let labels =
        ["distance from the middle, in half frames", "flux over its mean"].map(String::from);
    panels.push(Panel::Graph(Graph::plain("Flux: seen (dots), and simulated", labels, rings)));
    if !likeness.is_empty() {
        let labels = [scale, "correlation"].map(String::from);
        panels.push(Panel::Graph(Graph::plain(
            "Likeness: seen (dots), and simulated",
            labels,
            likeness,
        )));
    }
    folder.report("The statistics of a random field", 3, &panels)
}
