//! PRadReader's intermediate files.

use super::text::{Text, excerpt, leading_number};
use super::{Radiograph, Stated, table};
use crate::image::{Image, check_size};
use anyhow::{Context, Result, ensure};
use pradkit_core::units::{CM, MEV, UM};

/// A comment that names PRadReader is not enough: one of its keys must follow.
pub fn recognises(text: &Text) -> bool {
    let comments =
        || text.sample().take(40).filter_map(|line| line.trim_ascii_start().strip_prefix(b"#"));
    let is_key = |line: &[u8]| {
        [&b"flux2D"[..], b"s2r_cm", b"s2d_cm", b"Ep_MeV", b"bin_um"]
            .iter()
            .any(|key| line.trim_ascii_start().starts_with(key))
    };
    comments().take(4).any(|line| memchr::memmem::find(line, b"PRadReader").is_some())
        && comments().any(is_key)
}

pub fn read(text: Text, decimal: Option<table::Mark>) -> Result<Radiograph> {
    let header: Vec<String> = text
        .sample()
        .filter_map(|line| line.trim_ascii_start().strip_prefix(b"#"))
        .map(|line| String::from_utf8_lossy(line).trim().into())
        .collect();
    let entry = |key: &str| {
        header
            .iter()
            .filter_map(|line| line.strip_prefix(key))
            .find(|rest| rest.starts_with([' ', '\t', '(']))
    };
    let number = |key: &str, unit: f64| -> Result<Option<f64>> {
        let Some(text) = entry(key).map(str::trim).filter(|&text| text != "None") else {
            return Ok(None);
        };
        let value = leading_number(text).with_context(|| {
            format!("its header gives {key} as {}, which is not a number", excerpt(text.as_bytes()))
        })?;
        Ok(Some(value * unit))
    };
    let (near, far) = (number("s2r_cm", CM)?, number("s2d_cm", CM)?);
    let stated = Stated {
        source_distance: near,
        detector_distance: far.zip(near).map(|(far, near)| far - near),
        energy: number("Ep_MeV", MEV)?,
        pixel: number("bin_um", UM)?.map(|side| [side; 2]),
        ..Stated::default()
    };
    let shape = entry("flux2D").and_then(|text| {
        let (rows, columns) = text.split_once(',')?;
        let extent =
            |text: &str| text.trim_matches([' ', '\t', '(', ')', 'L']).parse::<usize>().ok();
        extent(rows).zip(extent(columns))
    });
    let (rows, columns) = shape.context("its header lacks the line `# flux2D (rows, columns)`")?;
    check_size(rows, columns)?;

    let (mut all, _) = table::read(text, decimal, 3)?;
    ensure!(
        all.columns == columns && [2 * rows, 3 * rows].contains(&all.rows),
        "its header promises two or three blocks of {rows} rows by {columns}, but {} rows by {} follow",
        all.rows,
        all.columns
    );
    let mut last =
        || Image { rows, columns, data: all.data.split_off(all.data.len() - rows * columns) };
    let mask = (all.rows == 3 * rows)
        .then(&mut last)
        .filter(|mask| mask.data.iter().any(|&value| value != 0.0));
    let (reference, image) = (last(), last());
    // A uniform reference says nothing.
    let reference =
        reference.data.iter().any(|&value| value != reference.data[0]).then_some(reference);
    Ok(Radiograph { format: "PRR", image, reference, mask, stated, ..Radiograph::default() })
}
