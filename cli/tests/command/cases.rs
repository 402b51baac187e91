//! Small files, each of a kind that is easy to misread. `counts.csv` is 12 columns by 10 rows.

use crate::{Desk, number};
use pradkit_tests::{Image, Pair, close, under};
use serde_json::Value;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.shell(&format!("cp '{}'/tests/cases/* .", env!("CARGO_MANIFEST_DIR")), 0);
    desk
}

impl Desk {
    #[track_caller]
    pub fn inspect(&self, arguments: &str) -> Image {
        self.run(&format!("inspect {arguments} --out out --no-plot"));
        self.image("out/image.npy")
    }

    fn stated(&self) -> Value {
        self.summary("out")["inputs"].clone()
    }

    #[track_caller]
    fn noted(&self, text: &str) {
        assert!(self.stated()["notes"].to_string().contains(text), "{}", self.stated());
    }

    fn pixel(&self) -> [f64; 2] {
        ["pixel_width_m", "pixel_height_m"].map(|key| (1e6 * number(&self.stated(), key)).round())
    }
}

fn counts() -> Image {
    let cells = include_str!("../cases/counts.csv").split([',', '\n']);
    Image {
        rows: 10,
        columns: 12,
        data: cells.filter_map(|cell| cell.trim().parse().ok()).collect(),
    }
}

fn upside_down(image: &Image) -> Image {
    image.transposed().mirrored().transposed()
}

fn dead(image: &Image) -> Vec<usize> {
    (0..image.data.len()).filter(|&at| image.data[at].is_nan()).collect()
}

#[test]
fn each_way_of_saving_gives_the_counts() {
    let desk = desk();
    let lists = ["", "_error", "_pandas", "_unsorted", "_value_first", "_remarks"]
        .map(|kind| format!("xyv{kind}.csv"));
    let others = [
        "imagej_signed.tif",
        "half.tif",
        "palette.tif",
        "counts.mat",
        "packed.mat:shot.counts",
        "counts.npz --array counts",
        "counts.xlsx",
        "imagej_micron.tif",
    ];
    for file in lists.iter().map(String::as_str).chain(others) {
        assert_eq!(desk.inspect(file), counts(), "{file}");
    }
    assert_eq!(desk.pixel(), [50.0; 2]);
    desk.refuses("inspect counts.npz", "\"counts\" (10 × 12), \"twice\" (10 × 12); choose one");
    desk.write("named.csv", format!("# from PRadReader\n{}", include_str!("../cases/counts.csv")));
    assert_eq!(desk.inspect("named.csv"), counts());
}

#[test]
fn particles_are_binned_and_other_lists_are_no_images() {
    let desk = desk();
    desk.refuses("inspect tracks.csv", "particles over 29.91 mm × 29.69 mm");
    let image = desk.inspect("tracks.csv --pixel 5mm");
    assert_eq!((image.rows, image.columns, image.sum(), desk.pixel()), (6, 6, 300.0, [5000.0; 2]));
    desk.write("log.csv", "time,voltage,current\n0.3,4,2\n0.1,5,7\n0.2,1,3\n");
    desk.refuses("inspect log.csv", "that of a list and not an image");
    assert_eq!(desk.inspect("log.csv --axes none").columns, 3);
    desk.shell("sed -i 17d xyv.csv", 0);
    desk.refuses("inspect xyv.csv", "do not fill a grid");
}

#[test]
fn masks_and_crops_are_in_the_order_of_the_file_unless_that_is_changed() {
    let (desk, shown) = (desk(), upside_down(&counts()));
    let hidden = |flags: &str| {
        dead(&desk.inspect(&format!("mit.csv --mask {flags}")))
            .iter()
            .map(|&at| shown.data[at])
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [hidden("mask.csv"), hidden("mask_1bit.tif"), hidden("mask.csv --drawn-on image")],
        [[104.0], [104.0], [93.0]]
    );
    assert_eq!(desk.inspect("mit.csv --crop 0:2,1:2").data, [104.0, 103.0]);
    desk.noted("--drawn-on image");
}

#[test]
fn pictures_are_read_as_their_tags_say() {
    let desk = desk();
    under(
        desk.inspect("plate.gel")
            .distance(&counts().map(|count| (100.0 * count).powi(2) / 21025.0)),
        1e-9,
    );
    for file in ["imagej_stack_one_ifd.tif", "pages_thumbnail.tif"] {
        desk.refuses(&format!("inspect {file}"), "it has 2 pages: give --page");
        assert_eq!(desk.inspect(&format!("{file} --page 1")), counts());
        assert_eq!(desk.inspect(&format!("{file} --page 2")), counts().map(|count| 2.0 * count));
        desk.refuses(&format!("inspect {file} --page 3"), "no page 3");
    }
    assert_eq!(desk.inspect("orientation4.tif"), upside_down(&counts()));
    assert_eq!(dead(&desk.inspect("transparent.png")), [12]);
    assert_eq!(desk.inspect("lzw_tiled.tif").sum(), 159_803.0);
    let sums = ["red", "green", "blue"]
        .map(|colour| desk.inspect(&format!("planar_tiled.tif --channel {colour}")).sum());
    assert_eq!(sums.iter().sum::<f64>(), 496_715.0);
    desk.inspect("half.tif --diameter 1um,2um");
    desk.noted("--diameter has no effect");
}

#[test]
fn a_fuji_plate_gives_its_luminescence() {
    let desk = desk();
    desk.write(
        "scan.inf",
        "BAS_IMAGE_FILE\r\nscan\r\n20*25\r\n50\r\n50\r\n16\r\n2\r\n1\r\n1000\r\n4\r\n",
    );
    desk.write("scan.img", [0x00, 0x00, 0xff, 0xff]);
    // (50/100)² × 4000/1000 × 10^(∓2).
    for file in ["scan.img", "scan.inf"] {
        let image = desk.inspect(file);
        close(image.data[0], 0.01, 1e-12);
        close(image.data[1], 100.0, 1e-12);
    }
    let picture = desk.inspect("imagej_micron.tif --plate 1000,4");
    close(picture.data[0], 10f64.powf(4.0 * (100.0 / 65535.0 - 0.5)), 1e-12);
}

#[test]
fn calibrations_are_read_as_labs_keep_them() {
    let desk = desk();
    let plain = desk.inspect("film.tif --calibration calibration.csv");
    assert_eq!(desk.inspect("film_white_is_zero.tif --calibration calibration.csv"), plain);
    assert_eq!(desk.inspect("film.tif --calibration calibration_swapped.csv"), plain);
    let scan = desk.inspect("film_grey.tif");
    desk.noted("film, which darkens with dose");
    let (wanted, film) =
        (desk.inspect("film_grey_counts.tif").map(|value| 0.1 * value), |table: &str| {
            desk.inspect(&format!("film_grey.tif --calibration cal_{table}.csv"))
        });
    under(film("right").distance(&wanted), 0.1);
    under(film("noisy_toe").distance(&wanted), 2.0);
    desk.noted("made monotonic");
    // Between the rows 15000 → 100 and 30000 → 10, the dose is linear in the logarithm.
    let doses = film("pixel_values");
    let at = scan.data.iter().position(|&value| value > 15000.0).unwrap();
    close(doses.data[at], 100.0 - 90.0 * (scan.data[at] / 15000.0).log2(), 1e-9);
    film("short");
    desk.noted("98 % of the pixels are lighter");
    desk.run(&format!(
        "reconstruct film_grey.tif --calibration cal_short.csv --out out --no-plot {}",
        crate::BEAM
    ));
    assert!(desk.summary("out")["doubts"].to_string().contains("saturation"));
}

#[test]
fn pradformat_is_oriented_by_its_grid() {
    let desk = desk();
    for file in ["plain", "latest", "deuteron", "rotated", "matlab_order"] {
        assert_eq!(desk.inspect(&format!("{file}.h5")), counts().mirrored(), "{file}");
    }
    assert_eq!(desk.pixel(), [200.0, 400.0]);
    assert!(desk.run("inspect deuteron.h5").contains("species             deuteron"));
    assert!(desk.run("inspect rotated.h5").contains("turned by 10°"));
    desk.run(&format!(
        "reconstruct matlab_order.h5 --out saved --pradformat --no-plot {}",
        crate::BEAM
    ));
    assert_eq!(
        (desk.inspect("saved/radiograph.h5"), desk.pixel()),
        (counts().mirrored(), [200.0, 400.0])
    );
}

#[test]
fn a_flash_list_gives_the_field_on_the_global_axes() {
    let desk = desk();
    let truth = desk.image("ring_true_global.npy");
    let part = |axis: usize| Image::indexed(20, 20, |row, column| truth.at(row, 2 * column + axis));
    for _ in 0..2 {
        desk.run(
            "reconstruct ring_ProtonDetectorFile01_1.000E-09.gz --pixels 20 --out out --no-plot",
        );
        under(desk.field("out").error(&Pair(part(0), part(1))), 0.17);
        desk.shell("mv ring_ProtonImagingDetectors.txt ring_ProtonDetectorsPrint.txt || true", 0);
    }
    desk.inspect("swap_ProtonDetectorFile01 --pixels 4");
    close(number(&desk.stated(), "energy_mev"), 3.0, 1e-12);
    desk.refuses(
        "inspect both_ProtonDetectorFile01 --pixels 4",
        "14.7 and 3 MeV land on this detector",
    );
    desk.inspect("both_ProtonDetectorFile01 --pixels 4 --energy 3MeV");
}

#[test]
fn a_turned_flash_detector_gives_the_same_image() {
    let desk = desk();
    let upright = desk.inspect("swap_ProtonDetectorFile01 --pixels 4");
    // With X along −y and Y along −x, a proton's two shares are swapped and one is reversed.
    let axes = "X x 0|X y -1|X z 0|Y x -1|Y y 0|Y z 0"
        .split('|')
        .map(|entry| entry.split(' ').collect::<Vec<_>>());
    let lines: String = axes
        .map(|entry| {
            format!("Axis {} unit vector local {}-coordinate = {}\n", entry[0], entry[1], entry[2])
        })
        .collect();
    desk.write("turned_ProtonImagingDetectors.txt", format!("PROTON DETECTOR NR 1\n{lines}"));
    desk.shell(
        "awk '{ print 1 - $2, $1 }' swap_ProtonDetectorFile01 > turned_ProtonDetectorFile01",
        0,
    );
    assert_eq!(desk.inspect("turned_ProtonDetectorFile01 --pixels 4"), upright);
}

#[test]
fn tracks_are_cut_by_their_measures() {
    let desk = desk();
    // Track i of 60 is i/10 µm wide, and has a contrast of i and an eccentricity of 60 − i.
    let count = |cuts: &str| desk.inspect(&format!("tracks.cpsa --pixels 3 {cuts}")).sum();
    assert_eq!(
        [
            count(""),
            count("--diameter 0.95um,2.05um"),
            count("--contrast 0,9"),
            count("--contrast 0,19 --eccentricity 0,45")
        ],
        [60.0, 11.0, 10.0, 5.0]
    );
}

#[test]
fn quantities_are_read_as_people_type_them() {
    let desk = desk();
    for (pixel, energy) in
        [("50micron", "'14.7 MeV'"), ("'50 µm'", "14.7mev"), ("'0.05 millimetres'", "14700keV")]
    {
        desk.run(&format!("reconstruct counts.csv --out out --no-plot --source-distance 1cm --detector-distance 1m --pixel {pixel} --energy {energy}"));
        assert_eq!((desk.pixel(), number(&desk.stated(), "energy_mev")), ([50.0; 2], 14.7));
    }
    for flag in ["--energy 14,7MeV", "--pixel 0,2mm"] {
        desk.refuses(&format!("inspect counts.csv {flag}"), "comma");
    }
}
