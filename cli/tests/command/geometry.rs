//! Oblique and parallel rays, frames off the axis, and foils, against traced protons.

use crate::{Desk, number};
use npyz::WriterBuilder;
use pradkit_tests::{Image, Pair, close, under};

const CLOSE: &str = "--source-distance 4mm --detector-distance 40mm --energy 14.7MeV --pixel 500um";

/// With `shot`: a thin toroid that lies 30° off the axis of an isotropic source.
fn off_axis() -> Desk {
    let desk = Desk::new();
    let nodes = (0..3).flat_map(|_| (0..81).flat_map(|y| (0..81).map(move |x| [x, y])));
    let field = nodes.flat_map(|node| {
        let [x, y] = [0, 1].map(|axis| f64::from(node[axis]) / 80.0 - 0.5 - [0.3, 0.2][axis]);
        [-y, x, 0.0].map(|part| 1.1e4 * part * (-(x * x + y * y) / 0.003).exp())
    });
    let mut bytes = Vec::new();
    let options = npyz::WriteOptions::<f64>::new().default_dtype().shape(&[3, 81, 81, 3]);
    let mut writer = options.writer(&mut bytes).begin_nd().unwrap();
    writer.extend(field).unwrap();
    writer.finish().unwrap();
    desk.write("B.npy", bytes);
    desk.run(&format!("simulate --field B.npy --box 6.4mm,6.4mm,20um --out shot {CLOSE} --pixels 56 --detector-offset 21mm,14mm --emission isotropic --protons 1.2e8 --save-field --pradformat --no-plot"));
    desk
}

fn part(image: &Image, [row, column]: [usize; 2], side: usize) -> Image {
    Image::indexed(side, side, |j, i| image.at(row + j, column + i))
}

#[test]
fn oblique_rays_are_corrected_at_the_frame_s_true_place() {
    let desk = off_axis();
    let truth = desk.field("shot");
    let run = |arguments: &str| {
        desk.run(&format!(
            "reconstruct {arguments} --emission isotropic --out out --maps deflection --no-plot"
        ));
        (desk.field("out"), desk.summary("out"), desk.bytes("out/deflection.npy"))
    };
    let placed = format!("shot/image.npy {CLOSE} --centre 21mm,14mm");
    let (field, said, deflection) = run(&placed);
    under(field.error(&truth), 0.07);
    assert_eq!(said["claim"], "recovered");
    close(number(&said, "field_rms_tesla_m"), truth.rms(), 0.05);

    let (small, said, same) = run(&format!("{placed} --paraxial"));
    assert!(small.error(&truth) > 0.25 && said["doubts"][0] == "angles" && same == deflection);

    // The file states its own place, and a crop keeps it.
    let (cropped, said, _) = run("shot/radiograph.h5 --crop 6:54,2:50");
    under(cropped.error(&Pair(part(&truth.0, [2, 6], 48), part(&truth.1, [2, 6], 48))), 0.08);
    close(number(&said["inputs"], "centre_x_m"), 0.022, 1e-9);
    close(number(&said["inputs"], "centre_y_m"), 0.013, 1e-9);
}

#[test]
fn a_collimated_beam_is_simulated_and_reconstructed_with_no_magnification() {
    let desk = Desk::new();
    let beam = "--source-distance inf --detector-distance 1cm --energy 14.7MeV --pixel 20um";
    desk.run(&format!("simulate --cocoon 30T,150um --box 1mm --out shot {beam} --pixels 48 --protons 4e6 --save-field --pradformat --no-plot"));
    // A cocoon's ∫B dz is √π B r exp(−r²/a²), round the axis.
    let exact = Pair::sampled(48, 48, |x, y| {
        let [x, y] = [x, y].map(|part| part * 48.0 * 20e-6);
        [-y, x].map(|part| {
            30.0 * std::f64::consts::PI.sqrt() * part * (-(x * x + y * y) / 150e-6f64.powi(2)).exp()
        })
    });
    under(desk.field("shot").error(&exact), 0.01);
    desk.run("reconstruct shot/radiograph.h5 --out out --depth 1mm --no-plot");
    under(desk.field("out").error(&exact), 0.08);
    let inputs = &desk.summary("out")["inputs"];
    assert!(inputs["collimated"] == true && inputs["magnification"] == 1.0);
    desk.run(&format!(
        "plan {beam} --b-rms 1T --depth 1mm --correlation-length 50um --foil Al,10um,-2mm"
    ));
    desk.refuses(
        &format!("simulate --cocoon 1T,150um --box 1mm --out no {beam} --protons 10 --cone 5deg"),
        "collimated",
    );
}

#[test]
fn a_foil_before_the_field_lowers_the_energy_that_is_used() {
    let desk = Desk::with_shot();
    let run = |foil: &str| {
        desk.run(&format!("reconstruct shot/image.npy {} --pixel 400um --out out --no-plot --deblur-steps 0 {foil}", crate::BEAM));
        (desk.field("out").rms(), number(&desk.summary("out")["inputs"], "energy_mev"))
    };
    let [plain, before, within, behind] =
        ["", "--foil Cu,100um,5mm", "--foil Cu,100um", "--foil Cu,100um,2cm"].map(run);
    // PSTAR leaves 12.78 MeV, and the field goes as the momentum.
    close(before.1, 12.78, 0.002);
    close(before.0 / plain.0, (12.78f64 / 14.7).sqrt(), 0.002);
    close(1.0 / within.0, 0.5 / before.0 + 0.5 / plain.0, 1e-6);
    assert_eq!(behind, plain);
}
