//! ZIP archives: NumPy's `.npz`, and spreadsheets' `.xlsx`.

use super::choice::{self, Entry, MOST_ARRAYS};
use super::npy;
use super::source::unreadable;
use super::text::Text;
use crate::image::{Block, MAX_PIXELS, reserve};
use anyhow::{Context, Result, bail, ensure};
use calamine::{DataRef, Reader, Xlsx};
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Write};
use std::path::Path;
use std::sync::Arc;
use zip::ZipArchive;

const DAMAGED: &str = "the archive is damaged or truncated";
/// The most bytes that a workbook unpacks to, and that any part but a sheet does.
const LARGEST_WORKBOOK: u64 = 1 << 28;
const LARGEST_PART: u64 = 1 << 25;

type Archive = ZipArchive<BufReader<File>>;

/// A sheet as comma-separated text.
pub struct Sheet(Arc<[u8]>);

impl Sheet {
    pub fn text(&self) -> Result<Text> {
        Text::new(&[], Box::new(Cursor::new(self.0.clone())))
    }
}

pub enum Member {
    Array(Block, Option<String>),
    Sheet(Sheet),
}

fn array(mut archive: Archive, wanted: Option<&str>) -> Result<Member> {
    let (mut entries, mut places) = (Vec::<Entry>::new(), Vec::new());
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).context(DAMAGED)?;
        let Some(name) = member.name().context(DAMAGED)?.strip_suffix(".npy").map(String::from)
        else {
            continue;
        };
        let mut start = Vec::new();
        member.by_ref().take(4096).read_to_end(&mut start).map_err(unreadable)?;
        if let Some(shape) = npy::shape(&start) {
            entries.push((name, shape));
            places.push(index);
        }
    }
    ensure!(!entries.is_empty(), "it is an archive, but neither .npz nor .xlsx; unpack it first");
    let (index, note) = choice::choose(&entries, wanted)?;
    let mut member = archive.by_index(places[index]).context(DAMAGED)?;
    let length = member.size();
    let block = npy::read(&mut member, Some(length), |_| Ok(()))?;
    // Reading to the end tests the checksum.
    io::copy(&mut member.take(1), &mut io::sink()).map_err(unreadable)?;
    Ok(Member::Array(block, note))
}

/// Refuses a workbook that unpacks to too much, whatever its directory claims.
fn check_size(archive: &mut Archive) -> Result<()> {
    let mut left = LARGEST_WORKBOOK;
    for index in 0..archive.len() {
        let member = archive.by_index(index).context(DAMAGED)?;
        let is_sheet = member.name().context(DAMAGED)?.starts_with("xl/worksheets/");
        let (claimed, limit) =
            (member.size(), if is_sheet { left } else { left.min(LARGEST_PART) });
        ensure!(
            claimed <= limit,
            "it unpacks to more than the limit of 256 MiB, or of 32 MiB for text and styles; save the sheet as CSV"
        );
        ensure!(
            io::copy(&mut member.take(claimed + 1), &mut io::sink()).map_err(unreadable)?
                == claimed,
            DAMAGED
        );
        left -= claimed;
    }
    Ok(())
}

/// A sheet's cells from its first row and column, or nothing if it has no numbers.
fn cells(book: &mut Xlsx<BufReader<File>>, name: &str) -> Result<Option<Sheet>> {
    let Ok(mut reader) = book.worksheet_cells_reader(name) else { return Ok(None) };
    let (mut cells, mut has_numbers) = (Vec::new(), false);
    while let Some(cell) = reader.next_cell().context(DAMAGED)? {
        let words = |text: &str| {
            format!(
                "\"{}\"",
                text.chars().take(80).collect::<String>().replace(['"', '\n', '\r'], " ")
            )
        };
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => Ok(*value as f64),
            DataRef::Float(value) => Ok(*value),
            DataRef::Bool(value) => Ok(f64::from(*value)),
            DataRef::String(text) => Err(words(text)),
            DataRef::SharedString(text) => Err(words(text)),
            DataRef::Error(error) => Err(words(&error.to_string())),
            _ => Err(words("a date")),
        };
        has_numbers |= value.is_ok();
        reserve(&mut cells, 1)?;
        cells.push((cell.get_position(), value.map_err(Box::new)));
    }
    cells.sort_by_key(|cell| cell.0);
    let columns = cells.iter().map(|((_, column), _)| *column);
    let (left, right) = (columns.clone().min().unwrap_or(0), columns.max().unwrap_or(0));
    let rows = cells.chunk_by(|a, b| a.0.0 == b.0.0);
    ensure!(
        rows.clone().count() * (right - left) as usize <= MAX_PIXELS,
        "its cells spread beyond the limit of 8192 × 8192"
    );
    let mut text = Vec::new();
    for row in rows {
        reserve(&mut text, 100 * row.len() + (right - left) as usize + 1)?;
        let mut at = left;
        for ((_, column), value) in row {
            text.extend((at..*column).map(|_| b','));
            at = *column;
            match value {
                Ok(number) if number.abs() < 1e15 && number.fract() == 0.0 => {
                    write!(text, "{number}")?
                }
                Ok(number) => write!(text, "{number:e}")?,
                Err(words) => text.extend(words.bytes()),
            }
        }
        text.extend((at..right).map(|_| b',').chain([b'\n']));
    }
    Ok(has_numbers.then(|| Sheet(text.into())))
}

fn sheet(path: &Path, wanted: Option<&str>) -> Result<Sheet> {
    let mut book: Xlsx<_> = calamine::open_workbook(path).context(DAMAGED)?;
    let names = book.sheet_names();
    ensure!(names.len() <= 256, "it has more than the limit of 256 sheets");
    let is_named = wanted.is_some_and(|wanted| names.iter().any(|name| name == wanted));
    let (mut entries, mut last) = (Vec::<Entry>::new(), None);
    for name in names.into_iter().filter(|name| !is_named || wanted == Some(name)) {
        if let Some(sheet) = cells(&mut book, &name)? {
            entries.push((name, Vec::new()));
            last = Some(sheet);
        }
    }
    choice::choose(&entries, wanted)?;
    last.context("it has no sheet with numbers")
}

pub fn read(path: &Path, wanted: Option<&str>) -> Result<Member> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?)).context(DAMAGED)?;
    if archive.len() > MOST_ARRAYS {
        bail!("it holds more than the limit of 10000 files");
    }
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return array(archive, wanted);
    }
    check_size(&mut archive)?;
    sheet(path, wanted).map(Member::Sheet)
}
