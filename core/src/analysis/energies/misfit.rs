//! How far a prediction misses an image, against the noise in both.

use crate::array::Frame;
use crate::numeric::Real;
use libm::sqrt;

/// Pixels along a side of the blocks that are compared. Smaller ones would show the
/// reconstruction's own smoothing.
const BLOCK: usize = 4;
/// The share of the contrast by which the method itself misses, on sound images with no noise.
const OWN_ERROR: f64 = 0.06;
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
}

impl Misfit {
    /// `variances` are those of one pixel's seen and predicted contrast.
    pub fn new(frame: Frame, [seen, predicted, weights]: [&[f64]; 3], variances: [f64; 2]) -> Self {
        let (mut error, mut signal, mut pixels, mut blocks) = (0.0, 0.0, 0.0, 0.0);
        for [row, column] in
            (Frame { rows: frame.rows / BLOCK, columns: frame.columns / BLOCK }).indices()
        {
            let block = Frame { rows: BLOCK, columns: BLOCK };
            let places = || {
                block.indices().map(|[j, i]| (row * BLOCK + j) * frame.columns + column * BLOCK + i)
            };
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
            noise * 3.0 * sqrt(2.0 / Real::max(blocks, 1.0)) + 0.25 * pixels * variances[1];
        Self { error, signal: signal - pixels * variances[0], noise, chance }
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
        self.error / (self.noise + OWN_ERROR.squared() * self.signal.max(0.0)).max(1e-20)
    }

    pub fn fails(self) -> bool {
        self.error > self.noise + self.chance + OWN_ERROR.squared() * self.signal.max(0.0) + 1e-20
    }

    pub fn is_blind(self) -> bool {
        self.chance >= BLIND.squared() * self.signal - 1e-20
    }
}
