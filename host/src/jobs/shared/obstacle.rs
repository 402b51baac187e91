//! A pinhole, an edge or a mesh in the beam.

use crate::quantity::{angle, length, list};
use crate::settings::*;
use pradkit_core::{Aperture, ApertureShape};

settings! {
    pub struct Obstacle under "Aperture" {
        /// A pinhole of this radius
        pinhole_radius: Option<f64> = value("LENGTH", length).requires("aperture-distance"),
        /// An edge that blocks the side of positive x
        edge: bool = switch().requires("aperture-distance").conflicts("pinhole-radius"),
        /// A square mesh of this pitch and wire diameter
        mesh: Option<[f64; 2]> =
            value("PITCH,WIRE", list::<f64, 2>(length)).requires("aperture-distance").conflicts("pinhole-radius edge"),
        /// From the source to the aperture; in a collimated beam, from the mid-plane and negative before it
        aperture_distance: Option<f64> =
            value("LENGTH", length).requires("pinhole-radius edge mesh"),
        /// The aperture's offset from the axis
        aperture_centre: Option<[f64; 2]> =
            value("X,Y", list::<f64, 2>(length)).requires("pinhole-radius edge mesh"),
        /// Its rotation from x towards y
        aperture_angle: Option<f64> = value("ANGLE", angle).requires("pinhole-radius edge mesh"),
    }
}

impl Obstacle {
    pub fn aperture(&self) -> Option<Aperture> {
        let pinhole = self.pinhole_radius.map(|radius| ApertureShape::Pinhole { radius });
        let mesh = self.mesh.map(|[pitch, wire]| ApertureShape::Mesh { pitch, wire });
        let shape = pinhole.or(mesh).or(self.edge.then_some(ApertureShape::Edge))?;
        let mut aperture = Aperture::new(shape, self.aperture_distance?);
        aperture.centre = self.aperture_centre.unwrap_or_default();
        aperture.angle = self.aperture_angle.unwrap_or_default();
        Some(aperture)
    }
}
