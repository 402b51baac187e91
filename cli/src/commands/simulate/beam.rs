//! The beam, the view and the detector.

use crate::flags::rays::Emission;
use anyhow::{Result, ensure};
use pradkit_core::Setup;
use pradkit_core::forward::trace::{Aim, Energies, Shot};
use pradkit_host::image::Block;
use pradkit_host::quantity::{angle, energy, length, list, number, sides};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Beam and view")]
pub struct Beam {
    /// The standard deviation of Gaussian energies
    #[arg(long, value_name = "ENERGY", value_parser = energy)]
    energy_spread: Option<f64>,
    /// Instead, a spectrum exp(-E/temperature)
    #[arg(long, value_name = "ENERGY", value_parser = energy, requires = "energy_range", conflicts_with = "energy_spread")]
    temperature: Option<f64>,
    /// That spectrum's cut-offs
    #[arg(long, value_name = "LOW,HIGH", value_parser = list::<f64, 2>(energy), requires = "temperature")]
    energy_range: Option<[f64; 2]>,
    /// Count only these energies; several windows give image.npy a layer each
    #[arg(long = "window", value_name = "LOW,HIGH", value_parser = list::<f64, 2>(energy))]
    pub windows: Vec<[f64; 2]>,
    /// Aim over a rectangle of the mid-plane, not over the detector
    #[arg(long, value_name = "WIDTH[,HEIGHT]", value_parser = sides::<f64, 2>(length))]
    aim: Option<[f64; 2]>,
    /// Aim over a cone of this half-angle
    #[arg(long, value_name = "ANGLE", value_parser = angle, conflicts_with = "aim")]
    cone: Option<f64>,
    /// Aim evenly over the detector, or isotropically over the least cone that covers it
    #[arg(long, default_value = "even", conflicts_with_all = ["aim", "particles"])]
    emission: Emission,
    /// Your own particles: rows of a position in m and γv in m/s
    #[arg(long, value_name = "FILE", conflicts_with_all = ["protons", "energy_spread", "temperature", "aim", "cone", "source_radius", "source_fwhm"])]
    pub particles: Option<PathBuf>,
    /// The beam's axis, in the field's frame
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", value_parser = list::<f64, 3>(number), allow_hyphen_values = true)]
    direction: [f64; 3],
    /// The image's y axis, in the field's frame
    #[arg(long, value_name = "X,Y,Z", default_value = "0,1,0", value_parser = list::<f64, 3>(number), allow_hyphen_values = true)]
    up: [f64; 3],
    /// Where the beam's axis meets the mid-plane [default: the origin, or a dump's middle]
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>(length), allow_hyphen_values = true)]
    pub target: Option<[f64; 3]>,
    /// The image's centre, from the axis
    #[arg(long, value_name = "X,Y", value_parser = list::<f64, 2>(length), allow_hyphen_values = true)]
    detector_offset: Option<[f64; 2]>,
    /// The detector's rotation about its x axis, then its y axis
    #[arg(long, value_name = "ANGLE,ANGLE", value_parser = list::<f64, 2>(angle), allow_hyphen_values = true)]
    detector_tilt: Option<[f64; 2]>,
    /// A factor on the automatic step
    #[arg(long, value_name = "NUMBER", default_value = "1", value_parser = number)]
    step_scale: f64,
    /// The steps after which a particle is trapped [default: about 20 crossings]
    #[arg(long, value_name = "N")]
    max_steps: Option<u32>,
}

impl Beam {
    pub fn read_particles(&self) -> Result<Option<Block>> {
        use pradkit_host::quantity::{length, speed};
        let units = [length, length, length, speed, speed, speed];
        self.particles
            .as_deref()
            .map(|path| pradkit_host::read::measured(path, &units, 1.0))
            .transpose()
    }

    pub fn needs_tracing(&self) -> bool {
        let energies =
            self.energy_spread.or(self.temperature).is_some() || !self.windows.is_empty();
        energies
            || self.cone.is_some()
            || self.emission == Emission::Isotropic
            || self.particles.is_some()
            || self.aim.or(self.detector_offset).or(self.detector_tilt).is_some()
    }

    pub fn sets_steps(&self) -> bool {
        self.step_scale != 1.0 || self.max_steps.is_some()
    }

    pub fn shot<'a>(
        &'a self,
        setup: Setup,
        [rows, columns]: [usize; 2],
        protons: Option<u64>,
        particles: Option<&'a Block>,
    ) -> Result<Shot<'a>> {
        let listed = particles.map_or(0, |particles| (particles.data.len() as u64 / 6).max(1));
        let mut shot = Shot::new(setup, protons.unwrap_or(listed));
        shot.particles = particles.map(Block::view).transpose()?;
        shot.energies = match (self.energy_spread, self.temperature, self.energy_range) {
            (Some(spread), ..) => Energies::Gaussian { spread },
            (_, Some(temperature), Some([lowest, highest])) => {
                Energies::Exponential { temperature, lowest, highest }
            }
            _ => Energies::Single,
        };
        let is_isotropic = self.emission == Emission::Isotropic;
        ensure!(
            !setup.is_collimated() || !(is_isotropic || self.cone.is_some()),
            "a collimated beam fills no cone, so it takes no --cone or --emission isotropic"
        );
        let offset = self.detector_offset.unwrap_or_default();
        let [x, y] = [(0, columns), (1, rows)]
            .map(|(axis, count)| offset[axis].abs() + 0.5 * count as f64 * setup.pixel()[axis]);
        let corner = x.hypot(y).atan2(setup.source_distance + setup.detector_distance);
        let cone =
            self.cone.or(is_isotropic.then_some(corner)).map(|half_angle| Aim::Cone { half_angle });
        shot.aim = self.aim.map(|size| Aim::Rectangle { size }).or(cone).unwrap_or_default();
        (shot.direction, shot.up, shot.centre) =
            (self.direction, self.up, self.target.unwrap_or_default());
        (shot.detector_offset, shot.detector_tilt) =
            (self.detector_offset.unwrap_or_default(), self.detector_tilt.unwrap_or_default());
        (shot.windows, shot.step_scale, shot.max_steps) =
            (&self.windows, self.step_scale, self.max_steps.unwrap_or(0));
        Ok(shot)
    }
}
