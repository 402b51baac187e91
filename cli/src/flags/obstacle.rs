//! A pinhole, an edge or a mesh in the beam.

use pradkit_core::{Aperture, ApertureShape};
use pradkit_host::quantity::{angle, length, list};

#[derive(clap::Args)]
#[command(next_help_heading = "Aperture", group = clap::ArgGroup::new("shape").requires("aperture_distance"))]
pub struct Obstacle {
    /// A pinhole of this radius
    #[arg(long, value_name = "LENGTH", value_parser = length, group = "shape")]
    pinhole_radius: Option<f64>,
    /// An edge that blocks the side of positive x
    #[arg(long, group = "shape")]
    edge: bool,
    /// A square mesh of this pitch and wire diameter
    #[arg(long, value_name = "PITCH,WIRE", value_parser = list::<f64, 2>(length), group = "shape")]
    mesh: Option<[f64; 2]>,
    /// From the source to the aperture; in a collimated beam, from the mid-plane and negative before it
    #[arg(long, value_name = "LENGTH", value_parser = length, requires = "shape", allow_hyphen_values = true)]
    aperture_distance: Option<f64>,
    /// The aperture's offset from the axis
    #[arg(long, value_name = "X,Y", value_parser = list::<f64, 2>(length), requires = "shape", allow_hyphen_values = true)]
    aperture_centre: Option<[f64; 2]>,
    /// Its rotation from x towards y
    #[arg(long, value_name = "ANGLE", value_parser = angle, requires = "shape", allow_hyphen_values = true)]
    aperture_angle: Option<f64>,
}

impl Obstacle {
    pub fn aperture(&self) -> Option<Aperture> {
        let pinhole = self.pinhole_radius.map(|radius| ApertureShape::Pinhole { radius });
        let mesh = self.mesh.map(|[pitch, wire]| ApertureShape::Mesh { pitch, wire });
        let shape = pinhole.or(mesh).or(self.edge.then_some(ApertureShape::Edge))?;
        let mut aperture = Aperture::new(shape, self.aperture_distance?);
        (aperture.centre, aperture.angle) =
            (self.aperture_centre.unwrap_or_default(), self.aperture_angle.unwrap_or_default());
        Some(aperture)
    }
}
