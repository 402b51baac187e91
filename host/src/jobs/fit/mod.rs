//! `pradkit fit`.

mod findings;
mod picture;
mod request;
pub(super) mod solve;
mod summary;

pub use request::Request;
pub use summary::Summary;

use crate::image::Image;
use crate::jobs::job::{Context, Images, Job, Outcome};
use crate::jobs::shared::imaging::{Loaded, idle_notes};
use crate::jobs::shared::measures::Field;
use crate::jobs::shared::predictions;
use crate::jobs::shared::tables;
use crate::note::no_effect;
use crate::report::units::Units;
use crate::write::Folder;
use anyhow::{Result, ensure};
use pradkit_core::fit::MAX_IMAGES;
use solve::Solution;
use std::f64::consts::FRAC_1_SQRT_2;

const EXAMPLES: &str = "\
Examples:
  pradkit fit d3he.csv dd.csv --energies 14.7MeV,3MeV --out result --source-distance 1cm \\
      --detector-distance 31cm --pixel 200um --depth 1mm
  pradkit fit --shot layers/shot.toml --out result --align

The field lies on the first image's grid. Without --evolving, it is taken not to change between the
particles' arrivals.";

fn write_maps(folder: &mut Folder, solution: &Solution, csv: bool) -> Result<()> {
    folder.pair("b@", &solution.field, csv)?;
    solution.electric.iter().try_for_each(|pair| folder.pair("e@", pair, csv))?;
    solution.errors.iter().try_for_each(|pair| folder.pair("b@_error", pair, csv))?;
    folder.image("beam", &solution.beam, csv)?;
    predictions::write(folder, &solution.predictions, csv)?;
    for (image, number) in solution.beams.iter().zip(1..) {
        folder.image(&format!("beam_{number}"), image, csv)?;
    }
    solution.error.iter().try_for_each(|image| folder.image("field_error", image, csv))?;
    solution
        .spectrum_2d
        .iter()
        .try_for_each(|own| folder.image("spectrum_2d", &own.power, false))?;
    solution.spectrum.iter().try_for_each(|table| tables::write_spectrum(folder, table, &Units::SI))
}

impl Job for Request {
    const NAME: &str = "fit";
    const ABOUT: &str =
        "Fit one field to images at several energies, through caustics and unknown beams";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Together;
    const IMAGE_HELP: [&str; 2] = ["IMAGE", "Up to 16 images of one field"];
    const WITHOUT: &str = "reference-gain";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let count = self.images.len();
        ensure!(count > 0, "give the images, or a --shot that names them");
        ensure!(
            count <= MAX_IMAGES,
            "there are {count} images, but a fit takes at most {MAX_IMAGES}"
        );
        let images =
            self.images.iter().map(|image| image.load(self.depth)).collect::<Result<Vec<_>>>()?;
        let radiographs: Vec<_> = images.iter().map(Loaded::radiograph).collect();
        let are_layers = images.iter().any(|image| image.file.stated.is_layer);
        let solution = solve::solve(&self.for_core(&radiographs, are_layers)?, *watcher)?;

        write_maps(folder, &solution, self.csv)?;
        // Each component has half of the square.
        let halved = |error: &Image| error.zip(error, |own, _| own * FRAC_1_SQRT_2);
        let whole = solution.error.as_ref().map(halved).transpose()?.map(|own| [own.clone(), own]);
        let field = Field {
            setup: images[0].setup(),
            components: &solution.field,
            errors: whole.as_ref().or(solution.errors.as_ref()),
            diagnosis: &solution.found.report.diagnosis,
            units: &Units::SI,
        };
        let mut measured = self.measures.take(&field, folder)?;
        let mut warnings = findings::warnings(&solution);
        warnings.extend(no_effect([(
            self.seed.is_some() && self.resamples.unwrap_or(0) == 0 && solution.error.is_none(),
            "--seed",
            "without --resamples",
        )]));
        if folder.draws() {
            picture::draw(folder, &images, &solution, (&warnings, &mut measured))?;
        }
        let lines = images
            .iter()
            .flat_map(Loaded::describe)
            .chain(findings::lines(&solution, &measured, &warnings))
            .collect();
        let headline = measured.readings.add_to(summary::headline(&solution));
        let summary = Summary::new(&solution, &warnings, measured.readings, &images);
        warnings.extend(images.iter().flat_map(|image| idle_notes(&image.file)));
        Ok(Outcome::new(summary, lines, warnings).headed(headline))
    }
}
