//! A table seen as named columns, whose rows stream past.

use super::dialect::{Dialect, MISPARTED, loose_numbers};
use super::number::{Cell, Finding, Mark, Marks};
use crate::read::text::{Text, excerpt};
use anyhow::{Context, Result, ensure};

/// The most columns of a list.
const MOST_COLUMNS: usize = 32;
/// The most lines that are not rows, and the most rows.
const MOST_PROSE: usize = 1 << 20;
const MOST_ROWS: usize = 1 << 32;

pub struct Sheet {
    dialect: Dialect,
    /// Each column's headings, in lower case and joined by blanks.
    pub names: Vec<String>,
    pub numeric: Vec<bool>,
    /// The rows that have been read ahead. Cells with no number are NaN.
    pub sample: Vec<Vec<f64>>,
    /// A line between the headings and the first row that would be a row, but for a bad cell.
    pub spoilt: Option<String>,
    /// The lines with any content that precede the first row.
    titles: usize,
    /// Whether a point, and a comma, before three digits parts thousands.
    thousands: [bool; 2],
}

fn is_number(cell: &Cell) -> bool {
    matches!(cell, Cell::Number(_) | Cell::Marked(..))
}

fn value(cell: Option<&Cell>, thousands: [bool; 2]) -> f64 {
    match cell {
        Some(Cell::Marked(value, Finding::Either(mark))) if thousands[*mark as usize] => {
            (1000.0 * value).round()
        }
        Some(Cell::Number(value) | Cell::Marked(value, _)) => *value,
        _ => f64::NAN,
    }
}

/// Joins the headings that stand right above the rows, such as names and then units.
fn headings(dialect: Dialect, above: &[&[u8]], width: usize) -> Vec<String> {
    let mut names = vec![String::new(); width];
    // A damaged first row must not hide the units above it.
    let has_number =
        |line: &&&[u8]| dialect.words(line).iter().any(|word| word.parse::<f64>().is_ok());
    let damaged = above.iter().rev().take_while(has_number).count();
    let damaged = if damaged < above.len()
        && dialect.words(above[above.len() - 1 - damaged]).len() >= width
    {
        damaged
    } else {
        0
    };
    for line in above.iter().rev().skip(damaged).take(3) {
        let mut words = dialect.words(line);
        words.iter_mut().for_each(|word| *word = word.replace('（', "(").replace('）', ")"));
        words.iter_mut().filter(|word| *word == "-").for_each(String::clear);
        let filled = words.iter().filter(|word| !word.is_empty()).count();
        if filled == 0 {
            continue;
        }
        // R leaves out the heading of its row names.
        if words.len() + 1 == width && width > 2 {
            words.insert(0, String::new());
        }
        if filled < 2 || words.len() < width || words[width..].iter().any(|word| !word.is_empty()) {
            break;
        }
        names
            .iter_mut()
            .zip(words)
            .for_each(|(name, word)| *name = format!("{word} {name}").trim().to_lowercase());
    }
    names
}

impl Sheet {
    /// `None` if the text has no rows of a few columns.
    pub fn survey(text: &Text, decimal: Option<Mark>) -> Result<Option<Self>> {
        let dialect = Dialect::guess_columns(text);
        let split = |line: &[u8]| {
            let mut cells = Vec::new();
            dialect.split(dialect.content(line), &mut cells);
            cells
        };
        let filled = |cells: &[Cell]| {
            cells.iter().rposition(|cell| *cell != Cell::Empty).map_or(0, |at| at + 1)
        };
        let is_row = |cells: &&Vec<Cell>| cells.iter().filter(|cell| is_number(cell)).count() >= 2;
        if text.sample().rev().take(8).any(|line| filled(&split(line)) > MOST_COLUMNS) {
            return Ok(None);
        }
        let (lines, cells): (Vec<&[u8]>, Vec<Vec<Cell>>) =
            text.sample().map(|line| (line, split(line))).unzip();
        let rows: Vec<&Vec<Cell>> = cells.iter().filter(is_row).collect();
        let is_common = |picks: &dyn Fn(&[Cell]) -> bool| {
            2 * rows.iter().filter(|cells| picks(cells)).count() > rows.len()
        };
        let Some(width) =
            (2..=MOST_COLUMNS).rev().find(|&width| is_common(&|cells| cells.len() >= width))
        else {
            return Ok(None);
        };
        let numeric: Vec<bool> = (0..width)
            .map(|column| is_common(&|cells| cells.get(column).is_some_and(is_number)))
            .collect();
        let last = numeric.iter().rposition(|&numeric| numeric).unwrap_or(0);
        let fits = |cells: &Vec<Cell>| {
            is_row(&cells)
                && cells.len() > last
                && cells
                    .iter()
                    .zip(&numeric)
                    .all(|(cell, &numeric)| !numeric || *cell != Cell::Word)
        };
        let Some(first) = cells.iter().position(fits) else { return Ok(None) };
        let mut marks = Marks::default();
        for (cell, place) in cells[first..].iter().flatten().zip(0..) {
            if let Cell::Marked(_, finding) = cell {
                marks.note(*finding, place, first + 1)?;
            }
        }
        let live = cells[first..].iter().flatten().filter(|cell| is_number(cell)).count();
        // A table that is ambiguous is refused by whichever reader takes it up.
        let Ok(thousands) = marks.thousands(live, decimal, dialect.is_continental()) else {
            return Ok(None);
        };
        let sample = cells[first..]
            .iter()
            .filter(|cells| fits(cells))
            .map(|cells| (0..width).map(|column| value(cells.get(column), thousands)).collect());
        let (sample, names) = (sample.collect(), headings(dialect, &lines[..first], width));
        let numbers = |at: usize| {
            (filled(&cells[at]) == width)
                .then(|| cells[at].iter().filter(|own| is_number(own)).count())
        };
        let spoilt = (first >= 2
            && numbers(first - 2) == Some(0)
            && numbers(first - 1) > Some(0)
            && cells[first - 1].contains(&Cell::Word))
        .then(|| String::from_utf8_lossy(lines[first - 1]).chars().take(60).collect());
        Ok(Some(Self { dialect, names, numeric, sample, spoilt, titles: first, thousands }))
    }

    /// Gives `visit` the line and the `wanted` cells of each row. The first `sure` of those must
    /// hold numbers. Words may end the table, or part its blocks.
    pub fn each_row(
        &self,
        mut text: Text,
        wanted: &[usize],
        sure: usize,
        visit: &mut dyn FnMut(usize, &[f64]) -> Result<()>,
    ) -> Result<()> {
        let reach = wanted.iter().max().map_or(0, |last| last + 1);
        let (mut cells, mut plain, mut picked) =
            (Vec::new(), vec![0.0; reach], vec![0.0; wanted.len()]);
        let (mut titles, mut prose, mut stray) = (self.titles, 0, None);
        while let Some((number, line)) = text.next()? {
            if titles == 0 && self.dialect.leading_numbers(line, &mut plain) {
                picked.iter_mut().zip(wanted).for_each(|(slot, &column)| *slot = plain[column]);
            } else {
                self.dialect.split(self.dialect.content(line), &mut cells);
                let is_title = titles > 0;
                titles -= usize::from(is_title && !line.trim_ascii().is_empty());
                if is_title
                    || !wanted[..sure]
                        .iter()
                        .all(|&column| cells.get(column).is_some_and(is_number))
                {
                    prose += 1;
                    // Two numbers alone may give the table's size.
                    let loose = if is_title && line.contains(&b' ') && self.names.len() == 2 {
                        0
                    } else {
                        loose_numbers(self.dialect.content(line))
                    };
                    ensure!(loose < self.names.len(), "line {number}: {MISPARTED}");
                    ensure!(
                        prose <= MOST_PROSE,
                        "line {number}: over 2²⁰ of its lines are not rows of numbers"
                    );
                    ensure!(
                        is_title || !cells.first().is_some_and(is_number),
                        "line {number}, {}, is not a row like those above it",
                        excerpt(line)
                    );
                    stray = stray
                        .or((!is_title && cells.iter().any(is_number))
                            .then(|| (number, excerpt(line))));
                    continue;
                }
                for (slot, &column) in picked.iter_mut().zip(wanted) {
                    let cell = cells.get(column).with_context(|| {
                        format!(
                            "line {number} has only {} cells; the table is ragged or truncated",
                            cells.len()
                        )
                    })?;
                    ensure!(
                        *cell != Cell::Word,
                        "line {number}: cell {} is not a number",
                        column + 1
                    );
                    *slot = value(Some(cell), self.thousands);
                }
            }
            if let Some((number, line)) = &stray {
                anyhow::bail!("line {number}, {line}, is not a row like those around it");
            }
            ensure!(number <= MOST_ROWS, "it is beyond the limit of 2³² rows");
            visit(number, &picked)?;
        }
        Ok(())
    }
}
