//! `field` and `simulate`.

use crate::{BEAM, Desk, number};
use pradkit_tests::{close, under};

#[test]
fn a_random_field_gives_one_image_on_any_threads_and_by_every_method() {
    let desk = Desk::new();
    desk.run("field --out field --b-rms 30kG --box 1mm --nodes 40 --k-max 70/mm --envelope 3");
    let image = |flags: &str| {
        desk.run(&format!("simulate --field field/B.npy --box 1mm --out shot {BEAM} --protons 300000 --pixels 24 {flags}"));
        desk.image("shot/image.npy")
    };
    let traced = image("--threads 1");
    assert_eq!(number(&desk.summary("shot"), "detected"), traced.sum());
    assert!(desk.colours("shot") > 200 && desk.colours("field") > 200);
    assert_eq!(image("--threads 2 --no-plot"), traced);
    assert_ne!(image("--seed 2 --no-plot"), traced);
    let expected = image("--method deposit --no-noise --rays 8 --no-plot");
    for counts in [traced, image("--method sample --rays 8 --no-plot")] {
        close(counts.zip(&expected, |count, mean| (count - mean).powi(2) / mean).mean(), 1.0, 0.2);
    }
}

#[test]
fn a_random_deflection_is_simulated_and_reconstructed() {
    let desk = Desk::new();
    desk.run("field --out slab --b-rms 1T --box 1mm --nodes 96 --cocoon-radius 70um --envelope 5 --deflection --energy 14.7MeV --no-plot");
    desk.run(&format!("simulate --deflection slab/deflection.npy --box 1mm --out shot {BEAM} --protons 1e10 --pixels 96 --pradformat --no-plot"));
    desk.run("reconstruct shot/radiograph.h5 --out out --maps deflection --no-plot");
    let truth = desk.image("slab/deflection.npy");
    under(desk.image("out/deflection.npy").distance(&truth) / truth.rms(), 0.03);
}

#[test]
fn the_flux_ropes_caustics_begin_at_mu_2() {
    let desk = Desk::new();
    desk.run(&format!("simulate --flux-rope 150T,30um --box 0.6mm --out shot {BEAM} --protons 1e6 --pixels 150,8 --method deposit --straight --caustics"));
    close(number(&desk.summary("shot"), "caustic_onset"), 2.0 * 0.5562 / (150.0 * 0.0095), 0.01);
}

#[test]
fn windows_make_layers_and_hits_list_every_particle() {
    let desk = Desk::new();
    let spectrum =
        "--temperature 5MeV --energy-range 1MeV,30MeV --window 1MeV,5MeV --window 5MeV,9MeV";
    desk.run(&format!("simulate --uniform-e 1MV/m,0V/m,0V/m --box 1mm --out shot {BEAM} --protons 9000 --pixels 8 {spectrum} --hits --no-plot"));
    let (layers, hits) = (desk.image("shot/image.npy"), desk.image("shot/hits.npy"));
    assert_eq!((layers.rows, hits.rows), (2, 9000));
    assert_eq!(hits.data.chunks(8).filter(|hit| hit[7] == 0.0).count() as f64, layers.sum());
}
