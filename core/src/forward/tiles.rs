//! Sharing particles among tiles, so that neighbours in index are neighbours in space.
//!
//! The particles of a run are split between two halves of the tiles by a binomial draw, and so on
//! down. The positions are then exactly those of independent particles, sorted by tile, and any
//! range of indices can be found without visiting the rest.

use crate::error::{Error, ErrorKind, Result, check};
use crate::numeric::deviates::binomial;
use crate::numeric::random::{Key, Purpose};
use core::ops::Range;

/// The most particles in one run.
pub const MAX_PROTONS: u64 = 1_000_000_000_000_000;

/// Refuses a range that is not part of a run of `protons`.
pub(super) fn check_range(protons: u64, range: &Range<u64>) -> Result<()> {
    check::within("protons", protons as f64, 1.0..=MAX_PROTONS as f64, "give from 1 to 1e15")?;
    if range.start <= range.end && range.end <= protons {
        return Ok(());
    }
    let remedy = "the range must lie within the run's protons";
    Err(Error::new(ErrorKind::BadValue, "the end of the range", remedy)
        .with_value(range.end as f64))
}

pub(super) struct Tiles<'a> {
    pub seed: u64,
    /// The total weight of the tiles before a given one.
    pub before: &'a dyn Fn(usize) -> f64,
    /// The particles to visit.
    pub wanted: Range<u64>,
}

impl Tiles<'_> {
    /// Calls `visit` in order with each of `tiles` and its wanted particles, out of `particles`.
    pub fn share(
        &self,
        tiles: Range<usize>,
        particles: Range<u64>,
        visit: &mut dyn FnMut(usize, Range<u64>),
    ) {
        let own = particles.start.max(self.wanted.start)..particles.end.min(self.wanted.end);
        if own.is_empty() {
            return;
        }
        if tiles.len() == 1 {
            return visit(tiles.start, own);
        }
        let middle = tiles.start.midpoint(tiles.end);
        let [low, between, high] = [tiles.start, middle, tiles.end].map(self.before);
        let mut stream = Key(self.seed, Purpose::Tiles).stream(middle as u64);
        let share = ((between - low) / (high - low)).clamp(0.0, 1.0);
        let split = particles.start + binomial(&mut stream, particles.end - particles.start, share);
        self.share(tiles.start..middle, particles.start..split, visit);
        self.share(middle..tiles.end, split..particles.end, visit);
    }
}
