//! `pradkit fit`.

mod findings;
mod picture;
pub mod solve;

use super::Outcome;
use crate::flags::each::Each;
use crate::flags::exposure::Exposure;
use crate::flags::geometry::{Geometry, SourceSize};
use crate::flags::input::Input;
use crate::flags::rays::{Emitter, Rays};
use crate::flags::{Threads, no_effect};
use crate::terminal::say;
use anyhow::{Result, ensure};
use pradkit_core::fit;
use pradkit_host::quantity::{length, number, share};
use pradkit_host::write::Folder;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit fit d3he.csv dd.csv --energies 14.7MeV,3MeV --out result --source-distance 1cm \\
      --detector-distance 31cm --pixel 200um --depth 1mm
  pradkit fit layers/layer_*.h5 --out result --align --source-distance 8mm --detector-distance 8cm

The field lies on the first image's grid. It is taken not to change between the particles' arrivals.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// From 2 to 16 images of one field
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The field's depth along the beam, which adds the spectrum and B_rms
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_hyphen_values = true)]
    depth: Option<f64>,
    /// Fit each later image's shift against the first
    #[arg(long)]
    align: bool,
    /// Fit an electric field as well: ex.npy and ey.npy, in volts
    #[arg(long)]
    electric: bool,
    /// The rms by which the beam may vary, smoothly and alike in all images; 0% takes it as known
    #[arg(long, value_name = "SHARE", default_value = "5%", value_parser = share)]
    beam_unevenness: f64,
    /// The images' value for one particle [default: judged from the pixels' scatter]
    #[arg(long, value_name = "NUMBER", value_parser = number)]
    gain: Option<f64>,
    /// Find error bars from this many Poisson resamples
    #[arg(long, value_name = "N")]
    resamples: Option<u32>,
    /// The resamples' seed [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Exit with status 4 if any doubt but noise stands
    #[arg(long)]
    fail_on_doubt: bool,
    /// Also write each image as CSV
    #[arg(long)]
    csv: bool,
    /// Draw no report.png
    #[arg(long)]
    no_plot: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    each: Each,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    rays: Rays,
    #[command(flatten)]
    emitter: Emitter,
    #[command(flatten)]
    source: SourceSize,
    #[command(flatten)]
    scatterer: crate::flags::foil::Scatterer,
    #[command(flatten)]
    input: Input,
}

impl Flags {
    fn options(&self) -> fit::Options {
        let mut options = fit::Options::DEFAULT;
        options.align = self.align;
        options.paraxial = self.rays.paraxial;
        options.electric = self.electric;
        options.beam_unevenness = self.beam_unevenness;
        options.resamples = self.resamples.unwrap_or(0);
        options.seed = self.seed.unwrap_or(options.seed);
        options
    }

    fn exposure<'a>(
        &self,
        index: usize,
        Exposure { file, setup, .. }: &'a Exposure,
        source: pradkit_core::Source,
    ) -> fit::Exposure<'a> {
        let mut exposure = fit::Exposure::new(*setup, file.image.view());
        exposure.reference = file.reference.as_ref().map(|reference| reference.view());
        exposure.gain = self.each.gain(index).or(self.gain).or(file.stated.gain).unwrap_or(0.0);
        exposure.source = source;
        exposure.centre = self.each.centre(index);
        exposure.clipped_share = file.clipped_share;
        exposure
    }
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let count = flags.images.len();
    ensure!(
        count > 1,
        "a fit needs images at two energies or more; for one image, use `pradkit reconstruct`"
    );
    ensure!(
        count <= fit::MAX_IMAGES,
        "there are {count} images, but a fit takes at most {}",
        fit::MAX_IMAGES
    );
    ensure!(flags.depth.is_none_or(|depth| depth > 0.0), "--depth must be positive");
    let inputs = flags.images.iter().chain(flags.input.paths()).chain(flags.each.paths());
    let mut folder = Folder::new(&flags.out, "fit", inputs)?;
    let mut files = flags.each.load(&flags.images, &flags.geometry, &flags.input)?;
    let mut sources = Vec::new();
    for (index, file) in files.iter_mut().enumerate() {
        flags.rays.place(file);
        flags.emitter.light(file, flags.each.centre(index))?;
        file.setup.depth = flags.depth.unwrap_or(0.0);
        let (source, note) = flags
            .scatterer
            .cross(&mut file.setup, flags.each.source(index).unwrap_or(flags.source.source()))?;
        file.file.notes.extend(note);
        sources.push(source);
    }
    let exposures: Vec<_> = files
        .iter()
        .zip(sources)
        .enumerate()
        .map(|(index, (file, source))| flags.exposure(index, file, source))
        .collect();
    let solution = flags.threads.pool()?.install(|| solve::solve(&exposures, &flags.options()))?;

    let pairs = [
        (Some(&solution.field), "b@"),
        (solution.electric.as_ref(), "e@"),
        (solution.errors.as_ref(), "b@_error"),
    ];
    for (pair, stem) in pairs {
        for (image, axis) in pair.into_iter().flatten().zip(["x", "y"]) {
            folder.image(&stem.replace('@', axis), image, flags.csv)?;
        }
    }
    folder.image("beam", &solution.beam, flags.csv)?;
    for (image, number) in solution.predictions.iter().zip(1..) {
        folder.image(&format!("prediction_{number}"), image, flags.csv)?;
    }
    solution
        .spectrum
        .iter()
        .try_for_each(|(_, table)| super::reconstruct::write_spectrum(&mut folder, table))?;
    let mut warnings = findings::warnings(&solution, &files);
    warnings.extend(no_effect([(
        flags.seed.is_some() && solution.errors.is_none(),
        "--seed",
        "without --resamples",
    )]));
    if !flags.no_plot {
        picture::draw(&mut folder, &files, &solution, &warnings)?;
    }
    let written = folder.commit(findings::summary(&solution, &files, &warnings))?;
    let read = files.iter().flat_map(Exposure::describe).collect();
    say(&[read, findings::lines(&solution, &warnings), vec![written]].concat());
    Ok(Outcome::judged(solution.report.converged, &solution.report.diagnosis, flags.fail_on_doubt))
}
