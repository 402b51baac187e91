//! Saving a run between steps.

use super::{flat, frame, ripple};
use crate::seeded;
use pradkit_core::reconstruct::{self, Images, Maps, Options, Reconstruction};
use pradkit_core::{ErrorKind, Precision};
use pradkit_tests::*;
use proptest::prelude::*;

const SHAPE: (usize, usize) = (10, 12);

fn image() -> Image {
    ripple(0.7).image(SHAPE.0, SHAPE.1, flat).map(f64::round)
}

fn options(lean: bool) -> Options {
    with(Options::DEFAULT, |options| (options.lean, options.precision) = (lean, Precision::F32))
}

fn saved(options: &Options, steps: u32) -> Vec<u8> {
    let (image, mut workspace) =
        (image(), dirty(reconstruct::workspace_size(SHAPE.0, SHAPE.1, options)));
    let mut run = Reconstruction::new(
        &frame(SHAPE.0, SHAPE.1),
        options,
        &Images::new(image.view()),
        &mut workspace,
    )
    .unwrap();
    assert!(!run.advance(steps).done);
    run.suspend();
    workspace
}

fn finished(workspace: &mut [u8]) -> (Pair, reconstruct::Report) {
    let (mut run, mut found) =
        (Reconstruction::resume(workspace).unwrap(), Pair::zeros(SHAPE.0, SHAPE.1));
    while !run.step().done {}
    let [x, y] = found.views_mut();
    let report = run.finish(&Maps::deflection(x, y)).unwrap();
    (found, report)
}

fn unbroken(options: &Options) -> (Pair, reconstruct::Report) {
    invert(&frame(SHAPE.0, SHAPE.1), options, &Images::new(image().view()))
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_run_resumed_at_another_address_gives_the_identical_result(steps in 0..3u32, shift in 0..130usize, lean: bool) {
        let mut moved = [vec![0; shift], saved(&options(lean), steps)].concat();
        prop_assert_eq!(finished(&mut moved[shift..]), unbroken(&options(lean)));
    }

    /// The header has 128 bytes, and the arrays cover at least bytes 256 to 2000.
    #[test]
    fn damaged_and_shortened_state_is_refused(at in prop_oneof![0..128usize, 256..2000usize], bit in 0..8u8, lean: bool) {
        let mut state = saved(&options(lean), 2);
        let refusal = |state: &mut [u8]| Reconstruction::resume(state).err().map(|error| error.kind());
        prop_assert_eq!(refusal(&mut state[..at]), Some(ErrorKind::BadState));
        state[at] ^= 1 << bit;
        prop_assert_eq!(refusal(&mut state), Some(ErrorKind::BadState));
    }
}

/// Each file is `saved(&options(false), 2)` as its format wrote it. Every release must open them.
#[test]
fn state_of_every_format_still_opens() {
    for format in [1, 2] {
        let path = format!("{}/data/state-format-{format}.bin", env!("CARGO_MANIFEST_DIR"));
        let mut state = std::fs::read(path).unwrap();
        let (found, report) = finished(&mut state);
        assert!(report.converged);
        under(found.error(&unbroken(&options(false)).0), 1e-4);
    }
}
