//! Transforms along one axis of an array. Each lane of a vector works on a different line.

use super::butterfly::{Pair, add, crossed, sub, swapped};
use super::lines::Lines;
use super::plan::{self, Plan};
use crate::array::workspace::{Arena, Need};
use crate::numeric::simd::{Isa, MAX_BYTES, Pack, Vector, dispatch, prefetch};
use crate::numeric::{Precision, Real};

/// With fewer lines than this, one lane does the work and the scratch line is small.
const FEW_LINES: usize = 4;
/// Scratch for columns is widened up to this size, so that each visit to a row moves more.
const WIDE_BYTES: usize = if MAX_BYTES > 8 { 512 * 1024 } else { 0 };

/// Which way a transform goes. Neither way divides by the length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// With exp(−2πi jk/n); the type-II cosine transform.
    Forward,
    /// With exp(+2πi jk/n); the type-III cosine transform.
    Backward,
}

/// A plan and its scratch lines.
pub(crate) struct Axis<'w, T> {
    plan: Plan<'w, T>,
    scratch: &'w mut [u8],
    /// `None` when one lane does the work.
    isa: Option<Isa>,
}

const fn scratch_bytes(length: usize, lines: usize, wide: bool) -> usize {
    let one = plan::room(length).saturating_mul(2 * if lines < FEW_LINES { 8 } else { MAX_BYTES });
    match WIDE_BYTES / one {
        copies @ 2..4 if wide => copies * one,
        4.. if wide => 4 * one,
        _ => one,
    }
}

/// What [`Axis::new`] takes.
pub(crate) const fn need(length: usize, lines: usize, wide: bool, precision: Precision) -> Need {
    plan::need(length, precision).block(scratch_bytes(length, lines, wide), 1)
}

/// What [`Recipe::with`] takes.
pub(crate) const fn scratch_need(length: usize, lines: usize) -> Need {
    Need::NONE.block(scratch_bytes(length, lines, false), 1)
}

/// An axis without its scratch, which threads can share.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'w, T> {
    plan: Plan<'w, T>,
    bytes: usize,
    isa: Option<Isa>,
}

impl<'w, T: Real> Recipe<'w, T> {
    pub fn new(length: usize, lines: usize, wide: bool, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let (plan, bytes) = (Plan::new(length, arena), scratch_bytes(length, lines, wide));
        Self { plan, bytes, isa: (lines >= FEW_LINES).then_some(isa) }
    }

    pub fn with<'a, 's: 'a>(&self, arena: &mut Arena<'s>) -> Axis<'a, T>
    where
        'w: 'a,
    {
        Axis { plan: self.plan, scratch: arena.take(self.bytes), isa: self.isa }
    }
}

/// Runs `$kernel(plan, scratch, …)` on the axis's vector type.
macro_rules! run {
    ($axis:ident, $kernel:ident($($argument:expr),*)) => {
        match $axis.isa {
            Some(isa) if MAX_BYTES > 8 => {
                dispatch!(isa, T, $kernel(&$axis.plan, bytemuck::cast_slice_mut($axis.scratch), $($argument),*))
            }
            _ => $kernel::<T, Pack<T, 1>>(&$axis.plan, bytemuck::cast_slice_mut($axis.scratch), $($argument),*),
        }
    };
}

impl<'w, T: Real> Axis<'w, T> {
    /// Prepares for `lines` lines of `length` at a time; `wide` speeds up complex columns.
    pub fn new(length: usize, lines: usize, wide: bool, isa: Isa, arena: &mut Arena<'w>) -> Self {
        Recipe::new(length, lines, wide, isa, arena).with(arena)
    }

    /// Transforms rows of interleaved complex numbers.
    pub fn complex_rows(&mut self, data: &mut [T], direction: Direction) {
        run!(self, complex_rows(data, direction));
    }

    /// Transforms the columns of a matrix of interleaved complex numbers.
    pub fn complex_columns(&mut self, data: &mut [T], direction: Direction) {
        run!(self, complex_columns(data, direction));
    }

    /// Transforms complex lines held as two arrays. Exchange the arrays to go backward.
    pub fn split(&mut self, lines: Lines, re: &mut [T], im: &mut [T]) {
        run!(self, split(lines, [&mut *re, &mut *im], None));
    }

    /// Replaces the periodic lines of two real arrays with their spectral derivatives.
    pub fn differentiate(&mut self, lines: Lines, a: &mut [T], b: &mut [T], spacing: T) {
        run!(self, split(lines, [&mut *a, &mut *b], Some(spacing)));
    }

    /// The cosine transform of real lines.
    pub fn cosine(&mut self, lines: Lines, data: &mut [T], direction: Direction) {
        run!(self, cosine(lines, data, direction));
    }

    /// Real rows to the first `n/2 + 1` interleaved frequencies of each.
    pub fn real_forward(&mut self, samples: &[T], spectrum: &mut [T]) {
        run!(self, real_forward(samples, spectrum));
    }

    /// Undoes [`Self::real_forward`], times the length.
    pub fn real_backward(&mut self, spectrum: &[T], samples: &mut [T]) {
        run!(self, real_backward(spectrum, samples));
    }
}

#[inline(always)]
fn complex_rows<T: Real, V: Vector<T>>(
    plan: &Plan<'_, T>,
    line: &mut [Pair<V>],
    data: &mut [T],
    direction: Direction,
) {
    let lines = Lines::rows(data.len() / (2 * plan.length()), 2 * plan.length());
    let swap = usize::from(direction == Direction::Backward);
    for first in (0..lines.count).step_by(V::LANES) {
        lines.gather(
            data,
            first,
            #[inline(always)]
            |i, value| line[plan.samples[i / 2] as usize][(i ^ swap) & 1] = value,
        );
        plan.forward(line);
        lines.scatter(
            data,
            first,
            #[inline(always)]
            |i| line[plan.frequencies[i / 2] as usize][(i ^ swap) & 1],
        );
    }
}

#[inline(always)]
fn complex_columns<T: Real, V: Vector<T>>(
    plan: &Plan<'_, T>,
    scratch: &mut [Pair<V>],
    data: &mut [T],
    direction: Direction,
) {
    let (pitch, room) = (data.len() / plan.length(), plan.room());
    let band = 2 * V::LANES * (scratch.len() / room);
    let backward = direction == Direction::Backward;
    for first in (0..pitch).step_by(band) {
        let width = band.min(pitch - first);
        for (j, &place) in plan.samples.iter().enumerate() {
            let row = &data[j * pitch + first..][..width];
            for (group, piece) in row.chunks(2 * V::LANES).enumerate() {
                let ahead = (j + 8) * pitch + first + 2 * V::LANES * group;
                prefetch(data, ahead);
                prefetch(data, ahead + V::LANES);
                let (re, im) =
                    V::unzip(V::load(piece), V::load(&piece[piece.len().min(V::LANES)..]));
                scratch[group * room + place as usize] = if backward { [im, re] } else { [re, im] };
            }
        }
        for line in scratch.chunks_exact_mut(room).take(width.div_ceil(2 * V::LANES)) {
            plan.forward(line);
        }
        for (k, &place) in plan.frequencies.iter().enumerate() {
            for ahead in (0..width).step_by(V::LANES) {
                prefetch(data, (k + 8) * pitch + first + ahead);
            }
            let row = &mut data[k * pitch + first..][..width];
            for (group, piece) in row.chunks_mut(2 * V::LANES).enumerate() {
                let [a, b] = scratch[group * room + place as usize];
                let (low, high) = if backward { V::zip(b, a) } else { V::zip(a, b) };
                let (front, back) = piece.split_at_mut(piece.len().min(V::LANES));
                low.store(front);
                high.store(back);
            }
        }
    }
}

/// The forward transform or, given a spacing, the derivative.
#[inline(always)]
fn split<T: Real, V: Vector<T>>(
    plan: &Plan<'_, T>,
    line: &mut [Pair<V>],
    lines: Lines,
    mut parts: [&mut [T]; 2],
    spacing: Option<T>,
) {
    let n = plan.length();
    for first in (0..lines.count).step_by(V::LANES) {
        for (part, data) in parts.iter().enumerate() {
            lines.load(data, first, line, plan.samples, part);
        }
        plan.forward(line);
        let mut places = plan.frequencies;
        if let Some(spacing) = spacing {
            let unit = T::of(core::f64::consts::TAU) / (spacing * T::count(n) * T::count(n));
            for (k, &place) in plan.frequencies.iter().enumerate() {
                let wave = V::splat(if 2 * k == n { T::ZERO } else { unit * super::signed(k, n) });
                let [re, im] = line[place as usize];
                line[place as usize] = swapped([-(im * wave), re * wave]);
            }
            plan.backward(line);
            places = plan.samples;
        }
        for (part, data) in parts.iter_mut().enumerate() {
            lines.store(data, first, line, places, part ^ usize::from(spacing.is_some()));
        }
    }
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "`part` picks lines as well as indexing")]
fn cosine<T: Real, V: Vector<T>>(
    plan: &Plan<'_, T>,
    line: &mut [Pair<V>],
    lines: Lines,
    data: &mut [T],
    direction: Direction,
) {
    for first in (0..lines.count).step_by(2 * V::LANES) {
        if direction == Direction::Forward {
            for part in 0..2 {
                lines.gather(
                    data,
                    first + part * V::LANES,
                    #[inline(always)]
                    |j, value| line[plan.cosine_sample(j)][part] = value,
                );
            }
            plan.cosine(line);
            for part in 0..2 {
                lines.store(data, first + part * V::LANES, line, plan.frequencies, part);
            }
        } else {
            for part in 0..2 {
                lines.load(data, first + part * V::LANES, line, plan.frequencies, part);
            }
            plan.inverse_cosine(line);
            for part in 0..2 {
                lines.scatter(
                    data,
                    first + part * V::LANES,
                    #[inline(always)]
                    |j| line[plan.cosine_sample(j)][1 - part],
                );
            }
        }
    }
}

/// Two real lines travel as one complex line, and part by their symmetry.
#[inline(always)]
fn real_forward<T: Real, V: Vector<T>>(
    plan: &Plan<'_, T>,
    line: &mut [Pair<V>],
    samples: &[T],
    spectrum: &mut [T],
) {
    let n = plan.length();
    let count = samples.len() / n;
    for first in (0..count).step_by(2 * V::LANES) {
        for part in 0..2 {
            Lines::rows(count, n).load(samples, first + part * V::LANES, line, plan.samples, part);
        }
        plan.forward(line);
        for part in 0..2 {
            Lines::rows(count, n / 2 * 2 + 2).scatter(
                spectrum,
                first + part * V::LANES,
                #[inline(always)]
                |i| {
                    let (low, high) = plan.mirrored(i / 2);
                    let (sum, difference) =
                        (add(line[low], line[high]), sub(line[low], line[high]));
                    [[sum[0], difference[1]], [sum[1], -difference[0]]][part][i % 2] * V::of(0.5)
                },
            );
        }
    }
}

#[inline(always)]
fn real_backward<T: Real, V: Vector<T>>(
    plan: &Plan<'_, T>,
    line: &mut [Pair<V>],
    spectrum: &[T],
    samples: &mut [T],
) {
    let n = plan.length();
    let count = samples.len() / n;
    for first in (0..count).step_by(2 * V::LANES) {
        // The first line's frequency k waits at k and the second's at −k. Where those
        // coincide both are real, and share the point.
        for part in 0..2 {
            Lines::rows(count, n / 2 * 2 + 2).gather(
                spectrum,
                first + part * V::LANES,
                #[inline(always)]
                |i, value| match plan.mirrored(i / 2) {
                    (low, high) if low != high => line[[low, high][part]][i % 2] = value,
                    (low, _) if i % 2 == 0 => line[low][1 - part] = value,
                    _ => {}
                },
            );
        }
        for k in 1..n.div_ceil(2) {
            let (low, high) = plan.mirrored(k);
            let (minus, plus) = crossed(line[low], line[high]);
            (line[low], line[high]) = (swapped(plus), [-minus[1], minus[0]]);
        }
        plan.backward(line);
        for part in 0..2 {
            Lines::rows(count, n).store(
                samples,
                first + part * V::LANES,
                line,
                plan.samples,
                1 - part,
            );
        }
    }
}
