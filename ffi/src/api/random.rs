//! Model spectra, and random fields that have them.

use super::*;
use crate::boundary::{Writes, noted, optional, pick, query, required, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::Result;
use pradkit_core::field::Spectrum;
use pradkit_core::field::random::{self, Options};

/// Model spectra: k^-index between two cut-offs.
pub const PRADKIT_SPECTRUM_POWER_LAW: i32 = 0;
/// Randomly placed cocoons.
pub const PRADKIT_SPECTRUM_COCOON: i32 = 1;
/// A table.
pub const PRADKIT_SPECTRUM_TABLE: i32 = 2;

/// The shape of a magnetic-energy spectrum. Wavenumbers are in rad/m. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_model_spectrum {
    /// Its sizeof.
    pub size: usize,
    /// A power law's index; Golitsyn's is 11/3.
    pub index: f64,
    /// Its lower cut-off.
    pub k_min: f64,
    /// Its upper cut-off.
    pub k_max: f64,
    /// The cocoons' radius, in metres.
    pub radius: f64,
    /// [n][2]: rising k, and S on any scale.
    pub table: pradkit_optional_input,
    /// PRADKIT_SPECTRUM_POWER_LAW, _COCOON or _TABLE.
    pub kind: i32,
}

/// The lengths that a model spectrum implies.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_lengths {
    /// Its sizeof.
    pub size: usize,
    /// l_B, in metres.
    pub correlation_length: f64,
    /// l_Psi, in metres.
    pub flux_length: f64,
    /// mu over the rms contrast of a linear image.
    pub mu0: f64,
}

/// Choices for a random field.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_random_options {
    /// Its sizeof.
    pub size: usize,
    /// The sigma of the envelope exp(-4 sigma x^2/l^2) along each side l; 0 for a periodic field.
    pub envelope: f64,
    /// The same seed and shape give the same field.
    pub seed: i64,
    /// PRADKIT_F64 or PRADKIT_F32; PRADKIT_AUTO is the latter.
    pub precision: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
    /// The factors by which its structures are drawn out along x, y and z; 0 is taken as 1.
    pub stretch: [f64; 3],
}

impl Default for pradkit_random_options {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            envelope: 0.0,
            seed: 1,
            precision: PRADKIT_AUTO,
            instruction_set: PRADKIT_AUTO,
            stretch: [0.0; 3],
        }
    }
}

/// Room for a magnetic field on nodes: all of it, or its three components. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_field_outputs {
    /// Its sizeof.
    pub size: usize,
    /// [z][y][x][3].
    pub magnetic: pradkit_optional_output,
    /// [z][y][x].
    pub magnetic_x: pradkit_optional_output,
    /// [z][y][x].
    pub magnetic_y: pradkit_optional_output,
    /// [z][y][x].
    pub magnetic_z: pradkit_optional_output,
}

unsafe fn read_model<'a>(
    writes: &Writes,
    model: *const pradkit_model_spectrum,
) -> Result<Spectrum<'a>> {
    let pradkit_model_spectrum { kind, index, k_min, k_max, radius, table, .. } =
        required("model", model)?;
    pick!("the spectrum's kind", kind;
        PRADKIT_SPECTRUM_POWER_LAW => Spectrum::PowerLaw { index, k_min, k_max },
        PRADKIT_SPECTRUM_COCOON => Spectrum::Cocoon { radius },
        PRADKIT_SPECTRUM_TABLE => Spectrum::Table(writes.reads().required("table", &table)?),
    )
}

unsafe fn read_options(
    spectrum: Spectrum<'_>,
    b_rms: f64,
    options: *const pradkit_random_options,
) -> Result<Options<'_>> {
    let (given, mut options) =
        (optional("random options", options)?, Options::new(spectrum, b_rms));
    (options.envelope, options.seed) = (given.envelope, given.seed as u64);
    options.stretch = given.stretch.map(|factor| if factor == 0.0 { 1.0 } else { factor });
    options.precision = precision(given.precision, options.precision)?;
    options.instruction_set = instruction_set(given.instruction_set)?;
    Ok(options)
}

/// The size does not depend on the spectrum.
unsafe fn workspace_size(shape: &[usize], options: *const pradkit_random_options) -> usize {
    query(&mut || {
        random::workspace_size(
            shape,
            &read_options(Spectrum::Cocoon { radius: 1.0 }, 0.0, options)?,
        )
    })
}

/// A model's l_B, l_Psi and mu0, in closed form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_model_lengths(
    model: *const pradkit_model_spectrum,
    lengths: *mut pradkit_lengths,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(message, message_size, &|| idle_model(model), &mut |_| {
        let (report, model) =
            resolve(|writes| Ok((writes.report("lengths", lengths)?, read_model(writes, model)?)))?;
        let found = model.lengths()?;
        report.fill(pradkit_lengths {
            size: 0,
            correlation_length: found.correlation_length,
            flux_length: found.flux_length,
            mu0: found.mu0,
        });
        Ok(PRADKIT_OK)
    })
}

/// A model's S(k) for a field whose rms is 1, in metres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_model_density(
    model: *const pradkit_model_spectrum,
    k: f64,
    density: *mut f64,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(message, message_size, &|| idle_model(model), &mut |_| {
        let (density, model) =
            resolve(|writes| Ok((writes.number("density", density)?, read_model(writes, model)?)))?;
        density(model.density(k)?);
        Ok(PRADKIT_OK)
    })
}

/// The bytes of workspace for `pradkit_random_field`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_random_field_workspace_size(
    nz: usize,
    ny: usize,
    nx: usize,
    options: *const pradkit_random_options,
) -> usize {
    workspace_size(&[nz, ny, nx], options)
}

/// Draws a Gaussian solenoidal field of `b_rms` tesla, on nodes that span a box whose sides are in
/// metres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_random_field(
    model: *const pradkit_model_spectrum,
    options: *const pradkit_random_options,
    b_rms: f64,
    box_x: f64,
    box_y: f64,
    box_z: f64,
    outputs: *const pradkit_field_outputs,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(message, message_size, &|| idle_model(model), &mut |_| {
        let given = required("outputs", outputs)?;
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let arrays = [&given.magnetic, &given.magnetic_x, &given.magnetic_y, &given.magnetic_z];
            let field = complete(components(MAGNETIC, arrays, |name, array| {
                writes.optional(name, array)
            })?)?;
            let options = read_options(read_model(writes, model)?, b_rms, options)?;
            random::magnetic(&options, [box_x, box_y, box_z], field, workspace).map(|()| PRADKIT_OK)
        })
    })
}

/// The bytes of workspace for `pradkit_random_deflection`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_random_deflection_workspace_size(
    rows: usize,
    columns: usize,
    options: *const pradkit_random_options,
) -> usize {
    workspace_size(&[rows, columns], options)
}

/// Draws the deflection, in radians on the object's grid, that a slab of random field of the
/// set-up's depth would cause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_random_deflection(
    setup: *const pradkit_setup,
    model: *const pradkit_model_spectrum,
    options: *const pradkit_random_options,
    b_rms: f64,
    deflection_x: pradkit_output,
    deflection_y: pradkit_output,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(message, message_size, &|| idle_model(model), &mut |_| {
        let setup = read_setup(setup)?;
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let deflection = [
                writes.required("deflection_x", &deflection_x)?,
                writes.required("deflection_y", &deflection_y)?,
            ];
            let options = read_options(read_model(writes, model)?, b_rms, options)?;
            random::deflection(&setup, &options, deflection, workspace).map(|()| PRADKIT_OK)
        })
    })
}

pub(super) unsafe fn idle_model(model: *const pradkit_model_spectrum) -> idle::Sentence {
    let given = optional("", model).ok()?;
    idle::first([
        (
            idle::is_set(&[given.index, given.k_min, given.k_max])
                && given.kind != PRADKIT_SPECTRUM_POWER_LAW,
            "index, k_min and k_max have no effect unless kind is PRADKIT_SPECTRUM_POWER_LAW.",
        ),
        (
            idle::is_set(&[given.radius]) && given.kind != PRADKIT_SPECTRUM_COCOON,
            "The spectrum's radius has no effect unless kind is PRADKIT_SPECTRUM_COCOON.",
        ),
        (
            idle::is_given(&[given.table]) && given.kind != PRADKIT_SPECTRUM_TABLE,
            "table has no effect unless kind is PRADKIT_SPECTRUM_TABLE.",
        ),
    ])
}
