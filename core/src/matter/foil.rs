//! A flat sheet across the beam, and what it does on average.

use super::material::Material;
use super::slowing::Slowing;
use crate::error::{Result, check};
use crate::numeric::Scalar;
use crate::setup::units::MEV;
use crate::setup::{Beam, Setup, Source};
use libm::sqrt;

/// From kg/m² to g/cm².
const AREAL: f64 = 0.1;

/// A sheet at right angles to the beam's axis. It is taken as thin beside the other distances.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Foil {
    /// What it is made of.
    pub material: Material,
    /// In metres.
    pub thickness: f64,
    /// From the source, in metres; 0 for the object's mid-plane. See also [`Setup::source_distance`].
    pub distance: f64,
}

/// What a foil does to a beam.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// The mean energy behind it, in joules; 0 if the beam stops.
    pub energy: f64,
    /// The energy with which the beam crosses the field, in joules: that behind the foil, if the
    /// foil comes first. Where the foil lies within the field, it is the energy that is deflected
    /// as much. It is 0 if the beam stops.
    pub energy_at_field: f64,
    /// The standard deviation of the energy behind it.
    pub energy_spread: f64,
    /// The rms angle of scattering along one axis, in radians.
    pub angle: f64,
    /// The standard deviation of the blur that this makes on the detector, in metres.
    pub blur: f64,
    /// The beam's range in the material, in metres.
    pub range: f64,
    /// Its stopping power on entry, in joules a metre.
    pub stopping_power: f64,
}

impl Passage {
    /// This passage followed by the `next`. The range and the stopping power are the first foil's.
    pub(crate) fn then(&self, next: &Self) -> Self {
        // The field's share of the later foil's loss, as a factor on the energy.
        let energy_at_field = self.energy_at_field * (next.energy_at_field / self.energy);
        Self {
            energy: next.energy,
            energy_at_field,
            energy_spread: libm::hypot(self.energy_spread, next.energy_spread),
            angle: libm::hypot(self.angle, next.angle),
            blur: libm::hypot(self.blur, next.blur),
            ..*self
        }
    }

    /// A source whose blur is that of `source` and of the foil together. They add as Gaussians.
    pub fn widen(&self, setup: &Setup, source: Source) -> Source {
        let own = match source {
            _ if self.blur == 0.0 => return source,
            Source::Point => 0.0,
            Source::Sphere { radius } => radius / sqrt(5.0),
            Source::Gaussian { fwhm } => fwhm * Source::SIGMA_PER_FWHM,
        };
        let added = self.blur / setup.source_projection(0.0);
        Source::Gaussian { fwhm: libm::hypot(own, added) / Source::SIGMA_PER_FWHM }
    }
}

/// The energy that stands for the set-up's before a `depth`, and for the energy `after` behind it.
fn energy_at_field(setup: &Setup, depth: f64, after: f64) -> f64 {
    // With no depth stated, a foil at the mid-plane has half of the field to each side.
    let behind = (0.5 - depth / setup.depth.max(1e-12)).clamp(0.0, 1.0);
    if behind == 0.0 || behind == 1.0 {
        return if behind == 0.0 { setup.beam.energy } else { after };
    }
    let species = setup.beam.species;
    let [fast, slow] = [setup.beam.energy, after].map(|energy| species.reduced_momentum(energy));
    species.energy_at(1.0 / ((1.0 - behind) / fast + behind / slow))
}

impl Foil {
    /// A foil at the object's mid-plane.
    pub const fn new(material: Material, thickness: f64) -> Self {
        Self { material, thickness, distance: 0.0 }
    }

    /// Its thickness in g/cm².
    pub(crate) fn path(&self) -> Result<f64> {
        check::length("thickness", self.thickness)?;
        Ok(AREAL * self.material.density()? * self.thickness)
    }

    /// How far behind the mid-plane it lies.
    pub(crate) fn depth(&self, setup: &Setup) -> Result<f64> {
        if self.distance == 0.0 {
            return Ok(0.0);
        }
        let (name, remedy) = ("foil distance", "put the foil between the source and the detector");
        let before = if setup.is_collimated() { 0.0 } else { setup.source_distance };
        let nearest = if setup.is_collimated() { -1e6 } else { 0.0 };
        let furthest = 0.9999 * (before + setup.detector_distance);
        check::within(name, self.distance, nearest..=furthest, remedy)?;
        Ok(self.distance - before)
    }

    /// What it does to the set-up's beam.
    pub fn passage(&self, setup: &Setup) -> Result<Passage> {
        setup.validate()?;
        let (Beam { species, energy }, path) = (setup.beam, self.path()?);
        let (slowing, lever) =
            (Slowing::new(&self.material, species)?, setup.detector_distance - self.depth(setup)?);
        slowing.check(energy)?;
        let (start, metre) = (slowing.at_energy(energy / MEV), path / self.thickness);
        let stopped = Passage {
            range: start.range / metre,
            stopping_power: start.stopping * MEV * metre,
            ..Passage::default()
        };
        let Some(end) = slowing.at_range(start.range - path) else { return Ok(stopped) };
        let angle = Scalar::sqrt(slowing.crossed([&start, &end], path, &setup.beam).variance());
        let energy_spread =
            end.stopping * Scalar::sqrt((start.variance - end.variance).max(0.0)) * MEV;
        let after = energy.min(end.energy * MEV);
        Ok(Passage {
            energy: after,
            energy_at_field: energy_at_field(setup, self.depth(setup)?, after),
            energy_spread,
            angle,
            blur: angle * lever,
            ..stopped
        })
    }
}
