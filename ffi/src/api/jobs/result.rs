//! What a job has found.

use crate::api::*;
use pradkit_core::analysis::spectrum::{Anisotropy, Summary};
use pradkit_core::verdict::{Budget, Diagnosis};

/// The verdict on a field, and the figures that go with it. What a job does not make is zero.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_result {
    /// Its sizeof.
    pub size: usize,
    /// A PRADKIT_CLAIM_ constant, which may be PRADKIT_CLAIM_APPROXIMATE.
    pub claim: i32,
    /// Whether the field may be quoted, with the total as its error.
    pub trusted: i32,
    /// Whether the solver converged.
    pub converged: i32,
    /// How many doubts matter.
    pub doubt_count: i32,
    /// Their PRADKIT_DOUBT_ constants, worst first.
    pub doubt: [i32; 16],
    /// Roughly the error that each could cause, as a share of `field_rms`.
    pub cost: [f64; 16],
    /// Four numbers for each: the first row and column where it shows, from 0, and how many of each.
    pub region: [i32; 64],
    /// The field's rms, in T m or volts.
    pub field_rms: f64,
    /// Its rms errors from noise, the beam, the edge and all else, and their total.
    pub error: [f64; 5],
    /// With a depth, B_rms in tesla.
    pub b_rms: f64,
    /// Its whole error.
    pub b_rms_error: f64,
    /// The scatter of B_rms between realisations of the field.
    pub b_rms_scatter: f64,
    /// In metres.
    pub correlation_length: f64,
    /// The contrast parameter.
    pub mu: f64,
    /// The spectrum's slope, where one was fitted.
    pub slope: f64,
    /// Its error.
    pub slope_error: f64,
    /// A reconstruction's PRADKIT_REGIME_ constant.
    pub regime: i32,
    /// Whether B_rms is only a lower bound.
    pub lower_bound: i32,
    /// The length of the band that the maps hold, in metres. All of the above then speaks of that band.
    pub high_pass: f64,
    /// Or else, where the beam is in doubt, the length of a band that was tried.
    pub suggested_high_pass: f64,
    /// The claim of the whole field, whatever the maps hold.
    pub whole_claim: i32,
    /// The claim that the suggested band would have.
    pub suggested_claim: i32,
    /// A comparison's PRADKIT_VERDICT_ constant.
    pub verdict: i32,
    /// The solver's steps, or the times that a fit has predicted the images.
    pub iterations: i32,
    /// Each image's squared error, over what its noise and the method's own error would give.
    pub chi_squared: [f64; 16],
    /// Each image's fitted shift along x and y, in its own pixels.
    pub shift: [f64; 32],
    /// Where an aligned reference or second image lay: the shift, turn and zoom of a `pradkit_motion`.
    pub motion: [f64; 4],
    /// The rms of the estimated beam's relative variation.
    pub beam_unevenness: f64,
    /// The pixels that were dropped as defects.
    pub cleaned_pixels: i64,
    /// A mesh's beamlets, and so the rows of their table; then those that were matched, and were not.
    pub beamlets: [i64; 3],
    /// The pitch of its shadow on the detector, in metres.
    pub pitch: f64,
    /// The factor by which a split into B and E magnifies errors.
    pub amplification: f64,
    /// In a fit, the field in each image over that in the first.
    pub strength: [f64; 16],
    /// In a volume with an axis: the largest current within any ring, in amperes.
    pub peak_current: f64,
    /// The largest flux through one, in webers.
    pub poloidal_flux: f64,
    /// The flux through the half-plane.
    pub toroidal_flux: f64,
    /// In any volume, the direction of the further view that would show most.
    pub next_view: [f64; 3],
    /// With a depth, the field's rms along the direction in which it is strongest, over that across.
    pub anisotropy: f64,
    /// That direction, in radians from +x towards +y.
    pub anisotropy_angle: f64,
    /// The ratio that one isotropic field in a hundred exceeds.
    pub chance_anisotropy: f64,
    /// The correlation lengths along and across that direction, in metres.
    pub anisotropy_lengths: [f64; 2],
    /// Whether the ratio is beyond chance, so that an isotropic B_rms does not hold.
    pub anisotropic: i32,
    /// Of statistics, a PRADKIT_EXTENT_ constant.
    pub extent: i32,
    /// Their B_rms, two errors below its best value and two above.
    pub b_rms_range: [f64; 2],
    /// The error of their correlation length.
    pub correlation_length_error: f64,
    /// The correlation between that and the error of B_rms.
    pub error_correlation: f64,
    /// B_rms^2 l_B and its error, in T^2 m.
    pub b_squared_length: [f64; 2],
    /// The envelope's sigma and its error.
    pub envelope: [f64; 2],
    /// How odd the images' measures are, where simulated ones give 1.
    pub misfit: f64,
}

impl Default for pradkit_result {
    fn default() -> Self {
        // SAFETY: every member is a number.
        unsafe { core::mem::zeroed() }
    }
}

impl pradkit_result {
    pub(super) fn new(diagnosis: &Diagnosis, converged: bool) -> Self {
        let Budget { noise, beam, edge, other, total, .. } = diagnosis.budget;
        let mut result = Self {
            claim: diagnosis.claim as i32,
            whole_claim: diagnosis.claim as i32,
            trusted: diagnosis.claim.is_trusted().into(),
            converged: converged.into(),
            field_rms: diagnosis.field_rms,
            error: [noise, beam, edge, other, total],
            ..Self::default()
        };
        result.doubt_count = list_doubts(
            &mut diagnosis.doubts(),
            &mut result.doubt,
            &mut result.cost,
            &mut result.region,
        );
        result
    }

    pub(super) fn with_anisotropy(self, found: Option<Anisotropy>) -> Self {
        let found = found.unwrap_or_default();
        Self {
            anisotropy: found.ratio,
            anisotropy_angle: found.angle,
            chance_anisotropy: found.chance_ratio,
            anisotropy_lengths: found.lengths,
            anisotropic: found.significant.into(),
            ..self
        }
    }

    /// Adds a spectrum, whose B_rms has this whole error.
    pub(super) fn with_spectrum(
        self,
        summary: &Summary,
        b_rms_error: f64,
        diagnosis: &Diagnosis,
    ) -> Self {
        Self {
            b_rms: summary.b_rms,
            b_rms_error,
            b_rms_scatter: summary.b_rms_scatter,
            correlation_length: summary.lengths.correlation_length,
            mu: summary.mu,
            slope: summary.slope,
            slope_error: summary.slope_error,
            lower_bound: diagnosis.is_folded_bound().into(),
            ..self
        }
    }
}
