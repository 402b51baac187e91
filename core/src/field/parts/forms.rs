//! The closed forms. Each adds B and E at a point that is measured from its part's centre.

use crate::numeric::Scalar;
use crate::numeric::space::{along, cross, dot, norm, scale};
use crate::units::{SPEED_OF_LIGHT, VACUUM_PERMEABILITY};
use core::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, PI, TAU};

pub(super) type Vector = [f64; 3];
/// B, and then E.
pub(super) type Fields = [Vector; 2];

/// μ₀/4π, and 1/4πε₀.
const AMPERE: f64 = VACUUM_PERMEABILITY / (4.0 * PI);
const COULOMB: f64 = AMPERE * SPEED_OF_LIGHT * SPEED_OF_LIGHT;
/// Keeps a point off the axis, where a direction has no meaning. It is in metres.
const TINY: f64 = 1e-13;
/// Beyond this exponent, a Gaussian is nothing.
const FAR: f64 = 30.0;

/// A point's z, its r, and the unit vector outward from an axis.
fn cylindrical(point: Vector, axis: Vector) -> (f64, f64, Vector) {
    let z = dot(point, axis);
    let across = along(point, axis, -z);
    let r = Scalar::sqrt(dot(across, across)) + TINY;
    (z, r, scale(across, 1.0 / r))
}

/// The complete elliptic integrals K and E of the parameter 1 − `rest`, by the arithmetic-geometric mean.
fn elliptic(rest: f64) -> [f64; 2] {
    let (mut a, mut b) = (1.0, Scalar::sqrt(rest));
    let (mut weight, mut sum) = (1.0, 0.5 * (1.0 - rest));
    for _ in 0..12 {
        let gap = 0.5 * (a - b);
        sum += weight * gap * gap;
        weight *= 2.0;
        if gap < 1e-8 {
            break;
        }
        (a, b) = (a - gap, Scalar::sqrt(a * b));
    }
    let first = FRAC_PI_2 / (0.5 * (a + b));
    [first, first * (1.0 - sum)]
}

/// Returns the squared distance from the wire's middle. Deep within the wire the field is cut off.
pub(super) fn ring(
    point: Vector,
    axis: Vector,
    [current, charge, radius, wire]: [f64; 4],
    [b, e]: &mut Fields,
) -> f64 {
    let (z, r, outward) = cylindrical(point, axis);
    let distance = (r - radius).squared() + z * z;
    let far = (r + radius).squared() + z * z;
    let near = distance.max(0.25 * wire * wire).min(far);
    let [first, second] = elliptic(near / far);
    let (ratio, inverse) = (second / near, 1.0 / Scalar::sqrt(far));
    let [inner, outer] = [radius * radius - r * r, radius * radius + r * r];
    let magnetic = 2.0 * AMPERE * current * inverse;
    *b = along(*b, axis, magnetic * (first + (inner - z * z) * ratio));
    *b = along(*b, outward, magnetic * z / r * ((outer + z * z) * ratio - first));
    let electric = COULOMB * charge * inverse / PI;
    *e = along(*e, axis, 2.0 * electric * z * ratio);
    *e = along(*e, outward, electric / r * (first - (inner + z * z) * ratio));
    distance
}

/// A straight piece with a charge on each metre. Returns as [`ring`] does.
pub(super) fn piece(
    point: Vector,
    ends: [Vector; 2],
    [current, density, wire]: [f64; 3],
    [b, e]: &mut Fields,
) -> f64 {
    let [from, to] = ends.map(|end| along(point, end, -1.0));
    let [first, second] = [from, to].map(|arm| Scalar::sqrt(dot(arm, arm)) + TINY);
    let run = along(from, to, -1.0);
    let length = Scalar::sqrt(dot(run, run));
    // It is twice the squared distance beside the piece's middle, and more towards its ends.
    let spread = (first * second + dot(from, to)).max(0.5 * wire * wire);
    *b =
        along(*b, cross(from, to), AMPERE * current * (first + second) / (first * second * spread));
    let factor = COULOMB * density * length / spread;
    *e = along(along(*e, from, factor / first), to, factor / second);
    let nearest = along(from, run, -(dot(from, run) / (length * length)).clamp(0.0, 1.0));
    dot(nearest, nearest)
}

/// Its ends fade over the `step` that a particle takes, so that its length counts exactly.
pub(super) fn column(
    point: Vector,
    (axis, step): (Vector, Vector),
    [current, radius, length]: [f64; 3],
    b: &mut Vector,
) {
    let (z, r, outward) = cylindrical(point, axis);
    let half = 0.5 * dot(step, axis).abs() + TINY;
    let within = ((z + half).min(0.5 * length) - (z - half).max(-0.5 * length)) / (2.0 * half);
    if within > 0.0 {
        let enclosed = -current * libm::expm1(-(r / radius).squared());
        *b = along(
            *b,
            cross(axis, outward),
            within.min(1.0) * VACUUM_PERMEABILITY * enclosed / (TAU * r),
        );
    }
}

pub(super) fn toroid(
    point: Vector,
    axis: Vector,
    [strength, radius, width, depth]: [f64; 4],
    b: &mut Vector,
) {
    let (z, r, outward) = cylindrical(point, axis);
    let exponent = ((r - radius) / width).squared() + (z / depth).squared();
    if exponent < FAR {
        *b = along(
            *b,
            cross(axis, outward),
            strength * libm::tanh(r / width) * libm::exp(-exponent),
        );
    }
}

pub(super) fn ball(point: Vector, [charge, radius]: [f64; 2], e: &mut Vector) {
    let distance = norm(point).max(1e-3 * radius);
    let ratio = distance / radius;
    let within = if ratio * ratio < FAR {
        libm::erf(ratio) - FRAC_2_SQRT_PI * ratio * libm::exp(-ratio * ratio)
    } else {
        1.0
    };
    *e = along(*e, point, COULOMB * charge * within / (distance * distance * distance));
}
