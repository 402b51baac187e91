//! Whether a field prefers a direction by more than chance.

use libm::sqrt;

/// The greatest ratio that is given.
pub(crate) const MOST_RATIO: f64 = 100.0;
/// In an isotropic field the squared imbalance over its variance is exponential, so one in a hundred
/// exceeds this.
const CHANCE: f64 = 4.6;

/// How much stronger a field is one way than the other.
#[derive(Clone, Copy)]
pub(crate) struct Imbalance {
    /// The difference of the eigenvalues of ⟨PᵢPⱼ⟩, and its rms among isotropic fields of the same spectrum.
    pub size: f64,
    pub scatter: f64,
    /// Their sum, less the noise.
    pub square: f64,
}

impl Imbalance {
    pub fn ratio(&self) -> f64 {
        if self.square <= 0.0 {
            return 1.0;
        }
        let weaker = (self.square - self.size).max(0.5 * self.square / (MOST_RATIO * MOST_RATIO));
        sqrt((self.square + self.size) / weaker).min(MOST_RATIO)
    }

    pub fn chance_ratio(&self) -> f64 {
        let size = sqrt(CHANCE) * self.scatter;
        if size < self.square { Self { size, ..*self }.ratio() } else { MOST_RATIO }
    }

    pub fn is_significant(&self) -> bool {
        self.ratio() > self.chance_ratio()
    }
}
