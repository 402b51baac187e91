//! Written against version 0.2. It must keep working as it is, so do not edit it.

use pradkit_core::fit::{self, Exposure, Maps, Options};
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Array, ArrayMut, Beam, Result, Serial, Setup};

const N: usize = 48;
/// The slow protons' displacement is `PUSH` pixels times u exp(-u²), and likewise along y.
const PUSH: f64 = 0.5;
const WIDTH: f64 = 8.0;

fn place(at: usize) -> [f64; 2] {
    [at % N, at / N].map(|index| (index as f64 - 23.5) / WIDTH)
}

/// A weak displacement's image is one less its divergence.
fn image(push: f64) -> Vec<f64> {
    let flux = |[u, v]: [f64; 2]| {
        let square = u * u + v * v;
        1e5 * (1.0 - 2.0 * push / WIDTH * (1.0 - square) * (-square).exp())
    };
    (0..N * N).map(|at| flux(place(at))).collect()
}

#[test]
fn two_images_are_fitted() -> Result<()> {
    let setups = [3.0, 12.0].map(|mev| Setup::new(0.01, 0.19, 0.2 * MM, Beam::protons(mev * MEV)));
    let images = [image(PUSH), image(PUSH / 2.0)];
    let mut exposures = Vec::new();
    for (setup, image) in setups.into_iter().zip(&images) {
        let mut exposure = Exposure::new(setup, Array::new(image, &[N, N])?);
        exposure.gain = 1.0;
        exposures.push(exposure);
    }
    let mut angles = vec![0.0; N * N];
    let mut maps = Maps::default();
    maps.deflection[0] = Some(ArrayMut::new(&mut angles, &[N, N])?);
    let mut workspace = vec![0; fit::workspace_size(&[[N, N]; 2], &Options::DEFAULT)?];
    let report = fit::run(&exposures, &Options::DEFAULT, &maps, &Serial, &mut workspace)?;
    assert!(report.converged);
    let [u, v] = place(24 * N + 29);
    let expected = PUSH * u * (-u * u - v * v).exp() * 0.2 * MM / 0.19;
    assert!((angles[24 * N + 29] / expected - 1.0).abs() < 0.1);
    Ok(())
}
