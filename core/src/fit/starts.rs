//! Loading the images, and checking each alone. The least deflected one's field starts the search.

use super::fields::Fields;
use super::options::Exposure;
use super::state::{Arrays, Header};
use crate::array::ArrayMut;
use crate::array::workspace::Arena;
use crate::error::Result;
use crate::numeric::InstructionSet;
use crate::reconstruct::Maps;
use crate::remedy::motion::sample;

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
        exposure.load(record, &first, [counts, reference], [&mut *potential, spare])?;
        // In this unit its slope is the displacement in the image's own pixels.
        let unit = setup.pixel_angle()[0] * setup.object_pixel()[0];
        let maps = Maps {
            potential: Some(ArrayMut::over(potential, frame).scaled(unit)?),
            ..Maps::default()
        };
        exposure.check_alone(&images, &maps, instruction_set, &mut header.costs, arena.rest())?;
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
