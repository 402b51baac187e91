//! The beam's smooth part, from a known deflection at the edge (after Griff-McMahon et al., 2024).
//!
//! A reconstruction takes the deflection across the edge, and the deflection along the edge is then
//! a test of the beam. By Green's identity, each harmonic moment of the error in the beam's
//! logarithm equals an integral of the mismatch round the edge. The beam is the cubic that removes them.

use crate::array::workspace::{ALIGN, Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::Result;
use crate::numeric::dense::LeastSquares;
use crate::numeric::{Precision, Scalar};
use crate::reconstruct::{self, Maps, Reconstruction, state};
use crate::setup::{Images, Setup};
use num_complex::Complex64;

const TERMS: usize = 9;
/// The highest power of x + iy whose moments are matched. The fourth shows a dome.
const POWERS: usize = 4;
const ROUNDS: usize = 4;
/// The expected size of each term of the beam's logarithm, and the error of a moment.
const SPREAD: [f64; TERMS] = [0.3, 0.3, 0.3, 0.3, 0.3, 0.03, 0.03, 0.03, 0.03];
const MOMENT_ERROR: f64 = 3e-4;

const SOLVER: reconstruct::Options = reconstruct::Options {
    precision: Precision::F32,
    tolerance: 1e-3,
    max_iterations: 60,
    ..reconstruct::Options::DEFAULT
};

pub(super) const fn need(frame: Frame) -> Need {
    state::need(frame, &SOLVER).block(2 * ALIGN, 1).reals(2, frame.pixels(), Precision::F32)
}

fn terms(Complex64 { re: x, im: y }: Complex64) -> [f64; TERMS] {
    [x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y]
}

/// Multiplies `beam` by what the edge shows. Returns the rms of the change in its logarithm, and
/// of the mismatch that is left, in pixel widths.
pub(super) fn estimate(
    setup: &Setup,
    frame: Frame,
    (image, beam): (&[f64], &mut [f64]),
    edge: [Array<'_>; 2],
    arena: &mut Arena<'_>,
) -> Result<[f64; 2]> {
    let (Frame { rows, columns }, aspect) = (frame, setup.aspect());
    let radius = 0.5 * (columns as f64).max(aspect * rows as f64);
    let place = |[row, column]: [usize; 2]| {
        Complex64::new(
            column as f64 - 0.5 * (columns - 1) as f64,
            aspect * (row as f64 - 0.5 * (rows - 1) as f64),
        ) / radius
    };
    let (step, area) =
        (frame.longest().div_ceil(64), aspect * frame.pixels() as f64 / radius.squared());
    let samples = || {
        frame
            .indices()
            .filter(move |[row, column]| {
                row % step == step / 2 % rows && column % step == step / 2 % columns
            })
            .map(place)
    };
    let mean = |value: &dyn Fn(Complex64) -> Complex64| {
        samples().map(value).sum::<Complex64>() / samples().count() as f64
    };
    let moments: [[Complex64; TERMS]; POWERS] = core::array::from_fn(|power| {
        let harmonic = |z: Complex64| z.powu(power as u32 + 1);
        let level = mean(&harmonic);
        core::array::from_fn(|term| mean(&|z| (harmonic(z) - level) * terms(z)[term]))
    });
    let ([x, y], mut total, mut left) =
        (arena.several::<f32, 2>(frame.pixels()), [0.0; TERMS], 0.0);
    for _ in 0..ROUNDS {
        let images = Images {
            reference: Some(Array::over(&*beam, frame)),
            edge_deflection: Some(edge),
            ..Images::new(Array::over(image, frame))
        };
        let mut run = Reconstruction::new(setup, &SOLVER, &images, arena.rest())?;
        run.advance(u32::MAX);
        run.finish(&Maps::deflection(ArrayMut::over(x, frame), ArrayMut::over(y, frame)))?;
        // Anticlockwise round the edge: each pixel, the axis along the edge, and the step along it.
        let across =
            (0..columns).flat_map(|column| [([0, column], 0, 1.0), ([rows - 1, column], 0, -1.0)]);
        let round = across.chain(
            (0..rows).flat_map(|row| [([row, columns - 1], 1, aspect), ([row, 0], 1, -aspect)]),
        );
        let (mut sums, mut squares) = ([Complex64::ZERO; POWERS], 0.0);
        for (index @ [row, column], axis, length) in round {
            let mismatch = (edge[axis].get(&index)
                - f64::from([&*x, &*y][axis][row * columns + column]))
                / setup.pixel_angle()[0];
            squares += mismatch.squared() / (2 * (rows + columns)) as f64;
            for (sum, power) in sums.iter_mut().zip(1..) {
                *sum += -Complex64::I * place(index).powu(power) * mismatch * length
                    / (radius.squared() * area);
            }
        }
        // The prior is on the whole change, so the earlier rounds' is fitted again.
        let mut fit = LeastSquares::new(SPREAD);
        for (row, sum) in moments.iter().zip(sums) {
            for (row, sum) in
                [(row.map(|moment| moment.re), sum.re), (row.map(|moment| moment.im), sum.im)]
            {
                fit.add(
                    row,
                    sum + crate::numeric::dense::dot(&row, &total),
                    MOMENT_ERROR.squared().recip(),
                );
            }
        }
        let next =
            fit.solve().map_or(total, |found| found.values.map(|value| value.clamp(-2.0, 2.0)));
        for (value, index) in beam.iter_mut().zip(frame.indices()) {
            *value *= libm::exp(
                terms(place(index))
                    .iter()
                    .zip(next.iter().zip(total))
                    .map(|(term, (next, last))| term * (next - last))
                    .sum(),
            );
        }
        (total, left) = (next, libm::sqrt(squares));
    }
    let change = |z: Complex64| crate::numeric::dense::dot(&terms(z), &total);
    let spread = mean(&|z| Complex64::new(change(z), change(z).squared()));
    Ok([libm::sqrt((spread.im - spread.re.squared()).max(0.0)), left])
}
