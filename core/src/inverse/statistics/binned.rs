//! The images, on the pixels on which they are measured.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::exposure::Radiograph;
use crate::inverse::sight::{self, Sight};
use crate::numeric::{Precision, Scalar};
use crate::setup::{Beam, Setup};
use heapless::Vec;

/// The most images.
pub(crate) const MAX_IMAGES: usize = 4;
/// The fewest pixels along a side.
pub(crate) const MIN_SIDE: usize = 32;
/// Pixels are binned until there are at most so many.
const MOST_PIXELS: usize = 144 * 144;
/// A spectrum is held as so many energies of equal share.
pub(super) const ENERGIES: usize = 16;
/// The source's blur may have a standard deviation of this share of the shorter side.
const MOST_BLUR: f64 = 0.05;

/// One image. Lengths are in frames, from the centre of the first.
pub(super) struct Binned<'w> {
    pub frame: Frame,
    /// The image's own pixels along a side of one of these.
    pub factor: usize,
    pub pixel: [f32; 2],
    pub corner: [f32; 2],
    /// How far its particles are displaced, over the slowest image's.
    pub strengths: [f32; ENERGIES],
    /// The variance of the source's blur along x and y, in squared pixels.
    pub blur: [f32; 2],
    /// The mean counts in a pixel, and the image's value for a flux of 1.
    pub counts: f32,
    pub level: f64,
    /// The flux over its mean; 1 for a pixel that counts and 0 for one that does not; and any reference.
    pub flux: &'w [f32],
    pub live: &'w [f32],
    pub reference: Option<&'w [f32]>,
}

/// The images, and what turns their units into SI.
pub(super) struct Shot<'w> {
    pub images: Vec<Binned<'w>, MAX_IMAGES>,
    /// The metres in a frame, in the object plane.
    pub metres: f64,
    pub depth: f64,
    /// The slowest image's set-up.
    pub slowest: Setup,
}

fn factor(frame: Frame) -> usize {
    let shorter = frame.rows.min(frame.columns);
    let is_enough = |&factor: &usize| {
        (frame.rows / factor) * (frame.columns / factor) <= MOST_PIXELS
            || shorter / (factor + 1) < MIN_SIDE
    };
    (1..).find(is_enough).unwrap_or(1)
}

/// Each image's binned frame.
pub(super) fn frames(radiographs: &[Radiograph<'_>]) -> Result<Vec<Frame, MAX_IMAGES>> {
    let count = radiographs.len() as f64;
    check::within("the number of images", count, 1.0..=MAX_IMAGES as f64, "give from 1 to 4")?;
    let binned = |radiograph: &Radiograph<'_>| {
        let frame @ Frame { rows, columns } = radiograph.frame()?;
        let remedy = "statistics need at least 32 pixels along each side";
        ensure(rows.min(columns) >= MIN_SIDE, ErrorKind::TooFewPixels, "image", remedy)?;
        let remedy = "statistics take one side at most 8 times the other; crop it";
        ensure(frame.longest() <= 8 * rows.min(columns), ErrorKind::TooLarge, "image", remedy)?;
        let remedy = "statistics need whole images";
        ensure(radiograph.exposure.aperture.is_none(), ErrorKind::Unsupported, "aperture", remedy)?;
        radiographs[0].exposure.view.check_alike(&radiograph.exposure.view)?;
        Ok(Frame { rows: rows / factor(frame), columns: columns / factor(frame) })
    };
    radiographs.iter().map(binned).collect()
}

/// What [`Shot::load`] keeps, and what it needs besides.
pub(super) fn need(radiographs: &[Radiograph<'_>]) -> Result<(Need, Need)> {
    let each = |need: Need, frame: &Frame| need.reals(3, frame.pixels(), Precision::F32);
    Ok((frames(radiographs)?.iter().fold(Need::NONE, each), sight::need(radiographs)?))
}

/// How far a field of 1 T·m displaces, in metres in the object plane.
fn reach(setup: &Setup, energy: f64) -> f64 {
    setup.lever_arm() / Beam { energy, ..setup.beam }.rigidity()
}

/// Writes the mean of the values in each bin, or NaN where under half of them count.
fn bin(values: &[f32], (whole, factor): (Frame, usize), frame: Frame, means: &mut [f32]) {
    for ([row, column], mean) in frame.indices().zip(means) {
        let lines = values.chunks_exact(whole.columns).skip(row * factor).take(factor);
        let own = lines.flat_map(|line| &line[column * factor..][..factor]);
        let (sum, count) = own
            .filter(|value| !value.is_nan())
            .fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
        *mean = if 2 * count > factor * factor { sum / count as f32 } else { f32::NAN };
    }
}

/// The share of an image's apparent noise that its quietest patches have too. Folds look like noise, and
/// lie all over an image of strong turbulence, so they raise a gain that was judged from the image.
fn quiet_share(counts: &[f32], frame: Frame) -> f32 {
    const SIDE: usize = 8;
    const MOST: usize = 16;
    /// Noise alone leaves a tenth of such patches under this share of its variance.
    const TENTH: f32 = 0.58;
    let patches =
        Frame { rows: (frame.rows / SIDE).min(MOST), columns: (frame.columns / SIDE).min(MOST) };
    let share = |[row, column]: [usize; 2]| {
        let corner = row * frame.rows / patches.rows * frame.columns
            + column * frame.columns / patches.columns;
        let [mut squares, mut sum] = [0.0; 2];
        for [up, across] in (Frame { rows: SIDE / 2, columns: SIDE / 2 }).indices() {
            let at = corner + 2 * (up * frame.columns + across);
            let [a, b, c, d] =
                [0, 1, frame.columns, frame.columns + 1].map(|step| counts[at + step]);
            squares += (a - b - c + d).squared();
            sum += a + b + c + d;
        }
        (!sum.is_nan() && sum > 0.0).then(|| squares / sum)
    };
    let mut shares: Vec<f32, { MOST * MOST }> = patches.indices().filter_map(share).collect();
    shares.sort_unstable_by(f32::total_cmp);
    shares.get(shares.len() / 10).map_or(1.0, |share| (share / TENTH).clamp(1e-3, 1.0))
}

impl<'w> Binned<'w> {
    fn new(
        sight: &Sight<'_>,
        frame: Frame,
        (shot, first): (&Shot<'_>, Option<(&Sight<'_>, Frame)>),
        [flux, live, reference]: [&'w mut [f32]; 3],
    ) -> Result<Self> {
        // The corner of an image's own pixels, and the size of its binned frame, in frames.
        let lie = |sight: &Sight<'_>, frame: Frame| {
            let whole = sight.record.frame();
            let corner = sight.aim([whole.columns, whole.rows].map(|side| -0.5 * side as f32));
            let pixel = sight.setup().object_pixel().map(|side| side * factor(whole) as f64);
            [corner, [pixel[0] * frame.columns as f64, pixel[1] * frame.rows as f64]]
                .map(|lengths| lengths.map(|length| length / shot.metres))
        };
        let [own_corner, size] = lie(sight, frame);
        let [first_corner, first_size] =
            first.map_or([own_corner, size], |(one, its)| lie(one, its));
        let corner =
            [0, 1].map(|axis| own_corner[axis] - first_corner[axis] - 0.5 * first_size[axis]);
        let pixel = [size[0] / frame.columns as f64, size[1] / frame.rows as f64];
        let remedy = "statistics need images of one region; crop them alike";
        let is_alike = (0..2).all(|axis| {
            let ends = [corner[axis], corner[axis] + size[axis]];
            ends.iter().all(|end| (0.3..0.7).contains(&(end.abs() / first_size[axis])))
                && ends[0] * ends[1] < 0.0
        });
        ensure(is_alike, ErrorKind::ShapeMismatch, "image", remedy)?;

        let whole = sight.record.frame();
        let factor = factor(whole);
        bin(sight.counts, (whole, factor), frame, flux);
        for (flux, live) in flux.iter_mut().zip(&mut *live) {
            *live = if flux.is_nan() { 0.0 } else { 1.0 };
            *flux = if flux.is_nan() { 0.0 } else { *flux };
        }
        let counted: f32 = live.iter().sum();
        let mean = flux.iter().sum::<f32>() / counted.max(1.0);
        let remedy = "statistics need counts in at least half of its frame";
        let is_seen = 2.0 * counted >= live.len() as f32 && mean > 0.0;
        ensure(is_seen, ErrorKind::TooFewPixels, "image", remedy)?;
        flux.iter_mut().for_each(|value| *value /= mean);
        let has_reference = sight.record.has_reference != 0;
        if has_reference {
            bin(sight.reference, (whole, factor), frame, reference);
        }

        let setup = sight.setup();
        let sigma = sight.record.source.binned(factor).sigma();
        let remedy = "its blur is over a twentieth of the frame, and leaves nothing to measure";
        let is_sharp = sigma <= MOST_BLUR * frame.rows.min(frame.columns) as f64;
        ensure(is_sharp, ErrorKind::BadValue, "source", remedy)?;
        let strength = |index: usize| {
            let share = (index as f64 + 0.5) / ENERGIES as f64;
            let energy = sight.beam.lines.map_or(setup.beam.energy, |lines| lines.quantile(share));
            (reach(setup, energy) / reach(&shot.slowest, shot.slowest.beam.energy)) as f32
        };
        Ok(Self {
            frame,
            factor,
            pixel: pixel.map(|side| side as f32),
            corner: corner.map(|place| place as f32),
            strengths: core::array::from_fn(strength),
            blur: [sigma, sigma / setup.aspect()].map(|sigma| sigma.squared() as f32),
            counts: mean * (factor * factor) as f32,
            level: f64::from(mean) * sight.record.gain,
            flux,
            live,
            reference: has_reference.then_some(reference),
        })
    }

    /// The frame's width and height.
    pub fn size(&self) -> [f32; 2] {
        [self.pixel[0] * self.frame.columns as f32, self.pixel[1] * self.frame.rows as f32]
    }

    /// Whether another's pixels show the same places, to within one.
    pub fn lies_on(&self, other: &Self) -> bool {
        let is_near = |axis: usize| {
            let shift = self.corner[axis] - other.corner[axis];
            shift.abs().max((shift + self.size()[axis] - other.size()[axis]).abs())
                < self.pixel[axis]
        };
        self.frame == other.frame && is_near(0) && is_near(1)
    }
}

impl<'w> Shot<'w> {
    pub fn load(radiographs: &[Radiograph<'_>], arena: &mut Arena<'w>) -> Result<Self> {
        let frames = frames(radiographs)?;
        let arrays: Vec<_, MAX_IMAGES> =
            frames.iter().map(|frame| arena.several(frame.pixels())).collect();
        let mut scratch = arena.lend();
        let sights = sight::load(radiographs, &mut scratch)?;
        let [width, height] = sights[0].setup().object_pixel();
        let area = width * height * frames[0].pixels() as f64;
        let reach = |setup: &Setup| reach(setup, setup.beam.energy).abs();
        let slower =
            |one: Setup, other: Setup| if reach(&other) > reach(&one) { other } else { one };
        let mut shot = Self {
            images: Vec::new(),
            metres: libm::sqrt(area) * factor(sights[0].record.frame()) as f64,
            depth: sights[0].setup().depth,
            slowest: sights.iter().map(|sight| *sight.setup()).fold(*sights[0].setup(), slower),
        };
        for (index, arrays) in arrays.into_iter().enumerate() {
            let first = (index > 0).then_some((&sights[0], frames[0]));
            let sight = &sights[index];
            let mut image = Binned::new(sight, frames[index], (&shot, first), arrays)?;
            if radiographs[index].gain == 0.0 && sight.record.gain != 1.0 {
                image.counts /= quiet_share(sight.counts, sight.record.frame());
            }
            shot.images.extend([image]);
        }
        Ok(shot)
    }

    /// The least displacement of any image, over the greatest.
    pub fn spread(&self) -> f32 {
        let mean = |image: &Binned<'_>| image.strengths.iter().sum::<f32>().abs() / ENERGIES as f32;
        self.images.iter().map(mean).fold(1.0, f32::min)
    }
}
