//! What the whole analysis takes and gives.

use super::assessment::Assessment;
use super::budget::BUDGET_COLUMNS;
use super::spectrum;
use crate::array::{ArrayMut, Frame};
use crate::diagnose::Budget;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::filter::band::Band;
use crate::filter::deconvolve::check_steps;
use crate::reconstruct::{self, FieldKind};
use crate::remedy::{self, Record};
use crate::setup::{Setup, Source};
use crate::verdict::BandReport;
use core::f64::consts::TAU;

/// The most resamples in one call.
pub const MAX_RESAMPLES: u32 = 100_000;

/// From this many cycles in a band's length, a spectrum is within a few per cent of the whole field's.
const UNFILTERED: f64 = 2.0;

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
    /// If positive, only the field in the band below this wavelength is found. It is in metres in
    /// the object plane, from four pixels to the frame's longer side. Longer structure is put down
    /// to the beam, which stands in for a reference image or corrects one.
    pub high_pass: f64,
    /// Whether the maps are filtered to their least error. The spectrum and the error bars are
    /// those of the unfiltered field.
    pub wiener: bool,
    /// Poisson resamples of the image, for error bars; 0, or at least 2. Without them the errors
    /// of the spectrum and of B_rms come from linear theory.
    pub resamples: u32,
    /// The seed of the resamples.
    pub seed: u64,
    /// If present, the field's directions are measured. The pipeline sets it.
    pub(crate) symmetry: Option<spectrum::Symmetry>,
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
        symmetry: None,
    };

    pub(super) fn validate(&self, has_depth: bool) -> Result<()> {
        self.source.validate()?;
        self.symmetry.map(|symmetry| symmetry.validate(has_depth)).transpose()?;
        check_steps("deblur_steps", self.deblur_steps)?;
        let count = if self.resamples == 0 { 2 } else { self.resamples };
        check::within(
            "resamples",
            count.into(),
            2.0..=MAX_RESAMPLES.into(),
            "give 0, or from 2 to 100000",
        )?;
        if !has_depth {
            self.spectrum.validate()?;
            let remedy = "it works through the spectrum, so give the depth of the field region";
            ensure(!self.wiener, ErrorKind::MissingDepth, "wiener", remedy)?;
            return ensure(self.resamples == 0, ErrorKind::MissingDepth, "resamples", remedy);
        }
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
        let mut options = spectrum::Options { precision, instruction_set, ..self.spectrum };
        if self.high_pass > 0.0 && options.band[0] == 0.0 && options.band[1] == 0.0 {
            options.band[0] = UNFILTERED * TAU / self.high_pass;
        }
        options
    }

    /// The same options, with the method that suits the analysed region.
    pub(super) fn within(mut self, remedies: &remedy::Options<'_>) -> Self {
        if remedies.analysed.is_some() && self.spectrum.method == spectrum::Method::Auto {
            self.spectrum.method = spectrum::Method::DeltaVariance;
        }
        self
    }

    /// The band that is asked for, if any is.
    pub(super) fn band(&self, setup: &Setup, frame: Frame) -> Result<Option<Band>> {
        (self.high_pass > 0.0).then(|| Band::new(setup, frame, self.high_pass)).transpose()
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
    /// `[bins][5]`: the mean k, and the errors of S from noise, from the beam and from the edge,
    /// and their total, in T²·m.
    pub spectrum_budget: Option<ArrayMut<'a>>,
    /// For each pixel of the image, the [bits](crate::diagnose::Kind::bit) of the doubts that show there.
    pub doubts: Option<ArrayMut<'a>>,
    /// The image after its remedies, before any deblurring. Excluded and cleaned pixels are NaN.
    pub mended_image: Option<ArrayMut<'a>>,
    /// The beam that was assumed, on any scale: the reference after its remedies, or ones.
    pub beam: Option<ArrayMut<'a>>,
    /// The pipeline's [`spectrum_2d`](crate::pipeline::reconstruct::Outputs::spectrum_2d).
    pub(crate) spectrum_2d: Option<ArrayMut<'a>>,
}

impl Outputs<'_> {
    /// Refuses an output that has the wrong shape or type, or that the options do not make.
    pub(super) fn check(&self, options: &Options, frame: Frame, has_depth: bool) -> Result<()> {
        for (output, name) in
            [(self.field_error_x, "field_error_x"), (self.field_error_y, "field_error_y")]
        {
            output.map(|array| array.reals(name, &frame.shape())).transpose()?;
            ensure(
                output.is_none() || options.resamples > 0,
                ErrorKind::BadValue,
                name,
                "ask for resamples too",
            )?;
        }
        for (output, name) in [(self.mended_image, "mended_image"), (self.beam, "beam")] {
            output.map(|array| array.reals(name, &frame.shape())).transpose()?;
        }
        self.doubts
            .map(|array| {
                array.counts("doubts")?.shaped("doubts", &frame.shape())?.holds("doubts", 1023.0)
            })
            .transpose()?;
        self.spectrum_budget
            .map(|table| table.reals("spectrum_budget", &[options.spectrum.bins, BUDGET_COLUMNS]))
            .transpose()?;
        let tables = [self.tables.spectrum, self.tables.autocorrelation, self.spectrum_budget];
        let remedy = "a spectrum needs the depth of the field region along the beam";
        ensure(
            has_depth || tables.iter().all(Option::is_none),
            ErrorKind::MissingDepth,
            "depth is missing",
            remedy,
        )
    }
}

/// A judged result.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How the reconstruction went.
    pub reconstruction: reconstruct::Report,
    /// The physics, and how far to trust it. Without a depth it is all zeros.
    pub assessment: Assessment,
    /// The errors of B_rms, in tesla.
    pub b_rms_budget: Budget,
    /// What the remedies did.
    pub remedies: Record,
    /// With a high-pass length, the verdict on the band alone. The rest speaks of the whole field.
    pub band: Option<BandReport>,
    /// From the [pipeline](crate::pipeline::reconstruct) with a depth: how the field depends on direction.
    pub anisotropy: Option<spectrum::Anisotropy>,
}
