//! A random field, as the displacement that it gives the slowest particles.
//!
//! The displacement is the gradient of an envelope times a periodic Gaussian potential. It lies on
//! the first image's binned pixels, and lengths are in frames.

use super::family::Member;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::fft::{Plane, plane_need};
use crate::numeric::math::exp_of;
use crate::numeric::random::{Key, normals};
use crate::numeric::simd::{Isa, Vector, dispatch};
use crate::numeric::{Precision, Real, Scalar};
use core::f32::consts::{FRAC_PI_2, PI, TAU};

/// The rows of the table of amplitudes, which are even in the root of the wavenumber.
const TABLE: usize = 256;

/// A displacement that has been drawn.
pub(super) struct Screen<'w> {
    pub frame: Frame,
    /// The frame's width and height.
    pub size: [f32; 2],
    pub displacement: [&'w [f32]; 2],
    /// The envelope is the exponential of minus the sum of these rates times the squared offsets from `centre`.
    pub rates: [f32; 2],
    pub centre: [f32; 2],
    /// The variance of each component at that centre.
    pub variance: f32,
    /// The mean over all realisations, of what the pixels resolve.
    pub correlation_length: f32,
}

pub(super) const fn need(frame: Frame) -> Need {
    let lines = Need::NONE.reals(3, frame.longest() + 4, Precision::F32);
    lines.reals(3, frame.pixels(), Precision::F32).and(plane_need(frame, Precision::F32))
}

/// The potential's amplitude against the wavenumber.
struct Amplitudes {
    table: [f32; TABLE],
    rows_per_root: f32,
}

impl Amplitudes {
    /// None is left beyond `highest`.
    fn new(member: &Member, highest: f32) -> Self {
        let rows_per_root = (TABLE - 2) as f32 / highest.sqrt();
        let table = core::array::from_fn(|row| {
            let k = (row.max(1) as f32 / rows_per_root).squared() / member.outer;
            if row < TABLE - 2 { member.shape.at(k).sqrt() / k.squared() } else { 0.0 }
        });
        Self { table, rows_per_root }
    }

    fn at(&self, square: f32) -> f32 {
        let place = (square.sqrt().sqrt() * self.rows_per_root).min((TABLE - 2) as f32);
        let row = place as usize;
        self.table[row] + (place - row as f32) * (self.table[row + 1] - self.table[row])
    }
}

/// The slopes from the values two steps and one step before each place, and one and two after it.
fn slope([far_below, below, above, far_above]: [&[f32]; 4], step: f32, slopes: &mut [f32]) {
    let (near, far) = (above.iter().zip(below), far_above.iter().zip(far_below));
    for (slope, (near, far)) in slopes.iter_mut().zip(near.zip(far)) {
        *slope = (8.0 * (near.0 - near.1) - (far.0 - far.1)) * (1.0 / (12.0 * step));
    }
}

impl<'w> Screen<'w> {
    pub fn draw(
        member: &Member,
        (frame, size): (Frame, [f32; 2]),
        (key, first): (Key, u64),
        isa: Isa,
        arena: &mut Arena<'w>,
    ) -> Self {
        let Frame { rows, columns } = frame;
        let counts = [columns, rows];
        let [potential, x, y] = arena.several::<f32, 3>(frame.pixels());
        let envelopes = counts.map(|count| arena.take::<f32>(count));
        let pixel = [0, 1].map(|axis| size[axis] / counts[axis] as f32);
        let rates = size.map(|side| 4.0 * member.envelope / side.squared());
        let amplitudes = Amplitudes::new(member, PI / pixel[0].max(pixel[1]));

        // The envelope spreads each mode's wavenumber, with this variance along each axis.
        let spread = 0.5 * (rates[0] + rates[1]);
        let wave = |axis: usize, index: usize| (TAU * index as f32 / size[axis]).squared();
        let mut moments = [0.0f64; 3];
        for row in 0..=rows / 2 {
            let mut sums = [0.0; 3];
            for column in usize::from(row == 0)..=columns / 2 {
                let square = wave(0, column) + wave(1, row);
                let amplitude = amplitudes.at(square);
                let mut copies = 1.0;
                for (index, count) in [(column, columns), (row, rows)] {
                    copies *= if index == 0 || 2 * index == count { 1.0 } else { 2.0 };
                }
                for row in [row, if row == 0 { 0 } else { rows - row }] {
                    y[row * columns + column] = amplitude;
                    y[row * columns + if column == 0 { 0 } else { columns - column }] = amplitude;
                }
                let (power, widened) = (copies * amplitude.squared(), square + 3.0 * spread);
                sums[0] += power * square;
                sums[1] += power * (square + 2.0 * spread);
                sums[2] += power * widened * widened.sqrt();
            }
            moments.iter_mut().zip(sums).for_each(|(moment, sum)| *moment += f64::from(sum));
        }
        y[0] = 0.0;
        dispatch!(isa, f32, excite(y, [&mut *potential, &mut *x], key, first));
        Plane::new(frame, isa, &mut arena.lend()).fourier(potential, x);

        let offset = |axis: usize, index: usize| {
            (index as i32 as f32 + 0.5) * pixel[axis] - 0.5 * size[axis] - member.centre[axis]
        };
        let mut kept = 1.0;
        let [across, up] = envelopes;
        for (axis, line) in [&mut *across, &mut *up].into_iter().enumerate() {
            for (index, value) in line.iter_mut().enumerate() {
                *value = exp_of((-rates[axis] * offset(axis, index).squared()).max(-15.0));
            }
            kept *= line.iter().map(|value| value.squared()).sum::<f32>() / line.len() as f32;
        }
        let scale = member.shift / (kept * (moments[1] as f32).max(1e-30)).sqrt();
        let ring = arena.take::<f32>(columns + 4);
        for (row, (x, y)) in
            x.chunks_exact_mut(columns).zip(y.chunks_exact_mut(columns)).enumerate()
        {
            let line = |row: usize| &potential[row % rows * columns..][..columns];
            let own = line(row);
            ring[..2].copy_from_slice(&own[columns - 2..]);
            ring[2..columns + 2].copy_from_slice(own);
            ring[columns + 2..].copy_from_slice(&own[..2]);
            slope([0, 1, 3, 4].map(|step| &ring[step..]), pixel[0], x);
            slope([rows - 2, rows - 1, 1, 2].map(|step| line(row + step)), pixel[1], y);
            for (column, (x, y)) in x.iter_mut().zip(y).enumerate() {
                let strength = scale * across[column] * up[row];
                *x = strength * (*x - 2.0 * rates[0] * offset(0, column) * own[column]);
                *y = strength * (*y - 2.0 * rates[1] * offset(1, row) * own[column]);
            }
        }
        Self {
            frame,
            size,
            displacement: [x, y],
            rates,
            centre: member.centre,
            variance: 0.5 * scale.squared() * moments[0] as f32,
            correlation_length: FRAC_PI_2 * (moments[1] / moments[2].max(1e-60)) as f32,
        }
    }
}

/// Fills the real and imaginary parts with normal deviates times the `amplitudes`.
#[inline(always)]
fn excite<T: Real, V: Vector<T>>(amplitudes: &[T], parts: [&mut [T]; 2], key: Key, first: u64) {
    let [real, imaginary] = parts;
    let half = amplitudes.len().div_ceil(2);
    for start in (0..half).step_by(V::LANES) {
        let uniforms = key.uniforms::<T, V>(first + start as u64, 0);
        for (pair, span) in [start..half, half + start..amplitudes.len()].into_iter().enumerate() {
            let amplitude = V::load(&amplitudes[span.clone()]);
            let (cos, sin) = normals(uniforms[2 * pair], uniforms[2 * pair + 1]);
            (cos * amplitude).store(&mut real[span.clone()]);
            (sin * amplitude).store(&mut imaginary[span]);
        }
    }
}
