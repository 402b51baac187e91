//! `pradkit reconstruct`.

mod analysis;
mod band;
mod findings;
mod picture;
mod remedies;
mod request;
mod slot;
mod solve;
mod summary;

pub use request::Request;
pub use summary::Summary;

use crate::jobs::job::{Context, Images, Job, Outcome};
use crate::jobs::shared::imaging::{Loaded, idle_notes};
use crate::jobs::shared::measures::Field;
use crate::load::Reading;
use crate::note::no_effect;
use crate::words::distance;
use crate::write::{Folder, pradformat};
use anyhow::{Context as _, Result};
use pradkit_core::Source;
use request::Extra;
use solve::Solution;

const EXAMPLES: &str = "\
Examples:
  pradkit reconstruct shot.csv --out result --source-distance 1cm --detector-distance 31cm \\
      --energy 3.3MeV --pixel 200um --depth 1mm
  pradkit reconstruct *.h5 --out results --depth 1mm --resamples 100
  pradkit reconstruct --shot shot.toml --out result
  pradkit reconstruct film.tif --out result --channel red --calibration film.csv --bin 4 \\
      --flip y --source-distance 8mm --detector-distance 8cm --energy 10MeV

Flags override a shot file, and that overrides what an image's file states.";

/// Notes on settings that can have no effect.
fn note_idle(request: &Request, image: &mut Loaded<'_>) {
    let is_point = image.beam.source == Source::Point;
    let has_resamples = request.analysis.resamples.is_some_and(|count| count > 0);
    image.file.coded_notes.extend(no_effect([
        (
            request.remedies.deblur_steps.is_some() && is_point,
            "--deblur-steps",
            "without a source's size",
        ),
        (
            !request.analysed.region.is_empty() && request.depth.is_none(),
            "--region",
            "without --depth",
        ),
        (request.analysis.seed.is_some() && !has_resamples, "--seed", "without --resamples"),
    ]));
    if let Some(radius) = image.file.stated.source_radius.filter(|&radius| radius > 0.0 && is_point)
    {
        image.file.note(format!(
            "It states a source of radius {}. Give that as --source-radius to remove its blur.",
            distance(radius)
        ));
    }
}

fn write_maps(folder: &mut Folder, request: &Request, solution: Solution) -> Result<()> {
    let units = &solution.units;
    let csv = request.formats.csv;
    for (image, axis) in solution.field.into_iter().zip(["x", "y"]) {
        folder.last_image(&format!("{}{axis}", units.letter), image, csv)?;
    }
    for (image, stem) in solution.errors.into_iter().flatten().zip(["bx_error", "by_error"]) {
        folder.last_image(stem, image, csv)?;
    }
    solution.cleaned.into_iter().try_for_each(|image| folder.last_image("cleaned", image, csv))?;
    let maps = [
        (Extra::Potential, "potential", solution.potential),
        (Extra::Current, units.source_stem, solution.current),
        (Extra::Jacobian, "jacobian", solution.jacobian),
        (Extra::Beam, "beam", solution.beam),
        (Extra::Doubts, "doubts", solution.doubts),
    ];
    for (extra, stem, image) in maps {
        if let Some(image) = image.filter(|_| request.maps.contains(&extra)) {
            folder.last_image(stem, image, csv)?;
        }
    }
    let deflection = solution.deflection.filter(|_| request.maps.contains(&Extra::Deflection));
    deflection.iter().try_for_each(|pair| folder.deflection(pair))
}

impl Job for Request {
    const NAME: &str = "reconstruct";
    const ABOUT: &str = "Turn images into path-integrated fields, with their doubts; with --depth, also into spectra";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Each;
    const WITHOUT: &str = "direction up offset";

    type Summary = Summary;

    fn run(&self, context: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let reading = Reading {
            field_free: self.remedies.field_free.clone(),
            analysed: self.analysed.region.clone(),
            ..self.image.reading()
        };
        let needs_copy = context.folder.draws() || self.formats.pradformat || self.remedies.clean;
        let mut image = self.image.load_with(reading, self.depth, !needs_copy)?;
        note_idle(self, &mut image);
        let solution =
            solve::solve(self, &image, context).with_context(|| image.name.to_string())?;

        let folder = &mut *context.folder;
        let field = Field {
            setup: image.setup(),
            components: &solution.field,
            errors: solution.errors.as_ref(),
            diagnosis: solution.diagnosis(),
            units: &solution.units,
        };
        let mut measured = self.measures.take(&field, folder)?;
        summary::write_tables(folder, &solution)?;
        if let (true, Some(potential), Some(deflection)) =
            (self.formats.pradformat, &solution.potential, &solution.deflection)
        {
            pradformat::radiograph(folder, image.setup(), &image.file.image)?;
            pradformat::inversion(folder, image.setup(), potential, deflection)?;
        }
        if folder.draws() {
            picture::draw(folder, &image, &solution, &mut measured)?;
        }
        let lines = [image.describe(), findings::lines(&solution, &measured)].concat();
        let remarks =
            findings::warnings(&solution).into_iter().chain(idle_notes(&image.file)).collect();
        let headline = measured.readings.add_to(summary::headline(&solution));
        let summary = Summary::new(&solution, measured.readings, image.record());
        write_maps(folder, self, solution)?;
        Ok(Outcome::new(summary, lines, remarks).headed(headline))
    }
}
