//! The settings of `pradkit fit`.

use crate::jobs::shared::imaging::Imaging;
use crate::jobs::shared::lists::Lists;
use crate::jobs::shared::measures::Measures;
use crate::jobs::shared::solver::Rays;
use crate::quantity::{positive_length, share};
use crate::settings::*;
use pradkit_core::fit::Options;

settings! {
    pub struct Request {
        /// The field's depth along the beam, which adds the spectrum and B_rms
        pub depth: Option<f64> = value("LENGTH", positive_length),
        /// Fit each later image's shift against the first
        pub align: bool = switch(),
        /// Fit an electric field as well: ex.npy and ey.npy, in volts
        pub electric: bool = switch(),
        /// The rms by which the beam may vary, smoothly and alike in all images; 0% takes it as known
        pub beam_unevenness: f64 = value("SHARE", share).or("5%"),
        /// Find error bars from this many Poisson resamples
        pub resamples: Option<u32> = value("N", whole),
        /// The resamples' seed [default: 1]
        pub seed: Option<u64> = value("N", whole),
        /// Also write each image as CSV
        pub csv: bool = switch(),
        pub images: Vec<Imaging> = each_image(),
        pub rays: Rays = group(),
        _lists: Lists = group(),
        pub measures: Measures = group(),
    }
}

impl Request {
    pub fn options(&self) -> Options {
        let mut options = Options::DEFAULT;
        options.align = self.align;
        options.paraxial = self.rays.paraxial;
        options.electric = self.electric;
        options.beam_unevenness = self.beam_unevenness;
        options.resamples = self.resamples.unwrap_or(0);
        options.seed = self.seed.unwrap_or(options.seed);
        options
    }
}
