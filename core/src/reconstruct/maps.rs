//! From the displacement in pixels to the caller's outputs in SI.

use super::oblique::Straightened;
use super::options::Maps;
use super::potential::integrate;
use super::state::Scales;
use crate::array::workspace::Arena;
use crate::array::{ArrayMut, Frame};
use crate::error::Result;
use crate::filter::counts::largest;
use crate::forward::gradient::Displacement;
use crate::numeric::Real;
use crate::numeric::poisson::Poisson;
use crate::numeric::simd::Isa;
use crate::numeric::workers::Workers;
use crate::setup::rays::Rays;
use crate::setup::units::{VACUUM_PERMEABILITY, VACUUM_PERMITTIVITY};

static NAMES: [&str; 8] = [
    "field_x",
    "field_y",
    "deflection_x",
    "deflection_y",
    "potential",
    "current",
    "jacobian",
    "next_start",
];

impl<'a> Maps<'a> {
    /// The outputs in the order of [`NAMES`].
    fn list(&self) -> [&Option<ArrayMut<'a>>; 8] {
        [
            &self.field_x,
            &self.field_y,
            &self.deflection_x,
            &self.deflection_y,
            &self.potential,
            &self.current,
            &self.jacobian,
            &self.next_start,
        ]
    }

    /// Refuses an output that lacks the frame's shape or a real type.
    pub(crate) fn check(&self, frame: Frame) -> Result<()> {
        for (output, name) in self.list().into_iter().zip(NAMES) {
            if let Some(array) = output {
                array.reals(name, &frame.shape())?;
            }
        }
        Ok(())
    }
}

/// A finished reconstruction.
pub(super) struct Solution<'a, T> {
    pub displacement: Displacement<'a, T>,
    pub warm_start: &'a [T],
    pub scales: Scales,
    pub electric: bool,
    pub rays: Rays,
    pub aspect: T,
}

impl<T: Real> Solution<'_, T> {
    /// Writes the checked outputs, or none of them. `spare` has one row more than the frame.
    #[inline(never)]
    pub fn write(
        &self,
        maps: &Maps<'_>,
        spare: &mut [T],
        (isa, workers): (Isa, &mut Workers<'_>),
        arena: &mut Arena<'_>,
    ) -> Result<()> {
        let Displacement { frame, x, y } = self.displacement;
        let Scales { angle, width, rigidity } = self.scales;
        let mut outputs = maps.list();
        // Where each component of the field comes from, and with what factor.
        let field = if self.electric {
            [(x, rigidity * angle[0]), (y, rigidity * angle[1])]
        } else {
            [(y, rigidity * angle[1]), (x, -rigidity * angle[0])]
        };
        let medium = if self.electric { VACUUM_PERMITTIVITY } else { -1.0 / VACUUM_PERMEABILITY };
        let (potential, current) = (angle[0] * width, medium * rigidity * angle[0] / width);
        if outputs.iter().all(|output| output.is_none()) {
            return Ok(());
        }
        let peak = largest(x).max(largest(y)).double();
        let extent = frame.longest() as f64 * self.aspect.squared().max(T::ONE).double();
        let bounds =
            [field[0].1, field[1].1, angle[0], angle[1], 4.0 * extent * potential, 4.0 * current];
        for (index, output) in outputs.iter().enumerate() {
            if let Some(array) = output {
                array.holds(NAMES[index], bounds.get(index).map_or(1e3, |bound| bound * peak))?;
            }
        }

        if self.rays.are_oblique() {
            let factors = [field[0].1, field[1].1, current];
            if self.write_oblique(maps, factors, spare, (isa, workers), &mut arena.lend()) {
                [outputs[0], outputs[1], outputs[5]] = [&None; 3];
            }
        }
        let copies = [field[0], field[1], (x, angle[0]), (y, angle[1]), (self.warm_start, 1.0)];
        for (&index, &(values, factor)) in [0, 1, 2, 3, 7].iter().zip(&copies) {
            if let Some(array) = outputs[index] {
                array.put_all(frame, values, factor);
            }
        }
        if let Some(array) = outputs[4] {
            let mut poisson = Poisson::new(frame, self.aspect, isa, arena);
            let source = |row, column| self.displacement.outflow(row, column);
            integrate(frame, self.aspect, &mut poisson, spare, &source, workers);
            array.put_all(frame, spare, potential);
        }
        if let Some(array) = outputs[5] {
            self.displacement.map(spare, |gradient| gradient.divergence());
            array.put_all(frame, spare, current);
        }
        if let Some(array) = outputs[6] {
            self.displacement.map(spare, |gradient| gradient.jacobian());
            array.put_all(frame, spare, 1.0);
        }
        Ok(())
    }

    /// Writes the field and the current with these factors, if the rays' slopes matter to them.
    #[inline(never)]
    fn write_oblique(
        &self,
        maps: &Maps<'_>,
        [along_x, along_y, current]: [f64; 3],
        spare: &mut [T],
        workers: (Isa, &mut Workers<'_>),
        arena: &mut Arena<'_>,
    ) -> bool {
        let Frame { rows, columns } = self.displacement.frame;
        let outputs = [(maps.field_x, along_x), (maps.field_y, along_y), (maps.current, current)]
            .map(|(array, factor)| {
                array.map(|array| (array.raised(2), array.multiplier::<T>(factor)))
            });
        if outputs.iter().all(Option::is_none) {
            return false;
        }
        let rays = (&self.rays, self.aspect);
        let found = Straightened::new(self.displacement, rays, spare, workers, &mut arena.lend());
        let Some(straightened) = found else { return false };
        let (values, lines) = arena.take::<T>(3 * columns).split_at_mut(columns);
        for row in 0..rows {
            let put = |index: usize, line: &[T]| {
                outputs[index].inspect(|(array, factor)| array.put(&[row, 0], line, *factor));
            };
            let (x, y) = lines.split_at_mut(columns);
            straightened.row(row, [&mut *x, &mut *y]);
            put(usize::from(!self.electric), x);
            put(usize::from(self.electric), y);
            if maps.current.is_some() {
                straightened.divergence(row, values, lines);
                put(2, values);
            }
        }
        true
    }
}
