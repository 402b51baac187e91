//! Loading the images, and checking each alone. The least deflected one's field starts the search.

use super::fields::Fields;
use super::options::Exposure;
use super::state::{Arrays, Header, SOLVER};
use crate::array::ArrayMut;
use crate::array::workspace::Arena;
use crate::diagnose::{self, Noise};
use crate::error::Result;
use crate::filter::counts::{load_counts, load_filled, rescale};
use crate::numeric::InstructionSet;
use crate::reconstruct::{self, Maps, Reconstruction};
use crate::remedy::motion::sample;

/// An image with less noise than this many counts a pixel is taken to have so many.
const MOST_COUNTS: f64 = 1e5;

pub(super) fn load(
    header: &mut Header,
    arrays: &mut Arrays<'_>,
    exposures: &[Exposure<'_>],
    instruction_set: InstructionSet,
    arena: &mut Arena<'_>,
) -> Result<()> {
    let isa = instruction_set.checked()?;
    let fastest = header.records().iter().position(|record| record.strengths[0] == 1.0);
    let (level, unknowns) =
        (header.grid.level(header.searched()), header.unknowns(header.searched()));
    for (index, (exposure, [counts, reference])) in
        exposures.iter().zip(&mut arrays.images).enumerate()
    {
        let first = header.records[0];
        let (record, images, mut arena) =
            (&mut header.records[index], exposure.images(), arena.lend());
        let (frame, setup) = (record.frame(), &exposure.setup);
        let [potential, spare] = arena.several::<f32, 2>(frame.pixels());
        let checks = diagnose::Options {
            gain: exposure.gain,
            source: exposure.source,
            clipped_share: exposure.clipped_share,
            ..diagnose::Options::DEFAULT
        };
        let mean =
            f64::from(load_counts("image", exposure.image, exposure.mask, frame, counts)?.mean);
        record.gain =
            Noise::measure(&checks, &images, frame).gain.clamp(mean / MOST_COUNTS, 1e6 * mean);
        record.mean = (mean / record.gain) as f32;
        rescale(counts, (1.0 / mean) as f32);
        rescale(counts, record.mean);
        // No rays come from beyond the grid.
        counts
            .iter_mut()
            .zip(frame.indices())
            .filter(|(_, index)| !record.is_within(&first, *index))
            .for_each(|(count, _)| *count = f32::NAN);
        if let Some(given) = exposure.reference {
            load_filled("reference", given, None, frame, reference, [&mut *potential, spare])?;
            record.has_reference = 1;
        }

        let mut run = Reconstruction::new(
            setup,
            &reconstruct::Options { instruction_set, ..SOLVER },
            &images,
            arena.rest(),
        )?;
        run.advance(u32::MAX);
        // In this unit its slope is the displacement in the image's own pixels.
        let unit = setup.pixel_angle()[0] * setup.object_pixel()[0];
        run.finish(&Maps {
            potential: Some(ArrayMut::over(potential, frame).scaled(unit)?),
            ..Maps::default()
        })?;
        for doubt in run.diagnose(setup, &checks, &images)?.diagnosis.all() {
            if let Some(worst) = header.costs.get_mut(doubt.kind as usize) {
                *worst = worst.max(doubt.cost as f32);
            }
        }
        if Some(index) == fastest {
            let seed = &mut *arrays.seed;
            let factor = 1.0 / (record.strengths[0] * record.zoom[0] * record.zoom[0]);
            let value = |point| {
                factor
                    * sample(
                        frame,
                        |row, column| potential[row * frame.columns + column].into(),
                        record.pixel_at(point).map(|at| f64::from(at) - 0.5),
                    ) as f32
            };
            seed.fill(0.0);
            Fields::new(level, 1, isa, &mut arena.lend())
                .analyse(value, &mut seed[unknowns.part(0)]);
        }
    }
    arrays.squares.iter_mut().for_each(|squares| squares.fill(0.0));
    Ok(())
}
