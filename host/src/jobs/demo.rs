//! `pradkit demo`: one random field, at the four strengths of the paper's table.

use super::field::{exact_spectrum, measure, realise};
use super::fit::solve::{Solution, solve};
use super::simulate;
use crate::draw::{Curve, Graph, Map, Palette, Panel, Words};
use crate::image::{Block, Image, workspace};
use crate::jobs::job::{Context, Headline, Images, Job, Out, Outcome};
use crate::jobs::watch::{Task, Watcher};
use crate::settings::*;
use crate::words::{figures, tabled};
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::analysis::{self, spectrum};
use pradkit_core::field::{Field, Grid, Model, Scene, Spectrum, random};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::pipeline::statistics;
use pradkit_core::reconstruct::{self, Maps};
use pradkit_core::units::{CM, MEV, MM};
use pradkit_core::{Beam, Exposure, Precision, Radiograph, Setup, filter};
use rayon::prelude::*;
use serde::Serialize;
use std::f64::consts::PI;

const CUBE: [f64; 3] = [MM; 3];
const NODES: u64 = 201;
const PIXELS: usize = 200;
const PROTONS: u64 = 30_000_000;
/// The traced rays along a pixel's side.
const RAYS: usize = 5;
/// The true B_rms, and what Bott et al. (2017) reconstructed, in kilogauss.
const CASES: [[f64; 2]; 4] = [[1.0, 1.10], [10.0, 10.5], [40.0, 29.0], [250.0, 36.1]];
/// The case that is also fitted, and the energy of its second image.
const FOLDED: f64 = 40.0;
const FAST: f64 = 14.7 * MEV;
/// The σ of the field's envelope, and the index of its spectrum.
const ENVELOPE: f64 = 3.0;
const GOLITSYN: f64 = 11.0 / 3.0;
const KILOGAUSS: f64 = 0.1;

const NOTES: [&str; 3] = [
    "A 1 mm cube of Golitsyn field on 201³ nodes, seen by 30 million 3.3 MeV protons on 200² pixels.",
    "\"Exact\" is the B_rms of this realisation's true path-integrated field. Once the beam crosses itself, the reconstruction gives only a lower bound.",
    "\"Two energies\" is a fit that also has an image at 14.7 MeV. \"Statistics\" matches the two images with simulated ones, given the envelope, the slope and the even beam.",
];

settings! {
    pub struct Request {
        /// Picks the realisation of the field
        seed: u64 = value("N", whole).or("1"),
    }
}

struct Case {
    image: Image,
    /// The magnitudes of the true and the reconstructed path-integrated field.
    fields: [Image; 2],
    /// The error of the reconstructed field, over the true one.
    error: f64,
    exact: (spectrum::Summary, Image),
    found: (analysis::Report, Image),
    /// Where the beam folds, a fit that has a faster image too, and the error of its field.
    fitted: Option<(Solution, f64)>,
    /// What the statistics of both images give.
    matched: statistics::Outcome,
}

fn setup(pixels: usize) -> Setup {
    let mut setup = Setup::new(1.05 * CM, 30.05 * CM, MM, Beam::protons(3.3 * MEV));
    (setup.pixel_width, setup.depth) = (setup.magnification() * MM / pixels as f64, MM);
    setup
}

/// The rms difference of two deflections, over the rms of the second.
fn error(found: &[Image; 2], truth: &[Image; 2]) -> f64 {
    let pairs =
        found.iter().zip(truth).flat_map(|(found, truth)| found.data.iter().zip(&truth.data));
    let (wrong, total) = pairs.fold((0.0, 0.0), |(wrong, total), (found, truth)| {
        (wrong + (found - truth).powi(2), total + truth * truth)
    });
    f64::sqrt(wrong / total)
}

impl Case {
    fn fitted_b_rms(&self) -> Option<f64> {
        let (solution, _) =
            self.fitted.as_ref().filter(|(solution, _)| solution.found.report.converged)?;
        solution.found.spectrum.map(|summary| summary.b_rms)
    }
}

fn experiment(field: &Block, strength: f64, seed: u64, watcher: &dyn Watcher) -> Result<Case> {
    let fields = [Field::new(Model::Grid(Grid::magnetic(field.view()?.scaled(strength)?)?), CUBE)];
    let mut scene = workspace(Scene::storage_size(&fields, Precision::F32))?;
    Scene::new(&fields, Precision::F32, &mut scene)?;
    let expose = |energy: f64, seed: u64| {
        let [mut shot, fine] = [PIXELS, RAYS * PIXELS]
            .map(|pixels| Shot::new(setup(pixels), PROTONS))
            .map(|mut shot| {
                shot.setup.beam.energy = energy;
                shot
            });
        shot.seed = seed;
        let traced =
            simulate::deflection(watcher, &scene, &fine, Route::Traced, [RAYS * PIXELS; 2])?;
        let mut exposed = simulate::deposit(
            watcher,
            &shot,
            (&fine.setup, &traced),
            [PIXELS; 2],
            &filter::Options::DEFAULT,
            true,
        )?;
        anyhow::Ok((shot, exposed.layers.remove(0)))
    };
    let (shot, image) = expose(setup(PIXELS).beam.energy, seed)?;
    let truth = simulate::deflection(watcher, &scene, &shot, Route::Straight, [PIXELS; 2])?;

    let (options, mut outputs) = (analysis::Options::DEFAULT, analysis::Outputs::default());
    let (mut found, mut table) =
        (Image::pair(PIXELS, PIXELS)?, Image::zeros(options.spectrum.bins, spectrum::COLUMNS)?);
    outputs.tables.spectrum = Some(table.view_mut());
    let ([x, y], mut room) = (
        found.each_mut().map(Image::view_mut),
        workspace(analysis::workspace_size(PIXELS, PIXELS, &options))?,
    );
    let report = analysis::run(
        &shot.setup,
        &options,
        &reconstruct::Images::new(image.view()),
        &Maps::deflection(x, y),
        &outputs,
        &mut room,
    )?;

    let (fast, second) = expose(FAST, seed.wrapping_add(1))?;
    let exposures = [
        Radiograph::new(Exposure::new(shot.setup), image.view()),
        Radiograph::new(Exposure::new(fast.setup), second.view()),
    ];
    let mut request = statistics::Request::new(&exposures);
    request.envelope = Some(ENVELOPE);
    request.index = Some(GOLITSYN);
    request.beam_unevenness = 0.0;
    let matched = super::statistics::solve(&request, &Default::default(), watcher)?;
    let fit = || {
        let solution = solve(&pradkit_core::pipeline::fit::Request::new(&exposures), watcher)?;
        let error = error(&solution.deflection, &truth);
        anyhow::Ok((solution, error))
    };
    let fitted = (strength == FOLDED * KILOGAUSS).then(fit).transpose()?;
    let magnitude = |[x, y]: &[Image; 2]| x.zip(y, |x, y| shot.setup.beam.rigidity() * x.hypot(y));
    let (fields, exact) =
        ([magnitude(&truth)?, magnitude(&found)?], exact_spectrum(&shot.setup, &truth)?);
    Ok(Case {
        image,
        fields,
        error: error(&found, &truth),
        exact,
        found: (report, table),
        fitted,
        matched,
    })
}

fn table(cases: &[Case]) -> Vec<Vec<String>> {
    let line = |label: &str, cell: &dyn Fn(&Case, [f64; 2]) -> String| {
        [label.into()]
            .into_iter()
            .chain(cases.iter().zip(CASES).map(|(case, paper)| cell(case, paper)))
            .collect()
    };
    let kilogauss = |tesla: f64| figures(tesla / KILOGAUSS, 3);
    vec![
        line("true B_rms (kG)", &|_, paper| figures(paper[0], 3)),
        line("exact (kG)", &|case, _| kilogauss(case.exact.0.b_rms)),
        line("pradkit (kG)", &|case, _| {
            let assessment = &case.found.0.assessment;
            format!(
                "{}{}",
                if assessment.lower_bound { "≥ " } else { "" },
                kilogauss(assessment.summary.b_rms)
            )
        }),
        line("two energies (kG)", &|case, _| {
            case.fitted_b_rms().map(kilogauss).unwrap_or_default()
        }),
        line("statistics (kG)", &|case, _| kilogauss(case.matched.b_rms.value)),
        line("  its error (kG)", &|case, _| figures(case.matched.b_rms.error / KILOGAUSS, 2)),
        line("the paper (kG)", &|_, paper| figures(paper[1], 3)),
        line("regime found", &|case, _| {
            case.found.0.assessment.regime.name().replace("nonlinear-", "")
        }),
        line("error of the map", &|case, _| format!("{:.0} %", 100.0 * case.error)),
        line("solver's steps", &|case, _| case.found.0.reconstruction.iterations.to_string()),
    ]
}

/// `solid` is the spectrum of the field at 1 T.
fn draw(folder: &mut Folder, cases: &[Case], solid: &Image) -> Result<()> {
    let (setup, each) = (setup(PIXELS), || cases.iter().zip(CASES.map(|case| case[0])));
    let field = |title: &str, image| {
        Panel::Map(Map::object(title, image, setup.object_pixel(), Palette::Magnitude, "T·m"))
    };
    let mut panels: Vec<Panel<'_>> = each()
        .map(|(case, strength)| {
            let title = format!("{strength} kG: {}", case.found.0.assessment.regime.name());
            Panel::Map(Map::detector(&title, &case.image, &setup, Palette::Flux, "counts a pixel"))
        })
        .collect();
    panels.push(Panel::Words(Words {
        title: "B_rms".into(),
        table: table(cases),
        paragraphs: NOTES.map(String::from).into(),
        ..Words::default()
    }));
    panels.extend(each().map(|(case, strength)| {
        field(&format!("Reconstructed |∫B dz| at {strength} kG"), &case.fields[1])
    }));
    panels.push(field("True |∫B dz| at 10 kG; the others scale", &cases[1].fields[0]));
    panels.extend(each().map(|(case, strength)| {
        let truth = Curve::column(solid, 1)
            .iter()
            .map(|&[k, density, _]| [k, density * (strength * KILOGAUSS).powi(2), 0.0])
            .collect();
        let curves = vec![
            Curve::line("true field", 1, truth),
            Curve::line("Poisson floor", 2, Curve::column(&case.found.1, 3)),
            Curve::dots("reconstructed", 0, Curve::column(&case.found.1, 1)),
        ];
        Panel::Graph(Graph::spectrum(&format!("Spectrum at {strength} kG"), "T²·m", curves))
    }));
    let fits = cases.iter().filter_map(|case| case.fitted.as_ref()).map(|(solution, error)| {
        Ok((solution.field[0].zip(&solution.field[1], f64::hypot)?, error))
    });
    let fits: Vec<_> = fits.collect::<Result<_>>()?;
    panels.extend(fits.iter().map(|(image, error)| {
        field(&format!("{FOLDED} kG from two energies: {:.0} % error", 100.0 * *error), image)
    }));
    folder.report("The four regimes of Bott et al. (2017)", 5, &panels)
}

#[derive(Serialize)]
pub struct CaseRecord {
    pub true_b_rms_tesla: f64,
    pub exact_b_rms_tesla: f64,
    pub b_rms_tesla: f64,
    pub paper_b_rms_tesla: f64,
    pub regime: &'static str,
    pub lower_bound: bool,
    pub field_error: f64,
    pub fitted_b_rms_tesla: Option<f64>,
    pub fitted_field_error: Option<f64>,
    pub statistics_b_rms_tesla: f64,
    pub statistics_b_rms_error_tesla: f64,
}

#[derive(Serialize)]
pub struct Inputs {
    pub seed: u64,
}

#[derive(Serialize)]
pub struct Summary {
    pub cases: Vec<CaseRecord>,
    pub inputs: Inputs,
}

fn record((case, [strength, paper]): (&Case, [f64; 2])) -> CaseRecord {
    let assessment = &case.found.0.assessment;
    CaseRecord {
        true_b_rms_tesla: strength * KILOGAUSS,
        exact_b_rms_tesla: case.exact.0.b_rms,
        b_rms_tesla: assessment.summary.b_rms,
        paper_b_rms_tesla: paper * KILOGAUSS,
        regime: assessment.regime.name(),
        lower_bound: assessment.lower_bound,
        field_error: case.error,
        fitted_b_rms_tesla: case.fitted_b_rms(),
        fitted_field_error: case.fitted.as_ref().map(|fitted| fitted.1),
        statistics_b_rms_tesla: case.matched.b_rms.value,
        statistics_b_rms_error_tesla: case.matched.b_rms.error,
    }
}

impl Job for Request {
    const NAME: &str = "demo";
    const ABOUT: &str = "Redo the four-regime experiment of Bott et al. (2017)";
    const IMAGES: Images = Images::None;
    const OUT: Out = Out::Default("pradkit-demo");
    const WITHOUT: &str = "fail-on-doubt";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let task = Task::new(*watcher, "regimes", Some(CASES.len() as u64));
        let golitsyn =
            Spectrum::PowerLaw { index: GOLITSYN, k_min: 6.0 * PI / MM, k_max: 120.0 * PI / MM };
        let mut options = random::Options::new(golitsyn, 1.0);
        options.envelope = ENVELOPE;
        options.seed = self.seed;
        let field = realise(&options, CUBE, [NODES; 3])?;
        let cases = CASES
            .par_iter()
            .map(|case| experiment(&field, case[0] * KILOGAUSS, self.seed, *watcher));
        let cases: Vec<Case> =
            cases.map(|case| task.advance(1).and(case)).collect::<Result<_>>()?;
        draw(folder, &cases, &measure(&field, CUBE)?.1)?;
        for (case, [strength, _]) in cases.iter().zip(CASES) {
            folder.image(&format!("image_{strength}kG"), &case.image, false)?;
        }
        let summary = Summary {
            cases: cases.iter().zip(CASES).map(record).collect(),
            inputs: Inputs { seed: self.seed },
        };
        let lines = ["The four regimes".into()]
            .into_iter()
            .chain(table(&cases).iter().map(|cells| tabled(cells, 11)))
            .collect();
        let has_failed = cases.iter().any(|case| !case.found.0.reconstruction.converged);
        Ok(Outcome::new(summary, lines, Vec::new())
            .headed(Headline { has_failed, ..Headline::default() }))
    }
}
