//! The steps of a volume's fit, and what it finds.

use super::coverage::{self, across, unit};
use super::lattice::{Lattice, add};
use super::rays::{Bins, Node, RADIUS, Ray, View};
use super::section::{self, COLUMNS};
use super::solve::{self, Solver};
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::exposure::Radiograph;
use crate::fit::{self, MAX_IMAGES};
use crate::forward::operator::camera::{self, Camera, Machine};
use crate::forward::operator::screen::Care;
use crate::inverse::sight::{self, Sight};
use crate::inverse::steps::{self, Kept};
use crate::numeric::descent::dot;
use crate::numeric::parallel::each;
use crate::numeric::space::{self, along, scale};
use crate::numeric::{Precision, Scalar};
use crate::setup::rays::Rays;
use crate::verdict::Diagnosis;
use crate::verdict::volume::{Flaws, Seen};
use bytemuck::{Pod, Zeroable};
use heapless::Vec;

/// The images; three rounds of learning in a plain window, and two in the field's own; and the results.
pub(crate) const STEPS: u32 = 7;
const NARROWED: u32 = 3;
/// The steps of conjugate gradients while the prior is learnt, and at the end.
const ITERATIONS: [usize; 2] = [40, 100];
/// The fields that are drawn from the prior at the end.
const DRAWS: usize = 3;
/// The solves at the end: the images', the draws', and two with the axis tilted.
const SOLVES: usize = DRAWS + 3;
/// The width over which the field's strength is averaged for its envelope, over the cube's side, and
/// the least of that envelope.
const ENVELOPE: [f32; 2] = [0.08, 0.02];

/// About the share of a bin's counting variance that is left in its divergence, at three pixels a bin.
const NOISE_KEPT: f64 = 0.4;

/// Finds an image's displacement in pixels along x and y, and judges it.
pub(crate) type Reconstruct<'a> =
    &'a dyn Fn(usize, [ArrayMut<'_>; 2], &mut [u8]) -> Result<Diagnosis>;

pub(crate) struct Task<'a> {
    pub radiographs: &'a [Radiograph<'a>],
    pub side: f64,
    pub nodes: usize,
    /// A unit vector, and its error in radians.
    pub axis: Option<[f64; 3]>,
    pub axis_error: f64,
}

pub(crate) struct Outputs<'a> {
    pub field: Option<ArrayMut<'a>>,
    pub section: Option<ArrayMut<'a>>,
    pub predictions: [Option<ArrayMut<'a>>; MAX_IMAGES],
}

pub(crate) struct Found {
    pub seen: Seen,
    /// See [`section::measure`].
    pub peaks: [f64; 3],
    pub gains: [f64; MAX_IMAGES],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    sizes: [f32; 2],
    flaws: Flaws,
}

impl Task<'_> {
    fn lattice(&self) -> Lattice {
        Lattice { nodes: self.nodes }
    }

    fn solves(&self) -> usize {
        SOLVES - 2 * usize::from(self.axis_error == 0.0)
    }
}

/// Nodes that are fine enough to show an image.
fn pitch(bins: Bins) -> f32 {
    (bins.side / 2).max(1) as f32
}

/// `reconstructing` is what the reconstruction of any image takes.
pub(crate) fn need(task: &Task<'_>, reconstructing: usize) -> Result<Need> {
    let lattice = task.lattice();
    let (mut kept, mut scratch, mut sizes) =
        (steps::need::<State>().reals(1, lattice.count(), Precision::F32), Need::NONE, [0; 2]);
    for sight in &sight::describe(task.radiographs)? {
        let bins = Bins::new(sight, task.side);
        let remedy =
            "an image shows too little of it; check its side, and the images' pixels and centres";
        ensure(
            bins.frame.rows.min(bins.frame.columns) >= 6,
            ErrorKind::TooFewPixels,
            "box",
            remedy,
        )?;
        kept = kept.block(bins.corners().pixels(), size_of::<Ray>()).reals(
            1,
            bins.frame.pixels(),
            Precision::F32,
        );
        sizes = [sizes[0] + bins.frame.pixels(), sizes[1].max(bins.corners().pixels())];
        let level = sight.level(pitch(bins));
        let loading = Need::NONE.reals(2, sight.record.frame().pixels(), Precision::F32).reals(
            1,
            2 * bins.corners().pixels(),
            Precision::F32,
        );
        let showing = camera::need(&sight.record, level, 1, Care::PLAIN).reals(
            2,
            level.nodes.pixels(),
            Precision::F32,
        );
        scratch = scratch.or(loading.job(reconstructing)).or(showing);
    }
    let solving = solve::need(lattice, sizes).times(task.solves());
    Ok(kept
        .reals(1, sizes[0], Precision::F32)
        .and(sight::need(task.radiographs)?)
        .and(solving)
        .and(scratch))
}

struct Fit<'a> {
    task: &'a Task<'a>,
    sights: &'a [Sight<'a>],
    views: Vec<View<'a>, MAX_IMAGES>,
    data: &'a mut [f32],
    window: &'a mut [f32],
    machine: Machine<'a>,
}

/// The share of the way from the centre to the field's edge at which a place lies, squared.
fn depth(place: [f32; 3]) -> f32 {
    (space::dot(place, place) / RADIUS.squared()).min(1.0)
}

/// The mean of a field's square within the cube's inscribed sphere.
fn mean_square(lattice: Lattice, field: &[f32]) -> f64 {
    let inside = || {
        lattice.places().enumerate().filter(|(_, place)| space::dot(*place, *place) <= 0.250_001)
    };
    let squares = inside()
        .flat_map(|(at, _)| field[at..].iter().step_by(lattice.count()))
        .map(|&own| f64::from(own).squared());
    squares.sum::<f64>() / inside().count() as f64
}

/// A bin's counts with no field, or 0 if much of it is excluded.
fn counts(sight: &Sight<'_>, bins: Bins, index: [usize; 2]) -> f32 {
    let ([left, bottom], record) = (bins.pixel(index), &sight.record);
    let block = Frame { rows: bins.side, columns: bins.side };
    let pixels = block
        .indices()
        .map(|[row, column]| (bottom + row) * record.frame().columns + left + column);
    let live = pixels.filter(|&at| !sight.counts[at].is_nan());
    let flux: f32 = live
        .clone()
        .map(|at| if record.has_reference == 0 { 1.0 } else { sight.reference[at] })
        .sum();
    if 2 * live.count() > block.pixels() { record.mean * flux } else { 0.0 }
}

impl Fit<'_> {
    fn load(
        &mut self,
        reconstruct: Reconstruct<'_>,
        state: &mut State,
        arena: &mut Arena<'_>,
    ) -> Result<()> {
        let lattice = self.task.lattice();
        let mut rest = &mut *self.data;
        for (image, (sight, View { bins, rays, weights })) in
            self.sights.iter().zip(&mut self.views).enumerate()
        {
            let (frame, mut arena) = (sight.record.frame(), arena.lend());
            let mut maps = arena.several::<f32, 2>(frame.pixels());
            let shifts = arena.take::<[f32; 2]>(rays.len());
            state.flaws.note(&reconstruct(
                image,
                maps.each_mut().map(|map| ArrayMut::over(map, frame)),
                arena.rest(),
            )?);
            for ((ray, shift), corner) in
                rays.iter_mut().zip(&mut *shifts).zip(bins.corners().indices())
            {
                let [column, row] = bins.pixel(corner);
                let point =
                    [column as f32 - sight.record.centre[0], row as f32 - sight.record.centre[1]];
                *ray = Ray::new(sight, point, (lattice, self.task.side));
                let at = row * frame.columns + column;
                *shift = maps.each_ref().map(|map| {
                    0.25 * [0, 1, frame.columns, frame.columns + 1]
                        .map(|back| map[at - back])
                        .iter()
                        .sum::<f32>()
                });
            }
            for (weight, index) in weights.iter_mut().zip(bins.frame.indices()) {
                *weight = Scalar::sqrt(counts(sight, *bins, index));
            }
            bins.diverge(shifts, weights, rest.split_off_mut(..weights.len()).unwrap_or_default());
        }
        self.window
            .iter_mut()
            .zip(lattice.places())
            .for_each(|(own, place)| *own = (1.0 - depth(place)).squared());
        state.sizes = [1.0; 2];
        self.match_power(state, arena);
        Ok(())
    }

    fn solver<'w>(
        &'w self,
        axis: Option<[f64; 3]>,
        state: &State,
        arena: &mut Arena<'w>,
    ) -> Solver<'w> {
        let axis = axis.map(|own| own.map(|part| part as f32));
        Solver::new(self.task.lattice(), axis, (state.sizes, self.window), &self.views, arena)
    }

    /// Scales the prior so that its fields give about as much contrast as the images have.
    fn match_power(&self, state: &mut State, arena: &mut Arena<'_>) {
        let mut arena = arena.lend();
        let mut solver = self.solver(self.task.axis, state, &mut arena);
        let drawn = (0..4).map(|index| solver.draw(index)).sum::<f64>() / 4.0;
        let seen =
            (dot(self.data, self.data) - self.data.len() as f64).max(0.1 * self.data.len() as f64);
        let factor = libm::sqrt(seen / drawn.max(1e-30)) as f32;
        state.sizes = state.sizes.map(|size| factor * size);
    }

    /// Solves for the images, for fields that are drawn from the prior, and for the images about tilted axes.
    fn solve<'w>(
        &'w self,
        count: usize,
        (index, steps): (u32, usize),
        state: &State,
        arena: &mut Arena<'w>,
    ) -> Vec<Solver<'w>, SOLVES> {
        let tilted = |axis: [f64; 3], way: usize| {
            unit(along(
                scale(axis, libm::cos(self.task.axis_error)),
                across(axis)[way],
                libm::sin(self.task.axis_error),
            ))
        };
        let axis = |own: usize| {
            self.task
                .axis
                .map(|axis| own.checked_sub(DRAWS + 1).map_or(axis, |way| tilted(axis, way)))
        };
        let mut jobs: Vec<_, SOLVES> =
            (0..count).map(|own| (own, self.solver(axis(own), state, arena))).collect();
        let data = &*self.data;
        each(self.machine.1, &mut jobs, &|(own, solver)| {
            if (1..=DRAWS).contains(own) {
                solver.draw(u64::from(index) * SOLVES as u64 + *own as u64);
            } else {
                solver.misfit.copy_from_slice(data);
            }
            solver.solve(steps);
        });
        jobs.into_iter().map(|job| job.1).collect()
    }

    /// MacKay's step towards the prior's size of greatest evidence: the unknowns' power should be the
    /// number of them that the images fix.
    fn learn(&mut self, index: u32, state: &mut State, arena: &mut Arena<'_>) {
        let lattice = self.task.lattice();
        let mut arena = arena.lend();
        let strength = arena.take::<f32>(lattice.count());
        let mut room = arena.lend();
        let mut solvers = self.solve(2, (index, ITERATIONS[0]), state, &mut room);
        let count = solvers[0].unknowns.len();
        for (half, size) in state.sizes.iter_mut().enumerate() {
            let own = if self.task.axis.is_some() {
                half * count / 2..(half + 1) * count / 2
            } else {
                0..count
            };
            let [power, fixed] = [0, 1].map(|at| {
                dot(&solvers[at].unknowns[own.clone()], &solvers[at].unknowns[own.clone()])
            });
            *size *= libm::sqrt((power / fixed.max(1e-9)).clamp(0.01, 100.0)) as f32;
        }
        if index != NARROWED {
            return;
        }
        let Solver { nodes, potential, .. } = &mut solvers[0];
        strength
            .iter_mut()
            .zip(&**nodes)
            .for_each(|(own, node)| *own = node.iter().map(|part| part * part).sum());
        let width = ENVELOPE[0] * (lattice.nodes - 1) as f32;
        lattice.blur(
            strength,
            &|apart| libm::expf(-0.5 * (apart as f32 / width).squared().min(60.0)),
            potential.potential,
        );
        drop(solvers);
        let peak = strength.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        for ((own, square), place) in self.window.iter_mut().zip(&*strength).zip(lattice.places()) {
            *own =
                Scalar::sqrt(1.0 - depth(place)) * (libm::powf(square / peak, 0.75) + ENVELOPE[1]);
        }
        self.match_power(state, &mut arena);
    }

    fn predict(&self, image: usize, nodes: &[Node], array: ArrayMut<'_>, arena: &mut Arena<'_>) {
        let (sight, lattice) = (&self.sights[image], self.task.lattice());
        let level = sight.level(pitch(self.views[image].bins));
        let [x, y] = arena.several::<f32, 2>(level.nodes.pixels());
        for (at, index) in level.nodes.indices().enumerate() {
            [x[at], y[at]] = Ray::new(sight, level.point(index), (lattice, self.task.side))
                .project(lattice, nodes);
        }
        let mut cameras = [Camera::new(
            &sight.plate(),
            Rays::default(),
            (level, 1),
            Care::PLAIN,
            self.machine.0,
            arena,
        )];
        cameras[0].beam().for_each(|line| line.fill(1.0));
        cameras[0].aim(0, [x, y], 1.0);
        cameras[0].count_rays(self.machine.0);
        camera::expose(&mut cameras, self.machine);
        fit::predict(&mut cameras[0].screen, &sight.plate(), &sight.record, array);
    }

    fn finish(&self, state: &State, outputs: &Outputs<'_>, arena: &mut Arena<'_>) -> Result<Found> {
        let (lattice, mut arena) = (self.task.lattice(), arena.lend());
        let mut solvers = self.solve(self.task.solves(), (STEPS, ITERATIONS[1]), state, &mut arena);
        let (best, others) = solvers.split_at_mut(1);
        let (best, (draws, tilts)) = (&mut best[0], others.split_at_mut(DRAWS));
        let directions: Vec<_, MAX_IMAGES> =
            self.sights.iter().map(|sight| sight.axes[2]).collect();
        let mut seen = Seen {
            count: self.sights.len(),
            shape: self.sights[0].record.frame().shape(),
            flaws: state.flaws,
            is_blind: coverage::is_blind(&directions, self.task.axis),
            ..Seen::default()
        };
        for draw in draws {
            add(draw.unknowns, -1.0, draw.drawn);
            draw.potential.spread(draw.unknowns);
            seen.unknown += mean_square(lattice, draw.potential.field) / DRAWS as f64;
        }
        for tilt in tilts {
            add(tilt.potential.field, -1.0, best.potential.field);
            seen.tilted += 0.5 * mean_square(lattice, tilt.potential.field);
        }
        let mut rest = &*best.misfit;
        for (view, chi_squared) in self.views.iter().zip(&mut seen.chi_squared) {
            let own = rest.split_off(..view.weights.len()).unwrap_or_default();
            *chi_squared = dot(own, own)
                / NOISE_KEPT
                / view.weights.iter().filter(|&&weight| weight > 0.0).count().max(1) as f64;
        }
        seen.signal = dot(self.data, self.data) / NOISE_KEPT / self.data.len() as f64;
        // Interpolation between the nodes blurs the field, and the fit has sharpened them to make up for it.
        for component in best.potential.field.chunks_exact_mut(lattice.count()) {
            lattice.blur(
                component,
                &|apart| [10.0 / 12.0, 1.0 / 12.0, 0.0][apart.min(2)],
                best.potential.potential,
            );
        }
        let field = &*best.potential.field;
        seen.square = mean_square(lattice, field);
        let peak = f64::from(field.iter().fold(0.0, |most: f32, own| most.max(own.abs())));
        outputs.field.map_or(Ok(()), |array| array.holds("field", peak))?;
        outputs
            .section
            .map_or(Ok(()), |array| array.holds("section", peak * (1.0 + 1e7 * self.task.side)))?;
        if let Some(array) = outputs.field {
            let nodes = lattice.nodes;
            for (at, &value) in field.iter().enumerate() {
                array.set(
                    &[
                        at / (nodes * nodes) % nodes,
                        at / nodes % nodes,
                        at % nodes,
                        at / lattice.count(),
                    ],
                    value.into(),
                );
            }
        }
        let peaks = self
            .task
            .axis
            .map(|axis| section::measure(field, (lattice, self.task.side), axis, outputs.section));
        for (image, array) in outputs.predictions[..self.sights.len()].iter().enumerate() {
            array.inspect(|array| self.predict(image, best.nodes, *array, &mut arena.lend()));
        }
        let gains =
            core::array::from_fn(|image| self.sights.get(image).map_or(0.0, |own| own.record.gain));
        Ok(Found { seen, peaks: peaks.unwrap_or_default(), gains })
    }
}

/// Takes one of the [`STEPS`]. The last gives what was found.
pub(crate) fn step(
    task: &Task<'_>,
    (outputs, reconstruct): (&Outputs<'_>, Reconstruct<'_>),
    index: u32,
    machine: Machine<'_>,
    arena: &mut Arena<'_>,
) -> Result<Option<Found>> {
    let nodes = task.nodes;
    outputs.field.map(|array| array.reals("field", &[nodes, nodes, nodes, 3])).transpose()?;
    outputs
        .section
        .map(|array| array.reals("section", &[nodes, nodes.div_ceil(2), COLUMNS]))
        .transpose()?;
    ensure(
        task.axis.is_some() || outputs.section.is_none(),
        ErrorKind::BadValue,
        "section",
        "it needs an axis",
    )?;
    let kept = Kept::<State>::open(index, STEPS, arena)?;
    let mut arena = arena.lend();
    let view = |sight: &Sight<'_>| {
        let bins = Bins::new(sight, task.side);
        View {
            bins,
            rays: arena.take(bins.corners().pixels()),
            weights: arena.take(bins.frame.pixels()),
        }
    };
    let views: Vec<_, MAX_IMAGES> = sight::describe(task.radiographs)?.iter().map(view).collect();
    let data = arena.take(views.iter().map(|view| view.weights.len()).sum());
    let window = arena.take(task.lattice().count());
    // What is above lasts from step to step, so it must lie before the scratch of this.
    let sights = sight::load(task.radiographs, &mut arena)?;
    sight::check_predictions(&sights, &outputs.predictions)?;
    let mut fit = Fit { task, sights: &sights, views, data, window, machine };
    match index {
        0 => fit.load(reconstruct, kept.state, &mut arena)?,
        _ if index + 1 < STEPS => fit.learn(index, kept.state, &mut arena),
        _ => return fit.finish(kept.state, outputs, &mut arena).map(Some),
    }
    kept.close(index);
    Ok(None)
}
