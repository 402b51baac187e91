//! One descent, in unknowns that are scaled so that the loss curves about alike along all of them.

use super::layout::{BRIGHTNESS, Layout, STRENGTH};
use super::prior::{Prior, ROUGHNESS};
use super::problem::Problem;
use super::schedule::Aim;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::fit::options::MAX_IMAGES;
use crate::forward::operator::beams::{MODES, Unevenness};
use crate::numeric::dense::Cholesky;
use crate::numeric::descent::{self, Limits, dot};
use crate::numeric::fft::{Direction, Plane, plane_need};
use crate::numeric::{Precision, Scalar, Sum};
use core::f32::consts::PI;
use heapless::Vec;

/// The steps that a descent remembers.
const MEMORY: usize = 12;
/// A descent ends once a few steps lower the loss by less than this share.
const FALL: f64 = 1e-4;
/// The standard deviation of the logarithm of an image's brightness.
const ANY_BRIGHTNESS: f32 = 10.0;

/// The standard deviations of all but the currents. What has 0 stays as it is.
#[derive(Clone, Copy)]
pub(super) struct Freedom {
    pub beams: Unevenness,
    /// Of a uniform displacement from currents beyond the nodes, and of a strain at the frame's side.
    pub outside: [f32; 2],
    /// Of a later image's shift, and of the logarithm of its strength.
    pub shift: f32,
    pub growth: f32,
}

pub(super) fn need(layout: Layout) -> Need {
    let nodes = layout.level.nodes;
    descent::need(layout.count(), MEMORY)
        .and(plane_need(nodes, Precision::F32))
        .reals(3, layout.count(), Precision::F32)
        .reals(1, layout.extras(), Precision::F32)
        .reals(2, 2 * nodes.longest(), Precision::F32)
        .reals(layout.beams, MODES * MODES, Precision::F64)
}

/// A change of the unknowns, from a step in the scaled ones.
struct Scaling<'w> {
    layout: Layout,
    deviations: &'w mut [f32],
    /// The factor on each plain unknown, and on each cosine of a current.
    factors: &'w mut [f32],
    /// Each beam's curvature, by its first image.
    beams: Vec<(usize, Cholesky<'w>), MAX_IMAGES>,
    modes: usize,
    plane: Plane<'w, f32>,
}

impl<'w> Scaling<'w> {
    fn new(
        problem: &mut Problem<'_>,
        values: &[f32],
        priors: &[Prior<'_>],
        freedom: Freedom,
        arena: &mut Arena<'w>,
    ) -> Self {
        let layout = problem.layout;
        let mut scaling = Self {
            layout,
            deviations: arena.take(layout.extras()),
            factors: arena.take(layout.count()),
            beams: Vec::new(),
            modes: problem.modes,
            plane: Plane::new(layout.level.nodes, problem.machine.0, arena),
        };
        scaling.deviations.fill(0.0);
        scaling.factors.fill(0.0);
        scaling.scale_beams(problem, freedom.beams, arena);
        scaling.scale_own(problem, values, freedom);
        // One image cannot show an electric part.
        let parts = match problem.stage.aim {
            Aim::Profiles => 0,
            Aim::Fastest => 1,
            _ => layout.parts,
        };
        (0..parts).for_each(|part| scaling.scale_field(problem, part, &priors[part], freedom));
        scaling
    }

    fn free(&mut self, at: usize, deviation: f32, curvature: f32) {
        self.deviations[at] = deviation;
        self.factors[at] = deviation / Scalar::sqrt(1.0 + deviation.squared() * curvature);
    }

    fn scale_beams(
        &mut self,
        problem: &mut Problem<'_>,
        unevenness: Unevenness,
        arena: &mut Arena<'w>,
    ) {
        problem.trace_back();
        let Frame { rows, columns } = problem.basis.frame;
        let [across, up] = [columns, rows].map(|count| arena.take::<f32>(count));
        let sharing = if self.layout.beams == 1 { MAX_IMAGES } else { 1 };
        for (cameras, image) in problem.cameras.chunks_mut(sharing).zip(problem.images.clone()) {
            across.fill(0.0);
            up.fill(0.0);
            for (row, counts) in cameras.iter_mut().flat_map(|own| own.beam_pulls().enumerate()) {
                across.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
                up[row] += counts.iter().sum::<f32>();
            }
            let deviations = &mut self.deviations[self.layout.beam(image)][..self.modes];
            deviations
                .iter_mut()
                .enumerate()
                .for_each(|(mode, own)| *own = unevenness.deviation(mode));
            let matrix = arena.take::<f64>(self.modes * self.modes);
            problem.basis.curvature([across, up], deviations, matrix);
            self.beams.extend(Cholesky::new(matrix, self.modes).map(|factor| (image, factor)));
        }
    }

    fn scale_own(&mut self, problem: &Problem<'_>, values: &[f32], freedom: Freedom) {
        let layout = self.layout;
        let inside = problem.shot.frame().pixels() as f32 / layout.level.pitch.squared();
        let mean_square = |values: &[f32]| dot(values, values) as f32 / inside;
        let contrast = mean_square(&values[layout.current(0)]);
        let shift: f32 = problem.shifts[0].iter().map(|map| mean_square(map)).sum();
        for (camera, image) in problem.cameras.iter().zip(problem.images.clone()) {
            let (screen, own) = (&camera.screen, layout.own(image));
            let edges = 0.5 * screen.counts * screen.steepness;
            if image > 0 && layout.beams == 1 && problem.cameras.len() > 1 {
                self.free(own + BRIGHTNESS, ANY_BRIGHTNESS, screen.counts);
            }
            if image > 0 && matches!(problem.stage.aim, Aim::All | Aim::Late) {
                self.free(own, freedom.shift, edges);
                self.free(own + 1, freedom.shift, edges);
                let curvature = screen.throw.strengths[0].squared()
                    * (screen.counts * contrast + edges * shift);
                self.free(own + STRENGTH, freedom.growth, curvature);
            }
        }
    }

    fn scale_field(
        &mut self,
        problem: &Problem<'_>,
        part: usize,
        prior: &Prior<'_>,
        freedom: Freedom,
    ) {
        let level = self.layout.level;
        let inside = problem.shot.frame().pixels() as f32 / level.pitch.squared();
        // What the images say of a current through its contrast, and of a displacement through their slopes.
        let (mut focusing, mut moving, mut blur) = (0.0, 0.0, f32::MAX);
        for screen in problem.cameras.iter().map(|camera| &camera.screen) {
            let counts = screen.counts * screen.throw.strengths[part].squared();
            focusing += counts / inside;
            moving += 0.5 * counts * screen.steepness;
            blur = blur.min(screen.variance / level.pitch.squared());
        }
        for (term, at) in self.layout.outside(part).enumerate() {
            self.free(at, freedom.outside[term / 2], moving);
        }
        let nodes = level.nodes.pixels() as f32;
        let [current, shift] =
            [&*prior.current, &*prior.shift].map(|map| Sum::over(map, |own| own) / nodes);
        let moving = (moving / inside + shift) * level.pitch.squared();
        let lowest = (PI / level.nodes.longest() as f32).squared();
        for (factor, index) in
            self.factors[self.layout.current(part)].iter_mut().zip(level.nodes.indices())
        {
            let square = (level.wavenumber_squared(index) * level.pitch.squared()).max(lowest);
            let curvature = focusing * libm::expf(-square * blur)
                + moving / square
                + current * (1.0 + ROUGHNESS * square);
            let reluctance = 1.0 + (problem.stage.smoothness.squared() * square).squared();
            // The backward transform counts a first row or column once, and any other twice.
            let edges = index.iter().filter(|&&at| at == 0).count();
            *factor = Scalar::sqrt([0.25, 0.5, 1.0][edges] / (nodes * curvature * reluctance));
        }
    }

    /// Replaces a step by the change that it stands for or, `Forward`, a gradient by the step's.
    fn apply(&mut self, values: &mut [f32], direction: Direction) {
        let layout = self.layout;
        let mut wide = [0.0; MODES];
        let solved = &mut wide[..self.modes];
        let plain = layout.own(layout.images);
        values[..plain].iter_mut().zip(&*self.factors).for_each(|(value, factor)| *value *= factor);
        for image in 0..layout.beams {
            let range = layout.beam(image);
            let (own, deviations) = (&mut values[range.clone()], &self.deviations[range.clone()]);
            let Some((_, factor)) = self.beams.iter().find(|beam| layout.beam(beam.0) == range)
            else {
                own.fill(0.0);
                continue;
            };
            let weigh = |own: &mut [f32]| {
                own.iter_mut().zip(deviations).for_each(|(own, size)| *own *= size)
            };
            if direction == Direction::Forward {
                weigh(own);
            }
            solved.iter_mut().zip(&*own).for_each(|(wide, own)| *wide = f64::from(*own));
            if direction == Direction::Forward {
                factor.forward(solved)
            } else {
                factor.backward(solved)
            }
            own.iter_mut().zip(&*solved).for_each(|(own, wide)| *own = *wide as f32);
            if direction == Direction::Backward {
                weigh(own);
            }
        }
        for range in (0..layout.parts).map(|part| layout.current(part)) {
            let (own, columns) = (&mut values[range.clone()], layout.level.nodes.columns);
            if direction == Direction::Forward {
                self.plane.cosine(own, direction);
                own[..columns].iter_mut().for_each(|value| *value *= 0.5);
                own.iter_mut().step_by(columns).for_each(|value| *value *= 0.5);
            }
            own.iter_mut().zip(&self.factors[range]).for_each(|(value, factor)| *value *= factor);
            if direction == Direction::Backward {
                self.plane.cosine(own, direction);
            }
        }
    }

    /// Sets `moved` to the `values` after a step.
    fn take(&mut self, values: &[f32], step: &[f32], moved: &mut [f32]) {
        moved.copy_from_slice(step);
        self.apply(moved, Direction::Backward);
        moved.iter_mut().zip(values).for_each(|(moved, value)| *moved += value);
    }
}

/// Moves the `values` towards the least loss. Returns the evaluations that it took.
pub(super) fn descend(
    problem: &mut Problem<'_>,
    values: &mut [f32],
    priors: &[Prior<'_>],
    freedom: Freedom,
    arena: &mut Arena<'_>,
) -> u32 {
    problem.modes = freedom.beams.modes();
    problem.prepare(values);
    let mut scaling = Scaling::new(problem, values, priors, freedom, arena);
    let [step, moved] = arena.several::<f32, 2>(values.len());
    step.fill(0.0);
    let limits = Limits { evaluations: problem.stage.evaluations, fall: FALL };
    let mut loss = |step: &[f32], gradient: &mut [f32]| {
        scaling.take(values, step, moved);
        let mut loss = problem.loss(moved, priors, gradient);
        for ((slope, value), deviation) in
            gradient.iter_mut().zip(&*moved).zip(&*scaling.deviations)
        {
            if *deviation > 0.0 {
                *slope += value / deviation / deviation;
                loss += 0.5 * f64::from(value / deviation).squared();
            }
        }
        scaling.apply(gradient, Direction::Forward);
        Scalar::min(loss, f64::HUGE)
    };
    let (_, evaluations) = descent::descend::<MEMORY>(step, limits, &mut loss, arena);
    scaling.take(values, step, moved);
    values.copy_from_slice(moved);
    evaluations
}
