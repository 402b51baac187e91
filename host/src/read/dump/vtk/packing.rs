//! The ways in which VTK stores an array.

use crate::image::{reserve, zeros};
use crate::read::samples::{Encoding, Kind};
use anyhow::{Context, Result, bail, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use std::borrow::Cow;
use std::io::Read;

const TRUNCATED: &str = "the file is damaged or truncated";
/// Neither compressor expands a byte to more than this.
const MOST_EXPANDED: usize = 1100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compressor {
    None,
    Zlib,
    Lz4,
}

/// How an XML file frames each of its binary arrays.
#[derive(Clone, Copy)]
pub(super) struct Framing {
    /// The type of the lengths that come first.
    pub header: Encoding,
    pub compressor: Compressor,
    pub is_base64: bool,
}

/// An array that has not been decoded. Its bytes may run on beyond its end.
pub(super) enum Packed<'a> {
    Text(&'a [u8]),
    Plain(&'a [u8], Encoding),
    Framed(&'a [u8], Encoding, Framing),
    /// Text, bits, or a type that is not known.
    Other,
}

/// The type of number that has this name, in either format.
pub(super) fn encoding(name: &str, big_endian: bool) -> Option<Encoding> {
    let name = name.to_lowercase();
    let name = name.trim_start_matches("vtktype");
    let (kind, name) = match name.strip_prefix("unsigned_").or(name.strip_prefix('u')) {
        Some(rest) => (Kind::Unsigned, rest),
        None if name.starts_with("float") || name == "double" => (Kind::Float, name),
        None => (Kind::Signed, name.trim_start_matches("signed_")),
    };
    let size = match name {
        "char" | "int8" => 1,
        "short" | "int16" => 2,
        "int" | "int32" | "float" | "float32" | "vtkidtype" => 4,
        "long" | "int64" | "double" | "float64" => 8,
        _ => return None,
    };
    Encoding::new(kind, size, big_endian)
}

impl Framing {
    /// The first `length` bytes of a run, and what follows if the run ends there.
    fn take(self, stored: &[u8], length: usize) -> Result<(Cow<'_, [u8]>, &[u8])> {
        let letters = if self.is_base64 { length.div_ceil(3).saturating_mul(4) } else { length };
        let (run, rest) = stored.split_at_checked(letters).context(TRUNCATED)?;
        if !self.is_base64 {
            return Ok((run.into(), rest));
        }
        let mut bytes =
            BASE64.decode(run).ok().filter(|own| own.len() >= length).context(TRUNCATED)?;
        bytes.truncate(length);
        Ok((bytes.into(), rest))
    }

    fn lengths(self, stored: &[u8], count: usize) -> Result<(Vec<usize>, &[u8])> {
        let (bytes, rest) = self.take(stored, count.saturating_mul(self.header.size))?;
        Ok((self.header.all(&bytes).map(|length| length as usize).collect(), rest))
    }

    /// An array's bytes, of which there must be `length`, and how many others precede them.
    fn unpack(self, stored: &[u8], length: usize) -> Result<(Cow<'_, [u8]>, usize)> {
        let (first, rest) = self.lengths(stored, 1)?;
        let differs = |own: usize| format!("it has {own} bytes, but its grid needs {length}");
        if self.compressor == Compressor::None {
            ensure!(first[0] == length, differs(first[0]));
            // The length has a run of base64 to itself if that ends in padding.
            let is_apart = !self.is_base64 || stored[stored.len() - rest.len() - 1] == b'=';
            let (stored, skip) = if is_apart { (rest, 0) } else { (stored, self.header.size) };
            return Ok((self.take(stored, skip + length)?.0, skip));
        }
        let (header, rest) = self.lengths(stored, first[0].saturating_add(3))?;
        let (&[blocks, size, last], packed) = header.split_first_chunk().context(TRUNCATED)?;
        let last = if last == 0 { size } else { last };
        let own = size.saturating_mul(blocks.saturating_sub(1)).saturating_add(last);
        ensure!(own == length && blocks > 0 && size >= last, differs(own));
        let total = packed.iter().fold(0usize, |total, &part| total.saturating_add(part));
        let stored = self.take(rest, total)?.0;
        ensure!(length / MOST_EXPANDED <= total, TRUNCATED);
        let (mut bytes, mut stored) = (zeros::<u8>(length)?, &stored[..]);
        for (block, &packed) in bytes.chunks_mut(size).zip(packed) {
            let own = stored.split_off(..packed).context(TRUNCATED)?;
            let is_whole = match self.compressor {
                Compressor::Lz4 => {
                    lz4_flex::block::decompress_into(own, block).ok() == Some(block.len())
                }
                _ => {
                    let mut decoder = flate2::bufread::ZlibDecoder::new(own);
                    // Reading to the end tests the checksum.
                    decoder.read_exact(block).is_ok() && decoder.read(&mut [0]).ok() == Some(0)
                }
            };
            ensure!(is_whole, TRUNCATED);
        }
        Ok((bytes.into(), 0))
    }
}

impl Packed<'_> {
    /// Its `count` values.
    pub fn values<T>(&self, count: usize, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
        let mut values = Vec::new();
        match *self {
            Self::Text(mut text) => {
                ensure!(count <= text.len(), TRUNCATED);
                reserve(&mut values, count)?;
                for _ in 0..count {
                    text = text.trim_ascii_start();
                    let (value, length) =
                        fast_float2::parse_partial(text).ok().context(TRUNCATED)?;
                    text = &text[length..];
                    values.push(convert(value));
                }
            }
            Self::Plain(bytes, encoding) => {
                let bytes = bytes.get(..count.saturating_mul(encoding.size)).context(TRUNCATED)?;
                encoding.append(bytes, &mut values, convert)?;
            }
            Self::Framed(stored, encoding, framing) => {
                // Some writers break their base64 into lines.
                let is_broken =
                    framing.is_base64 && stored.iter().take(200).any(u8::is_ascii_whitespace);
                let joined: Vec<u8> = match is_broken {
                    true => {
                        stored.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
                    }
                    false => Vec::new(),
                };
                let stored = if is_broken { &joined } else { stored };
                let (bytes, skip) = framing.unpack(stored, count.saturating_mul(encoding.size))?;
                encoding.append(&bytes[skip..], &mut values, convert)?;
            }
            Self::Other => bail!("it does not hold numbers"),
        }
        Ok(values)
    }
}
