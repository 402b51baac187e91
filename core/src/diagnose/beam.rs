//! An uneven beam, and how far it displaces.

use super::options::Options;
use crate::filter::tiling::Tiling;
use crate::numeric::math::{cos_sin, exp_of, ln_of};
use crate::numeric::{Real, Scalar};
use crate::setup::Setup;
use core::f32::consts::{PI, TAU};

/// The cosines along each axis that are summed one by one, and the points of each one's integral.
const MODES: usize = 12;
const POINTS: usize = 32;

/// The variance of each cosine of a line of this `length`, for a correlation exp(−r²/2ℓ²).
fn variances(length: f32, scale: f32) -> [f32; MODES] {
    let step = length.min(5.0 * scale) / POINTS as f32;
    let mut variances = [0.0; MODES];
    for r in (0..POINTS).map(|i| (f32::count(i) + 0.5) * step) {
        let weight = 2.0 * step * exp_of(-0.5 * (r / scale).squared()) / length.squared();
        variances[0] += weight * (length - r);
        for (m, variance) in variances.iter_mut().enumerate().skip(1) {
            let k = PI * f32::count(m) / length;
            let (cos, sin) = cos_sin((k * r / TAU).lane());
            *variance += weight * ((length - r) * cos.get() - sin.get() / k);
        }
    }
    variances.map(|variance| variance.max(0.0))
}

/// The rms displacement from a beam that varies by its own mean, with this correlation `scale`.
/// Both are in pixel widths.
pub(super) fn displacement(tiling: &Tiling, scale: f32) -> f32 {
    let [width, height] = tiling.size();
    let scale = scale.clamp(1e-3, 1e3 * width.max(height));
    let (across, up) = (variances(width, scale), variances(height, scale));
    let mut square = 0.0;
    for (n, up) in up.iter().enumerate().take(tiling.frame.rows) {
        for (m, across) in
            across.iter().enumerate().take(tiling.frame.columns).skip(usize::from(n == 0))
        {
            square += up * across
                / ((PI * f32::count(m) / width).squared()
                    + (PI * f32::count(n) / height).squared());
        }
    }
    // The finer modes are an integral, ℓ² E₁(k²ℓ²/2)/2.
    let fine = 0.5 * (PI * MODES as f32 * scale / tiling.side()).squared();
    Scalar::sqrt(square + 0.5 * scale.squared() * exp_of(-fine) * ln_of(1.0 + 1.0 / fine))
}

/// The beam's correlation scale in pixel widths: as stated, or a quarter of the shorter side.
pub(crate) fn scale_in_pixels(setup: &Setup, options: &Options, tiling: &Tiling) -> f32 {
    let stated = options.beam_scale / setup.object_pixel()[0];
    if stated > 0.0 { stated.min(1e9) as f32 } else { 0.25 * tiling.side() }
}
