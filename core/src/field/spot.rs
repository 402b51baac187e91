//! Finding points among the samples of any grid.

use super::part::{BLOCKS, CYLINDRICAL, Part};
use crate::numeric::Real;
use crate::numeric::simd::{MAX_LANES, Vector};

/// Where some points lie in a grid.
#[derive(Clone, Copy)]
pub(crate) struct Spot<V> {
    pub cell: [V; 3],
    /// How far into the cell; beyond 0 and 1 the field is extrapolated.
    pub part: [V; 3],
    /// 1 where the grid has samples, and otherwise 0.
    pub weight: V,
    /// cos θ and sin θ.
    pub turn: [V; 2],
}

/// A grid's [layout](super::layout), ready for use.
#[derive(Clone, Copy)]
pub(super) struct Finder<'s, T> {
    table: &'s [T],
    is_cylindrical: bool,
    has_blocks: bool,
    /// The cells along each axis, of the grid or of a block, and the last of them.
    cells: [T; 3],
    last_cell: [T; 3],
    margin: T,
    counts: [T; 3],
    bore: T,
}

#[inline(always)]
fn look_up<T: Real, V: Vector<T>>(table: &[T], entry: V) -> [V; 4] {
    let mut indices = [0; MAX_LANES];
    for (index, entry) in indices.iter_mut().zip(entry.lanes()) {
        *index = 4 * entry.whole();
    }
    V::gather_fours(table, &indices, 0)
}

impl<'s, T: Real> Finder<'s, T> {
    pub fn new(part: &Part, table: &'s [T]) -> Self {
        let nodes = [
            part.nodes[0].into(),
            part.nodes[1].into(),
            table.first().map_or(2.0, |planes| planes.double()),
        ];
        Self {
            table,
            is_cylindrical: part.is(CYLINDRICAL),
            has_blocks: part.is(BLOCKS),
            cells: nodes.map(|nodes| T::of(nodes + f64::from(part.cell_centred) - 1.0)),
            last_cell: nodes.map(|nodes| T::of((nodes - 2.0).max(0.0))),
            margin: T::of(0.5 * f64::from(part.cell_centred)),
            counts: part.counts().map(T::of),
            bore: T::of(part.bore()),
        }
    }

    /// Replaces places in the grid by places in their blocks. Returns the blocks, counted from 1.
    #[inline(always)]
    fn descend<V: Vector<T>>(&self, places: &mut [V; 3]) -> V {
        let (fineness, mut entry, mut rests) = (self.table[1], V::zero(), [V::zero(); 3]);
        for axis in (0..if self.is_cylindrical { 2 } else { 3 }).rev() {
            places[axis] = places[axis] * V::splat(self.counts[axis]);
            let place = places[axis] * V::splat(fineness);
            rests[axis] = place - place.floor();
            entry = entry.mul_add(V::splat(self.counts[axis] * fineness), place.floor());
        }
        entry = entry + V::one();
        loop {
            let [block, scale, ..] = look_up(self.table, entry);
            let is_branch = block.less(V::zero());
            if !V::any(is_branch) {
                for place in places {
                    *place = *place * scale - (*place * scale).floor();
                }
                return block;
            }
            let mut child = V::zero();
            for rest in rests.iter_mut().rev() {
                let side = (*rest + *rest).floor();
                (child, *rest) = (child + child + side, *rest + *rest - side);
            }
            entry = V::select(is_branch, child - block, entry);
        }
    }

    /// `own` runs from −½ to ½ across the box.
    #[inline(always)]
    pub fn find<V: Vector<T>>(&self, own @ [x, y, z]: [V; 3]) -> Spot<V> {
        let (half, one) = (V::of(0.5), V::one());
        let mut spot = Spot {
            cell: [V::zero(); 3],
            part: [V::zero(); 3],
            weight: one,
            turn: [one, V::zero()],
        };
        let mut places = [own[0] + half, own[1] + half, own[2] + half];
        if self.is_cylindrical {
            let x = V::select(x.abs().less(V::of(1e-12)), V::of(1e-12), x);
            let radius = x.mul_add(x, y * y).sqrt();
            let (inverse, place) = (
                one / radius,
                (radius + radius - V::splat(self.bore)) * V::splat(T::ONE / (T::ONE - self.bore)),
            );
            (spot.turn, spot.weight) = (
                [x * inverse, y * inverse],
                one.only(V::zero().at_most(place) & place.at_most(V::of(1.000_001))),
            );
            places = [place, z + half, V::zero()];
        }
        for place in &mut places {
            *place = place.max(V::zero()).min(V::splat(T::ONE - T::of(4.0) * T::EPSILON));
        }
        let block = if self.has_blocks { self.descend(&mut places) } else { one };
        let mut first = T::ONE;
        for (axis, place) in
            places.into_iter().enumerate().take(if self.is_cylindrical { 2 } else { 3 })
        {
            let index = if self.has_blocks || self.counts[axis] == T::ZERO {
                place.mul_add(V::splat(self.cells[axis]), -V::splat(self.margin))
            } else {
                let [at, node, below, above] = look_up(
                    self.table,
                    (place * V::splat(self.counts[axis])).floor() + V::splat(first),
                );
                first += self.counts[axis];
                (place - at).mul_add(V::select(place.less(at), below, above), node)
            };
            spot.cell[axis] = index.max(V::zero()).min(V::splat(self.last_cell[axis])).floor();
            spot.part[axis] = index - spot.cell[axis];
        }
        if self.has_blocks {
            spot.weight = spot.weight.only(V::zero().less(block));
            spot.cell[2] =
                (block - one).max(V::zero()).mul_add(V::splat(self.table[0]), spot.cell[2]);
        }
        spot
    }
}
