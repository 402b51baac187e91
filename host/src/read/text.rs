//! Lines of text in any common encoding, with any line ending.

use super::source::{Source, unreadable};
use anyhow::{Result, ensure};
use std::io::Read;

const LONGEST_LINE: usize = 1 << 24;
const CHUNK: u64 = 1 << 18;
/// Enough lines to recognise a format by.
const SAMPLE_LINES: usize = 8;

pub struct Text {
    source: Source,
    buffer: Vec<u8>,
    /// Where in the buffer the next line starts.
    start: usize,
    exhausted: bool,
    /// The number of the last line that was returned.
    number: usize,
}

impl Text {
    /// `start` repeats the first bytes of `source`.
    pub fn new(start: &[u8], source: Source) -> Result<Self> {
        // UTF-16 without a mark shows itself by the zero byte in each ASCII character.
        let zeros =
            |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
        let encoding = [(1, encoding_rs::UTF_16LE), (0, encoding_rs::UTF_16BE)]
            .into_iter()
            .find(|&(offset, _)| 4 * zeros(offset) > start.len())
            .map(|(_, encoding)| encoding);
        let decoder = encoding_rs_io::DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .bom_override(true)
            .strip_bom(true)
            .build(source);
        let mut text = Self {
            source: Box::new(decoder),
            buffer: Vec::new(),
            start: 0,
            exhausted: false,
            number: 0,
        };
        while !text.exhausted
            && text.buffer.len() < LONGEST_LINE
            && text.sample().nth(SAMPLE_LINES).is_none()
        {
            text.refill()?;
        }
        ensure!(
            !text.buffer.iter().take(4096).any(|&byte| byte < 8),
            "it is not text in UTF-8 or UTF-16, nor any of the binary formats that pradkit reads"
        );
        // A spreadsheet's note of its separator, or a Markdown fence, would hide the real first line.
        if [&b"sep="[..], b"```"].iter().any(|mark| text.buffer.starts_with(mark)) {
            text.next()?;
        }
        Ok(text)
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let read =
            self.source.by_ref().take(CHUNK).read_to_end(&mut self.buffer).map_err(unreadable)?;
        self.exhausted = read == 0;
        Ok(())
    }

    /// The next lines that are not blank, as far as they have been read ahead.
    pub fn sample(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        let ahead = &self.buffer[self.start..];
        let whole = if self.exhausted {
            ahead.len()
        } else {
            memchr::memrchr2(b'\n', b'\r', ahead).unwrap_or(0)
        };
        ahead[..whole]
            .split(|byte| b"\n\r".contains(byte))
            .filter(|line| !line.trim_ascii().is_empty())
    }

    /// The next line and its number.
    pub fn next(&mut self) -> Result<Option<(usize, &[u8])>> {
        let (length, ending) = loop {
            let ahead = &self.buffer[self.start..];
            match memchr::memchr2(b'\n', b'\r', ahead) {
                Some(at) if at + 1 < ahead.len() || self.exhausted => {
                    break (at, if ahead[at..].starts_with(b"\r\n") { 2 } else { 1 });
                }
                None if self.exhausted && ahead.is_empty() => return Ok(None),
                None if self.exhausted => break (ahead.len(), 0),
                _ => {
                    ensure!(
                        ahead.len() < LONGEST_LINE,
                        "line {} is longer than the limit of 16 MiB",
                        self.number + 1
                    );
                    self.refill()?;
                }
            }
        };
        let line = &self.buffer[self.start..][..length];
        self.start += length + ending;
        self.number += 1;
        // Ctrl-Z ends some DOS files.
        Ok(Some((self.number, line.strip_suffix(b"\x1a").unwrap_or(line))))
    }
}

/// The start of some text, for a message.
pub fn excerpt(text: &[u8]) -> String {
    let start: String =
        String::from_utf8_lossy(&text[..text.len().min(120)]).trim().chars().take(30).collect();
    format!("{start:?}")
}

/// The number that some text starts with, as C or Fortran prints it.
pub fn leading_number(text: &str) -> Option<f64> {
    let word = text.split_whitespace().next()?.replace(['d', 'D'], "e");
    fast_float2::parse_partial(word)
        .ok()
        .map(|(value, _)| value)
        .filter(|value: &f64| value.is_finite())
}
