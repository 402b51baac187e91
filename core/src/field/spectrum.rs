//! Model spectra S(k), with ∫S dk = B_rms², and their closed forms.

use crate::array::Array;
use crate::error::{Error, ErrorKind, Result, check, ensure};
use core::f64::consts::PI;
use libm::{exp, expm1, log, pow, sqrt};

/// The most rows in a tabulated spectrum.
const MAX_ROWS: usize = 1 << 20;

/// The shape of a magnetic-energy spectrum. Wavenumbers are in radians a metre.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Spectrum<'a> {
    /// k^(−index) between two cut-offs. Golitsyn's spectrum has an index of 11/3.
    PowerLaw {
        /// From −10 to 10.
        index: f64,
        /// The lower cut-off.
        k_min: f64,
        /// The upper cut-off.
        k_max: f64,
    },
    /// k⁴ exp(−k² radius²/2): randomly placed cocoons.
    Cocoon {
        /// In metres.
        radius: f64,
    },
    /// `[n][2]`: rising k, and S on any scale. It is interpolated by power laws (linearly beside a
    /// zero), and is zero beyond the table.
    Table(Array<'a>),
}

/// The lengths that a spectrum implies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lengths {
    /// l_B = (π/2) ∫S/k dk / ∫S dk, in metres.
    pub correlation_length: f64,
    /// l_Ψ = ∫S dk / ∫k S dk, in metres.
    pub flux_length: f64,
    /// μ₀ = √(2 l_Ψ / π l_B): the rms contrast of a linear image is μ/μ₀.
    pub mu0: f64,
}

impl Lengths {
    /// From ∫S/k, ∫S and ∫kS. A length is zero unless its integrals are positive.
    pub(crate) fn from_moments([inverse, plain, first]: [f64; 3]) -> Self {
        let ratio = |a: f64, b: f64| if a > 0.0 && b > 0.0 { a / b } else { 0.0 };
        let (correlation_length, flux_length) =
            (0.5 * PI * ratio(inverse, plain), ratio(plain, first));
        Self {
            correlation_length,
            flux_length,
            mu0: sqrt(ratio(2.0 * flux_length, PI * correlation_length)),
        }
    }
}

fn wavenumber(name: &'static str, k: f64) -> Result<()> {
    check::within(name, k, 1e-6..=1e13, "give a wavenumber in rad/m, from 1e-6 to 1e13")
}

impl Spectrum<'_> {
    pub(crate) fn validate(&self) -> Result<()> {
        match *self {
            Self::PowerLaw { index, k_min, k_max } => {
                check::within("index", index, -10.0..=10.0, "give an index from -10 to 10")?;
                wavenumber("k_min", k_min)?;
                wavenumber("k_max", k_max)?;
                check::within("k_max", k_max, 1.000_001 * k_min..=1e13, "it must exceed k_min")
            }
            Self::Cocoon { radius } => check::length("radius", radius),
            Self::Table(table) => {
                let rows = table.shape()[0].max(2);
                let table = table.shaped("table", &[rows, 2])?;
                ensure(rows <= MAX_ROWS, ErrorKind::TooLarge, "table", "the limit is 2^20 rows")?;
                table.peak::<f64>("table", 1e100)?;
                for row in 0..rows {
                    let (k, density) = (table.get(&[row, 0]), table.get(&[row, 1]));
                    wavenumber("a wavenumber of the table", k)?;
                    let refuse = |remedy| Error::new(ErrorKind::BadValue, "table", remedy);
                    if row > 0 && k <= table.get(&[row - 1, 0]) {
                        return Err(refuse("wavenumbers must rise").at(&[row, 0], k));
                    } else if density < 0.0 {
                        return Err(refuse("a spectrum cannot be negative").at(&[row, 1], density));
                    }
                }
                ensure(
                    self.moment(0.0) > 1e-200,
                    ErrorKind::BadValue,
                    "table",
                    "its spectrum is zero",
                )
            }
        }
    }

    /// S(k) on an arbitrary scale.
    pub(crate) fn shape(&self, k: f64) -> f64 {
        match *self {
            // The margin keeps a mode that lies on a cut-off, whatever the rounding.
            Self::PowerLaw { index, k_min, k_max } => {
                let inside = (k_min * (1.0 - 1e-9)..=k_max * (1.0 + 1e-9)).contains(&k);
                if inside { exp(-index * log(k / k_min)) } else { 0.0 }
            }
            Self::Cocoon { radius } => {
                let square = k * k * radius * radius;
                square * square * exp(-0.5 * square)
            }
            Self::Table(table) => {
                let (mut low, mut high) = (0, table.shape()[0] - 1);
                if k < table.get(&[low, 0]) || k > table.get(&[high, 0]) {
                    return 0.0;
                }
                while high - low > 1 {
                    let middle = low.midpoint(high);
                    *if table.get(&[middle, 0]) <= k { &mut low } else { &mut high } = middle;
                }
                match segment(table, low) {
                    ([k0, s0], _, Some(index)) => exp(log(s0) - index * log(k / k0)),
                    ([k0, s0], [k1, s1], None) => s0 + (s1 - s0) * (k - k0) / (k1 - k0),
                }
            }
        }
    }

    /// ∫k^power S dk on the scale of [`Self::shape`].
    pub(crate) fn moment(&self, power: f64) -> f64 {
        match *self {
            Self::PowerLaw { index, k_min, k_max } => power_moment(k_min, k_max, index, power),
            Self::Cocoon { radius } => {
                let half = 0.5 * (power + 5.0);
                pow(2.0, half - 1.0) * libm::tgamma(half) / pow(radius, power + 1.0)
            }
            Self::Table(table) => (1..table.shape()[0])
                .map(|row| {
                    let ([k0, s0], [k1, s1], index) = segment(table, row - 1);
                    let part = |index| power_moment(k0, k1, index, power);
                    match index {
                        Some(index) => s0 * part(index),
                        None => {
                            s0 * part(0.0) + (s1 - s0) * k0 / (k1 - k0) * (part(-1.0) - part(0.0))
                        }
                    }
                })
                .sum(),
        }
    }

    /// S(k) of a field whose rms is 1, in metres.
    pub fn density(&self, k: f64) -> Result<f64> {
        self.validate()?;
        check::within("k", k, 0.0..=1e13, "give a wavenumber in rad/m, from 0 to 1e13")?;
        Ok(self.shape(k) / self.moment(0.0))
    }

    /// l_B, l_Ψ and μ₀, in closed form.
    pub fn lengths(&self) -> Result<Lengths> {
        self.validate()?;
        Ok(Lengths::from_moments([-1.0, 0.0, 1.0].map(|power| self.moment(power))))
    }
}

/// ∫k^power (k/low)^(−index) dk from `low` to `high`, through the logarithmic case.
fn power_moment(low: f64, high: f64, index: f64, power: f64) -> f64 {
    let (span, rise) = (log(high / low), power + 1.0 - index);
    let growth = if rise == 0.0 { span } else { expm1((rise * span).min(600.0)) / rise };
    pow(low, power + 1.0) * growth
}

/// A row of a table, the next, and the index of the power law between them if there is one.
fn segment(table: Array<'_>, row: usize) -> ([f64; 2], [f64; 2], Option<f64>) {
    let [low, high] = [row, row + 1].map(|i| [table.get(&[i, 0]), table.get(&[i, 1])]);
    let positive = low[1] > 0.0 && high[1] > 0.0;
    (low, high, positive.then(|| (log(low[1]) - log(high[1])) / log(high[0] / low[0])))
}

/// B_rms on the axis over B_rms in the whole box, under the envelope exp(−4σx²/l²).
pub(crate) fn envelope_factor(sigma: f64) -> f64 {
    if sigma > 18.0 {
        return sqrt(8.0 * sigma / PI);
    }
    // Otherwise that is divided by erf √(2σ). As the ratio of two series it takes 2 KB less flash.
    let mut terms = [1.0; 2];
    let mut sums = [1.0; 2];
    for order in (1..160).map(f64::from) {
        terms = [terms[0] * 2.0 * sigma / order, terms[1] * 2.0 * sigma / (order + 0.5)];
        sums = [sums[0] + terms[0], sums[1] + terms[1]];
        if terms[0] < 1e-17 {
            break;
        }
    }
    sums[0] / sums[1]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_envelope_factor_is_that_of_the_error_function() {
        for sigma in [1e-9, 0.3, 3.0, 17.9, 18.1] {
            let exact = libm::sqrt(8.0 * sigma / super::PI) / libm::erf(libm::sqrt(2.0 * sigma));
            assert!((super::envelope_factor(sigma) / exact - 1.0).abs() < 1e-13, "{sigma}");
        }
    }
}
