//! `pradkit reconstruct`.

mod findings;
mod picture;
mod solve;
mod summary;

pub use summary::write_spectrum;

use super::Outcome;
use crate::flags::geometry::{Geometry, SourceSize, distance};
use crate::flags::method::{Analysis, Counting, Solver};
use crate::flags::{
    Threads,
    exposure::Exposure,
    input::{self, Input},
    no_effect,
    output::Formats,
    remedies::Remedies,
};
use crate::terminal::{progress, say};
use anyhow::{Context, Result, ensure};
use findings::Units;
use pradkit_core::Source;
use pradkit_host::load::Reading;
use pradkit_host::quantity::length;
use pradkit_host::write::{Folder, pradformat};
use rayon::prelude::*;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  pradkit reconstruct shot.csv --out result --source-distance 1cm --detector-distance 31cm \\
      --energy 3.3MeV --pixel 200um --depth 1mm
  pradkit reconstruct *.h5 --out results --depth 1mm --resamples 100
  pradkit reconstruct film.tif --out result --channel red --calibration film.csv --bin 4 \\
      --flip y --source-distance 8mm --detector-distance 8cm --energy 10MeV

Flags override what a file states.";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Extra {
    Deflection,
    Potential,
    Current,
    Jacobian,
    Beam,
    Doubts,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// A table, list, spreadsheet, picture, CR-39 scan, or NumPy, MATLAB or HDF5 file
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,
    /// The folder for the results; each of several images gets a folder inside it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The field's depth along the beam, which adds the spectrum, B_rms and the regime
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_hyphen_values = true)]
    depth: Option<f64>,
    /// Put the deflection down to an electric field
    #[arg(long, conflicts_with = "depth")]
    electric: bool,
    /// A known deflection at the image's edge: .npy of shape (ny, nx, 2), in radians, as `mesh` writes; --crop applies to it
    #[arg(long, value_name = "FILE")]
    edge_deflection: Option<PathBuf>,
    /// Exit with status 4 if any doubt but noise stands
    #[arg(long)]
    fail_on_doubt: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    source: SourceSize,
    #[command(flatten)]
    scatterer: crate::flags::foil::Scatterer,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    remedies: Remedies,
    #[command(flatten)]
    solver: Solver,
    #[command(flatten)]
    counting: Counting,
    #[command(flatten)]
    analysis: Analysis,
    #[command(flatten)]
    formats: Formats,
    /// Also write these maps
    #[arg(long, value_name = "MAPS", value_delimiter = ',')]
    maps: Vec<Extra>,
    /// Write arrays and tables in Gaussian units, such as G·cm
    #[arg(long)]
    cgs: bool,
    /// Draw no report.png
    #[arg(long)]
    no_plot: bool,
}

/// Notes on settings that can have no effect.
fn idle(flags: &Flags, Exposure { file, .. }: &Exposure) -> Vec<String> {
    let is_point = flags.source.source() == Source::Point && flags.scatterer.foil.is_none();
    let mut notes = no_effect([
        (
            flags.remedies.deblur_steps.is_some() && is_point,
            "--deblur-steps",
            "without a source's size",
        ),
        (
            flags.counting.reference_gain.is_some() && file.reference.is_none(),
            "--reference-gain",
            "without a reference",
        ),
        (flags.counting.region.is_some() && flags.depth.is_none(), "--region", "without --depth"),
        (
            flags.analysis.seed.is_some()
                && flags.analysis.resamples.is_none_or(|count| count == 0),
            "--seed",
            "without --resamples",
        ),
    ]);
    let radius = file.stated.source_radius.filter(|&radius| radius > 0.0 && is_point);
    notes.extend(radius.map(|radius| {
        format!(
            "It states a source of radius {}. Give that as --source-radius to remove its blur.",
            distance(radius)
        )
    }));
    notes
}

fn one(flags: &Flags, path: &Path, out: &Path) -> Result<Outcome> {
    let inputs = flags
        .images
        .iter()
        .chain(flags.input.paths())
        .chain(&flags.edge_deflection)
        .chain(&flags.remedies.field_free);
    let mut folder = Folder::new(out, "reconstruct", inputs)?;
    let _spinner = progress(&path.to_string_lossy(), None);
    let reading = Reading {
        field_free: flags.remedies.field_free.clone(),
        ..flags.input.reading(&flags.geometry)
    };
    let mut exposure = input::load(&reading, path, &flags.geometry)?;
    let idle = idle(flags, &exposure);
    let (source, note) = flags.scatterer.widen(&exposure.setup, flags.source.source())?;
    exposure.file.notes.extend(idle.into_iter().chain(note));
    exposure.setup.depth = flags.depth.unwrap_or(0.0);
    let units = Units::new(flags.electric, flags.cgs);
    let solution = solve::solve(flags, &exposure, source, &units)
        .with_context(|| path.display().to_string())?;

    let csv = flags.formats.csv;
    for (image, axis) in solution.field.iter().zip(["x", "y"]) {
        folder.image(&format!("{}{axis}", units.letter), image, csv)?;
    }
    for (image, stem) in solution.errors.iter().flatten().zip(["bx_error", "by_error"]) {
        folder.image(stem, image, csv)?;
    }
    let maps = [
        (Extra::Potential, "potential", &solution.potential),
        (Extra::Current, units.source_stem, &solution.current),
        (Extra::Jacobian, "jacobian", &solution.jacobian),
        (Extra::Beam, "beam", &solution.beam),
        (Extra::Doubts, "doubts", &solution.doubts),
    ];
    solution.cleaned.iter().try_for_each(|image| folder.image("cleaned", image, csv))?;
    for (extra, stem, image) in maps {
        image
            .iter()
            .filter(|_| flags.maps.contains(&extra))
            .try_for_each(|image| folder.image(stem, image, csv))?;
    }
    solution
        .deflection
        .iter()
        .filter(|_| flags.maps.contains(&Extra::Deflection))
        .try_for_each(|pair| folder.deflection(pair))?;
    if let Some(judged) = &solution.judged {
        summary::write_tables(&mut folder, judged, &units)?;
    }
    if let (true, Some(potential), Some(deflection)) =
        (flags.formats.pradformat, &solution.potential, &solution.deflection)
    {
        pradformat::radiograph(&mut folder, &exposure.setup, &exposure.file.image)?;
        pradformat::inversion(&mut folder, &exposure.setup, potential, deflection)?;
    }
    if !flags.no_plot {
        picture::draw(&mut folder, &exposure, &solution, &units)?;
    }
    let written = folder.commit(summary::summary(&solution, &units, exposure.record()))?;
    say(&[exposure.describe(), findings::lines(&solution, &units), vec![written]].concat());
    Ok(Outcome::judged(solution.report.converged, &solution.report.diagnosis, flags.fail_on_doubt))
}

/// A folder's name for each image: its stem, numbered if that is taken.
fn names(images: &[PathBuf]) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |image: &PathBuf| {
        let stem = image.file_stem().unwrap_or_default().to_string_lossy();
        let stem =
            Some(stem.trim_start_matches('.')).filter(|stem| !stem.is_empty()).unwrap_or("image");
        let mut candidates =
            [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        candidates
            .find(|name| taken.insert(name.to_lowercase()))
            .expect("the numbers do not run out")
    };
    images.iter().map(name).collect()
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    ensure!(flags.depth.is_none_or(|depth| depth > 0.0), "--depth must be positive");
    if let [image] = &flags.images[..] {
        return one(flags, image, &flags.out);
    }
    let bar = progress("images", Some(flags.images.len() as u64));
    let outcomes: Vec<Outcome> = flags.threads.pool()?.install(|| {
        let jobs = flags.images.par_iter().zip(names(&flags.images)).with_max_len(1);
        jobs.map(|(image, name)| Outcome::of(one(flags, image, &flags.out.join(name))))
            .inspect(|_| bar.inc(1))
            .collect()
    });
    let written = outcomes.iter().filter(|&&outcome| outcome != Outcome::Refused).count();
    say(&[format!("{written} of {} images were reconstructed.", outcomes.len())]);
    Ok(outcomes.into_iter().max().unwrap_or(Outcome::Done))
}
