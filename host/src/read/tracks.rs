//! How many tracks of each kind a CR-39 scan has.

use crate::image::Image;
use pradkit_core::units::UM;

/// The tracks' sizes and contrasts, before any cut.
#[derive(Clone, Debug)]
pub struct Tracks {
    /// A row for each percent of contrast from 0, and a column for each [`Self::BIN`] of diameter.
    /// The last of each also holds all beyond it.
    pub counts: Image,
}

impl Tracks {
    /// The width of a bin of diameters, in metres.
    pub const BIN: f64 = 0.25 * UM;
    pub(super) const SHAPE: [usize; 2] = [101, 400];

    /// Counts a track of a diameter in metres and a contrast in percent.
    pub(super) fn add(&mut self, diameter: f64, contrast: f64) {
        let [rows, columns] = Self::SHAPE;
        let row = (contrast as usize).min(rows - 1);
        let column = ((diameter / Self::BIN + 1e-9) as usize).min(columns - 1);
        self.counts.data[row * columns + column] += 1.0;
    }
}
