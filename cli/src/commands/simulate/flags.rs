//! The flags of `pradkit simulate`.

use super::{beam, fields, matter};
use crate::flags::geometry::{Geometry, SourceSize};
use crate::flags::{Threads, obstacle::Obstacle, output::Formats};
use pradkit_host::quantity::{count, length, sides};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit simulate --field B.npy --box 1mm --out shot --source-distance 1cm \\
      --detector-distance 31cm --energy 3.3MeV --protons 3e7 --pixels 200
  pradkit simulate --cocoon 30T,150um --box 1mm --out shot --source-distance 1cm \\
      --detector-distance 20cm --energy 14.7MeV --protons 1e9 --method deposit --caustics";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Method {
    /// Push each proton through the field
    Trace,
    /// Give each proton the deflection at a random point
    Sample,
    /// Spread each cell's flux exactly, and add Poisson noise
    Deposit,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The particles to launch
    #[arg(long, value_name = "N", value_parser = count)]
    pub protons: Option<u64>,
    /// The image's pixels a side, or COLUMNS,ROWS; without --pixel they span the box's width
    #[arg(long, value_name = "N", default_value = "200", value_parser = sides::<u64, 2>(count))]
    pub pixels: [u64; 2],
    /// The same seed gives the same image, on any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// How the image is made [default: trace; deposit for --deflection]
    #[arg(long)]
    pub method: Option<Method>,
    /// Deposit the expected counts, with no noise
    #[arg(long)]
    pub no_noise: bool,
    /// The rays along a pixel's side that map the deflection [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub rays: Option<u16>,
    /// Map the deflection along straight rays, not true paths
    #[arg(long)]
    pub straight: bool,
    /// Blur the image by the diffusion kernel of this δ on the detector
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub diffusion_width: Option<f64>,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub fields: fields::Fields,
    #[command(flatten)]
    pub geometry: Geometry,
    #[command(flatten)]
    pub source: SourceSize,
    #[command(flatten)]
    pub beam: beam::Beam,
    #[command(flatten)]
    pub obstacle: Obstacle,
    #[command(flatten)]
    pub matter: matter::Matter,
    #[command(flatten)]
    pub formats: Formats,
    /// Also write hits.npy, a row for each of up to 2e7 particles
    #[arg(long)]
    pub hits: bool,
    /// Also write deflection.npy, of shape (ny, nx, 2) on the image's grid
    #[arg(long)]
    pub save_deflection: bool,
    /// Also write the exact path-integrated field, to set beside a reconstruction: bx.npy and by.npy, and any ex.npy and ey.npy
    #[arg(long)]
    pub save_field: bool,
    /// Also write the mapping's Jacobian and its caustics, and find where they begin
    #[arg(long)]
    pub caustics: bool,
    /// Draw no report.png
    #[arg(long)]
    pub no_plot: bool,
}
