//! The paper's standard experiment: a 1 mm cube of Golitsyn field, seen with 3.3 MeV protons.

use crate::{Volume, random_field, with};
use pradkit_core::field::{Spectrum, random};
use pradkit_core::units::{CM, MEV, MM};
use pradkit_core::{Beam, Setup};
use std::f64::consts::PI;

pub const CUBE: [f64; 3] = [MM; 3];
pub const GOLITSYN: Spectrum<'static> =
    Spectrum::PowerLaw { index: 11.0 / 3.0, k_min: 6.0 * PI / MM, k_max: 120.0 * PI / MM };

/// The set-up with the cube's image `pixels` wide.
pub fn setup(pixels: usize) -> Setup {
    let mut setup = Setup::new(1.05 * CM, 30.05 * CM, 1.0, Beam::protons(3.3 * MEV));
    (setup.pixel_width, setup.depth) = (setup.magnification() * MM / pixels as f64, MM);
    setup
}

/// The field's statistics, under the envelope σ = 3.
pub fn options(b_rms: f64, seed: u64) -> random::Options<'static> {
    with(random::Options::new(GOLITSYN, b_rms), |options| {
        (options.envelope, options.seed) = (3.0, seed)
    })
}

/// A realisation of 1 T rms on 128³ nodes.
pub fn field(seed: u64) -> Volume {
    random_field(&options(1.0, seed), [128; 3], CUBE)
}
