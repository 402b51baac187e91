//! Cropping, binning, transposing and flipping.

use crate::image::Image;
use crate::quantity::Rectangle;
use crate::read::Order;
use anyhow::{Result, ensure};

/// What is done to an image once it has been read, in this order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arrangement {
    pub crop: Option<Rectangle>,
    /// The side of the squares of pixels that are summed.
    pub bin: Option<usize>,
    pub order: Order,
}

/// Sums squares of pixels. Dead ones are made up for by their live neighbours in the square.
fn binned(image: &Image, side: usize) -> Result<Image> {
    let whole = image.is_whole();
    Image::build(image.rows / side, image.columns / side, |row, column| {
        let lines = (row * side..(row + 1) * side)
            .flat_map(|row| &image.data[row * image.columns + column * side..][..side]);
        let (sum, live) = lines
            .filter(|value| !value.is_nan())
            .fold((0.0, 0.0), |(sum, live), value| (sum + value, live + 1.0));
        let total = sum * ((side * side) as f64 / live);
        if whole { total.round() } else { total }
    })
}

/// A note, if binning an image of some shape leaves pixels out.
pub(crate) fn left_out(shape: [usize; 2], side: usize) -> Option<String> {
    let [rows, columns] = shape.map(|count| count % side);
    (rows + columns > 0)
        .then(|| format!("Binning leaves out the last {columns} columns and {rows} rows."))
}

impl Arrangement {
    /// The file's pixels in each of the image's.
    pub fn binned(&self) -> f64 {
        self.bin.map_or(1.0, |side| (side as f64).powi(2))
    }

    /// The same, for an image of `shape` that a reader has rearranged since the crop was drawn.
    pub fn after(mut self, order: Order, [rows, columns]: [usize; 2]) -> Result<Self> {
        if let Some(crop) = &mut self.crop {
            let stored = if order.transpose { [rows, columns] } else { [columns, rows] };
            ensure!(
                crop.columns[1] <= stored[0] && crop.rows[1] <= stored[1],
                "--crop reaches beyond its {} × {} pixels",
                stored[0],
                stored[1]
            );
            if order.transpose {
                std::mem::swap(&mut crop.columns, &mut crop.rows);
            }
            for (flipped, ends, size) in
                [(order.flip_x, &mut crop.columns, columns), (order.flip_y, &mut crop.rows, rows)]
            {
                *ends = if flipped { [size - ends[1], size - ends[0]] } else { *ends };
            }
        }
        Ok(self)
    }

    /// Returns a note if binning leaves pixels out. Any crop must have been [checked](Self::after).
    pub fn apply(&self, image: &mut Image) -> Result<Option<String>> {
        if let Some(Rectangle { columns: [left, right], rows: [bottom, top] }) = self.crop {
            *image = Image::build(top - bottom, right - left, |row, column| {
                image.at(bottom + row, left + column)
            })?;
        }
        let ([rows, columns], side) = (image.shape(), self.bin.unwrap_or(1));
        if side > 1 {
            ensure!(
                side <= rows.min(columns),
                "--bin {side} is more than its {columns} × {rows} pixels"
            );
            ensure!(image.present().all(|value| value >= 0.0), "it holds a negative count");
            *image = binned(image, side)?;
        }
        self.order.apply(image)?;
        Ok(left_out([rows, columns], side))
    }

    /// The result's centre from that of an image of `shape`, in the result's own pixels and order.
    pub fn offset(&self, [rows, columns]: [usize; 2]) -> [f64; 2] {
        let crop = self.crop.unwrap_or(Rectangle { columns: [0, columns], rows: [0, rows] });
        let side = self.bin.unwrap_or(1);
        let offset = |([first, end], whole): ([usize; 2], usize)| {
            let kept = (end - first) / side * side;
            (first as f64 + 0.5 * kept as f64 - 0.5 * whole as f64) / side as f64
        };
        self.order.point([(crop.columns, columns), (crop.rows, rows)].map(offset))
    }

    pub fn pixel(&self, sides: [f64; 2]) -> [f64; 2] {
        let [width, height] = sides.map(|length| length * self.bin.unwrap_or(1) as f64);
        if self.order.transpose { [height, width] } else { [width, height] }
    }
}
