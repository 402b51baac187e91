//! An image as counts, and what the checks of a reconstruction say of it alone.

use super::options::Exposure;
use crate::array::Frame;
use crate::array::workspace::{ALIGN, Need};
use crate::diagnose::{self, Noise};
use crate::error::Result;
use crate::filter::counts::{load_counts, load_filled, rescale};
use crate::forward::operator::Record;
use crate::numeric::{InstructionSet, Precision};
use crate::reconstruct::{self, Maps, Reconstruction};
use crate::setup::Images;
use crate::verdict::Kind;

/// An image with less noise than this many counts a pixel is taken to have so many.
const MOST_COUNTS: f64 = 1e5;

/// How each image is solved alone.
const SOLVER: reconstruct::Options = reconstruct::Options {
    precision: Precision::F32,
    tolerance: 3e-3,
    max_iterations: 60,
    ..reconstruct::Options::DEFAULT
};

/// The worst cost of each kind of doubt in any image alone.
pub(super) type Costs = [f32; Kind::ALL.len()];

/// What [`Exposure::check_alone`] takes.
pub(super) const fn checking_need(frame: Frame) -> Need {
    reconstruct::state::need(frame, &SOLVER).block(2 * ALIGN, 1)
}

impl Exposure<'_> {
    fn checks(&self) -> diagnose::Options {
        diagnose::Options {
            gain: self.gain,
            source: self.source,
            clipped_share: self.clipped_share,
            ..diagnose::Options::DEFAULT
        }
    }

    /// Fills the counts and any reference, and completes the record.
    pub(crate) fn load(
        &self,
        record: &mut Record,
        first: &Record,
        [counts, reference]: [&mut [f32]; 2],
        spare: [&mut [f32]; 2],
    ) -> Result<()> {
        let frame = record.frame();
        let mean = f64::from(load_counts("image", self.image, self.mask, frame, counts)?.mean);
        let gain = Noise::measure(&self.checks(), &self.images(), frame).gain;
        record.gain = gain.clamp(mean / MOST_COUNTS, 1e6 * mean);
        record.mean = (mean / record.gain) as f32;
        rescale(counts, (1.0 / mean) as f32);
        rescale(counts, record.mean);
        // No rays come from beyond the grid.
        for (count, index) in counts.iter_mut().zip(frame.indices()) {
            *count = if record.is_within(first, index) { *count } else { f32::NAN };
        }
        if let Some(given) = self.reference {
            load_filled("reference", given, None, frame, reference, spare)?;
            record.has_reference = 1;
        }
        Ok(())
    }

    /// Reconstructs its `images`, writes some `maps`, and raises the `costs` to those of its doubts.
    pub(super) fn check_alone(
        &self,
        images: &Images<'_>,
        maps: &Maps<'_>,
        instruction_set: InstructionSet,
        costs: &mut Costs,
        workspace: &mut [u8],
    ) -> Result<()> {
        let options = reconstruct::Options { instruction_set, ..SOLVER };
        let mut run = Reconstruction::new(&self.setup, &options, images, workspace)?;
        run.advance(u32::MAX);
        run.finish(maps)?;
        for doubt in run.diagnose(&self.setup, &self.checks(), images)?.diagnosis.all() {
            if let Some(worst) = costs.get_mut(doubt.kind as usize) {
                *worst = worst.max(doubt.cost as f32);
            }
        }
        Ok(())
    }
}
