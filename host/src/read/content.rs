//! Opening a file, and telling its kind from its first bytes.

use super::cpsa;
use super::dump::{amrex, vtk};
use super::picture::{bmp, fits, hdf4};
use super::source::{Source, peek};
use super::text::Text;
use anyhow::{Result, bail, ensure};
use std::cell::Cell;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Once;

pub(super) enum Content {
    /// With the file's length, unless it is compressed.
    Npy(Source, Option<u64>),
    Mat(Source),
    Cpsa,
    Tiff,
    Png,
    Hdf5,
    Zip,
    Bmp,
    Fits,
    Hdf4,
    Sdf,
    Vtk,
    /// With its folder.
    Plotfile(PathBuf),
    Text(Text),
}

const ADIOS: &str = "it is in the format of ADIOS2, which is not read. Convert it to HDF5 with openPMD-api: openpmd-pipe --infile dump.bp --outfile dump.h5";

fn folder(path: &Path) -> Result<Content> {
    ensure!(!path.join("md.idx").exists(), ADIOS);
    ensure!(path.join("Header").is_file(), "it is a folder; name a file in it");
    Ok(Content::Plotfile(path.into()))
}

pub(super) fn open(path: &Path) -> Result<Content> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return folder(path);
    }
    let file = File::open(path)?;
    let (mut start, mut source) = peek(Box::new(file))?;
    let gzipped = start.starts_with(&[0x1f, 0x8b]);
    if gzipped {
        (start, source) = peek(Box::new(flate2::read::MultiGzDecoder::new(source)))?;
    }
    let starts = |marks: &[&[u8]]| marks.iter().any(|mark| start.starts_with(mark));
    ensure!(!start.is_empty(), "the file is empty");
    ensure!(
        !starts(&[b"\xd0\xcf\x11\xe0"]),
        "it is an old spreadsheet's own file; save it as .xlsx or CSV"
    );
    ensure!(
        !starts(&[b"\xff\xd8\xff"]),
        "it is a JPEG, whose compression alters the counts; use the original as TIFF or PNG"
    );
    ensure!(!starts(&[b"ADIOS-BP"]) && path.extension().is_none_or(|own| own != "bp"), ADIOS);
    let seekable = metadata.is_file() && !gzipped;
    let content = if starts(&[b"\x93NUMPY"]) {
        return Ok(Content::Npy(source, seekable.then_some(metadata.len())));
    } else if starts(&[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]) {
        Content::Tiff
    } else if starts(&[b"\x89PNG"]) {
        Content::Png
    } else if starts(&[b"PK\x03\x04"]) {
        Content::Zip
    } else if [0, 512, 1024, 2048].iter().any(|&at| start.get(at..at + 4) == Some(b"\x89HDF")) {
        Content::Hdf5
    } else if matches!(start.get(124..128), Some(b"\x00\x01IM" | b"\x01\x00MI")) {
        return Ok(Content::Mat(source));
    } else if starts(&[b"SDF1"]) {
        Content::Sdf
    } else if vtk::recognises(&start) {
        Content::Vtk
    } else if amrex::recognises(&start) {
        Content::Plotfile(path.with_file_name(""))
    } else if hdf4::recognises(&start) {
        Content::Hdf4
    } else if fits::recognises(&start) {
        Content::Fits
    } else if bmp::recognises(&start) {
        Content::Bmp
    } else if cpsa::recognises(&start) {
        Content::Cpsa
    } else {
        return Ok(Content::Text(Text::new(&start, source)?));
    };
    ensure!(seekable, "a file of this kind must be a plain one; unpack it first");
    Ok(content)
}

/// Runs a decoder that is not ours, which may panic at a damaged file.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !QUIET.get() {
                usual(panic);
            }
        }));
    });
    let before = QUIET.replace(true);
    let result = catch_unwind(AssertUnwindSafe(decode));
    QUIET.set(before);
    result.unwrap_or_else(|_| bail!("the file is damaged"))
}
