//! Broad shadows: dark ground behind a sharp step, with no bright rim before it.

use super::defects::WIDEST;
use super::steps::{Relief, Step};
use crate::array::Frame;
use crate::numeric::Scalar;
use crate::numeric::simd::Isa;

/// A shadow is darker than this, against the beam, and the ground before it under the second.
/// Brighter ground is a rim, which may hold the missing protons.
const DARK: f32 = 0.85;
const RIM: f32 = 1.7;
/// Each side of the step is level to within this share of its height, besides the noise.
const LEVEL: f32 = 0.2;
/// The fewest steps that make a shadow's border.
const FEWEST_STEPS: usize = 20;
/// A plain shadow falls by this share within the middle half of its border, where a smooth field's
/// voids gave at most 0.72; or it is darker than the second share of the ground.
const SHARP: f32 = 0.75;
const OPAQUE: f32 = 0.1;

/// The flux behind a step, if that could be a shadow's border.
fn floor_behind(relief: &Relief<'_>, Step { walk, ground, .. }: &Step) -> Option<f32> {
    let mean =
        |first: usize| (first..first + 3).map(|step| relief.along(walk, step)).sum::<f32>() / 3.0;
    let (floor, further) = (mean(Step::FAR), mean(Step::FAR + 3));
    let allowed = LEVEL * (ground - floor) + 1.5 * Scalar::sqrt(relief.variance * ground);
    // A rim would rise towards the step, so the ground is followed back a little further.
    let before = walk.start.checked_add_signed(-3 * walk.stride).and_then(|at| relief.flux.get(at));
    let level = (further - floor).abs() < allowed
        && before.is_none_or(|before| {
            before.is_nan()
                || (before - ground).abs() <= allowed + 1.5 * Scalar::sqrt(relief.variance * ground)
        });
    (level && *ground < RIM && floor < DARK * ground.min(1.0)).then_some(floor)
}

/// The mean flux across a border. It is taken beside the walks that found it, whose noise chose them.
#[derive(Default)]
struct Profile {
    steps: usize,
    sums: [f32; 5],
}

impl Profile {
    fn add(&mut self, relief: &Relief<'_>, Step { walk, axis, .. }: &Step) {
        let across =
            if relief.frame.is_lineout() { 0 } else { [relief.frame.columns as isize, 1][*axis] };
        for offset in [-across, across] {
            let beside =
                |step: usize| relief.flux.get(walk.at(step).checked_add_signed(offset)?).copied();
            let flux = [1, 2, 4, 5, 8].map(|step| beside(step).unwrap_or(f32::NAN));
            if flux.iter().all(|flux| !flux.is_nan()) {
                self.sums.iter_mut().zip(flux).for_each(|(sum, flux)| *sum += flux);
            }
        }
        self.steps += 1;
    }

    fn is_plain(&self, frame: Frame) -> bool {
        let [ground, brink, foot, floor, further] = self.sums;
        let fewest = if frame.is_lineout() { 1 } else { FEWEST_STEPS.min(frame.longest() / 4) };
        self.steps >= fewest
            && (brink - foot > SHARP * (ground - floor) || further < OPAQUE * ground)
    }
}

/// Calls `visit(pixel, share of its flux that it lacks)` within suspected shadows. Returns whether
/// they are plainly shadows. `marks` has room for each pixel.
pub(super) fn each_pixel(
    relief: &Relief<'_>,
    isa: Isa,
    marks: &mut [u8],
    mut visit: impl FnMut(usize, f32),
) -> bool {
    let marks = &mut marks[..relief.frame.pixels()];
    marks.fill(0);
    let mut profile = Profile::default();
    relief.each_step(isa, |step @ Step { walk, axis, ground, beyond }| {
        if beyond > ground
            || walk.length < Step::FAR + WIDEST
            || marks[walk.at(Step::FAR + 2)] & 1 << axis != 0
        {
            return;
        }
        let Some(floor) = floor_behind(relief, &step) else { return };
        let is_dark = |step: usize| {
            relief.along(&walk, step) + relief.along(&walk, (step + 1).min(walk.length - 1))
                < ground + floor
        };
        let end = (Step::FAR..walk.length).find(|&step| !is_dark(step)).unwrap_or(walk.length);
        if end - Step::FAR < WIDEST {
            return;
        }
        profile.add(relief, &step);
        for at in (Step::FAR - usize::from(is_dark(Step::FAR - 1))..end).map(|step| walk.at(step)) {
            if marks[at] == 0 {
                visit(at, (ground - floor) / ground);
            }
            marks[at] |= 1 << axis;
        }
    });
    profile.is_plain(relief.frame)
}
