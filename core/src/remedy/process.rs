//! A Gaussian process on a tiling's cells, with the correlation exp(−r²/2ℓ²).
//!
//! That correlation is a product over the two axes, and each factor has a low rank. So the process
//! is a sum of a few products of shapes with independent weights, and is fitted in microseconds.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::Scalar;
use crate::numeric::dense::{Cholesky, dot};
use libm::{exp, sqrt};

/// The most shapes along an axis, and the variance that may be left without one.
const MOST_SHAPES: usize = 14;
const LEFT_OVER: f64 = 1e-5;
const MOST_WEIGHTS: usize = MOST_SHAPES * MOST_SHAPES;
/// The scales that are tried, as shares of the frame's longer side.
const SCALES: [f64; 7] = [1.0, 0.7, 0.5, 0.35, 0.25, 0.17, 0.12];
/// The least and the greatest rms, and the ratio of one trial to the next.
const SPREADS: [f64; 2] = [1e-3, 30.0];
const RUNG: f64 = 1.8;

pub(super) const NEED: Need = Need::NONE
    .block(MOST_WEIGHTS * MOST_WEIGHTS, 8)
    .block(MOST_WEIGHTS * MOST_WEIGHTS, 8)
    .block(2 * MOST_CELLS * MOST_SHAPES, 8);

/// The shapes along one axis, as a row for each cell.
type Shapes = [[f64; MOST_SHAPES]; MOST_CELLS];

/// Factors the correlation of `count` cells by Cholesky's method with pivoting. Returns its rank.
fn factor(shapes: &mut Shapes, count: usize, scale: f64) -> usize {
    let mut left = [1.0; MOST_CELLS];
    for rank in 0..MOST_SHAPES {
        let pivot = (0..count).fold(0, |best, at| if left[at] > left[best] { at } else { best });
        if left[pivot] < LEFT_OVER {
            return rank;
        }
        let (own, root) = (shapes[pivot], sqrt(left[pivot]));
        for (at, row) in shapes[..count].iter_mut().enumerate() {
            let correlation = exp(-0.5 * ((at as f64 - pivot as f64) / scale).min(30.0).squared());
            row[rank] = (correlation - dot(&row[..rank], &own)) / root;
            left[at] -= row[rank].squared();
        }
    }
    MOST_SHAPES
}

pub(super) struct Process<'w> {
    tiling: Tiling,
    /// Along x and y.
    shapes: &'w mut [Shapes],
    ranks: [usize; 2],
    /// The normal equations, and their factor once the prior is added.
    normal: &'w mut [f64],
    right: [f64; MOST_WEIGHTS],
    factored: &'w mut [f64],
    /// ℓ in pixel widths, and the prior's rms.
    pub scale: f64,
    pub spread: f64,
}

impl<'w> Process<'w> {
    /// Fits the cells' `[value, inverse variance]`, with the scale and spread that are likeliest.
    pub fn fit(tiling: Tiling, data: &[[f64; 2]], arena: &mut Arena<'w>) -> Self {
        let [normal, factored] = arena.several(MOST_WEIGHTS * MOST_WEIGHTS);
        let shapes = bytemuck::cast_slice_mut(arena.take::<f64>(2 * MOST_CELLS * MOST_SHAPES));
        let mut process = Self {
            tiling,
            shapes,
            ranks: [0; 2],
            normal,
            right: [0.0; MOST_WEIGHTS],
            factored,
            scale: 0.0,
            spread: 0.1,
        };
        let longest = f64::from(tiling.size()[0].max(tiling.size()[1]));
        let (mut best, mut chosen) = (f64::MIN, [longest, process.spread]);
        for share in SCALES {
            process.gather(data, share * longest);
            let evidence = process.climb();
            // Of two scales that the data cannot tell apart, the shorter claims less.
            if evidence > best - 1.0 {
                (best, chosen) = (evidence.max(best), [process.scale, process.spread]);
            } else if evidence < best - 4.0 {
                break;
            }
        }
        process.gather(data, chosen[0]);
        process.spread = chosen[1];
        process
    }

    fn size(&self) -> usize {
        self.ranks[0] * self.ranks[1]
    }

    /// Sums the normal equations for a scale.
    fn gather(&mut self, data: &[[f64; 2]], scale: f64) {
        let Frame { rows, columns } = self.tiling.cells;
        self.scale = scale;
        for (axis, count) in [columns, rows].into_iter().enumerate() {
            self.ranks[axis] =
                factor(&mut self.shapes[axis], count, scale / f64::from(self.tiling.pitch()[axis]));
        }
        let ([wide, tall], size) = (self.ranks, self.size());
        self.normal[..size * size].fill(0.0);
        self.right.fill(0.0);
        for (line, up) in data.chunks_exact(columns).zip(&self.shapes[1]) {
            let (mut products, mut moments) =
                ([[0.0; MOST_SHAPES]; MOST_SHAPES], [0.0; MOST_SHAPES]);
            for (&[value, weight], across) in
                line.iter().zip(&self.shapes[0]).filter(|(cell, _)| cell[1] > 0.0)
            {
                for i in 0..wide {
                    moments[i] += weight * value * across[i];
                    (0..wide).for_each(|j| products[i][j] += weight * across[i] * across[j]);
                }
            }
            for [n, i] in (Frame { rows: tall, columns: wide }).indices() {
                self.right[n * wide + i] += up[n] * moments[i];
                for (m, block) in
                    self.normal[(n * wide + i) * size..].chunks_mut(wide).take(n + 1).enumerate()
                {
                    block
                        .iter_mut()
                        .zip(products[i])
                        .for_each(|(sum, product)| *sum += up[n] * up[m] * product);
                }
            }
        }
    }

    /// The posterior's precision as a factor, and the data whitened by it.
    fn posterior(&mut self, spread: f64) -> Option<(Cholesky<'_>, [f64; MOST_WEIGHTS])> {
        let size = self.size();
        self.factored[..size * size].copy_from_slice(&self.normal[..size * size]);
        (0..size).for_each(|i| self.factored[i * (size + 1)] += 1.0 / spread.squared());
        let (factor, mut whitened) = (Cholesky::new(self.factored, size)?, self.right);
        factor.forward(&mut whitened[..size]);
        Some((factor, whitened))
    }

    /// The logarithm of the marginal likelihood, less a constant.
    fn evidence(&mut self, spread: f64) -> f64 {
        let prior = self.size() as f64 * libm::log(spread);
        self.posterior(spread).map_or(f64::MIN, |(factor, whitened)| {
            0.5 * dot(&whitened, &whitened) - factor.ln_root() - prior
        })
    }

    /// Moves the spread to its likeliest, and returns the evidence there.
    fn climb(&mut self) -> f64 {
        let (start, mut best) = (self.spread, self.evidence(self.spread));
        for ratio in [1.0 / RUNG, RUNG] {
            while (SPREADS[0]..SPREADS[1]).contains(&(self.spread * ratio)) {
                match self.evidence(self.spread * ratio) {
                    evidence if evidence > best => {
                        (best, self.spread) = (evidence, self.spread * ratio)
                    }
                    _ => break,
                }
            }
            if self.spread != start {
                break;
            }
        }
        best
    }

    /// Calls `visit` with the values in all cells: first the posterior's mean, and then `draws`
    /// of its error. `deviate` gives standard normal numbers.
    pub fn sample(
        &mut self,
        draws: usize,
        mut deviate: impl FnMut() -> f64,
        values: &mut [f64],
        mut visit: impl FnMut(usize, &[f64]),
    ) {
        let (size, [wide, tall], columns) = (self.size(), self.ranks, self.tiling.cells.columns);
        let shapes = core::mem::take(&mut self.shapes);
        let posterior = self.posterior(self.spread);
        for draw in 0..=draws {
            let mut weights = [0.0; MOST_WEIGHTS];
            if let Some((factor, whitened)) = &posterior {
                (0..size)
                    .for_each(|i| weights[i] = if draw == 0 { whitened[i] } else { deviate() });
                factor.backward(&mut weights[..size]);
            }
            for (line, up) in values.chunks_exact_mut(columns).zip(&shapes[1]) {
                let mixed: [f64; MOST_SHAPES] = core::array::from_fn(|i| {
                    (0..tall).filter(|_| i < wide).map(|n| up[n] * weights[n * wide + i]).sum()
                });
                line.iter_mut()
                    .zip(&shapes[0])
                    .for_each(|(value, across)| *value = dot(&mixed[..wide], across));
            }
            visit(draw, values);
        }
        self.shapes = shapes;
    }
}
