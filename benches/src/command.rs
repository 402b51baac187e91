//! The whole command, from its start to its exit. `PRADKIT` names it.

use crate::fftw::Plan;
use crate::inverse::Case;
use crate::table::{Table, Target};
use npyz::WriterBuilder;
use pradkit_tests::Image;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::process::Command;

pub fn run(folder: &Path, arguments: &str) {
    let command = std::env::var_os("PRADKIT").expect("benches/run sets PRADKIT");
    let output =
        Command::new(command).args(arguments.split(' ')).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// The most memory that the command holds.
pub fn peak_bytes(folder: &Path, arguments: &str) -> f64 {
    let mut timed = Command::new("time");
    timed.args(["-f", "%M", &std::env::var("PRADKIT").unwrap()]);
    let said = timed.args(arguments.split(' ')).current_dir(folder).output().unwrap().stderr;
    1024.0 * String::from_utf8(said).unwrap().trim().parse::<f64>().unwrap()
}

pub fn save(path: &Path, image: &Image) {
    let (shape, file) = ([image.rows as u64, image.columns as u64], File::create(path).unwrap());
    let options = npyz::WriteOptions::new().default_dtype().shape(&shape);
    let mut writer = options.writer(BufWriter::new(file)).begin_nd().unwrap();
    writer.extend(image.data.iter().copied()).unwrap();
    writer.finish().unwrap();
}

/// The flags for a case's geometry, and for a folder of results.
pub fn geometry(case: &Case) -> String {
    let distances = "--source-distance 1.05cm --detector-distance 30.05cm";
    format!("--out out {distances} --energy 3.3MeV --pixel {}m", case.setup.pixel_width)
}

pub fn commands(table: &mut Table) {
    let (folder, case) = (tempfile::tempdir().unwrap(), Case::turbulent(1024, 1024));
    let folder = folder.path();
    save(&folder.join("image.npy"), &case.image);
    let plain = format!("reconstruct image.npy {} --threads 1", geometry(&case));
    let (plan, quiet) = (Plan::complex(1024, false), format!("{plain} --no-plot"));
    table.ratio(
        "the command on 1024², .npy in and out",
        || run(folder, &quiet),
        (|| plan.run(), "FFTW transforms"),
        40.0,
    );
    let (job, drawn) = ("the command on 1024², with its report", format!("{plain} --depth 1mm"));
    let (seconds, ratio) =
        table.against(job, || run(folder, &drawn), || run(folder, &format!("{drawn} --no-plot")));
    table.row(
        job,
        seconds,
        (seconds * (1.0 - 1.0 / ratio), "s for the report"),
        Target::AtMost(1.0),
    );

    let place = |index: u64| {
        index
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(17)
            .wrapping_mul(0xbf58_476d_1ce4_e5b9) as f64
            / 4e18
    };
    let list: String = ["x (cm),y (cm)\n".into()]
        .into_iter()
        .chain(
            (0..10_000_000)
                .map(|index| format!("{:.6},{:.6}\n", place(2 * index), place(2 * index + 1))),
        )
        .collect();
    std::fs::write(folder.join("list.csv"), &list).unwrap();
    let job = "bin a list of ten million particles";
    let seconds = table.time(job, || run(folder, "inspect list.csv --pixel 100um"));
    table.row(job, seconds, (1e-6 * list.len() as f64 / seconds, "MB/s"), Target::AtLeast(100.0));

    let counts = Case::turbulent(2048, 2048).image;
    type Style = fn(&f64) -> String;
    let styles: [(&str, Style); 2] = [
        ("whole counts", f64::to_string),
        ("NumPy's 19 digits", |value| format!("{:.18e}", value / 7.0)),
    ];
    for (style, cell) in styles {
        let text: String = counts
            .data
            .chunks(2048)
            .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n")
            .collect();
        std::fs::write(folder.join("table.csv"), &text).unwrap();
        let job = format!("load a 2048² table of {style}");
        let seconds = table.time(&job, || run(folder, "inspect table.csv"));
        table.row(
            &job,
            seconds,
            (1e-6 * text.len() as f64 / seconds, "MB/s"),
            Target::AtLeast(100.0),
        );
    }
}

pub fn campaign(table: &mut Table) {
    const IMAGES: usize = 200;
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let case = Case::turbulent(256, 256);
    let names: Vec<String> = (0..IMAGES).map(|number| format!("{number}.npy")).collect();
    names.iter().for_each(|name| save(&folder.join(name), &case.image));
    let flags = format!("{} --threads 1 --no-plot", geometry(&case));
    let [one, all] =
        [1, IMAGES].map(|count| format!("reconstruct {} {flags}", names[..count].join(" ")));
    let job = "a campaign of 200 images of 256²";
    let (seconds, ratio) = table.against(job, || run(folder, &all), || run(folder, &one));
    table.row(job, seconds, (ratio / IMAGES as f64, "× their single times"), Target::AtMost(1.2));
    let growth = peak_bytes(folder, &all) / peak_bytes(folder, &one);
    table.row(job, seconds, (growth, "× one image's memory"), Target::AtMost(2.0));
}
