//! The magnetic-energy spectrum S(k), with ∫S dk = B_rms², and k in the object plane.

pub(crate) mod bins;
pub(super) mod data;
mod delta;
pub(crate) mod directions;
pub(crate) mod measure;
pub(crate) mod modes;
mod options;
mod volume;

pub use directions::{Anisotropy, Symmetry};
pub use options::{COLUMNS, MAX_BINS, MIN_SIDE, Method, Options, Outputs, Summary, Window};

pub(crate) use options::Patch;

use super::counts::Counts;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::error::{Result, check};
use crate::field::{self, Lattice};
use crate::filter::counts::{largest, rescale};
use crate::numeric::{Real, with_precision};
use crate::reconstruct::Images;
use crate::setup::Setup;
use data::Data;
use directions::Asked;
use modes::{Filters, Origin};

pub(crate) const fn need(patch: Patch, options: &Options) -> Need {
    measure::need(patch.frame, options).reals(4, patch.whole.pixels(), options.precision)
}

/// The same, where the field's directions are surveyed too.
pub(crate) const fn surveying_need(patch: Patch, options: &Options) -> Need {
    let surveying = directions::need(patch.frame, options.precision);
    need(patch, options).or(surveying.reals(4, patch.whole.pixels(), options.precision))
}

/// The bytes of workspace for the spectrum of an image of `rows` by `columns`, and for
/// [`assess`](super::assess). It can size a static buffer.
pub const fn workspace_size(rows: usize, columns: usize, options: &Options) -> Result<usize> {
    let frame = match Frame::new("image", rows, columns) {
        Ok(frame) => frame,
        Err(error) => return Err(error),
    };
    match options.patch(frame) {
        Ok(patch) => need(patch, options).bytes(),
        Err(error) => Err(error),
    }
}

/// The bytes of workspace for [`from_field`] on a grid of `shape`, `[z, y, x]`.
pub fn field_workspace_size([nz, ny, nx]: [usize; 3], options: &Options) -> Result<usize> {
    volume::need(field::check_nodes("shape", [nx, ny, nz])?, options).bytes()
}

/// Checks what every route on images shares.
#[inline(never)]
pub(crate) fn prepare(
    setup: &Setup,
    options: &Options,
    frame: Frame,
    outputs: &Outputs<'_>,
) -> Result<Patch> {
    setup.validate()?;
    check::depth(setup.depth)?;
    options.validate()?;
    outputs.check(options)?;
    options.patch(frame)
}

/// Scales `values`, in pixel widths or as a contrast, so that they and their noise are of order 1.
pub(crate) fn normalise<T: Real>(values: &mut [&mut [T]; 2], frame: Frame, variance: f64) -> f64 {
    let peak = largest(&values[0][..frame.pixels()]).max(largest(&values[1][..frame.pixels()]));
    let scale = peak.double().max(libm::sqrt(variance)).max(1e-20);
    values.iter_mut().for_each(|values| rescale(&mut values[..frame.pixels()], T::of(1.0 / scale)));
    scale
}

fn finish<T: Real>(
    mut data: Data<'_, T>,
    setup: &Setup,
    options: &Options,
    outputs: &Outputs<'_>,
    arena: &mut Arena<'_>,
) -> Result<Summary> {
    let measured = data.measure(setup, options, arena)?;
    measured.bins.fits(outputs, &measured.units)?;
    measured.bins.write(outputs, &measured.units);
    Ok(measured.summary(setup, options))
}

/// The spectrum from a deflection, in radians on the object's grid, that is taken as exact:
/// S = 2k E_P/πl_z. Non-zero pixels of `mask` are left out. For a reconstructed deflection use
/// [`assess`](super::assess), which knows of the noise and of the grid's smoothing.
pub fn from_deflection(
    setup: &Setup,
    options: &Options,
    deflection: [Array<'_>; 2],
    mask: Option<Array<'_>>,
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Summary> {
    Ok(from_exact(setup, options, (deflection, mask), (outputs, None), workspace)?.0)
}

/// [`from_deflection`], with the field's directions if they are asked for.
pub(crate) fn from_exact(
    setup: &Setup,
    options: &Options,
    (deflection, mask): ([Array<'_>; 2], Option<Array<'_>>),
    (outputs, asked): (&Outputs<'_>, Option<Asked<'_>>),
    workspace: &mut [u8],
) -> Result<(Summary, Option<Anisotropy>)> {
    with_precision!(options.precision, T => {
        let (deflection, frame) = Array::pair::<T>(deflection)?;
        let patch = prepare(setup, options, frame, outputs)?;
        let need = if asked.is_some() { surveying_need(patch, options) } else { need(patch, options) };
        let mut arena = Arena::new(workspace, need)?;
        let [x, y, weights] = arena.several::<T, 3>(frame.pixels());
        weights.fill(0.0);
        if let Some(mask) = mask {
            mask.shaped("mask", &frame.shape())?.reader(1.0).all(weights);
        }
        weights.iter_mut().for_each(|weight| *weight = if *weight == 0.0 { 1.0 } else { 0.0 });
        patch.crop(weights);
        let mut values = [x, y];
        for (values, component) in values.iter_mut().zip(deflection) {
            component.reader(1.0 / setup.pixel_angle()[0]).all(values);
            patch.crop(values);
        }
        let scale = normalise(&mut values, patch.frame, 0.0);
        let (origin, filters) = (Origin::Exact, Filters::NONE);
        let data = Data { frame: patch.frame, values, weights, scale, variance: 0.0, contrast: 0.0, origin, closed: false, filters };
        let isa = options.instruction_set.checked()?;
        let survey = asked.map(|asked| data.survey(setup, asked, false, isa, &mut arena));
        let summary = finish(data, setup, options, outputs, &mut arena)?;
        Ok((summary, survey.map(|survey| survey.anisotropy(setup, 0.0))))
    })
}

/// The spectrum straight from the image, valid in the linear regime: E_P = R² E_η/(Lk)².
pub fn from_flux(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Summary> {
    let patch = prepare(setup, options, images.image.image("image")?.1, outputs)?;
    let mut arena = Arena::new(workspace, need(patch, options))?;
    with_precision!(options.precision, T => {
        let [contrast, zeros, weights, spare] = arena.several::<T, 4>(patch.whole.pixels());
        let counts = Counts::load(images, options, patch, [&mut *contrast, &mut *zeros, &mut *weights, spare])?;
        zeros.fill(0.0);
        let (mut values, variance) = ([contrast, zeros], counts.variance);
        let scale = normalise(&mut values, patch.frame, variance);
        let (origin, filters) = (Origin::Flux, Filters::NONE);
        let data = Data { frame: patch.frame, values, weights, scale, variance, contrast: counts.contrast, origin, closed: false, filters };
        let mut summary = finish(data, setup, options, outputs, &mut arena)?;
        summary.caveats = summary.caveats | counts.caveats | crate::Caveats::LINEAR_INVALID.when(!counts.is_linear());
        Ok(summary)
    })
}

/// The spectrum of a periodic field on nodes that span a box of `size` metres along x, y and z.
/// Each component is `[z][y][x]`, in tesla. The mean field is left out, and so are the summary's
/// entries that need a beam.
pub fn from_field(
    options: &Options,
    size: [f64; 3],
    field: [Array<'_>; 3],
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Summary> {
    options.validate()?;
    let lattice = Lattice::spanning(field::volume("field", &field[0])?, size)?;
    for component in field {
        component.shaped("a component of the field", field[0].shape())?;
    }
    outputs.check(options)?;
    let mut arena = Arena::new(workspace, volume::need(lattice.nodes, options))?;
    with_precision!(options.precision, T => volume::measure::<T>(options, lattice, field, outputs, &mut arena))
}
