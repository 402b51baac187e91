//! The verdict on a field that was fitted to several images.

use super::angles::Angles;
use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Measured, Rough};
use super::limits::{MATTERS, MOST_TAKEN};

/// A field explains the images up to this mean χ², and each up to twice it. On rings and
/// turbulence, right fields gave up to 1.3, and wrong ones from 1.6.
const EXPLAINED: f64 = 1.45;
/// The cost of folds that close energies cannot settle, and the most of a flaw in a single image.
pub(super) const UNSETTLED: f32 = 0.5;
/// A fitted beam is in doubt once it is this many times more uneven than was expected.
const SURPRISING: f32 = 1.5;

/// Whether a field explains images that leave it these χ².
pub(crate) fn explains(chi_squared: &[f64]) -> bool {
    chi_squared.iter().sum::<f64>() <= EXPLAINED * chi_squared.len() as f64
        && chi_squared.iter().all(|&chi| chi <= 2.0 * EXPLAINED)
}

/// What a fit has measured. Displacements are rms values in pixel widths.
pub(crate) struct Observed<'a> {
    /// The field that displaces by a pixel's width.
    pub unit: f64,
    /// The first image's rows and columns.
    pub shape: [usize; 2],
    pub chi_squared: &'a [f64],
    /// The displacement, and its errors from noise and at the edge.
    pub rms: f32,
    pub noise: f32,
    pub edge: f32,
    /// The mean displacement along the edge, unless the images' shifts were fitted.
    pub drift: f32,
    /// The rms of the fitted beam's variation, and what was expected.
    pub unevenness: f32,
    pub expected_unevenness: f32,
    /// The share by which another field that is as good differs.
    pub ambiguity: f32,
    pub has_close_energies: bool,
    /// The worst cost of each of [`Kind::ALL`] in any image alone.
    pub alone: &'a [f32],
    pub angles: Angles,
}

impl Observed<'_> {
    pub fn verdict(&self) -> Diagnosis {
        let rms = self.rms.max(1e-12);
        let mut findings = Findings::new(f64::from(rms) * self.unit);
        findings.is_weakest = false;
        let has_failed = !explains(self.chi_squared);
        findings.add(Kind::Convergence, if has_failed { MOST_TAKEN } else { 0.0 }, Rough);
        let is_unsettled = self.has_close_energies && self.alone[Kind::Caustics as usize] > 0.0;
        findings.add(Kind::Caustics, if is_unsettled { UNSETTLED } else { self.ambiguity }, Rough);
        findings.add(Kind::Noise, self.noise / rms, Measured);
        findings.add(Kind::Edge, self.edge / rms, Rough);
        // A shift between the images reads as a uniform field.
        if self.drift >= MATTERS * rms {
            findings.add(Kind::Alignment, (self.drift / rms).min(MOST_TAKEN), Rough);
        }
        if self.unevenness > (SURPRISING * self.expected_unevenness).max(1e-3) {
            findings.add(Kind::Beam, (self.unevenness + MATTERS).min(MOST_TAKEN), Rough);
        }
        // A field that explains every image has disproved the flaws that folds seemed to show.
        for kind in [Kind::Beam, Kind::Shadow, Kind::Defects, Kind::Saturation, Kind::Blur] {
            if has_failed || matches!(kind, Kind::Saturation | Kind::Blur) {
                findings.add(kind, self.alone[kind as usize].min(UNSETTLED), Rough);
            }
        }
        self.angles.judge(&mut findings);
        findings.verdict(&|_| [0, 0, self.shape[0], self.shape[1]])
    }
}
