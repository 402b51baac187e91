//! Tables of numbers, as NumPy, MATLAB, spreadsheets and Fortran save them.

mod axes;
mod body;
mod dialect;
mod number;

use super::Radiograph;
use super::text::{Text, excerpt};
use crate::image::{Image, MAX_PIXELS, reserve};
use anyhow::{Result, bail, ensure};
use body::Row;
use dialect::Dialect;
use number::{Cell, Marks};

pub use axes::Axes;
pub use number::Mark;

/// Room for rows and columns of coordinates.
const SPARE_CELLS: usize = 1 << 19;
/// A list of x, y and value has a row for each pixel.
const MAX_ROWS: usize = 1 << 22;
/// The most bytes of titles, comments and blank lines.
const MAX_PROSE: usize = 1 << 22;

/// Settles what a table leaves ambiguous.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub decimal: Option<Mark>,
    pub axes: Option<Axes>,
}

/// Reads the rest of a text, which holds up to `blocks` images. Returns its numbers, with NaN
/// for dead cells, and its last title.
pub fn read(mut text: Text, decimal: Option<Mark>, blocks: usize) -> Result<(Image, String)> {
    let dialect = Dialect::guess(&text);
    let (mut values, mut rows, mut marks) = (Vec::new(), Vec::new(), Marks::default());
    let (mut cells, mut prose, mut title) = (Vec::new(), 0, String::new());
    while let Some((line, whole)) = text.next()? {
        let content = dialect.content(whole);
        let mut row = Row { line, start: values.len(), ..Row::default() };
        reserve(&mut values, content.len() / 2 + 1)?;
        if dialect.split_counts(content, &mut values) {
            let count = values.len() - row.start;
            (row.cells, row.filled, row.numbers) = (count, count, count);
        } else if !content.is_empty() {
            dialect.split(content, &mut cells);
            row.survey(&cells, |index| excerpt(&dialect.cell(content, index)));
            let wanted = if row.is_numeric() { row.filled } else { 0 };
            reserve(&mut values, wanted)?;
            for (column, cell) in cells.iter().enumerate().skip(row.skipped).take(wanted) {
                let value = match *cell {
                    Cell::Number(value) => value,
                    Cell::Marked(value, found) => {
                        marks.note(found, values.len(), line)?;
                        value
                    }
                    _ => f64::NAN,
                };
                if value.is_infinite() {
                    bail!(
                        "line {line}: cell {} is infinite; write NaN for a dead pixel",
                        column + 1
                    );
                }
                values.push(value);
            }
        }
        if !row.is_numeric() {
            prose += whole.len() + 1;
            if values.is_empty() && !whole.is_empty() {
                title = String::from_utf8_lossy(&whole[..whole.len().min(80)]).into();
            }
        }
        if !content.is_empty() {
            reserve(&mut rows, 1)?;
            rows.push(row);
        }
        ensure!(prose <= MAX_PROSE, "line {line}: over 4 MiB of the file is not rows of numbers");
        ensure!(
            values.len() <= blocks * MAX_PIXELS + SPARE_CELLS && rows.len() <= MAX_ROWS + 1000,
            "line {line}: the table is beyond the limit of 8192 × 8192 cells, or of 2²² rows"
        );
    }
    marks.settle(&mut values, decimal, dialect.is_continental())?;
    Ok((body::assemble(values, &rows)?, title))
}

pub fn radiograph(text: Text, hints: Hints) -> Result<Radiograph> {
    let (table, title) = read(text, hints.decimal, 1)?;
    let mut notes = Vec::new();
    let image = axes::remove(table, hints.axes, &title, &mut notes)?;
    Ok(Radiograph { format: "table", image, notes, ..Radiograph::default() })
}
