//! What is read off a map of the field: lineouts, radial profiles, fluxes and currents.
//!
//! Places are in metres from the axis, in the object plane. The field is interpolated between its
//! pixels. Its errors are taken to be fully correlated from place to place, as those from the beam
//! and the edge nearly are, so a mean or an integral gets the largest error that they allow.

use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::numeric::Scalar;
use crate::remedy::motion::sample;
use crate::setup::Setup;
use crate::setup::units::VACUUM_PERMEABILITY;
use crate::verdict::Budget;
use core::f64::consts::TAU;
use libm::{ceil, hypot, sqrt};

/// The columns of a [lineout](FieldMap::lineout).
pub const LINEOUT_COLUMNS: usize = 8;
/// The columns of a [profile](FieldMap::profile).
pub const PROFILE_COLUMNS: usize = 7;
/// The most rows of a table, and the most corners of a path.
pub const MAX_POINTS: usize = 1 << 17;
/// An integral takes so many samples in a pixel's length, and a ring at least so many in all.
const SAMPLES: f64 = 2.0;
const FEWEST_ON_A_RING: f64 = 32.0;

/// A path-integrated field, and what is known of its error.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FieldMap<'a> {
    /// The set-up on whose grid, divided by the magnification, it lies.
    pub setup: Setup,
    /// Its components along x and y, `[y][x]`. NaN marks where it is not known.
    pub field: [Array<'a>; 2],
    /// Its rms, as its verdict gives it.
    pub field_rms: f64,
    /// Its error budget. The method's own part grows with the local field, and the rest is even.
    pub budget: Budget,
    /// Each component's standard error, where there is a map of it. It raises the budget's locally.
    pub errors: Option<[Array<'a>; 2]>,
}

/// Integrals along a path. Of ∫B dz they are in T·m², and so in webers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Integrals {
    /// Of the component to the path's left: the flux across it.
    pub across: f64,
    /// Of the component along it.
    pub along: f64,
    /// The error of either.
    pub error: f64,
    /// The area that it goes round from x towards y, in m², if it is closed.
    pub area: f64,
}

impl Integrals {
    /// For a loop in ∫B dz, the current along the beam within it, integrated over the depth, and
    /// its error. Both are in A·m, whichever way round the loop goes.
    pub fn current(&self) -> [f64; 2] {
        [self.along * libm::copysign(1.0, self.area), self.error]
            .map(|value| value / VACUUM_PERMEABILITY)
    }
}

/// The field at one place.
#[derive(Clone, Copy)]
struct Sample {
    field: [f64; 2],
    /// The error of one component.
    error: f64,
}

impl Sample {
    /// Its components along a unit vector, and to the left of that.
    fn resolved(self, [cos, sin]: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.field;
        [cos * x + sin * y, cos * y - sin * x]
    }
}

/// A segment's length, and the unit vector along it.
fn heading(from: [f64; 2], to: [f64; 2]) -> (f64, [f64; 2]) {
    let length = hypot(to[0] - from[0], to[1] - from[1]);
    (length, [0, 1].map(|axis| (to[axis] - from[axis]) / length.max(f64::MIN_POSITIVE)))
}

fn between(from: [f64; 2], to: [f64; 2], share: f64) -> [f64; 2] {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

impl<'a> FieldMap<'a> {
    /// A field with no map of its errors.
    pub const fn new(setup: Setup, field: [Array<'a>; 2], field_rms: f64, budget: Budget) -> Self {
        Self { setup, field, field_rms, budget, errors: None }
    }

    fn frame(&self) -> Result<Frame> {
        self.setup.validate()?;
        let frame = self.field[0].image("field_x")?.1;
        for array in self.errors.iter().flatten().chain(&self.field) {
            array.shaped("a map of the field", &frame.shape())?;
        }
        let Budget { noise, beam, edge, other, .. } = self.budget;
        for size in [noise, beam, edge, other, self.field_rms] {
            check::within(
                "the field's rms or error",
                size,
                0.0..=1e30,
                "give it as its verdict does",
            )?;
        }
        Ok(frame)
    }

    /// The smaller side of a pixel.
    fn step(&self) -> f64 {
        let [width, height] = self.setup.object_pixel();
        width.min(height)
    }

    /// How far a place lies within the map's edge; negative beyond it.
    fn margin(&self, frame: Frame, place: [f64; 2]) -> f64 {
        let [across, up] = [(0, frame.columns), (1, frame.rows)].map(|(axis, count)| {
            let middle = self.setup.centre[axis] / self.setup.magnification();
            0.5 * count as f64 * self.setup.object_pixel()[axis] - (place[axis] - middle).abs()
        });
        across.min(up)
    }

    fn check_inside(&self, frame: Frame, place: [f64; 2]) -> Result<()> {
        check::position("place", &place)?;
        let is_inside = self.margin(frame, place) >= -1e-6 * self.step();
        ensure(is_inside, ErrorKind::BadValue, "a point", "it lies beyond the map's edge")
    }

    fn at(&self, frame: Frame, place: [f64; 2]) -> Sample {
        let pixel = [(0, frame.columns), (1, frame.rows)].map(|(axis, count)| {
            let middle = self.setup.centre[axis] / self.setup.magnification();
            (place[axis] - middle) / self.setup.object_pixel()[axis] + 0.5 * (count - 1) as f64
        });
        let read = |array: Array<'_>| {
            sample(frame, |row, column| array.raised(2).get(&[row, column]), pixel)
        };
        let field = self.field.map(read);
        let Budget { noise, beam, edge, other, .. } = self.budget;
        let strength = hypot(field[0], field[1]) / self.field_rms.max(f64::MIN_POSITIVE);
        let own = if other > 0.0 { other * strength.max(1.0) } else { 0.0 };
        let budgeted = noise.squared() + beam.squared() + edge.squared() + own.squared();
        let mapped = self
            .errors
            .map_or(0.0, |errors| errors.map(read).iter().map(|error| error.squared()).sum());
        Sample { field, error: sqrt(0.5 * budgeted.max(mapped)) + 0.0 * field[0] }
    }

    /// The rows that give a line of this length about one for each pixel.
    pub fn rows_for(&self, length: f64) -> usize {
        (libm::round(length / self.step()) as usize).saturating_add(1).clamp(2, MAX_POINTS)
    }

    /// The radius of the largest circle about a place that lies within the map.
    pub fn reach(&self, centre: [f64; 2]) -> Result<f64> {
        let frame = self.frame()?;
        self.check_inside(frame, centre)?;
        Ok(self.margin(frame, centre).max(0.0))
    }

    /// Fills `[n][8]` at even steps along a segment: the distance from its start, x and y, the
    /// field along x and y, along the segment and to its left, and the error of any of those four.
    pub fn lineout(&self, [from, to]: [[f64; 2]; 2], table: ArrayMut<'_>) -> Result<()> {
        let frame = self.frame()?;
        let (table, rows) = checked(table, LINEOUT_COLUMNS)?;
        self.check_inside(frame, from)?;
        self.check_inside(frame, to)?;
        let (length, direction) = heading(from, to);
        ensure(length > 0.0, ErrorKind::BadValue, "the segment", "its two ends are one place")?;
        for row in 0..rows {
            let share = row as f64 / (rows - 1) as f64;
            let place @ [x, y] = between(from, to, share);
            let found = self.at(frame, place);
            let [along, left] = found.resolved(direction);
            let values =
                [share * length, x, y, found.field[0], found.field[1], along, left, found.error];
            values
                .into_iter()
                .enumerate()
                .for_each(|(column, value)| table.set(&[row, column], value));
        }
        Ok(())
    }

    /// Fills `[n][7]` for even rings from a centre out to a radius: the ring's radius; the mean
    /// outward field, and the mean field from x towards y; the error of either; the rms by which the
    /// field departs from those means; and, of ∫B dz, the [current](Integrals::current) within the
    /// ring and its error. A ring that meets NaN is NaN.
    pub fn profile(&self, centre: [f64; 2], radius: f64, table: ArrayMut<'_>) -> Result<()> {
        let frame = self.frame()?;
        let (table, rows) = checked(table, PROFILE_COLUMNS)?;
        let remedy = "give a positive radius, whose circle lies within the map";
        check::within("radius", radius, 1e-15..=self.reach(centre)? * (1.0 + 1e-9), remedy)?;
        for row in 0..rows {
            let ring = radius * row as f64 / (rows - 1) as f64;
            let count = ceil(TAU * ring / self.step()).max(FEWEST_ON_A_RING);
            let mut means = [0.0; 4];
            for point in 0..count as usize {
                let (sin, cos) = libm::sincos(TAU * point as f64 / count);
                let found = self.at(frame, [centre[0] + ring * cos, centre[1] + ring * sin]);
                let [outward, around] = found.resolved([cos, sin]);
                let terms = [outward, around, found.error, outward.squared() + around.squared()];
                means.iter_mut().zip(terms).for_each(|(mean, term)| *mean += term / count);
            }
            let [outward, around, error, square] = means;
            let scatter = sqrt((square - outward.squared() - around.squared()).abs());
            let per_field = TAU * ring / VACUUM_PERMEABILITY;
            let values =
                [ring, outward, around, error, scatter, per_field * around, per_field * error];
            values
                .into_iter()
                .enumerate()
                .for_each(|(column, value)| table.set(&[row, column], value));
        }
        Ok(())
    }

    /// The integrals along the straight pieces between `[n][2]` corners, and back to the first if
    /// the path `is_closed`.
    pub fn integrals(&self, corners: Array<'_>, is_closed: bool) -> Result<Integrals> {
        let frame = self.frame()?;
        let (corners, count) = corners.table("corners", 2)?;
        let remedy = "give from 2 to 131072 of them, and at least 3 for a loop";
        let fewest = 2 + usize::from(is_closed);
        ensure((fewest..=MAX_POINTS).contains(&count), ErrorKind::BadValue, "corners", remedy)?;
        let corner = |index: usize| [0, 1].map(|axis| corners.get(&[index % count, axis]));
        (0..count).try_for_each(|index| self.check_inside(frame, corner(index)))?;
        let mut sums = Integrals::default();
        for [from, to] in
            (1..count + usize::from(is_closed)).map(|index| [corner(index - 1), corner(index)])
        {
            let (length, direction) = heading(from, to);
            let steps = ceil(SAMPLES * length / self.step());
            for step in 0..steps as usize {
                let found = self.at(frame, between(from, to, (step as f64 + 0.5) / steps));
                let [along, left] = found.resolved(direction);
                sums.along += along * length / steps;
                sums.across += left * length / steps;
                sums.error += found.error * length / steps;
            }
            sums.area += if is_closed { 0.5 * (from[0] * to[1] - to[0] * from[1]) } else { 0.0 };
        }
        let unknown = Error::new(
            ErrorKind::NotFinite,
            "the path",
            "it crosses a place where the field is not known",
        );
        (sums.along + sums.error).is_finite().then_some(sums).ok_or(unknown)
    }
}

/// A table to fill, and its rows.
fn checked(table: ArrayMut<'_>, columns: usize) -> Result<(ArrayMut<'_>, usize)> {
    let rows = table.table("table", columns)?.1;
    ensure(
        (2..=MAX_POINTS).contains(&rows),
        ErrorKind::BadValue,
        "table",
        "give it from 2 to 131072 rows",
    )?;
    Ok((table.reals("table", &[rows, columns])?, rows))
}
