//! Arrays that own their data, and the limits on their size.

use anyhow::{Result, anyhow, ensure};
use pradkit_core::{Array, ArrayMut, MAX_SIDE};

/// The most pixels in an image.
pub const MAX_PIXELS: usize = 8192 * 8192;
/// The most values in any array: a field on 512³ nodes.
pub const MAX_VALUES: usize = 3 << 27;

pub fn short_of_memory(bytes: usize) -> anyhow::Error {
    anyhow!("there is not enough memory for {} MB more", bytes.div_ceil(1_000_000))
}

/// Zeros, or an error where `vec!` would abort.
pub fn zeros<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    let values = bytemuck::try_zeroed_vec(count)
        .map_err(|()| short_of_memory(count.saturating_mul(size_of::<T>())))?;
    ask_for_huge_pages(&values);
    Ok(values)
}

/// With small pages, a large image spends more time on faults than on its solution.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(values: &Vec<T>) {
    const HUGE: usize = 1 << 21;
    let start = values.as_ptr().addr();
    let end = start + values.capacity() * size_of::<T>();
    let (first, last) = (start.next_multiple_of(HUGE), end / HUGE * HUGE);
    if first < last {
        let address = values.as_ptr().with_addr(first).cast_mut().cast();
        // SAFETY: the range is within the allocation, and this advice changes no contents.
        unsafe { libc::madvise(address, last - first, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &[T]) {}

pub fn reserve<T>(values: &mut Vec<T>, more: usize) -> Result<()> {
    let before = values.capacity();
    values
        .try_reserve(more)
        .map_err(|_| short_of_memory((values.len() + more) * size_of::<T>()))?;
    if values.capacity() != before {
        ask_for_huge_pages(values);
    }
    Ok(())
}

/// The workspace that a size query asks for.
pub fn workspace(size: pradkit_core::Result<usize>) -> Result<Vec<u8>> {
    zeros(size?)
}

pub fn check_size(rows: usize, columns: usize) -> Result<()> {
    ensure!(rows > 0 && columns > 0, "the image has no pixels");
    ensure!(
        rows.max(columns) <= MAX_SIDE && rows * columns <= MAX_PIXELS,
        "{columns} × {rows} pixels is beyond the limit: 8192 × 8192 in all, and {MAX_SIDE} a side"
    );
    Ok(())
}

/// Row 0 is the lowest y.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Image {
    pub rows: usize,
    pub columns: usize,
    pub data: Vec<f64>,
}

impl Image {
    pub fn zeros(rows: usize, columns: usize) -> Result<Self> {
        Ok(Self { rows, columns, data: zeros(rows * columns)? })
    }

    pub fn pair(rows: usize, columns: usize) -> Result<[Self; 2]> {
        Ok([Self::zeros(rows, columns)?, Self::zeros(rows, columns)?])
    }

    /// From a function of the row and the column.
    pub fn build(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Result<Self> {
        let mut image = Self::zeros(rows, columns)?;
        for (row, line) in image.data.chunks_mut(columns.max(1)).enumerate() {
            line.iter_mut().enumerate().for_each(|(column, pixel)| *pixel = value(row, column));
        }
        Ok(image)
    }

    pub fn zip(&self, other: &Self, value: impl Fn(f64, f64) -> f64) -> Result<Self> {
        Self::build(self.rows, self.columns, |row, column| {
            value(self.at(row, column), other.at(row, column))
        })
    }

    /// Marks the pixels at which a mask is not zero as dead.
    pub fn exclude(&mut self, mask: &Self) {
        let marked = self.data.iter_mut().zip(&mask.data).filter(|(_, mark)| **mark != 0.0);
        marked.for_each(|(value, _)| *value = f64::NAN);
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.data[row * self.columns + column]
    }

    /// The pixels that are not dead.
    pub fn present(&self) -> impl Iterator<Item = f64> {
        self.data.iter().copied().filter(|value| !value.is_nan())
    }

    pub fn is_whole(&self) -> bool {
        self.present().all(|value| value.fract() == 0.0)
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.rows, self.columns]
    }

    pub fn transposed(&self) -> Result<Self> {
        Self::build(self.columns, self.rows, |row, column| self.at(column, row))
    }

    pub fn flip_x(&mut self) {
        self.data.chunks_mut(self.columns).for_each(<[f64]>::reverse);
    }

    pub fn flip_y(&mut self) {
        self.data.reverse();
        self.flip_x();
    }

    pub fn view(&self) -> Array<'_> {
        Array::new(&self.data, &self.shape()).expect("the data fill the shape")
    }

    pub fn view_mut(&mut self) -> ArrayMut<'_> {
        let shape = self.shape();
        ArrayMut::new(&mut self.data, &shape).expect("the data fill the shape")
    }
}

/// A row-major array of any rank.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    pub shape: Vec<usize>,
    pub data: Vec<f64>,
}

impl Block {
    /// The number of values in a shape that a file claims, if it is within the limit.
    pub fn count(shape: &[u64]) -> Result<usize> {
        let count = shape.iter().fold(1u64, |count, &extent| count.saturating_mul(extent));
        ensure!(count > 0, "its shape is {shape:?}, so it holds nothing");
        ensure!(
            count <= MAX_VALUES as u64,
            "its shape is {shape:?}, which is beyond the limit of 8192² pixels or 512³ nodes"
        );
        Ok(count as usize)
    }

    pub fn view(&self) -> Result<Array<'_>> {
        Ok(Array::new(&self.data, &self.shape)?)
    }

    /// The rows and columns of an image of this shape. Spare axes of length 1 are dropped.
    pub fn frame(shape: &[usize]) -> Result<[usize; 2]> {
        let long: Vec<usize> = shape.iter().copied().filter(|&extent| extent != 1).collect();
        let [rows, columns] = match (shape, &long[..]) {
            (&[rows, columns], _) | (_, &[rows, columns]) => [rows, columns],
            (_, &[length]) => [1, length],
            _ => {
                anyhow::bail!("its shape is {shape:?}, but an image has two axes and a lineout one")
            }
        };
        check_size(rows, columns)?;
        Ok([rows, columns])
    }

    pub fn into_image(self) -> Result<Image> {
        let [rows, columns] = Self::frame(&self.shape)?;
        Ok(Image { rows, columns, data: self.data })
    }
}

pub fn views(pair: &[Image; 2]) -> [Array<'_>; 2] {
    pair.each_ref().map(Image::view)
}

/// Outputs for the core, if there is a pair to write.
pub fn outputs(pair: Option<&mut [Image; 2]>) -> [Option<ArrayMut<'_>>; 2] {
    pair.map_or([None; 2], |pair| pair.each_mut().map(|image| Some(image.view_mut())))
}
