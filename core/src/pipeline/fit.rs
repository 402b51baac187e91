//! Several images to one field, through caustics.

use crate::analysis::{Control, spectrum};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut};
use crate::error::{ErrorKind, Result, ensure};
use crate::exposure::Radiograph;
use crate::fit::{self, Fit, MAX_IMAGES, Maps, Options, Report};
use crate::numeric::Precision;
use crate::setup::Setup;
use heapless::Vec;

/// A fit. With a depth in the first set-up, it has a spectrum too.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Images along one axis. The first sets the field's grid.
    pub radiographs: &'a [Radiograph<'a>],
    /// What is fitted.
    pub options: Options,
}

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// The field, and what follows from it.
    pub maps: Maps<'a>,
    /// What each image should have been, in its own shape and units.
    pub predictions: [Option<ArrayMut<'a>>; MAX_IMAGES],
    /// The spectrum, in the bins of [`spectrum::Options::DEFAULT`].
    pub tables: spectrum::Outputs<'a>,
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
    /// With a depth, B_rms and the rest. Its `b_rms_error` is that from noise alone.
    pub spectrum: Option<spectrum::Summary>,
    /// The whole error of that B_rms, in tesla.
    pub b_rms_error: f64,
}

impl<'a> Request<'a> {
    /// A magnetic field, with the default options.
    pub const fn new(radiographs: &'a [Radiograph<'a>]) -> Self {
        Self { radiographs, options: Options::DEFAULT }
    }

    fn need(&self) -> Result<Need> {
        let count = self.radiographs.len();
        ensure(count <= MAX_IMAGES, ErrorKind::TooLarge, "images", "a fit takes at most 16")?;
        let mut shapes = Vec::<_, MAX_IMAGES>::new();
        let mut need = Need::NONE;
        for radiograph in self.radiographs {
            shapes.extend([radiograph.frame()?.shape()]);
            need = need.and(radiograph.lighting_need()?);
        }
        let fitting = fit::workspace_size(&shapes, &self.options)?;
        let [rows, columns] = shapes[0];
        let measuring = spectrum::workspace_size(rows, columns, &spectrum::Options::DEFAULT)?;
        Ok(need.reals(2, rows * columns, Precision::F64).job(fitting.max(measuring)))
    }
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    request.need()?.bytes()
}

/// The spectrum of a path-integrated field.
fn measure(
    setup: &Setup,
    [x, y]: [Array<'_>; 2],
    tables: &spectrum::Outputs<'_>,
    workspace: &mut [u8],
) -> Result<spectrum::Summary> {
    // The field, as the deflection that it would give on the axis.
    let rigidity = setup.beam.rigidity();
    let axial = [y.scaled(-1.0 / rigidity)?, x.scaled(1.0 / rigidity)?];
    spectrum::from_deflection(setup, &spectrum::Options::DEFAULT, axial, None, tables, workspace)
}

/// Fits one field to the images. A fit that fails is still written, and the report says so.
pub fn run(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Outcome> {
    let mut arena = Arena::new(workspace, request.need()?)?;
    let first = &request.radiographs[0];
    let mut exposures = Vec::<_, MAX_IMAGES>::new();
    let mut arrivals = [0.0; MAX_IMAGES];
    for ((radiograph, arrival), prediction) in
        request.radiographs.iter().zip(&mut arrivals).zip(outputs.predictions)
    {
        first.exposure.view.check_alike(&radiograph.exposure.view)?;
        let shape = radiograph.frame()?.shape();
        prediction.map(|array| array.reals("prediction", &shape)).transpose()?;
        let beam = radiograph.exposure.at_field()?;
        let images = radiograph.lit(&mut arena)?;
        *arrival = beam.setup.source_distance / beam.setup.beam.speed();
        exposures.extend([fit::Exposure {
            reference: images.reference,
            mask: images.mask,
            gain: radiograph.gain,
            source: beam.source,
            clipped_share: radiograph.clipped_share,
            ..fit::Exposure::new(beam.setup, images.image)
        }]);
    }
    let setup = exposures[0].setup;
    let frame = first.frame()?;
    let has_depth = setup.depth > 0.0;
    outputs.tables.check(&spectrum::Options::DEFAULT)?;
    let wants_tables = outputs.tables.spectrum.or(outputs.tables.autocorrelation).is_some();
    let remedy = "a spectrum needs the depth of the field region along the beam";
    ensure(has_depth || !wants_tables, ErrorKind::MissingDepth, "depth is missing", remedy)?;

    let mut field = arena.several::<f64, 2>(frame.pixels());
    let mut fit = Fit::new(&exposures, &request.options, arena.rest())?;
    fit.check(&outputs.maps)?;
    while !fit.report().done {
        control.tell(fit.step(control.threads).progress)?;
    }
    let report = fit.finish(&outputs.maps)?;
    for (index, prediction) in outputs.predictions[..exposures.len()].iter().enumerate() {
        prediction.map(|array| fit.predict(index, array)).transpose()?;
    }
    let mut outcome = Outcome { report, arrivals, spectrum: None, b_rms_error: 0.0 };
    if has_depth {
        let magnetic = field.each_mut().map(|part| Some(ArrayMut::over(part, frame)));
        fit.finish(&Maps { magnetic, ..Maps::default() })?;
        let field = field.each_ref().map(|part| Array::over(part, frame));
        let mut summary = measure(&setup, field, &outputs.tables, arena.rest())?;
        // The field's errors are taken to be as large in all its modes.
        let diagnosis = &report.diagnosis;
        summary.b_rms_error = summary.b_rms * diagnosis.share(diagnosis.budget.noise);
        outcome.b_rms_error = diagnosis.b_rms_error(summary.b_rms, summary.b_rms_error);
        outcome.spectrum = Some(summary);
    }
    Ok(outcome)
}
