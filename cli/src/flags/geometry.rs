//! The set-up, from flags and from what a file states.

use super::require;
use crate::terminal::{amount, figures, row};
use anyhow::Result;
use pradkit_core::units::EV;
use pradkit_core::{Beam, Setup, Source, Species};
use pradkit_host::quantity::{energy, length, sides, source_distance, species, species_name, tidy};
use pradkit_host::read::Stated;
use serde_json::{Value, json};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Set-up")]
pub struct Geometry {
    /// From the source to the object's mid-plane; inf for a collimated beam
    #[arg(long, value_name = "LENGTH", value_parser = source_distance, allow_hyphen_values = true)]
    pub source_distance: Option<f64>,
    /// From the object's mid-plane to the detector
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_hyphen_values = true)]
    pub detector_distance: Option<f64>,
    /// The particles' kinetic energy
    #[arg(long, value_parser = energy, allow_hyphen_values = true)]
    pub energy: Option<f64>,
    /// A pixel's side on the detector, or WIDTH,HEIGHT
    #[arg(long, value_name = "LENGTH", value_parser = sides::<f64, 2>(length), allow_hyphen_values = true)]
    pub pixel: Option<[f64; 2]>,
    /// proton, electron, deuteron, triton, alpha, or a charge and a mass such as 6e,12u [default: proton]
    #[arg(long, value_parser = species, allow_hyphen_values = true)]
    pub species: Option<Species>,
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

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Set-up")]
pub struct SourceSize {
    /// The radius of a uniform spherical source
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    source_radius: Option<f64>,
    /// The full width at half maximum of a Gaussian source
    #[arg(long, value_name = "LENGTH", value_parser = length, conflicts_with = "source_radius")]
    source_fwhm: Option<f64>,
}

impl SourceSize {
    pub fn source(&self) -> Source {
        match (self.source_radius, self.source_fwhm) {
            (Some(radius), _) if radius != 0.0 => Source::Sphere { radius },
            (_, Some(fwhm)) if fwhm != 0.0 => Source::Gaussian { fwhm },
            _ => Source::Point,
        }
    }
}

/// A length in the unit that experimenters use for it.
pub fn distance(metres: f64) -> String {
    if metres == f64::INFINITY {
        "infinite".into()
    } else if (0.01..1.0).contains(&metres) {
        format!("{} cm", figures(100.0 * metres, 4))
    } else {
        amount(metres, "m")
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

pub fn record(setup: &Setup, [rows, columns]: [usize; 2]) -> Value {
    json!({
        "rows": rows,
        "columns": columns,
        "source_distance_m": setup.source_distance,
        "collimated": setup.is_collimated(),
        "detector_distance_m": setup.detector_distance,
        "energy_mev": tidy(setup.beam.energy / EV / 1e6),
        "species": species_name(setup.beam.species),
        "charge_coulomb": setup.beam.species.charge,
        "mass_kg": setup.beam.species.mass,
        "pixel_width_m": setup.pixel()[0],
        "pixel_height_m": setup.pixel()[1],
        "centre_x_m": setup.centre[0],
        "centre_y_m": setup.centre[1],
        "depth_m": (setup.depth > 0.0).then_some(setup.depth),
        "magnification": setup.magnification(),
        "object_pixel_width_m": setup.object_pixel()[0],
        "object_pixel_height_m": setup.object_pixel()[1],
    })
}
