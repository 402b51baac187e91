//! Moving images between grids, so that a large image can start from a coarse solution.
//!
//! Empty regions and sharp edges move by many pixels, which takes the iteration many steps on a
//! fine grid and few on a coarse one.

use crate::array::Frame;
use crate::numeric::Real;

/// Images with a side longer than this start from a coarser solution.
const FINEST_COLD: usize = 200;
/// No side is coarsened below this.
const COARSEST: usize = 16;

/// Enough to spread a layer over some five pixels.
const SPREADING_SWEEPS: usize = 48;

/// The next coarser frame, if the image is large enough to gain by it.
pub(super) fn coarser(frame: Frame) -> Option<Frame> {
    let coarse = Frame { rows: frame.rows.div_ceil(2), columns: frame.columns.div_ceil(2) };
    (frame.longest() > FINEST_COLD && coarse.rows.min(coarse.columns) >= COARSEST).then_some(coarse)
}

/// Calls `visit(from, to, length)` for each overlap of two divisions of one interval, which is
/// `old * new` long.
#[inline(always)]
fn overlaps(old: usize, new: usize, mut visit: impl FnMut(usize, usize, usize)) {
    let (mut from, mut to, mut old_left, mut new_left) = (0, 0, new, old);
    while from < old {
        let length = old_left.min(new_left);
        visit(from, to, length);
        (old_left, new_left) = (old_left - length, new_left - length);
        if old_left == 0 {
            (from, old_left) = (from + 1, new);
        }
        if new_left == 0 {
            (to, new_left) = (to + 1, old);
        }
    }
}

/// Sets each of `target` to `factor` times the mean of `source` over its extent.
pub(super) fn resample_line<T: Real>(source: &[T], target: &mut [T], factor: T) {
    let unit = factor / T::count(source.len());
    target.fill(T::ZERO);
    overlaps(source.len(), target.len(), |from, to, length| {
        target[to] += source[from] * (unit * T::count(length))
    });
}

/// Sets each pixel of `target` to the mean of `source` over its area. `line` holds a row of
/// `source`.
pub(super) fn resample<T: Real>(source: (&[T], Frame), target: (&mut [T], Frame), line: &mut [T]) {
    let ((source, old), (target, new)) = (source, target);
    let row = |index: usize| &source[index * old.columns..][..old.columns];
    let line = &mut line[..old.columns];
    let (mut covered, unit) = (0, T::ONE / T::count(old.rows));
    overlaps(old.rows, new.rows, |from, to, length| {
        if covered == 0 {
            line.fill(T::ZERO);
        }
        let weight = unit * T::count(length);
        line.iter_mut().zip(row(from)).for_each(|(sum, &value)| *sum += weight * value);
        covered = (covered + length) % old.rows;
        if covered == 0 {
            resample_line(line, &mut target[to * new.columns..][..new.columns], T::ONE);
        }
    });
}

/// The two pixels of a line of `old` between which pixel `index` of `new` lies, and how far along.
#[inline(always)]
fn bracket<T: Real>(index: usize, ratio: T, old: usize) -> (usize, usize, T) {
    let place = ((T::count(index) + T::HALF) * ratio - T::HALF).max(T::ZERO);
    let low = (place.truncated() as usize).min(old - 1);
    (low, (low + 1).min(old - 1), place - T::count(low))
}

/// Interpolates bilinearly onto a finer grid. `lines` holds two rows of `target`.
pub(super) fn refine<T: Real>(
    (source, old): (&[T], Frame),
    (target, new): (&mut [T], Frame),
    lines: &mut [T],
) {
    let (mut lower, mut upper) = lines[..2 * new.columns].split_at_mut(new.columns);
    let stretch = |row: usize, line: &mut [T]| {
        let (values, ratio) = (
            &source[row * old.columns..][..old.columns],
            T::count(old.columns) / T::count(new.columns),
        );
        for (index, value) in line.iter_mut().enumerate() {
            let (low, high, part) = bracket(index, ratio, old.columns);
            *value = values[low] + part * (values[high] - values[low]);
        }
    };
    stretch(0, upper);
    let mut held = None;
    for (row, line) in target.chunks_exact_mut(new.columns).enumerate() {
        let (low, high, part) = bracket(row, T::count(old.rows) / T::count(new.rows), old.rows);
        if held.replace(low) != Some(low) {
            core::mem::swap(&mut lower, &mut upper);
            stretch(high, upper);
        }
        for ((value, &below), &above) in line.iter_mut().zip(&*lower).zip(&*upper) {
            *value = below + part * (above - below);
        }
    }
}

/// Diffuses `values` among the pixels that are `dark`, keeping their sum.
///
/// The iteration moves a beam's edge by piling ∇²u up in the dark pixels beside it. Spreading
/// that layer out hardly changes the field in the beam, and keeps those cells from degenerating.
pub(super) fn spread<T: Real>(
    frame: Frame,
    values: &mut [T],
    dark: impl Fn(usize) -> bool,
    spare: &mut [T],
) {
    let (columns, spare) = (frame.columns, &mut spare[..values.len()]);
    for _ in 0..SPREADING_SWEEPS {
        spare.copy_from_slice(values);
        for at in (0..values.len()).filter(|&at| dark(at)) {
            let right = ((at + 1) % columns != 0).then_some(at + 1);
            let above = (at + columns < values.len()).then_some(at + columns);
            for other in [right, above].into_iter().flatten().filter(|&other| dark(other)) {
                let flow = T::of(0.2) * (spare[other] - spare[at]);
                values[at] += flow;
                values[other] -= flow;
            }
        }
    }
}
