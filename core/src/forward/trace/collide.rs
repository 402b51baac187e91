//! Applying matter to particles, between their steps.
//!
//! While a particle flies, rows that only landing needs hold its history. Its `energy` and its second
//! `hit` are the matter that it has [`Crossed`], and its first `hit` has a bit for each sheet that it
//! is beyond. Its `impulse` is the density that it has gathered along its path, the moment of that
//! about its present place, and the same sum of the density's square.

use super::batch::{BATCH, Batch, get3, set, set3, splat3, status};
use super::course::Course;
use super::matter::{Matter, Particle};
use crate::error::Result;
use crate::matter::Crossed;
use crate::numeric::Real;
use crate::numeric::simd::{Vector, set_lanes};
use crate::numeric::space::{along, dot, norm};
use crate::setup::Fate;

/// The steps' events are numbered apart by this much.
const EVENTS: u32 = 16;

/// Adds a step's `length` through a `density`.
#[inline(always)]
pub(super) fn gather<T: Real, V: Vector<T>>(
    batch: &mut Batch<'_, T>,
    i: usize,
    density: V,
    length: V,
) {
    let ([column, moment, squares], added) = (get3::<T, V>(batch.impulse, i), density * length);
    set3(
        batch.impulse,
        i,
        [
            column + added,
            added.mul_add(V::of(0.5), column).mul_add(length, moment),
            added.mul_add(density, squares),
        ],
    );
}

/// Clears the history of particles that are about to start at `x`.
#[inline(always)]
pub(super) fn begin<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    i: usize,
    x: [V; 3],
) {
    let (depth, mut bits) = (dot(x, splat3(course.axes[2])), V::zero());
    for &offset in course.sheets.iter().rev() {
        bits = bits + bits + V::one().only(V::splat(offset).less(depth));
    }
    set(&mut batch.hit[0], i, bits);
    set(batch.energy, i, V::zero());
    set(&mut batch.hit[1], i, V::zero());
}

/// Returns whether the particle is still moving.
fn one<T: Real>(
    course: &Course<'_, T>,
    matter: &Matter,
    batch: &mut Batch<'_, T>,
    slot: usize,
    step: u32,
) -> Result<bool> {
    let read = |rows: &[[T; BATCH]; 3]| [0, 1, 2].map(|axis| rows[axis][slot].double());
    let (mut x, [column, moment, squares], axis) =
        (read(batch.position), read(batch.impulse), course.axes[2].map(T::double));
    let crossed = Crossed {
        characteristic: batch.energy[slot].double(),
        ln_screening: batch.hit[1][slot].double(),
    };
    let mut particle = Particle { momentum: read(batch.momentum), crossed };
    let slack = 16.0 * T::EPSILON.double() * (1.0 + x[0].abs() + x[1].abs() + x[2].abs());
    let (forward, before) = (
        dot(particle.momentum, axis) / norm(particle.momentum).max(1e-30),
        batch.hit[0][slot].whole(),
    );
    let beyond = course.sheets.iter().rev().fold(0, |bits, offset| {
        2 * bits + u32::from(dot(x, axis) + slack.copysign(forward) > offset.double())
    });
    let draw = |event: usize| (batch.first + slot as u64, step * EVENTS + event as u32);

    if let Some((medium, slowing)) = matter.medium.as_ref().filter(|_| column > 0.0) {
        let holds = |probe: &crate::field::Probe<'_, T>| {
            (0..3).all(|axis| {
                probe.low[axis].double() + slack < x[axis]
                    && x[axis] < probe.high[axis].double() - slack
            })
        };
        let is_within = course.probes.iter().any(holds)
            && dot(x, course.detector.normal.map(T::double))
                < course.detector.offset.double() - slack;
        let path = 0.1 * column * course.unit;
        if path > matter.segment || !is_within || beyond != before {
            let Some(turn) = matter.pass(
                &mut particle,
                slowing,
                path,
                Some((medium, 1e-3 * squares / column)),
                draw(EVENTS as usize - 1),
            )?
            else {
                return Ok(false);
            };
            // It was turned, on average, where the matter was.
            x = along(x, turn, moment / column);
            batch.impulse.iter_mut().for_each(|row| row[slot] = T::ZERO);
        }
    }
    for (index, sheet) in
        matter.sheets.iter().enumerate().filter(|(index, _)| (beyond ^ before) >> index & 1 == 1)
    {
        let from_centre = along(x, course.centre.map(T::double), -1.0);
        if sheet.opening.is_none_or(|opening| {
            !opening.admits(
                [0, 1].map(|at| course.unit * dot(from_centre, course.axes[at].map(T::double))),
            )
        }) {
            let Some(_) = matter.pass(
                &mut particle,
                &sheet.slowing,
                sheet.path / forward.abs().max(1e-3),
                None,
                draw(index),
            )?
            else {
                return Ok(false);
            };
        }
    }
    for (axis, (place, momentum)) in x.into_iter().zip(particle.momentum).enumerate() {
        (batch.position[axis][slot], batch.momentum[axis][slot]) = (T::of(place), T::of(momentum));
    }
    batch.energy[slot] = T::of(particle.crossed.characteristic);
    batch.hit[1][slot] = T::of(particle.crossed.ln_screening);
    batch.hit[0][slot] = T::count(beyond as usize);
    Ok(true)
}

/// Applies what is due to the `lanes` of the vector at `i`. A particle's own `step` keys its random numbers.
#[inline(never)]
pub(super) fn collide<T: Real>(
    course: &Course<'_, T>,
    matter: &Matter,
    batch: &mut Batch<'_, T>,
    (i, lanes): (usize, u32),
    step: u32,
) {
    for slot in set_lanes(lanes).map(|lane| i + lane) {
        let is_moving = one(course, matter, batch, slot, step).unwrap_or_else(|error| {
            course.fault.set(Some(error));
            false
        });
        if !is_moving {
            (batch.status[slot], batch.half[slot], batch.clear[slot]) =
                (status(Fate::Stopped), T::ZERO, T::HUGE);
            // Too slow to count as any energy, but not so slow as to underflow.
            batch.momentum.iter_mut().for_each(|row| row[slot] = T::of(1e-6));
        }
    }
}
