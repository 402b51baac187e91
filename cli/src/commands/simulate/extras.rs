//! What `simulate` writes on request: a stack's layers, and the exact fields.

use super::expose::deflection;
use crate::commands::views;
use anyhow::Result;
use pradkit_core::Setup;
use pradkit_core::analysis::energies::{self, Parts};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::stack::Kind;
use pradkit_core::units::EV;
use pradkit_host::image::Image;
use pradkit_host::stack::Stack;
use pradkit_host::write::Folder;

/// Writes each layer's dose in grays, or its tracks. Returns their titles, images and units.
pub fn stack(
    folder: &mut Folder,
    setup: &Setup,
    stack: &Stack,
    layers: Vec<Image>,
) -> Result<Vec<(String, Image, &'static str)>> {
    let write = |(layer, mut image): (usize, Image)| {
        let (response, [width, height]) = (stack.response(layer), setup.pixel());
        let (stem, unit, factor) = if stack.kinds[layer] == Kind::Film {
            ("dose", "Gy", EV / (width * height * response.areal_density))
        } else {
            ("tracks", "tracks a pixel", 1.0)
        };
        image.data.iter_mut().for_each(|value| *value *= factor);
        folder.image(&format!("{stem}_{}", layer + 1), &image, false)?;
        Ok((
            format!(
                "Layer {}, at {}",
                layer + 1,
                crate::terminal::amount(response.energy / EV, "eV")
            ),
            image,
            unit,
        ))
    };
    layers.into_iter().enumerate().map(write).collect()
}

/// Writes ∫B dz and any ∫E dz along the undeflected rays. Two speeds tell the two apart.
pub fn exact_fields(
    folder: &mut Folder,
    (scene, is_electric): (&[u8], bool),
    shot: &Shot<'_>,
    shape @ [rows, columns]: [usize; 2],
    csv: bool,
) -> Result<()> {
    let mut placed = *shot;
    placed.setup.centre = shot.detector_offset;
    let shot = &placed;
    let mut slow = *shot;
    slow.setup.beam.energy =
        (shot.setup.beam.energy / 9.0).min(0.01 * shot.setup.beam.species.mass * 9e16);
    let angles = [
        deflection(scene, shot, Route::Straight, shape)?,
        deflection(scene, &slow, Route::Straight, shape)?,
    ];
    let (mut magnetic, mut electric) = (Image::pair(rows, columns)?, Image::pair(rows, columns)?);
    let parts = Parts {
        magnetic: magnetic.each_mut().map(Image::view_mut),
        electric: electric.each_mut().map(Image::view_mut),
    };
    energies::separate([&shot.setup, &slow.setup], angles.each_ref().map(views), &parts)?;
    let images = magnetic.iter().chain(electric.iter().filter(|_| is_electric));
    images
        .zip(["bx", "by", "ex", "ey"])
        .try_for_each(|(image, stem)| folder.image(stem, image, csv))
}
