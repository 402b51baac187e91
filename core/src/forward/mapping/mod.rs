//! Images from a deflection field alone, by the mapping y = x + Lα(x).
//!
//! The deflection is in radians, pixel-centred on a grid of its own that is centred on the axis.
//! It may be much finer than the image.

mod canvas;
mod deposit;
mod inputs;
mod sample;

pub use inputs::{Inputs, Options};

pub(crate) use deposit::spread;
pub(crate) use inputs::Mapping;

use super::tiles::check_range;
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::Result;
use crate::filter::counts::largest;
use crate::filter::noise;
use crate::numeric::Sum;
use crate::numeric::parallel::{Parallel, Serial, each};
use crate::numeric::workers::{MOST_STRIPS, front, shares, usable};
use crate::setup::{Setup, Tally};
use canvas::Canvas;
use core::ops::Range;

pub(crate) const fn need(grid: Frame, image: Frame) -> Need {
    deposit::need(grid, image).or(sample::need(grid))
}

/// The bytes of workspace for a deflection and an image of these shapes, each `[rows, columns]`.
pub fn workspace_size(deflection: [usize; 2], image: [usize; 2]) -> Result<usize> {
    need(
        Frame::new("deflection", deflection[0], deflection[1])?,
        Frame::new("image", image[0], image[1])?,
    )
    .bytes()
}

/// One thread's rows of the image.
struct Band<'w> {
    rows: Range<usize>,
    values: &'w mut [f64],
    scratch: Arena<'w>,
    work: u64,
    peak: f64,
}

impl Band<'_> {
    fn lines(&self, frame: Frame) -> impl Iterator<Item = (usize, &[f64])> {
        self.rows.clone().zip(self.values.chunks(frame.columns))
    }
}

fn threaded_need(grid: Frame, image: Frame, threads: usize) -> Need {
    need(grid, image).or(deposit::need(grid, image)
        .and(deposit::band_need(grid).times(usable(threads, image.rows) - 1)))
}

/// The bytes of workspace for [`deposit_on`] so many `threads`.
pub fn deposit_on_workspace_size(
    deflection: [usize; 2],
    image: [usize; 2],
    threads: usize,
) -> Result<usize> {
    let grid = Frame::new("deflection", deflection[0], deflection[1])?;
    threaded_need(grid, Frame::new("image", image[0], image[1])?, threads).bytes()
}

/// Writes the image by spreading each mapped cell's flux exactly over the pixels that it covers,
/// right through caustics. Returns the share of the flux that lands on the image.
///
/// Without noise the image must hold `f64` or `f32`.
pub fn deposit(
    setup: &Setup,
    options: &Options,
    inputs: &Inputs<'_>,
    image: ArrayMut<'_>,
    workspace: &mut [u8],
) -> Result<f64> {
    deposit_on(setup, options, inputs, image, &Serial, workspace)
}

/// [`deposit`] on the caller's threads, which do not change the image.
pub fn deposit_on(
    setup: &Setup,
    options: &Options,
    inputs: &Inputs<'_>,
    image: ArrayMut<'_>,
    threads: &dyn Parallel,
    workspace: &mut [u8],
) -> Result<f64> {
    check_range(options.protons, &(0..0))?;
    let (image, frame) = image.image("image")?;
    let image = if options.noise {
        image.counts("image")?
    } else {
        image.reals("image", &frame.shape())?
    };
    let mapping = Mapping::new(setup, options.size, inputs, frame)?;
    let mut arena = Arena::new(workspace, threaded_need(mapping.grid, frame, threads.count()))?;
    let (mut steps, protons) =
        (arena.take::<f64>(frame.pixels() + frame.rows), options.protons as f64);
    let mut bands: heapless::Vec<_, MOST_STRIPS> =
        shares(frame.rows, usable(threads.count(), frame.rows))
            .map(|rows| Band {
                values: front(&mut steps, rows.len() * (frame.columns + 1)),
                rows,
                scratch: arena.part(deposit::band_need(mapping.grid)),
                work: 0,
                peak: 0.0,
            })
            .collect();
    each(threads, &mut bands, &|band| {
        let mut canvas = Canvas::new(frame, band.rows.clone(), band.values);
        // A band that gives up has done more work than all may do together.
        let _given_up = deposit::band(&mapping, &mut canvas, &mut band.scratch);
        band.work = canvas.work;
        band.peak = largest(canvas.develop());
    });
    deposit::check_work(&mapping, bands.iter().map(|band| band.work).sum())?;
    image.holds(
        "image",
        noise::ceiling(bands.iter().fold(0.0, |peak, band| band.peak.max(peak)) * protons),
    )?;
    let landed: f64 = bands
        .iter()
        .flat_map(|band| band.lines(frame))
        .map(|(_, line)| Sum::over(line, |share| share))
        .sum();
    if options.noise {
        each(threads, &mut bands, &|band| {
            let pixels = band.rows.start * frame.columns..band.rows.end * frame.columns;
            band.values.iter_mut().zip(pixels).for_each(|(value, index)| {
                *value = noise::draw(options.seed, index as u64, *value * protons)
            });
        });
    }
    let multiplier = image.multiplier(if options.noise { 1.0 } else { protons });
    bands
        .iter()
        .flat_map(|band| band.lines(frame))
        .for_each(|(row, line)| image.put(&[row, 0], line, multiplier));
    Ok(landed.min(1.0))
}

/// Adds the protons of `range`, a part of `0..options.protons`, to the image. Each starts at a
/// random point and takes the deflection interpolated there. Any split gives the same counts.
pub fn sample(
    setup: &Setup,
    options: &Options,
    inputs: &Inputs<'_>,
    range: Range<u64>,
    image: ArrayMut<'_>,
    workspace: &mut [u8],
) -> Result<Tally> {
    check_range(options.protons, &range)?;
    let isa = options.instruction_set.checked()?;
    let (image, frame) = image.counts("image")?.image("image")?;
    let mapping = Mapping::new(setup, options.size, inputs, frame)?;
    let mut arena = Arena::new(workspace, need(mapping.grid, frame))?;
    Ok(sample::scatter(&mapping, options, range, image, isa, &mut arena))
}
