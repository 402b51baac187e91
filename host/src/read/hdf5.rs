//! HDF5 files: their attributes and their datasets of real numbers.

use super::choice::{self, Entry, MOST_ARRAYS};
use super::npy::row_major;
use super::samples::{Encoding, Kind};
use super::source::Binary;
use crate::image::{Block, MAX_VALUES, zeros};
use anyhow::{Context, Result, bail, ensure};
use hdf5_reader::group::Group;
use hdf5_reader::{
    Attribute, ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem,
};
use std::path::{Path, PathBuf};

const DAMAGED: &str =
    "the HDF5 file is damaged or truncated, or uses a feature that is not supported";
/// The deepest nest of groups that is searched.
const DEEPEST: usize = 12;

pub struct File {
    path: PathBuf,
    file: Hdf5File,
    attributes: Vec<Attribute>,
    /// Whether it is a MAT-file, whose arrays have their axes reversed.
    pub is_matlab: bool,
}

/// A group or a dataset, for its attributes.
pub struct Node {
    attributes: Vec<Attribute>,
    /// That of a dataset.
    pub shape: Option<Vec<usize>>,
}

/// An x87 long double, which is stored in the first ten of its bytes.
fn extended(bytes: &[u8]) -> f64 {
    let (mantissa, top) = (
        bytes.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)),
        u16::from_le_bytes([bytes[8], bytes[9]]),
    );
    let size = mantissa as f64 * 2f64.powi(i32::from(top & 0x7fff) - 16383 - 63);
    if top >> 15 == 1 { -size } else { size }
}

fn numbers(attribute: &Attribute) -> Vec<f64> {
    let count = attribute.shape.iter().product::<u64>() as usize;
    match attribute.datatype {
        Datatype::FloatingPoint { size: size @ (12 | 16), byte_order: ByteOrder::LittleEndian } => {
            attribute.raw_data.chunks_exact(size.into()).take(count).map(extended).collect()
        }
        _ => encoding(&attribute.datatype)
            .map_or(Vec::new(), |encoding| encoding.all(&attribute.raw_data).take(count).collect()),
    }
}

impl Node {
    fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        self.attribute(name).map(numbers)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers(name)?.first().copied()
    }

    pub fn texts(&self, name: &str) -> Vec<String> {
        let texts = self.attribute(name).and_then(|attribute| {
            attribute.read_strings().ok().or_else(|| Some(vec![attribute.read_string().ok()?]))
        });
        texts
            .unwrap_or_default()
            .iter()
            .map(|text| text.trim_end_matches(['\0', ' ']).into())
            .collect()
    }
}

fn encoding(datatype: &Datatype) -> Option<Encoding> {
    match *datatype {
        Datatype::FixedPoint { size, signed, byte_order } => Encoding::new(
            if signed { Kind::Signed } else { Kind::Unsigned },
            size.into(),
            byte_order == ByteOrder::BigEndian,
        ),
        Datatype::FloatingPoint { size, byte_order } => {
            Encoding::new(Kind::Float, size.into(), byte_order == ByteOrder::BigEndian)
        }
        Datatype::Enum { ref base, .. } => encoding(base),
        _ => None,
    }
}

/// Adds a group's datasets of numbers. `visits` counts down, since groups may hold each other.
fn gather(group: &Group, prefix: &str, visits: &mut usize, entries: &mut Vec<Entry>) -> Result<()> {
    let (groups, datasets) = group.member_names().context(DAMAGED)?;
    *visits = visits
        .checked_sub(1 + datasets.len())
        .context("it holds over 10000 groups and datasets; name one with --array")?;
    for name in datasets {
        let dataset = group.dataset(&name).context(DAMAGED)?;
        let is_text = dataset
            .attribute("MATLAB_class")
            .and_then(|class| class.read_string())
            .is_ok_and(|class| class == "char");
        entries.extend(
            (encoding(dataset.dtype()).is_some() && !is_text)
                .then(|| (format!("{prefix}{name}"), dataset.shape().into())),
        );
    }
    for name in
        groups.iter().filter(|name| !name.starts_with('#') && prefix.matches('/').count() < DEEPEST)
    {
        gather(&group.group(name).context(DAMAGED)?, &format!("{prefix}{name}/"), visits, entries)?;
    }
    Ok(())
}

/// The file's length as its superblock states it: the third address there.
fn stated_length(start: &[u8]) -> Option<usize> {
    let block = [0, 512, 1024, 2048]
        .into_iter()
        .filter_map(|at| start.get(at..))
        .find(|rest| rest.starts_with(b"\x89HDF"))?;
    let (width, first) = match block.get(8)? {
        version @ (0 | 1) => (*block.get(13)?, 24 + 4 * usize::from(*version)),
        _ => (*block.get(9)?, 12),
    };
    let address = Encoding::new(Kind::Unsigned, width.into(), false)?;
    address.all(block.get(first..)?).nth(2).map(|length| length as usize)
}

impl File {
    pub fn open(path: &Path) -> Result<Self> {
        let whole = Binary::open(path)?;
        let start = whole.bytes(0, whole.length.min(4096) as usize)?;
        whole.check(0, stated_length(&start).unwrap_or(0))?;
        let options = OpenOptions::default()
            .with_max_read_bytes(8 * MAX_VALUES)
            .with_max_chunk_bytes(1 << 30);
        let file = Hdf5File::open_with_options(path, options).context(DAMAGED)?;
        let attributes = file.root_group().and_then(|root| root.attributes()).context(DAMAGED)?;
        Ok(Self { path: path.into(), file, attributes, is_matlab: start.starts_with(b"MATLAB") })
    }

    /// Its size in bytes.
    pub fn length(&self) -> u64 {
        self.path.metadata().map_or(0, |metadata| metadata.len())
    }

    fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// One of the root's attributes.
    pub fn text(&self, name: &str) -> Option<String> {
        let attribute = self.attribute(name)?;
        let text = attribute
            .read_string()
            .ok()
            .or_else(|| attribute.read_strings().ok()?.into_iter().next())?;
        Some(text.trim_end_matches(['\0', ' ']).into())
    }

    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        self.attribute(name).map(numbers)
    }

    pub fn node(&self, path: &str) -> Result<Option<Node>> {
        if let Ok(dataset) = self.file.dataset(path) {
            return Ok(Some(Node {
                attributes: dataset.attributes(),
                shape: Some(dataset.shape().iter().map(|&extent| extent as usize).collect()),
            }));
        }
        self.file
            .group(path)
            .ok()
            .map(|group| Ok(Node { attributes: group.attributes().context(DAMAGED)?, shape: None }))
            .transpose()
    }

    /// The names of a group's groups and datasets; none if there is no such group.
    pub fn members(&self, path: &str) -> Result<Vec<String>> {
        let group = if path.is_empty() { self.file.root_group() } else { self.file.group(path) };
        let Ok(group) = group else { return Ok(Vec::new()) };
        let (groups, datasets) = group.member_names().context(DAMAGED)?;
        Ok([groups, datasets].concat())
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        match self.numbers(name).as_deref() {
            None => Ok(None),
            Some(&[number]) => Ok(Some(number).filter(|number| !number.is_nan())),
            _ => bail!("its attribute {name} is not one number"),
        }
    }

    /// Whether the root has this dataset.
    pub fn has(&self, name: &str) -> bool {
        self.file
            .root_group()
            .and_then(|root| root.member_names())
            .is_ok_and(|(_, datasets)| datasets.iter().any(|found| found == name))
    }

    pub fn dataset(&self, name: &str) -> Result<Dataset> {
        self.file.dataset(name).context(DAMAGED).with_context(|| format!("dataset {name}"))
    }

    /// A whole dataset. `accept` may refuse its shape before any data are read.
    pub fn read(&self, name: &str, accept: impl FnOnce(&[usize]) -> Result<()>) -> Result<Block> {
        let dataset = self.dataset(name)?;
        let read = || -> Result<Block> {
            let count = Block::count(dataset.shape())?;
            let shape: Vec<usize> = dataset.shape().iter().map(|&extent| extent as usize).collect();
            accept(&shape)?;
            let encoding = encoding(dataset.dtype()).context("it does not hold real numbers")?;
            let chunk = dataset.chunks().map_or(Ok(0), |chunk| {
                Block::count(&chunk.into_iter().map(u64::from).collect::<Vec<_>>())
            })?;
            // The decoder would abort where memory is short.
            drop(zeros::<f64>(2 * count + chunk)?);
            let data = match dataset.read_raw_bytes() {
                Ok(bytes) => {
                    let mut data = Vec::new();
                    encoding.append(&bytes, &mut data, |value| value)?;
                    data
                }
                // Only the library that writes our files knows h5py's LZF filter.
                Err(error) => hdf5_pure::File::open(&self.path)
                    .and_then(|file| file.dataset(name)?.read_f64())
                    .map_err(|_| error)
                    .context(DAMAGED)?,
            };
            ensure!(data.len() == count, DAMAGED);
            Ok(Block { shape, data })
        };
        read().with_context(|| format!("dataset {name}"))
    }

    /// The dataset that is `wanted`, or the only one that could be an image.
    pub fn choose(&self, wanted: Option<&str>) -> Result<(Block, Option<String>)> {
        self.choose_with_unit(wanted).map(|(block, note, _)| (block, note))
    }

    /// The same, and any unit that its attributes state.
    pub fn choose_with_unit(
        &self,
        wanted: Option<&str>,
    ) -> Result<(Block, Option<String>, Option<String>)> {
        let (name, note) = match wanted {
            Some(name) if self.file.dataset(name).is_ok() => (name.to_owned(), None),
            _ => {
                let mut entries = Vec::new();
                gather(
                    &self.file.root_group().context(DAMAGED)?,
                    "",
                    &mut { MOST_ARRAYS },
                    &mut entries,
                )?;
                entries
                    .iter_mut()
                    .filter(|_| self.is_matlab)
                    .for_each(|(_, shape)| shape.reverse());
                let (index, note) = choice::choose(&entries, wanted)?;
                (entries.swap_remove(index).0, note)
            }
        };
        let mut block = self.read(&name, |_| Ok(()))?;
        if self.is_matlab {
            block.shape.reverse();
            block.data = row_major(&block.shape, &block.data)?;
        }
        let stated = |node: Node| {
            ["units", "unit", "Units", "UNITS"].into_iter().find_map(|key| node.texts(key).pop())
        };
        Ok((block, note, self.node(&name)?.and_then(stated).filter(|unit| !unit.is_empty())))
    }
}

/// Part of a dataset, along its first axis.
pub fn slice(dataset: &Dataset, start: u64, end: u64) -> Result<Vec<f64>> {
    let others = dataset.shape().iter().skip(1).map(|&extent| (0, extent));
    let ranges = [(start, end)].into_iter().chain(others);
    let selections = ranges.map(|(start, end)| SliceInfoElem::Slice { start, end, step: 1 });
    let selection = SliceInfo { selections: selections.collect() };
    Ok(match dataset.dtype() {
        Datatype::FloatingPoint { size: 4, .. } => dataset
            .read_slice::<f32>(&selection)
            .context(DAMAGED)?
            .iter()
            .map(|&value| value.into())
            .collect(),
        _ => dataset.read_slice::<f64>(&selection).context(DAMAGED)?.iter().copied().collect(),
    })
}
