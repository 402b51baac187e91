//! HDF4's scientific datasets, in which OMEGA keeps its image plates.
//!
//! The file is a list of elements, each known by a tag and a number. All is big-endian.

use super::pixels;
use super::window::Window;
use crate::image::zeros;
use crate::read::choice;
use crate::read::samples::{Encoding, Kind};
use crate::read::source::{Binary, unreadable};
use crate::read::{Hints, Radiograph};
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::units::UM;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

const DAMAGED: &str = "the HDF4 file is damaged";
const MOST_ELEMENTS: usize = 100_000;
/// The most bytes of an element that is not a dataset's values.
const LONGEST_RECORD: usize = 1 << 18;
const PLATE: &str = "PSL_per_px";

/// Tags.
const LINKED: usize = 20;
const PACKED: usize = 40;
const TYPE: usize = 106;
const SHAPE: usize = 701;
const DATA: usize = 702;
const ATTRIBUTE: usize = 1962;
const VALUE: usize = 1963;
const GROUP: usize = 1965;
/// Added to a tag, it marks an element that says how the real one is stored.
const SPECIAL: usize = 0x4000;

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(&[0x0e, 0x03, 0x13, 0x01])
}

/// A tag and a number.
type Key = [usize; 2];

/// Bytes that are taken from the front.
struct Record<'a>(&'a [u8]);

impl Record<'_> {
    fn number(&mut self, bytes: usize) -> Result<usize> {
        let own = self.0.split_off(..bytes).context(DAMAGED)?;
        Ok(own.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    fn numbers(&mut self, count: usize, bytes: usize) -> Result<Vec<usize>> {
        (0..count).map(|_| self.number(bytes)).collect()
    }

    fn name(&mut self) -> Result<String> {
        let length = self.number(2)?;
        Ok(String::from_utf8_lossy(self.0.split_off(..length).context(DAMAGED)?).into())
    }
}

fn encoding(code: usize, big_endian: bool) -> Option<Encoding> {
    let (kind, size) = match code {
        5 | 6 => (Kind::Float, 4 << (code - 5)),
        3 => (Kind::Unsigned, 1),
        20..=25 => ([Kind::Signed, Kind::Unsigned][code % 2], 1 << ((code - 20) / 2)),
        _ => return None,
    };
    Encoding::new(kind, size, big_endian)
}

struct Hdf4 {
    file: Binary,
    /// Each element's offset and length.
    elements: BTreeMap<Key, (u64, usize)>,
}

struct Dataset {
    name: String,
    members: Vec<Key>,
    shape: Vec<usize>,
}

impl Dataset {
    fn member(&self, tag: usize) -> Result<Key> {
        self.members
            .iter()
            .copied()
            .find(|key| key[0] == tag)
            .context("its dataset holds no values")
    }
}

impl Hdf4 {
    fn open(path: &Path) -> Result<Self> {
        let (file, mut elements) = (Binary::open(path)?, BTreeMap::new());
        let (mut at, mut seen) = (4, 0);
        while at != 0 {
            let head = file.bytes(at, 6)?;
            let mut head = Record(&head);
            let (count, next) = (head.number(2)?, head.number(4)?);
            seen += count + 1;
            ensure!(
                seen <= MOST_ELEMENTS,
                "it is damaged, or beyond the limit of {MOST_ELEMENTS} elements"
            );
            for entry in file.bytes(at + 6, 12 * count)?.chunks(12) {
                let mut entry = Record(entry);
                let key = [entry.number(2)?, entry.number(2)?];
                elements.insert(key, (entry.number(4)? as u64, entry.number(4)?));
            }
            at = next as u64;
        }
        Ok(Self { file, elements })
    }

    fn record(&self, key: Key) -> Result<Vec<u8>> {
        let &(offset, length) = self.elements.get(&key).context(DAMAGED)?;
        self.file.bytes(offset, length.min(LONGEST_RECORD))
    }

    fn keys(&self, tag: usize) -> impl Iterator<Item = Key> {
        self.elements.range([tag, 0]..[tag + 1, 0]).map(|element| *element.0)
    }

    fn datasets(&self) -> Result<Vec<Dataset>> {
        let mut datasets = Vec::new();
        for key in self.keys(GROUP) {
            let bytes = self.record(key)?;
            let mut group = Record(&bytes);
            let count = group.number(2)?;
            let (tags, numbers) = (group.numbers(count, 2)?, group.numbers(count, 2)?);
            let members: Vec<Key> = tags.into_iter().zip(numbers).map(Key::from).collect();
            if let Some(&key) = members.iter().find(|key| key[0] == SHAPE) {
                let bytes = self.record(key)?;
                let mut shape = Record(&bytes);
                let rank = shape.number(2)?.min(32);
                datasets.push(Dataset {
                    name: group.name()?,
                    members,
                    shape: shape.numbers(rank, 4)?,
                });
            }
        }
        Ok(datasets)
    }

    /// The first value of an attribute, of a dataset or else of any.
    fn attribute(&self, dataset: &Dataset, wanted: &str) -> Option<f64> {
        let own = dataset.members.iter().copied().filter(|key| key[0] == ATTRIBUTE);
        own.chain(self.keys(ATTRIBUTE)).find_map(|key| {
            let bytes = self.record(key).ok()?;
            // Past its layout, it has one field: a type, three more numbers, and a name.
            let mut head = Record(bytes.get(10..)?);
            let kind = head.numbers(4, 2).ok()?[0];
            (head.name().and_then(|_| head.name()).ok()? == wanted).then_some(())?;
            encoding(kind, true)?.all(&self.record([VALUE, key[1]]).ok()?).next()
        })
    }

    /// All the bytes of an element, which may lie in linked blocks.
    fn gathered(&self, key @ [tag, number]: Key) -> Result<Vec<u8>> {
        if let Some(&(offset, length)) = self.elements.get(&key) {
            return self.file.bytes(offset, length);
        }
        let head = self.record([tag + SPECIAL, number])?;
        let mut head = Record(&head);
        ensure!(
            head.number(2)? == 1,
            "its values are in chunks or in another file; run hrepack -c '*:NONE' on it"
        );
        let (length, mut table) = (head.numbers(3, 4)?[0], head.number(2)?);
        self.file.check(0, length)?;
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let (before, links) = (bytes.len(), self.record([LINKED, table])?);
            let links = Record(&links).numbers(links.len() / 2, 2)?;
            for &block in links.iter().skip(1).take_while(|&&block| block != 0) {
                let &(offset, own) = self.elements.get(&[LINKED, block]).context(DAMAGED)?;
                bytes.extend(self.file.bytes(offset, own.min(length - bytes.len()))?);
            }
            ensure!(bytes.len() > before, DAMAGED);
            table = links[0];
        }
        Ok(bytes)
    }

    /// The bytes of a window of a dataset's values.
    fn bytes(&self, path: &Path, key: Key, window: &Window, size: usize) -> Result<Vec<u8>> {
        let [rows, columns] = window.whole;
        if let Some(&(offset, length)) = self.elements.get(&key) {
            ensure!(length == rows * columns * size, DAMAGED);
            return window.bytes(&self.file, offset, size);
        }
        pixels::check_length(path, rows * columns * size)?;
        let head = self.record([DATA + SPECIAL, key[1]])?;
        let stored;
        // Of a packed element: its kind, its version, two words of length, its number, its model and its method.
        let mut source: Box<dyn Read> = match Record(&head).numbers(7, 2)?[..] {
            [3, _, _, _, number, _, 4] => {
                stored = self.gathered([PACKED, number])?;
                Box::new(flate2::bufread::ZlibDecoder::new(&stored[..]))
            }
            [3, ..] => bail!("its compression is not Deflate; run hrepack -t '*:NONE' on it"),
            _ => {
                stored = self.gathered(key)?;
                Box::new(&stored[..])
            }
        };
        let (mut line, length) = (zeros(columns * size)?, window.columns.len() * size);
        let mut bytes = zeros(window.rows.len() * length)?;
        for row in 0..window.rows.end {
            source.read_exact(&mut line).map_err(unreadable)?;
            if let Some(own) = row.checked_sub(window.rows.start) {
                bytes[own * length..][..length]
                    .copy_from_slice(&line[window.columns.start * size..][..length]);
            }
        }
        Ok(bytes)
    }
}

pub fn read(path: &Path, wanted: Option<&str>, hints: &Hints) -> Result<Radiograph> {
    let file = Hdf4::open(path)?;
    let datasets = file.datasets()?;
    let entry =
        |own: &Dataset| (own.name.clone(), own.shape.iter().map(|&extent| extent as u64).collect());
    let plate = datasets.iter().any(|own| own.name == PLATE).then_some(PLATE);
    let (index, note) =
        choice::choose(&datasets.iter().map(entry).collect::<Vec<_>>(), wanted.or(plate))?;
    let dataset = &datasets[index];
    let ([rows, columns] | [1, rows, columns]) = dataset.shape[..] else {
        bail!("its shape is {:?}, but an image has two axes", dataset.shape)
    };
    let window = Window::new(rows, columns, hints)?;
    // A type is its version, its code, its bits, and its class, which is 4 for little-endian.
    let kind = Record(&file.record(dataset.member(TYPE)?)?).numbers(4, 1)?;
    let encoding = encoding(kind[1], kind[3] != 4).context("it does not hold real numbers")?;
    let bytes = file.bytes(path, dataset.member(DATA)?, &window, encoding.size)?;
    let mut found = Radiograph::new("HDF4", window.image(&bytes, encoding)?);
    found.notes.extend(note);
    found.heeded.push("--array");
    let side = |name| {
        file.attribute(dataset, name)
            .map(|side| side * UM)
            .filter(|side| (1e-9..1.0).contains(side))
    };
    found.stated.pixel = side("pixelSizeX").zip(side("pixelSizeY")).map(<[f64; 2]>::from);
    if let Some(scale) = file.attribute(dataset, "scale_factor") {
        let offset = file.attribute(dataset, "add_offset").unwrap_or(0.0);
        found.image.data.iter_mut().for_each(|value| *value = scale * (*value - offset));
        found.note("Its calibration is applied to its stored values.");
    }
    if dataset.name == PLATE {
        found.note("It is an image plate's scan, in PSL a pixel.");
    }
    found.note(
        "Its first row is taken as the lowest y. A mirror image reverses the field; see --flip.",
    );
    Ok(found)
}
