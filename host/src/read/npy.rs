//! NumPy's arrays.

use super::content::guarded;
use super::samples::{Encoding, Kind};
use super::source::unreadable;
use crate::image::{Block, reserve, zeros};
use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};
use std::io::{BufReader, Read};

/// Values are read in batches that stay in the cache. Memory then follows the data, and not the header's claim.
const BATCH: usize = 1 << 14;

fn encoding(kind: &TypeStr) -> Option<Encoding> {
    let family = match kind.type_char() {
        TypeChar::Float => Kind::Float,
        TypeChar::Int => Kind::Signed,
        _ => Kind::Unsigned,
    };
    Encoding::new(family, kind.size_field() as usize, kind.endianness() == Endianness::Big)
}

/// Adds `count` values to some `data`.
fn values(
    mut source: impl Read,
    encoding: Encoding,
    count: usize,
    data: &mut Vec<f64>,
) -> Result<()> {
    let mut bytes = vec![0; BATCH * encoding.size];
    while data.len() < count {
        let bytes = &mut bytes[..BATCH.min(count - data.len()) * encoding.size];
        source.read_exact(bytes).map_err(unreadable)?;
        encoding.append(bytes, data, |value| value)?;
    }
    Ok(())
}

/// The values of an array whose first axis runs fastest, with the last one fastest.
pub fn row_major(shape: &[usize], data: &[f64]) -> Result<Vec<f64>> {
    let mut ordered = zeros(data.len())?;
    for (at, &value) in data.iter().enumerate() {
        let (_, place) = shape.iter().fold((at, 0), |(rest, place), &extent| {
            (rest / extent, place * extent + rest % extent)
        });
        ordered[place] = value;
    }
    Ok(ordered)
}

/// The header at the start of a file, and its size.
fn header(start: &[u8]) -> Result<(NpyHeader, usize)> {
    // The parser trusts the header's length, and is slow on nested brackets.
    let width = if start.get(6) == Some(&1) { 2 } else { 4 };
    let claimed = start
        .get(8..8 + width)
        .context("the file is truncated")?
        .iter()
        .rev()
        .fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    let text = start
        .get(8 + width..8 + width + claimed)
        .context("its header is truncated, or longer than 4 KiB")?;
    ensure!(
        text.iter().filter(|byte| b"([{".contains(byte)).count() <= 2,
        "it holds records, or its header is damaged; save a plain array"
    );

    let header = guarded(|| NpyHeader::from_reader(start).ok().context("its header is damaged"))?;
    Ok((header, 8 + width + claimed))
}

fn is_real(kind: &TypeStr) -> bool {
    matches!(kind.type_char(), TypeChar::Float | TypeChar::Int | TypeChar::Uint | TypeChar::Bool)
}

/// The shape that a file starts with, if it holds real numbers.
pub fn shape(start: &[u8]) -> Option<Vec<u64>> {
    let (header, _) = header(start).ok()?;
    matches!(header.dtype(), DType::Plain(kind) if is_real(&kind)).then(|| header.shape().into())
}

/// `length` is the file's, if it is known. `accept` may refuse the shape before any data are read.
pub fn read(
    mut source: impl Read,
    length: Option<u64>,
    accept: impl FnOnce(&[usize]) -> Result<()>,
) -> Result<Block> {
    let mut start = Vec::new();
    source.by_ref().take(4096).read_to_end(&mut start).map_err(unreadable)?;
    let (header, size) = header(&start)?;
    let mut source = BufReader::with_capacity(1 << 16, start[size..].chain(source));
    let count = Block::count(header.shape())?;
    let shape: Vec<usize> = header.shape().iter().map(|&extent| extent as usize).collect();
    accept(&shape)?;
    let DType::Plain(kind) = header.dtype() else { bail!("it holds records; save a plain array") };
    let needed = kind.size_field().saturating_mul(count as u64).saturating_add(size as u64);
    ensure!(is_real(&kind), "its type is {kind}, which is not a real number");
    if let Some(length) = length {
        ensure!(
            length >= needed,
            "the file is truncated: its shape {shape:?} needs {needed} bytes, but it has {length}"
        );
        ensure!(
            length == needed,
            "it has {} bytes beyond its shape {shape:?}; save one array a file",
            length - needed
        );
    }
    let is_native = header.dtype() == <f64 as npyz::AutoSerialize>::default_dtype();
    if is_native && length.is_some() && header.order() == Order::C {
        let mut data = zeros(count)?;
        source.read_exact(bytemuck::cast_slice_mut(&mut data)).map_err(unreadable)?;
        return Ok(Block { shape, data });
    }
    let encoding = encoding(&kind).with_context(|| {
        format!("the layout of its type, {kind}, depends on the machine that wrote it; save it as float64")
    })?;
    let mut data = Vec::new();
    reserve(&mut data, if length.is_some() { count } else { 0 })?;
    values(source, encoding, count, &mut data)?;
    let is_bool = kind.type_char() == TypeChar::Bool;
    ensure!(
        !is_bool || data.iter().all(|&value| value <= 1.0),
        "a value is neither true nor false"
    );
    let data = if header.order() == Order::Fortran { row_major(&shape, &data)? } else { data };
    Ok(Block { shape, data })
}
