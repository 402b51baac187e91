//! Choices for the spectrum and the error bars.

use crate::jobs::shared::anisotropy::Symmetric;
use crate::quantity::{list, number, wavenumber};
use crate::settings::*;
use pradkit_core::analysis::spectrum::{Method, Window};
use pradkit_core::pipeline::reconstruct::Request;

const WINDOWS: Choices<Window> =
    &[("none", Window::None, ""), ("hann", Window::Hann, ""), ("tukey", Window::Tukey, "")];
/// With no method, the spectrum is that of the flux.
const METHODS: Choices<Option<Method>> = &[
    ("auto", Some(Method::Auto), ""),
    ("fourier", Some(Method::Fourier), ""),
    ("cosine", Some(Method::Cosine), ""),
    ("delta-variance", Some(Method::DeltaVariance), ""),
    ("flux", None, "Straight from the image, in the linear regime"),
];

settings! {
    /// All of these need the depth.
    pub struct Analysis under "Analysis" {
        /// A taper at the region's edge
        window: Option<Window> = choice("WINDOW", WINDOWS).requires("depth"),
        /// How the spectrum is measured
        method: Option<Option<Method>> = choice("METHOD", METHODS).requires("depth"),
        /// The spectrum's bins [default: 24]
        bins: Option<u16> = value("N", whole).requires("depth"),
        /// Make the bins of equal width, not of equal ratio
        linear_bins: bool = switch().requires("depth"),
        /// The wavenumbers over which the slope is fitted, as in 20/mm,150/mm
        band: Option<[f64; 2]> = value("LOW,HIGH", list::<f64, 2>(wavenumber)).requires("depth"),
        /// Leave the Poisson floor in the spectrum and in B_rms
        keep_noise: bool = switch().requires("depth"),
        /// The σ of the field's Gaussian envelope, for B_rms on its axis
        envelope: Option<f64> = value("SIGMA", number).requires("depth"),
        /// Filter the noise out of the field
        wiener: bool = switch().requires("depth"),
        /// Find error bars from this many Poisson resamples
        pub resamples: Option<u32> = value("N", whole).requires("depth"),
        /// The resamples' seed [default: 1]
        pub seed: Option<u64> = value("N", whole).requires("depth"),
        symmetric: Symmetric = group(),
    }
}

impl Analysis {
    pub fn apply(&self, request: &mut Request<'_>) {
        let spectrum = &mut request.spectrum;
        spectrum.window = self.window.unwrap_or_default();
        spectrum.method = self.method.flatten().unwrap_or_default();
        spectrum.bins = self.bins.map_or(spectrum.bins, usize::from);
        spectrum.linear_bins = self.linear_bins;
        spectrum.subtract_noise = !self.keep_noise;
        spectrum.band = self.band.unwrap_or_default();
        spectrum.envelope = self.envelope.unwrap_or_default();
        request.spectrum_from_flux = self.method == Some(None);
        request.symmetry = self.symmetric.symmetry_axis.unwrap_or_default();
        request.wiener = self.wiener;
        request.resamples = self.resamples.unwrap_or(0);
        request.seed = self.seed.unwrap_or(request.seed);
    }
}
