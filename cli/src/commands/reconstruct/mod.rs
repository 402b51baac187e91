//! `pradkit reconstruct`.

mod band;
mod findings;
mod flags;
mod picture;
mod slot;
mod solve;
mod summary;

pub use flags::Flags;
pub use summary::write_spectrum;

use super::Outcome;
use super::units::Units;
use crate::flags::geometry::distance;
use crate::flags::rays::Emission;
use crate::flags::{exposure::Exposure, input, no_effect};
use crate::terminal::{Progress, progress, say};
use anyhow::{Context, Result, ensure};
use flags::Extra;
use pradkit_core::{Parallel, Serial, Source};
use pradkit_host::load::Reading;
use pradkit_host::threads::Rayon;
use pradkit_host::write::{Folder, pradformat};
use rayon::prelude::*;
use solve::{Crew, Solution};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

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

fn one(flags: &Flags, path: &Path, out: &Path, threads: &dyn Parallel) -> Result<Outcome> {
    let inputs = flags
        .images
        .iter()
        .chain(flags.input.paths())
        .chain(&flags.edge_deflection)
        .chain(&flags.remedies.field_free);
    let mut folder = Folder::new(out, "reconstruct", inputs)?;
    let bar = progress(&path.to_string_lossy(), Progress::SHARES);
    let reading = Reading {
        field_free: flags.remedies.field_free.clone(),
        ..flags.input.reading(&flags.geometry)
    };
    let needs_copy = !flags.no_plot
        || flags.formats.pradformat
        || flags.remedies.clean
        || flags.emitter.emission != Emission::Even;
    let load = if needs_copy { input::load } else { input::load_in_place };
    let mut exposure = load(&reading, path, &flags.geometry)?;
    let idle = idle(flags, &exposure);
    flags.rays.place(&mut exposure);
    flags.emitter.light(&mut exposure, [0.0; 2])?;
    exposure.setup.depth = flags.depth.unwrap_or(0.0);
    let (source, note) = flags.scatterer.cross(&mut exposure.setup, flags.source.source())?;
    exposure.file.notes.extend(idle.into_iter().chain(note));
    let units = Units::new(flags.electric, flags.cgs);
    let solution = solve::solve(flags, &exposure, source, &units, Crew { threads, bar: &bar })
        .with_context(|| path.display().to_string())?;

    if let Some(judged) = &solution.judged {
        summary::write_tables(&mut folder, judged, solution.band, &units)?;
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
    let summary = summary::summary(&solution, &units, exposure.record());
    let lines = [exposure.describe(), findings::lines(&solution, &units)].concat();
    let report = solution.report;
    write_maps(&mut folder, flags, solution, &units)?;
    say(&[lines, vec![folder.commit(summary)?]].concat());
    Ok(Outcome::judged(report.converged, &report.diagnosis, flags.fail_on_doubt))
}

fn write_maps(folder: &mut Folder, flags: &Flags, solution: Solution, units: &Units) -> Result<()> {
    let csv = flags.formats.csv;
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
        if let Some(image) = image.filter(|_| flags.maps.contains(&extra)) {
            folder.last_image(stem, image, csv)?;
        }
    }
    let deflection = solution.deflection.filter(|_| flags.maps.contains(&Extra::Deflection));
    deflection.iter().try_for_each(|pair| folder.deflection(pair))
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
        return flags.threads.pool()?.install(|| one(flags, image, &flags.out, &Rayon));
    }
    let bar = progress("images", Some(flags.images.len() as u64));
    let outcomes: Vec<Outcome> = flags.threads.pool()?.install(|| {
        let jobs = flags.images.par_iter().zip(names(&flags.images)).with_max_len(1);
        jobs.map(|(image, name)| Outcome::of(one(flags, image, &flags.out.join(name), &Serial)))
            .inspect(|_| drop(bar.advance(1)))
            .collect()
    });
    let written = outcomes.iter().filter(|&&outcome| outcome != Outcome::Refused).count();
    say(&[format!("{written} of {} images were reconstructed.", outcomes.len())]);
    Ok(outcomes.into_iter().max().unwrap_or(Outcome::Done))
}
