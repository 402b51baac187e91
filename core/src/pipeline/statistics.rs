//! Images of turbulence to its strength and its scale, even where the beam has folded.

use super::Control;
use crate::array::ArrayMut;
use crate::array::workspace::Arena;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::exposure::Radiograph;
use crate::inverse::statistics::{self, Known, Task};
use crate::numeric::InstructionSet;
use crate::verdict::{Diagnosis, Extent, Regime};

/// The most images.
pub const MAX_IMAGES: usize = statistics::MAX_IMAGES;
/// The fewest pixels along each side of one.
pub const MIN_SIDE: usize = statistics::MIN_SIDE;
/// The [measures](Outputs::measures) of each.
pub const MEASURES: usize = statistics::COUNT;
/// The rings in which the flux is measured.
pub const RINGS: usize = statistics::RINGS;
/// The zones in which the contrast is.
pub const ZONES: usize = statistics::ZONES;
/// The bands of scale in each zone.
pub const BANDS: usize = statistics::BANDS;

/// A match of the images' statistics. The field is taken to be Gaussian and isotropic.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Up to 4 images of one region along one axis. The first set-up must have a depth.
    pub radiographs: &'a [Radiograph<'a>],
    /// σ of the envelope exp(−4σx²/l²) along each side l of the first frame. If absent, it is fitted.
    pub envelope: Option<f64>,
    /// The p of the spectrum's k⁻ᵖ. If absent, it is fitted between 1.5 and 4.5.
    pub index: Option<f64>,
    /// The rms of each beam's smooth relative variation, beyond what any reference shows.
    pub beam_unevenness: f64,
    /// The seed of the simulated fields.
    pub seed: u64,
}

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// `[images][MEASURES][3]`: each measure of the true image, and its mean and scatter among the
    /// simulated ones. First come the logarithms of the flux in each ring, and of the rms contrast as
    /// `[ZONES][BANDS]`; then six numbers for the contrast's shape; and last, in each band, the
    /// correlation with the image before. One that cannot be measured is 0.
    pub measures: Option<ArrayMut<'a>>,
    /// The images of one random field that fits, in the true ones' shapes and units.
    pub examples: [Option<ArrayMut<'a>>; MAX_IMAGES],
}

/// A value and its standard error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// Its error; 0 for a value that was stated.
    pub error: f64,
}

/// Judged statistics.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict. Its field and its budget are those of B_rms, in tesla.
    pub diagnosis: Diagnosis,
    /// What the images fix.
    pub extent: Extent,
    /// B_rms over the first frame and the depth, in tesla. Of a lower bound, it is that bound.
    pub b_rms: Estimate,
    /// Two errors below its best value and two above, where the errors are factors.
    pub b_rms_range: [f64; 2],
    /// l_B, in metres.
    pub correlation_length: Estimate,
    /// B_rms² l_B, in T²·m.
    pub product: Estimate,
    /// The correlation between the errors of B_rms and l_B.
    pub correlation: f64,
    /// The p of the spectrum's k⁻ᵖ.
    pub index: Estimate,
    /// The envelope's σ.
    pub envelope: Estimate,
    /// The regime of the most deflected image.
    pub regime: Regime,
    /// Its contrast parameter.
    pub mu: f64,
    /// The squared distance of the measures from the simulated ones', over what is usual among those.
    pub misfit: f64,
}

impl<'a> Request<'a> {
    /// Nothing is stated, and the beams are uneven by about a tenth.
    pub const fn new(radiographs: &'a [Radiograph<'a>]) -> Self {
        Self { radiographs, envelope: None, index: None, beam_unevenness: 0.1, seed: 1 }
    }

    fn task(&self) -> Result<Task<'a>> {
        let Self { radiographs, envelope, index, beam_unevenness: unevenness, seed } = *self;
        envelope
            .map(|own| check::within("envelope", own, 0.0..=20.0, "give from 0 to 20"))
            .transpose()?;
        index.map(|own| check::within("index", own, 0.0..=8.0, "give from 0 to 8")).transpose()?;
        check::within("beam_unevenness", unevenness, 0.0..=1.0, "give from 0 to 1")?;
        if let Some(first) = radiographs.first() {
            first.exposure.validate()?;
            check::depth(first.exposure.view.setup.depth)?;
        }
        Ok(Task { radiographs, known: Known { index, envelope, unevenness }, seed })
    }
}

/// The bytes of workspace for a request on so many `threads`.
pub fn workspace_size(request: &Request<'_>, threads: usize) -> Result<usize> {
    statistics::need(&request.task()?, threads)?.bytes()
}

/// Matches the images' statistics. Images that no Gaussian field explains are no error: the outcome says so.
pub fn run(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Outcome> {
    let task = request.task()?;
    let mut arena = Arena::new(workspace, statistics::need(&task, control.threads.count())?)?;
    let Outputs { measures, examples } = *outputs;
    measures
        .map(|own| own.reals("measures", &[task.radiographs.len(), MEASURES, 3]))
        .transpose()?;
    for (index, array) in examples.iter().enumerate() {
        let (Some(array), radiograph) = (array, task.radiographs.get(index)) else { continue };
        ensure(radiograph.is_some(), ErrorKind::BadValue, "example", "there is no such image")?;
        radiograph.map(|own| array.reals("example", &own.frame()?.shape())).transpose()?;
    }
    let machine = (control, InstructionSet::Auto.checked()?);
    let found =
        statistics::run(&task, &statistics::Outputs { measures, examples }, machine, &mut arena)?;
    let [strength, length, product, correlation] = found.errors();
    let relative = |value: f64, share: f64| Estimate { value, error: value * share };
    let fitted = |stated: Option<f64>, [value, error]: [f64; 2]| {
        stated.map_or(Estimate { value, error }, |value| Estimate { value, error: 0.0 })
    };
    Ok(Outcome {
        diagnosis: found.verdict(),
        extent: found.extent(),
        b_rms: relative(found.b_rms(), strength),
        correlation_length: relative(found.correlation_length, length),
        product: relative(found.field_rms * found.field_rms / found.depth, product),
        b_rms_range: found.range(),
        correlation,
        index: fitted(request.index, found.index),
        envelope: fitted(request.envelope, found.envelope),
        regime: found.regime(),
        mu: found.mu(),
        misfit: found.oddness,
    })
}
