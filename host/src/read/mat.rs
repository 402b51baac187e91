//! MATLAB's MAT-files of versions 5 to 7. Those of 7.3 are HDF5.
//!
//! The file is read as a stream: once for its list of arrays, and once for the one that is chosen.
//! So a variable that expands without end costs no memory.

use super::choice::{self, Entry, MOST_ARRAYS};
use super::content::Content;
use super::npy::row_major;
use super::samples::{Encoding, Kind};
use super::source::{Source, unreadable};
use crate::image::{Block, reserve};
use anyhow::{Context, Result, bail, ensure};
use std::io::{self, BufReader, Read};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
/// The classes of arrays: cells, a structure, and the numbers from double to uint64.
const CELLS: u32 = 1;
const STRUCTURE: u32 = 2;
const NUMBERS: std::ops::RangeInclusive<u32> = 6..=15;
const COMPLEX: u32 = 1 << 11;
/// The most bytes of names or extents, and of a structure that is searched; and its deepest nest.
const LONGEST_LABEL: u64 = 1 << 16;
const LARGEST_STRUCTURE: u64 = 1 << 30;
const DEEPEST: usize = 8;

struct Walk<'a> {
    big_endian: bool,
    /// The name of the array to read, if any.
    wanted: Option<&'a str>,
    entries: Vec<Entry>,
    found: Option<Block>,
}

fn skip(source: &mut dyn Read, count: u64) -> Result<()> {
    let skipped = io::copy(&mut source.take(count), &mut io::sink()).map_err(unreadable)?;
    ensure!(skipped == count, "the file is truncated");
    Ok(())
}

impl Walk<'_> {
    fn word(&self, bytes: &[u8]) -> u32 {
        let bytes = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    /// An element's type and length, and the padding after its data.
    fn tag(&self, source: &mut dyn Read) -> Result<(u32, u64, u64)> {
        let mut next = || {
            let mut bytes = [0; 4];
            source.read_exact(&mut bytes).map(|()| self.word(&bytes)).map_err(unreadable)
        };
        let first = next()?;
        let (kind, length, step) = if first >> 16 == 0 {
            (first, u64::from(next()?), 8)
        } else {
            (first & 0xffff, u64::from(first >> 16), 4)
        };
        Ok((kind, length, length.next_multiple_of(step) - length))
    }

    fn label(&self, source: &mut dyn Read) -> Result<Vec<u8>> {
        let (_, length, padding) = self.tag(source)?;
        ensure!(length <= LONGEST_LABEL, "the file is damaged");
        let mut bytes = vec![0; length as usize];
        source.read_exact(&mut bytes).map_err(unreadable)?;
        skip(source, padding).map(|()| bytes)
    }

    fn values(&self, source: &mut dyn Read, shape: &[u64]) -> Result<Block> {
        let (count, (kind, length, _)) = (Block::count(shape)?, self.tag(source)?);
        let (kind, size) = match kind {
            1 | 3 | 5 => (Kind::Signed, 1 << (kind / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (kind / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => bail!("the file is damaged"),
        };
        let encoding = Encoding::new(kind, size, self.big_endian)
            .filter(|_| length == (count * size) as u64)
            .context("the file is damaged")?;
        let (mut data, mut batch) = (Vec::new(), vec![0; 1 << 16]);
        while data.len() < count {
            let batch = &mut batch[..((count - data.len()) * size).min(1 << 16)];
            source.read_exact(batch).map_err(unreadable)?;
            reserve(&mut data, batch.len() / size)?;
            data.extend(encoding.all(batch));
        }
        let shape: Vec<usize> = shape.iter().map(|&extent| extent as usize).collect();
        Ok(Block { data: row_major(&shape, &data)?, shape })
    }

    /// Reads as much of a matrix as is needed. A structure's member has its `name` from outside.
    fn matrix(&mut self, source: &mut dyn Read, name: Option<String>) -> Result<()> {
        let flags = self.word(&self.label(source)?);
        let class = flags & 0xff;
        if ![CELLS, STRUCTURE].contains(&class) && !NUMBERS.contains(&class) || flags & COMPLEX != 0
        {
            return Ok(());
        }
        let shape: Vec<u64> =
            self.label(source)?.chunks(4).map(|extent| self.word(extent).into()).collect();
        let own = String::from_utf8_lossy(&self.label(source)?).into_owned();
        let name = name.unwrap_or(own);
        ensure!(self.entries.len() < MOST_ARRAYS, "it holds more than the limit of 10000 arrays");
        if NUMBERS.contains(&class) {
            if self.wanted == Some(&name) {
                self.found = Some(self.values(source, &shape)?);
            }
            self.entries.extend((!name.is_empty()).then_some((name, shape)));
            return Ok(());
        }
        let count = shape.iter().fold(1u64, |count, &extent| count.saturating_mul(extent));
        if name.matches(['.', '{']).count() >= DEEPEST || name.is_empty() {
            return Ok(());
        }
        // Each is named as MATLAB would index it.
        let mut members = vec![String::new()];
        if class == STRUCTURE {
            let width = self.word(&self.label(source)?).max(1) as usize;
            let member = |bytes: &[u8]| {
                format!(
                    ".{}",
                    String::from_utf8_lossy(bytes).split('\0').next().unwrap_or_default()
                )
            };
            members = self.label(source)?.chunks(width).map(member).collect();
        }
        let mut total = 0;
        for index in (1..=count).take_while(|_| !members.is_empty()) {
            let own = match (class, count) {
                (CELLS, _) => format!("{name}{{{index}}}"),
                (_, 1) => name.clone(),
                _ => format!("{name}({index})"),
            };
            for member in &members {
                let (_, length, padding) = self.tag(source)?;
                total += length + 8;
                ensure!(
                    total <= LARGEST_STRUCTURE,
                    "its structure {name} is beyond the limit of 1 GiB"
                );
                let mut part = source.take(length);
                if length > 0 {
                    self.matrix(&mut part, Some(format!("{own}{member}")))?;
                }
                let left = part.limit();
                skip(source, left + padding)?;
            }
        }
        Ok(())
    }
}

fn walk(source: Source, wanted: Option<&str>) -> Result<Walk<'_>> {
    let (mut source, mut header) = (BufReader::new(source), [0; 128]);
    source.read_exact(&mut header).map_err(unreadable)?;
    let mut walk =
        Walk { big_endian: header[126] == b'M', wanted, entries: Vec::new(), found: None };
    for _ in 0..MOST_ARRAYS {
        if walk.found.is_some()
            || io::BufRead::fill_buf(&mut source).map_err(unreadable)?.is_empty()
        {
            return Ok(walk);
        }
        let (kind, length, _) = walk.tag(&mut source)?;
        let mut element = source.by_ref().take(length);
        match kind {
            MATRIX => walk.matrix(&mut element, None)?,
            COMPRESSED => {
                let mut inner = flate2::bufread::ZlibDecoder::new(&mut element);
                let (_, length, _) = walk.tag(&mut inner)?;
                let mut part = inner.by_ref().take(length);
                walk.matrix(&mut part, None)?;
                if walk.found.is_some() {
                    // Reading to the end tests the checksum.
                    io::copy(&mut inner.take(LARGEST_STRUCTURE), &mut io::sink())
                        .map_err(unreadable)?;
                }
            }
            _ => bail!("the file is damaged"),
        }
        let left = element.limit();
        skip(&mut source, left)?;
    }
    bail!("it holds more than the limit of 10000 arrays")
}

pub fn read(
    source: Source,
    wanted: Option<&str>,
    reopen: &dyn Fn() -> Result<Content>,
) -> Result<(Block, Option<String>)> {
    let entries = walk(source, None)?.entries;
    let (index, note) = choice::choose(&entries, wanted)?;
    let Content::Mat(source) = reopen()? else { bail!("it has changed while it was read") };
    Ok((
        walk(source, Some(&entries[index].0))?.found.context("it has changed while it was read")?,
        note,
    ))
}
