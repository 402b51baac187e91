//! Reading and writing views a line at a time, with conversion of type and unit.

use super::convert::{from_real, to_real};
use super::element::{Cells, Sealed, Shared, typed};
use super::reach::Reach;
use super::{Array, ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::Real;
use core::cell::Cell;

/// The largest deflection that is accepted, as a slope.
pub(crate) const STEEPEST: f64 = 1e3;

/// Reads lines of an [`Array`] as `T`.
pub(crate) struct Reader<'a, T> {
    array: Array<'a>,
    factor: T,
}

impl<T: Real> Reader<'_, T> {
    /// Fills `line` along the last axis that `start` indexes.
    pub fn line(&self, start: &[usize], line: &mut [T]) {
        let first = self.array.position(start);
        let stride = self.array.strides[start.len() - 1];
        typed!(Shared, self.array.storage, data => if stride == 1 {
            let source = &data[first..first + line.len()];
            for (slot, &value) in line.iter_mut().zip(source) {
                *slot = to_real::<_, T>(value) * self.factor;
            }
        } else {
            for (i, slot) in line.iter_mut().enumerate() {
                let value = data[first.wrapping_add_signed(i as isize * stride)];
                *slot = to_real::<_, T>(value) * self.factor;
            }
        });
    }

    /// One element.
    #[inline]
    pub fn get(&self, index: &[usize]) -> T {
        let at = self.array.position(index);
        typed!(Shared, self.array.storage, data => to_real::<_, T>(data[at])) * self.factor
    }

    /// Copies a whole image.
    pub fn all(&self, image: &mut [T]) {
        let [rows, columns, ..] = self.array.extents;
        for (row, line) in image.chunks_exact_mut(columns).take(rows).enumerate() {
            self.line(&[row, 0], line);
        }
    }
}

impl<'a> Array<'a> {
    /// The two components of a deflection, once they are known to be finite, and their frame.
    pub(crate) fn pair<T: Real>([x, y]: [Self; 2]) -> Result<([Self; 2], Frame)> {
        let (x, frame) = x.image("deflection_x")?;
        let y = y.shaped("deflection_y", &frame.shape())?;
        x.peak::<T>("deflection_x", STEEPEST)?;
        y.peak::<T>("deflection_y", STEEPEST)?;
        Ok(([x, y], frame))
    }

    /// A reader of SI values times `factor`.
    pub(crate) fn reader<T: Real>(self, factor: f64) -> Reader<'a, T> {
        Reader { array: self, factor: T::of(self.scale * factor) }
    }

    #[cfg(feature = "f64")]
    pub(crate) fn is_single(&self) -> bool {
        matches!(self.storage, Shared::F32(_))
    }

    /// The element at `index` in SI, or `None` if there is no such element.
    pub fn value(&self, index: &[usize]) -> Option<f64> {
        let inside = index.len() == self.rank && index.iter().zip(self.shape()).all(|(i, n)| i < n);
        inside.then(|| self.get(index))
    }

    /// One element in SI.
    #[inline]
    pub(crate) fn get(&self, index: &[usize]) -> f64 {
        typed!(Shared, self.storage, data => data[self.position(index)].double()) * self.scale
    }

    /// The largest SI magnitude. Refuses NaN, and magnitudes above `limit`, with their index.
    pub(crate) fn peak<T: Real>(&self, name: &'static str, limit: f64) -> Result<T> {
        let view = self.raised(4);
        let (reader, limit) = (view.reader::<T>(1.0), T::of(limit).min(T::HUGE));
        let [a, b, c, d] = view.extents;
        let (mut peak, mut chunk) = (T::ZERO, [T::ZERO; 32]);
        for line in 0..a * b * c {
            for start in (0..d).step_by(chunk.len()) {
                let mut index = [line / (b * c), line / c % b, line % c, start];
                let values = &mut chunk[..(d - start).min(32)];
                reader.line(&index, values);
                if let Some(bad) = values.iter().position(|value| !value.abs().at_most(limit)) {
                    index[3] += bad;
                    return Err(Error::bad_element(
                        name,
                        &index[4 - self.rank..],
                        view.get(&index),
                    ));
                }
                peak = values.iter().fold(peak, |peak, value| peak.max(value.abs()));
            }
        }
        Ok(peak)
    }
}

impl Error {
    /// The error for an element that is not finite, or is too large to work with.
    pub(crate) fn bad_element(name: &'static str, index: &[usize], value: f64) -> Self {
        let error = if value.is_finite() {
            Error::new(
                ErrorKind::OutOfRange,
                name,
                "that is too large to work with; check its unit",
            )
        } else {
            Error::new(ErrorKind::NotFinite, name, "replace it with a finite value")
        };
        error.at(index, value)
    }
}

fn largest<E: Sealed>(_: Reach<'_, Cell<E>>) -> f64 {
    E::LARGEST
}

impl ArrayMut<'_> {
    /// The view, which must have `shape` and hold `f64` or `f32`.
    pub(crate) fn reals(self, name: &'static str, shape: &[usize]) -> Result<Self> {
        let real = matches!(self.storage, Cells::F64(_) | Cells::F32(_));
        ensure(real, ErrorKind::BadArray, name, "this output must hold f64 or f32")?;
        self.shaped(name, shape)
    }

    /// The two components of a deflection, and their common frame.
    pub(crate) fn pair([x, y]: [Self; 2]) -> Result<([Self; 2], Frame)> {
        let (_, frame) = x.image("deflection_x")?;
        Ok((
            [x.reals("deflection_x", &frame.shape())?, y.reals("deflection_y", &frame.shape())?],
            frame,
        ))
    }

    /// The view, which must hold plain counts.
    pub(crate) fn counts(self, name: &'static str) -> Result<Self> {
        ensure(self.scale == 1.0, ErrorKind::BadArray, name, "counts take a scale of 1")?;
        Ok(self)
    }

    /// Refuses an output whose type cannot hold SI values up to `peak`.
    pub(crate) fn holds(&self, name: &'static str, peak: f64) -> Result<()> {
        let fits = (peak / self.scale).abs() <= typed!(Cells, self.storage, data => largest(data));
        let remedy = "the result overflows its element type; use f64 or a larger scale";
        ensure(fits, ErrorKind::OutOfRange, name, remedy)
    }

    /// One element in SI.
    pub(crate) fn get(&self, index: &[usize]) -> f64 {
        typed!(Cells, self.storage, data => data[self.position(index)].get().double()) * self.scale
    }

    /// The largest SI magnitude of a table that is also an input. See [`Array::peak`].
    pub(crate) fn peak(&self, name: &'static str, limit: f64) -> Result<f64> {
        let mut indices = Frame { rows: self.extents[0], columns: self.extents[1] }.indices();
        indices.try_fold(0.0, |peak: f64, index| match self.get(&index) {
            value if value.abs() <= limit => Ok(peak.max(value.abs())),
            value => Err(Error::bad_element(name, &index, value)),
        })
    }

    /// Stores one SI value.
    pub(crate) fn set(&self, index: &[usize], value: f64) {
        let (at, value) = (self.position(index), value / self.scale);
        typed!(Cells, self.storage, data => data[at].set(Sealed::from_double(value)));
    }

    /// The multiplier that [`Self::put`] needs to store values times `factor`.
    pub(crate) fn multiplier<T: Real>(&self, factor: f64) -> Multiplier<T> {
        let exact = factor / self.scale;
        let moderate = !T::IS_SINGLE || (1e-30..=1e30).contains(&exact.abs());
        if moderate { Multiplier::Working(T::of(exact)) } else { Multiplier::Wide(exact) }
    }

    /// Stores `line` along the last axis that `start` indexes.
    pub(crate) fn put<T: Real>(&self, start: &[usize], line: &[T], multiplier: Multiplier<T>) {
        let (first, stride) = (self.position(start), self.strides[start.len() - 1]);
        let at = |i: usize| first.wrapping_add_signed(i as isize * stride);
        typed!(Cells, self.storage, data => match multiplier {
            Multiplier::Working(factor) if stride == 1 => {
                for (cell, &value) in data[first..first + line.len()].iter().zip(line) {
                    cell.set(from_real(value * factor));
                }
            }
            Multiplier::Working(factor) => {
                for (i, &value) in line.iter().enumerate() {
                    data[at(i)].set(from_real(value * factor));
                }
            }
            Multiplier::Wide(factor) => {
                for (i, &value) in line.iter().enumerate() {
                    data[at(i)].set(from_real(value.double() * factor));
                }
            }
        });
    }

    /// Stores a whole image, times `factor`.
    pub(crate) fn put_all<T: Real>(&self, frame: Frame, image: &[T], factor: f64) {
        let (view, multiplier) = (self.raised(2), self.multiplier(factor));
        for (row, line) in image.chunks_exact(frame.columns).take(frame.rows).enumerate() {
            view.put(&[row, 0], line, multiplier);
        }
    }

    /// Adds one count to each `[row, column]` of an image; returns how many met a full pixel.
    #[inline]
    pub(crate) fn increment(&self, pixels: impl Iterator<Item = [usize; 2]>) -> u64 {
        let mut lost = 0;
        typed!(Cells, self.storage, data => for pixel in pixels {
            let cell = &data[self.position(&pixel)];
            match cell.get().incremented() {
                Some(count) => cell.set(count),
                None => lost += 1,
            }
        });
        lost
    }
}

/// A unit conversion, kept in `f64` only where the working precision cannot hold it.
#[derive(Clone, Copy)]
pub(crate) enum Multiplier<T> {
    Working(T),
    Wide(f64),
}
