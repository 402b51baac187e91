//! The image as the checks see it: each pixel's flux against the beam's, and sums over cells.
//!
//! All of it is in `f32`, which is ample for a check and keeps it within the leanest workspace.

use super::noise::Noise;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::{Real, Scalar, Sum};
use crate::setup::Images;
use bytemuck::{Pod, Zeroable};

/// Pixels that are read at a time.
const CHUNK: usize = 128;
/// Under this share of the beam's brightest cell, a cell says little of the field.
const DIM: f32 = 0.2;
/// Where the beam changes by this factor from one cell to the next, any displacement leaves sharp
/// marks in the contrast, so its pixels are not searched for flaws.
const STEEP: f32 = 1.35;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Cell {
    /// The image's and the beam's mean flux over its live pixels. Both average 1.
    pub seen: f32,
    pub sent: f32,
    /// Its pixels that are neither masked nor dead.
    pub live: f32,
    /// The flux, in pixels' worth, that flaws of the detector or shadows have added.
    pub stray: f32,
    /// Room for one check's own sums.
    pub scratch: f32,
    /// Its mean displacement along x and y, in pixel widths.
    pub shift: [f32; 2],
    /// The bits of the kinds of doubt that show in it.
    pub doubts: u16,
    /// Non-zero if the beam lights it well.
    pub lit: u16,
}

pub(crate) struct Plate<'w> {
    pub tiling: Tiling,
    /// Each pixel's flux over the beam's; NaN where that is not known.
    pub flux: &'w mut [f32],
    pub cells: &'w mut [Cell],
    /// The variance that noise gives a pixel of the mean flux, in the image and in the reference.
    pub variance: f32,
    pub reference_variance: f32,
    /// The image's value for a flux of 1.
    pub mean: f64,
}

/// What [`Plate::new`] takes.
pub(crate) const fn need(frame: Frame) -> Need {
    let cells = Tiling::cells_of(frame, MOST_CELLS).pixels();
    Need::NONE.block(frame.pixels(), size_of::<f32>()).block(cells, size_of::<Cell>())
}

/// Calls `visit(row, first column, values)` along each row.
fn each_chunk<T: Real>(array: Array<'_>, frame: Frame, mut visit: impl FnMut(usize, usize, &[T])) {
    let (reader, mut chunk) = (array.raised(2).reader::<T>(1.0), [T::ZERO; CHUNK]);
    for row in 0..frame.rows {
        for first in (0..frame.columns).step_by(CHUNK) {
            let values = &mut chunk[..(frame.columns - first).min(CHUNK)];
            reader.line(&[row, first], values);
            visit(row, first, values);
        }
    }
}

/// The mean of all pixels, with any that are dead as zero.
fn level<T: Real>(array: Array<'_>, frame: Frame) -> T {
    let mut total = Sum::ZERO;
    each_chunk::<T>(array, frame, |_, _, values| {
        total.add(Sum::over(values, |value| value.max(T::ZERO)))
    });
    (total.get() / T::count(frame.pixels())).max(T::TINY)
}

impl<'w> Plate<'w> {
    /// Loads the image alone, which must have passed as counts with this `mean`. Until
    /// [`Self::compare`] is called, the beam is taken as even.
    pub fn new<T: Real>(
        images: &Images<'_>,
        tiling: Tiling,
        mean: f64,
        noise: &Noise,
        arena: &mut Arena<'w>,
    ) -> Self {
        let frame @ Frame { columns, .. } = tiling.frame;
        let (flux, factor) = (arena.take::<f32>(frame.pixels()), T::of(1.0 / mean));
        each_chunk::<T>(images.image, frame, |row, first, values| {
            let slots = flux[row * columns + first..].iter_mut();
            slots.zip(values).for_each(|(slot, &value)| *slot = (value * factor).single());
        });
        if let Some(mask) = images.mask {
            each_chunk::<T>(mask, frame, |row, first, marks| {
                for (slot, &mark) in flux[row * columns + first..].iter_mut().zip(marks) {
                    *slot = if mark == T::ZERO { *slot } else { f32::NAN };
                }
            });
        }
        let cells = arena.take::<Cell>(tiling.cells.pixels());
        cells.fill(Cell { sent: 1.0, ..Cell::zeroed() });
        let variance = (noise.gain / mean).min(1e6) as f32;
        Self { tiling, flux, cells, variance, reference_variance: 0.0, mean }
    }

    /// Sums the cells, and sets the flux against the reference if there is one.
    pub fn compare<T: Real>(&mut self, reference: Option<Array<'_>>, noise: &Noise) {
        let scale = reference.map(|reference| self.sum_reference::<T>(reference));
        self.sum_image();
        let brightest = self
            .cells
            .iter()
            .filter(|cell| cell.live > 0.0)
            .fold(0.0, |most, cell| cell.sent.max(most));
        let half = 0.5 * self.tiling.area();
        for cell in self.cells.iter_mut() {
            cell.lit = u16::from(cell.live > 0.5 * half && cell.sent > DIM * brightest);
        }
        if let Some((reference, scale)) = reference.zip(scale) {
            self.reference_variance = (noise.reference_gain * scale.double()).min(1e6) as f32;
            self.subtract_reference(reference, scale);
        }
    }

    fn sum_image(&mut self) {
        let (tiling, spans) = (self.tiling, self.tiling.spans());
        for (cells, band) in self.cells.chunks_exact_mut(tiling.cells.columns).zip(0..) {
            for row in tiling.rows(band) {
                let line = &self.flux[row * tiling.frame.columns..];
                for (cell, span) in cells.iter_mut().zip(&spans) {
                    let (mut seen, mut live) = (0.0, 0u32);
                    for &value in &line[span.clone()] {
                        seen += Scalar::max(value, 0.0);
                        live += u32::from(!value.is_nan());
                    }
                    cell.seen += seen;
                    cell.live += live as f32;
                }
            }
            cells.iter_mut().for_each(|cell| cell.seen /= cell.live.max(1.0));
        }
    }

    /// Sums the reference where the image is live, and drops the pixels that it lacks itself.
    /// Returns the factor that gives it the image's total.
    fn sum_reference<T: Real>(&mut self, reference: Array<'_>) -> T {
        let (tiling, spans) = (self.tiling, self.tiling.spans());
        let factor = T::ONE / level::<T>(reference, tiling.frame);
        let mut seen = Sum::<f32>::ZERO;
        self.cells.iter_mut().for_each(|cell| cell.sent = 0.0);
        each_chunk::<T>(reference, tiling.frame, |row, first, values| {
            let cells = &mut self.cells[tiling.row_of(row) * tiling.cells.columns..];
            let line = &mut self.flux[row * tiling.frame.columns..];
            for (cell, span) in cells.iter_mut().zip(&spans) {
                for column in span.start.max(first)..span.end.min(first + values.len()) {
                    let sent = (values[column - first] * factor).single();
                    if sent.is_nan() {
                        line[column] = f32::NAN;
                    } else if !line[column].is_nan() {
                        cell.sent += sent;
                        cell.scratch += 1.0;
                    }
                }
            }
            seen.add(Sum::over(&line[first..][..values.len()], |value| Scalar::max(value, 0.0)));
        });
        let sent: f32 = self.cells.iter().map(|cell| cell.sent).sum();
        let balance = seen.get() / sent.max(1e-12);
        self.cells.iter_mut().for_each(|cell| cell.sent *= balance / cell.scratch.max(1.0));
        factor * T::from_single(balance)
    }

    /// A difference keeps a noisy reference from making spikes, as a quotient would.
    fn subtract_reference<T: Real>(&mut self, reference: Array<'_>, scale: T) {
        let (tiling, spans) = (self.tiling, self.tiling.spans());
        let columns = tiling.cells.columns;
        for at in 0..self.cells.len() {
            let own = self.cells[at];
            let mut around = tiling.around(at).map(|other| &self.cells[other]);
            let allowance = 4.0 * Scalar::sqrt(self.reference_variance * own.sent / tiling.area());
            let steep = around.any(|cell| {
                cell.live > 0.0
                    && cell.sent.max(own.sent) > STEEP * cell.sent.min(own.sent) + allowance
            });
            self.cells[at].scratch = if own.lit == 0 || steep { f32::NAN } else { 1.0 / own.sent };
        }
        each_chunk::<T>(reference, tiling.frame, |row, first, values| {
            let line = &mut self.flux[row * tiling.frame.columns..];
            for (cell, span) in self.cells[tiling.row_of(row) * columns..].iter().zip(&spans) {
                for column in span.start.max(first)..span.end.min(first + values.len()) {
                    line[column] = 1.0
                        + (line[column] - (values[column - first] * scale).single()) * cell.scratch;
                }
            }
        });
    }

    /// The variance that noise gives the contrast of a pixel in a cell.
    pub fn variance_in(&self, cell: &Cell) -> f32 {
        (self.variance + self.reference_variance) / cell.sent.max(1e-3)
    }

    /// The mean of something over the lit cells.
    pub fn lit_mean(&self, value: impl Fn(&Cell) -> f32) -> f32 {
        let lit = self.cells.iter().filter(|cell| cell.lit != 0);
        let (sum, count) =
            lit.fold((0.0, 0.0), |(sum, count), cell| (sum + value(cell), count + 1.0));
        sum / Scalar::max(count, 1.0)
    }

    /// The rms contrast of the pixels, less the noise.
    pub fn contrast(&self) -> f32 {
        let known = Sum::over(self.flux, |flux| if flux.is_nan() { 0.0 } else { 1.0 });
        let square =
            Sum::over(self.flux, |flux| Scalar::max((flux - 1.0).squared(), 0.0)) / known.max(1.0);
        Scalar::sqrt((square - self.lit_mean(|cell| self.variance_in(cell))).max(0.0))
    }

    /// The rms displacement that the flux in each cell's `scratch`, in pixels' worth, would cause.
    pub fn scratch_displacement(&self) -> f32 {
        let share = 1.0 / self.tiling.area();
        self.tiling.displacement(|at| self.cells[at].scratch * share)
    }

    pub fn clear_scratch(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.scratch = 0.0);
    }

    /// Marks the cells that `shows` picks with a doubt's bit.
    pub fn mark(&mut self, bit: u16, shows: impl Fn(&Cell) -> bool) {
        self.cells.iter_mut().filter(|cell| shows(cell)).for_each(|cell| cell.doubts |= bit);
    }

    /// The pixels around the cells that have a doubt's bit, as a doubt's region; or all of them.
    pub fn region(&self, bit: u16) -> [usize; 4] {
        let marked = self
            .tiling
            .cells
            .indices()
            .zip(self.cells.iter())
            .filter(|(_, cell)| cell.doubts & bit != 0);
        let corners = marked.map(|(index, _)| [index; 2]).reduce(|[low, high], [index, _]| {
            [
                [0, 1].map(|axis| low[axis].min(index[axis])),
                [0, 1].map(|axis| high[axis].max(index[axis])),
            ]
        });
        let [low, high] =
            corners.unwrap_or([[0; 2], self.tiling.cells.shape().map(|count| count - 1)]);
        let (top, left) = (self.tiling.rows(low[0]).start, self.tiling.columns(low[1]).start);
        [top, left, self.tiling.rows(high[0]).end - top, self.tiling.columns(high[1]).end - left]
    }
}
