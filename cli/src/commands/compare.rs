//! `pradkit compare`.

use super::{Outcome, fact, listed, views};
use crate::draw::{self, Map, Palette, Panel, Words};
use crate::flags::geometry::Geometry;
use crate::flags::input::{Exposure, Input};
use crate::flags::method::{Counting, Solver};
use crate::flags::quantity::{energy, list};
use crate::image::{Image, workspace};
use crate::terminal::{amount, figures, paragraph, progress, say};
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::analysis::energies::{self, Parts};
use pradkit_core::reconstruct::{self, Maps};
use pradkit_core::units::EV;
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
    /// The other, on the same grid
    second: PathBuf,
    /// Their energies, unless the files state them
    #[arg(long, value_name = "FIRST,SECOND", value_parser = list::<f64, 2>(energy), conflicts_with = "energy")]
    energies: Option<[f64; 2]>,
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
    let amplification = energies::separate(
        [&first.setup, &second.setup],
        deflections.each_ref().map(views),
        &parts,
    )?;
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
        [&flags.first, &flags.second].into_iter().chain(flags.input.paths()),
    )?;
    let _spinner = progress("comparing", None);
    let load = |path: &PathBuf, index: usize| {
        let geometry = Geometry {
            energy: flags.energies.map(|energies| energies[index]).or(flags.geometry.energy),
            ..flags.geometry.clone()
        };
        flags.input.load(path, &geometry)
    };
    let exposures @ [first, second] = [&load(&flags.first, 0)?, &load(&flags.second, 1)?];
    let ([rows, columns], options) = (first.file.image.shape(), flags.solver.options());
    let (mut predictions, mut room) = (
        Image::pair(rows, columns)?,
        workspace(energies::workspace_size(rows, columns, &options))?,
    );
    let outputs = predictions.each_mut().map(|image| Some(image.view_mut()));
    let noise = flags.counting.options(&first.file.stated);
    let found = energies::compare(
        [&first.setup, &second.setup],
        &options,
        &noise,
        [&first.images(), &second.images()],
        outputs,
        &mut room,
    )?;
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
        fact("fields differ by", percent(found.field_difference)),
    ];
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
        let words = Words {
            title: "Verdict".into(),
            table: facts.clone(),
            paragraphs: vec![found.verdict.sentence().into()],
        };
        let panels = [
            map("Seen", &first.file.image, first),
            map("Predicted", &predictions[0], first),
            Panel::Words(words),
            map("Seen", &second.file.image, second),
            map("Predicted", &predictions[1], second),
        ];
        draw::report(&mut folder, "Two-energy test", 3, &panels)?;
    }
    let written = folder.commit(json!({
        "converged": found.converged,
        "result": found.verdict.name(),
        "verdict": found.verdict.sentence(),
        "misfit": found.misfit,
        "field_difference": found.field_difference,
        "amplification": amplification,
        "inputs": exposures.map(|exposure| exposure.record(&flags.input)),
    }))?;
    let findings = ["Two-energy test".into()].into_iter().chain(listed(&facts)).collect();
    say(&[
        first.describe(),
        second.describe(),
        findings,
        paragraph("verdict", found.verdict.sentence()),
        vec![written],
    ]
    .concat());
    Ok(Outcome::converged(found.converged))
}
