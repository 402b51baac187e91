//! Several views, or one of a symmetric field, to a field in three dimensions.

use super::{Control, reconstruct};
use crate::array::ArrayMut;
use crate::array::workspace::{Arena, Need};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::exposure::Radiograph;
use crate::fit::MAX_IMAGES;
use crate::inverse::volume::{self, Found, Task, coverage};
use crate::numeric::InstructionSet;
use crate::numeric::parallel::Parallel;
use crate::numeric::space::norm;
use crate::verdict::Diagnosis;
use heapless::Vec;

/// The fewest nodes along a side.
pub const MIN_NODES: usize = 17;
/// The most.
pub const MAX_NODES: usize = 129;
/// The values at each point of a [section](Outputs::section).
pub const SECTION_COLUMNS: usize = volume::COLUMNS;
/// The calls of [`step`] that make a fit.
pub const STEPS: u32 = volume::STEPS;

/// A volume's fit. The field lies within the sphere that a cube about the origin holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Up to 16 images with no caustics.
    pub radiographs: &'a [Radiograph<'a>],
    /// The cube's side, in metres.
    pub side: f64,
    /// The nodes along it, of which the outermost lie on its faces.
    pub nodes: usize,
    /// A line through the origin about which the field is symmetric, if there is one.
    pub axis: Option<[f64; 3]>,
    /// The angle by which that may be wrong, in radians.
    pub axis_error: f64,
}

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// B in tesla, `[z][y][x][3]`.
    pub field: Option<ArrayMut<'a>>,
    /// About an axis, `[z][r][5]` at the nodes' spacing, with r from 0: B along r, θ and z; the
    /// current along the axis within that ring, in amperes; and the flux through it, in webers.
    pub section: Option<ArrayMut<'a>>,
    /// What each image should have been, in its own shape and units.
    pub predictions: [Option<ArrayMut<'a>>; MAX_IMAGES],
}

/// A judged field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict. Its field and its budget are rms values within the inscribed sphere, in tesla.
    pub diagnosis: Diagnosis,
    /// Whether the field explains the images.
    pub converged: bool,
    /// Each image's squared misfit, over what its noise would give.
    pub chi_squared: [f64; MAX_IMAGES],
    /// Each image's value for one particle, as stated or as judged.
    pub gains: [f64; MAX_IMAGES],
    /// About an axis: the largest current within any ring, in amperes.
    pub peak_current: f64,
    /// The largest flux through one, in webers.
    pub poloidal_flux: f64,
    /// The flux through the half-plane, in webers.
    pub toroidal_flux: f64,
    /// See [`next_view`].
    pub next_view: [f64; 3],
}

fn direction(name: &'static str, vector: [f64; 3]) -> Result<[f64; 3]> {
    check::position(name, &vector)?;
    ensure(norm(vector) > 1e-12, ErrorKind::BadValue, name, "it must not be zero")?;
    Ok(coverage::unit(vector))
}

/// The direction of the further view that would show most, after up to 16 `views` of a field that may
/// have an `axis`; and whether those alone miss a whole part of any such field.
pub fn next_view(views: &[[f64; 3]], axis: Option<[f64; 3]>) -> Result<([f64; 3], bool)> {
    check::within(
        "the number of views",
        views.len() as f64,
        1.0..=MAX_IMAGES as f64,
        "give from 1 to 16",
    )?;
    let views = views
        .iter()
        .map(|&view| direction("views", view))
        .collect::<Result<Vec<_, MAX_IMAGES>>>()?;
    let axis = axis.map(|axis| direction("axis", axis)).transpose()?;
    Ok((coverage::next(&views, axis), coverage::is_blind(&views, axis)))
}

/// The rays are followed through the cube, so each image's own displacement is what is wanted.
fn alone<'a>(radiograph: &Radiograph<'a>) -> reconstruct::Request<'a> {
    let mut request = reconstruct::Request::new(*radiograph);
    request.solver.paraxial = true;
    request
}

impl<'a> Request<'a> {
    /// A field with no symmetry, on 33³ nodes.
    pub const fn new(radiographs: &'a [Radiograph<'a>], side: f64) -> Self {
        Self { radiographs, side, nodes: 33, axis: None, axis_error: 0.0 }
    }

    fn task(&self) -> Result<(Task<'a>, Need)> {
        let Self { radiographs, side, nodes, axis, axis_error } = *self;
        check::length("box", side)?;
        check::within(
            "nodes",
            nodes as f64,
            MIN_NODES as f64..=MAX_NODES as f64,
            "give from 17 to 129",
        )?;
        check::within("axis_error", axis_error, 0.0..=0.5, "give from 0 to 0.5 radians")?;
        ensure(
            axis.is_some() || axis_error == 0.0,
            ErrorKind::BadValue,
            "axis_error",
            "it needs an axis",
        )?;
        let remedy =
            "one view gives no field in three dimensions; give its axis of symmetry, or more views";
        ensure(axis.is_some() || radiographs.len() != 1, ErrorKind::BadValue, "axis", remedy)?;
        let mut reconstructing = 0;
        for radiograph in radiographs {
            let Radiograph { exposure, .. } = radiograph;
            ensure(
                exposure.aperture.is_none(),
                ErrorKind::Unsupported,
                "aperture",
                "a volume needs whole images",
            )?;
            let reach =
                exposure.view.setup.source_distance.min(exposure.view.setup.detector_distance);
            ensure(
                side < reach,
                ErrorKind::BadValue,
                "box",
                "it must lie well between each source and its detector",
            )?;
            let request = alone(radiograph);
            reconstructing = reconstructing
                .max(reconstruct::workspace_size(&request.fallback().unwrap_or(request), 1)?);
        }
        let task = Task {
            radiographs,
            side,
            nodes,
            axis: axis.map(|own| direction("axis", own)).transpose()?,
            axis_error,
        };
        let need = volume::need(&task, reconstructing)?;
        Ok((task, need))
    }
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    request.task()?.1.bytes()
}

/// Takes one of the [`STEPS`], for a caller that owns the loop. Give each `index` in turn from 0, with the
/// same request and workspace. The last step writes the outputs and gives the outcome.
pub fn step(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    index: u32,
    threads: &dyn Parallel,
    workspace: &mut [u8],
) -> Result<Option<Outcome>> {
    let (task, need) = request.task()?;
    let mut arena = Arena::new(workspace, need)?;
    let displace = |image: usize, [x, y]: [ArrayMut<'_>; 2], room: &mut [u8]| {
        let radiograph = &request.radiographs[image];
        let [across, up] = radiograph.exposure.view.setup.pixel_angle();
        let mut outputs = reconstruct::Outputs::default();
        outputs.maps.deflection_x = Some(x.scaled(across)?);
        outputs.maps.deflection_y = Some(y.scaled(up)?);
        let outcome = alone(radiograph)
            .with_fallback(|own| reconstruct::run(own, &outputs, &Control::DEFAULT, room))?;
        Ok(*outcome.diagnosis())
    };
    let Outputs { field, section, predictions } = *outputs;
    let machine = (InstructionSet::Auto.checked()?, threads);
    let found = volume::step(
        &task,
        (&volume::Outputs { field, section, predictions }, &displace),
        index,
        machine,
        &mut arena,
    )?;
    let Some(Found { seen, peaks: [peak_current, poloidal_flux, toroidal_flux], gains }) = found
    else {
        return Ok(None);
    };
    let views: Vec<_, MAX_IMAGES> =
        request.radiographs.iter().map(|own| own.exposure.view.direction).collect();
    Ok(Some(Outcome {
        diagnosis: seen.verdict(),
        converged: seen.explains(),
        chi_squared: seen.chi_squared,
        gains,
        peak_current,
        poloidal_flux,
        toroidal_flux,
        next_view: next_view(&views, request.axis)?.0,
    }))
}

/// Fits the field. One that does not explain the images is still written, and the outcome says so.
pub fn run(
    request: &Request<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Outcome> {
    control.each_step(STEPS, |index| step(request, outputs, index, control.threads, workspace))
}
