//! The whole way from a field to one image: its own beam, its oblique rays and its spectrum.

use super::level::Level;
use super::nodes::{self, BANDS, BEAM, Nodes, band, join_bands, row_length, split_bands};
use super::plate::{Plate, Record};
use super::rays::{Cells, Throw, deposit, gather};
use super::screen::{self, Care, Screen};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::Precision;
use crate::numeric::descent::dot;
use crate::numeric::parallel::{Parallel, each};
use crate::numeric::simd::Isa;
use crate::setup::rays::Rays;
use heapless::Vec;

/// The most cameras that work together, and the most lines that stand for a spectrum.
pub(crate) const MOST_CAMERAS: usize = 16;
pub(crate) const MOST_LINES: usize = 8;

/// What the work runs on.
pub(crate) type Machine<'a> = (Isa, &'a dyn Parallel);

/// Particles of one energy.
#[derive(Clone, Copy, Default)]
pub(crate) struct Line {
    /// How far each part of the field displaces them: the magnetic, and then the electric.
    pub strengths: [f32; 2],
    pub share: f32,
}

pub(crate) type Spectrum = Vec<Line, MOST_LINES>;

pub(crate) fn need(record: &Record, level: Level, parts: usize, care: Care) -> Need {
    let side = screen::side(record, care.coarseness * level.pitch);
    screen::need(record.frame(), side, level.nodes)
        .reals(2, (level.nodes.rows + BANDS) * row_length(level.nodes, parts), Precision::F32)
        .reals(4 * parts, level.nodes.pixels(), Precision::F32)
}

pub(crate) struct Camera<'w> {
    pub screen: Screen<'w>,
    pub spectrum: Spectrum,
    parts: usize,
    nodes: &'w mut [f32],
    /// The gradient with respect to the nodes, and to a shift of the image.
    pulls: &'w mut [f32],
    pub shift_pull: [f32; 2],
    /// For each part, if the rays are oblique: the matrix that bends each node's displacement, by rows.
    bends: Vec<[&'w mut [f32]; 4], 2>,
}

impl<'w> Camera<'w> {
    /// It has one line, of its record's strengths. `rays` are those of the image's own pixels.
    pub fn new(
        plate: &Plate<'_>,
        rays: Rays,
        (level, parts): (Level, usize),
        care: Care,
        isa: Isa,
        arena: &mut Arena<'w>,
    ) -> Self {
        let record = plate.record;
        let [nodes, pulls] =
            arena.several((level.nodes.rows + BANDS) * row_length(level.nodes, parts));
        let mut bends = Vec::new();
        for rays in [rays, rays.electric()].into_iter().take(parts).filter(Rays::are_oblique) {
            let matrix = arena.several::<f32, 4>(level.nodes.pixels());
            let ratio = record.zoom[1] / record.zoom[0];
            for (at, index) in level.nodes.indices().enumerate() {
                let ray = rays.at(record.pixel_at(level.point(index)).map(|place| place - 0.5));
                let [first, second] = [ray.bend([1.0, 0.0]), ray.bend([0.0, 1.0])];
                let entries = [first[0], second[0] * ratio, first[1] / ratio, second[1]];
                (0..4).for_each(|entry| matrix[entry][at] = entries[entry]);
            }
            bends.extend([matrix]);
        }
        Self {
            screen: Screen::new(plate, level, care, isa, arena),
            spectrum: [Line { strengths: record.strengths, share: 1.0 }].into_iter().collect(),
            parts,
            nodes,
            pulls,
            shift_pull: [0.0; 2],
            bends,
        }
    }

    fn frame(&self) -> Frame {
        self.screen.throw.level.nodes
    }

    /// Each row of the beam's flux in the cells, for its owner to fill.
    pub fn beam(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let frame = self.frame();
        let rows = self.nodes.chunks_exact_mut(row_length(frame, self.parts)).take(frame.rows);
        rows.map(move |lines| &mut lines[BEAM * frame.columns..][..frame.columns])
    }

    /// Each row of the gradient with respect to the logarithm of that flux, once after a [`pull`].
    pub fn beam_pulls(&mut self) -> impl Iterator<Item = &[f32]> {
        let frame = self.frame();
        let length = row_length(frame, self.parts);
        let rows = self.pulls.chunks_exact_mut(length).zip(self.nodes.chunks_exact(length));
        rows.take(frame.rows).map(move |(pulls, lines)| {
            let pulls = &mut pulls[BEAM * frame.columns..][..frame.columns];
            pulls
                .iter_mut()
                .zip(&lines[BEAM * frame.columns..])
                .for_each(|(pull, flux)| *pull *= flux);
            &*pulls
        })
    }

    /// Sets one part's displacement: `factor` times what it would be along x and y on the axis.
    pub fn aim(&mut self, part: usize, [x, y]: [&[f32]; 2], factor: f32) {
        let frame @ Frame { columns, .. } = self.frame();
        let rows = self.nodes.chunks_exact_mut(row_length(frame, self.parts)).take(frame.rows);
        for (row, lines) in rows.enumerate() {
            let [x, y] = [x, y].map(|map| &map[row * columns..][..columns]);
            for (axis, own) in [x, y].into_iter().enumerate() {
                let line = &mut lines[nodes::shift(part, axis) * columns..][..columns];
                let Some(matrix) = self.bends.get(part) else {
                    line.iter_mut().zip(own).for_each(|(value, own)| *value = factor * own);
                    continue;
                };
                let [on_x, on_y] =
                    [0, 1].map(|entry| &matrix[2 * axis + entry][row * columns..][..columns]);
                (0..columns)
                    .for_each(|at| line[at] = factor * (on_x[at] * x[at] + on_y[at] * y[at]));
            }
        }
    }

    /// The adjoint of [`Self::aim`], which adds to the `sums`. Returns the gradient with respect to
    /// the logarithm of the factor.
    pub fn unaim(&self, part: usize, sums: [&mut [f32]; 2], factor: f32) -> f64 {
        let frame @ Frame { columns, .. } = self.frame();
        let [nodes, pulls] =
            [&*self.nodes, &*self.pulls].map(|values| Nodes { frame, parts: self.parts, values });
        let mut total = 0.0;
        for row in 0..frame.rows {
            let [x, y] = [0, 1].map(|axis| pulls.line(row, nodes::shift(part, axis)));
            for (axis, own) in [x, y].into_iter().enumerate() {
                total += dot(own, nodes.line(row, nodes::shift(part, axis)));
                let line = &mut sums[axis][row * columns..][..columns];
                let Some(matrix) = self.bends.get(part) else {
                    line.iter_mut().zip(own).for_each(|(sum, own)| *sum += factor * own);
                    continue;
                };
                let [on_x, on_y] =
                    [0, 2].map(|entry| &matrix[entry + axis][row * columns..][..columns]);
                (0..columns)
                    .for_each(|at| line[at] += factor * (on_x[at] * x[at] + on_y[at] * y[at]));
            }
        }
        total
    }

    /// Chooses each cell's rays for the present field. They then stay, so that the image is smooth in it.
    pub fn count_rays(&mut self, isa: Isa) {
        let size = |line: &&Line| line.strengths[0].abs();
        let slowest = self.spectrum.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
        self.screen.throw.strengths = slowest.copied().unwrap_or_default().strengths;
        self.screen
            .count_rays(Nodes { frame: self.frame(), parts: self.parts, values: self.nodes }, isa);
    }
}

/// Fills each camera's canvases.
pub(crate) fn expose(cameras: &mut [Camera<'_>], (isa, threads): Machine<'_>) {
    let mut jobs = Vec::<_, { BANDS * MOST_CAMERAS }>::new();
    for Camera { screen, spectrum, parts, nodes, .. } in cameras {
        let nodes = Nodes { frame: screen.throw.level.nodes, parts: *parts, values: nodes };
        let cells = Cells { weights: screen.weights, gaps: [screen.gaps[0], screen.gaps[1]] };
        for (index, canvas) in screen.canvases.iter_mut().enumerate() {
            jobs.extend([(
                (screen.throw, nodes, cells, &*spectrum),
                band(nodes.frame, index),
                canvas,
            )]);
        }
    }
    each(threads, &mut jobs, &|((throw, nodes, cells, spectrum), rows, canvas)| {
        canvas.fill(0.0);
        for &Line { strengths, share } in spectrum.iter() {
            deposit(
                isa,
                &Throw { strengths, share, ..*throw },
                *nodes,
                *cells,
                rows.clone(),
                canvas,
            );
        }
    });
}

/// The adjoint of [`expose`]: takes the gradient in each screen's `model` back to the nodes.
pub(crate) fn pull(cameras: &mut [Camera<'_>], (isa, threads): Machine<'_>) {
    let mut jobs = Vec::<_, { BANDS * MOST_CAMERAS }>::new();
    for Camera { screen, spectrum, parts, nodes, pulls, .. } in &mut *cameras {
        let frame = screen.throw.level.nodes;
        let nodes = Nodes { frame, parts: *parts, values: nodes };
        let view = (screen.throw, nodes, screen.cells(), &*spectrum, &*screen.model);
        jobs.extend(
            split_bands(frame, row_length(frame, *parts), pulls).map(|band| (view, band, [0.0; 2])),
        );
    }
    each(threads, &mut jobs, &|((throw, nodes, cells, spectrum, canvas), (rows, pulls), shift)| {
        pulls.fill(0.0);
        for &Line { strengths, share } in spectrum.iter() {
            let own = gather(
                isa,
                &Throw { strengths, share, ..*throw },
                *nodes,
                *cells,
                rows.clone(),
                canvas,
                pulls,
            );
            *shift = [shift[0] + own[0], shift[1] + own[1]];
        }
    });
    let shifts: Vec<[f32; 2], { BANDS * MOST_CAMERAS }> =
        jobs.into_iter().map(|job| job.2).collect();
    for (camera, shifts) in cameras.iter_mut().zip(shifts.chunks_exact(BANDS)) {
        camera.shift_pull = [0, 1].map(|axis| shifts.iter().map(|shift| shift[axis]).sum());
        join_bands(camera.frame(), row_length(camera.frame(), camera.parts), camera.pulls);
    }
}
