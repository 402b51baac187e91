//! Which of a list's columns hold x, y and the value.

use super::axes::is_monotonic;
use super::sheet::Sheet;
use crate::quantity::length_unit;
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;

const VALUES: [&str; 13] = [
    "value",
    "values",
    "val",
    "count",
    "counts",
    "intensity",
    "flux",
    "fluence",
    "signal",
    "dose",
    "psl",
    "protons",
    "particles",
];
const WEIGHTS: [&str; 7] = ["w", "wt", "wgt", "weight", "weights", "weighting", "macroweight"];
const ERRORS: [&str; 9] =
    ["error", "errors", "err", "sigma", "std", "stdev", "sd", "uncertainty", "variance"];
/// Words that leave a heading's meaning as it is.
const FILLERS: [&str; 12] = [
    "pos",
    "position",
    "coord",
    "coordinate",
    "centre",
    "center",
    "px",
    "pixel",
    "pixels",
    "in",
    "detector",
    "index",
];
/// A table with so few columns and this many times more rows is no image.
const NARROW: usize = 8;
const LONG: usize = 12;

pub struct Roles {
    pub place: [usize; 2],
    /// The columns that could hold a grid's value, and whether one is known to.
    pub values: Vec<usize>,
    pub has_value: bool,
    /// The column that weighs each row, should the rows be particles; and one that is left out.
    pub weight: Option<usize>,
    pub unused_weight: Option<usize>,
    /// The coordinates' unit, in metres.
    pub unit: Option<f64>,
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// The axis that a heading names.
fn axis(name: &str) -> Option<usize> {
    let mut own = words(name).filter(|word| !FILLERS.contains(word) && length_unit(word).is_none());
    let axis = match own.next()?.trim_end_matches("pos").trim_start_matches("pos") {
        "x" | "col" | "column" | "ix" => 0,
        "y" | "row" | "iy" => 1,
        _ => return None,
    };
    own.next().is_none().then_some(axis)
}

/// Whether headings only count the columns, as V1, V2 or A, B do.
fn are_labels(names: &[&String]) -> bool {
    let stems: HashSet<&str> = names
        .iter()
        .map(|name| name.trim_matches(|letter: char| !letter.is_alphabetic()))
        .collect();
    let has_digit = |name: &&&String| name.contains(|letter: char| letter.is_ascii_digit());
    stems.len() <= 1
        || names.iter().filter(has_digit).count() + 1 >= names.len().max(3)
        || names.iter().zip('a'..).all(|(name, letter)| **name == letter.to_string())
}

impl Sheet {
    fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.sample.iter().map(move |row| row[column])
    }

    fn is_index(&self, column: usize) -> bool {
        self.sample.len() > 2
            && self.column(column).zip(self.column(column).skip(1)).all(|(a, b)| b - a == 1.0)
    }

    /// Whether two columns could list the points of an even grid, each once.
    fn is_grid(&self, [first, second]: [usize; 2]) -> bool {
        let levels = |column: usize| {
            let mut levels: Vec<f64> = self.column(column).collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            let step = (levels[levels.len() - 1] - levels[0]) / (levels.len() - 1) as f64;
            let is_even =
                levels.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= 0.3 * step);
            (levels.len() > 1 && 2 * levels.len() <= self.sample.len() && is_even)
                .then_some(levels.len())
        };
        let mut seen = HashSet::new();
        levels(first).and(levels(second)).is_some()
            && self
                .column(first)
                .zip(self.column(second))
                .all(|(x, y)| seen.insert([x, y].map(f64::to_bits)))
    }

    fn find(&self, wanted: &str) -> Result<usize> {
        let wanted = wanted.trim().to_lowercase();
        let named = self
            .names
            .iter()
            .position(|name| *name == wanted)
            .or_else(|| self.names.iter().position(|name| words(name).next() == Some(&wanted)));
        let column = named.or(wanted.parse().ok().and_then(|number: usize| number.checked_sub(1)));
        column.filter(|&column| self.numeric.get(column) == Some(&true)).with_context(|| {
            format!(
                "--columns: it has no column of numbers called {wanted:?}; its headings are {:?}",
                self.names
            )
        })
    }

    /// `None` if the table may be an image. `stated` names or numbers x, y and perhaps the value.
    pub fn roles(&self, stated: &[String]) -> Result<Option<Roles>> {
        let numeric: Vec<usize> =
            (0..self.numeric.len()).filter(|&column| self.numeric[column]).collect();
        let has = |column: usize, known: &[&str]| {
            words(&self.names[column]).any(|word| known.contains(&word))
        };
        let named = [0, 1].map(|wanted| {
            numeric.iter().copied().find(|&column| axis(&self.names[column]) == Some(wanted))
        });
        let data: Vec<usize> = numeric
            .iter()
            .copied()
            .filter(|&column| !self.is_index(column) && !has(column, &ERRORS))
            .collect();
        let pairs = || {
            data.iter().flat_map(|&first| {
                data.iter()
                    .filter(move |&&second| second > first)
                    .map(move |&second| [first, second])
            })
        };
        let is_narrow = numeric.len() <= NARROW && self.sample.len() > LONG * numeric.len();
        let headings: Vec<&String> = numeric
            .iter()
            .map(|&column| &self.names[column])
            .filter(|name| !name.is_empty())
            .collect();
        let is_lineout = |columns: &[usize]| {
            matches!(columns, [_] | [])
                || columns.len() == 2 && is_monotonic(self.column(columns[0]))
        };
        let chosen = stated.iter().map(|wanted| self.find(wanted)).collect::<Result<Vec<_>>>()?;
        ensure!(
            matches!(chosen[..], [] | [_, _] | [_, _, _])
                && chosen.iter().collect::<HashSet<_>>().len() == chosen.len(),
            "--columns takes two or three different columns"
        );
        let place = match (&chosen[..], named) {
            (&[x, y, ..], _) | (_, [Some(x), Some(y)]) => [x, y],
            _ => match pairs().find(|&pair| {
                data.len() > 2
                    && (is_narrow || self.sample.len() > 2 * numeric.len().max(4))
                    && numeric.len() <= NARROW
                    && self.is_grid(pair)
            }) {
                Some(pair) => pair,
                None if is_lineout(&data) => return Ok(None),
                None if is_narrow && data.len() == 2 && headings.is_empty() => [data[0], data[1]],
                None if is_narrow
                    || (headings.len() + 1 >= numeric.len() && !are_labels(&headings)) =>
                {
                    let cause = if is_narrow {
                        "shape".into()
                    } else {
                        format!("header, {:?},", self.names)
                    };
                    bail!(
                        "its {cause} is that of a list and not an image; name x, y and any value with --columns, or give --axes none if it is an image"
                    )
                }
                None => return Ok(None),
            },
        };
        let others = data.iter().copied().filter(|column| !place.contains(column));
        let (known, unknown): (Vec<usize>, Vec<usize>) =
            others.partition(|&column| has(column, &VALUES));
        let weighs = |column: &usize| !place.contains(column) && has(*column, &WEIGHTS);
        let weights: Vec<usize> = numeric.iter().copied().filter(weighs).collect();
        ensure!(
            weights.len() < 2 || !chosen.is_empty(),
            "several of its columns could be weights; name x, y and the weight with --columns"
        );
        let named_weight = weights.first().copied();
        let weight = if chosen.is_empty() { named_weight } else { chosen.get(2).copied() };
        let unused_weight = named_weight.filter(|_| chosen.len() == 2);
        let is_bare = headings.is_empty() && !unknown.is_empty();
        let (values, has_value) = match chosen[..] {
            [_, _, value] => (vec![value], true),
            [_, _] => (Vec::new(), false),
            _ if is_bare => (unknown[..1].into(), true),
            _ if known.is_empty() => (named_weight.map_or(unknown, |column| vec![column]), false),
            _ => (known, true),
        };
        let units = place.map(|column| {
            words(&self.names[column]).filter(|&word| word != "in").find_map(length_unit)
        });
        ensure!(
            units[0] == units[1] || units.contains(&None),
            "its x and y are in different units"
        );
        Ok(Some(Roles {
            place,
            values,
            has_value,
            weight,
            unused_weight,
            unit: units[0].or(units[1]),
        }))
    }
}
