//! A reconstruction that its caller steps.

use super::maps::Solution;
use super::options::{FieldKind, MAX_PARABOLIC_SIDE, Maps, Options, Report, Scheme};
use super::potential::integrate;
use super::state::{Arrays, Header, Scales, State, flag};
use super::{caveats, coarse, edge, flux, inverse, parabolic, raster};
use crate::array::workspace::Arena;
use crate::array::{Array, Frame};
use crate::diagnose::Diagnosis;
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::largest;
use crate::forward::gradient::Displacement;
use crate::numeric::poisson::Poisson;
use crate::numeric::simd::Isa;
use crate::numeric::workers::Workers;
use crate::numeric::{InstructionSet, Real, Scalar, with_precision};
use crate::setup::{Images, Setup};
use crate::verdict::Caveats;

/// The most steps spent on each coarse grid.
const COARSE_STEPS: u32 = 60;

/// A reconstruction in progress. All of its state lives in the workspace.
///
/// Call [`step`](Self::step) until the report says `done`, then [`finish`](Self::finish).
pub struct Reconstruction<'w> {
    pub(super) state: State<'w>,
    pub(super) isa: Isa,
    pub(super) workers: Workers<'w>,
}

impl<'w> Reconstruction<'w> {
    /// Checks and loads the inputs, which are not needed afterwards.
    pub fn new(
        setup: &Setup,
        options: &Options,
        images: &Images<'_>,
        workspace: &'w mut [u8],
    ) -> Result<Self> {
        Self::with_crew(setup, options, images, workspace, Workers::alone())
    }

    #[inline(always)]
    pub(crate) fn with_crew(
        setup: &Setup,
        options: &Options,
        images: &Images<'_>,
        workspace: &'w mut [u8],
        workers: Workers<'w>,
    ) -> Result<Self> {
        setup.validate()?;
        options.validate()?;
        let isa = options.instruction_set.checked()?;
        let (_, frame) = images.image.image("image")?;
        if options.scheme == Scheme::Parabolic {
            let remedy = "the parabolic scheme stops at 512 pixels a side; use the inverse map";
            ensure(frame.longest() <= MAX_PARABOLIC_SIDE, ErrorKind::TooLarge, "image", remedy)?;
            let remedy = "the parabolic scheme has a closed boundary; use the inverse map";
            ensure(
                images.edge_deflection.is_none(),
                ErrorKind::Unsupported,
                "edge_deflection",
                remedy,
            )?;
        }
        let mut run = Self { state: State::new(frame, options, workspace)?, isa, workers };
        describe(&mut run.state.header, setup, options);
        with_precision!(options.precision, T => {
            run.load::<T>(setup, options, images)?;
            run.start::<T>(images.warm_start.is_some());
            Ok(())
        })?;
        Ok(run)
    }

    /// Takes up a run that was [suspended](Self::suspend), at this address or another.
    pub fn resume(workspace: &'w mut [u8]) -> Result<Self> {
        let state = State::resume(workspace)?;
        let set = InstructionSet::from_code(state.header.instruction_set);
        with_precision!(state.header.precision(), T => Ok(size_of::<T>()))?;
        Ok(Self { state, isa: set.checked()?, workers: Workers::alone() })
    }

    /// Seals the workspace, so that its bytes may be copied or saved, and resumed.
    pub fn suspend(mut self) {
        self.state.suspend();
    }

    /// How the run stands.
    pub fn report(&self) -> Report {
        let header = &self.state.header;
        let converged = header.has(flag::CONVERGED);
        let unfinished = Caveats::NOT_CONVERGED.when(!converged && header.has(flag::DONE));
        Report {
            converged,
            done: header.has(flag::DONE),
            iterations: header.iterations,
            residual: header.residual.into(),
            caveats: Caveats::from_bits(header.caveats) | unfinished,
            mean_counts: header.mean_counts,
            masked_pixels: header.masked_pixels as usize,
            rms_deflection: header.rms_deflection,
            diagnosis: Diagnosis::default(),
        }
    }

    /// Takes one step, unless the run is done.
    pub fn step(&mut self) -> Report {
        self.advance(1)
    }

    /// Takes up to `steps` steps, stopping early when the run is done.
    pub fn advance(&mut self, steps: u32) -> Report {
        let outcome: Result<()> = with_precision!(self.state.header.precision(), T => {
            self.iterate::<T>(steps);
            Ok(())
        });
        debug_assert!(outcome.is_ok(), "the precision was checked when the run began");
        self.report()
    }

    /// Ends the run and writes the outputs. It may be called again for further outputs.
    pub fn finish(&mut self, maps: &Maps<'_>) -> Result<Report> {
        maps.check(self.state.header.frame())?;
        with_precision!(self.state.header.precision(), T => self.write::<T>(maps))?;
        Ok(self.report())
    }

    // Here and below, separate frames keep the stack within what firmware allows.
    #[inline(never)]
    fn load<T: Real>(
        &mut self,
        setup: &Setup,
        options: &Options,
        images: &Images<'_>,
    ) -> Result<()> {
        let (header, mut arrays, _) = self.state.parts::<T>();
        let frame = arrays.frame;
        (*arrays.aspect, *arrays.balance) = (T::of(setup.aspect()), T::ONE);
        let found = flux::load(
            images,
            frame,
            [arrays.image, arrays.reference],
            [arrays.unknown, arrays.slope],
        )?;
        header.mean_counts = found.counts.mean.double();
        header.masked_pixels = found.counts.missing as u32;
        header.caveats = found.caveats.bits();
        let mut shadow = T::of(options.shadow_flux);
        if header.has(flag::PARABOLIC) {
            let least = arrays
                .image
                .iter()
                .chain(&*arrays.reference)
                .fold(T::ONE, |least, &flux| least.min(flux));
            shadow = shadow.max(T::of(parabolic::LEAST_FLUX) - least);
        }
        if shadow > T::ZERO {
            flux::add_shadow([arrays.image, arrays.reference], shadow);
        }
        *arrays.brightest = if found.uniform { T::ONE } else { largest(arrays.reference) };
        header.flags |= if found.uniform { 0 } else { flag::REFERENCE }
            | if found.sharp { flag::SHARP } else { 0 };
        arrays.edges.iter_mut().for_each(|side| side.fill(T::ZERO));
        if let Some(deflection) = images.edge_deflection {
            header.flags |= flag::OPEN;
            edge::load(deflection, frame, header.scales.angle, &mut arrays.edges)?;
        }
        load_start(images.warm_start, frame, arrays.unknown)
    }

    /// Makes the slope agree with the first guess, which is zero unless `warm`.
    fn start<T: Real>(&mut self, warm: bool) {
        let (header, mut arrays, mut arena) = self.state.parts::<T>();
        let frame = arrays.frame;
        let warm =
            warm || start_coarse(header, &mut arrays, (self.isa, &mut self.workers), &mut arena);
        if !warm && !header.has(flag::OPEN) {
            return arrays.slope.fill(T::ZERO);
        }
        let mut poisson = Poisson::new(frame, *arrays.aspect, self.isa, &mut arena);
        if header.has(flag::PARABOLIC) {
            let source = |row: usize, column: usize| -arrays.unknown[row * frame.columns + column];
            integrate(
                frame,
                *arrays.aspect,
                &mut poisson,
                arrays.slope,
                &source,
                &mut self.workers,
            );
            arrays.unknown.copy_from_slice(&arrays.slope[..frame.pixels()]);
        } else {
            inverse::start(&mut arrays, &mut poisson, &mut self.workers);
        }
    }

    fn iterate<T: Real>(&mut self, steps: u32) {
        let (header, mut arrays, mut arena) = self.state.parts::<T>();
        let mut poisson = (!header.has(flag::PARABOLIC | flag::DONE))
            .then(|| Poisson::new(arrays.frame, *arrays.aspect, self.isa, &mut arena));
        for _ in 0..steps {
            let residual = match &mut poisson {
                _ if header.has(flag::DONE) => break,
                None => parabolic::step(&mut arrays, self.isa, &mut arena.lend()),
                Some(poisson) if header.has(flag::LINEAR) => {
                    inverse::contrast(header, &mut arrays);
                    header.caveats |=
                        Caveats::LINEAR_INVALID.when(flux::is_nonlinear(arrays.unknown)).bits();
                    inverse::start(&mut arrays, poisson, &mut self.workers);
                    T::ZERO
                }
                Some(poisson) => inverse::step(
                    header,
                    &mut arrays,
                    poisson,
                    (self.isa, &mut self.workers),
                    &mut arena.lend(),
                ),
            };
            if record(header, residual.single()) {
                flux::soften(arrays.frame, [arrays.image, arrays.reference]);
            }
        }
    }

    fn write<T: Real>(&mut self, maps: &Maps<'_>) -> Result<()> {
        let (header, mut arrays, mut arena) = self.state.parts::<T>();
        let mut unseen = None;
        if !header.has(flag::FINISHED) {
            header.flags |= flag::FINISHED | flag::DONE;
            unseen = Some(if header.has(flag::PARABOLIC) {
                parabolic::displace(&mut arrays);
                0
            } else {
                raster::displace(
                    &mut arrays,
                    [header.has(flag::LINEAR), header.has(flag::OPEN)],
                    (self.isa, &mut self.workers),
                    &mut arena.lend(),
                )
            });
        }
        let Arrays { frame, image: x, reference: y, unknown, slope, aspect, .. } = arrays;
        let displacement = Displacement { frame, x, y };
        if let Some(unseen) = unseen {
            caveats::assess(header, displacement, unseen);
        }
        let solution = Solution {
            displacement,
            warm_start: unknown,
            scales: header.scales,
            electric: header.has(flag::ELECTRIC),
            rays: header.rays,
            aspect: *aspect,
        };
        solution.write(maps, slope, (self.isa, &mut self.workers), &mut arena)
    }

    /// Brings the report up to date, after an [edit](Self::edit) that may have opened the boundary.
    pub(crate) fn reassess<T: Real>(&mut self, has_opened: bool) {
        let (header, Arrays { frame, image: x, reference: y, .. }, _) = self.state.parts::<T>();
        header.flags |= if has_opened { flag::OPEN } else { 0 };
        header.caveats &= !Caveats::EDGE_FIELD.bits();
        caveats::assess(header, Displacement { frame, x, y }, 0);
    }

    /// Lets `edit` change the finished displacement along x and y, in pixels.
    pub(crate) fn edit<T: Real, R>(&mut self, edit: impl FnOnce([&mut [T]; 2]) -> R) -> R {
        let (_, arrays, _) = self.state.parts::<T>();
        edit([arrays.image, arrays.reference])
    }
}

/// Solves on a coarser grid, in the room of the still empty history, and takes that as the first
/// guess. Returns whether it did.
#[inline(never)]
fn start_coarse<T: Real>(
    header: &Header,
    fine: &mut Arrays<'_, T>,
    (isa, workers): (Isa, &mut Workers<'_>),
    arena: &mut Arena<'_>,
) -> bool {
    let Some(frame) = coarse::coarser(fine.frame) else { return false };
    let options = Options { precision: T::PRECISION, ..Options::DEFAULT };
    let Ok(state) = State::new(frame, &options, bytemuck::cast_slice_mut(fine.history)) else {
        return false;
    };
    let mut run = Reconstruction { state, isa, workers: workers.lend() };
    run.state.header.inherit(header);
    run.state.header.max_iterations = COARSE_STEPS;
    run.state.header.tolerance = header.tolerance.max(Options::DEFAULT.tolerance as f32);
    let (_, arrays, _) = run.state.parts::<T>();
    let shrink = [(frame.columns, fine.frame.columns), (frame.rows, fine.frame.rows)]
        .map(|(new, old)| T::count(new) / T::count(old));
    (*arrays.aspect, *arrays.balance) = (*fine.aspect * shrink[0] / shrink[1], T::ONE);
    *arrays.brightest = *fine.brightest;
    coarse::resample((fine.image, fine.frame), (arrays.image, frame), (&mut run.workers, arena));
    if header.has(flag::REFERENCE) {
        coarse::resample(
            (fine.reference, fine.frame),
            (arrays.reference, frame),
            (&mut run.workers, arena),
        );
    }
    for (side, slopes) in arrays.edges.into_iter().enumerate() {
        coarse::resample_line(fine.edges[side], slopes, shrink[side / 2]);
    }
    arrays.unknown.fill(T::ZERO);
    run.start::<T>(false);
    run.iterate::<T>(u32::MAX);
    let (_, arrays, _) = run.state.parts::<T>();
    if header.has(flag::SHARP) {
        let dim = T::of(0.15) * *arrays.brightest;
        coarse::spread(frame, arrays.unknown, |at| arrays.image[at] < dim, arrays.slope);
    }
    coarse::refine((arrays.unknown, frame), (fine.unknown, fine.frame), (&mut run.workers, arena));
    *fine.balance = *arrays.balance;
    true
}

/// Copies the set-up and the options into a new header.
fn describe(header: &mut Header, setup: &Setup, options: &Options) {
    let electric = options.field_kind == FieldKind::Electric;
    let rigidity = if electric { setup.beam.electric_rigidity() } else { setup.beam.rigidity() };
    header.scales = Scales { angle: setup.pixel_angle(), width: setup.object_pixel()[0], rigidity };
    header.rays = options.rays(setup, header.frame());
    let side = header.frame().longest() as u32;
    let (scheme, limit) = match options.scheme {
        Scheme::InverseMap => (0, if options.lean { 2000 } else { 500 }),
        Scheme::Parabolic => (flag::PARABOLIC, 5000 + 25 * side * side),
        Scheme::Linear => (flag::LINEAR, 1),
    };
    header.flags |= scheme | if electric { flag::ELECTRIC } else { 0 };
    header.max_iterations =
        if options.max_iterations == 0 { limit } else { options.max_iterations };
    header.shadow_flux = options.shadow_flux as f32;
    header.instruction_set = options.instruction_set as u32;
    (header.tolerance, header.residual, header.best) = (options.tolerance as f32, 1.0, f32::MAX);
}

fn load_start<T: Real>(
    warm_start: Option<Array<'_>>,
    frame: Frame,
    unknown: &mut [T],
) -> Result<()> {
    let Some(start) = warm_start else {
        unknown.fill(T::ZERO);
        return Ok(());
    };
    let start = start.shaped("warm_start", &frame.shape())?;
    start.peak::<T>("warm_start", 4.0 * frame.pixels() as f64 + 100.0)?;
    start.reader(1.0).all(unknown);
    Ok(())
}

/// Counts a step, and decides whether the run is done. Returns whether to soften the fluxes first:
/// shadows a few pixels wide, such as a grid's, stall the solver until their edges are blurred.
fn record(header: &mut Header, residual: f32) -> bool {
    header.iterations = header.iterations.saturating_add(1);
    header.residual = Scalar::min(residual, f32::MAX);
    if residual < 0.99 * header.best {
        (header.best, header.best_iteration) = (residual, header.iterations);
    }
    let side = header.frame().longest() as u32;
    let patience = if header.has(flag::PARABOLIC) {
        side.saturating_mul(side).saturating_add(1000)
    } else {
        40
    };
    let stalled = header.iterations.saturating_sub(header.best_iteration) > patience;
    if residual <= header.tolerance {
        header.flags |= flag::CONVERGED | flag::DONE;
    } else if header.iterations >= header.max_iterations || !residual.is_finite() {
        header.flags |= flag::DONE;
    } else if stalled
        && header.has(flag::SHARP)
        && !header.has(flag::PARABOLIC)
        && header.softenings() < 2
        && residual > 1e-3
    {
        header.flags += 1 << flag::SOFTENED.trailing_zeros();
        (header.best, header.remembered, header.residual) = (f32::MAX, 0, 1.0);
        return true;
    } else if stalled {
        header.flags |= flag::DONE;
    }
    false
}
