//! The flags of `pradkit reconstruct`.

use crate::flags::geometry::{Geometry, SourceSize};
use crate::flags::method::{Analysis, Counting, Solver};
use crate::flags::rays::{Emitter, Rays};
use crate::flags::{Threads, input::Input, output::Formats, remedies::Remedies};
use pradkit_host::quantity::length;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pradkit reconstruct shot.csv --out result --source-distance 1cm --detector-distance 31cm \\
      --energy 3.3MeV --pixel 200um --depth 1mm
  pradkit reconstruct *.h5 --out results --depth 1mm --resamples 100
  pradkit reconstruct film.tif --out result --channel red --calibration film.csv --bin 4 \\
      --flip y --source-distance 8mm --detector-distance 8cm --energy 10MeV

Flags override what a file states.";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Extra {
    Deflection,
    Potential,
    Current,
    Jacobian,
    Beam,
    Doubts,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// A table, list, spreadsheet, picture, CR-39 scan, or NumPy, MATLAB or HDF5 file
    #[arg(required = true, value_name = "IMAGE")]
    pub images: Vec<PathBuf>,
    /// The folder for the results; each of several images gets a folder inside it
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The field's depth along the beam, which adds the spectrum, B_rms and the regime
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_hyphen_values = true)]
    pub depth: Option<f64>,
    /// Put the deflection down to an electric field
    #[arg(long, conflicts_with = "depth")]
    pub electric: bool,
    /// A known deflection at the image's edge: .npy of shape (ny, nx, 2), in radians, as `mesh` writes; --crop applies to it
    #[arg(long, value_name = "FILE")]
    pub edge_deflection: Option<PathBuf>,
    /// Exit with status 4 if any doubt but noise stands
    #[arg(long)]
    pub fail_on_doubt: bool,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub geometry: Geometry,
    #[command(flatten)]
    pub rays: Rays,
    #[command(flatten)]
    pub emitter: Emitter,
    #[command(flatten)]
    pub source: SourceSize,
    #[command(flatten)]
    pub scatterer: crate::flags::foil::Scatterer,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub remedies: Remedies,
    #[command(flatten)]
    pub solver: Solver,
    #[command(flatten)]
    pub counting: Counting,
    #[command(flatten)]
    pub analysis: Analysis,
    #[command(flatten)]
    pub formats: Formats,
    /// Also write these maps
    #[arg(long, value_name = "MAPS", value_delimiter = ',')]
    pub maps: Vec<Extra>,
    /// Write arrays and tables in Gaussian units, such as G·cm
    #[arg(long)]
    pub cgs: bool,
    /// Draw no report.png
    #[arg(long)]
    pub no_plot: bool,
}
