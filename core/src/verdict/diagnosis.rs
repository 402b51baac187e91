//! A verdict as it is kept and read.

use super::budget::Budget;
use super::claim::Claim;
use super::doubt::{Doubt, Kind};

/// The most doubts that matter at once, besides noise.
const MOST_SHOWN: usize = 3;
/// A doubt that costs under this share of the worst can wait until that is settled.
const MINOR_SHARE: f64 = 0.2;

/// A doubt as it is kept: small, since reports lie on the stack of firmware.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Entry {
    kind: Kind,
    /// Whether its cost is well enough known for the budget to hold it.
    is_held: bool,
    cost: f32,
    /// The first row and column, then the last.
    corners: [u16; 4],
}

impl Entry {
    fn doubt(&self) -> Doubt {
        let [top, left, bottom, right] = self.corners.map(usize::from);
        Doubt {
            kind: self.kind,
            cost: self.cost.into(),
            region: [top, left, bottom + 1 - top, right + 1 - left],
        }
    }
}

/// The verdict on a field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    entries: [Entry; Kind::COUNT],
    count: u8,
    /// What may be said of the result.
    pub claim: Claim,
    /// The field's rms where the beam is, in its own unit. Costs are shares of this.
    pub field_rms: f64,
    /// The error budget.
    pub budget: Budget,
    /// The rms unevenness of a beam that would explain the whole result, at the stated beam scale.
    pub explaining_unevenness: f64,
    /// The rms of the field that a high-pass filter put down to the beam. It is part of the beam's budget.
    pub filtered_field: f64,
    /// The reference's value for one particle, if it is noisy and that was not stated; otherwise 0.
    pub forgotten_gain: f64,
    /// The image's variance over its mean, if no gain was stated and it is far more than that of
    /// counts; otherwise 0. A camera's levels are like that. A spectrum needs it as the gain.
    pub suspected_gain: f64,
}

impl Diagnosis {
    /// Adds a doubt of a new kind, in its place by cost.
    pub(super) fn raise(&mut self, Doubt { kind, cost, region }: Doubt, is_held: bool) {
        let [row, column, rows, columns] = region;
        let corners = [row, column, row + rows - 1, column + columns - 1].map(|index| index as u16);
        let entry = Entry { kind, is_held, cost: cost.min(1.0) as f32, corners };
        let mut at = usize::from(self.count);
        while at > 0 && self.entries[at - 1].cost < entry.cost {
            self.entries[at] = self.entries[at - 1];
            at -= 1;
        }
        self.entries[at] = entry;
        self.count += 1;
    }

    /// Whether the budget holds the cost of this kind of doubt, or none stands.
    pub(super) fn holds(&self, kind: Kind) -> bool {
        self.entries[..self.count.into()].iter().all(|entry| entry.kind != kind || entry.is_held)
    }

    /// Every doubt that stands, worst first.
    pub fn all(&self) -> impl Iterator<Item = Doubt> + '_ {
        self.entries[..self.count.into()].iter().map(Entry::doubt)
    }

    /// The few that matter, worst first: up to three that are near the worst, and perhaps noise.
    pub fn doubts(&self) -> impl Iterator<Item = Doubt> + '_ {
        let worst =
            self.all().find(|doubt| doubt.kind != Kind::Noise).map_or(0.0, |doubt| doubt.cost);
        let mut shown = 0;
        self.all().filter(move |doubt| {
            shown += usize::from(doubt.kind != Kind::Noise);
            doubt.cost >= MINOR_SHARE * worst && (shown <= MOST_SHOWN || doubt.kind == Kind::Noise)
        })
    }

    /// The doubt of this kind, if it stands.
    pub fn find(&self, kind: Kind) -> Option<Doubt> {
        self.all().find(|doubt| doubt.kind == kind)
    }

    /// Whether folds may have hidden field, while nothing beyond the budget could have added any.
    pub fn is_folded_bound(&self) -> bool {
        self.claim == Claim::LowerBound && self.find(Kind::Caustics).is_some()
    }

    /// The error of a B_rms of this field, whose error from `noise` is known, if the rest of the
    /// budget is alike at all scales.
    pub fn b_rms_error(&self, b_rms: f64, noise: f64) -> f64 {
        let Budget { beam, edge, other, .. } = self.budget;
        libm::hypot(noise, b_rms * self.share(Budget::new(0.0, beam, edge).with_other(other).total))
    }

    /// An error as a share of the field's rms. Like a doubt's cost, it stops at 1.
    pub fn share(&self, error: f64) -> f64 {
        if error < self.field_rms { error / self.field_rms } else { f64::from(error > 0.0) }
    }
}
