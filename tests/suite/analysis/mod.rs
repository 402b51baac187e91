//! Spectra, verdicts and error bars.

mod errors;
mod experiments;
mod plan;
mod regimes;
mod spectra;

use pradkit_core::Setup;
use pradkit_core::analysis::spectrum::{self, Summary};
use pradkit_core::analysis::{self, Assessment};
use pradkit_core::field::{Spectrum, random};
use pradkit_core::reconstruct::Images;
use pradkit_tests::*;

fn judge(setup: &Setup, options: &analysis::Options, image: &Image) -> Assessment {
    analyse(setup, options, &Images::new(image.view())).report.assessment
}

fn exact(setup: &Setup, deflection: &Pair) -> Summary {
    spectrum_of(setup, &spectrum::Options::DEFAULT, deflection).0
}

/// The deflection by a slab of random field under the paper's envelope, on `side`² pixels.
fn slab(model: Spectrum<'_>, b_rms: f64, seed: u64, side: usize) -> Pair {
    let options = with(random::Options::new(model, b_rms), |options| {
        (options.envelope, options.seed) = (3.0, seed)
    });
    random_deflection(&paper::setup(side), &options, [side; 2])
}
