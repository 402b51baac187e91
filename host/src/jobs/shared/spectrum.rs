//! The spectrum of a random field.

use crate::data::Data;
use crate::image::Block;
use crate::quantity::{length, number, wavenumber};
use crate::settings::*;
use anyhow::Result;
use pradkit_core::field::Spectrum;
use std::f64::consts::PI;

settings! {
    pub struct FieldSpectrum under "Spectrum" {
        /// The p of a power law k^-p
        index: f64 = value("P", number).or("11/3"),
        /// Its lower cut-off [default: three waves across the field]
        k_min: Option<f64> = value("WAVENUMBER", wavenumber),
        /// Its upper cut-off [default: sixty waves across the field]
        k_max: Option<f64> = value("WAVENUMBER", wavenumber),
        /// Instead, the spectrum of cocoons of this radius
        cocoon_radius: Option<f64> = value("LENGTH", length).conflicts("index k-min k-max"),
        /// Instead, a table of rising k in rad/m, and S on any scale
        pub spectrum: Option<Data> = file().conflicts("index k-min k-max cocoon-radius"),
    }
}

impl FieldSpectrum {
    /// The spectrum for a field of some `width`. `table` keeps what is read.
    pub fn spectrum<'a>(&self, width: f64, table: &'a mut Block) -> Result<Spectrum<'a>> {
        Ok(match (&self.spectrum, self.cocoon_radius) {
            (Some(data), _) => {
                *table = data.measured(&[wavenumber, |_| Ok(1.0)], 1.0)?;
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
