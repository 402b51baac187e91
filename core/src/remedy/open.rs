//! The open boundary.
//!
//! An image fixes the displacement only up to the gradient of a harmonic function. A closed edge
//! picks the one that lets no proton across. This picks the one with the least energy, by
//! projecting on to the gradients of potentials that vanish on the edge.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::fft::{Direction, Plane, plane_need};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Real, Sum};

pub(crate) const fn need(frame: Frame, precision: Precision) -> Need {
    plane_need(frame, precision)
}

/// Changes the sign of every other row, or column. A cosine transform then gives sines, backwards.
fn alternate<T: Real>(frame: Frame, [x, y]: [&mut [T]; 2]) {
    x.chunks_exact_mut(frame.columns)
        .skip(1)
        .step_by(2)
        .flatten()
        .for_each(|value| *value = -*value);
    for line in y.chunks_exact_mut(frame.columns) {
        line.iter_mut().skip(1).step_by(2).for_each(|value| *value = -*value);
    }
}

/// Takes the harmonic part out of a displacement in pixels along each axis. Returns that part's
/// rms, in pixel widths.
pub(crate) fn open<T: Real>(
    frame: Frame,
    aspect: T,
    [x, y]: [&mut [T]; 2],
    isa: Isa,
    arena: &mut Arena<'_>,
) -> f32 {
    let (Frame { rows, columns }, pixels) = (frame, T::count(frame.pixels()));
    let energy = |x: &[T], y: &[T]| {
        (Sum::over(x, T::squared) + Sum::over(y, T::squared) * aspect.squared()) / pixels
    };
    let before = energy(x, y);
    if frame.is_lineout() {
        for values in [&mut *x, &mut *y] {
            let mean = Sum::over(values, |value| value) / pixels;
            values.iter_mut().for_each(|value| *value -= mean);
        }
    } else {
        let mut plane = Plane::new(frame, isa, arena);
        alternate(frame, [&mut *x, &mut *y]);
        plane.cosine(x, Direction::Forward);
        plane.cosine(y, Direction::Forward);
        // No potential that vanishes on the edge has these modes.
        for values in [&mut *x, &mut *y] {
            values[..columns].fill(T::ZERO);
            values.iter_mut().step_by(columns).for_each(|value| *value = T::ZERO);
        }
        for n in 1..rows {
            let up = T::count(n) / (T::count(rows) * aspect);
            for m in 1..columns {
                let along = T::count(m) / T::count(columns);
                let (x, y) = (&mut x[(rows - n) * columns + m], &mut y[n * columns + columns - m]);
                let potential = (along * *x + up * aspect * *y)
                    / ((along.squared() + up.squared()) * T::of(4.0) * pixels);
                (*x, *y) = (along * potential, up * potential / aspect);
            }
        }
        plane.cosine(x, Direction::Backward);
        plane.cosine(y, Direction::Backward);
        alternate(frame, [&mut *x, &mut *y]);
    }
    (before - energy(x, y)).max(T::ZERO).sqrt().single()
}
