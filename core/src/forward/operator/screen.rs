//! One image at one level of detail: its data, its prediction, and how far they differ.
//!
//! The data are spread by the same spline as the rays, so both are equally blurred. They are
//! compared as roots, whose noise does not depend on the flux.

use super::level::Level;
use super::nodes::{BANDS, Nodes};
use super::plate::{Plate, Record};
use super::rays::{self, Cells, Throw, spline};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::filter::kernel::multiply;
use crate::numeric::descent::dot;
use crate::numeric::fft::{Plane, plane_need};
use crate::numeric::simd::{Isa, dispatch};
use crate::numeric::{Precision, Real, Scalar, Sum};
use crate::remedy::motion::sample;

/// The canvas's pixels beyond each side of the image.
pub(crate) const PAD: usize = 2;
/// A canvas's pixel counts if this share of it has data.
const COVERED: f32 = 0.8;
/// Added to the counts under a root, which keeps its noise even down to none.
const OFFSET: f32 = 0.375;
/// The share that goes to each neighbour, to give a pixel's own box the spline's variance.
const TO_SPLINE: f32 = 1.0 / 12.0;

/// The share of white noise's variance that is left by that, and by the spline itself.
const NOISE_KEPT: [f32; 2] = [0.5, 0.3];
const MOST_CHI_SQUARED: f32 = 16.0;

pub(crate) fn canvas_of(frame: Frame, side: usize) -> Frame {
    Frame {
        rows: frame.rows.div_ceil(side) + 2 * PAD,
        columns: frame.columns.div_ceil(side) + 2 * PAD,
    }
}

/// The image's pixels along a side of one of the canvas's, which spans about `pitch` of the grid's.
pub(crate) fn side(record: &Record, pitch: f32) -> usize {
    ((pitch * record.zoom[0] + 0.3) as usize).clamp(1, record.frame().longest() / 4)
}

/// What [`Screen::new`] takes.
pub(crate) fn need(frame: Frame, side: usize, nodes: Frame) -> Need {
    let canvas = canvas_of(frame, side);
    plane_need(canvas, Precision::F32).reals(4 + BANDS, canvas.pixels() + 1, Precision::F32).reals(
        3,
        nodes.pixels(),
        Precision::F32,
    )
}

/// Gives a `share` of each pixel to each neighbour along both axes, with nothing beyond the edge.
/// It is its own adjoint.
fn blur(columns: usize, share: f32, values: &mut [f32], spare: &mut [f32]) {
    let pass = |stride: usize, from: &[f32], to: &mut [f32]| {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = (1.0 - 2.0 * share) * from);
        to[stride..].iter_mut().zip(from).for_each(|(to, from)| *to += share * from);
        to.iter_mut().zip(&from[stride..]).for_each(|(to, from)| *to += share * from);
    };
    pass(1, values, spare);
    pass(columns, spare, values);
}

/// The sum of a cost that is each difference's square until that nears 1/`softness`, and then grows
/// as the difference does. The differences become half of its slope.
fn soften(differences: &mut [f32], softness: f32, spare: &mut [f32]) -> f64 {
    for (difference, root) in differences.iter_mut().zip(&mut *spare) {
        let stretch = Scalar::sqrt(1.0 + softness * difference.squared());
        *root = *difference * Scalar::sqrt(2.0 / (1.0 + stretch));
        *difference /= stretch;
    }
    dot(spare, spare)
}

/// How closely the data are followed.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    /// Further blurs, each of half a pixel², of the data and the prediction alike.
    pub blurs: u8,
    /// The most counts that a pixel is trusted for, since the model has errors of its own.
    pub most_counts: f32,
    /// Whether to trust an image less the more it is deflected, since a wrong field spoils it more.
    pub favours_fast: bool,
    /// The side of the canvas's pixels, over the distance between the nodes.
    pub coarseness: f32,
    /// The standard deviations beyond which a difference costs only in proportion. With this, the
    /// image's total is the beam's to fit, and the canvas's partly covered rim is left out.
    pub outlier: Option<f32>,
}

impl Care {
    pub const PLAIN: Self =
        Self { blurs: 0, most_counts: 5000.0, favours_fast: false, coarseness: 1.0, outlier: None };
}

pub(crate) struct Screen<'w> {
    pub throw: Throw,
    /// Where the first node lands before the image's shift is fitted.
    origin: [f32; 2],
    blurs: u8,
    is_exact: bool,
    /// The share of the noise's variance that spreading the data has left.
    noise_kept: f32,
    outlier: Option<f32>,
    /// See [`Cells`].
    pub weights: &'w mut [f32],
    pub gaps: [&'w mut [f32]; 2],
    /// The roots of the data, and the factor on the prediction: 0 where there are none.
    pub roots: &'w mut [f32],
    pub cover: &'w mut [f32],
    /// The prediction, and after [`Self::compare`] the gradient with respect to the rays' canvas.
    pub model: &'w mut [f32],
    pub canvases: [&'w mut [f32]; BANDS],
    source: Option<(Plane<'w, f32>, &'w mut [f32])>,
    /// The weight of a squared difference, and the last sum of those.
    pub trust: f32,
    pub misfit: f64,
    /// The counts that are trusted, and the mean squared slope of their logarithm in the grid's pixels.
    pub counts: f32,
    pub steepness: f32,
    /// The variance of all its blurs, in the grid's pixels.
    pub variance: f32,
}

impl<'w> Screen<'w> {
    pub fn new(
        plate: &Plate<'_>,
        level: Level,
        care: Care,
        isa: Isa,
        arena: &mut Arena<'w>,
    ) -> Self {
        let (record, frame) = (plate.record, plate.record.frame());
        let side = side(record, care.coarseness * level.pitch);
        let (canvas, zoom) = (canvas_of(frame, side), record.zoom.map(|zoom| zoom / side as f32));
        let origin =
            [0, 1].map(|axis| PAD as f32 + record.pixel_at(level.corner())[axis] / side as f32);
        let [roots, cover, transfer] = arena.several::<f32, 3>(canvas.pixels());
        // Rays read four pixels at a time, and so one beyond the last.
        let model = arena.take::<f32>(canvas.pixels() + 1);
        model[canvas.pixels()] = 0.0;
        let kernel = record.source.binned(side);
        let mut screen = Self {
            throw: Throw { level, canvas, origin, zoom, strengths: record.strengths, share: 1.0 },
            origin,
            blurs: care.blurs,
            is_exact: !care.favours_fast,
            outlier: care.outlier,
            noise_kept: NOISE_KEPT[usize::from(side > 1)],
            weights: arena.take(level.nodes.pixels()),
            gaps: arena.several(level.nodes.pixels()),
            roots,
            cover,
            model,
            canvases: arena.several(canvas.pixels()),
            source: (kernel.sigma() > 0.05).then(|| {
                kernel.transfer(canvas, transfer);
                (Plane::new(canvas, isa, arena), transfer)
            }),
            trust: 1.0,
            misfit: 0.0,
            counts: 0.0,
            steepness: 0.0,
            variance: (0.25 + 0.5 * f32::from(care.blurs) + kernel.sigma().squared() as f32)
                / zoom[0].squared(),
        };
        screen.weigh(plate);
        screen.load(plate.counts, frame, side, care);
        screen
    }

    /// Gives each cell the reference's flux, on the scale of the counts.
    fn weigh(&mut self, plate: &Plate<'_>) {
        let (record, level) = (plate.record, self.throw.level);
        let (corner, frame, samples) =
            (level.corner(), record.frame(), (level.pitch as usize).clamp(1, 4));
        let scale = record.mean * level.pitch.squared() * record.zoom[0] * record.zoom[1];
        if record.has_reference == 0 {
            return self.weights.fill(scale);
        }
        for (weight, [row, column]) in self.weights.iter_mut().zip(level.nodes.indices()) {
            let fluxes = (Frame { rows: samples, columns: samples }).indices().map(|[j, i]| {
                let along = |axis: usize, cell: usize, part: usize| {
                    corner[axis]
                        + level.pitch * (cell as f32 + (part as f32 + 0.5) / samples as f32)
                };
                let place = record
                    .pixel_at([along(0, column, i), along(1, row, j)])
                    .map(|at| f64::from(at) - 0.5);
                sample(
                    frame,
                    |row, column| plate.reference[row * frame.columns + column].into(),
                    place,
                ) as f32
            });
            *weight = scale * fluxes.sum::<f32>() / (samples * samples) as f32;
        }
    }

    fn load(&mut self, counts: &[f32], frame: Frame, side: usize, care: Care) {
        let (canvas, [spare, flat, ..]) = (self.throw.canvas, &mut self.canvases);
        self.roots.fill(0.0);
        self.cover.fill(0.0);
        // The first of the canvas's three pixels that one of the image's reaches, and their shares.
        let reach = |index: usize| {
            let shares = if side == 1 {
                [0.0, 1.0, 0.0]
            } else {
                spline((((index % side) as f32 + 0.5) / side as f32).lane())
                    .map(|share| share.get())
            };
            (PAD - 1 + index / side, shares)
        };
        for (row, counts) in counts.chunks_exact(frame.columns).enumerate() {
            let (line, cover) = (&mut spare[..canvas.columns], &mut flat[..canvas.columns]);
            line.fill(0.0);
            cover.fill(0.0);
            for part in 0..side {
                let shares = reach(part).1;
                for (first, &count) in (PAD - 1..)
                    .zip(counts.iter().skip(part).step_by(side))
                    .filter(|(_, count)| !count.is_nan())
                {
                    for (at, share) in (first..).zip(shares) {
                        line[at] += share * count;
                        cover[at] += share / (side * side) as f32;
                    }
                }
            }
            let (first, shares) = reach(row);
            for (at, share) in (first..).zip(shares) {
                for (sums, terms) in [(&mut *self.roots, &*line), (&mut *self.cover, &*cover)] {
                    sums[at * canvas.columns..]
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(sum, term)| *sum += share * term);
                }
            }
        }
        if side == 1 {
            blur(canvas.columns, TO_SPLINE, self.roots, spare);
            blur(canvas.columns, TO_SPLINE, self.cover, spare);
        }
        if care.outlier.is_some() {
            let is_inner =
                |index: usize, count: usize| (PAD + 1..PAD - 1 + count / side).contains(&index);
            for (cover, [row, column]) in self.cover.iter_mut().zip(canvas.indices()) {
                *cover *= f32::from(is_inner(row, frame.rows) && is_inner(column, frame.columns));
            }
        }
        for (data, cover) in
            self.roots.iter_mut().zip(self.cover.iter_mut()).filter(|(_, cover)| **cover < COVERED)
        {
            (*data, *cover) = (0.0, 0.0);
        }
        let (total, live) =
            (Sum::over(self.roots, |count| count), Sum::over(self.cover, |cover| cover).max(1.0));
        self.trust = 1.0 / (1.0 + total / (live * care.most_counts))
            * if care.favours_fast { self.throw.strengths[0].squared().recip() } else { 1.0 };
        self.counts = self.trust * total;
        (0..self.blurs).for_each(|_| blur(canvas.columns, 0.25, self.roots, spare));
        self.roots.iter_mut().for_each(|data| *data = Scalar::sqrt(*data + OFFSET));
        let inner = (0..canvas.pixels() - canvas.columns).filter(|&at| {
            [at, at + 1, at + canvas.columns].iter().all(|&at| self.cover[at] > 0.99)
        });
        let slopes = inner.map(|at| {
            (self.roots[at + 1] - self.roots[at]).squared()
                + (self.roots[at + canvas.columns] - self.roots[at]).squared()
        });
        self.steepness = 4.0 * slopes.sum::<f32>() / total.max(1.0) * self.throw.zoom[0].squared();
        if let Some((plane, transfer)) = &mut self.source {
            // No ray lands on the canvas's border, and the source would blur that lack inward.
            let share = |index: usize, count: usize| {
                [1.0 / 6.0, 5.0 / 6.0, 1.0][index.min(count - 1 - index).min(2)]
            };
            flat.iter_mut().zip(canvas.indices()).for_each(|(flat, [row, column])| {
                *flat = share(row, canvas.rows) * share(column, canvas.columns)
            });
            multiply(plane, flat, transfer);
            self.cover.iter_mut().zip(&**flat).for_each(|(cover, flat)| *cover /= flat.max(0.1));
        }
    }

    /// Moves the image by a fitted shift, in the grid's pixels.
    pub fn shift(&mut self, shift: [f32; 2]) {
        self.throw.origin =
            [0, 1].map(|axis| self.origin[axis] + self.throw.zoom[axis] * shift[axis]);
    }

    pub fn count_rays(&mut self, nodes: Nodes<'_>, isa: Isa) {
        use rays::count;
        dispatch!(isa, f32, count(&self.throw, nodes, self.is_exact, &mut self.gaps));
    }

    pub fn cells(&self) -> Cells<'_> {
        Cells { weights: self.weights, gaps: [self.gaps[0], self.gaps[1]] }
    }

    /// Sums the bands' canvases, as the source blurs them.
    pub fn merge(&mut self) {
        let model = &mut self.model[..self.roots.len()];
        model.copy_from_slice(self.canvases[0]);
        for canvas in &self.canvases[1..] {
            model.iter_mut().zip(&**canvas).for_each(|(sum, part)| *sum += part);
        }
        self.source.iter_mut().for_each(|(plane, transfer)| multiply(plane, model, transfer));
    }

    /// Masks and blurs the merged prediction, as the data have been.
    pub fn record(&mut self) {
        let model = &mut self.model[..self.roots.len()];
        model.iter_mut().zip(&*self.cover).for_each(|(model, cover)| *model *= cover);
        (0..self.blurs)
            .for_each(|_| blur(self.throw.canvas.columns, 0.25, model, self.canvases[1]));
    }

    /// Leaves the difference of the roots in the first canvas. Returns the factor on the
    /// prediction's roots that suits the data best, since an image's total is not known.
    pub fn subtract(&mut self) -> f32 {
        self.record();
        let model = &mut self.model[..self.roots.len()];
        let left = &mut self.canvases[0];
        model.iter_mut().for_each(|model| *model = Scalar::sqrt(Scalar::max(*model, 0.0) + OFFSET));
        let gain = match self.outlier {
            Some(_) => 1.0,
            None => (dot(model, self.roots) / dot(model, model)) as f32,
        };
        left.iter_mut()
            .zip(model.iter().zip(&*self.roots))
            .for_each(|(left, (model, data))| *left = gain * model - data);
        gain
    }

    /// Sets the misfit, which is half of a χ², and the gradient of that.
    pub fn compare(&mut self) {
        self.merge();
        let factor = 2.0 * self.trust * self.subtract();
        let model = &mut self.model[..self.roots.len()];
        let [left, spare, ..] = &mut self.canvases;
        self.misfit = 2.0
            * f64::from(self.trust)
            * match self.outlier {
                Some(outlier) => soften(left, 4.0 * self.trust / outlier.squared(), spare),
                None => dot(left, left),
            };
        model.iter_mut().zip(&**left).for_each(|(model, left)| *model = factor * left / *model);
        self.unrecord();
    }

    /// The mean squared difference of an exposed screen, over what noise alone would give. No pixel
    /// counts for more than [`MOST_CHI_SQUARED`], so that dust does not fail a fit.
    pub fn chi_squared(&mut self) -> f64 {
        self.merge();
        self.subtract();
        let live = self.cover.iter().filter(|&&cover| cover > 0.0).count();
        let weight = 4.0 * self.trust / self.noise_kept;
        let sum: f64 = self.canvases[0]
            .iter()
            .map(|left| f64::from((weight * left.squared()).min(MOST_CHI_SQUARED)))
            .sum();
        sum / live.max(1) as f64
    }

    /// What [`Self::chi_squared`] would have been, had its differences been only the even scatter that
    /// they show from place to place. It must have been called last.
    pub fn scatter(&mut self) -> f64 {
        /// The pixels beyond which spreading has left no correlation, and the median of χ² for one.
        const APART: usize = 3;
        const MEDIAN: f32 = 0.455;
        let [left, squares, ..] = &mut self.canvases;
        let mut count = 0;
        for at in (APART..left.len()).filter(|&at| self.cover[at].min(self.cover[at - APART]) > 0.0)
        {
            squares[count] = 0.5 * (left[at] - left[at - APART]).squared();
            count += 1;
        }
        let median = *squares[..count.max(1)].select_nth_unstable_by(count / 2, f32::total_cmp).1;
        f64::from(if count > 0 {
            4.0 * self.trust * median / (MEDIAN * self.noise_kept)
        } else {
            1.0
        })
    }

    /// The adjoint of all that is done to the rays' canvas before its root is taken.
    pub fn unrecord(&mut self) {
        let model = &mut self.model[..self.roots.len()];
        let spare = &mut self.canvases[1];
        (0..self.blurs).for_each(|_| blur(self.throw.canvas.columns, 0.25, model, spare));
        model.iter_mut().zip(&*self.cover).for_each(|(model, cover)| *model *= cover);
        self.source.iter_mut().for_each(|(plane, transfer)| multiply(plane, model, transfer));
    }
}
