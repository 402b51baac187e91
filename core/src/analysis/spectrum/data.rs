//! What a spectrum is measured from.

use super::modes::{Filters, Origin};
use crate::array::Frame;

/// Data on a region, ready to be measured.
pub(crate) struct Data<'a, T> {
    pub frame: Frame,
    /// The displacement along x and y; or the contrast, and zeros.
    pub values: [&'a mut [T]; 2],
    /// 1 for a pixel that counts, and 0 for one that does not.
    pub weights: &'a mut [T],
    /// Pixel widths of displacement, or the contrast, in a unit of `values`.
    pub scale: f64,
    /// The variance that noise gives the contrast of one pixel.
    pub variance: f64,
    /// The image's rms contrast. Focusing squeezes detail below the pixels, so it costs resolution.
    pub contrast: f64,
    pub origin: Origin,
    /// Whether the displacement has no component across the region's edge.
    pub closed: bool,
    pub filters: Filters<T>,
}
