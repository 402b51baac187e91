//! What a FLASH run's settings say of one detector: its beams, its distances and its axes.

use super::settings::Sections;
use crate::read::{Hints, Order, Radiograph};
use crate::words::figures;
use anyhow::Result;
use pradkit_core::units::{CM, MEV};
use std::path::Path;

const RECORDED_BY: &str = "recorded by detector number";

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// The global axis that a unit vector lies along, if any does.
fn along(vector: Vector) -> Option<usize> {
    vector.iter().position(|part| part.abs() > 0.9999)
}

fn name(vector: Vector) -> String {
    match along(vector) {
        Some(axis) => {
            format!("{}{}", if vector[axis] > 0.0 { '+' } else { '−' }, ['x', 'y', 'z'][axis])
        }
        None => format!("({})", vector.map(|part| figures(part + 0.0, 3)).join(", ")),
    }
}

#[derive(Default)]
pub struct Run {
    detectors: Sections,
    beams: Sections,
    detector: [usize; 1],
    /// The beams that it records.
    recorded: Vec<usize>,
}

impl Run {
    pub fn read(path: &Path, base: &str, detector: usize) -> Result<Self> {
        let beside = |ending: &str| path.with_file_name(format!("{base}{ending}"));
        let detectors = Sections::read(
            &["ProtonImagingDetectors.txt", "ProtonDetectorsPrint.txt"].map(beside),
            "PROTON DETECTOR NR",
        )?;
        let beams = Sections::read(&[beside("ProtonBeamsPrint.txt")], "PROTON BEAM NR")?;
        let mut recorded = beams.numbers();
        recorded.retain(|&beam| {
            beams.get(&[beam], RECORDED_BY).is_none_or(|number| number == detector as f64)
        });
        Ok(Self { detectors, beams, detector: [detector], recorded })
    }

    /// The detector's side, in metres.
    pub fn side(&self) -> Option<f64> {
        self.detectors.get(&self.detector, "Detector square side length").map(|side| side * CM)
    }

    fn length(&self) -> Option<f64> {
        self.detectors
            .get(&self.detector, "Detector distance from beam capsule center")
            .map(|length| length * CM)
    }

    /// The radius of the beam's cone on the detector.
    pub fn radius(&self) -> Option<f64> {
        Some(self.length()? * (0.5 * self.beams.get(&self.recorded, "Beam aperture angle")?).tan())
    }

    /// Fills in what is stated, and asks for the energy if beams of several reach the detector.
    pub fn describe(&self, hints: &Hints, found: &mut Radiograph) {
        let near = self
            .beams
            .get(&self.recorded, "Distance capsule center --> target center")
            .map(|near| near * CM);
        found.stated.source_distance = near;
        found.stated.detector_distance = self.length().zip(near).map(|(far, near)| far - near);
        found.stated.energy =
            self.beams.get(&self.recorded, "Proton energy").map(|energy| energy * MEV);
        let energies: Vec<String> = self
            .recorded
            .iter()
            .filter_map(|&beam| self.beams.get(&[beam], "Proton energy"))
            .map(|mev| figures(mev, 4))
            .collect();
        if found.stated.energy.is_none() && energies.len() > 1 {
            let list = energies.join(" and ");
            found.note(format!("Beams of {list} MeV land on this detector, and the list does not tell them apart. The image mixes them, so no one energy gives its field truly."));
            if !hints.has_energy {
                found.ask(
                    "--energy",
                    format!("beams of {list} MeV land on this detector, and its list mixes them"),
                );
            }
        }
    }

    /// What makes the image right-handed with the beam, and a note that names its axes. Where the
    /// detector lies along the global axes, the image follows them.
    pub fn order(&self) -> (Order, String) {
        let axis = |name: &str| {
            self.detectors.vector(&self.detector, &format!("{name} unit vector local *-coordinate"))
        };
        let Some((x, y)) = axis("Axis X").zip(axis("Axis Y")) else {
            let note = "The detector's axes are not stated. FLASH's make a mirror image where the detector faces along the beam, so x is reversed.";
            return (Order { flip_x: true, ..Order::default() }, note.into());
        };
        let place =
            |name: &str| self.beams.vector(&self.recorded, &format!("{name} global *-coordinate"));
        let aim = place("Target")
            .zip(place("Capsule center"))
            .map(|(to, from)| [0, 1, 2].map(|i| to[i] - from[i]));
        let normal = cross(y, x);
        let beam = if aim.is_some_and(|aim| dot(aim, normal) < 0.0) {
            normal.map(|part| -part)
        } else {
            normal
        };
        let up = along(beam)
            .filter(|_| along(y).is_some())
            .map_or(y, |axis| [0, 1, 2].map(|i| f64::from(i == (axis + 2) % 3)));
        let across = cross(up, beam);
        let transpose = dot(up, y).abs() < 0.5;
        let (x, y) = if transpose { (y, x) } else { (x, y) };
        let note = format!(
            "The image's x lies along the global {}, and its y along {}, which is right-handed with the beam.",
            name(across),
            name(up)
        );
        (Order { transpose, flip_x: dot(across, x) < 0.0, flip_y: dot(up, y) < 0.0 }, note)
    }
}
