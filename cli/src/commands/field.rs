//! `pradkit field`.

use super::{Outcome, fact, listed};
use crate::flags::geometry::distance;
use crate::flags::spectrum::Shape;
use crate::terminal::{amount, figures, paragraph, progress, say};
use anyhow::{Context, Result};
use pradkit_core::analysis::spectrum::{self, Summary};
use pradkit_core::field::random;
use pradkit_core::{ArrayMut, Beam, Precision, Setup, Species};
use pradkit_host::draw::{self, Curve, Graph, Map, Palette, Panel};
use pradkit_host::image::{Block, Image, check_size, workspace, zeros};
use pradkit_host::quantity::{count, energy, length, magnetic, number, sides, species};
use pradkit_host::write::{Folder, merged};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit field --out field --b-rms 10kG --box 1mm --envelope 3
  pradkit field --out slab --b-rms 1T --box 1mm --nodes 2000 --index 1 --k-max 3000/mm \\
      --deflection --energy 3.3MeV";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// The folder for B.npy, of shape (nz, ny, nx, 3) in tesla
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The rms field over the box
    #[arg(long, value_name = "FIELD", value_parser = magnetic)]
    b_rms: f64,
    /// The box's side, or X,Y,Z
    #[arg(long = "box", value_name = "LENGTH", value_parser = sides::<f64, 3>(length))]
    size: [f64; 3],
    /// The nodes along a side, or X,Y,Z
    #[arg(long, value_name = "N", default_value = "128", value_parser = sides::<u64, 3>(count))]
    nodes: [u64; 3],
    /// The σ of the envelope exp(-4σx²/l²); 0 makes the field periodic
    #[arg(long, value_name = "SIGMA", default_value = "0", value_parser = number)]
    envelope: f64,
    /// The same seed and nodes give the same field
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Write only the deflection that the field causes, as deflection.npy of shape (ny, nx, 2)
    #[arg(long, requires = "energy")]
    deflection: bool,
    /// The energy of the deflected particles
    #[arg(long, value_parser = energy, requires = "deflection")]
    energy: Option<f64>,
    /// Their species [default: proton]
    #[arg(long, value_parser = species, requires = "deflection", allow_hyphen_values = true)]
    species: Option<Species>,
    /// Draw no report.png
    #[arg(long)]
    no_plot: bool,
    #[command(flatten)]
    shape: Shape,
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

pub fn measure(field: &Block, size: [f64; 3]) -> Result<(Summary, Image)> {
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
    flags: &Flags,
    options: &random::Options<'_>,
    energy: f64,
    folder: &mut Folder,
) -> Result<(Image, Option<(Summary, Image)>)> {
    let [columns, rows, _] = flags.nodes.map(|nodes| nodes as usize);
    check_size(rows, columns).context("--nodes")?;
    // The distances do not matter; these magnify twice.
    let mut setup = Setup::new(
        1.0,
        1.0,
        2.0 * flags.size[0] / columns as f64,
        Beam::new(flags.species.unwrap_or(Species::PROTON), energy),
    );
    (setup.pixel_height, setup.depth) = (2.0 * flags.size[1] / rows as f64, flags.size[2]);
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

pub fn exact_spectrum(setup: &Setup, pair: &[Image; 2]) -> Result<(Summary, Image)> {
    let (options, mut outputs) = (spectrum::Options::DEFAULT, spectrum::Outputs::default());
    let (mut table, mut room) = (
        Image::zeros(options.bins, spectrum::COLUMNS)?,
        workspace(spectrum::workspace_size(pair[0].rows, pair[0].columns, &options))?,
    );
    outputs.spectrum = Some(table.view_mut());
    Ok((
        spectrum::from_deflection(setup, &options, super::views(pair), None, &outputs, &mut room)?,
        table,
    ))
}

/// Writes the field. Returns its magnitude in the mid-plane, and its spectrum likewise.
fn solid(
    flags: &Flags,
    options: &random::Options<'_>,
    folder: &mut Folder,
) -> Result<(Image, Option<(Summary, Image)>)> {
    let field = realise(options, flags.size, flags.nodes)?;
    folder.npy("B.npy", &field.shape, field.data.iter().map(|&value| value as f32))?;
    let [columns, rows, planes] = flags.nodes.map(|nodes| nodes as usize);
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
            .then(|| measure(&field, flags.size))
            .transpose()?,
    ))
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let mut folder = Folder::new(&flags.out, "field", &flags.shape.spectrum)?;
    let (_spinner, mut table) = (progress("drawing the field", None), Block::default());
    let model = flags.shape.spectrum(flags.size[0], &mut table)?;
    let (mut options, lengths) = (random::Options::new(model, flags.b_rms), model.lengths()?);
    (options.envelope, options.seed) = (flags.envelope, flags.seed);
    let (magnitude, measured) = match flags.energy {
        Some(energy) => flat(flags, &options, energy, &mut folder)?,
        None => solid(flags, &options, &mut folder)?,
    };

    let mut facts = vec![fact(
        "model",
        format!("l_B {}, μ₀ {}", distance(lengths.correlation_length), figures(lengths.mu0, 3)),
    )];
    let mut summary = json!({
        "model_correlation_length_m": lengths.correlation_length,
        "model_flux_length_m": lengths.flux_length,
        "model_mu0": lengths.mu0,
    });
    let pixel = [flags.size[0] / magnitude.columns as f64, flags.size[1] / magnitude.rows as f64];
    let (title, unit) =
        if flags.deflection { ("Deflection", "rad") } else { ("|B| in the mid-plane", "T") };
    let (mut panels, mut warnings) = (
        vec![Panel::Map(Map::object(title, &magnitude, pixel, Palette::Magnitude, unit))],
        Vec::new(),
    );
    if let Some((found, table)) = &measured {
        facts.push(fact(
            "this realisation",
            format!(
                "l_B {}, B_rms {}",
                distance(found.lengths.correlation_length),
                amount(found.b_rms, "T")
            ),
        ));
        summary = merged(
            summary,
            json!({
                "b_rms_tesla": found.b_rms,
                "correlation_length_m": found.lengths.correlation_length,
            }),
        );
        if flags.b_rms > 0.0
            && (found.lengths.correlation_length / lengths.correlation_length).ln().abs() > 0.4
        {
            warnings.push("The correlation length is far from the model's: the box or the nodes do not span its spectrum.");
        }
        let bins = Curve::column(table, 1);
        let wanted = bins
            .iter()
            .map(|&[k, ..]| Ok([k, flags.b_rms.powi(2) * model.density(1e3 * k)?, 0.0]))
            .collect::<Result<_>>()?;
        panels.push(Panel::Graph(Graph::spectrum(
            "Spectrum",
            "T²·m",
            vec![Curve::line("model", 1, wanted), Curve::dots("this realisation", 0, bins)],
        )));
    }
    if !flags.no_plot {
        draw::report(&mut folder, "Random field", 2, &panels)?;
    }
    let inputs = json!({
        "b_rms_tesla": flags.b_rms,
        "box_m": flags.size,
        "nodes": flags.nodes,
        "envelope": flags.envelope,
        "seed": flags.seed,
    });
    let written =
        folder.commit(merged(summary, json!({ "warnings": warnings, "inputs": inputs })))?;
    let nodes: Vec<String> =
        flags.nodes[..3 - usize::from(flags.deflection)].iter().map(u64::to_string).collect();
    let opening = [format!("A random field on {} nodes", nodes.join(" × "))]
        .into_iter()
        .chain(listed(&facts));
    say(&opening
        .chain(warnings.iter().flat_map(|text| paragraph("warning", text)))
        .chain([written])
        .collect::<Vec<_>>());
    Ok(Outcome::Done)
}
