//! Finds the indices or coordinates that frame a table's counts.

use crate::image::Image;
use anyhow::{Result, ensure};

/// Which of the first row and the first column hold coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axes {
    None,
    Row,
    Column,
    Both,
}

/// A table that has been saved again and again gains an index each time.
const MOST_LAYERS: usize = 3;

pub fn is_monotonic(values: impl Iterator<Item = f64> + Clone) -> bool {
    let steps = || values.clone().zip(values.clone().skip(1)).map(|(a, b)| b - a);
    steps().next().is_some() && (steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0))
}

/// Whether the first of some parallel lines, each without its first cell, holds coordinates.
fn is_axis(lines: &[Vec<f64>], name: &str) -> Result<bool> {
    let [first, second, rest @ ..] = lines else { return Ok(false) };
    let count = first.len();
    if !is_monotonic(first.iter().copied()) {
        return Ok(false);
    }
    let step = (first[count - 1] - first[0]) / (count - 1) as f64;
    let unevenness = first
        .iter()
        .zip(0..)
        .map(|(value, i)| ((value - first[0]) / step - f64::from(i)).abs())
        .fold(0.0, f64::max);
    let gap = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).map(|(a, b)| (a - b).abs()).filter(|gap| !gap.is_nan()).sum::<f64>()
    };
    // A smooth image may rise along its edge, but then it does so further in as well.
    let apart = gap(first, second)
        > 3.0 * rest.first().map_or(0.0, |third| gap(second, third)) + 1e-9 * step.abs();
    let alone = !is_monotonic(second.iter().copied());
    let counting = unevenness == 0.0 && step == 1.0 && (0.0..=2.0).contains(&first[0]);
    if count < 7 {
        return Ok(
            counting && (apart || alone && count > 3) || apart && count > 2 && unevenness < 1e-6
        );
    }
    ensure!(
        unevenness <= 0.5 || !(apart && alone),
        "its first {name} looks like coordinates, but they are unevenly spaced; say what it is with --axes"
    );
    Ok(unevenness <= 0.5 && (apart || alone))
}

/// The image in a list of two coordinates and a value, if the table is one.
fn unlist(table: &Image, title: &str, notes: &mut Vec<String>) -> Result<Option<Image>> {
    if table.columns != 3 || table.rows < 4 {
        return Ok(None);
    }
    let slow = usize::from(table.at(0, 1) == table.at(1, 1));
    let run = (0..table.rows).take_while(|&row| table.at(row, slow) == table.at(0, slow)).count();
    let gridded = run > 1
        && run < table.rows
        && is_monotonic((0..run).map(|row| table.at(row, 1 - slow)))
        && is_monotonic((0..table.rows).step_by(run).map(|row| table.at(row, slow)));
    if !gridded {
        return Ok(None);
    }
    let regular = |row: usize| {
        table.at(row, slow) == table.at(row - row % run, slow)
            && table.at(row, 1 - slow) == table.at(row % run, 1 - slow)
    };
    ensure!(
        table.rows.is_multiple_of(run) && (0..table.rows).all(regular),
        "it lists coordinates and values, but they do not fill a grid"
    );
    let mut image =
        Image::build(table.rows / run, run, |row, column| table.at(row * run + column, 2))?;
    if table.at(1, 1 - slow) < table.at(0, 1 - slow) {
        image.flip_x();
    }
    if table.at(run, slow) < table.at(0, slow) {
        image.flip_y();
    }
    let title = title.trim_start_matches(|letter: char| !letter.is_alphabetic()).to_lowercase();
    let y = usize::from(!(title.starts_with('y') || title.starts_with("row")));
    notes.push(format!("It is read as a list of {} and value.", ["y, x", "x, y"][y]));
    Ok(Some(if slow == y { image } else { image.transposed()? }))
}

pub fn remove(
    mut table: Image,
    stated: Option<Axes>,
    title: &str,
    notes: &mut Vec<String>,
) -> Result<Image> {
    if let (None, Some(image)) = (stated, unlist(&table, title, notes)?) {
        return Ok(image);
    }
    for _ in 0..if stated.is_some() { 1 } else { MOST_LAYERS } {
        let Image { rows, columns, .. } = table;
        let across: Vec<Vec<f64>> = (0..rows.min(3))
            .map(|row| (1..columns).map(|column| table.at(row, column)).collect())
            .collect();
        let down: Vec<Vec<f64>> = (0..columns.min(3))
            .map(|column| (1..rows).map(|row| table.at(row, column)).collect())
            .collect();
        let (top, left) = match stated {
            Some(axes) => {
                (matches!(axes, Axes::Row | Axes::Both), matches!(axes, Axes::Column | Axes::Both))
            }
            None => {
                // Twin indices would vouch for each other.
                let twins = down.len() == 3 && down[0] == down[1] && is_axis(&down[1..], "column")?;
                (is_axis(&across, "row")?, twins && down[1] != down[2] || is_axis(&down, "column")?)
            }
        };
        if !(top || left) {
            break;
        }
        for (_, line, name, axis) in
            [(top, &across[0], "row", 'x'), (left, &down[0], "column", 'y')]
                .into_iter()
                .filter(|found| found.0)
        {
            let advice = if line.first() > line.last() {
                format!(" They fall, so you may want --flip {axis}.")
            } else {
                String::new()
            };
            notes.push(format!(
                "The first {name} holds indices or coordinates, and is left out.{advice}"
            ));
        }
        let (top, left) = (usize::from(top), usize::from(left));
        table = Image::build(rows - top, columns - left, |row, column| {
            table.at(row + top, column + left)
        })?;
    }
    if table.columns == 1 && table.rows > 1 {
        notes.push("Its one column is read as a lineout along x.".into());
        (table.rows, table.columns) = (1, table.rows);
    }
    Ok(table)
}
