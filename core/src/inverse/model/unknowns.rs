//! What a model's fit moves.

use crate::error::{ErrorKind, Result, ensure};
use crate::field::parts::{MAX_PARTS, Part, Shape, VALUES, Value};
use crate::fit::MAX_IMAGES;
use crate::forward::operator::beams::USUAL_MODES;
use crate::inverse::sight::Sight;
use crate::numeric::space::dot;
use bytemuck::{Pod, Zeroable};
use heapless::Vec;

/// The most free values. A centre counts as two or three.
pub(crate) const MOST_FREE: usize = 16;
/// Views within this cosine of each other do not show a place along them.
const PARALLEL: f64 = 0.98;
/// The share of its size by which a value is changed to find a slope.
const NUDGE: f64 = 3e-3;
/// The most by which one step changes a size's logarithm, and moves a centre over the frame's side.
const BOLDEST: [f64; 2] = [0.4, 0.08];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Guess {
    /// Half of χ², with the beams' prior cost.
    pub loss: f64,
    pub values: [[f64; VALUES]; MAX_PARTS],
    pub beams: [[f32; USUAL_MODES]; MAX_IMAGES],
}

#[derive(Clone, Copy)]
pub(crate) enum Motion {
    /// By adding to it. The number is its size, where it is 0.
    Plain(f64),
    Logarithm,
    /// The centre's, along a unit vector. The number is the frame's side.
    Along([f64; 3], f64),
}

#[derive(Clone, Copy)]
pub(crate) struct Unknown {
    pub part: usize,
    pub name: Value,
    pub motion: Motion,
}

pub(super) type Unknowns = Vec<Unknown, MOST_FREE>;

/// A size for a value whose guess is 0.
fn typical(part: &Part<'_>, name: Value) -> f64 {
    match (part.shape, name) {
        (Shape::Function { .. }, _) => 1.0,
        (_, Value::Current) => 1e3,
        (_, Value::Charge) => 1e-9,
        _ => 1.0,
    }
}

pub(super) fn list(parts: &[Part<'_>], sights: &[Sight<'_>]) -> Result<Unknowns> {
    let first = &sights[0];
    let is_flat = sights.iter().all(|own| dot(own.axes[2], first.axes[2]).abs() > PARALLEL);
    let side = first.record.frame().longest() as f64 * first.setup().object_pixel()[0];
    let mut unknowns = Unknowns::new();
    let mut fits = true;
    for (index, part) in parts.iter().enumerate() {
        let mut add =
            |name, motion| fits &= unknowns.push(Unknown { part: index, name, motion }).is_ok();
        for &name in part.shape.values().iter().filter(|&&name| part.free[name as usize]) {
            let guess = part.values[name as usize].abs();
            let size = if guess > 0.0 { guess } else { typical(part, name) };
            add(name, if part.is_size(name) { Motion::Logarithm } else { Motion::Plain(size) });
        }
        if part.free[Value::CentreX as usize..].contains(&true) {
            let directions = first.axes.into_iter().take(3 - usize::from(is_flat));
            directions.for_each(|direction| add(Value::CentreX, Motion::Along(direction, side)));
        }
    }
    ensure(
        fits,
        ErrorKind::TooLarge,
        "free",
        "at most 16 values may be, of which a centre is two or three",
    )?;
    Ok(unknowns)
}

impl Unknown {
    /// How far each of its part's values moves for a unit of it.
    pub fn slopes(&self, values: &[f64; VALUES]) -> [f64; VALUES] {
        let mut slopes = [0.0; VALUES];
        let at = self.name as usize;
        match self.motion {
            Motion::Plain(_) => slopes[at] = 1.0,
            Motion::Logarithm => slopes[at] = values[at],
            Motion::Along(direction, _) => slopes[at..].copy_from_slice(&direction),
        }
        slopes
    }

    pub(super) fn change(&self, guess: &mut Guess, step: f64) {
        let values = &mut guess.values[self.part];
        let step = if matches!(self.motion, Motion::Logarithm) { libm::expm1(step) } else { step };
        let slopes = self.slopes(values);
        values.iter_mut().zip(slopes).for_each(|(value, slope)| *value += step * slope);
    }

    /// The step that finds a slope, and the largest that is taken.
    pub(super) fn steps(&self, guess: &Guess) -> [f64; 2] {
        match self.motion {
            Motion::Plain(size) => {
                let size = size.max(guess.values[self.part][self.name as usize].abs());
                [NUDGE * size, 2.0 * size]
            }
            Motion::Logarithm => [NUDGE, BOLDEST[0]],
            Motion::Along(_, side) => [0.2 * NUDGE * side, BOLDEST[1] * side],
        }
    }
}
