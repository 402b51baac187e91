//! The stages of the search, from coarse and forgiving to fine and exact.

use crate::forward::operator::screen::Care;

/// The most counts for which a pixel of a canvas is trusted.
const MOST_COUNTS: f32 = 3e4;
/// The standard deviations beyond which a misfit is taken as an outlier, early and late.
const OUTLIERS: [f32; 2] = [30.0, 3.0];

/// What a stage fits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The beams' profiles, with no field.
    Profiles,
    /// The field of the least deflected image.
    Fastest,
    /// That of all, with the beams' ripples held back, lest they hide a wrong fold.
    All,
    /// Everything, with a prior on the field as well as on its current.
    Late,
}

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub aim: Aim,
    /// The side of the canvas's pixels, in nodes of the field.
    pub cell: f32,
    pub blurs: u8,
    /// Whether rays start from between the nodes as well.
    pub is_dense: bool,
    /// Steps favour structure that is longer than this many nodes.
    pub smoothness: f32,
    /// The prior is learnt again before each round.
    pub rounds: u32,
    pub evaluations: u32,
}

const fn stage(
    aim: Aim,
    (cell, blurs): (f32, u8),
    smoothness: f32,
    [rounds, evaluations]: [u32; 2],
) -> Stage {
    Stage { aim, cell, blurs, is_dense: false, smoothness, rounds, evaluations }
}

pub(super) const SEARCH: [Stage; 8] = [
    stage(Aim::Profiles, (2.0, 1), 2.0, [2, 8]),
    stage(Aim::Fastest, (2.0, 1), 2.0, [1, 30]),
    stage(Aim::Fastest, (1.0, 1), 2.0, [3, 30]),
    stage(Aim::All, (2.0, 4), 2.0, [2, 50]),
    stage(Aim::All, (2.0, 1), 2.0, [4, 50]),
    stage(Aim::All, (2.0, 0), 2.0, [3, 50]),
    stage(Aim::Late, (1.0, 1), 1.0, [3, 50]),
    Stage { is_dense: true, ..stage(Aim::Late, (1.0, 0), 0.5, [3, 50]) },
];
/// On each finer level of a large image.
pub(super) const REFINING: Stage = Stage { rounds: 2, evaluations: 40, ..SEARCH[7] };
/// A refit, under another prior or with other noise.
pub(super) const TRIAL: Stage = Stage { rounds: 2, evaluations: 40, ..SEARCH[7] };
/// For the predictions, at their finest.
pub(super) const SHOWING: Stage = Stage { cell: 0.5, ..SEARCH[7] };

impl Stage {
    pub fn care(self) -> Care {
        Care {
            blurs: self.blurs,
            most_counts: MOST_COUNTS,
            coarseness: if self.is_dense { 2.0 * self.cell } else { self.cell },
            outlier: Some(OUTLIERS[usize::from(self.aim == Aim::Late)]),
            ..Care::PLAIN
        }
    }

    /// Its work, in evaluations of the plainest kind.
    pub fn work(self) -> f64 {
        f64::from(self.rounds * self.evaluations) * if self.is_dense { 3.0 } else { 1.0 }
    }
}
