//! What a simulated image has besides its field: a beam of its own, the source's blur, and noise.

use super::binned::Binned;
use super::family::normal;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::math::{exp, turn};
use crate::numeric::random::Stream;
use crate::numeric::simd::{Isa, Vector, dispatch};
use crate::numeric::{Precision, Real, Scalar, Sum};

/// A beam's logarithm has the cosines up to this order along each axis, and its ripples have a
/// correlation length in this range, in frames.
const ORDERS: usize = 5;
const RIPPLES: [f64; 2] = [0.2, 0.6];
/// An image's unevenness is up to so many times the stated one.
const MOST_UNEVEN: f64 = 1.6;
/// The rms error in where an image lies, in pixels.
const MISALIGNED: f64 = 0.5;

/// One image's beam, and where its corner lies on the screen.
pub(super) struct Light<'a> {
    pub image: &'a Binned<'a>,
    pub beam: &'a [f32],
    pub corner: [f32; 2],
}

/// What [`Light::new`] takes.
pub(super) const fn need(frame: Frame) -> Need {
    Need::NONE.reals(1, frame.pixels(), Precision::F32).reals(ORDERS, frame.columns, Precision::F32)
}

/// Fills a row with the exponential of a sum of `lines`.
#[inline(always)]
fn shine<T: Real, V: Vector<T>>(lines: &[&mut [T]; ORDERS], factors: [T; ORDERS], row: &mut [T]) {
    for at in (0..row.len()).step_by(V::LANES) {
        let mut sum = V::zero();
        for (line, factor) in lines.iter().zip(factors) {
            sum = V::load(&line[at..]).mul_add(V::splat(factor), sum);
        }
        exp(sum.max(V::of(-20.0)).min(V::of(20.0))).store(&mut row[at..]);
    }
}

/// A deviate of mean 0 and variance 1: the sum of three parts of a hash. Its tails do not matter here.
fn deviate(mut bits: u32) -> f32 {
    bits = (bits ^ bits >> 16).wrapping_mul(0x7feb_352d);
    bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
    bits ^= bits >> 16;
    ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 22)) as i32 as f32 / 512.0 - 2.997
}

impl<'a> Light<'a> {
    /// Draws a smooth beam, which multiplies any reference.
    pub fn new<'w: 'a>(
        image: &'a Binned<'a>,
        unevenness: f64,
        (stream, isa): (&mut Stream, Isa),
        arena: &mut Arena<'w>,
    ) -> Self {
        let Frame { rows, columns } = image.frame;
        let scale = RIPPLES[0] + stream.uniform() * (RIPPLES[1] - RIPPLES[0]);
        let rms = unevenness * MOST_UNEVEN * stream.uniform();
        let weights: [f64; ORDERS] = core::array::from_fn(|order| {
            let power = libm::exp(-0.5 * (core::f64::consts::PI * order as f64 * scale).squared());
            if order == 0 { 0.5 * power } else { power }
        });
        let total: f64 = weights.iter().sum();
        let terms = weights.map(|up| {
            weights
                .map(|across| (2.0 * rms * libm::sqrt(up * across) / total * normal(stream)) as f32)
        });
        let cosines = |index: usize, count: usize| -> [f32; ORDERS] {
            core::array::from_fn(|order| {
                turn::<f32>(order * (2 * index + 1) % (4 * count), 4 * count).0
            })
        };
        let dot = |a: &[f32; ORDERS], b: &[f32; ORDERS]| a.iter().zip(b).map(|(a, b)| a * b).sum();
        let beam = arena.take::<f32>(rows * columns);
        let mut scratch = arena.lend();
        let mut lines = scratch.several::<f32, ORDERS>(columns);
        for (column, across) in (0..columns).map(|column| cosines(column, columns)).enumerate() {
            lines
                .iter_mut()
                .zip(&terms)
                .for_each(|(line, terms)| line[column] = dot(terms, &across));
        }
        for (row, values) in beam.chunks_exact_mut(columns).enumerate() {
            dispatch!(isa, f32, shine(&lines, cosines(row, rows), values));
        }
        beam.iter_mut().zip(image.reference.unwrap_or(&[])).for_each(|(value, own)| *value *= own);
        let corner = [0, 1].map(|axis| {
            image.corner[axis] + (MISALIGNED * normal(stream)) as f32 * image.pixel[axis]
        });
        Self { image, beam, corner }
    }

    /// Blurs two images of its flux, scales them to a mean of 1, and adds the same counting noise to both.
    pub fn record(&self, mut halves: [&mut [f32]; 2], stream: &mut Stream) {
        let Binned { frame, live, counts, blur: variances, .. } = *self.image;
        for half in &mut halves {
            blur(half, frame, variances);
            half.iter_mut().zip(live).for_each(|(value, live)| *value *= live);
            let scale = Sum::over(live, |own| own) / Sum::over(half, |own| own).max(1e-20);
            half.iter_mut().for_each(|value| *value *= scale);
        }
        let salt = (stream.uniform() * f64::from(u32::MAX)) as u32;
        let [first, second] = halves;
        for (at, ((first, second), live)) in first.iter_mut().zip(second).zip(live).enumerate() {
            let noise = (0.5 * (*first + *second) / counts).sqrt() * deviate(salt ^ at as u32);
            *first = live * (*first + noise);
            *second = live * (*second + noise);
        }
    }
}

/// Blurs by steps of diffusion, to these `variances` along x and y.
fn blur(values: &mut [f32], Frame { rows, columns }: Frame, variances: [f32; 2]) {
    let axes = [(rows, columns, columns, 1), (columns, 1, rows, columns)];
    for ((lines, apart, length, stride), variance) in axes.into_iter().zip(variances) {
        let steps = libm::ceilf(2.0 * variance);
        for line in (0..steps as usize).flat_map(|_| 0..lines) {
            let rate = 0.5 * variance / steps;
            let mut inflow = 0.0;
            for at in (0..length - 1).map(|index| line * apart + index * stride) {
                let outflow = rate * (values[at] - values[at + stride]);
                values[at] += inflow - outflow;
                inflow = outflow;
            }
            values[line * apart + (length - 1) * stride] += inflow;
        }
    }
}
