//! The flux that a screen would give.
//!
//! Rays start on a lattice, so a weak field's image has no noise from them. A strong field scatters
//! them, and then it has. Each image is therefore made twice, from two lattices, and only products
//! of the two are measured.
//!
//! A ray that leaves the frame stands for a *twin* that comes in with the same displacement, from a
//! whole number of frames away. The twin's weight is how much likelier that displacement is there.

use super::binned::ENERGIES;
use super::light::Light;
use super::screen::Screen;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::math::exp;
use crate::numeric::random::Stream;
use crate::numeric::simd::{Isa, MAX_LANES, Vector, dispatch};
use crate::numeric::{Precision, Real};

/// The rays along a pixel's side.
const RAYS: usize = 2;
/// No twin comes from where the logarithm of the envelope is lower by this than where its ray left.
const TOO_FAINT: f64 = 2.5;

/// Where a row or a column of rays starts.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Start {
    /// The screen's sample below it, and how far it lies towards the next.
    below: u32,
    share: f32,
}

/// One row of rays. Pairs are along x and y.
struct Row<'a, T> {
    /// Where the first starts, in the image's pixels; and the image's corner from the envelope's centre.
    first: [T; 2],
    corner: [T; 2],
    /// The displacement at each ray on the screen's rows below and above, and the way between those.
    below: [&'a [T]; 2],
    above: [&'a [T]; 2],
    share: T,
    strengths: &'a [T],
    beam: &'a [T],
    pixel: [T; 2],
    rates: [T; 2],
    variance: T,
}

/// What [`Light::expose`] takes.
pub(super) const fn need(Frame { rows, columns }: Frame) -> Need {
    Need::NONE
        .reals(1, (rows + 1) * (columns + 1), Precision::F32)
        .reals(7, 2 * RAYS * columns + MAX_LANES, Precision::F32)
        .block(RAYS * columns, size_of::<Start>())
}

/// Shares each ray, as a square of the lattice's spacing, among the pixels that it covers. The first
/// row and column of `padded` stand for the frame's last.
#[inline(always)]
fn land<T: Real, V: Vector<T>>(row: &Row<'_, T>, frame: Frame, padded: &mut [T]) {
    let sides = [V::splat(T::count(frame.columns)), V::splat(T::count(frame.rows))];
    let spacing = V::of(1.0 / RAYS as f64);
    for at in (0..RAYS * frame.columns).step_by(V::LANES) {
        let starts = [V::ramp(at).mul_add(spacing, V::splat(row.first[0])), V::splat(row.first[1])];
        let strength = V::load(&row.strengths[at..]);
        let [mut square, mut fall, mut fainter, mut cell] = [V::zero(); 4];
        let mut overs = [V::zero(); 2];
        for axis in [1, 0] {
            let (pixel, rate) = (V::splat(row.pixel[axis]), V::splat(row.rates[axis]));
            let low = V::load(&row.below[axis][at..]);
            let shift = (V::load(&row.above[axis][at..]) - low).mul_add(V::splat(row.share), low);
            let far_edge = (shift * strength)
                .mul_add(V::one() / pixel, spacing.mul_add(V::of(0.5), starts[axis]));
            let back = (far_edge * (V::one() / sides[axis])).floor() * sides[axis];
            let last = (far_edge - back).floor().min(sides[axis] - V::one()).max(V::zero());
            overs[axis] =
                ((far_edge - back - last) * V::of(RAYS as f64)).min(V::one()).max(V::zero());
            cell = cell.mul_add(sides[0] + V::one(), last);
            let offset = starts[axis].mul_add(pixel, V::splat(row.corner[axis]));
            let twin = offset - back * pixel;
            square = shift.mul_add(shift, square);
            fall = (rate * offset).mul_add(offset, fall);
            fainter = rate.mul_add(twin * twin - offset * offset, fainter);
        }
        let mut weight = V::load(&row.beam[at..]).only(fainter.less(V::of(TOO_FAINT)));
        if V::any(V::zero().less(fainter * weight)) {
            let ratio = exp((fainter + fainter).max(V::zero()).min(V::of(2.0 * TOO_FAINT)));
            let variance = V::splat(row.variance) * exp((V::of(-2.0) * fall).max(V::of(-20.0)));
            let odds = square * (ratio - V::one()) / variance.max(V::of(1e-25));
            weight = weight * ratio * exp((V::of(-0.5) * odds).max(V::of(-30.0)));
        }
        let upper = weight * overs[1];
        let (upper_right, lower_right) = (upper * overs[0], (weight - upper) * overs[0]);
        let parts = [weight - upper - lower_right, lower_right, upper - upper_right, upper_right];
        for lane in 0..V::LANES {
            let at = cell.lanes()[lane].truncated() as usize;
            let square = &mut padded[at..at + frame.columns + 3];
            for (at, part) in [0, 1, frame.columns + 1, frame.columns + 2].into_iter().zip(&parts) {
                square[at] += part.lanes()[lane];
            }
        }
    }
}

impl Light<'_> {
    /// The rays that start so many of the image's pixels along an axis.
    fn start(&self, screen: &Screen<'_>, axis: usize, place: f32) -> Start {
        let count = [screen.frame.columns, screen.frame.rows][axis];
        let position = self.corner[axis] + place * self.image.pixel[axis];
        let sample = (position / screen.size[axis] + 1.5) * count as f32 - 0.5;
        Start { below: (sample as usize % count) as u32, share: sample - sample as usize as f32 }
    }

    /// Adds the flux from one lattice of rays to `flux`.
    pub fn expose(
        &self,
        screen: &Screen<'_>,
        flux: &mut [f32],
        (stream, isa): (&mut Stream, Isa),
        arena: &mut Arena<'_>,
    ) {
        let frame @ Frame { rows, columns } = self.image.frame;
        let phases = [(); 2].map(|()| 0.999 * stream.uniform() as f32);
        let place = |axis: usize, index: usize| (index as f32 + phases[axis]) / RAYS as f32;
        let mut arena = arena.lend();
        let padded = arena.take::<f32>((rows + 1) * (columns + 1));
        padded.fill(0.0);
        let starts = arena.take::<Start>(RAYS * columns);
        for (index, start) in starts.iter_mut().enumerate() {
            *start = self.start(screen, 0, place(0, index));
        }
        let mut line = || {
            let line = arena.take::<f32>(2 * RAYS * columns + MAX_LANES);
            line.fill(0.0);
            line
        };
        let (mut below, mut above) = ([line(), line()], [line(), line()]);
        let (beam, strengths) = (line(), line());
        let has_spectrum = self.image.strengths[0] != self.image.strengths[ENERGIES - 1];
        let mut pick = |count: usize| {
            if has_spectrum { (stream.uniform() * count as f64) as usize } else { 0 }
        };
        strengths.fill_with(|| self.image.strengths[pick(ENERGIES)]);

        let mut held = None;
        for index in 0..RAYS * rows {
            let up = self.start(screen, 1, place(1, index));
            let (low, high) = (up.below as usize, (up.below as usize + 1) % screen.frame.rows);
            if held != Some([low, high]) {
                if held.is_some_and(|[_, last]| last == low) {
                    core::mem::swap(&mut below, &mut above);
                } else {
                    screen.row(low, starts, &mut below);
                }
                screen.row(high, starts, &mut above);
                held = Some([low, high]);
            }
            if index % RAYS == 0 {
                let own = &self.beam[index / RAYS * columns..][..columns];
                beam.chunks_exact_mut(RAYS).zip(own).for_each(|(rays, &flux)| rays.fill(flux));
            }
            let row = Row {
                first: [place(0, 0), place(1, index)],
                corner: [0, 1].map(|axis| self.corner[axis] - screen.centre[axis]),
                below: [below[0], below[1]],
                above: [above[0], above[1]],
                share: up.share,
                strengths: &strengths[pick(RAYS * columns)..],
                beam,
                pixel: self.image.pixel,
                rates: screen.rates,
                variance: screen.variance,
            };
            dispatch!(isa, f32, land(&row, frame, padded));
        }
        for (row, values) in padded.chunks_exact(columns + 1).enumerate() {
            let target = &mut flux[(row + rows - 1) % rows * columns..][..columns];
            target.iter_mut().zip(&values[1..]).for_each(|(sum, value)| *sum += value);
            target[columns - 1] += values[0];
        }
    }
}

impl Screen<'_> {
    /// The displacement along one of its rows, where each column of rays starts.
    fn row(&self, row: usize, starts: &[Start], lines: &mut [&mut [f32]; 2]) {
        let columns = self.frame.columns;
        for (values, line) in self.displacement.iter().zip(lines) {
            let values = &values[row * columns..][..columns];
            for (value, &Start { below, share }) in line.iter_mut().zip(starts) {
                let low = values[below as usize];
                *value = low + share * (values.get(below as usize + 1).unwrap_or(&values[0]) - low);
            }
        }
    }
}
