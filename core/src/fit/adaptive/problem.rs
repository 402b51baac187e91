//! The images' misfit at one stage, and its gradient with respect to all the unknowns.

use super::currents::{self, Currents, halved, outside};
use super::layout::{BRIGHTNESS, Layout, OUTSIDE, STRENGTH};
use super::prior::Prior;
use super::schedule::{Aim, Stage};
use super::shot::Shot;
use crate::array::workspace::{Arena, Need};
use crate::fit::options::MAX_IMAGES;
use crate::forward::operator::beams::exponentiate;
use crate::forward::operator::beams::{self, Basis, MODES};
use crate::forward::operator::camera::{self, Camera, Machine};
use crate::forward::operator::lines;
use crate::forward::operator::{Level, Plate};
use crate::numeric::parallel::each;
use crate::numeric::simd::{Vector, dispatch};
use crate::numeric::{Precision, Scalar};
use heapless::Vec;

/// Lines of a spectrum are merged if they land within this many widths of the canvas's blur.
const MERGED: f32 = 1.5;
/// The most by which an image's strength may differ from the first's, as a logarithm.
const MOST_GROWTH: f32 = 5.0;

fn ray_level(layout: Layout, stage: Stage) -> Level {
    if stage.is_dense { halved(layout.level) } else { layout.level }
}

pub(super) fn need(shot: &Shot<'_>, layout: Layout, stage: Stage) -> Need {
    let rays = ray_level(layout, stage);
    let own = currents::need(layout.level.nodes)
        .and(beams::need(rays.nodes))
        .reals(2 * layout.parts + 3, layout.level.nodes.pixels(), Precision::F32)
        .reals(2, rays.nodes.pixels(), Precision::F32);
    let cameras = shot.records[..shot.count()].iter();
    cameras
        .fold(own, |need, record| need.and(camera::need(record, rays, layout.parts, stage.care())))
}

/// The factor on the field in an image.
pub(super) fn strength(layout: Layout, values: &[f32], image: usize) -> f32 {
    libm::expf(values[layout.own(image) + STRENGTH].clamp(-MOST_GROWTH, MOST_GROWTH))
}

pub(super) struct Problem<'w> {
    pub shot: &'w Shot<'w>,
    pub layout: Layout,
    pub stage: Stage,
    /// The images that are fitted, and their cameras.
    pub images: core::ops::Range<usize>,
    pub cameras: Vec<Camera<'w>, MAX_IMAGES>,
    pub basis: Basis<'w>,
    /// The beams' modes that are in use.
    pub modes: usize,
    /// Each part's displacement at the field's nodes, by the currents alone.
    pub shifts: Vec<[&'w mut [f32]; 2], 2>,
    pub spare: &'w mut [f32],
    pub machine: Machine<'w>,
    currents: Currents<'w>,
    /// A whole displacement or its gradient, at the field's nodes and at the rays'.
    whole: [&'w mut [f32]; 2],
    dense: [&'w mut [f32]; 2],
}

#[inline(always)]
#[allow(clippy::extra_unused_type_parameters, reason = "`dispatch!` names it")]
fn spread_beam<T, V: Vector<f32>>(
    basis: &Basis<'_>,
    modes: &[f32],
    level: f32,
    camera: &mut Camera<'_>,
) {
    for (row, line) in camera.beam().enumerate() {
        basis.spread(modes, level, row, line);
    }
}

#[inline(always)]
#[allow(clippy::extra_unused_type_parameters, reason = "`dispatch!` names it")]
fn collect_beam<T, V: Vector<f32>>(basis: &Basis<'_>, camera: &mut Camera<'_>, sums: &mut [f32]) {
    for (row, line) in camera.beam_pulls().enumerate() {
        basis.collect::<V>(line, row, sums);
    }
}

impl<'w> Problem<'w> {
    pub fn new(
        shot: &'w Shot<'w>,
        plates: &[Plate<'_>],
        (layout, stage): (Layout, Stage),
        machine: Machine<'w>,
        arena: &mut Arena<'w>,
    ) -> Self {
        let rays = ray_level(layout, stage);
        let images = if stage.aim == Aim::Fastest {
            shot.fastest..shot.fastest + 1
        } else {
            0..shot.count()
        };
        let camera = |image: usize| {
            Camera::new(
                &plates[image],
                shot.rays(image),
                (rays, layout.parts),
                stage.care(),
                machine.0,
                arena,
            )
        };
        let cameras = images.clone().map(camera).collect();
        let place = |axis: usize, cell: usize| {
            let middle = rays.corner()[axis] + (cell as f32 + 0.5) * rays.pitch;
            middle * [1.0, rays.aspect][axis] / shot.side()
        };
        let count = layout.level.nodes.pixels();
        Self {
            shot,
            layout,
            stage,
            images,
            cameras,
            basis: Basis::new(rays.nodes, &place, arena),
            modes: MODES,
            shifts: (0..layout.parts).map(|_| arena.several(count)).collect(),
            spare: arena.take(count),
            machine,
            currents: Currents::new(layout.level, machine.0, arena),
            whole: arena.several(count),
            dense: arena.several(rays.nodes.pixels()),
        }
    }

    /// A part's whole displacement, at the field's nodes and at the rays'. It also sets `shifts`.
    pub fn displace(&mut self, values: &[f32], part: usize) -> [[&[f32]; 2]; 2] {
        self.displace_here(values, part);
        [self.whole.each_ref().map(|map| &**map), self.dense.each_ref().map(|map| &**map)]
    }

    fn displace_here(&mut self, values: &[f32], part: usize) {
        let Self { layout, shot, .. } = *self;
        let [x, y] = &mut self.shifts[part];
        self.currents.spread(&values[layout.current(part)], [x, y]);
        let applied = if part == 0 { shot.applied() } else { [0.0; 2] };
        let sizes = &values[layout.outside(part)];
        let side = shot.side();
        for (axis, (whole, dense)) in self.whole.iter_mut().zip(&mut self.dense).enumerate() {
            whole
                .iter_mut()
                .zip(&*self.shifts[part][axis])
                .for_each(|(whole, own)| *whole = own + applied[axis]);
            if sizes != [0.0; OUTSIDE] {
                for (whole, index) in whole.iter_mut().zip(layout.level.nodes.indices()) {
                    let terms = outside(layout.level.point(index), side, layout.level.aspect);
                    *whole +=
                        terms.iter().zip(sizes).map(|(term, size)| size * term[axis]).sum::<f32>();
                }
            }
            if self.stage.is_dense {
                self.currents.refine(whole, dense);
            } else {
                dense.copy_from_slice(whole);
            }
        }
    }

    /// Gives each camera its beam, its displacement and its shift.
    fn aim(&mut self, values: &[f32]) {
        let Self { layout, modes, machine: (isa, threads), .. } = *self;
        for part in 0..layout.parts {
            self.displace_here(values, part);
            let field = self.dense.each_ref().map(|map| &**map);
            let basis = &self.basis;
            let mut jobs: Vec<_, MAX_IMAGES> =
                self.cameras.iter_mut().zip(self.images.clone()).collect();
            each(threads, &mut jobs, &|(camera, image)| {
                camera.aim(part, field, strength(layout, values, *image));
                if part == 0 {
                    let own = &values[layout.own(*image)..];
                    camera.screen.shift([own[0], own[1]]);
                    let modes = &values[layout.beam(*image)][..modes];
                    dispatch!(isa, f32, spread_beam(basis, modes, own[BRIGHTNESS], camera));
                    camera.beam().for_each(|line| exponentiate(isa, line));
                }
            });
        }
    }

    /// Chooses the lines and the rays that suit some values, and exposes the cameras to those.
    pub fn prepare(&mut self, values: &[f32]) {
        self.aim(values);
        let sizes = self.shifts[0][0]
            .iter()
            .zip(&*self.shifts[0][1])
            .map(|(x, y)| x.squared() + y.squared());
        let largest = Scalar::sqrt(sizes.fold(0.0, f32::max));
        for (camera, image) in self.cameras.iter_mut().zip(self.images.clone()) {
            let reach = largest * strength(self.layout, values, image);
            camera.spectrum = lines::merge(
                &self.shot.lines(image),
                MERGED * Scalar::sqrt(camera.screen.variance) / reach,
            );
            camera.count_rays(self.machine.0);
        }
        camera::expose(&mut self.cameras, self.machine);
    }

    /// Leaves in each camera's `beam_pulls` the counts that each cell adds to its data.
    pub fn trace_back(&mut self) {
        for Camera { screen, .. } in &mut self.cameras {
            screen
                .model
                .iter_mut()
                .zip(&*screen.cover)
                .for_each(|(model, cover)| *model = screen.trust * cover);
        }
        camera::pull(&mut self.cameras, self.machine);
    }

    /// Half of the images' χ² and the field's prior cost, and the gradient of that.
    pub fn loss(&mut self, values: &[f32], priors: &[Prior<'_>], gradient: &mut [f32]) -> f64 {
        let Self { layout, modes, machine: (isa, threads), .. } = *self;
        self.aim(values);
        camera::expose(&mut self.cameras, self.machine);
        each(threads, &mut self.cameras, &|camera| camera.screen.compare());
        camera::pull(&mut self.cameras, self.machine);
        let mut loss: f64 = self.cameras.iter().map(|camera| camera.screen.misfit).sum();

        gradient[..layout.extras()].fill(0.0);
        let basis = &self.basis;
        let mut jobs: Vec<_, MAX_IMAGES> =
            self.cameras.iter_mut().map(|camera| (camera, [0.0; MODES])).collect();
        each(threads, &mut jobs, &|(camera, sums)| {
            dispatch!(isa, f32, collect_beam(basis, camera, &mut sums[..modes]))
        });
        for ((camera, sums), image) in jobs.into_iter().zip(self.images.clone()) {
            gradient[layout.beam(image)]
                .iter_mut()
                .zip(sums)
                .for_each(|(slope, sum)| *slope += sum);
            gradient[layout.own(image)..][..2].copy_from_slice(&camera.shift_pull);
            gradient[layout.own(image) + BRIGHTNESS] = sums[0];
        }
        for (part, prior) in priors.iter().enumerate() {
            self.collect_shifts(values, part, gradient);
            for (axis, pulls) in self.whole.iter_mut().enumerate() {
                loss += prior.weigh_shift(self.shifts[part][axis], axis, pulls, self.spare);
            }
            let slopes = &mut gradient[layout.current(part)];
            self.currents.collect([self.whole[0], self.whole[1]], slopes);
            loss += prior.weigh_current(&values[layout.current(part)], slopes, self.spare);
        }
        loss
    }

    /// Sums the cameras' pulls on a part's whole displacement, and gives the gradient with respect to
    /// the strengths and the outside terms.
    fn collect_shifts(&mut self, values: &[f32], part: usize, gradient: &mut [f32]) {
        let layout = self.layout;
        let [x, y] = &mut self.dense;
        x.fill(0.0);
        y.fill(0.0);
        for (camera, image) in self.cameras.iter().zip(self.images.clone()) {
            let slope = camera.unaim(part, [x, y], strength(layout, values, image));
            gradient[layout.own(image) + STRENGTH] += slope as f32;
        }
        for (whole, dense) in self.whole.iter_mut().zip(&self.dense) {
            if self.stage.is_dense {
                self.currents.coarsen(dense, whole);
            } else {
                whole.copy_from_slice(dense);
            }
        }
        // The terms are linear in the place, so a row's sum and its first moment are all that is needed.
        let side = self.shot.side();
        for (axis, whole) in self.whole.iter().enumerate() {
            for (row, pulls) in whole.chunks_exact(layout.level.nodes.columns).enumerate() {
                let [sum, moment] =
                    pulls.iter().enumerate().fold([0.0; 2], |[sum, moment], (at, pull)| {
                        [sum + pull, moment + at as f32 * pull]
                    });
                let [first, second] = [0, 1].map(|column| {
                    outside(layout.level.point([row, column]), side, layout.level.aspect)
                });
                for (term, slope) in gradient[layout.outside(part)].iter_mut().enumerate() {
                    *slope +=
                        first[term][axis] * sum + (second[term][axis] - first[term][axis]) * moment;
                }
            }
        }
    }
}
