//! What the user knows of an image's flaws, and the remedies that they ask for.

use pradkit_core::remedy;
use pradkit_host::quantity::{length, number, share};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Boundary {
    /// No proton crosses the image's edge
    Closed,
    /// Protons may cross it; the field with no source in the frame is dropped
    Open,
}

#[derive(Clone, Copy, PartialEq)]
pub enum HighPass {
    Auto,
    Length(f64),
}

fn high_pass(text: &str) -> Result<HighPass, String> {
    if text.trim().eq_ignore_ascii_case("auto") {
        return Ok(HighPass::Auto);
    }
    length(text).map(HighPass::Length).map_err(|cause| cause + "; or give auto")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Remedies")]
pub struct Remedies {
    /// An image in which non-zero marks where there is no field; the beam is estimated from there
    #[arg(long, value_name = "FILE")]
    pub field_free: Option<PathBuf>,
    /// The rms of the beam's unknown variation, as in 5%, for the error budget
    #[arg(long, value_name = "SHARE", value_parser = share)]
    beam_unevenness: Option<f64>,
    /// The scale ℓ of that variation, in the object plane [default: a quarter of the frame]
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    beam_scale: Option<f64>,
    /// Find the beam's smooth part from --edge-deflection, such as a mesh round a window gives
    #[arg(long, requires = "edge_deflection", conflicts_with = "field_free")]
    beam_from_edge: bool,
    /// Find only the field below this length in the object plane, and put the rest down to the beam; auto finds the length
    #[arg(long, value_name = "LENGTH", value_parser = high_pass, allow_hyphen_values = true)]
    pub high_pass: Option<HighPass>,
    /// What is assumed at the image's edge
    #[arg(long, default_value = "closed")]
    boundary: Boundary,
    /// Drop hot pixels, scratches and dust, and mark them in cleaned.npy
    #[arg(long)]
    pub clean: bool,
    /// Take this level off each of the file's pixels, after any --calibration
    #[arg(long, value_name = "NUMBER", value_parser = number, allow_hyphen_values = true)]
    background: Option<f64>,
    /// The same for the reference
    #[arg(long, value_name = "NUMBER", value_parser = number, allow_hyphen_values = true)]
    reference_background: Option<f64>,
    /// Shift, turn and scale the reference on to the image
    #[arg(long)]
    pub align: bool,
    /// The Richardson-Lucy steps that remove the blur of a stated source [default: 10]
    #[arg(long, value_name = "N")]
    pub deblur_steps: Option<u32>,
}

impl Remedies {
    /// For an image whose pixels each sum `binned` of the file's.
    pub fn options(&self, binned: f64) -> remedy::Options<'static> {
        let mut options = remedy::Options::DEFAULT;
        options.background = binned * self.background.unwrap_or(0.0);
        options.reference_background = binned * self.reference_background.unwrap_or(0.0);
        options.clean = self.clean;
        options.beam_from_edge = self.beam_from_edge;
        options.align = self.align;
        options.open_boundary = self.boundary == Boundary::Open;
        options.beam_unevenness = self.beam_unevenness.unwrap_or(0.0);
        options.beam_scale = self.beam_scale.unwrap_or(0.0);
        options
    }
}
