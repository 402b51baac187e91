//! Stepping a batch: half a drift, the Boris kick, and half a drift.

use super::batch::{BATCH, Batch, get, get3, set, set3};
use super::collide::{collide, gather};
use super::course::Course;
use super::survey::survey;
use crate::field::{Probe, interpolate};
use crate::forward::boris::{force, gamma, kick, rotate};
use crate::numeric::Real;
use crate::numeric::simd::Vector;
use crate::numeric::space::{along, dot, scale};

/// How many half steps ahead the grid is fetched.
const FETCH_AHEAD: f64 = 9.0;

/// The vectors that take their steps through a grid together.
const TOGETHER: usize = 16;
/// The most steps between two looks at the batch.
const LONGEST_RUN: f64 = 1024.0;

/// Steps every particle until it meets its fate or the step limit.
#[inline(always)]
pub(super) fn fly<T: Real, V: Vector<T>>(course: &Course<'_, T>, batch: &mut Batch<'_, T>) {
    let plain = !course.straight && matches!(&course.probes[..], [only] if only.is_magnetic_grid());
    let dense = !course.straight && matches!(&course.probes[..], [only] if only.is_dense_grid());
    let single = !course.straight
        && !course.electric
        && matches!(&course.probes[..], [only] if only.is_grid());
    // Where the vectors with a particle still in flight start.
    let mut list: [u8; BATCH] = core::array::from_fn(|n| (n * V::LANES) as u8);
    let mut live = batch.count.div_ceil(V::LANES);
    let mut left = course.max_steps;
    loop {
        let (mut kept, mut least) = (0, V::of(LONGEST_RUN));
        for n in 0..live {
            let i = usize::from(list[n]);
            let mut due = get::<T, V>(batch.clear, i).less(V::one());
            if V::any(due) {
                if let Some(matter) = course.matter {
                    collide(course, matter, batch, (i, V::bits(due)), course.max_steps - left);
                    due = get::<T, V>(batch.clear, i).less(V::one());
                }
                V::enter(
                    #[inline(always)]
                    || survey::<T, V>(course, batch, i, due),
                );
                if !V::any(get::<T, V>(batch.status, i).less(V::zero())) {
                    continue;
                }
            }
            least = least.min(get(batch.clear, i));
            list[kept] = list[n];
            kept += 1;
        }
        live = kept;
        if live == 0 || left == 0 || course.fault.get().is_some() {
            return;
        }
        // The steps until the first particle is due again.
        let least = least.lanes().iter().fold(T::HUGE, |least, &lane| least.min(lane));
        let steps = (least.truncated().max(1) as u32).min(left);
        left -= steps;
        for &i in &list[..live] {
            let clear = get::<T, V>(batch.clear, i.into());
            set(batch.clear, i.into(), clear - V::splat(T::count(steps as usize)));
        }
        let list = &list[..live];
        if plain {
            list.chunks(TOGETHER).for_each(|starts| {
                V::enter(
                    #[inline(always)]
                    || through_grid::<T, V>(course, batch, starts, steps),
                )
            });
        } else if dense && course.matter.is_some() {
            list.chunks(TOGETHER).for_each(|starts| {
                V::enter(
                    #[inline(always)]
                    || through_dense_grid::<T, V>(course, batch, starts, steps),
                )
            });
        } else if single {
            list.chunks(TOGETHER).for_each(|starts| {
                V::enter(
                    #[inline(always)]
                    || through_any_grid::<T, V>(course, batch, starts, steps),
                )
            });
        } else {
            (0..steps).for_each(|_| {
                V::enter(
                    #[inline(always)]
                    || through_all::<T, V>(course, batch, list),
                )
            });
        }
    }
}

#[inline(always)]
fn drift<T: Real, V: Vector<T>>(batch: &mut Batch<'_, T>, i: usize, u: [V; 3]) -> [V; 3] {
    let (x, half) = (get3::<T, V>(batch.position, i), get::<T, V>(batch.half, i));
    let moved = [u[0].mul_add(half, x[0]), u[1].mul_add(half, x[1]), u[2].mul_add(half, x[2])];
    set3(batch.position, i, moved);
    moved
}

/// The kick from the first field's B, and the second half of the drift.
#[inline(always)]
fn turn<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    i: usize,
    field: [V; 3],
) {
    let rate = get::<T, V>(batch.half, i) * get(&batch.inside[0], i) * V::splat(course.rates[0]);
    let u = rotate(get3(batch.momentum, i), scale(field, rate));
    set3(batch.momentum, i, u);
    drift(batch, i, u);
}

/// The lengths of the vectors' steps within the first field.
#[inline(always)]
fn lengths<T: Real, V: Vector<T>>(batch: &Batch<'_, T>, starts: &[u8]) -> [V; TOGETHER] {
    let mut lengths = [V::zero(); TOGETHER];
    for (i, length) in starts.iter().map(|&i| usize::from(i)).zip(&mut lengths) {
        let u = get3::<T, V>(batch.momentum, i);
        *length = V::of(2.0) * get(batch.half, i) * get(&batch.inside[0], i) * dot(u, u).sqrt();
    }
    lengths
}

/// Fetches the nodes that lie ahead of one particle.
#[inline(always)]
fn fetch<T: Real>(probe: &Probe<'_, T>, batch: &Batch<'_, T>, i: usize) {
    let (x, u, reach) = (&*batch.position, &*batch.momentum, batch.half[i] * T::of(FETCH_AHEAD));
    probe.fetch(along([x[0][i], x[1][i], x[2][i]], [u[0][i], u[1][i], u[2][i]], reach));
}

/// Steps through a single magnetic grid. Each is three short loops, not one long chain of
/// dependent instructions, so that the processor can overlap the vectors.
#[inline(always)]
fn through_grid<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    starts: &[u8],
    steps: u32,
) {
    let probe = &course.probes[0];
    let mut places = [probe.locate(0, [V::zero(); 3]).0; TOGETHER];
    for _ in 0..steps {
        for (&i, place) in starts.iter().zip(&mut places) {
            let u = get3::<T, V>(batch.momentum, i.into());
            let (found, part) = probe.locate(0, drift(batch, i.into(), u));
            *place = found;
            set3(batch.impulse, i.into(), part);
        }
        for i in [starts[0], starts[starts.len() - 1]].map(usize::from) {
            fetch(probe, batch, i);
        }
        for (&i, place) in starts.iter().zip(&places) {
            let field = interpolate::<T, V>(place, get3(batch.impulse, i.into()));
            set3(batch.impulse, i.into(), field);
        }
        for &i in starts {
            turn(course, batch, i.into(), get3::<T, V>(batch.impulse, i.into()));
        }
    }
}

/// The same with a density, which the impulse's rows gather.
#[inline(always)]
fn through_dense_grid<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    starts: &[u8],
    steps: u32,
) {
    let probe = &course.probes[0];
    let mut places = [probe.locate(0, [V::zero(); 3]); TOGETHER];
    let lengths = lengths::<T, V>(batch, starts);
    for _ in 0..steps {
        for (&i, place) in starts.iter().zip(&mut places) {
            let u = get3::<T, V>(batch.momentum, i.into());
            *place = probe.locate(0, drift(batch, i.into(), u));
        }
        for i in [starts[0], starts[starts.len() - 1]].map(usize::from) {
            fetch(probe, batch, i);
        }
        for ((&i, (place, part)), length) in starts.iter().zip(&places).zip(lengths) {
            gather(batch, i.into(), probe.density_at(place, *part), length);
        }
        for (place, part) in &mut places[..starts.len()] {
            *part = interpolate::<T, V>(place, *part);
        }
        for (&i, (_, field)) in starts.iter().zip(&places) {
            turn(course, batch, i.into(), *field);
        }
    }
}

/// The same for a single grid with no E, of any layout, which may have a density.
#[inline(always)]
fn through_any_grid<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    starts: &[u8],
    steps: u32,
) {
    let probe = &course.probes[0];
    let spot = probe.spot([V::zero(); 3]);
    let (mut spots, mut places, mut fields) =
        ([spot; TOGETHER], [probe.place(spot.cell); TOGETHER], [[V::zero(); 3]; TOGETHER]);
    let lengths = lengths::<T, V>(batch, starts);
    for _ in 0..steps {
        for (&i, spot) in starts.iter().zip(&mut spots) {
            let u = get3::<T, V>(batch.momentum, i.into());
            *spot = probe.spot(drift(batch, i.into(), u));
        }
        for (spot, place) in spots[..starts.len()].iter().zip(&mut places) {
            *place = probe.place(spot.cell);
        }
        for i in [starts[0], starts[starts.len() - 1]].map(usize::from) {
            fetch(probe, batch, i);
        }
        for (at, field) in
            fields[..starts.len()].iter_mut().enumerate().filter(|_| probe.part.has(0))
        {
            *field = probe.vector(0, &places[at], &spots[at]);
        }
        for (at, &i) in starts
            .iter()
            .enumerate()
            .filter(|_| course.matter.is_some() && probe.part.densest().is_some())
        {
            gather(batch, i.into(), probe.density(&places[at], &spots[at]), lengths[at]);
        }
        for (i, &field) in starts.iter().map(|&i| usize::from(i)).zip(&fields) {
            turn(course, batch, i, field);
        }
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
        let (mut fields, mut density) = ([[V::zero(); 3]; 2], V::zero());
        for (probe, flags) in course.probes.iter().zip(&*batch.inside) {
            let inside = V::zero().less(get::<T, V>(flags, i) * half);
            if V::any(inside) {
                let own = probe.at(x, inside, &course.fault);
                if course.matter.is_some() && probe.part.densest().is_some() {
                    let spot = probe.spot(x);
                    density = density + probe.density(&probe.place(spot.cell), &spot).only(inside);
                }
                for kind in 0..2 {
                    fields[kind] =
                        along(fields[kind], own[kind], V::splat(course.rates[kind]).only(inside));
                }
            }
        }
        if course.matter.is_some() {
            gather(batch, i, density, (half + half) * dot(u, u).sqrt() / slowing);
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
