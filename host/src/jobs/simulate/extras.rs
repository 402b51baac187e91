//! What `simulate` writes on request: a stack's layers, and the exact fields.

use super::expose::deflection;
use super::summary::Caustics;
use crate::image::{Image, views, workspace};
use crate::jobs::job::Context;
use crate::report::records::positive;
use crate::stack::Stack;
use crate::words::amount;
use crate::write::Folder;
use anyhow::{Result, ensure};
use pradkit_core::Setup;
use pradkit_core::analysis::energies::{self, Parts};
use pradkit_core::forward::caustics;
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::stack::Kind;
use pradkit_core::units::EV;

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
            ("dose", "Gy", EV * response.grays_per_joule(width * height))
        } else {
            ("tracks", "tracks a pixel", 1.0)
        };
        image.data.iter_mut().for_each(|value| *value *= factor);
        folder.image(&format!("{stem}_{}", layer + 1), &image, false)?;
        Ok((format!("Layer {}, at {}", layer + 1, amount(response.energy / EV, "eV")), image, unit))
    };
    layers.into_iter().enumerate().map(write).collect()
}

/// Writes ∫B dz and any ∫E dz along the undeflected rays. Two speeds tell the two apart.
pub fn exact_fields(
    Context { folder, watcher }: &mut Context<'_>,
    (scene, is_electric): (&[u8], bool),
    shot: &Shot<'_>,
    shape @ [rows, columns]: [usize; 2],
    csv: bool,
) -> Result<()> {
    let mut placed = *shot;
    placed.setup.centre = shot.detector_offset;
    let shot = &placed;
    let slow = shot.slowed();
    let angles = [
        deflection(*watcher, scene, shot, Route::Straight, shape)?,
        deflection(*watcher, scene, &slow, Route::Straight, shape)?,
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

/// Writes the mapping's Jacobian and its caustics. Returns their pieces of curve too.
pub fn caustics(
    folder: &mut Folder,
    fine: &Setup,
    pair: &[Image; 2],
    csv: bool,
) -> Result<(Caustics, Image)> {
    /// The most pieces of curve that are written.
    const MAX_SEGMENTS: usize = 1 << 20;
    let mut jacobian = Image::zeros(pair[0].rows, pair[0].columns)?;
    let mut curves = Image::zeros(MAX_SEGMENTS, 4)?;
    let mut room = workspace(caustics::workspace_size(jacobian.rows, jacobian.columns))?;
    let mut wanted = caustics::Outputs::default();
    wanted.jacobian = Some(jacobian.view_mut());
    wanted.curves = Some(curves.view_mut());
    let found = caustics::find(fine, views(pair), &wanted, &mut room)?;
    ensure!(found.segments <= MAX_SEGMENTS, "the caustics have over 2²⁰ pieces; lower --rays");
    curves.rows = found.segments;
    curves.data.truncate(4 * found.segments);
    folder.image("jacobian", &jacobian, csv)?;
    folder.csv("caustics.csv", &["x0_m", "y0_m", "x1_m", "y1_m"], &curves)?;
    let caustic_onset = positive(found.focusing).map(f64::recip);
    Ok((
        Caustics {
            caustic_onset,
            least_jacobian: found.least_jacobian,
            folded_share: found.folded_share,
        },
        curves,
    ))
}
