//! Other people's files.

use crate::{Desk, number};
use pradkit_tests::reference::{Donut, folder};
use pradkit_tests::under;

fn desk() -> Option<Desk> {
    let (desk, data) = (Desk::new(), folder()?.canonicalize().unwrap());
    desk.shell(&format!("ln -s '{}' data", data.display()), 0);
    Some(desk)
}

#[test]
fn the_donut_gives_its_field_from_the_table_and_from_the_prr_file() {
    let (Some(desk), Some(donut)) = (desk(), Donut::load()) else { return };
    let thinned = donut.thinned(2.0);
    desk.write(
        "thinned.txt",
        thinned.data.chunks(200).map(|row| format!("{row:?}\n")).collect::<String>(),
    );
    let field = |arguments: &str| {
        desk.run(&format!("reconstruct {arguments} --out out --source-distance 1.4cm --detector-distance 20cm --energy 14.22MeV --pixel 152.857um --depth 0.2cm --no-plot"));
        desk.field("out")
    };
    let table = field("data/donut/flux.dat");
    under(table.error(&donut.field), 0.025);
    under(field("data/donut/flux.dat --single").error(&donut.field), 0.025);
    under(field("thinned.txt").error(&donut.field), 0.09);
    under(field("data/donut/input.txt").error(&table), 1e-12);
}

#[test]
fn the_other_files_are_read_whole() {
    let Some(desk) = desk() else { return };
    let cases = [
        ("praline/test_input.txt", [69.0, 69.0, 1046.0, 3033.0]),
        ("pradformat/blob.h5", [50.0, 50.0, 6.0, 115.0]),
        ("rcf/RCF_18A.tif --channel red", [500.0, 800.0, 567.0, 65533.0]),
    ];
    for (file, wanted) in cases {
        desk.run(&format!("inspect data/{file} --out out"));
        let image = desk.image("out/image.npy");
        let range =
            [f64::min, f64::max].map(|pick| image.data.iter().copied().reduce(pick).unwrap());
        assert_eq!([image.rows as f64, image.columns as f64, range[0], range[1]], wanted);
    }
    desk.run("reconstruct data/praline/test_input.txt --out out --no-plot");
    desk.refuses("reconstruct data/pradformat/blob.h5 --out out", "--energy");
    desk.run("reconstruct data/pradformat/blob.h5 --out out --energy 14.7MeV --electric --no-plot");
    assert!(
        desk.image("out/ex.npy").rms() > 0.0
            && number(&desk.summary("out")["inputs"], "magnification") > 1.0
    );
    desk.refuses("reconstruct data/rcf/RCF_18A.tif --out out", "optical density");
}

#[test]
fn the_cr39_scan_has_its_1372_tracks() {
    let Some(desk) = desk() else { return };
    assert_eq!(desk.inspect("data/cr39/test_alphas.cpsa --pixel 200um").sum(), 1372.0);
}

#[test]
fn the_real_film_shows_a_beam_and_no_field() {
    let Some(desk) = desk() else { return };
    desk.run(
        "inspect data/rcf/RCF_18J.tif --channel blue --calibration data/rcf/EBT3_2_calibration.csv",
    );
    for layer in ["A", "D", "F", "H", "J"] {
        let film = format!(
            "data/rcf/RCF_18{layer}.tif --channel green --calibration data/rcf/HDV2_3_calibration.csv --bin 4"
        );
        desk.shell(
            &format!(
                "\"$0\" reconstruct {film} {} --depth 1mm --out out --no-plot || [ $? = 3 ]",
                crate::BEAM
            ),
            0,
        );
        let summary = desk.summary("out");
        assert!(
            summary["doubts"].as_array().unwrap().iter().take(2).any(|doubt| doubt == "beam"),
            "{summary}"
        );
        assert_eq!(
            (&summary["claim"], &summary["lower_bound"]),
            (&"no-field".into(), &false.into())
        );
    }
}

#[test]
fn a_real_radiograph_gives_its_published_field_in_a_band() {
    let Some(desk) = desk() else { return };
    let shot = "reconstruct data/weibel/radiograph_10ps.png --species electron --energy 50.5MeV --source-distance inf --detector-distance 10mm --pixel 2.89um --out out";
    let text = desk.run(&format!("{shot} --no-plot"));
    assert!(text.contains("Do not quote") && text.contains("--high-pass"), "{text}");
    let suggested = desk.summary("out")["suggested_band"].clone();

    assert!(desk.run(&format!("{shot} --high-pass auto --depth 300um")).contains("You may quote"));
    let band = &desk.summary("out")["band"];
    assert!(band["claim"] == "approximate" && band["longest_m"] == suggested["longest_m"]);
    let (field, published) = (desk.field("out"), desk.image("data/weibel/published_10ps.npy"));
    let found = [field.0.data, field.1.data].concat();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let norms = dot(&found, &found) * dot(&published.data, &published.data);
    assert!(dot(&found, &published.data) > 0.93 * norms.sqrt());
}

#[test]
fn real_dumps_hold_their_listed_sums() {
    let Some(data) = folder() else { return };
    let array = |name: &str| pradkit_host::read::array(&data.join(name)).unwrap();
    let vectors = array("vtk/RectGrid2.vtk:vectors");
    assert_eq!(vectors.shape, [11, 33, 47, 3]);
    let sums = [0, 1, 2].map(|axis| vectors.data[axis..].iter().step_by(3).sum::<f64>());
    under((sums[0] - 7241.61).abs() + sums[1].abs() + (sums[2] - 1906.28).abs(), 0.02);
    under((array("vtk/chombo3d_1.vti:phi").data.iter().sum::<f64>() + 50.6737).abs(), 1e-4);

    let field =
        pradkit_host::read::field(&data.join("vtk/RectGrid2.vtk:vectors"), &Default::default());
    let Ok(pradkit_host::read::FieldFile::Dump(dump)) = field else { panic!("it is no dump") };
    let x = &dump.meshes[0].axes[0];
    under((x[0] + 1.22396).abs() + (x[46] - 1.17188).abs(), 1e-5);
}
