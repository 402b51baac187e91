//! Tables of numbers, as NumPy, MATLAB, spreadsheets and Fortran save them.

mod axes;
mod body;
mod dialect;
pub(super) mod hints;
mod list;
mod number;
mod roles;
mod sheet;

use super::Radiograph;
use super::text::{Text, excerpt};
use crate::image::{Image, MAX_PIXELS, reserve};
use anyhow::{Context, Result, bail, ensure};
use body::Row;
use dialect::Dialect;
use number::{Cell, Marks};
use sheet::Sheet;

pub use axes::Axes;
pub use hints::Hints;
pub use number::Mark;

/// Room for rows and columns of coordinates.
const SPARE_CELLS: usize = 1 << 19;
const MAX_ROWS: usize = 1 << 22;
/// The most bytes of titles, comments and blank lines.
const MAX_PROSE: usize = 1 << 22;

/// Reads the rest of a text, which holds up to `blocks` images. Returns its numbers, with NaN
/// for dead cells, and its last title.
pub(super) fn read(
    mut text: Text,
    decimal: Option<Mark>,
    blocks: usize,
) -> Result<(Image, String)> {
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
            row.misparted = dialect::loose_numbers(content);
            if values.is_empty() && !whole.is_empty() {
                title = String::from_utf8_lossy(&whole[..whole.len().min(200)]).into();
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

/// `reopen` gives the text again, for a list, which is read twice.
pub(super) fn radiograph(
    text: Text,
    hints: &super::Hints,
    reopen: &dyn Fn() -> Result<Text>,
) -> Result<Radiograph> {
    let sheet = Sheet::survey(&text, hints.table.decimal)?
        .filter(|_| hints.table.axes.is_none() || !hints.columns.is_empty());
    if let Some(sheet) = sheet
        && let Some(roles) = sheet.roles(&hints.columns)?
    {
        let mut found = list::read(&sheet, &roles, text, hints, reopen)?;
        found.heeded.push("--columns");
        return Ok(found);
    }
    let (table, title) = read(text, hints.table.decimal, 1)?;
    let mut notes = Vec::new();
    let image = axes::remove(table, hints.table.axes, &title, &mut notes)?;
    Ok(Radiograph { notes, ..Radiograph::new("table", image) })
}

/// The columns of numbers in a small table, each with its heading.
pub(super) fn columns(text: Text, decimal: Option<Mark>) -> Result<Vec<(String, Vec<f64>)>> {
    let sheet = Sheet::survey(&text, decimal)?.context(
        "it has no rows of 2 to 32 numbers; if its decimal mark is ambiguous, give --decimal",
    )?;
    if let Some(row) = &sheet.spoilt {
        bail!("its first row, {row:?}, has a cell that is not a number");
    }
    let wanted: Vec<usize> =
        (0..sheet.numeric.len()).filter(|&column| sheet.numeric[column]).collect();
    let mut columns: Vec<_> =
        wanted.iter().map(|&column| (sheet.names[column].clone(), Vec::new())).collect();
    ensure!(columns.len() > 1, "it needs two columns of numbers");
    sheet.each_row(text, &wanted, 1, &mut |line, row| {
        ensure!(columns[0].1.len() < 1 << 16, "line {line}: it is beyond the limit of 65536 rows");
        columns.iter_mut().zip(row).for_each(|((_, values), &value)| values.push(value));
        Ok(())
    })?;
    ensure!(!columns[0].1.is_empty(), "it has no whole row of numbers");
    Ok(columns)
}
