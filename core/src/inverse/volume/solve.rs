//! The most probable unknowns for some data, by conjugate gradients.

use super::lattice::{Lattice, add};
use super::potential::{self, Potential};
use super::rays::{Node, View};
use crate::array::workspace::{Arena, Need};
use crate::numeric::Precision;
use crate::numeric::descent::dot;
use crate::numeric::random::{Key, Purpose, Stream};

/// A solve ends once the square of its gradient has fallen to this share.
const CONVERGED: f64 = 1e-10;

/// With so many bins in all, and corners in the largest view.
pub(super) const fn need(lattice: Lattice, [bins, corners]: [usize; 2]) -> Need {
    potential::need(lattice)
        .block(lattice.count(), size_of::<Node>())
        .reals(1, 2 * corners, Precision::F32)
        .reals(2, bins, Precision::F32)
        .reals(4, potential::count(false), Precision::F32)
}

pub(super) struct Solver<'w> {
    pub potential: Potential<'w>,
    lattice: Lattice,
    views: &'w [View<'w>],
    pub nodes: &'w mut [Node],
    shifts: &'w mut [[f32; 2]],
    /// The data to fit, and afterwards what is left of them.
    pub misfit: &'w mut [f32],
    change: &'w mut [f32],
    pub unknowns: &'w mut [f32],
    /// Unknowns that were drawn from the prior.
    pub drawn: &'w mut [f32],
    gradient: &'w mut [f32],
    direction: &'w mut [f32],
}

fn normal(stream: &mut Stream) -> f32 {
    let radius = libm::sqrt(-2.0 * libm::log(stream.uniform().max(1e-300)));
    (radius * libm::cos(core::f64::consts::TAU * stream.uniform())) as f32
}

impl<'w> Solver<'w> {
    pub fn new(
        lattice: Lattice,
        axis: Option<[f32; 3]>,
        prior: ([f32; 2], &'w [f32]),
        views: &'w [View<'w>],
        arena: &mut Arena<'w>,
    ) -> Self {
        let [misfit, change] = arena.several(views.iter().map(|view| view.weights.len()).sum());
        let [unknowns, drawn, gradient, direction] =
            arena.several(potential::count(axis.is_some()));
        Self {
            potential: Potential::new(lattice, axis, prior, arena),
            lattice,
            views,
            nodes: arena.take(lattice.count()),
            shifts: arena.take(views.iter().map(|view| view.rays.len()).max().unwrap_or(0)),
            misfit,
            change,
            unknowns,
            drawn,
            gradient,
            direction,
        }
    }

    /// Sets the `change` to what the views measure of the field.
    fn measure(&mut self) {
        let (count, field) = (self.lattice.count(), &*self.potential.field);
        self.nodes.iter_mut().enumerate().for_each(|(at, node)| {
            *node = [field[at], field[count + at], field[2 * count + at], 0.0]
        });
        let mut rest = &mut *self.change;
        for view in self.views {
            view.measure(
                self.lattice,
                self.nodes,
                self.shifts,
                rest.split_off_mut(..view.weights.len()).unwrap_or_default(),
            );
        }
    }

    /// Sets the gradient to the adjoint of the misfit.
    fn measure_back(&mut self) {
        self.nodes.fill([0.0; 4]);
        let mut rest = &*self.misfit;
        for view in self.views {
            view.measure_back(
                self.lattice,
                rest.split_off(..view.weights.len()).unwrap_or_default(),
                self.shifts,
                self.nodes,
            );
        }
        for (lane, component) in
            self.potential.field.chunks_exact_mut(self.lattice.count()).enumerate()
        {
            component.iter_mut().zip(&*self.nodes).for_each(|(own, node)| *own = node[lane]);
        }
        self.potential.collect(self.gradient);
    }

    /// Draws a field from the prior, and sets the misfit to its data with noise. Returns their power without it.
    pub fn draw(&mut self, index: u64) -> f64 {
        let mut stream = Key(1, Purpose::Search).stream(index);
        self.drawn.fill_with(|| normal(&mut stream));
        self.potential.spread(self.drawn);
        self.measure();
        self.misfit
            .iter_mut()
            .zip(&*self.change)
            .for_each(|(own, exact)| *own = exact + normal(&mut stream));
        dot(self.change, self.change)
    }

    /// Fits the misfit in up to so many steps. It leaves the field of that fit, and that as the nodes.
    pub fn solve(&mut self, steps: usize) {
        self.unknowns.fill(0.0);
        self.direction.fill(0.0);
        let (mut first, mut last) = (0.0, f64::INFINITY);
        for _ in 0..steps {
            self.measure_back();
            add(self.gradient, -1.0, self.unknowns);
            let square = dot(self.gradient, self.gradient);
            first = square.max(first);
            if square <= CONVERGED * first || square.is_nan() {
                break;
            }
            let kept = (square / last) as f32;
            self.direction
                .iter_mut()
                .zip(&*self.gradient)
                .for_each(|(own, slope)| *own = slope + kept * *own);
            self.potential.spread(self.direction);
            self.measure();
            let length = (square
                / (dot(self.change, self.change) + dot(self.direction, self.direction)))
                as f32;
            add(self.unknowns, length, self.direction);
            add(self.misfit, -length, self.change);
            last = square;
        }
        self.potential.spread(self.unknowns);
        self.measure();
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::super::rays::{Bins, Ray};
    use super::*;
    use crate::array::Frame;
    use crate::inverse::sight::Sight;
    use crate::units::MEV;
    use crate::{Beam, Exposure, Setup};
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use std::{vec, vec::Vec};

    const LATTICE: Lattice = Lattice { nodes: 17 };

    fn with_solver(
        direction: [f64; 3],
        axis: Option<[f32; 3]>,
        check: impl FnOnce(&mut Solver<'_>),
    ) {
        let mut exposure = Exposure::new(Setup::new(0.01, 0.1, 8e-4, Beam::protons(10.0 * MEV)));
        exposure.view.direction = direction;
        let sight = Sight::new(&exposure, Frame { rows: 30, columns: 32 }).unwrap();
        let bins = Bins::new(&sight, 2e-3);
        let point =
            |corner| [0, 1].map(|axis| bins.pixel(corner)[axis] as f32 - sight.record.centre[axis]);
        let mut rays: Vec<_> = bins
            .corners()
            .indices()
            .map(|at| Ray::new(&sight, point(at), (LATTICE, 2e-3)))
            .collect();
        let views = [View { bins, rays: &mut rays, weights: &mut vec![30.0; bins.frame.pixels()] }];
        let window: Vec<_> =
            LATTICE.places().map(|[x, y, z]| (0.25 - x * x - y * y - z * z).max(0.0)).collect();
        let need = need(LATTICE, [bins.frame.pixels(), bins.corners().pixels()]);
        let mut room = vec![0xff; need.bytes().unwrap()];
        check(&mut Solver::new(
            LATTICE,
            axis,
            ([1.0; 2], &window),
            &views,
            &mut Arena::new(&mut room, need).unwrap(),
        ));
    }

    proptest! {
        #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_adjoint_is_exact_and_no_field_has_a_divergence(seed: u32, x in -2.0..2.0, y in -2.0..2.0, is_axial: bool) {
            with_solver([x, y, 1.0], is_axial.then_some([0.6, 0.0, 0.8]), |solver| {
                solver.draw(seed.into());
                let field = &*solver.potential.field;
                let peak = field.iter().fold(0.0f32, |most, own| most.max(own.abs()));
                for [row, column] in (Frame { rows: 13 * 13, columns: 13 }).indices() {
                    let at = ((row / 13 + 2) * 17 + row % 13 + 2) * 17 + column + 2;
                    let slope = |(axis, stride): (usize, usize)| {
                        let own = |at: usize| field[axis * LATTICE.count() + at];
                        8.0 * (own(at + stride) - own(at - stride)) - own(at + 2 * stride) + own(at - 2 * stride)
                    };
                    assert!([(0, 1), (1, 17), (2, 289)].map(slope).iter().sum::<f32>().abs() < 1e-4 * peak);
                }
                let forward = dot(solver.change, solver.misfit);
                solver.measure_back();
                let size = libm::sqrt(dot(solver.change, solver.change) * dot(solver.misfit, solver.misfit));
                assert!(peak > 0.0 && (dot(solver.drawn, solver.gradient) - forward).abs() < 1e-4 * size);
            });
        }
    }
}
