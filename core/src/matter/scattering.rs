//! Multiple scattering, after Lynch and Dahl, Nucl. Instrum. Methods B 58, 6 (1991).
//!
//! The angle is the rms along one axis of the central 98 % of Molière's distribution. Its square
//! grows faster than the path, so it is found from sums over all that a particle has crossed.

use crate::numeric::Scalar;
use crate::numeric::math::{exp_of, ln_of};
use libm::log;

/// The share of the particles whose angles count.
const CENTRAL: f64 = 0.98;
/// χc² for Z(Z + 1)/A = 1 mol/g, 1 g/cm² and pv/z = 1 MeV.
const CHARACTERISTIC: f64 = 0.157;
/// χa² for Z = 1 and pc = 1 MeV, in Born's approximation, and the weight of Molière's correction.
const SCREENING: f64 = 2.007e-5;
const CORRECTION: f64 = 3.34;
const FINE_STRUCTURE: f64 = 1.0 / 137.036;

/// What scatters in a material.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Scatterers {
    /// The sum of Z(Z + 1) over the moles in a gram.
    strength: f32,
    /// The mean of ln Z with those weights. One such Z stands for a compound's screening, which
    /// changes no angle by 1 %.
    ln_number: f32,
}

impl Scatterers {
    /// Adds so many moles of an element.
    pub fn add(&mut self, number: f64, moles: f64) {
        let added = (moles * number * (number + 1.0)) as f32;
        self.strength += added;
        self.ln_number += (log(number) as f32 - self.ln_number) * added / self.strength;
    }

    /// The same for one gram, where all that was added has this mass.
    pub fn per_gram(self, grams: f64) -> Self {
        Self { strength: self.strength / grams as f32, ..self }
    }

    /// χc² for each unit of the integral of (z/pv)² along a path.
    pub fn characteristic(self) -> f64 {
        CHARACTERISTIC * f64::from(self.strength)
    }

    /// ln χa², given z²/β² and (pc)² in MeV².
    pub fn ln_screening(self, slowness: f64, momentum_squared: f64) -> f64 {
        let ln_number = f64::from(self.ln_number);
        let coupling = (FINE_STRUCTURE * libm::exp(ln_number)).squared() * slowness;
        ln_number * (2.0 / 3.0) + log(SCREENING * (1.0 + CORRECTION * coupling) / momentum_squared)
    }
}

/// What a particle has crossed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Crossed {
    /// The sum of χc² along its path, and the mean of ln χa² with those weights.
    pub characteristic: f64,
    pub ln_screening: f64,
}

impl Crossed {
    /// This and then another stretch.
    pub fn and(self, more: Self) -> Self {
        let characteristic = self.characteristic + more.characteristic;
        let share = more.characteristic / characteristic.max(1e-300);
        let ln_screening = self.ln_screening + share * (more.ln_screening - self.ln_screening);
        Self { characteristic, ln_screening }
    }

    /// The variance of the angle along one axis.
    pub fn variance(self) -> f64 {
        if self.characteristic <= 0.0 {
            return 0.0;
        }
        let v = self.characteristic * exp_of(-self.ln_screening) / (2.0 * (1.0 - CENTRAL));
        let growth = if v < 1e-4 { 0.5 * v } else { (1.0 + v) * ln_of(1.0 + v) / v - 1.0 };
        self.characteristic * growth / (1.0 + CENTRAL * CENTRAL)
    }
}
