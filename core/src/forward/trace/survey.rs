//! Choosing a particle's next step, and seeing whether its flight has ended.
//!
//! A step never straddles a face of a box, the aperture or the detector, which keeps the scheme
//! second order. Outside the boxes one step crosses the whole gap. Each lane's outcome depends on
//! that lane alone, so it does not matter which particles share a vector.

use super::batch::{Batch, get, get3, set, set3, splat3, status};
use super::course::{Course, Surface};
use crate::forward::boris;
use crate::numeric::Real;
use crate::numeric::simd::{Vector, set_lanes};
use crate::numeric::space::{along, dot, scale};
use crate::setup::Fate;

/// Further than any geometry.
const FAR: f64 = 1e18;
/// The momentum below which electric steps shrink no more, so that turning points are passed.
const SLOW: f64 = 0.05;

/// The signed height above a surface, and its rate of change along `direction`.
#[inline(always)]
pub(super) fn height<T: Real, V: Vector<T>>(
    surface: &Surface<T>,
    x: [V; 3],
    direction: [V; 3],
) -> (V, V) {
    let normal = splat3(surface.normal);
    (dot(x, normal) - V::splat(surface.offset), dot(direction, normal))
}

/// The least path to a plane that is `gap` away and nears at the rate `closing`, if the path bends
/// by at most `curvature`: the root of gap − closing s − curvature s²/2.
#[inline(always)]
fn room<T: Real, V: Vector<T>>(gap: V, closing: V, curvature: V) -> V {
    let twice = (gap + gap).max(V::zero());
    let sum = closing.mul_add(closing, curvature * twice).sqrt() + closing.abs();
    let nearing = V::zero().less(closing);
    V::select(nearing, twice, sum) / V::select(nearing, sum, curvature)
}

/// Surveys the particles of the vector at `i` that are `due`.
#[inline(always)]
pub(super) fn survey<T: Real, V: Vector<T>>(
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
    i: usize,
    due: V::Mask,
) {
    let (x, u) = (get3::<T, V>(batch.position, i), get3::<T, V>(batch.momentum, i));
    let (zero, far, slight) = (V::zero(), V::of(FAR), V::of(1e-9));
    let speed = dot(u, u).sqrt().max(slight);
    let direction = scale(u, V::one() / speed);
    let gamma =
        if course.electric { boris::gamma(u, V::splat(course.unit_squared)) } else { V::one() };
    let slack =
        (V::one() + x[0].abs() + x[1].abs() + x[2].abs()) * V::splat(T::of(4.0) * T::EPSILON);
    let mut inverse = direction;
    for value in &mut inverse {
        *value = V::one() / V::select(value.abs().less(V::of(1e-20)), V::of(1e-20), *value);
    }

    // The distance to the next surface along the ray, and the least along any possible path.
    let (mut ahead, mut nearest, mut length) = (far, far, far);
    let (mut immersed, mut peaks) = (zero.less(zero), [zero; 2]);
    for ((probe, limits), flags) in course.probes.iter().zip(&course.limits).zip(&mut *batch.inside)
    {
        let (mut enter, mut leave, mut outside) = (-far, far, -far);
        for axis in 0..3 {
            let (below, above) =
                (V::splat(probe.low[axis]) - x[axis], V::splat(probe.high[axis]) - x[axis]);
            // The box grows by the slack, so that a ray along a face is inside.
            let (a, b) = ((below - slack) * inverse[axis], (above + slack) * inverse[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            outside = outside.max(below.max(-above));
        }
        let near = slack * V::of(2.0);
        let crosses = (enter.max(zero) + near).less(leave);
        let inside = crosses & enter.at_most(near);
        ahead = ahead.min(V::select(inside, leave, V::select(crosses, enter, far)));
        let mut clearance = outside.abs();
        if let Some(strongest) = course.strongest.filter(|_| !course.electric) {
            let (curvature, mut free) = (V::splat(strongest) / speed, far);
            for axis in 0..3 {
                let (below, above) =
                    (x[axis] - V::splat(probe.low[axis]), V::splat(probe.high[axis]) - x[axis]);
                free = free.min(room(below - slack, -direction[axis], curvature)).min(room(
                    above - slack,
                    direction[axis],
                    curvature,
                ));
            }
            clearance = clearance.max(free.only(inside));
        }
        nearest = nearest.min(clearance);
        length = length.min(V::select(inside, V::splat(limits.length), far));
        for (peak, &own) in peaks.iter_mut().zip(&limits.peaks) {
            *peak = *peak + V::splat(own).only(inside);
        }
        if probe.part.is_function() && V::any(inside & due) {
            let fields = probe.at(x, inside & due, &course.fault);
            for kind in 0..2 {
                let rate = scale(fields[kind], V::splat(course.rates[kind]));
                peaks[kind] = peaks[kind] + dot(rate, rate).sqrt().min(far);
            }
        }
        immersed = immersed | inside;
        set(flags, i, V::select(due, V::one().only(inside), get(flags, i)));
    }

    let mut blocked = zero.less(zero);
    if let Some((plane, opening)) = &course.aperture {
        let (side, (above, rate)) = (get::<T, V>(batch.side, i), height(plane, x, direction));
        let (gap, closing) = (side * above, -(side * rate));
        let crossed = due & (gap.less(-slack) | gap.at_most(slack) & zero.less(closing));
        let lanes = V::bits(crossed);
        if lanes != 0 {
            let back = (gap / closing.max(V::of(1e-3))).only(crossed);
            let from_centre = along(along(x, direction, back), splat3(course.centre), -V::one());
            let (across, up) = (
                dot(from_centre, splat3(course.axes[0])),
                dot(from_centre, splat3(course.axes[1])),
            );
            let mut stopped = zero;
            for lane in set_lanes(lanes) {
                let point = [across, up].map(|along| along.lanes()[lane].double() * course.unit);
                stopped.lanes_mut()[lane] = if opening.admits(point) { T::ZERO } else { T::ONE };
            }
            blocked = zero.less(stopped);
            set(batch.side, i, V::select(crossed, -side, side));
        }
        ahead = ahead.min(V::select(
            !crossed & slight.less(closing),
            gap.max(slack) / closing.max(slight),
            far,
        ));
        nearest = nearest.min(above.abs());
    }

    if course.matter.is_some() {
        nearest = nearest.min(V::splat(course.longest_flight));
        for &offset in &course.sheets {
            let (above, rate) = height(&Surface { normal: course.axes[2], offset }, x, direction);
            // A sheet that is any nearer has been crossed already.
            let is_ahead = (above * rate).less(zero) & (slack * V::of(3.0)).less(above.abs());
            ahead = ahead.min(V::select(is_ahead, above.abs() / rate.abs().max(slight), far));
            nearest = nearest.min(above.abs());
        }
    }

    let (above, rate) = height(&course.detector, x, direction);
    let approaching = slight.less(rate);
    let to_detector = V::select(approaching, -above / rate.max(slight), far);
    let beyond = (-slack).at_most(above);
    let arrived = approaching & (beyond | !immersed & to_detector.at_most(ahead));
    let lost = !approaching & (beyond | !immersed & far.at_most(ahead));
    ahead = ahead.min(to_detector);
    nearest = nearest.min(above.abs());

    // In time: a drift is the time step times u/γ, and B alone turns u by B dt/γ.
    let mut time = length.min(ahead) * gamma / speed;
    if !course.straight {
        time = time.min(V::splat(course.changes[0]) * gamma / peaks[0].max(V::of(1.0 / FAR)));
        time = time.min(
            V::splat(course.changes[1]) * speed.max(V::of(SLOW)) / peaks[1].max(V::of(1.0 / FAR)),
        );
    }
    // With E the speed changes, so each step is surveyed. Without, it keeps its length.
    let clear = if course.electric {
        zero
    } else {
        ((nearest * V::of(0.99) - slack) / (time * speed)).only(immersed)
    };

    let ended = blocked | arrived | lost;
    let fate =
        V::select(arrived, V::splat(status(Fate::Detected)), V::splat(status(Fate::TurnedBack)));
    let fate = V::select(blocked, V::splat(status(Fate::Blocked)), fate);
    set(batch.status, i, V::select(due & ended, fate, get(batch.status, i)));
    set(batch.half, i, V::select(due, (time * V::of(0.5)).only(!ended), get(batch.half, i)));
    set(
        batch.clear,
        i,
        V::select(due, V::select(ended, V::splat(T::HUGE), clear), get(batch.clear, i)),
    );
    // A particle that has arrived is carried on to the detector's plane.
    set3(batch.position, i, along(x, direction, to_detector.only(due & arrived & !blocked)));
}
