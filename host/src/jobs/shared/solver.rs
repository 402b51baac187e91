//! Choices for the solver, and the region that is analysed.

use crate::image::Image;
use crate::quantity::number;
use crate::read::Radiograph;
use crate::region::{Region, bounds};
use crate::settings::*;
use crate::shape::{Outline, Plane, Shape};
use anyhow::{Context, Result, ensure};
use pradkit_core::Precision;
use pradkit_core::reconstruct::{Options, Scheme};

const SCHEMES: Choices<Scheme> = &[
    ("inverse-map", Scheme::InverseMap, "Fast, and right at any contrast short of caustics"),
    ("parabolic", Scheme::Parabolic, "The paper's time stepping: slow, up to 512 pixels a side"),
    ("linear", Scheme::Linear, "One Poisson solve, for low contrast"),
];

settings! {
    pub struct Solver under "Solver" {
        /// The equation's solver
        scheme: Scheme = choice("SCHEME", SCHEMES).or("inverse-map"),
        /// Stop once the residual is this small [default: 0.001]
        tolerance: Option<f64> = value("NUMBER", number),
        /// Stop after this many steps [default: set by the scheme]
        max_iterations: Option<u32> = value("N", count_of),
        /// Add this share of the mean flux to the image and the reference
        shadow_flux: f64 = value("SHARE", number).or("0"),
        /// Use under a third of the memory, and more steps
        lean: bool = switch(),
        /// Compute in single precision, in half the memory, as `reconstruct` does above 2048² pixels
        single: bool = switch(),
        /// Compute in double precision at any size
        double: bool = switch().conflicts("single"),
    }
}

impl Solver {
    /// The one that was asked for, if any was.
    pub fn precision(&self) -> Option<Precision> {
        self.single.then_some(Precision::F32).or(self.double.then_some(Precision::F64))
    }

    pub fn options(&self, paraxial: bool) -> Options {
        let mut options = Options::DEFAULT;
        options.scheme = self.scheme;
        options.tolerance = self.tolerance.unwrap_or(options.tolerance);
        options.shadow_flux = self.shadow_flux;
        options.lean = self.lean;
        options.max_iterations = self.max_iterations.unwrap_or(0);
        options.precision = self.precision().unwrap_or(options.precision);
        options.paraxial = paraxial;
        options
    }
}

settings! {
    pub struct Rays under "Set-up" {
        /// Take every ray as parallel to the axis, and do not correct the field for oblique ones
        pub paraxial: bool = switch(),
    }
}

settings! {
    pub struct Analysed under "Analysis" {
        /// Analyse only this part: a shape, ImageJ's regions, or an image in which it is not zero; may be repeated
        pub region: Vec<Region> = regions(),
    }
}

impl Analysed {
    /// The least rectangle that holds the region, as the core takes it; and its marks, unless they
    /// fill that. The file must have been loaded with the region.
    pub fn within<'a>(&self, file: &'a Radiograph) -> Result<([usize; 4], Option<&'a Image>)> {
        let Some(marks) = &file.analysed else { return Ok(([0; 4], None)) };
        for shape in self.region.iter().filter_map(Region::shape) {
            if let Shape { outline: Outline::Rectangle([_, [right, top]]), plane: Plane::Pixels } =
                shape
            {
                ensure!(
                    *right <= marks.columns as f64 && *top <= marks.rows as f64,
                    "--region: it must lie inside the image"
                );
            }
        }
        let rectangle @ [.., rows, columns] =
            bounds(marks).context("--region holds no pixel of the image")?;
        let is_filled = marks.data.iter().filter(|&&mark| mark != 0.0).count() == rows * columns;
        Ok((rectangle, (!is_filled).then_some(marks)))
    }
}
