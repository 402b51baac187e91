//! How the particles are launched, stepped and counted.

use crate::data::Data;
use crate::image::Block;
use crate::quantity::speed;
use crate::quantity::{angle, energy, length, list, number, sides};
use crate::settings::*;
use anyhow::{Result, ensure};
use pradkit_core::forward::trace::{Aim, Energies, Shot};
use pradkit_core::{Emission, Exposure};

settings! {
    pub struct Launch under "Beam and view" {
        /// The standard deviation of Gaussian energies
        energy_spread: Option<f64> = value("ENERGY", energy).conflicts("spectrum"),
        /// Instead, a spectrum exp(-E/temperature)
        temperature: Option<f64> =
            value("ENERGY", energy).conflicts("spectrum energy-spread").requires("energy-range"),
        /// That spectrum's cut-offs
        energy_range: Option<[f64; 2]> =
            value("LOW,HIGH", list::<f64, 2>(energy)).requires("temperature"),
        /// Count only these energies; several windows give image.npy a layer each
        pub windows: Vec<[f64; 2]> = repeated("LOW,HIGH", list::<f64, 2>(energy)).named("window"),
        /// Aim over a rectangle of the mid-plane, not over the detector
        aim: Option<[f64; 2]> =
            value("WIDTH[,HEIGHT]", sides::<f64, 2>(length)).conflicts("emission"),
        /// Aim over a cone of this half-angle
        cone: Option<f64> = value("ANGLE", angle).conflicts("aim"),
        /// Your own particles: rows of a position in m and γv in m/s
        pub particles: Option<Data> =
            file().conflicts("emission spectrum protons energy-spread temperature aim cone source-radius source-fwhm"),
        /// Where the beam's axis meets the mid-plane [default: the origin, or a dump's middle]
        pub target: Option<[f64; 3]> = value("X,Y,Z", list::<f64, 3>(length)),
        /// The image's centre, from the axis
        detector_offset: Option<[f64; 2]> = value("X,Y", list::<f64, 2>(length)),
        /// The detector's rotation about its x axis, then its y axis
        detector_tilt: Option<[f64; 2]> = value("ANGLE,ANGLE", list::<f64, 2>(angle)),
        /// A factor on the automatic step
        step_scale: f64 = value("NUMBER", number).or("1"),
        /// The steps after which a particle is trapped [default: about 20 crossings]
        max_steps: Option<u32> = value("N", whole),
    }
}

impl Launch {
    pub fn read_particles(&self) -> Result<Option<Block>> {
        let units = [length, length, length, speed, speed, speed];
        self.particles.as_ref().map(|data| data.measured(&units, 1.0)).transpose()
    }

    pub fn needs_tracing(&self) -> bool {
        !self.windows.is_empty()
            || self.cone.is_some()
            || self.particles.is_some()
            || self.aim.or(self.detector_offset).or(self.detector_tilt).is_some()
    }

    pub fn sets_steps(&self) -> bool {
        self.step_scale != 1.0 || self.max_steps.is_some()
    }

    /// Adds its spectrum and its detector's offset to an exposure.
    pub fn complete(&self, exposure: &mut Exposure<'_>) {
        exposure.energies = match (self.energy_spread, self.temperature, self.energy_range) {
            (Some(spread), ..) => Energies::Gaussian { spread },
            (_, Some(temperature), Some([lowest, highest])) => {
                Energies::Exponential { temperature, lowest, highest }
            }
            _ => exposure.energies,
        };
        exposure.view.setup.centre = self.detector_offset.unwrap_or_default();
    }

    pub fn shot<'a>(
        &'a self,
        exposure: &Exposure<'a>,
        shape: [usize; 2],
        protons: Option<u64>,
        particles: Option<&'a Block>,
    ) -> Result<Shot<'a>> {
        let is_conical = exposure.emission == Emission::Isotropic || self.cone.is_some();
        ensure!(
            !exposure.view.setup.is_collimated() || !is_conical,
            "a collimated beam fills no cone, so it takes no --cone or --emission isotropic"
        );
        let listed = particles.map_or(0, |particles| (particles.data.len() as u64 / 6).max(1));
        let mut shot = Shot::of(exposure, shape, protons.unwrap_or(listed));
        shot.particles = particles.map(Block::view).transpose()?;
        let cone = self.cone.map(|half_angle| Aim::Cone { half_angle });
        shot.aim = self.aim.map(|size| Aim::Rectangle { size }).or(cone).unwrap_or(shot.aim);
        shot.detector_tilt = self.detector_tilt.unwrap_or_default();
        shot.windows = &self.windows;
        shot.step_scale = self.step_scale;
        shot.max_steps = self.max_steps.unwrap_or(0);
        Ok(shot)
    }
}
