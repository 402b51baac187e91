//! One image, and the rays that made it, in the object's frame.

use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::exposure::{AtField, Exposure, Radiograph};
use crate::filter::kernel::Kernel;
use crate::fit::{self, MAX_IMAGES};
use crate::forward::operator::{Level, Plate, Record};
use crate::numeric::Precision;
use crate::numeric::space::along;
use crate::setup::{Aperture, Setup};
use heapless::Vec;

/// Rays start over this many frames, so that some come in from outside.
const WIDTH: f32 = 1.25;

pub(crate) struct Sight<'w> {
    pub beam: AtField,
    /// The image's x and y and the beam's axis, and where that axis meets the mid-plane.
    pub axes: [[f64; 3]; 3],
    pub target: [f64; 3],
    pub aperture: Option<Aperture>,
    pub record: Record,
    pub counts: &'w [f32],
    pub reference: &'w [f32],
}

pub(crate) type Sights<'w> = Vec<Sight<'w>, MAX_IMAGES>;

/// The images' geometry alone.
pub(crate) fn describe(radiographs: &[Radiograph<'_>]) -> Result<Sights<'static>> {
    check::within(
        "the number of images",
        radiographs.len() as f64,
        1.0..=MAX_IMAGES as f64,
        "give from 1 to 16",
    )?;
    let describe =
        |own: &Radiograph<'_>| Sight::new(&own.exposure, fit::checked_frame(own.frame()?.shape())?);
    radiographs.iter().map(describe).collect()
}

/// What [`load`] takes.
pub(crate) fn need(radiographs: &[Radiograph<'_>]) -> Result<Need> {
    let mut kept = Need::NONE;
    let mut scratch = Need::NONE;
    for radiograph in radiographs {
        let pair = Need::NONE.reals(2, radiograph.frame()?.pixels(), Precision::F32);
        kept = kept.and(pair);
        scratch = scratch.or(pair.and(radiograph.lighting_need()?));
    }
    Ok(kept.and(scratch))
}

pub(crate) fn load<'w>(
    radiographs: &[Radiograph<'_>],
    arena: &mut Arena<'w>,
) -> Result<Sights<'w>> {
    let mut sights = Sights::new();
    for (mut sight, radiograph) in describe(radiographs)?.into_iter().zip(radiographs) {
        let pixels = sight.record.frame().pixels();
        let [counts, reference] = arena.several::<f32, 2>(pixels);
        let mut arena = arena.lend();
        let images = radiograph.lit(&mut arena)?;
        let exposure = fit::Exposure {
            reference: images.reference,
            mask: images.mask,
            gain: radiograph.gain,
            source: sight.beam.source,
            ..fit::Exposure::new(sight.beam.setup, images.image)
        };
        let alone = sight.record;
        exposure.load(&mut sight.record, &alone, [counts, reference], arena.several(pixels))?;
        sights.extend([Sight { counts, reference, ..sight }]);
    }
    Ok(sights)
}

/// Refuses arrays that could not take the images' predictions.
pub(crate) fn check_predictions(
    sights: &[Sight<'_>],
    predictions: &[Option<ArrayMut<'_>>],
) -> Result<()> {
    for (Sight { record, .. }, array) in sights.iter().zip(predictions) {
        let Some(array) = array else { continue };
        array.reals("prediction", &record.frame().shape())?;
        let most = record.gain * f64::from(record.mean) * record.frame().pixels() as f64;
        let remedy = "it could overflow its element type; use f64";
        ensure(
            array.holds("prediction", most).is_ok(),
            ErrorKind::OutOfRange,
            "prediction",
            remedy,
        )?;
    }
    Ok(())
}

impl Sight<'_> {
    /// One with no counts yet.
    pub fn new(exposure: &Exposure<'_>, frame: Frame) -> Result<Self> {
        let beam = exposure.at_field()?;
        let record = Record {
            source: Kernel::source(&beam.setup, beam.source),
            gain: 1.0,
            shape: frame.shape().map(|side| side as u32),
            zoom: [1.0; 2],
            centre: [frame.columns, frame.rows].map(|side| 0.5 * side as f32),
            strengths: [1.0, 0.0],
            mean: 1.0,
            has_reference: 0,
        };
        let view = &exposure.view;
        Ok(Self {
            beam,
            axes: view.axes(),
            target: view.target,
            aperture: exposure.aperture,
            record,
            counts: &[],
            reference: &[],
        })
    }

    pub fn setup(&self) -> &Setup {
        &self.beam.setup
    }

    pub fn plate(&self) -> Plate<'_> {
        Plate { record: &self.record, counts: self.counts, reference: self.reference }
    }

    /// Nodes that are `pitch` of its pixels apart.
    pub fn level(&self, pitch: f32) -> Level {
        let [rows, columns] =
            self.record.shape.map(|side| 4 + (WIDTH * side as f32 / pitch) as usize);
        Level { nodes: Frame { rows, columns }, pitch, aspect: self.setup().aspect() as f32 }
    }

    /// Where in the mid-plane a point lies that is so many pixels from the image's centre: in metres
    /// from the beam's axis, along the image's x and y.
    pub fn aim(&self, point: [f32; 2]) -> [f64; 2] {
        let setup = self.setup();
        [0, 1].map(|axis| {
            setup.centre[axis] / setup.magnification()
                + f64::from(point[axis]) * setup.object_pixel()[axis]
        })
    }

    /// Where the ray through such a place crosses the mid-plane, and how far it moves for each metre
    /// along the beam's axis.
    pub fn ray(&self, aim: [f64; 2]) -> [[f64; 3]; 2] {
        let [x, y, z] = self.axes;
        let across = along(along([0.0; 3], x, aim[0]), y, aim[1]);
        [along(self.target, across, 1.0), along(z, across, 1.0 / self.setup().source_distance)]
    }
}
