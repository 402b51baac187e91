//! Fits through caustics.

use crate::table::{Table, Target};
use pradkit_core::field::{Field, Model};
use pradkit_core::fit::{self, Exposure, Maps, Options};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::pipeline::{self, Control};
use pradkit_core::reconstruct::Images;
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Array, Energies, Lines, Parallel, Precision, Radiograph, Serial, Setup};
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

/// Four layers of a ring of field. With `is_broad`, each has a tail of faster protons.
fn layers(side: usize, is_broad: bool) -> Vec<(pradkit_core::Exposure<'static>, Image)> {
    let ring = Field::new(Model::Cocoon { strength: 60.0, radius: 0.15 * MM }, [MM; 3]);
    let stage = Stage::new(&[ring], Precision::F32);
    let tail: &[[f64; 2]] =
        if is_broad { &[[1.0, 0.5], [1.15, 0.25], [1.4, 0.15], [2.0, 0.1]] } else { &[[1.0, 1.0]] };
    let layer = |mev: f64| {
        let at =
            |pixels, mev: f64| with(paper::setup(pixels), |setup| setup.beam.energy = mev * MEV);
        let mut sum: Option<Image> = None;
        for (&[faster, share], seed) in tail.iter().zip(mev as u64 * 10..) {
            let traced =
                stage.deflection(&Shot::new(at(320, mev * faster), 1), Route::Traced, [320; 2]);
            let mut own =
                deposit(&at(side, mev * faster), &traced, [side; 2], 1500.0 * share, Some(seed));
            sum.iter()
                .flat_map(|sum| &sum.data)
                .zip(&mut own.data)
                .for_each(|(sum, own)| *own += sum);
            sum = Some(own);
        }
        let mut exposure = pradkit_core::Exposure::new(at(side, mev));
        let rows: Vec<f64> =
            tail.iter().flat_map(|[faster, share]| [faster * mev * MEV, *share]).collect();
        if is_broad {
            exposure.energies =
                Energies::Lines(Lines::new(Array::new(&rows, &[tail.len(), 2]).unwrap()).unwrap());
        }
        (exposure, sum.unwrap())
    };
    [20.0, 12.0, 7.0, 4.0].map(layer).into()
}

fn whole_job<'a>(
    layers: &'a [(pradkit_core::Exposure<'a>, Image)],
    separate_beams: bool,
) -> impl FnMut() {
    let radiographs: Vec<_> =
        layers.iter().map(|(exposure, image)| Radiograph::new(*exposure, image.view())).collect();
    move || {
        let request = with(pipeline::fit::Request::new(&radiographs), |own| {
            own.separate_beams = separate_beams
        });
        let mut room = dirty(pipeline::fit::workspace_size(&request));
        pipeline::fit::run(&request, &Default::default(), &Control::DEFAULT, &mut room).unwrap();
    }
}

pub fn beams(table: &mut Table) {
    let [plain, broad, large] =
        [(128, false), (128, true), (512, false)].map(|(side, is_broad)| layers(side, is_broad));
    let job = "four layers of 128² with separate beams";
    table.ratio(
        job,
        whole_job(&plain, true),
        (whole_job(&plain, false), "fits with one beam"),
        3.0,
    );
    let usual = || whole_job(&plain, true);
    table.ratio("the same with spectra", whole_job(&broad, true), (usual(), "× without"), 2.0);
    let (seconds, ratio) =
        table.against("separate beams at 512²", whole_job(&large, true), usual());
    table.row(
        "the same at 512²",
        seconds,
        (ratio / 16.0, "× the time a pixel of 128²"),
        Target::AtMost(3.0),
    );
}

fn statistics_job(images: &[(Setup, Image); 2]) -> impl FnMut() {
    move || {
        let radiographs = images.each_ref().map(|(setup, image)| {
            Radiograph::new(pradkit_core::Exposure::new(*setup), image.view())
        });
        let request = pipeline::statistics::Request::new(&radiographs);
        let mut room = dirty(pipeline::statistics::workspace_size(&request, 1));
        pipeline::statistics::run(&request, &Default::default(), &Control::DEFAULT, &mut room)
            .unwrap();
    }
}

pub fn statistics(table: &mut Table) {
    let stage = Stage::new(&[paper::field(1).field([MM; 3], 6.0)], Precision::F32);
    let (small, large) = (images(&stage, 128), images(&stage, 405));
    let fit = (job(&small, &Serial), "two-image fits");
    table.ratio("statistics of two images of 128²", statistics_job(&small), fit, 10.0);
    let usual = (statistics_job(&small), "× the time at 128²");
    table.ratio("the same with ten times the pixels", statistics_job(&large), usual, 2.0);
}
