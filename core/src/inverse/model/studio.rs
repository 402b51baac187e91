//! From a model's values and a beam to one image, at one level of detail.

use super::push::{Flight, Landing};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::error::Result;
use crate::field::parts::Sum;
use crate::forward::operator::Level;
use crate::forward::operator::beams::{self, Basis};
use crate::forward::operator::camera::{self, Camera, Line, Machine};
use crate::forward::operator::lines;
use crate::forward::operator::screen::Care;
use crate::inverse::sight::Sight;
use crate::numeric::space::dot;
use crate::numeric::{Precision, Scalar};
use crate::setup::rays::Rays;
use crate::setup::{Beam, MAX_LINES, Opening};
use heapless::Vec;

/// The points along a cell's side at which an aperture is tested.
const SAMPLES: usize = 4;

/// How finely the images are made.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// The pixels between the particles that are pushed, and the steps that each takes.
    pub pitch: f32,
    pub steps: usize,
    pub care: Care,
}

/// A spectrum's displacements are interpolated from those of its two ends.
fn parts(sight: &Sight<'_>) -> usize {
    1 + usize::from(sight.beam.lines.is_some_and(|lines| lines.iter().count() > 1))
}

pub(super) fn need(sight: &Sight<'_>, detail: Detail) -> Need {
    let level = sight.level(detail.pitch);
    camera::need(&sight.record, level, parts(sight), detail.care)
        .and(beams::need(level.nodes))
        .block(level.nodes.pixels(), size_of::<Landing>())
        .reals(4, level.nodes.pixels(), Precision::F32)
}

pub(super) struct Studio<'w> {
    pub sight: &'w Sight<'w>,
    pub camera: Camera<'w>,
    pub basis: Basis<'w>,
    /// The last displacement, of the slowest particles.
    pub shifts: [&'w mut [f32]; 2],
    level: Level,
    steps: usize,
    /// The energies that are pushed, slowest last.
    energies: Vec<f64, 2>,
    landings: &'w mut [Landing],
    /// The share of each cell's particles that pass, and its flux in the last beam.
    open: &'w mut [f32],
    flux: &'w mut [f32],
}

/// The share of a cell that is clear, given the signed distance at its corners from an edge.
fn clear_share([first, right, above, both]: [f32; 4]) -> f32 {
    let slope = 0.5 * libm::hypotf(right - first + both - above, above - first + both - right);
    (0.5 + 0.25 * (first + right + above + both) / slope.max(1e-20)).clamp(0.0, 1.0)
}

/// The share of a cell that passes an aperture, given where its corners cross that.
fn admitted(opening: &Opening, corners: [[f32; 2]; 4]) -> f32 {
    let [first, right, above, both] = corners;
    let size = libm::hypotf(right[0] - first[0], right[1] - first[1]).max(1e-20) / SAMPLES as f32;
    let share = |[j, i]: [usize; 2]| {
        let [u, v] = [i, j].map(|at| (at as f32 + 0.5) / SAMPLES as f32);
        let mix = |axis: usize| {
            (1.0 - v) * ((1.0 - u) * first[axis] + u * right[axis])
                + v * ((1.0 - u) * above[axis] + u * both[axis])
        };
        (0.5 + opening.clearance([0, 1].map(|axis| mix(axis).into())) as f32 / size).clamp(0.0, 1.0)
    };
    (Frame { rows: SAMPLES, columns: SAMPLES }).indices().map(share).sum::<f32>()
        / (SAMPLES * SAMPLES) as f32
}

impl<'w> Studio<'w> {
    pub fn new(
        sight: &'w Sight<'w>,
        detail: Detail,
        machine: Machine<'_>,
        arena: &mut Arena<'w>,
    ) -> Self {
        let level = sight.level(detail.pitch);
        let camera = Camera::new(
            &sight.plate(),
            Rays::default(),
            (level, parts(sight)),
            detail.care,
            machine.0,
            arena,
        );
        let frame = sight.record.frame();
        let side = (frame.columns as f32).max(frame.rows as f32 * level.aspect);
        let place = |axis: usize, cell: usize| {
            (level.corner()[axis] + (cell as f32 + 0.5) * level.pitch) * [1.0, level.aspect][axis]
                / side
        };
        let energies = match sight.beam.lines.filter(|_| parts(sight) == 2) {
            Some(lines) => [f64::max, f64::min]
                .into_iter()
                .filter_map(|pick| lines.iter().map(|line| line[0]).reduce(pick))
                .collect(),
            None => [sight.setup().beam.energy].into_iter().collect(),
        };
        let count = level.nodes.pixels();
        Self {
            sight,
            camera,
            basis: Basis::new(level.nodes, &place, arena),
            shifts: arena.several(count),
            level,
            steps: detail.steps,
            energies,
            landings: arena.take(count),
            open: arena.take(count),
            flux: arena.take(count),
        }
    }

    /// The depths from its mid-plane between which a field is strong.
    pub fn span(&self, field: &Sum<'_>) -> [f64; 2] {
        field
            .span(self.sight.axes[2])
            .map(|depth| depth - dot(self.sight.target, self.sight.axes[2]))
    }

    /// Pushes the particles, with steps that suit a `span`.
    pub fn push(&mut self, field: &Sum<'_>, span: [f64; 2], machine: Machine<'_>) -> Result<()> {
        let Self { sight, level, steps, .. } = *self;
        for (part, &energy) in self.energies.iter().enumerate() {
            Flight { sight, level, energy, span, steps }.run(field, self.landings, machine.1)?;
            for (axis, shifts) in self.shifts.iter_mut().enumerate() {
                shifts
                    .iter_mut()
                    .zip(&*self.landings)
                    .for_each(|(shift, own)| *shift = own.shift[axis]);
            }
            self.camera.aim(part, [self.shifts[0], self.shifts[1]], 1.0);
        }
        let columns = level.nodes.columns;
        let opening = sight.aperture.map(|aperture| aperture.opening());
        self.open.fill(0.0);
        for (at, open) in self.open.iter_mut().enumerate().take(self.landings.len() - columns - 1) {
            let corners = [0, 1, columns, columns + 1].map(|step| self.landings[at + step]);
            let passing =
                opening.map_or(1.0, |own| admitted(&own, corners.map(|corner| corner.crossing)));
            *open = passing * clear_share(corners.map(|corner| corner.clearance));
        }
        Ok(())
    }

    /// The rms of the last displacement, in pixels.
    pub fn rms(&self) -> f64 {
        let squares = self.shifts[0].iter().zip(&*self.shifts[1]).zip(&*self.open);
        let sum: f64 = squares.map(|((x, y), open)| f64::from(open * (x * x + y * y))).sum();
        libm::sqrt(sum / self.open.len() as f64)
    }

    /// Chooses the lines and the rays that suit the last push.
    pub fn settle(&mut self, machine: Machine<'_>) {
        if let (Some(lines), &[fastest, slowest]) = (self.sight.beam.lines, &self.energies[..]) {
            // A displacement is taken as a s + b s², where s goes as 1/momentum.
            let slowness =
                |energy: f64| 1.0 / Beam::new(self.sight.setup().beam.species, energy).momentum();
            let least = slowness(fastest) / slowness(slowest);
            let plain = |[energy, share]: [f64; 2]| Line {
                strengths: [(slowness(energy) / slowness(slowest)) as f32, 0.0],
                share: share as f32,
            };
            let all: Vec<Line, MAX_LINES> = lines.iter().map(plain).collect();
            let resolution = Scalar::sqrt(self.camera.screen.variance) / (2.0 * self.rms() as f32);
            self.camera.spectrum = lines::merge(&all, resolution);
            for line in &mut self.camera.spectrum {
                let own = f64::from(line.strengths[0]);
                let gap = (1.0 - least).max(1e-6);
                line.strengths = [
                    (own * (1.0 - own) / (least * gap)) as f32,
                    (own * (1.0 - (1.0 - own) / gap)) as f32,
                ];
            }
        }
        self.camera.count_rays(machine.0);
    }

    /// Exposes the camera to a beam.
    pub fn expose(&mut self, modes: &[f32], machine: Machine<'_>) {
        let columns = self.level.nodes.columns;
        let rows = self.flux.chunks_exact_mut(columns).zip(self.open.chunks_exact(columns));
        for (row, ((flux, open), line)) in rows.zip(self.camera.beam()).enumerate() {
            self.basis.spread(modes, 0.0, row, flux);
            beams::exponentiate(machine.0, flux);
            flux.iter_mut().zip(open).for_each(|(flux, open)| *flux *= open);
            line.copy_from_slice(flux);
        }
        self.develop(machine);
    }

    /// Exposes it to the change of the last beam with one of its modes.
    pub fn expose_mode(&mut self, mode: usize, machine: Machine<'_>) {
        let [across, up] = self.basis.mode(mode);
        for ((flux, up), line) in
            self.flux.chunks_exact(across.len()).zip(up).zip(self.camera.beam())
        {
            line.iter_mut()
                .zip(flux.iter().zip(across))
                .for_each(|(own, (flux, across))| *own = flux * across * up);
        }
        self.develop(machine);
    }

    fn develop(&mut self, machine: Machine<'_>) {
        camera::expose(core::slice::from_mut(&mut self.camera), machine);
        self.camera.screen.merge();
    }
}
