//! Stepping a batch: half a drift, the Boris kick, and half a drift.

use super::batch::{BATCH, Batch, get, get3, set, set3};
use super::course::Course;
use super::survey::survey;
use crate::forward::boris::{force, gamma, kick, rotate};
use crate::numeric::Real;
use crate::numeric::simd::Vector;
use crate::numeric::space::{along, scale};

/// How many half steps ahead the grid is fetched.
const FETCH_AHEAD: f64 = 9.0;

/// Steps every particle until it meets its fate or the step limit.
#[inline(always)]
pub(super) fn fly<T: Real, V: Vector<T>>(course: &Course<'_, T>, batch: &mut Batch<'_, T>) {
    let plain = !course.straight && matches!(&course.probes[..], [only] if only.is_magnetic_grid());
    // Where the vectors with a particle still in flight start.
    let mut list: [u8; BATCH] = core::array::from_fn(|n| (n * V::LANES) as u8);
    let mut live = batch.count.div_ceil(V::LANES);
    for step in 0..=course.max_steps {
        let mut kept = 0;
        for n in 0..live {
            let i = usize::from(list[n]);
            let due = get::<T, V>(batch.clear, i).less(V::one());
            if V::any(due) {
                V::enter(
                    #[inline(always)]
                    || survey::<T, V>(course, batch, i, due),
                );
                if !V::any(get::<T, V>(batch.status, i).less(V::zero())) {
                    continue;
                }
            }
            set(batch.clear, i, get::<T, V>(batch.clear, i) - V::one());
            list[kept] = list[n];
            kept += 1;
        }
        live = kept;
        if live == 0 || step == course.max_steps || course.fault.get().is_some() {
            return;
        }
        V::enter(
            #[inline(always)]
            || {
                if plain {
                    through_grid::<T, V>(course, batch, &list[..live])
                } else {
                    through_all::<T, V>(course, batch, &list[..live])
                }
            },
        );
    }
}

/// One step through a single magnetic grid. It is three short loops, not one long chain of
/// dependent instructions, so that the processor can overlap the vectors.
#[inline(always)]
fn through_grid<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    starts: &[u8],
) {
    let probe = &course.probes[0];
    for &i in starts {
        let i = usize::from(i);
        let (x, u, half) = (
            get3::<T, V>(batch.position, i),
            get3::<T, V>(batch.momentum, i),
            get::<T, V>(batch.half, i),
        );
        set3(
            batch.position,
            i,
            [u[0].mul_add(half, x[0]), u[1].mul_add(half, x[1]), u[2].mul_add(half, x[2])],
        );
        if i % 32 == 0 {
            let reach = batch.half[i] * T::of(FETCH_AHEAD);
            probe.fetch(
                [0, 1, 2].map(|axis| batch.position[axis][i] + batch.momentum[axis][i] * reach),
            );
        }
    }
    for &i in starts {
        let i = usize::from(i);
        let field = probe.interpolate::<V>(0, get3(batch.position, i));
        set3(batch.impulse, i, field);
    }
    for &i in starts {
        let i = usize::from(i);
        let (x, half) = (get3::<T, V>(batch.position, i), get::<T, V>(batch.half, i));
        let turn = half * get(&batch.inside[0], i) * V::splat(course.rates[0]);
        let u = rotate(get3(batch.momentum, i), scale(get3(batch.impulse, i), turn));
        set3(batch.momentum, i, u);
        set3(
            batch.position,
            i,
            [u[0].mul_add(half, x[0]), u[1].mul_add(half, x[1]), u[2].mul_add(half, x[2])],
        );
    }
}

/// One step through any fields.
#[inline(always)]
fn through_all<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    starts: &[u8],
) {
    let unit_squared = V::splat(if course.electric { course.unit_squared } else { T::ZERO });
    for &i in starts {
        let i = usize::from(i);
        let (mut u, half) = (get3::<T, V>(batch.momentum, i), get::<T, V>(batch.half, i));
        let mut slowing = if course.electric { gamma(u, unit_squared) } else { V::one() };
        let x = along(get3(batch.position, i), u, half / slowing);
        let mut fields = [[V::zero(); 3]; 2];
        for (probe, flags) in course.probes.iter().zip(&*batch.inside) {
            let inside = V::zero().less(get::<T, V>(flags, i) * half);
            if V::any(inside) {
                let own = probe.at(x, inside, &course.fault);
                for kind in 0..2 {
                    fields[kind] =
                        along(fields[kind], own[kind], V::splat(course.rates[kind]).only(inside));
                }
            }
        }
        if course.straight {
            set3(
                batch.impulse,
                i,
                along(get3(batch.impulse, i), force(u, fields, slowing), half + half),
            );
        } else if course.electric {
            u = kick(u, fields, half, unit_squared);
            slowing = gamma(u, unit_squared);
        } else {
            u = rotate(u, scale(fields[0], half));
        }
        set3(batch.momentum, i, u);
        set3(batch.position, i, along(x, u, half / slowing));
    }
}
