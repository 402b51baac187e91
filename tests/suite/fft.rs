//! Every transform against its defining sum, on every instruction set and in both precisions.

use crate::{scatter, seeded};
use pradkit_core::fft::{Complex, Direction, Fft};
use pradkit_core::{ErrorKind, InstructionSet};
use pradkit_tests::{dirty, instruction_sets};
use proptest::prelude::*;
use std::f64::consts::{PI, TAU};

type Z = Complex<f64>;

/// Applies `kernel(j, k, n)` along every axis.
fn naive(data: &[Z], shape: &[usize], kernel: impl Fn(usize, usize, usize) -> Z) -> Vec<Z> {
    let (mut data, mut stride) = (data.to_vec(), 1);
    for &n in shape.iter().rev() {
        let line = |at: usize| {
            let k = at / stride % n;
            (0..n).map(|j| data[at - k * stride + j * stride] * kernel(j, k, n)).sum()
        };
        (data, stride) = ((0..data.len()).map(line).collect(), stride * n);
    }
    data
}

fn wave(j: usize, k: usize, n: usize) -> Z {
    let (sin, cos) = (TAU * (j * k % n) as f64 / n as f64).sin_cos();
    Z::new(cos, -sin)
}

fn cosine(j: usize, k: usize, n: usize) -> Z {
    (2.0 * (PI * ((2 * j + 1) * k % (4 * n)) as f64 / (2 * n) as f64).cos()).into()
}

fn energy(data: &[Z]) -> f64 {
    data.iter().map(Z::norm_sqr).sum()
}

#[track_caller]
fn agree(found: &[Z], wanted: &[Z], factor: f64, tolerance: f64) {
    let wrong: f64 = found.iter().zip(wanted).map(|(a, b)| (a / factor - b).norm_sqr()).sum();
    let error = (wrong / energy(wanted)).sqrt();
    assert!(found.len() == wanted.len() && error < tolerance, "error {error:e}");
}

macro_rules! checker {
    ($name:ident, $t:ty) => {
        fn $name(shape: &[usize], set: InstructionSet, data: &[Z], wanted: &[Vec<Z>; 3]) {
            let (count, last) = (data.len() as f64, shape[shape.len() - 1]);
            let tolerance = 16.0 * f64::from(<$t>::EPSILON);
            let wide = |data: &[Complex<$t>]| -> Vec<Z> {
                data.iter().map(|z| Z::new(z.re.into(), z.im.into())).collect()
            };
            let lifted =
                |data: &[$t]| -> Vec<Z> { data.iter().map(|&x| f64::from(x).into()).collect() };
            let mut workspace = dirty(Fft::<$t>::workspace_size(shape));
            let mut fft = Fft::<$t>::new(shape, set, &mut workspace).unwrap();

            let mut values: Vec<_> =
                data.iter().map(|z| Complex::new(z.re as $t, z.im as $t)).collect();
            fft.complex(&mut values, Direction::Forward).unwrap();
            agree(&wide(&values), &wanted[0], 1.0, tolerance);
            let parseval = energy(&wide(&values)) / count / energy(data);
            assert!((parseval - 1.0).abs() < 4.0 * tolerance);
            fft.complex(&mut values, Direction::Backward).unwrap();
            agree(&wide(&values), data, count, tolerance);

            let reals: Vec<$t> = data.iter().map(|z| z.re as $t).collect();
            let half: Vec<Z> =
                wanted[1].chunks(last).flat_map(|row| row[..=last / 2].to_vec()).collect();
            let (mut spectrum, mut back) = (values[..half.len()].to_vec(), vec![0.0; data.len()]);
            fft.real_forward(&reals, &mut spectrum).unwrap();
            agree(&wide(&spectrum), &half, 1.0, tolerance);
            fft.real_backward(&mut spectrum, &mut back).unwrap();
            agree(&lifted(&back), &lifted(&reals), count, tolerance);

            back.copy_from_slice(&reals);
            fft.cosine(&mut back, Direction::Forward).unwrap();
            agree(&lifted(&back), &wanted[2], 1.0, tolerance);
            fft.cosine(&mut back, Direction::Backward).unwrap();
            agree(&lifted(&back), &lifted(&reals), count * f64::from(1 << shape.len()), tolerance);
        }
    };
}
checker!(check_single, f32);
checker!(check_double, f64);

fn check(shape: &[usize], seed: u64) {
    let mut next = scatter(seed);
    let data: Vec<Z> = (0..shape.iter().product()).map(|_| Z::new(next(), next())).collect();
    let reals: Vec<Z> = data.iter().map(|z| z.re.into()).collect();
    let wanted =
        [naive(&data, shape, wave), naive(&reals, shape, wave), naive(&reals, shape, cosine)];
    for set in instruction_sets() {
        println!("{shape:?} on {set:?}");
        check_single(shape, set, &data, &wanted);
        check_double(shape, set, &data, &wanted);
    }
}

#[test]
fn every_short_length_and_the_awkward_ones_match_the_naive_sum() {
    for length in (1..=70).chain([200, 201, 211, 256, 343, 1000, 1009, 1024]) {
        check(&[length], 1);
        check(&[if length < 300 { 19 } else { 4 }, length], 2);
    }
    check(&[201, 69], 3);
    check(&[256, 128], 4);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_shape_matches_the_naive_sum(shape in prop::collection::vec(1..24usize, 1..=3), seed: u64) {
        check(&shape, seed);
    }
}

#[test]
fn a_long_prime_length_finds_a_pure_wave() {
    let n = 100_003;
    let mut data: Vec<Z> = (0..n).map(|j| wave(j, 777, n).conj()).collect();
    let mut workspace = dirty(Fft::<f64>::workspace_size(&[n]));
    let mut fft = Fft::new(&[n], InstructionSet::Auto, &mut workspace).unwrap();
    fft.complex(&mut data, Direction::Forward).unwrap();
    let spike: Vec<Z> = (0..n).map(|k| f64::from(u8::from(k == 777)).into()).collect();
    agree(&data, &spike, n as f64, 1e-14);
    let short = fft.complex(&mut data[1..], Direction::Forward);
    assert_eq!(short.unwrap_err().kind(), ErrorKind::ShapeMismatch);
}
