//! Outlines round the parts of an image where doubts show.

use super::{Area, bold};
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
