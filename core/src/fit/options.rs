//! What a fit takes and gives.

use crate::array::{Array, ArrayMut};
use crate::diagnose::Diagnosis;
use crate::error::{Result, check};
use crate::numeric::InstructionSet;
use crate::setup::{Setup, Source};

/// The most images in a fit.
pub const MAX_IMAGES: usize = 16;
/// The fewest pixels along an image's side, and the most.
pub const MIN_SIDE: usize = 16;
/// See [`MIN_SIDE`].
pub const MAX_SIDE: usize = 4096;
/// The most resamples.
pub const MAX_RESAMPLES: u32 = 1000;

/// One image of the field, and how it was taken.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exposure<'a> {
    /// Its distances, pixel and beam.
    pub setup: Setup,
    /// Counts on the detector, `[y][x]`. NaN marks a dead pixel.
    pub image: Array<'a>,
    /// The image without the object, on any scale. Uniform if absent.
    pub reference: Option<Array<'a>>,
    /// Non-zero marks a pixel to exclude.
    pub mask: Option<Array<'a>>,
    /// The image's value for one particle. If 0, it is judged from the pixels' scatter.
    pub gain: f64,
    /// The source, whose blur is in the image.
    pub source: Source,
    /// What is added to the set-up's `centre`, along x and y on the detector, in metres.
    pub centre: [f64; 2],
    /// The share of its pixels that were beyond a calibration's range.
    pub clipped_share: f64,
}

impl<'a> Exposure<'a> {
    /// An image of counts from a point source, centred on the axis.
    pub const fn new(setup: Setup, image: Array<'a>) -> Self {
        Self {
            setup,
            image,
            reference: None,
            mask: None,
            gain: 0.0,
            source: Source::Point,
            centre: [0.0; 2],
            clipped_share: 0.0,
        }
    }
}

/// Choices for a fit. The defaults need no tuning.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The rms by which the beam may vary, smoothly and alike in all images. 0 takes it as known.
    pub beam_unevenness: f64,
    /// Whether to fit each later image's shift against the first.
    pub align: bool,
    /// Whether to fit an electric field as well.
    pub electric: bool,
    /// Take every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    pub paraxial: bool,
    /// Poisson resamples of the images, for error bars; 0, or at least 2.
    pub resamples: u32,
    /// The seed of the resamples.
    pub seed: u64,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
}

impl Options {
    /// A magnetic field, in a beam that may vary by 5 %.
    pub const DEFAULT: Self = Self {
        beam_unevenness: 0.05,
        align: false,
        electric: false,
        paraxial: false,
        resamples: 0,
        seed: 1,
        instruction_set: InstructionSet::Auto,
    };

    pub(super) fn validate(&self) -> Result<()> {
        check::within(
            "beam_unevenness",
            self.beam_unevenness,
            0.0..=1.0,
            "give a share from 0 to 1, such as 0.05 for 5 %",
        )?;
        let count = if self.resamples == 0 { 2 } else { self.resamples };
        check::within(
            "resamples",
            count.into(),
            2.0..=MAX_RESAMPLES.into(),
            "give 0, or from 2 to 1000",
        )
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The outputs of a fit, each optional. They have the first image's shape, hold `f64` or `f32`,
/// and lie on its grid divided by its magnification.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Maps<'a> {
    /// ∫B dz along x and y, in T·m.
    pub magnetic: [Option<ArrayMut<'a>>; 2],
    /// ∫E dz along x and y, in volts.
    pub electric: [Option<ArrayMut<'a>>; 2],
    /// The standard errors of ∫B dz. They need resamples.
    pub magnetic_error: [Option<ArrayMut<'a>>; 2],
    /// The deflection of the first image's particles by the magnetic field, in radians.
    pub deflection: [Option<ArrayMut<'a>>; 2],
    /// The fitted beam over any reference, with a mean of 1.
    pub beam: Option<ArrayMut<'a>>,
}

/// How a fit stands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Whether a further step would do nothing, and roughly what share of the work is done.
    pub done: bool,
    /// See [`Self::done`].
    pub progress: f64,
    /// Whether the field explains every image to its noise, and no other that was found does.
    pub converged: bool,
    /// The times that the images have been predicted.
    pub evaluations: u32,
    /// Each image's squared error over what its noise and the model's own error would give.
    pub chi_squared: [f64; MAX_IMAGES],
    /// Each image's value for one particle, as stated or as judged.
    pub gains: [f64; MAX_IMAGES],
    /// Each image's fitted shift along x and y, in its own pixels.
    pub shifts: [[f64; 2]; MAX_IMAGES],
    /// The rms of the fitted beam's relative variation.
    pub beam_unevenness: f64,
    /// How far another start's field differs that explains the images as well, as a share of
    /// this one's rms; 0 if there is none.
    pub ambiguity: f64,
    /// Whether the beams are deflected too much alike to settle folds.
    pub close_energies: bool,
    /// The doubts and the error budget.
    pub diagnosis: Diagnosis,
}
