//! Finding a mesh's beamlets.

use crate::inverse::Case;
use crate::table::Table;
use pradkit_core::mesh;
use pradkit_core::reconstruct::Images;
use pradkit_tests::*;
use std::f64::consts::TAU;

const SIDE: usize = 1024;

/// A mesh with a pitch of 16 pixels, whose middle is pushed outwards by up to `push` pitches.
fn shadow(push: f64, seed: u64) -> Image {
    let means = Image::sampled(SIDE, SIDE, |x, y| {
        let shrink = 64.0 - 12.0 * push * (-(x * x + y * y) / 0.04).exp();
        [x, y].map(|along| 12.0 + 10.0 * (TAU * shrink * along).cos()).iter().product()
    });
    noisy(&means, seed)
}

pub fn beamlets(table: &mut Table) {
    let (mut case, image, reference) =
        (Case::turbulent(SIDE, SIDE), shadow(1.5, 1), shadow(0.0, 2));
    let images =
        with(Images::new(image.view()), |images| images.reference = Some(reference.view()));
    let (setup, mut field) = (case.setup, Pair::zeros(SIDE, SIDE));
    let mut room = dirty(mesh::workspace_size(SIDE, SIDE));
    let job = || {
        let outputs = with(mesh::Outputs::default(), |outputs| {
            outputs.deflection = field.views_mut().map(Some)
        });
        let report = mesh::run(&setup, &Default::default(), &images, &outputs, &mut room).unwrap();
        assert!(report.matched > 3500);
    };
    table.ratio("measure a mesh on 1024²", job, (|| case.run(), "reconstructions"), 10.0);
}
