//! Doubts and remedies, as a user meets them.

use crate::{BEAM, Desk, number};
use pradkit_tests::{Image, under};

fn save(desk: &Desk, name: &str, image: &Image) {
    desk.write(
        name,
        image.data.chunks(image.columns).map(|row| format!("{row:?}\n")).collect::<String>(),
    );
}

#[test]
fn an_uneven_beam_is_doubted_and_then_settled() {
    let desk = Desk::with_shot();
    let reconstruct =
        |rest: &str| format!("reconstruct {rest} {BEAM} --pixel 400um --depth 1mm --out out");
    desk.run(&reconstruct("shot/image.npy --fail-on-doubt --no-plot"));
    let (sound, beam) = (desk.field("out"), Image::sampled(48, 48, |x, y| 1.0 + 0.3 * x - 0.2 * y));
    assert_eq!(desk.summary("out")["claim"], "recovered");
    save(
        &desk,
        "uneven.txt",
        &desk.image("shot/image.npy").zip(&beam, |count, beam| (count * beam).round()),
    );
    let said = desk.shell(&format!("\"$0\" {}", reconstruct("uneven.txt --fail-on-doubt")), 4);
    assert!(
        said.contains("doubt: beam")
            && said.contains("--field-free")
            && !said.contains("recovered")
            && !said.contains("at least")
    );
    assert_eq!(
        (&desk.summary("out")["doubts"][0], &desk.summary("out")["lower_bound"]),
        (&"beam".into(), &false.into())
    );

    save(&desk, "rim.txt", &Image::sampled(48, 48, |x, y| f64::from(x.hypot(y) > 0.42)));
    desk.run(&reconstruct("uneven.txt --field-free rim.txt --no-plot"));
    let summary = desk.summary("out");
    under(desk.field("out").error(&sound), 0.05);
    under(
        number(&summary["field_error_tesla_m"], "total") / number(&summary, "field_rms_tesla_m"),
        0.1,
    );
    save(&desk, "small.txt", &Image::zeros(48, 40));
    desk.refuses(&reconstruct("uneven.txt --field-free small.txt"), "has 40 × 48 pixels");
    save(&desk, "empty.txt", &Image::zeros(48, 48));
    desk.refuses(
        &reconstruct("uneven.txt --field-free empty.txt"),
        "--field-free: it marks no live pixel",
    );
}

#[test]
fn cleaning_records_what_it_changed() {
    let desk = Desk::with_shot();
    let mut image = desk.image("shot/image.npy");
    image.data[7 * 48 + 9] *= 300.0;
    save(&desk, "hot.txt", &image);
    desk.run(&format!("reconstruct hot.txt {BEAM} --pixel 400um --out out --clean --no-plot"));
    let cleaned = desk.image("out/cleaned.npy");
    assert_eq!((cleaned.at(7, 9), cleaned.sum()), (1.0, 1.0));
}

#[test]
fn compare_takes_a_pixel_size_for_each_image() {
    let desk = Desk::new();
    for (name, flags) in
        [("a", "14.7MeV --pixel 400um --pixels 48"), ("b", "5MeV --pixel 300um --pixels 64")]
    {
        desk.run(&format!("simulate --cocoon -10T,150um --box 1mm --out {name} --source-distance 1cm --detector-distance 19cm --energy {flags} --protons 1e7 --method deposit --no-plot"));
    }
    let compare = "compare a/image.npy b/image.npy --out out --source-distance 1cm --detector-distance 19cm --no-plot --pixel-sizes 400um,300um --energies";
    desk.run(&format!("{compare} 14.7MeV,5MeV --fail-on-doubt"));
    assert_eq!(desk.summary("out")["result"], "consistent");
    desk.run(&format!("{compare} 14.7MeV,4MeV"));
    assert_eq!(desk.summary("out")["result"], "inconsistent");
}
