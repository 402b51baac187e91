//! The value of one field at a vector of points.

use super::model::STRONGEST;
use super::part::{
    BLOCKS, COCOON, CYLINDRICAL, DENSITY, GRID, MAPPED, Part, ROPE, TABLES, UNIFORM,
};
use super::spot::{Finder, Spot};
use crate::error::{Error, ErrorKind};
use crate::numeric::Real;
use crate::numeric::math::exp;
use crate::numeric::simd::{Nodes, Place, Vector, prefetch, set_lanes};
use crate::numeric::space::{along, scale};
use core::cell::Cell;
use core::f64::consts::PI;

/// Gives B in tesla and E in volts a metre, from a field's index in the scene and a position.
pub type Function<'f> = &'f (dyn Fn(usize, [f64; 3]) -> [[f64; 3]; 2] + Sync);

/// A [`Part`] made ready for points that are measured from `origin` in units of `unit`.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'s, T> {
    pub part: &'s Part,
    /// The box's faces.
    pub low: [T; 3],
    pub high: [T; 3],
    index: usize,
    data: [&'s [T]; 4],
    function: Option<Function<'s>>,
    origin: [f64; 3],
    unit: f64,
    /// A point's own coordinates are point × scale + shift: node indices, or widths from the centre.
    scale: [T; 3],
    shift: [T; 3],
    /// The range of node indices in the box, and the last cell.
    first: T,
    last: [T; 3],
    last_cell: [T; 3],
    strides: [usize; 2],
    values: [T; 6],
    finder: Finder<'s, T>,
}

impl<'s, T: Real> Probe<'s, T> {
    pub fn new(
        (index, part): (usize, &'s Part),
        data: [&'s [T]; 4],
        function: Option<Function<'s>>,
        (origin, unit): ([f64; 3], f64),
    ) -> Self {
        let centre = [0, 1, 2].map(|axis| part.centre[axis] - origin[axis]);
        let face =
            |side: f64| [0, 1, 2].map(|axis| T::of((centre[axis] + side * part.size[axis]) / unit));
        let (widths, middle) = match part.model {
            GRID => (part.spacing(), part.nodes.map(|n| 0.5 * f64::from(n - 1))),
            MAPPED => (part.size, [0.0; 3]),
            ROPE | COCOON => ([part.values[1]; 3], [0.0; 3]),
            _ => ([unit; 3], [0.0; 3]),
        };
        let (margin, row) = (0.5 * f64::from(part.cell_centred), 3 * part.nodes[0] as usize);
        Self {
            part,
            low: face(-0.5),
            high: face(0.5),
            index,
            data,
            function,
            origin,
            unit,
            scale: widths.map(|width| T::of(unit / width)),
            shift: [0, 1, 2].map(|axis| T::of(middle[axis] - centre[axis] / widths[axis])),
            first: T::of(-margin),
            last: part.nodes.map(|n| T::of(f64::from(n) - 1.0 + margin)),
            last_cell: part.nodes.map(|n| T::of(f64::from(n) - 2.0)),
            strides: [row, row * part.nodes[1] as usize],
            values: part.values.map(T::of),
            finder: Finder::new(part, data[TABLES]),
        }
    }

    pub fn is_magnetic_grid(&self) -> bool {
        self.part.model == GRID && !self.part.has(1) && !self.part.has(DENSITY)
    }

    /// Whether it is an even grid of B and a density.
    pub fn is_dense_grid(&self) -> bool {
        self.part.model == GRID && self.part.has(0) && !self.part.has(1) && self.part.has(DENSITY)
    }

    pub fn is_grid(&self) -> bool {
        [GRID, MAPPED].contains(&self.part.model)
    }

    /// Where points lie in any grid.
    #[inline(always)]
    pub fn spot<V: Vector<T>>(&self, mut point: [V; 3]) -> Spot<V> {
        if self.part.model == GRID {
            let (cell, part) = self.cell(point);
            return Spot { cell, part, weight: V::one(), turn: [V::one(), V::zero()] };
        }
        for (axis, own) in point.iter_mut().enumerate() {
            *own = own.mul_add(V::splat(self.scale[axis]), V::splat(self.shift[axis]));
        }
        self.finder.find(point)
    }

    /// The place of a spot's cell, which serves for every kind.
    #[inline(always)]
    pub fn place<V: Vector<T>>(&self, cell: [V; 3]) -> Place<'s, T> {
        let data = self.data[if self.part.has(0) {
            0
        } else if self.part.has(1) {
            1
        } else {
            DENSITY
        }];
        V::locate(Nodes { data, strides: self.strides }, cell)
    }

    /// The sum over a cylindrical grid's higher modes.
    #[inline(always)]
    fn modes<V: Vector<T>>(&self, kind: usize, spot: &Spot<V>) -> [V; 3] {
        let (mut sum, mut phase, [cos, sin]) = ([V::zero(); 3], spot.turn, spot.turn);
        for layer in 1..self.part.nodes[2] as usize {
            let place = self.place([spot.cell[0], spot.cell[1], V::splat(T::count(layer))]);
            sum = along(
                sum,
                interpolate(&place.on(self.data[kind]), spot.part),
                phase[1 - layer % 2],
            );
            if layer % 2 == 0 {
                phase = [phase[0] * cos - phase[1] * sin, phase[1] * cos + phase[0] * sin];
            }
        }
        sum
    }

    #[inline(always)]
    fn stored<V: Vector<T>>(&self, kind: usize, place: &Place<'s, T>, spot: &Spot<V>) -> [V; 3] {
        let value = interpolate(&place.on(self.data[kind]), spot.part);
        if self.part.is(CYLINDRICAL) && !self.part.is(BLOCKS) && self.part.nodes[2] > 1 {
            return along(
                value,
                V::enter(
                    #[inline(always)]
                    || self.modes(kind, spot),
                ),
                V::one(),
            );
        }
        value
    }

    /// B (kind 0) or E (kind 1), which it must have, at a spot.
    #[inline(always)]
    pub fn vector<V: Vector<T>>(
        &self,
        kind: usize,
        place: &Place<'s, T>,
        spot: &Spot<V>,
    ) -> [V; 3] {
        let ([r, t, z], [cos, sin]) =
            (scale(self.stored(kind, place, spot), spot.weight), spot.turn);
        [r * cos - t * sin, r.mul_add(sin, t * cos), z]
    }

    /// The density, which it must have, at a spot.
    #[inline(always)]
    pub fn density<V: Vector<T>>(&self, place: &Place<'s, T>, spot: &Spot<V>) -> V {
        self.stored(DENSITY, place, spot)[0].max(V::zero()) * spot.weight
    }

    /// The same on an even grid, at what [`Self::locate`] found.
    #[inline(always)]
    pub fn density_at<V: Vector<T>>(&self, place: &Place<'s, T>, part: [V; 3]) -> V {
        interpolate(&place.on(self.data[DENSITY]), part)[0].max(V::zero())
    }

    #[inline(always)]
    fn cell<V: Vector<T>>(&self, point: [V; 3]) -> ([V; 3], [V; 3]) {
        let (mut cell, mut part) = (point, point);
        for axis in 0..3 {
            let index = point[axis].mul_add(V::splat(self.scale[axis]), V::splat(self.shift[axis]));
            let index = index.max(V::splat(self.first)).min(V::splat(self.last[axis]));
            cell[axis] = index.max(V::zero()).min(V::splat(self.last_cell[axis])).floor();
            part[axis] = index - cell[axis];
        }
        (cell, part)
    }

    /// Fetches an even grid's nodes around a point into the cache.
    #[inline(always)]
    pub fn fetch(&self, point: [T; 3]) {
        if self.part.model != GRID {
            return;
        }
        let [row, plane] = self.strides;
        let mut at = 0usize;
        for (axis, stride) in [3, row, plane].into_iter().enumerate() {
            let cell = (point[axis] * self.scale[axis] + self.shift[axis] - T::HALF).max(T::ZERO);
            at += stride * cell.min(self.last_cell[axis]).whole() as usize;
        }
        for offset in [0, row, 2 * row, plane + row] {
            prefetch(self.data[0], at + offset);
            prefetch(self.data[0], at + offset + 15);
            if self.part.has(DENSITY) {
                prefetch(self.data[DENSITY], at + offset);
                prefetch(self.data[DENSITY], at + offset + 15);
            }
        }
    }

    /// The cell of the grid's B (kind 0) or E (kind 1) that holds a point, and how far into it that is.
    #[inline(always)]
    pub fn locate<V: Vector<T>>(&self, kind: usize, point: [V; 3]) -> (Place<'s, T>, [V; 3]) {
        let (cell, part) = self.cell(point);
        (V::locate(Nodes { data: self.data[kind], strides: self.strides }, cell), part)
    }

    /// B and E in SI, where `inside`; elsewhere they are finite but meaningless. A function's
    /// bad answer is left in `fault`.
    #[inline(always)]
    pub fn at<V: Vector<T>>(
        &self,
        point: [V; 3],
        inside: V::Mask,
        fault: &Cell<Option<Error>>,
    ) -> [[V; 3]; 2] {
        let mut fields = [[V::zero(); 3]; 2];
        let mut own = point;
        for (axis, own) in own.iter_mut().enumerate() {
            *own = own.mul_add(V::splat(self.scale[axis]), V::splat(self.shift[axis])).only(inside);
        }
        let ([x, y, z], strength) = (own, V::splat(self.values[0]));
        match self.part.model {
            GRID | MAPPED => {
                let spot = self.spot(point);
                let place = self.place(spot.cell);
                for (kind, field) in fields.iter_mut().enumerate() {
                    if self.part.has(kind) {
                        *field = self.vector(kind, &place, &spot);
                    }
                }
            }
            UNIFORM => {
                for (field, &value) in fields.as_flattened_mut().iter_mut().zip(&self.values) {
                    *field = V::splat(value);
                }
            }
            ROPE => {
                let (a, b) = (exp(-x.abs().min(V::of(30.0))), exp(-z.abs().min(V::of(30.0))));
                let spread = a.mul_add(a, V::one()) * b.mul_add(b, V::one());
                fields[0][1] = strength * V::of(4.0 / PI) * a * b / spread;
            }
            COCOON => {
                let size = strength * exp(-(x * x + y * y + z * z));
                fields[0] = [-(y * size), x * size, V::zero()];
            }
            _ => {
                for lane in set_lanes(V::bits(inside)) {
                    let values = self.call(point.map(|along| along.lanes()[lane]), fault);
                    for (field, value) in fields.as_flattened_mut().iter_mut().zip(values) {
                        field.lanes_mut()[lane] = value;
                    }
                }
            }
        }
        fields
    }

    fn call(&self, point: [T; 3], fault: &Cell<Option<Error>>) -> [T; 6] {
        let position = [0, 1, 2].map(|axis| self.origin[axis] + self.unit * point[axis].double());
        let fields = self.function.map_or([[0.0; 3]; 2], |function| function(self.index, position));
        core::array::from_fn(|i| {
            let value = fields[i / 3][i % 3];
            if value.abs() <= STRONGEST[i / 3] {
                return T::of(value);
            }
            let remedy = "it must give finite fields, of at most 1e9 T and 1e18 V/m";
            let error =
                Error::new(ErrorKind::NotFinite, "a value from the field's function", remedy);
            fault.set(Some(error.with_value(value)));
            T::ZERO
        })
    }
}

/// A grid's value at what [`Probe::locate`] found, by trilinear interpolation.
#[inline(always)]
pub(crate) fn interpolate<T: Real, V: Vector<T>>(place: &Place<'_, T>, part: [V; 3]) -> [V; 3] {
    let (pairs, mut value) = (V::node_pairs(place, part[1], part[2]), part);
    for axis in 0..3 {
        value[axis] = (pairs[axis + 3] - pairs[axis]).mul_add(part[0], pairs[axis]);
    }
    value
}
