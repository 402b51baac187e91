//! `pradkit fit`.

use super::{Desk, number};

const GEOMETRY: &str = "--source-distance 1cm --detector-distance 19cm --pixel 300um";

fn folded() -> Desk {
    let desk = Desk::new();
    for (name, energy) in [("fast", "14.7MeV --save-deflection"), ("slow", "3MeV --seed 2")] {
        desk.run(&format!("simulate --cocoon -55T,120um --box 1mm --out {name} {GEOMETRY} --energy {energy} --pixels 64 --protons 2e6 --method deposit --no-plot"));
    }
    desk
}

#[test]
fn a_folded_cocoon_is_fitted_drawn_and_the_same_on_two_threads() {
    let desk = folded();
    let flags =
        format!("fit fast/image.npy slow/image.npy {GEOMETRY} --energies 14.7MeV,3MeV --depth 1mm");
    let text = desk.run(&format!("{flags} --out one --threads 1"));
    assert!(text.contains("not to change over the 227"), "{text}");
    desk.run(&format!("{flags} --out two --threads 2 --no-plot"));
    assert_eq!(desk.bytes("one/bx.npy"), desk.bytes("two/bx.npy"));
    let summary = desk.summary("one");
    assert!(
        summary["converged"] == true
            && summary["lower_bound"] == false
            && number(&summary, "b_rms_tesla") > 0.0
    );
    assert!(desk.colours("one") > 500 && desk.path("one/spectrum.csv").exists());
    let (seen, predicted) = (desk.image("slow/image.npy"), desk.image("one/prediction_2.npy"));
    pradkit_tests::close(predicted.sum(), seen.sum(), 1e-3);
    let text = desk
        .run(&format!("reconstruct slow/image.npy {GEOMETRY} --energy 3MeV --out alone --no-plot"));
    assert!(text.contains("pradkit fit") || text.contains("fit`"), "{text}");
}

#[test]
fn wrong_energies_fail_and_useless_sets_are_refused() {
    let desk = folded();
    let both = format!("fit fast/image.npy slow/image.npy {GEOMETRY} --out o --no-plot");
    let text = desk.shell(&format!("\"$0\" {both} --energies 14.7MeV,12MeV"), 3);
    assert!(text.contains("NOT converged") && text.contains("too close"), "{text}");
    let alone = format!("fit fast/image.npy {GEOMETRY} --energy 3MeV --out o --beams shared");
    desk.refuses(&alone, "two images or more");
    desk.refuses(&format!("{both} --energies 3MeV,3MeV"), "different energies");
    desk.refuses(&format!("{both} --energies 3MeV"), "one for each");
    desk.refuses(
        &format!("{both} --energies 14.7MeV,3MeV --centres 0mm:0mm,30mm:0mm"),
        "do not overlap",
    );
}
