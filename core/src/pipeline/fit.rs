//! Several images to one field, through caustics.

use crate::analysis::spectrum::directions::{Asked, check_spectrum};
use crate::analysis::{Control, spectrum};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut};
use crate::error::check;
use crate::error::{ErrorKind, Result, ensure};
use crate::exposure::Radiograph;
use crate::fit::{self, Fit, MAX_IMAGES, Maps, Options, Report, adaptive};
use crate::numeric::Precision;
use crate::setup::Setup;
use crate::setup::{Energies, Images, Lines};
use heapless::Vec;

/// A fit. With a depth in the first set-up, it has a spectrum too.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Images along one axis. The first sets the field's grid.
    pub radiographs: &'a [Radiograph<'a>],
    /// What is fitted.
    pub options: Options,
    /// Whether each image has a smooth beam of its own, as every laser-driven source gives. Its
    /// profile is then free, and the options' `beam_unevenness` is that of its ripples.
    pub separate_beams: bool,
    /// Whether the field's strength differs between the images. The maps are the first one's.
    pub evolving: bool,
    /// A uniform ∫B dz along x and y from currents beyond the frame, in T·m, if it is known. If not,
    /// none is assumed, and the budget holds what the images leave open.
    pub applied_field: Option<[f64; 2]>,
    /// What B_rms assumes. The tables are always those of an isotropic field.
    pub symmetry: spectrum::Symmetry,
}

/// The usual rms of the ripples of [separate beams](Request::separate_beams).
pub const SEPARATE_UNEVENNESS: f64 = 0.1;

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// The field, and what follows from it.
    pub maps: Maps<'a>,
    /// What each image should have been, in its own shape and units.
    pub predictions: [Option<ArrayMut<'a>>; MAX_IMAGES],
    /// What each would have been with no field. They need a fit that [adapts](Request::adapts).
    pub beams: [Option<ArrayMut<'a>>; MAX_IMAGES],
    /// The size of the whole error of ∫B dz at each pixel, in T·m. It needs the same.
    pub error: Option<ArrayMut<'a>>,
    /// The spectrum, in the bins of [`spectrum::Options::DEFAULT`].
    pub tables: spectrum::Outputs<'a>,
    /// As in a [reconstruction](super::reconstruct::Outputs::spectrum_2d).
    pub spectrum_2d: Option<ArrayMut<'a>>,
}

/// A judged field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How the fit went, and its verdict.
    pub report: Report,
    /// When each image's particles cross the object, in seconds after they leave the source. It is
    /// infinite for a collimated beam.
    pub arrivals: [f64; MAX_IMAGES],
    /// The field in each image, over that in the first.
    pub strengths: [f64; MAX_IMAGES],
    /// The most that an image seems to be shifted beyond what was fitted, in the first one's pixels; or 0.
    pub suspected_shift: f64,
    /// Likewise, the share by which its field seems to be stronger or weaker.
    pub suspected_growth: f64,
    /// With a depth, B_rms and the rest. Its `b_rms_error` is that from noise alone.
    pub spectrum: Option<spectrum::Summary>,
    /// The whole error of that B_rms, in tesla.
    pub b_rms_error: f64,
    /// With a depth, how the field depends on direction.
    pub anisotropy: Option<spectrum::Anisotropy>,
}

impl<'a> Request<'a> {
    /// A magnetic field, with the default options.
    pub const fn new(radiographs: &'a [Radiograph<'a>]) -> Self {
        Self {
            radiographs,
            options: Options::DEFAULT,
            separate_beams: false,
            evolving: false,
            applied_field: None,
            symmetry: spectrum::Symmetry::Isotropic,
        }
    }

    /// Whether it needs the fit that learns its priors and tests them. The other is quicker, but takes
    /// only several images of one beam, each of one energy, through a field that stands still.
    pub fn adapts(&self) -> bool {
        let has_spectra =
            self.radiographs.iter().any(|own| own.exposure.energies != Energies::Single);
        self.separate_beams
            || self.evolving
            || self.applied_field.is_some()
            || has_spectra
            || self.radiographs.len() == 1
    }

    /// Its images as the fits take them, and their spectra. `lit` gives each one's arrays.
    fn exposures<'w>(
        &self,
        lit: &mut dyn FnMut(&Radiograph<'a>) -> Result<Images<'w>>,
    ) -> Result<Exposures<'w>> {
        let count = self.radiographs.len() as f64;
        ensure(
            count <= MAX_IMAGES as f64,
            ErrorKind::TooLarge,
            "images",
            "a fit takes at most 16",
        )?;
        check::within("the number of images", count, 1.0..=MAX_IMAGES as f64, "give from 1 to 16")?;
        let (mut exposures, mut spectra) = Exposures::default();
        for radiograph in self.radiographs {
            radiograph.frame()?;
            self.radiographs[0].exposure.view.check_alike(&radiograph.exposure.view)?;
            let beam = radiograph.exposure.at_field()?;
            let images = lit(radiograph)?;
            spectra.extend([beam.lines]);
            exposures.extend([fit::Exposure {
                reference: images.reference,
                mask: images.mask,
                gain: radiograph.gain,
                source: beam.source,
                clipped_share: radiograph.clipped_share,
                ..fit::Exposure::new(beam.setup, images.image)
            }]);
        }
        Ok((exposures, spectra))
    }

    fn shot<'w>(&self, (exposures, spectra): &'w Exposures<'w>) -> Result<adaptive::Shot<'w>> {
        let choices = adaptive::Choices {
            // One image has no other to share its beam with.
            has_separate_beams: self.separate_beams || exposures.len() == 1,
            is_evolving: self.evolving,
            applied: self.applied_field,
        };
        adaptive::Shot::new(exposures, spectra, self.options, choices)
    }

    fn need(&self) -> Result<Need> {
        let exposures = self.exposures(&mut |radiograph| Ok(radiograph.images))?;
        let mut shapes = Vec::<_, MAX_IMAGES>::new();
        let mut need = Need::NONE;
        for radiograph in self.radiographs {
            shapes.extend([radiograph.frame()?.shape()]);
            need = need.and(radiograph.lighting_need()?);
        }
        let fitting = if self.adapts() {
            adaptive::need(&self.shot(&exposures)?).bytes()?
        } else {
            fit::workspace_size(&shapes, &self.options)?
        };
        let [rows, columns] = shapes[0];
        let usual = spectrum::Options::DEFAULT;
        let measuring =
            spectrum::surveying_need(usual.patch(self.radiographs[0].frame()?)?, &usual).bytes()?;
        Ok(need.reals(2, rows * columns, Precision::F64).job(fitting.max(measuring)))
    }
}

type Exposures<'a> = (Vec<fit::Exposure<'a>, MAX_IMAGES>, Vec<Option<Lines>, MAX_IMAGES>);

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    request.need()?.bytes()
}

/// The spectrum of a path-integrated field.
fn measure(
    setup: &Setup,
    [x, y]: [Array<'_>; 2],
    (tables, asked): (&spectrum::Outputs<'_>, Asked<'_>),
    workspace: &mut [u8],
) -> Result<(spectrum::Summary, Option<spectrum::Anisotropy>)> {
    // The field, as the deflection that it would give on the axis.
    let rigidity = setup.beam.rigidity();
    let axial = [y.scaled(-1.0 / rigidity)?, x.scaled(1.0 / rigidity)?];
    spectrum::from_exact(
        setup,
        &spectrum::Options::DEFAULT,
        (axial, None),
        (tables, Some(asked)),
        workspace,
    )
}

/// The fit of one shared beam. It also writes the field into `kept`.
fn share_beam(
    exposures: &[fit::Exposure<'_>],
    options: &Options,
    (outputs, kept): (&Outputs<'_>, &Maps<'_>),
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    let is_unasked = outputs.error.is_none() && outputs.beams.iter().all(Option::is_none);
    let remedy = "a fit of one shared beam has none; ask for separate beams";
    ensure(is_unasked, ErrorKind::BadValue, "the map of errors, or each image's beam", remedy)?;
    let mut fit = Fit::new(exposures, options, workspace)?;
    fit.check(&outputs.maps)?;
    while !fit.report().done {
        control.tell(fit.step(control.threads).progress)?;
    }
    let report = fit.finish(&outputs.maps)?;
    for (index, prediction) in outputs.predictions[..exposures.len()].iter().enumerate() {
        prediction.map(|array| fit.predict(index, array)).transpose()?;
    }
    kept.magnetic[0].map_or(Ok(report), |_| fit.finish(kept))
}

/// Fits one field to the images. A fit that fails is still written, and the report says so.
pub fn run(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Outcome> {
    let mut arena = Arena::new(workspace, request.need()?)?;
    let described = request.exposures(&mut |radiograph| radiograph.lit(&mut arena))?;
    let exposures = &described.0;
    let mut outcome = Outcome {
        report: Report::default(),
        arrivals: [0.0; MAX_IMAGES],
        strengths: [0.0; MAX_IMAGES],
        suspected_shift: 0.0,
        suspected_growth: 0.0,
        spectrum: None,
        b_rms_error: 0.0,
        anisotropy: None,
    };
    for (image, fit::Exposure { setup, .. }) in exposures.iter().enumerate() {
        let shape = request.radiographs[image].frame()?.shape();
        outputs.predictions[image].map(|array| array.reals("prediction", &shape)).transpose()?;
        outcome.arrivals[image] = setup.source_distance / setup.beam.speed();
        outcome.strengths[image] = 1.0;
    }
    let setup = exposures[0].setup;
    let frame = request.radiographs[0].frame()?;
    let has_depth = setup.depth > 0.0;
    outputs.tables.check(&spectrum::Options::DEFAULT)?;
    let wants_tables = outputs.tables.spectrum.or(outputs.tables.autocorrelation).is_some();
    let remedy = "a spectrum needs the depth of the field region along the beam";
    ensure(has_depth || !wants_tables, ErrorKind::MissingDepth, "depth is missing", remedy)?;
    request.symmetry.validate(has_depth)?;
    check_spectrum(outputs.spectrum_2d, has_depth.then_some(frame))?;

    let mut field = arena.several::<f64, 2>(frame.pixels());
    let magnetic = field.each_mut().map(|part| has_depth.then(|| ArrayMut::over(part, frame)));
    if request.adapts() {
        let Outputs { maps, error, predictions, beams, .. } = *outputs;
        let wanted = adaptive::Outputs { maps, kept: magnetic, error, predictions, beams };
        let found = adaptive::run(request.shot(&described)?, &wanted, control, &mut arena.lend())?;
        outcome.report = found.report;
        outcome.strengths = found.strengths;
        let [shift, growth] = found.moves.suspected();
        outcome.suspected_shift = shift.into();
        outcome.suspected_growth = libm::expm1(growth.into());
    } else {
        let kept = Maps { magnetic, ..Maps::default() };
        outcome.report =
            share_beam(exposures, &request.options, (outputs, &kept), control, arena.rest())?;
    }
    if has_depth {
        let field = field.each_ref().map(|part| Array::over(part, frame));
        let asked = Asked { symmetry: request.symmetry, spectrum: outputs.spectrum_2d };
        let (mut summary, anisotropy) =
            measure(&setup, field, (&outputs.tables, asked), arena.rest())?;
        anisotropy.inspect(|own| own.apply(&mut summary));
        outcome.anisotropy = anisotropy;
        // The field's errors are taken to be as large in all its modes.
        let diagnosis = &outcome.report.diagnosis;
        summary.b_rms_error = summary.b_rms * diagnosis.share(diagnosis.budget.noise);
        outcome.b_rms_error = diagnosis.b_rms_error(summary.b_rms, summary.b_rms_error);
        outcome.spectrum = Some(summary);
    }
    Ok(outcome)
}
