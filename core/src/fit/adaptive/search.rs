//! The rounds of a stage, between which the prior is learnt.

use super::layout::Layout;
use super::prior::{self, Prior};
use super::problem::{self, Problem};
use super::round::{self, Freedom};
use super::schedule::{Aim, Stage};
use super::shot::Shot;
use crate::analysis::Control;
use crate::array::workspace::{Arena, Need};
use crate::error::Result;
use crate::forward::operator::Plate;
use crate::forward::operator::beams::Unevenness;
use crate::numeric::Scalar;
use crate::numeric::simd::Isa;
use heapless::Vec;

/// The standard deviation of each term of a separate beam's profile, which leaves it all but free.
const ANY_PROFILE: f32 = 3.0;
/// The share of their size to which the ripples are held until late.
const HELD_BACK: f32 = 0.1;
/// Those of an image's shift, over the frame's side, and of the logarithm of its strength.
const ANY_SHIFT: f32 = 0.05;
pub(super) const ANY_GROWTH: f32 = 0.3;

pub(super) fn need(shot: &Shot<'_>, layout: Layout, stage: Stage) -> Need {
    problem::need(shot, layout, stage)
        .and(prior::need(layout.level.nodes).times(layout.parts))
        .and(round::need(layout))
}

pub(super) struct Search<'a> {
    pub shot: &'a Shot<'a>,
    pub isa: Isa,
    pub control: &'a Control<'a>,
    /// The share of the work that is done, and the whole of it.
    pub done: f64,
    pub work: f64,
    pub evaluations: u32,
    /// Half of the images' χ², after the last round.
    pub misfit: f64,
}

impl Search<'_> {
    pub fn any_shift(&self) -> f32 {
        ANY_SHIFT * self.shot.side()
    }

    /// What the user's words leave free.
    pub fn freedom(&self, aim: Aim) -> Freedom {
        let Shot { options, choices, .. } = self.shot;
        let unevenness = options.beam_unevenness as f32;
        let share = match aim {
            Aim::Profiles => 0.0,
            Aim::Late => 1.0,
            _ => HELD_BACK,
        };
        let is_free = choices.has_separate_beams && unevenness > 0.0;
        Freedom {
            beams: Unevenness {
                profile: if is_free { ANY_PROFILE } else { unevenness },
                ripples: [share * unevenness, 0.0],
            },
            outside: [0.0; 2],
            shift: f32::from(options.align) * self.any_shift(),
            growth: f32::from(choices.is_evolving) * ANY_GROWTH,
        }
    }

    pub fn problem<'w>(
        &'w self,
        plates: &[Plate<'_>],
        step: (Layout, Stage),
        arena: &mut Arena<'w>,
    ) -> Problem<'w> {
        Problem::new(self.shot, plates, step, (self.isa, self.control.threads), arena)
    }

    /// Improves the `values`.
    pub fn run(
        &mut self,
        plates: &[Plate<'_>],
        (layout, stage): (Layout, Stage),
        freedom: Freedom,
        values: &mut [f32],
        arena: &mut Arena<'_>,
    ) -> Result<()> {
        let mut arena = arena.lend();
        let mut problem = Problem::new(
            self.shot,
            plates,
            (layout, stage),
            (self.isa, self.control.threads),
            &mut arena,
        );
        let mut priors: Vec<_, 2> =
            (0..layout.parts).map(|_| Prior::new(layout.level, &mut arena)).collect();
        let searched = self.shot.pitches().next().unwrap_or(1) as f32;
        for _ in 0..stage.rounds {
            for (part, prior) in priors.iter_mut().enumerate() {
                let current = &values[layout.current(part)];
                if current.iter().any(|&value| value != 0.0) {
                    prior.learn_current(current, problem.spare);
                }
                if stage.aim == Aim::Late {
                    problem.displace(values, part);
                    prior.learn_shift(
                        [problem.shifts[part][0], problem.shifts[part][1]],
                        searched,
                        problem.spare,
                    );
                }
            }
            self.evaluations +=
                round::descend(&mut problem, values, &priors, freedom, &mut arena.lend());
            self.misfit = problem.cameras.iter().map(|camera| camera.screen.misfit).sum();
            self.done += stage.work() / f64::from(stage.rounds)
                * f64::from(searched / layout.level.pitch).squared();
            self.control.tell((self.done / self.work).min(1.0))?;
        }
        Ok(())
    }
}
