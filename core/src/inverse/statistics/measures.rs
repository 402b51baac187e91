//! The few numbers that stand for an image.
//!
//! Squares of 2, 4, 8, 16 and 32 pixels are each split into quarters, and the differences between
//! those are the image's contrast in that *band*.

use super::binned::Binned;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::math::ln_of;
use crate::numeric::{Precision, Scalar};

/// The rings in which the mean flux is measured. Each is a fifth of the way to the edge wide, and
/// the last holds the corners.
pub(crate) const RINGS: usize = 6;
pub(crate) const BANDS: usize = 5;
/// The zones in which contrast is measured, from the middle to the corners. Under an envelope the
/// outer ones have a weak field, which shows its strength even where the middle is washed out.
pub(crate) const ZONES: usize = 5;
const ZONE_RADII: [f32; ZONES - 1] = [0.4, 0.75, 1.0, 1.15];
/// The measures of each image.
pub(crate) const COUNT: usize = size_of::<Measures>() / size_of::<f32>();
/// Keeps the logarithm of an emptied ring in bounds.
const LEAST_FLUX: f32 = 0.03;
/// The same for a squared contrast.
const LEAST_POWER: f32 = 1e-7;

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Measures {
    /// The logarithm of the flux in each ring, over the image's mean.
    pub rings: [f32; RINGS],
    /// The logarithm of the rms contrast, finest band first; 0 where no square of that size lies in the zone.
    pub contrasts: [[f32; BANDS]; ZONES],
    /// In the second and third bands: how bright the flux is where it varies, and how uneven that variance is.
    pub brightness: [f32; 2],
    pub intermittency: [f32; 2],
    /// By how much the variation prefers x to y, and one diagonal to the other.
    pub direction: [f32; 2],
    /// The correlation with the image before, in each band.
    pub likeness: [f32; BANDS],
}

pub(super) type Powers = [f32; BANDS];

/// Sums over the squares of one band.
#[derive(Clone, Copy, Default)]
struct Band {
    /// The flux and the pixels that count, in each ring.
    rings: [[f32; 2]; RINGS],
    squares: [f32; ZONES],
    power: [f32; ZONES],
    /// The power times the flux, times itself, and by direction.
    lit: f32,
    squared: f32,
    direction: [f32; 2],
}

impl Band {
    fn total(&self) -> f32 {
        self.power.iter().sum::<f32>().max(LEAST_POWER * self.count())
    }

    fn count(&self) -> f32 {
        self.squares.iter().sum::<f32>().max(1.0)
    }
}

/// What [`Measures::new`] and [`likeness`] take.
pub(super) const fn need(frame: Frame) -> Need {
    Need::NONE.reals(3, frame.pixels(), Precision::F32)
}

/// The squared distance of a cell's middle from the frame's, where 1 reaches its edge.
fn distance(frame: Frame, side: usize, [row, column]: [usize; 2]) -> f32 {
    let offset = |index: usize, count: usize| {
        ((2 * index + 1) * side) as i32 as f32 * (1.0 / count as f32) - 1.0
    };
    offset(row, frame.rows).squared() + offset(column, frame.columns).squared()
}

/// The products of two images' contrasts. A pixel counts by its share in `live`.
fn bands(frame: Frame, given: [&[f32]; 2], live: &[f32], arena: &mut Arena<'_>) -> [Band; BANDS] {
    let mut arena = arena.lend();
    let [first, second, weights] = [given[0], given[1], live].map(|values| {
        let copy = arena.take::<f32>(values.len());
        copy.copy_from_slice(values);
        copy
    });
    let mut bands = [Band::default(); BANDS];
    let mut cells = frame;
    for (level, band) in bands.iter_mut().enumerate() {
        let squares = Frame { rows: cells.rows / 2, columns: cells.columns / 2 };
        for (to, index @ [row, column]) in squares.indices().enumerate() {
            let at = 2 * (row * cells.columns + column);
            let quarters = |values: &[f32]| {
                [
                    values[at],
                    values[at + 1],
                    values[at + cells.columns],
                    values[at + cells.columns + 1],
                ]
            };
            let shares = quarters(weights);
            let weight: f32 = shares.iter().sum();
            weights[to] = 0.25 * weight;
            let [one, other] = [&mut *first, &mut *second].map(|values| {
                let own @ [a, b, c, d] = quarters(values);
                let sum: f32 = own.iter().zip(shares).map(|(value, share)| value * share).sum();
                values[to] = sum / weight.max(1e-9);
                [b - a + d - c, c - a + d - b, a - b - c + d].map(|difference| 0.25 * difference)
            });
            let distance = distance(frame, 2 << level, index);
            let ring = (distance.sqrt() * (RINGS - 1) as f32).truncated() as usize;
            let [flux, pixels] = &mut band.rings[ring.min(RINGS - 1)];
            *flux += weight * 0.5 * (first[to] + second[to]);
            *pixels += weight;
            if shares.iter().all(|&share| share > 0.4) {
                let [x, y, twist] = [0, 1, 2].map(|part| one[part] * other[part]);
                let zone = ZONE_RADII.iter().filter(|edge| distance > edge.squared()).count();
                band.squares[zone] += 1.0;
                band.power[zone] += x + y + twist;
                band.lit += (x + y + twist) * 0.5 * (first[to] + second[to]);
                band.squared += (x + y + twist).squared();
                band.direction[0] += x - y;
                band.direction[1] += one[0] * other[1] + one[1] * other[0];
            }
        }
        cells = squares;
    }
    bands
}

impl Measures {
    /// From two images that differ only by the rays' noise. For a true image, give it twice.
    /// It also gives their mean squared contrast in each band.
    pub fn new(image: &Binned<'_>, halves: [&[f32]; 2], arena: &mut Arena<'_>) -> (Self, Powers) {
        let bands = bands(image.frame, halves, image.live, arena);
        let contrast = |zone: usize, level: usize| {
            let Band { squares, power, .. } = bands[level];
            if squares[zone] == 0.0 {
                return 0.0;
            }
            // Counting noise leaves at least this, and the rays' noise must not take it away.
            let least = 0.1 / (image.counts * (1 << (2 * level)) as f32);
            0.5 * ln_of((power[zone] / squares[zone]).max(least).max(LEAST_POWER))
        };
        let [_, fine, coarse, ..] = bands;
        let measures = Self {
            rings: bands[0]
                .rings
                .map(|[flux, pixels]| ln_of(flux.max(0.0) / pixels.max(1.0) + LEAST_FLUX)),
            contrasts: core::array::from_fn(|zone| {
                core::array::from_fn(|level| contrast(zone, level))
            }),
            brightness: [fine, coarse]
                .map(|band| ln_of((band.lit / band.total()).clamp(0.1, 100.0))),
            intermittency: [fine, coarse].map(|band| {
                0.25 * ln_of((band.squared * band.count() / band.total().squared()).clamp(1.0, 1e4))
            }),
            direction: [0, 1].map(|part| {
                let shares = [fine, coarse].map(|band| band.direction[part] / band.total());
                (0.5 * (shares[0] + shares[1])).clamp(-1.0, 1.0)
            }),
            likeness: [0.0; BANDS],
        };
        (measures, bands.map(|band| band.total() / band.count()))
    }

    /// Adds the likeness of its image's `flux` to that of the image before, on the same pixels.
    pub fn compare(
        &mut self,
        (image, flux, powers): (&Binned<'_>, &[f32], Powers),
        (before, its_flux, its_powers): (&Binned<'_>, &[f32], Powers),
        arena: &mut Arena<'_>,
    ) {
        let mut arena = arena.lend();
        let live = arena.take::<f32>(flux.len());
        for ((both, one), other) in live.iter_mut().zip(image.live).zip(before.live) {
            *both = one * other;
        }
        let bands = bands(image.frame, [flux, its_flux], live, &mut arena);
        for (level, band) in bands.iter().enumerate() {
            let product = band.power.iter().sum::<f32>() / band.count();
            let most = (powers[level] * its_powers[level]).sqrt();
            self.likeness[level] = (product / most).clamp(-1.5, 1.5);
        }
    }
}
