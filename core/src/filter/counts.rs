//! Loading an image of counts: checking it, masking it and filling in what is missing.

use crate::array::{Array, Frame};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::{Real, Sum};

/// What loading found.
#[derive(Clone, Copy)]
pub(crate) struct Loaded<T> {
    /// The mean of the pixels that are present.
    pub mean: T,
    pub missing: usize,
}

/// Copies counts into `values`, with NaN for each dead or masked pixel.
pub(crate) fn load_counts<T: Real>(
    name: &'static str,
    counts: Array<'_>,
    mask: Option<Array<'_>>,
    frame: Frame,
    values: &mut [T],
) -> Result<Loaded<T>> {
    let counts = counts.shaped(name, &frame.shape())?;
    let values = &mut values[..frame.pixels()];
    counts.reader(1.0).all(values);
    if let Some(mask) = mask {
        let mask = mask.shaped("mask", &frame.shape())?.reader::<T>(1.0);
        for (row, line) in values.chunks_exact_mut(frame.columns).enumerate() {
            for (column, value) in line.iter_mut().enumerate() {
                if mask.get(&[row, column]) != T::ZERO {
                    *value = T::NAN;
                }
            }
        }
    }
    let is_bad = |value: T| (value < T::ZERO) | (value > T::HUGE);
    let (bad, missing) = values.iter().fold((false, 0u32), |(bad, missing), &value| {
        (bad | is_bad(value), missing + u32::from(value.is_nan()))
    });
    if let Some(at) = bad.then(|| values.iter().position(|&value| is_bad(value))).flatten() {
        let index = [at / frame.columns, at % frame.columns];
        let value = counts.get(&index);
        let remedy = "counts cannot be negative; mask the pixel, or subtract less background";
        return Err(if value < 0.0 && value.is_finite() {
            Error::new(ErrorKind::NegativeCounts, name, remedy).at(&index, value)
        } else {
            Error::bad_element(name, &index, value)
        });
    }
    let missing = missing as usize;
    let remedy = "every pixel is masked or NaN; in a mask, zero marks the pixels to keep";
    ensure(missing < values.len(), ErrorKind::AllMasked, name, remedy)?;
    let mean = Sum::over(values, |value| value.max(T::ZERO)) / T::count(values.len() - missing);
    ensure(
        mean > T::TINY,
        ErrorKind::EmptyImage,
        name,
        "it holds no counts; check the file and the mask",
    )?;
    Ok(Loaded { mean, missing })
}

/// Loads counts with mean 1 and nothing missing, and returns the mean that they had.
pub(crate) fn load_filled<T: Real>(
    name: &'static str,
    counts: Array<'_>,
    mask: Option<Array<'_>>,
    frame: Frame,
    values: &mut [T],
    scratch: [&mut [T]; 2],
) -> Result<T> {
    let loaded = load_counts(name, counts, mask, frame, values)?;
    rescale(values, T::ONE / loaded.mean);
    if loaded.missing > 0 {
        fill_missing(frame, values, T::ONE, scratch);
    }
    Ok(loaded.mean)
}

/// Replaces each NaN by interpolating between the nearest values in its row and its column.
///
/// Far from any value the result relaxes to `level`, so that a large mask invents no contrast.
pub(crate) fn fill_missing<T: Real>(
    frame: Frame,
    values: &mut [T],
    level: T,
    scratch: [&mut [T]; 2],
) {
    let Frame { rows, columns } = frame;
    let reach = (T::count(frame.pixels()).sqrt() / T::of(16.0)).max(T::of(4.0));
    let [sums, weights] = scratch.map(|part| &mut part[..frame.pixels()]);
    weights.fill(T::of(0.1) / reach);
    sums.fill(level * weights[0]);
    let mut sweep = |line: &mut dyn Iterator<Item = usize>| {
        let mut nearest = None;
        for at in line {
            if !values[at].is_nan() {
                nearest = Some((values[at], T::ZERO));
            } else if let Some((value, distance)) = &mut nearest {
                *distance += T::ONE;
                let weight = T::ONE / (*distance * (T::ONE + (*distance / reach).squared()));
                sums[at] += weight * *value;
                weights[at] += weight;
            }
        }
    };
    for row in 0..rows {
        sweep(&mut (row * columns..(row + 1) * columns));
        sweep(&mut (row * columns..(row + 1) * columns).rev());
    }
    for column in 0..columns {
        sweep(&mut (column..rows * columns).step_by(columns));
        sweep(&mut (column..rows * columns).step_by(columns).rev());
    }
    for ((value, &sum), &weight) in values.iter_mut().zip(&*sums).zip(&*weights) {
        if value.is_nan() {
            *value = sum / weight;
        }
    }
}

/// Blurs by (1, 2, 1)/4 along both axes, which has a variance of half a pixel². NaN stays put.
pub(crate) fn smooth<T: Real>(Frame { rows, columns }: Frame, values: &mut [T]) {
    let lines = (0..rows).map(|row| (row * columns, 1, columns));
    for (first, stride, count) in lines.chain((0..columns).map(|column| (column, columns, rows))) {
        let mut before = values[first];
        for index in 0..count {
            let [own, after] =
                [index, (index + 1).min(count - 1)].map(|index| values[first + index * stride]);
            let known = |other: T| if other.is_nan() { own } else { other };
            values[first + index * stride] =
                T::HALF * (own + T::HALF * (known(before) + known(after)));
            before = own;
        }
    }
}

/// Multiplies every value by `factor`.
pub(crate) fn rescale<T: Real>(values: &mut [T], factor: T) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// The largest magnitude.
pub(crate) fn largest<T: Real>(values: &[T]) -> T {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut lanes = [T::ZERO; 8];
    for block in blocks {
        lanes.iter_mut().zip(block).for_each(|(lane, value)| *lane = value.abs().max(*lane));
    }
    lanes.iter().chain(rest).fold(T::ZERO, |peak, value| value.abs().max(peak))
}

/// The least and the greatest of some values.
pub(crate) fn extremes<T: Real>(values: &[T]) -> (T, T) {
    let (mut low, mut high) = ([T::HUGE; 8], [-T::HUGE; 8]);
    let (blocks, rest) = values.as_chunks::<8>();
    for block in blocks {
        (0..8).for_each(|lane| {
            (low[lane], high[lane]) = (block[lane].min(low[lane]), block[lane].max(high[lane]))
        });
    }
    (
        low.iter().chain(rest).fold(T::HUGE, |a, &b| b.min(a)),
        high.iter().chain(rest).fold(-T::HUGE, |a, &b| b.max(a)),
    )
}
