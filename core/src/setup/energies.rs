//! The particles' energies: one line, or a spectrum.

use crate::array::Array;
use crate::error::{Error, ErrorKind, Result, check, ensure};
use libm::{exp, sqrt};

/// The most lines that stand for a spectrum.
pub const MAX_LINES: usize = 32;
/// The most rows of a spectrum's table.
const MAX_ROWS: usize = 1 << 20;
/// The points at which a spectrum with a formula is sampled, and the standard deviations of a
/// Gaussian that they span to each side.
const SAMPLES: u32 = 512;
const REACH: f64 = 3.5;

/// The particles' kinetic energies as they leave the source, in joules.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is no heap to keep the lines on")]
pub enum Energies {
    /// All have the set-up's energy.
    #[default]
    Single,
    /// A Gaussian about the set-up's energy.
    Gaussian {
        /// Its standard deviation, at most a quarter of the energy.
        spread: f64,
    },
    /// exp(−E/temperature) between two cut-offs, as from target-normal sheath acceleration.
    Exponential {
        /// The energy over which the spectrum falls e-fold.
        temperature: f64,
        /// The lower cut-off.
        lowest: f64,
        /// The upper cut-off.
        highest: f64,
    },
    /// A measured spectrum. The set-up's energy is then only a nominal one.
    Lines(Lines),
}

/// Energies, each with its share of the signal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lines {
    count: usize,
    energies: [f32; MAX_LINES],
    shares: [f32; MAX_LINES],
}

impl Lines {
    /// From `[n][2]` rows of a rising energy in joules and its share of the signal, on any scale.
    ///
    /// Beyond [`MAX_LINES`] rows, neighbours are merged into lines of about equal share. Each keeps
    /// its rows' mean of 1/√E, and so their mean deflection.
    pub fn new(table: Array<'_>) -> Result<Self> {
        let (table, count) = table.table("spectrum", 2)?;
        ensure(count <= MAX_ROWS, ErrorKind::TooLarge, "spectrum", "give at most 2^20 rows")?;
        let rows = (0..count).map(|row| [0, 1].map(|column| table.get(&[row, column])));
        let mut before = 0.0;
        for (row, [energy, share]) in rows.clone().enumerate() {
            let refuse = |remedy, column: usize| {
                let error = Error::new(ErrorKind::BadValue, "spectrum", remedy);
                Err(error.at(&[row, column], table.get(&[row, column])))
            };
            if !(0.0..=1e30).contains(&share) {
                return refuse("a share of the signal must be a number, and not negative", 1);
            }
            if share > 0.0 {
                check::energy("an energy of the spectrum", energy)?;
                if energy < before {
                    return refuse("give the rows in order of rising energy", 0);
                }
                before = energy;
            }
        }
        let remedy = "it has no weight; give some energy a positive share of the signal";
        Self::gather(rows).ok_or(Error::new(ErrorKind::BadValue, "spectrum", remedy))
    }

    /// The same from rows that are known to be sound, if any has a share.
    pub(crate) fn gather(rows: impl Iterator<Item = [f64; 2]> + Clone) -> Option<Self> {
        let rows = rows.filter(|[_, share]| *share > 0.0);
        let total: f64 = rows.clone().map(|[_, share]| share).sum();
        let is_merged = rows.clone().count() > MAX_LINES;
        let mut groups = [[0.0; 2]; MAX_LINES];
        let mut below = 0.0;
        for (row, [energy, share]) in rows.enumerate() {
            let share = share / total;
            let middle = (below + 0.5 * share) * MAX_LINES as f64;
            let [sum, moment] =
                &mut groups[if is_merged { middle as usize } else { row }.min(MAX_LINES - 1)];
            *sum += share;
            *moment += share / sqrt(energy);
            below += share;
        }
        let mut lines = Self::default();
        for [share, moment] in groups.into_iter().filter(|[share, _]| *share > 1e-30) {
            lines.energies[lines.count] = (share * share / (moment * moment)) as f32;
            lines.shares[lines.count] = share as f32;
            lines.count += 1;
        }
        (lines.count > 0).then_some(lines)
    }

    /// Each line's energy in joules and its share, slowest first. The shares add up to 1.
    pub fn iter(&self) -> impl Iterator<Item = [f64; 2]> + Clone + '_ {
        (0..self.count).map(|line| [self.energies[line].into(), self.shares[line].into()])
    }

    /// The energy below which this share of the signal lies.
    pub(crate) fn quantile(&self, mut share: f64) -> f64 {
        let mut found = 0.0;
        for [energy, own] in self.iter() {
            found = energy;
            share -= own;
            if share < 0.0 {
                break;
            }
        }
        found
    }
}

impl Energies {
    /// Refuses a spectrum that does not suit a set-up of this `energy`.
    pub(crate) fn validate(&self, energy: f64) -> Result<()> {
        let near = 1e-4 * energy..=1e4 * energy;
        let remedy = "give joules, within a factor of 1e4 of the set-up's energy";
        match *self {
            Self::Single => Ok(()),
            Self::Gaussian { spread } => {
                let remedy = "give joules, up to a quarter of the energy";
                check::within("energy spread", spread, 0.0..=0.25 * energy, remedy)
            }
            Self::Exponential { temperature, lowest, highest } => {
                check::energy("temperature", temperature)?;
                check::within("lowest energy", lowest, near, remedy)?;
                let remedy =
                    "give joules, above the lowest and under 1e4 times the set-up's energy";
                check::within("highest energy", highest, lowest..=1e4 * energy, remedy)
            }
            Self::Lines(lines) => [0.0, 1.0].into_iter().try_for_each(|share| {
                check::within(
                    "an energy of the spectrum",
                    lines.quantile(share),
                    near.clone(),
                    remedy,
                )
            }),
        }
    }

    /// The highest that matters, for a set-up of this `energy`.
    pub(crate) fn highest(&self, energy: f64) -> f64 {
        match self {
            Self::Exponential { highest, .. } => *highest,
            Self::Lines(lines) => lines.quantile(2.0),
            _ => energy,
        }
    }

    /// The spectrum as lines, unless all the particles have the set-up's `energy`.
    pub(crate) fn lines(&self, energy: f64) -> Option<Lines> {
        let places = (0..SAMPLES).map(|at| (f64::from(at) + 0.5) / f64::from(SAMPLES));
        match *self {
            Self::Single => None,
            Self::Gaussian { spread } => Lines::gather(places.map(|place| {
                let deviate = REACH * (2.0 * place - 1.0);
                [energy + spread * deviate, exp(-0.5 * deviate * deviate)]
            })),
            Self::Exponential { temperature, lowest, highest } => {
                let span = (highest - lowest).min(REACH * REACH * temperature);
                Lines::gather(
                    places.map(|place| [lowest + place * span, exp(-place * span / temperature)]),
                )
            }
            Self::Lines(lines) => Some(lines),
        }
    }
}
