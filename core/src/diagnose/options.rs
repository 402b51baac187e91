//! What the user knows, and the checks cannot see.

use crate::error::{Result, check};
use crate::setup::Source;

/// Knowledge for the checks. Zero always means unknown, or none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The image's value for one particle. If unknown, it is judged from the pixels' scatter.
    pub gain: f64,
    /// The same for the reference.
    pub reference_gain: f64,
    /// The source, whose blur is in the image.
    pub source: Source,
    /// The rms of the beam's unknown relative variation.
    pub beam_unevenness: f64,
    /// ℓ in that variation's correlation exp(−r²/2ℓ²), in metres in the object plane. If unknown,
    /// a quarter of the frame's shorter side.
    pub beam_scale: f64,
    /// The share of the pixels that were outside the detector's calibration.
    pub clipped_share: f64,
}

impl Options {
    /// Nothing is known.
    pub const DEFAULT: Self = Self {
        gain: 0.0,
        reference_gain: 0.0,
        source: Source::Point,
        beam_unevenness: 0.0,
        beam_scale: 0.0,
        clipped_share: 0.0,
    };

    pub(crate) fn validate(&self) -> Result<()> {
        check::gain("gain", self.gain)?;
        check::gain("reference_gain", self.reference_gain)?;
        self.source.validate()?;
        let remedy = "give a share from 0 to 1, such as 0.05 for 5 %";
        check::within("beam_unevenness", self.beam_unevenness, 0.0..=1.0, remedy)?;
        check::length_or_zero("beam_scale", self.beam_scale)?;
        check::within("clipped_share", self.clipped_share, 0.0..=1.0, remedy)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}
