//! The matter that the beam crosses, and the stack that it ends in.

use crate::flags::foil;
use anyhow::{Result, ensure};
use pradkit_core::matter::{Foil, Material, Medium};
use pradkit_host::quantity::{ATOMIC_MASS, energy, number, share};
use pradkit_host::read::dump::Choice;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Matter")]
pub struct Matter {
    /// A foil across the beam, at the mid-plane unless it has a distance from the source; may be repeated
    #[arg(long, value_name = "MATERIAL,THICKNESS[,DISTANCE]", value_parser = foil::parse)]
    pub foil: Vec<Foil>,
    /// What the aperture is made of [default: it is opaque]
    #[arg(long, value_name = "MATERIAL,THICKNESS", value_parser = foil::parse, requires = "shape")]
    pub aperture_material: Option<Foil>,
    /// Trace through the density of a dump or of --density, which consists of this material
    #[arg(long, value_name = "MATERIAL", value_parser = material)]
    medium: Option<Material>,
    /// The share of the medium's electrons that are free [default: 0%]
    #[arg(long, value_name = "SHARE", value_parser = share, requires = "medium")]
    ionisation: Option<f64>,
    /// Their temperature
    #[arg(long, value_name = "ENERGY", value_parser = energy, requires = "ionisation")]
    electron_temperature: Option<f64>,
    /// The dump's record of the density [default: its only one, or FLASH's dens]
    #[arg(long, value_name = "NAME", requires = "medium")]
    density_record: Option<String>,
    /// The mass that goes with each particle of a number density, in atomic mass units
    #[arg(long, value_name = "NUMBER", value_parser = number, requires = "medium")]
    particle_mass: Option<f64>,
    /// Also expose this list of filters and films, as `pradkit stack` reads it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["windows", "hits"])]
    pub stack: Option<PathBuf>,
}

fn material(text: &str) -> Result<Material, String> {
    pradkit_host::material::material(text, Path::new("")).map_err(|error| format!("{error:#}"))
}

impl Matter {
    pub fn is_present(&self) -> bool {
        !self.foil.is_empty() || self.medium.is_some() || self.stack.is_some()
    }

    pub fn medium(&self) -> Result<Option<Medium>> {
        ensure!(
            self.aperture_material.is_none_or(|body| body.distance == 0.0),
            "--aperture-material takes its distance from --aperture-distance"
        );
        Ok(self.medium.map(|material| {
            let mut medium = Medium::new(material);
            (medium.ionisation, medium.electron_temperature) =
                (self.ionisation.unwrap_or(0.0), self.electron_temperature.unwrap_or(0.0));
            medium
        }))
    }

    /// What is wanted of a dump, given whether the density comes from elsewhere.
    pub fn choice(&self, step: Option<u64>, has_density: bool) -> Choice {
        Choice {
            step,
            density: (self.medium.is_some() && !has_density).then(|| self.density_record.clone()),
            particle_mass: self.particle_mass.map(|mass| mass * ATOMIC_MASS),
            ..Choice::default()
        }
    }
}
