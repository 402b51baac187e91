//! Particles that step together, so that they share the field's nodes while those are in cache.

use crate::array::workspace::Arena;
use crate::field::MAX_FIELDS;
use crate::numeric::Real;
use crate::numeric::simd::Vector;
use crate::setup::Fate;

pub(super) const BATCH: usize = 256;
/// The rows that [`Batch::new`] takes.
pub(super) const ROWS: usize = 22 + MAX_FIELDS;

/// One value for each particle.
pub(super) type Row<T> = [T; BATCH];

/// The status of a particle that has not met its fate. Others hold their [`Fate`]'s value.
pub(super) const FLYING: f64 = -1.0;

/// Lengths and momenta are in the units of the [`Course`](super::course::Course).
pub(super) struct Batch<'w, T> {
    /// The index of the first particle.
    pub first: u64,
    pub count: usize,
    /// Each particle's tile; after launch, where its line of flight meets the mid-plane.
    pub origin: &'w mut [Row<T>; 2],
    pub position: &'w mut [Row<T>; 3],
    pub momentum: &'w mut [Row<T>; 3],
    /// The impulse gathered along a straight ray, or [the matter](super::collide) along a true one.
    pub impulse: &'w mut [Row<T>; 3],
    /// The first slopes against the axis; after landing, their changes.
    pub bend: &'w mut [Row<T>; 2],
    /// After landing, x and y on the detector.
    pub hit: &'w mut [Row<T>; 2],
    /// After landing, the kinetic energy over the set-up's.
    pub energy: &'w mut Row<T>,
    /// Half of the step: a drift is this times the momentum, or with E times the velocity.
    pub half: &'w mut Row<T>,
    /// Steps that can be taken before any surface is near.
    pub clear: &'w mut Row<T>,
    /// Which side of the aperture's plane it is on, as ±1.
    pub side: &'w mut Row<T>,
    pub status: &'w mut Row<T>,
    /// For each field, 1 inside its box and 0 outside.
    pub inside: &'w mut [Row<T>; MAX_FIELDS],
}

impl<'w, T: Real> Batch<'w, T> {
    pub fn new(arena: &mut Arena<'w>, first: u64) -> Self {
        fn rows<'w, T: Real, const N: usize>(arena: &mut Arena<'w>) -> &'w mut [Row<T>; N] {
            let rows = &mut arena.take::<[Row<T>; N]>(1)[0];
            rows.as_flattened_mut().fill(T::ZERO);
            rows
        }
        let [energy, half, clear, side, status] = rows::<T, 5>(arena).each_mut();
        let (position, momentum, impulse) = (rows(arena), rows(arena), rows(arena));
        let (origin, bend, hit, inside) = (rows(arena), rows(arena), rows(arena), rows(arena));
        Self {
            first,
            count: 0,
            origin,
            position,
            momentum,
            impulse,
            bend,
            hit,
            energy,
            half,
            clear,
            side,
            status,
            inside,
        }
    }

    /// Adds up to `wanted` particles of one tile, and returns how many there was room for.
    pub fn add(&mut self, tile: [T; 2], wanted: u64) -> u64 {
        let added = wanted.min((BATCH - self.count) as u64) as usize;
        for (row, value) in self.origin.iter_mut().zip(tile) {
            row[self.count..][..added].fill(value);
        }
        self.count += added;
        added as u64
    }

    /// Empties the batch for the particles that follow.
    pub fn next(&mut self) {
        (self.first, self.count) = (self.first + self.count as u64, 0);
    }

    /// `Detected` stands for any particle that reached the detector's plane.
    pub fn fate(&self, slot: usize) -> Fate {
        let fates = [Fate::Detected, Fate::Blocked, Fate::TurnedBack, Fate::Stopped];
        fates.into_iter().find(|&fate| self.status[slot] == status(fate)).unwrap_or(Fate::Trapped)
    }
}

#[inline(always)]
pub(super) fn status<T: Real>(fate: Fate) -> T {
    T::integer(fate as i32)
}

/// The vector of a row that starts at `i`, a multiple of the lanes.
#[inline(always)]
pub(super) fn get<T: Real, V: Vector<T>>(row: &Row<T>, i: usize) -> V {
    V::load(&row[i % BATCH / V::LANES * V::LANES..][..V::LANES])
}

#[inline(always)]
pub(super) fn set<T: Real, V: Vector<T>>(row: &mut Row<T>, i: usize, value: V) {
    value.store(&mut row[i % BATCH / V::LANES * V::LANES..][..V::LANES]);
}

#[inline(always)]
pub(super) fn get3<T: Real, V: Vector<T>>(rows: &[Row<T>; 3], i: usize) -> [V; 3] {
    [get(&rows[0], i), get(&rows[1], i), get(&rows[2], i)]
}

#[inline(always)]
pub(super) fn set3<T: Real, V: Vector<T>>(rows: &mut [Row<T>; 3], i: usize, values: [V; 3]) {
    for (row, value) in rows.iter_mut().zip(values) {
        set(row, i, value);
    }
}

#[inline(always)]
pub(super) fn splat3<T: Real, V: Vector<T>>(values: [T; 3]) -> [V; 3] {
    [V::splat(values[0]), V::splat(values[1]), V::splat(values[2])]
}
