//! How the rays lie against the axis.

use super::exposure::Exposure;
use anyhow::Result;
use pradkit_core::Setup;
use pradkit_host::image::Image;
use pradkit_host::quantity::{length, list};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Emission {
    /// The undisturbed flux is even over the detector
    #[default]
    Even,
    /// The source emits alike in all directions, so the flux falls as cos³θ
    Isotropic,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Set-up")]
pub struct Rays {
    /// The centre of the whole file's image from the axis, on the detector; a crop keeps its place within that
    #[arg(long, value_name = "X,Y", value_parser = list::<f64, 2>(length), allow_hyphen_values = true)]
    centre: Option<[f64; 2]>,
    /// Take every ray as parallel to the axis, and do not correct the field for oblique ones
    #[arg(long)]
    pub paraxial: bool,
}

impl Rays {
    pub fn place(&self, Exposure { setup, file, .. }: &mut Exposure) {
        setup.centre = file.centre(setup.pixel(), self.centre);
    }
}

/// A set-up with the same object plane and lever, but parallel rays.
pub fn made_parallel(setup: &Setup) -> Setup {
    let [width, height] = setup.object_pixel();
    let mut parallel = Setup::new(f64::INFINITY, setup.lever_arm(), width, setup.beam);
    parallel.pixel_height = height;
    parallel.depth = setup.depth;
    parallel
}

#[derive(clap::Args)]
#[command(next_help_heading = "Set-up")]
pub struct Emitter {
    /// How the source's flux varies with the angle
    #[arg(long, default_value = "even")]
    pub emission: Emission,
}

impl Emitter {
    /// Gives an image with no reference the flux of an isotropic source as one, where that is asked for.
    pub fn light(&self, exposure: &mut Exposure, offset: [f64; 2]) -> Result<()> {
        let Exposure { file, setup, .. } = exposure;
        if self.emission == Emission::Even {
            return Ok(());
        }
        if file.reference.is_some() {
            file.notes.push(
                "--emission has no effect with a reference, which shows the beam itself.".into(),
            );
        } else if setup.is_collimated() {
            file.notes.push("--emission has no effect on a collimated beam.".into());
        } else {
            let mut placed = *setup;
            placed.centre = [0, 1].map(|axis| setup.centre[axis] + offset[axis]);
            let mut flux = Image::zeros(file.image.rows, file.image.columns)?;
            placed.isotropic_beam(flux.view_mut())?;
            file.reference = Some(flux);
            file.notes.push("The reference is the flux of an isotropic source.".into());
        }
        Ok(())
    }
}
