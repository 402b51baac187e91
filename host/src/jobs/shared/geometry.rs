//! The set-up, from flags and from what a file states.

use crate::load::require;
use crate::quantity::{energy, length, sides, source_distance, species, species_name, tidy};
use crate::read::Stated;
use crate::settings::*;
use crate::words::{amount, distance, figures, row};
use anyhow::Result;
use pradkit_core::units::EV;
use pradkit_core::{Beam, Setup, Species};

settings! {
    #[derive(Clone)]
    pub struct Geometry under "Set-up" {
        /// From the source to the object's mid-plane; inf for a collimated beam
        pub source_distance: Option<f64> = value("LENGTH", source_distance),
        /// From the object's mid-plane to the detector
        pub detector_distance: Option<f64> = value("LENGTH", length),
        /// The particles' kinetic energy
        pub energy: Option<f64> = value("ENERGY", energy),
        /// A pixel's side on the detector, or WIDTH,HEIGHT
        pub pixel: Option<[f64; 2]> = value("LENGTH", sides::<f64, 2>(length)),
        /// proton, electron, deuteron, triton, alpha, or a charge and a mass such as 6e,12u [default: proton]
        pub species: Option<Species> = value("SPECIES", species),
    }
}

impl Geometry {
    /// Flags override the file. `needs` names other flags that are missing.
    pub fn setup(&self, stated: &Stated, needs: &[&str]) -> Result<Setup> {
        let pixel = self.pixel.or(stated.pixel);
        let values = [
            ("--source-distance", self.source_distance.or(stated.source_distance)),
            ("--detector-distance", self.detector_distance.or(stated.detector_distance)),
            ("--energy", self.energy.or(stated.energy)),
            ("--pixel", pixel.map(|sides| sides[0])),
        ];
        let absent = values
            .iter()
            .filter(|(name, value)| value.is_none() && !needs.contains(name))
            .map(|(name, _)| *name);
        require(&absent.chain(needs.iter().copied()).collect::<Vec<_>>())?;
        let [near, far, energy, width] = values.map(|(_, value)| tidy(value.unwrap_or_default()));
        let mut setup = Setup::new(
            near,
            far,
            width,
            Beam::new(self.species.or(stated.species).unwrap_or(Species::PROTON), energy),
        );
        setup.pixel_height = tidy(pixel.unwrap_or_default()[1]);
        setup.validate()?;
        // The core would take a height of zero to mean square pixels.
        anyhow::ensure!(setup.pixel_height > 0.0, "--pixel has a height of 0");
        Ok(setup)
    }
}

pub fn pixel(sides: [f64; 2]) -> String {
    let [width, height] = sides.map(distance);
    if width == height { width } else { format!("{width} × {height}") }
}

pub fn describe(setup: &Setup) -> Vec<String> {
    let pixel = pixel(setup.pixel());
    let [near, far] = [setup.source_distance, setup.detector_distance].map(distance);
    let near =
        if setup.is_collimated() { "a collimated beam".into() } else { near + " to the object" };
    let [x, y] = setup.centre.map(|part| amount(part, "m"));
    let centre =
        (setup.centre != [0.0; 2]).then(|| row("centre", format!("({x}, {y}) from the axis")));
    let lines = [
        row(
            "beam",
            format!(
                "{} {}s",
                amount(setup.beam.energy / EV, "eV"),
                species_name(setup.beam.species)
            ),
        ),
        row("distances", format!("{near}, {far} to the detector")),
        row("pixel", format!("{pixel}, magnified {} times", figures(setup.magnification(), 4))),
    ];
    lines.into_iter().chain(centre).collect()
}
