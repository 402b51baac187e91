//! A transform of any length, on several lines at once.
//!
//! Smooth lengths go straight to [`Radix`]. Other lengths become a cyclic convolution of a
//! smooth length: Rader's where the length is a prime just above a smooth number, and
//! Bluestein's otherwise.

use super::butterfly::{Pair, add, crossed, sub, swapped, times};
use super::radix::{Radix, is_smooth};
use crate::array::workspace::{Arena, Need};
use crate::numeric::math::turn;
use crate::numeric::simd::{Pack, Vector};
use crate::numeric::{Precision, Real};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Direct,
    Rader,
    Bluestein,
}

/// The method for `length`, and the smooth length that it transforms.
const fn method(length: usize) -> (Method, usize) {
    if is_smooth(length) {
        return (Method::Direct, length);
    }
    let mut divisor = 2;
    while divisor * divisor <= length && !length.is_multiple_of(divisor) {
        divisor += 1;
    }
    if divisor * divisor > length && is_smooth(length - 1) {
        return (Method::Rader, length - 1);
    }
    let mut padded = (2 * length - 1).next_multiple_of(8);
    while !is_smooth(padded) {
        padded += 8;
    }
    (Method::Bluestein, padded)
}

/// The tables for one length.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'w, T> {
    method: Method,
    radix: Radix<'w, T>,
    /// Where in a line sample `j` belongs.
    pub samples: &'w [u32],
    /// Where in a line frequency `k` belongs.
    pub frequencies: &'w [u32],
    /// exp(−iπk / 2n) for k up to n/2, for the cosine transform.
    shifts: &'w [Pair<T>],
    /// Bluestein's exp(−iπj² / n).
    chirp: &'w [Pair<T>],
    /// The transform of the convolution's kernel, scrambled and normalised.
    kernel: &'w [Pair<T>],
}

/// The points that a line of `length` needs room for.
pub(super) const fn room(length: usize) -> usize {
    let (_, smooth) = method(length);
    if smooth > length { smooth } else { length }
}

/// What [`Plan::new`] takes.
pub(super) const fn need(length: usize, precision: Precision) -> Need {
    let (method, smooth) = method(length);
    let tables = Need::NONE.reals(2, length, Precision::F32).reals(1, length + 2, precision);
    match method {
        Method::Direct => tables.reals(1, 2 * smooth, precision),
        _ => tables.reals(2, 2 * smooth, precision).reals(1, 2 * length, precision),
    }
}

fn unit_root<T: Real>(part: usize, whole: usize) -> Pair<T> {
    let (cos, sin) = turn::<T>(part, whole);
    [cos, -sin]
}

/// The powers of `base` modulo `prime`, from the zeroth.
fn powers(base: usize, prime: usize) -> impl Iterator<Item = usize> {
    core::iter::successors(Some(1), move |&power| {
        Some((power as u64 * base as u64 % prime as u64) as usize)
    })
}

impl<'w, T: Real> Plan<'w, T> {
    pub fn new(length: usize, arena: &mut Arena<'w>) -> Self {
        let (method, smooth) = method(length);
        let radix = Radix::new(smooth, arena);
        let [samples, frequencies] = arena.several::<u32, 2>(length);
        let shifts = arena.take::<Pair<T>>(length / 2 + 1);
        for (k, shift) in shifts.iter_mut().enumerate() {
            *shift = unit_root(k, 4 * length);
        }
        for j in 0..length {
            (samples[j], frequencies[j]) = (j as u32, j as u32);
        }
        if method == Method::Direct {
            radix.order(frequencies);
            return Self { method, radix, samples, frequencies, shifts, chirp: &[], kernel: &[] };
        }
        let (chirp, kernel) = (arena.take::<Pair<T>>(length), arena.take::<Pair<T>>(smooth));
        if method == Method::Rader {
            // With a generator g, sample g^p sits at p and frequency g^−q at q; zero comes last.
            let generates = |&g: &usize| powers(g, length).take(smooth).skip(1).all(|p| p != 1);
            let generator = (2..length).find(generates).unwrap_or(1);
            (samples[0], frequencies[0]) = (smooth as u32, smooth as u32);
            for (p, power) in powers(generator, length).take(smooth).enumerate() {
                let q = (smooth - p) % smooth;
                (samples[power], frequencies[power]) = (p as u32, q as u32);
                kernel[q] = unit_root(power, length);
            }
        } else {
            kernel.fill([T::ZERO; 2]);
            for (j, value) in chirp.iter_mut().enumerate() {
                *value = unit_root(((j as u64).pow(2) % (2 * length as u64)) as usize, 2 * length);
                kernel[j] = [value[0], -value[1]];
                kernel[(smooth - j) % smooth] = kernel[j];
            }
        }
        radix.split::<Pack<T, 1>>(bytemuck::cast_slice_mut(kernel));
        kernel.as_flattened_mut().iter_mut().for_each(|part| *part = *part / T::count(smooth));
        Self { method, radix, samples, frequencies, shifts, chirp, kernel }
    }

    pub fn length(&self) -> usize {
        self.samples.len()
    }

    /// The points that a line needs room for.
    pub fn room(&self) -> usize {
        self.length().max(self.radix.length())
    }

    /// The forward transform, from the `samples` places to the `frequencies` places.
    pub fn forward<V: Vector<T>>(&self, line: &mut [Pair<V>]) {
        match self.method {
            Method::Direct => self.radix.split(line),
            _ => self.convolve(line, false),
        }
    }

    /// The forward transform, from the `frequencies` places to the `samples` places.
    /// Between two swaps of the parts it undoes [`Self::forward`], times the length.
    pub fn backward<V: Vector<T>>(&self, line: &mut [Pair<V>]) {
        match self.method {
            Method::Direct => self.radix.merge(line),
            _ => self.convolve(line, true),
        }
    }

    fn convolve<V: Vector<T>>(&self, line: &mut [Pair<V>], backward: bool) {
        V::enter(
            #[inline(always)]
            || {
                let (length, smooth) = (self.length(), self.radix.length());
                let rader = self.method == Method::Rader;
                // Rader's two orders are each other's reverse.
                if rader && backward {
                    line[1..smooth].reverse();
                } else if !rader {
                    for (point, &chirp) in line.iter_mut().zip(self.chirp) {
                        *point = times(*point, chirp);
                    }
                    line[length..smooth].fill([V::zero(); 2]);
                }
                self.radix.split(line);
                let total = line[0];
                for (point, &kernel) in line.iter_mut().zip(self.kernel) {
                    *point = swapped(times(*point, kernel));
                }
                if rader {
                    line[0] = add(line[0], swapped(line[smooth]));
                    line[smooth] = add(line[smooth], total);
                }
                self.radix.merge(line);
                if rader {
                    line[..smooth].iter_mut().for_each(|point| *point = swapped(*point));
                    if backward {
                        line[1..smooth].reverse();
                    }
                } else {
                    for (point, &chirp) in line.iter_mut().zip(self.chirp) {
                        *point = times(swapped(*point), chirp);
                    }
                }
            },
        );
    }

    /// Where sample `j` of a cosine transform belongs: evens rise, then odds fall (Makhoul, 1980).
    #[inline(always)]
    pub fn cosine_sample(&self, j: usize) -> usize {
        self.samples[if j.is_multiple_of(2) { j / 2 } else { self.length() - 1 - j / 2 }] as usize
    }

    /// The type-II cosine transform of the real parts and, apart, of the imaginary parts.
    #[inline(always)]
    pub fn cosine<V: Vector<T>>(&self, line: &mut [Pair<V>]) {
        self.forward(line);
        let first = self.frequencies[0] as usize;
        line[first] = add(line[first], line[first]);
        for (k, &shift) in self.shifts.iter().enumerate().skip(1) {
            let (low, high) = self.mirrored(k);
            let (a, b) = (times(line[low], shift), times(line[high], [shift[0], -shift[1]]));
            let difference = sub(a, b);
            line[high] = [-difference[1], difference[0]];
            line[low] = add(a, b);
        }
    }

    /// Undoes [`Self::cosine`], times twice the length, and exchanges the two parts.
    #[inline(always)]
    pub fn inverse_cosine<V: Vector<T>>(&self, line: &mut [Pair<V>]) {
        let first = self.frequencies[0] as usize;
        line[first] = swapped(line[first]);
        for (k, &shift) in self.shifts.iter().enumerate().skip(1) {
            let (low, high) = self.mirrored(k);
            let (a, b) = crossed(line[low], line[high]);
            line[high] = swapped(times(b, shift));
            line[low] = swapped(times(a, [shift[0], -shift[1]]));
        }
        self.backward(line);
    }

    /// The places of frequencies `k` and `−k`.
    #[inline(always)]
    pub fn mirrored(&self, k: usize) -> (usize, usize) {
        let negative = if k == 0 { 0 } else { self.length() - k };
        (self.frequencies[k] as usize, self.frequencies[negative] as usize)
    }
}
