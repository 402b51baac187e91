//! Views of the caller's arrays, and the caller's workspace.

mod access;
mod convert;
mod element;
mod reach;
mod view;
pub(crate) mod workspace;

pub(crate) use access::{Reader, STEEPEST};
pub use element::Element;
pub(crate) use element::Sealed;
pub use view::{Array, ArrayMut, View};

use crate::error::{Error, ErrorKind, Result};
use crate::numeric::Real;

/// The most pixels along one side of an image.
pub const MAX_SIDE: usize = 1 << 16;
/// The most pixels in an image (16384²).
pub const MAX_PIXELS: usize = 1 << 28;

/// The extents of an image, within the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub rows: usize,
    pub columns: usize,
}

impl Frame {
    pub const fn new(name: &'static str, rows: usize, columns: usize) -> Result<Self> {
        if rows == 0 || columns == 0 {
            let remedy = "it has no pixels; give at least one row and one column";
            return Err(Error::new(ErrorKind::EmptyImage, name, remedy));
        }
        if rows > MAX_SIDE || columns > MAX_SIDE || rows.saturating_mul(columns) > MAX_PIXELS {
            let remedy = "the limit is 65536 pixels a side and 2^28 in all; crop or bin it";
            return Err(Error::new(ErrorKind::TooLarge, name, remedy));
        }
        Ok(Self { rows, columns })
    }

    pub const fn pixels(self) -> usize {
        self.rows * self.columns
    }

    pub const fn shape(self) -> [usize; 2] {
        [self.rows, self.columns]
    }

    pub const fn longest(self) -> usize {
        if self.rows > self.columns { self.rows } else { self.columns }
    }

    /// Every `[row, column]`, in order.
    pub fn indices(self) -> impl Iterator<Item = [usize; 2]> + Clone {
        (0..self.rows).flat_map(move |row| (0..self.columns).map(move |column| [row, column]))
    }

    /// Every `[row, column]` within `reach` of one.
    pub fn around(
        self,
        [row, column]: [usize; 2],
        reach: usize,
    ) -> impl Iterator<Item = [usize; 2]> {
        let near = move |index: usize, count: usize| {
            index.saturating_sub(reach)..(index + reach + 1).min(count)
        };
        near(row, self.rows)
            .flat_map(move |row| near(column, self.columns).map(move |column| [row, column]))
    }

    /// The row and column at x and y pixels from the image's centre, if that is on the image.
    #[inline(always)]
    pub fn pixel_at<T: Real>(self, [x, y]: [T; 2]) -> Option<[usize; 2]> {
        let index = |offset: T, size: usize| {
            let from_edge = offset + T::HALF * T::count(size);
            (from_edge >= T::ZERO && from_edge < T::count(size))
                .then(|| from_edge.truncated() as usize)
        };
        Some([index(y, self.rows)?, index(x, self.columns)?])
    }

    /// Whether the image is a single row or column.
    pub const fn is_lineout(self) -> bool {
        self.rows == 1 || self.columns == 1
    }
}
