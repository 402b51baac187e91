//! Which remedies to apply, and what they did.

use super::motion::Motion;
use crate::array::Array;
use crate::error::{Result, check};

/// What the user knows of an image, and the remedies that they ask for. By default there are none.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Non-zero marks where there is known to be no field. The beam is estimated from there.
    pub field_free: Option<Array<'a>>,
    /// A uniform level to take off the image, in its own units. No pixel falls below zero.
    pub background: f64,
    /// The same for the reference.
    pub reference_background: f64,
    /// Whether to drop hot pixels, scratches and dust, and fill them in from around them.
    pub clean: bool,
    /// Whether to move the reference on to the image.
    pub align: bool,
    /// Whether to drop the part of the field that has no source within the frame.
    pub open_boundary: bool,
    /// See [`diagnose::Options::beam_unevenness`](crate::diagnose::Options::beam_unevenness).
    pub beam_unevenness: f64,
    /// See [`diagnose::Options::beam_scale`](crate::diagnose::Options::beam_scale).
    pub beam_scale: f64,
    /// See [`diagnose::Options::clipped_share`](crate::diagnose::Options::clipped_share).
    pub clipped_share: f64,
    /// Whether to find the beam's smooth part from a stated edge deflection, such as a mesh's.
    pub beam_from_edge: bool,
    /// Non-zero marks the pixels whose spectrum is wanted, where they fill no rectangle. Only the
    /// Δ-variance allows for such an outline, so it stands in for the automatic method.
    pub analysed: Option<Array<'a>>,
}

impl Options<'_> {
    /// No remedy, and nothing known.
    pub const DEFAULT: Self = Self {
        field_free: None,
        background: 0.0,
        reference_background: 0.0,
        clean: false,
        align: false,
        open_boundary: false,
        beam_unevenness: 0.0,
        beam_scale: 0.0,
        clipped_share: 0.0,
        beam_from_edge: false,
        analysed: None,
    };

    pub(crate) fn validate(&self) -> Result<()> {
        let remedy = "give a level in the image's own units, from 0 to 1e30";
        check::within("background", self.background, 0.0..=1e30, remedy)?;
        check::within("reference_background", self.reference_background, 0.0..=1e30, remedy)
    }

    /// Whether the images themselves are changed.
    pub const fn mends(&self) -> bool {
        let subtracts = self.background > 0.0 || self.reference_background > 0.0;
        subtracts || self.field_free.is_some() || self.clean || self.align || self.beam_from_edge
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// What the remedies did. An entry is zero if its remedy was not asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The pixels that were dropped as defects.
    pub cleaned_pixels: usize,
    /// The pixels that were under the background, and were set to zero.
    pub emptied_pixels: usize,
    /// Where the reference lay.
    pub motion: Motion,
    /// The rms of the estimated beam's relative variation.
    pub beam_unevenness: f64,
    /// Its correlation scale, in metres in the object plane.
    pub beam_scale: f64,
}
