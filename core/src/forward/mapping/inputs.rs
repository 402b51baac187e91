//! What a mapping is given, and the same once it is checked.

use crate::array::{Array, Frame};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::numeric::InstructionSet;
use crate::setup::Setup;

/// One exposure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The protons sent through the deflection's whole grid, over all calls.
    pub protons: u64,
    /// The width and height that the grid spans in the object plane, in metres; 0 for what the
    /// image sees.
    pub size: [f64; 2],
    /// Whether [`deposit`](super::deposit()) draws Poisson counts about its result.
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
    pub(super) inputs: Inputs<'a>,
    pub(super) grid: Frame,
    pub(super) image: Frame,
    /// The image's pixels in a cell of the grid, and in a radian of deflection.
    pub(super) cell: [f64; 2],
    pub(super) shift: [f64; 2],
    /// The reference's total, or the number of cells.
    pub(super) total: f64,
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
    pub(super) fn corner(&self) -> [f64; 2] {
        let (pixels, cells) =
            ([self.image.columns, self.image.rows], [self.grid.columns, self.grid.rows]);
        [0, 1].map(|axis| 0.5 * (pixels[axis] as f64 - cells[axis] as f64 * self.cell[axis]))
    }
}
