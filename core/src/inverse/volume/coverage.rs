//! What some views cannot see, by their directions alone, and which further one would help most.
//!
//! A view measures the potential along its rays, in the waves that lie across them.

use crate::numeric::Scalar;
use crate::numeric::space::{along, cross, dot, norm, scale};
use core::f64::consts::PI;

type Vector = [f64; 3];

/// Views that are spread over the sphere have a mean squared cosine of 1/3 to any direction. Under
/// this, they nearly lie in one plane.
const FLAT: f64 = 0.05;
/// The angles to an axis of symmetry at which a view shows the toroidal field, the least at which it
/// shows the poloidal, and one that serves both, in degrees.
const TOROIDAL: [f64; 2] = [38.0, 78.0];
const POLOIDAL: f64 = 52.0;
const BEST: f64 = 65.0;
/// The directions that are tried, and the width in radians of the waves that a view is taken to see.
const TRIED: usize = 300;
const WIDTH: f64 = 0.25;

pub(crate) fn unit(vector: Vector) -> Vector {
    scale(vector, 1.0 / norm(vector))
}

/// Two unit vectors across a unit one.
pub(crate) fn across(axis: Vector) -> [Vector; 2] {
    let first =
        unit(cross(axis, if axis[0].abs() < 0.6 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] }));
    [first, cross(axis, first)]
}

/// Directions that are spread evenly over half of the sphere.
fn spread() -> impl Iterator<Item = Vector> {
    (0..TRIED).map(|index| {
        let z = (index as f64 + 0.5) / TRIED as f64;
        let (sin, cos) = libm::sincos(index as f64 * PI * (3.0 - libm::sqrt(5.0)));
        [libm::sqrt(1.0 - z * z) * cos, libm::sqrt(1.0 - z * z) * sin, z]
    })
}

/// Whether views along these unit vectors miss a whole part of the field.
pub(crate) fn is_blind(views: &[Vector], axis: Option<Vector>) -> bool {
    let Some(axis) = axis else {
        let squares =
            |normal: Vector| views.iter().map(|&view| dot(view, normal).squared()).sum::<f64>();
        return spread().any(|normal| squares(normal) < FLAT * views.len() as f64);
    };
    let angles =
        || views.iter().map(|&view| libm::acos(dot(view, axis).abs().min(1.0)).to_degrees());
    !(angles().any(|angle| (TOROIDAL[0]..=TOROIDAL[1]).contains(&angle))
        && angles().any(|angle| angle >= POLOIDAL))
}

/// The direction of the further view that would show most.
pub(crate) fn next(views: &[Vector], axis: Option<Vector>) -> Vector {
    let gain = |new: Vector| -> f64 {
        let Some(axis) = axis else {
            let known = |wave: Vector| {
                let [first, second] = across(wave);
                let [mut a, mut b, mut c] = [0.02, 0.0, 0.02];
                for &view in views.iter().chain([&new]) {
                    let weight = libm::exp(-(dot(view, wave) / WIDTH).squared());
                    let [x, y] = [dot(view, first), dot(view, second)];
                    [a, b, c] = [a + weight * x * x, b + weight * x * y, c + weight * y * y];
                }
                libm::log(a * c - b * b)
            };
            return spread().map(known).sum();
        };
        // Far round the axis from the others, where it would also test the symmetry.
        let flat = |view: Vector| along(view, axis, -dot(view, axis));
        -views.iter().map(|&view| dot(flat(view), flat(new)).squared()).sum::<f64>()
    };
    let place = |new: Vector| match axis {
        Some(axis) => {
            let (sin, cos) = libm::sincos(BEST.to_radians());
            let [first, second] = across(axis);
            along(scale(axis, cos), unit(along(scale(first, new[0]), second, new[1])), sin)
        }
        None => new,
    };
    let scored = spread().map(place).map(|new| (gain(new), new));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0, 0.0, 1.0], |best| best.1)
}
