//! How a field depends on direction: in words, in JSON and as a picture.

use crate::draw::{Map, Palette, Panel, Plane};
use crate::image::Image;
use crate::note::Note;
use crate::quantity::angle;
use crate::settings::*;
use crate::words::{amount, fact, figures};
use anyhow::Result;
use pradkit_core::Setup;
use pradkit_core::analysis::spectrum::{Anisotropy, Symmetry};
use serde::Serialize;
use std::f64::consts::TAU;

/// The most modes along a side of the spectrum that is written.
const MOST_MODES: usize = 1025;
/// The picture reaches the wavenumber that holds this share of B_rms², over so many decades of power.
const SHOWN_SHARE: f64 = 0.9;
const DECADES: f64 = 4.0;

fn symmetry(text: &str) -> Result<Symmetry, String> {
    if text.trim() == "auto" { Ok(Symmetry::Auto) } else { angle(text).map(Symmetry::About) }
}

settings! {
    pub struct Symmetric under "Analysis" {
        /// For B_rms, take the turbulence as symmetric about this direction in the image, from +x towards +y; `auto` is that of the strongest field
        pub symmetry_axis: Option<Symmetry> = value("ANGLE", symmetry).requires("depth"),
    }
}

#[derive(Serialize)]
pub struct AnisotropyRecord {
    pub ratio: f64,
    pub angle_rad: f64,
    pub significant: bool,
    pub chance_ratio: f64,
    pub length_along_m: f64,
    pub length_across_m: f64,
    pub symmetry_axis_rad: Option<f64>,
    /// Between the columns of spectrum_2d.npy, and between its rows.
    pub k_step_rad_per_m: [f64; 2],
}

/// The spectrum in two dimensions, in T²·m⁴.
pub struct Spectrum2d {
    pub power: Image,
    steps: [f64; 2],
}

impl Spectrum2d {
    /// Room for that of a region of this `shape`.
    pub fn new(setup: &Setup, shape @ [rows, columns]: [usize; 2]) -> Result<Self> {
        let [shown_rows, shown_columns] =
            shape.map(|side| (side.saturating_sub(1) / 2 * 2 + 1).min(MOST_MODES));
        let [width, height] = setup.object_pixel();
        Ok(Self {
            power: Image::zeros(shown_rows, shown_columns)?,
            steps: [TAU / (width * columns as f64), TAU / (height * rows as f64)],
        })
    }

    pub fn record(&self, found: &Anisotropy) -> AnisotropyRecord {
        AnisotropyRecord {
            ratio: found.ratio,
            angle_rad: found.angle,
            significant: found.significant,
            chance_ratio: found.chance_ratio,
            length_along_m: found.lengths[0],
            length_across_m: found.lengths[1],
            symmetry_axis_rad: found.axis,
            k_step_rad_per_m: self.steps,
        }
    }

    /// The logarithm of the power over its peak, as far out as it matters.
    pub fn shown(&self) -> Result<Image> {
        let Image { rows, columns, data } = &self.power;
        let middle = [columns / 2, rows / 2];
        let mut rings = vec![0.0; rows + columns];
        let step = self.steps[0].max(self.steps[1]);
        for (at, power) in data.iter().enumerate() {
            let [x, y] = [(0, at % columns), (1, at / columns)]
                .map(|(axis, index)| index.abs_diff(middle[axis]) as f64 * self.steps[axis] / step);
            rings[x.max(y).ceil() as usize] += power * (x * x + y * y).sqrt();
        }
        let mut left = SHOWN_SHARE * rings.iter().sum::<f64>();
        let is_enough = |ring: &f64| {
            left -= ring;
            left <= 0.0
        };
        let reach = 1.4 * rings.iter().position(is_enough).unwrap_or(0).max(4) as f64 * step;
        let [across, up] =
            [0, 1].map(|axis| ((reach / self.steps[axis]) as usize).min(middle[axis]));
        let peak = data.iter().fold(f64::MIN_POSITIVE, |peak, own| own.max(peak));
        Image::build(2 * up + 1, 2 * across + 1, |row, column| {
            let power = self.power.at(middle[1] - up + row, middle[0] - across + column);
            (power.max(0.0) / peak).log10().max(-DECADES)
        })
    }

    pub fn panel<'a>(&self, shown: &'a Image) -> Panel<'a> {
        Panel::Map(Map {
            pixel: self.steps.map(|step| 1e-3 * step),
            plane: Plane::Chart(["kx in the object plane (rad/mm)", "ky (rad/mm)"]),
            ..Map::new(
                "Spectrum of ∫B dz in two dimensions",
                shown,
                Palette::Decades,
                "log₁₀ of the power over its peak",
            )
        })
    }
}

fn degrees(angle: f64) -> String {
    format!("{:.0}°", angle.to_degrees())
}

pub fn facts(found: &Anisotropy) -> Vec<Vec<String>> {
    let ratio = figures(found.ratio, 2);
    if !found.significant {
        return vec![fact("anisotropy", format!("{ratio} to 1, which chance could give"))];
    }
    let [along, across] = found.lengths.map(|length| amount(length, "m"));
    vec![
        fact("anisotropy", format!("{ratio} to 1, along {} from x", degrees(found.angle))),
        fact("  its lengths", format!("{along} along, {across} across")),
    ]
}

/// What B_rms assumes, or that its assumption fails.
pub fn note(found: &Anisotropy) -> Option<Note> {
    if let Some(axis) = found.axis {
        let text = format!(
            "B_rms assumes turbulence that is symmetric about {} from x, an axis in the image's plane, with both polarisations equally strong. The spectrum's table is still the isotropic one.",
            degrees(axis)
        );
        return Some(Note::new("symmetry", text));
    }
    let text = format!(
        "The field is {} times stronger along {} from x than across it, so the isotropic B_rms does not hold. If it is symmetric about that direction, give --symmetry-axis auto.",
        figures(found.ratio, 2),
        degrees(found.angle)
    );
    found.significant.then(|| Note::new("anisotropic", text))
}

/// The end of a verdict's sentence, which gives B_rms unless its assumption fails.
pub fn quoted(b_rms: &str, found: Option<Anisotropy>) -> String {
    match found {
        Some(Anisotropy { axis: Some(axis), .. }) => {
            format!(", and B_rms is {b_rms}, if the turbulence is symmetric about {}", degrees(axis))
        }
        Some(Anisotropy { significant: true, .. }) => {
            ". The field prefers one direction, so the isotropic B_rms does not hold; see --symmetry-axis".into()
        }
        _ => format!(", and B_rms is {b_rms}"),
    }
}
