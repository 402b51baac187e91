//! The last call of a reconstruction: the checks, in what is left of its workspace.

use super::options::{Maps, Report};
use super::state::flag;
use super::stepper::Reconstruction;
use crate::diagnose::{self, Case, Noise, Solved, Treatment};
use crate::error::Result;
use crate::numeric::with_precision;
use crate::setup::rays::Rays;
use crate::setup::{Images, Setup};
use crate::verdict::angles::Angles;
use crate::verdict::{Caveats, Diagnosis};

/// The share of the correction for oblique rays that stays wrong. Traced toroids gave 0.06 to 0.14.
const LEFT_BY_THICKNESS: f32 = 0.1;

impl Reconstruction<'_> {
    /// Ends the run and checks its result, given the set-up and the images that it began with.
    ///
    /// The checks use the workspace up, so call [`finish`](Self::finish) for every map first.
    pub fn diagnose(
        self,
        setup: &Setup,
        options: &diagnose::Options,
        images: &Images<'_>,
    ) -> Result<Report> {
        setup.validate()?;
        options.validate()?;
        let frame = self.state.header.frame();
        images.check(frame)?;
        let noise = Noise::measure(options, images, frame);
        let case =
            Case { setup, options, images, noise, treatment: Treatment::default(), map: None };
        Ok(self.examine(&case)?.0)
    }

    /// [`Self::diagnose`], for a case whose inputs are known to be sound. It also gives the verdict on any band.
    pub(crate) fn examine(mut self, case: &Case<'_>) -> Result<(Report, Option<Diagnosis>)> {
        let mut report = self.finish(&Maps::default())?;
        let header = self.state.header;
        let band;
        (report.diagnosis, band) = with_precision!(self.state.header.precision(), T => {
                    let (displacement, mut arena) = self.state.remains::<T>();
                    let electric = header.has(flag::ELECTRIC);
            let change = displacement.change(&Rays::new(case.setup, displacement.frame, electric));
            let solved = Solved {
                angles: Angles {
                    change,
                    is_corrected: header.rays.are_oblique(),
                    left: LEFT_BY_THICKNESS,
                    deflection: report.rms_deflection as f32,
                },
                        displacement,
                        unit: (header.scales.rigidity * header.scales.angle[0]).abs(),
                        shadow_flux: header.shadow_flux,
                        softened: header.softenings() as f32,
                        mean: report.mean_counts,
                        unconverged: (!report.converged).then_some(report.residual as f32),
        is_overdriven: report.caveats.contains(Caveats::LINEAR_INVALID),
                    };
                    Ok(case.examine(&solved, self.isa, &mut arena))
                })?;
        report.caveats = report.caveats.beside(&report.diagnosis);
        Ok((report, band))
    }
}
