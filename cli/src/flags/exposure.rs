//! An image with its set-up.

use super::geometry;
use crate::terminal::{figures, paragraph, row};
use anyhow::{Result, ensure};
use pradkit_core::Setup;
use pradkit_core::reconstruct::Images;
use pradkit_core::remedy::{self, Motion};
use pradkit_host::image::Image;
use pradkit_host::load::InPlace;
use pradkit_host::read::Radiograph;
use pradkit_host::write::merged;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Excluded pixels are NaN.
pub struct Exposure {
    pub path: PathBuf,
    pub file: Radiograph,
    /// If this is present, the file's arrays have no data of their own.
    pub in_place: Option<InPlace>,
    pub field_free: Option<Image>,
    pub setup: Setup,
    /// The other files that went into it.
    pub companions: Value,
}

/// What was read, for the terminal.
pub fn describe(path: &Path, file: &Radiograph) -> Vec<String> {
    let Image { rows, columns, data } = &file.image;
    let (least, most, sum, live) = file.image.present().fold(
        (f64::INFINITY, f64::NEG_INFINITY, 0.0, 0),
        |(least, most, sum, live), value| {
            (value.min(least), value.max(most), sum + value, live + 1)
        },
    );
    let mut lines = vec![format!("{}: {}, {columns} × {rows} pixels", path.display(), file.format)];
    if live > 0 {
        lines.push(row(
            "values",
            format!(
                "{} to {}, mean {}",
                figures(least, 6),
                figures(most, 6),
                figures(sum / live as f64, 6)
            ),
        ));
    }
    lines.extend(
        (live < data.len()).then(|| row("excluded", format!("{} pixels", data.len() - live))),
    );
    lines.extend(file.reference.as_ref().map(|_| row("reference", "given")));
    lines.extend(file.notes.iter().flat_map(|note| paragraph("note", note)));
    lines
}

impl Exposure {
    pub fn images(&self) -> Images<'_> {
        if let Some(images) = self.in_place.as_ref().and_then(InPlace::images) {
            return images;
        }
        let mut images = Images::new(self.file.image.view());
        images.reference = self.file.reference.as_ref().map(Image::view);
        images
    }

    /// Undoes a motion, and resamples on to another exposure's grid in the object plane.
    pub fn lay_on(&mut self, other: &Self, motion: Motion) -> Result<()> {
        let (own, wanted) = (self.setup.object_pixel(), other.setup.object_pixel());
        let [rows, columns] = other.file.image.shape();
        let ratios = [0, 1].map(|axis| wanted[axis] / own[axis]);
        let same_grid = self.file.image.shape() == [rows, columns]
            && ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-3);
        if same_grid && motion == Motion::default() {
            return Ok(());
        }
        let name = self.path.display();
        ensure!(
            (ratios[0] / ratios[1] - 1.0).abs() < 1e-3,
            "{name} has pixels of another shape than the first image"
        );
        let is_rescaled = ratios.iter().any(|ratio| (ratio - 1.0).abs() >= 1e-3);
        ensure!(
            same_grid || is_rescaled,
            "{name} has {} × {} pixels of the same size as the first image's {columns} × {rows}; crop both to one frame",
            self.file.image.columns,
            self.file.image.rows
        );
        let motion = Motion::new(
            motion.shift.map(|shift| shift * ratios[0]),
            motion.turn,
            (1.0 + motion.zoom) * ratios[0] - 1.0,
        );
        for image in
            [Some(&mut self.file.image), self.file.reference.as_mut()].into_iter().flatten()
        {
            let mut moved = Image::zeros(rows, columns)?;
            remedy::move_image(&self.setup, &motion, image.view(), moved.view_mut())?;
            *image = moved;
        }
        if is_rescaled {
            [self.setup.pixel_width, self.setup.pixel_height] =
                wanted.map(|side| side * self.setup.magnification());
            self.file
                .notes
                .push("It is resampled on to the first image's grid, centre on centre.".into());
        }
        Ok(())
    }

    pub fn describe(&self) -> Vec<String> {
        [describe(&self.path, &self.file), geometry::describe(&self.setup)].concat()
    }

    /// The inputs as they were understood.
    pub fn record(&self) -> Value {
        let record = json!({
            "image": self.path.to_string_lossy(),
            "format": self.file.format,
            "notes": self.file.notes,
        });
        merged(
            merged(record, self.companions.clone()),
            geometry::record(&self.setup, self.file.image.shape()),
        )
    }
}
