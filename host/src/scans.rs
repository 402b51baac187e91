//! From a stack's scans to doses that lie on each other.

use crate::image::{Image, workspace};
use crate::load::{Reading, require_for};
use crate::read::Radiograph;
use anyhow::{Context, Result, ensure};
use pradkit_core::remedy::{self, Motion};
use pradkit_core::stack::{Outline, find_film};
use pradkit_core::units::MEV;
use pradkit_core::{Beam, ErrorKind, Setup};
use std::path::Path;

/// The share of its shorter side that is trimmed from each edge of a film, where cutting has marked it.
const TRIM: f64 = 0.025;
/// Films that differ in size by more than this share were not cut alike.
const ALIKE: f64 = 0.1;
/// A film is matched among turns of up to this many radians either way.
const MOST_TURN: f64 = 0.55;

pub struct Scan {
    /// Its image holds the dose.
    pub file: Radiograph,
    /// None if the file holds doses already, or if it is all film.
    pub outline: Option<Outline>,
    /// By how much it is to be turned from x towards y, in radians, once its edges are upright.
    pub turn: f64,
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
                return Ok(Self { file, outline: None, turn: 0.0 });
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
            Ok(Self { file, outline, turn: 0.0 })
        };
        read().with_context(|| path.display().to_string())
    }

    fn size(&self) -> [f64; 2] {
        let mut size = self.outline.map_or(
            [self.file.image.columns as f64, self.file.image.rows as f64],
            |outline| {
                outline.size.map(|side| side - 2.0 * TRIM * outline.size[0].min(outline.size[1]))
            },
        );
        size.rotate_left(usize::from(self.turn.sin().abs() > self.turn.cos().abs()));
        size
    }

    /// Where its edges put it.
    fn motion(&self) -> Motion {
        let (centre, turn) = self.outline.map_or(([0.0; 2], 0.0), |own| (own.centre, own.turn));
        Motion::new(centre, turn - self.turn.sin().atan2(self.turn.cos()), 0.0)
    }

    /// Its dose on a frame of some shape. Moving keeps the flux, but a dose is a density.
    fn moved(&self, motion: &Motion, [rows, columns]: [usize; 2]) -> Result<Image> {
        let mut result = Image::zeros(rows, columns)?;
        remedy::move_image(&square(), motion, self.file.image.view(), result.view_mut())?;
        result.data.iter_mut().for_each(|dose| *dose /= (1.0 + motion.zoom).powi(2));
        Ok(result)
    }
}

/// Where a scan lies, so as to match the dose `before` it; `None` if they have too little in common.
fn matched(scan: &Scan, before: &Image) -> Result<Option<Motion>> {
    let (motion, shape @ [rows, columns]) = (scan.motion(), before.shape());
    let mut room = workspace(remedy::register_turned_workspace_size(rows, columns))?;
    let own = scan.moved(&motion, shape)?;
    let found =
        match remedy::register_turned(&square(), before.view(), own.view(), MOST_TURN, &mut room) {
            Err(error) if error.kind() == ErrorKind::TooFewPixels => return Ok(None),
            found => found?,
        };
    let ((sin, cos), [x, y]) = (motion.turn.sin_cos(), found.shift);
    let shift = [motion.shift[0] + cos * x - sin * y, motion.shift[1] + sin * x + cos * y];
    Ok(Some(Motion::new(shift, motion.turn + found.turn, found.zoom)))
}

/// The least and the greatest width and height of some films.
fn extremes(scans: &[Scan]) -> [[f64; 2]; 2] {
    [f64::min, f64::max].map(|pick| {
        let sizes = scans.iter().map(Scan::size);
        sizes.reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    })
}

/// Whether films are so alike in size that their edges can align them.
pub fn are_cut_alike(scans: &[Scan]) -> bool {
    let [least, most] = extremes(scans);
    (0..2).all(|axis| most[axis] < (1.0 + ALIKE) * least[axis])
}

/// A film that has been laid on the others.
pub struct Laid {
    pub dose: Image,
    /// Where it lay in its scan.
    pub motion: Motion,
    /// Whether what it shows was to place it, and could not.
    pub is_unmatched: bool,
}

/// Cuts each film out upright, centre on centre, to the size that all share. With `by_features`,
/// each is then moved on to the one before, if it can be.
pub fn lay(scans: &[Scan], by_features: bool) -> Result<Vec<Laid>> {
    let [least, most] = extremes(scans);
    ensure!(
        by_features || are_cut_alike(scans),
        "the films measure from {:.0} × {:.0} to {:.0} × {:.0} pixels, so their edges cannot align them; give --align, and --rotate for any that lies another way round",
        least[0],
        least[1],
        most[0],
        most[1]
    );
    let (shape, mut layers) = ([least[1] as usize, least[0] as usize], Vec::<Laid>::new());
    for (scan, number) in scans.iter().zip(1..) {
        let before = layers.last().filter(|_| by_features);
        let found = before.map(|before| matched(scan, &before.dose)).transpose();
        let found = found.with_context(|| format!("scan {number}"))?;
        let motion = found.flatten().unwrap_or(scan.motion());
        layers.push(Laid {
            dose: scan.moved(&motion, shape)?,
            motion,
            is_unmatched: found == Some(None),
        });
    }
    Ok(layers)
}

/// [`lay`], for films that must all match. Returns the doses, and where each lay in its scan.
pub fn align(scans: &[Scan], by_features: bool) -> Result<Vec<(Image, Motion)>> {
    let pair = |(laid, number): (Laid, usize)| {
        ensure!(!laid.is_unmatched, "scan {number} shares no feature with the one before");
        Ok((laid.dose, laid.motion))
    };
    lay(scans, by_features)?.into_iter().zip(1..).map(pair).collect()
}
