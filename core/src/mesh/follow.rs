//! Following a mesh through an image, from one beamlet to the next.

use super::beamlet::{Cell, Pair, Picture};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::Scalar;
use crate::numeric::dense::LeastSquares;
use bytemuck::{Pod, Zeroable};

/// How far, in cells, a beamlet may lie from its prediction. The surest are taken first.
const TOLERANCES: [f32; 3] = [0.07, 0.16, 0.3];
/// A beamlet needs this share of the start's visibility, and a flux within this factor of its neighbours'.
const VISIBLE: f32 = 0.3;
const ALIKE: f32 = 3.0;
/// A cell that is squeezed or stretched by more than this in area cannot be told from its neighbours.
const STRAIN: f32 = 6.0;
/// Neighbours that are this far, in cells, from where each other's neighbours put them are a pitch out.
const SLIPPED: f32 = 0.4;
/// A hole with under this share of its neighbour's light is shut, and one beside it with under the
/// second share of the flux is cut.
const SHUT: f32 = 0.3;
const WHOLE: f32 = 0.98;

/// One hole of the mesh.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Site {
    pub centre: Pair,
    /// Zero until it is found.
    pub flux: f32,
    pub variance: f32,
    /// How far it lay from its last prediction, in cells; negative while it waits in the queue.
    miss: f32,
}

/// The sites along a side that cover a frame at any rotation, from a start anywhere near its middle.
pub(super) fn side(frame: Frame, pitch: f32) -> usize {
    (1.25 * libm::hypotf(frame.rows as f32, frame.columns as f32) / pitch) as usize + 8
}

pub(super) fn need(side: usize) -> Need {
    Need::NONE.block(side * side, size_of::<Site>()).block(side * side, 4)
}

pub(super) struct Net<'w> {
    pub side: usize,
    pub sites: &'w mut [Site],
    /// The plain mesh, about the start.
    pub plain: Cell,
    /// The beamlets that were dropped because two paths to them disagreed.
    pub slipped: usize,
}

impl<'w> Net<'w> {
    /// The site so many cells from another, if it has been found.
    pub fn found(&self, [i, j]: [usize; 2], [u, v]: [isize; 2]) -> Option<&Site> {
        let [i, j] = [i.wrapping_add_signed(u), j.wrapping_add_signed(v)];
        (i < self.side && j < self.side)
            .then(|| &self.sites[j * self.side + i])
            .filter(|site| site.flux > 0.0)
    }

    pub fn indices(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        (Frame { rows: self.side, columns: self.side }).indices().map(|[j, i]| [i, j])
    }

    /// The cell that the neighbours within two put at a site, and their mean flux. It needs one
    /// next to it, or six across a gap.
    pub fn predict(&self, index: [usize; 2]) -> Option<(Cell, f32)> {
        let around = || {
            (Frame { rows: 5, columns: 5 })
                .indices()
                .map(|[j, i]| [i as isize - 2, j as isize - 2])
                .filter(|&offset| offset != [0, 0])
                .filter_map(|offset| Some((offset, self.found(index, offset)?)))
        };
        let (origin, mut fits) =
            (around().next()?.1.centre, [(); 2].map(|()| LeastSquares::new([1e6, 2.0, 2.0])));
        let (mut flux, mut weights, mut support) = (0.0, 0.0, 0);
        for ([u, v], site) in around() {
            let (square, plain) = (
                (u * u + v * v) as f32,
                Cell { centre: origin, ..self.plain }.at([u as f32, v as f32]),
            );
            let weight = 1.0 / (square * square);
            (0..2).for_each(|axis| {
                fits[axis].add(
                    [1.0, u as f64, v as f64],
                    (site.centre[axis] - plain[axis]).into(),
                    f64::from(300.0 * weight),
                )
            });
            (flux, weights, support) = (
                flux + weight * site.flux,
                weights + weight,
                support + if square < 1.5 { 6 } else { 1 },
            );
        }
        let [x, y] = fits.map(|fit| {
            fit.solve().map_or([0.0; 3], |found| found.values.map(|value| value as f32))
        });
        let steps = [0, 1].map(|axis| {
            [self.plain.steps[axis][0] + x[axis + 1], self.plain.steps[axis][1] + y[axis + 1]]
        });
        (support >= 6).then_some((
            Cell { centre: [origin[0] + x[0], origin[1] + y[0]], steps },
            flux / weights,
        ))
    }

    fn attempt(
        &mut self,
        picture: Picture<'_>,
        index: [usize; 2],
        visibility: f32,
        tolerance: f32,
    ) -> Option<Site> {
        let (cell, flux) = self.predict(index)?;
        (1.0 / STRAIN..STRAIN).contains(&(cell.area() / self.plain.area())).then_some(())?;
        let beamlet = picture.measure(cell)?;
        let miss = cell
            .place(beamlet.centre)
            .into_iter()
            .fold(0.0, |most: f32, part| most.max(part.abs()));
        let is_sound = miss < tolerance
            && beamlet.visibility > VISIBLE * visibility
            && (1.0 / ALIKE..ALIKE).contains(&(beamlet.flux / flux));
        is_sound.then_some(Site {
            centre: beamlet.centre,
            flux: beamlet.flux,
            variance: beamlet.variance,
            miss,
        })
    }

    fn grow(&mut self, picture: Picture<'_>, visibility: f32, tolerance: f32, queue: &mut [u32]) {
        let (side, mut head, mut tail) = (self.side, 0, 0);
        for index @ [i, j] in self.indices() {
            if self.found(index, [0, 0]).is_none()
                && [[1, 0], [-1, 0], [0, 1], [0, -1], [2, 0], [-2, 0], [0, 2], [0, -2]]
                    .iter()
                    .any(|&offset| self.found(index, offset).is_some())
            {
                (queue[tail], self.sites[j * side + i].miss) = ((j * side + i) as u32, -1.0);
                tail += 1;
            }
        }
        while head < tail {
            let at = queue[head % queue.len()] as usize;
            head += 1;
            self.sites[at] = self
                .attempt(picture, [at % side, at / side], visibility, tolerance)
                .unwrap_or(Site::zeroed());
            let is_inner = |index: usize| (1..side - 1).contains(&index);
            if self.sites[at].flux > 0.0 && is_inner(at % side) && is_inner(at / side) {
                for next in [at - 1, at + 1, at - side, at + side] {
                    if self.sites[next].flux == 0.0 && self.sites[next].miss >= 0.0 {
                        (queue[tail % queue.len()], self.sites[next].miss) = (next as u32, -1.0);
                        tail += 1;
                    }
                }
            }
        }
    }

    /// Measures each beamlet again in the cell that all its neighbours give, and drops those that then disagree.
    fn settle(&mut self, picture: Picture<'_>) {
        for index @ [i, j] in self.indices() {
            let Some((site, (cell, _))) =
                self.found(index, [0, 0]).copied().zip(self.predict(index))
            else {
                continue;
            };
            let again = picture.measure(Cell { centre: site.centre, ..cell });
            let miss = cell
                .place(site.centre)
                .into_iter()
                .fold(0.0, |most: f32, part| most.max(part.abs()));
            self.sites[j * self.side + i] = again.map_or(Site { miss, ..site }, |beamlet| Site {
                centre: beamlet.centre,
                variance: beamlet.variance,
                miss,
                ..site
            });
        }
        for site in self.sites.iter_mut().filter(|site| site.flux > 0.0 && site.miss > SLIPPED) {
            *site = Site::zeroed();
            self.slipped += 1;
        }
    }

    /// Whether the mesh's holder or a shadow has taken part of a hole, which moves its centre.
    fn is_cut(&self, picture: Picture<'_>, index: [usize; 2]) -> Option<bool> {
        let site = self.found(index, [0, 0])?;
        let around = || (0..9).map(|at| [at % 3 - 1, at / 3 - 1]);
        around().any(|offset| self.found(index, offset).is_none()).then_some(())?;

        let found = around().filter_map(|offset| self.found(index, offset));
        let brightest = found.max_by(|a, b| a.flux.total_cmp(&b.flux))?;
        (site.flux < WHOLE * brightest.flux).then_some(())?;
        let light = picture.at(brightest.centre)?;
        let cell = Cell { centre: site.centre, ..self.predict(index)?.0 };
        let is_shut = |offset: [isize; 2]| {
            let place = cell.at(offset.map(|cells| cells as f32));
            self.found(index, offset).is_none()
                && picture.at(place).is_some_and(|value| value < SHUT * light)
        };
        Some(around().any(is_shut))
    }

    /// Drops the holes that are cut.
    fn trim(&mut self, picture: Picture<'_>) {
        for index @ [i, j] in self.indices() {
            if self.is_cut(picture, index) == Some(true) {
                self.sites[j * self.side + i].miss = f32::MAX;
            }
        }
        let cut = self.sites.iter_mut().filter(|site| site.miss == f32::MAX);
        cut.for_each(|site| *site = Site::zeroed());
    }

    pub fn follow(
        picture: Picture<'_>,
        (plain, visibility): (Cell, f32),
        side: usize,
        arena: &mut Arena<'w>,
    ) -> Option<Self> {
        let (sites, queue) = (arena.take::<Site>(side * side), arena.take::<u32>(side * side));
        sites.fill(Site::zeroed());
        let first = picture.measure(plain)?;
        let plain = Cell { centre: first.centre, ..plain };
        let middle =
            plain.place([picture.frame.columns, picture.frame.rows].map(|size| 0.5 * size as f32));
        let start = middle.map(|cells| ((0.5 * side as f32 - cells) as usize).min(side - 1));
        sites[start[1] * side + start[0]] =
            Site { centre: first.centre, flux: first.flux, variance: first.variance, miss: 0.0 };
        let mut net = Self { side, sites, plain, slipped: 0 };
        for tolerance in TOLERANCES.into_iter().chain([TOLERANCES[2]]) {
            net.grow(picture, visibility, tolerance, queue);
        }
        net.settle(picture);
        net.trim(picture);
        Some(net)
    }

    pub fn count(&self) -> usize {
        self.sites.iter().filter(|site| site.flux > 0.0).count()
    }

    /// The even lattice that is nearest to the sites, each with a weight, about the site of index zero.
    pub fn lattice(&self, weight: impl Fn([usize; 2]) -> f32) -> Option<Cell> {
        let mut fits = [(); 2].map(|()| LeastSquares::new([1e9; 3]));
        for (index @ [i, j], site) in
            self.indices().filter_map(|index| Some((index, self.found(index, [0, 0])?)))
        {
            let weight = f64::from(weight(index));
            (0..2).for_each(|axis| {
                fits[axis].add([1.0, i as f64, j as f64], site.centre[axis].into(), weight)
            });
        }
        let [x, y] =
            fits.map(|fit| fit.solve().map(|found| found.values.map(|value| value as f32)));
        let (x, y) = (x?, y?);
        Some(Cell { centre: [x[0], y[0]], steps: [[x[1], y[1]], [x[2], y[2]]] })
            .filter(|cell| cell.area() > 1.0)
    }

    /// Whether beamlets lie to all four sides of a site.
    pub fn frames(&self, index: [usize; 2]) -> bool {
        [[1, 0], [-1, 0], [0, 1], [0, -1]].iter().all(|&[u, v]| {
            (1..self.side as isize).any(|far| self.found(index, [far * u, far * v]).is_some())
        })
    }

    /// The mean squares of the sites' distances from a lattice, and of their errors were the flux counts.
    pub fn departure(&self, lattice: &Cell) -> [f32; 2] {
        let mut sums = [0.0; 2];
        for index in self.indices() {
            let Some(site) = self.found(index, [0, 0]) else { continue };
            let [x, y] = lattice.at(index.map(|part| part as f32));
            sums[0] += (site.centre[0] - x).squared() + (site.centre[1] - y).squared();
            sums[1] += 2.0 * site.variance;
        }
        sums.map(|sum| 1e-12 + sum / self.count().max(1) as f32)
    }

    /// The factor on the sites' variances that their own scatter shows. Third differences cancel any smooth field.
    pub fn scatter(&self) -> f32 {
        let differences = || {
            self.indices().flat_map(|index| [(index, [1, 0]), (index, [0, 1])]).filter_map(
                |(index, [u, v])| {
                    let [a, b, c, d] =
                        [-1, 0, 1, 2].map(|steps| self.found(index, [steps * u, steps * v]));
                    let (a, b, c, d) = (a?, b?, c?, d?);
                    let square: f32 = (0..2)
                        .map(|axis| {
                            (a.centre[axis]
                                - d.centre[axis]
                                - 3.0 * (b.centre[axis] - c.centre[axis]))
                                .squared()
                        })
                        .sum();
                    Some(
                        square
                            / (2.0 * (a.variance + d.variance + 9.0 * (b.variance + c.variance))),
                    )
                },
            )
        };
        // The mean logarithm of an exponential deviate is −γ, and strong places barely move it.
        let (sum, count) = differences().fold((0.0, 0.0), |(sum, count), ratio| {
            (sum + libm::log(f64::from(ratio).max(1e-12)), count + 1.0)
        });
        libm::exp(sum / Scalar::max(count, 1.0) + 0.577) as f32
    }
}
