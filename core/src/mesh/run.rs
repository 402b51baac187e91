//! From an image of a mesh to a judged field.

use super::beamlet::{Pair, Picture};
use super::follow::{self, Net};
use super::lattice::{self, FINEST};
use super::matching::Match;
use super::options::{Options, Outputs, Report};
use super::outcome::Measured;
use super::surface::{BEYOND, Knot, Surface};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::filter::counts::{load_counts, rescale};
use crate::numeric::{InstructionSet, Precision, Scalar};
use crate::setup::rays::Rays;
use crate::setup::{Images, Setup};
use bytemuck::Zeroable;

const FEWEST_BEAMLETS: usize = 12;
/// The share by which a stated pitch may differ from the reference's.
const PITCH_ERROR: f32 = 0.03;
/// A mesh has a rim if the frame has room for this share more of its holes.
const RIM: f32 = 0.03;

const NO_MESH: Error = Error::new(
    ErrorKind::BadValue,
    "image",
    "no mesh was found in it: its pitch must be 3.5 pixels or more, with at least 4 by 4 clear beamlets",
);

fn need(frame: Frame) -> Need {
    let side = follow::side(frame, FINEST);
    let nets = follow::need(side).and(follow::need(side)).block(side * side, size_of::<Knot>());
    Need::NONE.reals(2, frame.pixels(), Precision::F32).and(nets.or(lattice::need(frame)))
}

/// The bytes of workspace for an image of `rows` by `columns`.
pub fn workspace_size(rows: usize, columns: usize) -> Result<usize> {
    need(Frame::new("image", rows, columns)?).bytes()
}

/// The most rows that the table of beamlets can need.
pub fn most_beamlets(rows: usize, columns: usize) -> usize {
    (rows.saturating_mul(columns) as f32 / FINEST.squared()) as usize + rows + columns
}

/// Loads an image with a mean of 1, and returns its mean.
fn load(
    name: &'static str,
    image: Array<'_>,
    mask: Option<Array<'_>>,
    frame: Frame,
    values: &mut [f32],
) -> Result<f32> {
    let mean = load_counts(name, image, mask, frame, values)?.mean;
    rescale(values, 1.0 / mean);
    Ok(mean)
}

/// Marks the sites outside the mesh, if its reference shows that it ends within the frame.
fn mark_rim(net: &Net<'_>, matched: &Match<'_, '_>, frame: Frame, knots: &mut [Knot]) -> bool {
    let is_outside = |index| net.found(index, [0, 0]).is_none() && !net.frames(index);
    let margin = 1.5 * Scalar::sqrt(matched.lattice.area());
    let is_lacking = |&index: &[usize; 2]| {
        let ([x, y], _, is_listed) = matched.hole(index);
        let room = (frame.columns as f32 - x).min(frame.rows as f32 - y);
        is_listed == Some(false) && x.min(y).min(room) > margin && is_outside(index)
    };
    let has_rim = net.indices().filter(is_lacking).count() as f32 > RIM * net.count() as f32;
    for (knot, index) in knots.iter_mut().zip(net.indices()) {
        if has_rim && matched.hole(index).2 == Some(false) && is_outside(index) {
            knot.support = BEYOND;
        }
    }
    has_rim
}

/// Finds the beamlets, matches them to the unshifted mesh, and gives the field. The reference is a
/// shot with no field or an x-ray image, on the same pixels. Without one, the options need the pitch.
pub fn run(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    setup.validate()?;
    options.validate()?;
    let frame = images.image.image("image")?.1;
    images.check(frame)?;
    ensure(
        images.reference.is_some() || options.pitch > 0.0,
        ErrorKind::NullPointer,
        "reference",
        "give an image of the unshifted mesh, or its pitch",
    )?;
    let remedy =
        "a mesh measures the deflection itself, so it takes no edge deflection or warm start";
    ensure(
        images.edge_deflection.is_none() && images.warm_start.is_none(),
        ErrorKind::Unsupported,
        "images",
        remedy,
    )?;
    ensure(
        frame.rows.min(frame.columns) >= 16,
        ErrorKind::TooFewPixels,
        "image",
        "a mesh needs at least 16 pixels along each side",
    )?;
    let (mut arena, isa) = (Arena::new(workspace, need(frame))?, InstructionSet::Auto.checked()?);
    let [seen, plain] = arena.several::<f32, 2>(frame.pixels());
    let mean = load("image", images.image, images.mask, frame, seen)?;
    let has_reference = images
        .reference
        .map(|reference| load("reference", reference, None, frame, plain))
        .transpose()?
        .is_some();
    let [seen, plain] = [&*seen, &*plain].map(|values| Picture { frame, values });
    let (pitch, aspect) = ((options.pitch / setup.pixel_width) as f32, setup.aspect() as f32);

    let (first, lacking) =
        if has_reference { (plain, NO_MESH.about("reference")) } else { (seen, NO_MESH) };
    let steps = lattice::steps(
        first,
        if has_reference { 0.0 } else { pitch / Scalar::sqrt(aspect) },
        isa,
        &mut arena.lend(),
    )
    .ok_or(lacking)?;
    let side = follow::side(
        frame,
        steps
            .map(|[x, y]| 0.85 * libm::hypotf(x, y))
            .into_iter()
            .fold(f32::MAX, f32::min)
            .max(FINEST),
    );
    let mut follow = |picture| {
        Net::follow(picture, lattice::quietest(picture, steps)?, side, &mut arena)
            .filter(|net| net.count() >= FEWEST_BEAMLETS)
    };
    let holes = has_reference.then(|| follow(plain).ok_or(lacking)).transpose()?;
    let net = follow(seen).ok_or(NO_MESH)?;
    // Noise alone can pass for a few faint beamlets.
    let scatter = net.scatter();
    ensure(
        scatter * net.sites.iter().map(|site| site.variance).sum::<f32>()
            < 0.005 * net.plain.area() * net.count() as f32,
        NO_MESH.kind(),
        "image",
        "no mesh was found in it above the noise",
    )?;
    let known = options.beamlet.map(|places| {
        places.map(|place| {
            [0, 1].map(|axis| {
                (place[axis] / setup.pixel()[axis] + 0.5 * (frame.shape()[1 - axis] - 1) as f64)
                    as f32
            })
        })
    });
    let matched = match &holes {
        Some(holes) => Match::with_reference(&net, holes, known)?,
        None => Match::with_pitch(&net, pitch, aspect, known)?,
    };
    let found = Scalar::sqrt(matched.lattice.area() * aspect);
    if pitch > 0.0 && (pitch / found - 1.0).abs() > PITCH_ERROR {
        let error = Error::new(
            ErrorKind::BadValue,
            "the reference's pitch on the detector, in metres,",
            "that is not the pitch that was stated",
        );
        return Err(error.with_value(f64::from(found) * setup.pixel_width));
    }
    let mut surface = Surface { side, knots: arena.take(side * side), lattice: matched.lattice };
    for (knot, index) in surface.knots.iter_mut().zip(net.indices()) {
        let shift = |centre: Pair| [0, 1].map(|axis| centre[axis] - matched.hole(index).0[axis]);
        *knot = net
            .found(index, [0, 0])
            .map_or(Knot::zeroed(), |site| Knot { shift: shift(site.centre), support: 1.0 });
    }
    surface.fill();
    let has_rim = mark_rim(&net, &matched, frame, surface.knots);
    let scatter = if options.gain > 0.0 { options.gain as f32 / mean } else { scatter };
    let measured = Measured {
        frame,
        net: &net,
        matched: &matched,
        surface: &surface,
        scatter,
        rays: Rays::new(setup, frame, options.electric),
        is_electric: options.electric,
        has_rim,
        is_paraxial: options.paraxial,
    };
    let report = measured.report(setup);
    let remedy = "with that match, the beamlets would have come from beyond the image; give its place with no field, and then in the image";
    ensure(report.matched >= FEWEST_BEAMLETS / 2, ErrorKind::BadValue, "beamlet", remedy)?;
    measured.write(setup, outputs).map(|()| report)
}
