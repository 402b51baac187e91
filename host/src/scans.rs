//! From a stack's scans to doses that lie on each other.

use crate::image::{Image, workspace};
use crate::load::{Reading, require_for};
use crate::read::Radiograph;
use anyhow::{Context, Result, ensure};
use pradkit_core::remedy::{self, Motion};
use pradkit_core::stack::{Outline, find_film};
use pradkit_core::units::MEV;
use pradkit_core::{Beam, Setup};
use std::path::Path;

/// The share of its shorter side that is trimmed from each edge of a film, where cutting has marked it.
const TRIM: f64 = 0.025;
/// Films that differ in size by more than this share were not cut alike.
const ALIKE: f64 = 0.1;

pub struct Scan {
    /// Its image holds the dose.
    pub file: Radiograph,
    /// None if the file holds doses already, or if it is all film.
    pub outline: Option<Outline>,
}

/// Only the square pixels of this set-up are used.
fn square() -> Setup {
    Setup::new(1.0, 1.0, 1.0, Beam::protons(MEV))
}

/// The scanner's bed, if the scan shows any: the lightest value that is common on its border.
fn bed(raw: &Radiograph, stated: Option<f64>) -> Option<f64> {
    let Image { rows, columns, .. } = raw.image;
    let across =
        (0..columns).flat_map(|column| [raw.image.at(0, column), raw.image.at(rows - 1, column)]);
    let mut border: Vec<f64> = across
        .chain((0..rows).flat_map(|row| [raw.image.at(row, 0), raw.image.at(row, columns - 1)]))
        .filter(|value| !value.is_nan())
        .collect();
    border.sort_by(f64::total_cmp);
    border
        .get(border.len() * 9 / 10)
        .copied()
        .filter(|&level| level > 0.85 * raw.full_scale.or(stated).unwrap_or(f64::MAX))
}

impl Scan {
    pub fn read(path: &Path, reading: &Reading) -> Result<Self> {
        let read = || {
            let (file, _) = reading.read(path)?;
            require_for(&file)?;
            ensure!(!file.colour, "it is a colour scan, so give --calibration");
            if reading.calibration.is_none() {
                return Ok(Self { file, outline: None });
            }
            let mut raw =
                Reading { calibration: None, mask: None, ..reading.clone() }.read(path)?.0;
            let binned = reading.arrangement.binned();
            let full = raw.full_scale.filter(|_| raw.white_is_zero);
            raw.image.data.iter_mut().for_each(|value| {
                *value = full.map_or(*value / binned, |full| full - *value / binned)
            });
            let outline = bed(&raw, reading.white)
                .map(|white| find_film(raw.image.view(), white))
                .transpose()?;
            Ok(Self { file, outline })
        };
        read().with_context(|| path.display().to_string())
    }

    fn size(&self) -> [f64; 2] {
        self.outline.map_or(
            [self.file.image.columns as f64, self.file.image.rows as f64],
            |outline| {
                outline.size.map(|side| side - 2.0 * TRIM * outline.size[0].min(outline.size[1]))
            },
        )
    }
}

fn moved(image: &Image, motion: &Motion, [rows, columns]: [usize; 2]) -> Result<Image> {
    let mut result = Image::zeros(rows, columns)?;
    remedy::move_image(&square(), motion, image.view(), result.view_mut())?;
    Ok(result)
}

/// Cuts each film out upright, centre on centre, to the size that all share. With `by_features`,
/// each is then moved on to the one before. Returns the doses, and where each lay in its scan.
pub fn align(scans: &[Scan], by_features: bool) -> Result<Vec<(Image, Motion)>> {
    let sizes = || scans.iter().map(Scan::size);
    let [least, most] = [f64::min, f64::max].map(|pick| {
        sizes().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    });
    ensure!(
        by_features || (0..2).all(|axis| most[axis] < (1.0 + ALIKE) * least[axis]),
        "the films measure from {:.0} × {:.0} to {:.0} × {:.0} pixels, so their edges cannot align them; lay them the same way round, or give --align",
        least[0],
        least[1],
        most[0],
        most[1]
    );
    let (shape, mut layers) =
        ([least[1] as usize, least[0] as usize], Vec::<(Image, Motion)>::new());
    for (scan, number) in scans.iter().zip(1..) {
        let mut motion = scan
            .outline
            .map_or(Motion::default(), |outline| Motion::new(outline.centre, outline.turn, 0.0));
        let mut image = moved(&scan.file.image, &motion, shape)?;
        if let Some((before, _)) = layers.last().filter(|_| by_features) {
            let mut room = workspace(remedy::register_workspace_size(shape[0], shape[1]))?;
            let found = remedy::register(&square(), before.view(), image.view(), &mut room)
                .with_context(|| format!("scan {number}"))?;
            let ((sin, cos), [x, y]) = (motion.turn.sin_cos(), found.shift);
            motion = Motion::new(
                [motion.shift[0] + cos * x - sin * y, motion.shift[1] + sin * x + cos * y],
                motion.turn + found.turn,
                found.zoom,
            );
            // Moving keeps the flux, but a dose is a density.
            image = moved(&scan.file.image, &motion, shape)?;
            image.data.iter_mut().for_each(|dose| *dose /= (1.0 + found.zoom).powi(2));
        }
        layers.push((image, motion));
    }
    Ok(layers)
}
