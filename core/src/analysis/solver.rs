//! One reconstruction, with the corrections before it and the boundary's opening after it.

use super::control::Gauge;
use super::corrections::{self, Corrections};
use super::options::Options;
use crate::array::workspace::{ALIGN, Arena, Need};
use crate::array::{Array, Frame};
use crate::diagnose::{Banded, Treatment};
use crate::error::Result;
use crate::numeric::fft::Plane;
use crate::numeric::workers::Workers;
use crate::numeric::{Real, Scalar};
use crate::reconstruct::{Images, Maps, Reconstruction, Scheme, state};
use crate::remedy::open;
use crate::setup::Setup;

const fn state_bytes(frame: Frame, options: &Options) -> usize {
    state::need(frame, &options.reconstruction).aligned().saturating_add(ALIGN)
}

/// What a [`Solver`] keeps, and the scratch that it does not.
pub(super) const fn need(frame: Frame, options: &Options, opens: bool) -> (Need, Need) {
    let (kept, scratch) = corrections::need(frame, options);
    let opening =
        if opens { open::need(frame, options.reconstruction.precision) } else { Need::NONE };
    (kept.block(state_bytes(frame, options), 1), scratch.or(opening))
}

pub(super) struct Solver<'a, 'w, T> {
    pub setup: &'a Setup,
    pub options: &'a Options,
    pub frame: Frame,
    pub opens: bool,
    pub workers: Workers<'w>,
    pub corrections: Corrections<'w, T>,
    state: &'w mut [u8],
}

/// A finished reconstruction.
pub(super) struct Solution<'s> {
    pub run: Reconstruction<'s>,
    /// The beam that it assumed.
    pub reference: Option<Array<'s>>,
    pub treatment: Treatment,
}

impl<'a, 'w, T: Real> Solver<'a, 'w, T> {
    pub fn new(
        setup: &'a Setup,
        options: &'a Options,
        frame: Frame,
        opens: bool,
        arena: &mut Arena<'w>,
    ) -> Self {
        let corrections = Corrections::new(setup, options, frame, arena);
        Self {
            setup,
            options,
            frame,
            opens,
            workers: Workers::alone(),
            corrections,
            state: arena.take(state_bytes(frame, options)),
        }
    }

    pub fn solve<'s>(
        &'s mut self,
        images: &Images<'s>,
        gauge: Gauge<'_>,
        arena: &mut Arena<'_>,
    ) -> Result<Solution<'s>> {
        let Self { setup, options, frame, opens, .. } = *self;
        let band = self.corrections.band;
        // The solver's state is not yet in use.
        let spare = &mut Arena::aligned(self.state);
        let (corrected, taken) =
            self.corrections.apply(images, options, &mut arena.lend(), spare)?;
        gauge.tell(0.0)?;
        let mut run = Reconstruction::with_crew(
            setup,
            &options.reconstruction,
            &corrected,
            self.state,
            self.workers.lend(),
        )?;
        converge(&mut run, options, gauge)?;
        run.finish(&Maps::default())?;
        let isa = options.reconstruction.instruction_set.checked()?;
        let opened = opens.then(|| {
            run.edit(|found| {
                open::open(frame, T::of(setup.aspect()), found, isa, &mut arena.lend())
            })
        });
        let banded = band.zip(taken).map(|(band, taken)| {
            let mut plane = Plane::<T>::new(frame, isa, &mut arena.lend());
            Banded { band, taken, filtered: run.edit(|found| band.filter(&mut plane, found)) }
        });
        if opens || banded.is_some() {
            run.reassess::<T>(opens);
        }
        let treatment =
            Treatment { deblurred: options.deblurs(), banded, opened, ..Treatment::default() };
        Ok(Solution { run, reference: corrected.reference, treatment })
    }
}

/// The steps of the parabolic scheme between two reports. Each is very short.
const PARABOLIC_STEPS: u32 = 100;

/// Steps to the end. Progress is how far the residual has fallen towards the tolerance.
fn converge(run: &mut Reconstruction<'_>, options: &Options, gauge: Gauge<'_>) -> Result<()> {
    let steps = match (gauge.listener, options.reconstruction.scheme) {
        (None, _) => u32::MAX,
        (_, Scheme::Parabolic) => PARABOLIC_STEPS,
        _ => 1,
    };
    let (goal, mut share) = (libm::log(options.reconstruction.tolerance.clamp(1e-30, 0.5)), 0.0);
    loop {
        let report = run.advance(steps);
        share = if report.done {
            1.0
        } else {
            Scalar::max(libm::log(report.residual) / goal, share).min(1.0)
        };
        gauge.tell(share)?;
        if report.done {
            return Ok(());
        }
    }
}
