//! The error of a result, by cause.

use libm::sqrt;

/// The rms over the image of the magnitude of the field's error, by cause, in the field's unit.
/// Of an untrusted result it leaves out the doubts whose costs are too rough to be added in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// From counting particles.
    pub noise: f64,
    /// From the beam's unevenness: as stated, as estimated, or as the image's rim shows it.
    pub beam: f64,
    /// From protons that crossed the image's edge.
    pub edge: f64,
    /// From the method itself, such as the pixels' size and the rays' angles, and from flaws that
    /// are too slight to be doubts.
    pub other: f64,
    /// The root of the sum of their squares.
    pub total: f64,
}

impl Budget {
    /// A budget from its first three parts.
    pub fn new(noise: f64, beam: f64, edge: f64) -> Self {
        Self { noise, beam, edge, ..Self::default() }.with_other(0.0)
    }

    /// The same budget, with this as its [`other`](Self::other) part.
    #[must_use]
    pub fn with_other(self, other: f64) -> Self {
        let Self { noise, beam, edge, .. } = self;
        let total = sqrt(noise * noise + beam * beam + edge * edge + other * other);
        Self { other, total, ..self }
    }
}
