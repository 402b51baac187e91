//! `pradkit volume`.

use crate::draw::{Map, Palette, Panel, Plane};
use crate::image::{Image, workspace, zeros};
use crate::jobs::job::{Context, Headline, Images, Job, Outcome};
use crate::jobs::shared::imaging::{ImageRecord, Imaging, Loaded, idle_notes};
use crate::jobs::shared::lists::Lists;
use crate::jobs::shared::predictions;
use crate::jobs::watch::watched;
use crate::note::Note;
use crate::quantity::{angle, list, number, positive_length};
use crate::report::doubts::{self, Explanation, Judgement, explained, reading};
use crate::settings::*;
use crate::words::{amount, direction, fact, listed};
use crate::write::vti;
use anyhow::{Result, ensure};
use pradkit_core::ArrayMut;
use pradkit_core::pipeline::volume::{self, Outputs, SECTION_COLUMNS};
use pradkit_core::verdict::Kind;
use serde::Serialize;

const EXAMPLES: &str = "\
Examples:
  pradkit volume --shot views.toml --box 2mm --out result
  pradkit volume --shot oblique.toml --box 2mm --axis 0,0.866,0.5 --axis-error 2deg --out result

Each [[image]] of the shot has its `direction` and its `up`. The field must lie within the sphere that the
box holds, and no image may have caustics.";

settings! {
    pub struct Request {
        /// The side of a cube about the origin
        pub side: f64 = value("LENGTH", positive_length).required().named("box"),
        /// The nodes along that side
        pub nodes: usize = value("N", count_of).or("33"),
        /// The field is symmetric about this line through the origin
        pub axis: Option<[f64; 3]> = value("X,Y,Z", list(number)),
        /// The angle by which that may be wrong, which adds to the error
        pub axis_error: Option<f64> = value("ANGLE", angle).requires("axis"),
        pub images: Vec<Imaging> = each_image(),
        _lists: Lists = group(),
    }
}

/// What an axis adds. Each keeps its sign.
#[derive(Serialize)]
pub struct Symmetric {
    pub axis: [f64; 3],
    pub peak_current_ampere: f64,
    pub poloidal_flux_weber: f64,
    pub toroidal_flux_weber: f64,
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    /// Within the inscribed sphere.
    pub field_rms_tesla: f64,
    pub field_error_tesla: f64,
    pub box_m: f64,
    #[serde(flatten)]
    pub symmetric: Option<Symmetric>,
    pub next_view: [f64; 3],
    pub chi_squared: Vec<f64>,
    pub inputs: Vec<ImageRecord>,
}

fn wording(kind: Kind) -> Option<[&'static str; 2]> {
    Some(match kind {
        Kind::Convergence => [
            "No smooth field within the box explains the images.",
            "Check the directions, any --axis and the --box, which should just hold the field.",
        ],
        Kind::Unseen => [kind.sentence(), "Add the view that is named as the next."],
        Kind::Alignment => {
            ["The axis is not known well enough.", "Measure it better, or add views."]
        }
        Kind::Caustics => [kind.sentence(), "Use faster particles, or fit a `pradkit model`."],
        Kind::Beam | Kind::Shadow | Kind::Defects => {
            [kind.sentence(), "Give --references or --masks."]
        }
        _ => return None,
    })
}

/// A plane of the field: its size, its two components within the plane, and its title and labels.
type Slice = (Image, [Image; 2], &'static str, [&'static str; 2]);

fn slices(field: &[f32], section: &[f64], nodes: usize) -> Result<Vec<Slice>> {
    let slice = |title,
                 labels,
                 shape: [usize; 2],
                 within: [usize; 2],
                 at: &dyn Fn(usize, usize, usize) -> f64| {
        let size = |row, column| (0..3).map(|own| at(row, column, own).powi(2)).sum::<f64>().sqrt();
        let [x, y] =
            within.map(|own| Image::build(shape[0], shape[1], |row, column| at(row, column, own)));
        anyhow::Ok((Image::build(shape[0], shape[1], size)?, [x?, y?], title, labels))
    };
    let cube = |[z, y, x]: [usize; 3], own: usize| {
        f64::from(field[3 * ((z * nodes + y) * nodes + x) + own])
    };
    let (middle, square) = (nodes / 2, [nodes; 2]);
    let mut slices = vec![
        slice("B at z = 0", ["x (mm)", "y (mm)"], square, [0, 1], &|y, x, own| {
            cube([middle, y, x], own)
        })?,
        slice("B at y = 0", ["x (mm)", "z (mm)"], square, [0, 2], &|z, x, own| {
            cube([z, middle, x], own)
        })?,
        slice("B at x = 0", ["y (mm)", "z (mm)"], square, [1, 2], &|z, y, own| {
            cube([z, y, middle], own)
        })?,
    ];
    if !section.is_empty() {
        let rings = nodes.div_ceil(2);
        let at = |z: usize, x: usize, own: usize| {
            let sign = if x < middle && own < 2 { -1.0 } else { 1.0 };
            sign * section[(z * rings + x.abs_diff(middle).min(rings - 1)) * SECTION_COLUMNS + own]
        };
        slices.push(slice(
            "B through the axis",
            ["r (mm)", "along the axis (mm)"],
            square,
            [0, 2],
            &at,
        )?);
    }
    Ok(slices)
}

impl Request {
    fn facts(&self, found: &volume::Outcome) -> Vec<Vec<String>> {
        let diagnosis = &found.diagnosis;
        let mut facts = vec![fact(
            "rms field",
            reading(diagnosis.claim, diagnosis.field_rms, diagnosis.budget.total, "T"),
        )];
        facts.extend(doubts::shares(diagnosis).into_iter().take(1));
        let peaks = [
            ("peak current", found.peak_current, "A"),
            ("poloidal flux", found.poloidal_flux, "Wb"),
            ("toroidal flux", found.toroidal_flux, "Wb"),
        ];
        facts.extend(
            peaks
                .into_iter()
                .filter(|_| self.axis.is_some())
                .map(|(name, value, unit)| fact(name, amount(value, unit))),
        );
        facts.push(predictions::chi_squared_fact(&found.chi_squared[..self.images.len()]));
        facts.push(fact("next view", direction(found.next_view)));
        facts
    }
}

impl Job for Request {
    const NAME: &str = "volume";
    const ABOUT: &str = "Find a field in 3-D, from several views or from one of a symmetric field";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Together;
    const IMAGE_HELP: [&str; 2] = ["IMAGE", "Up to 16 views of one field"];

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        ensure!(!self.images.is_empty(), "give the images, or a --shot that names them");
        let images = self.images.iter().map(|own| own.load(None)).collect::<Result<Vec<_>>>()?;
        let radiographs: Vec<_> = images.iter().map(Loaded::radiograph).collect();
        let mut request = volume::Request::new(&radiographs, self.side);
        request.nodes = self.nodes;
        request.axis = self.axis;
        request.axis_error = self.axis_error.unwrap_or(0.0);
        let mut room = workspace(volume::workspace_size(&request))?;
        let cube = [self.nodes, self.nodes, self.nodes, 3];
        let plane = [self.nodes, self.nodes.div_ceil(2), SECTION_COLUMNS];
        let mut field: Vec<f32> = zeros(cube.iter().product())?;
        let mut section: Vec<f64> = zeros(self.axis.map_or(0, |_| plane.iter().product()))?;
        let mut predicted = predictions::blank(&images)?;
        let found = {
            let mut outputs = Outputs::default();
            outputs.field = Some(ArrayMut::new(&mut field, &cube)?);
            if self.axis.is_some() {
                outputs.section = Some(ArrayMut::new(&mut section, &plane)?);
            }
            predictions::lend(&mut predicted, &mut outputs.predictions);
            watched(*watcher, "fitting", |control| {
                volume::run(&request, &outputs, control, &mut room)
            })?
        };
        folder.npy("B.npy", &cube, field[..].into())?;
        if self.axis.is_some() {
            folder.npy("section.npy", &plane, section[..].into())?;
        }
        vti::field(folder, "B.vti", (self.nodes, self.side), &field)?;
        predictions::write(folder, &predicted, false)?;

        let untested = "One view cannot test the symmetry, and an axis that is wrong by 3° can cost a tenth of the field or more. Give --axis-error.";
        let is_untested = self.axis.is_some() && self.axis_error.is_none() && images.len() == 1;
        let mut warnings =
            Vec::from_iter(is_untested.then(|| Note::new("untested-axis", untested)));
        let (facts, chi_squared) = (self.facts(&found), &found.chi_squared[..images.len()]);
        let explanation =
            || Explanation { wording, ..explained(&found.diagnosis, images[0].shape()) };
        let verdict = explanation().verdict(
            "It is taken to be smooth, and to lie within the box.",
            "One field explains every image. The next view would test it again.",
        );
        if folder.draws() {
            let residuals = predictions::residuals(&images, &predicted, &found.gains)?;
            let slices = slices(&field, &section, self.nodes)?;
            let mut panels = Vec::new();
            for (size, arrows, title, labels) in &slices {
                let pixel = [1e3 * self.side / (self.nodes - 1) as f64; 2];
                let plain = Map::new(title, size, Palette::Magnitude, "T");
                panels.push(Panel::Map(Map {
                    pixel,
                    plane: Plane::Chart(*labels),
                    arrows: Some(arrows),
                    ..plain
                }));
            }
            panels.extend([verdict.panel(facts.clone()), explanation().panel(&warnings)]);
            panels.resize_with(6, || Panel::Words(Default::default()));
            panels.extend(predictions::panels(
                &images,
                ("Predicted", &predicted),
                &residuals,
                chi_squared,
            ));
            folder.report(
                "The field in three dimensions",
                if images.len() > 2 { 6 } else { 3 },
                &panels,
            )?;
        }
        let lines = images
            .iter()
            .flat_map(Loaded::describe)
            .chain(listed(&facts))
            .chain(verdict.lines())
            .chain(explanation().lines(&warnings))
            .collect();
        let summary = Summary {
            judgement: explanation().judgement(found.converged, &verdict, &warnings),
            field_rms_tesla: found.diagnosis.field_rms,
            field_error_tesla: found.diagnosis.budget.total,
            box_m: self.side,
            symmetric: self.axis.map(|axis| Symmetric {
                axis,
                peak_current_ampere: found.peak_current,
                poloidal_flux_weber: found.poloidal_flux,
                toroidal_flux_weber: found.toroidal_flux,
            }),
            next_view: found.next_view,
            chi_squared: chi_squared.into(),
            inputs: images.iter().map(Loaded::record).collect(),
        };
        warnings.extend(images.iter().flat_map(|image| idle_notes(&image.file)));
        Ok(Outcome::new(summary, lines, warnings).headed(Headline::of(
            &found.diagnosis,
            found.converged,
            "tesla",
        )))
    }
}
