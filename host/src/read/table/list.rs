//! Lists: of a grid's points and values in any order, or of particles.

use super::roles::Roles;
use super::sheet::Sheet;
use crate::image::{Image, MAX_PIXELS, check_size, zeros};
use crate::read::hits::{self, Bounds};
use crate::read::text::Text;
use crate::read::{Hints, Radiograph};
use anyhow::{Result, ensure};
use std::collections::HashSet;

/// The distinct x and y, for as long as they could be a grid's.
#[derive(Default)]
struct Levels {
    seen: [HashSet<u64>; 2],
    last: [u64; 2],
    overflowed: bool,
}

impl Levels {
    fn take_in(&mut self, place: [f64; 2]) {
        for (axis, part) in place.into_iter().enumerate() {
            let bits = (part + 0.0).to_bits();
            if bits != self.last[axis] || self.seen[axis].is_empty() {
                self.last[axis] = bits;
                self.seen[axis].insert(bits);
            }
        }
        let [columns, rows] = self.seen.each_ref().map(HashSet::len);
        self.overflowed = columns * rows > 4 * MAX_PIXELS || columns.max(rows) > 1 << 17;
    }

    /// The levels along an axis, rising, with those that differ only by rounding as one.
    fn sorted(&self, axis: usize) -> Vec<f64> {
        let mut levels: Vec<f64> =
            self.seen[axis].iter().map(|&bits| f64::from_bits(bits)).collect();
        levels.sort_by(f64::total_cmp);
        let least = 0.05 * (levels[levels.len() - 1] - levels[0]) / levels.len() as f64;
        levels.dedup_by(|next, kept| *next - *kept < least);
        levels
    }
}

fn grid(
    sheet: &Sheet,
    text: Text,
    columns: [usize; 3],
    levels: &[Vec<f64>; 2],
    unit: Option<f64>,
) -> Result<Radiograph> {
    let [wide, tall] = levels.each_ref().map(Vec::len);
    check_size(tall, wide)?;
    let (mut image, mut taken) = (Image::zeros(tall, wide)?, zeros::<bool>(tall * wide)?);
    sheet.each_row(text, &columns, 2, &mut |line, row| {
        let [x, y] =
            [0, 1].map(|axis| levels[axis].partition_point(|&level| level <= row[axis]).max(1) - 1);
        ensure!(
            !std::mem::replace(&mut taken[y * wide + x], true),
            "line {line} repeats the point ({}, {})",
            row[0],
            row[1]
        );
        ensure!(
            !row[2].is_infinite(),
            "line {line}: the value is infinite; write NaN for a dead pixel"
        );
        image.data[y * wide + x] = row[2];
        Ok(())
    })?;
    let mut found = Radiograph::new("table", image);
    let [x, y, value] = columns.map(|column| column + 1);
    found.note(format!(
        "It is read as a list, with x, y and the value in columns {x}, {y} and {value}."
    ));
    let steps = levels
        .each_ref()
        .map(|levels| (levels[levels.len() - 1] - levels[0]) / (levels.len() - 1) as f64);
    let is_even = |axis: usize| {
        levels[axis].iter().zip(0..).all(|(level, i)| {
            (level - levels[axis][0] - f64::from(i) * steps[axis]).abs() <= 0.5 * steps[axis]
        })
    };
    ensure!(
        is_even(0) && is_even(1),
        "its coordinates are unevenly spaced, but an image's pixels must be even"
    );
    found.stated.pixel = unit.map(|unit| steps.map(|step| step * unit));
    found.heeded.push("--list-unit");
    Ok(found)
}

pub fn read(
    sheet: &Sheet,
    roles: &Roles,
    text: Text,
    hints: &Hints,
    reopen: &dyn Fn() -> Result<Text>,
) -> Result<Radiograph> {
    let (mut bounds, mut count) = (Bounds::EMPTY, 0);
    let mut levels = Levels { overflowed: roles.values.is_empty(), ..Levels::default() };
    sheet.each_row(text, &roles.place, 2, &mut |line, row| {
        let place = [row[0], row[1]];
        bounds.take_in(place);
        count += 1;
        if !levels.overflowed {
            ensure!(
                place.iter().all(|part| part.is_finite()) || !roles.has_value,
                "line {line}: a coordinate is not finite"
            );
            levels.take_in(place);
        }
        Ok(())
    })?;
    let unit = hints.unit.or(roles.unit);
    let levels = (!levels.overflowed && count > 0).then(|| [0, 1].map(|axis| levels.sorted(axis)));
    let points = levels.as_ref().map_or(usize::MAX, |[x, y]| x.len() * y.len());
    if let Some(levels) =
        levels.filter(|levels| points == count && levels.iter().all(|levels| levels.len() > 1))
    {
        let names: Vec<&String> = roles.values.iter().map(|&column| &sheet.names[column]).collect();
        ensure!(
            names.len() == 1,
            "any of {names:?} could be its value; name x, y and the value with --columns"
        );
        return grid(
            sheet,
            reopen()?,
            [roles.place[0], roles.place[1], roles.values[0]],
            &levels,
            unit,
        );
    }
    // Rows that nearly fill a grid are no particles.
    let is_scattered = points > 2 * count;
    ensure!(
        is_scattered && (!roles.has_value || roles.weight.is_some()) || roles.values.is_empty(),
        "it lists {count} coordinates and values, but they do not fill a grid once each; if each row is a particle, name x, y and any weight with --columns"
    );
    let wanted: Vec<usize> = roles.place.into_iter().chain(roles.weight).collect();
    let mut found = hits::bin_within("list of particles", bounds, hints, unit, &mut |visit| {
        sheet.each_row(reopen()?, &wanted, 2, &mut |line, row| {
            let weight = row.get(2).copied().unwrap_or(1.0);
            ensure!(
                (0.0..1e100).contains(&weight),
                "line {line}: a weight must be a number, and not negative"
            );
            visit([row[0], row[1]], weight);
            Ok(())
        })
    })?;
    if let Some(column) = roles.unused_weight {
        found.note(format!(
            "Its weights, {:?}, are left out, since --columns does not name them.",
            sheet.names[column]
        ));
    }
    Ok(found)
}
