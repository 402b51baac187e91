//! Sizing and carving the caller's workspace.
//!
//! Every job has a [`Need`] that lists what it takes from its [`Arena`].

use crate::error::{Error, ErrorKind, Result};
use crate::numeric::Precision;
use bytemuck::Pod;

/// Each block starts on a cache line, which also suits the widest vector.
pub(crate) const ALIGN: usize = 64;

/// A count of bytes that saturates instead of overflowing.
#[derive(Clone, Copy)]
pub(crate) struct Need(usize);

impl Need {
    pub const NONE: Self = Self(0);

    /// Adds one block of `count` items of `size` bytes.
    pub const fn block(self, count: usize, size: usize) -> Self {
        let padded = count.saturating_mul(size).div_ceil(ALIGN).saturating_mul(ALIGN);
        Self(self.0.saturating_add(padded))
    }

    /// Adds `blocks` blocks of `count` reals each.
    pub const fn reals(self, blocks: usize, count: usize, precision: Precision) -> Self {
        let one = Self::NONE.block(count, precision.bytes());
        Self(self.0.saturating_add(one.0.saturating_mul(blocks)))
    }

    /// Adds the workspace of another job, as its size query gives it.
    pub const fn job(self, bytes: usize) -> Self {
        self.block(bytes, 1)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    pub const fn times(self, count: usize) -> Self {
        Self(self.0.saturating_mul(count))
    }

    /// Room for either, when they are used one after the other.
    pub const fn or(self, other: Self) -> Self {
        if self.0 > other.0 { self } else { other }
    }

    /// The bytes taken from an aligned arena.
    pub const fn aligned(self) -> usize {
        self.0
    }

    /// The bytes to ask of a caller, whose buffer may start anywhere.
    pub const fn bytes(self) -> Result<usize> {
        if self.0 > isize::MAX as usize - ALIGN {
            let remedy = "its size overflows this machine's address space; use a smaller problem";
            return Err(Error::new(ErrorKind::TooLarge, "workspace", remedy));
        }
        Ok(self.0 + ALIGN)
    }
}

/// The bytes before the first aligned address in `bytes`.
pub(crate) fn padding(bytes: &[u8]) -> usize {
    bytes.as_ptr().addr().wrapping_neg() % ALIGN
}

/// Hands out aligned blocks of a workspace.
pub(crate) struct Arena<'w>(&'w mut [u8]);

impl<'w> Arena<'w> {
    /// Refuses a workspace that is shorter than `need`.
    pub fn new(workspace: &'w mut [u8], need: Need) -> Result<Self> {
        let bytes = need.bytes()?;
        if workspace.len() < bytes {
            return Err(Error::short(workspace.len(), bytes));
        }
        let start = padding(workspace);
        Ok(Self(&mut workspace[start..start + need.0]))
    }

    /// An arena over bytes that are already aligned.
    pub fn aligned(bytes: &'w mut [u8]) -> Self {
        Self(bytes)
    }

    /// The next block, with whatever it held before.
    pub fn take<T: Pod>(&mut self, count: usize) -> &'w mut [T] {
        let bytes = count * size_of::<T>();
        let (block, rest) =
            core::mem::take(&mut self.0).split_at_mut(bytes.next_multiple_of(ALIGN));
        self.0 = rest;
        bytemuck::cast_slice_mut(&mut block[..bytes])
    }

    /// The next `N` blocks of `count` items each.
    pub fn several<T: Pod, const N: usize>(&mut self, count: usize) -> [&'w mut [T]; N] {
        core::array::from_fn(|_| self.take(count))
    }

    /// The next bytes, as an arena of their own.
    pub fn part(&mut self, need: Need) -> Self {
        Self(self.take(need.0))
    }

    /// The bytes that are left.
    pub fn room(&self) -> usize {
        self.0.len()
    }

    /// Lends all that is left; it is free again when the loan ends.
    pub fn lend(&mut self) -> Arena<'_> {
        Arena(self.0)
    }

    /// Lends it as arenas of `need` each, as many as fit.
    pub fn parts(&mut self, need: Need) -> impl ExactSizeIterator<Item = Arena<'_>> {
        self.0.chunks_exact_mut(need.0.max(ALIGN)).map(Arena)
    }

    /// Lends all that is left as the workspace of another job.
    pub fn rest(&mut self) -> &mut [u8] {
        self.0
    }
}

/// A hash in which any change to one word shows.
pub(crate) fn checksum(seed: u64, bytes: &[u8]) -> u64 {
    let mix =
        |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    let mut lanes = [seed; 8];
    for block in bytes.as_chunks::<8>().0.chunks(8) {
        for (lane, &word) in lanes.iter_mut().zip(block) {
            *lane = mix(*lane, u64::from_le_bytes(word));
        }
    }
    lanes.into_iter().fold(0, mix)
}
