//! A file's bytes, as a stream or from any place.

use super::samples::Encoding;
use crate::image::{reserve, zeros};
use anyhow::{Result, anyhow, ensure};
use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::Path;

pub(super) type Source = Box<dyn Read>;

/// The first bytes of a stream, and the whole stream again.
pub(super) fn peek(mut source: Source) -> Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    source.by_ref().take(4096).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

pub(super) fn unreadable(error: std::io::Error) -> anyhow::Error {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error.kind() {
        UnexpectedEof => anyhow!("the file is truncated"),
        InvalidData | InvalidInput => anyhow!("the file is damaged: {error}"),
        _ => error.into(),
    }
}

/// A file that is read in pieces. No piece is allocated unless the file is long enough to hold it.
pub(super) struct Binary {
    file: File,
    pub length: u64,
}

impl Binary {
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(path.metadata()?.is_file(), "it must be a plain file");
        let file = File::open(path)?;
        Ok(Self { length: file.metadata()?.len(), file })
    }

    /// Refuses a file that ends before so many bytes from an offset.
    pub fn check(&self, offset: u64, length: usize) -> Result<()> {
        let needed = offset.saturating_add(length as u64);
        ensure!(
            needed <= self.length,
            "the file is truncated: it has {} of {needed} bytes",
            self.length
        );
        Ok(())
    }

    /// Fills a buffer from an offset.
    pub fn fill(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.check(offset, bytes.len())?;
        (&self.file).seek(SeekFrom::Start(offset))?;
        (&self.file).read_exact(bytes).map_err(unreadable)
    }

    pub fn bytes(&self, offset: u64, length: usize) -> Result<Vec<u8>> {
        self.check(offset, length)?;
        let mut bytes = zeros(length)?;
        self.fill(offset, &mut bytes).map(|()| bytes)
    }

    /// So many numbers from an offset, each converted.
    pub fn values<T>(
        &self,
        offset: u64,
        count: usize,
        encoding: Encoding,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<T>> {
        const BATCH: usize = 1 << 15;
        self.check(offset, count.saturating_mul(encoding.size))?;
        let (mut values, mut batch) = (Vec::new(), vec![0; count.min(BATCH) * encoding.size]);
        reserve(&mut values, count)?;
        while values.len() < count {
            let batch = &mut batch[..(count - values.len()).min(BATCH) * encoding.size];
            self.fill(offset + (values.len() * encoding.size) as u64, batch)?;
            encoding.append(batch, &mut values, &convert)?;
        }
        Ok(values)
    }
}

/// A small file of text, in UTF-8, UTF-16 or Windows's Latin, with plain ends to its lines.
pub(crate) fn whole_text(path: &Path, longest: u64) -> Result<String> {
    let file = Binary::open(path)?;
    ensure!(file.length <= longest, "it is beyond the limit of {} MiB", longest >> 20);
    let bytes = file.bytes(0, file.length as usize)?;
    let is_utf8 = std::str::from_utf8(&bytes).is_ok();
    let usual = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    Ok(usual.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n"))
}
