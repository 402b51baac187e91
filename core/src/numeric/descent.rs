//! Minimising a smooth function of many numbers, by the limited-memory method of Broyden,
//! Fletcher, Goldfarb and Shanno.

use super::{Precision, Scalar};
use crate::array::workspace::{Arena, Need};

/// A step must bring this share of the fall that its slope promises.
const ENOUGH: f64 = 1e-4;
const MOST_RETREATS: usize = 8;
/// The fall is judged over this many steps.
const WINDOW: usize = 5;

pub(crate) const fn need(count: usize, memory: usize) -> Need {
    Need::NONE.reals(2 * memory + 4, count, Precision::F32)
}

pub(crate) fn dot(a: &[f32], b: &[f32]) -> f64 {
    let block = |(a, b): (&[f32], &[f32])| {
        let (mut lanes, (a_blocks, a_rest), (b_blocks, b_rest)) =
            ([0.0; 16], a.as_chunks::<16>(), b.as_chunks::<16>());
        for (a, b) in a_blocks.iter().zip(b_blocks) {
            (0..16).for_each(|i| lanes[i] += a[i] * b[i]);
        }
        f64::from(
            lanes.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>(),
        )
    };
    a.chunks(1024).zip(b.chunks(1024)).map(block).sum()
}

fn add(sum: &mut [f32], factor: f64, term: &[f32]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor as f32 * term);
}

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub evaluations: u32,
    /// The least share of the value by which a few steps must lower it.
    pub fall: f64,
}

/// Moves `point` downhill, and returns the value there and the evaluations that it took.
/// `function(point, gradient)` should be scaled so that its curvature is about 1.
/// It remembers `MEMORY` steps.
pub(crate) fn descend<const MEMORY: usize>(
    point: &mut [f32],
    limits: Limits,
    function: &mut dyn FnMut(&[f32], &mut [f32]) -> f64,
    arena: &mut Arena<'_>,
) -> (f64, u32) {
    let [mut gradient, mut next_gradient, trial, direction] = arena.several::<f32, 4>(point.len());
    let mut pairs: [_; MEMORY] =
        core::array::from_fn(|_| (arena.several::<f32, 2>(point.len()), 0.0));
    let (mut value, mut used, mut kept, mut scale) = (function(point, gradient), 1, 0, 0.3);
    let mut past = [f64::MAX; WINDOW];
    while used < limits.evaluations && past[0] - value > limits.fall * value {
        direction.copy_from_slice(gradient);
        let mut weights = [0.0; MEMORY];
        for (([step, change], product), weight) in pairs[..kept].iter().zip(&mut weights) {
            *weight = dot(step, direction) / product;
            add(direction, -*weight, change);
        }
        direction.iter_mut().for_each(|part| *part *= scale as f32);
        for (([step, change], product), weight) in pairs[..kept].iter().zip(weights).rev() {
            add(direction, weight - dot(change, direction) / product, step);
        }
        let (slope, mut length) = (dot(gradient, direction), 1.0);
        let found = (0..MOST_RETREATS).take_while(|_| slope > 0.0).find_map(|_| {
            trial.copy_from_slice(point);
            add(trial, -length, direction);
            let next = function(trial, next_gradient);
            used += 1;
            if next <= value - ENOUGH * length * slope {
                return Some(next);
            }
            // To the bottom of the parabola through what is known.
            length *=
                Scalar::max(0.5 * length * slope / (next - value + length * slope), 0.1).min(0.5);
            None
        });
        let Some(next) = found else {
            if kept == 0 {
                break;
            }
            kept = 0;
            continue;
        };
        let ([step, change], product) = &mut pairs[MEMORY - 1];
        step.iter_mut().zip(&*direction).for_each(|(step, part)| *step = -length as f32 * part);
        change
            .iter_mut()
            .zip(next_gradient.iter().zip(&*gradient))
            .for_each(|(change, (new, old))| *change = new - old);
        let square = dot(change, change);
        *product = dot(step, change);
        if *product > 1e-10 * square && square > 0.0 {
            scale = *product / square;
            pairs.rotate_right(1);
            kept = (kept + 1).min(MEMORY);
        } else {
            kept = kept.min(MEMORY - 1);
        }
        point.copy_from_slice(trial);
        core::mem::swap(&mut gradient, &mut next_gradient);
        past.rotate_left(1);
        (past[WINDOW - 1], value) = (value, next);
    }
    (value, used)
}
