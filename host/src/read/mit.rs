//! CR-39 scans in MIT's CSV layout.

use super::text::{Text, leading_number};
use super::{Order, Radiograph, table};
use crate::image::check_size;
use anyhow::{Context, Result, ensure};
use pradkit_core::units::UM;

const HEADER_LINES: usize = 5;

/// What follows the equals sign in a line's first cell.
fn setting(line: &[u8]) -> Option<&str> {
    let cell = line.split(|&byte| byte == b',').next()?;
    let value = &cell[memchr::memchr(b'=', cell)? + 1..];
    value.utf8_chunks().next().map(|chunk| chunk.valid())
}

/// The columns and the rows.
fn size(line: &[u8]) -> Option<(usize, usize)> {
    let (columns, rest) = setting(line)?.split_once('x')?;
    let rows = rest.trim_start().split(|letter: char| !letter.is_ascii_digit()).next()?;
    columns.trim().parse().ok().zip(rows.parse().ok())
}

pub fn recognises(text: &Text) -> bool {
    // The first line may be blank, and so be missing from the sample.
    let lines: Vec<&[u8]> = text.sample().take(3).collect();
    let commented = |line: &[u8]| line.starts_with(b"#") || line.starts_with(b"%");
    lines
        .windows(2)
        .any(|pair| !commented(pair[0]) && size(pair[0]).is_some() && setting(pair[1]).is_some())
}

pub fn read(mut text: Text, decimal: Option<table::Mark>) -> Result<Radiograph> {
    let mut header = Vec::new();
    for _ in 0..HEADER_LINES {
        header.push(text.next()?.context("it ends inside its five lines of header")?.1.to_vec());
    }
    let (columns, rows) = size(&header[1]).context("line 2 should hold `= COLUMNS x ROWS`")?;
    let pixel = setting(&header[2])
        .and_then(leading_number)
        .context("line 3 should hold `= ` and the pixel's size in µm")?;
    check_size(rows, columns)?;
    let (image, _) = table::read(text, decimal, 1)?;
    ensure!(
        image.shape() == [rows, columns],
        "line 2 promises {columns} columns by {rows} rows, but {} by {} follow",
        image.columns,
        image.rows
    );
    let mut found = Radiograph::new("MIT CSV", image);
    found.stated.pixel = Some([pixel * UM; 2]);
    found.reorder(Order { flip_y: true, ..Order::default() })?;
    found.note("Its last row is taken as the lowest y, as PRadReader does.");
    Ok(found)
}
