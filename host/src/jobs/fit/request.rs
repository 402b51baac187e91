//! The settings of `pradkit fit`.

use crate::jobs::shared::anisotropy::Symmetric;
use crate::jobs::shared::imaging::Imaging;
use crate::jobs::shared::lists::Lists;
use crate::jobs::shared::measures::Measures;
use crate::jobs::shared::solver::Rays;
use crate::quantity::{list, magnetic, positive_length, share};
use crate::settings::*;
use anyhow::{Result, ensure};
use pradkit_core::Radiograph;
use pradkit_core::pipeline::fit;

const BEAMS: Choices<bool> = &[
    ("shared", false, "All the images have one, which is nearly even"),
    ("separate", true, "Each has a smooth one of its own, as from a laser-driven source"),
];

fn applied(text: &str) -> Result<[f64; 2], String> {
    if text.trim() == "none" { Ok([0.0; 2]) } else { list(magnetic)(text) }
}

settings! {
    pub struct Request {
        /// The field's depth along the beam, which adds the spectrum and B_rms
        pub depth: Option<f64> = value("LENGTH", positive_length),
        /// Whose the beam is [default: separate for one image and for layers from `stack`; otherwise shared]
        pub beams: Option<bool> = choice("WHOSE", BEAMS),
        /// Fit the field's strength in each image; the maps are the first one's
        pub evolving: bool = switch(),
        /// A uniform field over the depth, from currents beyond the frame; or `none`, if you know that there is none
        pub applied_field: Option<[f64; 2]> = value("BX,BY", applied),
        /// Fit each later image's shift against the first
        pub align: bool = switch(),
        /// Fit an electric field as well: ex.npy and ey.npy, in volts
        pub electric: bool = switch(),
        /// The rms by which the beam may vary, smoothly; 0% takes it as known [default: 5% if shared; 10% about its profile if separate]
        pub beam_unevenness: Option<f64> = value("SHARE", share),
        /// Find error bars from this many Poisson resamples
        pub resamples: Option<u32> = value("N", whole),
        /// The resamples' seed [default: 1]
        pub seed: Option<u64> = value("N", whole),
        /// Also write each image as CSV
        pub csv: bool = switch(),
        pub images: Vec<Imaging> = each_image(),
        pub rays: Rays = group(),
        symmetric: Symmetric = group(),
        _lists: Lists = group(),
        pub measures: Measures = group(),
    }
}

impl Request {
    /// The core's request. `are_layers` says whether the images come from `stack`.
    pub fn for_core<'a>(
        &self,
        radiographs: &'a [Radiograph<'a>],
        are_layers: bool,
    ) -> Result<fit::Request<'a>> {
        let mut request = fit::Request::new(radiographs);
        let is_alone = radiographs.len() == 1;
        ensure!(!is_alone || self.beams != Some(false), "--beams shared needs two images or more");
        request.separate_beams = self.beams.unwrap_or(are_layers || is_alone);
        request.evolving = self.evolving;
        request.symmetry = self.symmetric.symmetry_axis.unwrap_or_default();
        let is_deep = self.depth.is_some() || self.applied_field.unwrap_or_default() == [0.0; 2];
        ensure!(is_deep, "--applied-field needs --depth, over which it acts");
        request.applied_field =
            self.applied_field.map(|field| field.map(|part| part * self.depth.unwrap_or(0.0)));
        let options = &mut request.options;
        let usual =
            if request.separate_beams { fit::SEPARATE_UNEVENNESS } else { options.beam_unevenness };
        options.beam_unevenness = self.beam_unevenness.unwrap_or(usual);
        options.align = self.align;
        options.paraxial = self.rays.paraxial;
        options.electric = self.electric;
        options.resamples = self.resamples.unwrap_or(0);
        options.seed = self.seed.unwrap_or(options.seed);
        Ok(request)
    }
}
