//! One image as a fit keeps it, and the checks on a set of them.

use super::options::{Exposure, MAX_IMAGES, MAX_SIDE, MIN_SIDE, Options};
use crate::array::Frame;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::filter::kernel::Kernel;
use crate::forward::operator::Record;
use crate::numeric::Scalar;
use crate::setup::{Images, Setup};
use bytemuck::Zeroable;
use libm::sqrt;

/// Beams whose shifts differ by under the first share are one. Under the second, they are close.
const ALIKE: f64 = 0.02;
pub(super) const CLOSE: f64 = 0.25;
/// The points along a side at which the images' overlap is tested, and the share that must have it.
const PROBES: usize = 32;
const LEAST_OVERLAP: f64 = 0.1;

impl Exposure<'_> {
    /// Its set-up, with the whole of its offset from the axis.
    pub(super) fn placed(&self) -> Setup {
        let centre = [0, 1].map(|axis| self.setup.centre[axis] + self.centre[axis]);
        Setup { centre, ..self.setup }
    }

    pub(super) fn images(&self) -> Images<'_> {
        Images { reference: self.reference, mask: self.mask, ..Images::new(self.image) }
    }
}

pub(super) fn frames(
    shapes: impl ExactSizeIterator<Item = [usize; 2]>,
) -> Result<heapless::Vec<Frame, MAX_IMAGES>> {
    let remedy = "a fit needs from 2 to 16 images; one alone can only be reconstructed";
    check::within("the number of images", shapes.len() as f64, 2.0..=MAX_IMAGES as f64, remedy)?;
    shapes.map(frame).collect()
}

pub(crate) fn frame([rows, columns]: [usize; 2]) -> Result<Frame> {
    ensure(
        rows.min(columns) >= MIN_SIDE,
        ErrorKind::TooFewPixels,
        "image",
        "a fit needs at least 16 pixels along each side",
    )?;
    ensure(
        rows.max(columns) <= MAX_SIDE,
        ErrorKind::TooLarge,
        "image",
        "a fit takes at most 4096 pixels a side; bin or crop it",
    )?;
    Ok(Frame { rows, columns })
}

/// How the fitted parts displace each image, and what fields they stand for.
pub(super) struct Geometry {
    pub records: [Record; MAX_IMAGES],
    /// ∫B dz, and ∫E dz, for each part's displacement of one pixel's width.
    pub units: [[f64; 2]; 2],
    pub is_close: bool,
}

/// Refuses images that show too little of the same place.
fn check_overlap(exposures: &[Exposure<'_>], records: &[Record]) -> Result<()> {
    let is_live = |index: usize, point: [f32; 2]| {
        let ([x, y], Exposure { image, mask, .. }, frame) =
            (records[index].pixel_at(point), &exposures[index], records[index].frame());
        let at = [y as usize, x as usize];
        x >= 0.0
            && y >= 0.0
            && at[0] < frame.rows
            && at[1] < frame.columns
            && !image.get(&at).is_nan()
            && mask.is_none_or(|mask| mask.get(&at) == 0.0)
    };
    let size = [1, 0].map(|axis| records[0].shape[axis] as f32);
    let points = (Frame { rows: PROBES, columns: PROBES }).indices().map(|[j, i]| {
        [0, 1].map(|axis| size[axis] * (([i, j][axis] as f32 + 0.5) / PROBES as f32 - 0.5))
    });
    let own = points.filter(|&point| is_live(0, point));
    let least = LEAST_OVERLAP * own.clone().count() as f64;
    let overlaps = (1..exposures.len())
        .all(|index| own.clone().filter(|&point| is_live(index, point)).count() as f64 > least);
    let remedy = "they do not overlap: each must show a tenth of the first one's field of view; check their pixels, distances, centres and masks";
    ensure(overlaps, ErrorKind::AllMasked, "images", remedy)
}

/// Checks the images, and lays each on the first one's grid.
pub(super) fn place(exposures: &[Exposure<'_>], frames: &[Frame]) -> Result<[Record; MAX_IMAGES]> {
    let first = &exposures[0];
    let mut records = [Record::zeroed(); MAX_IMAGES];
    for ((exposure, frame), record) in exposures.iter().zip(frames).zip(&mut records) {
        let setup = &exposure.setup;
        setup.validate()?;
        exposure.source.validate()?;
        exposure.images().check(*frame)?;
        check::gain("gain", exposure.gain)?;
        check::position("centre", &exposure.centre)?;
        let zoom = [0, 1].map(|axis| first.setup.object_pixel()[axis] / setup.object_pixel()[axis]);
        let remedy = "in the object plane, pixels may be up to 8 times larger or smaller than the first image's";
        zoom.iter().try_for_each(|&zoom| {
            check::within("the ratio of the pixels", zoom, 0.125..=8.0, remedy)
        })?;
        let offset = |axis: usize| {
            first.placed().centre[axis] / first.setup.pixel()[axis] * zoom[axis]
                - exposure.placed().centre[axis] / setup.pixel()[axis]
        };
        record.centre =
            [0, 1].map(|axis| (0.5 * frame.shape()[1 - axis] as f64 + offset(axis)) as f32);
        record.zoom = zoom.map(|zoom| zoom as f32);
        record.shape = frame.shape().map(|side| side as u32);
        record.source = Kernel::source(setup, exposure.source);
    }
    check_overlap(exposures, &records)?;

    Ok(records)
}

impl Geometry {
    pub fn new(exposures: &[Exposure<'_>], frames: &[Frame], options: &Options) -> Result<Self> {
        let (first, count) = (&exposures[0], exposures.len());
        let mut records = place(exposures, frames)?;
        let shifts = |rigidity: fn(&Setup) -> f64| -> [f64; MAX_IMAGES] {
            core::array::from_fn(|at| {
                exposures.get(at).map_or(0.0, |Exposure { setup, .. }| {
                    setup.lever_arm() / rigidity(setup) / first.setup.object_pixel()[0]
                })
            })
        };
        let (magnetic, electric) =
            (shifts(|setup| setup.beam.rigidity()), shifts(|setup| setup.beam.electric_rigidity()));
        let least = magnetic[..count]
            .iter()
            .fold(f64::MAX, |least, shift| if shift.abs() < least.abs() { *shift } else { least });
        let spread =
            magnetic[..count].iter().fold(0.0, |most, shift| (shift / least - 1.0).abs().max(most));
        let remedy = "the field deflects all the beams alike, so they say no more than one does; use different energies";
        ensure(spread > ALIKE, ErrorKind::BadEnergy, "energies", remedy)?;
        ensure(
            spread < 100.0,
            ErrorKind::BadEnergy,
            "energies",
            "one beam is deflected over 100 times more than another; check their units",
        )?;
        // The second part is what an electric field does that no magnetic one could.
        let dot = |a: &[f64], b: &[f64]| crate::numeric::dense::dot(a, b);
        let along = dot(&electric, &magnetic) / dot(&magnetic, &magnetic);
        let rest: [f64; MAX_IMAGES] =
            core::array::from_fn(|at| electric[at] - along * magnetic[at]);
        let size = sqrt(dot(&rest, &rest));
        let remedy = "to tell it from a magnetic one, the beams' speeds must differ by more";
        ensure(
            !options.electric || size > 0.01 * sqrt(dot(&electric, &electric)),
            ErrorKind::BadEnergy,
            "electric",
            remedy,
        )?;
        let second = if options.electric { 1.0 / size } else { 0.0 };
        for (record, (magnetic, rest)) in records.iter_mut().zip(magnetic.into_iter().zip(rest)) {
            record.strengths = [(magnetic / least) as f32, (rest * second) as f32];
        }
        Ok(Self {
            records,
            units: [[1.0 / least, -along * second], [0.0, second]],
            is_close: Scalar::abs(spread) < CLOSE,
        })
    }
}
