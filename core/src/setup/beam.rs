//! The imaging particles, with relativistic kinematics.

use super::units::*;
use crate::error::{Result, check};
use libm::sqrt;

/// A kind of charged particle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Species {
    /// The signed charge, in coulombs.
    pub charge: f64,
    /// The rest mass, in kilograms.
    pub mass: f64,
}

impl Species {
    /// The proton.
    pub const PROTON: Self = Self { charge: ELEMENTARY_CHARGE, mass: PROTON_MASS };
    /// The electron.
    pub const ELECTRON: Self = Self { charge: -ELEMENTARY_CHARGE, mass: ELECTRON_MASS };
    /// The deuteron.
    pub const DEUTERON: Self = Self { charge: ELEMENTARY_CHARGE, mass: DEUTERON_MASS };
    /// The triton.
    pub const TRITON: Self = Self { charge: ELEMENTARY_CHARGE, mass: TRITON_MASS };
    /// The alpha particle.
    pub const ALPHA: Self = Self { charge: 2.0 * ELEMENTARY_CHARGE, mass: ALPHA_MASS };

    pub(crate) fn validate(&self) -> Result<()> {
        let remedy = "give a charge in coulombs, of size 1e-21 to 1e-15 (a proton has 1.602e-19)";
        let range = if self.charge < 0.0 { -1e-15..=-1e-21 } else { 1e-21..=1e-15 };
        check::within("charge", self.charge, range, remedy)?;
        let remedy = "give a mass in kilograms, from 1e-31 to 1e-22 (a proton has 1.673e-27)";
        check::within("mass", self.mass, 1e-31..=1e-22, remedy)
    }

    /// mc², in joules.
    pub(crate) fn rest_energy(&self) -> f64 {
        self.mass * SPEED_OF_LIGHT * SPEED_OF_LIGHT
    }

    /// The kinetic energy at which γβ is `momentum`.
    pub(crate) fn energy_at(&self, momentum: f64) -> f64 {
        self.rest_energy() * (momentum * momentum) / (1.0 + libm::hypot(1.0, momentum))
    }

    /// γβ at a kinetic `energy`.
    pub(crate) fn reduced_momentum(&self, energy: f64) -> f64 {
        let excess = energy / self.rest_energy();
        sqrt(excess * (excess + 2.0))
    }
}

/// Particles of one species and one kinetic energy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// The particle.
    pub species: Species,
    /// The kinetic energy, in joules.
    pub energy: f64,
}

impl Beam {
    /// A beam of `species` with a kinetic `energy` in joules.
    pub const fn new(species: Species, energy: f64) -> Self {
        Self { species, energy }
    }

    /// Protons with a kinetic `energy` in joules.
    pub const fn protons(energy: f64) -> Self {
        Self::new(Species::PROTON, energy)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check::energy("energy", self.energy)?;
        self.species.validate()
    }

    /// The momentum, in kg m/s.
    pub fn momentum(&self) -> f64 {
        self.species.reduced_momentum(self.energy) * self.species.mass * SPEED_OF_LIGHT
    }

    /// The speed, in m/s.
    pub fn speed(&self) -> f64 {
        self.momentum() / (self.species.mass * (1.0 + self.energy / self.species.rest_energy()))
    }

    /// R = p/q, in T·m and signed by the charge: ∫B dz = R (α_y, −α_x).
    pub fn rigidity(&self) -> f64 {
        self.momentum() / self.species.charge
    }

    /// pv/q, in volts and signed by the charge: ∫E dz is this times α.
    pub fn electric_rigidity(&self) -> f64 {
        self.rigidity() * self.speed()
    }
}
