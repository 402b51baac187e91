//! The spectrum of a random field.

use anyhow::Result;
use pradkit_core::field::Spectrum;
use pradkit_host::image::Block;
use pradkit_host::quantity::{length, number, wavenumber};
use std::f64::consts::PI;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Spectrum")]
pub struct Shape {
    /// The p of a power law k^-p
    #[arg(long, value_name = "P", default_value = "11/3", value_parser = number, allow_hyphen_values = true)]
    index: f64,
    /// Its lower cut-off [default: three waves across the field]
    #[arg(long, value_name = "WAVENUMBER", value_parser = wavenumber)]
    k_min: Option<f64>,
    /// Its upper cut-off [default: sixty waves across the field]
    #[arg(long, value_name = "WAVENUMBER", value_parser = wavenumber)]
    k_max: Option<f64>,
    /// Instead, the spectrum of cocoons of this radius
    #[arg(long, value_name = "LENGTH", value_parser = length, conflicts_with_all = ["index", "k_min", "k_max"])]
    cocoon_radius: Option<f64>,
    /// Instead, a table of rising k in rad/m, and S on any scale
    #[arg(long, value_name = "FILE", conflicts_with_all = ["index", "k_min", "k_max", "cocoon_radius"])]
    pub spectrum: Option<PathBuf>,
}

impl Shape {
    /// The spectrum for a field of some `width`. `table` keeps what is read.
    pub fn spectrum<'a>(&self, width: f64, table: &'a mut Block) -> Result<Spectrum<'a>> {
        Ok(match (&self.spectrum, self.cocoon_radius) {
            (Some(path), _) => {
                *table = pradkit_host::read::measured(path, &[wavenumber, |_| Ok(1.0)], 1.0)?;
                Spectrum::Table(table.view()?)
            }
            (_, Some(radius)) => Spectrum::Cocoon { radius },
            _ => Spectrum::PowerLaw {
                index: self.index,
                k_min: self.k_min.unwrap_or(6.0 * PI / width),
                k_max: self.k_max.unwrap_or(120.0 * PI / width),
            },
        })
    }
}
