//! Moving images between grids, so that a large image can start from a coarse solution.
//!
//! Empty regions and sharp edges move by many pixels, which takes the iteration many steps on a
//! fine grid and few on a coarse one.

use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::numeric::Real;
use crate::numeric::workers::{SPLITS, Split, Workers, front};
use core::ops::Range;

/// Images with a side longer than this start from a coarser solution.
const FINEST_COLD: usize = 128;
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
    if SPLITS && source.len() == 2 * target.len() {
        let pairs = target.iter_mut().zip(source.as_chunks::<2>().0);
        return pairs.for_each(|(mean, &[left, right])| *mean = T::HALF * factor * (left + right));
    }
    target.fill(T::ZERO);
    overlaps(source.len(), target.len(), |from, to, length| {
        target[to] += source[from] * (unit * T::count(length))
    });
}

/// Lets `job` write each strip of an image, with two rows of the finer frame as scratch.
#[inline(always)]
fn by_strips<T: Real>(
    (mut target, frame): (&mut [T], Frame),
    columns: usize,
    (workers, arena): (&mut Workers<'_>, &mut Arena<'_>),
    job: impl Fn(Range<usize>, &mut [T], [&mut [T]; 2]) + Sync,
) {
    workers.run(
        (frame, Split::ByThread, arena),
        |rows| (front(&mut target, rows.len() * frame.columns), rows),
        |(target, rows), scratch| job(rows.clone(), target, scratch.several(columns)),
        |_| (),
    );
}

/// Sets each pixel of `target` to the mean of `source` over its area.
pub(super) fn resample<T: Real>(
    source: (&[T], Frame),
    target: (&mut [T], Frame),
    means: (&mut Workers<'_>, &mut Arena<'_>),
) {
    let new = target.1;
    by_strips(target, source.1.columns, means, |rows, target, [line, _]| {
        resample_rows(source, (target, new), rows, line)
    });
}

/// Interpolates bilinearly onto a finer grid.
pub(super) fn refine<T: Real>(
    source: (&[T], Frame),
    target: (&mut [T], Frame),
    means: (&mut Workers<'_>, &mut Arena<'_>),
) {
    let new = target.1;
    by_strips(target, new.columns, means, |rows, target, lines| {
        refine_rows(source, (target, new), rows.start, lines)
    });
}

fn resample_rows<T: Real>(
    (source, old): (&[T], Frame),
    (target, new): (&mut [T], Frame),
    rows: Range<usize>,
    line: &mut [T],
) {
    let row = |index: usize| &source[index * old.columns..][..old.columns];
    let (mut covered, unit) = (0, T::ONE / T::count(old.rows));
    overlaps(old.rows, new.rows, |from, to, length| {
        if !rows.contains(&to) {
            return;
        }
        if covered == 0 {
            line.fill(T::ZERO);
        }
        let weight = unit * T::count(length);
        line.iter_mut().zip(row(from)).for_each(|(sum, &value)| *sum += weight * value);
        covered = (covered + length) % old.rows;
        if covered == 0 {
            resample_line(
                line,
                &mut target[(to - rows.start) * new.columns..][..new.columns],
                T::ONE,
            );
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

fn refine_rows<T: Real>(
    (source, old): (&[T], Frame),
    (target, new): (&mut [T], Frame),
    first: usize,
    [mut lower, mut upper]: [&mut [T]; 2],
) {
    let stretch = |row: usize, line: &mut [T]| {
        let (values, ratio) = (
            &source[row * old.columns..][..old.columns],
            T::count(old.columns) / T::count(new.columns),
        );
        if SPLITS && new.columns == 2 * old.columns {
            (line[0], line[new.columns - 1]) = (values[0], values[old.columns - 1]);
            for ((pair, &left), &right) in
                line[1..].as_chunks_mut::<2>().0.iter_mut().zip(values).zip(&values[1..])
            {
                *pair = [left + T::of(0.25) * (right - left), left + T::of(0.75) * (right - left)];
            }
            return;
        }
        for (index, value) in line.iter_mut().enumerate() {
            let (low, high, part) = bracket(index, ratio, old.columns);
            *value = values[low] + part * (values[high] - values[low]);
        }
    };
    let around = |row: usize| bracket(row, T::count(old.rows) / T::count(new.rows), old.rows);
    stretch(around(first).0, upper);
    let mut held = None;
    for (line, row) in target.chunks_exact_mut(new.columns).zip(first..) {
        let (low, high, part) = around(row);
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
