//! Evidence in, one verdict out: the rules that hold for every job.

use super::budget::Budget;
use super::claim::Claim;
use super::diagnosis::Diagnosis;
use super::doubt::{Doubt, Kind};
use super::limits::{ALL_OF_IT, MATTERS, USABLE};
use crate::numeric::Scalar;

/// Where no part matters but their total does, noise is named if it is this share of that total.
const NOISE_LEADS: f32 = 0.5;

/// How well a flaw's cost is known.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Standing {
    /// Well enough for a result to be quoted with it.
    #[default]
    Measured,
    /// Only roughly: the true cost could be several times more.
    Rough,
    /// It may be only a mark of a worse flaw, which is raised instead.
    Excused,
}

#[derive(Clone, Copy, Default)]
struct Finding {
    /// As a share of the field's rms.
    cost: f32,
    /// The part of that cost which could be false field, and not true field that is missing.
    false_share: f32,
    standing: Standing,
}

/// What a job has found against its field.
pub(super) struct Findings {
    field_rms: f64,
    found: [Finding; Kind::COUNT],
    /// The method's own error, which is no flaw of the shot.
    own_error: f32,
    /// Whether folds leave the weakest field that fits, as they do in a reconstruction.
    pub is_weakest: bool,
}

/// Whether a kind has a part of the budget to itself.
const fn has_own_part(kind: Kind) -> bool {
    matches!(kind, Kind::Noise | Kind::Beam | Kind::Edge)
}

impl Findings {
    /// Nothing against a field of this rms. Costs will be shares of it.
    pub fn new(field_rms: f64) -> Self {
        Self { field_rms, found: Default::default(), own_error: 0.0, is_weakest: true }
    }

    /// Notes a flaw's cost. Of several of one kind the worst counts, and any rough one that
    /// matters makes the kind rough.
    pub fn add(&mut self, kind: Kind, cost: f32, standing: Standing) {
        let found = &mut self.found[kind as usize];
        let is_rough = |cost: f32, standing| standing == Standing::Rough && cost >= MATTERS;
        if is_rough(cost, standing) || (cost > found.cost && !is_rough(found.cost, found.standing))
        {
            found.standing = standing;
        }
        found.cost = Scalar::max(cost, found.cost);
        // Protons that cross the edge show that there is a field, so they cannot make all of it.
        if (kind.adds_field() && kind != Kind::Edge) || kind == Kind::Noise {
            found.false_share = Scalar::max(cost, found.false_share);
        }
    }

    /// Notes true field that may have been put down to a flaw, besides that flaw's cost so far.
    pub fn add_missing(&mut self, kind: Kind, cost: f32) {
        let found = &mut self.found[kind as usize];
        found.cost = libm::hypotf(found.cost, cost);
        if cost >= MATTERS {
            found.standing = Standing::Rough;
        }
    }

    /// Notes that only this much of a kind's cost could be false field.
    pub fn limit_false(&mut self, kind: Kind, share: f32) {
        self.found[kind as usize].false_share = share;
    }

    /// Notes an error of the method itself.
    pub fn add_own_error(&mut self, cost: f32) {
        self.own_error = libm::hypotf(self.own_error, cost);
    }

    fn cost(&self, kind: Kind) -> f32 {
        self.found[kind as usize].cost
    }

    /// The cost of a kind as far as it lies in the budget.
    fn budgeted(&self, kind: Kind) -> f32 {
        let Finding { cost, standing, .. } = self.found[kind as usize];
        let is_slight = cost < MATTERS && standing != Standing::Excused;
        if has_own_part(kind) || is_slight || standing == Standing::Measured { cost } else { 0.0 }
    }

    /// The budget, in shares of the field.
    fn shares(&self) -> Budget {
        let others = Kind::every().filter(|&kind| !has_own_part(kind));
        let other = others.map(|kind| self.budgeted(kind)).fold(self.own_error, libm::hypotf);
        let [noise, beam, edge] = [Kind::Noise, Kind::Beam, Kind::Edge].map(|kind| self.cost(kind));
        Budget::new(noise.into(), beam.into(), edge.into()).with_other(other.into())
    }

    fn matters(&self, kind: Kind) -> bool {
        self.cost(kind) >= MATTERS && self.found[kind as usize].standing != Standing::Excused
    }

    /// What is named where no flaw matters alone, but the budget's `total` does.
    fn leader(&self, total: f32) -> Option<Kind> {
        if total <= MATTERS || Kind::every().any(|kind| self.matters(kind)) {
            return None;
        }
        if self.cost(Kind::Noise) >= NOISE_LEADS * total {
            return Some(Kind::Noise);
        }
        Kind::every().max_by(|&a, &b| self.budgeted(a).total_cmp(&self.budgeted(b)))
    }

    fn claim(&self, diagnosis: &Diagnosis, total: f32) -> Claim {
        let kinds = || diagnosis.all().map(|doubt| doubt.kind);
        let is_covered =
            |kind: Kind| kind == Kind::Noise || (diagnosis.holds(kind) && total < USABLE);
        let only_hides =
            |kind: Kind| kind == Kind::Blur || (kind == Kind::Caustics && self.is_weakest);
        if kinds().next().is_none() {
            Claim::Recovered
        } else if kinds().any(|kind| self.found[kind as usize].false_share >= ALL_OF_IT) {
            Claim::NoField
        } else if kinds().all(|kind| kind == Kind::Noise) {
            Claim::Noisy
        } else if kinds().all(is_covered) {
            Claim::Approximate
        } else if kinds().all(|kind| is_covered(kind) || only_hides(kind)) {
            Claim::LowerBound
        } else {
            Claim::Doubtful
        }
    }

    /// The verdict. `place` gives the region in which a kind of doubt shows.
    pub fn verdict(&self, place: &dyn Fn(Kind) -> [usize; 4]) -> Diagnosis {
        let shares = self.shares();
        let total = shares.total as f32;
        let leader = self.leader(total);
        let mut diagnosis = Diagnosis::default();
        for kind in Kind::every().filter(|&kind| self.matters(kind) || leader == Some(kind)) {
            let is_held = self.found[kind as usize].standing == Standing::Measured;
            let doubt = Doubt { kind, cost: self.cost(kind).into(), region: place(kind) };
            diagnosis.raise(doubt, is_held || leader.is_some());
        }
        diagnosis.claim = self.claim(&diagnosis, total);
        let [noise, beam, edge, other] = [shares.noise, shares.beam, shares.edge, shares.other]
            .map(|share| share * self.field_rms);
        diagnosis.field_rms = self.field_rms;
        diagnosis.budget = Budget::new(noise, beam, edge).with_other(other);
        diagnosis
    }
}
