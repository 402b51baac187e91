//! What a mesh's measurement takes and gives.

use crate::array::ArrayMut;
use crate::diagnose::Diagnosis;
use crate::error::{Result, check};

/// The columns of [`Outputs::beamlets`].
pub const COLUMNS: usize = 7;

/// What is known of the mesh. Lengths are in metres on the detector, from the image's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The pitch of its shadow. It is needed without a reference, and checked against one.
    pub pitch: f64,
    /// Where one beamlet lies with no field, and where it has gone. Without this, the beamlets in
    /// the quiet parts of the image are taken to have moved by under half a pitch.
    pub beamlet: Option<[[f64; 2]; 2]>,
    /// The image's value for one particle. If 0, it is judged from the beamlets' scatter.
    pub gain: f64,
    /// Take every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    pub paraxial: bool,
    /// Give ∫E dz, in volts, in place of ∫B dz.
    pub electric: bool,
}

impl Options {
    /// Nothing is known.
    pub const DEFAULT: Self =
        Self { pitch: 0.0, beamlet: None, gain: 0.0, paraxial: false, electric: false };

    pub(super) fn validate(&self) -> Result<()> {
        check::length_or_zero("pitch", self.pitch)?;
        check::gain("gain", self.gain)?;
        self.beamlet.iter().try_for_each(|places| check::position("beamlet", places.as_flattened()))
    }
}

/// What became of a beamlet. The values appear in the table of beamlets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It was found in the image.
    Matched = 0,
    /// It is missing, or has merged with others.
    Unmatched = 1,
    /// Its neighbours show that it has left the image.
    Outside = 2,
}

/// The outputs, each optional. Maps have the image's shape, and lie on its grid divided by the magnification.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// ∫B dz along x and y, in T·m; or ∫E dz. It is NaN outside a mesh that [has a rim](Report::has_rim).
    pub field: [Option<ArrayMut<'a>>; 2],
    /// The deflection, in radians. It can serve as a reconstruction's edge deflection.
    pub deflection: [Option<ArrayMut<'a>>; 2],
    /// 1 where matched beamlets surround a pixel, falling to 0 where the field is only filled in.
    pub support: Option<ArrayMut<'a>>,
    /// `[n][7]`, in metres on the detector: a beamlet's x and y with no field, its shift along x and
    /// y, their errors, and its [`Status`]. Rows beyond [`Report::beamlets`] are left as they were.
    pub beamlets: Option<ArrayMut<'a>>,
}

/// What was found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The beamlets of the unshifted mesh, whether or not all fitted into the table.
    pub beamlets: usize,
    /// Those that were found in the image, and those that should have been and were not.
    pub matched: usize,
    /// See [`Self::matched`].
    pub unmatched: usize,
    /// The pitch on the detector in metres, and the mesh's rotation from x towards y.
    pub pitch: f64,
    /// See [`Self::pitch`].
    pub turn: f64,
    /// The largest shift, in pitches.
    pub largest_shift: f64,
    /// Whether the beamlets could as well be matched a whole pitch along, in part of the image or all.
    pub is_ambiguous: bool,
    /// Whether the reference is the less even mesh, so that the two images may have been swapped.
    pub is_swapped: bool,
    /// Whether the mesh ends within the frame, as a round one does.
    pub has_rim: bool,
    /// An open window in the mesh: its first row and column, its rows and its columns; or zeros.
    pub window: [usize; 4],
    /// The doubts and the error budget.
    pub diagnosis: Diagnosis,
}
