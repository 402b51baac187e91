//! `pradkit compare`.

use super::{Outcome, doubts, fact, listed, views};
use crate::flags::exposure::Exposure;
use crate::flags::foil::Scatterer;
use crate::flags::geometry::Geometry;
use crate::flags::input::{self, Input};
use crate::flags::method::{Counting, Solver};
use crate::flags::rays::{Emitter, Rays, made_parallel};
use crate::terminal::{amount, figures, progress, say};
use anyhow::{Context, Result};
use pradkit_core::analysis::energies::{self, Parts};
use pradkit_core::reconstruct::{self, Maps};
use pradkit_core::remedy::Motion;
use pradkit_core::units::EV;
use pradkit_host::draw::{self, Map, Palette, Panel};
use pradkit_host::image::{Image, workspace};
use pradkit_host::quantity::{energy, length, list};
use pradkit_host::write::{Folder, merged};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Example:
  pradkit compare dd.csv d3he.csv --energies 3.3MeV,14.7MeV --out test --source-distance 1cm \\
      --detector-distance 31cm --pixel 200um";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// One image
    first: PathBuf,
    /// The other, with the same centre; it is resampled if its pixels differ
    second: PathBuf,
    /// Their energies, unless the files state them
    #[arg(long, value_name = "FIRST,SECOND", value_parser = list::<f64, 2>(energy), conflicts_with = "energy")]
    energies: Option<[f64; 2]>,
    /// Their pixels' sides on the detector, if they differ
    #[arg(long, value_name = "FIRST,SECOND", value_parser = list::<f64, 2>(length), conflicts_with = "pixel")]
    pixel_sizes: Option<[f64; 2]>,
    /// An image without the object for each, if they differ
    #[arg(long, value_name = "FIRST,SECOND", value_parser = list::<PathBuf, 2>(|text| Ok(text.into())), conflicts_with = "reference")]
    references: Option<[PathBuf; 2]>,
    /// Shift, turn and scale the second image on to the first
    #[arg(long)]
    align: bool,
    /// Exit with status 4 if any doubt but noise stands
    #[arg(long)]
    fail_on_doubt: bool,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also split the deflection into B and E: bx.npy and by.npy in T·m, ex.npy and ey.npy in volts
    #[arg(long)]
    separate: bool,
    /// Draw no report.png
    #[arg(long)]
    no_plot: bool,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    rays: Rays,
    #[command(flatten)]
    emitter: Emitter,
    #[command(flatten)]
    scatterer: Scatterer,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solver: Solver,
    #[command(flatten)]
    counting: Counting,
}

/// Writes the two parts, and returns the factor by which the split magnifies errors.
fn separate(
    folder: &mut Folder,
    options: &reconstruct::Options,
    [first, second]: [&Exposure; 2],
) -> Result<f64> {
    let [rows, columns] = first.file.image.shape();
    let mut room = workspace(reconstruct::workspace_size(rows, columns, options))?;
    let mut invert = |exposure: &Exposure| {
        let mut pair = Image::pair(rows, columns)?;
        let [x, y] = pair.each_mut().map(Image::view_mut);
        reconstruct::run(
            &exposure.setup,
            options,
            &exposure.images(),
            &Maps::deflection(x, y),
            &mut room,
        )?;
        anyhow::Ok(pair)
    };
    let (deflections, mut magnetic, mut electric) = (
        [invert(first)?, invert(second)?],
        Image::pair(rows, columns)?,
        Image::pair(rows, columns)?,
    );
    let parts = Parts {
        magnetic: magnetic.each_mut().map(Image::view_mut),
        electric: electric.each_mut().map(Image::view_mut),
    };
    let setups = [first, second]
        .map(|Exposure { setup, .. }| if options.paraxial { made_parallel(setup) } else { *setup });
    let amplification =
        energies::separate(setups.each_ref(), deflections.each_ref().map(views), &parts)?;
    magnetic
        .iter()
        .chain(&electric)
        .zip(["bx", "by", "ex", "ey"])
        .try_for_each(|(image, stem)| folder.image(stem, image, false))?;
    Ok(amplification)
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let mut folder = Folder::new(
        &flags.out,
        "compare",
        [&flags.first, &flags.second]
            .into_iter()
            .chain(flags.input.paths())
            .chain(flags.references.iter().flatten()),
    )?;
    let _spinner = progress("comparing", None);
    let load = |path: &PathBuf, index: usize| {
        let geometry = Geometry {
            energy: flags.energies.map(|energies| energies[index]).or(flags.geometry.energy),
            pixel: flags.pixel_sizes.map(|sides| [sides[index]; 2]).or(flags.geometry.pixel),
            ..flags.geometry.clone()
        };
        let mut reading = flags.input.reading(&geometry);
        reading.reference =
            flags.references.as_ref().map(|paths| paths[index].clone()).or(reading.reference);
        let mut exposure = input::load(&reading, path, &geometry)?;
        flags.rays.place(&mut exposure);
        flags.emitter.light(&mut exposure, [0.0; 2])?;
        let (_, note) = flags.scatterer.cross(&mut exposure.setup, Default::default())?;
        exposure.file.notes.extend(note);
        anyhow::Ok(exposure)
    };
    let (first, mut second) = (&load(&flags.first, 0)?, load(&flags.second, 1)?);
    let mut noise = flags.counting.options(&first.file.stated);
    // A resampled image no longer shows that it holds counts.
    if noise.gain == 0.0 && first.file.image.is_whole() && second.file.image.is_whole() {
        noise.gain = 1.0;
    }
    second.lay_on(first, Motion::default())?;
    let [rows, columns] = first.file.image.shape();
    let mut options = flags.solver.options();
    options.paraxial = flags.rays.paraxial;
    let mut predictions = Image::pair(rows, columns)?;
    let mut room = workspace(energies::workspace_size(rows, columns, &options))?;
    let mut test = |second: &Exposure| {
        let outputs = predictions.each_mut().map(|image| Some(image.view_mut()));
        energies::compare(
            [&first.setup, &second.setup],
            &options,
            &noise,
            [&first.images(), &second.images()],
            outputs,
            &mut room,
        )
    };
    let mut found = test(&second)?;
    let moved = flags
        .align
        .then(|| found.motion.context("--align: the images share no feature to go by"))
        .transpose()?;
    if let Some(motion) = moved {
        second.lay_on(first, motion)?;
        found = test(&second)?;
    }
    let (exposures @ [_, second], diagnosis) = ([first, &second], &found.diagnosis);
    let voice = doubts::voice(diagnosis, [rows, columns]);
    let unseen = "`pradkit fit` finds one field from both images.";
    let mut verdict = voice.verdict("", unseen);
    verdict.quote = format!("{} {}", verdict.quote, found.verdict.sentence());
    predictions
        .iter()
        .zip(["first_prediction", "second_prediction"])
        .try_for_each(|(image, stem)| folder.image(stem, image, false))?;
    let amplification =
        flags.separate.then(|| separate(&mut folder, &options, exposures)).transpose()?;

    let percent = |share: f64| format!("{:.0} %", 100.0 * share);
    let mut facts = vec![
        fact("test", found.verdict.name()),
        fact(
            "misfits",
            format!(
                "{} and {} of the contrast",
                percent(found.misfit[0]),
                percent(found.misfit[1])
            ),
        ),
        fact(
            "χ² of each",
            format!(
                "{} and {}; noise alone gives 1",
                figures(found.chi_squared[0], 3),
                figures(found.chi_squared[1], 3)
            ),
        ),
        fact("fields differ by", percent(found.field_difference)),
    ];
    facts.extend(moved.map(|motion| fact("second image moved", doubts::placing(&motion))));
    facts.extend((!found.converged).then(|| fact("solver", "NOT converged")));
    facts.extend(amplification.map(|factor| {
        fact("B and E", format!("errors are magnified {} times", figures(factor, 2)))
    }));
    if !flags.no_plot {
        let map = |what: &str, image, exposure: &Exposure| {
            let title = format!("{what} at {}", amount(exposure.setup.beam.energy / EV, "eV"));
            Panel::Map(Map::detector(
                &title,
                image,
                &exposure.setup,
                Palette::Flux,
                "counts a pixel",
            ))
        };
        let panels = [
            map("Seen", &first.file.image, first),
            map("Predicted", &predictions[0], first),
            verdict.panel(facts.clone()),
            map("Seen", &second.file.image, second),
            map("Predicted", &predictions[1], second),
            voice.panel(&[]),
        ];
        draw::report(&mut folder, "Two-energy test", 3, &panels)?;
    }
    let written = folder.commit(merged(
        voice.record(),
        json!({
            "converged": found.converged,
            "result": found.verdict.name(),
            "verdict": verdict.text(),
            "warnings": voice.sentences(),
            "images": found.images.each_ref().map(|own| doubts::voice(own, [rows, columns]).record()),
            "chi_squared": found.chi_squared,
            "motion": moved.or(found.motion).as_ref().map(doubts::motion),
            "aligned": flags.align,
            "misfit": found.misfit,
            "field_difference": found.field_difference,
            "amplification": amplification,
            "inputs": exposures.map(Exposure::record),
        }),
    ))?;
    let findings = ["Two-energy test".into()].into_iter().chain(listed(&facts)).collect();
    say(&[
        first.describe(),
        second.describe(),
        findings,
        verdict.lines(),
        voice.lines(),
        vec![written],
    ]
    .concat());
    Ok(Outcome::judged(found.converged, diagnosis, flags.fail_on_doubt))
}
