//! A panel of text: a small table, then paragraphs.

use super::{Area, bold, font};
use anyhow::Result;

const LEFT: i32 = 18;
const WIDTH: i32 = 560;
const HEIGHT: i32 = 460;

#[derive(Default)]
pub struct Words {
    pub title: String,
    /// Rows of cells. The first cell of each is bold.
    pub table: Vec<Vec<String>>,
    pub paragraphs: Vec<String>,
}

impl Words {
    /// The paragraphs' lines at a font size, with a blank between paragraphs.
    fn lines(&self, size: i32) -> Vec<String> {
        let letters = (WIDTH * 100 / (size * 54)) as usize;
        self.paragraphs
            .iter()
            .flat_map(|text| {
                [String::new()]
                    .into_iter()
                    .chain(textwrap::wrap(text, letters).into_iter().map(String::from))
            })
            .collect()
    }

    pub fn draw(&self, area: &Area<'_>) -> Result<()> {
        let advance =
            |line: &str, size: i32| if line.is_empty() { size / 2 } else { size * 14 / 10 };
        let height = |size: i32| {
            self.table.len() as i32 * size * 3 / 2
                + self.lines(size).iter().map(|line| advance(line, size)).sum::<i32>()
        };
        let size = (9..=16).rev().find(|&size| height(size) <= HEIGHT).unwrap_or(8);
        let mut top = 0;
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
        for line in self.lines(size) {
            area.draw_text(&line, &font(size as u32), (LEFT, top))?;
            top += advance(&line, size);
        }
        Ok(())
    }
}
