//! A stream of a file's bytes.

use anyhow::{Result, anyhow};
use std::io::{Cursor, Read};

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
