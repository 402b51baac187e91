//! A frame cut into a few cells, on which its large scales are cheap to study.
//!
//! Lengths are in pixel widths.

use crate::array::Frame;
use crate::numeric::math::turn;
use crate::numeric::{Real, Scalar, Sum};
use core::f32::consts::PI;
use core::ops::Range;

/// The most cells along a side.
pub(crate) const MOST_CELLS: usize = 48;
/// The fewest pixels along a cell's side, unless the frame has fewer.
const FEWEST_PIXELS: usize = 4;
/// The cosines along each axis that [`Tiling::displacement`] sums.
const MODES: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Tiling {
    pub frame: Frame,
    pub cells: Frame,
    /// A pixel's height over its width.
    pub aspect: f32,
}

const fn cells_along(pixels: usize, most: usize) -> usize {
    match pixels / FEWEST_PIXELS {
        0 => 1,
        cells if cells > most => most,
        cells => cells,
    }
}

impl Tiling {
    /// The cells of a frame, with at most `most` along a side.
    pub const fn cells_of(frame: Frame, most: usize) -> Frame {
        Frame { rows: cells_along(frame.rows, most), columns: cells_along(frame.columns, most) }
    }

    pub fn new(frame: Frame, aspect: f64, most: usize) -> Self {
        Self { frame, cells: Self::cells_of(frame, most), aspect: aspect as f32 }
    }

    /// The rows of pixels in a row of cells.
    pub fn rows(&self, row: usize) -> Range<usize> {
        let first = |row: usize| row * self.frame.rows / self.cells.rows;
        first(row)..first(row + 1)
    }

    /// The columns of pixels in a column of cells.
    pub fn columns(&self, column: usize) -> Range<usize> {
        let first = |column: usize| column * self.frame.columns / self.cells.columns;
        first(column)..first(column + 1)
    }

    /// The same for every column of cells, without the divisions in a hot loop.
    pub fn spans(&self) -> heapless::Vec<Range<usize>, MOST_CELLS> {
        (0..self.cells.columns).map(|column| self.columns(column)).collect()
    }

    /// The row of cells that holds a row of pixels.
    pub fn row_of(&self, row: usize) -> usize {
        ((row + 1) * self.cells.rows - 1) / self.frame.rows
    }

    /// The cell that holds a pixel.
    pub fn cell_of(&self, [row, column]: [usize; 2]) -> usize {
        self.row_of(row) * self.cells.columns
            + ((column + 1) * self.cells.columns - 1) / self.frame.columns
    }

    /// A cell and those that touch it.
    pub fn around(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let columns = self.cells.columns;
        self.cells
            .around([cell / columns, cell % columns], 1)
            .map(move |[row, column]| row * columns + column)
    }

    /// The mean of an image over one cell.
    pub fn mean<T: Real>(&self, image: &[T], cell: usize) -> f32 {
        let (rows, columns) =
            (self.rows(cell / self.cells.columns), self.columns(cell % self.cells.columns));
        let pixels = T::count(rows.len() * columns.len());
        let lines = rows.map(|row| {
            Sum::over(&image[row * self.frame.columns..][columns.clone()], |value| value)
        });
        (lines.fold(T::ZERO, |sum, line| sum + line) / pixels).single()
    }

    /// The mean number of pixels in a cell.
    pub fn area(&self) -> f32 {
        f32::count(self.frame.pixels()) / f32::count(self.cells.pixels())
    }

    /// The frame's width and height.
    pub fn size(&self) -> [f32; 2] {
        [f32::count(self.frame.columns), f32::count(self.frame.rows) * self.aspect]
    }

    /// A cell's mean width and height.
    pub fn pitch(&self) -> [f32; 2] {
        let [width, height] = self.size();
        [width / f32::count(self.cells.columns), height / f32::count(self.cells.rows)]
    }

    /// The frame's shorter side or, where it is one cell thick, its longer one.
    pub fn side(&self) -> f32 {
        match (self.size(), self.cells) {
            ([width, _], Frame { rows: 1, .. }) => width,
            ([_, height], Frame { columns: 1, .. }) => height,
            ([width, height], _) => width.min(height),
        }
    }

    /// Each cell's x and y from the frame's centre, in order.
    pub fn centres(&self) -> impl Iterator<Item = [f32; 2]> + Clone + use<> {
        let (pitch, size) = (self.pitch(), self.size());
        self.cells.indices().map(move |[row, column]| {
            let place = |index: usize, axis: usize| {
                (f32::count(index) + 0.5) * pitch[axis] - 0.5 * size[axis]
            };
            [place(column, 0), place(row, 1)]
        })
    }

    /// The rms displacement that would make these cells' mean contrasts, in linear theory with a
    /// closed edge. Each cosine of the contrast displaces by its amplitude over its wavenumber.
    pub fn displacement(&self, contrast: impl Fn(usize) -> f32) -> f32 {
        let Frame { rows, columns } = self.cells;
        let cosines = |index: usize, count: usize| {
            let mut values = [1.0; MODES];
            values[1] = turn::<f32>(2 * index + 1, 4 * count).0;
            (2..MODES).for_each(|m| values[m] = 2.0 * values[1] * values[m - 1] - values[m - 2]);
            values
        };
        let mut across = [[0.0; MODES]; MOST_CELLS];
        (0..columns).for_each(|column| across[column] = cosines(column, columns));
        let mut modes = [[0.0f32; MODES]; MODES];
        for row in 0..rows {
            let mut line = [0.0; MODES];
            for (column, cosines) in across[..columns].iter().enumerate() {
                let value = contrast(row * columns + column);
                line.iter_mut().zip(cosines).for_each(|(sum, cosine)| *sum += value * cosine);
            }
            for (sums, cosine) in modes.iter_mut().zip(cosines(row, rows)) {
                sums.iter_mut().zip(line).for_each(|(sum, part)| *sum += part * cosine);
            }
        }
        let [width, height] = self.size();
        let used = Frame { rows: rows.min(MODES), columns: columns.min(MODES) };
        let squares = used.indices().skip(1).map(|[n, m]| {
            let weight = if n > 0 && m > 0 { 4.0 } else { 2.0 };
            let wavenumber =
                (PI * f32::count(m) / width).squared() + (PI * f32::count(n) / height).squared();
            weight * (modes[n][m] / f32::count(rows * columns)).squared() / wavenumber
        });
        Scalar::sqrt(squares.sum::<f32>())
    }
}
