//! `pradkit diffusion`.

use crate::image::workspace;
use crate::jobs::job::{Context, Headline, Images, Job, Out, Outcome};
use crate::jobs::shared::imaging::{ImageRecord, Imaging, Loaded, idle_notes};
use crate::jobs::shared::obstacle::Obstacle;
use crate::note::{Note, no_effect, texts};
use crate::quantity::positive_length;
use crate::report::doubts::warning_lines;
use crate::report::records::positive;
use crate::settings::*;
use crate::words::{amount, distance, figures, percent, row};
use anyhow::{Result, ensure};
use pradkit_core::Source;
use pradkit_core::pipeline::diffusion;
use serde::Serialize;

const EXAMPLES: &str = "\
Example:
  pradkit diffusion pinhole.csv --pinhole-radius 100um --aperture-distance 9mm --depth 1mm \\
      --source-distance 1cm --detector-distance 30cm --energy 3.3MeV --pixel 500um

With no aperture, --reference is taken as the shadow with no field.";

const UNRESOLVED: &str =
    "The blur is under half a pixel or over half of the frame, so these figures are only limits.";

settings! {
    pub struct Request {
        /// The field's depth along the beam
        depth: f64 = value("LENGTH", positive_length).required(),
        obstacle: Obstacle = group(),
        image: Imaging = group(),
    }
}

#[derive(Serialize)]
pub struct Summary {
    pub width_m: f64,
    pub rms_angle_rad: f64,
    pub diffusion_coefficient_m2_per_s3: f64,
    pub b_squared_length_tesla2_m: f64,
    pub aperture_centre_m: [f64; 2],
    pub misfit: f64,
    pub excess_misfit: f64,
    pub poor_fit: bool,
    pub better_radius_m: Option<f64>,
    pub aperture_angle_rad: f64,
    pub resolved: bool,
    pub warnings: Vec<String>,
    pub inputs: ImageRecord,
}

fn warnings(fit: &diffusion::Outcome) -> Vec<Note> {
    let mut warnings = Vec::from_iter((!fit.resolved).then(|| Note::new("unresolved", UNRESOLVED)));
    if fit.better_radius > 0.0 {
        warnings.push(Note::new("better-radius", format!("A pinhole of radius {} fits far better, and gives another blur. Check --pinhole-radius and --aperture-distance.", distance(fit.better_radius))));
    } else if fit.poor_fit {
        warnings.push(Note::new("poor-fit", format!("The fit misses {} of the contrast besides the noise, so these figures mean little. The shadow is not the one described, or the field bends it rather than blurring it.", percent(fit.excess_misfit))));
    }
    warnings
}

fn lines(image: &Loaded<'_>, fit: &diffusion::Outcome) -> Vec<String> {
    let mut lines = image.describe();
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
    lines
}

impl Job for Request {
    const NAME: &str = "diffusion";
    const ABOUT: &str = "Measure diffusion from the blurred shadow of a pinhole or an edge";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Each;
    const IMAGE_HELP: [&str; 2] = ["IMAGE", "The aperture's shadow, seen through the field"];
    const OUT: Out = Out::Optional;
    const WITHOUT: &str =
        "centre offset emission gain reference-gain direction up fail-on-doubt no-plot svg";

    type Summary = Summary;

    fn run(&self, _: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let mut image = self.image.load(Some(self.depth))?;
        image.exposure.aperture = self.obstacle.aperture();
        let has_aperture = image.exposure.aperture.is_some();
        let has_reference = image.file.reference.is_some();
        ensure!(
            has_aperture || has_reference,
            "give --pinhole-radius, --edge, --mesh or --reference"
        );
        image.file.coded_notes.extend(no_effect([
            (has_aperture && has_reference, "The reference", "where an aperture is described"),
            (
                !has_aperture && image.exposure.source != Source::Point,
                "The source's size",
                "with a reference, which holds its blur already",
            ),
        ]));
        let request = image.radiograph();
        let fit = diffusion::run(&request, &mut workspace(diffusion::workspace_size(&request))?)?;
        let mut warnings = warnings(&fit);
        let summary = Summary {
            width_m: fit.width,
            rms_angle_rad: fit.rms_angle,
            diffusion_coefficient_m2_per_s3: fit.diffusion_coefficient,
            b_squared_length_tesla2_m: fit.b_squared_length,
            aperture_centre_m: fit.centre,
            misfit: fit.misfit,
            excess_misfit: fit.excess_misfit,
            poor_fit: fit.poor_fit,
            better_radius_m: positive(fit.better_radius),
            aperture_angle_rad: fit.angle,
            resolved: fit.resolved,
            warnings: texts(&warnings),
            inputs: image.record(),
        };
        let lines = [lines(&image, &fit), warning_lines(&warnings)].concat();
        let headline = Headline::default()
            .with("b_squared_length_tesla2_m", fit.b_squared_length)
            .with("excess_misfit", fit.excess_misfit);
        warnings.extend(idle_notes(&image.file));
        Ok(Outcome::new(summary, lines, warnings).headed(headline))
    }
}
