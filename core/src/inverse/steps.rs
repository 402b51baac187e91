//! A job's place among its steps, which it keeps at the head of its workspace.

use crate::array::workspace::{Arena, Need, checksum};
use crate::error::{ErrorKind, Result, ensure};
use bytemuck::Pod;

pub(crate) const fn need<S>() -> Need {
    Need::NONE.block(1, size_of::<u64>()).block(1, size_of::<S>())
}

/// A job's state between its steps.
pub(crate) struct Kept<'w, S> {
    seal: &'w mut u64,
    pub state: &'w mut S,
}

impl<'w, S: Pod> Kept<'w, S> {
    /// Takes up the state that the step before left. The first step's is all zeros.
    pub fn open(index: u32, steps: u32, arena: &mut Arena<'w>) -> Result<Self> {
        ensure(index < steps, ErrorKind::BadValue, "step", "the job has ended before it")?;
        let kept = Self { seal: &mut arena.take(1)[0], state: &mut arena.take(1)[0] };
        if index == 0 {
            *kept.state = S::zeroed();
        }
        let remedy =
            "it does not hold the step before this one; take the steps in order, in one workspace";
        ensure(
            index == 0 || *kept.seal == kept.hash(index),
            ErrorKind::BadState,
            "workspace",
            remedy,
        )?;
        *kept.seal = 0;
        Ok(kept)
    }

    fn hash(&self, index: u32) -> u64 {
        checksum(index.into(), bytemuck::bytes_of(self.state))
    }

    /// Leaves it ready for the step after this one.
    pub fn close(self, index: u32) {
        *self.seal = self.hash(index + 1);
    }
}
