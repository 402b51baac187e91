//! The matter that the beam crosses, and the stack that it ends in.

use crate::data::Data;
use crate::jobs::shared::beam;
use crate::quantity::ATOMIC_MASS;
use crate::quantity::{energy, number, share};
use crate::read::dump::Choice;
use crate::settings::*;
use anyhow::{Result, ensure};
use pradkit_core::matter::{Foil, Material, Medium};
use std::path::Path;

settings! {
    pub struct Matter under "Matter" {
        /// What the aperture is made of [default: it is opaque]
        pub aperture_material: Option<Foil> =
            value("MATERIAL,THICKNESS", beam::foil).requires("pinhole-radius edge mesh").kind(Kind::Material),
        /// Trace through the density of a dump or of --density, which consists of this material
        medium: Option<Material> = value("MATERIAL", material).kind(Kind::Material),
        /// The share of the medium's electrons that are free [default: 0%]
        ionisation: Option<f64> = value("SHARE", share).requires("medium"),
        /// Their temperature
        electron_temperature: Option<f64> = value("ENERGY", energy).requires("ionisation"),
        /// The dump's record of the density [default: its only one, or FLASH's dens]
        density_record: Option<String> = value("NAME", text).requires("medium"),
        /// The mass that goes with each particle of a number density, in atomic mass units
        particle_mass: Option<f64> = value("NUMBER", number).requires("medium"),
        /// Also expose this list of filters and films, as `pradkit stack` reads it
        pub stack: Option<Data> = file().conflicts("window hits"),
    }
}

fn material(text: &str) -> Result<Material, String> {
    crate::material::material(text, Path::new("")).map_err(|error| format!("{error:#}"))
}

impl Matter {
    pub fn is_present(&self) -> bool {
        self.medium.is_some() || self.stack.is_some()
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
