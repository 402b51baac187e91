//! What the user knows of an image's flaws, and the remedies that they ask for.

use crate::quantity::{length, number, share};
use crate::region::Region;
use crate::settings::*;
use anyhow::Result;
use pradkit_core::pipeline::reconstruct::{HighPass, Request};

const OPENS: Choices<bool> = &[
    ("closed", false, "No proton crosses the image's edge"),
    ("open", true, "Protons may cross it; the field with no source in the frame is dropped"),
];

fn high_pass(text: &str) -> Result<HighPass, String> {
    if text.trim().eq_ignore_ascii_case("auto") {
        return Ok(HighPass::Auto);
    }
    let band = |length| if length == 0.0 { HighPass::Off } else { HighPass::Length(length) };
    length(text).map(band).map_err(|cause| cause + "; or give auto")
}

settings! {
    pub struct Remedies under "Remedies" {
        /// Where there is no field, as --mask takes it; the beam is estimated from there
        pub field_free: Vec<Region> = regions(),
        /// The rms of the beam's unknown variation, as in 5%, for the error budget
        beam_unevenness: Option<f64> = value("SHARE", share),
        /// The scale ℓ of that variation, in the object plane [default: a quarter of the frame]
        beam_scale: Option<f64> = value("LENGTH", length),
        /// Find the beam's smooth part from --edge-deflection, such as a mesh round a window gives
        beam_from_edge: bool = switch().conflicts("field-free").requires("edge-deflection"),
        /// Find only the field below this length in the object plane, and put the rest down to the beam; auto finds the length
        pub high_pass: Option<HighPass> = value("LENGTH", high_pass),
        /// What is assumed at the image's edge
        boundary: bool = choice("BOUNDARY", OPENS).or("closed"),
        /// Drop hot pixels, scratches and dust, and mark them in cleaned.npy
        pub clean: bool = switch(),
        /// Take this level off each of the file's pixels, after any --calibration
        background: Option<f64> = value("NUMBER", number),
        /// The same for the reference
        reference_background: Option<f64> = value("NUMBER", number),
        /// Shift, turn and scale the reference on to the image
        pub align: bool = switch(),
        /// The Richardson-Lucy steps that remove the blur of a stated source [default: 10]
        pub deblur_steps: Option<u32> = value("N", whole),
    }
}

impl Remedies {
    /// Whether the user has said anything of the beam.
    pub fn tell_of_the_beam(&self) -> bool {
        !self.field_free.is_empty()
            || self.beam_from_edge
            || self.beam_unevenness.is_some_and(|share| share > 0.0)
    }

    /// For an image whose pixels each sum `binned` of the file's.
    pub fn apply(&self, request: &mut Request<'_>, binned: f64) {
        let options = &mut request.remedies;
        options.background = binned * self.background.unwrap_or(0.0);
        options.reference_background = binned * self.reference_background.unwrap_or(0.0);
        options.clean = self.clean;
        options.beam_from_edge = self.beam_from_edge;
        options.align = self.align;
        options.open_boundary = self.boundary;
        options.beam_unevenness = self.beam_unevenness.unwrap_or(0.0);
        options.beam_scale = self.beam_scale.unwrap_or(0.0);
        request.high_pass = self.high_pass.unwrap_or_default();
        request.deblur_steps = self.deblur_steps.unwrap_or(request.deblur_steps);
    }
}
