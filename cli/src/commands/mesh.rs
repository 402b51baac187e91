//! `pradkit mesh`.

use super::doubts::{self, Voice};
use super::units::Units;
use super::{Outcome, fact, listed};
use crate::flags::exposure::Exposure;
use crate::flags::foil::Scatterer;
use crate::flags::geometry::{Geometry, distance};
use crate::flags::input::{self, Input};
use crate::flags::rays::Rays;
use crate::terminal::{amount, figures, paragraph, progress, say};
use anyhow::{Result, ensure};
use pradkit_core::mesh::{self, COLUMNS, Options, Outputs, Report, Status};
use pradkit_core::verdict::Kind;
use pradkit_host::draw::{self, Map, Palette, Panel};
use pradkit_host::image::{Image, workspace};
use pradkit_host::quantity::{length, list, number};
use pradkit_host::write::{Folder, merged};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit mesh shot.tif --reference xray.tif --out result --source-distance 1cm \\
      --detector-distance 15cm --energy 14.7MeV --pixel 100um
  pradkit mesh shot.csv --pitch 1.2mm --beamlet 40,52,63,55 --out result --source-distance 1cm \\
      --detector-distance 15cm --energy 14.7MeV --pixel 100um

The reference is a shot with no field, or an x-ray image, on the same pixels.";

const HEADING: [&str; COLUMNS] =
    ["x_m", "y_m", "shift_x_m", "shift_y_m", "error_x_m", "error_y_m", "status"];
/// The most arrows that are drawn.
const ARROWS: usize = 1500;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// The image of a mesh through the field
    image: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The pitch of the mesh's shadow on the detector, in place of --reference
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pitch: Option<f64>,
    /// One beamlet's column and row with no field, and then in the image
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = list::<f64, 4>(number))]
    beamlet: Option<[f64; 4]>,
    /// The image's value for one particle [default: judged from the beamlets' scatter]
    #[arg(long, value_name = "NUMBER", value_parser = number)]
    gain: Option<f64>,
    /// The field is electric: give ∫E dz in volts
    #[arg(long)]
    electric: bool,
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
    geometry: Geometry,
    #[command(flatten)]
    rays: Rays,
    #[command(flatten)]
    scatterer: Scatterer,
    #[command(flatten)]
    input: Input,
}

fn wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Alignment => [
            "The match is ambiguous: beamlets could as well have come through the next holes along.",
            "Name one with --beamlet, or use a coarser mesh or faster particles.",
        ],
        Kind::Caustics => [
            "Beamlets crowd together and merge, so the field there is only filled in.",
            "Use faster particles.",
        ],
        Kind::Shadow => [
            "Beamlets are missing, so the field there is only filled in; support.npy shows where.",
            "Use only the supported part, or reconstruct an open window.",
        ],
        Kind::Noise => [kind.sentence(), "Use more particles."],
        _ => return None,
    })
}

fn swapped(kind: Kind) -> Option<[&'static str; 2]> {
    let words = [
        "The reference is the less even mesh, so it and the image may have been swapped, which reverses the field.",
        "Give the shot with the field first, and the one without as --reference.",
    ];
    if kind == Kind::Alignment { Some(words) } else { wording(kind) }
}

/// An arrow for each matched beamlet and a cross for each unmatched one.
fn arrows(table: &Image, pitch: f64) -> Vec<f64> {
    let stride = table.rows.div_ceil(ARROWS).max(1);
    let mark = |(at, row): (usize, &[f64])| {
        let ([x, y, u, v], arm) = ([0, 1, 2, 3].map(|column| row[column]), 0.3 * pitch);
        let head = (arm / u.hypot(v).max(1e-30)).min(0.4);
        let barb = |side: f64| {
            [x + u, y + v, x + u - head * (u + 0.5 * side * v), y + v - head * (v - 0.5 * side * u)]
        };
        match row[COLUMNS - 1] as i32 {
            status if status == Status::Unmatched as i32 => {
                vec![[x - arm, y - arm, x + arm, y + arm], [x - arm, y + arm, x + arm, y - arm]]
            }
            status if status == Status::Matched as i32 && at % stride == 0 => {
                vec![[x, y, x + u, y + v], barb(1.0), barb(-1.0)]
            }
            _ => Vec::new(),
        }
    };
    table.data.chunks(COLUMNS).enumerate().flat_map(mark).flatten().collect()
}

fn window([row, column, rows, columns]: [usize; 4]) -> Option<String> {
    (rows > 0).then(|| format!("{column}:{},{row}:{}", column + columns, row + rows))
}

fn facts(report: &Report, units: &Units) -> Vec<Vec<String>> {
    let mut facts = vec![
        fact(
            "mesh",
            format!(
                "a pitch of {}, turned by {:.1}°",
                distance(report.pitch),
                (10.0 * report.turn.to_degrees()).round() / 10.0 + 0.0
            ),
        ),
        fact("beamlets", format!("{} matched, {} not", report.matched, report.unmatched)),
        fact("largest shift", format!("{} pitches", figures(report.largest_shift, 3))),
        fact("rms field", amount(report.diagnosis.field_rms, units.field.0)),
    ];
    facts.extend(doubts::shares(&report.diagnosis));
    facts.extend(window(report.window).map(|window| fact("open window", window)));
    facts
}

fn warnings(flags: &Flags, exposure: &Exposure, report: &Report) -> Vec<String> {
    let assumed = match (flags.beamlet, &exposure.file.reference) {
        (Some(_), _) => None,
        (_, Some(_)) => Some(
            "The quiet parts of the image are taken to have moved by under half a pitch. If they may have moved further, give --beamlet.",
        ),
        _ => Some(
            "With only a pitch, the quiet parts of the image are taken to have no field. If they may have, give --beamlet or --reference.",
        ),
    };
    let next = window(report.window).map(|window| format!("For the field in the window, give `pradkit reconstruct` this image with --crop {window} --edge-deflection {} --beam-from-edge.", flags.out.join("deflection.npy").display()));
    let rim = report.has_rim.then_some("The mesh ends within the frame. Beyond its rim the field is not known, and is written as NaN.");
    assumed.into_iter().chain(rim).map(String::from).chain(next).collect()
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let mut folder =
        Folder::new(&flags.out, "mesh", [&flags.image].into_iter().chain(flags.input.paths()))?;
    let _spinner = progress("following the mesh", None);
    let mut exposure =
        input::load(&flags.input.reading(&flags.geometry), &flags.image, &flags.geometry)?;
    flags.rays.place(&mut exposure);
    let (_, note) = flags.scatterer.cross(&mut exposure.setup, Default::default())?;
    exposure.file.notes.extend(note);
    let (setup, shape @ [rows, columns]) = (&exposure.setup, exposure.file.image.shape());
    ensure!(
        exposure.file.reference.is_some() || flags.pitch.is_some_and(|pitch| pitch > 0.0),
        "give the unshifted mesh, as --reference or --pitch"
    );
    let place = |x: f64, y: f64| {
        [
            (x - 0.5 * (columns - 1) as f64) * setup.pixel()[0],
            (y - 0.5 * (rows - 1) as f64) * setup.pixel()[1],
        ]
    };
    let mut options = Options::DEFAULT;
    options.paraxial = flags.rays.paraxial;
    options.electric = flags.electric;
    let units = Units::new(flags.electric, false);
    options.pitch = flags.pitch.unwrap_or(0.0);
    options.gain = flags.gain.or(exposure.file.stated.gain).unwrap_or(0.0);
    options.beamlet = flags.beamlet.map(|[x, y, u, v]| [place(x, y), place(u, v)]);

    let (mut field, mut deflection, mut support) =
        (Image::pair(rows, columns)?, Image::pair(rows, columns)?, Image::zeros(rows, columns)?);
    let (mut table, mut outputs) =
        (Image::zeros(mesh::most_beamlets(rows, columns), COLUMNS)?, Outputs::default());
    [outputs.field, outputs.deflection] = [&mut field, &mut deflection]
        .map(|pair| pair.each_mut().map(|image| Some(image.view_mut())));
    (outputs.support, outputs.beamlets) = (Some(support.view_mut()), Some(table.view_mut()));
    let report = mesh::run(
        setup,
        &options,
        &exposure.images(),
        &outputs,
        &mut workspace(mesh::workspace_size(rows, columns))?,
    )?;
    table.rows = table.rows.min(report.beamlets);
    table.data.truncate(table.rows * COLUMNS);
    field
        .iter()
        .chain([&support])
        .zip([format!("{}x", units.letter), format!("{}y", units.letter), "support".into()])
        .try_for_each(|(image, stem)| folder.image(&stem, image, flags.csv))?;
    folder.deflection(&deflection)?;
    folder.csv("beamlets.csv", &HEADING, &table)?;

    let (voice, facts, warnings) = (
        Voice {
            wording: if report.is_swapped { swapped } else { wording },
            ..doubts::voice(&report.diagnosis, shape)
        },
        facts(&report, &units),
        warnings(flags, &exposure, &report),
    );
    let values = doubts::quoted_field(&report.diagnosis, &units)
        + " It holds the scales over two pitches of the mesh.";
    let verdict = voice.verdict(&values, "A finer mesh would show finer detail.");
    if !flags.no_plot {
        let (magnitude, marks) = (
            field[0]
                .zip(&field[1], f64::hypot)?
                .zip(&support, |size, support| if support > 0.2 { size } else { f64::NAN })?,
            arrows(&table, report.pitch),
        );
        let mut image = Map::detector(
            "Each beamlet's shift; × is unmatched",
            &exposure.file.image,
            setup,
            Palette::Flux,
            "counts a pixel",
        );
        image.segments = &marks;
        let title = format!("∫{} dz, where beamlets support it", units.letter.to_ascii_uppercase());
        let map = Map::field(&title, &magnitude, &field, setup, units.field.0);
        draw::report(
            &mut folder,
            &flags.image.to_string_lossy(),
            2,
            &[
                Panel::Map(image),
                Panel::Map(map),
                verdict.panel(facts.clone()),
                voice.panel(&warnings),
            ],
        )?;
    }
    let summary = json!({
        "converged": true,
        "verdict": verdict.text(),
        "warnings": ([voice.sentences(), warnings.clone()].concat()),
        "beamlets": report.beamlets,
        "matched": report.matched,
        "unmatched": report.unmatched,
        "ambiguous": report.is_ambiguous,
        "swapped": report.is_swapped,
        "rim": report.has_rim,
        "pitch_m": report.pitch,
        "turn_rad": report.turn,
        "largest_shift_pitches": report.largest_shift,
        "window": window(report.window),
        format!("field_rms_{}", units.key()): report.diagnosis.field_rms,
        format!("field_error_{}", units.key()): doubts::budget(&report.diagnosis.budget),
        "field_unit": units.field.0.replace('·', " "),
        "inputs": exposure.record(),
    });
    let written = folder.commit(merged(voice.record(), summary))?;
    say(&[
        exposure.describe(),
        listed(&facts).collect(),
        verdict.lines(),
        voice.lines(),
        warnings.iter().flat_map(|text| paragraph("warning", text)).collect(),
        vec![written],
    ]
    .concat());
    Ok(Outcome::judged(true, &report.diagnosis, flags.fail_on_doubt))
}
