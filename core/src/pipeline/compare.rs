//! Two images of one object, tested against each other.

use crate::analysis::energies::{self, Comparison, Parts};
use crate::analysis::spectrum;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::exposure::{AtField, Radiograph};
use crate::filter::counts::load_counts;
use crate::numeric::Precision;
use crate::reconstruct::{self, Maps};
use crate::remedy::{Motion, move_image};
use crate::setup::{Images, Setup};

/// Pixels are of one size while they differ by under this share.
const ALIKE: f64 = 1e-3;

/// The two-energy test.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// They have the same centre. The second is resampled if its pixels differ. The first one's
    /// gains stand for both.
    pub radiographs: [Radiograph<'a>; 2],
    /// The solver for each.
    pub solver: reconstruct::Options,
    /// The first row and column that are compared, and how many of each; zeros for all.
    pub region: [usize; 4],
    /// Non-zero marks the pixels of the region that count, unless all do.
    pub analysed: Option<Array<'a>>,
    /// Whether to shift, turn and scale the second image on to the first.
    pub align: bool,
}

/// The arrays to write, each optional, and all on the first image's grid.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// What each image should have been, given the other's field.
    pub predictions: [Option<ArrayMut<'a>>; 2],
    /// The second image, as it was compared.
    pub second: Option<ArrayMut<'a>>,
    /// The deflection, split into its magnetic and electric parts.
    pub parts: Option<Parts<'a>>,
}

/// The result of the test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The two beams, with the pixels on which they were compared.
    pub beams: [AtField; 2],
    /// Whether the second image had pixels of another size.
    pub is_resampled: bool,
    /// The verdict.
    pub comparison: Comparison,
    /// Where the second image lay, if it was aligned.
    pub moved: Option<Motion>,
    /// The factor by which the split into parts magnifies errors, if they were asked for.
    pub amplification: Option<f64>,
}

impl<'a> Request<'a> {
    /// The test of the whole images, as they lie.
    pub const fn new(radiographs: [Radiograph<'a>; 2]) -> Self {
        Self {
            radiographs,
            solver: reconstruct::Options::DEFAULT,
            region: [0; 4],
            analysed: None,
            align: false,
        }
    }

    fn need(&self) -> Result<Need> {
        let [first, second] = &self.radiographs;
        let frame = first.frame()?;
        // The second image and its reference are moved up to twice, and there are two deflections.
        let arrays = Need::NONE.reals(8, frame.pixels(), Precision::F64);
        let arrays = arrays.reals(1, second.frame()?.pixels(), Precision::F64);
        let testing = energies::workspace_size(frame.rows, frame.columns, &self.solver)?;
        Ok(arrays.and(first.lighting_need()?).and(second.lighting_need()?).job(testing))
    }
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    request.need()?.bytes()
}

/// The second image's pixels in one of the first's, unless they lie on one grid already.
fn pixel_ratio(setups: [&Setup; 2], frames: [Frame; 2]) -> Result<Option<f64>> {
    let [wanted, own] = setups.map(Setup::object_pixel);
    let [across, up] = [0, 1].map(|axis| wanted[axis] / own[axis]);
    let refuse =
        |holds, remedy| ensure(holds, ErrorKind::ShapeMismatch, "the second image", remedy);
    refuse((across / up - 1.0).abs() < ALIKE, "it has pixels of another shape than the first")?;
    let is_rescaled = (across - 1.0).abs().max((up - 1.0).abs()) >= ALIKE;
    let remedy = "its pixels are of the first one's size, but not as many; crop both to one frame";
    refuse(is_rescaled || frames[0] == frames[1], remedy)?;
    Ok(is_rescaled.then_some(across))
}

/// Undoes a motion of an image and its reference, on to a frame.
fn moved<'w>(
    (setup, images): (&Setup, &Images<'w>),
    motion: Motion,
    frame: Frame,
    arena: &mut Arena<'w>,
) -> Result<Images<'w>> {
    let mut lay = |image: Array<'_>| {
        let result = arena.take::<f64>(frame.pixels());
        move_image(setup, &motion, image, ArrayMut::over(result, frame))?;
        Ok(Array::over(&*result, frame))
    };
    Ok(Images {
        reference: images.reference.map(&mut lay).transpose()?,
        ..Images::new(lay(images.image)?)
    })
}

fn is_whole(image: Array<'_>, frame: Frame) -> bool {
    let values = frame.indices().map(|index| image.raised(2).get(&index));
    values.into_iter().all(|value| value.is_nan() || libm::trunc(value) == value)
}

/// Reconstructs each image, and splits the two deflections.
fn separate(
    solver: &reconstruct::Options,
    sides: [(&Setup, &Images<'_>); 2],
    (parts, frame): (&Parts<'_>, Frame),
    arena: &mut Arena<'_>,
) -> Result<f64> {
    let mut deflections = [(); 2].map(|()| arena.several::<f64, 2>(frame.pixels()));
    for ((setup, images), [x, y]) in sides.into_iter().zip(&mut deflections) {
        let maps = Maps::deflection(ArrayMut::over(x, frame), ArrayMut::over(y, frame));
        reconstruct::run(setup, solver, images, &maps, arena.rest())?;
    }
    let setups =
        sides.map(|(setup, _)| if solver.paraxial { setup.made_parallel() } else { *setup });
    let views =
        deflections.each_ref().map(|pair| pair.each_ref().map(|part| Array::over(part, frame)));
    energies::separate(setups.each_ref(), views, parts)
}

/// Reconstructs each image, predicts the other from it, and compares.
pub fn run(request: &Request<'_>, outputs: &Outputs<'_>, workspace: &mut [u8]) -> Result<Outcome> {
    let [first, second] = &request.radiographs;
    let frames @ [frame, own_frame] = [first.frame()?, second.frame()?];
    first.exposure.view.check_alike(&second.exposure.view)?;
    let [fixed, mut beam] = [first.exposure.at_field()?, second.exposure.at_field()?];
    let ratio = pixel_ratio([&fixed.setup, &beam.setup], frames)?;
    let parts =
        outputs.parts.iter().flat_map(|parts| parts.magnetic.into_iter().chain(parts.electric));
    for output in outputs.predictions.into_iter().chain([outputs.second]).flatten().chain(parts) {
        output.reals("an output", &frame.shape())?;
    }
    let mut arena = Arena::new(workspace, request.need()?)?;
    let fixed_images = first.lit(&mut arena)?;
    let masked = arena.take::<f64>(own_frame.pixels());
    load_counts("the second image", second.images.image, second.images.mask, own_frame, masked)?;
    let mut images =
        Images { image: Array::over(masked, own_frame), mask: None, ..second.lit(&mut arena)? };
    // A resampled image no longer shows that it holds counts.
    let holds_counts = is_whole(fixed_images.image, frame) && is_whole(images.image, own_frame);
    let noise = spectrum::Options {
        gain: if first.gain == 0.0 && holds_counts { 1.0 } else { first.gain },
        reference_gain: first.reference_gain,
        region: request.region,
        ..spectrum::Options::DEFAULT
    };
    if let Some(ratio) = ratio {
        images = moved(
            (&beam.setup, &images),
            Motion::new([0.0; 2], 0.0, ratio - 1.0),
            frame,
            &mut arena,
        )?;
        let magnification = beam.setup.magnification();
        [beam.setup.pixel_width, beam.setup.pixel_height] =
            fixed.setup.object_pixel().map(|side| side * magnification);
    }
    let test = |images: &Images<'_>, predictions, room: &mut [u8]| {
        let setups = [&fixed.setup, &beam.setup];
        energies::compare_within(
            setups,
            &request.solver,
            (&noise, request.analysed),
            [&fixed_images, images],
            predictions,
            room,
        )
    };
    let mut motion = None;
    if request.align {
        let unmatched =
            Error::new(ErrorKind::TooFewPixels, "align", "the images share no feature to go by");
        let found =
            *motion.insert(test(&images, [None; 2], arena.rest())?.motion.ok_or(unmatched)?);
        images = moved((&beam.setup, &images), found, frame, &mut arena)?;
    }
    let sides = [(&fixed.setup, &fixed_images), (&beam.setup, &images)];
    if outputs.parts.is_some() {
        energies::check_speeds(sides.map(|side| side.0))?;
    }
    let comparison = test(&images, outputs.predictions, arena.rest())?;
    let split = |parts| separate(&request.solver, sides, (&parts, frame), &mut arena);
    let amplification = outputs.parts.map(split).transpose()?;
    if let Some(output) = outputs.second {
        frame.indices().for_each(|index| output.raised(2).set(&index, images.image.get(&index)));
    }
    Ok(Outcome {
        beams: [fixed, beam],
        is_resampled: ratio.is_some(),
        comparison,
        moved: motion,
        amplification,
    })
}
