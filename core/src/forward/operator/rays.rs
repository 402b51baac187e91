//! Rays from the object's cells on to a canvas, and the adjoint of that.
//!
//! The displacement is bilinear within a cell. Each ray spreads its flux by a quadratic spline, so
//! the canvas changes smoothly with the field. A cell that is stretched sends more rays.

use super::level::Level;
use super::nodes::{self, BEAM, Nodes};
use crate::array::Frame;
use crate::numeric::Scalar;
use crate::numeric::simd::{Isa, MAX_LANES, Vector, dispatch, set_lanes};
use core::ops::Range;

/// Rays land at most this many pixels apart, which keeps the canvas's ripple under a percent.
const SPACING: f32 = 1.2;
const MOST_RAYS: f32 = 8.0;
/// A cell's one ray parts into two as it is stretched from the first to the second length. A sudden
/// change would leave a seam of 3 % on the canvas, which a fit would bend the field to be rid of.
const PARTING: [f32; 2] = [1.02, 1.24];

/// How a level's nodes land on one image's canvas.
#[derive(Clone, Copy)]
pub(crate) struct Throw {
    pub level: Level,
    pub canvas: Frame,
    /// Where the first node lands with no field, in the canvas's pixels.
    pub origin: [f32; 2],
    /// The canvas's pixels in one of the grid's.
    pub zoom: [f32; 2],
    /// The factor on each part of the field.
    pub strengths: [f32; 2],
    /// The share of the beam that has those factors.
    pub share: f32,
}

/// Each cell's share of the reference, and the distance between its rays along x and y, as a share
/// of it. A gap between a half and 1 stands for two rays, which are that much less far apart.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub weights: &'a [f32],
    pub gaps: [&'a [f32]; 2],
}

/// The spline's three weights, a `part` of a pixel beyond the start of the middle one.
#[inline(always)]
pub(crate) fn spline<V: Vector<f32>>(part: V) -> [V; 3] {
    let (half, rest) = (V::splat(0.5), V::one() - part);
    [half * rest * rest, part.mul_add(rest, half), half * part * part]
}

#[inline(always)]
fn slopes<V: Vector<f32>>(part: V) -> [V; 3] {
    [part - V::one(), V::one() - part - part, part]
}

#[inline(always)]
fn dot<V: Vector<f32>>(a: [V; 3], b: [V; 3]) -> V {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

/// Along one axis, where some cells' corners land, their two edges from there, and their twists.
#[derive(Clone, Copy)]
struct Quad<V> {
    corner: V,
    along: V,
    up: V,
    twist: V,
}

/// One ray from each of some cells.
struct Ray<V: Vector<f32>> {
    /// Where in its cell it starts.
    start: [V; 2],
    /// Whether it exists and reaches the canvas.
    lands: V::Mask,
    /// The first of the nine pixels that it reaches, and how far into the middle one it lies.
    first: [u32; MAX_LANES],
    parts: [V; 2],
}

/// The rays of some cells, which lie side by side.
struct Fan<V> {
    canvas: Frame,
    quads: [Quad<V>; 2],
    gaps: [V; 2],
    /// The share of their even places by which the rays lie from the cell's middle.
    spreads: [V; 2],
    next: [V; 2],
}

impl<V: Vector<f32>> Fan<V> {
    #[inline(always)]
    fn next(&mut self) -> Option<Ray<V>> {
        let ([u, v], one, half) = (self.next, V::one(), V::splat(0.5));
        let exists = v.less(one);
        if !V::any(exists) {
            return None;
        }
        let stays = (u + self.gaps[0]).less(one);
        self.next = [
            V::select(stays, u + self.gaps[0], V::splat(0.5) * self.gaps[0]),
            V::select(stays, v, v + self.gaps[1]),
        ];
        let start @ [u, v] =
            [(u - half).mul_add(self.spreads[0], half), (v - half).mul_add(self.spreads[1], half)];
        let [across, up] = self.quads;
        let x =
            across.twist.mul_add(v, across.along).mul_add(u, across.up.mul_add(v, across.corner));
        let y = up.twist.mul_add(v, up.along).mul_add(u, up.up.mul_add(v, up.corner));
        let (right, top) = (
            V::splat(f32::count(self.canvas.columns - 1)),
            V::splat(f32::count(self.canvas.rows - 1)),
        );
        let lands = exists & one.at_most(x) & one.at_most(y) & x.less(right) & y.less(top);
        let (x, y) = (V::select(lands, x, one), V::select(lands, y, one));
        let (column, row, mut first) = (x.floor(), y.floor(), [0; MAX_LANES]);
        for (lane, first) in first[..V::LANES].iter_mut().enumerate() {
            *first = (row.lanes()[lane].whole() - 1) * self.canvas.columns as u32
                + column.lanes()[lane].whole()
                - 1;
        }
        Some(Ray { start, lands, first, parts: [x - column, y - row] })
    }
}

impl Throw {
    #[inline(always)]
    fn quad<V: Vector<f32>>(
        &self,
        nodes: Nodes<'_>,
        [row, column]: [usize; 2],
        axis: usize,
    ) -> Quad<V> {
        let mut corners = [V::zero(); 4];
        for part in 0..nodes.parts {
            let factor = V::splat(self.zoom[axis] * self.strengths[part]);
            for (at, corner) in corners.iter_mut().enumerate() {
                *corner =
                    V::load(&nodes.line(row + at / 2, nodes::shift(part, axis))[column + at % 2..])
                        .mul_add(factor, *corner);
            }
        }
        let ([first, right, above, both], step) =
            (corners, V::splat(self.zoom[axis] * self.level.pitch));
        let (index, steps) = if axis == 0 {
            (V::ramp(column), [step, V::zero()])
        } else {
            (V::splat(f32::count(row)), [V::zero(), step])
        };
        let corner = index.mul_add(step, first + V::splat(self.origin[axis]));
        Quad {
            corner,
            along: right - first + steps[0],
            up: above - first + steps[1],
            twist: both - right - above + first,
        }
    }

    /// The rays of the cells from one on, and the flux of each ray before the beam's factor.
    #[inline(always)]
    fn fan<V: Vector<f32>>(
        &self,
        nodes: Nodes<'_>,
        cells: Cells<'_>,
        at @ [row, column]: [usize; 2],
    ) -> (Fan<V>, V) {
        let (columns, half) = (nodes.frame.columns, V::splat(0.5));
        let span = row * columns + column..(row + 1) * columns - 1;
        let mut gaps =
            [V::load(&cells.gaps[0][span.clone()]), V::load(&cells.gaps[1][span.clone()])];
        let mut spreads = [V::one(); 2];
        for (gap, spread) in gaps.iter_mut().zip(&mut spreads) {
            *spread = ((V::one() - *gap) * V::splat(2.0)).min(V::one());
            *gap = V::select(gap.less(V::one()), gap.min(half), *gap);
        }
        let next = [half * gaps[0], V::select(V::zero().less(gaps[1]), half * gaps[1], V::one())];
        let fan = Fan {
            canvas: self.canvas,
            quads: [self.quad(nodes, at, 0), self.quad(nodes, at, 1)],
            gaps,
            spreads,
            next,
        };
        (fan, V::load(&cells.weights[span]) * gaps[0] * gaps[1] * V::splat(self.share))
    }
}

/// Sets the gaps between each cell's rays. Only an exact fit needs them to part gradually.
#[inline(always)]
#[allow(clippy::extra_unused_type_parameters, reason = "`dispatch!` names it")]
pub(crate) fn count<T, V: Vector<f32>>(
    throw: &Throw,
    nodes: Nodes<'_>,
    is_exact: bool,
    gaps: &mut [&mut [f32]; 2],
) {
    let (Frame { rows, columns }, half) = (nodes.frame, V::splat(0.5));
    for row in 0..rows - 1 {
        for column in (0..columns - 1).step_by(V::LANES) {
            let (x, y) = (
                throw.quad::<V>(nodes, [row, column], 0),
                throw.quad::<V>(nodes, [row, column], 1),
            );
            for (gaps, [across, up]) in gaps.iter_mut().zip([[x.along, y.along], [x.up, y.up]]) {
                let (across, up) = (half.mul_add(x.twist, across), half.mul_add(y.twist, up));
                let length = across.mul_add(across, up * up).sqrt();
                let more = (length * V::splat(1.0 / SPACING)).min(V::splat(MOST_RAYS - 1.0));
                let mut gap = V::one() / (more.floor() + V::one());
                if is_exact {
                    let parted =
                        (length - V::splat(PARTING[0])) * V::splat(1.0 / (PARTING[1] - PARTING[0]));
                    let eased = V::one() - half * parted.max(V::zero()).sqrt();
                    gap = V::select(parted.less(V::one()), eased, gap);
                }
                gap.store(&mut gaps[row * columns + column..(row + 1) * columns]);
            }
        }
    }
}

/// Adds the flux of some rows of cells to a canvas.
#[inline(never)]
pub(crate) fn deposit(
    isa: Isa,
    throw: &Throw,
    nodes: Nodes<'_>,
    cells: Cells<'_>,
    rows: Range<usize>,
    canvas: &mut [f32],
) {
    dispatch!(isa, f32, deposit_lanes(throw, nodes, cells, rows, canvas));
}

#[inline(always)]
#[allow(clippy::extra_unused_type_parameters, reason = "`dispatch!` names it")]
fn deposit_lanes<T, V: Vector<f32>>(
    throw: &Throw,
    nodes: Nodes<'_>,
    cells: Cells<'_>,
    rows: Range<usize>,
    canvas: &mut [f32],
) {
    let width = throw.canvas.columns;
    for row in rows {
        for column in (0..nodes.frame.columns - 1).step_by(V::LANES) {
            let (mut fan, share) = throw.fan::<V>(nodes, cells, [row, column]);
            let flux = share * V::load(&nodes.line(row, BEAM)[column..]);
            while let Some(Ray { lands, first, parts, .. }) = fan.next() {
                let (across, [below, middle, above]) = (spline(parts[0]), spline(parts[1]));
                let up = [below * flux, middle * flux, above * flux];
                for lane in set_lanes(V::bits(lands)) {
                    let lane = lane % V::LANES;
                    let patch = &mut canvas[first[lane] as usize..][..2 * width + 3];
                    for (line, weight) in up.iter().enumerate() {
                        for (pixel, share) in patch[line * width..][..3].iter_mut().zip(&across) {
                            *pixel += weight.lanes()[lane] * share.lanes()[lane];
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add<V: Vector<f32>>(sums: &mut [f32], term: V) {
    (V::load(sums) + term).store(sums);
}

/// Takes the gradient on the `canvas` back to the nodes of some rows of cells, which start
/// `gradient`. Returns that with respect to a shift of all of them.
#[inline(never)]
pub(crate) fn gather(
    isa: Isa,
    throw: &Throw,
    nodes: Nodes<'_>,
    cells: Cells<'_>,
    rows: Range<usize>,
    canvas: &[f32],
    gradient: &mut [f32],
) -> [f32; 2] {
    dispatch!(isa, f32, gather_lanes(throw, nodes, cells, rows, canvas, gradient))
}

#[inline(always)]
#[allow(clippy::extra_unused_type_parameters, reason = "`dispatch!` names it")]
fn gather_lanes<T, V: Vector<f32>>(
    throw: &Throw,
    nodes: Nodes<'_>,
    cells: Cells<'_>,
    rows: Range<usize>,
    canvas: &[f32],
    gradient: &mut [f32],
) -> [f32; 2] {
    let (columns, width, mut total) =
        (nodes.frame.columns, throw.canvas.columns as u32, [V::zero(); 2]);
    let length = (1 + 2 * nodes.parts) * columns;
    for (done, row) in rows.enumerate() {
        let pulls = &mut gradient[done * length..][..2 * length];
        for column in (0..columns - 1).step_by(V::LANES) {
            let (mut fan, share) = throw.fan::<V>(nodes, cells, [row, column]);
            // Along each axis, the slope's sum and its moments in u, v and uv.
            let (mut value, mut moments) = (V::zero(), [[V::zero(); 4]; 2]);
            while let Some(Ray { start: [u, v], lands, first, parts: [x, y] }) = fan.next() {
                let (mut levels, mut tilts) = ([V::zero(); 3], [V::zero(); 3]);
                for line in 0..3 {
                    let [left, middle, right, _] =
                        V::gather_fours(canvas, &first, line as u32 * width);
                    levels[line] = dot([left, middle, right], spline(x));
                    tilts[line] = dot([left, middle, right], slopes(x));
                }
                value = value + dot(levels, spline(y)).only(lands);
                for (sums, slope) in
                    moments.iter_mut().zip([dot(tilts, spline(y)), dot(levels, slopes(y))])
                {
                    let slope = slope.only(lands);
                    *sums = [
                        sums[0] + slope,
                        slope.mul_add(u, sums[1]),
                        slope.mul_add(v, sums[2]),
                        (slope * u).mul_add(v, sums[3]),
                    ];
                }
            }
            add(&mut pulls[BEAM * columns..][column..columns], share * value);
            let flux = share * V::load(&nodes.line(row, BEAM)[column..]);
            for (axis, [all, u, v, both]) in moments.into_iter().enumerate() {
                let flux = flux * V::splat(throw.zoom[axis]);
                total[axis] = all.mul_add(flux, total[axis]);
                for part in 0..nodes.parts {
                    let factor = flux * V::splat(throw.strengths[part]);
                    for (at, pull) in
                        [all - u - v + both, u - both, v - both, both].into_iter().enumerate()
                    {
                        add(
                            &mut pulls[at / 2 * length + nodes::shift(part, axis) * columns..]
                                [column + at % 2..columns],
                            factor * pull,
                        );
                    }
                }
            }
        }
    }
    [total[0].sum(), total[1].sum()]
}
