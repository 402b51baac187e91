//! Bad input, failed runs and awkward names.

use crate::{BEAM, Desk, listing};

#[test]
fn missing_flags_are_named_together_and_a_bare_number_gets_an_example() {
    let desk = Desk::with_shot();
    desk.refuses(
        "reconstruct shot/image.npy --out out --energy 3MeV",
        "--source-distance, --detector-distance and --pixel",
    );
    desk.refuses(
        &format!("reconstruct shot/image.npy --out out {BEAM} --pixel 150"),
        "as in 1.4cm",
    );
    desk.refuses(&format!("reconstruct shot/image.npy --out out {BEAM} --pixel -1um"), "--pixel");
    desk.refuses(&format!("reconstruct absent.csv --out out {BEAM} --pixel 1um"), "absent.csv");
    desk.refuses("simulate --out out --energy 3MeV", "--field, --box and --protons");
    assert!(!desk.path("out").exists());
    assert!(desk.run("reconstruct --help").contains("Examples:"));
}

#[test]
fn absurd_headers_and_endless_input_are_refused_under_a_memory_cap() {
    let desk = Desk::with_shot();
    let npy = |shape: &str| {
        let header = format!(
            "{:<117}\n",
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}")
        );
        [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &[0; 64]].concat()
    };
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, 60_000, 60_000).write_header());
    let files = [
        (npy("8192, 8192"), "truncated"),
        (npy("4000000000, 4000000000"), "beyond the limit"),
        (png, "beyond the limit"),
        (b"# PRadReader\n# flux2D (8192, 8192)\n1,2\n3,4\n".into(), "promises"),
        (b"scan\nsize = 99999 x 99999\npixel = 3\na\nb\n1,2\n".into(), "beyond the limit"),
    ];
    for (bytes, cause) in files {
        desk.write("file", bytes);
        assert!(desk.shell("ulimit -v 400000; \"$0\" inspect file", 2).contains(cause), "{cause}");
    }
    assert!(
        desk.shell("ulimit -v 400000; yes 1 | tr -d '\\n' | \"$0\" inspect /dev/stdin", 2)
            .contains("limit of 16 MiB")
    );
    assert!(
        desk.shell("ulimit -v 400000; \"$0\" field --out out --b-rms 1T --box 1mm --nodes 500", 2)
            .contains("not enough memory")
    );
}

#[test]
fn a_failed_or_interrupted_run_leaves_earlier_results_whole() {
    let desk = Desk::with_shot();
    let arguments = format!("reconstruct shot/image.npy --out out {BEAM} --no-plot");
    desk.run(&format!("{arguments} --pixel 400um"));
    std::fs::create_dir(desk.path("out/by.csv")).unwrap();
    let before = listing(&desk.path("out"));
    // This is refused only after its first files have been written.
    desk.refuses(&format!("{arguments} --pixel 300um,400um --csv"), "is a folder");
    assert_eq!(listing(&desk.path("out")), before);
    // The signal comes once the hidden folder exists, while the spectrum is still being measured.
    let interrupt = "\"$0\" field --out out --b-rms 1T --box 1mm --nodes 200 & until ls -d out/.pradkit-*; do sleep 0.01; kill -0 $! || exit 9; done; kill $!; wait $!";
    desk.shell(interrupt, 130);
    assert_eq!(listing(&desk.path("out")), before);
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = Desk::with_shot();
    let before = listing(&desk.path("shot"));
    desk.refuses("inspect shot/image.npy --transpose --out shot/../shot", "is an input");
    assert_eq!(listing(&desk.path("shot")), before);
}

#[test]
fn a_files_name_stays_plain_text() {
    let (desk, name) = (Desk::with_shot(), "=a \"b\" <c>\\\u{1b}[31m µ.csv");
    desk.write(name, desk.bytes("shot/image.csv"));
    let text = desk.run(&format!("reconstruct '{name}' --out out {BEAM} --pixel 400um"));
    assert!(!text.contains('\u{1b}') && desk.summary("out")["inputs"]["image"] == name);
}
