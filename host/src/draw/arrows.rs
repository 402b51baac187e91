//! Arrows that show which way a field points.

use super::style::Area;
use crate::image::Image;
use anyhow::Result;
use plotters::prelude::*;

/// The distance between arrows, and the length of the longest, in screen pixels.
const PITCH: usize = 28;
const LONGEST: f64 = 21.0;
/// No arrow is drawn where the field is under this share of the colour bar's top.
const FAINT: f64 = 0.12;

/// Draws one in each cell of a canvas, where the field is strongest near that cell's middle. The
/// components have the canvas's pixels, with row 0 at the bottom.
pub fn draw(canvas: &Area<'_>, [x, y]: [&Image; 2], top: f64) -> Result<()> {
    let size = |[row, column]: [usize; 2]| x.at(row, column).hypot(y.at(row, column));
    let middles = |count: usize| {
        let cells = (count / PITCH).max(1);
        (0..cells).map(move |cell| (2 * cell + 1) * count / (2 * cells))
    };
    let near = |middle: usize| middle - PITCH / 6..middle + PITCH / 6;
    for (row, column) in
        middles(x.rows).flat_map(|row| middles(x.columns).map(move |column| (row, column)))
    {
        let places = near(row).flat_map(|row| near(column).map(move |column| [row, column]));
        let strongest = places
            .filter(|&at| size(at) > FAINT * top)
            .max_by(|&a, &b| size(a).total_cmp(&size(b)));
        let Some(at @ [row, column]) = strongest else { continue };
        let half = 0.5 * LONGEST * (0.45 + 0.55 * (size(at) / top).min(1.0));
        let [u, v] = [x, y].map(|part| part.at(row, column) / size(at));
        let point = |along: f64, across: f64| {
            let up = row as f64 + along * v + across * u;
            (
                (column as f64 + along * u - across * v).round() as i32,
                x.rows as i32 - 1 - up.round() as i32,
            )
        };
        for (colour, rim) in [(BLACK, 1.0), (WHITE, 0.0)] {
            let shaft = [point(-half - rim, 0.0), point(half - 5.0, 0.0)];
            canvas.draw(&PathElement::new(shaft, colour.stroke_width(1 + 2 * rim as u32)))?;
            let back = half - 6.0 - rim;
            let head = [
                point(half + 2.0 * rim, 0.0),
                point(back, 3.0 + 1.5 * rim),
                point(back, -3.0 - 1.5 * rim),
            ];
            canvas.draw(&Polygon::new(head, colour.filled()))?;
        }
    }
    Ok(())
}
