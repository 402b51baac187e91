//! The steps of a model's fit, and what it finds.

use super::descent::{self, Descent, Matrix, OUTLIER};
use super::studio::{self, Detail, Studio};
use super::unknowns::{self, Guess, MOST_FREE, Motion, Unknown, Unknowns};
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result};
use crate::exposure::{Exposure, Radiograph};
use crate::field::parts::{MAX_PARTS, Part, Shape, Sum, VALUES, Value};
use crate::filter::kernel::Kernel;
use crate::fit::{self, MAX_IMAGES};
use crate::forward::operator::beams::Unevenness;
use crate::forward::operator::camera::Machine;
use crate::forward::operator::screen::{Care, PAD};
use crate::inverse::sight::{self, Sight};
use crate::inverse::steps::{self, Kept};
use crate::numeric::{Precision, Scalar};
use crate::setup::Source;
use crate::verdict::model::{ALIKE, Explained};
use bytemuck::{Pod, Zeroable};

/// The factors on the guessed amounts and on the guessed sizes from which the search starts.
const STARTS: [[f64; 2]; 10] = [
    [1.0, 1.0],
    [3.0, 1.0],
    [0.33, 1.0],
    [-1.0, 1.0],
    [1.0, 2.5],
    [1.0, 0.4],
    [3.0, 2.5],
    [3.0, 0.4],
    [0.33, 2.5],
    [0.33, 0.4],
];
/// For each level, in a frame of 128 pixels: the pixels between the particles and along the side of
/// a canvas's pixel; the particles' steps; and the most steps of the descent.
const LEVELS: [([f32; 2], usize, usize); 4] =
    [([4.0, 8.0], 24, 12), ([2.0, 4.0], 32, 10), ([2.0, 2.0], 48, 6), ([1.0, 2.0], 96, 3)];
/// The starts, the best two on the second level, the two finer levels, and the results.
pub(crate) const STEPS: u32 = STARTS.len() as u32 + 5;
/// The most counts for which a pixel of a canvas is trusted.
const MOST_COUNTS: f32 = 1e4;
/// The standard deviation of each term of a beam's profile, which leaves it all but free.
const ANY_PROFILE: f32 = 1.0;
/// The share of a value that is taken as the method's least error.
const LEAST_ERROR: f64 = 3e-3;
/// An image is simulated on pixels that are this many times finer, in so many steps.
const RENDERED: (usize, usize) = (2, 128);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// The best guess and the next best. On the last level the second is that of the level before.
    guesses: [Guess; 2],
    /// The covariance of the free values, each in the step that finds its slope.
    covariance: Matrix,
    /// The χ² that each of those steps costs.
    stiffness: [f64; MOST_FREE],
    evaluations: u64,
}

pub(crate) struct Found {
    pub values: [[f64; VALUES]; MAX_PARTS],
    pub unknowns: Unknowns,
    /// In the unknowns' own units, with the method's errors.
    pub covariance: Matrix,
    pub explained: Explained,
    pub gains: [f64; MAX_IMAGES],
    pub evaluations: u64,
}

fn detail(level: usize, sight: &Sight<'_>) -> Detail {
    let ([pitch, cell], steps, _) = LEVELS[level];
    let longest = sight.record.frame().longest();
    let unit = if longest < 90 { 0.5 } else { ((longest + 38) / 128) as f32 };
    let care = Care {
        blurs: u8::from(level < 2),
        most_counts: MOST_COUNTS,
        coarseness: cell / pitch,
        outlier: Some(OUTLIER),
        ..Care::PLAIN
    };
    Detail { pitch: unit * pitch, steps, care }
}

/// The last level, with the finest canvas that its particles fill.
fn showing(sight: &Sight<'_>) -> Detail {
    let detail = detail(LEVELS.len() - 1, sight);
    Detail { care: Care { coarseness: 1.0, ..detail.care }, ..detail }
}

pub(crate) fn need(radiographs: &[Radiograph<'_>], parts: &[Part<'_>]) -> Result<Need> {
    Sum::validate(parts)?;
    let sights = sight::describe(radiographs)?;
    unknowns::list(parts, &sights)?;
    let level = |level| {
        sights.iter().fold(Need::NONE, |need, own| need.and(descent::need(own, detail(level, own))))
    };
    let scratch = (0..LEVELS.len())
        .map(level)
        .chain(sights.iter().map(|own| studio::need(own, showing(own))));
    Ok(steps::need::<State>()
        .and(sight::need(radiographs)?)
        .and(scratch.fold(Need::NONE, Need::or)))
}

struct Fit<'a> {
    sights: &'a [Sight<'a>],
    parts: &'a [Part<'a>],
    unknowns: &'a [Unknown],
    unevenness: f32,
    machine: Machine<'a>,
}

impl Fit<'_> {
    fn descent<'w>(&'w self, level: usize, arena: &mut Arena<'w>) -> Descent<'w> {
        // On the coarsest level, free ripples could stand in for the field.
        let ripples = self.unevenness * if level == 0 { 0.3 } else { 1.0 };
        let beams = Unevenness {
            profile: if ripples > 0.0 { ANY_PROFILE } else { 0.0 },
            ripples: [ripples, 0.0],
        };
        Descent::new(
            self.sights,
            (self.parts, self.unknowns),
            (&|sight| detail(level, sight), beams),
            self.machine,
            arena,
        )
    }

    /// One of the starts, unless it is the same as an earlier one.
    fn start(&self, [amount, size]: [f64; 2]) -> Option<Guess> {
        let mut guess = Guess::zeroed();
        guess.values.iter_mut().zip(self.parts).for_each(|(values, part)| *values = part.values);
        let mut is_new = [amount == 1.0, size == 1.0];
        for unknown in self.unknowns {
            let value = &mut guess.values[unknown.part][unknown.name as usize];
            let kind = match unknown.motion {
                Motion::Plain(_) if *value != 0.0 => 0,
                Motion::Logarithm => 1,
                _ => continue,
            };
            *value *= [amount, size][kind];
            is_new[kind] = true;
        }
        (is_new == [true; 2]).then_some(guess)
    }

    fn improve(
        &self,
        level: usize,
        guess: &mut Guess,
        state: &mut State,
        arena: &mut Arena<'_>,
    ) -> Result<()> {
        let mut arena = arena.lend();
        let mut descent = self.descent(level, &mut arena);
        descent.start(guess)?;
        if level == 0 {
            descent.run(guess, 3, false)?;
            descent.start(guess)?;
        }
        descent.run(guess, LEVELS[level].2, true)?;
        state.evaluations += u64::from(descent.evaluations);
        state.stiffness = descent.stiffness;
        for (index, column) in state.covariance.iter_mut().enumerate().take(self.unknowns.len()) {
            *column = core::array::from_fn(|other| f64::from(other == index));
            descent.solve(self.unknowns.len(), 0.0, &mut column[..self.unknowns.len()]);
        }
        Ok(())
    }

    fn search(&self, index: usize, state: &mut State, arena: &mut Arena<'_>) -> Result<()> {
        let mut guesses = state.guesses;
        match index.checked_sub(STARTS.len()) {
            None => {
                let Some(mut guess) = self.start(STARTS[index]) else { return Ok(()) };
                self.improve(0, &mut guess, state, arena)?;
                if index == 0 {
                    guesses = [guess, Guess { loss: f64::MAX, ..guess }];
                } else if guess.loss < 0.98 * guesses[0].loss {
                    guesses = [guess, guesses[0]];
                } else if guess.loss > 1.02 * guesses[0].loss && guess.loss < guesses[1].loss {
                    guesses[1] = guess;
                }
            }
            Some(0) => self.improve(1, &mut guesses[0], state, arena)?,
            Some(1) if guesses[1].loss == f64::MAX => {}
            Some(1) => {
                self.improve(1, &mut guesses[1], state, arena)?;
                guesses.sort_unstable_by(|a, b| a.loss.total_cmp(&b.loss));
            }
            Some(level) => {
                guesses[1] = guesses[0];
                self.improve(level, &mut guesses[0], state, arena)?;
                // Rounding alone gives a value far less weight than this.
                let idle = self.unknowns.iter().zip(state.stiffness).find(|(own, weight)| {
                    *weight < 1e-7 && !matches!(own.motion, Motion::Along(..))
                });
                let remedy = "it is free, but has no effect on the images; fix it, or check its part's other values and place";
                idle.map_or(Ok(()), |(own, _)| {
                    Err(Error::new(ErrorKind::BadValue, own.name.name(), remedy))
                })?;
            }
        }
        state.guesses = guesses;
        Ok(())
    }

    /// The images' χ² with the best guess, and with no field or wire at all.
    fn explained(&self, state: &State, arena: &mut Arena<'_>) -> Result<Explained> {
        let mut explained = Explained {
            count: self.sights.len(),
            shape: self.sights[0].record.frame().shape(),
            ..Explained::default()
        };
        let nothing =
            [Part::new(Shape::Sphere)
                .with(Value::Radius, self.sights[0].setup().detector_distance)];
        let empty = Fit { parts: &nothing, unknowns: &[], ..*self };
        for (fit, is_empty) in [(self, false), (&empty, true)] {
            let (mut arena, mut guess) = (arena.lend(), state.guesses[0]);
            let mut descent = fit.descent(LEVELS.len() - 1 - usize::from(is_empty), &mut arena);
            if is_empty {
                guess.values[0] = nothing[0].values;
                descent.start(&mut guess)?;
                descent.run(&mut guess, 3, false)?;
            }
            descent.start(&mut guess)?;
            for (image, studio) in descent.studios().enumerate() {
                studio.expose(&guess.beams[image], self.machine);
                let chi_squared = studio.camera.screen.chi_squared();
                *if is_empty {
                    &mut explained.without[image]
                } else {
                    &mut explained.chi_squared[image]
                } = chi_squared;
                if image == 0 && !is_empty {
                    let setup = studio.sight.setup();
                    explained.field_rms = studio.rms()
                        * (setup.object_pixel()[0] * setup.beam.rigidity() / setup.lever_arm())
                            .abs();
                }
            }
        }
        Ok(explained)
    }

    /// The share of the displacement that is in doubt, if each free value is wrong by its error alone.
    fn uncertainty(
        &self,
        state: &State,
        covariance: &Matrix,
        arena: &mut Arena<'_>,
    ) -> Result<f64> {
        let (mut whole, mut doubted) = (0.0, 0.0);
        for sight in self.sights {
            let mut arena = arena.lend();
            let [mut usual, mut other] =
                [(); 2].map(|()| Studio::new(sight, detail(0, sight), self.machine, &mut arena));
            let field = Sum { parts: self.parts, values: &state.guesses[0].values };
            let span = usual.span(&field);
            usual.push(&field, span, self.machine)?;
            whole += usual.rms().squared();
            for (index, unknown) in self.unknowns.iter().enumerate() {
                let mut moved = state.guesses[0];
                let [unit, _] = unknown.steps(&moved);
                unknown.change(&mut moved, unit);
                other.push(&Sum { values: &moved.values, ..field }, span, self.machine)?;
                for (shifts, before) in other.shifts.iter_mut().zip(&usual.shifts) {
                    shifts.iter_mut().zip(&**before).for_each(|(shift, before)| *shift -= before);
                }
                doubted += (other.rms() / unit).squared() * covariance[index][index];
            }
        }
        Ok(libm::sqrt(doubted / whole.max(1e-30)))
    }

    fn finish(
        &self,
        state: &State,
        predictions: &[Option<ArrayMut<'_>>],
        arena: &mut Arena<'_>,
    ) -> Result<Found> {
        let [best, coarser] = &state.guesses;
        let mut explained = self.explained(state, arena)?;
        // Noise is taken to be as large as the misfit, and the method's error as the last level's change.
        let inflation = explained.mean().max(1.0);
        let units: heapless::Vec<f64, MOST_FREE> =
            self.unknowns.iter().map(|own| own.steps(best)[0]).collect();
        let mut covariance = Matrix::default();
        for (index, unknown) in self.unknowns.iter().enumerate() {
            for (other, unit) in units.iter().enumerate() {
                covariance[index][other] =
                    inflation * state.covariance[index][other] * units[index] * unit;
            }
            let [now, before] = [best, coarser].map(|guess| guess.values[unknown.part]);
            let slopes = unknown.slopes(&now);
            let along = |values: &dyn Fn(usize) -> f64| {
                (0..VALUES).map(|at| slopes[at] * values(at)).sum::<f64>()
                    / slopes.iter().map(|own| own * own).sum::<f64>()
            };
            let least = if let Motion::Along(..) = unknown.motion {
                units[index]
            } else {
                LEAST_ERROR * along(&|at| now[at])
            };
            covariance[index][index] +=
                along(&|at| now[at] - before[at]).squared() + least.squared();
        }
        explained.uncertainty = self.uncertainty(state, &covariance, arena)?;
        explained.is_degenerate = (0..units.len()).any(|a| {
            (0..a).any(|b| {
                covariance[a][b].squared() > ALIKE.squared() * covariance[a][a] * covariance[b][b]
            })
        });
        let field = Sum { parts: self.parts, values: &best.values };
        for ((sight, beam), array) in self.sights.iter().zip(&best.beams).zip(predictions) {
            let (Some(array), mut arena) = (array, arena.lend()) else { continue };
            let mut studio = Studio::new(sight, showing(sight), self.machine, &mut arena);
            studio.push(&field, studio.span(&field), self.machine)?;
            studio.settle(self.machine);
            studio.expose(beam, self.machine);
            fit::predict(&mut studio.camera.screen, &sight.plate(), &sight.record, *array);
        }
        Ok(Found {
            values: best.values,
            unknowns: self.unknowns.iter().copied().collect(),
            covariance,
            explained,
            gains: core::array::from_fn(|image| {
                self.sights.get(image).map_or(0.0, |own| own.record.gain)
            }),
            evaluations: state.evaluations,
        })
    }
}

/// Takes one of the [`STEPS`]. The last gives what was found.
pub(crate) fn step(
    (radiographs, parts, unevenness): (&[Radiograph<'_>], &[Part<'_>], f32),
    predictions: &[Option<ArrayMut<'_>>],
    index: u32,
    machine: Machine<'_>,
    arena: &mut Arena<'_>,
) -> Result<Option<Found>> {
    let kept = Kept::<State>::open(index, STEPS, arena)?;
    let sights = sight::load(radiographs, arena)?;
    sight::check_predictions(&sights, predictions)?;
    let fit = Fit {
        sights: &sights,
        parts,
        unknowns: &unknowns::list(parts, &sights)?,
        unevenness,
        machine,
    };
    if index + 1 == STEPS {
        return fit.finish(kept.state, predictions, arena).map(Some);
    }
    fit.search(index as usize, kept.state, arena)?;
    kept.close(index);
    Ok(None)
}

/// A point source's view on finer pixels.
fn rendering(exposure: &Exposure<'_>, frame: Frame) -> Result<(Sight<'static>, Detail)> {
    let mut fine = *exposure;
    let setup = &mut fine.view.setup;
    [setup.pixel_width, setup.pixel_height] = setup.pixel().map(|side| side / RENDERED.0 as f64);
    let remedy = "a model's image has from 8 to 2048 pixels along each side";
    let frame = fit::checked_frame(frame.shape().map(|side| RENDERED.0 * side))
        .map_err(|_| Error::new(ErrorKind::BadValue, "pixels", remedy))?;
    let mut sight = Sight::new(&fine, frame)?;
    sight.record.source = Kernel::source(sight.setup(), Source::Point);
    Ok((sight, Detail { pitch: 1.0, steps: RENDERED.1, care: Care::PLAIN }))
}

pub(crate) fn render_need(exposure: &Exposure<'_>, frame: Frame) -> Result<Need> {
    let (sight, detail) = rendering(exposure, frame)?;
    Ok(studio::need(&sight, detail).reals(1, sight.record.frame().pixels(), Precision::F32))
}

/// Writes the image of an even beam that would give each pixel a `flux`.
pub(crate) fn render(
    parts: &[Part<'_>],
    (exposure, flux): (&Exposure<'_>, f64),
    (image, frame): (ArrayMut<'_>, Frame),
    machine: Machine<'_>,
    arena: &mut Arena<'_>,
) -> Result<()> {
    let (sight, detail) = rendering(exposure, frame)?;
    let counts = arena.take::<f32>(sight.record.frame().pixels());
    counts.fill(1.0);
    let sight = Sight { counts, ..sight };
    let values: heapless::Vec<_, MAX_PARTS> = parts.iter().map(|part| part.values).collect();
    let field = Sum { parts, values: &values };
    let mut arena = arena.lend();
    let mut studio = Studio::new(&sight, detail, machine, &mut arena);
    studio.push(&field, studio.span(&field), machine)?;
    studio.settle(machine);
    studio.expose(&[], machine);
    let (screen, block) = (&studio.camera.screen, Frame { rows: RENDERED.0, columns: RENDERED.0 });
    for [row, column] in frame.indices() {
        let at = |[j, i]: [usize; 2]| {
            (PAD + RENDERED.0 * row + j) * screen.throw.canvas.columns
                + PAD
                + RENDERED.0 * column
                + i
        };
        let sum: f32 = block.indices().map(|index| screen.model[at(index)]).sum();
        image.set(&[row, column], flux * f64::from(sum) / block.pixels() as f64);
    }
    Ok(())
}
