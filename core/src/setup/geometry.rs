//! The distances and the pixels of one image.

use super::beam::Beam;
use crate::error::{Result, check};

/// The geometry and the beam of one image.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// From the source to the object's mid-plane, in metres; infinite for a collimated beam. The
    /// places of foils and apertures are then from the mid-plane, and negative before it, and a
    /// source's size is that of its blur on the detector.
    pub source_distance: f64,
    /// From the object's mid-plane to the detector, in metres.
    pub detector_distance: f64,
    /// A pixel's extent along x on the detector, in metres.
    pub pixel_width: f64,
    /// A pixel's extent along y on the detector, in metres; 0 for square pixels.
    pub pixel_height: f64,
    /// The depth of the field region along the beam, in metres; 0 if unknown.
    pub depth: f64,
    /// The particles and their kinetic energy.
    pub beam: Beam,
    /// The image's centre from the axis, along x and y on the detector, in metres.
    pub centre: [f64; 2],
}

impl Setup {
    /// A set-up with square pixels and no depth, centred on the axis.
    pub const fn new(source_distance: f64, detector_distance: f64, pixel: f64, beam: Beam) -> Self {
        Self {
            source_distance,
            detector_distance,
            pixel_width: pixel,
            pixel_height: 0.0,
            depth: 0.0,
            beam,
            centre: [0.0; 2],
        }
    }

    /// Refuses values that are not physical. Every job calls it.
    pub fn validate(&self) -> Result<()> {
        if !self.is_collimated() {
            check::length("source_distance", self.source_distance)?;
        }
        check::length("detector_distance", self.detector_distance)?;
        check::length("pixel_width", self.pixel_width)?;
        check::length_or_zero("pixel_height", self.pixel_height)?;
        check::length_or_zero("depth", self.depth)?;
        check::position("centre", &self.centre)?;
        let remedy = "a pixel may be at most 100 times as long as it is wide";
        check::within("pixel_height / pixel_width", self.aspect(), 0.01..=100.0, remedy)?;
        self.beam.validate()
    }

    /// Whether the rays are parallel.
    pub fn is_collimated(&self) -> bool {
        self.source_distance == f64::INFINITY
    }

    /// How far behind the mid-plane an obstacle lies, from the `distance` that was given for it.
    pub(crate) fn depth_at(&self, name: &'static str, distance: f64) -> Result<f64> {
        if self.is_collimated() {
            let remedy = "in a collimated beam, give it from the mid-plane: negative before that, and short of the detector";
            check::within(name, distance, -1e6..=self.detector_distance, remedy)?;
            return Ok(distance);
        }
        check::length(name, distance)?;
        let length = self.source_distance + self.detector_distance;
        check::within(name, distance, 0.0..=length, "put it between the source and the detector")?;
        Ok(distance - self.source_distance)
    }

    /// How many times the detector enlarges the plane at a `depth` behind the mid-plane.
    pub(crate) fn enlargement(&self, depth: f64) -> f64 {
        1.0 + (self.detector_distance - depth) / (self.source_distance + depth)
    }

    /// The distance from which a source's size sets the spread of its rays' angles.
    pub(crate) fn source_lever(&self) -> f64 {
        if self.is_collimated() { self.detector_distance } else { self.source_distance }
    }

    /// How many times a point at that `depth` enlarges the source, as its blur on the detector.
    pub(crate) fn source_projection(&self, depth: f64) -> f64 {
        let flown = if self.is_collimated() { 0.0 } else { depth };
        (self.detector_distance - depth) / (self.source_lever() + flown)
    }

    /// A set-up with the same object plane and lever, but parallel rays.
    pub(crate) fn made_parallel(&self) -> Self {
        let [pixel_width, pixel_height] = self.object_pixel();
        let plain = Self::new(f64::INFINITY, self.lever_arm(), pixel_width, self.beam);
        Self { pixel_height, depth: self.depth, ..plain }
    }

    /// M = (r_i + r_s) / r_i.
    pub fn magnification(&self) -> f64 {
        1.0 + self.detector_distance / self.source_distance
    }

    /// L = r_s / M, in metres: a deflection α shifts a proton by Lα on the object's grid.
    pub fn lever_arm(&self) -> f64 {
        self.detector_distance / self.magnification()
    }

    /// A pixel's width and height on the detector, in metres.
    pub fn pixel(&self) -> [f64; 2] {
        [
            self.pixel_width,
            if self.pixel_height == 0.0 { self.pixel_width } else { self.pixel_height },
        ]
    }

    /// A pixel's width and height in the object plane, in metres.
    pub fn object_pixel(&self) -> [f64; 2] {
        self.pixel().map(|size| size / self.magnification())
    }

    /// A pixel's height over its width.
    pub(crate) fn aspect(&self) -> f64 {
        self.pixel()[1] / self.pixel_width
    }

    /// The deflection along x and along y that shifts a proton by one pixel, in radians.
    pub(crate) fn pixel_angle(&self) -> [f64; 2] {
        self.pixel().map(|size| size / self.detector_distance)
    }
}
