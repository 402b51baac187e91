//! Outlines: round the parts of an image where doubts show, and where it changes sign.

use super::style::{Area, bold};
use crate::image::Image;
use anyhow::Result;
use plotters::prelude::*;
use pradkit_core::diagnose::Kind;

/// Colours that none of the flux's palette is near.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 255, 255), RGBColor(80, 255, 80), RGBColor(110, 160, 255), WHITE];

/// Outlines each of `kinds` on a canvas of `[height, width]`, and names it. `bits` has each pixel's doubts.
pub fn draw(
    canvas: &Area<'_>,
    [height, width]: [usize; 2],
    bits: &Image,
    kinds: &[Kind],
) -> Result<()> {
    let mut top = 4;
    for (kind, colour) in kinds.iter().zip(COLOURS) {
        let is_marked = |y: usize, x: usize| {
            y < height
                && x < width
                && bits.at(y * bits.rows / height, x * bits.columns / width) as u16 & kind.bit()
                    != 0
        };
        let mut found = false;
        for (y, x) in (0..height)
            .flat_map(|y| (0..width).map(move |x| (y, x)))
            .filter(|&(y, x)| is_marked(y, x))
        {
            found = true;
            if !(is_marked(y.wrapping_sub(1), x)
                && is_marked(y + 1, x)
                && is_marked(y, x.wrapping_sub(1))
                && is_marked(y, x + 1))
            {
                canvas.draw_pixel((x as i32, (height - 1 - y) as i32), &colour)?;
            }
        }
        if found {
            let length = 10 * kind.name().len() as i32;
            canvas.draw(&Rectangle::new(
                [(4, top), (12 + length, top + 20)],
                BLACK.mix(0.75).filled(),
            ))?;
            canvas.draw_text(kind.name(), &bold(14).color(&colour), (8, top + 2))?;
            top += 22;
        }
    }
    Ok(())
}

/// The curves on which an image changes sign, as rows of x, y, x, y from its centre.
pub fn zero_line(image: &Image, pixel: [f64; 2]) -> Vec<f64> {
    let mut pieces = Vec::new();
    for (row, column) in
        (1..image.rows).flat_map(|row| (1..image.columns).map(move |column| (row, column)))
    {
        let corners = [[row - 1, column - 1], [row - 1, column], [row, column], [row, column - 1]];
        for (from, to) in corners.into_iter().zip(corners.into_iter().cycle().skip(1)) {
            let [start, end] = [from, to].map(|[row, column]| image.at(row, column));
            if (start < 0.0) != (end < 0.0) {
                let place = |axis: usize| {
                    from[axis] as f64
                        + start / (start - end) * (to[axis] as f64 - from[axis] as f64)
                        + 0.5
                        - 0.5 * image.shape()[axis] as f64
                };
                pieces.extend([place(1) * pixel[0], place(0) * pixel[1]]);
            }
        }
    }
    pieces
}
