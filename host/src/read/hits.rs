//! Binning particles, in memory that does not grow with their number.

use super::{Hints, Radiograph};
use crate::image::{Image, check_size};
use crate::words::{amount, figures};
use anyhow::{Result, ensure};

/// Gives each particle's place and weight to its argument. It is called once for each pass.
pub type Hits<'a> = &'a mut dyn FnMut(&mut dyn FnMut([f64; 2], f64)) -> Result<()>;

/// The least and the greatest x and y.
#[derive(Clone, Copy)]
pub struct Bounds(pub [[f64; 2]; 2]);

impl Bounds {
    pub const EMPTY: Self = Self([[f64::MAX, f64::MIN]; 2]);

    #[inline]
    pub fn take_in(&mut self, place: [f64; 2]) {
        if place.iter().all(|part| part.is_finite()) {
            for ([low, high], part) in self.0.iter_mut().zip(place) {
                (*low, *high) = (low.min(part), high.max(part));
            }
        }
    }

    pub fn of(hits: Hits<'_>) -> Result<Self> {
        let mut bounds = Self::EMPTY;
        hits(&mut |place, _| bounds.take_in(place))?;
        Ok(bounds)
    }
}

/// Square pixels that cover some bounds, and are centred on them.
pub struct Grid {
    bounds: Bounds,
    pixel: f64,
    /// Along x and y.
    counts: [usize; 2],
    corner: [f64; 2],
}

impl Grid {
    /// `unit` is the coordinates' own, in metres. If the hints do not fix a grid, it tells `found` so.
    pub fn new(
        bounds: Bounds,
        hints: &Hints,
        unit: Option<f64>,
        found: &mut Radiograph,
    ) -> Result<Option<Self>> {
        let spans = bounds.0.map(|[low, high]| high - low);
        ensure!(
            spans.iter().all(|span| (1e-100..1e100).contains(span)),
            "it lists no particles that span an area"
        );
        found.heeded.extend(["--pixels", "--list-unit"]);
        let pixel = match (hints.pixels, hints.pixel, unit) {
            (Some(pixels), ..) => spans[0].max(spans[1]) / pixels as f64,
            (None, Some(pixel), Some(unit)) => pixel / unit,
            (None, pixel, unit) => {
                let [width, height] = spans
                    .map(|span| unit.map_or(format!("{span:.4}"), |unit| amount(span * unit, "m")));
                let flag = match (pixel, unit) {
                    (Some(_), _) => "--list-unit",
                    (_, Some(_)) => "--pixel",
                    _ => "--pixels",
                };
                found.ask(
                    flag,
                    format!("it lists particles over {width} × {height}, which are to be binned"),
                );
                return Ok(None);
            }
        };
        ensure!(pixel > 0.0, "--pixel must be positive");
        let counts = spans.map(|span| (span / pixel - 1e-9).ceil().clamp(1.0, 1e9) as usize);
        check_size(counts[1], counts[0])?;
        found.stated.pixel = unit.map(|unit| [pixel * unit; 2]);
        let corner = [0, 1]
            .map(|axis| bounds.0[axis][0] - 0.5 * (counts[axis] as f64 * pixel - spans[axis]));
        Ok(Some(Self { bounds, pixel, counts, corner }))
    }

    /// The image, and how many particles had no place on it.
    pub fn fill(&self, hits: Hits<'_>) -> Result<(Image, u64)> {
        let [columns, rows] = self.counts;
        let (mut image, mut lost, inverse) = (Image::zeros(rows, columns)?, 0, 1.0 / self.pixel);
        hits(&mut |place, weight| {
            let [x, y] = [0, 1].map(|axis| (place[axis] - self.corner[axis]) * inverse);
            if (-1e-8..columns as f64 + 1e-8).contains(&x)
                && (-1e-8..rows as f64 + 1e-8).contains(&y)
            {
                image.data[(y as usize).min(rows - 1) * columns + (x as usize).min(columns - 1)] +=
                    weight;
            } else {
                lost += 1;
            }
        })?;
        Ok((image, lost))
    }

    /// The share of each pixel that lies within the bounds, unless all do whole.
    fn cover(&self) -> Result<Option<Image>> {
        let share = |axis: usize, index: usize| {
            let (start, [low, high]) =
                (self.corner[axis] + index as f64 * self.pixel, self.bounds.0[axis]);
            (((start + self.pixel).min(high) - start.max(low)) / self.pixel).clamp(0.0, 1.0)
        };
        let is_whole = share(0, 0) * share(1, 0) > 0.999;
        (!is_whole)
            .then(|| {
                Image::build(self.counts[1], self.counts[0], |row, column| {
                    share(0, column) * share(1, row)
                })
            })
            .transpose()
    }
}

/// Bins particles whose bounds are known.
pub fn bin_within(
    format: &'static str,
    bounds: Bounds,
    hints: &Hints,
    unit: Option<f64>,
    hits: Hits<'_>,
) -> Result<Radiograph> {
    let mut found = Radiograph::new(format, Image::zeros(1, 1)?);
    let Some(grid) = Grid::new(bounds, hints, unit, &mut found)? else { return Ok(found) };
    let (mut count, mut sums) = (0u64, [0.0; 2]);
    let lost;
    (found.image, lost) = grid.fill(&mut |visit| {
        hits(&mut |place, weight| {
            count += 1;
            sums = [sums[0] + weight, sums[1] + weight * weight];
            visit(place, weight);
        })
    })?;
    if sums != [count as f64; 2] && sums[0] > 0.0 {
        // A pixel's variance is the sum of its weights' squares.
        found.stated.gain = Some(sums[1] / sums[0]);
        found.note(format!(
            "Its weights add up in each pixel. For the noise, one particle counts as Σw²/Σw = {}.",
            figures(sums[1] / sums[0], 3)
        ));
    }
    let count = count - lost;
    let rest =
        if lost > 0 { format!(" Another {lost} have no place on it.") } else { String::new() };
    found.note(format!(
        "Its {count} particles are binned over the rectangle that holds them.{rest}"
    ));
    found.reference = grid.cover()?;
    if found.reference.is_some() {
        found.note("The outermost pixels reach beyond that rectangle, so the share that each covers is the reference.");
    }
    Ok(found)
}

pub fn bin(
    format: &'static str,
    hints: &Hints,
    unit: Option<f64>,
    hits: Hits<'_>,
) -> Result<Radiograph> {
    bin_within(format, Bounds::of(hits)?, hints, unit, hits)
}
