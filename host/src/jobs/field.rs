//! `pradkit field`.

use crate::draw::{Curve, Graph, Map, Palette, Panel};
use crate::image::{Block, Image, check_size, views, workspace, zeros};
use crate::jobs::job::{Context, Images, Job, Outcome};
use crate::jobs::shared::spectrum::FieldSpectrum;
use crate::note::{Note, texts};
use crate::quantity::{count, energy, length, list, magnetic, number, sides, species};
use crate::report::doubts::warning_lines;
use crate::settings::*;
use crate::words::{amount, distance, fact, figures, listed};
use crate::write::Folder;
use anyhow::{Context as _, Result};
use pradkit_core::analysis::spectrum;
use pradkit_core::field::{Spectrum, random};
use pradkit_core::{ArrayMut, Beam, Precision, Setup, Species};
use serde::Serialize;

const EXAMPLES: &str = "\
Examples:
  pradkit field --out field --b-rms 10kG --box 1mm --envelope 3
  pradkit field --out filaments --b-rms 1T --box 1mm --envelope 3 --stretch 1,4,1
  pradkit field --out slab --b-rms 1T --box 1mm --nodes 2000 --index 1 --k-max 3000/mm \\
      --deflection --energy 3.3MeV";

/// The logarithm of the ratio at which a realisation's correlation length is far from its model's.
const FAR: f64 = 0.4;

settings! {
    pub struct Request {
        /// The rms field over the box
        b_rms: f64 = value("FIELD", magnetic).required(),
        /// The box's side, or X,Y,Z
        size: [f64; 3] = value("LENGTH", sides::<f64, 3>(length)).required().named("box"),
        /// The nodes along a side, or X,Y,Z
        nodes: [u64; 3] = value("N", sides::<u64, 3>(count)).or("128"),
        /// The σ of the envelope exp(-4σx²/l²); 0 makes the field periodic
        envelope: f64 = value("SIGMA", number).or("0"),
        /// Draw its structures out by these factors along x, y and z; the field then runs mostly along the longest
        stretch: [f64; 3] = value("X,Y,Z", list(number)).or("1,1,1"),
        /// The same seed and nodes give the same field
        seed: u64 = value("N", whole).or("1"),
        /// Write only the deflection that the field causes, as deflection.npy of shape (ny, nx, 2)
        deflection: bool = switch().requires("energy"),
        /// The energy of the deflected particles
        energy: Option<f64> = value("ENERGY", energy).requires("deflection"),
        /// Their species [default: proton]
        species: Option<Species> = value("SPECIES", species).requires("deflection"),
        shape: FieldSpectrum = group(),
    }
}

/// A random field, `[z][y][x][3]`.
pub fn realise(
    options: &random::Options<'_>,
    size: [f64; 3],
    [nx, ny, nz]: [u64; 3],
) -> Result<Block> {
    let data = zeros(Block::count(&[nz, ny, nx, 3]).context("--nodes")?)?;
    let mut field = Block { shape: [nz, ny, nx, 3].map(|extent| extent as usize).into(), data };
    let mut room = workspace(random::workspace_size(&field.shape[..3], options))?;
    random::magnetic(
        options,
        size,
        ArrayMut::new(&mut field.data, &field.shape)?.components()?,
        &mut room,
    )?;
    Ok(field)
}

pub fn measure(field: &Block, size: [f64; 3]) -> Result<(spectrum::Summary, Image)> {
    let (mut options, mut outputs) = (spectrum::Options::DEFAULT, spectrum::Outputs::default());
    options.precision = Precision::F32;
    let mut table = Image::zeros(options.bins, spectrum::COLUMNS)?;
    outputs.spectrum = Some(table.view_mut());
    let mut room = workspace(spectrum::field_workspace_size(
        [0, 1, 2].map(|axis| field.shape[axis]),
        &options,
    ))?;
    Ok((
        spectrum::from_field(&options, size, field.view()?.components()?, &outputs, &mut room)?,
        table,
    ))
}

/// Writes the deflection. Returns its magnitude, and its spectrum where the grid allows one.
fn flat(
    request: &Request,
    options: &random::Options<'_>,
    energy: f64,
    folder: &mut Folder,
) -> Result<(Image, Option<(spectrum::Summary, Image)>)> {
    let [columns, rows, _] = request.nodes.map(|nodes| nodes as usize);
    check_size(rows, columns).context("--nodes")?;
    // The distances do not matter; these magnify twice.
    let mut setup = Setup::new(
        1.0,
        1.0,
        2.0 * request.size[0] / columns as f64,
        Beam::new(request.species.unwrap_or(Species::PROTON), energy),
    );
    (setup.pixel_height, setup.depth) = (2.0 * request.size[1] / rows as f64, request.size[2]);
    let (mut pair, mut room) = (
        Image::pair(rows, columns)?,
        workspace(random::workspace_size(&[rows, columns], options))?,
    );
    random::deflection(&setup, options, pair.each_mut().map(Image::view_mut), &mut room)?;
    folder.deflection(&pair)?;
    let measured = (rows.min(columns) >= spectrum::MIN_SIDE)
        .then(|| exact_spectrum(&setup, &pair))
        .transpose()?;
    Ok((pair[0].zip(&pair[1], f64::hypot)?, measured))
}

pub fn exact_spectrum(setup: &Setup, pair: &[Image; 2]) -> Result<(spectrum::Summary, Image)> {
    let (options, mut outputs) = (spectrum::Options::DEFAULT, spectrum::Outputs::default());
    let (mut table, mut room) = (
        Image::zeros(options.bins, spectrum::COLUMNS)?,
        workspace(spectrum::workspace_size(pair[0].rows, pair[0].columns, &options))?,
    );
    outputs.spectrum = Some(table.view_mut());
    Ok((spectrum::from_deflection(setup, &options, views(pair), None, &outputs, &mut room)?, table))
}

/// Writes the field. Returns its magnitude in the mid-plane, and its spectrum likewise.
fn solid(
    request: &Request,
    options: &random::Options<'_>,
    folder: &mut Folder,
) -> Result<(Image, Option<(spectrum::Summary, Image)>)> {
    let field = realise(options, request.size, request.nodes)?;
    folder.npy("B.npy", &field.shape, field.data.iter().map(|&value| value as f32).collect())?;
    let [columns, rows, planes] = request.nodes.map(|nodes| nodes as usize);
    let slice = Image::build(rows, columns, |row, column| {
        field.data[3 * ((planes / 2 * rows + row) * columns + column)..][..3]
            .iter()
            .map(|part| part * part)
            .sum::<f64>()
            .sqrt()
    })?;
    Ok((
        slice,
        (planes.min(rows).min(columns) >= spectrum::MIN_SIDE)
            .then(|| measure(&field, request.size))
            .transpose()?,
    ))
}

#[derive(Serialize)]
pub struct Inputs {
    pub b_rms_tesla: f64,
    pub box_m: [f64; 3],
    pub nodes: [u64; 3],
    pub envelope: f64,
    pub stretch: [f64; 3],
    pub seed: u64,
}

/// What this realisation has.
#[derive(Serialize)]
pub struct Realised {
    pub b_rms_tesla: f64,
    pub correlation_length_m: f64,
}

#[derive(Serialize)]
pub struct Summary {
    pub model_correlation_length_m: f64,
    pub model_flux_length_m: f64,
    pub model_mu0: f64,
    #[serde(flatten)]
    pub realised: Option<Realised>,
    pub warnings: Vec<String>,
    pub inputs: Inputs,
}

impl Request {
    fn draw(
        &self,
        folder: &mut Folder,
        model: &Spectrum<'_>,
        magnitude: &Image,
        table: Option<&Image>,
    ) -> Result<()> {
        let pixel = [self.size[0] / magnitude.columns as f64, self.size[1] / magnitude.rows as f64];
        let (title, unit) =
            if self.deflection { ("Deflection", "rad") } else { ("|B| in the mid-plane", "T") };
        let mut panels =
            vec![Panel::Map(Map::object(title, magnitude, pixel, Palette::Magnitude, unit))];
        if let Some(table) = table {
            let bins = Curve::column(table, 1);
            let wanted = bins
                .iter()
                .map(|&[k, ..]| Ok([k, self.b_rms.powi(2) * model.density(1e3 * k)?, 0.0]));
            let curves = vec![
                Curve::line("model", 1, wanted.collect::<Result<_>>()?),
                Curve::dots("this realisation", 0, bins),
            ];
            panels.push(Panel::Graph(Graph::spectrum("Spectrum", "T²·m", curves)));
        }
        folder.report("Random field", 2, &panels)
    }
}

impl Job for Request {
    const NAME: &str = "field";
    const ABOUT: &str = "Draw a random magnetic field, as B.npy of shape (nz, ny, nx, 3) in tesla";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::None;
    const WITHOUT: &str = "fail-on-doubt";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let _spinner = watcher.start("drawing the field", None);
        let mut table = Block::default();
        let model = self.shape.spectrum(self.size[0], &mut table)?;
        let lengths = model.lengths()?;
        let mut options = random::Options::new(model, self.b_rms);
        options.envelope = self.envelope;
        options.seed = self.seed;
        options.stretch = self.stretch;
        let (magnitude, measured) = match self.energy {
            Some(energy) => flat(self, &options, energy, folder)?,
            None => solid(self, &options, folder)?,
        };
        self.draw(folder, &model, &magnitude, measured.as_ref().map(|own| &own.1))?;

        let realised = measured.map(|(found, _)| Realised {
            b_rms_tesla: found.b_rms,
            correlation_length_m: found.lengths.correlation_length,
        });
        let mut facts = vec![fact(
            "model",
            format!("l_B {}, μ₀ {}", distance(lengths.correlation_length), figures(lengths.mu0, 3)),
        )];
        let mut warnings = Vec::new();
        if let Some(Realised { b_rms_tesla, correlation_length_m }) = realised {
            facts.push(fact(
                "this realisation",
                format!(
                    "l_B {}, B_rms {}",
                    distance(correlation_length_m),
                    amount(b_rms_tesla, "T")
                ),
            ));
            if self.stretch != [1.0; 3] {
                warnings.push(Note::new("stretched", "The model is that of the field before its stretch. This realisation's figures and spectrum take it as isotropic."));
            } else if self.b_rms > 0.0
                && (correlation_length_m / lengths.correlation_length).ln().abs() > FAR
            {
                warnings.push(Note::new("unspanned", "The correlation length is far from the model's: the box or the nodes do not span its spectrum."));
            }
        }
        let summary = Summary {
            model_correlation_length_m: lengths.correlation_length,
            model_flux_length_m: lengths.flux_length,
            model_mu0: lengths.mu0,
            realised,
            warnings: texts(&warnings),
            inputs: Inputs {
                b_rms_tesla: self.b_rms,
                box_m: self.size,
                nodes: self.nodes,
                envelope: self.envelope,
                stretch: self.stretch,
                seed: self.seed,
            },
        };
        let nodes: Vec<String> =
            self.nodes[..3 - usize::from(self.deflection)].iter().map(u64::to_string).collect();
        let opening = [format!("A random field on {} nodes", nodes.join(" × "))];
        let lines =
            opening.into_iter().chain(listed(&facts)).chain(warning_lines(&warnings)).collect();
        Ok(Outcome::new(summary, lines, warnings))
    }
}
