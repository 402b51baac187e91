//! A symmetric field in (r, z), with its current and its flux.

use super::coverage::across;
use super::lattice::Lattice;
use crate::array::ArrayMut;
use crate::numeric::space::{along, cross, dot, scale};
use crate::units::VACUUM_PERMEABILITY;
use core::f64::consts::TAU;

/// B along r, θ and z; the current along the axis within the ring; and the flux through it.
pub(crate) const COLUMNS: usize = 5;
/// The points round a ring over which B is averaged.
const AROUND: usize = 24;

/// The largest current within any ring, the largest flux through one, and the flux through the
/// half-plane. Each keeps its sign.
pub(super) fn measure(
    field: &[f32],
    (lattice, side): (Lattice, f64),
    axis: [f64; 3],
    table: Option<ArrayMut<'_>>,
) -> [f64; 3] {
    let (nodes, [first, second]) = (lattice.nodes, across(axis));
    let spacing = side / (nodes - 1) as f64;
    let at = |place: [f64; 3]| {
        let pairs = lattice.pairs(place.map(|own| ((own + 0.5 * side) / spacing) as f32));
        [0, 1, 2].map(|lane| {
            let own = &field[lane * lattice.count()..];
            f64::from(pairs.iter().map(|&(at, [a, b])| a * own[at] + b * own[at + 1]).sum::<f32>())
        })
    };
    let mut found = [0.0_f64; 3];
    for row in 0..nodes {
        let (mut flux, mut before) = (0.0, 0.0);
        for column in 0..nodes.div_ceil(2) {
            let (r, z) = (column as f64 * spacing, f64::from(lattice.coordinate(row)) * side);
            let mut mean = [0.0; 3];
            for (sin, cos) in
                (0..AROUND).map(|point| libm::sincos(TAU * point as f64 / AROUND as f64))
            {
                let outward = along(scale(first, cos), second, sin);
                let own = at(along(scale(axis, z), outward, r));
                mean = along(
                    mean,
                    [outward, cross(axis, outward), axis].map(|unit| dot(own, unit)),
                    1.0 / AROUND as f64,
                );
            }
            flux += 0.5 * TAU * spacing * (before + r * mean[2]);
            before = r * mean[2];
            let current = TAU * r * mean[1] / VACUUM_PERMEABILITY;
            for (peak, own) in found.iter_mut().zip([current, flux]) {
                *peak = if own.abs() > peak.abs() { own } else { *peak };
            }
            found[2] += mean[1] * spacing * spacing;
            for (index, value) in [mean[0], mean[1], mean[2], current, flux].into_iter().enumerate()
            {
                table.inspect(|table| table.set(&[row, column, index], value));
            }
        }
    }
    found
}
