//! An array that a calling program lends in place of a file.

use crate::image::{Block, zeros};
use anyhow::{Context, Result, bail, ensure};
use bytemuck::Pod;
use npyz::half::f16;
use pradkit_core::{Array, Element};

/// Memory that stays where it is for as long as this value lives.
pub type Memory = Box<dyn AsRef<[u8]> + Send + Sync>;

/// The numbers in some memory, of any real type and with any strides.
pub struct Numbers {
    memory: Memory,
    /// NumPy's letter for the type, and its size in bytes.
    kind: (char, usize),
    is_swapped: bool,
    shape: Vec<usize>,
    /// These two are in bytes.
    strides: Vec<isize>,
    offset: usize,
}

/// How far the elements reach before the first one, and from there to the end of the last.
pub fn span(shape: &[usize], strides: &[isize], size: usize) -> [usize; 2] {
    let reach = |is_back: bool| -> usize {
        let axes = shape.iter().zip(strides).filter(|(_, stride)| (**stride < 0) == is_back);
        axes.map(|(extent, stride)| extent.saturating_sub(1) * stride.unsigned_abs()).sum()
    };
    if shape.contains(&0) { [0, 0] } else { [reach(true), reach(true) + reach(false) + size] }
}

impl Numbers {
    /// `memory` is exactly the [`span`], and `dtype` is NumPy's, such as `<f8`.
    pub fn new(
        memory: Memory,
        dtype: &str,
        shape: Vec<usize>,
        strides: Vec<isize>,
    ) -> Result<Self> {
        let mut letters = dtype.chars();
        let (order, letter) = (letters.next(), letters.next().unwrap_or_default());
        let kind = (letter, letters.as_str().parse().unwrap_or(0));
        if !matches!(kind, ('b', 1) | ('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8)) {
            bail!("its type is {dtype}, which is not a real number");
        }
        let [offset, length] = span(&shape, &strides, kind.1);
        ensure!((*memory).as_ref().len() == length, "its strides do not fit its memory");
        let is_swapped = order == Some(if cfg!(target_endian = "little") { '>' } else { '<' });
        Ok(Self { memory, kind, is_swapped, shape, strides, offset })
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub fn bytes(&self) -> &[u8] {
        (*self.memory).as_ref()
    }

    /// Visits each line along the last axis, in order.
    fn each_line<T: Pod>(&self, mut visit: impl FnMut(&mut dyn Iterator<Item = T>)) {
        let (bytes, outer) = (self.bytes(), self.shape.len().saturating_sub(1));
        let length = self.shape.last().copied().unwrap_or(1);
        let step = self.strides.last().copied().unwrap_or(0);
        for line in 0..self.shape[..outer].iter().product() {
            let axes = self.shape[..outer].iter().zip(&self.strides[..outer]).rev();
            let (_, start) = axes.fold((line, self.offset), |(rest, at), (extent, stride)| {
                (rest / extent, at.wrapping_add_signed((rest % extent) as isize * stride))
            });
            visit(&mut (0..length).map(|index| {
                let at = start.wrapping_add_signed(index as isize * step);
                let mut value: T = bytemuck::pod_read_unaligned(&bytes[at..][..size_of::<T>()]);
                if self.is_swapped {
                    bytemuck::bytes_of_mut(&mut value).reverse();
                }
                value
            }));
        }
    }

    fn converted<T: Pod>(&self, convert: impl Fn(T) -> f64) -> Result<Block> {
        let extents: Vec<u64> = self.shape.iter().map(|&extent| extent as u64).collect();
        let mut data = zeros(Block::count(&extents)?)?;
        let mut slots = data.iter_mut();
        self.each_line(|line| {
            line.zip(&mut slots).for_each(|(value, slot)| *slot = convert(value))
        });
        Ok(Block { shape: self.shape.clone(), data })
    }

    fn block(&self) -> Result<Block> {
        match self.kind {
            ('f', 8) => self.converted::<f64>(|value| value),
            ('f', 4) => self.converted::<f32>(f64::from),
            ('f', _) => self.converted(|bits| f16::from_bits(bits).into()),
            ('i', 8) => self.converted(|value: i64| value as f64),
            ('i', 4) => self.converted::<i32>(f64::from),
            ('i', 2) => self.converted::<i16>(f64::from),
            ('i', _) => self.converted::<i8>(f64::from),
            (_, 8) => self.converted(|value: u64| value as f64),
            (_, 4) => self.converted::<u32>(f64::from),
            (_, 2) => self.converted::<u16>(f64::from),
            _ => self.converted::<u8>(f64::from),
        }
    }

    fn viewed<T: Pod + Element>(&self) -> Option<Array<'_>> {
        let size = size_of::<T>() as isize;
        let steps = self.strides.iter().map(|stride| (stride % size == 0).then_some(stride / size));
        let data: &[T] = bytemuck::try_cast_slice(self.bytes()).ok()?;
        let offset = self.offset / size_of::<T>();
        Array::strided(data, offset, &self.shape, &steps.collect::<Option<Vec<_>>>()?).ok()
    }

    /// Integers whose top bits are clear read the same with a sign as without.
    fn viewed_as<T: Pod + Element, Signed: Pod + PartialOrd>(&self) -> Option<Array<'_>> {
        let mut is_same = true;
        self.each_line::<Signed>(|line| {
            line.for_each(|value| is_same &= value >= Signed::zeroed())
        });
        self.viewed::<T>().filter(|_| is_same)
    }

    /// The numbers where they lie, if the core can read them there.
    pub fn view(&self) -> Option<Array<'_>> {
        match self.kind {
            _ if self.is_swapped => None,
            ('f', 8) => self.viewed::<f64>(),
            ('f', 4) => self.viewed::<f32>(),
            ('i', 8) => self.viewed::<i64>(),
            ('i', 4) => self.viewed::<i32>(),
            ('u', 2) => self.viewed::<u16>(),
            ('u' | 'b', 1) => self.viewed::<u8>(),
            ('u', 8) => self.viewed_as::<i64, i64>(),
            ('u', 4) => self.viewed_as::<i32, i32>(),
            ('i', 2) => self.viewed_as::<u16, i16>(),
            ('i', 1) => self.viewed_as::<u8, i8>(),
            _ => None,
        }
    }
}

/// An array in place of a file.
pub struct Lent {
    /// What messages call it.
    pub name: String,
    pub values: Numbers,
    /// The SI value of one stored unit.
    pub scale: f64,
    /// Non-zero where a value is missing.
    pub mask: Option<Numbers>,
}

impl std::fmt::Debug for Lent {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.name)
    }
}

impl Lent {
    /// The values in SI, with NaN where they are missing.
    pub fn block(&self) -> Result<Block> {
        let mut block = self.values.block()?;
        block.data.iter_mut().for_each(|value| *value *= self.scale);
        if let Some(mask) = &self.mask {
            let mask = mask.block().context("its mask")?;
            ensure!(mask.shape == block.shape, "its mask has another shape");
            let missing = block.data.iter_mut().zip(mask.data).filter(|(_, mark)| *mark != 0.0);
            missing.for_each(|(value, _)| *value = f64::NAN);
        }
        Ok(block)
    }
}
