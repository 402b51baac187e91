//! Images and caustics from a deflection field.

use super::threads::Lent;
use super::*;
use crate::boundary::{Environment, Writes, call, optional, query, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::forward::caustics;
use pradkit_core::forward::mapping::{self, Inputs, Options};
use pradkit_core::{Parallel, Result};

/// Choices for an image from a deflection.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_mapping_options {
    /// Its sizeof.
    pub size: usize,
    /// The width and height that the deflection's grid spans in the object plane, in metres; 0 for
    /// what the image sees.
    pub grid_size: [f64; 2],
    /// The seed of the noise, or of the sampled protons.
    pub seed: i64,
    /// Non-zero makes `pradkit_deposit` draw Poisson counts about its result.
    pub noise: i32,
    /// PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    pub instruction_set: i32,
}

impl Default for pradkit_mapping_options {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            grid_size: [0.0; 2],
            seed: 1,
            noise: 0,
            instruction_set: PRADKIT_AUTO,
        }
    }
}

/// How near a deflection is to having caustics.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_caustics {
    /// Its sizeof.
    pub size: usize,
    /// The strongest focusing. Caustics begin when the field is multiplied by its reciprocal.
    pub focusing: f64,
    /// The least determinant of the mapping.
    pub least_jacobian: f64,
    /// The share of the object in which the beam has crossed itself.
    pub folded_share: f64,
    /// The pieces of caustic curve that there are, whether or not all fitted into `curves`.
    pub segments: i64,
}

unsafe fn read_options(protons: i64, options: *const pradkit_mapping_options) -> Result<Options> {
    let (given, mut options) =
        (optional("mapping options", options)?, Options::new(count("protons", protons)?));
    (options.size, options.seed, options.noise) =
        (given.grid_size, given.seed as u64, given.noise != 0);
    options.instruction_set = instruction_set(given.instruction_set)?;
    Ok(options)
}

unsafe fn read_inputs<'a>(
    writes: &Writes,
    [x, y, reference]: [&pradkit_array; 3],
) -> Result<Inputs<'a>> {
    let [x, y] = read_deflection(writes, x, y)?;
    let mut inputs = Inputs::new(x, y);
    inputs.reference = writes.reads().optional("reference", reference)?;
    Ok(inputs)
}

/// The bytes of workspace for `pradkit_deposit` or `pradkit_sample`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_mapping_workspace_size(
    deflection_rows: usize,
    deflection_columns: usize,
    image_rows: usize,
    image_columns: usize,
) -> usize {
    query(&mut || {
        mapping::workspace_size([deflection_rows, deflection_columns], [image_rows, image_columns])
    })
}

/// Writes the image of a deflection, in radians on a grid of its own, by spreading each mapped
/// cell's flux exactly, right through caustics. `reference` is the beam's brightness on that grid.
/// `landed` receives the share of the flux that lands on the image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_deposit(
    setup: *const pradkit_setup,
    options: *const pradkit_mapping_options,
    protons: i64,
    deflection_x: pradkit_input,
    deflection_y: pradkit_input,
    reference: pradkit_optional_input,
    image: pradkit_output,
    landed: *mut f64,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    let threads = core::ptr::null();
    pradkit_deposit_on(
        setup,
        options,
        threads,
        protons,
        deflection_x,
        deflection_y,
        reference,
        image,
        landed,
        workspace,
        workspace_size,
        message,
        message_size,
    )
}

/// The bytes of workspace for `pradkit_deposit_on`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_deposit_on_workspace_size(
    deflection_rows: usize,
    deflection_columns: usize,
    image_rows: usize,
    image_columns: usize,
    threads: *const pradkit_threads,
) -> usize {
    query(&mut || {
        let count = Lent::new(threads, Environment::QUIET)?.count();
        mapping::deposit_on_workspace_size(
            [deflection_rows, deflection_columns],
            [image_rows, image_columns],
            count,
        )
    })
}

/// `pradkit_deposit` on the caller's threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_deposit_on(
    setup: *const pradkit_setup,
    options: *const pradkit_mapping_options,
    threads: *const pradkit_threads,
    protons: i64,
    deflection_x: pradkit_input,
    deflection_y: pradkit_input,
    reference: pradkit_optional_input,
    image: pradkit_output,
    landed: *mut f64,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |callers| {
        let (setup, options, threads) =
            (read_setup(setup)?, read_options(protons, options)?, Lent::new(threads, callers)?);
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let (landed, image) =
                (writes.number("landed", landed)?, writes.required("image", &image)?);
            let inputs = read_inputs(writes, [&deflection_x, &deflection_y, &reference])?;
            landed(mapping::deposit_on(&setup, &options, &inputs, image, &threads, workspace)?);
            Ok(PRADKIT_OK)
        })
    })
}

/// Adds `count` of the `protons`, from index `first`, to the image. Each starts at a random point
/// and takes the deflection there. Any split gives the same counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_sample(
    setup: *const pradkit_setup,
    options: *const pradkit_mapping_options,
    protons: i64,
    first: i64,
    count: i64,
    deflection_x: pradkit_input,
    deflection_y: pradkit_input,
    reference: pradkit_optional_input,
    image: pradkit_output,
    tally: *mut pradkit_tally,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, options, range) =
            (read_setup(setup)?, read_options(protons, options)?, range(first, count)?);
        resolve(|writes| {
            let workspace = writes.bytes("workspace", workspace, workspace_size)?;
            let (tally, image) =
                (writes.report("tally", tally)?, writes.required("image", &image)?);
            let inputs = read_inputs(writes, [&deflection_x, &deflection_y, &reference])?;
            Ok(account(tally, mapping::sample(&setup, &options, &inputs, range, image, workspace)?))
        })
    })
}

/// The bytes of workspace for `pradkit_find_caustics`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_find_caustics_workspace_size(rows: usize, columns: usize) -> usize {
    query(&mut || caustics::workspace_size(rows, columns))
}

/// Finds the Jacobian determinant and the caustics of a deflection on the object's grid. `curves`
/// is [n][4]: pieces from (x, y) to (x, y) on the detector, in metres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_find_caustics(
    setup: *const pradkit_setup,
    deflection_x: pradkit_input,
    deflection_y: pradkit_input,
    jacobian: pradkit_optional_output,
    curves: pradkit_optional_output,
    caustics: *mut pradkit_caustics,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, mut outputs) = (read_setup(setup)?, caustics::Outputs::default());
        resolve(|writes| {
            let (workspace, report) = (
                writes.bytes("workspace", workspace, workspace_size)?,
                writes.report("caustics", caustics)?,
            );
            (outputs.jacobian, outputs.curves) =
                (writes.optional("jacobian", &jacobian)?, writes.optional("curves", &curves)?);
            let caustics::Report { focusing, least_jacobian, folded_share, segments, .. } =
                caustics::find(
                    &setup,
                    read_deflection(writes, &deflection_x, &deflection_y)?,
                    &outputs,
                    workspace,
                )?;
            report.fill(pradkit_caustics {
                size: 0,
                focusing,
                least_jacobian,
                folded_share,
                segments: segments as i64,
            });
            Ok(PRADKIT_OK)
        })
    })
}
