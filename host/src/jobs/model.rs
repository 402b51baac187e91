//! `pradkit model`.

use crate::data::Data;
use crate::draw::{Panel, Words};
use crate::jobs::job::{Context, Headline, Images, Job, Outcome};
use crate::jobs::shared::imaging::{ImageRecord, Imaging, Loaded, idle_notes};
use crate::jobs::shared::lists::Lists;
use crate::jobs::shared::obstacle::Obstacle;
use crate::jobs::shared::predictions;
use crate::jobs::watch::watched;
use crate::model::{Described, Model, measure};
use crate::note::Note;
use crate::quantity::share;
use crate::report::doubts::{Explanation, Judgement, explained, reading};
use crate::settings::*;
use crate::words::{amount, fact, figures, listed};
use anyhow::{Result, ensure};
use pradkit_core::field::parts::{VALUES, Value};
use pradkit_core::pipeline::model::{self, ALIKE, Outputs};
use pradkit_core::verdict::Kind;
use serde::Serialize;
use serde_json::{Map, Value as Json};

const EXAMPLES: &str = "\
Example:
  pradkit model coil.toml --shot shot.toml --out result

where coil.toml holds:
  [[part]]
  kind = \"loop\"
  axis = [1, 0, 0]
  radius = \"0.5mm\"
  wire-radius = \"50um\"
  current = \"10kA\"
  free = [\"current\", \"charge\"]

The kinds are loop, wire, column, toroid, sphere and grid. A free value starts from its guess.";

settings! {
    pub struct Exposed {
        pub imaging: Imaging = group(),
        pub obstacle: Obstacle = group(),
    }
}

settings! {
    pub struct Request {
        /// The parts of the field, and which of their values are free
        pub model: Data = file().form("MODEL").positional().required(),
        /// The arrays and functions that the model names
        objects: Vec<Data> = files().hidden(),
        /// The rms of each beam's smooth ripples about its profile; 0% takes the beams as known
        pub beam_unevenness: f64 = value("SHARE", share).or("10%"),
        pub images: Vec<Exposed> = each_image(),
        _lists: Lists = group(),
    }
}

#[derive(Serialize)]
pub struct PartRecord {
    pub kind: String,
    /// In SI, by their keys in the model's file.
    pub values: Map<String, Json>,
    pub errors: Map<String, Json>,
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    pub parts: Vec<PartRecord>,
    /// The free values, as the number of a part and a key, and the correlations of their errors.
    pub free: Vec<String>,
    pub correlations: Vec<Vec<f64>>,
    /// The pairs of them that the images cannot tell apart.
    pub alike: Vec<[String; 2]>,
    pub chi_squared: Vec<f64>,
    pub evaluations: u64,
    pub inputs: Vec<ImageRecord>,
}

fn wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Convergence => [
            "The model does not explain the images.",
            "See in the report where it fails. Free more values or add a part, and check the energies and the directions.",
        ],
        Kind::Unseen => [
            "The images cannot tell some of the values apart.",
            "Fix one of them, or add an image from another direction or at a very different energy.",
        ],
        Kind::Noise => [
            "Noise and the unknown beams leave the values loose.",
            "Use more particles or more images, or give --references.",
        ],
        _ => return None,
    })
}

fn by_key(part: &Described, values: &[f64; VALUES]) -> Map<String, Json> {
    let own = part.keys.iter().map(|(key, name)| (key.clone(), values[*name as usize].into()));
    own.chain([("centre".into(), values[Value::CentreX as usize..].into())]).collect()
}

/// Each free value's name, such as "1 current". A centre's is followed by the axis of the first image.
fn free_names(model: &Model, found: &model::Outcome) -> Vec<String> {
    let name = |(at, &(part, value)): (usize, &(usize, Value))| {
        let earlier = found.free[..at].iter().filter(|&&own| own == Some((part, value))).count();
        let key = model.0[part].keys.iter().find(|own| own.1 == value).map(|own| own.0.clone());
        format!("{} {}", part + 1, key.unwrap_or(format!("centre {}", ["x", "y", "z"][earlier])))
    };
    found.free.iter().flatten().enumerate().map(name).collect()
}

/// A row for each value that was fitted, and the same as a campaign's figures.
fn fitted(model: &Model, found: &model::Outcome) -> (Vec<Vec<String>>, Headline) {
    let mut headline = Headline::of(&found.diagnosis, found.converged, "tesla_m");
    headline.figures.clear();
    let mut facts = Vec::new();
    for (index, part) in model.0.iter().enumerate() {
        let centre = ["x", "y", "z"]
            .into_iter()
            .zip([Value::CentreX, Value::CentreY, Value::CentreZ])
            .map(|(axis, name)| (format!("centre {axis}"), name));
        for (key, name) in part.keys.iter().cloned().chain(centre) {
            let [value, error] = [found.values, found.errors].map(|all| all[index][name as usize]);
            if error == 0.0 {
                continue;
            }
            let is_own = part.kind == "function" && !key.starts_with("centre ");
            let text = match measure(name).0 {
                unit if unit.is_empty() || is_own => {
                    format!("{} ± {}", figures(value, 4), figures(error, 2))
                }
                unit if found.converged => reading(found.diagnosis.claim, value, error, unit),
                unit => format!("reads as {}", amount(value, unit)),
            };
            facts.push(fact(&format!("{} {}: {key}", part.kind, index + 1), text));
            let heading = format!("part_{}_{}", index + 1, key.replace(['-', ' '], "_"));
            headline = headline.with(&heading, value).with(&format!("{heading}_error"), error);
        }
    }
    (facts, headline)
}

fn correlation_panel(names: &[String], correlations: &[Vec<f64>]) -> Panel<'static> {
    let mut pairs: Vec<_> = (0..names.len()).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
    pairs.sort_by(|p, q| correlations[q.0][q.1].abs().total_cmp(&correlations[p.0][p.1].abs()));
    let row = |&(a, b): &(usize, usize)| {
        fact(&format!("{}, {}", names[a], names[b]), format!("{:+.2}", correlations[a][b]))
    };
    Panel::Words(Words {
        title: "The strongest correlations".into(),
        table: pairs.iter().take(12).map(row).collect(),
        ..Default::default()
    })
}

impl Job for Request {
    const NAME: &str = "model";
    const ABOUT: &str = "Fit a model's currents, charges and sizes to images from any directions";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Together;
    const IMAGE_HELP: [&str; 2] = ["IMAGE", "Up to 16 images"];
    const WITHOUT: &str = "reference-gain";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        ensure!(!self.images.is_empty(), "give the images, or a --shot that names them");
        let model = Model::read(&self.model, &self.objects)?;
        let images =
            self.images.iter().map(|own| own.imaging.load(None)).collect::<Result<Vec<_>>>()?;
        let mut radiographs: Vec<_> = images.iter().map(Loaded::radiograph).collect();
        for (radiograph, own) in radiographs.iter_mut().zip(&self.images) {
            radiograph.exposure.aperture = own.obstacle.aperture();
        }
        let mut predicted = predictions::blank(&images)?;
        let found = model.lend(|parts| {
            let mut request = model::Request::new(&radiographs, parts);
            request.beam_unevenness = self.beam_unevenness;
            let mut room = crate::image::workspace(model::workspace_size(&request))?;
            let mut outputs = Outputs::default();
            predictions::lend(&mut predicted, &mut outputs.predictions);
            Ok(watched(*watcher, "fitting", |control| {
                model::run(&request, &outputs, control, &mut room)
            })?)
        })?;
        predictions::write(folder, &predicted, false)?;

        let free = free_names(&model, &found);
        let correlations: Vec<Vec<f64>> =
            found.correlations[..free.len()].iter().map(|row| row[..free.len()].into()).collect();
        let pairs = (0..free.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let alike: Vec<_> = pairs
            .filter(|&(a, b)| correlations[a][b].abs() > ALIKE)
            .map(|(a, b)| [a, b].map(|at| free[at].clone()))
            .collect();
        let warn = |[a, b]: &[String; 2]| {
            Note::new(
                "alike",
                format!(
                    "The images can hardly tell part {a} from part {b}. Their errors allow for that."
                ),
            )
        };
        let mut warnings: Vec<_> = alike.iter().map(warn).collect();
        let chi_squared = &found.chi_squared[..images.len()];
        let (mut facts, headline) = fitted(&model, &found);
        facts.push(predictions::chi_squared_fact(chi_squared));
        let explanation =
            || Explanation { wording, ..explained(&found.diagnosis, images[0].shape()) };
        let verdict = explanation().verdict(
            "Its values hold as far as the field has the model's form.",
            "The model explains every image to its noise. Another view would test it again.",
        );
        if folder.draws() {
            let residuals = predictions::residuals(&images, &predicted, &found.gains)?;
            let mut panels = vec![
                verdict.panel(facts.clone()),
                explanation().panel(&warnings),
                correlation_panel(&free, &correlations),
            ];
            panels.extend(predictions::panels(
                &images,
                ("Predicted", &predicted),
                &residuals,
                chi_squared,
            ));
            folder.report("A model of the field", if images.len() > 4 { 6 } else { 3 }, &panels)?;
        }
        let lines = images
            .iter()
            .flat_map(Loaded::describe)
            .chain(listed(&facts))
            .chain(verdict.lines())
            .chain(explanation().lines(&warnings))
            .collect();
        let record = |(index, part): (usize, &Described)| PartRecord {
            kind: part.kind.clone(),
            values: by_key(part, &found.values[index]),
            errors: by_key(part, &found.errors[index]),
        };
        let summary = Summary {
            judgement: explanation().judgement(found.converged, &verdict, &warnings),
            parts: model.0.iter().enumerate().map(record).collect(),
            free,
            correlations,
            alike,
            chi_squared: chi_squared.into(),
            evaluations: found.evaluations,
            inputs: images.iter().map(Loaded::record).collect(),
        };
        warnings.extend(images.iter().flat_map(|image| idle_notes(&image.file)));
        Ok(Outcome::new(summary, lines, warnings).headed(headline))
    }
}
