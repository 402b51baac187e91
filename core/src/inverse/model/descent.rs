//! Levenberg and Marquardt's method. Each image's beam is eliminated from the normal equations.

use super::studio::{self, Detail, Studio};
use super::unknowns::{Guess, MOST_FREE, Unknown};
use crate::array::workspace::{Arena, Need};
use crate::error::Result;
use crate::field::parts::{Part, Sum};
use crate::fit::MAX_IMAGES;
use crate::forward::operator::beams::{USUAL_MODES, Unevenness};
use crate::forward::operator::camera::Machine;
use crate::forward::operator::screen;
use crate::inverse::sight::Sight;
use crate::numeric::dense::{self, Cholesky};
use crate::numeric::descent::dot;
use crate::numeric::{Precision, Scalar};
use heapless::Vec;

/// The standard deviations beyond which a misfit costs only in proportion.
pub(super) const OUTLIER: f32 = 3.0;
/// A descent ends once a step lowers the loss by less than this share.
const FALL: f64 = 1e-3;
/// The damping at first, and that at which a step is given up.
const DAMPING: [f64; 2] = [1e-3, 30.0];
/// The rows of an image's Jacobian: the beam's modes, the free values, and last the misfit.
const ROWS: usize = USUAL_MODES + MOST_FREE + 1;

pub(super) type Matrix = [[f64; MOST_FREE]; MOST_FREE];

fn cells(sight: &Sight<'_>, detail: Detail) -> usize {
    screen::canvas_of(
        sight.record.frame(),
        screen::side(&sight.record, detail.care.coarseness * detail.pitch),
    )
    .pixels()
}

pub(super) fn need(sight: &Sight<'_>, detail: Detail) -> Need {
    studio::need(sight, detail)
        .reals(1, ROWS * cells(sight, detail), Precision::F32)
        .reals(1, cells(sight, detail), Precision::F32)
        .reals(1, USUAL_MODES * ROWS, Precision::F64)
}

struct Image<'w> {
    studio: Studio<'w>,
    span: [f64; 2],
    /// Each row is in standard deviations, with outliers weighted down by the `weights`.
    rows: &'w mut [f32],
    weights: &'w mut [f32],
    /// The factor L of the beam's curvature, and then L⁻¹ times its coupling to each later row.
    reduced: &'w mut [f64],
}

pub(super) struct Descent<'w> {
    images: Vec<Image<'w>, MAX_IMAGES>,
    parts: &'w [Part<'w>],
    unknowns: &'w [Unknown],
    deviations: [f32; USUAL_MODES],
    machine: Machine<'w>,
    /// The curvature with respect to the free values, with the beams left free, and the slope.
    pub curvature: Matrix,
    slope: [f64; MOST_FREE],
    /// The curvature along each alone, with the beams held.
    pub stiffness: [f64; MOST_FREE],
    pub evaluations: u32,
}

impl Image<'_> {
    /// Exposes it, and returns its loss. The differences of the roots are left in its first canvas.
    fn loss(&mut self, beam: &[f32], deviations: &[f32], machine: Machine<'_>) -> f64 {
        self.studio.expose(beam, machine);
        let screen = &mut self.studio.camera.screen;
        screen.subtract();
        let weight = 4.0 * screen.trust / OUTLIER.squared();
        let costs = screen.canvases[0]
            .iter()
            .map(|left| f64::from(Scalar::sqrt(1.0 + weight * left * left) - 1.0));
        let prior = beam
            .iter()
            .zip(deviations)
            .filter(|own| *own.1 > 0.0)
            .map(|(own, size)| f64::from(own / size).squared());
        f64::from(OUTLIER.squared()) * costs.sum::<f64>() + 0.5 * prior.sum::<f64>()
    }

    /// Fills the misfit's row and the beam's, once it has been exposed.
    fn vary_beam(&mut self, deviations: &[f32], machine: Machine<'_>) {
        let screen = &self.studio.camera.screen;
        let (count, scale) = (self.weights.len(), 2.0 * Scalar::sqrt(screen.trust));
        let (modes, rest) = self.rows.split_at_mut(USUAL_MODES * count);
        // The first free value's row holds the slope of the root for now.
        let (steepness, rest) = rest.split_at_mut(count);
        let misfit = &mut rest[(MOST_FREE - 1) * count..];
        for (at, &left) in screen.canvases[0].iter().enumerate() {
            self.weights[at] =
                scale / Scalar::sqrt(Scalar::sqrt(1.0 + (scale * left / OUTLIER).squared()));
            misfit[at] = self.weights[at] * left;
            steepness[at] = 0.5 * self.weights[at] / screen.model[at];
        }
        for (mode, row) in modes.chunks_exact_mut(count).enumerate() {
            self.studio.expose_mode(mode, machine);
            self.studio.camera.screen.record();
            let changes = self.studio.camera.screen.model.iter().zip(&*steepness);
            row.iter_mut().zip(changes).for_each(|(own, (change, steepness))| {
                *own = deviations[mode] * change * steepness
            });
        }
    }

    /// Fills a free value's row, once it has been exposed with that nudged.
    fn vary_value(&mut self, index: usize) {
        let count = self.weights.len();
        let (rows, misfit) = self.rows.split_at_mut((ROWS - 1) * count);
        let moved = self.studio.camera.screen.canvases[0].iter().zip(&*self.weights).zip(&*misfit);
        for (own, ((left, weight), before)) in
            rows[(USUAL_MODES + index) * count..].iter_mut().zip(moved)
        {
            *own = weight * left - before;
        }
    }

    fn row(&self, index: usize) -> &[f32] {
        &self.rows[index * self.weights.len()..][..self.weights.len()]
    }

    fn coupling(&self, index: usize) -> &[f64] {
        &self.reduced[index * USUAL_MODES..][..USUAL_MODES]
    }

    /// Factors the beam's curvature, with so many `free` values. `pulls` are the prior's on the beam.
    fn reduce(&mut self, free: usize, pulls: [f64; USUAL_MODES]) {
        let later = (USUAL_MODES..USUAL_MODES + free).chain([ROWS - 1]);
        for index in (0..USUAL_MODES).chain(later.clone()) {
            for (mode, &pull) in pulls.iter().enumerate().take(index + 1) {
                let prior = if index == ROWS - 1 { pull } else { f64::from(index == mode) };
                // Rounding in single precision must not make a nearly idle mode's curvature negative.
                let guard = if index == mode { 1.0 + 1e-5 } else { 1.0 };
                self.reduced[index * USUAL_MODES + mode] =
                    guard * dot(self.row(index), self.row(mode)) + prior;
            }
        }
        let (matrix, couplings) = self.reduced.split_at_mut(USUAL_MODES * USUAL_MODES);
        let factor = Cholesky::new(matrix, USUAL_MODES);
        for index in later {
            let own = &mut couplings[(index - USUAL_MODES) * USUAL_MODES..][..USUAL_MODES];
            match &factor {
                Some(factor) => factor.forward(own),
                None => own.fill(0.0),
            }
        }
    }
}

impl<'w> Descent<'w> {
    pub fn new(
        sights: &'w [Sight<'w>],
        (parts, unknowns): (&'w [Part<'w>], &'w [Unknown]),
        (detail, beams): (&dyn Fn(&Sight<'_>) -> Detail, Unevenness),
        machine: Machine<'w>,
        arena: &mut Arena<'w>,
    ) -> Self {
        let image = |sight| {
            let count = cells(sight, detail(sight));
            let studio = Studio::new(sight, detail(sight), machine, arena);
            Image {
                studio,
                span: [0.0; 2],
                rows: arena.take(ROWS * count),
                weights: arena.take(count),
                reduced: arena.take(USUAL_MODES * ROWS),
            }
        };
        Self {
            images: sights.iter().map(image).collect(),
            parts,
            unknowns,
            deviations: core::array::from_fn(|mode| beams.deviation(mode)),
            machine,
            curvature: Default::default(),
            slope: Default::default(),
            stiffness: Default::default(),
            evaluations: 0,
        }
    }

    pub fn studios(&mut self) -> impl Iterator<Item = &mut Studio<'w>> {
        self.images.iter_mut().map(|image| &mut image.studio)
    }

    fn push(&mut self, guess: &Guess) -> Result<()> {
        let field = Sum { parts: self.parts, values: &guess.values };
        self.evaluations += 1;
        self.images
            .iter_mut()
            .try_for_each(|image| image.studio.push(&field, image.span, self.machine))
    }

    fn loss(&mut self, guess: &Guess) -> f64 {
        let images = self.images.iter_mut().zip(&guess.beams);
        images.map(|(image, beam)| image.loss(beam, &self.deviations, self.machine)).sum()
    }

    /// Chooses the steps and the rays that suit a guess, and exposes the images to it.
    pub fn start(&mut self, guess: &mut Guess) -> Result<()> {
        let field = Sum { parts: self.parts, values: &guess.values };
        self.images.iter_mut().for_each(|image| image.span = image.studio.span(&field));
        self.push(guess)?;
        self.settle(guess);
        Ok(())
    }

    fn settle(&mut self, guess: &mut Guess) {
        self.images.iter_mut().for_each(|image| image.studio.settle(self.machine));
        guess.loss = self.loss(guess);
    }

    /// Sets the curvature and the slope at an exposed guess, for the first `free` values.
    fn linearise(&mut self, guess: &Guess, free: usize) -> Result<()> {
        self.images.iter_mut().for_each(|image| image.vary_beam(&self.deviations, self.machine));
        for (index, unknown) in self.unknowns[..free].iter().enumerate() {
            let (mut moved, [step, _]) = (*guess, unknown.steps(guess));
            unknown.change(&mut moved, step);
            self.push(&moved)?;
            self.loss(&moved);
            // A row is the change for that step, so that its size suits single precision.
            self.images.iter_mut().for_each(|image| image.vary_value(index));
        }
        (self.curvature, self.slope, self.stiffness) = Default::default();
        for (image, beam) in self.images.iter_mut().zip(&guess.beams) {
            let pull = |mode: usize| {
                f64::from(if self.deviations[mode] > 0.0 {
                    beam[mode] / self.deviations[mode]
                } else {
                    0.0
                })
            };
            image.reduce(free, core::array::from_fn(pull));
            let entry = |a: usize, b: usize| {
                dot(image.row(a), image.row(b)) - dense::dot(image.coupling(a), image.coupling(b))
            };
            for (index, row) in (USUAL_MODES..).take(free).enumerate() {
                (0..free).for_each(|other| {
                    self.curvature[index][other] += entry(row, USUAL_MODES + other)
                });
                self.slope[index] += entry(row, ROWS - 1);
                self.stiffness[index] += dot(image.row(row), image.row(row));
            }
        }
        Ok(())
    }

    /// Solves the damped equations, in which each value is measured in the step that finds its slope.
    pub fn solve(&self, free: usize, damping: f64, right: &mut [f64]) {
        let mut matrix = [0.0; MOST_FREE * MOST_FREE];
        for (index, row) in matrix.chunks_exact_mut(free.max(1)).take(free).enumerate() {
            row.copy_from_slice(&self.curvature[index][..free]);
            row[index] += damping * row[index].abs() + 1e-6 * self.stiffness[index] + 1e-9;
        }
        match Cholesky::new(&mut matrix, free).filter(|_| free > 0) {
            Some(factor) => {
                factor.forward(right);
                factor.backward(right);
            }
            None => right.fill(0.0),
        }
    }

    fn stepped(&self, guess: &Guess, free: usize, damping: f64) -> Guess {
        let mut steps = self.slope.map(|slope| -slope);
        self.solve(free, damping, &mut steps[..free]);
        let unknowns = || self.unknowns[..free].iter().map(|own| (own, own.steps(guess)));
        let boldness = unknowns()
            .zip(steps)
            .map(|((_, [unit, most]), step)| (unit * step).abs() / most)
            .fold(1.0, f64::max);
        steps = steps.map(|step| step / boldness);
        let mut moved = *guess;
        unknowns()
            .zip(steps)
            .for_each(|((own, [unit, _]), step)| own.change(&mut moved, unit * step));
        for (image, beam) in self.images.iter().zip(&mut moved.beams) {
            let coupled = |mode: usize| {
                (0..free)
                    .map(|index| image.coupling(USUAL_MODES + index)[mode] * steps[index])
                    .sum::<f64>()
            };
            let mut change: [f64; USUAL_MODES] = core::array::from_fn(|mode| {
                image.coupling(ROWS - 1)[mode] / (1.0 + damping) + coupled(mode)
            });
            Cholesky::factored(image.reduced, USUAL_MODES).backward(&mut change);
            for ((own, change), size) in beam.iter_mut().zip(change).zip(self.deviations) {
                *own -= if change.is_finite() { size * change as f32 } else { 0.0 };
            }
        }
        moved
    }

    /// Improves a guess that has been [started](Self::start), by up to so many steps. Only its beams move,
    /// unless it `moves_values`. After that the images must be started again.
    pub fn run(&mut self, guess: &mut Guess, steps: usize, moves_values: bool) -> Result<()> {
        let free = if moves_values { self.unknowns.len() } else { 0 };
        let mut damping = DAMPING[0];
        for _ in 0..steps {
            self.linearise(guess, free)?;
            let before = guess.loss;
            while guess.loss == before && damping < DAMPING[1] {
                let mut moved = self.stepped(guess, free, damping);
                if free > 0 {
                    self.push(&moved)?;
                }
                moved.loss = self.loss(&moved);
                if moved.loss < before {
                    *guess = moved;
                    damping = (0.1 * damping).max(DAMPING[0]);
                } else if moved.loss < (1.0 + 0.1 * FALL) * before {
                    return Ok(());
                } else {
                    damping = (10.0 * damping).max(0.3);
                }
            }
            if guess.loss > (1.0 - FALL) * before {
                break;
            }
            self.settle(guess);
        }
        Ok(())
    }
}
