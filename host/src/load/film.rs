//! Film calibrations as labs keep them, and the conversion of a scan.

use crate::data::Data;
use crate::image::{Image, workspace};
use crate::note::{CALIBRATION, Note, TOO_LIGHT, no_effect};
use crate::quantity::length_unit;
use crate::read::{Radiograph, table::Mark};
use crate::words::percent;
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::Array;
use pradkit_core::pipeline::film;

const COLOURS: [&str; 3] = ["red", "green", "blue"];
/// No film is this dense, so a greater response is a scanner's value.
const DENSEST: f64 = 10.0;
/// The units of dose in lower case, and their grays. Mrad and mrad could not be told apart.
const DOSES: [(&[&str], f64); 7] = [
    (&["gy", "grays"], 1.0),
    (&["cgy", "centigray", "rad", "rads"], 1e-2),
    (&["mgy", "milligray"], 1e-3),
    (&["ugy", "microgray"], 1e-6),
    (&["kgy", "kilogray"], 1e3),
    (&["krad"], 10.0),
    (&["megarad"], 1e4),
];

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Dose,
    Density,
    NetDensity,
    /// A scanner's value, or a density, as its size shows.
    Response,
    Other,
}

type Column = (String, Vec<f64>);

fn has(name: &str, known: &[&str]) -> bool {
    name.split(|letter: char| !letter.is_alphabetic()).any(|word| known.contains(&word))
}

/// The grays in the unit of dose that a heading has.
fn grays(name: &str) -> Option<f64> {
    let name = name.replace(['µ', 'μ'], "u");
    // Gray alone is the scanner's shade.
    let spelt = (has(&name, &["dose"]) && has(&name, &["gray"])).then_some(1.0);
    DOSES.iter().find(|(spellings, _)| has(&name, spellings)).map(|unit| unit.1).or(spelt)
}

/// What a calibration gives.
#[derive(Clone, Copy, PartialEq)]
enum Output {
    Grays,
    Particles,
    /// Particles in a square metre.
    Fluence,
}

/// What a heading's column gives, and the value of its unit in that.
fn output(name: &str) -> Result<(Output, f64)> {
    let bracket = name.split_once(['(', '[']).and_then(|own| own.1.split([')', ']']).next());
    let bracket = bracket.map(|unit| unit.replace(' ', ""));
    let bracket = bracket.as_deref();
    let unknown = || {
        format!(
            "the unit in its heading {name:?} is not known; use Gy, cGy, mGy, kGy, rad, krad, or particles in a pixel or a cm2"
        )
    };
    // A factor before the unit, as in (10^6 protons), would be lost.
    ensure!(
        !bracket
            .is_some_and(|unit| unit.trim_start_matches(['x', '×']).starts_with(char::is_numeric)
                && !unit.starts_with("1/")),
        unknown()
    );
    let plain = name.replace([' ', '^', ')', ']'], "").replace('²', "2").replace('⁻', "-");
    let per_area = plain.strip_suffix("-2").or(plain.strip_suffix('2')).and_then(|rest| {
        let units = ["cm", "mm", "um", "µm", "μm", "m"];
        length_unit(units.into_iter().find(|unit| rest.ends_with(unit))?)
    });
    Ok(match (bracket.and_then(grays).or(grays(name)), per_area) {
        (Some(unit), None) => (Output::Grays, unit),
        (None, Some(side)) if !has(name, &["dose"]) => (Output::Fluence, side.powi(-2)),
        (None, None) if has(name, &["dose"]) && bracket.is_none() && !has(name, &["mrad"]) => {
            (Output::Grays, 1.0)
        }
        (None, None) if !has(name, &["dose", "sr"]) => (Output::Particles, 1.0),
        _ => bail!(unknown()),
    })
}

fn meaning(name: &str) -> Meaning {
    if has(
        name,
        &[
            "std",
            "stdev",
            "sd",
            "dev",
            "error",
            "err",
            "sigma",
            "uncertainty",
            "log",
            "no",
            "id",
            "index",
        ],
    ) {
        Meaning::Other
    } else if has(name, &["netod"]) || has(name, &["net"]) && has(name, &["od", "density"]) {
        Meaning::NetDensity
    } else if has(name, &["od", "density", "densities", "absorbance"]) {
        Meaning::Density
    } else if has(name, &["dose", "particles", "protons", "fluence"]) || grays(name).is_some() {
        Meaning::Dose
    } else if has(name, &COLOURS)
        || has(
            name,
            &[
                "r", "g", "b", "pix", "pixel", "scanner", "value", "values", "grey", "gray", "pv",
                "adc",
            ],
        )
    {
        Meaning::Response
    } else if has(name, &["counts", "count", "n"]) {
        Meaning::Dose
    } else {
        Meaning::Other
    }
}

fn colour(name: &str) -> Option<usize> {
    COLOURS.iter().position(|colour| has(name, &[colour, &colour[..1]]))
}

fn greatest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

/// The indices of the response and of the dose.
fn pick(columns: &[Column], channel: Option<usize>) -> Result<[usize; 2]> {
    let with = |wanted: &[Meaning]| {
        (0..columns.len())
            .filter(|&at| wanted.contains(&meaning(&columns[at].0)))
            .collect::<Vec<_>>()
    };
    let (mut responses, doses) =
        (with(&[Meaning::Density, Meaning::NetDensity, Meaning::Response]), with(&[Meaning::Dose]));
    let names: Vec<&String> = columns.iter().map(|column| &column.0).collect();
    if responses.iter().any(|&at| colour(&columns[at].0).is_some())
        && (responses.len() > 1 || channel.is_some())
    {
        let channel =
            channel.context("it has a column for each colour; choose one with --channel")?;
        responses.retain(|&at| colour(&columns[at].0) == Some(channel));
        ensure!(
            !responses.is_empty(),
            "it has no column for {}; its headings are {names:?}",
            COLOURS[channel]
        );
    }
    // Of a scanner's values and their densities, the values need no white.
    if responses.len() == 2
        && responses.iter().filter(|&&at| meaning(&columns[at].0) == Meaning::Response).count() == 1
    {
        responses.retain(|&at| meaning(&columns[at].0) == Meaning::Response);
    }
    Ok(match (&responses[..], &doses[..], columns.len()) {
        (&[response], &[dose], _) => [response, dose],
        (&[response], [], 2) => [response, 1 - response],
        ([], &[dose], 2) => [1 - dose, dose],
        ([], [], 2) => {
            // Densities come first, unless only the second column could hold them, or the first starts at zero.
            let [first, second] = [0, 1].map(|at| &columns[at].1);
            let rise =
                (first[first.len() - 1] - first[0]) * (second[second.len() - 1] - second[0]) > 0.0;
            let swapped = if rise {
                greatest(first) > DENSEST && greatest(second) <= DENSEST
            } else {
                first.contains(&0.0)
            };
            if swapped { [1, 0] } else { [0, 1] }
        }
        _ => bail!(
            "its headings are {names:?}, but one must name the dose or the particles, and one the optical density or the scanner's value"
        ),
    })
}

pub struct Calibration {
    /// What messages call it.
    name: String,
    /// Responses, and their doses.
    points: Vec<[f64; 2]>,
    kind: Meaning,
    output: Output,
    note: String,
}

impl Calibration {
    pub fn read(data: &Data, channel: Option<usize>, decimal: Option<Mark>) -> Result<Self> {
        let name = format!("--calibration {data}");
        Self::new(name.clone(), &data.columns(decimal)?, channel).context(name)
    }

    fn new(name: String, columns: &[Column], channel: Option<usize>) -> Result<Self> {
        let [(response_name, response), (dose_name, dose)] =
            pick(columns, channel)?.map(|at| &columns[at]);
        let (output, unit) = output(dose_name)?;
        let is_scan = greatest(response) > DENSEST;
        let named = meaning(response_name);
        ensure!(
            !is_scan || !matches!(named, Meaning::Density | Meaning::NetDensity),
            "its column {response_name:?} reaches {}, which no optical density does",
            greatest(response)
        );
        let kind = if is_scan {
            Meaning::Response
        } else if named == Meaning::NetDensity {
            named
        } else {
            Meaning::Density
        };
        let points =
            response.iter().zip(dose).map(|(&response, &dose)| [response, unit * dose]).collect();
        let what = if is_scan { "scanner values" } else { "optical densities" };
        let unit = match output {
            Output::Grays => "a dose, in grays, and not counts",
            _ => "particles a pixel",
        };
        let source =
            if response_name.is_empty() { String::new() } else { format!(" in {response_name:?}") };
        let note = format!("The calibration holds {what}{source}, and gives {unit}.");
        Ok(Self { name, points, kind, output, note })
    }

    /// Turns a scan into particles or dose. `white` is its value at a density of zero.
    pub fn develop(&self, file: &mut Radiograph, white: Option<f64>) -> Result<()> {
        if let (true, Some(full_scale)) = (file.white_is_zero, file.full_scale) {
            file.image.data.iter_mut().for_each(|value| *value = full_scale - *value);
            file.note("It is stored with white as zero, so its values are reversed.");
        }
        file.coded_notes.push(Note::new(CALIBRATION, &self.note));
        ensure!(white.is_none_or(|white| white > 0.0), "--white must be positive");
        let white = match self.kind {
            Meaning::Response => {
                file.coded_notes.extend(no_effect([(
                    white.is_some(),
                    "--white",
                    "on a calibration in scanner values",
                )]));
                0.0
            }
            Meaning::NetDensity => white.context(
                "the calibration holds net densities, so give unexposed film's value as --white",
            )?,
            _ => white
                .or(file.full_scale)
                .context("give --white, since the file has no full scale")?,
        };
        let table = Array::new(self.points.as_flattened(), &[self.points.len(), 2])?;
        let request = film::Request::new(file.image.view(), table, white);
        let mut counts = Image::zeros(file.image.rows, file.image.columns)?;
        let found =
            film::run(&request, counts.view_mut(), &mut workspace(film::workspace_size(&request))?)
                .context(self.name.clone())?;
        let area = match (self.output, file.stated.pixel) {
            (Output::Fluence, Some([width, height])) => width * height,
            (Output::Fluence, None) => {
                bail!("the calibration gives particles in an area, so give --pixel")
            }
            _ => 1.0,
        };
        counts.data.iter_mut().for_each(|count| *count *= area);
        let notes = [
            (found.pooled_rows < found.rows).then(|| {
                let text = format!("The calibration is made monotonic, by pooling its {} rows into {}.", found.rows, found.pooled_rows);
                Note::new(CALIBRATION, text)
            }),
            (found.dark_share > 0.0).then(|| {
                let text = format!("{} of the pixels are darker than the calibration reaches, and are excluded.", percent(found.dark_share));
                Note::new("too-dark", text)
            }),
            (found.light_share > 0.0).then(|| {
                let text = format!("{} of the pixels are lighter than the calibration reaches, and take its first row.", percent(found.light_share));
                Note::new(TOO_LIGHT, text)
            }),
        ];
        file.coded_notes.extend(notes.into_iter().flatten());
        file.clipped_share = found.clipped_share;
        file.is_calibrated_in_particles = self.output != Output::Grays;
        file.image = counts;
        file.colour = false;
        file.may_be_film = false;
        Ok(())
    }
}
