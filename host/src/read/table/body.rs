//! Tells a table's body from its titles and footers, and refuses what could be either.

use super::axes::is_monotonic;
use super::dialect::MISPARTED;
use super::number::Cell;
use crate::image::Image;
use anyhow::{Result, anyhow, bail, ensure};

/// What one line holds.
#[derive(Default)]
pub struct Row {
    pub line: usize,
    /// Where its values start in the list of all values.
    pub start: usize,
    /// The cells up to the end of a label, if it has one.
    pub skipped: usize,
    /// The cells after those, and how many of them reach to the last number.
    pub cells: usize,
    pub filled: usize,
    pub numbers: usize,
    /// The words after any label.
    pub words: usize,
    /// Its cells, if it is all numbers that some other separator parts.
    pub misparted: usize,
    /// The place and the text of the word that a message should name.
    pub culprit: Option<Box<(usize, String)>>,
}

impl Row {
    pub fn survey(&mut self, cells: &[Cell], text: impl Fn(usize) -> String) {
        let first = cells.iter().position(|&cell| cell != Cell::Empty);
        self.skipped = first.filter(|&at| cells[at] == Cell::Word).map_or(0, |at| at + 1);
        let rest = &cells[self.skipped..];
        self.cells = rest.len();
        self.filled = rest.iter().rposition(|&cell| cell != Cell::Empty).map_or(0, |at| at + 1);
        self.words = rest.iter().filter(|&&cell| cell == Cell::Word).count();
        self.numbers = rest.iter().filter(|&&cell| cell != Cell::Empty).count() - self.words;
        let word = rest.iter().position(|&cell| cell == Cell::Word).map(|at| at + self.skipped);
        self.culprit = word.or(self.skipped.checked_sub(1)).map(|at| Box::new((at + 1, text(at))));
    }

    pub fn is_numeric(&self) -> bool {
        self.words == 0 && self.numbers > 0
    }

    fn is_labelled(&self) -> bool {
        self.skipped > 0
    }

    fn values<'a>(&self, all: &'a [f64]) -> &'a [f64] {
        &all[self.start..][..if self.is_numeric() { self.filled } else { 0 }]
    }

    fn fault(&self, model: &Self) -> anyhow::Error {
        let line = self.line;
        match self.culprit.as_deref() {
            _ if self.misparted >= model.filled.max(3) => anyhow!("line {line}: {MISPARTED}"),
            Some((cell, text)) if !(self.is_numeric() && model.is_labelled()) => {
                anyhow!("line {line}: cell {cell}, {text}, is not a number")
            }
            _ if self.filled == 0 => anyhow!(
                "line {line} has only separators, so it may be a blank row or a dead one; delete it, or fill it with NaN"
            ),
            _ => {
                let [own, other] = [self, model].map(|row| row.skipped + row.filled);
                anyhow!(
                    "line {line} has {own} cells but line {} has {other}; the table is ragged or truncated",
                    model.line
                )
            }
        }
    }
}

/// A row of the commonest layout; the widest such, since others may end in empty cells.
fn model(rows: &[Row]) -> Result<&Row> {
    let numeric = || rows.iter().filter(|row| row.is_numeric());
    let mut weights = std::collections::BTreeMap::<_, usize>::new();
    numeric().for_each(|row| {
        *weights.entry((!row.is_labelled(), row.cells)).or_default() += row.numbers
    });
    let Some((&layout, _)) = weights.iter().max_by_key(|entry| entry.1) else {
        let Some(row) = rows.iter().max_by_key(|row| row.numbers).filter(|row| row.numbers > 0)
        else {
            bail!("it holds no rows of numbers");
        };
        return Err(row.fault(row));
    };
    let alike = numeric().filter(|row| (!row.is_labelled(), row.cells) == layout);
    Ok(alike.rev().max_by_key(|row| row.filled).expect("the layout is some row's"))
}

pub fn assemble(mut values: Vec<f64>, rows: &[Row]) -> Result<Image> {
    let model = model(rows)?;
    let width = model.filled;
    let fits = |row: &Row| {
        let shaped = row.filled == width || row.filled < width && row.cells == model.cells;
        row.is_numeric() && row.is_labelled() == model.is_labelled() && shaped
    };
    // A number alone, a setting or the table's size.
    let is_statement = |row: &Row| {
        let sized = row.values(&values).contains(&(width as f64));
        width > 4 && (row.filled == 1 || row.filled <= 3 && (sized || row.is_labelled()))
    };
    let is_garbled = |row: &Row| {
        width > 2 && (2 * row.numbers > width && row.numbers > row.words || row.misparted >= width)
    };
    let first = rows.iter().position(|row| fits(row) && !is_statement(row)).unwrap_or(0);
    let last = rows.iter().rposition(fits).expect("the model fits");
    let (above, body, below) = (&rows[..first], &rows[first..=last], &rows[last + 1..]);

    let titled = above.iter().rposition(|row| row.culprit.is_some()).unwrap_or(0);
    for (index, row) in above.iter().enumerate() {
        let own = row.values(&values);
        let heads = own.len() + 1 >= width
            && is_monotonic(own.iter().copied().skip_while(|value| value.is_nan()));
        let is_title = !is_garbled(row)
            && (index < titled || row.culprit.is_some() || row.filled == 0 || is_statement(row));
        ensure!(heads || is_title, row.fault(model));
        if let (&[a, b], false) = (own, row.is_labelled() || heads) {
            let (stated, found) = (a + b - width as f64, body.len());
            let agrees = !own.contains(&(width as f64))
                || stated == found as f64
                || stated + 1.0 == found as f64;
            ensure!(
                agrees,
                "line {} gives the size as {a} × {b}, but {found} rows of {width} follow",
                row.line
            );
        }
    }
    if let Some(row) = body.iter().find(|row| !fits(row)) {
        return Err(row.fault(model));
    }
    for row in below {
        // A row that was cut inside its first number leaves a word that starts as a number does.
        let cut = row.cells == 0
            && row.culprit.as_ref().is_some_and(|word| {
                word.1.trim_matches('"').chars().all(|letter| "0123456789.,+-eEdD".contains(letter))
                    && word.1.contains(char::is_numeric)
            });
        ensure!(
            !(cut || is_garbled(row) || row.numbers > 0 && !row.is_labelled()),
            row.fault(model)
        );
    }

    // A spreadsheet's table need not start in its first column.
    let blank = |column: usize| {
        body.iter().all(|row| {
            row.numbers < row.filled
                && row.values(&values).get(column).is_none_or(|value| value.is_nan())
        })
    };
    let margin = (0..width - 1).take_while(|&column| blank(column)).count();
    if margin == 0 && body.iter().all(|row| row.filled == width) {
        values.truncate(body[0].start + body.len() * width);
        values.drain(..body[0].start);
        return Ok(Image { rows: body.len(), columns: width, data: values });
    }
    ensure!(body.len() * width <= 4 * values.len(), "over three quarters of its cells are empty");
    Image::build(body.len(), width - margin, |row, column| {
        body[row].values(&values).get(margin + column).copied().unwrap_or(f64::NAN)
    })
}
