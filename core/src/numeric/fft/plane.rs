//! Transforms of whole images, for the other jobs.

use super::axis::{self, Axis, Direction};
use super::lines::Lines;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Real};

/// The two axes of an image.
pub(crate) struct Plane<'w, T> {
    pub frame: Frame,
    pub x: Axis<'w, T>,
    pub y: Axis<'w, T>,
}

/// What [`Plane::new`] takes.
pub(crate) const fn plane_need(Frame { rows, columns }: Frame, precision: Precision) -> Need {
    axis::need(columns, rows, false, precision).and(axis::need(rows, columns, false, precision))
}

impl<'w, T: Real> Plane<'w, T> {
    pub fn new(frame: Frame, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let x = Axis::new(frame.columns, frame.rows, false, isa, arena);
        Self { frame, x, y: Axis::new(frame.rows, frame.columns, false, isa, arena) }
    }

    pub fn rows(&self) -> Lines {
        Lines::rows(self.frame.rows, self.frame.columns)
    }

    pub fn columns(&self) -> Lines {
        Lines::columns(self.frame.rows, self.frame.columns)
    }

    /// The forward Fourier transform of `re + i im`.
    pub fn fourier(&mut self, re: &mut [T], im: &mut [T]) {
        self.x.split(self.rows(), re, im);
        self.y.split(self.columns(), re, im);
    }

    /// The cosine transform; there and back multiplies by four times the pixels.
    pub fn cosine(&mut self, image: &mut [T], direction: Direction) {
        self.x.cosine(self.rows(), image, direction);
        self.y.cosine(self.columns(), image, direction);
    }
}
