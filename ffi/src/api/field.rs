//! Fields, and the scenes that superpose them.

use super::*;
use crate::boundary::optional;
use crate::boundary::{Environment, Reads, absent, call, noted, pick, query, required, resolve};
use core::ffi::{c_char, c_void};
use pradkit_core::field::{Field, Grid, MAX_FIELDS, Model, Scene};
use pradkit_core::{Error, ErrorKind, Precision, Result, View};

/// Field models: the caller's samples, interpolated trilinearly.
pub const PRADKIT_MODEL_GRID: i32 = 0;
/// Constant fields.
pub const PRADKIT_MODEL_UNIFORM: i32 = 1;
/// The paper's flux rope, B_y = (strength/pi) sech(x/width) sech(z/width).
pub const PRADKIT_MODEL_FLUX_ROPE: i32 = 2;
/// A cocoon that circles the z axis, B_phi = strength (rho/width) exp(-r^2/width^2).
pub const PRADKIT_MODEL_COCOON: i32 = 3;
/// The caller's function.
pub const PRADKIT_MODEL_FUNCTION: i32 = 4;

/// Sets B in tesla and E in V/m, which start at zero, at a position in metres. Each has three
/// components. It runs on the thread that traces, under that thread's floating-point traps.
pub type pradkit_field_function = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        position: *const f64,
        magnetic: *mut f64,
        electric: *mut f64,
    ),
>;

/// A field inside a box that is aligned with the axes, and zero outside. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_field {
    /// Its sizeof.
    pub size: usize,
    /// A PRADKIT_MODEL_ constant.
    pub model: i32,
    /// Non-zero if a grid's samples lie at the centres of cells that fill the box, not on nodes.
    pub cell_centred: i32,
    /// The box's extent along x, y and z, in metres.
    pub box_size: [f64; 3],
    /// The box's centre, in metres.
    pub centre: [f64; 3],
    /// The longest step through it, in metres; 0 picks one.
    pub step: f64,
    /// A flux rope's or a cocoon's strength, in tesla.
    pub strength: f64,
    /// Its width, in metres.
    pub width: f64,
    /// A uniform B, in tesla.
    pub uniform_magnetic: [f64; 3],
    /// A uniform E, in V/m.
    pub uniform_electric: [f64; 3],
    /// A grid's B in tesla, [z][y][x][3].
    pub magnetic: pradkit_optional_input,
    /// Or its components, each [z][y][x], and zero if absent.
    pub magnetic_x: pradkit_optional_input,
    /// [z][y][x].
    pub magnetic_y: pradkit_optional_input,
    /// [z][y][x].
    pub magnetic_z: pradkit_optional_input,
    /// A grid's E in V/m, [z][y][x][3].
    pub electric: pradkit_optional_input,
    /// Or its components, each [z][y][x], and zero if absent.
    pub electric_x: pradkit_optional_input,
    /// [z][y][x].
    pub electric_y: pradkit_optional_input,
    /// [z][y][x].
    pub electric_z: pradkit_optional_input,
    /// The function of PRADKIT_MODEL_FUNCTION.
    pub function: pradkit_field_function,
    /// Its first argument.
    pub context: *mut c_void,
    /// A grid's mass density in kg/m^3, [z][y][x]. See `pradkit_trace_matter`.
    pub density: pradkit_optional_input,
    /// The samples' rising coordinates along x, or r, where they are not evenly spaced. If all the axes
    /// or the blocks are given, a `box_size` of zero takes their box.
    pub axis_x: pradkit_optional_input,
    /// The same along y, or in (r, z) along z.
    pub axis_y: pradkit_optional_input,
    /// The same along z.
    pub axis_z: pradkit_optional_input,
    /// Refined blocks, [n][6]: each leaf's least x, y and z, and then its greatest. Components are then
    /// given apart, as [block][z][y][x] at the centres of cells, or in (r, z) as [block][z][r].
    pub blocks: pradkit_optional_input,
    /// Non-zero for a grid in (r, z) about the box's z axis, out to half of its width. Components are
    /// along r, theta and z, each [layer][z][r]: the axisymmetric part, and then the factors on
    /// cos(m theta) and sin(m theta) for each m from 1.
    pub cylindrical: i32,
}

pub(super) const MAGNETIC: [&str; 4] = ["magnetic", "magnetic_x", "magnetic_y", "magnetic_z"];
const ELECTRIC: [&str; 4] = ["electric", "electric_x", "electric_y", "electric_z"];

/// The components of a field that is given whole, in the first array, or in parts.
pub(super) fn components<S: Copy>(
    names: [&'static str; 4],
    arrays: [&pradkit_array; 4],
    mut view: impl FnMut(&'static str, &pradkit_array) -> Result<Option<View<S>>>,
) -> Result<[Option<View<S>>; 3]> {
    if !arrays[0].data.is_null() && arrays[1..].iter().any(|array| !array.data.is_null()) {
        return Err(Error::new(
            ErrorKind::BadValue,
            names[0],
            "give it or its components, not both",
        ));
    }
    match view(names[0], arrays[0])? {
        Some(whole) => Ok(whole.components().map_err(|error| error.about(names[0]))?.map(Some)),
        None => {
            Ok([view(names[1], arrays[1])?, view(names[2], arrays[2])?, view(names[3], arrays[3])?])
        }
    }
}

pub(super) fn complete<V>(components: [Option<V>; 3]) -> Result<[V; 3]> {
    let [Some(x), Some(y), Some(z)] = components else {
        return Err(absent("magnetic, or one of its components"));
    };
    Ok([x, y, z])
}

/// The fields' functions. They precede the core's scene in the caller's storage.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Callbacks {
    entries: [(pradkit_field_function, *mut c_void); MAX_FIELDS],
    seal: usize,
}

impl Callbacks {
    /// A hash of the entries and of where they are stored, so that a foreign one is never called.
    fn seal(&self, storage: &[u8]) -> usize {
        let words = self
            .entries
            .iter()
            .flat_map(|(function, context)| [function.map_or(0, |f| f as usize), context.addr()]);
        words.fold(storage.as_ptr().addr(), |hash, word| {
            (hash ^ word).wrapping_mul(0x9e37_79b9).rotate_left(13)
        })
    }
}

/// cbindgen:ignore
type Fields<'a> = heapless::Vec<Field<'a>, MAX_FIELDS>;

unsafe fn read_fields<'a>(
    reads: &Reads<'_>,
    first: *const pradkit_field,
    count: usize,
) -> Result<(Fields<'a>, Callbacks)> {
    let too_many =
        Error::new(ErrorKind::TooLarge, "field_count", "a scene holds at most 16 fields");
    let (mut fields, mut callbacks, mut next) = (Fields::new(), Callbacks::default(), first);
    for entry in callbacks.entries.get_mut(..count).ok_or(too_many)? {
        let given = required("fields", next)?;
        next = next.wrapping_byte_add(given.size);
        let grid = || -> Result<Grid<'a>> {
            let (mut grid, read) = (Grid::default(), |name, array: &_| reads.optional(name, array));
            grid.magnetic = components(
                MAGNETIC,
                [&given.magnetic, &given.magnetic_x, &given.magnetic_y, &given.magnetic_z],
                read,
            )?;
            grid.electric = components(
                ELECTRIC,
                [&given.electric, &given.electric_x, &given.electric_y, &given.electric_z],
                read,
            )?;
            grid.cell_centred = given.cell_centred != 0;
            grid.cylindrical = given.cylindrical != 0;
            grid.density = read("density", &given.density)?;
            grid.blocks = read("blocks", &given.blocks)?;
            grid.axes = [
                read("axis_x", &given.axis_x)?,
                read("axis_y", &given.axis_y)?,
                read("axis_z", &given.axis_z)?,
            ];
            Ok(grid)
        };
        let pradkit_field { strength, width, .. } = given;
        let model = pick!("model", given.model;
            PRADKIT_MODEL_GRID => Model::Grid(grid()?),
            PRADKIT_MODEL_UNIFORM => Model::Uniform { magnetic: given.uniform_magnetic, electric: given.uniform_electric },
            PRADKIT_MODEL_FLUX_ROPE => Model::FluxRope { strength, width },
            PRADKIT_MODEL_COCOON => Model::Cocoon { strength, radius: width },
            PRADKIT_MODEL_FUNCTION => {
                *entry = (Some(given.function.ok_or(absent("function"))?), given.context);
                Model::Function
            },
        )?;
        let mut field = Field::new(model, given.box_size);
        (field.centre, field.step) = (given.centre, given.step);
        if let (Model::Grid(grid), [0.0, 0.0, 0.0], true) =
            (model, given.box_size, !given.blocks.data.is_null() || !given.axis_x.data.is_null())
        {
            let placed = Field::placed(grid)?;
            (field.size, field.centre) =
                (placed.size, [0, 1, 2].map(|axis| placed.centre[axis] + given.centre[axis]));
        }
        fields.push(field).map_err(|_| too_many)?;
    }
    Ok((fields, callbacks))
}

pub(super) unsafe fn scene_size(
    fields: *const pradkit_field,
    count: usize,
    choice: i32,
) -> Result<usize> {
    let (fields, _) = resolve(|writes| read_fields(&writes.reads(), fields, count))?;
    Ok(size_of::<Callbacks>() + Scene::storage_size(&fields, precision(choice, Precision::F32)?)?)
}

pub(super) unsafe fn prepare(
    reads: &Reads<'_>,
    fields: *const pradkit_field,
    count: usize,
    choice: i32,
    storage: &mut [u8],
) -> Result<()> {
    let ((fields, mut callbacks), precision) =
        (read_fields(reads, fields, count)?, precision(choice, Precision::F32)?);
    callbacks.seal = callbacks.seal(storage);
    let (head, rest) = storage.split_at_mut(size_of::<Callbacks>().min(storage.len()));
    Scene::new(&fields, precision, rest)?;
    head.as_mut_ptr().cast::<Callbacks>().write_unaligned(callbacks);
    Ok(())
}

/// The callbacks of a scene that one thread is using.
struct Local(Callbacks, Environment);

// SAFETY: the core calls the function only on the thread that called it.
unsafe impl Sync for Local {}

impl Local {
    fn field(&self, index: usize, position: [f64; 3]) -> [[f64; 3]; 2] {
        let ([mut magnetic, mut electric], (function, context)) =
            ([[0.0; 3]; 2], self.0.entries[index]);
        if let Some(function) = function {
            // SAFETY: the seal shows that the caller gave this function, with this context.
            self.1.run(&mut |_| unsafe {
                function(context, position.as_ptr(), magnetic.as_mut_ptr(), electric.as_mut_ptr())
            });
        }
        [magnetic, electric]
    }
}

/// The scene in `storage`, without any functions.
pub(super) fn open_scene(storage: &[u8]) -> Result<Scene<'_>> {
    Scene::open(storage.get(size_of::<Callbacks>()..).unwrap_or_default())
}

/// Lets `job` use the scene in `storage`. Its functions run in the `callers` environment.
pub(super) unsafe fn with_scene<R>(
    storage: &[u8],
    callers: Environment,
    job: impl FnOnce(&Scene<'_>) -> Result<R>,
) -> Result<R> {
    let scene = open_scene(storage)?;
    let local = Local(storage.as_ptr().cast::<Callbacks>().read_unaligned(), callers);
    if local.0.seal != local.0.seal(storage) {
        return Err(Error::new(
            ErrorKind::BadState,
            "scene",
            "it has been moved or damaged; prepare it again",
        ));
    }
    job(&scene.with_function(&|index, position| local.field(index, position)))
}

/// The bytes of storage for a scene of up to 16 fields: three reals for each node of B and of E.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_scene_size(
    fields: *const pradkit_field,
    field_count: usize,
    precision: i32,
) -> usize {
    query(&mut || scene_size(fields, field_count, precision))
}

/// Checks the fields and copies them into `scene`, which threads may then share but which must not
/// move. Particles are pushed in `precision`; PRADKIT_AUTO is PRADKIT_F32, which is several times
/// faster and enough for imaging.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_scene_prepare(
    fields: *const pradkit_field,
    field_count: usize,
    precision: i32,
    scene: *mut c_void,
    scene_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    noted(message, message_size, &|| idle_fields(fields, field_count), &mut |_| {
        resolve(|writes| {
            let storage = writes.bytes("scene", scene, scene_size)?;
            prepare(&writes.reads(), fields, field_count, precision, storage).map(|()| PRADKIT_OK)
        })
    })
}

/// Writes the scene's total B and E, each [n][3], at `points`, which is [n][3] in metres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_scene_evaluate(
    scene: *const c_void,
    scene_size: usize,
    points: pradkit_input,
    magnetic: pradkit_optional_output,
    electric: pradkit_optional_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |callers| {
        resolve(|writes| {
            let (magnetic, electric) =
                (writes.optional("magnetic", &magnetic)?, writes.optional("electric", &electric)?);
            let (storage, points) = (
                writes.reads().bytes("scene", scene, scene_size)?,
                writes.reads().required("points", &points)?,
            );
            with_scene(storage, callers, |scene| scene.evaluate(points, magnetic, electric))
                .map(|()| PRADKIT_OK)
        })
    })
}

pub(super) unsafe fn idle_fields(mut next: *const pradkit_field, count: usize) -> idle::Sentence {
    (0..count).find_map(|_| {
        let field = optional("", next).ok()?;
        next = next.wrapping_byte_add(field.size);
        let grids = [
            field.magnetic, field.magnetic_x, field.magnetic_y, field.magnetic_z,
            field.electric, field.electric_x, field.electric_y, field.electric_z,
            field.density, field.axis_x, field.axis_y, field.axis_z, field.blocks,
        ];
        let is_shaped = matches!(field.model, PRADKIT_MODEL_FLUX_ROPE | PRADKIT_MODEL_COCOON);
        idle::first([
            (idle::is_set(&[field.strength, field.width]) && !is_shaped, "strength and width have no effect but on a flux rope or a cocoon; a uniform field takes uniform_magnetic."),
            ((idle::is_set(&field.uniform_magnetic) || idle::is_set(&field.uniform_electric)) && field.model != PRADKIT_MODEL_UNIFORM, "uniform_magnetic and uniform_electric have no effect unless model is PRADKIT_MODEL_UNIFORM."),
            ((idle::is_given(&grids) || field.cell_centred | field.cylindrical != 0) && field.model != PRADKIT_MODEL_GRID, "A field's arrays and cell_centred have no effect unless model is PRADKIT_MODEL_GRID."),
            (field.function.is_some() && field.model != PRADKIT_MODEL_FUNCTION, "function has no effect unless model is PRADKIT_MODEL_FUNCTION."),
        ])
    })
}
