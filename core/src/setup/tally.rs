//! What became of each particle.

use core::ops::AddAssign;

/// How a particle's flight ended. The values appear in the table of hits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It landed on the image.
    Detected = 0,
    /// It crossed the detector's plane outside the image.
    Missed = 1,
    /// The aperture stopped it.
    Blocked = 2,
    /// It left the field heading away from the detector's plane.
    TurnedBack = 3,
    /// It was still in the field at the step limit.
    Trapped = 4,
    /// It landed on the image, with an energy outside every window.
    Filtered = 5,
    /// It came to rest in matter.
    Stopped = 6,
}

/// A count of each [`Fate`]; they add up to `launched`. Tallies of separate calls add.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// All particles.
    pub launched: u64,
    /// See [`Fate::Detected`].
    pub detected: u64,
    /// See [`Fate::Missed`].
    pub missed: u64,
    /// See [`Fate::Blocked`].
    pub blocked: u64,
    /// See [`Fate::TurnedBack`].
    pub turned_back: u64,
    /// See [`Fate::Trapped`].
    pub trapped: u64,
    /// See [`Fate::Filtered`].
    pub filtered: u64,
    /// Detected particles that the image lacks, because its element type could count no higher.
    pub saturated: u64,
    /// See [`Fate::Stopped`].
    pub stopped: u64,
}

impl Tally {
    pub(crate) fn count(&mut self, fate: Fate) {
        self.launched += 1;
        *match fate {
            Fate::Detected => &mut self.detected,
            Fate::Missed => &mut self.missed,
            Fate::Blocked => &mut self.blocked,
            Fate::TurnedBack => &mut self.turned_back,
            Fate::Trapped => &mut self.trapped,
            Fate::Stopped => &mut self.stopped,
            Fate::Filtered => &mut self.filtered,
        } += 1;
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.launched += other.launched;
        self.detected += other.detected;
        self.missed += other.missed;
        self.blocked += other.blocked;
        self.turned_back += other.turned_back;
        self.trapped += other.trapped;
        self.filtered += other.filtered;
        self.stopped += other.stopped;
        self.saturated += other.saturated;
    }
}
