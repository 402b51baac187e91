//! How far a prediction misses an image, against the noise in both.

use crate::array::Frame;
use crate::numeric::Scalar;
use libm::sqrt;

/// Pixels along a side of the blocks that are compared. Smaller ones would show the
/// reconstruction's own smoothing.
const BLOCK: usize = 4;
/// The method smooths an image twice: as it is reconstructed, and as it is predicted. A block then
/// misses by this many pixels² times the Laplacian of its contrast.
const SMOOTHING: f64 = 0.3;
/// The share of the contrast by which it misses besides, where the beam is focused hard.
const OWN_ERROR: f64 = 0.06;
/// The variance that noise gives the sum of a block's Laplacian, over that of its contrast.
const CURVATURE_NOISE: f64 = 2.5;
/// Where noise could hide a misfit of this share of the contrast, the test says nothing.
const BLIND: f64 = 0.2;

/// Sums of squares over the blocks.
#[derive(Clone, Copy, Default)]
pub(super) struct Misfit {
    /// Of the prediction's error, and of the contrast less its noise.
    error: f64,
    signal: f64,
    /// The error that noise alone would give, and how much more chance could add.
    noise: f64,
    chance: f64,
    /// The error that the method itself would give.
    own: f64,
}

impl Misfit {
    /// `variances` are those of one pixel's seen and predicted contrast.
    pub fn new(frame: Frame, [seen, predicted, weights]: [&[f64]; 3], variances: [f64; 2]) -> Self {
        let mut error = 0.0;
        let mut signal = 0.0;
        let mut curvature = 0.0;
        let mut pixels = 0.0;
        let mut blocks = 0.0;
        let laplacian = |at: usize| {
            let (row, column) = (at / frame.columns, at % frame.columns);
            let near = [
                (column > 0).then(|| at - 1),
                (column + 1 < frame.columns).then_some(at + 1),
                (row > 0).then(|| at - frame.columns),
                (row + 1 < frame.rows).then_some(at + frame.columns),
            ];
            let rises =
                near.into_iter().flatten().map(|other| weights[other] * (seen[other] - seen[at]));
            weights[at] * rises.sum::<f64>()
        };
        for [row, column] in
            (Frame { rows: frame.rows / BLOCK, columns: frame.columns / BLOCK }).indices()
        {
            let block = Frame { rows: BLOCK, columns: BLOCK };
            let places = || {
                block.indices().map(|[j, i]| (row * BLOCK + j) * frame.columns + column * BLOCK + i)
            };
            curvature += places().map(laplacian).sum::<f64>().squared();
            let [seen, predicted, weight] =
                [seen, predicted, weights].map(|values| places().map(|at| values[at]).sum::<f64>());
            error += (seen - predicted).squared();
            signal += seen * seen;
            pixels += weight;
            blocks += f64::from(u8::from(weight > 0.0));
        }
        let noise = pixels * (variances[0] + variances[1]);
        // Three standard errors of the noise's own sum, and a margin for how it passes the solver.
        let chance =
            noise * 3.0 * sqrt(2.0 / Scalar::max(blocks, 1.0)) + 0.25 * pixels * variances[1];
        let signal = signal - pixels * variances[0];
        // Noise enters a block's Laplacian through the pixels to both sides of its border.
        let curvature = (curvature - CURVATURE_NOISE * pixels * variances[0]).max(0.0);
        let own = OWN_ERROR.squared() * signal.max(0.0) + SMOOTHING.squared() * curvature;
        Self { error, signal, noise, chance, own }
    }

    /// The rms error over the rms contrast, both less the noise.
    pub fn share(self) -> f64 {
        if self.signal > 1e-20 {
            sqrt((self.error - self.noise).max(0.0) / self.signal)
        } else {
            0.0
        }
    }

    pub fn chi_squared(self) -> f64 {
        self.error / (self.noise + self.own).max(1e-20)
    }

    pub fn fails(self) -> bool {
        self.error > self.noise + self.chance + self.own + 1e-20
    }

    pub fn is_blind(self) -> bool {
        self.chance >= BLIND.squared() * self.signal - 1e-20
    }
}
