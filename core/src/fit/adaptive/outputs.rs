//! From the fitted unknowns to maps in SI.

use super::layout::{BRIGHTNESS, Layout};
use super::shot::Shot;
use super::trials::Errors;
use crate::array::workspace::Arena;
use crate::array::{ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::fit::options::{MAX_IMAGES, Maps};
use crate::forward::operator::beams::Basis;
use crate::forward::operator::{Level, Plate};
use crate::numeric::Scalar;
use crate::remedy::motion::sample;

/// The arrays to write, each optional.
pub(crate) struct Outputs<'a> {
    pub maps: Maps<'a>,
    /// A second copy of ∫B dz.
    pub kept: [Option<ArrayMut<'a>>; 2],
    /// The size of the whole error of ∫B dz.
    pub error: Option<ArrayMut<'a>>,
    /// Each image as it should have been, and as it would have been with no field.
    pub predictions: [Option<ArrayMut<'a>>; MAX_IMAGES],
    pub beams: [Option<ArrayMut<'a>>; MAX_IMAGES],
}

/// A map over some nodes, at the centre of one of the first image's pixels.
pub(super) fn at_pixel(
    frame: Frame,
    (level, map): (Level, &[f32]),
    [row, column]: [usize; 2],
) -> f64 {
    let point = [(column, frame.columns), (row, frame.rows)]
        .map(|(at, count)| at as f32 + 0.5 - 0.5 * count as f32);
    sample(
        level.nodes,
        |row, column| map[row * level.nodes.columns + column].into(),
        level.place(point),
    )
}

/// Fills an image's fitted beam, in counts on its own pixels.
pub(super) fn beam(
    shot: &Shot<'_>,
    (layout, values): (Layout, &[f32]),
    image: usize,
    plate: &Plate<'_>,
    flux: &mut [f32],
    arena: &mut Arena<'_>,
) {
    let (record, own) = (plate.record, &values[layout.own(image)..]);
    let place = |axis: usize, pixel: usize| {
        let point = (pixel as f32 + 0.5 - record.centre[axis]) / record.zoom[axis] - own[axis];
        point * [1.0, shot.aspect()][axis] / shot.side()
    };
    let basis = Basis::new(record.frame(), &place, arena);
    for (row, line) in flux.chunks_exact_mut(record.frame().columns).enumerate() {
        basis.spread(&values[layout.beam(image)], own[BRIGHTNESS], row, line);
        line.iter_mut()
            .for_each(|value| *value = record.mean * libm::expf(value.clamp(-10.0, 10.0)));
    }
}

/// Refuses values that an array cannot hold or, when `writes`, writes them.
pub(super) fn put(
    array: Option<ArrayMut<'_>>,
    frame: Frame,
    writes: bool,
    value: &dyn Fn([usize; 2]) -> f64,
) -> Result<()> {
    let Some(array) = array else { return Ok(()) };
    if writes {
        frame.indices().for_each(|index| array.set(&index, value(index)));
        return Ok(());
    }
    frame.indices().try_for_each(|index| array.holds("a map", value(index)))
}

impl Outputs<'_> {
    pub(super) fn check(&self, shot: &Shot<'_>) -> Result<()> {
        self.maps.check_for(shot.frame(), shot.parts(), shot.options.resamples)?;
        self.error.map(|array| array.reals("error", &shot.frame().shape())).transpose()?;
        for (name, arrays) in [("prediction", &self.predictions), ("beam", &self.beams)] {
            for (array, record) in arrays.iter().zip(&shot.records[..shot.count()]) {
                let Some(array) = array else { continue };
                array.reals(name, &record.frame().shape())?;
                let most =
                    record.gain * f64::from(record.mean) * 1e5 * record.frame().pixels() as f64;
                let remedy = "it could overflow its element type; use f64";
                ensure(array.holds(name, most).is_ok(), ErrorKind::OutOfRange, name, remedy)?;
            }
        }
        Ok(())
    }

    /// Checks or [`put`]s one part of the field, from its displacement on a level.
    pub(super) fn put_field(
        &self,
        shot: &Shot<'_>,
        part: usize,
        (level, shifts): (Level, [&[f32]; 2]),
        writes: bool,
    ) -> Result<()> {
        let frame = shot.frame();
        let along = |axis: usize, pixel| {
            at_pixel(frame, (level, shifts[axis]), pixel)
                * shot.units[part]
                * [1.0, level.aspect.into()][axis]
        };
        if part == 1 {
            return (0..2).try_for_each(|axis| {
                put(self.maps.electric[axis], frame, writes, &|pixel| along(axis, pixel))
            });
        }
        // B along x displaces along y, and B along y against x.
        for [x, y] in [self.maps.magnetic, self.kept] {
            put(x, frame, writes, &|pixel| along(1, pixel))?;
            put(y, frame, writes, &|pixel| -along(0, pixel))?;
        }
        let rigidity = shot.exposures[0].setup.beam.rigidity();
        (0..2).try_for_each(|axis| {
            put(self.maps.deflection[axis], frame, writes, &|pixel| along(axis, pixel) / rigidity)
        })
    }

    /// The same of the errors. `even` is the square of what the budget holds beyond their map.
    pub(super) fn put_errors(
        &self,
        shot: &Shot<'_>,
        errors: &Errors<'_>,
        even: f64,
        writes: bool,
    ) -> Result<()> {
        let (frame, unit) = (shot.frame(), shot.units[0]);
        let square =
            |map: &[f32], pixel| at_pixel(frame, (errors.level, map), pixel) * unit.squared();
        for (array, map) in self.maps.magnetic_error.into_iter().zip(errors.noise.iter().rev()) {
            put(array, frame, writes, &|pixel| libm::sqrt(square(map, pixel)))?;
        }
        put(self.error, frame, writes, &|pixel| libm::sqrt(square(errors.total, pixel) + even))
    }
}
