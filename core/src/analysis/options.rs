//! What the whole analysis takes and gives.

use super::assess::Assessment;
use super::spectrum;
use crate::array::ArrayMut;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::filter::deconvolve::check_steps;
use crate::reconstruct::{self, FieldKind};
use crate::setup::Source;

/// The most resamples in one call.
pub const MAX_RESAMPLES: u32 = 100_000;

/// Choices for the whole analysis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The reconstruction. Its precision and instructions are used throughout.
    pub reconstruction: reconstruct::Options,
    /// The spectrum and the noise.
    pub spectrum: spectrum::Options,
    /// A source of finite size, whose blur is removed first.
    pub source: Source,
    /// The Richardson-Lucy steps that remove it.
    pub deblur_steps: u32,
    /// If positive, structure longer than this wavelength (metres, in the object plane) is put
    /// down to the source. It stands in for a reference image.
    pub high_pass: f64,
    /// Whether the maps are filtered to their least error. The spectrum and the error bars are
    /// those of the unfiltered field.
    pub wiener: bool,
    /// Poisson resamples of the image, for error bars; 0, or at least 2. Without them the errors
    /// of the spectrum and of B_rms come from linear theory.
    pub resamples: u32,
    /// The seed of the resamples.
    pub seed: u64,
}

impl Options {
    /// No corrections but for the Poisson floor, and no resampling.
    pub const DEFAULT: Self = Self {
        reconstruction: reconstruct::Options::DEFAULT,
        spectrum: spectrum::Options::DEFAULT,
        source: Source::Point,
        deblur_steps: 10,
        high_pass: 0.0,
        wiener: false,
        resamples: 0,
        seed: 1,
    };

    pub(super) fn validate(&self) -> Result<()> {
        self.source.validate()?;
        check_steps("deblur_steps", self.deblur_steps)?;
        check::length_or_zero("high_pass", self.high_pass)?;
        let count = if self.resamples == 0 { 2 } else { self.resamples };
        check::within(
            "resamples",
            count.into(),
            2.0..=MAX_RESAMPLES.into(),
            "give 0, or from 2 to 100000",
        )?;
        let remedy =
            "the spectrum is that of a magnetic field; leave the depth out for an electric one";
        ensure(
            self.reconstruction.field_kind == FieldKind::Magnetic,
            ErrorKind::Unsupported,
            "field_kind",
            remedy,
        )
    }

    /// The spectrum's options, with the reconstruction's arithmetic.
    pub(super) const fn spectrum(&self) -> spectrum::Options {
        let reconstruct::Options { precision, instruction_set, .. } = self.reconstruction;
        spectrum::Options { precision, instruction_set, ..self.spectrum }
    }

    pub(super) const fn deblurs(&self) -> bool {
        !matches!(self.source, Source::Point) && self.deblur_steps > 0
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The outputs beyond the reconstruction's maps, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// The spectrum and the autocorrelation function.
    pub tables: spectrum::Outputs<'a>,
    /// The standard error of the path-integrated field along x, in T·m. It needs resamples.
    pub field_error_x: Option<ArrayMut<'a>>,
    /// The same along y.
    pub field_error_y: Option<ArrayMut<'a>>,
}

/// A judged result.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How the reconstruction went.
    pub reconstruction: reconstruct::Report,
    /// The physics, and how far to trust it.
    pub assessment: Assessment,
}
