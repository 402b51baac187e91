//! Images to the values of a model.

use super::radiograph::{Given, pradkit_radiograph};
use super::result::pradkit_result;
use super::run::*;
use crate::api::*;
use crate::boundary::{Environment, Reads, Writes, absent, each};
use core::ffi::{c_char, c_void};
use heapless::Vec;
use pradkit_core::field::parts::{MAX_PARTS, MAX_POINTS, Part, Shape, read_points};
use pradkit_core::pipeline::model::{self, Outputs, Request};
use pradkit_core::{Error, ErrorKind, Result};

/// Kinds of part: a ring with a current and a charge, whose wire is opaque.
pub const PRADKIT_PART_LOOP: i32 = 0;
/// The same along a chain of straight pieces.
pub const PRADKIT_PART_WIRE: i32 = 1;
/// B = mu0 current (1 - exp(-r^2/radius^2)) / (2 pi r), over a length.
pub const PRADKIT_PART_COLUMN: i32 = 2;
/// B = strength tanh(r/width) exp(-((r - radius)/width)^2 - (z/depth)^2).
pub const PRADKIT_PART_TOROID: i32 = 3;
/// A charge whose density falls as exp(-distance^2/radius^2).
pub const PRADKIT_PART_SPHERE: i32 = 4;
/// A prepared scene, times a scale.
pub const PRADKIT_PART_GRID: i32 = 5;
/// The caller's function, whose values are the first nine.
pub const PRADKIT_PART_OWN: i32 = 6;

/// Places among a part's values, from 0: its current in amperes.
pub const PRADKIT_VALUE_CURRENT: i32 = 0;
/// Its charge, in coulombs.
pub const PRADKIT_VALUE_CHARGE: i32 = 1;
/// Its radius, in metres.
pub const PRADKIT_VALUE_RADIUS: i32 = 2;
/// That of its wire.
pub const PRADKIT_VALUE_WIRE_RADIUS: i32 = 3;
/// A column's length.
pub const PRADKIT_VALUE_LENGTH: i32 = 4;
/// A toroid's strength, in tesla.
pub const PRADKIT_VALUE_STRENGTH: i32 = 5;
/// Its width.
pub const PRADKIT_VALUE_WIDTH: i32 = 6;
/// Its depth.
pub const PRADKIT_VALUE_DEPTH: i32 = 7;
/// The factor on a grid.
pub const PRADKIT_VALUE_SCALE: i32 = 8;
/// The x of its centre, which y and z follow.
pub const PRADKIT_VALUE_CENTRE: i32 = 9;

/// Sets B in tesla and E in V/m, which start at zero, at a position in metres from a part's centre,
/// for its nine values. It runs on any of the call's threads, with floating-point traps off.
pub type pradkit_part_function = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        position: *const f64,
        values: *const f64,
        magnetic: *mut f64,
        electric: *mut f64,
    ),
>;

/// One part of a model. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_part {
    /// Its sizeof.
    pub size: usize,
    /// A PRADKIT_PART_ constant.
    pub kind: i64,
    /// Currents and fields turn right-handed about this; 0 for the z axis.
    pub axis: [f64; 3],
    /// By the PRADKIT_VALUE_ constants: each fixed, or the guess of a free one.
    pub values: [f64; 12],
    /// Non-zero for each that is fitted. A free centre moves in each direction that the images show.
    pub free: [i32; 12],
    /// [n][3], up to 256: a wire's corners, from its centre.
    pub points: pradkit_optional_input,
    /// A grid's storage, from `pradkit_scene_prepare` in single precision.
    pub scene: *const c_void,
    /// Its bytes.
    pub scene_size: usize,
    /// That of PRADKIT_PART_OWN.
    pub function: pradkit_part_function,
    /// Its first argument.
    pub context: *mut c_void,
    /// About how far from the centre that function's field is strong, in metres.
    pub reach: f64,
}

/// What `pradkit model` takes and writes. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_model_request {
    /// Its sizeof.
    pub size: usize,
    /// Up to 16 images, along any directions.
    pub radiographs: *const pradkit_radiograph,
    /// How many.
    pub radiograph_count: usize,
    /// Up to 8 parts, with up to 16 free values.
    pub parts: *const pradkit_part,
    /// How many.
    pub part_count: usize,
    /// A mesh that every image was taken through.
    pub aperture: *const pradkit_aperture,
    /// Threads that the call may use.
    pub threads: *const pradkit_threads,
    /// Who is told of its progress.
    pub progress: *const pradkit_progress,
    /// 0 does the whole job. To own the loop, give 1, 2 and so on with one workspace, for as long as
    /// the status is PRADKIT_RUNNING.
    pub step: i64,
    /// The rms of each beam's ripples; 0 for the usual, and -1 to take the beams as known.
    pub beam_unevenness: f64,
    /// [parts][12]: the fitted values.
    pub values: pradkit_optional_output,
    /// Their standard errors, likewise.
    pub errors: pradkit_optional_output,
    /// [16][16]: the correlations of the free values, in their order. A centre is two or three.
    pub correlations: pradkit_optional_output,
}

/// A part's function, as any thread may call it.
struct Shared(pradkit_part_function, *mut c_void);

// SAFETY: the header says that it runs on any of the call's threads.
unsafe impl Sync for Shared {}

impl Shared {
    fn call(&self, points: &[[f64; 3]], values: &[f64], fields: &mut [[[f64; 3]; 2]]) -> bool {
        let Some(function) = self.0 else { return false };
        for (point, [magnetic, electric]) in points.iter().zip(fields) {
            // SAFETY: the caller gave this function, with this context.
            unsafe {
                function(
                    self.1,
                    point.as_ptr(),
                    values.as_ptr(),
                    magnetic.as_mut_ptr(),
                    electric.as_mut_ptr(),
                )
            };
        }
        true
    }
}

fn corners(reads: &Reads<'_>, part: &pradkit_part) -> Result<Vec<[f64; 3], MAX_POINTS>> {
    // SAFETY: the caller describes its own array.
    let Some(points) = (unsafe { reads.optional("points", &part.points)? }) else {
        return Ok(Vec::new());
    };
    match *points.shape() {
        [count @ ..=MAX_POINTS, 3] if part.kind == PRADKIT_PART_WIRE.into() => {
            let mut corners: Vec<_, MAX_POINTS> = (0..count).map(|_| [0.0; 3]).collect();
            read_points(points, &mut corners).map(|()| corners)
        }
        _ => Err(Error::new(
            ErrorKind::ShapeMismatch,
            "points",
            "only a wire has them: up to 256 rows of 3",
        )),
    }
}

/// Lends some parts to a `job`, as the core takes them.
unsafe fn with_parts<R>(
    reads: &Reads<'_>,
    (first, count): (*const pradkit_part, usize),
    job: &mut dyn FnMut(&[Part<'_>]) -> Result<R>,
) -> Result<R> {
    let given = each::<_, MAX_PARTS>("parts", first, count)?;
    let points =
        given.iter().map(|own| corners(reads, own)).collect::<Result<Vec<_, MAX_PARTS>>>()?;
    let open = |own: &pradkit_part| {
        (own.kind == PRADKIT_PART_GRID.into())
            .then(|| open_scene(reads.bytes("scene", own.scene, own.scene_size)?))
            .transpose()
    };
    let scenes = given.iter().map(open).collect::<Result<Vec<_, MAX_PARTS>>>()?;
    let functions: Vec<_, MAX_PARTS> = given
        .iter()
        .map(|own| Shared(own.function, own.context))
        .map(|own| move |points: &_, values: &_, fields: &mut _| own.call(points, values, fields))
        .collect();
    let mut parts = Vec::<_, MAX_PARTS>::new();
    for (at, own) in given.iter().enumerate() {
        let mut part = Part::new(match (i32::try_from(own.kind), &scenes[at]) {
            (_, Some(scene)) => Shape::Grid(scene),
            (Ok(PRADKIT_PART_LOOP), _) => Shape::Loop,
            (Ok(PRADKIT_PART_WIRE), _) => Shape::Wire(&points[at]),
            (Ok(PRADKIT_PART_COLUMN), _) => Shape::Column,
            (Ok(PRADKIT_PART_TOROID), _) => Shape::Toroid,
            (Ok(PRADKIT_PART_SPHERE), _) => Shape::Sphere,
            (Ok(PRADKIT_PART_OWN), _) if own.function.is_some() => {
                Shape::Function { function: &functions[at], reach: own.reach }
            }
            _ => {
                return Err(Error::new(
                    ErrorKind::BadValue,
                    "kind",
                    "give a PRADKIT_PART_ constant, with any function that it needs",
                ));
            }
        });
        part.axis = if own.axis == [0.0; 3] { part.axis } else { own.axis };
        part.values = own.values;
        part.free = own.free.map(|own| own != 0);
        parts.extend([part]);
    }
    job(&parts)
}

impl pradkit_model_request {
    unsafe fn with<R>(
        &self,
        reads: &Reads<'_>,
        given: &mut Given,
        job: &mut dyn FnMut(&Request<'_>) -> Result<R>,
    ) -> Result<R> {
        let mut radiographs = given.read(reads, 0.0)?;
        let aperture = read_aperture(self.aperture)?;
        radiographs.iter_mut().for_each(|own| own.exposure.aperture = aperture);
        with_parts(reads, (self.parts, self.part_count), &mut |parts| {
            let mut request = Request::new(&radiographs, parts);
            request.beam_unevenness = unevenness(self.beam_unevenness, request.beam_unevenness);
            job(&request)
        })
    }
}

impl Job for pradkit_model_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?;
        self.with(&writes.reads(), &mut given, &mut |request| model::workspace_size(request))
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let mut given = Given::new(self.radiographs, self.radiograph_count)?.unfitted()?;
        let mut outputs = Outputs::default();
        outputs.predictions = given.predictions(writes)?;
        outputs.values = writes.optional("values", &self.values)?;
        outputs.errors = writes.optional("errors", &self.errors)?;
        outputs.correlations = writes.optional("correlations", &self.correlations)?;
        let outcome = self.with(&writes.reads(), &mut given, &mut |request| {
            controlled((self.threads, self.progress), callers, |control| {
                match step_index(self.step)? {
                    Some(index) => {
                        model::step(request, &outputs, index, control.threads, workspace)
                    }
                    None => model::run(request, &outputs, control, workspace).map(Some),
                }
            })
        })?;
        let Some(outcome) = outcome else {
            return Ok((pradkit_result::default(), PRADKIT_RUNNING));
        };
        let result = pradkit_result {
            iterations: outcome.evaluations as i32,
            chi_squared: outcome.chi_squared,
            ..pradkit_result::new(&outcome.diagnosis, outcome.converged)
        };
        Ok((result, convergence(outcome.converged)))
    }
}

/// The bytes of workspace for `pradkit_run_model`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_model_workspace_size(
    request: *const pradkit_model_request,
) -> usize {
    size_of_job(request)
}

/// Fits a model's free values, as `pradkit model` does. One that does not explain the images is still
/// written, and returns PRADKIT_NOT_CONVERGED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_model(
    request: *const pradkit_model_request,
    result: *mut pradkit_result,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(request, result, Buffers(workspace, workspace_size, message, message_size))
}

/// What `pradkit simulate --model` takes and writes. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_model_image_request {
    /// Its sizeof.
    pub size: usize,
    /// How the image is taken. Its `prediction` receives it, and its `image` is not read.
    pub radiograph: *const pradkit_radiograph,
    /// Up to 8 parts.
    pub parts: *const pradkit_part,
    /// How many.
    pub part_count: usize,
    /// A mesh in the beam.
    pub aperture: *const pradkit_aperture,
    /// Threads that the call may use.
    pub threads: *const pradkit_threads,
    /// The particles in a pixel with no field.
    pub flux: f64,
}

impl pradkit_model_image_request {
    unsafe fn with<R>(
        &self,
        reads: &Reads<'_>,
        job: &mut dyn FnMut(&[Part<'_>], &pradkit_core::Exposure<'_>) -> Result<R>,
    ) -> Result<R> {
        let mut given = Given::new(self.radiograph, 1)?.unfitted()?;
        static BLANK: f64 = 0.0;
        given.list[0].image = pradkit_array_f64(&BLANK, 1, 1);
        let mut exposure = given.read(reads, 0.0)?[0].exposure;
        exposure.aperture = read_aperture(self.aperture)?;
        with_parts(reads, (self.parts, self.part_count), &mut |parts| job(parts, &exposure))
    }
}

impl Job for pradkit_model_image_request {
    type Found = pradkit_result;

    unsafe fn size(&self, writes: &Writes) -> Result<usize> {
        let [rows, columns, ..] = Given::new(self.radiograph, 1)?.list[0].prediction.extent;
        self.with(&writes.reads(), &mut |_, exposure| {
            model::simulate_workspace_size(exposure, [rows, columns])
        })
    }

    unsafe fn run(
        &self,
        writes: &mut Writes,
        callers: Environment,
        workspace: &mut [u8],
    ) -> Result<(pradkit_result, i32)> {
        let image =
            Given::new(self.radiograph, 1)?.predictions(writes)?[0].ok_or(absent("prediction"))?;
        self.with(&writes.reads(), &mut |parts, exposure| {
            controlled((self.threads, core::ptr::null()), callers, |control| {
                model::simulate(parts, exposure, self.flux, image, control.threads, workspace)
            })
        })?;
        Ok((pradkit_result::default(), PRADKIT_OK))
    }
}

/// The bytes of workspace for `pradkit_run_model_image`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_model_image_workspace_size(
    request: *const pradkit_model_image_request,
) -> usize {
    size_of_job(request)
}

/// Makes a model's mean image in an even beam. `pradkit_blur` and `pradkit_add_noise` add the source's
/// blur and the counting noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_run_model_image(
    request: *const pradkit_model_image_request,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    run_job(
        request,
        core::ptr::null_mut(),
        Buffers(workspace, workspace_size, message, message_size),
    )
}
