//! `pradkit diffusion`.

use super::Outcome;
use crate::flags::geometry::{Geometry, SourceSize, distance};
use crate::flags::{
    input::{self, Input},
    no_effect,
    obstacle::Obstacle,
};
use crate::terminal::{amount, figures, paragraph, percent, row, say};
use anyhow::{Result, ensure};
use pradkit_core::analysis::diffusion;
use pradkit_host::image::workspace;
use pradkit_host::write::Folder;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Example:
  pradkit diffusion pinhole.csv --pinhole-radius 100um --aperture-distance 9mm --depth 1mm \\
      --source-distance 1cm --detector-distance 30cm --energy 3.3MeV --pixel 500um

With no aperture, --reference is taken as the shadow with no field.";

const UNRESOLVED: &str =
    "The blur is under half a pixel or over half of the frame, so these figures are only limits.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// The aperture's shadow, seen through the field
    image: PathBuf,
    /// The field's depth along the beam
    #[arg(long, value_name = "LENGTH", value_parser = pradkit_host::quantity::length)]
    depth: f64,
    /// A folder for summary.json
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    obstacle: Obstacle,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    source: SourceSize,
    #[command(flatten)]
    input: Input,
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let folder = flags
        .out
        .as_ref()
        .map(|out| Folder::new(out, "diffusion", flags.input.paths().chain([&flags.image])))
        .transpose()?;
    let (mut exposure, mut options) = (
        input::load(&flags.input.reading(&flags.geometry), &flags.image, &flags.geometry)?,
        diffusion::Options::DEFAULT,
    );
    exposure.setup.depth = flags.depth;
    (options.aperture, options.source) = (flags.obstacle.aperture(), flags.source.source());
    ensure!(
        options.aperture.is_some() || exposure.file.reference.is_some(),
        "give --pinhole-radius, --edge, --mesh or --reference"
    );
    let has_aperture = options.aperture.is_some();
    let idle = no_effect([
        (
            has_aperture && exposure.file.reference.is_some(),
            "The reference",
            "where an aperture is described",
        ),
        (
            !has_aperture && options.source != pradkit_core::Source::Point,
            "The source's size",
            "with a reference, which holds its blur already",
        ),
    ]);
    exposure.file.notes.extend(idle);
    let [rows, columns] = exposure.file.image.shape();
    let fit = diffusion::fit(
        &exposure.setup,
        &options,
        &exposure.images(),
        &mut workspace(diffusion::workspace_size(rows, columns))?,
    )?;

    let mut warnings: Vec<String> =
        (!fit.resolved).then(|| UNRESOLVED.into()).into_iter().collect();
    if fit.better_radius > 0.0 {
        warnings.push(format!("A pinhole of radius {} fits far better, and gives another blur. Check --pinhole-radius and --aperture-distance.", distance(fit.better_radius)));
    } else if fit.poor_fit {
        warnings.push(format!("The fit misses {} of the contrast besides the noise, so these figures mean little. The shadow is not the one described, or the field bends it rather than blurring it.", percent(fit.excess_misfit)));
    }
    let summary = json!({
        "width_m": fit.width,
        "rms_angle_rad": fit.rms_angle,
        "diffusion_coefficient_m2_per_s3": fit.diffusion_coefficient,
        "b_squared_length_tesla2_m": fit.b_squared_length,
        "aperture_centre_m": fit.centre,
        "misfit": fit.misfit,
        "excess_misfit": fit.excess_misfit,
        "poor_fit": fit.poor_fit,
        "better_radius_m": (fit.better_radius > 0.0).then_some(fit.better_radius),
        "aperture_angle_rad": fit.angle,
        "resolved": fit.resolved,
        "warnings": warnings,
        "inputs": exposure.record(),
    });
    let mut lines = exposure.describe();
    lines.extend([
        row("blur δ", format!("{} on the detector", distance(fit.width))),
        row("rms deflection", amount(fit.rms_angle, "rad")),
        row("D_w", format!("{} m²/s³", figures(fit.diffusion_coefficient, 3))),
        row("B_rms² l_B", format!("{} T²·m", figures(fit.b_squared_length, 3))),
        row("misfit", format!("{:.0} % of the contrast", 100.0 * fit.misfit)),
    ]);
    lines.extend(
        (fit.angle != 0.0)
            .then(|| row("aperture's angle", format!("{:.1}°", fit.angle.to_degrees()))),
    );
    lines.extend(warnings.iter().flat_map(|text| paragraph("warning", text)));
    lines.extend(folder.map(|folder| folder.commit(summary)).transpose()?);
    say(&lines);
    Ok(Outcome::Done)
}
