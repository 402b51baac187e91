//! The diffusive regime: the width by which a field blurs a pinhole, an edge or a mesh.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::diagnose::{self, Noise};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::filter::counts::{load_filled, rescale};
use crate::filter::kernel::Kernel;
use crate::numeric::fft::{Direction, Plane, plane_need};
use crate::numeric::minimise::minimise;
use crate::numeric::{InstructionSet, Precision, Scalar};
use crate::reconstruct::Images;
use crate::setup::{Aperture, ApertureShape, Setup, Source};
use core::f64::consts::PI;
use libm::{exp, log, sqrt};

/// Samples along each side of a pixel that the aperture's rim crosses.
const SAMPLES: usize = 8;
/// The rounds in which the aperture is moved.
const ROUNDS: u32 = 4;
/// A fit is poor once it misses this share of the contrast, besides the noise. A random field's
/// own speckle leaves up to about a fifth.
const POOR: f64 = 0.3;
/// A pinhole's stated size is wrong if the best one changes the width by this share.
const WRONG_SIZE: f64 = 0.1;

/// What cast the shadow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The aperture. Its centre and angle are only first guesses. If absent, the images' reference is taken
    /// as the shadow with no field, of an aperture that stands before the object.
    pub aperture: Option<Aperture>,
    /// The source, whose blur is not put down to the field. A reference already holds it.
    pub source: Source,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
}

impl Options {
    /// No aperture and a point source.
    pub const DEFAULT: Self =
        Self { aperture: None, source: Source::Point, instruction_set: InstructionSet::Auto };
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The result of [`fit`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// δ of the kernel exp(−r²/δ²) on the detector, in metres.
    pub width: f64,
    /// δθ, in radians.
    pub rms_angle: f64,
    /// D_w = v³ B_rms² l_B / 4R², in m²/s³.
    pub diffusion_coefficient: f64,
    /// B_rms² l_B, in T²·m.
    pub b_squared_length: f64,
    /// The aperture's fitted centre, in metres.
    pub centre: [f64; 2],
    /// The rms of what the fit leaves, over the rms contrast of the image.
    pub misfit: f64,
    /// Whether δ is over half a pixel and under half of the frame. If not, it is only a limit.
    pub resolved: bool,
    /// The aperture's fitted angle, in radians.
    pub angle: f64,
    /// The misfit that noise does not explain.
    pub excess_misfit: f64,
    /// Whether the shadow is not the one described, so that δ means little.
    pub poor_fit: bool,
    /// The radius of a pinhole that fits clearly better and gives another δ, in metres; else 0.
    pub better_radius: f64,
}

const fn need(frame: Frame) -> Need {
    plane_need(frame, Precision::F64).reals(4, frame.pixels(), Precision::F64)
}

/// The bytes of workspace for an image of `rows` by `columns`.
pub fn workspace_size(rows: usize, columns: usize) -> Result<usize> {
    need(Frame::new("image", rows, columns)?).bytes()
}

/// Draws the share of each pixel that the aperture lights, when it is enlarged `zoom` times.
fn shadow(setup: &Setup, frame: Frame, aperture: Aperture, zoom: f64, image: &mut [f64]) {
    let (opening, [width, height]) = (aperture.opening(), setup.pixel().map(|size| size / zoom));
    for (value, [row, column]) in image.iter_mut().zip(frame.indices()) {
        let (left, bottom) =
            (column as f64 - 0.5 * frame.columns as f64, row as f64 - 0.5 * frame.rows as f64);
        let lit = |side: usize, offset: f64, step: f64| {
            let points = (Frame { rows: side, columns: side })
                .indices()
                .map(|index| index.map(|i| offset + i as f64 * step));
            let count = points
                .filter(|[y, x]| opening.admits([(left + x) * width, (bottom + y) * height]))
                .count();
            count as f64 / (side * side) as f64
        };
        let rough = lit(3, 0.0, 0.5);
        *value = if rough == 0.0 || rough == 1.0 {
            rough
        } else {
            lit(SAMPLES, 0.5 / SAMPLES as f64, 1.0 / SAMPLES as f64)
        };
    }
}

/// Fits the blurred shadow, on any background, to the image. The set-up must have a depth.
pub fn fit(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    setup.validate()?;
    check::depth(setup.depth)?;
    options.source.validate()?;
    let (_, frame) = images.image.image("image")?;
    ensure(
        frame.longest() >= 8,
        ErrorKind::TooFewPixels,
        "image",
        "a fit needs at least 8 pixels across",
    )?;
    let mut arena = Arena::new(workspace, need(frame))?;
    let mut plane = Plane::<f64>::new(frame, options.instruction_set.checked()?, &mut arena);
    let [seen, sharp, factors, source] = arena.several::<f64, 4>(frame.pixels());
    let mean = load_filled(
        "image",
        images.image,
        images.mask,
        frame,
        seen,
        [&mut *factors, &mut *source],
    )?;
    let (mut aperture, mut lever, mut blur) =
        (options.aperture, setup.detector_distance, Kernel::default());
    let mut enlargement = 1.0;
    if let Some(aperture) = aperture {
        let depth = aperture.depth(setup)?;
        let projection = setup.source_projection(depth);
        let remedy = "put the aperture between the source and the detector";
        ensure(projection > 1e-3, ErrorKind::BadValue, "aperture distance", remedy)?;
        enlargement = setup.enlargement(depth);
        // Behind the object, an aperture sees the scattered beam as a source of size r_i δθ.
        lever = lever.min(setup.source_lever() * projection);
        blur = Kernel::projected(setup, options.source, projection);
    } else {
        let absent = Error::new(
            ErrorKind::NullPointer,
            "aperture",
            "give the aperture, or its image with no field as the reference",
        );
        load_filled(
            "reference",
            images.reference.ok_or(absent)?,
            None,
            frame,
            sharp,
            [&mut *factors, &mut *source],
        )?;
    }
    blur.transfer(frame, source);

    // The transform is made orthonormal, and the constant mode takes any background with it.
    let mut transform = |values: &mut [f64]| {
        plane.cosine(values, Direction::Forward);
        rescale(&mut values[..frame.columns], sqrt(0.5));
        values.iter_mut().step_by(frame.columns).for_each(|value| *value *= sqrt(0.5));
        values[0] = 0.0;
    };
    transform(seen);
    let total: f64 = seen.iter().map(|mode| mode * mode).sum();
    let mut misfit = |aperture: Option<Aperture>, width: f64, fresh: bool| {
        if fresh {
            aperture.inspect(|&aperture| shadow(setup, frame, aperture, enlargement, sharp));
            transform(sharp);
        }
        Kernel::default().widened(setup, width).transfer(frame, factors);
        let (mut shared, mut own) = (0.0, 0.0);
        for at in 0..seen.len() {
            let model = sharp[at] * factors[at] * source[at];
            (shared, own) = (shared + model * seen[at], own + model * model);
        }
        if own > 1e-12 && shared > 0.0 { 1.0 - shared * shared / (own * total) } else { 1.0 }
    };
    let [wide, tall] = setup.pixel();
    let (pixel, side) =
        (wide.min(tall), (wide * frame.columns as f64).max(tall * frame.rows as f64));
    let widths = [log(0.05 * pixel), log(side)];
    let mut width = 0.0;
    for round in 0..=ROUNDS {
        if let Some(aperture) = aperture.as_mut().filter(|aperture| {
            round < ROUNDS && !matches!(aperture.shape, ApertureShape::Pinhole { .. })
        }) {
            // A mesh repeats itself after a quarter turn. The first search covers every angle.
            let span = if aperture.shape == ApertureShape::Edge { PI } else { 0.25 * PI };
            let (start, reach) = (*aperture, span / f64::from(1 << (2 * round)));
            let blurred = if round == 0 { 0.02 * side } else { width };
            for fraction in [1.0, 0.125].into_iter().take(if round == 0 { 2 } else { 1 }) {
                let start = Aperture { angle: aperture.angle, ..start };
                aperture.angle += minimise([-reach * fraction, reach * fraction], 8, |turn| {
                    misfit(Some(Aperture { angle: start.angle + turn, ..start }), blurred, true)
                        + 1e-6 * turn * turn
                });
            }
        }
        misfit(aperture, pixel, round == 0 || aperture.is_some());
        width = exp(minimise(widths, 24, |ln_width| misfit(aperture, exp(ln_width), false)));
        let Some(aperture) = aperture.as_mut().filter(|_| round < ROUNDS) else { break };
        let reach = width.max(2.0 * pixel) / enlargement / f64::from(1 << round);
        for axis in 0..2 {
            let start = *aperture;
            // The slight pull keeps the centre still along an edge, where any value fits.
            aperture.centre[axis] += minimise([-reach, reach], 5, |shift| {
                let mut moved = start;
                moved.centre[axis] += shift;
                misfit(Some(moved), width, true) + 1e-9 * (shift / reach).squared()
            });
        }
    }
    let left = misfit(aperture, width, false);
    // The transform has multiplied each pixel's variance by four times the square of their number.
    let gain =
        Noise::measure(&diagnose::Options::DEFAULT, &Images { reference: None, ..*images }, frame)
            .gain;
    let noise = (4.0 * gain / mean * (frame.pixels() as f64).squared() / total).min(left);
    let mut better_radius = 0.0;
    if let Some(pinhole @ Aperture { shape: ApertureShape::Pinhole { radius }, .. }) = aperture {
        let mut refit = |ln_size: f64| {
            let resized = Some(Aperture {
                shape: ApertureShape::Pinhole { radius: radius * exp(ln_size) },
                ..pinhole
            });
            misfit(resized, pixel, true);
            let ln_width = minimise(widths, 10, |ln_width| misfit(resized, exp(ln_width), false));
            (misfit(resized, exp(ln_width), false), exp(ln_width))
        };
        let ln_size = minimise([-1.2, 1.2], 8, |ln_size| refit(ln_size).0);
        let (least, other) = refit(ln_size);
        let is_clear = left - least > 0.5 * (left - noise)
            && left - least > 25.0 * left / frame.pixels() as f64;
        better_radius = if is_clear && (other / width - 1.0).abs() > WRONG_SIZE {
            radius * exp(ln_size)
        } else {
            0.0
        };
    }
    ensure(
        left < 0.9,
        ErrorKind::BadValue,
        "aperture",
        "the image shows no such shadow; check its size, distance and angle",
    )?;

    let (rms_angle, rigidity) = (width / lever, setup.beam.rigidity());
    let b_squared_length = (rms_angle * rigidity).squared() / setup.depth;
    Ok(Report {
        width,
        rms_angle,
        diffusion_coefficient: libm::pow(setup.beam.speed(), 3.0) * b_squared_length
            / (4.0 * rigidity * rigidity),
        b_squared_length,
        centre: aperture.map_or([0.0; 2], |aperture| aperture.centre),
        misfit: sqrt(left.max(0.0)),
        resolved: (0.5 * pixel..0.5 * side).contains(&width),
        angle: aperture.map_or(0.0, |aperture| aperture.angle),
        excess_misfit: sqrt((left - noise).max(0.0)),
        poor_fit: left - noise > POOR * POOR || better_radius > 0.0,
        better_radius,
    })
}
