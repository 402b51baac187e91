//! NumPy's arrays.

use super::{Source, guarded, peek, unreadable};
use crate::image::{Block, reserve, zeros};
use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, NpyFile, NpyHeader, Order, TypeChar};
use std::io::BufReader;

/// Values are read in batches, so that memory follows the data and not the header's claim.
const BATCH: usize = 1 << 20;

fn values<T: npyz::Deserialize>(
    file: NpyFile<BufReader<Source>>,
    count: usize,
    convert: fn(T) -> f64,
) -> Result<Vec<f64>> {
    let (mut reader, mut data) = (file.data::<T>()?, Vec::new());
    while data.len() < count {
        let batch = BATCH.min(count - data.len());
        reserve(&mut data, batch)?;
        for _ in 0..batch {
            data.push(convert(
                reader.next().context("the file is truncated")?.map_err(unreadable)?,
            ));
        }
    }
    Ok(data)
}

fn row_major(shape: &[usize], data: &[f64]) -> Result<Vec<f64>> {
    let mut ordered = zeros(data.len())?;
    for (at, &value) in data.iter().enumerate() {
        let (_, place) = shape.iter().fold((at, 0), |(rest, place), &extent| {
            (rest / extent, place * extent + rest % extent)
        });
        ordered[place] = value;
    }
    Ok(ordered)
}

/// `length` is the file's, if it is known. `accept` may refuse the shape before any data are read.
pub fn read(
    source: Source,
    length: Option<u64>,
    accept: impl FnOnce(&[usize]) -> Result<()>,
) -> Result<Block> {
    // The parser trusts the header's length, and is slow on nested brackets.
    let (start, source) = peek(source)?;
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

    let mut source = BufReader::with_capacity(1 << 16, source);
    let header =
        guarded(|| NpyHeader::from_reader(&mut source).ok().context("its header is damaged"))?;
    let count = Block::count(header.shape())?;
    let shape: Vec<usize> = header.shape().iter().map(|&extent| extent as usize).collect();
    accept(&shape)?;
    let DType::Plain(kind) = header.dtype() else { bail!("it holds records; save a plain array") };
    let needed =
        kind.size_field().saturating_mul(count as u64).saturating_add((8 + width + claimed) as u64);
    let real = matches!(
        kind.type_char(),
        TypeChar::Float | TypeChar::Int | TypeChar::Uint | TypeChar::Bool
    );
    ensure!(real, "its type is {kind}, which is not a real number");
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
    let (order, file) = (header.order(), NpyFile::with_header(header, source));
    let data = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => values::<f64>(file, count, |value| value),
        (TypeChar::Float, 4) => values::<f32>(file, count, f64::from),
        (TypeChar::Float, 2) => values::<npyz::half::f16>(file, count, f64::from),
        (TypeChar::Int, 8) => values::<i64>(file, count, |value| value as f64),
        (TypeChar::Int, 4) => values::<i32>(file, count, f64::from),
        (TypeChar::Int, 2) => values::<i16>(file, count, f64::from),
        (TypeChar::Int, 1) => values::<i8>(file, count, f64::from),
        (TypeChar::Uint, 8) => values::<u64>(file, count, |value| value as f64),
        (TypeChar::Uint, 4) => values::<u32>(file, count, f64::from),
        (TypeChar::Uint, 2) => values::<u16>(file, count, f64::from),
        (TypeChar::Uint, 1) => values::<u8>(file, count, f64::from),
        (TypeChar::Bool, 1) => values::<bool>(file, count, f64::from),
        _ => bail!(
            "the layout of its type, {kind}, depends on the machine that wrote it; save it as float64"
        ),
    }?;
    let data = if order == Order::Fortran { row_major(&shape, &data)? } else { data };
    Ok(Block { shape, data })
}
