//! Two threads against one, and the largest images.

use crate::command::{geometry, peak_bytes, run, save};
use crate::inverse::Case;
use crate::table::{Table, Target};
use pradkit_core::analysis::{self, Control, Options};
use pradkit_core::reconstruct::{Images, Maps};
use pradkit_core::{Parallel, Serial, remedy};
use pradkit_host::threads::Rayon;
use pradkit_tests::*;

fn speed_up(table: &mut Table, job: &str, two: impl FnMut(), one: impl FnMut(), least: f64) {
    let job = format!("{job}, on two threads");
    let (seconds, ratio) = table.against(&job, two, one);
    table.row(&job, seconds, (1.0 / ratio, "× one thread"), Target::AtLeast(least));
}

fn recovery<'a>(case: &'a Case, threads: &'a dyn Parallel) -> impl FnMut() + Send {
    let (side, remedies) = (case.image.rows, remedy::Options::DEFAULT);
    let size = analysis::recover_workspace_size(side, side, &Options::DEFAULT, &remedies, 2);
    let (mut field, mut room) = (Pair::zeros(side, side), dirty(size));
    move || {
        let [x, y] = field.views_mut();
        analysis::recover(
            &with(case.setup, |setup| setup.depth = 0.0),
            &Options::DEFAULT,
            &remedy::Options::DEFAULT,
            &Images::new(case.image.view()),
            &Maps::field(x, y),
            &Default::default(),
            &with(Control::DEFAULT, |control| control.threads = threads),
            &mut room,
        )
        .unwrap();
    }
}

pub fn threads(table: &mut Table) {
    let (case, folder) = (Case::turbulent(4096, 4096), tempfile::tempdir().unwrap());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let (mut shared, folder) = (recovery(&case, &Rayon), folder.path());
    speed_up(
        table,
        "reconstruct 4096²",
        || pool.install(&mut shared),
        recovery(&case, &Serial),
        1.7,
    );
    drop(shared);

    let small = Case::turbulent(512, 512);
    save(&folder.join("large.npy"), &case.image);
    save(&folder.join("small.npy"), &small.image);
    let field = "--cocoon 5T,200um --box 1mm --pixels 512 --protons 1e9 --method deposit";
    let lines = [
        ("the command on 4096²", format!("reconstruct large.npy {}", geometry(&case)), 1.5),
        (
            "48 resamples of 512²",
            format!("reconstruct small.npy {} --depth 1mm --resamples 48", geometry(&small)),
            1.8,
        ),
        ("simulate 512² by deposit", format!("simulate {field} {}", geometry(&small)), 1.8),
    ];
    for (job, line, least) in lines {
        let [two, one] = [2, 1].map(|count| format!("{line} --no-plot --threads {count}"));
        speed_up(table, job, || run(folder, &two), || run(folder, &one), least);
    }
}

pub fn sizes(table: &mut Table) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let [small, middle, large] = [2048, 4096, 8192].map(|side| {
        let case = Case::turbulent(side, side);
        save(&folder.join(format!("{side}.npy")), &case.image);
        format!("reconstruct {side}.npy {} --threads 1", geometry(&case))
    });
    let start = std::time::Instant::now();
    let bytes = peak_bytes(folder, &middle) / 4096f64.powi(2);
    let (job, seconds) = ("the command on 4096², with its report", start.elapsed().as_secs_f64());
    table.row(job, seconds, (bytes, "bytes a pixel at most"), Target::AtMost(60.0));

    let [small, large] = [small, large].map(|line| line + " --no-plot");
    let job = "the command on 8192²";
    let (seconds, ratio) = table.against(job, || run(folder, &large), || run(folder, &small));
    table.row(job, seconds, (ratio / 16.0, "× the time a pixel of 2048²"), Target::AtMost(1.5));
}
