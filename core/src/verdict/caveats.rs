//! The verdict as a set of bits, with the cautions that are too slight to be doubts.

use super::claim::Claim;
use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use core::ops::BitOr;

/// A set of caveats. Each has a fixed bit, which the C ABI shares, and a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Caveats(u32);

macro_rules! caveats {
    ($($name:ident = $bit:literal, $sentence:literal;)*) => {
        impl Caveats {
            $(#[doc = $sentence] pub const $name: Self = Self(1 << $bit);)*
            const SENTENCES: &[(Self, &'static str)] = &[$((Self::$name, $sentence)),*];
        }
    };
}

caveats! {
    NOT_CONVERGED = 0, "The solver did not converge, so the field is approximate.";
    MASKED_PIXELS = 1, "Masked or dead pixels were filled in from their neighbours; the field near them is a guess.";
    EMPTY_PIXELS = 2, "Some pixels in the beam have no counts; the field that emptied them is poorly resolved.";
    DARK_EDGE = 3, "The image's edge is dark. If the beam does not fill the frame, give a reference image or a mask.";
    EDGE_FIELD = 4, "The field reaches the image's edge, where no proton was assumed to cross. State the edge's deflection if it is known.";
    STRONG_FOCUSING = 5, "Protons are focused strongly enough to hide caustics; if there are any, the field is under-read.";
    LINEAR_INVALID = 6, "The contrast is too high for the linear inversion; use a nonlinear scheme.";
    LARGE_ANGLES = 7, "Angles exceed 0.2 rad, so the small-angle mapping is inaccurate.";
    UNSEEN_PIXELS = 8, "Protons from part of the object missed the detector; the field there is extrapolated.";
    NOISE_DOMINATED = 9, "Poisson noise holds more of the spectrum than the field does.";
    FEW_STRUCTURES = 10, "The region spans few correlation lengths, so the statistics of a stochastic field apply only roughly.";
    NOT_COUNTS = 11, "The image does not hold whole counts and no gain was given, so no noise was subtracted.";
    DIM_BEAM = 12, "The reference has dark parts, where the field is extrapolated; analyse a region inside the beam.";
}

impl Caveats {
    /// No caveat.
    pub const NONE: Self = Self(0);

    /// The set with these bits.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The bits of the set.
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether every caveat of `other` is in the set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// The sentence of the first caveat in the set; empty if there is none.
    pub const fn sentence(self) -> &'static str {
        let first = self.0.trailing_zeros() as usize;
        if first < Self::SENTENCES.len() { Self::SENTENCES[first].1 } else { "" }
    }

    /// One sentence for each caveat in the set.
    pub fn sentences(self) -> impl Iterator<Item = &'static str> {
        Self::SENTENCES.iter().filter(move |entry| self.contains(entry.0)).map(|entry| entry.1)
    }

    /// Those that a job raises on a first sign, and that its verdict then settles.
    pub(crate) const PROVISIONAL: Self = Self(
        Self::DARK_EDGE.0 | Self::EDGE_FIELD.0 | Self::STRONG_FOCUSING.0 | Self::LARGE_ANGLES.0,
    );

    /// The set without those of `other`.
    #[must_use]
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The set as it stands beside a verdict. A trusted result keeps a provisional caveat only
    /// with the doubt that bears it out.
    pub(crate) fn beside(self, diagnosis: &Diagnosis) -> Self {
        let doubted = |kind| diagnosis.find(kind).is_some();
        let upheld = Self::DARK_EDGE.when(doubted(Kind::Beam))
            | Self::EDGE_FIELD.when(doubted(Kind::Edge))
            | Self::LARGE_ANGLES.when(doubted(Kind::Angles));
        let is_settled = diagnosis.claim.is_trusted();
        self.without(Self::PROVISIONAL.without(upheld).when(is_settled))
    }

    /// Those that say something which a verdict and its doubts do not.
    #[must_use]
    pub fn beyond(self, diagnosis: &Diagnosis) -> Self {
        let told = Self::PROVISIONAL | Self::NOT_CONVERGED | Self::NOISE_DOMINATED;
        // Of a field that is not established, the finer points do not matter.
        let moot =
            Self::EMPTY_PIXELS | Self::UNSEEN_PIXELS | Self::FEW_STRUCTURES | Self::NOT_COUNTS;
        self.without(told | moot.when(diagnosis.claim == Claim::NoField))
    }

    /// The set if `applies`, and none otherwise.
    pub(crate) const fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::NONE }
    }
}

impl BitOr for Caveats {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
