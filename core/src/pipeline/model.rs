//! Images to the values of a field that is made of [parts](crate::field::parts).

use super::Control;
use crate::array::workspace::Arena;
use crate::array::{ArrayMut, Frame};
use crate::error::{Result, check};
use crate::exposure::{Exposure, Radiograph};
use crate::field::parts::{MAX_PARTS, Part, Sum, VALUES, Value};
use crate::fit::MAX_IMAGES;
use crate::inverse::model::{self, Found};
use crate::numeric::parallel::Parallel;
use crate::numeric::{InstructionSet, Scalar};
use crate::verdict::Diagnosis;

/// The most free values. A centre counts as two or three.
pub const MAX_FREE: usize = model::MOST_FREE;
/// The calls of [`step`] that make a fit.
pub const STEPS: u32 = model::STEPS;
/// The images cannot tell two values apart if the size of their correlation is over this.
pub const ALIKE: f64 = crate::verdict::model::ALIKE;

/// A model's fit.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Up to 16 images, at any energies and along any directions. One may have a mesh as its aperture.
    pub radiographs: &'a [Radiograph<'a>],
    /// The model.
    pub parts: &'a [Part<'a>],
    /// The rms of each beam's smooth ripples, about a free profile. 0 takes the beams as known.
    pub beam_unevenness: f64,
}

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// What each image should have been, in its own shape and units.
    pub predictions: [Option<ArrayMut<'a>>; MAX_IMAGES],
    /// The outcome's values, `[parts][12]`.
    pub values: Option<ArrayMut<'a>>,
    /// Its errors, likewise.
    pub errors: Option<ArrayMut<'a>>,
    /// Its correlations, `[16][16]`.
    pub correlations: Option<ArrayMut<'a>>,
}

/// A judged model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Each part's values.
    pub values: [[f64; VALUES]; MAX_PARTS],
    /// Their standard errors, from noise, the beams and the method; 0 for those that are fixed.
    pub errors: [[f64; VALUES]; MAX_PARTS],
    /// Each free value's part and name. A centre is there for each way that it moves: along the first
    /// image's x and y and, if another view shows it, along that one's beam.
    pub free: [Option<(usize, Value)>; MAX_FREE],
    /// The correlations of their errors.
    pub correlations: [[f64; MAX_FREE]; MAX_FREE],
    /// Whether the model explains the images.
    pub converged: bool,
    /// Each image's squared misfit, over what its noise would give.
    pub chi_squared: [f64; MAX_IMAGES],
    /// Each image's value for one particle, as stated or as judged.
    pub gains: [f64; MAX_IMAGES],
    /// The times that particles were pushed through the model.
    pub evaluations: u64,
    /// The verdict. Its field is the ∫B dz that would deflect the first image as the model does.
    pub diagnosis: Diagnosis,
}

impl<'a> Request<'a> {
    /// A fit in beams that ripple by a tenth.
    pub const fn new(radiographs: &'a [Radiograph<'a>], parts: &'a [Part<'a>]) -> Self {
        Self { radiographs, parts, beam_unevenness: super::fit::SEPARATE_UNEVENNESS }
    }
}

impl Outcome {
    fn new(Found { values, unknowns, covariance, explained, gains, evaluations }: &Found) -> Self {
        let mut errors = [[0.0; VALUES]; MAX_PARTS];
        let mut correlations = [[0.0; MAX_FREE]; MAX_FREE];
        for (a, first) in unknowns.iter().enumerate() {
            for (b, second) in unknowns.iter().enumerate() {
                correlations[a][b] = covariance[a][b]
                    / Scalar::sqrt(covariance[a][a] * covariance[b][b]).max(f64::MIN_POSITIVE);
                if first.part == second.part {
                    let [own, other] =
                        [first, second].map(|unknown| unknown.slopes(&values[first.part]));
                    (0..VALUES).for_each(|at| {
                        errors[first.part][at] += own[at] * other[at] * covariance[a][b]
                    });
                }
            }
        }
        Self {
            values: *values,
            errors: errors.map(|part| part.map(|variance| libm::sqrt(variance.abs()))),
            free: core::array::from_fn(|at| unknowns.get(at).map(|own| (own.part, own.name))),
            correlations,
            converged: explained.explains(),
            chi_squared: explained.chi_squared,
            gains: *gains,
            evaluations: *evaluations,
            diagnosis: explained.verdict(),
        }
    }
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    model::need(request.radiographs, request.parts)?.bytes()
}

/// Takes one of the [`STEPS`], for a caller that owns the loop. Give each `index` in turn from 0, with the
/// same request and workspace. The last step writes the outputs and gives the outcome.
pub fn step(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    index: u32,
    threads: &dyn Parallel,
    workspace: &mut [u8],
) -> Result<Option<Outcome>> {
    let Request { radiographs, parts, beam_unevenness } = *request;
    check::within("beam_unevenness", beam_unevenness, 0.0..=1.0, "give a share from 0 to 1")?;
    let mut arena = Arena::new(workspace, model::need(radiographs, parts)?)?;
    let tables = [
        ("values", outputs.values, [parts.len(), VALUES]),
        ("errors", outputs.errors, [parts.len(), VALUES]),
        ("correlations", outputs.correlations, [MAX_FREE; 2]),
    ];
    for (name, array, shape) in tables {
        array.map(|array| array.reals(name, &shape)).transpose()?;
    }
    let machine = (InstructionSet::Auto.checked()?, threads);
    let found = model::step(
        (radiographs, parts, beam_unevenness as f32),
        &outputs.predictions,
        index,
        machine,
        &mut arena,
    )?;
    let Some(outcome) = found.as_ref().map(Outcome::new) else { return Ok(None) };
    let sources = [
        outcome.values.as_flattened(),
        outcome.errors.as_flattened(),
        outcome.correlations.as_flattened(),
    ];
    for ((name, array, [rows, columns]), numbers) in tables.into_iter().zip(sources) {
        let Some(array) = array else { continue };
        numbers.iter().try_for_each(|&number| array.holds(name, number))?;
        Frame { rows, columns }
            .indices()
            .zip(numbers)
            .for_each(|(index, &number)| array.set(&index, number));
    }
    Ok(Some(outcome))
}

/// Fits the model. One that does not explain the images is still given, and the outcome says so.
pub fn run(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Outcome> {
    control.each_step(STEPS, |index| step(request, outputs, index, control.threads, workspace))
}

/// The bytes of workspace for [`simulate`], on so many rows and columns.
pub fn simulate_workspace_size(
    exposure: &Exposure<'_>,
    [rows, columns]: [usize; 2],
) -> Result<usize> {
    model::render_need(exposure, Frame::new("image", rows, columns)?)?.bytes()
}

/// Writes the mean image of some parts, in an even beam that would give each pixel a `flux`. It leaves
/// out the blur of the source, which [`filter`](crate::filter) adds.
pub fn simulate(
    parts: &[Part<'_>],
    exposure: &Exposure<'_>,
    flux: f64,
    image: ArrayMut<'_>,
    threads: &dyn Parallel,
    workspace: &mut [u8],
) -> Result<()> {
    Sum::validate(parts)?;
    check::within("flux", flux, 0.0..=1e20, "give the particles in a pixel")?;
    let (image, frame) = image.image("image")?;
    let image = image.reals("image", &frame.shape())?;
    let mut arena = Arena::new(workspace, model::render_need(exposure, frame)?)?;
    model::render(
        parts,
        (exposure, flux),
        (image, frame),
        (InstructionSet::Auto.checked()?, threads),
        &mut arena,
    )
}
