//! A film's scan to its dose, by a calibration as it was measured.

use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::filter::convert_film;

/// The most rows of a calibration.
const MAX_ROWS: usize = 1 << 16;
/// Clamping a pixel to the table's first row matters if that has this share of the mean dose.
const UNEXPOSED: f64 = 0.05;
/// A calibration whose ends, once it is monotonic, keep less of its range than this runs backwards.
const LEAST_RANGE: f64 = 0.5;

/// The conversion of one scan.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The scanner's values, `[y][x]`, which fall as the film darkens.
    pub scan: Array<'a>,
    /// `[n][2]`, in any order: a response, and the dose or the particles that cause it. Rows with
    /// NaN are left out, and neighbours are pooled until the film darkens with dose.
    pub calibration: Array<'a>,
    /// The scan's value at an optical density of zero, if the responses are densities. If 0, they
    /// are the scanner's own values.
    pub white: f64,
}

impl<'a> Request<'a> {
    /// See the members.
    pub const fn new(scan: Array<'a>, calibration: Array<'a>, white: f64) -> Self {
        Self { scan, calibration, white }
    }

    fn need(&self) -> Result<Need> {
        let rows = self.calibration.table("calibration", 2)?.1;
        ensure(rows <= MAX_ROWS, ErrorKind::TooLarge, "calibration", "give at most 65536 rows")?;
        Ok(Need::NONE.block(rows, size_of::<[f64; 3]>()))
    }
}

/// How the scan lay within the calibration.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The calibration's rows that have numbers.
    pub rows: usize,
    /// How many are left once they are pooled.
    pub pooled_rows: usize,
    /// The share of the pixels that are darker than it reaches. They become NaN.
    pub dark_share: f64,
    /// The share that are lighter. They take its first row.
    pub light_share: f64,
    /// The share that are clipped in a way that matters, for [`Radiograph`](crate::Radiograph).
    pub clipped_share: f64,
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    request.need()?.bytes()
}

/// Pools rows of a density, a dose and a count, which are in order of dose, until the density
/// rises too. This is isotonic regression. Returns how many are left at the front.
fn pool(rows: &mut [[f64; 3]]) -> usize {
    let density = |[sum, _, count]: [f64; 3]| sum / count;
    let mut kept = 0;
    for next in 0..rows.len() {
        let mut pool = rows[next];
        while kept > 0 && density(rows[kept - 1]) >= density(pool) {
            kept -= 1;
            pool = [0, 1, 2].map(|part| pool[part] + rows[kept][part]);
        }
        rows[kept] = pool;
        kept += 1;
    }
    rows[..kept].iter_mut().for_each(|row| *row = row.map(|sum| sum / row[2]));
    kept
}

/// Writes each pixel's dose, in the calibration's own unit.
pub fn run(request: &Request<'_>, dose: ArrayMut<'_>, workspace: &mut [u8]) -> Result<Outcome> {
    let (scan, frame) = request.scan.image("scan")?;
    let (table, length) = request.calibration.table("calibration", 2)?;
    check::within(
        "white",
        request.white,
        0.0..=1e30,
        "give the scan's value where no light is absorbed",
    )?;
    let has_densities = request.white > 0.0;
    let room = Arena::new(workspace, request.need()?)?.take::<[f64; 3]>(length);
    let mut count = 0;
    for [response, dose] in (0..length).map(|row| [0, 1].map(|column| table.get(&[row, column]))) {
        if !(response + dose).is_nan() {
            let density = if has_densities { response } else { -libm::log10(response) };
            let remedy = "it holds a negative dose, or a response that is zero or not finite";
            ensure(
                density.is_finite() && (0.0..1e30).contains(&dose),
                ErrorKind::BadValue,
                "calibration",
                remedy,
            )?;
            room[count] = [density, dose, 1.0];
            count += 1;
        }
    }
    let rows = &mut room[..count];
    rows.sort_unstable_by(|a, b| a[1].total_cmp(&b[1]).then(a[0].total_cmp(&b[0])));
    let densities = || rows.iter().map(|row| row[0]);
    let range = densities().fold(f64::MIN, f64::max) - densities().fold(f64::MAX, f64::min);
    let kept = pool(rows);
    let remedy = "it needs two rows or more, over which the film darkens with dose: rising densities, or falling scanner values";
    let rises = kept > 1 && rows[kept - 1][0] - rows[0][0] > LEAST_RANGE * range;
    ensure(rises, ErrorKind::BadValue, "calibration", remedy)?;

    let white = if has_densities { request.white } else { 1.0 };
    let points = Array::new(rows[..kept].as_flattened(), &[kept, 3])?.window(1, 0, 2)?;
    let dark = convert_film(scan, white, points, dose)?;
    let [lightest, least, _] = rows[0];
    let limit = white * libm::pow(10.0, -lightest) * (1.0 + 1e-9);
    let light = frame.indices().filter(|index| scan.get(index) > limit).count();
    let [dark_share, light_share] = [dark, light].map(|count| count as f64 / frame.pixels() as f64);
    let live =
        frame.indices().map(|index| dose.raised(2).get(&index)).filter(|dose| !dose.is_nan());
    let mean = live.clone().sum::<f64>() / live.count().max(1) as f64;
    let clipped_share = dark_share + if least > UNEXPOSED * mean { light_share } else { 0.0 };
    Ok(Outcome { rows: count, pooled_rows: kept, dark_share, light_share, clipped_share })
}
