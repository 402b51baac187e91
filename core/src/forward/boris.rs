//! The relativistic Boris pusher, bare, for tracers that interpolate their own fields.

use crate::array::{Array, ArrayMut};
use crate::error::{Result, check};
use crate::field::STRONGEST;
use crate::numeric::simd::{Vector, dispatch};
use crate::numeric::space::{along, cross, dot, scale};
use crate::numeric::{InstructionSet, Real};
use crate::setup::Species;
use crate::setup::units::SPEED_OF_LIGHT;

/// Particles that are converted and pushed together.
const CHUNK: usize = 32;
/// The largest γv, in m/s.
const FASTEST: f64 = 1e17;

/// Turns `u` about `t` by the angle 2 atan |t|.
#[inline(always)]
pub(super) fn rotate<T: Real, V: Vector<T>>(u: [V; 3], t: [V; 3]) -> [V; 3] {
    let norm = t[0].mul_add(t[0], t[1].mul_add(t[1], t[2].mul_add(t[2], V::one())));
    let factor = V::of(2.0) / norm;
    let (mut half, mut turned) = (u, u);
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        half[i] = u[j].mul_add(t[k], (-u[k]).mul_add(t[j], u[i]));
    }
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        turned[i] = half[j].mul_add(t[k], -(half[k] * t[j])).mul_add(factor, u[i]);
    }
    turned
}

/// γ, for a momentum in units where 1 has (γβ)² = `unit_squared`.
#[inline(always)]
pub(super) fn gamma<T: Real, V: Vector<T>>(u: [V; 3], unit_squared: V) -> V {
    dot(u, u).mul_add(unit_squared, V::one()).sqrt()
}

/// Half the electric impulse, the rotation, and the other half. `fields` is B and E as rates of
/// change of `u`, and `half` is half of the time step.
#[inline(always)]
pub(super) fn kick<T: Real, V: Vector<T>>(
    u: [V; 3],
    [b, e]: [[V; 3]; 2],
    half: V,
    unit_squared: V,
) -> [V; 3] {
    let before = along(u, e, half);
    along(rotate(before, scale(b, half / gamma(before, unit_squared))), e, half)
}

/// The Lorentz force itself, in the units of [`kick`].
#[inline(always)]
pub(super) fn force<T: Real, V: Vector<T>>(u: [V; 3], [b, e]: [[V; 3]; 2], gamma: V) -> [V; 3] {
    along(e, cross(u, b), V::one() / gamma)
}

/// The caller's particles and the fields at them. Every array is `[n][3]`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Particles<'a> {
    /// γv, in m/s.
    pub momenta: ArrayMut<'a>,
    /// In metres. If absent, only the momenta change.
    pub positions: Option<ArrayMut<'a>>,
    /// B at each particle, in tesla.
    pub magnetic: Option<Array<'a>>,
    /// E at each particle, in volts a metre.
    pub electric: Option<Array<'a>>,
}

impl<'a> Particles<'a> {
    /// Momenta alone.
    pub const fn new(momenta: ArrayMut<'a>) -> Self {
        Self { momenta, positions: None, magnetic: None, electric: None }
    }
}

/// One leapfrog step of `time_step` seconds, which may be negative: the momenta go from half a
/// step before the positions to half a step after, and then the positions advance.
pub fn push(
    species: Species,
    time_step: f64,
    particles: &Particles<'_>,
    instruction_set: InstructionSet,
) -> Result<()> {
    species.validate()?;
    check::within("time_step", time_step, -1.0..=1.0, "give seconds, from -1 to 1")?;
    let isa = instruction_set.checked()?;
    let (_, count) = particles.momenta.table("momenta", 3)?;
    let shape = [count, 3];
    let momenta = particles.momenta.reals("momenta", &shape)?;
    let positions =
        particles.positions.map(|array| array.reals("positions", &shape)).transpose()?;
    let mut fields = [particles.magnetic, particles.electric];
    let mut impulse = 0.0;
    for ((field, name), limit) in fields.iter_mut().zip(["magnetic", "electric"]).zip(STRONGEST) {
        *field = field.map(|array| array.shaped(name, &shape)).transpose()?;
        impulse = field.map_or(Ok(0.0), |array| array.peak::<f64>(name, limit))?;
    }
    let rate = species.charge / species.mass;
    momenta.holds(
        "momenta",
        2.0 * (momenta.peak("momenta", FASTEST)? + (impulse * rate * time_step).abs()),
    )?;
    if let Some(array) = positions {
        array.holds(
            "positions",
            array.peak("positions", 1e12)? + SPEED_OF_LIGHT * time_step.abs(),
        )?;
    }

    for first in (0..count).step_by(CHUNK) {
        let rows = first..count.min(first + CHUNK);
        let mut chunk = [[[0.0; CHUNK]; 3]; 4];
        for axis in 0..3 {
            for (slot, row) in rows.clone().enumerate() {
                chunk[0][axis][slot] = momenta.get(&[row, axis]);
                chunk[1][axis][slot] = positions.map_or(0.0, |array| array.get(&[row, axis]));
            }
            for (field, values) in fields.iter().zip(&mut chunk[2..]) {
                field.inspect(|array| {
                    array
                        .transposed()
                        .reader(rate)
                        .line(&[axis, first], &mut values[axis][..rows.len()])
                });
            }
        }
        dispatch!(isa, f64, leap(&mut chunk, time_step));
        for (array, values) in [Some(momenta), positions].iter().zip(&chunk) {
            let Some(array) = array.map(ArrayMut::transposed) else { continue };
            (0..3).for_each(|axis| {
                array.put(&[axis, first], &values[axis][..rows.len()], array.multiplier(1.0))
            });
        }
    }
    Ok(())
}

/// Pushes momenta and positions through B and E, which `chunk` holds in that order.
#[inline(always)]
fn leap<T: Real, V: Vector<T>>(chunk: &mut [[[T; CHUNK]; 3]; 4], time_step: T) {
    let (step, unit_squared) =
        (V::splat(time_step), V::of(1.0 / (SPEED_OF_LIGHT * SPEED_OF_LIGHT)));
    for i in (0..CHUNK).step_by(V::LANES) {
        let mut loaded = [[V::zero(); 3]; 4];
        for (lanes, values) in loaded.as_flattened_mut().iter_mut().zip(chunk.as_flattened()) {
            *lanes = V::load(&values[i..]);
        }
        let [u, x, b, e] = loaded;
        let u = kick(u, [b, e], step * V::of(0.5), unit_squared);
        let x = along(x, u, step / gamma(u, unit_squared));
        for (lanes, values) in [u, x].as_flattened().iter().zip(chunk.as_flattened_mut()) {
            lanes.store(&mut values[i..]);
        }
    }
}
