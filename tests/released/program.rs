//! Written against version 0.1. It must keep working as it is, so do not edit it.

use pradkit_core::field::{Field, Model, Scene};
use pradkit_core::forward::trace::{self, Shot};
use pradkit_core::reconstruct::{self, Images, Maps, Options};
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Array, ArrayMut, Beam, ErrorKind, Precision, Result, Setup, analysis};

const N: usize = 48;

fn setup() -> Setup {
    Setup::new(0.01, 0.19, 0.2 * MM, Beam::protons(14.7 * MEV))
}

/// A ripple of contrast a cos(kx) comes from a displacement of −a sin(kx) / k.
#[test]
fn a_ripple_is_reconstructed_and_analysed() -> Result<()> {
    const ROOM: usize = match reconstruct::workspace_size(N, N, &Options::DEFAULT) {
        Ok(size) => size,
        Err(_) => 0,
    };
    let (k, a) = (4.0 * std::f64::consts::PI / N as f64, 0.01);
    let mut image: Vec<f64> =
        (0..N * N).map(|at| 1e8 * (1.0 + a * (k * ((at % N) as f64 + 0.5)).cos())).collect();
    let (mut x, mut y, mut setup) = (vec![0.0; N * N], vec![0.0; N * N], setup());
    let images = Images::new(Array::new(&image, &[N, N])?);
    let maps = Maps::deflection(ArrayMut::new(&mut x, &[N, N])?, ArrayMut::new(&mut y, &[N, N])?);
    let room = &mut vec![0; ROOM];
    assert!(reconstruct::run(&setup, &Options::DEFAULT, &images, &maps, room)?.converged);

    setup.depth = MM;
    let (options, outputs) = (analysis::Options::DEFAULT, analysis::Outputs::default());
    let wide = &mut vec![0; analysis::workspace_size(N, N, &options)?];
    let report = analysis::run(&setup, &options, &images, &maps, &outputs, wide)?;
    assert_eq!(report.assessment.regime, analysis::Regime::Linear);
    let wanted = -a * (k * 5.5).sin() / k * 0.2 * MM / 0.19;
    assert!((x[7 * N + 5] / wanted - 1.0).abs() < 0.02);

    image[0] = -1.0;
    let images = Images::new(Array::new(&image, &[N, N])?);
    let refusal = reconstruct::run(&setup, &Options::DEFAULT, &images, &Maps::default(), room);
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::NegativeCounts);
    Ok(())
}

#[test]
fn protons_are_traced() -> Result<()> {
    let fields = [Field::new(Model::Cocoon { strength: 1.0, radius: 0.1 * MM }, [MM; 3])];
    let mut storage = vec![0; Scene::storage_size(&fields, Precision::F32)?];
    let scene = Scene::new(&fields, Precision::F32, &mut storage)?;
    let mut image = vec![0.0; N * N];
    let outputs = trace::Outputs::new(ArrayMut::new(&mut image, &[N, N])?);
    let room = &mut vec![0; trace::workspace_size()];
    let tally = trace::run(&scene, &Shot::new(setup(), 20_000), 0..20_000, &outputs, room)?;
    assert!(tally.detected > 1000);
    assert_eq!(image.iter().sum::<f64>(), tally.detected as f64);
    Ok(())
}
