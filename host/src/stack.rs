//! A stack's list of layers, and their responses.

use crate::data::Data;
use crate::design;
use crate::image::Image;
use crate::material::material;
use crate::quantity::length;
use crate::read::{source::whole_text, split_name};
use crate::words::figures;
use anyhow::{Context, Result, ensure};
use pradkit_core::Species;
use pradkit_core::stack::{self, COLUMNS, CURVE_POINTS, Kind, Layer, MAX_LAYERS};
use pradkit_core::units::MEV;
use std::path::Path;

const LONGEST_FILE: u64 = 1 << 20;
/// A design's own energies are pointed out once they differ by this share.
const DIFFERENT: f64 = 0.05;

/// The layers that record, front first.
pub struct Stack {
    pub species: Species,
    pub names: Vec<String>,
    pub kinds: Vec<Kind>,
    /// A row for each. See [`stack::respond`].
    pub responses: Image,
    pub curves: Image,
    /// What the user should check.
    pub notes: Vec<String>,
}

/// `FILM`, `MATERIAL THICKNESS`, or the latter after `film` or `tracks`. Returns its name too.
fn layer(line: &str, folder: &Path) -> Result<(Layer, String)> {
    if let Some(film) = Layer::film(line) {
        return Ok((film, line.into()));
    }
    let split = |text: &'_ str| {
        text.split_once([' ', '\t', ',']).map(|(word, rest)| {
            (word.to_owned(), rest.trim_start_matches([' ', '\t', ',']).to_owned())
        })
    };
    let films = Layer::films().collect::<Vec<_>>().join(", ");
    let advice = || {
        format!(
            "give a material and its thickness, as in `aluminium 13um`, or one of the films {films}"
        )
    };
    let (first, rest) = split(line).with_context(advice)?;
    let stated = [("film", Kind::Film), ("tracks", Kind::Tracks), ("filter", Kind::Filter)]
        .into_iter()
        .find(|kind| kind.0 == first);
    let (name, thickness) =
        if stated.is_some() { split(&rest).with_context(advice)? } else { (first, rest) };
    ensure!(
        Layer::film(&name).is_none(),
        "{name} has a thickness of its own, so give its name alone"
    );
    let is_tracks = name.to_lowercase().replace('-', "") == "cr39";
    let kind = stated.map_or(if is_tracks { Kind::Tracks } else { Kind::Filter }, |kind| kind.1);
    let (material, thickness) =
        (material(&name, folder)?, length(&thickness).map_err(anyhow::Error::msg)?);
    material.density()?;
    ensure!(thickness > 0.0, "its thickness must be positive");
    Ok((Layer::new(kind, material, thickness), name))
}

/// The lines of a list that hold a layer, each with its number.
fn lines(text: &str) -> Vec<(String, usize)> {
    let content = |line: &str| line.split('#').next().unwrap_or_default().trim().to_owned();
    text.lines().map(content).zip(1..).filter(|(line, _)| !line.is_empty()).collect()
}

impl Stack {
    /// Reads a layer a line, from the front. `#` starts a remark. It may be a lab's design instead.
    pub fn read(data: &Data, species: Species, source_distance: f64) -> Result<Self> {
        let read = || {
            let path = match data {
                Data::File(path) => path,
                Data::Text(_, text) => {
                    return Self::new(
                        &lines(text),
                        "line",
                        Path::new(""),
                        species,
                        source_distance,
                    );
                }
                Data::Array(_) | Data::Function(_) => {
                    anyhow::bail!("give a stack as a file, or as a list of its lines")
                }
            };
            let (file, name) = split_name(path);
            let (text, folder) =
                (whole_text(&file, LONGEST_FILE)?, file.parent().unwrap_or(Path::new("")));
            let Some(design) = design::find(&text) else {
                ensure!(name.is_none(), "it is a plain list, so it has no design to choose");
                return Self::new(&lines(&text), "line", folder, species, source_distance);
            };
            let design = design::parse(design, name.as_deref())?;
            let mut stack = Self::new(&design.layers, "layer", folder, species, source_distance)?;
            stack.compare(&design.energies);
            Ok(stack)
        };
        read().with_context(|| data.to_string())
    }

    /// Notes the films whose energies differ from those that are stated, in MeV.
    fn compare(&mut self, stated: &[Option<f64>]) {
        for (layer, stated) in stated.iter().enumerate() {
            let own = self.response(layer).energy / MEV;
            if let Some(stated) = stated.filter(|stated| (own / stated - 1.0).abs() > DIFFERENT) {
                self.notes.push(format!("The design gives {stated} MeV for film {}, but its layers give {}, which is used.", layer + 1, figures(own, 3)));
            }
        }
    }

    /// From the text of each layer, with the number of the `place` at which it stands.
    fn new(
        listed: &[(String, usize)],
        place: &str,
        folder: &Path,
        species: Species,
        source_distance: f64,
    ) -> Result<Self> {
        ensure!(listed.len() <= MAX_LAYERS, "it has over {MAX_LAYERS} layers");
        let (mut layers, mut names, mut kinds) = (Vec::new(), Vec::<String>::new(), Vec::new());
        let mut notes = Vec::new();
        for (line, number) in listed {
            let (layer, name) = layer(line, folder).with_context(|| {
                format!("{place} {number}, {:?}", line.chars().take(60).collect::<String>())
            })?;
            if Layer::is_unchecked(&name) && !names.contains(&name) {
                notes.push(format!("The thicknesses of {name} could not be checked against a source. Compare the manual's with your own lot's."));
            }
            if layer.kind != Kind::Filter {
                names.push(name);
                kinds.push(layer.kind);
            }
            layers.push(layer);
        }
        ensure!(!names.is_empty(), "it lists no film and no CR-39");
        let (mut responses, mut curves) =
            (Image::zeros(names.len(), COLUMNS)?, Image::zeros(names.len(), CURVE_POINTS)?);
        stack::respond(
            &layers,
            species,
            source_distance,
            responses.view_mut(),
            Some(curves.view_mut()),
        )?;
        Ok(Self { species, names, kinds, responses, curves, notes })
    }

    pub fn response(&self, layer: usize) -> stack::Response {
        let mut response = stack::Response::default();
        [
            response.energy,
            response.spread,
            response.threshold,
            response.time,
            response.areal_density,
        ] = std::array::from_fn(|column| self.responses.at(layer, column));
        response
    }

    /// Some of its layers' rows of the responses, and of the curves.
    pub fn tables(&self, layers: &[usize]) -> Result<[Image; 2]> {
        let rows = |table: &Image| {
            Image::build(layers.len(), table.columns, |row, column| table.at(layers[row], column))
        };
        Ok([rows(&self.responses)?, rows(&self.curves)?])
    }
}
