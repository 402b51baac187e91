//! A panel of text: leading paragraphs, bars, a small table, then paragraphs.

use super::style::{Area, bold, font};
use crate::words::cost;
use anyhow::Result;
use plotters::prelude::*;

const LEFT: i32 = 18;
const WIDTH: i32 = 560;
const HEIGHT: i32 = 460;
/// The length of a bar that stands for all, and the distance between bars.
const BAR: [i32; 2] = [310, 24];

#[derive(Default)]
pub struct Words {
    pub title: String,
    pub lead: Vec<String>,
    /// Named shares of a whole.
    pub bars: Vec<(&'static str, f64)>,
    /// Rows of cells. The first cell of each is bold.
    pub table: Vec<Vec<String>>,
    pub paragraphs: Vec<String>,
}

/// The lines of paragraphs at a font size, each paragraph after a blank.
fn lines(paragraphs: &[String], size: i32) -> Vec<String> {
    let letters = (WIDTH * 100 / (size * 54)) as usize;
    let wrapped = |text| textwrap::wrap(text, letters).into_iter().map(String::from);
    paragraphs.iter().flat_map(|text| [String::new()].into_iter().chain(wrapped(text))).collect()
}

impl Words {
    pub fn draw(&self, area: &Area<'_>) -> Result<()> {
        let advance =
            |line: &str, size: i32| if line.is_empty() { size / 2 } else { size * 14 / 10 };
        let lead = |size: i32| {
            let mut lines = lines(&self.lead, size);
            lines.rotate_left(usize::from(!self.lead.is_empty()));
            lines
        };
        let height = |size: i32| {
            self.bars.len() as i32 * BAR[1]
                + self.table.len() as i32 * size * 3 / 2
                + lines(&self.paragraphs, size)
                    .iter()
                    .chain(&lead(size))
                    .map(|line| advance(line, size))
                    .sum::<i32>()
        };
        let size = (9..=16).rev().find(|&size| height(size) <= HEIGHT).unwrap_or(8);
        let write = |lines: Vec<String>, top: i32| {
            lines.iter().try_fold(top, |top, line| {
                area.draw_text(line, &font(size as u32), (LEFT, top))?;
                anyhow::Ok(top + advance(line, size))
            })
        };
        let mut top = write(lead(size), 0)?;
        for &(name, share) in &self.bars {
            let bar = |share: f64, colour: RGBColor| {
                Rectangle::new(
                    [
                        (LEFT + 115, top),
                        (LEFT + 115 + (share * f64::from(BAR[0])) as i32, top + 17),
                    ],
                    colour.filled(),
                )
            };
            area.draw_text(name, &bold(15), (LEFT, top))?;
            area.draw(&bar(1.0, RGBColor(232, 232, 232)))?;
            area.draw(&bar(share.clamp(0.0, 1.0), RGBColor(213, 94, 0)))?;
            area.draw_text(&cost(share), &font(15), (LEFT + 125 + BAR[0], top))?;
            top += BAR[1];
        }
        for row in &self.table {
            let pitch = (WIDTH - 170) / (row.len() as i32 - 1).max(1);
            for (cell, column) in row.iter().zip(0..) {
                let (style, left) = if column == 0 {
                    (bold(size as u32), 0)
                } else {
                    (font(size as u32), 190 + pitch * (column - 1))
                };
                area.draw_text(cell, &style, (LEFT + left, top))?;
            }
            top += size * 3 / 2;
        }
        write(lines(&self.paragraphs, size), top).map(drop)
    }
}
