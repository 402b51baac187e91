//! The random fields that are thought possible before the images are seen.
//!
//! Lengths are in frames: the root of the first image's area.

use crate::numeric::Scalar;
use crate::numeric::math::{exp_of, ln_of};
use crate::numeric::random::Stream;
use libm::{cos, log, sqrt};

/// The values that the images are asked for.
pub(super) const VALUES: usize = 4;
/// The logarithm of the rms displacement of the slowest particles, and of the correlation length.
pub(super) const SHIFT: usize = 0;
pub(super) const LENGTH: usize = 1;
/// The p of the spectrum's k⁻ᵖ, and the root of the envelope's σ.
pub(super) const INDEX: usize = 2;
pub(super) const ENVELOPE: usize = 3;

pub(super) type Values = [f64; VALUES];

const SHIFTS: [f64; 2] = [3e-5, 4.0];
/// The longest correlation length leaves a few structures in the frame. The shortest is a pixel.
const LONGEST: f64 = 0.16;
const INDICES: [f64; 2] = [1.5, 4.5];
/// What lies below zero counts as zero, so that a field which fills the frame is not rare.
const ENVELOPES: [f64; 2] = [-0.5, 2.8];
/// The ratio of the spectrum's two ends, and the power with which it turns over at the lower one.
const SPANS: [f64; 2] = [2.5, 60.0];
const SHARPNESS: [f64; 2] = [2.0, 30.0];
/// The rms distance of the envelope's centre from the frame's, along each axis.
const OFF_CENTRE: f64 = 0.025;

/// What the user has stated.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub index: Option<f64>,
    pub envelope: Option<f64>,
    /// The rms of each beam's relative variation.
    pub unevenness: f64,
}

/// The least and the greatest of each value.
#[derive(Clone, Copy)]
pub(super) struct Bounds(pub [[f64; 2]; VALUES]);

/// A spectrum's shape, against the wavenumber over that of its lower end.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    index: f32,
    span: f32,
    sharpness: f32,
}

/// All that sets a field's statistics.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub shape: Shape,
    /// The wavenumber of the spectrum's lower end.
    pub outer: f32,
    pub shift: f32,
    pub envelope: f32,
    pub centre: [f32; 2],
}

fn between([low, high]: [f64; 2], share: f64) -> f64 {
    low + share * (high - low)
}

/// A standard normal deviate.
pub(super) fn normal(stream: &mut Stream) -> f64 {
    sqrt(-2.0 * log(stream.uniform())) * cos(core::f64::consts::TAU * stream.uniform())
}

impl Bounds {
    /// For a frame of so many `pixels` a side.
    pub fn new(known: &Known, pixels: f64) -> Self {
        Self([
            SHIFTS.map(log),
            [1.0 / pixels, LONGEST].map(log),
            known.index.map_or(INDICES, |index| [index; 2]),
            known.envelope.map_or(ENVELOPES, |sigma| [sqrt(sigma); 2]),
        ])
    }

    pub fn draw(&self, stream: &mut Stream) -> Values {
        self.0.map(|ends| between(ends, stream.uniform()))
    }
}

impl Shape {
    /// S on any scale. It rises as k⁴, falls as k⁻ᵖ, and is then cut off.
    pub fn at(self, k: f32) -> f32 {
        let ln_k = ln_of(k);
        let turned = -self.sharpness * ln_k;
        let softened = turned.max(0.0) + ln_of(1.0 + exp_of(-turned.abs().min(30.0)));
        let rise = (self.index + 4.0) / self.sharpness * softened;
        let exponent = -self.index * ln_k - rise - (k / self.span).squared().squared();
        if exponent > -40.0 { exp_of(exponent) } else { 0.0 }
    }

    /// l_B = (π/2) ∫S/k dk / ∫S dk.
    fn correlation_length(self) -> f32 {
        let mut inverse = 0.0;
        let mut plain = 0.0;
        for k in (-20..48).map(|step| exp_of(0.1 * step as f32)) {
            inverse += self.at(k);
            plain += self.at(k) * k;
        }
        core::f32::consts::FRAC_PI_2 * inverse / plain
    }
}

impl Member {
    /// One with these values. The rest is drawn.
    pub fn new(values: &Values, stream: &mut Stream) -> Self {
        let mut spread =
            |ends: [f64; 2]| libm::exp(between(ends.map(log), stream.uniform())) as f32;
        let shape = Shape {
            index: values[INDEX] as f32,
            span: spread(SPANS),
            sharpness: spread(SHARPNESS),
        };
        Self {
            shape,
            outer: shape.correlation_length() / libm::exp(values[LENGTH]) as f32,
            shift: libm::exp(values[SHIFT]) as f32,
            envelope: values[ENVELOPE].max(0.0).squared() as f32,
            centre: [(); 2].map(|()| (OFF_CENTRE * normal(stream)) as f32),
        }
    }
}
