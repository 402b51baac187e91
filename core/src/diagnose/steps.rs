//! Sharp steps in the flux, with level ground on one side.
//!
//! A field that the pixels resolve makes no such step, and a caustic makes one only with a peak
//! behind it. So the borders of shadows and of the detector's flaws are found among these.

use crate::array::Frame;
use crate::numeric::Real;
use crate::numeric::simd::{Isa, Vector, dispatch, set_lanes};

/// A step is at least this share of the flux on its brighter side,
const LEAST_STEP: f64 = 0.2;
/// and this many times the variance of a pixel, when squared: 3.7 standard errors.
const CLEAR: f64 = 18.0;
/// The ground may rise or fall by this share of the step, besides its noise.
const LEVEL: f64 = 0.3;

/// A flux against the beam's, perhaps in binned pixels, and the variance of a pixel of flux 1.
#[derive(Clone, Copy)]
pub(super) struct Relief<'a> {
    pub frame: Frame,
    pub flux: &'a [f32],
    pub variance: f32,
}

/// A straight walk over the pixels.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub start: usize,
    pub stride: isize,
    /// The pixels from the start to the frame's edge, counting the start.
    pub length: usize,
}

impl Walk {
    /// From `start` along x or y, forwards or backwards.
    pub fn new(frame: Frame, start: usize, (axis, forwards): (usize, bool)) -> Self {
        let (index, size, stride) = match axis {
            0 => (start % frame.columns, frame.columns, 1),
            _ => (start / frame.columns, frame.rows, frame.columns as isize),
        };
        let (stride, length) = if forwards { (stride, size - index) } else { (-stride, index + 1) };
        Self { start, stride, length }
    }

    pub fn at(&self, step: usize) -> usize {
        self.start.wrapping_add_signed(step as isize * self.stride)
    }
}

pub(super) const HEADINGS: [(usize, bool); 4] = [(0, true), (0, false), (1, true), (1, false)];

/// A step. Its walk has three pixels of ground, one that may be part of the way, and the far side.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub walk: Walk,
    pub axis: usize,
    pub ground: f32,
    pub beyond: f32,
}

impl Step {
    /// Where on the walk the far side starts.
    pub const FAR: usize = 4;
}

/// Bits for the lanes in which there is a step from the three of `ground` to `beyond`.
#[inline(always)]
fn lanes<T: Real, V: Vector<T>>([a, b, c]: [V; 3], beyond: V, variance: V) -> u32 {
    let ground = (a + b + c) * V::of(1.0 / 3.0);
    let step = (beyond - ground).abs();
    let noise = variance * ground.max((ground + beyond) * V::of(0.5));
    let steps = (ground.max(beyond) * V::of(LEAST_STEP)).less(step)
        & (noise * V::of(CLEAR)).less(step * step);
    if !V::any(steps) {
        return 0;
    }
    let unevenness = (a - c).abs().max((b - c).abs());
    let allowed = step
        .min(ground.max(step * V::of(0.25)))
        .mul_add(V::of(LEVEL), (variance * ground).sqrt() * V::of(3.0));
    V::bits(steps & unevenness.less(allowed))
}

/// Calls `visit(start, forwards)` for each step along an axis, and for some that wrap round a row.
#[inline(always)]
fn scan<T: Real, V: Vector<T>>(
    flux: &[T],
    stride: usize,
    variance: T,
    visit: &mut dyn FnMut(usize, bool),
) {
    let (count, variance) = (flux.len().saturating_sub(Step::FAR * stride), V::splat(variance));
    for at in (0..count).step_by(V::LANES) {
        let (a, b, c) = (
            V::load(&flux[at..]),
            V::load(&flux[at + stride..]),
            V::load(&flux[at + 2 * stride..]),
        );
        let (d, e) = (V::load(&flux[at + 3 * stride..]), V::load(&flux[at + 4 * stride..]));
        for lane in set_lanes(lanes([a, b, c], e, variance)).filter(|lane| at + lane < count) {
            visit(at + lane, true);
        }
        for lane in set_lanes(lanes([e, d, c], a, variance)).filter(|lane| at + lane < count) {
            visit(at + lane + Step::FAR * stride, false);
        }
    }
}

impl Relief<'_> {
    /// The flux `step` pixels along a walk; NaN beyond the frame.
    pub fn along(&self, walk: &Walk, step: usize) -> f32 {
        if step < walk.length { self.flux[walk.at(step)] } else { f32::NAN }
    }

    pub fn each_step(&self, isa: Isa, mut visit: impl FnMut(Step)) {
        for (axis, stride) in [1, self.frame.columns].into_iter().enumerate() {
            let mut found = |start: usize, forwards: bool| {
                let walk = Walk::new(self.frame, start, (axis, forwards));
                if walk.length > Step::FAR {
                    let ground = (0..3).map(|step| self.flux[walk.at(step)]).sum::<f32>() / 3.0;
                    visit(Step { walk, axis, ground, beyond: self.flux[walk.at(Step::FAR)] });
                }
            };
            dispatch!(isa, f32, scan(self.flux, stride, self.variance, &mut found));
        }
    }
}

/// Bins a flux two by two in place, and returns its new frame. A lineout stays one.
pub(super) fn halve(frame: Frame, flux: &mut [f32]) -> Frame {
    let half = Frame { rows: (frame.rows / 2).max(1), columns: (frame.columns / 2).max(1) };
    let right = usize::from(frame.columns > 1);
    let up = if frame.rows > 1 { frame.columns } else { 0 };
    for row in 0..half.rows {
        for column in 0..half.columns {
            let at = 2 * (row * frame.columns + column);
            flux[row * half.columns + column] =
                0.25 * ((flux[at] + flux[at + right]) + (flux[at + up] + flux[at + up + right]));
        }
    }
    half
}
