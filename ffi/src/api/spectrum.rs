//! The magnetic-energy spectrum.

use super::*;
use crate::boundary::{Writes, call, optional, pick, query, required, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::analysis::spectrum::{self, Method, Options, Outputs, Summary, Window};
use pradkit_core::{Array, Result};

/// Windows: no taper.
pub const PRADKIT_WINDOW_NONE: i32 = 0;
/// A raised cosine over the whole region.
pub const PRADKIT_WINDOW_HANN: i32 = 1;
/// A raised cosine over the outer quarter at each edge.
pub const PRADKIT_WINDOW_TUKEY: i32 = 2;

/// Methods: Fourier modes, which are exact for periodic data.
pub const PRADKIT_METHOD_FOURIER: i32 = 1;
/// Cosine modes, which mirror the data at the edges and so leak little.
pub const PRADKIT_METHOD_COSINE: i32 = 2;
/// The delta-variance, which copes with masks at the price of resolution.
pub const PRADKIT_METHOD_DELTA_VARIANCE: i32 = 3;

/// The columns of a spectrum's table.
pub const PRADKIT_SPECTRUM_COLUMNS: i32 = 6;
const _: () = assert!(PRADKIT_SPECTRUM_COLUMNS as usize == spectrum::COLUMNS);

/// Choices for a spectrum.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_spectrum_options {
    /// Its sizeof.
    pub size: usize,
    /// The wavenumbers over which the slope is fitted, in rad/m; 0 picks an end of the resolved band.
    pub band: [f64; 2],
    /// The image's value for one particle. With 0, whole numbers are taken as counts, and any
    /// other image as free of noise.
    pub gain: f64,
    /// The same for the reference, except that 0 always means free of noise.
    pub reference_gain: f64,
    /// The sigma of the field's Gaussian envelope, for `b_rms_centre`.
    pub envelope: f64,
    /// The rows and the columns to skip, then the rows and the columns to analyse (0 for the rest).
    pub region: [i32; 4],
    /// A PRADKIT_WINDOW_ constant.
    pub window: i32,
    /// PRADKIT_AUTO or a PRADKIT_METHOD_ constant.
    pub method: i32,
    /// The bins, up to 4096.
    pub bins: i32,
    /// Non-zero for bins of equal width, rather than of equal ratio.
    pub linear_bins: i32,
    /// Non-zero subtracts the Poisson floor.
    pub subtract_noise: i32,
    /// PRADKIT_AUTO, PRADKIT_F64 or PRADKIT_F32.
    pub precision: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
}

impl Default for pradkit_spectrum_options {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            band: [0.0; 2],
            gain: 0.0,
            reference_gain: 0.0,
            envelope: 0.0,
            region: [0; 4],
            window: PRADKIT_WINDOW_NONE,
            method: PRADKIT_AUTO,
            bins: Options::DEFAULT.bins as i32,
            linear_bins: 0,
            subtract_noise: 1,
            precision: PRADKIT_AUTO,
            instruction_set: PRADKIT_AUTO,
        }
    }
}

/// The tables of a spectrum. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_tables {
    /// Its sizeof.
    pub size: usize,
    /// [bins][6]: k in rad/m; S in T^2 m, whose integral is B_rms^2; its standard error; the Poisson
    /// floor; the part of the error that is due to noise; the number of modes.
    pub spectrum: pradkit_optional_output,
    /// [n][2]: r in metres, and the mean of B(x).B(x + r) in T^2.
    pub autocorrelation: pradkit_optional_output,
}

/// A magnetic field on nodes, in tesla: all of it, or its three components. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_field_inputs {
    /// Its sizeof.
    pub size: usize,
    /// [z][y][x][3].
    pub magnetic: pradkit_optional_input,
    /// [z][y][x].
    pub magnetic_x: pradkit_optional_input,
    /// [z][y][x].
    pub magnetic_y: pradkit_optional_input,
    /// [z][y][x].
    pub magnetic_z: pradkit_optional_input,
}

/// What a spectrum says of an isotropic field. Fields are in tesla and lengths in metres.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_summary {
    /// Its sizeof.
    pub size: usize,
    /// B_rms; zero if no more than the noise was found.
    pub b_rms: f64,
    /// Its standard error from Poisson noise.
    pub b_rms_error: f64,
    /// Its scatter from one realisation of the field to another.
    pub b_rms_scatter: f64,
    /// The B_rms that the noise alone would give.
    pub b_rms_noise: f64,
    /// B_rms on the axis of the stated envelope.
    pub b_rms_centre: f64,
    /// A lower bound on B_rms in every regime, isotropic or not.
    pub b_rms_bound: f64,
    /// l_B; zero where the noise hides it.
    pub correlation_length: f64,
    /// l_Psi, the correlation length of the flux.
    pub flux_length: f64,
    /// mu over the rms contrast of a linear image.
    pub mu0: f64,
    /// The rms deflection that the spectrum implies, in radians.
    pub rms_angle: f64,
    /// The contrast parameter.
    pub mu: f64,
    /// The slope of ln S against ln k.
    pub slope: f64,
    /// Its standard error.
    pub slope_error: f64,
    /// The wavenumbers that were fitted, in rad/m.
    pub band: [f64; 2],
    /// The bins that were fitted. With none, the slope and the band are zero.
    pub fitted_bins: i32,
    /// PRADKIT_CAVEAT_ bits.
    pub caveats: i32,
}

impl From<Summary> for pradkit_summary {
    fn from(summary: Summary) -> Self {
        Self {
            size: 0,
            b_rms: summary.b_rms,
            b_rms_error: summary.b_rms_error,
            b_rms_scatter: summary.b_rms_scatter,
            b_rms_noise: summary.b_rms_noise,
            b_rms_centre: summary.b_rms_centre,
            b_rms_bound: summary.b_rms_bound,
            correlation_length: summary.lengths.correlation_length,
            flux_length: summary.lengths.flux_length,
            mu0: summary.lengths.mu0,
            rms_angle: summary.rms_angle,
            mu: summary.mu,
            slope: summary.slope,
            slope_error: summary.slope_error,
            band: summary.band,
            fitted_bins: summary.fitted_bins as i32,
            caveats: summary.caveats.bits() as i32,
        }
    }
}

pub(crate) unsafe fn read_spectrum_options(
    options: *const pradkit_spectrum_options,
) -> Result<Options> {
    let (given, mut options) = (optional("spectrum options", options)?, Options::DEFAULT);
    for (bound, given) in options.region.iter_mut().zip(given.region) {
        *bound = count("region", given)?;
    }
    options.window = pick!("window", given.window;
        PRADKIT_WINDOW_NONE => Window::None,
        PRADKIT_WINDOW_HANN => Window::Hann,
        PRADKIT_WINDOW_TUKEY => Window::Tukey,
    )?;
    options.method = pick!("method", given.method;
        PRADKIT_AUTO => Method::Auto,
        PRADKIT_METHOD_FOURIER => Method::Fourier,
        PRADKIT_METHOD_COSINE => Method::Cosine,
        PRADKIT_METHOD_DELTA_VARIANCE => Method::DeltaVariance,
    )?;
    (options.bins, options.linear_bins, options.band) =
        (count("bins", given.bins)?, given.linear_bins != 0, given.band);
    (options.gain, options.reference_gain) = (given.gain, given.reference_gain);
    (options.subtract_noise, options.envelope) = (given.subtract_noise != 0, given.envelope);
    options.precision = precision(given.precision, options.precision)?;
    options.instruction_set = instruction_set(given.instruction_set)?;
    Ok(options)
}

pub(crate) unsafe fn claim_tables<'a>(
    writes: &mut Writes,
    given: &pradkit_tables,
) -> Result<Outputs<'a>> {
    let mut tables = Outputs::default();
    tables.spectrum = writes.optional("spectrum", &given.spectrum)?;
    tables.autocorrelation = writes.optional("autocorrelation", &given.autocorrelation)?;
    Ok(tables)
}

#[inline(never)]
pub(crate) unsafe fn read_deflection<'a>(
    writes: &Writes,
    x: &pradkit_array,
    y: &pradkit_array,
) -> Result<[Array<'a>; 2]> {
    Ok([writes.reads().required("deflection_x", x)?, writes.reads().required("deflection_y", y)?])
}

/// Claims what every route writes, and lets `route` read its inputs and measure.
unsafe fn measure(
    (tables, summary): (*const pradkit_tables, *mut pradkit_summary),
    (workspace, workspace_size): (*mut c_void, usize),
    route: impl FnOnce(&Writes, &Outputs<'_>, &mut [u8]) -> Result<Summary>,
) -> Result<i32> {
    resolve(|writes| {
        let (workspace, summary) = (
            writes.bytes("workspace", workspace, workspace_size)?,
            writes.report("summary", summary)?,
        );
        let tables = claim_tables(writes, &optional("tables", tables)?)?;
        summary.fill(route(writes, &tables, workspace)?);
        Ok(PRADKIT_OK)
    })
}

/// The bytes of workspace for the spectrum of an image, and for `pradkit_assess`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_spectrum_workspace_size(
    rows: usize,
    columns: usize,
    options: *const pradkit_spectrum_options,
) -> usize {
    query(&mut || spectrum::workspace_size(rows, columns, &read_spectrum_options(options)?))
}

/// The spectrum from a deflection, in radians on the object's grid, that is taken as exact. For a
/// reconstructed one use `pradkit_assess`, which knows of the noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_spectrum_from_deflection(
    setup: *const pradkit_setup,
    options: *const pradkit_spectrum_options,
    deflection_x: pradkit_input,
    deflection_y: pradkit_input,
    mask: pradkit_optional_input,
    tables: *const pradkit_tables,
    summary: *mut pradkit_summary,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, options) = (read_setup(setup)?, read_spectrum_options(options)?);
        measure((tables, summary), (workspace, workspace_size), |writes, tables, workspace| {
            let (deflection, mask) = (
                read_deflection(writes, &deflection_x, &deflection_y)?,
                writes.reads().optional("mask", &mask)?,
            );
            spectrum::from_deflection(&setup, &options, deflection, mask, tables, workspace)
        })
    })
}

/// The spectrum straight from the image, valid in the linear regime.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_spectrum_from_flux(
    setup: *const pradkit_setup,
    options: *const pradkit_spectrum_options,
    images: *const pradkit_images,
    tables: *const pradkit_tables,
    summary: *mut pradkit_summary,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, options) = (read_setup(setup)?, read_spectrum_options(options)?);
        measure((tables, summary), (workspace, workspace_size), |writes, tables, workspace| {
            spectrum::from_flux(
                &setup,
                &options,
                read_images(&writes.reads(), images, &mut None)?,
                tables,
                workspace,
            )
        })
    })
}

/// The bytes of workspace for `pradkit_spectrum_from_field`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_spectrum_from_field_workspace_size(
    nz: usize,
    ny: usize,
    nx: usize,
    options: *const pradkit_spectrum_options,
) -> usize {
    query(&mut || spectrum::field_workspace_size([nz, ny, nx], &read_spectrum_options(options)?))
}

/// The spectrum of a periodic field on nodes that span a box, whose sides are in metres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_spectrum_from_field(
    options: *const pradkit_spectrum_options,
    box_x: f64,
    box_y: f64,
    box_z: f64,
    inputs: *const pradkit_field_inputs,
    tables: *const pradkit_tables,
    summary: *mut pradkit_summary,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (options, given) = (read_spectrum_options(options)?, required("inputs", inputs)?);
        measure((tables, summary), (workspace, workspace_size), |writes, tables, workspace| {
            let arrays = [&given.magnetic, &given.magnetic_x, &given.magnetic_y, &given.magnetic_z];
            let field = complete(components(MAGNETIC, arrays, |name, array| {
                writes.reads().optional(name, array)
            })?)?;
            spectrum::from_field(&options, [box_x, box_y, box_z], field, tables, workspace)
        })
    })
}
