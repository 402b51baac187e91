//! Fits through caustics.

use crate::table::{Table, Target};
use pradkit_core::fit::{self, Exposure, Maps, Options};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::reconstruct::Images;
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Parallel, Precision, Serial, Setup};
use pradkit_host::threads::Rayon;
use pradkit_tests::*;

/// The paper's field at 6 T, with 500 counts a pixel.
fn images(stage: &Stage, side: usize) -> [(Setup, Image); 2] {
    [14.7, 3.0].map(|mev| {
        let [setup, fine] = [side, 640]
            .map(|pixels| with(paper::setup(pixels), |setup| setup.beam.energy = mev * MEV));
        let traced = stage.deflection(&Shot::new(fine, 1), Route::Traced, [640; 2]);
        (setup, deposit(&setup, &traced, [side; 2], 500.0, Some(mev as u64)))
    })
}

fn job<'a>(images: &'a [(Setup, Image); 2], threads: &'a dyn Parallel) -> impl FnMut() + Send {
    let mut room = dirty(fit::workspace_size(&[[images[0].1.rows; 2]; 2], &Options::DEFAULT));
    move || {
        let exposures = images.each_ref().map(|(setup, image)| Exposure::new(*setup, image.view()));
        fit::run(&exposures, &Options::DEFAULT, &Maps::default(), threads, &mut room).unwrap();
    }
}

pub fn fits(table: &mut Table) {
    let stage = Stage::new(&[paper::field(1).field([MM; 3], 6.0)], Precision::F32);
    let (small, large) = (images(&stage, 128), images(&stage, 512));
    let alone = || drop(invert(&small[0].0, &Default::default(), &Images::new(small[0].1.view())));
    table.ratio("fit two images of 128²", job(&small, &Serial), (alone, "reconstructions"), 1000.0);
    let (seconds, ratio) = table.against("fit 512²", job(&large, &Serial), job(&small, &Serial));
    table.row(
        "fit two images of 512²",
        seconds,
        (ratio / 16.0, "× the time a pixel of 128²"),
        Target::AtMost(3.0),
    );
    let (pool, mut shared) =
        (rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap(), job(&small, &Rayon));
    let (seconds, ratio) =
        table.against("fit on two threads", || pool.install(&mut shared), job(&small, &Serial));
    table.row(
        "fit 128² on two threads",
        seconds,
        (1.0 / ratio, "× one thread"),
        Target::AtLeast(1.7),
    );
}
