//! Finding a rectangle of film on a scanner's white bed.

use crate::array::{Array, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::numeric::Scalar;
use core::f64::consts::FRAC_PI_4;

/// Film, even unexposed, is darker than this share of the scanner's white.
const FILM: f64 = 0.8;
/// The most samples along a side, and the bins into which they are projected.
const SAMPLES: usize = 400;
const BINS: usize = 640;
/// A film covers at least this share of its scan, and of its own rectangle.
const LEAST_SHARE: f64 = 0.02;
const FILLED: f64 = 0.9;

/// Where a film lies in its scan, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// Its centre from the scan's, along x and y.
    pub centre: [f64; 2],
    /// Its width and height.
    pub size: [f64; 2],
    /// Its rotation from x towards y, within an eighth of a turn.
    pub turn: f64,
}

/// The film's samples, projected on to a direction.
fn profile(points: impl Iterator<Item = [f64; 2]>, angle: f64) -> [f64; BINS] {
    let (mut bins, (sin, cos)) = ([0.0; BINS], libm::sincos(angle));
    for [x, y] in points {
        let place = x * cos + y * sin + 0.5 * BINS as f64;
        let (low, part) = (place as usize, place - libm::floor(place));
        bins[low] += 1.0 - part;
        bins[low + 1] += part;
    }
    bins
}

/// Where a profile first and last reaches half of its plateau.
fn ends(bins: &[f64; BINS]) -> [f64; 2] {
    let half = 0.5 * bins.iter().map(|bin| bin * bin).sum::<f64>() / bins.iter().sum::<f64>();
    let [first, last] =
        [bins.iter().position(|&bin| bin > half), bins.iter().rposition(|&bin| bin > half)]
            .map(|at| at.unwrap_or(1));
    let beyond = |inside: usize, outside: usize| {
        (bins[inside] - half) / (bins[inside] - bins[outside]).max(1e-9)
    };
    [first as f64 - beyond(first, first - 1), last as f64 + beyond(last, last + 1)]
        .map(|end| end - 0.5 * BINS as f64)
}

/// Finds the film in a scan, whose values fall as the film darkens. `white` is the value of the
/// scanner's bed. Specks and notches do not count, and a film may fill its scan.
pub fn find_film(scan: Array<'_>, white: f64) -> Result<Outline> {
    let (scan, frame) = scan.image("scan")?;
    crate::error::check::within(
        "white",
        white,
        1e-30..=1e30,
        "give the value of the scanner's bed",
    )?;
    let step = frame.longest().div_ceil(SAMPLES);
    let samples = Frame { rows: frame.rows / step, columns: frame.columns / step };
    let points = || {
        let film = samples.indices().filter(move |[row, column]| {
            scan.get(&[row * step + step / 2, column * step + step / 2]) < FILM * white
        });
        film.map(move |[row, column]| {
            [(column, frame.columns), (row, frame.rows)].map(|(at, size)| {
                ((at * step + step / 2) as f64 + 0.5 - 0.5 * size as f64) / step as f64
            })
        })
    };
    let count = points().count() as f64;
    let remedy = "no film was found: it must be a rectangle that is darker than the scanner's bed, and 16 pixels wide or more";
    ensure(
        count > LEAST_SHARE * samples.pixels() as f64 && samples.rows.min(samples.columns) >= 16,
        ErrorKind::EmptyImage,
        "scan",
        remedy,
    )?;
    // A rectangle's edges are sharpest in the projections along its own sides.
    let sharpness = |angle: f64| {
        [angle, angle + 2.0 * FRAC_PI_4]
            .iter()
            .map(|&angle| {
                profile(points(), angle)
                    .windows(6)
                    .map(|bins| {
                        (bins[3..].iter().sum::<f64>() - bins[..3].iter().sum::<f64>()).squared()
                    })
                    .sum::<f64>()
            })
            .sum::<f64>()
    };
    let mut turn = 0.0;
    for reach in [FRAC_PI_4, FRAC_PI_4 / 12.0, FRAC_PI_4 / 144.0] {
        let trials = (-12..=12)
            .map(|at| turn + reach * f64::from(at) / 12.0)
            .map(|angle| (sharpness(angle), angle));
        turn = trials.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(turn, |best| best.1);
    }
    let [across, up] = [turn, turn + 2.0 * FRAC_PI_4].map(|angle| ends(&profile(points(), angle)));
    let size = [across, up].map(|[low, high]| high - low);
    ensure(
        count > FILLED * size[0] * size[1] && count * FILLED < size[0] * size[1],
        ErrorKind::BadValue,
        "scan",
        remedy,
    )?;
    let ([u, v], (sin, cos)) =
        ([across, up].map(|[low, high]| 0.5 * (low + high) * step as f64), libm::sincos(turn));
    Ok(Outline {
        centre: [cos * u - sin * v, sin * u + cos * v],
        size: size.map(|side| side * step as f64),
        turn,
    })
}

/// [`find_film`] on the scanner's bed, which is the lightest value that is common on the scan's
/// border. There is none if that is far under `full_scale`: the film then fills the scan.
pub fn find_film_on_bed(scan: Array<'_>, full_scale: f64) -> Result<Option<Outline>> {
    /// The share of the border that is darker than the bed, and the bed's least share of full scale.
    const DARKER: f64 = 0.9;
    const LIGHT: f64 = 0.85;
    crate::error::check::within(
        "full_scale",
        full_scale,
        1e-30..=1e30,
        "give the scanner's largest value",
    )?;
    let (scan, frame) = scan.image("scan")?;
    let across = (0..frame.columns).flat_map(|column| [[0, column], [frame.rows - 1, column]]);
    let up = (0..frame.rows).flat_map(|row| [[row, 0], [row, frame.columns - 1]]);
    let border = across.chain(up).map(|index| scan.get(&index)).filter(|value| !value.is_nan());
    let rank = (DARKER * border.clone().count() as f64) as usize;
    // Positive numbers rise with their bits, so the quantile is found one bit at a time.
    let level = (0..63).rev().fold(0, |bits: u64, place| {
        let tried = f64::from_bits(bits | 1 << place);
        let is_under =
            tried.is_finite() && border.clone().filter(|&value| value < tried).count() <= rank;
        if is_under { tried.to_bits() } else { bits }
    });
    let level = f64::from_bits(level);
    (border.clone().next().is_some() && level > LIGHT * full_scale)
        .then(|| find_film(scan, level))
        .transpose()
}
