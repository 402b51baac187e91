//! Pushes particles through the parts, from the source to the detector.

use crate::error::Result;
use crate::field::parts::{BATCH, Sum};
use crate::forward::operator::Level;
use crate::inverse::sight::Sight;
use crate::numeric::Scalar;
use crate::numeric::parallel::{Parallel, each};
use crate::numeric::space::{along, cross, dot, scale};
use crate::setup::Beam;
use crate::units::SPEED_OF_LIGHT;
use bytemuck::{Pod, Zeroable};
use heapless::Vec;

/// The pieces into which the nodes are split for the threads.
const JOBS: usize = 32;
/// A particle is lost once the cosine of its angle to the axis is under this.
const TURNED: f64 = 0.2;
/// A collimated beam starts this many times the field's own reach before it.
const FAR_BACK: f64 = 200.0;

/// What became of the particle from one node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Landing {
    /// Its displacement in pixels.
    pub shift: [f32; 2],
    /// Its least distance from the surface of any wire, in pixels' widths; negative if it was stopped.
    pub clearance: f32,
    /// Where it crossed the aperture's plane, in metres.
    pub crossing: [f32; 2],
}

#[derive(Clone, Copy)]
struct Particle {
    place: [f64; 3],
    /// Its momentum over the size of its charge.
    rigidity: [f64; 3],
    /// The squared distance from a wire at the two steps before this one.
    squares: [f64; 2],
    clearance: f64,
    is_lost: bool,
}

/// One image's particles of one energy.
pub(super) struct Flight<'a> {
    pub sight: &'a Sight<'a>,
    pub level: Level,
    pub energy: f64,
    /// The depths between which steps are shortest, and the number of all the steps.
    pub span: [f64; 2],
    pub steps: usize,
}

/// The least of the parabola through three points, of which the middle one is lowest.
fn lowest([a, b, c]: [f64; 3], [first, second, third]: [f64; 3]) -> f64 {
    let [falling, rising] = [(second - first) / (b - a), (third - second) / (c - b)];
    let curvature = (rising - falling) / (c - a);
    let slope = falling + curvature * (b - a);
    if curvature > 0.0 { (second - 0.25 * slope * slope / curvature).max(0.0) } else { second }
}

impl Flight<'_> {
    /// The depth at which a step starts. They are even in the angle that they subtend beside the field.
    fn plane(&self, step: usize) -> f64 {
        let setup = self.sight.setup();
        let (middle, reach) =
            (0.5 * (self.span[0] + self.span[1]), 0.5 * (self.span[1] - self.span[0]));
        let source =
            if setup.is_collimated() { FAR_BACK * reach - middle } else { setup.source_distance };
        let [first, last] =
            [-source, setup.detector_distance].map(|depth| libm::atan((depth - middle) / reach));
        middle + reach * libm::tan(first + (last - first) * step as f64 / self.steps as f64)
    }

    fn batch(&self, field: &Sum<'_>, first: usize, landings: &mut [Landing]) -> Result<()> {
        let Sight { axes: [across, up, axis], target, aperture, .. } = *self.sight;
        let (setup, count) = (self.sight.setup(), landings.len());
        let beam = Beam::new(setup.beam.species, self.energy);
        let sign = beam.rigidity().signum();
        let rest = (beam.species.mass * SPEED_OF_LIGHT / beam.species.charge).squared();
        let aim = |at: usize| {
            let columns = self.level.nodes.columns;
            self.sight.aim(self.level.point([(first + at) / columns, (first + at) % columns]))
        };
        let mut particles: Vec<_, BATCH> = (0..count)
            .map(|at| {
                let [middle, run] = self.sight.ray(aim(at));
                let rigidity = scale(run, beam.rigidity().abs() / Scalar::sqrt(dot(run, run)));
                Particle {
                    place: along(middle, run, self.plane(0)),
                    rigidity,
                    squares: [0.0; 2],
                    clearance: 1.0,
                    is_lost: false,
                }
            })
            .collect();
        let seen = |particle: &Particle, further: f64| {
            let place = along(
                along(particle.place, target, -1.0),
                particle.rigidity,
                further / dot(particle.rigidity, axis),
            );
            [dot(place, across), dot(place, up)]
        };
        let barrier = aperture.map(|own| own.depth(setup)).transpose()?;
        let (mut points, mut fields, mut nearest) =
            ([[0.0; 3]; BATCH], [[[0.0; 3]; 2]; BATCH], [[0.0; 2]; BATCH]);
        let mut depths = [0.0; 3];
        for step in 0..self.steps {
            let (start, length) = (self.plane(step), self.plane(step + 1) - self.plane(step));
            depths = [depths[1], depths[2], start + 0.5 * length];
            if let Some(barrier) = barrier.filter(|&barrier| step == 0 || barrier >= start) {
                for (landing, particle) in landings.iter_mut().zip(&particles) {
                    landing.crossing = seen(particle, barrier - start).map(|own| own as f32);
                }
            }
            let drift = |own: &Particle| {
                along(own.place, own.rigidity, 0.5 * length / dot(own.rigidity, axis))
            };
            points
                .iter_mut()
                .zip(&particles)
                .for_each(|(point, particle)| *point = drift(particle));
            field.at(
                &points[..count],
                scale(axis, length),
                &mut fields[..count],
                &mut nearest[..count],
            )?;
            for (at, particle) in particles.iter_mut().enumerate() {
                let [magnetic, electric] = fields[at];
                let kick = |own: [f64; 3]| {
                    let force = along(
                        cross(own, magnetic),
                        electric,
                        Scalar::sqrt(dot(own, own) + rest) / SPEED_OF_LIGHT,
                    );
                    scale(force, sign * length / dot(own, axis))
                };
                let before = particle.rigidity;
                let after = along(before, kick(along(before, kick(before), 0.5)), 1.0);
                let forward = dot(after, axis);
                particle.is_lost |=
                    !(forward > 0.0 && forward * forward > TURNED * TURNED * dot(after, after));
                particle.rigidity = if particle.is_lost { before } else { after };
                particle.place = points[at];
                particle.place = drift(particle);
                let ([earlier, last], [square, radius]) = (particle.squares, nearest[at]);
                if step >= 2 && last <= earlier && last < square {
                    let least = lowest(depths, [earlier, last, square]);
                    particle.clearance = particle.clearance.min(Scalar::sqrt(least) - radius);
                }
                particle.squares = [last, square];
            }
        }
        let pixel = setup.object_pixel();
        for (at, (landing, particle)) in landings.iter_mut().zip(&particles).enumerate() {
            let hit = seen(particle, 0.0);
            landing.shift = [0, 1].map(|own| {
                ((hit[own] / setup.magnification() - aim(at)[own]) / pixel[own]).clamp(-1e6, 1e6)
                    as f32
            });
            landing.clearance = if particle.is_lost {
                -1e3
            } else {
                (particle.clearance / pixel[0]).min(1e3) as f32
            };
        }
        Ok(())
    }

    pub fn run(
        &self,
        field: &Sum<'_>,
        landings: &mut [Landing],
        threads: &dyn Parallel,
    ) -> Result<()> {
        let size = landings.len().div_ceil(JOBS).next_multiple_of(BATCH);
        let mut jobs: Vec<_, JOBS> =
            landings.chunks_mut(size).enumerate().map(|job| (job, Ok(()))).collect();
        each(threads, &mut jobs, &|((index, landings), result)| {
            let mut batches = landings.chunks_mut(BATCH).enumerate();
            *result = batches
                .try_for_each(|(at, own)| self.batch(field, *index * size + at * BATCH, own));
        });
        jobs.into_iter().try_for_each(|job| job.1)
    }
}
