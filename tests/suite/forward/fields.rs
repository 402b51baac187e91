//! Random fields, model spectra and the caller's grids.

use crate::{mean, scatter, seeded};
use pradkit_core::analysis::spectrum;
use pradkit_core::fft::{Complex, Direction, Fft};
use pradkit_core::field::{Field, Grid, Model, Scene, Spectrum, random};
use pradkit_core::units::*;
use pradkit_core::{Array, ErrorKind, Precision};
use pradkit_tests::*;
use proptest::prelude::*;
use std::f64::consts::PI;

/// The rms of k·B over that of |k||B|, leaving out the Nyquist frequency, which has no sign.
fn divergence(volume: &Volume, size: [f64; 3]) -> f64 {
    let [nz, ny, nx, _] = volume.shape;
    let mut workspace = dirty(Fft::<f64>::workspace_size(&[nz, ny, nx]));
    let mut fft = Fft::new(&[nz, ny, nx], Default::default(), &mut workspace).unwrap();
    let (mut sum, mut scale) = (vec![Complex::new(0.0, 0.0); nx * ny * nz], 0.0);
    for (axis, (n, stride)) in [(nx, 1), (ny, nx), (nz, nx * ny)].into_iter().enumerate() {
        let mut modes: Vec<Complex<f64>> =
            volume.data[axis..].iter().step_by(3).map(|&b| b.into()).collect();
        fft.complex(&mut modes, Direction::Forward).unwrap();
        for (at, mode) in modes.iter().enumerate().filter(|(at, _)| 2 * (at / stride % n) != n) {
            let signed = ((at / stride + n / 2) % n) as f64 - (n / 2) as f64;
            let term = mode * signed * (n - 1) as f64 / (n as f64 * size[axis]);
            (sum[at], scale) = (sum[at] + term, scale + term.norm_sqr());
        }
    }
    (sum.iter().map(Complex::norm_sqr).sum::<f64>() / scale).sqrt()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_random_field_is_solenoidal_with_the_rms_asked_on_every_path(
        shape in prop::array::uniform3(10..34usize), size in prop::array::uniform3(0.7e-3..1.5e-3), envelope in 0.0..4.0, seed: u64,
    ) {
        let draw = |precision, set| {
            let options = with(paper::options(2.5, seed), |o| (o.envelope, o.precision, o.instruction_set) = (envelope, precision, set));
            random_field(&options, shape, size)
        };
        let portable = draw(Precision::F64, instruction_sets().next().unwrap());
        under(divergence(&portable, size), 1e-13);
        close((3.0 * mean(portable.data.iter().map(|b| b * b))).sqrt(), 2.5, 1e-12);
        for set in instruction_sets() {
            for (precision, limit) in [(Precision::F64, 1e-12), (Precision::F32, 1e-4)] {
                under(mean(draw(precision, set).data.iter().zip(&portable.data).map(|(a, b)| (a - b).powi(2))).sqrt(), limit);
            }
        }
    }

    #[test]
    fn a_grid_reproduces_a_trilinear_field(shape in prop::array::uniform3(2..9usize), cell_centred: bool, seed: u64) {
        let law = |[x, y, z]: [f64; 3]| [1.0 + x * y * z, y - 2.0 * z, x * z];
        let stretch = [2, 1, 0].map(|axis| if cell_centred { 1.0 - 1.0 / shape[axis] as f64 } else { 1.0 });
        let volume = Volume::sampled(shape, |point| law([0, 1, 2].map(|i| point[i] * stretch[i])));
        let grid = with(Grid::electric(volume.view()).unwrap(), |grid| grid.cell_centred = cell_centred);
        let (size, mut next) = ([1.0, 2.0, 3.0], scatter(seed));
        let (points, mut found) = (Image::indexed(20, 3, |_, axis| 0.5 * size[axis] * next()), Image::zeros(20, 3));
        Stage::new(&[Field::new(Model::Grid(grid), size)], Precision::F64).scene().evaluate(points.view(), None, Some(found.view_mut())).unwrap();
        under(found.distance(&Image::indexed(20, 3, |row, axis| law([0, 1, 2].map(|i| points.at(row, i) / size[i]))[axis])), 1e-14);
    }
}

#[test]
fn nan_in_a_field_is_refused_with_its_index() {
    let volume = with(Volume::sampled([4, 5, 6], |_| [1.0; 3]), |volume| {
        volume.data[((2 * 5 + 3) * 6 + 4) * 3 + 1] = f64::NAN
    });
    let fields = [volume.field(paper::CUBE, 1.0)];
    let error = Scene::new(
        &fields,
        Precision::F32,
        &mut dirty(Scene::storage_size(&fields, Precision::F32)),
    )
    .err()
    .unwrap();
    assert!(
        error.kind() == ErrorKind::NotFinite && error.to_string().starts_with("By[2][3][4] is NaN"),
        "{error}"
    );
}

#[test]
fn fields_have_the_spectrum_that_they_were_drawn_from() {
    let (k_min, k_max) = (6.0 * PI / MM, 50.0 * PI / MM);
    let table = [k_min, 1.0, k_max, (k_min / k_max).powi(2)];
    let cases = [
        (Spectrum::PowerLaw { index: 11.0 / 3.0, k_min, k_max }, -11.0 / 3.0),
        (Spectrum::PowerLaw { index: 1.0, k_min, k_max }, -1.0),
        (Spectrum::Table(Array::new(&table, &[2, 2]).unwrap()), -2.0),
    ];
    let options =
        with(spectrum::Options::DEFAULT, |options| options.band = [1.4 * k_min, 0.85 * k_max]);
    for (model, slope) in cases {
        let volume = random_field(&random::Options::new(model, 3.0), [64; 3], paper::CUBE);
        let mut workspace = dirty(spectrum::field_workspace_size([64; 3], &options));
        let found = spectrum::from_field(
            &options,
            paper::CUBE,
            volume.view().components().unwrap(),
            &Default::default(),
            &mut workspace,
        )
        .unwrap();
        close(found.b_rms, 3.0, 1e-5);
        under((found.slope - slope).abs(), 0.1);
        close(found.lengths.correlation_length, model.lengths().unwrap().correlation_length, 0.06);
    }
}

#[test]
fn closed_forms_match_quadrature() {
    let cocoon = Spectrum::Cocoon { radius: 30.0 * UM };
    let power_law = |index| Spectrum::PowerLaw { index, k_min: 2e4, k_max: 4e5 };
    for model in [cocoon, paper::GOLITSYN, power_law(1.0), power_law(2.0), power_law(0.0)] {
        let moment = |power: i32| {
            (0..100_000)
                .map(|i| 10.0 * (f64::from(i) + 0.5))
                .map(|k| 10.0 * k.powi(power) * model.density(k).unwrap())
                .sum::<f64>()
        };
        let lengths = model.lengths().unwrap();
        close(moment(0), 1.0, 1e-3);
        close(lengths.correlation_length, 0.5 * PI * moment(-1), 1e-3);
        close(lengths.flux_length, 1.0 / moment(1), 1e-3);
    }
    close(cocoon.lengths().unwrap().mu0, 0.598, 1e-3);
    close(paper::GOLITSYN.lengths().unwrap().correlation_length, 61.0 * UM, 0.01);
}

/// δθ = B_rms √(l_z l_B)/R.
#[test]
fn a_random_deflection_has_the_rms_angle_of_its_slab() {
    let (setup, model) = (paper::setup(128), Spectrum::Cocoon { radius: 25.0 * UM });
    let squares = (1..=8).map(|seed| {
        random_deflection(
            &setup,
            &with(random::Options::new(model, 0.7), |o| o.seed = seed),
            [128, 128],
        )
        .rms()
        .powi(2)
    });
    close(
        mean(squares).sqrt(),
        0.7 * (MM * model.lengths().unwrap().correlation_length).sqrt() / 0.2627,
        0.02,
    );
}
