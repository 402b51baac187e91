//! Matter that is spread through a volume, cold or ionised.

use super::bethe::{FACTOR, TWO_ELECTRONS};
use super::material::Material;
use crate::error::{Result, check};
use crate::numeric::Scalar;
use crate::setup::Beam;
use crate::setup::units::{
    ELECTRON_MASS, ELEMENTARY_CHARGE, EV, SPEED_OF_LIGHT, VACUUM_PERMITTIVITY,
};
use core::f64::consts::PI;
use libm::{cbrt, erf, exp, log, sqrt};

const AVOGADRO: f64 = 6.022_140_76e23;
/// ħω_p in eV, for one mole of electrons in a cubic centimetre.
const PLASMA_ENERGY: f64 = 28.816;
const BOHR_RADIUS: f64 = 5.291_772e-11;

/// 4π (q e/4πε₀)², in SI. Times a density of electrons and a Coulomb logarithm, it is the stopping
/// power times m_e v², or the rate of the angle's variance along one axis times (pv)²/Z.
pub(crate) fn coupling(beam: &Beam) -> f64 {
    4.0 * PI
        * (beam.species.charge * ELEMENTARY_CHARGE / (4.0 * PI * VACUUM_PERMITTIVITY)).squared()
}

/// What a density on a grid consists of.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Medium {
    /// Its composition. The material's own density is not used.
    pub material: Material,
    /// The share of its electrons that are free.
    pub ionisation: f64,
    /// Their temperature, in joules.
    pub electron_temperature: f64,
}

impl Medium {
    /// Cold matter.
    pub const fn new(material: Material) -> Self {
        Self { material, ionisation: 0.0, electron_temperature: 0.0 }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check::within(
            "ionisation",
            self.ionisation,
            0.0..=1.0,
            "give the share of the electrons that are free, from 0 to 1",
        )?;
        check::within(
            "electron_temperature",
            self.electron_temperature,
            0.0..=1e5 * EV,
            "give joules, up to 100 keV",
        )
    }

    /// The free electrons' stopping power in MeV cm²/g, at a density in g/cm³. It is Bethe's with
    /// ħω_p for the excitation energy, and Chandrasekhar's share of them that are slower than the beam.
    pub(crate) fn free_stopping(&self, beam: &Beam, density: f64) -> f64 {
        let (electrons, speed) = (self.ionisation * self.material.electrons, beam.speed());
        let (beta, thermal) = (
            (speed / SPEED_OF_LIGHT).squared(),
            2.0 * self.electron_temperature / (ELECTRON_MASS * SPEED_OF_LIGHT.squared()),
        );
        let ratio = sqrt(beta / thermal.max(1e-3 * beta));
        let slower = erf(ratio) - 2.0 / sqrt(PI) * ratio * exp(-ratio.squared().min(50.0));
        let logarithm = log(TWO_ELECTRONS * (beta / (1.0 - beta) + thermal)
            / (PLASMA_ENERGY * sqrt((electrons * density).max(1e-30))))
            - beta;
        FACTOR * (beam.species.charge / ELEMENTARY_CHARGE).squared() * electrons / beta
            * slower
            * logarithm.max(0.5)
    }

    /// The variance that ions add to the angle along one axis, over 1 g/cm², by their fields
    /// between an atom's radius and the screening length.
    pub(crate) fn ion_scattering(&self, beam: &Beam, density: f64) -> f64 {
        let (number, atoms) = (
            self.material.electrons / self.material.atoms,
            (1e6 * AVOGADRO * self.material.atoms * density).max(1.0),
        );
        let charge = self.ionisation * number;
        let debye = sqrt(
            VACUUM_PERMITTIVITY * self.electron_temperature
                / (atoms * charge * (charge + 1.0)).max(1.0),
        ) / ELEMENTARY_CHARGE;
        let logarithm =
            log(debye.max(cbrt(0.75 / (PI * atoms))) * cbrt(number) / (0.885 * BOHR_RADIUS))
                .max(0.0);
        coupling(beam) * 1e4 * AVOGADRO * self.material.atoms * charge.squared() * logarithm
            / (beam.momentum() * beam.speed()).squared()
    }
}
