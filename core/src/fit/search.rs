//! The search: a pool of fields evolves on a coarse grid, and the best go on to finer ones.
//!
//! The loss has many minima, since a caustic that lies in the wrong place feels no pull towards the
//! right one. Blur widens each basin, and the true one is much the deepest. So the best fields are
//! changed at random and descended again, for as long as that finds deeper ones.

use super::breed::{Breeder, Change};
use super::cursor::{Cursor, Phase};
use super::judge;
use super::pool::{Pool, VACANT};
use super::resample::resample;
use super::stage::Stage;
use super::state::{CANDIDATES, Header, plates};
use crate::numeric::random::{Key, Purpose};

/// The candidates that outlive a generation.
const KEPT: usize = 6;
/// The starts from one image's field: the power that concentrates it, its factor and its smoothing.
const STARTS: [[f32; 3]; 8] = [
    [0.0, 1.0, 0.0],
    [0.0, 1.5, 0.02],
    [0.0, 2.5, 0.05],
    [0.0, 4.0, 0.1],
    [0.0, 5.0, 0.3],
    [2.0, 1.4, 0.02],
    [2.0, 2.2, 0.1],
    [4.0, 1.2, 0.02],
];
/// Those that join on each finer level, in case the field is too fine for the last.
const LATE_STARTS: [[f32; 3]; 2] = [[0.0, 1.3, 0.0], [0.0, 2.0, 0.03]];
const MOST_GENERATIONS: u32 = 20;
/// A fit that fails is tried once more, with more patience and a smoother prior.
const ROUNDS: u32 = 2;
/// A contained field is tried once the edge costs this share. It may raise the loss by what the freed
/// modes gain by chance, and by the share that a descent leaves unsettled.
const LOOSE: f32 = 0.015;
const CHANCE: f64 = 30.0;
const UNSETTLED: f64 = 0.02;
/// A beam counts as even under this share of the expected unevenness.
const EVEN: f32 = 0.4;

/// Roughly the share of the work that is done.
fn progress(header: &Header) -> f32 {
    let Cursor { level, round, count, .. } = header.cursor;
    let levels =
        (level as f32 + 1.0 - 3.0 / (3.0 + count as f32)) / (header.grid.finest() + 1) as f32;
    let search = if round == 0 { 0.8 * levels } else { 0.8 + 0.2 * levels };
    let resampling = header.resamples as f32 / (header.resamples + 5) as f32;
    match header.cursor.phase() {
        Phase::Done => 1.0,
        Phase::Resample => 1.0 - resampling * (1.0 - count as f32 / header.resamples as f32),
        _ => search * (1.0 - resampling),
    }
}

impl Pool<'_, '_> {
    /// Sets the prior from the best candidate.
    fn learn(&mut self, slack: f32) {
        let (searched, header) = (self.header.searched(), &mut *self.header);
        header.prior.learn(
            header.grid.level(searched),
            &self.arrays.candidates[0][header.unknowns(searched).part(0)],
            slack,
        );
    }

    /// Adds starts after the candidates that stand.
    fn sow(&mut self, starts: &[[f32; 3]]) {
        let first = self.standing();
        let mut breeder = Breeder::new(self.header, self.machine, &mut self.arena.lend());
        for (at, &[power, factor, smoothing]) in (first..).zip(starts) {
            let values = &mut *self.arrays.candidates[at];
            values.copy_from_slice(self.arrays.seed);
            if power > 0.0 {
                breeder.concentrate(values, power);
            }
            breeder.scale(values, factor, smoothing);
            self.header.losses[at] = 0.0;
        }
    }

    fn start(&mut self) {
        if self.header.cursor.round == 0 {
            self.header.losses.fill(VACANT);
            self.arrays.candidates[0].copy_from_slice(self.arrays.seed);
        }
        self.header.prior.is_steep = self.header.cursor.round as u16;
        self.header.prior.is_contained = 0;
        self.learn(if self.header.cursor.round == 0 { 10.0 } else { 4.0 });
        self.sow(&STARTS);
        self.descend(0..CANDIDATES, Stage::rough(0, 2, 50));
        self.rank(KEPT);
    }

    /// One generation. Returns whether the level is worth another.
    fn breed(&mut self) -> bool {
        let (Cursor { level, round, count, .. }, parents, before) =
            (self.header.cursor, self.standing(), self.header.losses[0]);
        let children = if level == 0 { CANDIDATES - KEPT } else { 4 };
        let mut random =
            Key(round.into(), Purpose::Search).stream(u64::from(level) << 32 | u64::from(count));
        let mut breeder = Breeder::new(self.header, self.machine, &mut self.arena.lend());
        let (old, new) = self.arrays.candidates.split_at_mut(parents);
        for (child, values) in new[..children].iter_mut().enumerate() {
            let picks = [(); 5].map(|()| (random.uniform() * parents as f64) as usize);
            values.copy_from_slice(old[picks[0].min(picks[1]).min(picks[2])]);
            let other = (picks[3] + 1 + picks[4] % (parents - 1).max(1)) % parents;
            let change = Change::ALL[(count as usize * children + child) % Change::ALL.len()];
            breeder.apply(change, values, [old[picks[3]], old[other]], &mut random);
            self.header.losses[parents + child] = 0.0;
        }
        self.descend(parents..parents + children, Stage::rough(level, 2, 50));
        self.rank(KEPT);
        // Finer levels cost more, and must promise more.
        let (gain, patience) =
            if level == 0 { (0.02, 2 + 3 * round) } else { (0.05, 1 + 2 * round) };
        let cursor = &mut self.header.cursor;
        cursor.idle =
            if self.header.losses[0] < (1.0 - gain) * before { 0 } else { cursor.idle + 1 };
        cursor.count += 1;
        cursor.idle < patience && cursor.count < MOST_GENERATIONS
    }

    fn promote(&mut self, level: u32) {
        self.learn(1.5);
        self.rank(2);
        self.sow(&LATE_STARTS);
        self.descend(0..CANDIDATES, Stage::rough(level, 2, 70));
        self.rank(KEPT);
    }

    /// Settles the best two without blur, and notes whether they are as good as each other.
    fn choose(&mut self, level: u32) {
        self.header.prior.is_steep = 0;
        self.learn(1.0);
        self.rank(if self.header.losses[1] < 1.3 * self.header.losses[0] { 2 } else { 1 });
        self.descend(0..CANDIDATES, Stage::rough(level, 0, 50));
        self.rank(2);
        self.header.ambiguity =
            judge::ambiguity(self.sizes(0, 1), [0, 1].map(|at| self.header.losses[at]));
        self.header.unknowns(level).copy(
            self.arrays.candidates[0],
            self.header.unknowns(self.header.grid.finest()),
            self.arrays.best,
        );
    }

    /// Descends from the answer, and returns the loss.
    fn refine(&mut self, stage: Stage) -> f64 {
        let (header, best) = (&*self.header, &mut *self.arrays.best);
        let (loss, evaluations) = stage.run(
            header,
            &plates(header.records(), &self.arrays.images),
            (best, header.grid.finest()),
            self.machine,
            &mut self.arena,
        );
        self.header.evaluations += evaluations;
        loss
    }

    fn measure(&mut self) {
        judge::measure(self.header, self.arrays, self.machine, &mut self.arena.lend());
    }

    /// Takes the field to end within the frame, as a reconstruction does, if the images allow it.
    /// A beam that has come out far more even than was feared is held to that too.
    fn contain(&mut self, loss: f64) {
        let feared = self.header.prior.unevenness;
        if self.header.unevenness < EVEN * feared {
            self.header.prior.unevenness = EVEN * self.header.unevenness;
        }
        self.header.prior.is_contained = 1;
        let worst = loss + CHANCE + UNSETTLED * loss;
        let trial = self.refine(Stage { worst, ..Stage::exact(self.header.grid.finest(), 50) });
        self.header.prior.unevenness = feared;
        if trial <= worst {
            self.measure();
        } else {
            self.header.prior.is_contained = 0;
        }
    }

    fn polish(&mut self) -> Phase {
        let loss = self.refine(Stage::exact(self.header.grid.finest(), 70));
        self.measure();
        if judge::has_converged(self.header) && self.header.edge > LOOSE * self.header.rms {
            self.contain(loss);
        }
        self.header.cursor.round += 1;
        // A wrong field often leans on the beam.
        let is_suspect = !judge::has_converged(self.header)
            || self.header.unevenness > self.header.prior.unevenness.max(1e-3);
        if is_suspect && self.header.cursor.round < ROUNDS {
            return Phase::Start;
        }
        if self.header.resamples > 0 { Phase::Resample } else { Phase::Done }
    }

    pub fn step(&mut self) {
        let (Cursor { level, count, .. }, searched, finest) =
            (self.header.cursor, self.header.searched(), self.header.grid.finest());
        let next = match self.header.cursor.phase() {
            Phase::Start => {
                self.start();
                Some((Phase::Breed, 0))
            }
            Phase::Breed => (!self.breed()).then_some(if level < searched {
                (Phase::Promote, level + 1)
            } else {
                (Phase::Choose, level)
            }),
            Phase::Promote => {
                self.promote(level);
                Some((Phase::Breed, level))
            }
            Phase::Choose => {
                self.choose(level);
                Some((Phase::Climb, finest.min(level + 1)))
            }
            Phase::Climb => {
                self.refine(Stage::rough(level, 2, 40));
                Some(if level < finest {
                    (Phase::Climb, level + 1)
                } else {
                    (Phase::Polish, level)
                })
            }
            Phase::Polish => Some((self.polish(), 0)),
            Phase::Resample => {
                self.header.evaluations +=
                    resample(self.header, self.arrays, count, self.machine, &mut self.arena);
                self.header.cursor.count += 1;
                (count + 1 == self.header.resamples).then_some((Phase::Done, 0))
            }
            Phase::Done => None,
        };
        if let Some((phase, level)) = next {
            self.header.cursor.enter(phase, level);
        }
        self.header.cursor.progress = self.header.cursor.progress.max(progress(self.header));
    }
}
