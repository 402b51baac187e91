//! Choices for the reconstruction and the analysis.

use super::remedies::Remedies;
use pradkit_core::analysis::{self, spectrum};
use pradkit_core::{Precision, reconstruct};
use pradkit_host::quantity::{Rectangle, list, number, rectangle, wavenumber};
use pradkit_host::read::Stated;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scheme {
    /// Fast, and right at any contrast short of caustics
    InverseMap,
    /// The paper's time stepping: slow, up to 512 pixels a side
    Parabolic,
    /// One Poisson solve, for low contrast
    Linear,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct Solver {
    #[arg(long, default_value = "inverse-map", help = "The equation's solver")]
    scheme: Scheme,
    /// Stop once the residual is this small
    #[arg(long, value_name = "NUMBER", default_value_t = reconstruct::Options::DEFAULT.tolerance, value_parser = number)]
    tolerance: f64,
    /// Stop after this many steps [default: set by the scheme]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_iterations: Option<u32>,
    /// Add this share of the mean flux to the image and the reference
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = number)]
    shadow_flux: f64,
    /// Use under a third of the memory, and more steps
    #[arg(long)]
    lean: bool,
    /// Compute in single precision, in half the memory, as `reconstruct` does above 2048² pixels
    #[arg(long)]
    single: bool,
    /// Compute in double precision at any size
    #[arg(long, conflicts_with = "single")]
    double: bool,
}

/// Above this many pixels, memory matters more than digits that no image has.
const LARGE: usize = 2048 * 2048;

impl Solver {
    /// Whether to try single precision first, although the user has not asked for it.
    pub fn prefers_single(&self, pixels: usize) -> bool {
        let is_usual = self.tolerance >= reconstruct::Options::DEFAULT.tolerance
            && matches!(self.scheme, Scheme::InverseMap);
        pixels > LARGE && is_usual && !self.single && !self.double
    }

    pub fn options(&self) -> reconstruct::Options {
        let mut options = reconstruct::Options::DEFAULT;
        options.scheme = [
            reconstruct::Scheme::InverseMap,
            reconstruct::Scheme::Parabolic,
            reconstruct::Scheme::Linear,
        ][self.scheme as usize];
        (options.tolerance, options.shadow_flux, options.lean) =
            (self.tolerance, self.shadow_flux, self.lean);
        options.max_iterations = self.max_iterations.unwrap_or(0);
        options.precision = if self.single { Precision::F32 } else { Precision::F64 };
        options
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Analysis")]
pub struct Counting {
    /// The image's value for one particle [default: 1 for whole numbers, else no noise]
    #[arg(long, value_name = "NUMBER", value_parser = number)]
    gain: Option<f64>,
    /// The same for a reference that has noise of its own
    #[arg(long, value_name = "NUMBER", value_parser = number)]
    pub reference_gain: Option<f64>,
    /// Analyse only these columns and rows
    #[arg(long, value_name = "X0:X1,Y0:Y1", value_parser = rectangle)]
    pub region: Option<Rectangle>,
}

impl Counting {
    pub fn options(&self, stated: &Stated) -> spectrum::Options {
        let mut options = spectrum::Options::DEFAULT;
        options.gain = self.gain.or(stated.gain).unwrap_or(0.0);
        options.reference_gain = self.reference_gain.unwrap_or(0.0);
        if let Some(Rectangle { columns: [left, right], rows: [bottom, top] }) = self.region {
            options.region = [bottom, left, top - bottom, right - left];
        }
        options
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Window {
    None,
    Hann,
    Tukey,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    Auto,
    Fourier,
    Cosine,
    DeltaVariance,
    /// Straight from the image, in the linear regime
    Flux,
}

/// All of these need the depth.
#[derive(clap::Args)]
#[group(requires = "depth")]
#[command(next_help_heading = "Analysis")]
pub struct Analysis {
    /// A taper at the region's edge
    #[arg(long)]
    window: Option<Window>,
    /// How the spectrum is measured
    #[arg(long)]
    method: Option<Method>,
    /// The spectrum's bins [default: 24]
    #[arg(long, value_name = "N")]
    bins: Option<u16>,
    /// Make the bins of equal width, not of equal ratio
    #[arg(long)]
    linear_bins: bool,
    /// The wavenumbers over which the slope is fitted, as in 20/mm,150/mm
    #[arg(long, value_name = "LOW,HIGH", value_parser = list::<f64, 2>(wavenumber))]
    band: Option<[f64; 2]>,
    /// Leave the Poisson floor in the spectrum and in B_rms
    #[arg(long)]
    keep_noise: bool,
    /// The σ of the field's Gaussian envelope, for B_rms on its axis
    #[arg(long, value_name = "SIGMA", value_parser = number)]
    envelope: Option<f64>,
    /// Filter the noise out of the field
    #[arg(long)]
    wiener: bool,
    /// Find error bars from this many Poisson resamples
    #[arg(long, value_name = "N")]
    pub resamples: Option<u32>,
    /// The resamples' seed [default: 1]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

impl Analysis {
    pub fn uses_flux(&self) -> bool {
        matches!(self.method, Some(Method::Flux))
    }

    pub fn options(
        &self,
        reconstruction: reconstruct::Options,
        mut spectrum: spectrum::Options,
        source: pradkit_core::Source,
        remedies: &Remedies,
    ) -> analysis::Options {
        use spectrum::{Method::*, Window::*};
        spectrum.window = [None, Hann, Tukey][self.window.map_or(0, |window| window as usize)];
        spectrum.method = [Auto, Fourier, Cosine, DeltaVariance, Auto]
            [self.method.map_or(0, |method| method as usize)];
        spectrum.bins = self.bins.map_or(spectrum.bins, usize::from);
        (spectrum.linear_bins, spectrum.subtract_noise) = (self.linear_bins, !self.keep_noise);
        (spectrum.band, spectrum.envelope) =
            (self.band.unwrap_or_default(), self.envelope.unwrap_or_default());
        let mut options = analysis::Options::DEFAULT;
        (options.reconstruction, options.spectrum, options.source) =
            (reconstruction, spectrum, source);
        options.deblur_steps = remedies.deblur_steps.unwrap_or(options.deblur_steps);
        options.wiener = self.wiener;
        (options.resamples, options.seed) =
            (self.resamples.unwrap_or(0), self.seed.unwrap_or(options.seed));
        options
    }
}
