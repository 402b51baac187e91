//! From an image to a judged result.

use super::*;
use crate::boundary::{Writes, apart, borrow, c_text, call, noted, optional, query, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::Result;
use pradkit_core::analysis::{self, Assessment, Options, Outputs, Regime, diffusion};
use pradkit_core::reconstruct::Maps;

/// Regimes: the contrast is small, and proportional to the current.
pub const PRADKIT_REGIME_LINEAR: i32 = 0;
/// The contrast is large, but the beam does not cross itself.
pub const PRADKIT_REGIME_NONLINEAR_INJECTIVE: i32 = 1;
/// The beam crosses itself on the way to the detector.
pub const PRADKIT_REGIME_CAUSTIC: i32 = 2;
/// The beam crosses itself inside the field.
pub const PRADKIT_REGIME_DIFFUSIVE: i32 = 3;

/// Corrections and error bars for `pradkit_analyse`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_analysis_options {
    /// Its sizeof.
    pub size: usize,
    /// The radius of a spherical source whose blur is removed first, in metres.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian one.
    pub source_fwhm: f64,
    /// If positive, only the field in the band below this wavelength is found. It is in metres in the
    /// object plane, from four pixels to the frame. `pradkit_recovery` has the band's own verdict.
    pub high_pass: f64,
    /// The seed of the resamples.
    pub seed: i64,
    /// The Richardson-Lucy steps that remove the source's blur.
    pub deblur_steps: i32,
    /// Non-zero filters the maps to their least error.
    pub wiener: i32,
    /// Poisson resamples of the image, for error bars; 0, or at least 2.
    pub resamples: i32,
}

impl Default for pradkit_analysis_options {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            source_radius: 0.0,
            source_fwhm: 0.0,
            high_pass: 0.0,
            seed: Options::DEFAULT.seed as i64,
            deblur_steps: Options::DEFAULT.deblur_steps as i32,
            wiener: 0,
            resamples: 0,
        }
    }
}

/// What `pradkit_analyse` writes beyond the maps. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_analysis_outputs {
    /// Its sizeof.
    pub size: usize,
    /// See `pradkit_tables`.
    pub spectrum: pradkit_optional_output,
    /// See `pradkit_tables`.
    pub autocorrelation: pradkit_optional_output,
    /// The standard error of `field_x`, in T m. It needs resamples.
    pub field_error_x: pradkit_optional_output,
    /// The same of `field_y`.
    pub field_error_y: pradkit_optional_output,
}

/// The regime that an image appears to be in, and the evidence for it.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_assessment {
    /// Its sizeof.
    pub size: usize,
    /// A PRADKIT_REGIME_ constant.
    pub regime: i32,
    /// Whether caustics or diffusion are suspected, so that B_rms is only a lower bound.
    pub lower_bound: i32,
    /// The image's rms contrast, less the noise.
    pub contrast: f64,
    /// The strongest focusing in the reconstructed map; a caustic has 1.
    pub focusing: f64,
    /// The share of the region that is focused beyond 0.3.
    pub disturbed_share: f64,
    /// The share of the field's energy that lies where the beam is focused beyond 0.5.
    pub focused_share: f64,
    /// The same beyond 0.7.
    pub strongly_focused_share: f64,
    /// The share of the bright flux that lies at a cliff, as it does along a caustic.
    pub cliff_share: f64,
}

/// The blur of an aperture's shadow, and what it says of the field.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_diffusion {
    /// Its sizeof.
    pub size: usize,
    /// The delta of the kernel exp(-r^2/delta^2) on the detector, in metres.
    pub width: f64,
    /// The rms deflection, in radians.
    pub rms_angle: f64,
    /// D_w, in m^2/s^3.
    pub diffusion_coefficient: f64,
    /// B_rms^2 l_B, in T^2 m.
    pub b_squared_length: f64,
    /// The aperture's fitted centre, in metres.
    pub centre: [f64; 2],
    /// The rms of what the fit leaves, over the image's rms contrast.
    pub misfit: f64,
    /// Whether the width is over half a pixel and under half of the frame. If not, it is a limit.
    pub resolved: i32,
    /// The aperture's fitted angle, in radians.
    pub angle: f64,
    /// The misfit that noise does not explain.
    pub excess_misfit: f64,
    /// The radius of a pinhole that fits clearly better and gives another width; otherwise 0.
    pub better_radius: f64,
    /// Whether the shadow is not the one described, so that the width means little.
    pub poor_fit: i32,
}

impl From<Assessment> for pradkit_assessment {
    fn from(Assessment { regime, lower_bound, evidence, .. }: Assessment) -> Self {
        Self {
            size: 0,
            regime: regime as i32,
            lower_bound: lower_bound.into(),
            contrast: evidence.contrast,
            focusing: evidence.focusing,
            disturbed_share: evidence.disturbed_share,
            focused_share: evidence.focused_share,
            strongly_focused_share: evidence.strongly_focused_share,
            cliff_share: evidence.cliff_share,
        }
    }
}

macro_rules! regime_text {
    ($regime:expr, $method:ident) => {
        regime_text!($regime, $method; PRADKIT_REGIME_LINEAR Linear PRADKIT_REGIME_NONLINEAR_INJECTIVE NonlinearInjective
            PRADKIT_REGIME_CAUSTIC Caustic PRADKIT_REGIME_DIFFUSIVE Diffusive)
    };
    ($regime:expr, $method:ident; $($code:ident $variant:ident)*) => {
        match $regime {
            $($code => {
                const { assert!(Regime::$variant as i32 == $code) };
                c_text!(Regime::$variant.$method())
            })*
            _ => c_text!("unknown"),
        }
    };
}

/// A regime's short name.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_regime_name(regime: i32) -> *const c_char {
    regime_text!(regime, name)
}

/// What finding an image in a regime means for its result.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_regime_verdict(regime: i32) -> *const c_char {
    regime_text!(regime, verdict)
}

pub(super) unsafe fn read_analysis_options(
    reconstruction: *const pradkit_reconstruct_options,
    spectrum: *const pradkit_spectrum_options,
    options: *const pradkit_analysis_options,
) -> Result<Options> {
    let (given, mut options) = (optional("analysis options", options)?, Options::DEFAULT);
    options.reconstruction = read_reconstruct_options(reconstruction)?;
    options.spectrum = read_spectrum_options(spectrum)?;
    options.source = source(given.source_radius, given.source_fwhm)?;
    options.deblur_steps = count("deblur_steps", given.deblur_steps)?;
    options.resamples = count("resamples", given.resamples)?;
    (options.high_pass, options.wiener, options.seed) =
        (given.high_pass, given.wiener != 0, given.seed as u64);
    Ok(options)
}

pub(super) unsafe fn claim_analysis_outputs<'a>(
    writes: &mut Writes,
    given: *const pradkit_analysis_outputs,
) -> Result<Outputs<'a>> {
    let (given, mut outputs) = (optional("outputs", given)?, Outputs::default());
    let pradkit_analysis_outputs { spectrum, autocorrelation, .. } = given;
    outputs.tables = claim_tables(writes, &pradkit_tables { size: 0, spectrum, autocorrelation })?;
    outputs.field_error_x = writes.optional("field_error_x", &given.field_error_x)?;
    outputs.field_error_y = writes.optional("field_error_y", &given.field_error_y)?;
    Ok(outputs)
}

/// The bytes of workspace for `pradkit_analyse`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_analyse_workspace_size(
    rows: usize,
    columns: usize,
    reconstruct_options: *const pradkit_reconstruct_options,
    spectrum_options: *const pradkit_spectrum_options,
    analysis_options: *const pradkit_analysis_options,
) -> usize {
    query(&mut || {
        analysis::workspace_size(
            rows,
            columns,
            &read_analysis_options(reconstruct_options, spectrum_options, analysis_options)?,
        )
    })
}

/// Takes an image to its field, spectrum and regime. The set-up must have a depth. The
/// reconstruction's precision and instruction set are used throughout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_analyse(
    setup: *const pradkit_setup,
    reconstruct_options: *const pradkit_reconstruct_options,
    spectrum_options: *const pradkit_spectrum_options,
    analysis_options: *const pradkit_analysis_options,
    images: *const pradkit_images,
    maps: *const pradkit_maps,
    outputs: *const pradkit_analysis_outputs,
    report: *mut pradkit_report,
    summary: *mut pradkit_summary,
    assessment: *mut pradkit_assessment,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(
        message,
        message_size,
        &|| idle_driver(reconstruct_options, spectrum_options, analysis_options, images),
        &mut |_| {
            let (setup, options) = (
                read_setup(setup)?,
                read_analysis_options(reconstruct_options, spectrum_options, analysis_options)?,
            );
            resolve(|writes| {
                let (workspace, report) = (
                    writes.bytes("workspace", workspace, workspace_size)?,
                    writes.report("report", report)?,
                );
                let (summary, assessment) =
                    (writes.report("summary", summary)?, writes.report("assessment", assessment)?);
                let mut claimed = Maps::default();
                claim_maps(writes, maps, &mut claimed)?;
                let outputs = claim_analysis_outputs(writes, outputs)?;
                let result = analysis::run(
                    &setup,
                    &options,
                    read_images(&writes.reads(), images, &mut None)?,
                    &claimed,
                    &outputs,
                    workspace,
                )?;
                report.fill(result.reconstruction);
                summary.fill(result.assessment.summary);
                assessment.fill(result.assessment);
                Ok(convergence(result.reconstruction.converged))
            })
        },
    )
}

/// Judges a deflection that was reconstructed from `images`: its spectrum less the Poisson floor,
/// B_rms and the regime. `pradkit_spectrum_workspace_size` sizes its workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_assess(
    setup: *const pradkit_setup,
    options: *const pradkit_spectrum_options,
    images: *const pradkit_images,
    deflection_x: pradkit_input,
    deflection_y: pradkit_input,
    tables: *const pradkit_tables,
    summary: *mut pradkit_summary,
    assessment: *mut pradkit_assessment,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, options) = (read_setup(setup), read_spectrum_options(options));
        let (setup, options) = (borrow(&setup)?, borrow(&options)?);
        let (mut claimed, slot) = (Default::default(), &mut None);
        let (workspace, summary, assessment, images, deflection) = resolve(|writes| {
            apart(|| {
                claim_tables(writes, &optional("tables", tables)?).map(|tables| claimed = tables)
            })?;
            Ok((
                writes.bytes("workspace", workspace, workspace_size)?,
                writes.report("summary", summary)?,
                writes.report("assessment", assessment)?,
                read_images(&writes.reads(), images, slot)?,
                read_deflection(writes, &deflection_x, &deflection_y)?,
            ))
        })?;
        let result = analysis::assess(setup, options, images, deflection, &claimed, workspace);
        summary.fill_from(&borrow(&result)?.summary);
        assessment.fill_from(borrow(&result)?);
        Ok(PRADKIT_OK)
    })
}

/// The bytes of workspace for `pradkit_fit_diffusion`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_fit_diffusion_workspace_size(rows: usize, columns: usize) -> usize {
    query(&mut || diffusion::workspace_size(rows, columns))
}

/// Fits the blurred shadow of an aperture. With no aperture, the images' reference is taken as the
/// shadow with no field. Of the options, the source and the instruction set are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_fit_diffusion(
    setup: *const pradkit_setup,
    options: *const pradkit_filter_options,
    aperture: *const pradkit_aperture,
    images: *const pradkit_images,
    diffusion: *mut pradkit_diffusion,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(
        message,
        message_size,
        &|| idle_aperture(aperture).or(idle_filter(options, !aperture.is_null())),
        &mut |_| {
            let (setup, given, mut options) =
                (read_setup(setup)?, read_filter_options(options)?, diffusion::Options::DEFAULT);
            (options.aperture, options.source, options.instruction_set) =
                (read_aperture(aperture)?, given.source, given.instruction_set);
            resolve(|writes| {
                let (workspace, report) = (
                    writes.bytes("workspace", workspace, workspace_size)?,
                    writes.report("diffusion", diffusion)?,
                );
                let fit = diffusion::fit(
                    &setup,
                    &options,
                    read_images(&writes.reads(), images, &mut None)?,
                    workspace,
                )?;
                report.fill(pradkit_diffusion {
                    size: 0,
                    width: fit.width,
                    rms_angle: fit.rms_angle,
                    diffusion_coefficient: fit.diffusion_coefficient,
                    b_squared_length: fit.b_squared_length,
                    centre: fit.centre,
                    misfit: fit.misfit,
                    resolved: fit.resolved.into(),
                    angle: fit.angle,
                    excess_misfit: fit.excess_misfit,
                    better_radius: fit.better_radius,
                    poor_fit: fit.poor_fit.into(),
                });
                Ok(PRADKIT_OK)
            })
        },
    )
}

/// For the drivers, which take their arithmetic from the reconstruction's options.
pub(super) unsafe fn idle_driver(
    solver: *const pradkit_reconstruct_options,
    spectrum: *const pradkit_spectrum_options,
    analysis: *const pradkit_analysis_options,
    images: *const pradkit_images,
) -> idle::Sentence {
    let (solver, spectrum) = (optional("", solver).ok()?, optional("", spectrum).ok()?);
    let (analysis, images) = (optional("", analysis).ok()?, optional("", images).ok()?);
    let differs = |own: i32, used: i32| own != PRADKIT_AUTO && own != used;
    idle::first([
        (
            idle::is_set(&[analysis.source_radius, analysis.source_fwhm])
                && analysis.deblur_steps == 0,
            "The source's blur was not removed, since deblur_steps is 0; its default is 10.",
        ),
        (
            idle::is_set(&[spectrum.reference_gain]) && !idle::is_given(&[images.reference]),
            "reference_gain has no effect without a reference.",
        ),
        (
            differs(spectrum.precision, solver.precision)
                || differs(spectrum.instruction_set, solver.instruction_set),
            "The spectrum's precision and instruction_set have no effect here; set the reconstruction's.",
        ),
    ])
}
