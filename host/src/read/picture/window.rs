//! The part of a picture that is read, where the whole is too large to hold.

use crate::image::{Image, check_size};
use crate::quantity::Rectangle;
use crate::read::Hints;
use crate::read::samples::Encoding;
use crate::read::source::Binary;
use anyhow::{Result, ensure};
use pradkit_core::MAX_SIDE;
use std::ops::Range;

/// The error for a picture that can be read only in windows.
#[derive(Debug)]
pub struct Oversize {
    pub rows: usize,
    pub columns: usize,
}

impl std::fmt::Display for Oversize {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { rows, columns } = self;
        write!(
            formatter,
            "{columns} × {rows} pixels is beyond the limit of 8192 × 8192 in all; give --crop or --bin"
        )
    }
}

impl std::error::Error for Oversize {}

/// Some rows and columns of a stored picture.
pub(super) struct Window {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// The whole picture's rows and columns.
    pub whole: [usize; 2],
}

impl Window {
    /// That of the hints, or else the whole.
    pub fn new(rows: usize, columns: usize, hints: &Hints) -> Result<Self> {
        let own = match hints.window {
            Some((whole, own)) => {
                ensure!(
                    whole == [rows, columns],
                    "it has {columns} × {rows} pixels, but the image has {} × {}",
                    whole[1],
                    whole[0]
                );
                own
            }
            None => {
                let is_possible =
                    (1..=MAX_SIDE).contains(&rows) && (1..=MAX_SIDE).contains(&columns);
                check_size(rows, columns).map_err(|error| {
                    if is_possible { Oversize { rows, columns }.into() } else { error }
                })?;
                Rectangle { rows: [0, rows], columns: [0, columns] }
            }
        };
        Ok(Self {
            rows: own.rows[0]..own.rows[1],
            columns: own.columns[0]..own.columns[1],
            whole: [rows, columns],
        })
    }

    pub fn is_whole(&self) -> bool {
        [self.rows.len(), self.columns.len()] == self.whole
    }

    /// Its bytes, from a file whose pixels of `size` bytes follow each other from an offset.
    pub fn bytes(&self, file: &Binary, offset: u64, size: usize) -> Result<Vec<u8>> {
        let [rows, columns] = self.whole;
        file.check(offset, rows * columns * size)?;
        let start = |row: usize| offset + ((row * columns + self.columns.start) * size) as u64;
        let length = self.columns.len() * size;
        if self.columns.len() == columns {
            return file.bytes(start(self.rows.start), self.rows.len() * length);
        }
        let mut bytes = crate::image::zeros(self.rows.len() * length)?;
        for (line, row) in bytes.chunks_exact_mut(length).zip(self.rows.clone()) {
            file.fill(start(row), line)?;
        }
        Ok(bytes)
    }

    /// The image that its bytes hold.
    pub fn image(&self, bytes: &[u8], encoding: Encoding) -> Result<Image> {
        let mut data = Vec::new();
        encoding.append(bytes, &mut data, |value| value)?;
        Ok(Image { rows: self.rows.len(), columns: self.columns.len(), data })
    }
}
