//! Tracing, mapping and random fields.

use crate::fftw::Plan;
use crate::table::{Table, Target, median};
use pradkit_core::fft::{Complex, Direction, Fft};
use pradkit_core::field::random;
use pradkit_core::forward::mapping;
use pradkit_core::forward::trace::{self, Outputs, Shot};
use pradkit_core::units::MM;
use pradkit_core::{ArrayMut, InstructionSet, Precision};
use pradkit_tests::*;
use std::ffi::c_int;
use std::sync::atomic::{AtomicU64, Ordering};

#[link(name = "plain", kind = "static")]
unsafe extern "C" {
    fn plain_trace(
        field: *const f64,
        nodes: c_int,
        turn: f64,
        source: f64,
        zoom: f64,
        protons: c_int,
        image: *mut f64,
        pixels: c_int,
    );
}

/// The paper's number of protons.
const PROTONS: u64 = 2_000_000;
const PLAIN_PROTONS: c_int = 20_000;

fn trace_on(threads: usize, stage: &Stage, shot: &Shot<'_>) {
    const CHUNK: u64 = PROTONS / 200;
    let next = AtomicU64::new(0);
    let work = || {
        let (mut image, mut workspace) =
            (Image::zeros(200, 200), dirty(Ok(trace::workspace_size())));
        while let first @ ..PROTONS = next.fetch_add(CHUNK, Ordering::Relaxed) {
            trace::run(
                &stage.scene(),
                shot,
                first..first + CHUNK,
                &Outputs::new(image.view_mut()),
                &mut workspace,
            )
            .unwrap();
        }
    };
    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
}

/// A control that shares nothing and fits in cache, so its speed-up is all that the host allows.
fn spin_on(threads: usize) {
    let work = || {
        let (mut workspace, mut data) =
            (dirty(Fft::<f32>::workspace_size(&[64; 2])), [Complex::new(0f32, 0.0); 4096]);
        let mut fft = Fft::new(&[64; 2], InstructionSet::Auto, &mut workspace).unwrap();
        (0..100_000 / threads).for_each(|_| fft.complex(&mut data, Direction::Forward).unwrap());
    };
    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
}

/// The time and the speed-up that the MPI example reports.
fn mpi_run() -> [f64; 2] {
    let arguments = ["-s", "-C", "../examples-c", "mpi", "PROTONS=8000000"];
    let output = std::process::Command::new("make").args(arguments).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{text}");
    let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    [numbers[1], numbers[2]]
}

pub fn tracing(table: &mut Table) {
    let volume = random_field(&paper::options(1.0, 1), [201; 3], paper::CUBE);
    let (stage, shot) = (
        Stage::new(&[volume.field(paper::CUBE, 1.0)], Precision::F32),
        Shot::new(paper::setup(200), PROTONS),
    );
    let (setup, cell, mut plain) = (shot.setup, MM / 200.0, Image::zeros(200, 200));
    // SAFETY: the field has 201³ nodes, and the image 200² pixels.
    let mut baseline = || unsafe {
        plain_trace(
            volume.data.as_ptr(),
            201,
            cell / setup.beam.rigidity(),
            setup.source_distance / cell,
            setup.magnification(),
            PLAIN_PROTONS,
            plain.data.as_mut_ptr(),
            200,
        );
    };
    for (job, set) in [
        ("trace 2 million protons through 201³", InstructionSet::Auto),
        ("the same, held to AVX2", InstructionSet::Avx2),
    ] {
        if set.is_available() {
            let shot = with(shot, |shot| shot.instruction_set = set);
            let (seconds, ratio) = table.against(job, || trace_on(1, &stage, &shot), &mut baseline);
            let speed_up = PROTONS as f64 / f64::from(PLAIN_PROTONS) / ratio;
            let steps = 200e-6 * PROTONS as f64 / seconds / speed_up;
            let unit = format!("× plain C, which takes {steps:.1} million steps a second");
            let least = if set.resolved() == InstructionSet::Avx512 { 40.0 } else { 22.0 };
            table.row(job, seconds, (speed_up, &unit), Target::AtLeast(least));
        }
    }
    // The two must have made the same image, but for their noise.
    let (traced, scale) = (stage.image(&shot, [200, 200]).0, plain.sum() / PROTONS as f64);
    close(
        plain.zip(&traced, |a, b| (a - scale * b).powi(2)).mean() / (plain.mean() * (1.0 + scale)),
        1.0,
        0.1,
    );

    let job = "trace on two threads";
    let (seconds, ratio) =
        table.against(job, || trace_on(2, &stage, &shot), || trace_on(1, &stage, &shot));
    let control = 1.0 / table.against("a control on two threads", || spin_on(2), || spin_on(1)).1;
    let unit = format!("× one thread; a control that shares nothing gets {control:.2}");
    table.row(job, seconds, (1.0 / ratio, &unit), Target::AtLeast(1.8));
    let runs = [(); 11].map(|()| mpi_run());
    let [seconds, speed_up] = [0, 1].map(|i| median(runs.map(|run| run[i]).into()));
    table.row(
        "the MPI example on two ranks",
        seconds,
        (speed_up, "× one rank"),
        Target::AtLeast(1.8),
    );
}

pub fn mapping(table: &mut Table) {
    const SAMPLED: u64 = 200_000_000;
    let deflection = random_deflection(&paper::setup(4001), &paper::options(1.0, 1), [4001; 2]);
    let ([x, y], setup, mut image) = (deflection.views(), paper::setup(400), vec![0i64; 400 * 400]);
    let (inputs, mut workspace) =
        (mapping::Inputs::new(x, y), dirty(mapping::workspace_size([4001; 2], [400; 2])));
    let image = ArrayMut::new(&mut image, &[400; 2]).unwrap();

    let job = "sample 200 million protons from 4001²";
    let seconds = table.time(job, || {
        mapping::sample(
            &setup,
            &mapping::Options::new(SAMPLED),
            &inputs,
            0..SAMPLED,
            image,
            &mut workspace,
        )
        .unwrap();
    });
    table.row(
        job,
        seconds,
        (1e-6 * SAMPLED as f64 / seconds, "million a second"),
        Target::AtLeast(100.0),
    );
    let options = with(mapping::Options::new(6_400_000_000), |options| options.noise = true);
    for side in [400, 4000] {
        let (job, mut image) = (
            format!("deposit 6.4 billion from 4001² on {side}², with noise"),
            Image::zeros(side, side),
        );
        let mut workspace = dirty(mapping::workspace_size([4001; 2], [side; 2]));
        let seconds = table.time(&job, || {
            mapping::deposit(
                &paper::setup(side),
                &options,
                &inputs,
                image.view_mut(),
                &mut workspace,
            )
            .unwrap();
        });
        table.row(&job, seconds, (seconds, "s"), Target::AtMost(5.0));
    }
}

pub fn field(table: &mut Table) {
    let (plan, options, mut values) =
        (Plan::real_cube(256), paper::options(1.0, 1), vec![0f32; 3 << 24]);
    let mut workspace = dirty(random::workspace_size(&[256; 3], &options));
    let components = ArrayMut::new(&mut values, &[256, 256, 256, 3]).unwrap().components().unwrap();
    let draw = || random::magnetic(&options, paper::CUBE, components, &mut workspace).unwrap();
    table.ratio(
        "a 256³ random field under the envelope",
        draw,
        (|| plan.run(), "FFTW real transforms"),
        8.0,
    );
}
