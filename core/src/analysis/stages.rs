//! From mended images to a judged result: the reconstruction, its spectrum and its checks.

use super::assess::Subject;
use super::budget::Spreading;
use super::control::Gauge;
use super::options::{Outputs, Report};
use super::resample::{Lanes, Spread, resample};
use super::solver::{Solution, Solver};
use super::spectrum::Patch;
use super::spectrum::directions::Asked;
use super::wiener;
use crate::array::workspace::Arena;
use crate::array::{Array, ArrayMut, Frame};
use crate::diagnose::{self, Case, Treatment};
use crate::error::Result;
use crate::filter::counts::largest;
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::Real;
use crate::reconstruct::{self, Images, Maps, Scheme};
use crate::remedy::Mended;
use crate::setup::Setup;
use crate::verdict::{BandReport, Diagnosis, Regime};

#[derive(Clone, Copy)]
pub(super) struct Stages<'a> {
    pub setup: &'a Setup,
    pub checks: &'a diagnose::Options,
    pub mended: &'a Mended<'a>,
    pub maps: &'a Maps<'a>,
    pub outputs: &'a Outputs<'a>,
    pub gauge: Gauge<'a>,
    pub lanes: Lanes<'a>,
    pub analysed: Option<&'a Array<'a>>,
}

fn copy(
    frame: Frame,
    source: Option<Array<'_>>,
    mask: Option<Array<'_>>,
    output: Option<ArrayMut<'_>>,
) {
    let Some(output) = output.map(|array| array.raised(2)) else { return };
    let (source, mask) = (source.map(|array| array.raised(2)), mask.map(|array| array.raised(2)));
    for index in frame.indices() {
        let is_masked = mask.is_some_and(|mask| mask.get(&index) != 0.0);
        output.set(
            &index,
            if is_masked { f64::NAN } else { source.map_or(1.0, |source| source.get(&index)) },
        );
    }
}

impl Stages<'_> {
    /// Writes the maps, and checks them.
    fn conclude(
        &self,
        frame: Frame,
        solution: Solution<'_>,
        regime: Regime,
    ) -> Result<(reconstruct::Report, Option<Diagnosis>)> {
        let (Solution { mut run, reference, treatment }, Mended { images, noise, .. }) =
            (solution, self.mended);
        run.finish(self.maps)?;
        copy(frame, Some(images.image), images.mask, self.outputs.mended_image);
        copy(frame, reference, None, self.outputs.beam);
        let Treatment { estimated, misfit, filled, quiet_share, .. } = self.mended.treatment;
        let treatment = Treatment {
            estimated,
            misfit,
            filled,
            quiet_share,
            regime,
            own_reference: images.reference.is_none(),
            ..treatment
        };
        // A deblurred reference would not match the raw image.
        let images = &Images {
            reference: if treatment.banded.is_some() { reference } else { images.reference },
            ..*images
        };
        run.examine(&Case {
            setup: self.setup,
            options: self.checks,
            images,
            noise: *noise,
            treatment,
            map: self.outputs.doubts,
        })
    }

    /// Without a depth there is no spectrum.
    pub fn run_plain<T: Real>(
        &self,
        solver: &mut Solver<'_, '_, T>,
        arena: &mut Arena<'_>,
    ) -> Result<Report> {
        let frame = solver.frame;
        let longest = solver.options.high_pass;
        let (reconstruction, band) = self.conclude(
            frame,
            solver.solve(&self.mended.images, self.gauge, arena)?,
            Regime::default(),
        )?;
        let band = band.map(|diagnosis| BandReport { longest, diagnosis, ..BandReport::default() });
        Ok(Report { reconstruction, band, remedies: self.mended.record, ..Report::default() })
    }

    pub fn run<T: Real>(
        &self,
        solver: &mut Solver<'_, '_, T>,
        patch: Patch,
        opened: bool,
        arena: &mut Arena<'_>,
    ) -> Result<Report> {
        let (Self { setup, outputs, .. }, options, images) =
            (*self, solver.options, &self.mended.images);
        let subject = Subject {
            setup,
            options: &options.spectrum(),
            patch,
            filters: solver.corrections.filters(),
            rays: options.reconstruction.rays(setup, patch.whole),
            inverted: options.reconstruction.scheme == Scheme::InverseMap,
            opened,
            noisy_share: 1.0 - self.mended.treatment.quiet_share,
            analysed: self.analysed,
        };
        let before = 1.0 - 1.0 / (1.0 + f64::from(options.resamples));
        let mut spread = (options.resamples > 0)
            .then(|| {
                resample(
                    solver,
                    &subject,
                    images,
                    (self.lanes, self.gauge.part([0.0, before])),
                    arena,
                )
            })
            .transpose()?;
        let asked =
            options.symmetry.map(|symmetry| Asked { symmetry, spectrum: outputs.spectrum_2d });
        let (mut solution, mut study) =
            subject.solve(solver, images, (None, asked, self.gauge.part([before, 1.0])), arena)?;
        study.measured.bins.resampled = spread.as_ref().map(|spread| spread.spectrum);
        if options.wiener {
            let isa = options.reconstruction.instruction_set.checked()?;
            let noise = study.counts.variance * study.counts.share * f64::from(subject.noisy_share);
            let closed = images.edge_deflection.is_none() && !opened;
            solution.run.edit(|found| {
                wiener::filter(
                    (patch.whole, setup.aspect()),
                    closed,
                    (noise, study.filters),
                    found,
                    isa,
                    arena,
                )
            });
        }
        // The field along x comes from the displacement along y.
        let factors = [1, 0].map(|axis| setup.beam.rigidity().abs() * setup.pixel_angle()[axis]);
        let errors = [outputs.field_error_x, outputs.field_error_y];
        let mut deviations = spread.as_mut().map(|Spread { displacement: [x, y], .. }| [y, x]);
        if let Some([y, x]) = &mut deviations {
            subject.rays.deviations(patch.whole.columns, [x, y]);
        }
        for ((values, output), factor) in deviations.iter().flatten().zip(errors).zip(factors) {
            output.map_or(Ok(()), |array| {
                array.holds("field_error", largest(values).double() * factor)
            })?;
        }
        study.measured.bins.fits(&outputs.tables, &study.measured.units)?;

        let mut assessment = subject.judge(&study.measured, &study.counts, &study.evidence);
        let (reconstruction, band) = self.conclude(patch.whole, solution, assessment.regime)?;
        study.measured.bins.write(&outputs.tables, &study.measured.units);
        for ((values, output), factor) in deviations.iter().flatten().zip(errors).zip(factors) {
            output.inspect(|array| array.put_all(patch.whole, values, factor));
        }
        let diagnosis = &reconstruction.diagnosis;
        assessment.regime = assessment.regime.beside(diagnosis);
        assessment.lower_bound = diagnosis.is_folded_bound();
        assessment.summary.caveats = assessment.summary.caveats.beside(diagnosis);
        let [width, height] = setup.object_pixel();
        let assumed = diagnose::beam_scale(
            setup,
            self.checks,
            &Tiling::new(patch.whole, setup.aspect(), MOST_CELLS),
        );
        let spreading = Spreading {
            field: diagnosis.budget,
            other_share: diagnosis.share(diagnosis.budget.other),
            beam_scale: if self.mended.record.beam_scale > 0.0 {
                self.mended.record.beam_scale
            } else {
                f64::from(assumed) * width
            },
            area: width * height * patch.frame.pixels() as f64,
            depth: setup.depth,
        };
        let summary = &assessment.summary;
        let b_rms_budget = spreading.carry(
            &study.measured,
            [summary.b_rms, summary.b_rms_error],
            outputs.spectrum_budget,
        );
        let band = band.map(|diagnosis| BandReport {
            longest: options.high_pass,
            diagnosis,
            b_rms: summary.b_rms,
            b_rms_error: diagnosis.b_rms_error(summary.b_rms, summary.b_rms_error),
        });
        Ok(Report {
            reconstruction,
            band,
            assessment,
            b_rms_budget,
            remedies: self.mended.record,
            anisotropy: study.anisotropy,
        })
    }
}
