//! A fit that its caller steps.

use super::cursor::Phase;
use super::fields::Fields;
use super::options::{Exposure, Maps, Options, Report};
use super::plate::{Geometry, frames};
use super::pool::Pool;
use super::stage::Stage;
use super::state::{Header, plates};
use super::unknowns::Unknowns;
use super::{judge, outcome, starts};
use crate::array::ArrayMut;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::numeric::InstructionSet;
use crate::numeric::parallel::{Parallel, Serial};
use crate::numeric::simd::Isa;
use crate::setup::rays::Rays;

/// The bytes of workspace for images of these `[rows, columns]`, in order.
pub fn workspace_size(shapes: &[[usize; 2]], options: &Options) -> Result<usize> {
    Header::new(&frames(shapes.iter().copied())?, 1.0, options).need().bytes()
}

/// Fits the images in one call. A fit that fails still writes its maps,
/// and says so in the report.
pub fn run(
    exposures: &[Exposure<'_>],
    options: &Options,
    maps: &Maps<'_>,
    threads: &dyn Parallel,
    workspace: &mut [u8],
) -> Result<Report> {
    let mut fit = Fit::new(exposures, options, workspace)?;
    maps.check(&fit.header)?;
    while !fit.step(threads).done {}
    fit.finish(maps)
}

/// A fit in progress. All of its state lives in the workspace.
///
/// Call [`step`](Self::step) until the report says `done`, then [`finish`](Self::finish).
pub struct Fit<'w> {
    header: Header,
    workspace: &'w mut [u8],
    isa: Isa,
}

impl<'w> Fit<'w> {
    /// Checks and loads the images, which are not needed afterwards. The first sets the field's grid.
    pub fn new(
        exposures: &[Exposure<'_>],
        options: &Options,
        workspace: &'w mut [u8],
    ) -> Result<Self> {
        options.validate()?;
        let isa = options.instruction_set.checked()?;
        exposures.iter().try_for_each(|exposure| exposure.image.image("image").map(drop))?;
        let frames = frames(
            exposures
                .iter()
                .map(|exposure| [0, 1].map(|axis| exposure.image.raised(2).shape()[axis])),
        )?;
        let geometry = Geometry::new(exposures, &frames, options)?;
        let mut header = Header::new(&frames, exposures[0].setup.aspect(), options);
        header.records = geometry.records;
        header.units = geometry.units;
        header.rigidity = exposures[0].setup.beam.rigidity();
        header.rays = Rays::new(&exposures[0].placed(), frames[0], false);
        header.is_paraxial = options.paraxial.into();
        header.is_close = geometry.is_close.into();
        header.prior.unevenness = options.beam_unevenness as f32;
        header.prior.aligns = options.align.into();
        header.instruction_set = options.instruction_set as u32;
        header.claim(workspace)?;
        let (mut arrays, mut arena) = header.split(workspace);
        starts::load(&mut header, &mut arrays, exposures, options.instruction_set, &mut arena)?;
        drop(arrays);
        Ok(Self { header, workspace, isa })
    }

    /// Takes up a fit that this library [suspended](Self::suspend), at this address or another.
    pub fn resume(workspace: &'w mut [u8]) -> Result<Self> {
        let header = Header::load(workspace)?;
        Ok(Self {
            header,
            workspace,
            isa: InstructionSet::from_code(header.instruction_set).checked()?,
        })
    }

    /// Leaves the workspace ready to be copied or resumed.
    pub fn suspend(mut self) {
        self.header.store(self.workspace);
    }

    /// Refuses maps that it could not write.
    pub(crate) fn check(&self, maps: &Maps<'_>) -> Result<()> {
        maps.check(&self.header)
    }

    /// How the fit stands.
    pub fn report(&mut self) -> Report {
        let header = &self.header;
        if header.cursor.phase() != Phase::Done {
            return Report {
                progress: header.cursor.progress.into(),
                evaluations: header.evaluations,
                ..Report::default()
            };
        }
        judge::report(header, header.split(self.workspace).0.best)
    }

    /// Takes one of a dozen or more steps, unless the fit is done. Pass [`Serial`], or lend it threads.
    pub fn step(&mut self, threads: &dyn Parallel) -> Report {
        let (mut arrays, arena) = self.header.split(self.workspace);
        Pool { header: &mut self.header, arrays: &mut arrays, arena, machine: (self.isa, threads) }
            .step();
        drop(arrays);
        self.report()
    }

    fn complete(&mut self) -> Report {
        while !self.step(&Serial).done {}
        self.report()
    }

    /// Takes any steps that are left, and writes the maps. It may be called again for further maps.
    pub fn finish(&mut self, maps: &Maps<'_>) -> Result<Report> {
        maps.check(&self.header)?;
        let report = self.complete();
        let (arrays, mut arena) = self.header.split(self.workspace);
        let mut fields =
            Fields::new(self.header.finest(), self.header.parts as usize, self.isa, &mut arena);
        fields.spread(arrays.best);
        maps.write(&self.header, &fields, &arrays.squares).map(|()| report)
    }

    /// Writes what one of the images should have been, in its own shape and units. Beyond the first
    /// image's field of view, that is its mean.
    pub fn predict(&mut self, image: usize, prediction: ArrayMut<'_>) -> Result<()> {
        check::within(
            "image",
            image as f64,
            0.0..=f64::from(self.header.count - 1),
            "give the index of one of the images, from 0",
        )?;
        let record = self.header.records[image];
        let prediction = prediction.reals("prediction", &record.frame().shape())?;
        let most = record.gain * f64::from(record.mean) * record.frame().pixels() as f64;
        ensure(
            prediction.holds("prediction", most).is_ok(),
            ErrorKind::OutOfRange,
            "prediction",
            "it could overflow its element type; use f64",
        )?;
        self.complete();
        let (header, (arrays, mut arena)) = (&self.header, self.header.split(self.workspace));
        let values = arena.take::<f32>(arrays.best.len());
        values.copy_from_slice(arrays.best);
        values.copy_within(Unknowns::shift(image)..Unknowns::shift(image + 1), Unknowns::shift(0));
        let plates = plates(&header.records, &arrays.images);
        let mut problem = Stage::exact(header.grid.finest(), 0).problem(
            header,
            &plates[image..=image],
            (self.isa, &Serial),
            &mut arena,
        );
        problem.count_rays(values);
        problem.expose(values);
        outcome::predict(&mut problem.screens[0], &plates[image], &header.records[0], prediction);
        Ok(())
    }
}
