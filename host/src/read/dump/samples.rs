//! One component of a dump, where its samples lie, and its values elsewhere.

use super::room::check_room;
use crate::image::zeros;
use anyhow::{Result, ensure};

/// Places that differ by under this share of a cell are the same.
pub(super) const SLACK: f64 = 1e-3;

/// Where the samples lie along one axis, in metres.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Axis {
    pub places: Vec<f64>,
    /// The faces of the box.
    pub ends: [f64; 2],
}

impl Axis {
    /// One that the simulation lacks.
    pub fn absent() -> Self {
        Self::nodes(vec![0.0])
    }

    /// Samples on nodes, the outermost on the faces.
    pub fn nodes(places: Vec<f64>) -> Self {
        let ends = [places.first(), places.last()].map(|end| end.copied().unwrap_or(0.0));
        Self { places, ends }
    }

    /// Samples at the centres of the cells between some nodes.
    pub fn cells(nodes: &[f64]) -> Self {
        let places = nodes.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        Self { places, ..Self::nodes(nodes.into()) }
    }

    /// Samples that lie a `share` of the way into even cells. With none, they are nodes.
    pub fn even(low: f64, step: f64, count: usize, share: f64) -> Self {
        let own = Self::nodes((0..count).map(|at| low + (at as f64 + share) * step).collect());
        if share == 0.0 { own } else { Self { ends: [low, low + count as f64 * step], ..own } }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn is_absent(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// Whether the box reaches beyond the samples.
    pub fn has_cells(&self) -> bool {
        self.ends != [self.places[0], self.places[self.len() - 1]]
    }

    /// The mean width of a cell.
    pub fn step(&self) -> f64 {
        (self.ends[1] - self.ends[0]) / (self.len() - usize::from(!self.has_cells())).max(1) as f64
    }

    /// Whether the samples are even nodes, or the centres of even cells.
    pub fn is_even(&self) -> bool {
        let (step, first) = (self.step(), if self.has_cells() { 0.5 } else { 0.0 });
        self.places.iter().zip(0..).all(|(place, at)| {
            (place - self.ends[0] - (first + f64::from(at)) * step).abs() <= SLACK * step
        })
    }

    /// The sample below a place, and the share of the way from it to the next.
    fn locate(&self, place: f64) -> (usize, f32) {
        if self.len() == 1 {
            return (0, 0.0);
        }
        let low = self.places.partition_point(|&own| own <= place).clamp(1, self.len() - 1) - 1;
        let share = (place - self.places[low]) / (self.places[low + 1] - self.places[low]);
        match share {
            _ if share.abs() < SLACK => (low, 0.0),
            _ if (share - 1.0).abs() < SLACK => (low + 1, 0.0),
            _ => (low, share as f32),
        }
    }
}

/// One component, in SI.
pub(super) struct Samples {
    /// Which it is: B along each axis from 0, E from 3, or the [density](super::names::DENSITY).
    pub slot: usize,
    /// Along x, y and z; or along r, z and the cylindrical modes. The first runs fastest.
    pub axes: [Axis; 3],
    pub values: Vec<f32>,
}

/// The samples of a grid with these counts, if there is room for a dump of so many.
pub(super) fn count(counts: impl IntoIterator<Item = usize>) -> Result<usize> {
    let count = counts.into_iter().fold(1u64, |count, side| count.saturating_mul(side as u64));
    ensure!(count > 0, "its grid has no samples");
    check_room(count, 7).map(|()| count as usize)
}

impl Samples {
    pub fn new(slot: usize, axes: [Axis; 3], values: Vec<f32>) -> Result<Self> {
        let counts = axes.each_ref().map(Axis::len);
        ensure!(
            !values.is_empty() && counts.iter().product::<usize>() == values.len(),
            "it has {} values of a component, but its grid is {counts:?}",
            values.len()
        );
        let rises = |axis: &Axis| {
            axis.places.is_sorted_by(|a, b| a < b)
                && (-1e6..=axis.places[0]).contains(&axis.ends[0])
                && (axis.places[axis.len() - 1]..=1e6).contains(&axis.ends[1])
        };
        ensure!(axes.iter().all(rises), "its coordinates must rise, and be under 1000 km");
        Ok(Self { slot, axes, values })
    }

    /// Gives `put` each row of values at some places, with its indices along the other two axes.
    /// They are linear between the samples, and beyond the outermost.
    pub fn rows_at(&self, places: [&[f64]; 3], mut put: impl FnMut([usize; 2], &[f32])) {
        let [along, up, deep]: [Vec<_>; 3] = std::array::from_fn(|axis| {
            places[axis].iter().map(|&place| self.axes[axis].locate(place)).collect()
        });
        let [columns, rows, _] = self.axes.each_ref().map(Axis::len);
        // A sample with no weight is not read, since it may be NaN or not exist.
        let weighted = |(low, share): (usize, f32)| {
            [(low, 1.0 - share), (low + 1, share)].into_iter().filter(|part| part.1 != 0.0)
        };
        let mut line = vec![0.0; along.len()];
        for (k, &plane) in deep.iter().enumerate() {
            for (j, &row) in up.iter().enumerate() {
                line.fill(0.0);
                for (plane, first) in weighted(plane) {
                    for (row, second) in weighted(row) {
                        let own = &self.values[(plane * rows + row) * columns..][..columns];
                        for (sum, &(low, share)) in line.iter_mut().zip(&along) {
                            let rise = if share == 0.0 { 0.0 } else { own[low + 1] - own[low] };
                            *sum += first * second * (own[low] + share * rise);
                        }
                    }
                }
                put([j, k], &line);
            }
        }
    }

    /// Its values on other axes.
    pub fn on(self, axes: &[Axis; 3]) -> Result<Vec<f32>> {
        if self.axes.iter().zip(axes).all(|(own, other)| own.places == other.places) {
            return Ok(self.values);
        }
        let mut values = zeros(count(axes.iter().map(Axis::len))?)?;
        let mut rows = values.chunks_exact_mut(axes[0].len());
        self.rows_at(axes.each_ref().map(|axis| &axis.places[..]), |_, line| {
            rows.next().into_iter().for_each(|row| row.copy_from_slice(line));
        });
        Ok(values)
    }
}

/// Row-major values of a `shape`, times a `unit`, with the stored axes that `order` names running
/// from the fastest to the slowest. `None` stands for one that is absent.
pub(super) fn reordered(
    values: &[f64],
    shape: &[usize],
    order: [Option<usize>; 3],
    unit: f64,
) -> Result<Vec<f32>> {
    let [(columns, along), (rows, up), (_, deep)] = order.map(|axis| {
        axis.map_or((1, 0), |axis| (shape[axis], shape[axis + 1..].iter().product::<usize>()))
    });
    let mut sorted = zeros::<f32>(values.len())?;
    for (row, line) in sorted.chunks_exact_mut(columns).enumerate() {
        let first = row / rows * deep + row % rows * up;
        for (slot, value) in line.iter_mut().zip(values[first..].iter().step_by(along.max(1))) {
            *slot = (unit * value) as f32;
        }
    }
    Ok(sorted)
}
