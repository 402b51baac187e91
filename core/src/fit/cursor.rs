//! How far a fit has got.

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Phase {
    Start,
    Breed,
    Promote,
    Choose,
    Climb,
    Polish,
    Resample,
    Done,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cursor {
    phase: u32,
    pub level: u32,
    pub round: u32,
    /// The generations on this level, or the resamples, so far; and how many of the last found nothing.
    pub count: u32,
    pub idle: u32,
    pub progress: f32,
}

impl Cursor {
    pub fn phase(&self) -> Phase {
        use Phase::*;
        [Start, Breed, Promote, Choose, Climb, Polish, Resample, Done][self.phase as usize]
    }

    pub fn enter(&mut self, phase: Phase, level: u32) {
        *self = Self { phase: phase as u32, level, count: 0, idle: 0, ..*self };
    }
}
