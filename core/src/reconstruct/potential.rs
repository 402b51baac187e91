//! From a displacement to its potential.

use crate::array::Frame;
use crate::numeric::poisson::Poisson;
use crate::numeric::workers::Workers;
use crate::numeric::{Real, Sum};

/// Integrates ∇²φ = `source` into φ, in place of the slope, with zero mean and in pixel widths².
pub(super) fn integrate<T: Real>(
    frame: Frame,
    aspect: T,
    poisson: &mut Poisson<'_, T>,
    slope: &mut [T],
    source: &(dyn Fn(usize, usize) -> T + Sync),
    workers: &mut Workers<'_>,
) {
    poisson.solve(
        slope,
        &mut [],
        &|row, _, values| {
            values.iter_mut().enumerate().for_each(|(column, value)| *value = source(row, column));
        },
        workers,
    );
    sum_slopes(frame, aspect, slope, &|column| source(0, column));
}

/// The same for a source that lies in the slope's room, from its second row on. `line` is room for a row.
pub(super) fn integrate_in_place<T: Real>(
    frame: Frame,
    aspect: T,
    poisson: &mut Poisson<'_, T>,
    slope: &mut [T],
    line: &mut [T],
    workers: &mut Workers<'_>,
) {
    line[..frame.columns].copy_from_slice(&slope[frame.columns..][..frame.columns]);
    poisson.solve(slope, &mut [], &|_, _, _| (), workers);
    sum_slopes(frame, aspect, slope, &|column| line[column]);
}

/// Turns the slope along y into the potential, given the source along the first row.
fn sum_slopes<T: Real>(frame: Frame, aspect: T, slope: &mut [T], source: &dyn Fn(usize) -> T) {
    let columns = frame.columns;
    let (mut rise, mut height) = (Sum::ZERO, Sum::ZERO);
    for column in 0..columns {
        slope[column] = height.get();
        rise.add(source(column) - slope[columns + column]);
        height.add(rise.get());
    }
    for at in columns..frame.pixels() {
        slope[at] = slope[at - columns] + aspect.squared() * slope[at];
    }
    let potential = &mut slope[..frame.pixels()];
    let mean = Sum::over(potential, |value| value) / T::count(frame.pixels());
    potential.iter_mut().for_each(|value| *value -= mean);
}
