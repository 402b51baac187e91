//! The loss at one level of detail: all the images' misfits and the prior, with its gradient.

use super::fields::{self, Fields};
use super::options::MAX_IMAGES;
use super::prior::{CONTAINMENT, Prior};
use super::unknowns::Unknowns;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::forward::operator::Level;
use crate::forward::operator::Plate;
use crate::forward::operator::nodes::{self, BANDS, band, join_bands, row_length, split_bands};
use crate::forward::operator::rays::{Cells, deposit, gather};
use crate::forward::operator::screen::{Care, Screen};
use crate::numeric::descent::{self, Limits};
use crate::numeric::parallel::{Parallel, Serial, each};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Scalar};
use heapless::Vec;

/// With fewer nodes than this, handing work to a thread costs more than it saves.
const FEWEST_SHARED: usize = 1000;

/// The steps that a descent remembers.
const MEMORY: usize = 6;

/// The cost of a mean displacement of one pixel where there should be none, for each particle.
const ANCHOR: f32 = 0.05;

/// What [`Problem::new`] and [`Problem::descend`] take, besides the screens.
pub(super) const fn need(unknowns: Unknowns) -> Need {
    fields::need(unknowns)
        .reals(1, (unknowns.modes.rows + BANDS) * unknowns.row_length(), Precision::F32)
        .reals(3, unknowns.count(), Precision::F32)
        .and(descent::need(unknowns.count(), MEMORY))
}

pub(super) struct Problem<'w> {
    pub level: Level,
    pub unknowns: Unknowns,
    pub fields: Fields<'w>,
    pub screens: Vec<Screen<'w>, MAX_IMAGES>,
    /// The first of the parts whose mean is held at zero. The images cannot tell a uniform field
    /// from their own shifts, or a uniform E from a uniform B.
    pub anchored: usize,
    /// Whether the field is held near zero at the edge of the first image, and that image's frame.
    pub is_contained: bool,
    frame: Frame,
    /// The gradient at each band's nodes, which overlap by a row.
    pulls: &'w mut [f32],
    isa: Isa,
    threads: &'w dyn Parallel,
}

impl<'w> Problem<'w> {
    pub fn new(
        plates: &[Plate<'_>],
        (level, parts): (Level, usize),
        care: Care,
        (isa, threads): (Isa, &'w dyn Parallel),
        arena: &mut Arena<'w>,
    ) -> Self {
        Self {
            level,
            anchored: 1,
            is_contained: false,
            frame: plates[0].record.frame(),
            unknowns: Unknowns { modes: level.nodes, parts },
            fields: Fields::new(level, parts, isa, arena),
            screens: plates
                .iter()
                .map(|plate| Screen::new(plate, level, care, isa, arena))
                .collect(),
            pulls: arena.take((level.nodes.rows + BANDS) * row_length(level.nodes, parts)),
            isa,
            threads: if level.nodes.pixels() < FEWEST_SHARED { &Serial } else { threads },
        }
    }

    /// Chooses each cell's rays for a field. They then stay, so that the loss is smooth.
    pub fn count_rays(&mut self, values: &[f32]) {
        self.fields.spread(values);
        let (nodes, isa) = (self.fields.nodes(), self.isa);
        each(self.threads, &mut self.screens, &|screen| screen.count_rays(nodes, isa));
    }

    /// Fills each screen's canvases.
    pub fn expose(&mut self, values: &[f32]) {
        self.fields.spread(values);
        let (nodes, frame, isa) = (self.fields.nodes(), self.level.nodes, self.isa);
        let mut jobs = Vec::<_, { BANDS * MAX_IMAGES }>::new();
        for (index, screen) in self.screens.iter_mut().enumerate() {
            screen.shift([0, 1].map(|axis| values[Unknowns::shift(index) + axis]));
            for (at, canvas) in screen.canvases.iter_mut().enumerate() {
                jobs.extend([(
                    screen.throw,
                    Cells { weights: screen.weights, gaps: [screen.gaps[0], screen.gaps[1]] },
                    band(frame, at),
                    canvas,
                )]);
            }
        }
        each(self.threads, &mut jobs, &|(throw, cells, rows, canvas)| {
            canvas.fill(0.0);
            deposit(isa, throw, nodes, *cells, rows.clone(), canvas);
        });
    }

    /// Half of the images' χ², and its gradient.
    pub fn misfit(&mut self, values: &[f32], gradient: &mut [f32]) -> f64 {
        self.expose(values);
        each(self.threads, &mut self.screens, &Screen::compare);
        let (nodes, frame) = (self.fields.nodes(), self.level.nodes);
        let (isa, length) = (self.isa, self.unknowns.row_length());
        let mut bands = split_bands(frame, length, self.pulls)
            .map(|(rows, pulls)| (rows, pulls, [[0.0; 2]; MAX_IMAGES]));
        let screens: Vec<_, MAX_IMAGES> = self
            .screens
            .iter()
            .map(|screen| (screen.throw, screen.cells(), &*screen.model))
            .collect();
        each(self.threads, &mut bands, &|(rows, pulls, shifts)| {
            pulls.fill(0.0);
            for ((throw, cells, canvas), shift) in screens.iter().zip(shifts) {
                *shift = gather(isa, throw, nodes, *cells, rows.clone(), canvas, pulls);
            }
        });
        for (at, slope) in
            gradient[Unknowns::shift(0)..Unknowns::shift(MAX_IMAGES)].iter_mut().enumerate()
        {
            *slope = bands.iter().map(|band| band.2[at / 2][at % 2]).sum();
        }
        join_bands(frame, length, self.pulls);
        drop(screens);
        let drift = self.anchor() + if self.is_contained { self.contain() } else { 0.0 };
        self.fields.collect(self.pulls, gradient);
        drift + self.screens.iter().map(|screen| screen.misfit).sum::<f64>()
    }

    /// The cost of the anchored parts' means. It adds to the pulls.
    fn anchor(&mut self) -> f64 {
        let (nodes, length, mut cost) = (self.fields.nodes(), self.unknowns.row_length(), 0.0);
        let Frame { rows, columns } = nodes.frame;
        let stiffness = ANCHOR * self.screens.iter().map(|screen| screen.counts).sum::<f32>();
        for line in nodes::shift(self.anchored, 0)..nodes::shift(self.unknowns.parts, 0) {
            let sum: f32 = (0..rows).map(|row| nodes.line(row, line).iter().sum::<f32>()).sum();
            let mean = sum / (rows * columns) as f32;
            let pull = stiffness * mean / (rows * columns) as f32;
            for row in self.pulls.chunks_exact_mut(length).take(rows) {
                row[line * columns..][..columns].iter_mut().for_each(|own| *own += pull);
            }
            cost += f64::from(0.5 * stiffness * mean * mean);
        }
        cost
    }

    /// The cost of the displacement at and beyond the image's edge. It adds to the pulls.
    ///
    /// A field with no current in the frame leaves almost no mark, so noise would make one up.
    fn contain(&mut self) -> f64 {
        let (nodes, length, mut cost) = (self.fields.nodes(), self.unknowns.row_length(), 0.0);
        let Frame { rows, columns } = nodes.frame;
        let counts: f32 = self.screens.iter().map(|screen| screen.counts).sum();
        let stiffness = CONTAINMENT * counts / (rows * columns) as f32;
        let margin = |nodes: usize, pixels: usize| {
            (0.5 * (nodes as f32 - pixels as f32 / self.level.pitch)) as usize + 1
        };
        let (below, beside) = (margin(rows, self.frame.rows), margin(columns, self.frame.columns));
        for (row, pulls) in self.pulls.chunks_exact_mut(length).take(rows).enumerate() {
            let is_inner = (below..rows - below).contains(&row);
            let [left, right] = if is_inner { [beside, columns - beside] } else { [0, 0] };
            for line in nodes::shift(0, 0)..nodes::shift(self.unknowns.parts, 0) {
                let shifts = nodes.line(row, line);
                for column in (0..left).chain(right..columns) {
                    pulls[line * columns + column] += stiffness * shifts[column];
                    cost += f64::from(0.5 * stiffness * shifts[column].squared());
                }
            }
        }
        cost
    }

    /// Moves the unknowns towards the least loss. Returns that, and the evaluations that it took.
    pub fn descend(
        &mut self,
        values: &mut [f32],
        prior: &Prior,
        limits: Limits,
        arena: &mut Arena<'_>,
    ) -> (f64, u32) {
        let values = &mut values[..self.unknowns.count()];
        self.anchored = usize::from(prior.aligns == 0);
        self.is_contained = prior.is_contained != 0;
        let [scales, stiffness, scaled] = arena.several::<f32, 3>(values.len());
        prior.describe(self.level, self.unknowns, &self.screens, [&mut *scales, &mut *stiffness]);
        self.count_rays(values);
        scaled.iter_mut().zip(values.iter().zip(&*scales)).for_each(|(scaled, (value, scale))| {
            *scaled = if *scale > 0.0 { value / scale } else { 0.0 }
        });
        let mut loss = |scaled: &[f32], gradient: &mut [f32]| {
            values
                .iter_mut()
                .zip(scaled.iter().zip(&*scales))
                .for_each(|(value, (scaled, scale))| *value = scaled * scale);
            let misfit = self.misfit(values, gradient);
            // The values have served, and now hold the prior's own gradient.
            values
                .iter_mut()
                .zip(scaled.iter().zip(&*stiffness))
                .for_each(|(pull, (scaled, stiffness))| *pull = scaled * stiffness);
            gradient
                .iter_mut()
                .zip(scales.iter().zip(&*values))
                .for_each(|(slope, (scale, pull))| *slope = *slope * scale + pull);
            Scalar::min(misfit + 0.5 * descent::dot(values, scaled), f64::HUGE)
        };
        let found = descent::descend::<MEMORY>(scaled, limits, &mut loss, arena);
        values
            .iter_mut()
            .zip(scaled.iter().zip(&*scales))
            .for_each(|(value, (scaled, scale))| *value = scaled * scale);
        found
    }
}
