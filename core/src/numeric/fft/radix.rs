//! In-place transforms of lengths whose prime factors are at most 7.

use super::butterfly::{Pair, pass};
use crate::array::workspace::Arena;
use crate::numeric::Real;
use crate::numeric::math::turn;
use crate::numeric::simd::{HAS_VECTORS, Vector};

/// Blocks up to this size are finished while they are in the first-level cache.
const CACHED_BYTES: usize = 16 * 1024;

/// A padded line has under 2 × 3¹⁶ points, and only one pass is of radix 2.
const MOST_STAGES: usize = 17;

/// Whether [`Radix`] can transform `length` points.
pub(super) const fn is_smooth(mut length: usize) -> bool {
    let mut prime = 2;
    while prime <= 7 {
        if length.is_multiple_of(prime) {
            length /= prime;
        } else {
            prime += 1;
        }
    }
    length == 1
}

/// The radix of the pass that splits blocks of `length` points.
const fn radix_of(length: usize) -> usize {
    match length.trailing_zeros() {
        0 if length.is_multiple_of(7) => 7,
        0 if length.is_multiple_of(5) => 5,
        0 => 3,
        1 => 2,
        // Firmware does without the largest butterfly, to save flash.
        3 | 5.. if HAS_VECTORS => 8,
        _ => 4,
    }
}

/// One pass: it turns blocks of `radix * gap` points into blocks of `gap`.
#[derive(Clone, Copy)]
struct Stage {
    radix: usize,
    gap: usize,
}

/// The passes for `length` points, largest blocks first.
fn stages(length: usize) -> impl Iterator<Item = Stage> {
    let split = |block: usize| {
        (block > 1).then(|| Stage { radix: radix_of(block), gap: block / radix_of(block) })
    };
    core::iter::successors(split(length), move |stage| split(stage.gap))
}

/// The twiddles of a smooth length. The pass over blocks of `b` points finds its own from
/// index `length − b`.
#[derive(Clone, Copy)]
pub(super) struct Radix<'w, T> {
    twiddles: &'w [Pair<T>],
}

impl<'w, T: Real> Radix<'w, T> {
    /// Takes `length` complex numbers from the arena.
    pub fn new(length: usize, arena: &mut Arena<'w>) -> Self {
        let twiddles = arena.take::<Pair<T>>(length);
        for Stage { radix, gap } in stages(length) {
            let own = &mut twiddles[length - radix * gap..length - gap];
            for (j, group) in own.chunks_exact_mut(radix - 1).enumerate() {
                for (q, twiddle) in group.iter_mut().enumerate() {
                    let (cos, sin) = turn::<T>(j * (q + 1), radix * gap);
                    *twiddle = [cos, -sin];
                }
            }
        }
        Self { twiddles }
    }

    pub fn length(&self) -> usize {
        self.twiddles.len()
    }

    /// Writes where [`Self::split`] leaves each frequency.
    pub fn order(&self, places: &mut [u32]) {
        places[0] = 0;
        let mut known = 1;
        for Stage { radix, gap } in stages(self.length()) {
            for k in known..known * radix {
                places[k] = places[k - known] + gap as u32;
            }
            known *= radix;
        }
    }

    /// The forward transform from natural to scrambled order.
    pub fn split<V: Vector<T>>(&self, line: &mut [Pair<V>]) {
        self.run::<V, true>(line);
    }

    /// The forward transform from scrambled to natural order.
    pub fn merge<V: Vector<T>>(&self, line: &mut [Pair<V>]) {
        self.run::<V, false>(line);
    }

    /// Visits the passes depth first, so that small blocks stay in cache.
    #[inline(never)]
    fn run<V: Vector<T>, const SPLIT: bool>(&self, line: &mut [Pair<V>]) {
        let length = self.length();
        let (mut radices, mut gaps) = ([0u8; MOST_STAGES], [0u32; MOST_STAGES]);
        let (mut count, mut cached) = (0, length);
        for stage in stages(length) {
            (radices[count], gaps[count]) = (stage.radix as u8, stage.gap as u32);
            count += 1;
            if cached * size_of::<Pair<V>>() > CACHED_BYTES {
                cached = stage.gap;
            }
        }
        for start in (0..length).step_by(cached) {
            for i in 0..count {
                let stage = if SPLIT { i } else { count - 1 - i };
                let (radix, gap) = (usize::from(radices[stage]), gaps[stage] as usize);
                let span = cached.max(radix * gap);
                let edge = if SPLIT { start } else { start + cached };
                if span > cached && !edge.is_multiple_of(span) {
                    continue;
                }
                let blocks = &mut line[if SPLIT { edge } else { edge - span }..][..span];
                let twiddles = &self.twiddles[length - radix * gap..];
                match radix {
                    2 => enter::<T, V, 2, SPLIT>(blocks, gap, twiddles),
                    3 => enter::<T, V, 3, SPLIT>(blocks, gap, twiddles),
                    4 => enter::<T, V, 4, SPLIT>(blocks, gap, twiddles),
                    5 => enter::<T, V, 5, SPLIT>(blocks, gap, twiddles),
                    8 if HAS_VECTORS => enter::<T, V, 8, SPLIT>(blocks, gap, twiddles),
                    _ => enter::<T, V, 7, SPLIT>(blocks, gap, twiddles),
                }
            }
        }
    }
}

/// One pass, as a function of its own.
#[inline(always)]
fn enter<T: Real, V: Vector<T>, const RADIX: usize, const SPLIT: bool>(
    blocks: &mut [Pair<V>],
    gap: usize,
    twiddles: &[Pair<T>],
) {
    V::enter(
        #[inline(always)]
        || pass::<T, V, RADIX, SPLIT>(blocks, gap, twiddles),
    );
}
