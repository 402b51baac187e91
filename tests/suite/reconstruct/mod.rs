//! The reconstruction, on a mapping whose image is known in closed form.

mod answers;
mod donut;
mod inputs;
mod laws;
mod state;

use pradkit_core::reconstruct::{Images, Options};
use pradkit_core::units::{CM, MEV, MM};
use pradkit_core::{Beam, Setup};
use pradkit_tests::{Image, Pair, invert, with};
use std::f64::consts::PI;

/// A set-up whose frame is 1 mm square in the object plane.
pub fn frame(rows: usize, columns: usize) -> Setup {
    let setup = Setup::new(CM, 19.0 * CM, 20.0 * MM / columns as f64, Beam::protons(14.7 * MEV));
    with(setup, |setup| (setup.pixel_height, setup.depth) = (20.0 * MM / rows as f64, MM))
}

/// A displacement, in frames, as a function of the position in frames from the centre.
pub struct Map<F>(pub F);

impl<F: Fn(f64, f64) -> [f64; 2]> Map<F> {
    pub fn deflection(&self, rows: usize, columns: usize) -> Pair {
        Pair::sampled(rows, columns, &self.0).scaled(MM / frame(rows, columns).lever_arm())
    }

    /// Ψ₀/det at the point that lands on each pixel, which Newton's method finds.
    pub fn image(&self, rows: usize, columns: usize, beam: impl Fn(f64, f64) -> f64) -> Image {
        Image::sampled(rows, columns, |u, v| {
            let (mut x, mut y, mut determinant, h) = (u, v, 1.0, 1e-5);
            for _ in 0..30 {
                let slope = |dx, dy, i: usize| {
                    (self.0(x + dx, y + dy)[i] - self.0(x - dx, y - dy)[i]) / (2.0 * h)
                };
                let [a, b, c, d] = [
                    1.0 + slope(h, 0.0, 0),
                    slope(0.0, h, 0),
                    slope(h, 0.0, 1),
                    1.0 + slope(0.0, h, 1),
                ];
                let (du, dv) = (x + self.0(x, y)[0] - u, y + self.0(x, y)[1] - v);
                determinant = a * d - b * c;
                let damping = 0.03 / (du.hypot(dv) / determinant).max(0.03);
                x -= damping * (d * du - b * dv) / determinant;
                y -= damping * (a * dv - c * du) / determinant;
            }
            1000.0 * beam(x, y) / determinant
        })
    }
}

/// The gradient of two cosine modes, which no proton leaves the frame by. It folds near 1.
pub fn ripple(strength: f64) -> Map<impl Fn(f64, f64) -> [f64; 2]> {
    Map(move |x: f64, y: f64| {
        let ((a, b), size) = ((PI * (x + 0.5), PI * (y + 0.5)), strength / (8.0 * PI));
        [
            size * (2.0 * (2.0 * a).sin() * b.cos() + 0.5 * a.sin() * (3.0 * b).cos()),
            size * ((2.0 * a).cos() * b.sin() + 1.5 * a.cos() * (3.0 * b).sin()),
        ]
    })
}

pub fn flat(_: f64, _: f64) -> f64 {
    1.0
}

fn tight() -> Options {
    with(Options::DEFAULT, |options| options.tolerance = 1e-7)
}

/// The deflection from a run that must converge.
#[track_caller]
fn solved(options: &Options, images: &Images<'_>) -> Pair {
    let [rows, columns] = pradkit_tests::shape(images);
    let (found, report) = invert(&frame(rows, columns), options, images);
    assert!(report.converged, "{report:?}");
    found
}
