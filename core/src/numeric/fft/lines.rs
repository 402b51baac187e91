//! Moving lines between an array and the lanes of a scratch line.

use super::butterfly::Pair;
use crate::numeric::Real;
use crate::numeric::simd::{MAX_LANES, Vector, prefetch};

/// How many points ahead to fetch lines that run across rows.
const FETCH_AHEAD: usize = 16;

/// Parallel lines in an array of reals.
#[derive(Clone, Copy)]
pub(crate) struct Lines {
    /// Reals in each line.
    pub length: usize,
    pub count: usize,
    /// The distance between rows.
    pub pitch: usize,
    /// Whether each line is a row; otherwise each is a column.
    pub rows: bool,
}

impl Lines {
    pub fn rows(count: usize, length: usize) -> Self {
        Self { length, count, pitch: length, rows: true }
    }

    pub fn columns(length: usize, count: usize) -> Self {
        Self { length, count, pitch: count, rows: false }
    }

    /// Calls `put(i, v)` with element `i` of the lines from `first` on; lanes without a line are zero.
    #[inline(always)]
    pub fn gather<T: Real, V: Vector<T>>(
        self,
        data: &[T],
        first: usize,
        mut put: impl FnMut(usize, V),
    ) {
        let lanes = self.count.saturating_sub(first).min(V::LANES);
        if lanes == 0 {
            for i in 0..self.length {
                put(i, V::zero());
            }
        } else if self.rows {
            for start in (0..self.length).step_by(V::LANES) {
                let width = (self.length - start).min(V::LANES);
                let mut square = [V::zero(); MAX_LANES];
                if width == V::LANES && lanes == V::LANES {
                    for (lane, row) in square[..V::LANES].iter_mut().enumerate() {
                        let at = (first + lane) * self.pitch + start;
                        prefetch(data, at + 4 * V::LANES);
                        *row = V::load(&data[at..][..V::LANES]);
                    }
                    V::transpose(&mut square);
                    for (i, &column) in square[..V::LANES].iter().enumerate() {
                        put(start + i, column);
                    }
                    continue;
                }
                let mut square = [V::zero(); MAX_LANES];
                for (lane, row) in square[..lanes].iter_mut().enumerate() {
                    *row = V::load(&data[(first + lane) * self.pitch + start..][..width]);
                }
                V::transpose(&mut square);
                for (i, &column) in square[..width].iter().enumerate() {
                    put(start + i, column);
                }
            }
        } else {
            for i in 0..self.length {
                prefetch(data, (i + FETCH_AHEAD) * self.pitch + first);
                put(i, V::load(&data[i * self.pitch + first..][..lanes]));
            }
        }
    }

    /// Stores `get(i)` as element `i` of the lines from `first` on.
    #[inline(always)]
    pub fn scatter<T: Real, V: Vector<T>>(
        self,
        data: &mut [T],
        first: usize,
        get: impl Fn(usize) -> V,
    ) {
        let lanes = self.count.saturating_sub(first).min(V::LANES);
        if lanes == 0 {
            return;
        }
        if !self.rows {
            for i in 0..self.length {
                prefetch(data, (i + FETCH_AHEAD) * self.pitch + first);
                get(i).store(&mut data[i * self.pitch + first..][..lanes]);
            }
            return;
        }
        for start in (0..self.length).step_by(V::LANES) {
            let width = (self.length - start).min(V::LANES);
            if width == V::LANES && lanes == V::LANES {
                let mut square = [V::zero(); MAX_LANES];
                for (i, column) in square[..V::LANES].iter_mut().enumerate() {
                    *column = get(start + i);
                }
                V::transpose(&mut square);
                for (lane, row) in square[..V::LANES].iter().enumerate() {
                    row.store(&mut data[(first + lane) * self.pitch + start..][..V::LANES]);
                }
                continue;
            }
            let mut square = [V::zero(); MAX_LANES];
            for (i, column) in square[..width].iter_mut().enumerate() {
                *column = get(start + i);
            }
            V::transpose(&mut square);
            for (lane, row) in square[..lanes].iter().enumerate() {
                row.store(&mut data[(first + lane) * self.pitch + start..][..width]);
            }
        }
    }

    /// Loads part `part` of each point `places[i]` of a scratch line.
    #[inline(always)]
    pub fn load<T: Real, V: Vector<T>>(
        self,
        data: &[T],
        first: usize,
        line: &mut [Pair<V>],
        places: &[u32],
        part: usize,
    ) {
        self.gather(
            data,
            first,
            #[inline(always)]
            |i, value| line[places[i] as usize][part] = value,
        );
    }

    /// The reverse of [`Self::load`].
    #[inline(always)]
    pub fn store<T: Real, V: Vector<T>>(
        self,
        data: &mut [T],
        first: usize,
        line: &[Pair<V>],
        places: &[u32],
        part: usize,
    ) {
        self.scatter(
            data,
            first,
            #[inline(always)]
            |i| line[places[i] as usize][part],
        );
    }
}
