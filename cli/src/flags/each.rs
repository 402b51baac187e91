//! Settings that may differ from one image to the next.

use super::exposure::Exposure;
use super::geometry::Geometry;
use super::input::{self, Input};
use anyhow::{Result, ensure};
use pradkit_core::{Source, Species};
use pradkit_host::quantity::{energy, length, list, number, source_distance, species, values};
use std::path::PathBuf;

/// A value for each image. The alias keeps clap from taking it for a flag that is repeated.
pub type List<T> = Vec<T>;

#[derive(clap::Args)]
#[command(next_help_heading = "One for each image, in their order")]
pub struct Each {
    /// Their energies, unless the files state them
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(energy, text), conflicts_with = "energy")]
    energies: Option<List<f64>>,
    /// Their particles, as in proton,deuteron or proton,6e:12u
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(|name| species(&name.replace(':', ",")), text), conflicts_with = "species")]
    species_list: Option<List<Species>>,
    /// From each source to the object's mid-plane
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(source_distance, text), conflicts_with = "source_distance")]
    source_distances: Option<List<f64>>,
    /// From the mid-plane to each detector
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(length, text), conflicts_with = "detector_distance")]
    detector_distances: Option<List<f64>>,
    /// Their pixels' sides on the detector
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(length, text), conflicts_with = "pixel")]
    pixel_sizes: Option<List<f64>>,
    /// Their centres from the axis on the detector, as in 0mm:0mm,2mm:-1mm
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(|pair| list::<f64, 2>(length)(&pair.replace(':', ",")), text), allow_hyphen_values = true)]
    centres: Option<List<[f64; 2]>>,
    /// Their values for one particle
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(number, text), conflicts_with = "gain")]
    gains: Option<List<f64>>,
    /// The full widths at half maximum of their sources
    #[arg(long, value_name = "LIST", value_parser = |text: &str| values(length, text), conflicts_with_all = ["source_fwhm", "source_radius"])]
    source_fwhms: Option<List<f64>>,
    /// Their images without the object; leave a place empty for none
    #[arg(long, value_name = "LIST", value_parser = paths, conflicts_with = "reference")]
    references: Option<List<Option<PathBuf>>>,
    /// Their masks, likewise
    #[arg(long, value_name = "LIST", value_parser = paths, conflicts_with = "mask")]
    masks: Option<List<Option<PathBuf>>>,
}

pub fn paths(text: &str) -> Result<List<Option<PathBuf>>, String> {
    Ok(text.split(',').map(|path| (!path.is_empty()).then(|| path.into())).collect())
}

fn pick<T: Clone>(list: &Option<List<T>>, index: usize) -> Option<T> {
    list.as_ref().map(|list| list[index].clone())
}

impl Each {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.references.iter().chain(&self.masks).flatten().flatten()
    }

    fn check(&self, images: usize) -> Result<()> {
        let lengths = [
            ("--energies", self.energies.as_ref().map(Vec::len)),
            ("--species-list", self.species_list.as_ref().map(Vec::len)),
            ("--source-distances", self.source_distances.as_ref().map(Vec::len)),
            ("--detector-distances", self.detector_distances.as_ref().map(Vec::len)),
            ("--pixel-sizes", self.pixel_sizes.as_ref().map(Vec::len)),
            ("--centres", self.centres.as_ref().map(Vec::len)),
            ("--gains", self.gains.as_ref().map(Vec::len)),
            ("--source-fwhms", self.source_fwhms.as_ref().map(Vec::len)),
            ("--references", self.references.as_ref().map(Vec::len)),
            ("--masks", self.masks.as_ref().map(Vec::len)),
        ];
        for (flag, length) in lengths {
            let length = length.unwrap_or(images);
            ensure!(
                length == images,
                "there are {images} images, but {flag} lists {length}; give one for each"
            );
        }
        Ok(())
    }

    pub fn load(
        &self,
        images: &[PathBuf],
        common: &Geometry,
        input: &Input,
    ) -> Result<Vec<Exposure>> {
        self.check(images.len())?;
        let load = |(index, path): (usize, &PathBuf)| {
            let geometry = Geometry {
                energy: pick(&self.energies, index).or(common.energy),
                species: pick(&self.species_list, index).or(common.species),
                source_distance: pick(&self.source_distances, index).or(common.source_distance),
                detector_distance: pick(&self.detector_distances, index)
                    .or(common.detector_distance),
                pixel: pick(&self.pixel_sizes, index).map(|side| [side; 2]).or(common.pixel),
            };
            let mut reading = input.reading(&geometry);
            reading.reference = pick(&self.references, index).unwrap_or(reading.reference);
            reading.mask = pick(&self.masks, index).unwrap_or(reading.mask);
            input::load(&reading, path, &geometry)
        };
        images.iter().enumerate().map(load).collect()
    }

    pub fn centre(&self, index: usize) -> [f64; 2] {
        pick(&self.centres, index).unwrap_or_default()
    }

    pub fn gain(&self, index: usize) -> Option<f64> {
        pick(&self.gains, index)
    }

    pub fn source(&self, index: usize) -> Option<Source> {
        pick(&self.source_fwhms, index)
            .map(|fwhm| if fwhm == 0.0 { Source::Point } else { Source::Gaussian { fwhm } })
    }
}
