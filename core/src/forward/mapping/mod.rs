//! Images from a deflection field alone, by the mapping y = x + Lα(x).
//!
//! The deflection is in radians, pixel-centred on a grid of its own that is centred on the axis.
//! It may be much finer than the image.

mod canvas;
mod deposit;
mod sample;

pub(crate) use deposit::spread;

use super::tiles::check_range;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::filter::counts::largest;
use crate::filter::noise;
use crate::numeric::crew::{MOST_STRIPS, front, shares, usable};
use crate::numeric::parallel::{Parallel, Serial, each};
use crate::numeric::{InstructionSet, Sum};
use crate::setup::{Setup, Tally};
use canvas::Canvas;
use core::ops::Range;

/// One exposure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The protons sent through the deflection's whole grid, over all calls.
    pub protons: u64,
    /// The width and height that the grid spans in the object plane, in metres; 0 for what the
    /// image sees.
    pub size: [f64; 2],
    /// Whether [`deposit`] draws Poisson counts about its result.
    pub noise: bool,
    /// The seed of the noise, or of the sampled protons.
    pub seed: u64,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
}

impl Options {
    /// A grid that spans what the image sees, with no noise and seed 1.
    pub const fn new(protons: u64) -> Self {
        Self {
            protons,
            size: [0.0; 2],
            noise: false,
            seed: 1,
            instruction_set: InstructionSet::Auto,
        }
    }
}

/// The inputs, all of one shape.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Inputs<'a> {
    /// The deflection along x and y.
    pub deflection: [Array<'a>; 2],
    /// The beam's brightness, on any scale. Uniform if absent.
    pub reference: Option<Array<'a>>,
}

impl<'a> Inputs<'a> {
    /// A deflection in a uniform beam.
    pub const fn new(x: Array<'a>, y: Array<'a>) -> Self {
        Self { deflection: [x, y], reference: None }
    }
}

/// Checked inputs, and how their grid lies on the image. Pairs are along x and y.
pub(crate) struct Mapping<'a> {
    inputs: Inputs<'a>,
    grid: Frame,
    image: Frame,
    /// The image's pixels in a cell of the grid, and in a radian of deflection.
    cell: [f64; 2],
    shift: [f64; 2],
    /// The reference's total, or the number of cells.
    total: f64,
}

impl<'a> Mapping<'a> {
    pub fn new(setup: &Setup, size: [f64; 2], inputs: &Inputs<'a>, image: Frame) -> Result<Self> {
        setup.validate()?;
        let (deflection, grid) = Array::pair::<f64>(inputs.deflection)?;
        let (pixels, cells) = ([image.columns, image.rows], [grid.columns, grid.rows]);
        let mut cell = [0.0; 2];
        for axis in 0..2 {
            check::length_or_zero("size", size[axis])?;
            let span = if size[axis] == 0.0 {
                pixels[axis] as f64
            } else {
                size[axis] / setup.object_pixel()[axis]
            };
            check::within(
                "size over the object's pixel",
                span,
                1e-3..=1e7,
                "the grid must span from 0.001 to 1e7 pixels",
            )?;
            cell[axis] = span / cells[axis] as f64;
        }
        let reference =
            inputs.reference.map(|array| array.shaped("reference", &grid.shape())).transpose()?;
        let mut total = if reference.is_some() { 0.0 } else { grid.pixels() as f64 };
        if let Some(array) = reference {
            array.peak::<f64>("reference", 1e100)?;
            for index in grid.indices() {
                let value = array.get(&index);
                if value < 0.0 {
                    return Err(Error::new(
                        ErrorKind::NegativeCounts,
                        "reference",
                        "a brightness cannot be negative",
                    )
                    .at(&index, value));
                }
                total += value;
            }
            ensure(total > 1e-100, ErrorKind::EmptyImage, "reference", "it holds no counts")?;
        }
        let shift = setup.pixel_angle().map(|angle| 1.0 / angle);
        Ok(Self { inputs: Inputs { deflection, reference }, grid, image, cell, shift, total })
    }

    /// Where on the image, in pixels from its corner, the grid's own corner lies.
    fn corner(&self) -> [f64; 2] {
        let (pixels, cells) =
            ([self.image.columns, self.image.rows], [self.grid.columns, self.grid.rows]);
        [0, 1].map(|axis| 0.5 * (pixels[axis] as f64 - cells[axis] as f64 * self.cell[axis]))
    }
}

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
