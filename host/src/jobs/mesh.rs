//! `pradkit mesh`.

use crate::draw::{Map, Palette, Panel};
use crate::image::{Image, outputs, workspace};
use crate::jobs::job::{Context, Headline, Images, Job, Outcome};
use crate::jobs::shared::imaging::{ImageRecord, Imaging, Loaded, idle_notes};
use crate::jobs::shared::measures::{Field, Measured, Measures, Readings};
use crate::jobs::shared::solver::Rays;
use crate::note::Note;
use crate::quantity::{length, list, number};
use crate::report::doubts::{self, Explanation, Judgement, explained};
use crate::report::records::FieldRecord;
use crate::report::units::Units;
use crate::settings::*;
use crate::shape::Lattice;
use crate::words::{amount, distance, fact, figures, listed};
use crate::write::Folder;
use anyhow::{Result, ensure};
use pradkit_core::mesh::{COLUMNS, Outputs, Report, Status, most_beamlets};
use pradkit_core::pipeline::mesh;
use pradkit_core::verdict::Kind;
use serde::Serialize;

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
/// The field is drawn where its support is above this.
const SUPPORTED: f64 = 0.2;

settings! {
    pub struct Request {
        /// The pitch of the mesh's shadow on the detector, in place of --reference
        pitch: Option<f64> = value("LENGTH", length),
        /// One beamlet's column and row with no field, and then in the image
        beamlet: Option<[f64; 4]> = value("X0,Y0,X1,Y1", list::<f64, 4>(number)),
        /// The field is electric: give ∫E dz in volts
        electric: bool = switch(),
        /// Also write each image as CSV
        csv: bool = switch(),
        rays: Rays = group(),
        image: Imaging = group(),
        measures: Measures = group(),
    }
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

fn warnings(request: &Request, image: &Loaded<'_>, report: &Report, folder: &Folder) -> Vec<Note> {
    let assumed = match (request.beamlet, &image.file.reference) {
        (Some(_), _) => None,
        (_, Some(_)) => Some(
            "The quiet parts of the image are taken to have moved by under half a pitch. If they may have moved further, give --beamlet.",
        ),
        _ => Some(
            "With only a pitch, the quiet parts of the image are taken to have no field. If they may have, give --beamlet or --reference.",
        ),
    };
    let next = window(report.window).map(|window| format!("For the field in the window, give `pradkit reconstruct` this image with --crop {window} --edge-deflection {} --beam-from-edge.", folder.path().unwrap_or("".as_ref()).join("deflection.npy").display()));
    let rim = report.has_rim.then_some("The mesh ends within the frame. Beyond its rim the field is not known, and is written as NaN.");
    let notes = [
        ("assumed-match", assumed.map(String::from)),
        ("rim", rim.map(String::from)),
        ("window", next),
    ];
    notes.into_iter().filter_map(|(code, text)| Some(Note::new(code, text?))).collect()
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    pub beamlets: usize,
    pub matched: usize,
    pub unmatched: usize,
    pub ambiguous: bool,
    pub swapped: bool,
    pub rim: bool,
    pub pitch_m: f64,
    pub turn_rad: f64,
    pub largest_shift_pitches: f64,
    pub window: Option<String>,
    #[serde(flatten)]
    pub field: FieldRecord,
    #[serde(flatten)]
    pub readings: Readings,
    pub inputs: ImageRecord,
}

struct Solution {
    report: Report,
    field: [Image; 2],
    deflection: [Image; 2],
    support: Image,
    beamlets: Image,
}

impl Request {
    fn solve(&self, image: &Loaded<'_>) -> Result<Solution> {
        let has_pitch = self.pitch.is_some_and(|pitch| pitch > 0.0);
        ensure!(
            image.file.reference.is_some() || has_pitch,
            "give the unshifted mesh, as --reference or --pitch"
        );
        let shape @ [rows, columns] = image.shape();
        let lattice = Lattice::centred(shape, [0.0; 2], image.setup().pixel());
        let mut request = mesh::Request::new(image.radiograph());
        request.options.paraxial = self.rays.paraxial;
        request.options.electric = self.electric;
        request.options.pitch = self.pitch.unwrap_or(0.0);
        request.options.beamlet =
            self.beamlet.map(|[x, y, u, v]| [lattice.place([x, y]), lattice.place([u, v])]);
        let mut field = Image::pair(rows, columns)?;
        let mut deflection = Image::pair(rows, columns)?;
        let mut support = Image::zeros(rows, columns)?;
        let mut beamlets = Image::zeros(most_beamlets(rows, columns), COLUMNS)?;
        let mut wanted = Outputs::default();
        wanted.field = outputs(Some(&mut field));
        wanted.deflection = outputs(Some(&mut deflection));
        wanted.support = Some(support.view_mut());
        wanted.beamlets = Some(beamlets.view_mut());
        let report =
            mesh::run(&request, &wanted, &mut workspace(mesh::workspace_size(&request))?)?.report;
        beamlets.rows = beamlets.rows.min(report.beamlets);
        beamlets.data.truncate(beamlets.rows * COLUMNS);
        Ok(Solution { report, field, deflection, support, beamlets })
    }
}

fn draw(
    folder: &mut Folder,
    field: &Field<'_>,
    (image, solution): (&Loaded<'_>, &Solution),
    segments: &[f64],
    rest: Vec<Panel<'_>>,
) -> Result<()> {
    let Field { setup, components: [x, y], units, .. } = *field;
    let magnitude = x.zip(y, f64::hypot)?.zip(&solution.support, |size, support| {
        if support > SUPPORTED { size } else { f64::NAN }
    })?;
    let marks = arrows(&solution.beamlets, solution.report.pitch);
    let mut seen = Map::detector(
        "Each beamlet's shift; × is unmatched",
        &image.file.image,
        setup,
        Palette::Flux,
        "counts a pixel",
    );
    seen.segments = &marks;
    let title = format!("∫{} dz, where beamlets support it", units.letter.to_ascii_uppercase());
    let map =
        Map { segments, ..Map::field(&title, &magnitude, field.components, setup, units.field.0) };
    let panels: Vec<_> = [Panel::Map(seen), Panel::Map(map)].into_iter().chain(rest).collect();
    folder.report(&image.name.to_string(), 2, &panels)
}

impl Job for Request {
    const NAME: &str = "mesh";
    const ABOUT: &str = "Measure a field from the shifts of a mesh's beamlets";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Each;
    const IMAGE_HELP: [&str; 2] = ["IMAGE", "The image of a mesh through the field"];
    const WITHOUT: &str = "emission source-radius source-fwhm reference-gain direction up offset";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let _spinner = watcher.start("following the mesh", None);
        let image = self.image.load(None)?;
        let solution = self.solve(&image)?;
        let report = &solution.report;
        let units = Units::new(self.electric, false);
        folder.pair(&format!("{}@", units.letter), &solution.field, self.csv)?;
        folder.image("support", &solution.support, self.csv)?;
        folder.deflection(&solution.deflection)?;
        folder.csv("beamlets.csv", &HEADING, &solution.beamlets)?;
        let diagnosis = &report.diagnosis;
        let field = Field {
            setup: image.setup(),
            components: &solution.field,
            errors: None,
            diagnosis,
            units: &units,
        };
        let Measured { readings, facts: measured, panels, segments } =
            self.measures.take(&field, folder)?;

        let explanation = Explanation {
            wording: if report.is_swapped { swapped } else { wording },
            ..explained(diagnosis, image.shape())
        };
        let facts = [facts(report, &units), measured].concat();
        let mut warnings = warnings(self, &image, report, folder);
        let values = doubts::quoted_field(diagnosis, &units)
            + " It holds the scales over two pitches of the mesh.";
        let verdict = explanation.verdict(&values, "A finer mesh would show finer detail.");
        if folder.draws() {
            let rest = [verdict.panel(facts.clone()), explanation.panel(&warnings)]
                .into_iter()
                .chain(panels);
            draw(folder, &field, (&image, &solution), &segments, rest.collect())?;
        }
        let lines = [
            image.describe(),
            listed(&facts).collect(),
            verdict.lines(),
            explanation.lines(&warnings),
        ]
        .concat();
        let headline = readings.add_to(Headline::of(diagnosis, true, units.key()));
        let summary = Summary {
            judgement: explanation.judgement(true, &verdict, &warnings),
            beamlets: report.beamlets,
            matched: report.matched,
            unmatched: report.unmatched,
            ambiguous: report.is_ambiguous,
            swapped: report.is_swapped,
            rim: report.has_rim,
            pitch_m: report.pitch,
            turn_rad: report.turn,
            largest_shift_pitches: report.largest_shift,
            window: window(report.window),
            field: FieldRecord::new(diagnosis, &units),
            readings,
            inputs: image.record(),
        };
        warnings.extend(idle_notes(&image.file));
        Ok(Outcome::new(summary, lines, warnings).headed(headline))
    }
}
