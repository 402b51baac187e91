//! From doses to particles.
//!
//! A film's own particles are those that reach it and not the next. Their spectrum between the two
//! is taken as exponential, with the slope that the films' totals give. Each pixel is then solved
//! from the deepest film forward.

use super::response::{COLUMNS, CURVE_POINTS, curve_energy, curve_point};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::setup::{Lines, MAX_LINES, Species};
use libm::{exp, log};

/// The most films that are unfolded at once.
pub const MAX_FILMS: usize = 64;
const ROUNDS: usize = 30;
/// The last film's particles fall e-fold at least over this share of its energy, if no film shows more.
const LONGEST_TAIL: f64 = 0.3;

struct Bands<'a> {
    curves: Array<'a>,
    species: Species,
    count: usize,
    /// Each band's first point and first energy, and the rate at which its spectrum falls.
    starts: [usize; MAX_FILMS + 1],
    energies: [f64; MAX_FILMS + 1],
    slopes: [f64; MAX_FILMS],
    /// The mean energy that a particle of each band leaves in each film, as `[film][band]`.
    matrix: [[f32; MAX_FILMS]; MAX_FILMS],
    /// Each band's mean energy, and its particles over the spectrum's height there.
    middles: [f64; MAX_FILMS],
    widths: [f64; MAX_FILMS],
}

impl Bands<'_> {
    /// A band's particles at a point of the curves, and how far that is above its first energy.
    fn particles(&self, band: usize, point: usize) -> [f64; 2] {
        let [low, high] = [-0.5, 0.5].map(|side| curve_energy(self.species, point as f64 + side));
        let above = 0.5 * (low + high) - self.energies[band];
        [(high - low) * exp((-self.slopes[band] * above).clamp(-200.0, 200.0)), above]
    }

    /// The energies of a film's own particles, each with its share of their dose.
    fn spectrum(&self, film: usize) -> Lines {
        let row = |point: usize| {
            let [weight, above] = self.particles(film, point);
            [self.energies[film] + above, weight * self.curves.get(&[film, point])]
        };
        Lines::gather((self.starts[film]..self.starts[film + 1]).map(row)).unwrap_or_default()
    }

    fn integrate(&mut self) {
        for band in 0..self.count {
            let mut sums = [0.0; MAX_FILMS];
            let mut total = 1e-300;
            let mut moment = 0.0;
            for point in self.starts[band]..self.starts[band + 1] {
                let [weight, above] = self.particles(band, point);
                (0..=band).for_each(|film| sums[film] += weight * self.curves.get(&[film, point]));
                (total, moment) = (total + weight, moment + weight * above);
            }
            (0..=band).for_each(|film| self.matrix[film][band] = (sums[film] / total) as f32);
            self.middles[band] = self.energies[band] + moment / total;
            self.widths[band] = total * exp(self.slopes[band] * moment / total);
        }
    }

    /// Turns each film's energy into its band's particles. Returns how many would be negative.
    fn solve(&self, values: &mut [f64]) -> usize {
        for film in (0..self.count).rev() {
            let faster: f64 = (film + 1..self.count)
                .map(|band| f64::from(self.matrix[film][band]) * values[band].max(0.0))
                .sum();
            values[film] = (values[film] - faster) / f64::from(self.matrix[film][film]);
        }
        values[..self.count].iter().filter(|&&value| value < 0.0).count()
    }

    fn learn(&mut self, totals: &[f64; MAX_FILMS]) {
        let last = self.count - 1;
        for _ in 0..ROUNDS {
            self.integrate();
            let mut particles = *totals;
            self.solve(&mut particles);
            let height = |band: usize| {
                log(particles[band]
                    .max(1e-3 * totals[band] / f64::from(self.matrix[band][band]))
                    .max(1e-30)
                    / self.widths[band])
            };
            for band in (0..self.count).filter(|_| last > 0) {
                let (before, after) = (band.saturating_sub(1), (band + 1).min(last));
                let slope =
                    (height(before) - height(after)) / (self.middles[after] - self.middles[before]);
                let least =
                    if band == last { 1.0 / LONGEST_TAIL } else { -3.0 } / self.energies[band];
                self.slopes[band] =
                    0.5 * (self.slopes[band] + slope.max(least).min(30.0 / self.energies[band]));
            }
        }
        self.integrate();
    }
}

/// Turns `doses`, `[film][y][x]` in grays, into the `particles` a pixel that stop in each film or
/// before the next. `responses` and `curves` are those films' rows from [`respond`](super::respond),
/// and a pixel's area is in m². NaN stays NaN, in that film and those before it.
///
/// Returns the share of the pixels in which the faster particles' dose exceeds all; they are set to 0.
pub fn unfold(
    species: Species,
    responses: Array<'_>,
    curves: Array<'_>,
    pixel_area: f64,
    doses: Array<'_>,
    particles: ArrayMut<'_>,
) -> Result<f64> {
    unfold_with_spectra(species, [responses, curves], pixel_area, doses, (particles, None))
}

/// [`unfold`], which also writes each film's own spectrum as `[film][line][2]`.
pub(crate) fn unfold_with_spectra(
    species: Species,
    [responses, curves]: [Array<'_>; 2],
    pixel_area: f64,
    doses: Array<'_>,
    (particles, spectra): (ArrayMut<'_>, Option<ArrayMut<'_>>),
) -> Result<f64> {
    species.validate()?;
    crate::error::check::within(
        "pixel_area",
        pixel_area,
        1e-18..=1.0,
        "give square metres, from 1e-18 to 1",
    )?;
    let (responses, count) = responses.table("responses", COLUMNS)?;
    ensure(
        (1..=MAX_FILMS).contains(&count),
        ErrorKind::TooLarge,
        "responses",
        "give from 1 to 64 films",
    )?;
    let (curves, doses) = (curves.shaped("curves", &[count, CURVE_POINTS])?, doses.raised(3));
    let frame = Frame::new("doses", doses.shape()[1], doses.shape()[2])?;
    let shape = [count, frame.rows, frame.columns];
    let (doses, particles) =
        (doses.shaped("doses", &shape)?, particles.reals("particles", &shape)?);
    curves.peak::<f64>("curves", 1e-6).map_err(|_| {
        crate::Error::new(
            ErrorKind::BadValue,
            "curves",
            "give those of films; tracks are counts already",
        )
    })?;
    let zeros = [0.0; MAX_FILMS];
    let mut bands = Bands {
        curves,
        species,
        count,
        starts: [CURVE_POINTS; MAX_FILMS + 1],
        energies: [0.0; MAX_FILMS + 1],
        slopes: zeros,
        matrix: [[0.0; MAX_FILMS]; MAX_FILMS],
        middles: zeros,
        widths: zeros,
    };
    for film in 0..count {
        bands.energies[film] = responses.get(&[film, 2]);
        bands.starts[film] = (curve_point(species, bands.energies[film]) + 0.5) as usize;
        bands.slopes[film] = 1.0 / (LONGEST_TAIL * bands.energies[film]);
    }
    let is_sound = |film: usize| {
        bands.starts[film] < bands.starts[film + 1]
            && bands.energies[film] > 1e-16
            && (1e-9..1e6).contains(&responses.get(&[film, 4]))
    };
    ensure(
        (0..count).all(is_sound),
        ErrorKind::BadValue,
        "responses",
        "give the rows of different films, from the front of the stack to the back",
    )?;
    bands.integrate();
    ensure(
        (0..count).all(|film| bands.matrix[film][film] > 1e-20),
        ErrorKind::BadValue,
        "curves",
        "they are not those of these responses",
    )?;

    let absorbed = |[row, column]: [usize; 2]| -> [f64; MAX_FILMS] {
        core::array::from_fn(|film| {
            if film < count {
                doses.get(&[film, row, column]) * pixel_area * responses.get(&[film, 4])
            } else {
                0.0
            }
        })
    };
    let mut totals = zeros;
    for index in frame.indices() {
        let values = absorbed(index);
        if let Some(film) =
            values.iter().position(|&value| !(value.is_nan() || (0.0..=1e6).contains(&value)))
        {
            return Err(crate::Error::bad_element(
                "doses",
                &[film, index[0], index[1]],
                doses.get(&[film, index[0], index[1]]),
            ));
        }
        if !values.iter().any(|value| value.is_nan()) {
            totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
        }
    }
    particles.holds("particles", 1e28)?;
    bands.learn(&totals);
    for (film, spectra) in (0..count).zip(spectra.iter().cycle()) {
        let lines = bands.spectrum(film);
        let rows = lines.iter().chain(core::iter::repeat([0.0; 2]));
        for (line, [energy, share]) in rows.take(MAX_LINES).enumerate() {
            spectra.set(&[film, line, 0], energy);
            spectra.set(&[film, line, 1], share);
        }
    }
    let mut negative = 0;
    for index @ [row, column] in frame.indices() {
        let mut values = absorbed(index);
        let dead = values.iter().rposition(|value| value.is_nan());
        negative += bands.solve(&mut values);
        (0..count).for_each(|film| {
            particles.set(
                &[film, row, column],
                if dead >= Some(film) { f64::NAN } else { values[film].clamp(0.0, 1e28) },
            )
        });
    }
    Ok(negative as f64 / (count * frame.pixels()) as f64)
}
