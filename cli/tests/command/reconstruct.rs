//! `reconstruct`, and the commands that judge.

use crate::{BEAM, Desk, number};
use pradkit_tests::{Image, Pair, close, under};

fn invert(desk: &Desk, image: &str, flags: &str) -> Pair {
    desk.run(&format!("reconstruct {image} --out out {BEAM} --pixel 400um --no-plot {flags}"));
    desk.field("out")
}

#[test]
fn the_promised_files_and_keys_hold_the_cocoon() {
    let desk = Desk::with_shot();
    desk.run(&format!("reconstruct shot/image.npy --out out {BEAM} --pixel 400um --depth 1mm --resamples 4 --maps current,deflection"));
    // The frame is 0.96 mm wide in the object plane.
    let swirl = |x: f64, y: f64| {
        -30.0
            * 0.96e-3
            * std::f64::consts::PI.sqrt()
            * (-(x * x + y * y) * (0.96f64 / 0.15).powi(2)).exp()
    };
    under(
        desk.field("out").error(&Pair::sampled(48, 48, |x, y| [-swirl(x, y) * y, swirl(x, y) * x])),
        0.03,
    );
    let summary = desk.summary("out");
    assert_eq!(
        (&summary["converged"], &summary["lower_bound"], &summary["regime"]),
        (&true.into(), &false.into(), &"nonlinear-injective".into())
    );
    for key in ["iterations", "residual", "b_rms_tesla", "correlation_length_m", "mu"] {
        assert!(number(&summary, key) > 0.0);
    }
    assert!(summary["warnings"].is_array() && summary["version"].is_string());
    assert_eq!(number(&summary["inputs"], "energy_mev"), 14.7);
    assert!(
        desk.bytes("out/spectrum.csv").starts_with(b"k_rad_per_m,s_T2_m,")
            && desk.image("out/bx_error.npy").rms() > 0.0
    );
    assert!(desk.colours("out") > 500);
}

#[test]
fn the_readmes_sample_is_what_its_recipe_made() {
    let (desk, sample) =
        (Desk::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/turbulence.csv"));
    desk.run(&format!("reconstruct '{sample}' --out out --source-distance 1cm --detector-distance 31cm --energy 3.3MeV --pixel 200um --depth 1mm"));
    // The field has 0.7 T rms, and one realisation scatters by a tenth.
    close(number(&desk.summary("out"), "b_rms_tesla"), 0.7, 0.2);
    assert_eq!(desk.summary("out")["regime"], "nonlinear-injective");
}

#[test]
fn rearranging_the_image_rearranges_the_field() {
    let desk = Desk::with_shot();
    let (crop, negated) = ("--crop 2:48,0:40", |image: Image| image.map(|value| -value));
    let Pair(bx, by) = invert(&desk, "shot/image.npy", crop);
    assert_eq!((bx.rows, bx.columns), (40, 46));
    under(
        invert(&desk, "shot/image.csv", &format!("{crop} --flip x"))
            .error(&Pair(bx.mirrored(), negated(by.mirrored()))),
        1e-9,
    );
    under(
        invert(&desk, "shot/image.csv", &format!("{crop} --transpose"))
            .error(&Pair(negated(by.transposed()), negated(bx.transposed()))),
        1e-9,
    );
    under(
        invert(&desk, "shot/image.csv", &format!("{crop} --cgs --csv"))
            .scaled(1e-6)
            .error(&Pair(bx.clone(), by.clone())),
        1e-12,
    );
    desk.run("inspect out/bx.csv --axes none --out again");
    assert_eq!(desk.image("again/image.npy"), desk.image("out/bx.npy"));
    close(
        invert(&desk, "shot/image.csv", &format!("{crop} --bin 2")).rms(),
        Pair(bx, by).rms(),
        0.06,
    );
}

#[test]
fn a_reference_a_mask_an_edge_and_a_film_reach_the_solver() {
    let desk = Desk::with_shot();
    let plain = invert(&desk, "shot/image.npy", "");
    under(invert(&desk, "shot/image.npy", "--reference shot/image.csv").rms(), 1e-6 * plain.rms());
    under(
        invert(&desk, "shot/image.npy", "--edge-deflection shot/deflection.npy").error(&plain),
        0.01,
    );
    let table =
        |image: &Image| image.data.chunks(48).map(|row| format!("{row:?}\n")).collect::<String>();
    desk.write(
        "mask.txt",
        table(&Image::indexed(48, 48, |row, column| {
            f64::from(u8::from(row == 9 && column % 5 == 2))
        })),
    );
    under(invert(&desk, "shot/image.npy", "--mask mask.txt").error(&plain), 0.01);
    assert_eq!(desk.summary("out")["masked_pixels"], 10);
    desk.write(
        "scan.txt",
        table(&desk.image("shot/image.npy").map(|count| 6e4 * 10f64.powf(-count / 1e5))),
    );
    desk.write("film.csv", "density,protons\n0,0\n4,400000\n");
    under(invert(&desk, "scan.txt", "--calibration film.csv --white 6e4").error(&plain), 1e-9);
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let desk = Desk::with_shot();
    desk.write("bad.csv", "1,2,3\n4,5\n6,7,8\n");
    desk.refuses(&format!("reconstruct shot/image.npy bad.csv shot/image.csv --out all {BEAM} --pixel 400um --no-plot"), "bad.csv: line 2");
    assert_eq!(desk.field("all/image"), desk.field("all/image-2"));
    assert!(!desk.path("all/bad").exists());
}

#[test]
fn a_run_that_does_not_converge_writes_its_results_and_exits_with_3() {
    let desk = Desk::with_shot();
    desk.shell(&format!("\"$0\" reconstruct shot/image.npy --out out {BEAM} --pixel 400um --max-iterations 1 --no-plot"), 3);
    assert_eq!(desk.summary("out")["converged"], false);
}

#[test]
fn two_energies_agree_on_a_magnetic_field() {
    let (desk, place) =
        (Desk::with_shot(), "--source-distance 1cm --detector-distance 19cm --pixel 400um");
    desk.run(&format!("simulate --cocoon -30T,150um --box 1mm --out fast {place} --energy 60MeV --pixels 48 --protons 1e8 --method deposit --no-plot"));
    desk.run(&format!("compare shot/image.npy fast/image.npy --energies 14.7MeV,60MeV --out out {place} --separate"));
    assert_eq!(desk.summary("out")["result"], "consistent");
    let separated = desk.field("out");
    under(separated.error(&invert(&desk, "shot/image.npy", "")), 0.05);
}

#[test]
fn diffusion_recovers_a_stated_blur() {
    let (desk, common) = (
        Desk::new(),
        format!("{BEAM} --pixel 400um --pinhole-radius 200um --aperture-distance 9mm"),
    );
    desk.run(&format!("simulate --uniform-b 0T,0T,0T --box 1mm --out shot {common} --pixels 48 --protons 3e5 --diffusion-width 1.5mm --no-plot"));
    desk.run(&format!("diffusion shot/image.npy {common} --depth 1mm --out out"));
    close(number(&desk.summary("out"), "width_m"), 1.5e-3, 0.03);
}

#[test]
fn plan_gives_mu_and_the_assumptions_that_fail() {
    let text = Desk::new().run(&format!(
        "plan {BEAM} --pixel 200um --b-rms 100kG --correlation-length 100um --depth 4mm --json"
    ));
    let plan: serde_json::Value = serde_json::from_str(&text).unwrap();
    close(number(&plan, "mu"), 0.0095 * 10.0 * (4e-3f64 / 1e-4).sqrt() / 0.5562, 1e-3);
    assert_eq!(plan["failed_assumptions"], serde_json::json!(["paraxial"]));
}

#[test]
#[ignore = "tests/slow runs it"]
fn the_demo_finds_the_four_regimes() {
    let desk = Desk::new();
    desk.run("demo --out out");
    let (summary, regimes) =
        (desk.summary("out"), ["linear", "nonlinear-injective", "caustic", "diffusive"]);
    for (index, regime) in regimes.into_iter().enumerate() {
        let case = &summary["cases"][index];
        let ratio = number(case, "b_rms_tesla") / number(case, "exact_b_rms_tesla");
        assert!(
            case["regime"] == regime
                && if index < 2 { (ratio - 1.0).abs() < 0.04 } else { ratio < 1.0 },
            "{case}"
        );
        let wrong = number(case, "statistics_b_rms_tesla") - number(case, "true_b_rms_tesla");
        let error = number(case, "statistics_b_rms_error_tesla");
        assert!(
            wrong.abs() < 2.0 * error && error < 0.25 * number(case, "true_b_rms_tesla"),
            "{case}"
        );
    }
    assert!(desk.colours("out") > 500);
}
