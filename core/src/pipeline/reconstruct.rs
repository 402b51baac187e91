//! One image to its field: mend, invert, measure and judge.

use crate::analysis::{self, Control, Gap, spectrum};
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::exposure::{AtField, Radiograph};
use crate::numeric::Precision;
use crate::reconstruct::{self, Maps, Scheme};
use crate::remedy;
use crate::setup::{Images, Setup, Source};
use crate::verdict::{BandReport, Budget, Diagnosis, Kind};

/// Above this many pixels, memory matters more than digits that no image has.
const LARGE: usize = 2048 * 2048;
/// A band's length is found to so many figures, so that a user can give it again.
const FIGURES: f64 = 3.0;

/// Which scales are put down to the beam.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum HighPass {
    /// None. If the beam is then in doubt, a band is tried, and given as a suggestion.
    #[default]
    Off,
    /// Those beyond the gap that the image shows.
    Auto,
    /// Those beyond this length, in metres in the object plane.
    Length(f64),
}

/// A reconstruction. With a depth in the set-up, it has a spectrum too.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The image, and how it was taken.
    pub radiograph: Radiograph<'a>,
    /// The solver. [`Self::precision`] stands in for its own.
    pub solver: reconstruct::Options,
    /// If absent, it is single above 2048² pixels, and otherwise double.
    pub precision: Option<Precision>,
    /// The remedies. The radiograph's clipped share stands in for their own.
    pub remedies: remedy::Options<'a>,
    /// The band of scales.
    pub high_pass: HighPass,
    /// The Richardson-Lucy steps that remove the blur of the source and the foils.
    pub deblur_steps: u32,
    /// The spectrum. The radiograph's gains stand in for its own.
    pub spectrum: spectrum::Options,
    /// Whether the spectrum comes straight from the image, as it may in the linear regime.
    pub spectrum_from_flux: bool,
    /// What B_rms assumes. The tables are always those of an isotropic field.
    pub symmetry: spectrum::Symmetry,
    /// Whether the noise is filtered out of the maps.
    pub wiener: bool,
    /// Poisson resamples of the image, for error bars; 0, or at least 2.
    pub resamples: u32,
    /// Their seed.
    pub seed: u64,
}

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// The field, and what follows from it.
    pub maps: Maps<'a>,
    /// Its errors, its spectrum, and the image as it was mended.
    pub further: analysis::Outputs<'a>,
    /// The power of ∫B dz in a unit area of wavenumbers, less the noise, in T²·m⁴. Give it odd numbers of
    /// rows and columns, up to the analysed region's. Its middle is k = 0, and its step is 2π over that region's side.
    pub spectrum_2d: Option<ArrayMut<'a>>,
}

/// A band of scales, and its verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// The verdict.
    pub report: BandReport,
    /// The gap, if the length was found from the image.
    pub gap: Option<Gap>,
}

/// A judged field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The beam for which the field was found.
    pub beam: AtField,
    /// What was found of the whole field.
    pub report: analysis::Report,
    /// The band that was asked for.
    pub band: Option<Band>,
    /// Or else the one that was tried, since the beam is in doubt.
    pub suggested_band: Option<Band>,
}

impl Outcome {
    /// The verdict on what the maps hold: the band, or else the whole field.
    pub fn diagnosis(&self) -> &Diagnosis {
        self.band
            .as_ref()
            .map_or(&self.report.reconstruction.diagnosis, |band| &band.report.diagnosis)
    }

    /// The whole error of the B_rms of what the maps hold, in tesla.
    pub fn b_rms_error(&self) -> f64 {
        self.band.map_or(self.report.b_rms_budget.total, |band| band.report.b_rms_error)
    }
}

impl<'a> Request<'a> {
    /// The field with its checks, and no remedy.
    pub const fn new(radiograph: Radiograph<'a>) -> Self {
        let usual = analysis::Options::DEFAULT;
        Self {
            radiograph,
            solver: usual.reconstruction,
            precision: None,
            remedies: remedy::Options::DEFAULT,
            high_pass: HighPass::Off,
            deblur_steps: usual.deblur_steps,
            spectrum: usual.spectrum,
            spectrum_from_flux: false,
            symmetry: spectrum::Symmetry::Isotropic,
            wiener: usual.wiener,
            resamples: usual.resamples,
            seed: usual.seed,
        }
    }

    /// The precision in which it is solved.
    pub fn working_precision(&self) -> Precision {
        let is_large = self.radiograph.images.image.shape().iter().product::<usize>() > LARGE;
        let is_usual = self.solver.tolerance >= reconstruct::Options::DEFAULT.tolerance
            && self.solver.scheme == Scheme::InverseMap;
        self.precision.unwrap_or(if is_large && is_usual {
            Precision::F32
        } else {
            Precision::DEFAULT
        })
    }

    /// What to run next if this fails or does not converge: the same in double precision, where
    /// single was only chosen to save memory.
    pub fn fallback(&self) -> Option<Self> {
        let has_economised =
            self.precision.is_none() && self.working_precision() != Precision::DEFAULT;
        has_economised.then_some(Self { precision: Some(Precision::DEFAULT), ..*self })
    }

    /// Calls `run` with this request, and then with its [fallback](Self::fallback) if that is needed.
    pub fn with_fallback(&self, mut run: impl FnMut(&Self) -> Result<Outcome>) -> Result<Outcome> {
        let first = run(self);
        match (&first, self.fallback()) {
            (Ok(outcome), _) if outcome.report.reconstruction.converged => first,
            (Err(error), _) if error.kind() == ErrorKind::Cancelled => first,
            (_, Some(fallback)) => run(&fallback),
            (_, None) => first,
        }
    }

    fn options(&self, source: Source, high_pass: f64) -> analysis::Options {
        let Radiograph { gain, reference_gain, .. } = self.radiograph;
        analysis::Options {
            reconstruction: reconstruct::Options {
                precision: self.working_precision(),
                ..self.solver
            },
            spectrum: spectrum::Options { gain, reference_gain, ..self.spectrum },
            source,
            deblur_steps: self.deblur_steps,
            high_pass,
            wiener: self.wiener,
            resamples: self.resamples,
            seed: self.seed,
            symmetry: Some(self.symmetry),
        }
    }

    /// The options of a band that is only tried.
    fn trial(&self, source: Source, length: f64) -> Option<analysis::Options> {
        let is_open = self.high_pass == HighPass::Off && self.remedies.field_free.is_none();
        is_open.then(|| {
            let symmetry = Some(self.symmetry).filter(|&own| own != spectrum::Symmetry::Isotropic);
            analysis::Options { resamples: 0, symmetry, ..self.options(source, length) }
        })
    }

    fn check_flux_method(&self, source: Source) -> Result<()> {
        let is_corrected =
            source != Source::Point || self.high_pass != HighPass::Off || self.resamples > 0;
        let is_mended = self.remedies.mends()
            || self.remedies.open_boundary
            || self.remedies.analysed.is_some();
        let remedy = "a spectrum from the flux takes the image as it is, with no source size, remedy, resamples or shaped region";
        ensure(
            !self.spectrum_from_flux || !(is_corrected || is_mended),
            ErrorKind::Unsupported,
            "method",
            remedy,
        )
    }

    fn need(&self, source: Source, threads: usize) -> Result<Need> {
        let Frame { rows, columns } = self.radiograph.frame()?;
        let size = |options: &analysis::Options| {
            analysis::recover_workspace_size(rows, columns, options, &self.remedies, threads)
        };
        // A band's size does not depend on its length.
        let any_length = 1.0;
        let own =
            self.options(source, if self.high_pass == HighPass::Off { 0.0 } else { any_length });
        let trial = self.trial(source, any_length).map_or(Ok(0), |trial| size(&trial))?;
        let flux = if self.spectrum_from_flux {
            spectrum::workspace_size(rows, columns, &own.spectrum)?
        } else {
            0
        };
        let most =
            size(&own)?.max(trial).max(flux).max(analysis::gap_workspace_size(rows, columns)?);
        Ok(self.radiograph.lighting_need()?.job(most))
    }
}

/// The bytes of workspace for a request on so many `threads`.
pub fn workspace_size(request: &Request<'_>, threads: usize) -> Result<usize> {
    request.need(request.radiograph.exposure.at_field()?.source, threads)?.bytes()
}

fn rounded_gap(setup: &Setup, images: &Images<'_>, workspace: &mut [u8]) -> Result<Gap> {
    let gap = analysis::find_gap(setup, images, workspace)?;
    let places = FIGURES - 1.0 - libm::floor(libm::log10(gap.length));
    let scale = (0..places.max(0.0) as u32).fold(1.0, |scale, _| 10.0 * scale);
    Ok(Gap { length: libm::round(gap.length * scale) / scale, ..gap })
}

/// Gives every B_rms of a report the symmetry that was asked for.
fn assume_symmetry(report: &mut analysis::Report) {
    let Some(anisotropy) = report.anisotropy.filter(|own| own.axis.is_some()) else { return };
    anisotropy.apply(&mut report.assessment.summary);
    let Budget { noise, beam, edge, other, .. } = report.b_rms_budget;
    let [noise, beam, edge, other] =
        [noise, beam, edge, other].map(|part| part * anisotropy.factor);
    report.b_rms_budget = Budget::new(noise, beam, edge).with_other(other);
    if let Some(band) = &mut report.band {
        band.b_rms *= anisotropy.factor;
        band.b_rms_error *= anisotropy.factor;
    }
}

/// Reconstructs the field. One that has not converged is still written, and the report says so.
pub fn run(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Outcome> {
    let radiograph = &request.radiograph;
    let beam @ AtField { setup, source, .. } = radiograph.exposure.at_field()?;
    request.check_flux_method(source)?;
    let mut arena = Arena::new(workspace, request.need(source, control.threads.count())?)?;
    let images = &radiograph.lit(&mut arena)?;
    let room = arena.rest();
    let gap = (request.high_pass == HighPass::Auto)
        .then(|| rounded_gap(&setup, images, room))
        .transpose()?;
    let length = match request.high_pass {
        HighPass::Length(length) => length,
        _ => gap.map_or(0.0, |gap| gap.length),
    };
    let options = request.options(source, length);
    let remedies = remedy::Options { clipped_share: radiograph.clipped_share, ..request.remedies };
    let recover = |options: &analysis::Options,
                   &Outputs { maps, further, spectrum_2d }: &Outputs<'_>,
                   room: &mut [u8]| {
        let further = analysis::Outputs { spectrum_2d, ..further };
        analysis::recover(&setup, options, &remedies, images, &maps, &further, control, room)
    };
    let mut report = recover(&options, outputs, room)?;

    // An image that is too small for a band, or that fails in one, only goes without the suggestion.
    let mut try_band = || {
        request.trial(source, 0.0)?;
        let gap = rounded_gap(&setup, images, room).ok()?;
        let mut banded =
            recover(&request.trial(source, gap.length)?, &Outputs::default(), room).ok()?;
        assume_symmetry(&mut banded);
        Some(Band { report: banded.band?, gap: Some(gap) })
    };
    let blames_beam =
        report.reconstruction.diagnosis.doubts().any(|doubt| doubt.kind == Kind::Beam);
    let suggested_band = if blames_beam { try_band() } else { None };
    if request.spectrum_from_flux {
        let tables = &outputs.further.tables;
        let mut summary = spectrum::from_flux(&setup, &options.spectrum, images, tables, room)?;
        let Budget { beam, edge, other, .. } = report.b_rms_budget;
        summary.caveats = summary.caveats | report.assessment.summary.caveats;
        report.assessment.summary = summary;
        report.b_rms_budget = Budget::new(summary.b_rms_error, beam, edge).with_other(other);
    }
    assume_symmetry(&mut report);
    Ok(Outcome {
        beam,
        report,
        band: report.band.map(|report| Band { report, gap }),
        suggested_band,
    })
}
