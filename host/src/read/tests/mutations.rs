//! Valid files, damaged at random.

use super::formats::{flash, mit, npy, png, prr, tiff};
use super::*;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

const FRAGMENTS: [&str; 16] = [
    ",",
    ";",
    "\n",
    "\r",
    "\"",
    " ",
    "\t",
    "#",
    "-",
    "e999",
    "99999999999",
    "[",
    "\0",
    "é",
    "= 0 x 0",
    "NaN",
];

fn originals() -> Vec<Vec<u8>> {
    let list = (0..24).map(|at| format!("{},{},{}\n", at % 6, at / 6, at * at)).collect();
    let particles =
        (0..40).map(|at| format!("{}.5;{};note\n", at * 7 % 13, at * at % 17)).collect::<String>();
    let cases = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../cli/tests/cases");
    let binary = [
        "plate.gel",
        "imagej_stack_one_ifd.tif",
        "lzw_tiled.tif",
        "palette.tif",
        "transparent.png",
        "latest.h5",
        "counts.mat",
        "packed.mat",
        "counts.npz",
        "counts.xlsx",
        "hits.h5",
        "tracks.cpsa",
    ];
    let texts = [
        format!("x (mm);y (mm);remark\n{particles}"),
        csv(&counts()),
        text(&counts(), ";", |value| format!("{value},125")),
        list,
        prr(&[counts(), counts()]),
        mit(),
        flash(),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([
            npy("9, 12"),
            png(),
            tiff::<::tiff::encoder::colortype::Gray16>(|value| value as u16),
        ])
        .chain(binary.map(|name| std::fs::read(cases.join(name)).unwrap()))
        .collect()
}

/// Where an edit falls, its kind and its byte.
pub(super) type Edit = (Index, u8, u8);

pub(super) fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((any::<Index>(), 0..5u8, any::<u8>()), 1..5)
}

pub(super) fn damage(bytes: &mut Vec<u8>, edits: &[Edit]) {
    for &(place, kind, byte) in edits {
        // Half of the edits fall in the header.
        let at = place.index(1 + if byte % 2 == 0 { bytes.len() } else { bytes.len().min(130) });
        let end = (at + usize::from(byte) % 40).min(bytes.len());
        match kind {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => drop(bytes.splice(at..(at + 1).min(bytes.len()), [byte])),
            3 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            _ => drop(bytes.splice(at..at, FRAGMENTS[usize::from(byte / 16)].bytes())),
        }
    }
}

pub(super) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(8000))]

    #[test]
    fn a_damaged_file_gives_an_image_or_a_message(
        mut bytes in prop::sample::select(originals()),
        edits in edits(),
    ) {
        damage(&mut bytes, &edits);
match read_first(&[("file", &bytes)], &Hints { pixels: Some(8), ..Hints::default() }) {
            Ok(Radiograph { image, .. }) => prop_assert!(!image.data.is_empty() && image.data.len() == image.rows * image.columns),
            Err(message) => prop_assert!(message.contains("file: ")),
        }
    }
}
